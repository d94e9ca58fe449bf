"""Carrier to noise density, and the margin by the Eb/N0 and the S/N method."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from symlink.errors import Problem, listing
from symlink.model.declarations import LOSS, Check, Formula, Input, described, not_stated, present, stated
from symlink.model.references import AMSAT, DEFINITION, RODDY
from symlink.model.residual_carrier import unsound_power_division
from symlink.model.scope import Scope
from symlink.model.thresholds import threshold_problem

_POWERS = ("receiver.signal_power", "receiver.noise_density", "receiver.noise_power")
_THRESHOLDS = ("signal.required_ebn0", "signal.required_esn0", "signal.required_snr")

REQUIRED_MARGIN = Input("Required margin", term="required_margin", symbol="M_req", unit="dB")
SNR_IMPLEMENTATION_LOSS = Input(
    "Implementation loss, S/N method",
    term="signal.snr_implementation_loss",
    symbol="L_impl,SN",
    unit="dB",
    limits=LOSS,
)

CN0_FROM_POWERS = Formula(
    "Carrier to noise density, C/N0",
    "C/N_0 = C - N_0",
    term="cn0",
    unit="dBHz",
    where={"C": "receiver.signal_power", "N_0": "receiver.noise_density"},
    when=(stated(*_POWERS),),
    reference=RODDY.equation("12.33"),
)

CN0 = Formula(
    "Carrier to noise density, C/N0",
    "C/N_0 = P_iso - L_pt - L_named + GT - dB(k)",
    term="cn0",
    unit="dBHz",
    where={
        "P_iso": "path.isotropic_level",
        "L_pt": "receiver.antenna.pointing_loss",
        "L_named": "receiver.losses.*",
        "GT": "receiver.g_over_t",
        "k": "constants.boltzmann",
    },
    optional=("L_pt", "L_named"),
    when=(not_stated("hops"),),
    reference=RODDY.equation("12.36"),
)

CN0_FROM_SNR = Formula(
    "Carrier to noise density, C/N0",
    "C/N_0 = SN + dB(B)",
    term="cn0",
    unit="dBHz",
    where={"SN": "snr", "B": "signal.bandwidth"},
    when=(stated("snr"), not_stated("cn0")),
    reference=RODDY.equation("12.36"),
)

EBN0_FROM_ESN0 = Formula(
    "Eb/N0",
    "E_b/N_0 = EsN0 - 10 * log10(eta_s)",
    term="ebn0",
    unit="dB",
    where={"EsN0": "esn0", "eta_s": "signal.information_bits_per_symbol"},
    when=(stated("esn0"),),
    reference=DEFINITION,
)

EBN0 = Formula(
    "Eb/N0",
    "E_b/N_0 = CN0 - L_mod - dB(R)",
    term="ebn0",
    unit="dB",
    where={"CN0": "cn0", "L_mod": "signal.data_modulation_loss", "R": "signal.data_rate"},
    optional=("L_mod",),
    reference=AMSAT.part("Uplink Budget"),
)

ESN0 = Formula(
    "Es/N0",
    "E_s/N_0 = CN0 - L_mod - dB(R_s)",
    term="esn0",
    unit="dB",
    where={"CN0": "cn0", "L_mod": "signal.data_modulation_loss", "R_s": "signal.symbol_rate"},
    optional=("L_mod",),
    reference=DEFINITION,
)

MARGIN = Formula(
    "Margin, Eb/N0 method",
    "M = EbN0 - EbN0_req - L_impl",
    term="margin",
    unit="dB",
    where={"EbN0": "ebn0", "EbN0_req": "signal.required_ebn0", "L_impl": "signal.implementation_loss"},
    optional=("L_impl",),
    when=(
        described("there is no modulation loss")(lambda scope: not scope.has("signal.data_modulation_loss")),
    ),
    reference=AMSAT.part("Uplink Budget"),
)

# Beside a carrier margin and a ranging margin, it goes by the name of its channel.
DATA_MARGIN = replace(
    MARGIN,
    title="Data margin",
    when=(present("signal.data_modulation_loss"),),
)

MARGIN_FROM_ESN0 = Formula(
    "Margin, Es/N0 method",
    "M = EsN0 - EsN0_req - L_impl",
    term="margin",
    unit="dB",
    where={"EsN0": "esn0", "EsN0_req": "signal.required_esn0", "L_impl": "signal.implementation_loss"},
    optional=("L_impl",),
    when=(stated("signal.required_esn0"),),
    reference=DEFINITION,
)

# A data sheet's sensitivity holds the receiver's noise, its threshold and its implementation loss.
MARGIN_FROM_SENSITIVITY = Formula(
    "Margin over the sensitivity",
    "M = C - C_min",
    term="margin",
    unit="dB",
    where={"C": "receiver.signal_power", "C_min": "receiver.sensitivity"},
    when=(stated("receiver.sensitivity"), not_stated(*_THRESHOLDS)),
    reference=DEFINITION,
)

SNR_FROM_POWERS = Formula(
    "Signal to noise ratio, S/N",
    "S/N = C - N",
    term="snr",
    unit="dB",
    where={"C": "receiver.signal_power", "N": "receiver.noise_power"},
    when=(not_stated("cn0", "receiver.g_over_t"),),
    reference=RODDY.equation("12.33"),
)

SNR = Formula(
    "Signal to noise ratio, S/N",
    "S/N = CN0 - dB(B)",
    term="snr",
    unit="dB",
    where={"CN0": "cn0", "B": "signal.bandwidth"},
    when=(
        lambda scope: (
            scope.is_stated("cn0")
            or not scope.is_stated("snr")
            or scope.has("receiver.g_over_t")
            or scope.is_stated("hops")
        ),
    ),
    reference=RODDY.equation("12.36"),
)

# The S/N method counts the same implementation loss, unless the spec gives it one of its own.
SNR_MARGIN = tuple(
    Formula(
        "Margin, S/N method",
        "M_SN = SN - SN_req - L_impl",
        term="snr_margin",
        unit="dB",
        where={"SN": "snr", "SN_req": "signal.required_snr", "L_impl": loss},
        optional=("L_impl",),
        when=(condition("signal.snr_implementation_loss"),),
        reference=AMSAT.part("Uplink Budget"),
    )
    for loss, condition in (
        ("signal.snr_implementation_loss", stated),
        ("signal.implementation_loss", not_stated),
    )
)

# Every margin that a link can have, and the requirement that asks for it.
MARGINS = {
    "margin": "signal.required_ebn0",
    "snr_margin": "signal.required_snr",
    "carrier_margin": "signal.carrier.required_snr",
    "ranging_margin": "signal.ranging.required_cn0",
}


def _asked_margins(scope: Scope) -> dict[str, str]:
    """Each margin that the link must reach, and the key that asks for it."""
    asked = {margin: requirement for margin, requirement in MARGINS.items() if scope.is_stated(requirement)}
    if scope.is_stated("signal.required_esn0"):
        asked.setdefault("margin", "signal.required_esn0")
    if scope.is_stated("required_margin") and not threshold_problem(scope):
        # A link must not close on its carrier alone while its data go unjudged.
        has_unjudged_data = scope.has("signal.data_rate") and not (
            "snr_margin" in asked or scope.has("snr_margin")
        )
        has_no_margin = not asked and not any(map(scope.has, MARGINS))
        if has_unjudged_data or has_no_margin or scope.has("signal.required_ebn0"):
            asked.setdefault("margin", "required_margin")
    return asked


def _unreachable_margin(scope: Scope) -> Iterator[Problem]:
    asked = _asked_margins(scope)
    lacking = {
        margin: scope.resolver.missing(scope.link, margin) for margin in asked if not scope.has(margin)
    }
    if lacking and not any(unsound_power_division(scope)):  # one fault is told once
        names = dict.fromkeys(name for each in lacking.values() for name in each)
        yield scope.problem(
            asked[next(iter(lacking))],
            f"the link states a requirement but cannot reach its {listing(lacking, 'and')}.",
            f"Add {listing(names, 'and')}, or state a term further along.",
        )


A_REQUIREMENT_NEEDS_A_MARGIN = Check("required_margin", _unreachable_margin)
