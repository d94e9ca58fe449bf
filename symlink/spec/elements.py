"""The mean elements that SGP4 takes, however they were written."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from symlink.errors import InputError, Location


@dataclass(frozen=True)
class Elements:
    """Angles are in degrees, and the mean motion is in revolutions a day."""

    name: str
    epoch: datetime
    inclination: float
    ascending_node: float
    eccentricity: float
    argument_of_perigee: float
    mean_anomaly: float
    mean_motion: float
    drag: float = 0.0  # B*, per Earth radius

    def __post_init__(self) -> None:
        angles = (self.ascending_node, self.argument_of_perigee, self.mean_anomaly)
        for holds, demand in (
            (0 <= self.inclination <= 180, "an inclination from 0 to 180 degrees"),
            (all(abs(angle) <= 360 for angle in angles), "angles of at most 360 degrees"),
            (0 <= self.eccentricity < 1, "an eccentricity from 0 up to 1"),
            (0 < self.mean_motion < 18, "a mean motion between 0 and 18 revolutions a day"),
            (abs(self.drag) < 10, "a drag term far below 1"),
        ):
            if not holds:
                raise InputError(f"this is no Earth orbit, which has {demand}.", "Check the elements.")


@dataclass(frozen=True)
class Listed:
    """One entry of a file. It is read only when chosen, so a fault in another satellite's does no harm."""

    name: str
    number: str
    location: Location
    read: Callable[[], Elements]

    @property
    def title(self) -> str:
        return title_of(self.name, self.number)


def title_of(name: str, number: str) -> str:
    return f"{name} ({number})" if name and number else name or f"satellite {number}".strip()
