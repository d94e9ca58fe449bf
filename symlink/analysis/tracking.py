"""A satellite as a station sees it: SGP4 for the orbit, and Skyfield for the Earth's shape and rotation."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache
from typing import Any

import numpy
from sgp4.api import SGP4_ERRORS, WGS72, Satrec
from skyfield.api import load, wgs84
from skyfield.sgp4lib import theta_GMST1982

from symlink.analysis.pass_plan import Station
from symlink.errors import InputError
from symlink.model.passes import DAY, Horizon
from symlink.spec.elements import Elements
from symlink.spec.moments import moment_text

_SGP4_DAY_ZERO = datetime(1949, 12, 31, tzinfo=UTC)
_JULIAN_DAY_ZERO = 2433281.5
_SCAN_STEP = 10.0  # s
_SCAN_BLOCK = 8640  # points at once, which bounds the memory
_HALVINGS = 14  # of a scan step, to below a millisecond


@dataclass(frozen=True)
class Look:
    """Arrays of geometric values: no refraction and no light time."""

    azimuth: Any  # deg
    elevation: Any  # deg
    range: Any  # m
    range_rate: Any  # m/s, receding


@cache
def _timescale() -> Any:
    return load.timescale(builtin=True)


class Tracker:
    """Times are seconds after ``start``, on a UTC clock that skips leap seconds as SGP4 does."""

    def __init__(self, elements: Elements, station: Station, start: datetime) -> None:
        self.elements, self.start = elements, start
        self._model = Satrec()
        self._model.sgp4init(
            WGS72,
            "i",
            0,
            (elements.epoch - _SGP4_DAY_ZERO) / timedelta(days=1),
            elements.drag,
            0.0,
            0.0,
            elements.eccentricity,
            math.radians(elements.argument_of_perigee),
            math.radians(elements.inclination),
            math.radians(elements.mean_anomaly),
            elements.mean_motion * math.tau / 1440,
            math.radians(elements.ascending_node),
        )
        since = start - _SGP4_DAY_ZERO
        self._day, self._second = since.days, since.seconds + since.microseconds / 1e6
        self._site = wgs84.latlon(station.latitude, station.longitude, station.height).itrs_xyz.m[:, None]
        north, east = math.radians(station.latitude), math.radians(station.longitude)
        up = (math.cos(north) * math.cos(east), math.cos(north) * math.sin(east), math.sin(north))
        eastward = (-math.sin(east), math.cos(east), 0.0)
        self._east_north_up = numpy.array([eastward, numpy.cross(up, eastward), up])

    def moment(self, seconds: float) -> datetime:
        return self.start + timedelta(seconds=float(seconds))

    def state(self, seconds: Any) -> tuple[Any, Any]:
        """Position in m and velocity in m/s, as rows of x, y and z in SGP4's own frame, TEME."""
        days = numpy.full(len(seconds), _JULIAN_DAY_ZERO + self._day)
        faults, position, velocity = self._model.sgp4_array(days, (self._second + seconds) / DAY)
        if (failed := numpy.flatnonzero(faults | ~numpy.isfinite(position[:, 0]))).size:
            when = moment_text(self.moment(seconds[failed[0]]))
            why = SGP4_ERRORS.get(int(faults[failed[0]]), "the position has no value")
            raise InputError(
                f"SGP4 cannot follow {self.elements.name} to {when} UTC: {why}.",
                f"Use elements nearer that time: these are of {self.elements.epoch:%Y-%m-%d}.",
            )
        return position.T * 1e3, velocity.T * 1e3

    def look(self, seconds: Any) -> Look:
        """TEME turns into the Earth's frame by one angle, so precession and nutation are not needed."""
        (x, y, z), (speed_x, speed_y, speed_z) = self.state(seconds)
        clock = self._second + seconds
        angle, turn = theta_GMST1982(_JULIAN_DAY_ZERO + self._day, (clock + self._ut1_less_utc(clock)) / DAY)
        cosine, sine, spin = numpy.cos(angle), numpy.sin(angle), turn / DAY
        x, y = cosine * x + sine * y, cosine * y - sine * x
        velocity = (
            cosine * speed_x + sine * speed_y + spin * y,
            cosine * speed_y - sine * speed_x - spin * x,
            speed_z,
        )
        offset = numpy.array([x, y, z]) - self._site
        east, north, up = numpy.einsum("ij,jk->ik", self._east_north_up, offset)
        level = numpy.hypot(east, north)
        distance = numpy.hypot(level, up)
        return Look(
            numpy.degrees(numpy.arctan2(east, north)) % 360,
            numpy.degrees(numpy.arctan2(up, level)),
            distance,
            (offset * velocity).sum(axis=0) / distance,
        )

    def _ut1_less_utc(self, clock: Any) -> Any:
        """One value a day will do: it drifts by a millisecond, and leaps only at midnight."""
        days = (clock // DAY).astype(int)
        first = int(days.min())
        return numpy.array([_dut1(self._day + day) for day in range(first, days.max() + 1)])[days - first]

    def windows(self, horizon: Horizon, duration: float) -> Iterator[tuple[float, float]]:
        """When the satellite is above the mask. A cut pass begins at 0 or ends at ``duration``."""
        steps = math.ceil(duration / _SCAN_STEP)
        rise = 0.0 if self._clearance(horizon, numpy.zeros(1))[0] >= 0 else None
        for first in range(0, steps, _SCAN_BLOCK):
            # The window is cut evenly, and the points either side of a block show a peak at its edge.
            times = numpy.arange(first - 1, min(first + _SCAN_BLOCK, steps) + 2) / steps * duration
            for crossing in self._crossings(horizon, times):
                if rise is not None and crossing > rise:
                    yield rise, crossing
                rise = crossing if rise is None else None
        if rise is not None and rise < duration:
            yield rise, duration

    def _clearance(self, horizon: Horizon, seconds: Any) -> Any:
        look = self.look(seconds)
        return look.elevation - numpy.interp(look.azimuth, horizon.azimuths, horizon.elevations, period=360)

    def _crossings(self, horizon: Horizon, times: Any) -> list[float]:
        clearance = self._clearance(horizon, times)
        before, here, after = clearance[:-2], clearance[1:-1], clearance[2:]
        times, step = times[1:-1], times[1] - times[0]
        # A grazing pass may lie between two points: look also at the top of the parabola through each peak.
        peaks = (here > before) & (here >= after) & (here < 0)
        tops = times[peaks] + step / 2 * (before - after)[peaks] / (before - 2 * here + after)[peaks]
        if (tops := tops[(tops > times[0]) & (tops < times[-1])]).size:
            order = numpy.argsort(numpy.append(times, tops), kind="stable")
            times, here = (
                numpy.append(times, tops)[order],
                numpy.append(here, self._clearance(horizon, tops))[order],
            )
        is_up = here >= 0
        changes = numpy.flatnonzero(is_up[:-1] != is_up[1:])
        if not changes.size:
            return []
        above, below = times[changes + ~is_up[changes]], times[changes + is_up[changes]]
        for _ in range(_HALVINGS):
            middle = (above + below) / 2
            is_clear = self._clearance(horizon, middle) >= 0
            above, below = numpy.where(is_clear, middle, above), numpy.where(is_clear, below, middle)
        return list(above.tolist())


@cache
def _dut1(day: int) -> float:
    return float(_timescale().from_datetime(_SGP4_DAY_ZERO + timedelta(days=day, hours=12)).dut1)
