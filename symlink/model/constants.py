"""Constants: exact, or cited."""

from symlink.model.declarations import Constant

SPEED_OF_LIGHT = Constant(
    "Speed of light",
    term="constants.speed_of_light",
    symbol="c",
    value="299792458 m/s",
    unit="m/s",
    reference="Exact in the SI",
    alias="c",
)
BOLTZMANN = Constant(
    "Boltzmann's constant",
    term="constants.boltzmann",
    symbol="k",
    value="1.380649e-23 J/K",
    unit="J/K",
    reference="Exact in the SI",
    alias="k",
)
REFERENCE_TEMPERATURE = Constant(
    "Reference temperature",
    term="constants.reference_temperature",
    symbol="T_0",
    value="290 K",
    unit="K",
    reference="The definition of noise figure; Roddy, section 12.5.4",
    alias="T0",
)
