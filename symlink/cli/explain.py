"""``symlink explain``."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any

import typer

from symlink.cli.options import CaseOption, JsonOption, SetOption, SpecArgument, load_budget
from symlink.cli.output import aligned, print_json, say, wrapped

if TYPE_CHECKING:
    from symlink.engine.term import Term


def command(
    spec: SpecArgument,
    term: Annotated[str, typer.Argument(help="A term's name, such as downlink.margin.", show_default=False)],
    depth: Annotated[int | None, typer.Option(min=1, metavar="N", help="Stop after this many steps.")] = None,
    settings: SetOption = None,
    case: CaseOption = None,
    as_json: JsonOption = False,
) -> None:
    """Print one term's derivation, down to its inputs.

    Example: `symlink explain starter.yaml downlink.receiver.g_over_t`
    """
    from symlink.version import FORMAT_VERSION

    asked = load_budget(spec, settings, case)[term]
    derived, given = _reached(asked, depth)
    if as_json:
        terms = {each.name: _as_json(each) for each in (*derived, *given)}
        print_json({"symlink": FORMAT_VERSION, "term": asked.name, "terms": terms})
        return
    for each in derived:
        _print_derivation(each)
    _print_given(given, "From" if derived else "Given")


def _reached(asked: Term, depth: int | None) -> tuple[list[Term], list[Term]]:
    """The terms to work out, nearest first, and those at which the explanation stops."""
    derived: list[Term] = []
    given: list[Term] = []
    level, seen, steps = [asked], {asked.name}, 0
    while level:
        opened = [term for term in level if term.rule and steps != depth]
        derived += opened
        given += [term for term in level if not term.rule or steps == depth]
        level = list(
            {each.name: each for term in opened for each in term.operands if each.name not in seen}.values()
        )
        seen.update(term.name for term in level)
        steps += 1
    return derived, given


def _as_json(term: Term) -> dict[str, Any]:
    from symlink.engine.working import working
    from symlink.exchange.results import term_json

    steps = {"substituted": working(term).substituted_text} if term.rule else {}
    return term_json(term) | steps | {"source": term.source or term.reference}


def _print_derivation(term: Term) -> None:
    from symlink.engine.working import working

    steps = working(term)
    say(f"{term.name}: {term.title}", "bold")
    for line in dict.fromkeys((term.formula, steps.substituted_text, str(steps.result))):
        say(wrapped(f"{line}", "  = ", "      "))
    remarks = [steps.detail, _origin(term) if term.origin == "spec" else term.reference, term.note]
    for remark in filter(None, remarks):
        say(f"    {remark}", "dim")
    say()


def _print_given(terms: list[Term], heading: str) -> None:
    from symlink.units.display import show

    if terms:
        say(heading, "bold")
    shown = ((term, show(term.value, term.unit)) for term in terms)
    for line in aligned(
        ((term.name, value.number, value.unit, _origin(term)) for term, value in shown), "<><<"
    ):
        say(f"  {line}")


def _origin(term: Term) -> str:
    from symlink.units.display import show

    if term.origin != "spec":
        return {"model": "derived", "default": f"default: {term.reference}", "constant": term.reference}[
            term.origin
        ]
    parts = [
        f"{term.typed.text} at {term.location}" if term.typed else f"formula at {term.location}",
        term.source,
    ]
    if term.alternative:
        parts.append(f"stated, where its inputs give {show(term.alternative.value, term.unit)}")
    return "; ".join(filter(None, parts))
