"""Dimensions: what kind of thing a quantity is, apart from its size."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

BASE_SYMBOLS = {
    "decibel": "dB",
    "power": "W",
    "voltage": "V",
    "mass": "g",
    "information": "bit",
    "angle": "rad",
    "length": "m",
    "temperature": "K",
    "time": "s",
}


@dataclass(frozen=True)
class Dimension:
    powers: frozenset[tuple[str, Fraction]] = frozenset()

    @staticmethod
    def of(powers: Mapping[str, int | Fraction]) -> Dimension:
        return Dimension(frozenset((name, Fraction(power)) for name, power in powers.items() if power))

    def __bool__(self) -> bool:
        return bool(self.powers)

    def __mul__(self, other: Dimension) -> Dimension:
        total = dict(self.powers)
        for name, power in other.powers:
            total[name] = total.get(name, Fraction(0)) + power
        return Dimension.of(total)

    def __pow__(self, exponent: int | Fraction) -> Dimension:
        return Dimension.of({name: power * exponent for name, power in self.powers})

    def __truediv__(self, other: Dimension) -> Dimension:
        return self * other**-1

    def in_decibels(self) -> Dimension:
        """The reference of this dimension's level. Bits drop out: a data rate is quoted in dBHz."""
        return Dimension(frozenset(item for item in self.powers if item[0] != "information"))

    def __str__(self) -> str:
        """The coherent unit, such as ``W/m^2``; empty for a pure number."""
        powers = dict(self.powers)
        factors = [(symbol, powers[name]) for name, symbol in BASE_SYMBOLS.items() if name in powers]
        time = powers.get("time", Fraction(0))
        if (time < 0 and len(powers) == 1) or (time > 0 and "power" in powers):
            factors[-1] = ("Hz", -time)
        above = [_raised(symbol, power) for symbol, power in factors if power > 0]
        below = [_raised(symbol, -power) for symbol, power in factors if power < 0]
        return "/".join(["*".join(above) or "1", *below]) if factors else ""

    def level_text(self) -> str:
        """The decibel unit with this reference, such as ``dBW/m^2``."""
        text = str(self)
        if text in ("", "W", "Hz", "K") or text.startswith("W/"):
            return f"dB{text}"
        return "dB/K" if text == "1/K" else f"dB({text})"


def _raised(symbol: str, power: Fraction) -> str:
    return symbol if power == 1 else f"{symbol}^{float(power):g}"


PURE = Dimension()
DECIBEL = Dimension.of({"decibel": 1})
ANGLE = Dimension.of({"angle": 1})
TEMPERATURE = Dimension.of({"temperature": 1})

_NAMES: dict[str, tuple[str, tuple[str, ...]]] = {
    "W": ("a power", ("dBW", "dBm", "W")),
    "Hz": ("a frequency", ("GHz", "MHz", "kHz", "Hz")),
    "m": ("a length", ("km", "m")),
    "m^2": ("an area", ("m^2",)),
    "m/s": ("a speed", ("km/s", "m/s")),
    "s": ("a time", ("s", "min")),
    "K": ("a temperature", ("K",)),
    "rad": ("an angle", ("deg", "rad")),
    "rad/s": ("an angular rate", ("deg/day", "deg/s")),
    "bit": ("a number of bits", ("bit",)),
    "bit/s": ("a data rate", ("bit/s", "kbit/s", "Mbit/s")),
    "1/K": ("a G/T", ("dB/K",)),
    "W/m^2": ("a flux density", ("dBW/m^2",)),
    "W/Hz": ("a power density", ("dBW/Hz", "dBm/Hz")),
    "dB/m": ("an attenuation per length", ("dB/m", "dB/100 ft")),
}


def describe(dimension: Dimension, is_level: bool) -> str:
    """``a power``, ``a ratio``: how a message names this kind of quantity."""
    if not dimension:
        return "a ratio" if is_level else "a pure number"
    if is_level and str(dimension) == "Hz":
        return "a level in dBHz"
    if str(dimension) in _NAMES:
        return _NAMES[str(dimension)][0]
    return f"a level in {dimension.level_text()}" if is_level else f"a quantity in {dimension}"


def usual_units(dimension: Dimension) -> tuple[str, ...]:
    return _NAMES.get(str(dimension), ("", ()))[1]
