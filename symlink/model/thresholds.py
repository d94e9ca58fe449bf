"""What the demodulator needs. Eb is the energy of an information bit, and Es that of a channel symbol."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from symlink.errors import Problem, did_you_mean, listing, quoted
from symlink.model.declarations import (
    LOSS,
    Check,
    Condition,
    Formula,
    Generated,
    Input,
    Lookup,
    Setting,
    described,
    not_stated,
    stated,
)
from symlink.model.error_curves import curve_lookup, read_curve, span_text
from symlink.model.references import DEFINITION, Publication
from symlink.model.scope import Scope
from symlink.model.signal import has_own_threshold, names_no_modcod
from symlink.model.waveforms import Curve, Waveform, codings, curves, modcods, modulations, waveform_of
from symlink.spec.shapes import Choice, Text
from symlink.units.interval import Interval

CCSDS = Publication(
    "CCSDS 130.1-G-3",
    "CCSDS 130.1-G-3; interpolated from the points that the spacelink library read off its figures",
)

_REQUIRED_EBN0 = "signal.required_ebn0"
_ERROR_RATE = "signal.bit_error_rate"
_EFFICIENCY = "signal.information_bits_per_symbol"
_SEE_THE_NAMES = "symlink formulas --modulations lists the names."

THRESHOLD_FROM = Setting(
    "signal.threshold_from",
    Choice(("formula", "table"), "For a modulation that has both an error-rate formula and a table."),
)
THRESHOLD_TABLE = Setting(
    "signal.threshold_table", Text("A CSV file of your own, with Eb/N0 in dB against bit error rate.")
)

REQUIRED_EBN0 = Input("Required Eb/N0", term=_REQUIRED_EBN0, symbol="E_b/N_0,req", unit="dB")
REQUIRED_ESN0 = Input("Required Es/N0", term="signal.required_esn0", symbol="E_s/N_0,req", unit="dB")
REQUIRED_SNR = Input("Required S/N", term="signal.required_snr", symbol="S/N_req", unit="dB")
IMPLEMENTATION_LOSS = Input(
    "Implementation loss", term="signal.implementation_loss", symbol="L_impl", unit="dB", limits=LOSS
)
BIT_ERROR_RATE = Input(
    "Bit error rate",
    term=_ERROR_RATE,
    symbol="P_b",
    unit="",
    limits=Interval(0, 0.5, open_low=True, open_high=True, advice="Write an error rate such as 1e-5."),
)


def _method(scope: Scope) -> str:
    """``formula``, ``table``, or nothing where the names give no threshold in the way that is asked."""
    waveform = waveform_of(scope)
    has_unnamed_code = not waveform.is_coding_named and _states_a_code_rate(scope)
    has_another = stated("signal.threshold_table", "signal.required_esn0")(scope)
    if not waveform.modulation or has_unnamed_code or has_another:
        return ""
    offered = {"formula": waveform.detection, "table": waveform.curve}
    usual = ("table", "formula") if waveform.modulation.prefers_table else ("formula", "table")
    asked = scope.setting("signal.threshold_from")
    return next((method for method in ((asked,) if asked else usual) if offered[method]), "")


def _states_a_code_rate(scope: Scope) -> bool:
    entry = scope.link.entries.get("signal.code_rate")
    return entry is not None and entry.value != 1


def _is_detected_as(family: str) -> Condition:
    return lambda scope: _method(scope) == "formula" and waveform_of(scope).detection == family


@described("required_esn0 is stated, or the modulation is a DVB-S2 modcod")
def _has_symbol_threshold(scope: Scope) -> bool:
    return scope.is_stated(".required_esn0") or not names_no_modcod(scope)


EBN0_FROM_ESN0 = Formula(
    "Required Eb/N0",
    "E_b/N_0,req = EsN0_req - 10 * log10(eta_s)",
    term=_REQUIRED_EBN0,
    unit="dB",
    where={"EsN0_req": ".required_esn0", "eta_s": _EFFICIENCY},
    when=(_has_symbol_threshold,),
    reference=DEFINITION,
)

# Each is an error-rate formula for white Gaussian noise and an ideal receiver, solved for Eb/N0.
_uncoded = partial(Formula, term=_REQUIRED_EBN0, unit="dB", where={"P_b": _ERROR_RATE})
_with_many_symbols = partial(
    _uncoded,
    where={"P_b": _ERROR_RATE, "m": ".bits_per_symbol"},
    valid={"P_b": Interval(high=1e-2)},  # only errors to a neighbouring symbol are counted
)

ANTIPODAL = _uncoded(
    "Required Eb/N0, uncoded BPSK, QPSK or MSK",
    "E_b/N_0,req = 10 * log10(erfcinv(2 * P_b)^2)",
    when=(_is_detected_as("antipodal"),),
    reference="BER = erfc(√(Eb/N0)) / 2, for coherent detection",
)

DIFFERENTIALLY_ENCODED = _uncoded(
    "Required Eb/N0, uncoded DEBPSK",
    "E_b/N_0,req = 10 * log10(erfcinv(1 - sqrt(1 - 2 * P_b))^2)",
    when=(_is_detected_as("differentially encoded"),),
    reference="BER = 2p (1 − p), where p is the error rate of BPSK",
)

DIFFERENTIAL = _uncoded(
    "Required Eb/N0, uncoded DBPSK",
    "E_b/N_0,req = 10 * log10(-ln(2 * P_b))",
    when=(_is_detected_as("differential"),),
    reference="BER = exp(−Eb/N0) / 2, for differential detection",
)

COHERENT_FSK = _uncoded(
    "Required Eb/N0, uncoded coherent FSK",
    "E_b/N_0,req = 10 * log10(2 * erfcinv(2 * P_b)^2)",
    when=(_is_detected_as("coherent fsk"),),
    reference="BER = erfc(√(Eb/2N0)) / 2, for two orthogonal tones",
)

NON_COHERENT_FSK = _uncoded(
    "Required Eb/N0, uncoded non-coherent FSK",
    "E_b/N_0,req = 10 * log10(-2 * ln(2 * P_b))",
    when=(_is_detected_as("non-coherent fsk"),),
    reference="BER = exp(−Eb/2N0) / 2, for two orthogonal tones",
)

MANY_PHASES = _with_many_symbols(
    "Required Eb/N0, uncoded M-PSK",
    "E_b/N_0,req = 10 * log10(erfcinv(m * P_b)^2 / (m * sin(180 deg / 2^m)^2))",
    when=(_is_detected_as("psk"),),
    reference="BER ≈ erfc(√(m Eb/N0) sin(π/M)) / m, for M Gray-coded phases",
)

SQUARE_QAM = _with_many_symbols(
    "Required Eb/N0, uncoded M-QAM",
    "E_b/N_0,req = 10 * log10(2 * (2^m - 1) / (3 * m) * erfcinv(m * P_b / (2 - 2^(1 - m / 2)))^2)",
    when=(_is_detected_as("qam"),),
    reference="BER ≈ (2 − 2/√M) erfc(√(3m Eb / 2(M − 1) N0)) / m, for a Gray-coded square of M points",
)


def _curve(scope: Scope) -> Curve | None:
    if scope.setting("signal.threshold_table"):
        return read_curve(*scope.read_file("signal.threshold_table", (".csv", ".tsv", ".txt")))
    return waveform_of(scope).curve if _method(scope) == "table" else None


def _tabulated(scope: Scope) -> Lookup | None:
    curve = _curve(scope)
    if not curve:
        return None
    has_formula = _method(scope) and waveform_of(scope).detection
    rule = curve_lookup(curve, "add threshold_from: formula for the theory, " if has_formula else "")
    return Lookup(
        f"Required Eb/N0, {curve.name}",
        term=_REQUIRED_EBN0,
        symbol=REQUIRED_EBN0.symbol,
        unit="dB",
        where={"P_b": _ERROR_RATE},
        reference=curve.source,
        build=lambda _: rule,
    )


TABULATED = Generated(
    "Required Eb/N0, from a table",
    term=_REQUIRED_EBN0,
    symbol=REQUIRED_EBN0.symbol,
    unit="dB",
    summary="The row for the modulation, coding and bit error rate, or the spec's threshold_table. "
    "Between rows, decibels are linear in the logarithm of the error rate; beyond them is an error",
    reference="The source of each table is listed with the modulations",
    build=_tabulated,
)

ESN0_FROM_EBN0 = Formula(
    "Required Es/N0",
    "E_s/N_0,req = EbN0_req + 10 * log10(eta_s)",
    term="signal.required_esn0",
    unit="dB",
    where={"EbN0_req": _REQUIRED_EBN0, "eta_s": _EFFICIENCY},
    when=(not_stated(".required_esn0"), names_no_modcod),
    reference=DEFINITION,
)


def _unknown_modcod(waveform: Waveform) -> tuple[str, str, str]:
    name = waveform.modulation.name if waveform.modulation else ""
    if rates := [each.rate for each in modcods() if each.modulation == name]:
        cause = f"DVB-S2 has {name} at the code rates {listing(rates, 'and')}."
        return "modulation", cause, f"Write modulation: DVB-S2 {name} {rates[0]}, or another of them."
    names = listing(dict.fromkeys(each.modulation for each in modcods()))
    return (
        "modulation",
        f"a DVB-S2 modcod is {names}, with a code rate.",
        "Write modulation: DVB-S2 QPSK 1/2.",
    )


def _nearest(text: str, names: list[str]) -> str:
    """Names that hold all the typed words, or else the one that is spelled most alike."""
    words = text.lower().split()
    holding = [name for name in names if all(word in name.lower() for word in words) and name != text]
    return f"Did you mean {listing(holding)}?" if holding else did_you_mean(text, names, 0.6)


def _why_no_threshold(scope: Scope) -> tuple[str, str, str]:
    """The key at fault, the cause, and what to try before stating a threshold."""
    waveform, typed = waveform_of(scope), scope.setting("signal.modulation")
    modulation, coding = waveform.modulation, waveform.coding
    if waveform.is_dvb_s2:
        return _unknown_modcod(waveform)
    if not typed:
        return "modulation", "a threshold depends on the modulation.", "Add modulation: BPSK, or another."
    named = [name for name, each in modulations().items() if each.detection or (name, "none") in curves()]
    if not modulation:
        known = [*named, *modulations(), *(f"DVB-S2 {each.name}" for each in modcods())]
        return "modulation", f"{quoted(typed)} is not a known modulation.", did_you_mean(typed, known, 0.6)
    if waveform.is_uncoded and _states_a_code_rate(scope):
        return "code_rate", "a code's rate does not tell its threshold.", "Name the code with coding:."
    if scope.is_stated("signal.threshold_from") and (waveform.curve or waveform.detection):
        method = scope.setting("signal.threshold_from")
        return "threshold_from", f"this waveform has no {method}.", "Remove threshold_from."
    if waveform.is_uncoded:
        return "modulation", f"no threshold is known for {modulation.name}.", _nearest(modulation.name, named)
    written = scope.setting("signal.coding") or (coding.name if coding else "")
    offered = [name for name in codings() if (modulation.name, name) in curves() and name != "none"]
    offered += [f"DVB-S2 {each.rate}" for each in modcods() if each.modulation == modulation.name]
    key = "coding" if scope.is_stated("signal.coding") else "modulation"
    nearest = _nearest(written, offered)
    if key == "modulation":
        nearest = nearest.replace("mean", f"mean modulation: {modulation.name} with coding:")
    return key, f"no threshold is known for {modulation.name} with the coding {quoted(written)}.", nearest


def threshold_problem(scope: Scope) -> Problem | None:
    """Why the link has no threshold, where its names or its requirement call for one."""
    waveform, is_required = waveform_of(scope), scope.is_stated("required_margin")
    if stated(_REQUIRED_EBN0, "signal.required_esn0")(scope) or waveform.modcod:
        return None
    has_other_margin = stated("signal.required_snr", "receiver.sensitivity")(scope)
    if _method(scope) or has_own_threshold(scope):
        is_wanted = stated("signal.threshold_table", "signal.threshold_from")(scope)
        if scope.has(_ERROR_RATE) or not (is_wanted or (is_required and not has_other_margin)):
            return None
        curve = waveform.curve if _method(scope) == "table" else None
        fix = (
            f"Add bit_error_rate: the table covers {span_text(curve)}."
            if curve
            else "Add bit_error_rate: 1e-5."
        )
        return scope.problem(_ERROR_RATE, "the threshold depends on the bit error rate.", fix)
    is_named = stated("signal.modulation", "signal.coding")(scope)
    is_misnamed = waveform.is_dvb_s2 or (scope.is_stated("signal.modulation") and not waveform.modulation)
    is_asked = stated(_ERROR_RATE, "signal.threshold_from")(scope) or (is_required and is_named)
    if has_other_margin or not (is_misnamed or is_asked):
        return None
    if waveform.modulation and not waveform.modulation.states:
        cause = f"{waveform.modulation.name} is analog, so its margin is by the S/N method."
        return scope.problem("signal.modulation", cause, "Add bandwidth and required_snr.")
    key, cause, first_try = _why_no_threshold(scope)
    fix = f"{first_try} For a waveform of your own, state required_ebn0. {_SEE_THE_NAMES}"
    return scope.problem(f"signal.{key}", cause, fix.strip())


def _unsound_threshold(scope: Scope) -> Iterator[Problem]:
    if problem := threshold_problem(scope):
        yield problem
    if scope.is_stated("signal.threshold_table") and (
        waveform_of(scope).modcod or scope.is_stated("signal.required_esn0")
    ):
        cause = "the threshold is already given by the DVB-S2 modcod or by required_esn0."
        yield scope.problem("signal.threshold_table", cause, "Keep one of the two.")


NAMES_GIVE_A_THRESHOLD = Check("signal.modulation", _unsound_threshold)
