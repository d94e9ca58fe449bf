"""Slips in typing: MHz for GHz, dBW for dBm, a lost sign. The units hold, but the sizes give them away."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

from symlink.audit.evidence import figure, rounded
from symlink.audit.finding import Finding, Severity
from symlink.audit.rules.antennas import LARGEST_DISH_M, aperture_diameter, least_diameter
from symlink.audit.subject import SIDES, Rule, Subject, corrected_to
from symlink.engine.term import Term
from symlink.units.unit_text import parse_unit

_IONOSPHERE_HZ = 10e6  # by day the ionosphere turns back what is lower
_HIGHEST_USUAL_HZ, _HIGHEST_CARRIER_HZ = 100e9, 300e9
_LOWEST_OPTICAL_HZ = 20e12
_SPACE_M = 100e3
_LOWEST_ORBIT_M = 150e3
_SPACECRAFT_DBW = 27.0  # 500 W
_MOST_SPACECRAFT_DBW = 39.0  # 8 kW
_MOST_GROUND_DBW = 60.0  # a planetary radar
_MOST_BITS_PER_HZ = 100.0
_FAR_TOO_MUCH_MARGIN_DB = 40.0
_SMALL_STATION_M, _SMALL_STATION_DBW = 6.0, 37.0  # 5 kW
_LEAST_UNSIGNED_DB = 50.0

_DISTANCES = ("geometry.range", "geometry.altitude", "geometry.apogee", "geometry.perigee")
_LEVELS = ("transmitter.eirp", "transmitter.saturated_eirp", "receiver.signal_power")
_FAINT = (
    *("path.flux_density", "path.isotropic_level", "receiver.saturation_flux_density"),
    *("receiver.signal_power", "receiver.sensitivity", "receiver.noise_power", "receiver.noise_density"),
)

# These leave some doubt; the other symptoms of a frequency contradict the spec itself.
_REFLECTED, _ABSORBED = "the ionosphere turns the wave back", "the atmosphere is opaque"


def _slip(term: Term, factor: float, symptom: str, severity: Severity = "warning") -> Finding:
    if parse_unit(term.unit).is_level:
        meant = term.value + 10 * round(math.log10(factor))
    else:
        meant = term.value * factor
    advice = f"Was {_as_meant(term, meant)} meant? If the value is right, waive this."
    correction = corrected_to(term, meant, f"With {_as_meant(term, meant)}")
    return PREFIX_SLIP.finding(severity, term, symptom, advice, correction=correction)


def _as_meant(term: Term, value: float) -> str:
    """A power keeps its digits: 30 dBW becomes 30 dBm, and 5 MW becomes 5 mW."""
    if term.unit != "dBW" or not term.typed:
        return rounded(value, term.unit)
    if not term.typed.unit.is_level:
        return rounded(10 ** (value / 10), "W")
    return f"{value + 30:.6g} dBm" if term.typed.unit.scale == 1 else f"{value:.6g} dBW"


def _frequency_symptom(subject: Subject, frequency: Term, factor: float) -> str:
    """What is absurd about the link at ``factor`` times its frequency."""
    wavelength, carrier = subject.get("wavelength"), frequency.value * factor
    assert wavelength
    for side in SIDES:
        diameter, gain = aperture_diameter(subject, side), subject.stated(f"{side}.antenna.gain")
        if diameter and diameter.value * factor < wavelength.value:
            return f"the {figure(diameter)} dish is less than a wavelength across"
        if gain and least_diameter(gain, wavelength) / factor > (
            1.3 * diameter.value if diameter else LARGEST_DISH_M
        ):
            least = rounded(least_diameter(gain, wavelength), "m")
            return f"{figure(gain)} needs a dish at least {least} across"
    bandwidth = subject.get("signal.bandwidth")
    if bandwidth and bandwidth.value > carrier:
        return f"the bandwidth, {figure(bandwidth)}, is wider than the carrier is high"
    if carrier < _IONOSPHERE_HZ and subject.direction in ("up", "down") and _is_in_space(subject):
        return _REFLECTED
    if (
        _HIGHEST_CARRIER_HZ < carrier < _LOWEST_OPTICAL_HZ
        and subject.direction != "cross"
        and _is_in_space(subject)
    ):
        return _ABSORBED
    return ""


def _is_in_space(subject: Subject) -> bool:
    distance = subject.get("geometry.range")
    return not distance or distance.value >= _SPACE_M


def _frequency(subject: Subject) -> Iterator[Finding]:
    frequency = subject.stated("frequency")
    if not frequency or not (symptom := _frequency_symptom(subject, frequency, 1)):
        return
    for factor in (1e3, 1e6, 1e-3):
        is_usual = frequency.value * factor <= _HIGHEST_USUAL_HZ and _fits_the_dishes(subject, factor)
        if is_usual and not _frequency_symptom(subject, frequency, factor):
            severity: Severity = "warning" if symptom in (_REFLECTED, _ABSORBED) else "error"
            yield _slip(frequency, factor, f"At {figure(frequency)} {symptom}.", severity)
            return


def _fits_the_dishes(subject: Subject, factor: float) -> bool:
    """A new frequency must not cure a gain that is simply wrong, by making the dish absurdly poor."""
    wavelength = subject.get("wavelength")
    pairs = ((aperture_diameter(subject, side), subject.stated(f"{side}.antenna.gain")) for side in SIDES)
    return all(
        least_diameter(gain, wavelength) / factor > diameter.value / 3
        for diameter, gain in pairs
        if diameter and gain and wavelength
    )


def _lengths(subject: Subject) -> Iterator[Finding]:
    margin = subject.worst_margin
    for path in _DISTANCES:
        term = subject.stated(path)
        if not (term and term.typed and term.typed.unit.scale == 1):
            continue
        is_to_space = subject.direction in ("up", "down") or path != "geometry.range"
        if margin:
            is_suspect = term.value < _SPACE_M and margin.value > _FAR_TOO_MUCH_MARGIN_DB
        else:
            is_suspect = term.value < _SPACE_M and is_to_space
        if is_suspect and term.value * 1e3 >= _LOWEST_ORBIT_M:
            spare = f", and leaves a margin of {figure(margin)}" if margin else ""
            symptom = f"{figure(term)} is far short of any orbit{spare}."
            yield _slip(term, 1e3, symptom, "warning" if is_to_space else "note")
    for side in SIDES:
        diameter, wavelength = aperture_diameter(subject, side), subject.get("wavelength")
        if diameter and diameter.typed and diameter.value > LARGEST_DISH_M and diameter.typed.unit.scale >= 1:
            yield _slip(diameter, 1e-3, f"No dish is {figure(diameter)} across.", "error")
        elif diameter and wavelength and diameter.value < min(wavelength.value, 0.02):
            yield _slip(diameter, 1e3, f"A dish of {figure(diameter)} is less than a wavelength across.")


def _power(subject: Subject) -> Iterator[Finding]:
    power, margin = subject.stated("transmitter.power"), subject.worst_margin
    if not (power and power.typed):
        return
    is_aboard = subject.direction in ("down", "cross")
    is_in_megawatts = not power.typed.unit.is_level and power.typed.unit.scale == 1e6
    size = f"{figure(power)}{f', or {_in_watts(power)},' if power.typed.unit.is_level else ''}"
    if power.value > (_MOST_SPACECRAFT_DBW if is_aboard else _MOST_GROUND_DBW) or is_in_megawatts:
        sender = "a spacecraft" if is_aboard else "a station"
        yield _slip(power, 1e-9 if is_in_megawatts else 1e-3, f"{size} is more than {sender} transmits.")
    elif power.value >= _SPACECRAFT_DBW and power.typed.unit.scale == (
        1 if power.typed.unit.is_level else 1e3
    ):
        if margin and margin.value >= 25 and subject.direction != "up":
            symptom = f"{size} is a great deal of power, and leaves a margin of {figure(margin)}."
            yield _slip(power, 1e-3, symptom, "warning" if is_aboard else "note")
        elif margin and margin.value >= 30 and power.typed.unit.is_level and _is_a_small_station(subject):
            symptom = f"{size} is a great deal for a small antenna, and leaves a margin of {figure(margin)}."
            yield _slip(power, 1e-3, symptom, "warning" if power.value >= _SMALL_STATION_DBW else "note")
    elif power.typed.unit.scale == 1e-3 and power.value <= -10 and margin and -30 < margin.value < -10:
        symptom = f"{size} leaves a margin of {figure(margin)}; 30 dB more would close the link."
        yield _slip(power, 1e3, symptom, "warning" if subject.direction else "note")


def _is_a_small_station(subject: Subject) -> bool:
    gain, wavelength = subject.get("transmitter.antenna.gain"), subject.get("wavelength")
    return bool(gain and wavelength and least_diameter(gain, wavelength) < _SMALL_STATION_M)


def _levels(subject: Subject) -> Iterator[Finding]:
    """A level with nothing to compare it with is given away only by the margin, so this is a note."""
    margin = subject.worst_margin
    for term in filter(None, map(subject.stated, _LEVELS)):
        if not (margin and term.typed and term.typed.unit.is_level) or term.alternative:
            continue
        factor = {1: 1e-3, 1e-3: 1e3}.get(term.typed.unit.scale, 1)
        if factor == 1 or term.unit != "dBW" or subject.direction == "up":
            continue
        if 30 <= margin.value < 45 if factor < 1 else -30 < margin.value < -15:
            symptom = f"{figure(term)} leaves a margin of {figure(margin)}, as dBm and dBW mixed up would."
            yield _slip(term, factor, symptom, "note")


def _typing(subject: Subject) -> Iterator[Finding]:
    """What the digits and the unit give away by themselves."""
    for term in subject.terms:
        if not term.typed:
            continue
        path, typed = subject.path(term), term.typed
        is_rate = path.endswith(("data_rate", "symbol_rate", "bandwidth"))
        if is_rate and typed.unit.scale == 1e-3 and not typed.unit.is_level and typed.value >= 1:
            yield _slip(term, 1e9, f"With a small m, {figure(term)} is in millihertz.")
        elif (
            is_rate and typed.unit.scale == 1 and re.match(r"[1-9][0-9]{0,2}\.[0-9]00(?![0-9eE])", typed.text)
        ):
            yield _slip(term, 1e3, f"The point in {figure(term)} is read as a decimal point.")
        elif path in _DISTANCES and re.match(r"[1-9][0-9]?\.[0-9]{3} ?km", typed.text, re.IGNORECASE):
            margin = subject.worst_margin
            if margin and margin.value > _FAR_TOO_MUCH_MARGIN_DB:
                symptom = (
                    f"The point in {figure(term)} is read as a decimal point: the margin is {figure(margin)}."
                )
                yield _slip(term, 1e3, symptom)
        elif (
            path.endswith(("antenna.efficiency", "roll_off"))
            and typed.unit.scale == 0.01
            and 0 < typed.value < 1
        ):
            yield _slip(term, 100, f"{figure(term)} is less than one part in a hundred.")


def _signs(subject: Subject) -> Iterator[Finding]:
    if not _is_in_space(subject):
        return
    for term in filter(None, map(subject.stated, _FAINT)):
        if term.typed and term.typed.unit.is_level and term.typed.value >= _LEAST_UNSIGNED_DB:
            meant = term.value - 2 * term.typed.value
            written = f"-{term.typed.text.lstrip('+ ')}"
            yield SIGN_SLIP.finding(
                "error",
                term,
                f"{figure(term)} is far more than reaches any receiver.",
                f"Was {written} meant?",
                correction=corrected_to(term, meant, f"With {written}"),
            )
    margin = subject.worst_margin
    for name in subject.link.children.get("interference", ()):
        ratio = subject.stated(f"interference.{name}")
        # A spread signal works below its interference, so only a link that fails is in doubt.
        if ratio and margin and max(ratio.value, margin.value) <= -10:
            yield SIGN_SLIP.finding(
                "warning",
                ratio,
                f"A C/I of {figure(ratio)} puts the interference above the carrier.",
                f"Interference that is {-ratio.value:.6g} dB down is written without the sign.",
                correction=corrected_to(ratio, -ratio.value),
            )


def _in_watts(power: Term) -> str:
    return rounded(10 ** (power.value / 10), "W")


def _rates(subject: Subject) -> Iterator[Finding]:
    rate, bandwidth = subject.stated("signal.data_rate"), subject.stated("signal.bandwidth")
    if rate and bandwidth and rate.value > _MOST_BITS_PER_HZ * bandwidth.value:
        ratio = rate.value / bandwidth.value
        factor = 1e3 ** round(math.log10(ratio) / 3)
        symptom = f"{figure(rate)} in {figure(bandwidth)} is {rounded(ratio, '')} bit/s/Hz."
        margin = subject.get("margin")
        is_rate = bool(margin and margin.value < -10)
        yield _slip(rate, 1 / factor, symptom) if is_rate else _slip(bandwidth, factor, symptom)


def _find(subject: Subject) -> Iterator[Finding]:
    told = set()
    for each in (_typing, _frequency, _lengths, _power, _levels, _rates):
        for finding in each(subject):
            if finding.term not in told:
                told.add(finding.term)
                yield finding


SIGN_SLIP = Rule("sign-slip", "A level or a ratio is absurd as typed, and sound with the other sign.", _signs)
PREFIX_SLIP = Rule(
    "prefix-slip", "A value is absurd as typed, and sound at a thousand times more or less.", _find
)
