"""The compliance matrix: every limit that the spec sets, against the value that the budget gives."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from symlink.analysis.statistics import control_table
from symlink.analysis.verdicts import link_verdicts
from symlink.budget import Budget
from symlink.engine.term import Term
from symlink.errors import Location
from symlink.spec.studies import STATISTICS, Requirement, check_studies
from symlink.units.display import show
from symlink.units.unit_text import parse_unit

# A term that was solved to meet its limit exactly must not miss it by rounding.
_SLACK = 1e-9
_FLUX_MARGIN = "path.flux_limit.margin"


@dataclass(frozen=True)
class Compliance:
    """One limit. ``limit`` and ``value`` are in ``unit``; a requirement with two limits gives two rows."""

    identifier: str
    kind: Literal["margin", "flux", "stated"]
    term: str
    title: str
    relation: Literal[">=", "<="]
    limit: float
    value: float
    unit: str
    location: Location | None
    statistic: str = "nominal"
    text: str = ""
    source: str = ""

    @property
    def spare(self) -> float:
        """By how much the limit is met; negative where it is not."""
        return self.value - self.limit if self.relation == ">=" else self.limit - self.value

    @property
    def is_met(self) -> bool:
        return self.spare >= -_SLACK * (1 if parse_unit(self.unit).is_level else abs(self.limit))

    @property
    def subject(self) -> str:
        """The term's name, with the statistic where it is not the nominal value."""
        return self.term if self.statistic == "nominal" else f"{self.term} ({STATISTICS[self.statistic]})"

    @property
    def limit_text(self) -> str:
        return f"{'≥' if self.relation == '>=' else '≤'} {show(self.limit, self.unit)}"

    @property
    def value_text(self) -> str:
        """With digits enough that a value that misses its limit does not read as meeting it."""
        limit = show(self.limit, self.unit).value_in(self.unit)
        for extra in range(9):
            shown = show(self.value, self.unit, extra)
            printed = shown.value_in(self.unit)
            if self.is_met == (printed >= limit if self.relation == ">=" else printed <= limit):
                break
        return str(shown)

    @property
    def spare_text(self) -> str:
        spare = 0.0 if self.is_met and self.spare < 0 else self.spare
        shown = show(spare, "dB" if parse_unit(self.unit).is_level else self.unit)
        return f"{'+' * (spare > 0)}{shown}"

    def __str__(self) -> str:
        head = "" if self.identifier == self.term else f"{self.identifier}: "
        verb = "meets" if self.is_met else "does not meet"
        return f"{head}{self.subject} is {self.value_text}, which {verb} {self.limit_text}."

    def as_json(self) -> dict[str, Any]:
        keys = ("identifier", "term", "statistic", "relation", "limit", "value", "unit")
        return {key: getattr(self, key) for key in keys} | {"met": self.is_met}


def compliance(budget: Budget) -> list[Compliance]:
    """Each link's margins and flux-density limit, then the spec's ``requirements`` in their order."""
    check_studies(budget.spec.sections, budget.graph)
    rows = list(_of_links(budget))
    for identifier, requirement in budget.spec.section("requirements").items():
        rows += _stated(budget, identifier, requirement)
    return rows


def _of_links(budget: Budget) -> Iterator[Compliance]:
    verdicts = link_verdicts(budget)
    for link in budget.links:
        for margin in verdicts[link].margins if link in verdicts else ():
            required = verdicts[link].required
            text = "Required margin" if required else "The link must close; no margin is asked for"
            yield _floor("margin", margin, required, text)
        if flux_margin := budget.graph.get(f"{link}.{_FLUX_MARGIN}"):
            yield _floor("flux", flux_margin, None, "Flux-density limit")


def _floor(kind: Literal["margin", "flux"], term: Term, required: Term | None, text: str) -> Compliance:
    limit, location = (required.value, required.location) if required else (0.0, term.location)
    return Compliance(
        term.name,
        kind,
        term.name,
        term.title,
        ">=",
        limit,
        term.value,
        term.unit,
        location,
        text=text,
        source=required.source if required else "",
    )


def _stated(budget: Budget, identifier: str, requirement: Requirement) -> Iterator[Compliance]:
    term, statistic, text = budget[requirement.term], requirement.statistic, requirement.text
    value, unit = term.value, term.unit
    if statistic != "nominal":
        spread = control_table(budget).of.get(term.name)
        value = getattr(spread, statistic) if spread else 0.0 if statistic == "sigma" else value
        text = text if spread else f"{text} (No tolerance reaches this term.)".strip()
        unit = "dB" if statistic == "sigma" and parse_unit(unit).is_level else unit
    assert math.isfinite(value)
    relations: tuple[Literal[">=", "<="], ...] = (">=", "<=")
    for relation, limit in zip(relations, (requirement.least, requirement.most), strict=True):
        if limit:
            yield Compliance(
                identifier,
                "stated",
                term.name,
                term.title,
                relation,
                requirement.limit_in(limit, term.unit),
                value,
                unit,
                requirement.location,
                statistic,
                text,
                requirement.source,
            )
