"""The audit's chapter, its errors beside the margins on the summary, and its marks on rows."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from markupsafe import Markup

from symlink.analysis.verdicts import LinkVerdict, link_verdicts
from symlink.audit.finding import CorrectedMargin, Finding
from symlink.audit.review import every_rule
from symlink.errors import listing
from symlink.report.equations import derivation
from symlink.report.part import Context, Note, Part
from symlink.report.text import MINUS, NBSP

_MOST_UNDER_A_MARGIN = 3
_MOST_OF_ONE_RULE = 6  # beyond this, a rule's warnings are listed and not set out in full
_VERDICTS = {"agrees": "Agrees", "rounding": "Rounding", "inherited": "Inherited", "wrong": "Wrong"}


@dataclass(frozen=True)
class _Entry:
    number: int
    finding: Finding
    title: str  # of its term

    @property
    def anchor(self) -> str:
        return f"document.finding.{self.number}"

    @property
    def message(self) -> str:
        return _typeset(self.finding.message)

    @property
    def premise(self) -> str:
        return _typeset(self.finding.correction.premise) if self.finding.correction else ""

    @property
    def equations(self) -> list[Markup]:
        return [derivation(term) for term in self.finding.evidence if term.rule]


def _typeset(text: str) -> str:
    """True minus signs and degree signs, and a number kept with its unit."""
    text = re.sub(r"(?<![\w.])-(?=\d)", MINUS, re.sub(r"(?<=\d) deg\b", "°", text))
    return re.sub(r"(?<=\d) (?=(dB|[kMG]?(Hz|bit|W)|k?m\b|K\b|%))", NBSP, text)


def _entries(context: Context) -> list[_Entry]:
    graph = context.budget.graph
    return [
        _Entry(number, finding, graph[finding.term].title if finding.term in graph else finding.term)
        for number, finding in enumerate(context.review.findings, 1)
    ]


def _verdicts(context: Context) -> dict[str, LinkVerdict]:
    return link_verdicts(context.budget)


def _verdict(context: Context, margin: CorrectedMargin) -> str:
    return context.shared(_verdicts)[margin.term.partition(".")[0]].verdict_of(margin.corrected)


def margin_notes(context: Context) -> Mapping[str, Sequence[Note]]:
    """An error is told under the first margin of a link that it undermines, and only numbered after."""
    errors = [
        each for each in context.shared(_entries) if each.finding.is_objection and not each.finding.cases
    ]
    together = {margin.term: margin.corrected for margin in context.review.margins}
    notes: dict[str, list[Note]] = {}
    for verdict in context.shared(_verdicts).values():
        told: list[_Entry] = []
        for name in (margin.name for margin in verdict.margins):
            if under := [each for each in errors if name in each.finding.undermines]:
                notes[name] = _notes_under(name, under, told, together.get(name))
    return notes


def _notes_under(margin: str, errors: list[_Entry], told: list[_Entry], together: float | None) -> list[Note]:
    """The worst first, with its own verdict: a lesser fault put right alone would only seem to close."""
    fresh = [each for each in errors if each not in told]
    fresh.sort(key=lambda each: (_corrected(each, margin) is None, _corrected(each, margin) or 0))
    shown = fresh[:_MOST_UNDER_A_MARGIN]
    told += fresh
    notes = [Note(_headline(each), "error", each.anchor) for each in shown]
    if rest := [each for each in errors if each not in shown]:
        numbers = listing((str(each.number) for each in rest), "and")
        text = f"{'Also undermined' if shown else 'Undermined'} by finding{'s' * (len(rest) > 1)} {numbers}."
        notes.append(Note(text, "error", rest[0].anchor))
    worst = _corrected(shown[0], margin) if shown else None
    if worst is not None:
        notes.append(Note(f"With finding {shown[0].number} put right", "error", shown[0].anchor, worst))
    if together is not None and together != worst:
        notes.append(Note("With all faults put right", "note", "document.audit", together))
    return notes


def _corrected(entry: _Entry, margin: str) -> float | None:
    return next((each.corrected for each in entry.finding.margins if each.term == margin), None)


def _headline(entry: _Entry) -> str:
    first_sentence = re.split(r"(?<=\.) (?=[A-Z])", entry.message)[0]
    return f"Finding {entry.number}. {entry.title}: {first_sentence}"


def term_flags(context: Context) -> Mapping[str, Note]:
    """A claim's fault lies in the other document, so it leaves no mark on our rows."""
    entries = (
        each
        for each in reversed(context.shared(_entries))
        if each.finding.is_alarm and not each.finding.cases and not each.finding.rule.startswith("claim")
    )
    return {each.finding.term: Note(str(each.number), each.finding.severity, each.anchor) for each in entries}


def _counts(context: Context) -> str:
    kinds = ["waived finding" if each.waiver else each.severity for each in context.review.findings]
    counts = [f"{kinds.count(kind)} {kind}{'s' * (kinds.count(kind) > 1)}" for kind in dict.fromkeys(kinds)]
    return " and ".join(filter(None, (", ".join(counts[:-1]), *counts[-1:])))


def _summary(context: Context) -> dict[str, Any]:
    """Errors that stand under no margin are still on the summary."""
    errors = (each for each in context.shared(_entries) if each.finding.is_objection)
    elsewhere = [each for each in errors if each.finding.cases or not each.finding.undermines]
    return {
        "counts": _counts(context),
        "elsewhere": elsewhere[:_MOST_UNDER_A_MARGIN],
        "more": len(elsewhere[_MOST_UNDER_A_MARGIN:]),
    }


def _chapter(context: Context) -> dict[str, Any]:
    review, entries = context.review, context.shared(_entries)
    rules = [each.finding.rule for each in entries if each.finding.is_alarm]
    in_full = [
        each
        for each in entries
        if each.finding.severity == "error"
        or (each.finding.is_alarm and rules.count(each.finding.rule) <= _MOST_OF_ONE_RULE)
    ]
    set_out = {each.number for each in in_full}
    by_claim = {(each.finding.term, each.finding.location): each for each in entries}
    claims = [
        {
            "check": check,
            "printed": _typeset(check.claim.printed.text),
            "computed": _typeset(check.computed),
            "verdict": _VERDICTS[check.verdict],
            "cause": _typeset(check.cause),
            "entry": by_claim.get((check.term.name, check.claim.location))
            if check.verdict != "agrees"
            else None,
        }
        for check in review.claims
    ]
    in_claims = {row["entry"].number for row in claims if isinstance(row["entry"], _Entry)} - set_out
    return {
        "counts": _counts(context),
        "rule_count": len(every_rule()),
        "has_cases": bool(context.budget.cases),
        "in_full": in_full,
        "listed": [each for each in entries if each.number not in set_out | in_claims],
        "together": [(margin, _verdict(context, margin)) for margin in review.margins],
        "claims": claims,
        "anchored_in_claims": in_claims,
        "skipped_claims": review.skipped_claims,
        "waivers": review.waivers,
    }


PARTS = (
    Part("summary", "parts/audit_summary.html", _summary, order=10),
    Part("chapter", "parts/audit.html", _chapter, order=20),
)
