"""The budget tables as CSV."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator

from symlink.analysis.table import link_tables, other_results
from symlink.budget import Budget
from symlink.engine.term import Term

_HEADINGS = ("link", "kind", "item", "term", "value", "unit", "remark", "source")


def table_csv(budget: Budget) -> bytes:
    """Values are unrounded, with a further column for each case."""
    stream = io.StringIO()
    rows = [[*_HEADINGS, *(f"value in {case}" for case in budget.cases)], *_rows(budget)]
    csv.writer(stream).writerows(
        [_inert(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    text = stream.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the mark to read UTF-8


def _inert(text: str) -> str:
    """A spreadsheet would take such text for a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _rows(budget: Budget) -> Iterator[list[object]]:
    def result(link: str, term: Term) -> list[object]:
        cases = (case[term.name].value if term.name in case else None for case in budget.cases.values())
        return [
            link,
            "result",
            term.title,
            term.name,
            term.value,
            term.unit,
            "",
            term.source or term.reference,
            *cases,
        ]

    for link in budget.links:
        tables = link_tables(budget, link)
        for row in (row for table in tables for row in table.rows):
            source, cases = row.term.source or row.term.reference, map(row.value_in, budget.cases.values())
            yield [link, row.kind, row.title, row.term.name, row.value, row.unit, row.remark, source, *cases]
        yield from (result(link, term) for term in other_results(budget, link, tables))
    yield from (result("", term) for term in budget.graph.values() if "." not in term.name)
