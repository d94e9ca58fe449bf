"""A term's equation with values put in, printed with digits enough to give the printed result."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from symlink.engine.term import Term
from symlink.formula.latex import formula_latex, latex_quantity, latex_symbol, latex_text
from symlink.formula.numeric import DOMAIN_ERRORS
from symlink.formula.rules import CheckedFormula, Lookup
from symlink.formula.text import formula_text
from symlink.formula.tree import LEAVES, Call, Comparison, Group, Literal, Name, Node, Power, Sum, substitute
from symlink.units.display import Shown, show
from symlink.units.unit import convert
from symlink.units.unit_text import parse_unit

# Up to this many extra digits are spent on an exact match; beyond, one off in the last digit will do.
_DIGITS_FOR_EXACT = 2
_MOST_EXTRA_DIGITS = 13


@dataclass(frozen=True)
class Working:
    """The lines of a derivation. A look-up is a call named after its table or model."""

    symbolic: Node  # each Name holds the name of a term
    substituted: Node  # each term replaced by a Literal, bracketed where it must be
    result: Shown
    detail: str = ""  # the row or version that a look-up used

    @property
    def substituted_text(self) -> str:
        return formula_text(self.substituted)


def working(term: Term) -> Working:
    """For a term that has a rule."""
    rule, result = term.rule, show(term.value, term.unit)
    if isinstance(rule, CheckedFormula):
        bound = dict(zip(rule.arguments, term.arguments, strict=True))
        symbolic, detail = substitute(rule.tree, lambda local: Name(bound[local.name])), ""
    else:
        assert isinstance(rule, Lookup), f"{term.name} is an input"
        symbolic = Call(rule.name, tuple(map(Name, term.arguments)))
        detail = rule.describe(*(operand.value for operand in term.operands))
    values = dict(zip(term.arguments, _operand_values(term, result), strict=True))
    return Working(symbolic, _filled(symbolic, values, stands_alone=True), result, detail)


def _operand_values(term: Term, result: Shown) -> Sequence[Shown]:
    near_enough = None
    for extra in range(_MOST_EXTRA_DIGITS + 1):
        shown = [show(operand.value, operand.unit, extra) for operand in term.operands]
        miss = _miss(term, shown, result)
        if miss < 0.5 + 1e-9:
            return shown
        if miss < 0.99 and near_enough is None:
            near_enough = shown
        if near_enough and extra >= _DIGITS_FOR_EXACT:
            break
    return near_enough or shown


def _miss(term: Term, shown: Sequence[Shown], result: Shown) -> float:
    """By how many units of its last digit the printed result differs from the printed operands' result."""
    assert term.rule
    try:
        value = term.rule.evaluate(
            *(each.value_in(operand.unit) for each, operand in zip(shown, term.operands, strict=True))
        )
    except DOMAIN_ERRORS:
        return float("inf")
    return (
        abs(convert(value, parse_unit(term.unit), parse_unit(result.unit)) - float(result.number))
        / result.resolution
    )


def _filled(node: Node, values: dict[str, Shown], stands_alone: bool, is_base: bool = False) -> Node:
    if isinstance(node, Name):
        shown = values[node.name]
        literal = Literal(float(shown.number), shown.number, parse_unit(shown.unit))
        is_negative = shown.number.startswith("-")
        is_compound = bool(shown.unit) or "e" in shown.number
        return (
            Group((literal,)) if (is_negative and not stands_alone) or (is_base and is_compound) else literal
        )
    if isinstance(node, LEAVES):
        return node

    def operand(index: int, part: Node) -> Node:
        leads_sum = isinstance(node, Sum) and index == 0 and node.signs[0] > 0 and stands_alone
        is_alone = leads_sum or isinstance(node, Call | Group | Comparison)
        filled = _filled(part, values, is_alone, is_base=isinstance(node, Power) and index == 0)
        # -(87 dBHz) is the reciprocal of a level, which -87 dBHz is not.
        is_negated = isinstance(node, Sum) and index == 0 and node.signs[0] < 0
        has_reference = isinstance(filled, Literal) and filled.unit.has_reference
        return Group((filled,)) if is_negated and has_reference else filled

    return replace(node, operands=tuple(operand(index, part) for index, part in enumerate(node.operands)))


def latex_derivation(term: Term) -> str:
    result = show(term.value, term.unit)
    lines = [latex_quantity(result.number, result.unit)]
    if term.rule:
        steps = working(term)
        symbols = {operand.name: latex_symbol(operand.symbol) for operand in term.operands}
        lines = [
            formula_latex(tree, symbols.__getitem__) for tree in (steps.symbolic, steps.substituted)
        ] + lines
    body = r" \\ &= ".join(lines)
    equation = f"{latex_symbol(term.symbol)} &= {body} && {latex_text(term.title)}"
    return rf"$$\begin{{aligned}} {equation} \end{{aligned}}$$"
