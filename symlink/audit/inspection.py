"""Runs the rules over one budget, and tells root faults from their symptoms."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from symlink.audit.finding import CorrectedMargin, Finding, gravest
from symlink.audit.rules import all_rules
from symlink.audit.subject import Rule, Subject
from symlink.audit.what_if import WhatIf
from symlink.budget import Budget
from symlink.engine.term import Term
from symlink.errors import Location
from symlink.model.link import Link
from symlink.model.margins import MARGINS

_LEAST_CHANGE_DB = 0.005


def inspect(budget: Budget, what_if: WhatIf) -> list[Finding]:
    by_link: dict[str, list[Finding]] = {}
    for subject in _subjects(budget, what_if):
        inherited = [finding for hop in subject.link.hops for finding in by_link.get(hop, ())]
        by_link[subject.link.name] = _Inspection(subject, inherited).findings()
    return [_with_margins(each, budget, what_if) for findings in by_link.values() for each in findings]


def corrections_of(findings: Iterable[Finding]) -> tuple[Term, ...]:
    """Where two findings would correct one term, the first stands."""
    terms: dict[str, Term] = {}
    for finding in findings:
        for term in finding.correction.terms if finding.correction else ():
            terms.setdefault(term.name, term)
    return tuple(terms.values())


def corrected_margins(budget: Budget, what_if: WhatIf, terms: Iterable[Term]) -> tuple[CorrectedMargin, ...]:
    after = what_if.terms_with(terms)
    changes = (
        CorrectedMargin(name, budget.graph[name].value, after[name].value) for name in _margins(budget, after)
    )
    return tuple(
        each
        for each in changes
        if math.isfinite(each.corrected) and abs(each.corrected - each.stated) >= _LEAST_CHANGE_DB
    )


def _margins(budget: Budget, names: Iterable[str]) -> list[str]:
    """The margins among ``names``, link by link."""
    places = [name.partition(".")[::2] for name in names]
    order = list(MARGINS)
    found = [(link, path) for link, path in places if path in MARGINS and link in budget.links]
    found.sort(key=lambda place: (budget.links[place[0]].location.line or 0, place[0], order.index(place[1])))
    return [".".join(place) for place in found]


def _subjects(budget: Budget, what_if: WhatIf) -> Iterator[Subject]:
    own = tuple(name for name in budget.spec.section("terms") if name in budget.graph)
    yield Subject(budget, Link("", Location(budget.spec.sources.main)), what_if, own)
    for link in sorted(budget.links.values(), key=lambda each: bool(each.hops)):
        yield Subject(budget, link, what_if, tuple(term.name for term in budget.graph.under(link.name)))


def _with_margins(finding: Finding, budget: Budget, what_if: WhatIf) -> Finding:
    margins = corrected_margins(budget, what_if, finding.correction.terms) if finding.correction else ()
    reached = what_if.reach(finding.term) if finding.term in budget.graph else set()
    undermines = _margins(budget, reached | {margin.term for margin in margins})
    return replace(finding, margins=margins, undermines=tuple(undermines))


class _Inspection:
    """A finding that is gone once the earlier ones are put right is their symptom.

    On a term that is already blamed it is dropped; elsewhere it stays as a note.
    """

    def __init__(self, subject: Subject, inherited: list[Finding]) -> None:
        self.subject, self.inherited = subject, inherited
        self.found: list[Finding] = []
        self.put_right = replace(subject, corrections=corrections_of(self._roots()))

    def findings(self) -> list[Finding]:
        for rule in all_rules().values():
            for finding in rule.find(self.subject):
                self._add(rule, finding)
        return self.found

    def _roots(self) -> list[Finding]:
        return [
            each for each in (*self.inherited, *self.found) if each.correction and each.severity != "note"
        ]

    def _add(self, rule: Rule, finding: Finding) -> None:
        if not self.put_right.corrections or _is_found(rule, finding, self.put_right):
            self.found.append(finding)
            if finding.correction and finding.severity != "note":
                self.put_right = replace(self.subject, corrections=corrections_of(self._roots()))
            return
        root = self._root_of(rule, finding)
        if root in self.found:
            self.found[self.found.index(root)] = replace(
                root, severity=gravest(root.severity, finding.severity)
            )
        if finding.severity != "note" and finding.term != root.term:
            message = f"{finding.message} This follows from the fault in {root.term}."
            self.found.append(
                replace(
                    finding,
                    severity="note",
                    message=message,
                    advice="",
                    correction=None,
                    follows_from=root.term,
                )
            )

    def _root_of(self, rule: Rule, finding: Finding) -> Finding:
        """The correction that cures it alone; else the one that completes the cure."""
        roots = self._roots()
        trials = [[root] for root in roots] + [roots[:count] for count in range(2, len(roots))]
        cures = (
            trial[-1]
            for trial in trials
            if not _is_found(rule, finding, replace(self.subject, corrections=corrections_of(trial)))
        )
        return next(cures, roots[-1])


def _is_found(rule: Rule, finding: Finding, subject: Subject) -> bool:
    """An alarm that shrinks to a note counts as cured."""
    return any(
        each.term == finding.term and (each.severity != "note" or finding.severity == "note")
        for each in rule.find(subject)
    )
