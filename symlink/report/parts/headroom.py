"""How far each link can be pushed, and what its lowest margin is most sensitive to."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from symlink.analysis.headroom import headroom
from symlink.analysis.sensitivities import Sensitivity, sensitivities
from symlink.analysis.statistics import control_table
from symlink.analysis.verdicts import link_margins
from symlink.report.charts import HALF, Axis, Swing, tornado
from symlink.report.labels import label
from symlink.report.part import Context, Part
from symlink.report.text import MINUS, digits, unit

_SHOWN = 10


def _headroom(context: Context, link: str) -> dict[str, Any] | None:
    budget = context.budget
    if not (margins := link_margins(budget, link)):
        return None
    lowest = min(margins, key=lambda margin: margin.value)
    # Nobody can change a default such as the Earth's radius.
    found = [each for each in sensitivities(budget, lowest.name) if each.input.origin == "spec"]
    found = [each for each in found if each.derivative or each.lower or each.higher]
    # Decibel for decibel is no news, and would crowd out the kelvins and degrees.
    notable = [each for each in found if not (each.is_level and abs(abs(each.slope) - 1) < 5e-4)]
    has_own_tornado = any(margin.name in control_table(budget).of for margin in margins)
    return {
        "link": link,
        "required": budget.graph.get(f"{link}.required_margin"),
        "rows": [
            {
                "found": each,
                "figures": [text.replace("-", MINUS) for text in (each.design_text, each.value_text)],
            }
            for each in headroom(budget, link)
        ],
        "lowest": lowest,
        "slopes": [
            {
                "term": each.input,
                "label": label(each.input, link),
                "slope": _slope(each.slope),
                "unit": each.slope_unit if each.per == "deg" else unit(each.slope_unit),
            }
            for each in notable[:_SHOWN]
        ],
        "is_cut_short": len(notable) > _SHOWN,
        "has_plain": len(notable) < len(found),
        "tornado": _tornado(found[:_SHOWN], link) if found and not has_own_tornado else None,
    }


def _slope(value: float) -> str:
    return digits(f"{value:+.3g}" if value else "0") if math.isfinite(value) else "none"


def _tornado(found: Sequence[Sensitivity], link: str) -> Any:
    swings = [
        Swing(label(each.input, link), each.lower, each.higher)
        for each in found
        if math.isfinite(each.lower + each.higher)
    ]
    sides = ("Input lower", "Input higher")
    return tornado(
        swings, Axis("Change of margin", "dB"), "Effect of a step in each input", sides, width=HALF
    )


PARTS = (Part("link", "parts/headroom.html", _headroom, order=50),)
