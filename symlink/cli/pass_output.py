"""Passes as tables, CSV and JSON. Steps are printed as they come, so a long window needs little memory."""

from __future__ import annotations

import csv
import json
import sys
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from symlink.analysis.pass_data import SAMPLE_KEYS, pass_data, sample_rows, schedule_data
from symlink.analysis.pass_text import held_text, pass_columns, setting_lines, total_lines
from symlink.analysis.passes import Pass, Schedule
from symlink.cli.output import aligned, plain, say
from symlink.exchange.table_csv import inert
from symlink.spec.moments import moment_text
from symlink.version import FORMAT_VERSION

# After the time, for each of SAMPLE_KEYS: the heading, the unit, its size and the decimals.
_STEP_COLUMNS = (
    ("Azimuth", "deg", 1, 1),
    ("Elevation", "deg", 1, 1),
    ("Range", "km", 1e3, 1),
    ("Range rate", "km/s", 1e3, 3),
    ("Doppler", "kHz", 1e3, 2),
    ("Margin", "dB", 1, 2),
    ("Data rate", "Mbit/s", 1e6, 3),
)


def _chosen(schedule: Schedule, number: int | None) -> tuple[Pass, ...]:
    return tuple(each for each in schedule.passes if number in (None, each.number))


def _blocks(schedule: Schedule, each: Pass, step: float) -> Iterator[list[tuple[Any, ...]]]:
    return (sample_rows(schedule, samples) for samples in schedule.samples(each, step))


def _warn(schedule: Schedule) -> None:
    for warning in schedule.warnings():
        say(f"warning: {warning}", "yellow", sys.stderr)


def _indented(lines: list[str]) -> None:
    for line in lines:
        say(f"  {line}")
    say()


def as_tables(schedules: list[Schedule], number: int | None, step: float) -> None:
    for schedule in schedules:
        say(schedule.plan.link, "bold")
        _indented(aligned(setting_lines(schedule), "<<"))
        if passes := _chosen(schedule, number):
            # Two-word headings go on two lines, to keep the table narrow.
            columns = [
                (*column.title.rpartition(" ")[::2], column.unit, *column.cells)
                for column in pass_columns(schedule, passes)
            ]
            cut = ["* cut short by the window"] * any(each.is_cut for each in passes)
            _indented([*aligned(zip(*columns, strict=True), "<<" + ">" * (len(columns) - 2)), *cut])
        _indented(
            aligned(total_lines(schedule), "<<") if number is None else _steps(schedule, passes[0], step)
        )
        if held := held_text(schedule):
            _indented([held])
        _warn(schedule)


def _steps(schedule: Schedule, each: Pass, step: float) -> list[str]:
    times, *numbers, modcods = zip(
        *(row for block in _blocks(schedule, each, step) for row in block), strict=True
    )
    clocks = [time[11:23] for time in times]
    if step.is_integer():  # rounded as in the table of passes
        clocks = [moment_text(datetime.fromisoformat(time))[11:] for time in times]
    columns = [("Time", "UTC", *clocks)]
    for (title, unit, size, decimals), values in zip(_STEP_COLUMNS, numbers, strict=True):
        if values[0] is not None:
            unit, size = ("kbit/s", 1e3) if unit == "Mbit/s" and max(values) < size else (unit, size)
            columns.append((title, unit, *(f"{value / size:z.{decimals}f}" for value in values)))
    alignment = "<" + ">" * (len(columns) - 1)
    if modcods[0] is not None:
        columns, alignment = [*columns, ("Modcod", "", *modcods)], alignment + "<"
    return aligned(zip(*columns, strict=True), alignment)


def as_csv(schedules: list[Schedule], number: int | None, step: float) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(("link", "pass", *SAMPLE_KEYS))
    for schedule in schedules:
        name = inert(plain(schedule.plan.link))
        for each in _chosen(schedule, number):
            for block in _blocks(schedule, each, step):
                writer.writerows((name, each.number, *row) for row in block)
        _warn(schedule)


def _opened(data: dict[str, Any], key: str) -> str:
    """``data`` as JSON, left open at a last key whose list is still to be written."""
    return json.dumps(data | {key: []}, allow_nan=False).removesuffix("]}")


def as_json(schedules: list[Schedule], number: int | None, step: float) -> None:
    write = sys.stdout.write
    write(f'{{"symlink": {FORMAT_VERSION}, "links": {{')
    for schedule in schedules:
        write(", " * (schedule is not schedules[0]))
        write(f"\n {json.dumps(schedule.plan.link)}: {_opened(schedule_data(schedule), 'passes')}")
        for index, each in enumerate(_chosen(schedule, number)):
            write(f"{',' * bool(index)}\n  {_opened(pass_data(schedule, each), 'samples')}")
            for later, block in enumerate(_blocks(schedule, each, step)):
                rows = (
                    json.dumps(dict(zip(SAMPLE_KEYS, row, strict=True)), allow_nan=False) for row in block
                )
                write("," * bool(later) + ",".join(f"\n   {row}" for row in rows))
            write("]}")
        write("]}")
    write("}}\n")
