"""The design control table's columns, each margin's statistics, and the Monte Carlo run."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from symlink.analysis.monte_carlo import Distribution, Run, monte_carlo
from symlink.analysis.statistics import MARGIN_STATISTICS, Effect, Statistics, control_table
from symlink.analysis.table import Table
from symlink.analysis.verdicts import all_margins, link_margins
from symlink.report.charts import HALF, Axis, Chart, Swing, tornado
from symlink.report.labels import label
from symlink.report.part import Columns, Context, Note, Part
from symlink.report.text import MINUS, NBSP, number, quantity, unit_suffix
from symlink.spec.studies import STATISTICS
from symlink.units.quantity import Quantity

_LONGEST_TORNADO = 10
_COLUMNS_NOTE = (
    "Fav. and Adv. are a line’s changes with all its inputs favourable and adverse. Mean is in the line’s "
    "unit and Var. in dB². An input that feeds several lines counts once in each total, "
    "so the variances need not add up."
)


def table_columns(context: Context, table: Table) -> Columns | None:
    control = control_table(context.budget)
    if table.end.name not in control.of:
        return None
    cells = [() if row.kind == "detail" else _cells(control.of_row(row), row.value) for row in table.rows]
    return Columns(("Fav.", "Adv.", "Mean", "Var."), cells, _COLUMNS_NOTE)


def _cells(spread: Statistics | None, design: float) -> Sequence[str]:
    if not spread:
        return "", "", number(design), ""
    offsets = (number(each - design, signed=True) for each in (spread.favourable, spread.adverse))
    return *offsets, number(spread.mean), number(spread.variance, 3)


def margin_notes(context: Context) -> Mapping[str, Sequence[Note]]:
    notes = {}
    for margin in all_margins(context.budget):
        if spread := control_table(context.budget).of.get(margin.name):
            figures = {key: getattr(spread, key) for key in ("mean_minus_3_sigma", "worst_case_rss")}
            text = ", ".join(f"{STATISTICS[key]} {number(value)}{NBSP}dB" for key, value in figures.items())
            anchor = f"document.statistics.{margin.name.partition('.')[0]}"
            severity: Any = "warning" if min(figures.values()) < 0 else "note"
            notes[margin.name] = [Note(f"With tolerances: {text}.", severity, anchor)]
    return notes


def _statistics(context: Context, link: str) -> dict[str, Any] | None:
    control = control_table(context.budget)
    margins = [margin for margin in link_margins(context.budget, link) if margin.name in control.of]
    if not margins:
        return None
    run = monte_carlo(context.budget, link)
    assert run
    lowest = min(margins, key=lambda margin: control.of[margin.name].mean_minus_3_sigma)
    effects = control.effects(lowest.name)
    listed = {effect.source.name for effect in effects}
    elsewhere = {
        effect.source.name: effect.source
        for margin in margins
        for effect in control.effects(margin.name)
        if effect.source.name not in listed
    }
    drawn = {each.term.name: each for each in run.margins}
    return {
        "link": link,
        "headings": [
            f"{STATISTICS[key][0].upper() + STATISTICS[key][1:]}>".replace("Σ", "σ")
            for key in MARGIN_STATISTICS
        ],
        "margins": [
            {
                "term": margin,
                "figures": [number(getattr(control.of[margin.name], key)) for key in MARGIN_STATISTICS],
                "drawn": drawn[margin.name],
            }
            for margin in margins
        ],
        "caveats": control.caveats(lowest.name),
        "lowest": lowest,
        "inputs": [
            {
                "term": term,
                "label": label(term, link),
                "design": _typed(term.typed) if term.typed else quantity(term.value, term.unit),
                "offsets": [
                    _typed(each, signed=True) for each in (term.tolerance.favourable, term.tolerance.adverse)
                ],
                "distribution": term.tolerance.distribution.replace("gaussian", "Gaussian"),
                "effect": effect,
            }
            for term, effect in [
                *((each.source, each) for each in effects),
                *((each, None) for each in elsewhere.values()),
            ]
            if term.tolerance
        ],
        "run": run,
        "draws": f"{run.draws:,}".replace(",", NBSP),
        "chances": [
            run.chance_text(each).replace(" ", NBSP) for each in (run.chance_of_required, run.chance_of_zero)
        ],
        "histogram": _histogram(drawn[lowest.name], run),
        "tornado": _tornado(effects, link),
        "is_cut_short": len(effects) > _LONGEST_TORNADO,
    }


def _typed(value: Quantity | None, signed: bool = False) -> str:
    if value is None:
        return "–"
    figure = format(value.value, "+.10g" if signed and value.value else ".10g")
    return figure.replace("-", MINUS) + unit_suffix(value.unit.text)


def _histogram(drawn: Distribution, run: Run) -> Any:
    chart = Chart(Axis("Margin", "dB"), Axis("Share of draws", "%", low=0), width=HALF, height=150)
    chart.histogram(drawn.edges, 100 * drawn.shares)
    width = drawn.edges[-1] - drawn.edges[0]
    # A requirement far from every draw would squeeze the bars into a line.
    if drawn.edges[0] - 2 * width < run.required < drawn.edges[-1] + 2 * width:
        chart.upright(run.required, "required" if run.required else "")
    return chart.svg(f"Distribution of {drawn.term.name}")


def _tornado(effects: Sequence[Effect], link: str) -> Any:
    swings = [
        Swing(label(each.source, link), each.adverse, each.favourable) for each in effects[:_LONGEST_TORNADO]
    ]
    return tornado(swings, Axis("Change of margin", "dB"), "Effect of each tolerance", width=HALF)


PARTS = (Part("link", "parts/statistics.html", _statistics, order=30),)
