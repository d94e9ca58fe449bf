"""A flux-density limit that is checked with less than the greatest flux."""

from __future__ import annotations

from collections.abc import Iterator

from symlink.audit.evidence import figure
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


UNDERSTATED = Rule(
    "flux-understated",
    "A flux limit checked with too low an EIRP or too high an altitude.",
    lambda subject: (*_eirp(subject), *_altitude(subject)),
)
