"""The functions that a formula may call, and what each takes and gives."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

Takes = Literal["number", "angle", "alike", "special"]
Gives = Literal["number", "angle", "same", "special"]


@dataclass(frozen=True)
class Function:
    takes: Takes
    gives: Gives
    least: int = 1
    most: int | None = 1


FUNCTIONS = {
    **dict.fromkeys(("sin", "cos", "tan", "sinc"), Function("angle", "number")),
    **dict.fromkeys(("asin", "acos", "atan"), Function("number", "angle")),
    **dict.fromkeys(
        ("log10", "log2", "ln", "exp", "erf", "erfc", "erfcinv", "j0", "j1", "floor", "ceil"),
        Function("number", "number"),
    ),
    **dict.fromkeys(("min", "max"), Function("alike", "same", 2, None)),
    **dict.fromkeys(("sqrt", "dB", "lin"), Function("special", "special")),
    "atan2": Function("alike", "angle", 2, 2),
    "abs": Function("alike", "same"),
    "mod": Function("alike", "same", 2, 2),
    "power_sum": Function("special", "special", 1, None),
    "if": Function("special", "special", 3, 3),
}

SPELLINGS = {name.lower(): name for name in FUNCTIONS} | {
    "arcsin": "asin",
    "arccos": "acos",
    "arctan": "atan",
    "arctan2": "atan2",
}
