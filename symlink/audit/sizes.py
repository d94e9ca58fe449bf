"""How far apart two figures are, and how much of that rounding explains."""

from __future__ import annotations

import math

from symlink.engine.term import Term
from symlink.units.quantity import Quantity
from symlink.units.unit import convert
from symlink.units.unit_text import parse_unit

# Rounded constants: 22 + 20 log is 0.016 dB high, 32.4 for 32.45 is 0.048 dB low, and 3e8 m/s is 0.07 % high.
CONSTANTS_DB = 0.05
CONSTANTS_FRACTION = 0.002


def gap_in_db(one: float, other: float, unit: str) -> float:
    """Of two linear values, their ratio as if they were powers; infinite where their signs differ."""
    if parse_unit(unit).is_level or one == other:
        return abs(one - other)
    return abs(10 * (math.log10(abs(one)) - math.log10(abs(other)))) if one * other > 0 else math.inf


def in_unit_of(printed: Quantity, value: float, unit: str) -> float:
    """NaN for a value that has no level, or whose linear value is too large."""
    try:
        return convert(value, parse_unit(unit), printed.unit)
    except ValueError:
        return math.nan


def rounds_to(printed: Quantity, value: float) -> bool:
    """``value`` is in the printed unit."""
    return abs(printed.value - value) <= printed.resolution / 2 + 1e-12 * abs(value)


def nearly_rounds_to(printed: Quantity, value: float) -> bool:
    """As ``rounds_to``, for an author who rounds constants, cuts digits off, or writes 41000 for 41127."""
    if printed.unit.is_level:
        return abs(printed.value - value) <= printed.resolution / 2 + CONSTANTS_DB + 1e-9
    digits = f"{abs(printed.value):.0f}"
    zeros = len(digits) - max(len(digits.rstrip("0")), 2) if printed.resolution == 1 else 0
    step = printed.resolution * 10 ** max(zeros, 0)
    return bool(abs(printed.value - value) <= step / 2 + CONSTANTS_FRACTION * abs(value))


def agrees(term: Term) -> bool:
    """Whether a stated term is what its inputs give, within its rounding or its own tolerances."""
    assert term.alternative
    derived = term.alternative.value
    if term.tolerance:
        ends = (term.value, *term.tolerance.extremes(term.value, term.unit))
        if min(ends) <= derived <= max(ends):
            return True
    if term.typed and nearly_rounds_to(term.typed, in_unit_of(term.typed, derived, term.unit)):
        return True
    is_level = parse_unit(term.unit).is_level
    return abs(term.value - derived) <= (CONSTANTS_DB if is_level else CONSTANTS_FRACTION * abs(derived))
