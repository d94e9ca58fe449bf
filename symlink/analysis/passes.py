"""The passes of a window, each with its extremes, its time above the required margin and its data volume."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

import numpy

from symlink.analysis.pass_margins import MovingLink, Performance
from symlink.analysis.pass_plan import PassPlan
from symlink.analysis.tracking import Look, Tracker
from symlink.budget import Budget
from symlink.model.passes import DAY

# Points at once. A summary is taken each second, but a pass of many hours gets no more points than this.
_BLOCK = 20_000
_ZOOM_POINTS = 201
_PARTS_OF_A_STEP = 32


@dataclass(frozen=True)
class Samples:
    seconds: Any  # after the window's start
    look: Look
    link: Performance


@dataclass(frozen=True)
class Pass:
    """Times are seconds after the window's start. A figure that the link does not give is None."""

    number: int
    rise: float
    culmination: float
    set: float
    is_cut: bool  # by either end of the window
    rise_azimuth: float
    set_azimuth: float
    max_elevation: float
    min_range: float
    max_range: float
    max_doppler: float | None  # the greatest size, of either sign
    max_doppler_rate: float | None
    min_margin: float | None
    max_margin: float | None
    time_above_margin: float | None
    volume: float | None  # bit

    @property
    def duration(self) -> float:
        return self.set - self.rise


class Schedule:
    def __init__(self, budget: Budget, plan: PassPlan) -> None:
        self.plan = plan
        self.link = MovingLink(budget, plan)
        self._tracker = Tracker(plan.elements, plan.station, plan.start)
        windows = self._tracker.windows(plan.mask, plan.duration)
        self.passes = tuple(self._summary(number, *window) for number, window in enumerate(windows, 1))

    def moment(self, seconds: float) -> datetime:
        return self._tracker.moment(seconds)

    def at(self, seconds: Any) -> Samples:
        look = self._tracker.look(seconds)
        return Samples(seconds, look, self.link.at(look))

    def samples(self, each: Pass, step: float) -> Iterator[Samples]:
        """The rise, each whole step of the window within the pass, and the set; in blocks of bounded size."""
        first, end = math.floor(each.rise / step) + 1, math.ceil(each.set / step)
        for start in range(first, max(end, first + 1), _BLOCK):
            seconds = numpy.arange(start, min(start + _BLOCK, end)) * step
            ends = [each.rise] * (start == first), [each.set] * (start + _BLOCK >= end)
            yield self.at(numpy.concatenate([ends[0], seconds, ends[1]]))

    @property
    def visible_time(self) -> float:
        return sum(each.duration for each in self.passes)

    @property
    def time_above_margin(self) -> float | None:
        return sum(each.time_above_margin or 0.0 for each in self.passes) if self.link.margins else None

    @property
    def volume(self) -> float | None:
        return sum(each.volume or 0.0 for each in self.passes) if self.link.rate else None

    @property
    def volume_per_day(self) -> float | None:
        """The mean over the window. Less than a day tells nothing of a day."""
        return (
            None
            if self.volume is None or self.plan.duration < DAY
            else self.volume * DAY / self.plan.duration
        )

    @property
    def longest_gap(self) -> float | None:
        gaps = [
            later.rise - earlier.set for earlier, later in zip(self.passes, self.passes[1:], strict=False)
        ]
        return max(gaps, default=None)

    def warnings(self) -> list[str]:
        plan = self.plan
        stale = (
            f"The elements are of {plan.elements.epoch:%Y-%m-%d}, up to "
            f"{plan.age / timedelta(days=1):.1f} days from this window: its times cannot be relied on."
        )
        return [*[stale] * plan.is_stale, *self.link.warnings()]

    def _summary(self, number: int, rise: float, end: float) -> Pass:
        seconds = numpy.linspace(rise, end, min(max(math.ceil(end - rise), 2) + 1, _BLOCK))
        samples = self.at(seconds)
        # A pass near the zenith has a sharp top, which steps of a second would blunt.
        top = int(samples.look.elevation.argmax())
        close = numpy.linspace(
            seconds[max(top - 1, 0)], seconds[min(top + 1, len(seconds) - 1)], _ZOOM_POINTS
        )
        elevations = self._tracker.look(close).elevation
        look, link, step = samples.look, samples.link, seconds[1] - seconds[0]
        above = None if link.margin is None else _share_above(link.margin - self.link.required) * (end - rise)
        return Pass(
            number,
            rise,
            float(close[elevations.argmax()]),
            end,
            rise == 0 or end == self.plan.duration,
            float(look.azimuth[0]),
            float(look.azimuth[-1]),
            float(elevations.max()),
            float(look.range.min()),
            float(look.range.max()),
            None if link.doppler is None else float(numpy.abs(link.doppler).max()),
            None if link.doppler is None else float(numpy.abs(numpy.diff(link.doppler)).max() / step),
            None if link.margin is None else float(link.margin.min()),
            None if link.margin is None else float(link.margin.max()),
            above,
            self._volume(samples, above),
        )

    def _volume(self, samples: Samples, time_above: float | None) -> float | None:
        if not self.link.rate or time_above is None:
            return None
        if self.link.adaptation == "fixed":
            return self.link.rate.value * time_above
        rates, seconds = samples.link.data_rate, samples.seconds
        means, step = (rates[:-1] + rates[1:]) / 2, seconds[1] - seconds[0]
        # A step in which the rate jumps is looked at more closely.
        if self.link.adaptation != "continuous" and (jumps := numpy.flatnonzero(numpy.diff(rates))).size:
            parts = seconds[jumps, None] + (numpy.arange(_PARTS_OF_A_STEP) + 0.5) / _PARTS_OF_A_STEP * step
            means[jumps] = self.at(parts.ravel()).link.data_rate.reshape(parts.shape).mean(axis=1)
        return float(means.sum() * step)


def _share_above(values: Any) -> float:
    """The share of the time for which evenly spaced values, joined by straight lines, are at least zero."""
    low, high = numpy.minimum(values[:-1], values[1:]), numpy.maximum(values[:-1], values[1:])
    crossing = (low < 0) & (high > 0)
    return float(((low >= 0).sum() + (high[crossing] / (high - low)[crossing]).sum()) / len(low))
