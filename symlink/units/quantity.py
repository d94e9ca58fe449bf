"""A number with its unit, read from text and fitted to the unit that a term needs."""

from __future__ import annotations

import re
from dataclasses import dataclass

from symlink.errors import InputError, listing, quoted
from symlink.units.dimension import ANGLE, TEMPERATURE, usual_units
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
        if not self._may_keep_its_number(target):
            fix = f"Give it in {listing(units)}."
        if not self.unit.text:
            return InputError(f"{quoted(self.text)} has no unit, but {target.kind} is needed.", fix)
        if str(self.unit.dimension) == "Hz" and str(target.dimension) == "bit/s":
            kind = "a frequency or a symbol rate"
            fix = "Write the information rate in bit/s, or give this value as symbol_rate."
        elif str(self.unit.dimension) == "bit/s" and target.text == "baud":
            fix = "Write the symbol rate in baud, or give this value as data_rate."
        elif target.dimension == ANGLE and self.unit.text in ("W", "S"):
            fix = f"Write {-abs(self.value):.12g} deg: north and east are positive."
        elif not target.dimension and not target.is_level:
            fix = "Write a plain number or a percentage."
        return InputError(f"{quoted(self.text)} is {kind}, but {target.kind} is needed.", fix)

    def _may_keep_its_number(self, target: Unit) -> bool:
        """Whether the unit was only left off or cut short. 75 K is not 75 dB, so that is never offered."""
        if not self.unit.text:
            return True
        if self.unit.is_level:
            return target.is_level and self.unit.scale == 1 and len(self.unit.dimension.powers) <= 1
        return self.unit.dimension == ANGLE and target.dimension == TEMPERATURE


def _refuse_a_compass_point(text: str, value: float, unit_text: str) -> None:
    """Read as units, W is a watt and S a second, and the advice would then lose the sign."""
    if point := re.fullmatch(
        r"(?:(?:[°º˚]|deg(?:rees?)?) ?([NSEW])|([NE]))(?:orth|outh|ast|est)?", unit_text
    ):
        signed = -abs(value) if point[1] in ("S", "W") else abs(value)
        raise InputError(
            f"{quoted(text)} has a compass point in place of a sign.",
            f"Write {signed:.12g} deg: north and east are positive.",
        )


def parse_quantity(text: str, decimal_mark: str | None = None) -> Quantity:
    number, unit_text = split_number(text, decimal_mark)
    _refuse_a_compass_point(text, number.value, unit_text)
    unit = parse_unit(unit_text)
    if unit_text[:1].isdigit() and not unit_text.startswith("1/"):
        raise InputError(f"{quoted(text)} holds two numbers.", "Write one number and its unit.")
    if unit.is_level and abs(number.value) > MAX_DECIBELS:
        raise InputError(
            f"{quoted(text)} is beyond the limit of ±{MAX_DECIBELS} dB.",
            "Check whether it is a plain ratio, not decibels.",
        )
    return Quantity(number.value, unit, " ".join(text.split()), number.resolution)
