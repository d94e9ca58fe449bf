"""Where a receiver's noise comes from, and where each antenna works on its pattern."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy
from markupsafe import Markup

from symlink.budget import Budget
from symlink.engine.term import Term
from symlink.errors import InputError
from symlink.report.charts import HALF, Axis, Bar, Chart, bars
from symlink.report.text import number, quantity

_MOST_NOISE_BARS = 16
_PATTERN_DEPTH = 30.0  # dB below the peak
_PATTERN_POINTS = 361


@dataclass(frozen=True)
class Figure:
    svg: Markup
    caption: str


def noise_figure(budget: Budget, link: str) -> Iterator[Figure]:
    total = budget.graph.get(f"{link}.receiver.system_temperature")
    parts = list(_contributions(total)) if total and total.origin == "model" else []
    if not total or len(parts) < 2:
        return
    shown = sorted(parts, key=lambda term: -term.value)[:_MOST_NOISE_BARS]
    items = [Bar(_source(term), term.value, f"{number(term.value)} K") for term in parts if term in shown]
    is_at_antenna = budget.links[link].settings.get("receiver.reference_plane") == "antenna"
    plane = "the antenna terminals" if is_at_antenna else "the first amplifier’s input"
    which = f" The {len(shown)} largest are shown." if len(shown) < len(parts) else ""
    yield Figure(
        bars(items, Axis("Noise temperature", "K"), "Noise contributions by stage"),
        f"Noise by stage, referred to {plane}: {quantity(total.value, 'K')} in all.{which}",
    )


def _contributions(term: Term) -> Iterator[Term]:
    for operand in term.operands:
        if operand.name.endswith("noise_contribution"):
            yield operand
        elif operand.name.endswith("clear_sky_temperature"):
            yield from _contributions(operand) if operand.origin == "model" else [operand]


def _source(term: Term) -> str:
    return term.title.removeprefix("Noise from ").removeprefix("the ").replace("_", " ")


def pattern_figures(budget: Budget, link: str) -> Iterator[Figure]:
    for side, role in (("transmitter", "Transmit"), ("receiver", "Receive")):
        antenna = f"{link}.{side}.antenna"
        stated, error = (
            budget.graph.get(f"{antenna}.pointing_loss"),
            budget.graph.get(f"{antenna}.pointing_error"),
        )
        if not stated or not error:
            continue
        loss = stated if stated.rule else stated.alternative
        if loss and error.name in budget.graph.upstream(*loss.inputs):
            try:
                yield _pattern(budget, antenna, role, loss, stated, error)
            except InputError:  # a look-up that refuses some angle has no whole pattern to draw
                continue


def _losses(budget: Budget, loss: Term, error: Term, angles: numpy.ndarray) -> numpy.ndarray:
    assert loss.rule
    values = budget.graph.values_with({error.name: angles}, loss.inputs)
    with numpy.errstate(all="ignore"):
        return numpy.broadcast_to(
            loss.rule.evaluate_arrays(*(values[name] for name in loss.arguments)), angles.shape
        )


def _reach(budget: Budget, loss: Term, error: Term) -> float:
    """A little past where the main beam has fallen by 20 dB, and past the operating angle."""
    angles = numpy.geomspace(1e-4, 180, 600)
    fallen = angles[_losses(budget, loss, error, angles) >= 20]
    return float(min(max(1.3 * fallen[0] if fallen.size else 180, 1.25 * error.value), 180))


def _pattern(budget: Budget, antenna: str, role: str, loss: Term, used: Term, error: Term) -> Figure:
    gain = budget.graph.get(f"{antenna}.gain")
    peak, unit = (gain.value, "dBi") if gain else (0.0, "dB")
    angles = numpy.linspace(0, _reach(budget, loss, error), _PATTERN_POINTS)
    losses = _losses(budget, loss, error, angles)
    deepest = numpy.max(losses, where=~numpy.isnan(losses), initial=3.0)
    depth = max(min(float(deepest) + 1, _PATTERN_DEPTH), 1.15 * used.value)
    chart = Chart(
        Axis("Angle from the peak", "deg", 0, float(angles[-1])),
        Axis("Gain" if gain else "Relative gain", unit, peak - depth, peak + 0.14 * depth),
        HALF,
        112,
    )
    angle, lost = quantity(error.value, "deg"), quantity(used.value, "dB")
    chart.line(angles, peak - losses).mark(error.value, peak - used.value, f"{angle}: {lost} down")
    remark = (
        "" if loss is used else f" The spec states that loss; the pattern gives {quantity(loss.value, 'dB')}."
    )
    return Figure(
        chart.svg(f"{role} antenna pattern"), f"{role} antenna pattern, with {lost} lost at {angle}.{remark}"
    )
