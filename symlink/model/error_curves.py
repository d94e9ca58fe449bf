"""A table of Eb/N0 against bit error rate, read between its rows and never beyond them."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Any

from symlink.errors import InputError, Location
from symlink.formula import rules
from symlink.model.waveforms import Curve
from symlink.spec.tables import read_columns

# In decades: room at an end row for the step of a numerical derivative, and no more.
_SLACK = 1e-5


def rate_text(bit_error_rate: float) -> str:
    """``1e-5``, ``2.5e-6``."""
    mantissa, _, exponent = f"{bit_error_rate:.3e}".partition("e")
    return f"{float(mantissa):g}e{int(exponent)}"


def span_text(curve: Curve) -> str:
    first, last = rate_text(curve.rows[0][0]), rate_text(curve.rows[-1][0])
    return f"{first} only" if first == last else f"{first} to {last}"


def curve_lookup(curve: Curve, other_way: str = "") -> rules.Lookup:
    """Decibels are interpolated against the logarithm of the error rate. ``other_way`` joins the advice."""
    decades = [-math.log10(rate) for rate, _ in curve.rows]
    thresholds = [ebn0 for _, ebn0 in curve.rows]

    def threshold(bit_error_rate: Any) -> Any:
        import numpy

        with numpy.errstate(all="ignore"):
            at = -numpy.log10(bit_error_rate)
        is_within = (at >= decades[0] - _SLACK) & (at <= decades[-1] + _SLACK)
        if type(bit_error_rate) is float and not is_within:
            raise InputError(
                f"a bit error rate of {rate_text(bit_error_rate)} is beyond the data: "
                f"the table for {curve.name} covers {span_text(curve)}.",
                f"Choose a bit_error_rate that it covers, {other_way}or state required_ebn0.",
            )
        return numpy.where(is_within, numpy.interp(at, decades, thresholds), numpy.nan)

    def describe(bit_error_rate: float) -> str:
        at = -math.log10(bit_error_rate)
        rows = [f"{rate_text(rate)} ({ebn0:g} dB)" for rate, ebn0 in curve.rows]
        after = next(index for index, decade in enumerate(decades) if decade >= at - _SLACK)
        is_on_row = decades[after] <= at + _SLACK
        place = f"row {rows[after]}" if is_on_row else f"between rows {rows[after - 1]} and {rows[after]}"
        return "; ".join(filter(None, (f"Table for {curve.name}, {place}", curve.remark)))

    return rules.Lookup("threshold", threshold, describe)


def read_curve(label: str, content: bytes) -> Curve:
    """The user's own curve: a column of Eb/N0 in dB and one of bit error rates, with rows in any order."""
    rows = sorted({(rate, ebn0) for ebn0, rate in read_columns(content, label, ("dB", ""))}, reverse=True)
    for rate, _ in rows:
        if not 0 < rate <= 0.5:
            raise InputError(
                f"{rate:g} cannot be a bit error rate, which is above 0 and at most 0.5.",
                "Put Eb/N0 in dB first and the error rate second, and leave out points with no errors.",
            ).at(location=Location(label))
    for (rate, ebn0), (lower_rate, next_ebn0) in pairwise(rows):
        if lower_rate == rate or next_ebn0 < ebn0:
            raise InputError(
                f"the error rate must fall as Eb/N0 rises, but it is {rate_text(lower_rate)} "
                f"at {next_ebn0:g} dB and {rate_text(rate)} at {ebn0:g} dB.",
                "Correct or remove one of the two rows.",
            ).at(location=Location(label))
    return Curve(label, tuple(rows), f"The spec's own table, {label}")
