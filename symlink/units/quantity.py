"""A number with its unit, read from text and fitted to the unit that a term needs."""

from __future__ import annotations

from dataclasses import dataclass

from symlink.errors import InputError, listing, quoted
from symlink.units.dimension import usual_units
from symlink.units.number_text import split_number
from symlink.units.unit import Unit, convert
from symlink.units.unit_text import parse_unit

MAX_DECIBELS = 1000


@dataclass(frozen=True)
class Quantity:
    value: float
    unit: Unit
    text: str
    resolution: float = 0.0  # one unit of the last digit that was typed

    def to(self, unit: str) -> float:
        """The value in ``unit``, or an error that says what to type instead."""
        target = parse_unit(unit)
        is_dipole_gain = self.unit.text.lower() == "dbd"
        if not self.unit.converts_to(target) or (is_dipole_gain and unit == "dB"):
            raise self._misfit(target, "an antenna gain" if is_dipole_gain else self.unit.kind)
        return convert(self.value, self.unit, target)

    def _misfit(self, target: Unit, kind: str) -> InputError:
        number = f"{self.value:.12g}"
        units = usual_units(target.dimension) or (target.text,)
        if target.is_level and str(target.dimension) == "Hz":
            units = (target.text,)
        fix = f"Write {listing(f'{number} {unit}'.strip() for unit in units)}."
        if not self.unit.text:
            return InputError(f"{quoted(self.text)} has no unit, but {target.kind} is needed.", fix)
        if str(self.unit.dimension) == "Hz" and str(target.dimension) == "bit/s":
            kind = "a frequency or a symbol rate"
            fix = "Write the information rate in bit/s, or give this value as symbol_rate."
        elif not target.dimension and not target.is_level:
            fix = "Write a plain number or a percentage."
        return InputError(f"{quoted(self.text)} is {kind}, but {target.kind} is needed.", fix)


def parse_quantity(text: str, decimal_mark: str | None = None) -> Quantity:
    number, unit_text = split_number(text, decimal_mark)
    unit = parse_unit(unit_text)
    if unit_text[:1].isdigit() and not unit_text.startswith("1/"):
        raise InputError(f"{quoted(text)} holds two numbers.", "Write one number and its unit.")
    if unit.is_level and abs(number.value) > MAX_DECIBELS:
        raise InputError(
            f"{quoted(text)} is beyond the limit of ±{MAX_DECIBELS} dB.",
            "Check whether it is a plain ratio, not decibels.",
        )
    return Quantity(number.value, unit, " ".join(text.split()), number.resolution)
