"""Antennas of opposite hands, and a stated polarization loss that the two antennas cannot have."""

from __future__ import annotations

from collections.abc import Iterator

from symlink.audit.evidence import Equation, figure, rounded
from symlink.audit.finding import Finding
from symlink.audit.subject import SIDES, Rule, Subject, corrected_to
from symlink.audit.what_if import pinned
from symlink.engine.term import Term

_SAME_HAND = Equation("Polarization match, same hand", "p_same = p + 4 * a * b / ((1 + a^2) * (1 + b^2))", "")
_LEAST_SHORTFALL_DB, _ERROR_DB = 0.5, 2.5


def _hands(subject: Subject) -> list[str]:
    return [subject.setting(f"{side}.antenna.polarization").upper() for side in SIDES]


def _opposite_hands(subject: Subject) -> Iterator[Finding]:
    loss, match = subject.get("path.polarization_loss"), subject.get("path.polarization_match")
    hands = _hands(subject)
    # A turnstile radiates each hand from one of its poles.
    has_both = any(subject.setting(f"{side}.antenna.type") == "canted_turnstile" for side in SIDES)
    if set(hands) != {"RHCP", "LHCP"} or has_both or not (loss and match):
        return
    cause = f"The transmitter is {hands[0]} and the receiver is {hands[1]}"
    advice = "Give both the same hand. If the cross-polar path is meant, waive this."
    if loss.origin == "spec":
        if (derived := loss.alternative) and loss.value < _least_loss(subject, loss) - _LEAST_SHORTFALL_DB:
            message = f"{cause}, which loses {figure(derived)}, not {figure(loss)}."
            yield OPPOSITE_HANDS.finding(
                "error", loss, message, advice, [derived], corrected_to(loss, derived)
            )
        return
    a, b = (subject.get(f"{side}.antenna.ellipticity") for side in SIDES)
    if a and b and match.origin == "model" and (same := _SAME_HAND(p=match, a=a, b=b)).value <= 1 + 1e-9:
        correction = corrected_to(match, same.value, "With both of one hand")
        message = f"{cause}, which loses {figure(loss)}."
        yield OPPOSITE_HANDS.finding("error", loss, message, advice, [match, loss], correction)


def _least_loss(subject: Subject, loss: Term) -> float:
    """Where the spec gives no angle the model takes the worst, but a stated loss may rest on the best."""
    assert loss.alternative
    angle = subject.get("path.polarization_angle")
    if not angle or angle.origin != "default":
        return loss.alternative.value
    aligned = subject.what_if.terms_with([*subject.corrections, pinned(angle, 0.0)]).get(loss.name, loss)
    return (aligned.alternative or loss.alternative).value


def _loss_too_small(subject: Subject) -> Iterator[Finding]:
    loss = subject.stated("path.polarization_loss")
    if not (loss and loss.alternative):
        return
    least = _least_loss(subject, loss)
    if least - loss.value >= _LEAST_SHORTFALL_DB:
        yield POLARIZATION_LOSS.finding(
            "error" if least - loss.value >= _ERROR_DB else "warning",
            loss,
            f"{figure(loss)} is stated, but these two antennas lose at least {rounded(least, 'dB')}.",
            "Remove the stated loss, so that it is derived.",
            [*loss.alternative.operands, loss.alternative],
            corrected_to(loss, loss.alternative),
        )


OPPOSITE_HANDS = Rule("opposite-polarization", "The two antennas are of opposite hands.", _opposite_hands)
POLARIZATION_LOSS = Rule(
    "polarization-loss", "A stated polarization loss is too small for the two antennas.", _loss_too_small
)
