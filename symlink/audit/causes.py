"""The usual slips, and which of them would turn the right figure into the one that was printed."""

from __future__ import annotations

import math
from collections.abc import Iterator

from symlink.audit.evidence import figure, value_of
from symlink.audit.sizes import in_unit_of, nearly_rounds_to, rounds_to
from symlink.audit.what_if import WhatIf, pinned
from symlink.engine.term import Term
from symlink.formula.rules import CheckedFormula
from symlink.units.quantity import Quantity
from symlink.units.unit_text import parse_unit

Slips = Iterator[tuple[float, str]]  # the figure that a slip would give, and the slip in words

# Among so many slips, one would fit by chance a figure that is only a few last digits out.
_LEAST_DIGITS_OUT = 1.5
_THOUSANDS = {1: "a thousand", 2: "a million", 3: "a thousand million"}


def usual_cause(right: Term, printed: Quantity, what_if: WhatIf) -> str:
    """A sentence that names the slip, or nothing when none fits."""
    ours = in_unit_of(printed, right.value, right.unit)
    error, least = abs(printed.value - ours), _LEAST_DIGITS_OUT * printed.resolution
    if error < least:
        return ""
    fits = rounds_to if error < 2 * least else nearly_rounds_to
    in_printed_unit = _of_a_level(ours, printed) if printed.unit.is_level else _of_a_linear_value(ours, right)
    slips = (
        in_printed_unit,
        *(
            ((in_unit_of(printed, value, right.unit), words) for value, words in each)
            for each in (
                _of_a_constant(right, what_if),
                _of_an_operand(right),
                _of_a_step(right, what_if),
                _of_an_axial_ratio(right, what_if),
            )
        ),
        _of_last_resort(ours, right, printed),
    )
    fitting = (words for each in slips for value, words in each if fits(printed, value))
    return next((f"That fits {words}." for words in fitting), "")


def name_in_words(term: Term) -> str:
    """``the line loss``; an initialism such as EIRP keeps its capitals."""
    first = term.title.split(" ")[0].rstrip(",")
    return (
        f"the {term.title[0].lower() + term.title[1:] if first.istitle() and first.isalpha() else term.title}"
    )


def _of_a_level(right: float, printed: Quantity) -> Slips:
    yield -right, "a flipped sign"
    is_power = "power" in dict(printed.unit.dimension.powers)
    for sign in (1, -1):
        yield (
            right + sign * 30,
            "dBm and dBW mixed up, which is 30 dB"
            if is_power
            else "a slip of 30 dB: dBm for dBW, or a prefix such as k for M",
        )
        for decibels in (60, 90, 120, 180):
            yield (
                right + sign * decibels,
                f"a slip of {decibels} dB: a prefix such as MHz for GHz, or m for km",
            )
        if printed.unit.text.lower().startswith(("dbi", "dbd")):
            yield right + sign * 2.15, "dBi and dBd mixed up, which is 2.15 dB"
    yield right * 2, "20 log where 10 log is needed"
    yield right / 2, "10 log where 20 log is needed"
    yield right * math.log(10), "a natural logarithm where log10 is needed"


def _of_a_linear_value(right: float, term: Term) -> Slips:
    yield -right, "a flipped sign"
    for sign in (1, -1):
        for power, words in _THOUSANDS.items():
            yield right * 1000.0 ** (sign * power), f"a slipped prefix, by a factor of {words}"
        if term.unit == "K":
            yield right + sign * 273.15, "degrees Celsius and kelvin mixed up"
        if term.unit == "deg":
            yield right * math.degrees(1) ** sign, "degrees and radians mixed up"
        if term.unit.startswith("bit"):
            yield right * 8.0**sign, "bits and bytes mixed up"
    if right > 0:
        yield 10 * math.log10(right), "a dB value used as a ratio"


def _with_operand(term: Term, operand: Term, value: float) -> float:
    assert term.rule
    return value_of(
        term.rule, *(value if each.name == operand.name else each.value for each in term.operands)
    )


def _of_a_constant(term: Term, what_if: WhatIf) -> Slips:
    """Such as a noise figure converted at the hardware's own temperature."""
    for constant in (operand for operand in term.operands if operand.origin == "constant"):
        for other in what_if.graph.under(term.name.partition(".")[0]):
            if other.typed and other.unit == constant.unit and other.name != term.name:
                words = f"{name_in_words(other)}, {figure(other)}, used in place of {figure(constant)}"
                yield _with_operand(term, constant, other.value), words


def _of_an_operand(term: Term) -> Slips:
    for operand in term.operands if isinstance(term.rule, CheckedFormula) else ():
        name, value, unit = name_in_words(operand), operand.value, parse_unit(operand.unit)
        slips = []
        if unit.is_level:
            slips += [(0.0, f"{name} left out"), (-value, f"{name} taken with the wrong sign")]
            slips += [(2 * value, f"{name} counted twice")]
            slips += [(10 * math.log10(value), f"{name}, a dB value, used as a ratio")] if value > 0 else []
        elif value > 0 and parse_unit(term.unit).is_level and value < 1e100:
            slips += [(1.0, f"{name} left out"), (1 / value, f"{name} taken with the wrong sign")]
            slips += [(value**2, f"20 log of {name} where 10 log is needed")]
            slips += [(value**0.5, f"10 log of {name} where 20 log is needed")]
        elif unit.text == term.unit:
            slips += [(0.0, f"{name} left out")]
        yield from ((_with_operand(term, operand, wrong), words) for wrong, words in slips)


def _of_a_step(term: Term, what_if: WhatIf) -> Slips:
    """A conversion left out, such as from altitude to slant range, or from mean to true anomaly."""
    graph = what_if.graph
    if not isinstance(term.rule, CheckedFormula):
        return
    steps = [graph[name] for name in graph.upstream(*term.inputs) if graph[name].rule]
    for step in (each for each in (term, *steps) if each.unit in ("m", "deg", "bit/s", "Hz")):
        for source in (graph[name] for name in graph.upstream(*step.inputs)):
            if source.origin == "spec" and source.unit == step.unit:
                after = what_if.terms_with([pinned(step, source.value)])
                operands = (after.get(each.name, each).value for each in term.operands)
                value = source.value if step is term else value_of(term.rule, *operands)
                yield value, f"{name_in_words(source)} used in place of {name_in_words(step)}"


def _of_an_axial_ratio(term: Term, what_if: WhatIf) -> Slips:
    ratios = [
        what_if.graph[name] for name in what_if.graph.upstream(*term.inputs) if name.endswith(".axial_ratio")
    ]
    if ratios and term.rule:
        after = what_if.terms_with(pinned(ratio, 2 * ratio.value) for ratio in ratios)
        value = value_of(term.rule, *(after.get(each.name, each).value for each in term.operands))
        yield value, "axial ratios converted by 10 log where 20 log is needed"


def _of_last_resort(right: float, term: Term, printed: Quantity) -> Slips:
    if printed.unit.is_level:
        if abs(right) < 100:
            yield 10 ** (right / 10), "a plain ratio that was never converted to dB"
        if right > 0:
            yield 10 * math.log10(right), "a dB value used as a ratio, and converted to dB again"
        return
    for factor in (10, 0.1, 100, 0.01):
        yield right * factor, "a misplaced decimal point"
    for each in (term, *term.operands):
        if parse_unit(each.unit).is_level:
            yield each.value, f"{name_in_words(each)}, a dB value, copied without conversion"
