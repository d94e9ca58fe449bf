"""The value of one term that gives another a target value."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy

from symlink.analysis.closed_form import closed_form
from symlink.analysis.search import Crossing, Curve, Nearest
from symlink.analysis.whatif import WhatIf, ready_to_vary, unreached
from symlink.budget import Budget
from symlink.engine.term import Term
from symlink.units.unit_text import parse_unit

_AGREES = 1e-7


@dataclass(frozen=True)
class Solution:
    """``value`` is None where the target cannot be met; ``nearest`` then says how near it can come."""

    unknown: Term
    target: Term  # of several, the lowest at the answer
    wanted: float
    value: float | None
    achieved: float | None = None  # differs from ``wanted`` only at a step
    is_step: bool = False
    equation: Term | None = None  # the unknown in closed form
    others: tuple[float, ...] = ()
    has_more: bool = False
    nearest: Nearest | None = None


def solve(budget: Budget, unknown: str, targets: Sequence[str], wanted: float) -> Solution:
    """Brings the lowest of ``targets``, which share a unit, to ``wanted``.

    Of several solutions, the one that is reached from the design without passing a peak comes first.
    """
    budget = ready_to_vary(budget, [unknown])
    what_if = WhatIf(budget, [unknown], targets)
    (term,), first = what_if.inputs, what_if.outputs[0]
    if not any(what_if.moves(each.name) for each in what_if.outputs):
        raise unreached(budget, term, what_if.outputs)
    scale = 1.0 if parse_unit(first.unit).is_level else abs(wanted) or abs(first.value) or 1.0
    curve = Curve(what_if, lambda outcome: numpy.minimum.reduce(list(outcome.values.values())), scale)

    def lowest(at: float) -> Term:
        values = what_if(at if math.isfinite(at) else curve.xs[0 if at < 0 else -1]).values
        return min(what_if.outputs, key=lambda each: float(values[each.name]))

    found, has_more = curve.crossings(wanted)
    if abs(curve.ys[curve.start] - wanted) <= 1e-9 * scale:
        others = [each for each in found if not _agree(each.at, term.value, term)]
        found = [Crossing(term.value, wanted), *others]
    if not found or found[0].is_step:
        nearest = curve.nearest(wanted)
        if nearest.how == "attained" and abs(nearest.value - wanted) <= 1e-9 * scale:
            found.insert(0, Crossing(nearest.at, nearest.value))
        elif not found or not _is_margin(first):
            # A margin that steps past its target meets it. Of another term, the better side is not known.
            return Solution(term, lowest(nearest.at), wanted, None, is_step=bool(found), nearest=nearest)
    best, target = found[0], lowest(found[0].at)
    equation = closed_form(budget.graph, term, replace(target, value=wanted), what_if.varying)
    if best.is_step or not (equation and _agree(equation.value, best.at, term)):
        equation = None
    rest = tuple(sorted(each.at for each in found[1:] if not each.is_step))
    return Solution(term, target, wanted, best.at + 0.0, best.value, best.is_step, equation, rest, has_more)


def _is_margin(term: Term) -> bool:
    return term.name.endswith("margin") and parse_unit(term.unit).is_level


def _agree(one: float, other: float, term: Term) -> bool:
    slack = _AGREES * (1 if parse_unit(term.unit).is_level else 1e-3 * abs(term.value))
    return math.isclose(one, other, rel_tol=_AGREES, abs_tol=slack)
