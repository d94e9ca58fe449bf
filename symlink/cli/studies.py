"""What ``calc`` prints of tolerances, Monte Carlo runs, sensitivities, headroom and requirements."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from symlink.cli.output import WIDTH, aligned, say
from symlink.errors import InputError, Location

if TYPE_CHECKING:
    from symlink.analysis.monte_carlo import Run
    from symlink.budget import Budget
    from symlink.engine.term import Term

MonteCarloOption = Annotated[
    bool,
    typer.Option("--monte-carlo", help="Draw the tolerances at random, for the chance that a link closes."),
]
DrawsOption = Annotated[
    int | None, typer.Option("--draws", metavar="N", help="The number of Monte Carlo draws.")
]
SeedOption = Annotated[int | None, typer.Option("--seed", metavar="N", help="The Monte Carlo seed.")]
SensitivitiesOption = Annotated[
    bool, typer.Option("--sensitivities", help="Add each margin's derivative by each input.")
]
HeadroomOption = Annotated[
    bool, typer.Option("--headroom", help="Add the highest data rate, least power and greatest range.")
]

_HISTOGRAM_ROWS, _HISTOGRAM_WIDTH = 12, 40


@dataclass(frozen=True)
class Asked:
    """A number of draws or a seed asks for a Monte Carlo run too."""

    monte_carlo: bool = False
    draws: int | None = None
    seed: int | None = None
    sensitivities: bool = False
    headroom: bool = False

    def __post_init__(self) -> None:
        from symlink.spec.studies import LARGEST_SEED, LEAST_DRAWS, MOST_DRAWS

        ranges = (("--draws", self.draws, LEAST_DRAWS, MOST_DRAWS), ("--seed", self.seed, 0, LARGEST_SEED))
        for option, value, least, most in ranges:
            if value is not None and not least <= value <= most:
                raise InputError(f"{value} is not from {least} to {most}.").at(location=Location(option))

    @property
    def has_run(self) -> bool:
        return self.monte_carlo or self.draws is not None or self.seed is not None

    def run(self, budget: Budget, link: str) -> Run | None:
        from symlink.analysis.monte_carlo import monte_carlo

        return monte_carlo(budget, link, self.draws, self.seed)


def studies_json(budget: Budget, asked: Asked) -> dict[str, Any]:
    from symlink.analysis.verdicts import all_margins, link_verdicts

    links, found = link_verdicts(budget), dict[str, Any]()
    if asked.has_run:
        found["monte_carlo"] = {link: run.as_json() for link in links if (run := asked.run(budget, link))}
    if asked.sensitivities:
        from symlink.analysis.sensitivities import sensitivities

        found["sensitivities"] = {
            margin.name: {each.input.name: each.as_json() for each in sensitivities(budget, margin.name)}
            for margin in all_margins(budget)
        }
    if asked.headroom:
        from symlink.analysis.headroom import headroom

        found["headroom"] = {
            link: {each.term.name: each.as_json() for each in headroom(budget, link)} for link in links
        }
    return found


def print_link_studies(budget: Budget, link: str, asked: Asked) -> None:
    """The design control table wherever tolerances reach a margin; the rest when it is asked for."""
    from symlink.analysis.verdicts import link_margins

    margins = link_margins(budget, link)
    if margins and any(
        budget[name].tolerance for name in budget.graph.upstream(*(each.name for each in margins))
    ):
        _print_control_tables(budget, link, margins)
    if margins and asked.has_run:
        _print_run(link, asked.run(budget, link))
    for margin in margins if asked.sensitivities else ():
        _print_sensitivities(budget, link, margin)
    if margins and asked.headroom:
        _print_headroom(budget, link)


def print_requirements(budget: Budget) -> None:
    """The compliance matrix, where the spec has requirements beyond its links' margins."""
    from symlink.analysis.requirements import compliance

    rows = compliance(budget)
    if all(row.kind == "margin" for row in rows):
        return
    cells = (
        (
            row.identifier if row.kind == "stated" else "",
            row.subject,
            row.limit_text,
            row.value_text,
            "met" if row.is_met else "NOT MET",
        )
        for row in rows
    )
    say("Requirements", "bold")
    for row, line in zip(rows, aligned(cells, "<<>><"), strict=True):
        say(f"  {line}", "" if row.is_met else "red")
    say()


def _table(title: str, rows: Iterable[Sequence[str]], alignment: str, remarks: Iterable[str] = ()) -> None:
    say(title, "bold")
    for line in aligned(rows, alignment):
        say(f"  {line}")
    for remark in remarks:
        say(textwrap.fill(remark, WIDTH, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False))
    say()


def _signed(value: float, decimals: int = 2) -> str:
    return f"{value:+z.{decimals}f}" if math.isfinite(value) else "none"


def _local(term: Term, link: str) -> str:
    return term.name.removeprefix(f"{link}.")


def _print_control_tables(budget: Budget, link: str, margins: Sequence[Term]) -> None:
    from symlink.analysis.statistics import MARGIN_STATISTICS, control_table
    from symlink.spec.studies import STATISTICS

    table, effects_before = control_table(budget), list[Any]()
    reached = [margin for margin in margins if margin.name in table.of]
    for margin in reached:
        rows = [
            (
                _local(each.source, link),
                each.source.tolerance.distribution if each.source.tolerance else "",
                _signed(each.favourable),
                _signed(each.adverse),
                _signed(each.mean, 3),
                f"{each.variance:.4f}",
            )
            for each in table.effects(margin.name)
        ]
        if sorted(rows) != effects_before:
            head = ("Input", "Distribution", "Favourable", "Adverse", "Mean", "Variance")
            title = f"Effect of each tolerance on {margin.name} (dB)"
            _table(title, [head, *rows], "<<>>>>", table.caveats(margin.name))
        effects_before = sorted(rows)
    head_row = ["", *(STATISTICS[key] for key in MARGIN_STATISTICS)]
    figures = (
        [_local(each, link), *(f"{getattr(table.of[each.name], key):z.2f}" for key in MARGIN_STATISTICS)]
        for each in reached
    )
    _table(f"Margin statistics of {link} (dB)", [head_row, *figures], "<" + ">" * len(MARGIN_STATISTICS))


def _print_run(link: str, run: Run | None) -> None:
    if not run:
        say(
            f"Monte Carlo: no tolerance reaches a margin of {link}. Give an input adverse: and favourable:.\n"
        )
        return
    head = ["", "mean", "σ", *(f"{share:g} %" for share in run.margins[0].percentiles)]
    rows = (
        [
            _local(each.term, link),
            *(f"{value:z.2f}" for value in (each.mean, each.sigma, *each.percentiles.values())),
        ]
        for each in run.margins
    )
    chances = [
        f"Chance of at least the required {run.required:.2f} dB: {run.chance_text(run.chance_of_required)}"
    ]
    chances += [f"Chance of at least 0 dB: {run.chance_text(run.chance_of_zero)}"]
    title = f"Monte Carlo of {link} (dB): {run.draws} draws, seed {run.seed}"
    _table(title, [head, *rows], "<" + ">" * (len(head) - 1), [*chances[not run.required :], *run.remarks])
    lowest = min(run.margins, key=lambda each: each.mean)
    shares = lowest.shares.reshape(_HISTOGRAM_ROWS, -1).sum(axis=1)
    edges = lowest.edges[:: len(lowest.shares) // _HISTOGRAM_ROWS]
    bars = (
        (
            f"{low:z.2f}",
            "to",
            f"{high:z.2f}",
            f"{100 * share:.2f} %",
            "#" * round(_HISTOGRAM_WIDTH * share / shares.max()),
        )
        for low, high, share in zip(edges, edges[1:], shares, strict=False)
    )
    _table(f"Distribution of {lowest.term.name} (dB)", bars, "><>><")


def _print_sensitivities(budget: Budget, link: str, margin: Term) -> None:
    from symlink.analysis.sensitivities import sensitivities
    from symlink.units.display import show

    rows = (
        (
            _local(each.input, link),
            str(each.input.typed.text if each.input.typed else show(each.input.value, each.input.unit)),
            f"{each.slope:+z.4g}" if math.isfinite(each.slope) else "none",
            each.slope_unit,
            each.step,
            _signed(each.lower),
            _signed(each.higher),
        )
        for each in sensitivities(budget, margin.name)
    )
    head = ("Input", "Design", "Slope", "", "Step", "Down (dB)", "Up (dB)")
    _table(f"Sensitivities of {margin.name}", [head, *rows], "<>><>>>")


def _print_headroom(budget: Budget, link: str) -> None:
    from symlink.analysis.headroom import headroom

    found = headroom(budget, link)
    rows = (
        (
            each.title,
            each.design_text,
            each.value_text,
            _local(each.limited_by, link) if each.limited_by else "",
        )
        for each in found
    )
    remarks = (f"{each.title}: {each.remark}" for each in found if each.remark)
    if found:
        _table(f"Headroom of {link}", [("", "Design", "Limit", "Set by"), *rows], "<>><", remarks)
