"""Prints a tree as formula text that reads back to the same value."""

from __future__ import annotations

import re
from collections.abc import Callable

from symlink.formula.tree import Call, Comparison, Group, Literal, Name, Node, Pi, Power, Product, Sum


def written_name(name: str) -> str:
    """A term's name in a formula: in backticks when it holds a space or an operator."""
    return name if re.fullmatch(r"[^\W\d]\w*(?:\.\w+)*", name) and name != "pi" else f"`{name}`"


def formula_text(node: Node, name: Callable[[str], str] = written_name) -> str:
    def text(part: Node) -> str:
        return formula_text(part, name)

    match node:
        case Literal():
            return f"{node.number} {node.unit.text}".strip()
        case Pi():
            return "pi"
        case Name():
            return name(node.name)
        case Sum(signs, (first, *rest)):
            tail = (
                f" {'+' if sign > 0 else '-'} {text(part)}"
                for sign, part in zip(signs[1:], rest, strict=True)
            )
            return ("-" if signs[0] < 0 else "") + text(first) + "".join(tail)
        case Product(powers, (first, *rest)):
            tail = (
                f" {'*' if power > 0 else '/'} {text(part)}"
                for power, part in zip(powers[1:], rest, strict=True)
            )
            return text(first) + "".join(tail)
        case Power((base, exponent)):
            has_unit = isinstance(base, Literal) and base.unit.text
            return f"({text(base)})^{text(exponent)}" if has_unit else f"{text(base)}^{text(exponent)}"
        case Call(function, operands):
            return f"{function}({', '.join(map(text, operands))})"
        case Comparison(operator, (left, right)):
            return f"{text(left)} {operator} {text(right)}"
        case Group((inner,)):
            return f"({text(inner)})"
    raise AssertionError(node)
