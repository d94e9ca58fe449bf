"""The names that ``modulation`` and ``coding`` take, as rows for a reader."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from symlink.formula.parser import parse_formula
from symlink.formula.rules import checked
from symlink.model.contents import searchable
from symlink.model.dvb_s2 import CONDITIONS, TABLE
from symlink.model.error_curves import rate_text
from symlink.model.waveforms import Curve, Modulation, codings, curves, modcods, modulations

Cell = str | float | None


@dataclass(frozen=True)
class Column:
    key: str  # in JSON
    heading: str
    number_format: str = ""  # empty for text

    def printed(self, cell: Cell) -> str:
        if cell is None or isinstance(cell, str):
            return cell or ""
        return rate_text(cell) if self.number_format == "e" else format(cell, self.number_format)


@dataclass(frozen=True)
class Listing:
    key: str
    title: str
    note: str
    columns: tuple[Column, ...]
    rows: tuple[tuple[Cell, ...], ...]
    source: str = ""

    @property
    def printed(self) -> list[list[str]]:
        return [list(map(Column.printed, self.columns, row)) for row in self.rows]


def _threshold_by(modulation: Modulation) -> str:
    if not modulation.states:
        return "analog: state required_snr"
    has_table = (modulation.name, "none") in curves()
    methods = ["formula"] * bool(modulation.detection) + ["table"] * has_table
    return ", or ".join(reversed(methods) if modulation.prefers_table else methods) or "state required_ebn0"


def _modulations() -> Listing:
    return Listing(
        "modulations",
        "Modulations",
        "Where there are two ways to the uncoded threshold, the first is used unless threshold_from says.",
        (
            Column("modulation", "Modulation"),
            Column("bits_per_symbol", "Coded bits per symbol", "g"),
            Column("threshold_from", "Uncoded threshold"),
            Column("other_names", "Other names"),
        ),
        tuple(
            (name, math.log2(each.states) if each.states else None, _threshold_by(each), ", ".join(each.also))
            for name, each in modulations().items()
        ),
    )


def _tables() -> list[Listing]:
    """One for each source. Modulations that share a table are listed under the first of them."""
    shared: dict[tuple[object, ...], tuple[str, str, Curve]] = {}
    for (modulation, coding), curve in curves().items():
        shared.setdefault((coding, curve.rows, curve.source, curve.remark), (modulation, coding, curve))
    columns = (
        Column("modulation", "Modulation"),
        Column("coding", "Coding"),
        Column("code_rate", "Code rate", ".4g"),
        Column("bit_error_rate", "Error rate", "e"),
        Column("required_ebn0", "Eb/N0 (dB)", ".2f"),
        Column("remark", "Remark"),
    )
    by_source: dict[str, list[tuple[Cell, ...]]] = {}
    for modulation, coding, curve in shared.values():
        formula = codings()[coding].rate
        code_rate = checked(parse_formula(formula), (), "").evaluate() if formula else None
        by_source.setdefault(curve.source, []).extend(
            (modulation, coding, code_rate, rate, ebn0, curve.remark) for rate, ebn0 in curve.rows
        )
    note = "A row for BPSK holds for QPSK, OQPSK, PCM/PSK/PM and PCM/PM too."
    return [
        Listing(
            "thresholds",
            "Thresholds",
            note * any("BPSK" in row for row in rows),
            columns,
            tuple(rows),
            source,
        )
        for source, rows in by_source.items()
    ]


def _modcods() -> Listing:
    return Listing(
        "modcods",
        "DVB-S2 modcods",
        f"{CONDITIONS.capitalize()}.",
        (
            Column("modulation", "Modulation"),
            Column("information_bits_per_symbol", "Information bits per symbol", ".6f"),
            Column("required_esn0", "Es/N0 (dB)", ".2f"),
        ),
        tuple(
            (f"DVB-S2 {each.name}", each.information_bits_per_symbol, each.required_esn0)
            for each in modcods()
        ),
        TABLE,
    )


def waveform_listings(words: Sequence[str] = ()) -> list[Listing]:
    """Every listing; or only the rows that hold all the words."""
    wanted = searchable(" ".join(words)).split()

    def is_wanted(row: tuple[Cell, ...]) -> bool:
        text = searchable(" ".join(cell for cell in row if isinstance(cell, str)))
        return all(word in text for word in wanted)

    listings = (_modulations(), *_tables(), _modcods())
    narrowed = (replace(each, rows=tuple(filter(is_wanted, each.rows))) for each in listings)
    return [each for each in narrowed if each.rows]
