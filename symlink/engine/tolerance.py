"""How far an input may stray from its design value."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

from symlink.errors import InputError, quoted
from symlink.units.quantity import Quantity
from symlink.units.unit import convert
from symlink.units.unit_text import parse_unit

DISTRIBUTIONS = ("uniform", "triangular", "gaussian")

# How an offset acts: it adds in the term's unit; or it scales a linear term, in dB or as a fraction;
# or it scales, or adds to, the linear quantity behind a level.
Action = Literal["adds", "decibels", "scales", "scales_level", "adds_to_level"]


@dataclass(frozen=True)
class Span:
    """Both offsets as numbers on the scale in which they were typed, over which the input is distributed."""

    action: Action
    adverse: float
    favourable: float
    distribution: str

    def applied(self, value: Any, offset: Any) -> Any:
        """``value`` moved by ``offset``, floats or arrays. NaN where a power would not be above zero."""
        import numpy

        match self.action:
            case "adds":
                return value + offset
            case "decibels":
                return value * numpy.exp(offset * (numpy.log(10) / 10))
            case "scales":
                return value * (1 + offset)
            case "scales_level":
                return value + 10 * numpy.log10(1 + offset)
            case "adds_to_level":
                return 10 * numpy.log10(10 ** (value / 10) + offset)


@dataclass(frozen=True)
class Tolerance:
    """Signed offsets as they were typed; a side that was left out is None."""

    adverse: Quantity | None
    favourable: Quantity | None
    distribution: str = "uniform"
    in_points: bool = False  # the value was typed in per cent, so per cent is its own unit

    def extremes(self, value: float, unit: str) -> tuple[float, float]:
        """The adverse and the favourable value, in ``unit``."""
        return self._moved(value, unit, self.adverse), self._moved(value, unit, self.favourable)

    def span(self, value: float, unit: str) -> Span:
        """Two offsets that act in different ways meet on the scale of the term's own unit."""
        readings = [self._reading(unit, offset) for offset in (self.adverse, self.favourable)]
        actions = {action for action, size in readings if size}
        if len(actions) == 1:
            return Span(actions.pop(), readings[0][1], readings[1][1], self.distribution)
        adverse, favourable = self.extremes(value, unit)
        return Span("adds", adverse - value, favourable - value, self.distribution)

    def _moved(self, value: float, unit: str, offset: Quantity | None) -> float:
        action, size = self._reading(unit, offset)
        if action in ("scales_level", "adds_to_level"):
            assert offset
            factor = 1 + (size if action == "scales_level" else size / 10 ** (value / 10))
            if factor <= 1e-12:
                raise InputError(
                    f"the offset {quoted(offset.text)} leaves nothing, and that has no level in decibels.",
                    "Write a smaller offset.",
                )
            return value + convert(factor, parse_unit(""), parse_unit("dB"))
        if action == "adds":
            return float(f"{value + size:.15g}") if size else value  # 0.3 dB less 0.1 + 0.2 is no loss
        return value * (10 ** (size / 10) if action == "decibels" else 1 + size)

    def _reading(self, unit_text: str, offset: Quantity | None) -> tuple[Action, float]:
        """Decibels and per cent scale the linear quantity; any other unit adds to it."""
        if offset is None or offset.value == 0:
            return "adds", 0.0
        unit, step = parse_unit(unit_text), offset.unit
        if step.is_level and (not step.dimension or step.converts_to(unit)):
            return "adds" if unit.is_level else "decibels", offset.value
        if step.text and not step.dimension and not self.in_points:
            return "scales_level" if unit.is_level else "scales", offset.value * step.scale
        if not step.converts_to(unit):
            raise InputError(
                f"the offset {quoted(offset.text)} is {step.kind}, but the term is {unit.kind}.",
                "Write a signed offset in dB, in per cent or in the term's own unit.",
            )
        return "adds_to_level" if unit.is_level else "adds", offset.value * step.scale / unit.scale
