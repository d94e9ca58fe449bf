"""The compliance matrix, for the budget and its cases."""

from __future__ import annotations

from typing import Any

from symlink.analysis.requirements import Compliance, compliance
from symlink.report.part import Context, Part
from symlink.report.text import MINUS, NBSP, unit
from symlink.spec.studies import STATISTICS


def _typeset(text: str) -> str:
    return unit(text.replace(" deg", "°")).replace("-", MINUS).replace(" ", NBSP)


def _rows(context: Context) -> list[dict[str, Any]]:
    """Each limit, followed by the cases that miss it."""
    failing: dict[tuple[str, str], list[tuple[str, Compliance]]] = {}
    for name, case in context.budget.cases.items():
        for row in compliance(case):
            if not row.is_met:
                failing.setdefault((row.identifier, row.relation), []).append((name, row))
    return [
        _row(row, case)
        for nominal in compliance(context.budget)
        for case, row in [("", nominal), *failing.get((nominal.identifier, nominal.relation), ())]
    ]


def _row(row: Compliance, case: str) -> dict[str, Any]:
    return {
        "of": row,
        "case": case,
        "name": row.identifier if row.kind == "stated" else row.term.partition(".")[0],
        "statistic": "" if row.statistic == "nominal" else STATISTICS[row.statistic],
        "figures": [_typeset(text) for text in (row.limit_text, row.value_text, row.spare_text)],
    }


def _matrix(context: Context) -> dict[str, Any] | None:
    """The summary shows the margins already, so a matrix of nothing else is left out."""
    rows = context.shared(_rows)
    if all(row["of"].kind == "margin" for row in rows):
        return None
    nominal = [row for row in rows if not row["case"]]
    return {
        "rows": rows,
        "count": len(nominal),
        "unmet": [row for row in nominal if not row["of"].is_met],
        "missed_in": list(dict.fromkeys(row["case"] for row in rows if row["case"])),
        "has_cases": bool(context.budget.cases),
    }


PARTS = (
    Part("summary", "parts/compliance_summary.html", _matrix, order=20),
    Part("chapter", "parts/compliance.html", _matrix, order=10),
)
