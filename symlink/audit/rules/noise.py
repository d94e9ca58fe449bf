"""Noise that is too low to be believed, or that was left out."""

from __future__ import annotations

from collections.abc import Iterator

from symlink.audit.causes import usual_cause
from symlink.audit.evidence import Equation, figure, rounded
from symlink.audit.finding import Finding, Severity
from symlink.audit.subject import Rule, Subject, corrected_to
from symlink.engine.term import Term
from symlink.model.cascade import layout
from symlink.model.references import AMSAT, RODDY

_COSMIC_BACKGROUND_K = 2.7
_BEST_AMPLIFIER_K = 1.0  # masers and transistors in liquid helium reach about 2 K
_PLANCK_OVER_BOLTZMANN = 4.799243e-11  # K/Hz
_HIGHEST_RADIO_HZ = 1e12
_UNCOOLED_AMPLIFIER_K = 15.0
_CRYOGENIC_K = 60.0
_WARM_AMPLIFIER_K = 50.0

_IMPLIED_TEMPERATURE = Equation(
    "System temperature that G/T implies", "T_s = lin(G - GT)", "K", RODDY.equation("12.35")
)
_GALAXY = Equation(
    "Noise of the coldest sky", "T_gal = 80 K * (f / 250 MHz)^(-2.75) + 2.7 K", "K", AMSAT.part("Receivers")
)
_IN_RAIN = Equation("System temperature in rain", "T_wet = T_s + T_sky", "K", RODDY.part("example 12.16"))
_IN_RAIN_AFTER_LINE = Equation(
    "System temperature in rain", "T_wet = T_s + T_sky / lin(L)", "K", RODDY.part("example 12.16")
)


def _is_aboard(subject: Subject) -> bool:
    return subject.direction in ("up", "cross")


def _amplifiers(subject: Subject) -> list[Term]:
    """The noise temperature of each stage that is given one, or a noise figure."""
    stages = layout(subject.link).rest
    temperatures = (
        subject.get(f"{stage}.noise_temperature") for stage in stages if not subject.get(f"{stage}.loss")
    )
    return list(filter(None, temperatures))


def _quiet_amplifier(subject: Subject) -> Iterator[Finding]:
    frequency = subject.get("frequency")
    is_radio = frequency and frequency.value < _HIGHEST_RADIO_HZ
    floor = max(_BEST_AMPLIFIER_K, _PLANCK_OVER_BOLTZMANN * frequency.value if frequency and is_radio else 0)
    for place, term in enumerate(_amplifiers(subject)):
        severity: Severity
        if term.value < floor and place:
            severity, reason = "note", "counts this stage as noiseless"
        elif term.value < floor:
            severity, reason = "error", "is less noise than any amplifier has, even in liquid helium"
        elif term.value < _UNCOOLED_AMPLIFIER_K and _is_aboard(subject) and not place:
            severity, reason = "warning", "needs a cryogenic amplifier, but this receiver is on a spacecraft"
        else:
            continue
        derived = term.alternative if term.alternative and term.alternative.value > term.value else None
        message, advice = f"{figure(term)} {reason}.", "If this is a noise figure in dB, write noise_figure."
        if derived:
            cause = usual_cause(derived, term.typed, subject.what_if) if term.typed else ""
            message += f" Its noise figure gives {figure(derived)}. {cause}".rstrip()
            advice = "Remove the stated temperature, so that it is derived."
        elif place or term.origin != "spec":
            advice = "Give the stage its real noise figure."
        correction = corrected_to(term, derived) if derived else None
        yield LOW_NOISE.finding(severity, term, message, advice, [derived or term], correction)


def _quiet_system(subject: Subject) -> Iterator[Finding]:
    system, merit = subject.stated("receiver.system_temperature"), subject.stated("receiver.g_over_t")
    gain, antenna = subject.get("receiver.antenna.gain"), subject.stated("receiver.antenna.noise_temperature")
    floor = f"less than the {_COSMIC_BACKGROUND_K} K of the cosmic background"
    if system and system.value < _COSMIC_BACKGROUND_K:
        advice = "If this is a noise figure in dB, write noise_figure."
        correction = corrected_to(system, system.alternative) if system.alternative else None
        yield LOW_NOISE.finding(
            "error", system, f"{figure(system)} is {floor}.", advice, [system], correction
        )
    elif system and system.value < _CRYOGENIC_K and _is_aboard(subject):
        message = f"{figure(system)} needs a cryogenic receiver, but this one is on a spacecraft."
        yield LOW_NOISE.finding("warning", system, message, "If this is in dBK, write dBK.", [system])
    if antenna and antenna.value < _COSMIC_BACKGROUND_K:
        advice = "Count the sky, the atmosphere and the ground that the side lobes see."
        is_whole = subject.get("cn0")  # else this may be a sum of the receiver's own noise
        yield LOW_NOISE.finding(
            "warning" if is_whole else "note", antenna, f"{figure(antenna)} is {floor}.", advice, [antenna]
        )
    if merit and gain and gain.value - merit.value < 4.3:
        implied = _IMPLIED_TEMPERATURE(G=gain, GT=merit)
        message = f"{figure(merit)} with {figure(gain)} implies a system at {figure(implied)}, {floor}."
        correction = corrected_to(merit, merit.alternative) if merit.alternative else None
        yield LOW_NOISE.finding(
            "error", merit, message, "Check its sign, and the gain.", [implied], correction
        )


def _too_low(subject: Subject) -> Iterator[Finding]:
    yield from _quiet_amplifier(subject)
    yield from _quiet_system(subject)


def _below_the_galaxy(subject: Subject) -> Iterator[Finding]:
    frequency, gain = subject.get("frequency"), subject.get("receiver.antenna.gain")
    term = subject.stated("receiver.system_temperature") or subject.stated(
        "receiver.antenna.noise_temperature"
    )
    # A short antenna's own loss hides the sky, and a long feed line does so from the amplifier.
    if not (frequency and term and 10e6 <= frequency.value <= 100e6) or (gain and gain.value < -3):
        return
    sky = _GALAXY(f=frequency)
    if term.value < sky.value / 4:
        message = f"{figure(term)} is too little: at {figure(frequency)} the coldest sky has {figure(sky)}."
        advice = "Count the sky's noise: receiver: {sky: {galaxy: coldest}} gives the least of it."
        yield GALACTIC_NOISE.finding(
            "warning", term, message, advice, [sky], corrected_to(term, sky, "Even with {}")
        )


def _cold_line(subject: Subject) -> Iterator[Finding]:
    first = next(iter(_amplifiers(subject)), None)
    if _is_aboard(subject):
        reason = "this receiver is on a spacecraft"
    elif first and first.value > _WARM_AMPLIFIER_K:
        reason = f"the amplifier behind it, at {figure(first)}, is not cooled"
    else:
        return
    stages = (f"{stage}.temperature" for stage in subject.link.stages("receiver"))
    for term in filter(None, map(subject.stated, ("receiver.line_temperature", *stages))):
        if term.value < _CRYOGENIC_K:
            message = f"A line at {figure(term)} is cryogenic, but {reason}."
            advice = f"Give the hardware's own temperature. For Celsius, write {term.value:.4g} degC."
            yield COLD_LINE.finding(
                "warning", term, message, advice, correction=corrected_to(term, 290.0, "At {}")
            )


def _rain_noise_left_out(subject: Subject) -> Iterator[Finding]:
    added, result = subject.get("path.added_sky_noise"), subject.get("cn0")
    if (
        added
        and result
        and added.value >= 5
        and result.name not in subject.budget.graph.downstream(added.name)
    ):
        paths = ("receiver.g_over_t", "receiver.system_temperature", "receiver.noise_figure")
        stated = next(filter(None, map(subject.stated, paths)), None)
        if stated and not stated.alternative and not stated.rule:
            yield _stated_without_rain(subject, stated, added)
    elif not added and result and subject.direction == "down":
        for name in subject.link.children.get("path.losses", ()):
            loss = subject.get(f"path.losses.{name}")
            if loss and "rain" in name.lower().replace("terrain", "") and loss.value >= 1:
                message = (
                    f"Rain that takes {figure(loss)} also warms the sky, and a named loss adds no noise."
                )
                yield RAIN_NOISE.finding(
                    "note", loss, message, "Write path: {rain: {attenuation: …}} to count both."
                )


def _stated_without_rain(subject: Subject, stated: Term, added: Term) -> Finding:
    message = (
        f"The weather adds {rounded(added.value, 'K')} to the sky's noise, but the stated {figure(stated)} "
        "leaves no place for it."
    )
    advice = (
        "Give clear_sky_temperature and the antenna's gain instead. If it is the figure in rain, waive this."
    )
    system, line = subject.get("receiver.system_temperature"), subject.get("receiver.line_loss")
    if not system or stated.unit == "dB/K":
        return RAIN_NOISE.finding("warning", stated, message, advice, [added])
    is_after_line = line and subject.setting("receiver.reference_plane") != "antenna"
    wet = (
        _IN_RAIN_AFTER_LINE(T_s=system, T_sky=added, L=line)
        if line and is_after_line
        else _IN_RAIN(T_s=system, T_sky=added)
    )
    return RAIN_NOISE.finding(
        "warning", stated, message, advice, [added, wet], corrected_to(system, wet.value)
    )


LOW_NOISE = Rule("low-noise", "A noise temperature is lower than nature or hardware allows.", _too_low)
GALACTIC_NOISE = Rule(
    "galactic-noise", "Below 100 MHz, the galaxy's noise is not counted.", _below_the_galaxy
)
COLD_LINE = Rule("cold-line", "A feed line is cryogenic in a receiver that is not.", _cold_line)
RAIN_NOISE = Rule(
    "rain-noise", "Rain takes from a downlink's signal but adds nothing to its noise.", _rain_noise_left_out
)
