"""The spec's cases side by side: their margins on the summary page, and what differs in a chapter."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from symlink.analysis.verdicts import link_verdicts
from symlink.budget import Budget
from symlink.engine.term import Term
from symlink.report.part import Context, Part
from symlink.report.summary import KEY_FIGURES
from symlink.report.text import quantity

_MOST_COLUMNS = 5
_MOST_SUMMARY_ROWS = 8


@dataclass(frozen=True)
class Cell:
    text: str
    verdict: str = ""
    differs: bool = False


@dataclass(frozen=True)
class Line:
    term: Term
    link: str
    cells: list[Cell]


@dataclass(frozen=True)
class Sheet:
    """As many cases as fit across a page, beside the design case."""

    names: list[str]
    groups: dict[str, list[Line]]

    @property
    def widths(self) -> list[float]:
        return [100 - 14.0 * len(self.names), *[14.0] * len(self.names)]


def _sheets(context: Context) -> list[Sheet]:
    cases = list(context.budget.cases.values())
    step = _MOST_COLUMNS - 1
    return [_sheet([context.budget, *cases[start : start + step]]) for start in range(0, len(cases), step)]


def _sheet(budgets: list[Budget]) -> Sheet:
    verdicts = [link_verdicts(budget) for budget in budgets]
    margins = {term.name: None for found in verdicts for each in found.values() for term in each.margins}
    terms = {name: term for budget in reversed(budgets) for name, term in budget.graph.items()}

    def line(name: str) -> Line:
        link, found = name.partition(".")[0] * ("." in name), [budget.graph.get(name) for budget in budgets]
        texts = [quantity(term.value, term.unit) if term else "–" for term in found]
        cells = [
            Cell(
                text, each[link].verdict_of(term.value) if term and name in margins else "", text != texts[0]
            )
            for text, term, each in zip(texts, found, verdicts, strict=True)
        ]
        return Line(terms[name], link, cells)

    def differing(names: list[str]) -> list[Line]:
        return [each for each in map(line, names) if any(cell.differs for cell in each.cells)]

    stated = {
        name: None
        for budget in budgets
        for name, term in budget.graph.items()
        if term.origin == "spec" and not term.rule
    }
    own = [name for name in terms if "." not in name]
    figures = [
        name for link in budgets[0].links for path in KEY_FIGURES if (name := f"{link}.{path}") in terms
    ]
    groups = {
        "Inputs that differ": differing(list(stated)),
        "Figures that follow": differing([name for name in (*own, *figures) if name not in stated]),
        "Margins": list(map(line, margins)),
    }
    names = ["Design", *(str(budget.case).replace("_", " ") for budget in budgets[1:])]
    return Sheet(names, {title: lines for title, lines in groups.items() if lines})


def _on_summary(context: Context) -> dict[str, Any] | None:
    sheets = [sheet for sheet in context.shared(_sheets) if "Margins" in sheet.groups]
    fits = sum(len(sheet.groups["Margins"]) + 1 for sheet in sheets) <= _MOST_SUMMARY_ROWS + 1
    return {"sheets": sheets if fits else [], "is_summary": True} if sheets else None


def _chapter(context: Context) -> dict[str, Any] | None:
    return {"sheets": sheets, "is_summary": False} if (sheets := context.shared(_sheets)) else None


PARTS = (
    Part("summary", "parts/cases.html", _on_summary, order=5),
    Part("chapter", "parts/cases.html", _chapter, order=5),
)
