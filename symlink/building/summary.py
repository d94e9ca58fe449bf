"""A budget in brief, for the terminal and the index."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from symlink.analysis.verdicts import link_verdicts
from symlink.audit.review import Audit
from symlink.budget import Budget
from symlink.building.request import Summary


def summarize(budget: Budget, review: Audit) -> Summary:
    document = budget.spec.document
    alarms = [finding.severity for finding in review.findings if finding.is_alarm]
    return {
        "title": document.title,
        "number": document.number,
        "revision": document.revision,
        "status": document.status,
        "classification": document.classification,
        "case": budget.case or "",
        "overrides": [f"{name} = {value}" for name, value in budget.overrides.items()],
        "margins": [
            row for case, each in {"": budget, **budget.cases}.items() for row in _margins(each, case, review)
        ],
        "errors": alarms.count("error"),
        "warnings": alarms.count("warning"),
        "unmet": list(review.unmet),
        "has_objections": bool(review.objections),
    }


def _margins(budget: Budget, case: str, review: Audit) -> Iterator[dict[str, Any]]:
    for verdict in link_verdicts(budget).values():
        for margin in verdict.margins:
            yield {
                "term": margin.name,
                "case": case,
                "value": margin.value,
                "required": verdict.required.value if verdict.required else None,
                "verdict": verdict.verdict_of(margin.value),
                "is_in_doubt": any(
                    each.is_objection and margin.name in each.undermines and case in (each.cases or [case])
                    for each in review.findings
                ),
            }
