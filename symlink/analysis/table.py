"""A link's budget table in signal order, read from its formulas' addends.

The table holds no arithmetic of its own: each line is one addend of the formula of the total below it.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from symlink.budget import Budget
from symlink.engine.term import Term
from symlink.formula.rules import CheckedFormula
from symlink.formula.text import formula_text
from symlink.formula.tree import Call, Name, ungrouped
from symlink.model.margins import MARGINS
from symlink.units.display import show

RowKind = Literal["line", "total", "carried", "detail", "result"]

# Where the table of a link with no margin ends: at the first of these that it has.
_PARTIAL_ENDS = (
    "ebn0",
    "snr",
    "cn0",
    "receiver.signal_power",
    "path.isotropic_level",
    "path.total_loss",
    "transmitter.eirp",
    "receiver.g_over_t",
)
# Sums whose addends stand in the table in their place.
_OPENED = ("path.total_loss",)
# Steps in a working, whose own inputs say more to an engineer: the frequency, for the wavelength.
_WORKING = (".wavelength", ".pattern_angle", ".ellipticity", ".polarization_match")
_ISOTROPIC_AREA = "dB(lambda^2 / (4 * pi))"
_GROUPS = {"transmitter": "Transmitter", "path": "Path", "geometry": "Path", "receiver": "Receiver"}


@dataclass(frozen=True)
class Row:
    """A ``total`` is the sum of the total or ``carried`` row before it and the ``line`` rows between.

    A line's ``value`` has the sign with which it adds. ``detail`` rows explain the line above them, or the
    total below them, and add to nothing.
    """

    kind: RowKind
    title: str
    term: Term  # what the row refers to: the term itself, or the one that an addend such as dB(R) is about
    value: float
    unit: str
    group: str  # Transmitter, Path, Receiver or Signal
    sign: int = 1
    addend: CheckedFormula | None = None  # set where the line is more than a bare term
    arguments: tuple[str, ...] = ()  # the terms that give the row's value
    remark: str = ""  # the value in its everyday unit, such as 10 W


@dataclass(frozen=True)
class Table:
    """The rows that lead to ``end``. A link's later table starts with a row carried from an earlier one."""

    end: Term
    rows: tuple[Row, ...]


def link_tables(budget: Budget, link: str) -> list[Table]:
    ends = [name for path in MARGINS if (name := f"{link}.{path}") in budget]
    ends = ends or [name for path in _PARTIAL_ENDS if (name := f"{link}.{path}") in budget][:1]
    writer = _Writer(link)
    return [Table(budget[name], tuple(writer.rows_to(budget[name]))) for name in ends]


def other_results(budget: Budget, link: str, tables: list[Table]) -> list[Term]:
    """The link's derived terms that its tables do not show, but for the working of the noise cascade.

    A link that is too partial to have a table gives all its terms.
    """
    if not tables:
        return budget.graph.under(link)
    shown = {row.term.name for table in tables for row in table.rows}
    return [
        term
        for term in budget.graph.under(link)
        if term.rule
        and term.name not in shown
        and ".chain." not in term.name
        and not term.name.endswith(("noise_contribution", *_WORKING[1:]))
    ]


def result_row(term: Term) -> Row:
    return Row("result", term.title, term, term.value, term.unit, "", arguments=(term.name,))


def addends_of(term: Term) -> list[tuple[int, CheckedFormula, tuple[Term, ...]]]:
    """Empty for a term that is stated, looked up, or no sum of levels."""
    if term.origin != "model" or not isinstance(term.rule, CheckedFormula):
        return []
    bound = dict(zip(term.rule.arguments, term.operands, strict=True))
    return [(sign, part, tuple(bound[name] for name in part.arguments)) for sign, part in term.rule.addends()]


def _is_bare(addend: CheckedFormula) -> bool:
    return isinstance(ungrouped(addend.tree), Name)


class _Writer:
    def __init__(self, link: str) -> None:
        self.link = link
        self.shown: set[str] = set()

    def rows_to(self, term: Term) -> Iterator[Row]:
        if term.name in self.shown:
            yield self._row("carried", term)
            return
        addends = addends_of(term)
        if len(addends) == 1 and not _is_bare(addends[0][1]):
            yield from self._details(term)
            addends = []
        for index, (sign, addend, operands) in enumerate(addends):
            if index == 0 and sign > 0 and _is_bare(addend) and self._is_subtotal(operands[0]):
                yield from self.rows_to(operands[0])
            else:
                yield from self._lines(sign, addend, operands, term)
        yield self._row("total", term)

    def _is_subtotal(self, term: Term) -> bool:
        is_gain = term.unit in ("dBi", "dB/K") or term.name.endswith("_loss")
        return term.name in self.shown or (bool(addends_of(term)) and not is_gain)

    def _lines(
        self, sign: int, addend: CheckedFormula, operands: tuple[Term, ...], total: Term
    ) -> Iterator[Row]:
        if not _is_bare(addend):
            yield self._computed_line(sign, addend, operands, total)
            return
        term = operands[0]
        if self._path(term) in _OPENED and (parts := addends_of(term)):
            for inner_sign, part, inner in parts:
                yield from self._lines(sign * inner_sign, part, inner, term)
            return
        is_new = term.name not in self.shown
        yield self._row("line", term, sign)
        if is_new:
            yield from self._details(term)

    def _computed_line(
        self, sign: int, addend: CheckedFormula, operands: tuple[Term, ...], total: Term
    ) -> Row:
        tree, about = ungrouped(addend.tree), operands[0] if operands else total
        symbols = dict(zip(addend.arguments, (operand.symbol for operand in operands), strict=True))
        is_plain_level = (
            isinstance(tree, Call) and tree.function == "dB" and isinstance(tree.operands[0], Name)
        )
        if is_plain_level:
            title, remark = about.title, str(show(about.value, about.unit))
        else:
            title = formula_text(tree, symbols.__getitem__)
            title = "Effective area of an isotropic antenna" if title == _ISOTROPIC_AREA else title
            about, remark = total, ""
        value = sign * addend.evaluate(*(operand.value for operand in operands))
        names = tuple(operand.name for operand in operands)
        return Row("line", title, about, value, addend.unit, self._group(about), sign, addend, names, remark)

    def _details(self, term: Term) -> Iterator[Row]:
        if isinstance(term.rule, CheckedFormula) and _is_bare(term.rule) and term.origin == "spec":
            return  # another name for the same figure
        for operand in dict.fromkeys(term.operands):
            is_worth_a_row = operand.origin != "constant" and operand.name not in self.shown
            if is_worth_a_row and operand.name.endswith(_WORKING) and operand.operands:
                yield from (self._moved(row, self._group(term)) for row in self._details(operand))
            elif is_worth_a_row:
                yield self._row("detail", operand, group=self._group(term))
                if self._path(operand) == "receiver.antenna.gain":
                    yield from (row for row in self._details(operand) if "antenna" in row.term.name)

    def _row(self, kind: RowKind, term: Term, sign: int = 1, group: str = "") -> Row:
        self.shown.add(term.name)
        other_link = term.name.partition(".")[0] if "." in term.name and self._path(term) == term.name else ""
        title = f"{term.title}, {other_link}" if other_link else term.title
        was_converted = term.typed and term.typed.unit.text != show(term.value, term.unit).unit
        remark = term.typed.text if term.typed and was_converted else ""
        return Row(
            kind,
            title,
            term,
            sign * term.value,
            term.unit,
            group or self._group(term),
            sign,
            None,
            (term.name,),
            remark,
        )

    def _moved(self, row: Row, group: str) -> Row:
        """Away from its own side of the link, an antenna's figure says which antenna it is of."""
        side = self._group(row.term)
        is_away = ".antenna." in row.term.name and side != group
        title = row.term.title.removesuffix(", tx").removesuffix(", rx")
        return replace(row, group=group, title=f"{title}, {side.lower()}" if is_away else row.title)

    def _path(self, term: Term) -> str:
        return term.name.removeprefix(f"{self.link}.")

    def _group(self, term: Term) -> str:
        if term.origin == "constant" or self._path(term) == "cn0":
            return "Receiver"
        return _GROUPS.get(self._path(term).partition(".")[0], "Signal")
