"""``symlink calc``."""

from __future__ import annotations

from typing import Annotated

import typer

from symlink.cli.options import (
    ANSWER_IS_NO,
    CaseOption,
    JsonOption,
    SetOption,
    SpecArgument,
    StrictOption,
    load_budget,
)
from symlink.cli.output import print_json, say


def command(
    spec: SpecArgument,
    every_term: Annotated[
        bool, typer.Option("--all", help="List every term by name, in place of the tables.")
    ] = False,
    settings: SetOption = None,
    case: CaseOption = None,
    strict: StrictOption = False,
    as_json: JsonOption = False,
) -> None:
    """Print the budget tables and the margins.

    Example: `symlink calc starter.yaml --set "downlink.transmitter.power=5 W"`
    """
    from symlink.audit.review import audit
    from symlink.cli import budget_text
    from symlink.exchange.results import results

    budget = load_budget(spec, settings, case)
    review = audit(budget)
    if as_json:
        print_json(results(budget, review))
    else:
        (budget_text.print_terms if every_term else budget_text.print_tables)(budget)
        budget_text.print_verdicts(budget)
        for objection in review.objections:
            say(objection, "red")
    if strict and review.objections:
        raise typer.Exit(ANSWER_IS_NO)
