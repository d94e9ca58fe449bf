"""``symlink solve``."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Annotated, Any

import typer

from symlink.cli.options import (
    ANSWER_IS_NO,
    CaseOption,
    JsonOption,
    SetOption,
    SpecArgument,
    assignment,
    load_budget,
    term_to_vary,
)
from symlink.cli.output import print_json, say, wrapped
from symlink.errors import InputError, Location, listing
from symlink.version import FORMAT_VERSION

if TYPE_CHECKING:
    from symlink.analysis.solving import Solution
    from symlink.budget import Budget
    from symlink.engine.term import Term


def command(
    spec: SpecArgument,
    unknown: Annotated[
        str,
        typer.Option("--for", metavar="TERM", help="The term to find: an input, or one such as the range."),
    ],
    target: Annotated[
        str | None,
        typer.Option(
            metavar="TERM=VALUE",
            help='Such as "downlink.margin=3 dB". Without it, the link meets its required margin.',
        ),
    ] = None,
    settings: SetOption = None,
    case: CaseOption = None,
    as_json: JsonOption = False,
) -> None:
    """Find the value of one term that meets a target.

    Exits with 1, and prints the best that can be had, when no value does.

    Example: `symlink solve starter.yaml --for downlink.transmitter.power --target "downlink.margin=3 dB"`
    """
    from symlink.analysis.solving import solve

    budget = load_budget(spec, settings, case)
    term = term_to_vary(budget, unknown, "--for")
    targets, wanted = (
        _stated_target(budget, term, target) if target is not None else _required_margin(budget, term)
    )
    solution = solve(budget, term.name, targets, wanted)
    remarks = _remarks(budget, solution) if solution.value is not None else [_shortfall(solution)]
    if as_json:
        print_json(_as_json(solution, remarks))
    else:
        _print(solution, term, remarks)
    if solution.value is None:
        raise typer.Exit(ANSWER_IS_NO)


def _stated_target(budget: Budget, unknown: Term, text: str) -> tuple[list[str], float]:
    from symlink.analysis.verdicts import all_margins
    from symlink.units.quantity import parse_quantity

    reached = set(budget.graph.downstream(unknown.name))
    margin = next((each.name for each in all_margins(budget) if each.name in reached), "downlink.margin")
    name, value = assignment(text, "--target", f"{margin}=3 dB")
    if name[-1] in "<>=" or value[0] == "=":
        fix = f'Write --target "{name.rstrip("<> ")}={value.lstrip("= ")}".'
        raise InputError("a target is one value, not a range.", fix).at(location=Location("--target"))
    if name not in budget:
        raise budget.graph.unknown(name).at(location=Location("--target"))
    term = budget[name]
    try:
        if term is unknown:
            raise InputError("it is both the unknown and the target.", "To state a term, use --set.")
        return [term.name], parse_quantity(value).to(term.unit)
    except InputError as error:
        raise error.at(term.name, Location("--target")) from None


def _required_margin(budget: Budget, unknown: Term) -> tuple[list[str], float]:
    from symlink.analysis.verdicts import link_verdicts

    reached = set(budget.graph.downstream(unknown.name))
    moved = [
        (names, verdict.required)
        for verdict in link_verdicts(budget).values()
        if (names := [margin.name for margin in verdict.margins if margin.name in reached])
    ]
    if len(moved) == 1 and (required := moved[0][1]):
        return moved[0][0], required.value
    why = ("it reaches no margin", "its link has no required_margin", "it reaches more than one link")
    example = moved[0][0][0] + "=3 dB" if moved else "TERM=VALUE"
    raise InputError(f"{why[min(len(moved), 2)]}, so a target is needed.", f'Add --target "{example}".').at(
        unknown.name
    )


def _quantity(value: float, term: Term) -> str:
    """In the term's unit, and also as the spec typed it or as watts."""
    from symlink.units.display import show
    from symlink.units.unit import convert
    from symlink.units.unit_text import parse_unit

    own = parse_unit(term.unit)
    shown = show(value, term.unit, 2 * (term.unit == "%"))  # an availability is all nines
    typed = term.typed.unit if term.typed else own
    other = parse_unit("W") if term.unit == "dBW" and typed.text in ("dBW", "mW", "kW") else typed
    is_same = (other.scale, other.zero, other.is_level) == (own.scale, own.zero, own.is_level)
    if is_same or (other.is_level and not own.is_level and value <= 0):
        return str(shown)
    second = show(convert(value, own, other), other.text)
    return (
        str(shown)
        if second.unit == shown.unit or other.text.endswith(("Hz", "/s"))
        else f"{shown} ({second})"
    )


def _shortfall(solution: Solution) -> str:
    nearest, unknown, target = solution.nearest, solution.unknown, solution.target
    assert nearest
    if nearest.how == "attained":
        step = "It steps past the target. " if solution.is_step else ""
        barrier = f" It can go no further: {nearest.barrier}." if nearest.barrier else ""
        is_always_above = not step and nearest.value > solution.wanted
        word = "nearest" if step or is_always_above else "best"
        lead = "Every value gives more than that. " if is_always_above else step
        return (
            f"{lead}The {word} attainable is {_quantity(nearest.value, target)}, "
            f"at {_quantity(nearest.at, unknown)}.{barrier}"
        )
    if math.isfinite(nearest.at):
        way = f"nears {_quantity(nearest.at, unknown)}"
    else:
        way = f"{'grows' if nearest.at > 0 else 'falls'} without limit"
    if nearest.how == "approached":
        return (
            f"It approaches {_quantity(nearest.value, target)} as {unknown.name} {way}, but never reaches it."
        )
    return f"It goes on towards the target as {unknown.name} {way}, but no physical value takes it that far."


def _remarks(budget: Budget, solution: Solution) -> list[str]:
    unknown, remarks = solution.unknown, []
    if solution.is_step:
        assert solution.achieved is not None
        remarks.append(
            f"The margin steps past the target here, to {_quantity(solution.achieved, solution.target)}."
        )
    if solution.others:
        others = [_quantity(each, unknown) for each in solution.others] + [
            "further values"
        ] * solution.has_more
        remarks.append(f"The target is also met at {listing(others, 'and')}.")
    if budget[unknown.name].arguments:
        remarks.append("It is taken as stated: the terms from which it is derived stay as designed.")
    try:
        solved = budget.with_values({unknown.name: f"{solution.value!r} {unknown.unit}"})
        return remarks + _consequences(budget, solved, solution)
    except InputError as error:
        return remarks + [f"The spec would refuse it: {each.term}: {each.cause}" for each in error.problems]


def _consequences(budget: Budget, solved: Budget, solution: Solution) -> list[str]:
    """What else the answer breaks: a requirement, or a rule of the audit."""
    from symlink.analysis.requirements import compliance
    from symlink.audit.review import audit

    name = solution.unknown.name
    moved, link = set(solved.graph.downstream(name)), solution.target.name.partition(".")[0]
    unmet = [
        f"With it, {row}"
        for row in compliance(solved)
        if not row.is_met
        and row.subject != solution.target.name
        and (row.term in moved or (row.kind == "margin" and row.term.startswith(f"{link}.")))
    ]
    if budget[name].rule:
        return unmet  # the audit would only object that it is stated
    known = {(finding.rule, finding.term) for finding in audit(budget).findings if finding.is_alarm}
    return unmet + [
        f"With it, the audit objects to {finding.term}: {finding.message}"
        for finding in audit(solved).findings
        if finding.is_alarm and not finding.cases and (finding.rule, finding.term) not in known
    ]


def _as_json(solution: Solution, remarks: list[str]) -> dict[str, Any]:
    unknown, target, nearest = solution.unknown, solution.target, solution.nearest
    whole = {
        "symlink": FORMAT_VERSION,
        "term": unknown.name,
        "value": solution.value,
        "unit": unknown.unit,
        "target": {"term": target.name, "value": solution.wanted, "unit": target.unit},
        "achieved": solution.achieved,
        "formula": solution.equation.formula if solution.equation else None,
        "other_solutions": list(solution.others),
        "remarks": remarks,
    }
    if nearest and nearest.how != "unbounded":
        is_attained = nearest.how == "attained"
        best = {"value": nearest.value, "unit": target.unit, "attained": is_attained}
        return whole | {"best": best | {"at": nearest.at if is_attained else None}}
    return whole | ({"best": None} if nearest else {})


def _print(solution: Solution, design: Term, remarks: list[str]) -> None:
    goal = f"{solution.target.name} = {_quantity(solution.wanted, solution.target)}"
    verb = "meets" if solution.is_step else "gives"
    if solution.value is None:
        say(f"No value of {design.name} gives {goal}.", "red")
    else:
        say(f"{design.name} = {_quantity(solution.value, design)}", "bold")
        say(f"  {verb} {goal}; the design has {_quantity(design.value, design)}.")
    for remark in remarks:
        say(wrapped(remark, "  ", "  "))
    if solution.equation:
        say()
        _print_equation(solution.equation)


def _print_equation(term: Term) -> None:
    from symlink.engine.working import working
    from symlink.formula.text import formula_text

    steps, symbols = working(term), {each.name: each.symbol for each in term.operands}
    is_ambiguous = len(set(symbols.values())) < len(symbols)  # two hops have the same symbols

    def symbol(name: str) -> str:
        return name if is_ambiguous else f"({symbols[name]})" if "/" in symbols[name] else symbols[name]

    lead = f"  {term.symbol} "
    for line in (formula_text(steps.symbolic, symbol), steps.substituted_text, str(steps.result)):
        say(wrapped(line, f"{lead}= ", " " * (len(lead) + 4)))
        lead = " " * len(lead)
