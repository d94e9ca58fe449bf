"""Columns of numbers from a CSV file, however a spreadsheet or a person saved it."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Sequence

from symlink.errors import InputError, Location, Problem, listing, quoted
from symlink.spec.decoding import decode
from symlink.units.quantity import parse_quantity
from symlink.units.unit_text import parse_unit

_STARTS_A_NUMBER = re.compile(r"[-+−–]?\s?[.,]?[0-9]")
_BARE_NUMBER = re.compile(r"[-+−–]?[\d.,]*\d(?:[eE][-+]?\d+)?°?")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]+)[)\]]$")
# Headings that say which column is which, where they name no unit.
_HEADING_WORDS = {"deg": "angle|theta|elevation|azimuth", "dBi": "gain"}
_REMARKS = re.compile(r"(remark|note|comment)s?", re.IGNORECASE)
# A spreadsheet's error values, such as #DIV/0! and #N/A, start like a comment but stand for a lost number.
_COMMENT = re.compile(r"#(?![A-Z][A-Z/0]*[!?]$|N/A$|NV$|#+$)")
_MOST_PROBLEMS = 10

_Row = tuple[int, list[str]]  # line number, cells


def read_columns(content: bytes, label: str, units: Sequence[str]) -> list[tuple[float, ...]]:
    """One tuple for each row, in ``units``. A bare number has the unit in its heading, or else the one asked.

    Titles and a heading, empty rows and columns, a column of remarks and # comments are skipped.
    """
    try:
        return _read(decode(content), label, units)
    except InputError as error:
        raise error.at(location=Location(label)) from None


def _read(text: str, label: str, units: Sequence[str]) -> list[tuple[float, ...]]:
    delimiter, rows = max(
        ((each, _rows(text, each)) for each in ";\t|, "), key=lambda found: _fit(found[1], len(units))
    )
    first = next((index for index, (_, cells) in enumerate(rows) if _is_data(cells)), None)
    if first is None or not _fit(rows, len(units)):
        raise InputError(
            f"no row has {len(units)} numbers and nothing else.",
            f"Give just these columns: {listing((unit or 'a pure number' for unit in units), 'and')}. "
            "With decimal commas, part the columns by semicolons.",
        )
    heading = rows[first - 1] if first else (0, [])
    column_units, order = _columns(heading, label, units)
    mark = (
        "."
        if delimiter == "," and not any("," in cell for _, cells in rows[first:] for cell in cells)
        else None
    )
    mark = mark or _decimal_mark([cell for _, cells in rows[first:] for cell in cells])
    table: list[tuple[float, ...]] = []
    problems: list[Problem] = []
    for line, cells in rows[first:]:
        try:
            if len(cells) != len(units):
                found = quoted(f"{delimiter} ".join(cells))
                raise InputError(f"{found} is not {len(units)} values.", "Complete the row, or remove it.")
            table.append(
                tuple(
                    _value(cells[at], column_units[at], unit, mark)
                    for at, unit in zip(order, units, strict=True)
                )
            )
        except InputError as error:
            problems.extend(error.at(location=Location(label, line)).problems)
    if problems:
        raise InputError(problems[:_MOST_PROBLEMS])
    return table


def _rows(text: str, delimiter: str) -> list[_Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != "\t")
    try:
        rows = [(reader.line_num, [cell.strip().lstrip("'") for cell in cells]) for cells in reader]
    except csv.Error:
        return []
    filled = [(line, list(filter(None, cells))) for line, cells in _without_remarks(rows, delimiter)]
    return [(line, cells) for line, cells in filled if cells and not _is_comment(cells)]


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("#") and bool(_COMMENT.match(cells[0]) or not _is_data(cells))


def _without_remarks(rows: list[_Row], delimiter: str) -> list[_Row]:
    """Only a heading makes a column remarks, and a bare number there is kept: a row may have slipped."""
    heading = next((cells for _, cells in rows if any(map(_REMARKS.fullmatch, cells[1:]))), [])
    remarks = {at for at, cell in enumerate(heading) if at and _REMARKS.fullmatch(cell) and delimiter != " "}
    return [
        (line, [cell for at, cell in enumerate(cells) if at not in remarks or _BARE_NUMBER.fullmatch(cell)])
        for line, cells in rows
    ]


def _is_numbers(cells: list[str]) -> bool:
    """A title such as ``437 MHz patch`` starts with a number too, but stands alone or among words."""
    return len(cells) > 1 and all(_STARTS_A_NUMBER.match(cell) for cell in cells)


def _is_data(cells: list[str]) -> bool:
    """A row with a gap or a word in it is faulty data, not a title, if it holds a bare number."""
    return _is_numbers(cells) or any(map(_BARE_NUMBER.fullmatch, cells))


def _fit(rows: list[_Row], columns: int) -> int:
    return sum(len(cells) == columns and _is_numbers(cells) for _, cells in rows)


def _columns(heading: _Row, label: str, units: Sequence[str]) -> tuple[list[str], list[int]]:
    """The unit of each column's bare numbers, and the column that holds each of ``units``."""
    line, cells = heading
    if len(cells) != len(units):
        return list(units), list(range(len(units)))
    try:
        named = [_heading_unit(cell) for cell in cells]
    except InputError as error:
        raise error.at(location=Location(label, line)) from None
    order: list[int] = []
    for unit in units:
        free = [at for at in range(len(units)) if at not in order]
        fitting = [at for at in free if named[at] and parse_unit(named[at]).converts_to(parse_unit(unit))]
        unnamed = [at for at in free if not named[at]]
        unnamed.sort(key=lambda at: _misfit(cells[at], unit))
        if not fitting and not unnamed:
            cause = f"no heading has a unit for {parse_unit(unit).kind}."
            raise InputError(cause, f"Give a column in {unit or 'plain numbers'}.").at(
                location=Location(label, line)
            )
        order.append((fitting or unnamed)[0])
    return [named[at] or units[order.index(at)] for at in range(len(units))], order


def _misfit(heading: str, unit: str) -> int:
    """Least for a heading that names the quantity in ``unit``, most for one that names another."""
    named = [each for each, words in _HEADING_WORDS.items() if re.search(words, heading, re.IGNORECASE)]
    return (unit not in named) + any(each != unit for each in named)


def _heading_unit(heading: str) -> str:
    """A unit in brackets must be known; a last word may be no unit at all."""
    if bracketed := _BRACKETED.search(heading):
        return parse_unit(bracketed[1].strip()).text
    try:
        return parse_unit(re.split(r"[\s_,/]+", heading)[-1]).text
    except InputError:
        return ""


def _decimal_mark(cells: list[str]) -> str | None:
    """The whole table's habit settles a value such as 1,250."""
    marks = {
        match[1] for cell in cells if (match := re.search(r"([.,])(?:[0-9]{1,2}|[0-9]{4,})(?![0-9.,])", cell))
    }
    return marks.pop() if len(marks) == 1 else None


def _value(cell: str, column_unit: str, unit: str, mark: str | None) -> float:
    quantity = parse_quantity(cell, mark)
    return (quantity if quantity.unit.text else parse_quantity(f"{cell} {column_unit}", mark)).to(unit)
