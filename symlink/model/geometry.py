"""Range between the two ends."""

from symlink.model.declarations import Formula, Input
from symlink.model.references import AMSAT
from symlink.units.interval import POSITIVE, Interval

RANGE = Input("Range", term="geometry.range", symbol="d", unit="m", limits=POSITIVE)
ALTITUDE = Input("Altitude", term="geometry.altitude", symbol="h", unit="m", limits=POSITIVE)
ELEVATION = Input(
    "Elevation",
    term="geometry.elevation",
    symbol="epsilon",
    unit="deg",
    limits=Interval(0, 90, advice="The spacecraft must be above the horizon."),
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

SLANT_RANGE = Formula(
    "Slant range",
    "d = sqrt((R_E + h)^2 - (R_E * cos(epsilon))^2) - R_E * sin(epsilon)",
    term="geometry.range",
    unit="m",
    where={"h": ".altitude", "epsilon": ".elevation", "R_E": ".earth_radius"},
    reference=AMSAT.part("Orbit"),
)
