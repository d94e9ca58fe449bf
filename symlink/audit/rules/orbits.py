"""Orbital elements that are too old for their use, or that are not of the budget's orbit."""

from __future__ import annotations

import math
from collections.abc import Iterator
from datetime import timedelta
from typing import TYPE_CHECKING

from symlink.audit.evidence import figure, rounded
from symlink.audit.finding import Finding
from symlink.audit.subject import Rule, Subject

if TYPE_CHECKING:
    from symlink.analysis.pass_plan import PassPlan

# WGS 72, in which SGP4's elements are given.
_GRAVITY, _RADIUS = 3.986008e14, 6378135.0
# The Earth's flattening and SGP4's periodic terms move the height by this much, in m, within one orbit.
_HEIGHT_SLACK = 40e3


def _plan(subject: Subject) -> PassPlan | None:
    if "passes.elements" not in subject.link.settings:
        return None
    from symlink.analysis.pass_plan import plan_passes

    return plan_passes(subject.budget, subject.link.name)


def _stale(subject: Subject) -> Iterator[Finding]:
    if not (plan := _plan(subject)):
        return
    from symlink.analysis.pass_plan import STALE_AFTER, document_midnight

    issued, age, against = document_midnight(subject.budget), plan.age, "the far end of the passes' window"
    # With no start the window follows the elements, however old they are.
    if issued and "passes.start" not in subject.link.settings and not plan.is_stale:
        age, against = abs(issued - plan.elements.epoch), f"the document's date, {issued:%Y-%m-%d}"
    if age > STALE_AFTER:
        yield Finding(
            STALE_ORBIT.name,
            "warning",
            f"{subject.link.name}.passes.elements",
            f"The elements of {plan.elements.name} are of {plan.elements.epoch:%Y-%m-%d}, "
            f"{age / timedelta(days=1):.1f} days from {against}. "
            f"Beyond {STALE_AFTER.days} days they no longer tell when a pass comes.",
            subject.link.locations["passes.elements"],
            "Use fresher elements or move the window. For a study of averages, waive this finding.",
        )


def _other_orbit(subject: Subject) -> Iterator[Finding]:
    altitude = subject.stated("geometry.altitude")
    if not (altitude and (plan := _plan(subject))):
        return
    elements = plan.elements
    axis = (_GRAVITY * (86400 / elements.mean_motion / math.tau) ** 2) ** (1 / 3)
    low, high = (axis * (1 + side * elements.eccentricity) - _RADIUS for side in (-1, 1))
    slack = max(_HEIGHT_SLACK, 0.02 * altitude.value)
    if not low - slack <= altitude.value <= high + slack:
        yield OTHER_ORBIT.finding(
            "warning",
            altitude,
            f"The budget is for an altitude of {figure(altitude)}, but the passes are of {elements.name}, "
            f"which flies between {rounded(low, 'm')} and {rounded(high, 'm')}.",
            "Correct the altitude, or name the right elements.",
        )


STALE_ORBIT = Rule(
    "stale-orbit", "Orbital elements more than 14 days from the passes or the document.", _stale
)
OTHER_ORBIT = Rule(
    "orbit-mismatch", "An altitude at which the elements' satellite does not fly.", _other_orbit
)
