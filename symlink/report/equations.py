"""Whole equations: the symbol, the formula, the same with values put in, and the result."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Mapping, Sequence
from dataclasses import replace

from markupsafe import Markup, escape

from symlink.engine.term import Term
from symlink.engine.working import working
from symlink.formula.symbols import symbol_parts
from symlink.formula.tree import Node
from symlink.report.fonts import ITALIC, SERIF
from symlink.report.text import NBSP, href, is_letter, symbol_html
from symlink.report.typeset import SCRIPT_SIZE, Binding, Box, Setter, joined, literal, operator, plain
from symlink.units.display import Shown
from symlink.units.unit_text import parse_unit

__all__ = ["derivation", "equation", "inline", "symbol_html"]

# In em: the text column, and where its equals signs stand.
_COLUMN, _EQUALS_AT, _WIDEST_SYMBOL, _HANG = 49.5, 5.6, 13.0, 1.2


def derivation(term: Term, linked: Container[str] = ()) -> Markup:
    """For a term that has a rule. Symbols of the terms in ``linked`` lead to those terms."""
    steps = working(term)
    symbols = _operand_symbols(term)

    def name(term_name: str) -> Box:
        box = _symbol_box(symbols[term_name])
        if term_name not in linked:
            return box
        return replace(box, html=f'<a href="{href(term_name)}" title="{escape(term_name)}">{box.html}</a>')

    setter = Setter(name, {operand.name: parse_unit(operand.unit) for operand in term.operands})
    sides = [setter.box(steps.symbolic), setter.box(steps.substituted)]
    return _chain(_symbol_box(term.symbol), sides, steps.result)


def equation(
    symbol: str,
    trees: Sequence[Node],
    symbols: Mapping[str, str] | None = None,
    result: Shown | None = None,
    units: Mapping[str, str] | None = None,
) -> Markup:
    """``symbol = trees[0] = trees[1] … = result``. A symbol that is Markup is printed as it is."""
    setter = _setter(symbols, units)
    return _chain(_symbol_box(symbol), [setter.box(tree) for tree in trees], result)


def inline(
    tree: Node, symbols: Mapping[str, str] | None = None, units: Mapping[str, str] | None = None
) -> Markup:
    """With nothing stacked, for a table cell or a sentence."""
    box = replace(_setter(symbols, units), is_flat=True).box(tree)
    return Markup(f'<span class="formula">{box.html}</span>')


def _setter(symbols: Mapping[str, str] | None, units: Mapping[str, str] | None) -> Setter:
    return Setter(
        lambda name: _symbol_box((symbols or {}).get(name, name)),
        {name: parse_unit(unit) for name, unit in (units or {}).items()},
    )


def _symbol_box(symbol: str) -> Box:
    if isinstance(symbol, Markup):
        return Box(str(symbol), SERIF.width(symbol.striptags()), first="word", last="word")
    parts = symbol_parts(symbol)
    width = sum(
        (ITALIC if is_letter(letters) else SERIF).width(letters) + SCRIPT_SIZE * SERIF.width(subscript)
        for letters, subscript in parts
    ) + SERIF.width("/") * (len(parts) - 1)
    edge = "letter" if len(parts) == 1 and is_letter(parts[0][0]) else "word"
    binding = Binding.ATOM if len(parts) == 1 else Binding.PRODUCT
    return Box(str(symbol_html(symbol)), width, binding=binding, first=edge, last=edge)


def _operand_symbols(term: Term) -> dict[str, str]:
    """No two operands print alike: one from another link is marked with it, and any other twin by its place."""
    link = term.name.partition(".")[0]
    symbols = {}
    for operand in term.operands:
        root, dot, _ = operand.name.partition(".")
        is_foreign = dot and root not in (link, "constants")
        symbols[operand.name] = _qualified(operand.symbol, root) if is_foreign else operand.symbol
    uses = Counter(symbols.values())
    return {
        name: _qualified(symbol, _place(name, symbols)) if uses[symbol] > 1 else symbol
        for name, symbol in symbols.items()
    }


def _place(name: str, symbols: Mapping[str, str]) -> str:
    twins = [
        other.split(".") for other, symbol in symbols.items() if symbol == symbols[name] and other != name
    ]
    own = (part for part in name.split(".") if all(part not in twin for twin in twins))
    return next(own, name)


def _qualified(symbol: str, word: str) -> str:
    return f"{symbol}{',' if '_' in symbol.rpartition('/')[2] else '_'}{word.replace('/', ' ')}"


def _chain(symbol: Box, sides: Sequence[Box], result: Shown | None) -> Markup:
    """As many steps on a line as fit it, with the equals signs of later lines under the first."""
    answer = literal(result.number, result.unit) if result else None
    distinct = list({side.html: side for side in sides if not answer or side.html != answer.html}.values())
    steps = [joined([operator("="), side], Binding.SUM) for side in distinct]
    if answer:
        marked = replace(answer, html=f'<span class="result">{answer.html}</span>', width=answer.width + 0.6)
        last = joined([operator("="), marked], Binding.SUM)
        steps[-1:] = [joined([*steps[-1:], last], Binding.SUM)]
    column = max(_EQUALS_AT, symbol.width) if symbol.width <= _WIDEST_SYMBOL else _EQUALS_AT
    lines = [symbol]
    for index, step in enumerate(steps):
        used = lines[-1].width + column - (symbol.width if len(lines) == 1 else 0)
        if used + step.width <= _COLUMN or (index == 0 and symbol.width <= _WIDEST_SYMBOL):
            lines[-1] = joined([lines[-1], _unbroken(step) if index == 0 else step], Binding.SUM)
        else:
            lines.append(_unbroken(step))
    indents = [min(symbol.width, column) + _HANG, *[_HANG] * (len(lines) - 1)]
    html = "".join(
        f'<p style="padding-left:{column + _HANG:.2f}em;text-indent:-{indent:.2f}em">{line.html}</p>'
        for line, indent in zip(lines, indents, strict=True)
    )
    return Markup(f'<div class="math">{html}</div>')


def _unbroken(step: Box) -> Box:
    return replace(step, html=plain(NBSP).html + step.html.removeprefix(" "))
