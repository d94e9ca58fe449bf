"""Prints a tree as LaTeX, for Jupyter."""

from __future__ import annotations

import re
from collections.abc import Callable

from symlink.formula.symbols import symbol_parts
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
from symlink.units.display import pretty_unit


def latex_text(text: str) -> str:
    return r"\text{" + re.sub(r"[\\{}$&#^_%~<>]", lambda mark: "％" if mark[0] == "%" else " ", text) + "}"


def latex_symbol(symbol: str) -> str:
    return "/".join(
        (letters if len(letters) == 1 and letters.isalpha() else latex_text(letters))
        + (f"_{{{latex_text(subscript)}}}" if subscript else "")
        for letters, subscript in symbol_parts(symbol)
    )


def latex_quantity(number: str, unit: str) -> str:
    number = re.sub(r"[eE]\+?(-?\d+)", r" \\times 10^{\1}", number)
    return rf"{number}\,{latex_text(pretty_unit(unit))}" if unit else number


def formula_latex(node: Node, name: Callable[[str], str]) -> str:
    def latex(part: Node) -> str:
        return formula_latex(part, name)

    match node:
        case Literal():
            return latex_quantity(node.number, node.unit.text)
        case Pi():
            return r"\pi"
        case Name():
            return name(node.name)
        case Sum(signs, operands):
            parts = (
                f"{'+' if sign > 0 else '-'} {latex(part)}"
                for sign, part in zip(signs, operands, strict=True)
            )
            return " ".join(parts).removeprefix("+ ")
        case Product(powers, (first, *rest)):
            so_far = latex(ungrouped(first) if powers[1] < 0 else first)
            for power, part in zip(powers[1:], rest, strict=True):
                so_far = (
                    rf"{so_far} \cdot {latex(part)}"
                    if power > 0
                    else rf"\frac{{{so_far}}}{{{latex(ungrouped(part))}}}"
                )
            return so_far
        case Power((base, exponent)):
            return f"{{{latex(base)}}}^{{{latex(ungrouped(exponent))}}}"
        case Call("sqrt", (operand,)):
            return rf"\sqrt{{{latex(operand)}}}"
        case Call(function, operands):
            title = r"\log_{10}" if function == "log10" else latex_text(function)
            return rf"{title}\left({', '.join(map(latex, operands))}\right)"
        case Comparison(operator, (left, right)):
            sign = {"<": r"\lt", ">": r"\gt", "<=": r"\le", ">=": r"\ge"}[operator]
            return f"{latex(left)} {sign} {latex(right)}"
        case Group((inner,)):
            return rf"\left({latex(inner)}\right)"
    raise AssertionError(node)
