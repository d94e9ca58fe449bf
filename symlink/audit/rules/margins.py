"""The two methods against each other, and margins too good to be true."""

from __future__ import annotations

from collections.abc import Iterator

from symlink.audit.evidence import Equation, figure, rounded
from symlink.audit.finding import Finding
from symlink.audit.subject import Rule, Subject, corrected_to

_EQUIVALENT_SNR = Equation("S/N at the Eb/N0 threshold", "S/N_eq = EbN0_req + dB(R) - dB(B)", "dB")

_SAME_DB, _NOTE_DB, _WARNING_DB = 0.3, 1.0, 3.0
_GENEROUS_DB = 50.0
# A command link is sized for a tumbling spacecraft far away, so it may have a great deal to spare.
_ABSURD_DB, _ABSURD_UP_DB = 60.0, 90.0
_SPACE_M = 100e3


def _implementation_loss_left_out(subject: Subject) -> Iterator[Finding]:
    own, counted = subject.stated("signal.snr_implementation_loss"), subject.get("signal.implementation_loss")
    margin, snr_margin = subject.get("margin"), subject.get("snr_margin")
    if not (own and counted and snr_margin) or own.value >= counted.value:
        return
    if margin and abs(margin.value - snr_margin.value) < _SAME_DB:
        return  # the required S/N has the loss in it already
    yield IMPLEMENTATION_LOSS.finding(
        "warning",
        own,
        f"The S/N margin counts {figure(own)} of implementation loss, "
        f"but the demodulator has {figure(counted)}.",
        "Remove snr_implementation_loss. If the required S/N includes the loss, waive this.",
        [snr_margin],
        corrected_to(own, counted.value),
    )


def _methods_disagree(subject: Subject) -> Iterator[Finding]:
    paths = (
        "margin",
        "snr_margin",
        "signal.required_ebn0",
        "signal.required_snr",
        "signal.data_rate",
        "signal.bandwidth",
    )
    margin, snr_margin, ebn0, snr, rate, bandwidth = map(subject.get, paths)
    if not (margin and snr_margin and ebn0 and snr and rate and bandwidth):
        return
    gap = abs(margin.value - snr_margin.value)
    is_split = min(margin.value, snr_margin.value) < 0 <= max(margin.value, snr_margin.value)
    is_copied = ebn0.value == snr.value
    if gap < (_SAME_DB if is_split or is_copied else _NOTE_DB):
        return
    equivalent = _EQUIVALENT_SNR(EbN0_req=ebn0, R=rate, B=bandwidth)
    message = f"One link has margins of {figure(margin)} by Eb/N0 and {figure(snr_margin)} by S/N."
    if abs(equivalent.value - snr.value) >= _SAME_DB:
        message += f" At the Eb/N0 threshold the S/N is {figure(equivalent)}, not {figure(snr)}"
        message += ": the same number stands for both thresholds." if is_copied else "."
    yield MARGIN_METHODS.finding(
        "warning" if gap >= _WARNING_DB or (is_split and gap >= _NOTE_DB) else "note",
        snr,
        message,
        "Keep the threshold that the demodulator's data gives. If both limits are real, waive this.",
        [equivalent],
    )


def _too_good(subject: Subject) -> Iterator[Finding]:
    margin, distance = subject.worst_margin, subject.get("geometry.range")
    if not margin or margin.value <= _GENEROUS_DB:
        return
    is_test = distance and distance.value < _SPACE_M
    absurd = _ABSURD_DB if subject.direction == "down" else _ABSURD_UP_DB
    yield IMPLAUSIBLE_MARGIN.finding(
        "warning" if margin.value > absurd and not is_test else "note",
        margin,
        f"A margin of {rounded(margin.value, 'dB')} is far more than a link is designed for.",
        "Look for a slipped prefix in the power, the range, the frequency and the data rate.",
    )


IMPLEMENTATION_LOSS = Rule(
    "implementation-loss",
    "The S/N margin leaves out a loss that the demodulator has.",
    _implementation_loss_left_out,
)
MARGIN_METHODS = Rule(
    "margin-methods", "The Eb/N0 and the S/N method tell different stories.", _methods_disagree
)
IMPLAUSIBLE_MARGIN = Rule("implausible-margin", "A margin is too good to be true.", _too_good)
