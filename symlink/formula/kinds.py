"""The unit check: what kind of quantity each part of a formula is, by the algebra of levels."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from symlink.errors import InputError, quoted
from symlink.formula.functions import FUNCTIONS
from symlink.formula.text import formula_text
from symlink.formula.tree import (
    Call,
    Comparison,
    Group,
    Literal,
    Name,
    Node,
    Pi,
    Power,
    Product,
    Sum,
    ungrouped,
)
from symlink.units.dimension import ANGLE, DECIBEL, PURE, Dimension, describe
from symlink.units.number_text import MAX_EXPONENT
from symlink.units.unit import Unit

_USE_LIN = "Write lin(x) for the linear value of a level, or dB(x) for the level of a linear value."


@dataclass(frozen=True)
class Kind:
    dimension: Dimension = PURE  # of a level: the dimension of its reference
    is_level: bool = False
    constant: float | None = None  # the value of a pure number made of literals alone
    is_textbook: bool = False  # a sum of multiples of log10(...) and constants, which may stand for dB

    @property
    def is_number(self) -> bool:
        return not self.is_level and not self.dimension

    @property
    def unit_text(self) -> str:
        """The coherent unit of this kind."""
        return self.dimension.level_text() if self.is_level else str(self.dimension)

    def __str__(self) -> str:
        return describe(self.dimension, self.is_level)


RATIO = Kind(is_level=True)


def kind_of(node: Node, units: Mapping[str, Unit]) -> Kind:
    """The kind of ``node``, given the unit of each name in it."""
    if isinstance(node, Pi):
        return Kind(constant=math.pi)
    if isinstance(node, Name):
        return Kind(units[node.name].dimension, units[node.name].is_level)
    if isinstance(node, Literal):
        kind = Kind(node.unit.dimension, node.unit.is_level)
        return Kind(constant=node.value * node.unit.scale) if kind.is_number else kind
    kinds = [kind_of(operand, units) for operand in node.operands]
    match node:
        case Sum():
            return _sum(node, kinds)
        case Product():
            return _product(node, kinds)
        case Power():
            return _power(node.operands[0], kinds[0], node.operands[1], kinds[1])
        case Call():
            return _call(node, kinds)
        case Comparison():
            return _alike("be compared", node.operands, kinds)
        case Group():
            return kinds[0]


def check_result(node: Node, units: Mapping[str, Unit], target: Unit) -> Kind:
    """The kind of a whole formula, which must be one that converts to ``target``."""
    kind = kind_of(node, units)
    if kind.is_textbook and target.is_level:
        kind = RATIO
    if Unit("", kind.dimension, is_level=kind.is_level).converts_to(target):
        return kind
    if kind.is_number and target.is_level and not target.dimension:
        raise _number_for_decibels(node)
    needed = f"{target.kind}" + (f" ({target.text})" if target.text else "")
    found = f"{kind}" + (f" ({kind.unit_text})" if kind.unit_text and kind.unit_text not in str(kind) else "")
    raise InputError(f"the formula gives {found}, but {needed} is needed.", _advice(node, kind, target))


def _advice(node: Node, kind: Kind, target: Unit) -> str:
    wanted = target.dimension.in_decibels()
    if kind.is_level and wanted and any(kind.dimension == wanted**count for count in range(2, 20)):
        if isinstance(ungrouped(node), Sum):
            return "Adding levels multiplies them. To add powers, write power_sum(a, b)."
        return "Multiplying a level raises it to a power. To scale it, write x + dB(2) or 2 * lin(x)."
    if kind == RATIO and wanted:
        return "Write dB(x) in place of 10 * log10(x / unit): it keeps the unit as the level's reference."
    if kind.is_level != target.is_level or "decibel" in dict(kind.dimension.powers):
        return _USE_LIN
    return "Check the formula and the units of its terms."


def _shown(node: Node) -> str:
    return quoted(formula_text(node))


def _number_for_decibels(node: Node) -> InputError:
    text = formula_text(node)
    factor = f"({text})" if isinstance(node, Sum) else text
    return InputError(
        f"{_shown(node)} is a pure number, but decibels are needed.",
        f"Write dB({text}) if it is a power ratio, or {factor} * 1 dB if it already counts decibels.",
    )


def _sum(node: Sum, kinds: Sequence[Kind]) -> Kind:
    numbers = [kind for kind in kinds if kind.is_number]
    has_logarithm = any(kind.is_textbook for kind in numbers)
    is_textbook = has_logarithm and all(kind.is_textbook or kind.constant is not None for kind in numbers)
    if not any(kind.is_level for kind in kinds):
        dimension = _alike("be added", node.operands, kinds).dimension
        constants = [kind.constant for kind in kinds if kind.constant is not None]
        total = sum(map(float.__mul__, constants, node.signs)) if len(constants) == len(kinds) else None
        return Kind(dimension, constant=total, is_textbook=is_textbook)
    level = next(operand for operand, kind in zip(node.operands, kinds, strict=True) if kind.is_level)
    dimension = PURE
    for sign, operand, kind in zip(node.signs, node.operands, kinds, strict=True):
        if kind.is_level:
            dimension *= kind.dimension**sign
        elif not kind.is_number:
            cause = f"{_shown(level)} is in decibels and {_shown(operand)} is {kind} in linear units"
            raise InputError(f"{cause}: they cannot be added.", _USE_LIN)
        elif not is_textbook and not kind.is_textbook:
            problem = _number_for_decibels(operand).problems[0]
            raise InputError(
                problem.cause, f"{problem.fix} For a plain factor, use lin({formula_text(level)})."
            )
    return Kind(dimension, is_level=True)


def _as_factor(node: Node, kind: Kind) -> Dimension:
    """A plain ratio in dB multiplies like a count of decibels; a level with a reference does not."""
    if kind.is_level and kind.dimension:
        raise InputError(
            f"{_shown(node)} is a level in {kind.unit_text}, which cannot be multiplied, divided or raised.",
            f"Add and subtract levels, or write lin({formula_text(node)}) for its linear value.",
        )
    return DECIBEL if kind.is_level else kind.dimension


def _from_factors(dimension: Dimension) -> Kind:
    return RATIO if dimension == DECIBEL else Kind(dimension)


def _product(node: Product, kinds: Sequence[Kind]) -> Kind:
    factor, varying = 1.0, []
    for power, operand, kind in zip(node.powers, node.operands, kinds, strict=True):
        if kind.constant is None:
            varying.append((power, kind))
        elif power < 0 and kind.constant == 0:
            raise InputError(
                f"the formula divides by {_shown(operand)}, which is zero.", "Check the formula."
            )
        else:
            factor = factor * kind.constant if power > 0 else factor / kind.constant
    if not math.isfinite(factor):
        raise _too_large(node)
    if not varying:
        return Kind(constant=factor)
    if len(varying) == 1 and varying[0][0] > 0 and varying[0][1].is_level:
        return Kind(varying[0][1].dimension ** _fraction(factor), is_level=True)
    dimension = PURE
    for power, operand, kind in zip(node.powers, node.operands, kinds, strict=True):
        dimension *= _as_factor(operand, kind) ** power
    if not dimension and [power for power, kind in varying if kind.is_textbook] == [1]:
        return Kind(is_textbook=all(kind.is_number for kind in kinds))
    return _from_factors(dimension)


def _fraction(number: float) -> Fraction:
    simple = Fraction(number).limit_denominator(1000)
    return simple if math.isclose(simple, number, rel_tol=1e-12) else Fraction(number)


def _too_large(node: Node) -> InputError:
    return InputError(
        f"{_shown(node)} is too large or has no real value; the limit for an exponent is ±{MAX_EXPONENT}.",
        "Check the formula.",
    )


def _power(base_node: Node, base: Kind, exponent_node: Node, exponent: Kind) -> Kind:
    if not exponent.is_number:
        fix = "Write lin(x) in place of 10^(x / 10)." if exponent.is_level else "Divide it by its unit."
        raise InputError(f"the exponent {_shown(exponent_node)} is {exponent}, not a pure number.", fix)
    if exponent.constant is None:
        if not base.is_number:
            raise InputError(
                f"{_shown(base_node)} has a unit, so its exponent must be a fixed number.",
                "Divide it by its unit first.",
            )
        return Kind()
    whole = Power((base_node, exponent_node))
    if abs(exponent.constant) > MAX_EXPONENT:
        raise _too_large(whole)
    if base.constant is None:
        return _from_factors(_as_factor(base_node, base) ** _fraction(exponent.constant))
    try:
        return Kind(constant=math.pow(base.constant, exponent.constant))
    except (OverflowError, ValueError):
        raise _too_large(whole) from None


def _alike(verb: str, nodes: Sequence[Node], kinds: Sequence[Kind]) -> Kind:
    if any(kind.is_level for kind in kinds):
        kinds = [RATIO if kind.is_textbook else kind for kind in kinds]
    first = kinds[0]
    for node, kind in zip(nodes, kinds, strict=True):
        if (kind.dimension, kind.is_level) != (first.dimension, first.is_level):
            has_bare_number = kind.constant is not None or first.constant is not None
            fix = (
                _USE_LIN
                if kind.is_level != first.is_level
                else "Check the formula and the units of its terms."
            )
            raise InputError(
                f"{_shown(nodes[0])} is {first} and {_shown(node)} is {kind}: they cannot {verb}.",
                "Give the number its unit." if has_bare_number else fix,
            )
    return Kind(first.dimension, first.is_level, is_textbook=all(kind.is_textbook for kind in kinds))


def _call(node: Call, kinds: Sequence[Kind]) -> Kind:
    name, operand, kind = node.function, node.operands[0], kinds[0]
    function = FUNCTIONS[name]
    if function.takes == "special":
        return _special_call(node, kinds)
    if function.takes == "alike":
        kind = _alike(f"go together in {name}", node.operands, kinds)
        if name not in ("min", "max"):
            _as_factor(operand, kind)
    elif function.takes == "angle" and kind != Kind(ANGLE):
        fix = "Multiply it by 1 deg or 1 rad." if kind.is_number else "Check the formula."
        raise InputError(f"{name} takes an angle, but {_shown(operand)} is {kind}.", fix)
    elif function.takes == "number" and not kind.is_number:
        fix = f"Divide it by its unit, as in x / 1 {kind.unit_text}" + (
            ", or write dB(x)." if name == "log10" else "."
        )
        found = f"{kind}{' in decibels' if kind.is_level else ''}"
        raise InputError(
            f"{name} takes a pure number, but {_shown(operand)} is {found}.",
            _USE_LIN if kind.is_level else fix,
        )
    if function.gives == "same":
        return kind
    return Kind(ANGLE) if function.gives == "angle" else Kind(is_textbook=name == "log10")


def _special_call(node: Call, kinds: Sequence[Kind]) -> Kind:
    name, operand, kind = node.function, node.operands[0], kinds[0]
    if name == "if":
        return _alike("be the two results of if", node.operands[1:], kinds[1:])
    if name == "sqrt":
        return _from_factors(_as_factor(operand, kind) ** Fraction(1, 2))
    if name == "dB":
        if kind.is_level or kind.is_textbook or "decibel" in dict(kind.dimension.powers):
            raise InputError(f"{_shown(operand)} is already in decibels.", "Use it without dB(...).")
        return Kind(kind.dimension.in_decibels(), is_level=True)
    levels = [RATIO if each.is_textbook else each for each in kinds]
    for each_node, each in zip(node.operands, levels, strict=True):
        if not each.is_level:
            fix = (
                "Use it without lin(...)."
                if name == "lin"
                else "Write dB(x) for its level, or add linear values with +."
            )
            raise InputError(
                f"{name} takes decibels, but {_shown(each_node)} is {each} in linear units.", fix
            )
    result = _alike(f"go together in {name}", node.operands, levels)
    return Kind(result.dimension, is_level=name == "power_sum")
