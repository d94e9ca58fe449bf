"""How far a link's data rate, power and range can each go while every margin keeps the requirement."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy

from symlink.analysis.search import Curve
from symlink.analysis.verdicts import MARGIN_SLACK, link_margins, required_margin
from symlink.analysis.whatif import Outcome, WhatIf
from symlink.budget import Budget
from symlink.engine.term import Term
from symlink.units.display import show, shown_in

# The first of these on which a margin rests is the link's power.
_POWERS = {
    "transmitter.power": "power",
    "transmitter.antenna_power": "power at the antenna",
    "transmitter.saturated_eirp": "saturated EIRP",
    "transmitter.eirp": "EIRP",
}
_BITS_PER_SYMBOL = ("signal.information_bits_per_symbol", "signal.bits_per_symbol")


@dataclass(frozen=True)
class Headroom:
    """``value`` is in the term's unit; where it is None, ``remark`` says why."""

    title: str
    term: Term
    value: float | None
    limited_by: Term | None = None
    remark: str = ""

    @property
    def design_text(self) -> str:
        return self._text(self.term.value)

    @property
    def value_text(self) -> str:
        return "none" if self.value is None else self._text(self.value)

    def _text(self, value: float) -> str:
        is_power = self.term.name.endswith("power")
        watts = f" ({show(float(f'{10 ** (value / 10):.4g}'), 'W')})" if is_power else ""
        if self.term.unit == "m":  # km beside AU could not be compared
            return str(shown_in(value, "m", show(self.term.value, "m").unit))
        return f"{show(value, self.term.unit)}{watts}"

    def as_json(self) -> dict[str, Any]:
        limit = self.limited_by.name if self.limited_by else None
        return {"value": self.value, "unit": self.term.unit, "limited_by": limit, "remark": self.remark}


def headroom(budget: Budget, link: str) -> list[Headroom]:
    """Each is found with all else as designed. A bent pipe has a power and a range for each hop."""
    return list(_Link(budget, link).rows()) if link_margins(budget, link) else []


class _Link:
    def __init__(self, budget: Budget, link: str) -> None:
        self.budget, self.link = budget, link
        self.margins = link_margins(budget, link)
        self.required = required_margin(budget, link)
        self.upstream = set(budget.graph.upstream(*(margin.name for margin in self.margins)))

    def _get(self, path: str) -> Term | None:
        term: Term | None = self.budget.graph.get(f"{self.link}.{path}")
        return term

    def rows(self) -> Iterator[Headroom]:
        yield from self._data_rate()
        hops = self.budget.links[self.link].hops
        for hop in hops or (self.link,):
            where = f", {hop}" if hops else ""
            if path := next((path for path in _POWERS if f"{hop}.{path}" in self.upstream), None):
                yield self._furthest(f"Least {_POWERS[path]}{where}", self.budget[f"{hop}.{path}"], -1)
            if (name := f"{hop}.geometry.range") in self.upstream:
                yield self._furthest(f"Greatest range{where}", self.budget[name], 1)

    def _data_rate(self) -> Iterator[Headroom]:
        rate, symbols = self._get("signal.data_rate"), self._get("signal.symbol_rate")
        # Where the rate follows from the symbol rate, the bandwidth may too: so move the symbol rate.
        varied = symbols if rate and symbols and symbols.name in rate.arguments else rate
        if not (rate and varied and varied.name in self.upstream):
            return
        found = self._furthest("Highest data rate", varied, 1, rate)
        if varied is not rate and found.value is not None:
            needed = show(varied.value * found.value / rate.value, varied.unit)
            found = replace(found, remark=f"{found.remark} The symbol rate is then {needed}.".strip())
        bandwidth = self._get("signal.bandwidth")
        is_fixed = bandwidth and varied.name not in self.budget.graph.upstream(bandwidth.name)
        yield self._within(found, bandwidth) if bandwidth and is_fixed else found

    def _within(self, found: Headroom, bandwidth: Term) -> Headroom:
        """No more than one symbol a second passes each hertz."""
        if found.value is None:
            return found
        bits = next(filter(None, map(self._get, _BITS_PER_SYMBOL)), None)
        if bits and found.value > bits.value * bandwidth.value:
            remark = f"The margins alone would allow {show(found.value, found.term.unit)}."
            return Headroom(found.title, found.term, bits.value * bandwidth.value, bandwidth, remark)
        if bits or found.value <= max(found.term.value, bandwidth.value / 2):
            return found
        then, now = found.value / bandwidth.value, found.term.value / bandwidth.value
        remark = (
            f"Only if it fits the bandwidth of {show(bandwidth.value, bandwidth.unit)}: "
            f"it is {then:.3g} bit/s per Hz, against {now:.3g} now."
        )
        return replace(found, remark=f"{found.remark} {remark}".strip())

    def _furthest(self, title: str, varied: Term, direction: int, told: Term | None = None) -> Headroom:
        """``direction`` is the way in which the margins are spent. The answer is a value of ``told``."""
        told = told or varied
        what_if = WhatIf(self.budget, [varied.name], [term.name for term in (*self.margins, told)])
        for margin in self.margins:
            if not what_if.moves(margin.name) and margin.value < self.required - MARGIN_SLACK:
                return Headroom(
                    title,
                    told,
                    None,
                    margin,
                    f"No value will do: {margin.name} is short, and does not depend on it.",
                )
        curve = Curve(what_if, self._lowest)
        keeps, start = curve.ys >= self.required - MARGIN_SLACK, curve.start
        onward = direction if keeps[start] else -direction
        changes = numpy.flatnonzero(keeps[start::onward] != keeps[start])
        if not changes.size and keeps[start]:
            return Headroom(title, told, None, remark="The margins set no limit.")
        if not changes.size:
            curve.crossings(self.required)
            best = curve.nearest(self.required)
            reach = "only approaches" if best.how == "approached" else "reaches no more than"
            return Headroom(
                title, told, None, remark=f"No value will do: the margin {reach} {best.value:.2f} dB."
            )
        after = start + onward * int(changes[0])
        inside, outside = (after - onward, after) if keeps[start] else (after, after - onward)
        at, _ = curve.boundary(lambda ys: ys >= self.required, curve.xs[inside], curve.xs[outside])
        values = what_if(at).values
        if numpy.isnan(curve.ys[outside]):
            remark = f"It can go no further: {curve.barrier_beyond(inside, direction)}."
            return Headroom(title, told, float(values[told.name]), remark=remark)
        moved = (margin for margin in self.margins if what_if.moves(margin.name))
        return Headroom(title, told, float(values[told.name]), min(moved, key=lambda each: values[each.name]))

    def _lowest(self, outcome: Outcome) -> Any:
        return numpy.minimum.reduce([outcome.values[margin.name] for margin in self.margins])
