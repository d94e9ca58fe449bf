"""A flux-density limit that is checked with less than the greatest flux."""

from __future__ import annotations

from collections.abc import Iterator

from symlink.audit.evidence import figure, rounded
from symlink.audit.finding import Finding
from symlink.audit.subject import Rule, Subject, corrected_to

_MOVING = ("geometry.elevation", "geometry.range", "geometry.nadir_angle")
_EIRP_SLACK = 0.05  # dB, for rounding
_ALTITUDE_SLACK = 1.005


def _eirp(subject: Subject) -> Iterator[Finding]:
    checked, own = subject.get("path.flux_limit.eirp"), subject.get("transmitter.eirp")
    if not (checked and own):
        return
    if checked.value < own.value - _EIRP_SLACK:
        yield UNDERSTATED.finding(
            "warning",
            checked,
            f"The flux limit is checked with {figure(checked)}, but the link radiates {figure(own)}.",
            "State the greatest EIRP towards the ground, or remove the line.",
            correction=corrected_to(checked, own.value),
        )
    upstream = subject.budget.graph.upstream(checked.name)
    if moving := next((term for term in map(subject.get, _MOVING) if term and term.name in upstream), None):
        yield UNDERSTATED.finding(
            "warning",
            checked,
            f"The EIRP depends on {moving.name}, but {figure(checked)} is taken at every arrival angle.",
            "State the greatest EIRP towards the ground as flux_limit: {eirp: …}.",
        )
    angle = subject.get("path.flux_limit.arrival_angle")
    if angle and angle.name in upstream and angle.origin == "model":
        yield UNDERSTATED.finding(
            "warning",
            checked,
            f"The EIRP depends on the arrival angle, but {figure(angle)} is the worst for a steady EIRP.",
            f"Sweep {angle.name} from 0 deg to 90 deg, and state the angle of the least margin.",
        )


def _altitude(subject: Subject) -> Iterator[Finding]:
    checked = subject.stated("path.flux_limit.altitude")
    own = subject.get("geometry.perigee") or subject.get("geometry.altitude")
    if checked and own and checked.value > own.value * _ALTITUDE_SLACK:
        yield UNDERSTATED.finding(
            "warning",
            checked,
            f"The flux is checked from {figure(checked)}, but the spacecraft comes down to {figure(own)}.",
            "State the lowest altitude at which it transmits, or remove the line.",
            correction=corrected_to(checked, own.value),
        )


def _lowest_rate(subject: Subject) -> Iterator[Finding]:
    """The same power in fewer symbols is denser."""
    settings = subject.link.settings
    rate, spread, margin = map(
        subject.get, ("signal.data_rate", "path.flux_limit.spread_bandwidth", "path.flux_limit.margin")
    )
    if not (rate and spread and margin) or settings.get("passes.rate") == "fixed":
        return
    lowest = min(settings.get("passes.data_rates") or [rate.value])
    narrowed = {spread.name: spread.value * lowest / rate.value}
    if (
        (left := float(subject.budget.graph.values_with(narrowed, [margin.name])[margin.name]))
        < 0
        <= margin.value
    ):
        yield UNDERSTATED.finding(
            "warning",
            margin,
            f"The flux limit is checked at {figure(rate)}, but passes go down to {rounded(lowest, 'bit/s')}, "
            f"where the same power in a narrower signal exceeds it by {rounded(-left, 'dB')}.",
            "Drop that rate. If the symbol rate stays the same, or the power falls too, waive this finding.",
        )


UNDERSTATED = Rule(
    "flux-understated",
    "A flux limit checked with too low an EIRP, or too high an altitude or data rate.",
    lambda subject: (*_eirp(subject), *_altitude(subject), *_lowest_rate(subject)),
)
