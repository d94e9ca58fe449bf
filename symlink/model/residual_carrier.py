"""Phase modulation that leaves a carrier: how the power divides among carrier, data and ranging.

Each signal suppresses the carrier by a factor S and puts a share M into its own channel. The carrier keeps
the product of every S; a channel gets its own M times the other's S. Indices are peak values.
"""

from __future__ import annotations

from collections.abc import Iterator

from symlink.errors import Problem
from symlink.model.declarations import LOSS, Check, Condition, Formula, Input, Setting, setting, stated
from symlink.model.references import DEFINITION
from symlink.model.scope import Scope
from symlink.model.waveforms import waveform_of
from symlink.spec.shapes import Choice
from symlink.units.interval import POSITIVE, Interval

_DATA_INDEX, _RANGING_INDEX = "signal.modulation_index", "signal.ranging.modulation_index"
_BY_DATA, _BY_RANGING = "signal.carrier_suppression", "signal.ranging.carrier_suppression"
_DATA_LOSS, _RANGING_LOSS = "signal.data_modulation_loss", "signal.ranging.modulation_loss"
_CARRIER_LOSS = "signal.carrier.modulation_loss"
_SUBCARRIER, _RANGING_WAVEFORM = "signal.subcarrier", "signal.ranging.waveform"

_INDEX = Interval(
    0,
    137.78,  # the first zero of J0
    open_low=True,
    advice="Write the peak index in deg or rad. No carrier is left at 90 deg (square) or 137.8 deg (sine).",
)
_SQUARE_INDEX = Interval(0, 90, open_low=True, open_high=True)
_SQUARE = "Phase modulation by a square wave"
_SINE = "Phase modulation by a sine wave; first sidebands"
_SHAPES = {"sinewave": "sine", "sine wave": "sine", "squarewave": "square", "square wave": "square"}

SUBCARRIER = Setting(
    _SUBCARRIER,
    Choice(
        ("square", "sine", "none"),
        "What carries the data; none for bipolar data straight on the carrier.",
        _SHAPES | {"direct": "none"},
    ),
)
RANGING_WAVEFORM = Setting(
    _RANGING_WAVEFORM, Choice(("square", "sine"), "The ranging signal's shape.", _SHAPES)
)

DATA_INDEX = Input("Data modulation index", term=_DATA_INDEX, symbol="beta_d", unit="deg", limits=_INDEX)
RANGING_INDEX = Input(
    "Ranging modulation index", term=_RANGING_INDEX, symbol="beta_r", unit="deg", limits=_INDEX
)
LOOP_BANDWIDTH = Input(
    "Carrier loop bandwidth, one-sided",
    term="signal.carrier.loop_bandwidth",
    symbol="B_L",
    unit="Hz",
    limits=POSITIVE,
)
REQUIRED_LOOP_SNR = Input(
    "Required carrier loop S/N", term="signal.carrier.required_snr", symbol="rho_req", unit="dB"
)
REQUIRED_RANGING_CN0 = Input(
    "Required ranging Pr/N0", term="signal.ranging.required_cn0", symbol="P_r/N_0,req", unit="dBHz"
)

# For each wave: its name, its S, its M, the indices for which they hold, and the reference.
_WAVES = (
    ("square", "cos(beta)^2", "sin(beta)^2", _SQUARE_INDEX, _SQUARE),
    ("sine", "j0(beta / 1 rad)^2", "2 * j1(beta / 1 rad)^2", _INDEX, _SINE),
)


def _is_shaped(key: str, wave: str) -> Condition:
    """Bipolar data straight on the carrier divide the power as a square subcarrier does."""
    return setting(key, wave, "none") if (key, wave) == (_SUBCARRIER, "square") else setting(key, wave)


CARRIER_SUPPRESSION = tuple(
    Formula(
        f"Carrier suppression by {signal}",
        f"{symbol} = -10 * log10({left})",
        term=term,
        unit="dB",
        where={"beta": ".modulation_index"},
        when=(_is_shaped(shape, wave),),
        valid={"beta": indices},
        limits=LOSS,
        reference=reference,
    )
    for signal, symbol, term, shape in (
        ("data", "S_d", _BY_DATA, _SUBCARRIER),
        ("ranging", "S_r", _BY_RANGING, _RANGING_WAVEFORM),
    )
    for wave, left, _, indices, reference in _WAVES
)

CHANNEL_LOSS = tuple(
    Formula(
        f"Modulation loss, {signal}",
        f"{symbol} = -10 * log10({usable}) + S_other",
        term=term,
        unit="dB",
        where={"beta": ".modulation_index", "S_other": other},
        optional=("S_other",),
        when=(_is_shaped(shape, wave),),
        limits=LOSS,
        reference=reference,
    )
    for signal, symbol, term, shape, other in (
        ("data", "L_mod,d", _DATA_LOSS, _SUBCARRIER, _BY_RANGING),
        ("ranging", "L_mod,r", _RANGING_LOSS, _RANGING_WAVEFORM, _BY_DATA),
    )
    for wave, _, usable, _, reference in _WAVES
)

CARRIER_LOSS = Formula(
    "Modulation loss, carrier",
    "L_mod,c = S_d + S_r",
    term=_CARRIER_LOSS,
    unit="dB",
    where={"S_d": _BY_DATA, "S_r": _BY_RANGING},
    optional=("S_d", "S_r"),
    limits=LOSS,
    reference="The carrier keeps the product of what each signal leaves",
)

CARRIER_CN0 = Formula(
    "Carrier power to noise density, Pc/N0",
    "P_c/N_0 = CN0 - L_mod",
    term="carrier_cn0",
    unit="dBHz",
    where={"CN0": "cn0", "L_mod": _CARRIER_LOSS},
    reference=DEFINITION,
)

CARRIER_SNR = Formula(
    "Carrier loop S/N",
    "rho = PcN0 - dB(B_L)",
    term="carrier_snr",
    unit="dB",
    where={"PcN0": "carrier_cn0", "B_L": LOOP_BANDWIDTH.term},
    reference=DEFINITION,
)

CARRIER_MARGIN = Formula(
    "Carrier margin",
    "M_c = rho - rho_req",
    term="carrier_margin",
    unit="dB",
    where={"rho": "carrier_snr", "rho_req": REQUIRED_LOOP_SNR.term},
    reference=DEFINITION,
)

RANGING_CN0 = Formula(
    "Ranging power to noise density, Pr/N0",
    "P_r/N_0 = CN0 - L_mod",
    term="ranging_cn0",
    unit="dBHz",
    where={"CN0": "cn0", "L_mod": _RANGING_LOSS},
    reference=DEFINITION,
)

RANGING_MARGIN = Formula(
    "Ranging margin",
    "M_r = PrN0 - PrN0_req",
    term="ranging_margin",
    unit="dB",
    where={"PrN0": "ranging_cn0", "PrN0_req": REQUIRED_RANGING_CN0.term},
    reference=DEFINITION,
)


def _unsound_index(scope: Scope, index: str, shape: str, choices: str) -> Iterator[Problem]:
    entry, key = scope.link.entries.get(index), shape.rpartition(".")[2]
    if entry and not scope.is_stated(shape):
        yield scope.problem(index, "the power divides by the signal's shape.", f"Add {key}: {choices}.")
    elif entry and entry.typed and scope.setting(shape) != "sine" and 90 - 1e-9 <= entry.value <= _INDEX.high:
        yield scope.problem(
            index,
            f"{entry.typed.text} is past the point at which a square wave leaves no carrier.",
            "Write an index below 90 deg. A suppressed-carrier link needs no index.",
        )


def _uncounted_signal(scope: Scope) -> Iterator[Problem]:
    """A share that is worked out while one of the signals is not counted would be too large."""
    modulation = waveform_of(scope).modulation
    has_data = stated("signal.data_rate", "signal.symbol_rate", "ebn0", _DATA_LOSS, _SUBCARRIER)(scope)
    has_ranging = scope.is_stated("signal.ranging")
    is_residual = stated("signal.carrier", "signal.ranging", _SUBCARRIER, _BY_DATA, _DATA_INDEX)(scope)
    if not (is_residual or (modulation and modulation.has_carrier)):
        return
    has_worked_share = any(
        scope.has(loss) and not scope.is_stated(loss) for loss in (_DATA_LOSS, _RANGING_LOSS, _CARRIER_LOSS)
    )
    for is_present, signal, index, loss, suppression, shape in (
        (has_data, "data", _DATA_INDEX, _DATA_LOSS, _BY_DATA, "subcarrier"),
        (has_ranging, "ranging", _RANGING_INDEX, _RANGING_LOSS, _BY_RANGING, "waveform"),
    ):
        if not is_present or scope.is_stated(index):
            continue
        if not scope.is_stated(loss):
            cause = f"on a residual carrier the {signal} signal gets only a share of the power."
            yield scope.problem(index, cause, f"Add modulation_index and {shape}, or state {loss}.")
        elif has_worked_share and not scope.is_stated(suppression):
            cause = f"the other shares of the power depend on what the {signal} signal takes."
            yield scope.problem(index, cause, f"Add modulation_index and {shape}, or state {suppression}.")


def unsound_power_division(scope: Scope) -> Iterator[Problem]:
    yield from _unsound_index(scope, _DATA_INDEX, _SUBCARRIER, "square, sine or none")
    yield from _unsound_index(scope, _RANGING_INDEX, _RANGING_WAVEFORM, "square or sine")
    yield from _uncounted_signal(scope)


EVERY_SIGNAL_IS_COUNTED = Check(_DATA_INDEX, unsound_power_division)
