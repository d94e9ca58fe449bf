"""Each link's margins against its requirement."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from symlink.budget import Budget
from symlink.engine.term import Term
from symlink.model.margins import MARGINS

Verdict = Literal["closes", "marginal", "fails"]

# A margin that was solved to meet its requirement exactly must not miss it by rounding.
MARGIN_SLACK = 1e-9


@dataclass(frozen=True)
class LinkVerdict:
    """``required`` is None where the spec asks for no margin; any margin from 0 dB then closes."""

    link: str
    margins: tuple[Term, ...]
    required: Term | None

    @property
    def worst(self) -> Term:
        return min(self.margins, key=lambda margin: margin.value)

    @property
    def verdict(self) -> Verdict:
        return self.verdict_of(self.worst.value)

    def verdict_of(self, margin: float) -> Verdict:
        if margin >= (self.required.value if self.required else 0) - MARGIN_SLACK:
            return "closes"
        return "marginal" if margin >= 0 else "fails"


def link_margins(budget: Budget, link: str) -> tuple[Term, ...]:
    return tuple(budget[name] for margin in MARGINS if (name := f"{link}.{margin}") in budget)


def required_margin(budget: Budget, link: str) -> float:
    """In dB; 0 where the spec asks for none."""
    name = f"{link}.required_margin"
    return budget[name].value if name in budget else 0.0


def all_margins(budget: Budget) -> list[Term]:
    return [margin for link in budget.links for margin in link_margins(budget, link)]


def link_verdicts(budget: Budget) -> dict[str, LinkVerdict]:
    """For each link that reaches a margin."""
    return {
        link: LinkVerdict(link, margins, budget.graph.get(f"{link}.required_margin"))
        for link in budget.links
        if (margins := link_margins(budget, link))
    }
