"""Antennas of opposite hands, and a stated polarization loss that the two antennas cannot have."""

from __future__ import annotations

from collections.abc import Iterator

from symlink.analysis.loss_names import POLARIZATION, loss_names, says
from symlink.audit.evidence import Equation, figure, rounded
from symlink.audit.finding import Finding
from symlink.audit.subject import SIDES, Rule, Subject, corrected_to
from symlink.audit.what_if import pinned
from symlink.engine.term import Term
from symlink.model.antenna import WIRES

_SAME_HAND = Equation("Polarization match, same hand", "p_same = p + 4 * a * b / ((1 + a^2) * (1 + b^2))", "")
_WITH_HALF_LOST = Equation("Path loss from linear to circular", "L = L_path + 10 * log10(2)", "dB")
_ROUNDEST_LINEAR = 0.35  # an axial ratio of 9 dB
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


def _too_little_loss(subject: Subject) -> Iterator[Finding]:
    for each in (_round_but_linear, _wire_to_circular, _loss_too_small):
        yield from each(subject)


def _round_but_linear(subject: Subject) -> Iterator[Finding]:
    for side, hand in zip(SIDES, _hands(subject), strict=True):
        ratio, shape = (
            subject.stated(f"{side}.antenna.axial_ratio"),
            subject.get(f"{side}.antenna.ellipticity"),
        )
        if hand == "LINEAR" and ratio and shape and shape.value > _ROUNDEST_LINEAR:
            message = (
                f"The antenna is linear, but {figure(ratio)} makes it nearly circular, and so it is counted."
            )
            advice = "A linear antenna has 20 dB or more: correct the axial ratio, or remove it."
            correction = corrected_to(shape, 0.0, "With a linear antenna")
            yield POLARIZATION_LOSS.finding("warning", ratio, message, advice, [shape], correction)


def _wire_to_circular(subject: Subject) -> Iterator[Finding]:
    total, hands = subject.get("path.total_loss"), _hands(subject)
    if not total or total.origin == "spec" or has_polarization_loss(subject):
        return
    for side, far_hand in zip(SIDES, reversed(hands), strict=True):
        if subject.setting(f"{side}.antenna.type") in WIRES and far_hand in ("RHCP", "LHCP"):
            message = (
                f"The {side}'s antenna is a wire, which is linear, and the other is {far_hand}: "
                "half the power is lost, and no polarization loss is counted."
            )
            honest = _WITH_HALF_LOST(L_path=total)
            correction = corrected_to(total, honest.value, "With 3.01 dB more")
            advice = f"Add polarization: linear to the {side}'s antenna."
            yield POLARIZATION_LOSS.finding("warning", total, message, advice, [honest], correction)


def has_polarization_loss(subject: Subject) -> bool:
    is_named = any(says(name, POLARIZATION) for name in loss_names(subject.link))
    return is_named or bool(subject.get("path.polarization_loss"))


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
    "polarization-loss", "The polarization loss is too small for the two antennas.", _too_little_loss
)
