"""Which passes are wanted: a link's ``passes`` section, with its defaults and any options laid over it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta
from typing import Any

from symlink.budget import Budget
from symlink.errors import InputError, listing
from symlink.model.passes import DAY, SITE, Horizon, elements_of
from symlink.spec.elements import Elements

DEFAULT_MASK = Horizon((0.0,), (5.0,))
# SGP4's error grows by a kilometre or more a day, most of it along the track.
STALE_AFTER = timedelta(days=14)
# An orbit with no date anywhere still has the same passes each time.
_UNDATED = datetime(2000, 1, 1, tzinfo=UTC)


@dataclass(frozen=True)
class Station:
    latitude: float  # deg, geodetic
    longitude: float  # deg, east
    height: float  # m


@dataclass(frozen=True)
class PassPlan:
    link: str
    elements: Elements
    is_own_orbit: bool  # the geometry's, which has no age
    station: Station
    start: datetime
    duration: float  # s
    mask: Horizon
    is_adaptive: bool
    data_rates: tuple[float, ...]  # bit/s

    @property
    def end(self) -> datetime:
        return self.start + timedelta(seconds=self.duration)

    @property
    def age(self) -> timedelta:
        """The farthest that the window lies from the elements' epoch, before or after."""
        return max(abs(self.start - self.elements.epoch), abs(self.end - self.elements.epoch))

    @property
    def is_stale(self) -> bool:
        return not self.is_own_orbit and self.age > STALE_AFTER


def links_with_site(budget: Budget) -> list[str]:
    """Those with a ``passes`` section; failing that, all that have a station."""
    asking = [name for name, link in budget.links.items() if "passes" in link.locations]
    return asking or [name for name in budget.links if all(f"{name}.{path}" in budget for path in SITE)]


def plan_passes(
    budget: Budget, link: str, options: Mapping[str, Any] | None = None, elements: Elements | None = None
) -> PassPlan:
    """``options`` have the section's keys, and values as it reads them. ``elements`` replace its orbit."""
    section = budget.links[link].settings.items()
    own = {path.removeprefix("passes."): value for path, value in section if path.startswith("passes.")}
    asked = own | dict(options or {})
    station = _station(budget, link)
    elements = elements or elements_of(
        budget.links[link], budget.spec.sources, asked.get("satellite", ""), asked.get("start")
    )
    if not elements and "satellite" in asked:
        raise InputError("there is no file to choose a satellite from.", "Add --elements FILE.")
    epoch = own.get("start") or document_midnight(budget) or asked.get("start") or _UNDATED
    orbit = elements or _own_orbit(budget, link, epoch)
    return PassPlan(
        link,
        orbit,
        elements is None,
        station,
        asked.get("start") or orbit.epoch.replace(microsecond=0),
        asked.get("duration", timedelta(days=1)).total_seconds(),
        asked.get("mask", DEFAULT_MASK),
        asked.get("rate", "adaptive" if "data_rates" in asked else "fixed") == "adaptive",
        tuple(sorted(asked.get("data_rates", ()))),
    )


def document_midnight(budget: Budget) -> datetime | None:
    date = budget.spec.document.date
    return datetime.combine(date, time(), UTC) if date else None


def _value(budget: Budget, name: str) -> float:
    return budget[name].value if name in budget else 0.0


def _station(budget: Budget, link: str) -> Station:
    if lacking := [name for path in SITE if (name := f"{link}.{path}") not in budget]:
        raise InputError(
            "passes need the station's site.", f"Add {listing(lacking, 'and')}, in the spec or with --set."
        ).at(link, budget.links[link].location_near("geometry"))
    return Station(*(_value(budget, f"{link}.{path}") for path in (*SITE, "geometry.station_height")))


def _own_orbit(budget: Budget, link: str, epoch: datetime) -> Elements:
    """The geometry's elements, taken as SGP4's mean elements at ``epoch``, with no drag."""
    place = f"{link}.geometry", budget.links[link].location_near("geometry")
    if f"{link}.geometry.satellite_longitude" in budget:
        raise InputError(
            "a satellite in a geostationary slot stands still, so it has no passes.",
            "symlink calc gives its look angles. To follow a real one's daily motion, add --elements FILE.",
        ).at(*place)
    if any(f"{link}.geometry.{key}" not in budget for key in ("inclination", "period")):
        raise InputError(
            "passes need an orbit.",
            "Give the geometry an altitude and an inclination, or name a TLE or OMM file: "
            "passes: {elements: FILE} in the link, or --elements FILE.",
        ).at(*place)
    inclination, node, eccentricity, perigee, anomaly, period = (
        _value(budget, f"{link}.geometry.{key}")
        for key in (
            "inclination",
            "ascending_node",
            "eccentricity",
            "argument_of_perigee",
            "mean_anomaly",
            "period",
        )
    )
    node, perigee, anomaly = (math.fmod(angle, 360) for angle in (node, perigee, anomaly))
    try:
        return Elements(
            "the spec's own orbit", epoch, inclination, node, eccentricity, perigee, anomaly, DAY / period
        )
    except InputError as error:
        raise error.at(*place) from None
