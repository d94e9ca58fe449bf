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
from symlink.cli.output import print_json
from symlink.cli.studies import (
    Asked,
    DrawsOption,
    HeadroomOption,
    MonteCarloOption,
    SeedOption,
    SensitivitiesOption,
    print_link_studies,
    print_requirements,
    studies_json,
)


def command(
    spec: SpecArgument,
    every_term: Annotated[
        bool, typer.Option("--all", help="List every term by name, in place of the tables.")
    ] = False,
    settings: SetOption = None,
    case: CaseOption = None,
    strict: StrictOption = False,
    sensitivities: SensitivitiesOption = False,
    headroom: HeadroomOption = False,
    monte_carlo: MonteCarloOption = False,
    draws: DrawsOption = None,
    seed: SeedOption = None,
    as_json: JsonOption = False,
) -> None:
    """Print the budget tables and the margins.

    Example: `symlink calc starter.yaml --set "downlink.transmitter.power=5 W"`
    """
    from symlink.audit.review import audit
    from symlink.cli import budget_text
    from symlink.cli.audit import print_summary
    from symlink.exchange.results import results

    budget = load_budget(spec, settings, case)
    review = audit(budget)
    asked = Asked(monte_carlo, draws, seed, sensitivities, headroom)
    if as_json:
        print_json(results(budget, review) | studies_json(budget, asked))
    else:
        (budget_text.print_terms if every_term else budget_text.print_tables)(budget)
        for link in budget.links:
            print_link_studies(budget, link, asked)
        print_requirements(budget)
        budget_text.print_verdicts(budget)
        print_summary(review)
    if strict and review.objections:
        raise typer.Exit(ANSWER_IS_NO)
