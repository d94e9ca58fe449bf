"""How fast the range can change, and the Doppler shift that follows."""

from symlink.model.declarations import Formula, Input, not_stated, present
from symlink.model.orbit import HAS_A_SIZE
from symlink.model.references import TWO_BODY
from symlink.units.interval import NOT_NEGATIVE, Interval

_ELLIPSE = {"mu": "constants.earth_gravity", "a": ".semi_major_axis", "e": ".eccentricity"}
_HAS_A_LINE_OF_SIGHT = present(".elevation")

RANGE_RATE = Input(
    "Range rate",
    term="geometry.range_rate",
    symbol="v_range",
    unit="m/s",
    limits=Interval(-3e6, 3e6, advice="The Doppler formula holds far below the speed of light."),
)

HORIZONTAL_SPEED = Formula(
    "Horizontal speed",
    "v_h = sqrt(mu * a * (1 - e^2)) / r",
    term="geometry.horizontal_speed",
    unit="m/s",
    where=_ELLIPSE | {"r": ".orbit_radius"},
    limits=NOT_NEGATIVE,
    reference=TWO_BODY,
)

# At a given anomaly, at the mean altitude, and at a stated altitude.
VERTICAL_SPEED = tuple(
    Formula(
        "Vertical speed",
        f"v_v = {body}",
        term="geometry.vertical_speed",
        unit="m/s",
        where=_ELLIPSE | where,
        when=(HAS_A_SIZE, *conditions),
        limits=NOT_NEGATIVE,
        reference=TWO_BODY,
    )
    for body, where, conditions in (
        ("e * abs(sin(nu)) * sqrt(mu / (a * (1 - e^2)))", {"nu": ".true_anomaly"}, ()),
        ("e * sqrt(mu / a)", {}, (not_stated(".altitude"),)),
        ("sqrt(mu / a * max((a * e / r)^2 - (1 - a / r)^2, 0))", {"r": ".orbit_radius"}, ()),
    )
)

RELATIVE_SPEED = Formula(
    "Horizontal speed against the turning Earth, at most",
    "v_rel = sqrt((v_h * sin(i))^2 + (v_h * cos(i) - omega * r / 1 rad)^2)",
    term="geometry.relative_speed",
    unit="m/s",
    where={
        "v_h": ".horizontal_speed",
        "i": ".inclination",
        "omega": "constants.earth_rotation",
        "r": ".orbit_radius",
    },
    when=(_HAS_A_LINE_OF_SIGHT,),
    limits=NOT_NEGATIVE,
    reference=TWO_BODY,
)

# The spacecraft heads straight for the station. Any other pass at this elevation closes more slowly.
FASTEST_APPROACH = tuple(
    Formula(
        title,
        "v_range = -v * sin(eta) - v_v * cos(eta)",
        term="geometry.range_rate",
        unit="m/s",
        where={"v": speed, "v_v": ".vertical_speed", "eta": ".nadir_angle"},
        optional=("v_v",),
        when=(not_stated(".range_rate"),),
        reference=TWO_BODY,
    )
    for title, speed in (
        ("Range rate on the fastest approach", ".relative_speed"),
        ("Range rate on the fastest approach, Earth at rest", ".horizontal_speed"),
    )
)

DOPPLER_SHIFT = Formula(
    "Doppler shift",
    "Delta f = -f * v / c",
    term="geometry.doppler_shift",
    unit="Hz",
    where={"f": "frequency", "v": ".range_rate", "c": "constants.speed_of_light"},
    reference="The Doppler effect, to first order",
)
