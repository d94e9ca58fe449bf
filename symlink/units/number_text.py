"""Reads the number at the start of a text, as people in any country type it."""

from __future__ import annotations

import re
from dataclasses import dataclass

from symlink.errors import InputError, quoted

MAX_EXPONENT = 100
MAX_DIGITS = 50

_PLAIN = str.maketrans("−–‐‑﹣－’", "------'")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>[.,]?[0-9]+(?:[., '_][0-9]+)*(?:\.(?![0-9A-Za-z.]))?)"
    r"(?:[eE](?P<exponent>[+-]?[0-9]+)"
    r"| ?[x×*·] ?10(?:(?:\^|\*\*)(?P<power>[+-]?[0-9]+)|(?P<raised>[⁻⁺]?[⁰¹²³⁴-⁹]+)))?"
)


class AmbiguousNumberError(InputError):
    """A comma that may mark thousands or decimals."""


@dataclass(frozen=True)
class Number:
    value: float
    resolution: float  # one unit of the last digit that was typed


def split_number(text: str, decimal_mark: str | None = None) -> tuple[Number, str]:
    """The leading number and the rest. ``decimal_mark`` settles a comma where the source is known."""
    plain = " ".join(text.translate(_PLAIN).split())
    if fraction_of_wholes := re.fullmatch(r"([0-9]{1,9}) ?/ ?([0-9]{1,9})", plain):  # a code rate
        above, below = map(int, fraction_of_wholes.groups())
        if not below:
            raise InputError(f"{quoted(text)} divides by zero.", "Check the number.")
        return Number(above / below, 0.0), ""
    match = _NUMBER.match(re.sub(r"^(?=10(?:\^|\*\*|[⁻⁰¹²³⁴-⁹]))", "1×", plain))
    if not match:
        if re.match(r"[+-]?\.?(nan|inf|infinity|∞)(?![a-z])", plain, re.IGNORECASE):
            raise InputError(f"{quoted(text)} is not a finite number.", "Write the value itself.")
        raise InputError(f"{quoted(text)} does not start with a number.")
    rest = match.string[match.end() :].strip()
    whole, fraction = _whole_and_fraction(match["digits"], rest, decimal_mark)
    exponent = match["exponent"] or match["power"] or (match["raised"] or "0").translate(_SUPERSCRIPTS)
    if len(exponent) > 6 or abs(int(exponent)) > MAX_EXPONENT or len(whole + fraction) > MAX_DIGITS:
        raise InputError(
            f"{quoted(text)} is beyond the limit of {MAX_DIGITS} digits and an exponent of ±{MAX_EXPONENT}.",
            "Check the number.",
        )
    value = float(f"{match['sign']}{whole or 0}.{fraction}e{exponent}")
    return Number(value, 10.0 ** (int(exponent) - len(fraction))), rest


def _whole_and_fraction(digits: str, unit: str, decimal_mark: str | None) -> tuple[str, str]:
    marks = re.findall(r"[.,]", digits)
    if decimal_mark is None and marks:
        if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", digits):
            grouped, decimal = (f"{digits.replace(',', mark)} {unit}".strip() for mark in ("", "."))
            raise AmbiguousNumberError(
                f"{quoted(f'{digits} {unit}'.strip())} is ambiguous: "
                "the comma may mark thousands or decimals.",
                f"Write {grouped} or {decimal}.",
            )
        decimal_mark = marks[-1] if marks.count(marks[-1]) == 1 else None
    whole, _, fraction = digits.partition(decimal_mark) if decimal_mark else (digits, "", "")
    is_grouped = re.fullmatch(r"[0-9]*|[1-9][0-9]{0,2}([., '_])[0-9]{3}(?:\1[0-9]{3})*", whole)
    if not is_grouped or not re.fullmatch(r"[0-9]*|(?:[0-9]{3} )+[0-9]{1,3}", fraction):
        raise InputError(
            f"{quoted(digits)} is not a number: its digits are not in groups of three.",
            "Write it with a decimal point and no separators.",
        )
    return re.sub(r"[^0-9]", "", whole), fraction.replace(" ", "")
