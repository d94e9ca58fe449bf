"""How far an input may stray from its design value."""

from __future__ import annotations

from dataclasses import dataclass

from symlink.errors import InputError, quoted
from symlink.units.quantity import Quantity
from symlink.units.unit import convert
from symlink.units.unit_text import parse_unit

DISTRIBUTIONS = ("uniform", "triangular", "gaussian")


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

    def _moved(self, value: float, unit_text: str, offset: Quantity | None) -> float:
        """Decibels and per cent scale the linear quantity; any other unit adds to it."""
        if offset is None or offset.value == 0:
            return value
        unit, step = parse_unit(unit_text), offset.unit
        if step.is_level and (not step.dimension or step.converts_to(unit)):
            return value + offset.value if unit.is_level else value * 10 ** (offset.value / 10)
        if step.text and not step.dimension and not self.in_points:
            factor = 1 + offset.value * step.scale
            return (
                value + convert(factor, parse_unit(""), parse_unit("dB")) if unit.is_level else value * factor
            )
        if not step.converts_to(unit):
            raise InputError(
                f"the offset {quoted(offset.text)} is {step.kind}, but the term is {unit.kind}.",
                "Write a signed offset in dB, in per cent or in the term's own unit.",
            )
        return convert(convert(value, unit, step) + offset.value, step, unit)
