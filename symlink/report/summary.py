"""The one-page summary: each link's margins against its requirement."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from markupsafe import Markup

from symlink.analysis.table import link_tables
from symlink.analysis.verdicts import LinkVerdict, Verdict, link_verdicts
from symlink.budget import Budget
from symlink.engine.term import Term
from symlink.errors import listing
from symlink.report.charts.canvas import BLUE, GREY, INK, NAVY, RUST, Canvas, Pen
from symlink.report.part import Context, Note, answers
from symlink.report.text import quantity

KEY_FIGURES = {
    "frequency": "Frequency",
    "geometry.range": "Range",
    "transmitter.eirp": "EIRP",
    "path.total_loss": "Total path loss",
    "receiver.system_temperature": "System noise temperature",
    "receiver.g_over_t": "G/T",
    "cn0": "C/N0",
    "signal.data_rate": "Data rate",
    "ebn0": "Eb/N0",
    "snr": "S/N",
}
_ENDS_WITHOUT_A_TABLE = ("receiver.noise_power", "receiver.system_temperature", "receiver.antenna.gain")
# What one page has room for.
_MOST_LINKS_SIDE_BY_SIDE, _MOST_END_RESULTS, _MOST_OWN_RESULTS = 5, 30, 12
_GAUGE_WIDTH = 90.0


@dataclass(frozen=True)
class Remark:
    note: Note
    verdict: Verdict | None  # with the fault put right


@dataclass(frozen=True)
class MarginRow:
    term: Term
    verdict: Verdict
    gauge: Markup
    remarks: list[Remark]
    is_in_doubt: bool


@dataclass(frozen=True)
class LinkSummary:
    name: str
    required: Term | None
    margins: list[MarginRow]
    remarks: list[Remark]


@dataclass(frozen=True)
class Summary:
    statement: str
    doubt: str
    links: list[LinkSummary]
    has_unstated_requirement: bool
    key_figures: dict[str, list[Term | None]]
    end_results: dict[str, Term]
    own_results: list[Term]


def summary(context: Context) -> Summary:
    budget, verdicts = context.budget, link_verdicts(context.budget)
    notes: dict[str, list[Note]] = {}
    for name, found in (item for each in answers("margin_notes", context) for item in each.items()):
        notes.setdefault(name, []).extend(found)
    values = [term.value for each in verdicts.values() for term in (*each.margins, each.required) if term]
    span = (min([0, *values]), max([1, *values]))
    links = [_link_summary(each, notes, span) for each in verdicts.values()]
    doubted = [link.name for link in links if any(row.is_in_doubt for row in link.margins)]
    key_figures = _key_figures(budget)
    return Summary(
        _statement(budget, verdicts),
        f"The audit finds errors under {_some(doubted)}: do not rely on those margins." if doubted else "",
        links,
        any(each.required is None for each in verdicts.values()),
        key_figures,
        _end_results(budget) if not verdicts and not key_figures else {},
        _own_results(budget),
    )


def _some(names: Sequence[str]) -> str:
    return listing(names, "and") if len(names) <= 4 else f"{len(names)} links"


def _statement(budget: Budget, verdicts: dict[str, LinkVerdict]) -> str:
    if not verdicts:
        return "This calculation reaches no margin, so it has no verdict." if budget.links else ""
    clauses = []
    for verdict, plural in {"fails": "fail", "marginal": "are marginal", "closes": "close"}.items():
        if names := [name for name, each in verdicts.items() if each.verdict == verdict]:
            singular = "is marginal" if verdict == "marginal" else verdict
            clauses.append(f"{_some(names)} {singular if len(names) == 1 else plural}")
    least = min(verdicts.values(), key=lambda each: each.worst.value)
    where = f", on {least.link}" if len(verdicts) > 1 else ""
    margin = "least margin" if where or len(least.margins) > 1 else "margin"
    figure = quantity(least.worst.value, "dB")
    return f"On the inputs as stated, {'; '.join(clauses)}. The {margin} is {figure}{where}."


def _link_summary(link: LinkVerdict, notes: dict[str, list[Note]], span: tuple[float, float]) -> LinkSummary:
    def remarks(name: str) -> list[Remark]:
        found = notes.get(name, [])
        return [
            Remark(note, None if note.corrected is None else link.verdict_of(note.corrected))
            for note in found
        ]

    rows = [
        MarginRow(
            margin,
            link.verdict_of(margin.value),
            _gauge(margin.value, link.required.value if link.required else None, span),
            remarks(margin.name),
            any(
                note.severity == "error" for name in (margin.name, link.link) for note in notes.get(name, ())
            ),
        )
        for margin in link.margins
    ]
    return LinkSummary(link.link, link.required, rows, remarks(link.link))


def _gauge(margin: float, required: float | None, span: tuple[float, float]) -> Markup:
    """A bar from 0 dB, on a scale that all margins share, with a pointer at the requirement."""
    canvas = Canvas(_GAUGE_WIDTH)

    def x(value: float) -> float:
        return 3 + (_GAUGE_WIDTH - 6) * (value - span[0]) / (span[1] - span[0])

    canvas.line(Pen(GREY, 0.3), (0, 7), (_GAUGE_WIDTH, 7))
    if margin >= 0:
        canvas.box(x(0), 4, x(margin), 10, BLUE, Pen(NAVY, 0.5))
    else:
        canvas.hatched_box(x(margin), 4, x(0), 10)
    canvas.line(Pen(INK, 0.7), (x(0), 2), (x(0), 12))
    if required is not None:
        canvas.arrowhead(x(required), 4, (0, 1), RUST)
        canvas.line(Pen(RUST, 0.8), (x(required), 3), (x(required), 12))
    return canvas.svg(12, "The margin against its requirement")


def _key_figures(budget: Budget) -> dict[str, list[Term | None]]:
    if len(budget.links) > _MOST_LINKS_SIDE_BY_SIDE:
        return {}
    rows = {
        title: [budget.graph.get(f"{link}.{path}") for link in budget.links]
        for path, title in KEY_FIGURES.items()
    }
    return {title: terms for title, terms in rows.items() if any(terms)}


def _end_results(budget: Budget) -> dict[str, Term]:
    """How far each partial link gets."""
    ends = {}
    for link in list(budget.links)[:_MOST_END_RESULTS]:
        totals = [table.end for table in link_tables(budget, link)]
        others = (budget.graph.get(f"{link}.{path}") for path in _ENDS_WITHOUT_A_TABLE)
        if end := next(filter(None, (*totals, *others)), None):
            ends[link] = end
    return ends


def _own_results(budget: Budget) -> list[Term]:
    """The user's own terms that nothing else uses: what they set out to find."""
    graph = budget.graph
    ends = [term for name, term in graph.items() if "." not in name and term.rule and not graph.users[name]]
    return ends[-_MOST_OWN_RESULTS:]
