"""``symlink sweep``."""

from __future__ import annotations

import csv
import io
import json
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from symlink.analysis.verdicts import MARGIN_SLACK
from symlink.cli.options import (
    ANSWER_IS_NO,
    CaseOption,
    JsonOption,
    SetOption,
    SpecArgument,
    load_budget,
    term_to_vary,
)
from symlink.cli.output import aligned, print_error, print_json, say
from symlink.errors import InputError, Location, did_you_mean, listing, quoted
from symlink.storage import write_whole
from symlink.version import FORMAT_VERSION

if TYPE_CHECKING:
    from symlink.analysis.sweeps import Series, Sweep
    from symlink.budget import Budget
    from symlink.spec.studies import SweepRequest

_DATA, _PLOTS = (".csv", ".json"), (".svg", ".png", ".pdf")
_EXAMPLE = '--vary "downlink.geometry.elevation=5 deg to 90 deg"'
_WIDEST_GRID = 12


def command(
    spec: SpecArgument,
    name: Annotated[
        str | None, typer.Argument(help="One of the spec's sweeps, in place of --vary.", show_default=False)
    ] = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="TERM=RANGE",
            help='Once or twice. A range is "1 W to 10 W", then "step 1 W" or "20 points" and "log" '
            'if you wish; or a list, "1 W, 2 W, 5 W".',
        ),
    ] = None,
    show: Annotated[
        list[str] | None,
        typer.Option(metavar="TERM", help="A term to show, in place of the margins. Repeats."),
    ] = None,
    outputs: Annotated[
        list[Path] | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Write a .csv, .json, .svg, .png or .pdf. Repeats."
        ),
    ] = None,
    settings: SetOption = None,
    case: CaseOption = None,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV, with unrounded values.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Tabulate or plot terms against one or two inputs.

    Example: `symlink sweep starter.yaml --vary "downlink.geometry.elevation=5 deg to 90 deg" -o margin.png`
    """
    from symlink.analysis.sweeps import TABULATED_POINTS, sweep
    from symlink.spec.studies import PLOTTED_POINTS

    if as_csv and as_json:
        raise InputError("--csv and --json cannot both be printed.", "Write one of them to a file with -o.")
    budget = load_budget(spec, settings, case)
    for path in outputs or ():
        _check_output(path, spec, budget)
    request = _request(budget, name, vary or [], show or [])
    is_plotted = any(path.suffix.lower() in _PLOTS for path in outputs or ())
    result = sweep(budget, request, PLOTTED_POINTS if is_plotted else TABULATED_POINTS)
    is_for_people = not (as_csv or as_json)
    if as_json:
        print_json({"symlink": FORMAT_VERSION} | result.as_json())
    elif as_csv:
        say(_csv(result).removesuffix("\n"))
    elif not outputs:
        _print_table(result)
    for remark in result.remarks():
        (say if is_for_people else print_error)(remark)
    if result.is_empty:
        raise typer.Exit(ANSWER_IS_NO)
    for path in outputs or ():
        write_whole(path, _content(result, path.suffix.lower(), request.title))
        (say if is_for_people else print_error)(f"Wrote {path}")


def _check_output(path: Path, spec: Path, budget: Budget) -> None:
    if path.suffix.lower() not in (*_DATA, *_PLOTS):
        cause, fix = "its ending names no format.", f"End it with {listing((*_DATA, *_PLOTS))}."
    elif path.resolve() in {(spec.parent / name).resolve() for name in budget.spec.sources.files}:
        cause, fix = "the spec reads this file.", "Choose another name."
    elif path.is_dir():
        cause, fix = "it is a folder.", "Name a file."
    else:
        return
    raise InputError(f"{path} cannot be written: {cause}", fix).at(location=Location("-o"))


def _request(budget: Budget, name: str | None, vary: list[str], show: list[str]) -> SweepRequest:
    from symlink.spec.ranges import parse_range
    from symlink.spec.studies import SweepRequest

    named: dict[str, SweepRequest] = budget.spec.section("sweeps")
    offer = f"The spec's sweeps are {', '.join(named)}." if named else ""
    if name is not None and vary:
        raise InputError(
            f"{quoted(name)} stands beside --vary.", "Put each range in quotes, or remove --vary."
        )
    if not vary:
        if name is None and len(named) != 1:
            raise InputError("there is nothing to vary.", f"Add {_EXAMPLE}. {offer}".strip())
        name = next(iter(named)) if name is None else name
        if name not in named:
            fix = did_you_mean(name, named) or offer or f"Write {_EXAMPLE}."
            raise InputError(f"the spec has no sweep named {name}.", fix)
        return replace(named[name], show=tuple(show) or named[name].show)
    ranges, place = {}, Location("--vary")
    for text in vary:
        term, _, values = (part.strip() for part in text.partition("="))
        try:
            if not (term and values):
                raise InputError(f"{quoted(text)} is not TERM=RANGE.", f"Write {_EXAMPLE}, with the quotes.")
            span = parse_range(values)
            name = term_to_vary(budget, term, "--vary", (span.given[-1].text,)).name
            if name in ranges:
                raise InputError("it is varied twice.", "Keep one of the two.")
            ranges[name] = span
        except InputError as error:
            raise error.at(term if values and term in budget else "", place) from None
    for term in show:
        if term not in budget:
            raise budget.graph.unknown(term).at(location=Location("--show"))
    return SweepRequest(ranges, tuple(show), place)


def _content(result: Sweep, suffix: str, title: str) -> bytes:
    if suffix == ".csv":
        return _csv(result).encode()
    if suffix == ".json":
        return (json.dumps({"symlink": FORMAT_VERSION} | result.as_json(), indent=1) + "\n").encode()
    from symlink.report.sweep_plot import plot

    return plot(result, suffix.removeprefix("."), title)


def _heading(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def _csv(result: Sweep) -> str:
    from symlink.exchange.table_csv import inert

    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    headings = [_heading(each.term.name, each.unit) for each in result.inputs]
    headings += [_heading(each.term.name, each.term.unit) for each in result.series]
    has_problems = bool(result.gaps or result.doubts)
    writer.writerow([*map(inert, headings), *["problem"] * has_problems])
    writer.writerows(
        [*point, *values, *[inert(problem)] * has_problems] for point, values, problem in result.rows()
    )
    return stream.getvalue()


def _cell(series: Series, value: float | None) -> str:
    from symlink.units.unit_text import parse_unit

    if value is None or value != value:
        return "none  "
    is_short = series.required is not None and value < series.required - MARGIN_SLACK
    number = f"{value:z.2f}" if parse_unit(series.term.unit).is_level else _plain(value, 6)
    return f"{number} {'*' if is_short else ' '}"


def _plain(value: float, digits: int) -> str:
    """1815700 and not 1.8157e+06."""
    return f"{float(f'{value:.{digits}g}'):.12g}"


def _print_table(result: Sweep) -> None:
    if len(result.inputs) == 2 and len(result.inputs[1].points) <= _WIDEST_GRID:
        for series in result.series:
            _print_grid(result, series)
    else:
        names = [each.term.name for each in result.inputs] + [f"{each.term.name}  " for each in result.series]
        units = [each.unit for each in result.inputs] + [f"{each.term.unit}  " for each in result.series]
        rows = (
            [*(_plain(each, 8) for each in point), *map(_cell, result.series, values)]
            for point, values, _ in result.rows()
        )
        for index, line in enumerate(aligned([names, units, *rows], ">" * len(names))):
            say(line, "bold" if index == 0 else "")
    if any(
        each.required is not None and (each.values < each.required - MARGIN_SLACK).any()
        for each in result.series
    ):
        say("* below the required margin")


def _print_grid(result: Sweep, series: Series) -> None:
    down, across = result.inputs
    say(_heading(series.term.name, series.term.unit), "bold")
    say(f"down: {_heading(down.term.name, down.unit)}; across: {_heading(across.term.name, across.unit)}")
    head = ["", *(f"{_plain(each, 8)}  " for each in across.points)]
    rows = (
        [_plain(point, 8), *(_cell(series, value) for value in values)]
        for point, values in zip(down.points, series.values, strict=True)
    )
    for line in aligned([head, *rows], ">" * len(head)):
        say(line)
    say()
