"""Each antenna's pattern, drawn from its own pointing-loss formula, with the operating angle marked."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from symlink.engine.graph import Graph
from symlink.engine.term import Term
from symlink.report.part import Context, Part

_ENDS = {"transmitter": "Transmitting", "receiver": "Receiving"}
_DEPTH_DB = 30.0
_POINTS = 241


@dataclass(frozen=True)
class Cut:
    """Gain against angle: in dBi, or relative to the peak where the antenna's gain is not known."""

    angle: Term
    loss: Term
    gain: Term | None
    angles: Any
    gains: Any

    @property
    def peak(self) -> float:
        return self.gain.value if self.gain else 0.0

    @property
    def is_loss_stated(self) -> bool:
        return self.loss.rule is None


def _losses(graph: Graph, loss: Term, angle: Term, angles: Any) -> Any:
    import numpy

    assert loss.rule
    values = graph.values_with({angle.name: angles}, loss.arguments)
    with numpy.errstate(all="ignore"):
        losses = loss.rule.evaluate_arrays(*(values[name] for name in loss.arguments))
    return numpy.broadcast_to(losses, angles.shape)


def _widest_angle(graph: Graph, loss: Term, angle: Term) -> float:
    """The edge of the main lobe or of what is known, and always far enough to show the operating angle."""
    import numpy

    if angle.name.endswith("axis_angle"):
        return 180.0
    trial = numpy.geomspace(1e-4, 180, 2000)
    losses = _losses(graph, loss, angle, trial)
    known = trial[numpy.isfinite(losses)]
    deep = trial[losses >= _DEPTH_DB]
    edge = max(1.02 * deep[0], 1.2 * angle.value) if deep.size and deep[0] > trial[0] else 180.0
    return float(min(edge, known[-1] if known.size else 180.0))


def cut_of(graph: Graph, antenna: str) -> Cut | None:
    """Beside a stated loss the cut is the model's. None where no formula ties the loss to an angle."""
    import numpy

    loss = graph.get(f"{antenna}.pointing_loss")
    formula = loss and (loss if loss.rule else loss.alternative)
    upstream = graph.upstream(*formula.arguments) if formula else []
    names = (name for key in ("axis_angle", "pointing_error") if (name := f"{antenna}.{key}") in upstream)
    if (angle := graph.get(next(names, ""))) is None:
        return None
    gain = graph.get(f"{antenna}.gain")
    angles = numpy.linspace(0, _widest_angle(graph, formula, angle), _POINTS)
    return Cut(
        angle, loss, gain, angles, (gain.value if gain else 0.0) - _losses(graph, formula, angle, angles)
    )


def _chart(cut: Cut, end: str) -> str:
    import numpy

    from symlink.report.charts import HALF, Axis, Chart
    from symlink.report.text import quantity

    lowest = max(numpy.nanmin([cut.peak - 3, *cut.gains]), cut.peak - _DEPTH_DB)
    floor = 5 * numpy.floor(min(lowest, cut.peak - cut.loss.value - 1) / 5)
    is_from_axis = cut.angle.name.endswith("axis_angle")
    chart = Chart(
        Axis(cut.angle.title if is_from_axis else "Angle off boresight", "deg", 0, float(cut.angles[-1])),
        Axis(*(("Gain", "dBi") if cut.gain else ("Relative gain", "dB")), low=float(floor)),
        width=HALF,
        height=150,
    )
    chart.line(cut.angles, numpy.maximum(cut.gains, floor))
    label = f"{'stated, ' * cut.is_loss_stated}{quantity(cut.angle.value, 'deg')}"
    chart.mark(cut.angle.value, cut.peak - cut.loss.value, label)
    return chart.svg(f"{end} antenna: gain against angle, with the operating angle marked")


def _patterns(context: Context, link: str) -> dict[str, Any] | None:
    cuts = {end: cut_of(context.budget.graph, f"{link}.{side}.antenna") for side, end in _ENDS.items()}
    figures = [{"end": end, "cut": cut, "svg": _chart(cut, end)} for end, cut in cuts.items() if cut]
    return {"figures": figures} if figures else None


PARTS = (Part("link", "parts/patterns.html", _patterns, order=10),)
