"""A link's margin and data rate as the geometry moves, from the budget's own formulas."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy

from symlink.analysis.modcods import adaptive_selection
from symlink.analysis.pass_plan import PassPlan
from symlink.analysis.tracking import Look
from symlink.analysis.verdicts import link_margins, required_margin
from symlink.budget import Budget
from symlink.engine.term import Term
from symlink.errors import InputError, listing
from symlink.model.constants import SPEED_OF_LIGHT
from symlink.units.display import show
from symlink.units.quantity import parse_quantity

_LIGHT = parse_quantity(SPEED_OF_LIGHT.value).to("m/s")
_MOVING = ("range", "elevation", "azimuth", "range_rate", "altitude")
# In signal order, the terms through which the range reaches a margin.
_RANGE_CARRIERS = (
    "path.free_space_loss",
    "path.total_loss",
    "path.flux_density",
    "path.isotropic_level",
    "receiver.input_backoff",
    "receiver.signal_power",
    "cn0",
    "ebn0",
    "snr",
    "margin",
    "snr_margin",
)
# Stated figures that in truth change with the elevation.
_OF_ONE_ELEVATION = (
    "path.atmosphere_loss",
    "path.atmosphere_elevation",
    "path.rain.attenuation",
    "path.propagation.",
    "path.losses.",
    "receiver.antenna.noise_temperature",
    "receiver.system_temperature",
    "receiver.g_over_t",
)


@dataclass(frozen=True)
class Performance:
    """Arrays beside those of a Look; None where the link does not give the figure."""

    doppler: Any  # Hz
    margin: Any  # dB, the least of the link's margins, at the rate that the spec states
    data_rate: Any  # bit/s, 0 where the required margin is not kept
    modcods: Any = None  # names, where the rate adapts by DVB-S2


class MovingLink:
    def __init__(self, budget: Budget, plan: PassPlan) -> None:
        self.budget, self.plan, self.graph, link = budget, plan, budget.graph, plan.link
        relays = (name for name, each in budget.links.items() if link in each.hops)
        # A hop with no margin of its own is judged end to end, with the other hop standing still.
        self.judged = next((name for name in (link, *relays) if link_margins(budget, name)), link)
        self.margins = [term.name for term in link_margins(budget, self.judged)]
        self.required = required_margin(budget, self.judged)
        self.rate: Term | None = self.graph.get(f"{self.judged}.signal.data_rate") if self.margins else None
        self._moving = {key: name for key in _MOVING if (name := f"{link}.geometry.{key}") in budget}
        self._refuse_a_fixed_margin()
        self.adaptation = self._adaptation() if plan.is_adaptive else "fixed"

    def _value(self, name: str) -> float | None:
        return self.graph[name].value if name in self.graph else None

    def _refuse_a_fixed_margin(self) -> None:
        link = self.plan.link
        following = self.graph.downstream(self._moving["range"]) if "range" in self._moving else []
        for margin in (name for name in self.margins if name not in following):
            names = (f"{each}.{path}" for each in (link, self.judged) for path in _RANGE_CARRIERS)
            upstream = self.graph.upstream(margin)
            stated = [
                self.graph[name] for name in names if name in upstream and self.graph[name].origin == "spec"
            ]
            culprit = stated[-1] if stated else self.graph[margin]
            raise InputError(
                f"with this figure stated, {margin} cannot follow the range over a pass.",
                f'Remove it, or add --set "{culprit.name}=null". '
                "The geometry then needs a range, or an altitude and an elevation.",
            ).at(culprit.name, culprit.location)

    def _adaptation(self) -> str:
        if not (self.rate and self._rate_margins()):
            raise InputError(
                "an adaptive rate needs a margin that depends on the data rate.",
                "Give the signal its data_rate and required_ebn0, or use a fixed rate.",
            ).at(
                f"{self.plan.link}.passes.rate",
                self.budget.links[self.plan.link].location_near("passes.rate"),
            )
        if self.plan.data_rates:
            return "steps"
        return "modcods" if f"{self.judged}.signal.best_modcod.data_rate" in self.graph else "continuous"

    def _rate_margins(self) -> list[str]:
        following = self.graph.downstream(self.rate.name) if self.rate else []
        return [name for name in self.margins if name in following]

    @property
    def rate_text(self) -> str:
        if not self.rate:
            return ""
        return {
            "fixed": f"fixed at {show(self.rate.value, 'bit/s')}",
            "steps": "adaptive: the highest of "
            + listing([str(show(rate, "bit/s")) for rate in self.plan.data_rates] or [""], "and")
            + " that keeps the required margin",
            "modcods": "adaptive: the best DVB-S2 modcod that keeps the required margin",
            "continuous": "adaptive without limit: an upper bound, since no data_rates are listed",
        }[self.adaptation]

    def at(self, look: Look) -> Performance:
        frequency = self._value(f"{self.plan.link}.frequency")
        doppler = None if frequency is None else -frequency * look.range_rate / _LIGHT
        if not self.margins:
            return Performance(doppler, None, None)
        pins = self._pins(look)
        cn0 = [f"{self.judged}.cn0"] * (self.adaptation == "modcods")
        values = self.graph.values_with(pins, [*self.margins, *cn0])
        margin = numpy.min([values[name] for name in self.margins], axis=0)
        if (lost := numpy.flatnonzero(~numpy.isfinite(margin))).size:
            raise self._no_value({name: float(array[lost[0]]) for name, array in pins.items()})
        if not self.rate:
            return Performance(doppler, margin, None)
        if self.adaptation == "fixed":
            return Performance(doppler, margin, numpy.where(margin >= self.required, self.rate.value, 0.0))
        if self.adaptation == "steps":
            return Performance(doppler, margin, self._best_step(pins))
        adapting = self._rate_margins()
        others_hold = numpy.all(
            [values[name] >= self.required for name in self.margins if name not in adapting], axis=0
        )
        if self.adaptation == "modcods":
            best = adaptive_selection(
                self.budget, self.judged, numpy.where(others_hold, values[cn0[0]], numpy.nan)
            )
            return Performance(doppler, margin, best.data_rate, best.names)
        spare = numpy.min([values[name] for name in adapting], axis=0) - self.required
        return Performance(
            doppler, margin, numpy.where(others_hold, self.rate.value * 10 ** (spare / 10), 0.0)
        )

    def _pins(self, look: Look) -> dict[str, Any]:
        """The altitude is the one at which the budget's round Earth gives this range and elevation."""
        values = {key: getattr(look, key) for key in self._moving if key != "altitude"}
        if "altitude" in self._moving and (earth := self._value(f"{self.plan.link}.geometry.earth_radius")):
            site = earth + self.plan.station.height
            reach = 2 * site * look.range * numpy.sin(numpy.radians(look.elevation))
            values["altitude"] = numpy.sqrt(site**2 + look.range**2 + reach) - earth
        return {self._moving[key]: array for key, array in values.items()}

    def _best_step(self, pins: dict[str, Any]) -> Any:
        assert self.rate
        rates = numpy.array(self.plan.data_rates)[:, None]
        margins = self.graph.values_with(pins | {self.rate.name: rates}, self.margins).values()
        holds = numpy.min(numpy.broadcast_arrays(*margins), axis=0) >= self.required
        return numpy.where(holds, rates, 0.0).max(axis=0)

    def _no_value(self, pins: dict[str, float]) -> InputError:
        names = self.graph.upstream(*self.margins)
        values = self.graph.values_with({name: [value] for name, value in pins.items()}, names)
        term = next(self.graph[name] for name in names if not numpy.isfinite(values[name]).all())
        cause, fix = f"{term.name} has no value.", "Check its formula."
        try:
            if term.rule:
                term.rule.evaluate(*(float(numpy.ravel(values[name])[0]) for name in term.arguments))
        except InputError as error:
            cause = error.problems[0].cause
            fix = (
                "Raise the mask: passes: {mask: 5 deg}, or --mask."
                if "elevation" in cause
                else error.problems[0].fix
            )
        except (ArithmeticError, ValueError, TypeError):
            pass
        return InputError(f"during a pass, {cause}", fix).at(term.name, term.location)

    def held(self) -> list[Term]:
        """Stated figures that stay as they are while the elevation changes."""
        prefixes = tuple(f"{self.plan.link}.{path}" for path in _OF_ONE_ELEVATION)
        moving = set(self.graph.downstream(*self._moving.values()))

        def is_held(term: Term) -> bool:
            if term.origin != "spec" or term.name in moving:
                return False
            if term.alternative and moving & set(term.alternative.arguments):
                return True
            is_ground_figure = (
                self.budget.links[self.plan.link].settings.get("direction") != "up" or ".path." in term.name
            )
            is_input_of_a_model = ".propagation." in term.name and term.unit != "dB"
            return term.name.startswith(prefixes) and is_ground_figure and not is_input_of_a_model

        return [
            term for term in map(self.graph.__getitem__, self.graph.upstream(*self.margins)) if is_held(term)
        ]

    def warnings(self) -> Iterator[str]:
        lowest, design = min(self.plan.mask.elevations), self.graph.get(self._moving.get("elevation", ""))
        if design and lowest < design.value - 1e-9 and (held := self.held()):
            yield (
                f"The mask, {show(lowest, 'deg')}, is below the budget's "
                f"{show(design.value, 'deg')} of elevation, "
                f"so these stated figures may flatter the margin low in the sky: "
                f"{listing((term.name for term in held), 'and')}."
            )
        for term in map(self.graph.__getitem__, self.graph.upstream(*self.margins)):
            for valid in term.validity:
                if design and valid.term == design.name and not valid.interval.holds(lowest):
                    yield f"{term.name} holds {valid.interval.text('deg')}, but the mask is lower."
