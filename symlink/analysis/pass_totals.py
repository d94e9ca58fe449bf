"""The passes that a spec itself asks for. A spec that asks for none imports no orbit library."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from symlink.budget import Budget

if TYPE_CHECKING:
    from symlink.analysis.passes import Schedule

# Each release of Skyfield predicts the Earth's rotation a little differently, which moves a rise or a set.
# Totals that are recomputed later agree to this share.
RECOMPUTED_WITHIN = 0.01


def schedules_of(budget: Budget) -> dict[str, Schedule]:
    """For each link that has a ``passes`` section and an orbit."""
    links = [
        name
        for name, link in budget.links.items()
        if "passes" in link.locations
        and ("passes.elements" in link.settings or f"{name}.geometry.inclination" in budget)
    ]
    if not links:
        return {}
    from symlink.analysis.pass_plan import plan_passes
    from symlink.analysis.passes import Schedule

    return {link: Schedule(budget, plan_passes(budget, link)) for link in links}


def pass_totals(schedule: Schedule) -> dict[str, float | None]:
    return {
        "visible_time_s": schedule.visible_time,
        "time_above_margin_s": schedule.time_above_margin,
        "volume_bit": schedule.volume,
        "volume_per_day_bit": schedule.volume_per_day,
    }


def passes_json(schedules: Mapping[str, Schedule]) -> dict[str, Any]:
    """The ``passes`` key of the results that a document embeds, where it has any."""
    totals = {link: pass_totals(schedule) for link, schedule in schedules.items()}
    return {"passes": totals} if totals else {}
