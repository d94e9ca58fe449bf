"""The Pint registry, built from our own definitions because Pint's defaults misread this field."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import Any


@cache
def registry() -> Any:
    import pint

    return pint.UnitRegistry(Path(__file__).with_name("definitions.txt"))


@cache
def base_form(pint_name: str) -> tuple[float, dict[str, int]]:
    """A unit's size in coherent base units, and the power of each dimension in it."""
    scale, _ = registry().get_root_units(pint_name)
    powers = registry().get_dimensionality(pint_name)
    return float(scale), {name.strip("[]"): int(power) for name, power in powers.items()}
