"""A link's margin against its availability, and the availability that it achieves."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy

from symlink.analysis.verdicts import link_margins, required_margin
from symlink.budget import Budget
from symlink.model.itu_library import AVAILABILITY

# Outage, in per cent of the year: the range over which the rain method is stated to hold.
MOST_OUTAGE, LEAST_OUTAGE = 5.0, 100 - AVAILABILITY.high
HOURS_A_YEAR = 365.25 * 24
_POINTS = 61
_REFINEMENTS = 3


@dataclass(frozen=True)
class Availability:
    """The weather at one link's station. ``judged`` has the margin: that link, or one that it is a hop of."""

    budget: Budget
    link: str
    judged: str

    @property
    def term(self) -> str:
        return f"{self.link}.path.propagation.availability"

    @property
    def required(self) -> float:
        return required_margin(self.budget, self.judged)

    def values(self, availabilities: Any, names: list[str]) -> dict[str, Any]:
        values = self.budget.graph.values_with({self.term: availabilities}, names)
        return {
            name: numpy.broadcast_to(value, numpy.shape(availabilities)) for name, value in values.items()
        }

    def margin(self, availabilities: Any) -> Any:
        """The least of the link's margins."""
        names = [term.name for term in link_margins(self.budget, self.judged)]
        return numpy.min(list(self.values(availabilities, names).values()), axis=0)

    def curve(self) -> tuple[Any, Any]:
        """Outages in per cent, falling, and the margin at each."""
        outages = numpy.geomspace(max(MOST_OUTAGE, 100 - self.budget[self.term].value), LEAST_OUTAGE, _POINTS)
        return outages, self.margin(100 - outages)

    @cached_property
    def achieved(self) -> float | None:
        """In per cent, up to the models' highest; None where the margin is not kept even at 95 %."""
        most, least = MOST_OUTAGE, LEAST_OUTAGE
        for _ in range(_REFINEMENTS):
            outages = numpy.geomspace(most, least, _POINTS)
            short = numpy.flatnonzero(~(self.margin(100 - outages) >= self.required))
            if not short.size:
                return 100 - least
            if short[0] == 0:
                return None
            most, least = float(outages[short[0] - 1]), float(outages[short[0]])
        return 100 - most


def availability_of(budget: Budget, link: str) -> Availability | None:
    """None unless a margin follows the availability through the rain. A stated fade has no statistics."""
    name, rain = (f"{link}.path.propagation.{key}" for key in ("availability", "rain"))
    if name not in budget or rain not in budget.graph.downstream(name):
        return None
    following = set(budget.graph.downstream(rain))
    for judged in (link, *(name for name, each in budget.links.items() if link in each.hops)):
        if any(margin.name in following for margin in link_margins(budget, judged)):
            return Availability(budget, link, judged)
    return None
