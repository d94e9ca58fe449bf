"""Runs SymPy expressions on plain floats or NumPy arrays.

This does the work of ``sympy.lambdify``, which prints only 15 digits of a float and takes longer to
start than a whole budget takes to evaluate. The source holds generated names and numbers only.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache, reduce
from typing import Any

Expression = Any

# What a float operation raises outside its domain.
DOMAIN_ERRORS = (ValueError, ZeroDivisionError, OverflowError)

_CALLS = {
    **{
        name: name
        for name in ("sin", "cos", "tan", "sinc", "asin", "acos", "atan", "atan2", "exp", "log", "floor")
    },
    **{name: name for name in ("erf", "erfc", "erfcinv", "besselj", "sign", "sinh", "cosh", "tanh")},
    "ceiling": "ceil",
    "Abs": "abs",
    "Min": "minimum",
    "Max": "maximum",
    "Heaviside": "heaviside",
    "And": "both",
    "Or": "either",
}
# What math and NumPy both offer under the same name.
_IN_BOTH = (
    "sin", "cos", "tan", "atan", "atan2", "sinh", "cosh", "tanh",
    "exp", "log", "sqrt", "pow", "floor", "ceil",
)  # fmt: skip
_LONGEST_INFIX = 50  # Python's compiler recurses once for each operator in a row
_ROUNDING = 1e-12


def _special(name: str) -> Callable[..., Any]:
    def call(*arguments: Any) -> Any:
        import scipy.special

        return getattr(scipy.special, name)(*arguments)

    return call


def _erfcinv(x: float) -> float:
    """Without SciPy, whose import would take longer than the whole budget."""
    from statistics import NormalDist

    return -NormalDist().inv_cdf(x / 2) / math.sqrt(2)


def _within_one(x: float) -> float:
    """A sine or cosine that rounding has pushed just past one."""
    return math.copysign(1.0, x) if 1 < abs(x) < 1 + _ROUNDING else x


@cache
def scalar_namespace() -> dict[str, Any]:
    return {name: getattr(math, name) for name in (*_IN_BOTH, "erf", "erfc", "prod", "isfinite")} | {
        "__builtins__": {},
        "asin": lambda x: math.asin(_within_one(x)),
        "acos": lambda x: math.acos(_within_one(x)),
        "sinc": lambda x: math.sin(x) / x if x else 1.0,
        "erfcinv": _erfcinv,
        "besselj": _special("jv"),
        "sign": lambda x: (x > 0) - (x < 0),
        "heaviside": lambda x, at_zero=0.5: float(x > 0) if x else at_zero,
        "both": lambda *conditions: all(conditions),
        "either": lambda *conditions: any(conditions),
        "abs": abs,
        "sum": sum,
        "minimum": min,
        "maximum": max,
    }


@cache
def array_namespace() -> dict[str, Any]:
    import numpy

    def within_one(x: Any) -> Any:
        return numpy.where(numpy.abs(x) < 1 + _ROUNDING, numpy.clip(x, -1, 1), x)

    return scalar_namespace() | {
        **{name: getattr(numpy, name) for name in (*_IN_BOTH, "sign", "abs", "where")},
        "asin": lambda x: numpy.asin(within_one(x)),
        "acos": lambda x: numpy.acos(within_one(x)),
        "sinc": lambda x: numpy.sinc(x / math.pi),
        "erf": _special("erf"),
        "erfc": _special("erfc"),
        "erfcinv": _special("erfcinv"),
        "heaviside": lambda x, at_zero=0.5: numpy.heaviside(x, at_zero),
        "both": lambda *conditions: reduce(numpy.logical_and, conditions),
        "either": lambda *conditions: reduce(numpy.logical_or, conditions),
        "minimum": lambda *values: reduce(numpy.minimum, values),
        "maximum": lambda *values: reduce(numpy.maximum, values),
    }


class SourceWriter:
    """Python source for expressions whose symbols are all in ``names``."""

    def __init__(self, names: Mapping[Expression, str], arrays: bool) -> None:
        self.names, self.arrays = names, arrays
        self.namespace = dict(array_namespace() if arrays else scalar_namespace())

    def write(self, expression: Expression) -> str:
        if expression.is_Symbol:
            return self.names[expression]
        if expression.is_Number or expression.is_NumberSymbol:
            return self.number(float(expression))
        if expression.is_Add:
            return self._joined([self.write(part) for part in expression.args], " + ", "sum")
        if expression.is_Mul:
            return self._product(expression.args)
        if expression.is_Pow:
            return self._power(*expression.args)
        if expression.is_Relational:
            return f"({self.write(expression.lhs)} {expression.rel_op} {self.write(expression.rhs)})"
        kind = type(expression).__name__
        if kind in ("Piecewise", "ITE"):
            return self._branches(expression.args if kind == "Piecewise" else _ite_branches(*expression.args))
        if kind in ("BooleanTrue", "BooleanFalse"):
            return str(bool(expression))
        function = self.refer_to(expression.numeric) if hasattr(expression, "numeric") else _CALLS.get(kind)
        if function is None:
            raise ValueError(f"{kind} has no numeric value")
        return f"{function}({', '.join(map(self.write, expression.args))})"

    def number(self, value: float) -> str:
        return f"({value!r})" if math.isfinite(value) else self.refer_to(value)

    def refer_to(self, thing: object) -> str:
        name = f"outside{len(self.namespace)}"
        self.namespace[name] = thing
        return name

    def _joined(self, parts: list[str], operator: str, function: str) -> str:
        return (
            f"({operator.join(parts)})"
            if len(parts) <= _LONGEST_INFIX
            else f"{function}(({', '.join(parts)}))"
        )

    def _product(self, factors: Sequence[Expression]) -> str:
        fixed = [factor for factor in factors if factor.is_number]
        varying = [factor for factor in factors if not factor.is_number]
        coefficient = math.prod(as_function(factor, [])() for factor in fixed)
        above = [self.write(factor) for factor in varying if not _is_divisor(factor)]
        below = [self.write(factor.base) for factor in varying if _is_divisor(factor)]
        # The coefficient goes last so that NumPy can scale its temporary array in place.
        above += [self.number(coefficient)] if coefficient != 1 or not above else []
        numerator = self._joined(above, " * ", "prod")
        return f"({numerator} / {self._joined(below, ' * ', 'prod')})" if below else numerator

    def _power(self, base: Expression, exponent: Expression) -> str:
        if exponent.is_Number and float(exponent) == 0.5:
            return f"sqrt({self.write(base)})"
        if exponent.is_Integer:
            return f"({self.write(base)} ** {int(exponent)})"
        if self.arrays and base.is_Number and base > 0:
            return f"exp({self.write(exponent)} * {self.number(math.log(base))})"
        return f"pow({self.write(base)}, {self.write(exponent)})"

    def _branches(self, branches: Sequence[Any]) -> str:
        source = self.number(math.nan)
        for value, condition in reversed(branches):
            chosen, test = self.write(value), "True" if condition is True else self.write(condition)
            if test == "True":
                source = chosen
            else:
                source = (
                    f"where({test}, {chosen}, {source})"
                    if self.arrays
                    else f"({chosen} if {test} else {source})"
                )
        return source


def _ite_branches(condition: Expression, then: Expression, otherwise: Expression) -> list[Any]:
    return [(then, condition), (otherwise, True)]


def _is_divisor(factor: Expression) -> bool:
    return bool(factor.is_Pow and factor.exp == -1)


def as_function(
    expression: Expression, symbols: Sequence[Expression], arrays: bool = False
) -> Callable[..., Any]:
    """On floats a domain fault raises one of ``DOMAIN_ERRORS``; on arrays it gives NaN or infinity."""
    if expression.is_Number and not symbols:
        return lambda: float(expression)
    names = {symbol: f"x{index}" for index, symbol in enumerate(symbols)}
    writer = SourceWriter(names, arrays)
    function: Callable[..., Any] = eval(
        f"lambda {', '.join(names.values())}: {writer.write(expression)}", writer.namespace
    )
    return function
