"""What a link's ``passes`` section asks for: the orbit, the window, the station's mask and the data rate."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from symlink.errors import InputError, Problem, listing, quoted
from symlink.model.declarations import Check, Setting
from symlink.model.link import Link
from symlink.model.scope import Scope
from symlink.spec.entry import Measured
from symlink.spec.moments import parse_moment
from symlink.spec.nodes import Node
from symlink.spec.shapes import Choice, Either, ListOf, Record, Text
from symlink.spec.sources import Sources
from symlink.units.quantity import parse_quantity

if TYPE_CHECKING:
    from symlink.spec.elements import Elements

DAY = 86400.0
LONGEST_WINDOW = 366 * DAY
RATES = ("fixed", "adaptive")
SITE = ("geometry.latitude", "geometry.longitude")
_SUFFIXES = (".tle", ".3le", ".txt", ".omm", ".kvn", ".xml", ".json", ".csv")


@dataclass(frozen=True)
class Horizon:
    """The least usable elevation at each azimuth, in degrees, with straight lines between the points."""

    azimuths: tuple[float, ...]
    elevations: tuple[float, ...]


def _elevation(text: str) -> float:
    elevation = parse_quantity(text).to("deg")
    if not 0 <= elevation < 90:
        raise InputError(f"{quoted(text)} cannot be a mask.", "Write an elevation from 0 deg up to 90 deg.")
    return elevation


def parse_mask(text: str) -> Horizon:
    return Horizon((0.0,), (_elevation(text),))


def parse_duration(text: str) -> timedelta:
    seconds = parse_quantity(text).to("s")
    if not 1 <= seconds <= LONGEST_WINDOW:
        raise InputError(
            f"{quoted(text)} is not from 1 s to 366 days.", "Write a time such as 12 h or 7 days."
        )
    return timedelta(seconds=seconds)


def _data_rate(text: str) -> float:
    if (rate := parse_quantity(text).to("bit/s")) <= 0:
        raise InputError(f"{quoted(text)} is impossible: a data rate must be above 0 bit/s.")
    return rate


@dataclass
class _Skyline(ListOf):
    def convert(self, node: Node, path: str, problems: list[Problem]) -> Horizon | None:
        problems_before = len(problems)
        points = sorted(set(super().convert(node, path, problems)))
        if len(problems) > problems_before:
            return None
        if not points or len(dict(points)) < len(points):
            raise InputError(
                "a mask needs one elevation for each of its azimuths.",
                "Write [{azimuth: 0 deg, elevation: 5 deg}, …]; for a step, put two points a little apart.",
            )
        return Horizon(*zip(*points, strict=True))


_POINT = Record(
    {
        "azimuth": Measured("From north, through east.", "deg"),
        "elevation": Text("The mask there.", _elevation),
    },
    required=("azimuth", "elevation"),
    build=lambda point: (point["azimuth"].to("deg") % 360, point["elevation"]),
)

SETTINGS = (
    Setting("passes.elements", Text("A TLE or OMM file; the geometry's own orbit unless given.")),
    Setting("passes.satellite", Text("A name or catalogue number, where the file holds several.")),
    Setting(
        "passes.start",
        Text("In UTC; the elements' epoch, or the document's date, unless given.", parse_moment),
    ),
    Setting("passes.duration", Text("The window's length; 1 day unless given.", parse_duration)),
    Setting(
        "passes.mask",
        Either(
            Text("The least usable elevation; 5 deg unless given.", parse_mask),
            _Skyline(_POINT, "The least usable elevation by azimuth."),
        ),
    ),
    Setting("passes.rate", Choice(RATES, "Whether the data rate follows the margin; fixed unless given.")),
    Setting(
        "passes.data_rates", ListOf(Text(parse=_data_rate), "The rates that an adaptive link chooses from.")
    ),
)


def elements_of(
    link: Link, sources: Sources, satellite: str = "", near: datetime | None = None
) -> Elements | None:
    """From the file that the link names, if it names one. Reading it embeds it in the document."""
    if "passes.elements" not in link.settings:
        return None
    from symlink.spec.orbit_files import read_elements

    label, content = link.read_file("passes.elements", _SUFFIXES, sources)
    satellite = satellite or link.settings.get("passes.satellite", "")
    return read_elements(content, label, satellite, near or link.settings.get("passes.start"))


def _unclear_passes(scope: Scope) -> Iterator[Problem]:
    if not scope.is_stated("passes"):
        return
    if scope.is_stated("hops") or scope.setting("direction") == "cross":
        yield scope.problem(
            "passes", "passes are over a ground station.", "Move them to a link that goes up or down."
        )
    elif lacking := [f"{scope.link.name}.{path}" for path in SITE if not scope.has(path)]:
        yield scope.problem("passes", "passes need the station's site.", f"Add {listing(lacking, 'and')}.")
    if scope.is_stated("passes.data_rates") and not scope.setting("passes.data_rates"):
        yield scope.problem(
            "passes.data_rates", "the list is empty.", "Write [1 Mbit/s, 2 Mbit/s], or remove it."
        )
    if scope.is_stated("passes.satellite") and not scope.is_stated("passes.elements"):
        yield scope.problem("passes.satellite", "there is no file to choose it from.", "Add elements: FILE.")
    try:
        elements_of(scope.link, scope.resolver.sources)
    except InputError as error:
        yield from error.problems


PASSES_HAVE_AN_ORBIT = Check("passes", _unclear_passes)
