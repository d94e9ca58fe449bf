"""Antennas: gain, beamwidth and pointing loss."""

from symlink.model.declarations import FRACTION, LOSS, TEMPERATURE, Formula, Input, Setting, setting
from symlink.model.references import AMSAT, RODDY
from symlink.spec.shapes import Choice
from symlink.units.interval import POSITIVE, Interval

TYPE = Setting("{side}.antenna.type", Choice(("dish",), "The kind of antenna."))

GAIN = Input("Antenna gain", term="{side}.antenna.gain", symbol="G_{side}", unit="dBi")
BEAMWIDTH = Input(
    "Half-power beamwidth",
    term="{side}.antenna.beamwidth",
    symbol="theta_3dB,{side}",
    unit="deg",
    limits=Interval(0, 360, open_low=True),
)
POINTING_ERROR = Input(
    "Pointing error",
    term="{side}.antenna.pointing_error",
    symbol="theta_{side}",
    unit="deg",
    limits=Interval(0, 180),
)
POINTING_LOSS = Input(
    "Pointing loss", term="{side}.antenna.pointing_loss", symbol="L_pt,{side}", unit="dB", limits=LOSS
)
DIAMETER = Input("Diameter", term="{side}.antenna.diameter", symbol="D_{side}", unit="m", limits=POSITIVE)
EFFICIENCY = Input(
    "Aperture efficiency", term="{side}.antenna.efficiency", symbol="eta_{side}", unit="", limits=FRACTION
)
NOISE_TEMPERATURE = Input(
    "Antenna noise temperature",
    term="receiver.antenna.noise_temperature",
    symbol="T_ant",
    unit="K",
    limits=TEMPERATURE,
)

DISH_GAIN = Formula(
    "Dish gain",
    "G = 10 * log10(eta * (pi * D / lambda)^2)",
    term="{side}.antenna.gain",
    unit="dBi",
    where={"eta": ".efficiency", "D": ".diameter", "lambda": "wavelength"},
    when=(setting(".type", "dish", None),),
    reference=RODDY.equation("12.4"),
)

DISH_BEAMWIDTH = Formula(
    "Dish beamwidth",
    "theta_3dB = 21 deg * 1 GHz * 1 m / (f * D)",
    term="{side}.antenna.beamwidth",
    unit="deg",
    where={"f": "frequency", "D": ".diameter"},
    when=(setting(".type", "dish", None),),
    reference=AMSAT.part("Antenna Gain"),
)

NARROW_BEAM_POINTING_LOSS = Formula(
    "Pointing loss",
    "L_pt = -10 * log10(sinc(159.52 deg * theta / theta_3dB)^2)",
    term="{side}.antenna.pointing_loss",
    unit="dB",
    where={"theta": ".pointing_error", "theta_3dB": ".beamwidth"},
    reference=AMSAT.part("Antenna Pointing Losses"),
)
