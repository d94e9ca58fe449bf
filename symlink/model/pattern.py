"""An antenna of the user's own, from a table of gain against angle."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from symlink.errors import InputError, Location, Problem
from symlink.formula import rules
from symlink.model.declarations import Check, Generated, Lookup, Setting
from symlink.model.scope import Scope
from symlink.model.tables import rows_used
from symlink.spec.shapes import Text
from symlink.units.display import show

_ANTENNA = "{side}.antenna"
_REFERENCE = "The antenna's own pattern"
_HALF_POWER = 10 * math.log10(2)
_END_SLACK = 1e-4  # of the last angle, so that a slope can be taken there


@dataclass(frozen=True)
class Pattern:
    label: str
    gains: rules.Table  # in dBi, against the angle from the axis

    @property
    def peak(self) -> float:
        return max(self.gains.values)

    def loss(self, angle: Any) -> Any:
        """Outside the table nothing is known: an error for a float, NaN in an array."""
        import numpy

        angle, first, last = numpy.abs(angle), self.gains.keys[0], self.gains.keys[-1]
        is_covered = (angle >= first * (1 - _END_SLACK)) & (angle <= last * (1 + _END_SLACK))
        if not numpy.ndim(angle) and not is_covered:
            raise InputError(
                f"{self.label} runs from {first:g} to {last:g} deg, but the pointing error is {angle:g} deg.",
                "Add rows that reach this angle.",
            )
        return numpy.where(is_covered, self.peak - self.gains(angle), numpy.nan)

    def describe(self, angle: float) -> str:
        used = rows_used(self.gains, angle, "deg", "dBi")
        return f"{self.label}: the peak ({show(self.peak, 'dBi')}) less the gain, {used}"

    @property
    def beamwidth(self) -> float | None:
        """Twice the half-power angle of a beam that peaks on its axis; None for any other pattern."""
        edge = self.peak - _HALF_POWER
        if self.gains.keys[0] > 0 or self.gains.values[0] < edge:
            return None
        for (near, high), (far, low) in pairwise(zip(self.gains.keys, self.gains.values, strict=True)):
            if low < edge:
                return 2 * (near + (far - near) * (high - edge) / (high - low))
        return None


def _folded(rows: list[tuple[float, ...]]) -> rules.Table:
    """A cut through both sides of the axis becomes one side, with the lower gain at each angle."""
    if len(rows) < 2:
        raise InputError("a pattern needs at least two rows.", "Give an angle and a gain on each.")
    by_angle: dict[float, float] = {}
    for angle, gain in rows:
        if not -180 <= angle <= 360:
            raise InputError(
                f"{angle:g} deg is no angle from an axis.", "Use 0 to 180, ±180, or 0 to 360 deg."
            )
        if by_angle.setdefault(angle, gain) != gain:
            raise InputError(
                f"{angle:g} deg has two gains.", "Keep one cut, with the angle in the first column."
            )
    signed = [(angle - 360 if angle > 180 else angle, gain) for angle, gain in by_angle.items()]
    halves = (
        sorted((abs(angle), gain) for angle, gain in signed if sign * angle >= 0 or abs(angle) == 180)
        for sign in (1, -1)
    )
    sides = [
        rules.Table(tuple(angle for angle, _ in half), tuple(gain for _, gain in half), "linear")
        for half in halves
        if half and (len(half) == len(signed) or any(0 < angle < 180 for angle, _ in half))
    ]
    angles = sorted({angle for side in sides for angle in side.keys})
    gains = (
        min(float(side(angle)) for side in sides if side.keys[0] <= angle <= side.keys[-1])
        for angle in angles
    )
    return rules.Table(tuple(angles), tuple(gains), "linear")


def _read(scope: Scope) -> Pattern:
    from symlink.spec.tables import read_columns

    label, content = scope.read_file(".pattern", (".csv", ".tsv", ".txt"))
    try:
        return Pattern(label, _folded(read_columns(content, label, ("deg", "dBi"))))
    except InputError as error:
        raise error.at(location=Location(label)) from None


def _pattern_or_fault(scope: Scope) -> Pattern | InputError | None:
    key = (scope.link.name, scope.resolve(".pattern"))
    if scope.setting(".pattern") and key not in scope.resolver.worked_out:
        try:
            scope.resolver.worked_out[key] = _read(scope)
        except InputError as error:
            scope.resolver.worked_out[key] = error.at(".".join(key))
    found: Pattern | InputError | None = scope.resolver.worked_out.get(key)
    return found


def _from_pattern(
    title: str,
    key: str,
    symbol: str,
    unit: str,
    rule_for: Callable[[Pattern], rules.Lookup | None],
    **where: str,
) -> Generated:
    term = f"{_ANTENNA}.{key}"

    def build(scope: Scope) -> Lookup | None:
        pattern = _pattern_or_fault(scope)
        rule = rule_for(pattern) if isinstance(pattern, Pattern) else None
        if rule is None:
            return None
        return Lookup(
            title,
            term=term,
            symbol=symbol,
            unit=unit,
            where=where,
            build=lambda _: rule,
            reference=_REFERENCE,
        )

    summary = f"{title}: read from the file that pattern names"
    return Generated(
        title, term=term, symbol=symbol, unit=unit, summary=summary, reference=_REFERENCE, build=build
    )


def _peak_gain(pattern: Pattern) -> rules.Lookup | None:
    """A pattern that peaks at exactly 0 dB is a shape, and says nothing of the gain."""
    if pattern.peak == 0:
        return None
    return rules.Lookup("peak_gain", lambda: pattern.peak, lambda: f"{pattern.label}: the highest row")


def _beamwidth(pattern: Pattern) -> rules.Lookup | None:
    if (width := pattern.beamwidth) is None:
        return None
    return rules.Lookup("beamwidth", lambda: width, lambda: f"{pattern.label}: twice the half-power angle")


def _loss(pattern: Pattern) -> rules.Lookup:
    return rules.Lookup("pattern_loss", pattern.loss, pattern.describe)


def _unreadable(scope: Scope) -> Iterator[Problem]:
    found = _pattern_or_fault(scope)
    if isinstance(found, InputError):
        yield from found.problems
    elif found and scope.is_stated(".axis_angle"):
        fix = "Write pointing_error: the angle in the file's first column."
        yield scope.problem(".axis_angle", "a pattern is read at the pointing error.", fix)


FILE = Setting(f"{_ANTENNA}.pattern", Text("A CSV file of angle from the axis (deg) and gain (dBi)."))
PEAK_GAIN = _from_pattern("Peak gain", "gain", "G_{side}", "dBi", _peak_gain)
BEAMWIDTH = _from_pattern("Half-power beamwidth", "beamwidth", "theta_3dB,{side}", "deg", _beamwidth)
POINTING_LOSS = _from_pattern(
    "Pointing loss", "pointing_loss", "L_pt,{side}", "dB", _loss, theta=".pointing_error"
)
THE_FILE_IS_A_PATTERN = Check(f"{_ANTENNA}.pattern", _unreadable)
