"""From the EIRP to the level and the flux density at the far end."""

from symlink.model.declarations import LOSS, Formula, Input, described, not_stated, stated
from symlink.model.references import AMSAT, RODDY
from symlink.model.scope import Scope


@described("receiver.input_backoff is stated and the transmitter is not")
def is_set_by_backoff(scope: Scope) -> bool:
    """An uplink that gives a transponder's operating point, and no transmitter to work forward from."""
    has_transmitter = stated(
        *(f"transmitter.{key}" for key in ("power", "antenna_power", "eirp", "saturated_eirp"))
    )
    return scope.is_stated("receiver.input_backoff") and not has_transmitter(scope)


NAMED_LOSS = Input("{name}", term="path.losses.*", symbol="L_{name}", unit="dB", limits=LOSS)

FREE_SPACE_LOSS = Formula(
    "Free-space loss",
    "L_fs = 20 * log10(4 * pi * d / lambda)",
    term="path.free_space_loss",
    unit="dB",
    where={"d": "geometry.range", "lambda": "wavelength"},
    limits=LOSS,
    reference=RODDY.equation("12.9"),
)

# What the medium takes from the wave. Each is counted only when the spec gives it.
_MEDIUM = {
    "L_atm": "path.atmosphere_loss",
    "L_ion": "path.ionosphere_loss",
    "A_rain": "path.rain.attenuation",
    "A_total": "path.propagation.total",
    "L_named": "path.losses.*",
}
_LESS_MEDIUM = " - ".join(_MEDIUM)
_EIRP = {"EIRP": "transmitter.eirp", "L_pt": "transmitter.antenna.pointing_loss"}

TOTAL_LOSS = Formula(
    "Total path loss",
    f"L_path = L_fs + {' + '.join(_MEDIUM)} + L_pol",
    term="path.total_loss",
    unit="dB",
    where={"L_fs": ".free_space_loss", **_MEDIUM, "L_pol": ".polarization_loss"},
    optional=(*_MEDIUM, "L_pol"),
    limits=LOSS,
    reference=RODDY.equation("12.12"),
)

LEVEL_FROM_FLUX_DENSITY = Formula(
    "Isotropic signal level",
    "P_iso = Psi + dB(lambda^2 / (4 * pi)) - L_pol",
    term="path.isotropic_level",
    unit="dBW",
    where={"Psi": ".flux_density", "lambda": "wavelength", "L_pol": ".polarization_loss"},
    optional=("L_pol",),
    when=(lambda scope: scope.is_stated(".flux_density") or is_set_by_backoff(scope),),
    reference=RODDY.equation("12.7"),
)

ISOTROPIC_LEVEL = Formula(
    "Isotropic signal level",
    "P_iso = EIRP - L_pt - L_path",
    term="path.isotropic_level",
    unit="dBW",
    where=_EIRP | {"L_path": ".total_loss"},
    optional=("L_pt",),
    reference=AMSAT.part("Uplink Budget"),
)

FLUX_DENSITY_FROM_BACKOFF = Formula(
    "Flux density",
    "Psi = Psi_sat - BO_in",
    term="path.flux_density",
    unit="dBW/m^2",
    where={"Psi_sat": "receiver.saturation_flux_density", "BO_in": "receiver.input_backoff"},
    when=(is_set_by_backoff,),
    reference=RODDY.part("example 12.11"),
)

FLUX_DENSITY = Formula(
    "Flux density",
    f"Psi = EIRP - L_pt - dB(4 * pi * d^2) - {_LESS_MEDIUM}",
    term="path.flux_density",
    unit="dBW/m^2",
    where=_EIRP | {"d": "geometry.range"} | _MEDIUM,
    optional=("L_pt", *_MEDIUM),
    when=(not_stated(".free_space_loss", ".total_loss", ".isotropic_level"),),
    reference=RODDY.equation("12.6"),
)

FLUX_DENSITY_FROM_LEVEL = Formula(
    "Flux density",
    "Psi = P_iso + L_pol - dB(lambda^2 / (4 * pi))",
    term="path.flux_density",
    unit="dBW/m^2",
    where={"P_iso": ".isotropic_level", "L_pol": ".polarization_loss", "lambda": "wavelength"},
    optional=("L_pol",),
    when=(not_stated(".flux_density"),),
    reference=RODDY.equation("12.7"),
)

# What a stated flux density is compared with, where a stated loss stands in for the range.
FLUX_DENSITY_FROM_PATH_LOSS = Formula(
    "Flux density",
    "Psi = EIRP - L_pt - L_path + L_pol - dB(lambda^2 / (4 * pi))",
    term="path.flux_density",
    unit="dBW/m^2",
    where=_EIRP | {"L_path": ".total_loss", "L_pol": ".polarization_loss", "lambda": "wavelength"},
    optional=("L_pt", "L_pol"),
    when=(stated(".flux_density"),),
    reference=RODDY.equation("12.7"),
)

EIRP_TO_SATURATE = Formula(
    "EIRP that saturates the transponder",
    f"EIRP_S = Psi_sat + dB(lambda^2 / (4 * pi)) + L_fs + {' + '.join(_MEDIUM)} + L_pt",
    term="transmitter.eirp_to_saturate",
    unit="dBW",
    where={
        "Psi_sat": "receiver.saturation_flux_density",
        "lambda": "wavelength",
        "L_fs": "path.free_space_loss",
    }
    | _MEDIUM
    | {"L_pt": _EIRP["L_pt"]},
    optional=(*_MEDIUM, "L_pt"),
    reference=RODDY.part("example 12.10"),
)

EIRP_FOR_BACKOFF = Formula(
    "EIRP needed",
    "EIRP = EIRP_S - BO_in",
    term="transmitter.eirp",
    unit="dBW",
    where={"EIRP_S": ".eirp_to_saturate", "BO_in": "receiver.input_backoff"},
    when=(is_set_by_backoff,),
    reference=RODDY.part("examples 12.10 and 12.11"),
)
