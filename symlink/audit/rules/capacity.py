"""What a channel and a modulation can carry."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

from symlink.audit.evidence import Equation, figure, rounded
from symlink.audit.finding import Correction, Finding
from symlink.audit.subject import Rule, Subject, corrected_to
from symlink.audit.what_if import derived_as
from symlink.engine.term import Term

_SHANNON = "Shannon's capacity of a channel with white noise"
_EFFICIENCY = Equation("Spectral efficiency, in bit/s/Hz", "eta = R / (B * 1 bit)", "")
_LEAST_EBN0 = Equation("Least Eb/N0", "E_b/N_0,min = 10 * log10((2^eta - 1) / eta)", "dB", _SHANNON)
_ULTIMATE_EBN0 = Equation("Least Eb/N0 in any bandwidth", "E_b/N_0,min = 10 * log10(ln(2))", "dB", _SHANNON)
_LEAST_SNR = Equation("Least S/N", "S/N_min = 10 * log10(2^eta - 1)", "dB", _SHANNON)
_CAPACITY = Equation("Capacity", "R_max = 1 bit * B * log2(1 + lin(SN))", "bit/s", _SHANNON)
_WIDEBAND_CAPACITY = Equation(
    "Capacity in any bandwidth", "R_max = 1 bit * lin(CN0) / ln(2)", "bit/s", _SHANNON
)

_SLACK_DB = 0.05
_MOST_BITS_PER_HZ = 1000  # beyond it 2^eta is no longer a float
# Continuous-phase waveforms are received through filters narrower than their symbol rate.
_NARROW_FILTERS = re.compile("FSK|MSK|SOQPSK|CPM|FM|FQPSK", re.IGNORECASE)


def _bits_per_hz(subject: Subject) -> float | None:
    rate, bandwidth = subject.get("signal.data_rate"), subject.get("signal.bandwidth")
    return rate.value / bandwidth.value if rate and bandwidth else None


def _efficiency(subject: Subject) -> Term:
    rate, bandwidth = subject.get("signal.data_rate"), subject.get("signal.bandwidth")
    assert rate and bandwidth
    return _EFFICIENCY(R=rate, B=bandwidth)


def _in_words(efficiency: Term) -> str:
    rate, bandwidth = efficiency.operands
    return f"{figure(rate)} in {figure(bandwidth)} is {figure(efficiency)} bit/s/Hz"


def _least_snr(bits_per_hz: float) -> float:
    return 10 * math.log10(math.expm1(min(max(bits_per_hz, 1e-300), _MOST_BITS_PER_HZ) * math.log(2)))


def _threshold_beyond_shannon(subject: Subject) -> Iterator[Finding]:
    ebn0, snr = subject.get("signal.required_ebn0"), subject.get("signal.required_snr")
    bits_per_hz = _bits_per_hz(subject)
    if not bits_per_hz:
        if ebn0 and ebn0.value < 10 * math.log10(math.log(2)) - _SLACK_DB:
            least = _ULTIMATE_EBN0()
            message = f"{figure(ebn0)} is impossible: no code works below {figure(least)} in any bandwidth."
            yield SHANNON_LIMIT.finding(
                "error", ebn0, message, _ADVICE, [least], corrected_to(ebn0, least, "Even with {}")
            )
        return
    least_snr = _least_snr(bits_per_hz) - _SLACK_DB
    thresholds = ((ebn0, least_snr - 10 * math.log10(bits_per_hz), _LEAST_EBN0), (snr, least_snr, _LEAST_SNR))
    broken = [(term, equation) for term, least, equation in thresholds if term and term.value < least]
    if not broken:
        return
    efficiency = _efficiency(subject)
    if bits_per_hz > _MOST_BITS_PER_HZ:
        message = f"{_in_words(efficiency)}, which no signal-to-noise ratio allows."
        yield SHANNON_LIMIT.finding("error", broken[0][0], message, _ADVICE, [efficiency])
        return
    bounds = [(term, equation(eta=efficiency)) for term, equation in broken]
    term, least = bounds[0]
    message = (
        f"{figure(term)} is impossible: {_in_words(efficiency)}, for which Shannon's limit needs "
        f"an {least.title.removeprefix('Least ')} of at least {figure(least)}."
    )
    if len(bounds) > 1:
        message += f" The required S/N, {figure(bounds[1][0])}, is likewise below {figure(bounds[1][1])}."
    correction = Correction(tuple(derived_as(*each) for each in bounds), "Even at Shannon's limit")
    yield SHANNON_LIMIT.finding("error", term, message, _ADVICE, [efficiency, least], correction)


_ADVICE = "Take the threshold from the modem's data, per information bit; check the rate and the bandwidth."


def _rate_beyond_shannon(subject: Subject) -> Iterator[Finding]:
    """Only where there is no threshold: with a possible one, the margin says as much."""
    rate, bandwidth, snr, cn0 = map(subject.get, ("signal.data_rate", "signal.bandwidth", "snr", "cn0"))
    ebn0, bits_per_hz = subject.get("ebn0"), _bits_per_hz(subject)
    if not (rate and cn0 and ebn0) or subject.margins:
        return
    if snr and bandwidth and bits_per_hz:
        capacity = _CAPACITY(B=bandwidth, SN=snr) if snr.value < _least_snr(bits_per_hz) - _SLACK_DB else None
    else:
        capacity = _WIDEBAND_CAPACITY(CN0=cn0) if ebn0.value < 10 * math.log10(math.log(2)) else None
    if capacity and capacity.value < rate.value:
        message = (
            f"{figure(rate)} is impossible: by Shannon's limit this link carries {figure(capacity)} at most."
        )
        yield SHANNON_LIMIT.finding(
            "error", rate, message, "Lower the rate, or improve the link.", [capacity]
        )


def _beyond_shannon(subject: Subject) -> Iterator[Finding]:
    yield from _threshold_beyond_shannon(subject)
    yield from _rate_beyond_shannon(subject)


def _beyond_modulation(subject: Subject) -> Iterator[Finding]:
    bits = subject.get("signal.information_bits_per_symbol") or subject.get("signal.bits_per_symbol")
    bandwidth, bits_per_hz = subject.get("signal.bandwidth"), _bits_per_hz(subject)
    name = subject.setting("signal.modulation")
    if not (bits and bandwidth and bits_per_hz):
        return
    most = bits.value * (2 if _NARROW_FILTERS.search(name) else 1)
    if bits_per_hz > 1.05 * most:
        efficiency, coding = _efficiency(subject), subject.setting("signal.coding")
        needed = bandwidth.value * bits_per_hz / most
        waveform = f"{name or 'the modulation'}{f' with {coding}' if coding and bits.value % 1 else ''}"
        yield SPECTRAL_EFFICIENCY.finding(
            "error" if bits_per_hz > 1.25 * most else "warning",
            bandwidth,
            f"{_in_words(efficiency)}, but {waveform} carries at most {rounded(most, '')}.",
            f"The rate needs at least {rounded(needed, 'Hz')}. Widen the bandwidth, or lower the rate.",
            [efficiency],
        )


SHANNON_LIMIT = Rule(
    "shannon-limit", "A threshold or a data rate is beyond Shannon's limit.", _beyond_shannon
)
SPECTRAL_EFFICIENCY = Rule(
    "spectral-efficiency", "There are more bit/s/Hz than the modulation carries.", _beyond_modulation
)
