"""One link's chapter: its diagram, its budget table and its charts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from markupsafe import Markup

from symlink.analysis.omissions import losses_not_counted
from symlink.analysis.table import Row, Table, link_tables, other_results
from symlink.engine.term import Term
from symlink.errors import listing
from symlink.report.block_diagram import block_diagram
from symlink.report.level_diagram import level_diagram
from symlink.report.link_charts import Figure, link_figures
from symlink.report.marks import Marks, marks_of
from symlink.report.part import Built, Columns, Context, answers, built_parts
from symlink.report.register import typed_text
from symlink.report.text import link_title, number, quantity, symbol_html, unit
from symlink.units.display import show


@dataclass(frozen=True)
class BudgetRow:
    kind: str
    group: str  # set on the first row of each group
    title: str
    term: Term
    symbol: Markup
    parameter: str
    amount: str
    unit: str
    cells: list[str]
    marks: Marks


@dataclass(frozen=True)
class BudgetTable:
    headings: list[str]
    widths: list[float]
    extra_count: int
    rows: list[BudgetRow]
    notes: list[str]


@dataclass(frozen=True)
class LinkChapter:
    name: str
    title: str
    hops: tuple[str, ...]
    diagram: Markup | None
    table: BudgetTable | None
    not_counted: str
    results: list[tuple[Term, Marks]]
    levels: Markup | None
    figures: list[Figure]
    parts: list[Built]


def link_chapter(context: Context, name: str) -> LinkChapter:
    budget = context.budget
    tables, omitted = link_tables(budget, name), losses_not_counted(budget, name)
    return LinkChapter(
        name,
        link_title(name),
        budget.links[name].hops,
        block_diagram(budget, name),
        _budget_table(context, tables) if tables else None,
        listing(omitted, "and") if omitted else "",
        [(term, marks_of(context, term)) for term in other_results(budget, name, tables)],
        level_diagram(budget, name),
        link_figures(budget, name),
        built_parts("link", context, name),
    )


def _budget_table(context: Context, tables: Sequence[Table]) -> BudgetTable:
    """One table for all of a link's margins. Each after the first goes on from a total above."""
    extras: list[list[Columns]] = [answers("table_columns", context, table) for table in tables]
    headings = list(dict.fromkeys(heading for found in extras for each in found for heading in each.headings))
    rows: list[BudgetRow] = []
    group = ""
    for order, (table, found) in enumerate(zip(tables, extras, strict=True)):
        for index, row in enumerate(table.rows):
            cells = {
                name: cell
                for each in found
                for name, cell in zip(each.headings, each.cells[index], strict=False)
            }
            is_new_group = row.group != group and (row.kind != "detail" or not group)
            heading = table.end.title * (index == 0) if order else row.group * is_new_group
            group = row.group if is_new_group else group
            rows.append(_budget_row(context, row, heading, [cells.get(name, "") for name in headings]))
    extra_width = min(7.4, 38 / max(len(headings), 1))
    fixed = [12, 7.5, 9, *[extra_width] * len(headings), 7.5] if headings else [10.5, 18, 9, 10, 20]
    return BudgetTable(
        ["Item", *["Symbol"] * (not headings), "Parameter>", "Design>" if headings else "Budget>", "Unit"]
        + [f"{heading}>" for heading in headings]
        + ["Basis"],
        [100 - sum(fixed), *fixed],
        len(headings),
        rows,
        list(dict.fromkeys(each.note for found in extras for each in found if each.note)),
    )


def _budget_row(context: Context, row: Row, group: str, cells: list[str]) -> BudgetRow:
    term, is_detail = row.term, row.kind == "detail"
    is_about_term = row.addend is None or row.arguments == (term.name,)
    was_converted = term.typed is not None and term.typed.unit.text != show(term.value, term.unit).unit
    if is_detail or (row.addend and is_about_term):
        parameter = quantity(term.value, term.unit)
    else:
        parameter = typed_text(term.typed) if term.typed and was_converted and is_about_term else ""
    if term.origin == "constant" and cells:
        parameter = ""  # too long for the narrower column; the register has it
    is_opening = row.kind == "line" and row.unit == "dBW" and row.sign > 0
    if row.kind == "line" and row.unit == "dBW" and not is_opening and is_about_term:
        parameter = quantity(term.value, term.unit)  # a noise power enters with its sign turned
    return BudgetRow(
        row.kind,
        group,
        row.title,
        term,
        symbol_html(term.symbol) if is_about_term else Markup(),
        parameter,
        "" if is_detail else number(row.value, signed=row.kind == "line" and not is_opening),
        "" if is_detail else unit(row.unit),
        cells,
        marks_of(context, term),
    )
