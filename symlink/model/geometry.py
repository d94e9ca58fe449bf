"""The line between the two ends: range, look angles and delay."""

from __future__ import annotations

from collections.abc import Iterator

from symlink.errors import Problem, listing
from symlink.model.declarations import Check, Formula, Input, Setting, described, stated
from symlink.model.references import AMSAT, DEFINITION, SPHERE, TWO_BODY
from symlink.model.scope import Scope
from symlink.spec.shapes import Choice
from symlink.units.interval import POSITIVE, Interval

_LONGITUDE = Interval(-180, 360, advice="East is positive and west negative: write 105° W as -105 deg.")


@described("the satellite is geostationary")
def is_geostationary(scope: Scope) -> bool:
    return scope.setting("geometry.type") == "geo" or scope.is_stated("geometry.satellite_longitude")


TYPE = Setting(
    "geometry.type",
    Choice(
        ("orbit", "geo"),
        "An Earth orbit, circular unless it has an apogee and a perigee; or a geostationary slot.",
        {"leo": "orbit", "meo": "orbit", "heo": "orbit", "geostationary": "geo"},
    ),
)

RANGE = Input(
    "Range",
    term="geometry.range",
    symbol="d",
    unit="m",
    limits=Interval(
        0,
        open_low=True,
        advice="A range is a distance; from heights, it needs the spacecraft higher than the station.",
    ),
)
ALTITUDE = Input("Altitude", term="geometry.altitude", symbol="h", unit="m", limits=POSITIVE)
ELEVATION = Input(
    "Elevation",
    term="geometry.elevation",
    symbol="epsilon",
    unit="deg",
    limits=Interval(
        0, 90, advice="The spacecraft must be above the horizon. In a longitude, west is negative."
    ),
)
EARTH_RADIUS = Input(
    "Earth radius",
    term="geometry.earth_radius",
    symbol="R_E",
    unit="m",
    limits=POSITIVE,
    default="6378.137 km",
    reference="WGS 84 equatorial radius",
)
LATITUDE = Input(
    "Station latitude",
    term="geometry.latitude",
    symbol="phi",
    unit="deg",
    limits=Interval(-90, 90, advice="North is positive and south negative."),
)
LONGITUDE = Input(
    "Station longitude", term="geometry.longitude", symbol="Lambda_stn", unit="deg", limits=_LONGITUDE
)
STATION_HEIGHT = Input(
    "Station height",
    term="geometry.station_height",
    symbol="h_stn",
    unit="m",
    limits=Interval(-500, 100e3, advice="It is the height above sea level: check m against km."),
)
SATELLITE_LONGITUDE = Input(
    "Satellite longitude",
    term="geometry.satellite_longitude",
    symbol="Lambda_sat",
    unit="deg",
    limits=_LONGITUDE,
)

_SITE = {"phi": ".latitude", "L_stn": ".longitude", "L_sat": ".satellite_longitude"}
_HEIGHTS = {"h": ".altitude", "h_stn": ".station_height", "R_E": ".earth_radius"}

GEOSTATIONARY_ALTITUDE = Formula(
    "Geostationary altitude",
    "h = (mu * (1 rad / omega)^2)^(1 / 3) - R_E",
    term="geometry.altitude",
    unit="m",
    where={"mu": "constants.earth_gravity", "omega": "constants.earth_rotation", "R_E": ".earth_radius"},
    when=(is_geostationary,),
    reference=TWO_BODY,
)

CENTRAL_ANGLE = Formula(
    "Earth central angle",
    "gamma = acos(cos(phi) * cos(L_sat - L_stn))",
    term="geometry.central_angle",
    unit="deg",
    where=_SITE,
    limits=Interval(0, 180),
    reference=AMSAT.part("Orbit"),
)

ELEVATION_FROM_CENTRAL_ANGLE = Formula(
    "Elevation",
    "epsilon = atan2(cos(gamma) - (R_E + h_stn) / (R_E + h), sin(gamma))",
    term="geometry.elevation",
    unit="deg",
    where={"gamma": ".central_angle"} | _HEIGHTS,
    optional=("h_stn",),
    when=(lambda scope: is_geostationary(scope) or scope.is_stated(".central_angle"),),
    can_be_impossible=True,
    reference=AMSAT.part("Orbit"),
)

AZIMUTH = Formula(
    "Azimuth",
    "Az = mod(atan2(sin(L_sat - L_stn), -sin(phi) * cos(L_sat - L_stn)), 360 deg)",
    term="geometry.azimuth",
    unit="deg",
    where=_SITE,
    limits=Interval(0, 360, advice="Azimuth runs clockwise from north."),
    reference=SPHERE,
)

SLANT_RANGE = Formula(
    "Slant range",
    "d = sqrt((R_E + h)^2 - ((R_E + h_stn) * cos(epsilon))^2) - (R_E + h_stn) * sin(epsilon)",
    term="geometry.range",
    unit="m",
    where={"epsilon": ".elevation"} | _HEIGHTS,
    optional=("h_stn",),
    can_be_impossible=True,
    reference=AMSAT.part("Orbit"),
)

NADIR_ANGLE = Formula(
    "Station's angle from nadir",
    "eta = asin((R_E + h_stn) * sin(90 deg - epsilon) / (R_E + h))",
    term="geometry.nadir_angle",
    unit="deg",
    where={"epsilon": ".elevation"} | _HEIGHTS,
    optional=("h_stn",),
    limits=Interval(0, 90),
    reference=SPHERE,
)

DELAY = Formula(
    "One-way delay",
    "t_d = d / c",
    term="geometry.delay",
    unit="s",
    where={"d": ".range", "c": "constants.speed_of_light"},
    limits=POSITIVE,
    reference=DEFINITION,
)

DELAY_THROUGH_HOPS = Formula(
    "One-way delay, end to end",
    "t_d = t_hop",
    term="geometry.delay",
    unit="s",
    where={"t_hop": "hops.*.geometry.delay"},
    when=(stated("hops"),),
    reference=DEFINITION,
)


def _half_a_site(scope: Scope) -> Iterator[Problem]:
    needed: tuple[str, ...] = ("latitude", "longitude", "satellite_longitude")
    if not scope.is_stated(".satellite_longitude"):
        has_look_angle = stated(".elevation", ".range", ".central_angle")(scope)
        needed = needed if is_geostationary(scope) and not has_look_angle else ()
    if lacking := [key for key in needed if not scope.is_stated(f".{key}")]:
        yield scope.problem(
            "geometry",
            f"the look angles to a geostationary satellite need {listing(lacking, 'and')}.",
            "Write each in deg, north and east positive; or give type: geo and an elevation.",
        )


A_SLOT_NEEDS_A_SITE = Check("geometry.type", _half_a_site)
