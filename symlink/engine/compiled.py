"""Compiles one term as a function of a few others, with all that does not vary folded to constants."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy
import sympy

from symlink.engine.graph import Graph, check_limits
from symlink.engine.term import Term
from symlink.errors import InputError, Problem
from symlink.formula.numeric import DOMAIN_ERRORS, SourceWriter
from symlink.formula.rules import symbol_for
from symlink.formula.symbolic import Expression, converted
from symlink.units.interval import Interval
from symlink.units.unit import convert_array
from symlink.units.unit_text import parse_unit

# Points in a block: few enough for the temporaries to stay in the processor's cache.
BLOCK = 16_384
_DEEPEST_INLINING = 12

Step = tuple[Expression, Expression, Interval]


def compile_function(graph: Graph, output: str, inputs: Mapping[str, str]) -> Callable[..., Any]:
    """``inputs`` maps term names to the units in which the function takes them, in that order."""
    return _Compiler(graph, output, inputs).function()


class _Compiler:
    def __init__(self, graph: Graph, output: str, inputs: Mapping[str, str]) -> None:
        self.graph, self.output, self.inputs = graph, graph[output], dict(inputs)
        upstream = graph.upstream(output)
        for name, unit in inputs.items():
            source, target = parse_unit(unit), parse_unit(graph[name].unit)
            if not source.converts_to(target):
                raise InputError(f"it is {target.kind}, but {unit or 'no unit'} is for {source.kind}.").at(
                    name
                )
            if name not in upstream:
                raise InputError(
                    f"{output} does not depend on {name}.", "Check whether a term between them is stated."
                )
        varying = set(graph.downstream(*inputs))
        self.between = [graph[name] for name in upstream if name in varying and name not in inputs]
        self.parameters = [symbol_for(f"p{index}") for index in range(len(inputs))]
        self.steps = self._steps()

    def _steps(self) -> list[Step]:
        """Assignments in order, ending in the result. A term used once is inlined, so constants merge."""
        values: dict[str, Expression] = {}
        steps: list[Step] = []
        for (name, unit), parameter in zip(self.inputs.items(), self.parameters, strict=True):
            values[name] = converted(parameter, parse_unit(unit), parse_unit(self.graph[name].unit))
        uses = Counter(name for term in self.between for name in term.arguments)
        depths = Counter[str]()
        for term in self.between:
            assert term.rule
            operands = (
                values.get(each.name, sympy.Float(each.value, precision=53)) for each in term.operands
            )
            values[term.name] = term.rule.expression(*operands)
            depths[term.name] = 1 + max(depths[name] for name in term.arguments)
            if uses[term.name] > 1 or term.limits.is_bounded or depths[term.name] > _DEEPEST_INLINING:
                steps.append((symbol_for(f"t{len(steps)}"), values[term.name], term.limits))
                values[term.name], depths[term.name] = steps[-1][0], 0
        return [*steps, (symbol_for("result"), values[self.output.name], Interval())]

    def _input_limits(self, name: str) -> Interval:
        """The term's limits in the unit that the caller uses."""
        term, unit = self.graph[name], parse_unit(self.inputs[name])
        ends = convert_array(numpy.array([term.limits.low, term.limits.high]), parse_unit(term.unit), unit)
        low, high = -math.inf if math.isnan(ends[0]) else float(ends[0]), float(ends[1])
        is_open = term.limits.open_low or (parse_unit(term.unit).is_level and not unit.is_level and low == 0)
        return Interval(low, high, is_open, term.limits.open_high)

    def _body(self, arrays: bool) -> tuple[SourceWriter, list[str], list[tuple[str, Interval]]]:
        symbols = [*self.parameters, *(step[0] for step in self.steps)]
        writer = SourceWriter({symbol: symbol.name for symbol in symbols}, arrays)
        lines = [f"{symbol.name} = {writer.write(expression)}" for symbol, expression, _ in self.steps]
        guards = [
            (symbol.name, self._input_limits(name))
            for symbol, name in zip(self.parameters, self.inputs, strict=True)
        ]
        guards += [(symbol.name, limits) for symbol, _, limits in self.steps]
        return writer, lines, [(name, limits) for name, limits in guards if limits.is_bounded]

    def function(self) -> Callable[..., Any]:
        """Floats that are strictly inside all limits take the fast path; all else goes the careful way."""
        writer, lines, guards = self._body(arrays=False)
        parameters = ", ".join(symbol.name for symbol in self.parameters)
        are_floats = " and ".join(f"type({symbol.name}) in numbers" for symbol in self.parameters) or "True"
        inside = [
            f"{writer.number(limits.low)} < {name} < {writer.number(limits.high)}" for name, limits in guards
        ]
        source = [
            f"def function({parameters}):",
            f"  if {are_floats}:",
            "    try:",
            *(f"      {line}" for line in lines),
            f"      if {' and '.join([*inside, 'isfinite(result)'])}: return float(result)",
            "    except faults: pass",
            f"  return careful({parameters})",
        ]
        namespace: dict[str, Any] = writer.namespace | {
            "type": type,
            "float": float,
            "numbers": (float, int, numpy.float64),
        }
        namespace |= {"faults": DOMAIN_ERRORS, "careful": self._on_arrays(parameters)}
        exec("\n".join(source), namespace)
        function: Callable[..., Any] = namespace["function"]
        takes = ", ".join(f"{name} in {unit}" for name, unit in self.inputs.items())
        function.__doc__ = f"{self.output.name} in {self.output.unit}, from {takes}."
        return function

    def _on_arrays(self, parameters: str) -> Callable[..., Any]:
        writer, lines, guards = self._body(arrays=True)
        returned = ", ".join(["result", *(name for name, _ in guards)])
        exec("\n  ".join([f"def block({parameters}):", *lines, f"return [{returned}]"]), writer.namespace)
        block = writer.namespace["block"]

        def on_arrays(*given: Any) -> Any:
            arrays = numpy.broadcast_arrays(*map(_as_array, given))
            shape = arrays[0].shape if arrays else ()
            columns, results = [array.reshape(-1) for array in arrays], numpy.empty(math.prod(shape))
            with numpy.errstate(all="ignore"):
                for start in range(0, results.size, BLOCK):
                    result, *guarded = block(*(column[start : start + BLOCK] for column in columns))
                    results[start : start + BLOCK] = result
                    inside = (
                        _all_hold(limits, each) for (_, limits), each in zip(guards, guarded, strict=True)
                    )
                    if not (all(inside) and numpy.isfinite(result).all()):
                        raise self._outside_domain(columns)
            return results.reshape(shape) if shape else float(results[0])

        return on_arrays

    def _outside_domain(self, columns: Sequence[Any]) -> InputError:
        changes = {
            name: convert_array(column, parse_unit(unit), parse_unit(self.graph[name].unit))
            for (name, unit), column in zip(self.inputs.items(), columns, strict=True)
        }
        terms = [*map(self.graph.__getitem__, self.inputs), *self.between]
        values = self.graph.values_with(changes, (term.name for term in terms))
        for term in terms:
            bad = numpy.flatnonzero(
                ~(numpy.isfinite(values[term.name]) & term.limits.holds(values[term.name]))
            )
            if bad.size:
                point = ", ".join(
                    f"{name} = {column[bad[0]]:g} {unit}".strip()
                    for (name, unit), column in zip(self.inputs.items(), columns, strict=True)
                )
                problem = _fault(term, float(values[term.name][bad[0]]))
                count = f" ({bad.size} of {columns[0].size} points)" if columns[0].size > 1 else ""
                return InputError(f"at {point}{count}, {problem.cause}", problem.fix).at(term.name)
        return InputError("it has no finite value at some of the points.").at(self.output.name)


def _as_array(value: Any) -> Any:
    if hasattr(value, "units") or isinstance(value, str):
        raise InputError("the function takes plain numbers, in the units that were named when it was made.")
    return numpy.asarray(value, dtype=float)


def _all_hold(limits: Interval, values: Any) -> bool:
    low_holds = limits.low == -math.inf or limits.holds(numpy.min(values))
    return bool(low_holds and (limits.high == math.inf or limits.holds(numpy.max(values))))


def _fault(term: Term, value: float) -> Problem:
    try:
        if math.isfinite(value):
            check_limits(term, value, f"{value:g} {term.unit}".strip())
    except InputError as error:
        return error.problems[0]
    return Problem("it has no finite real value.", term.limits.advice)
