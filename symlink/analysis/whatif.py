"""Terms over arrays of other terms' values, with each point that has no value marked and explained."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy

from symlink.budget import Budget
from symlink.engine.term import Term, Validity
from symlink.errors import InputError, listing
from symlink.formula.numeric import DOMAIN_ERRORS
from symlink.formula.rules import Lookup, Rule, Table
from symlink.model.catalogue import catalogue
from symlink.units.interval import Interval


@dataclass(frozen=True)
class Flaw:
    """What is wrong at the points where ``where`` is true."""

    term: str
    reason: str  # a whole clause, which names the term
    where: Any


@dataclass(frozen=True)
class Outcome:
    values: dict[str, Any]  # arrays in each term's own unit; NaN where a gap leaves no value
    gaps: tuple[Flaw, ...]  # an impossible value, or a formula outside its domain
    doubts: tuple[Flaw, ...]  # there is a value, but a formula or table is outside the range where it holds


def limits_of(term: Term) -> Interval:
    """The limits that the term would have if the spec stated it."""
    slot = catalogue().slot(term.name.partition(".")[2]) if term.origin == "model" else None
    return slot[0].limits if slot else term.limits


def is_outside_model(rule: Rule | None) -> bool:
    """Such a rule may take milliseconds a point."""
    return isinstance(rule, Lookup) and not isinstance(rule.function, Table)


def on_arrays(rule: Rule, operands: Sequence[Any]) -> Any:
    """NaN where an operand is NaN, and where an outside model refuses a point."""
    if not isinstance(rule, Lookup):
        # Plain floats would raise on dividing by zero, even in a branch that is not taken.
        return rule.evaluate_arrays(*map(numpy.asarray, operands))
    shape = numpy.broadcast_shapes(*map(numpy.shape, operands))
    known = numpy.ones(shape, dtype=bool)
    for operand in operands:
        known &= numpy.isfinite(operand)
    result = numpy.full(shape, math.nan)
    if known.any():
        columns = [numpy.broadcast_to(each, shape)[known] if numpy.ndim(each) else each for each in operands]
        result[known] = _looked_up(rule, columns, int(known.sum()))
    return result


def _looked_up(rule: Lookup, columns: Sequence[Any], count: int) -> Any:
    try:
        return rule.evaluate_arrays(*columns)
    except (InputError, *DOMAIN_ERRORS):
        if count == 1:
            return math.nan
    result = numpy.empty(count)
    for half in (slice(0, count // 2), slice(count // 2, count)):
        parts = [each[half] if numpy.ndim(each) else each for each in columns]
        result[half] = _looked_up(rule, parts, half.stop - half.start)
    return result


class WhatIf:
    """``outputs`` as functions of ``inputs``. A derived input is pinned: its own formula is set aside."""

    def __init__(self, budget: Budget, inputs: Iterable[str], outputs: Iterable[str]) -> None:
        self.graph = graph = budget.graph
        self.inputs = [budget[name] for name in inputs]
        self.outputs = [budget[name] for name in outputs]
        self.between: list[Term] = []
        self.varying = {term.name for term in self.inputs}
        upstream = [graph[name] for name in graph.upstream(*(term.name for term in self.outputs))]
        # A range of validity may be set on a term that no formula here uses.
        watched = [each.term for term in upstream for each in term.validity if each.term in graph]
        for term in map(graph.__getitem__, graph.upstream(*(term.name for term in upstream), *watched)):
            if term.name not in self.varying and not self.varying.isdisjoint(term.arguments):
                self.varying.add(term.name)
                self.between.append(term)
        self.ranges: list[tuple[Term, Validity]] = [
            (term, each)
            for term in upstream
            for each in term.validity
            if each.term in self.varying and term not in self.inputs
        ]

    def moves(self, output: str) -> bool:
        return output in self.varying

    @property
    def is_slow(self) -> bool:
        return any(is_outside_model(term.rule) for term in self.between)

    def __call__(self, *arrays: Any) -> Outcome:
        """One array for each input, in its term's own unit. They broadcast together."""
        given = [numpy.asarray(each, dtype=float) for each in arrays]
        shape = numpy.broadcast_shapes(*(each.shape for each in given))
        values: dict[str, Any] = {}
        gaps: list[Flaw] = []

        def keep(term: Term, value: Any, limits: Interval, lost: Any) -> None:
            is_real = numpy.isfinite(value) & ~lost
            is_good = is_real & limits.holds(value) if limits.is_bounded else is_real
            if not is_good.all():
                for where, reason in (
                    (
                        ~is_real & ~lost,
                        "has no finite real value" if term.rule else "has no level in decibels",
                    ),
                    (is_real & ~is_good, f"must be {limits.text(term.unit)}"),
                ):
                    if where.any():
                        gaps.append(
                            Flaw(term.name, f"{term.name} {reason}", numpy.broadcast_to(where, shape))
                        )
                value = numpy.where(is_good, value, math.nan)
            values[term.name] = value

        with numpy.errstate(all="ignore"):
            for term, value in zip(self.inputs, given, strict=True):
                keep(term, value, limits_of(term), numpy.False_)
            for term in self.between:
                assert term.rule
                operands = [values.get(each.name, each.value) for each in term.operands]
                lost: Any = numpy.False_  # a branch or a maximum could hide an operand's NaN
                for operand in operands if gaps else ():
                    lost = lost | numpy.isnan(operand)
                keep(term, on_arrays(term.rule, operands), term.limits, lost)
        wanted = {
            term.name: numpy.broadcast_to(values.get(term.name, term.value), shape) for term in self.outputs
        }
        return Outcome(wanted, tuple(gaps), tuple(self._doubts(values, shape)))

    def _doubts(self, values: Mapping[str, Any], shape: tuple[int, ...]) -> Iterable[Flaw]:
        for term, validity in self.ranges:
            value = values[validity.term]
            where = ~validity.interval.holds(value) & ~numpy.isnan(value)
            if where.any():
                yield Flaw(term.name, self.doubt_text(term, validity), numpy.broadcast_to(where, shape))

    def doubt_text(self, term: Term, validity: Validity) -> str:
        held = validity.interval.text(self.graph[validity.term].unit)
        return f"{term.name} holds only where {validity.term} is {held}"


def ready_to_vary(budget: Budget, names: Sequence[str]) -> Budget:
    """The budget with these terms stated, so that varying them gives what ``--set`` would."""
    for term in map(budget.__getitem__, names):
        if term.origin == "constant":
            raise InputError("it is a constant of nature.", "Vary a term of the spec.").at(term.name)
    try:
        return budget.stating(names)
    except InputError:  # the spec cannot hold both the term and its inputs, but the term can be pinned
        return budget


def unreached(budget: Budget, term: Term, outputs: Sequence[Term]) -> InputError:
    """The error for an input on which none of ``outputs`` depends."""
    moved = set(budget.graph.downstream(term.name))
    stated = [
        name
        for name in budget.graph.upstream(*(each.name for each in outputs))
        if (other := budget[name].alternative) and not moved.isdisjoint(other.arguments)
    ]
    verb = "does" if len(outputs) == 1 else "do"
    return InputError(
        f"{listing((each.name for each in outputs), 'and')} {verb} not depend on {term.name}.",
        f'{stated[0]} is stated, and stands between them. Add --set "{stated[0]}=null" to derive it.'
        if stated
        else "symlink explain shows what a term rests on.",
    )
