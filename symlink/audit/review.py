"""The audit of a whole budget, with its cases, claims and waivers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from symlink.analysis.requirements import Compliance, compliance
from symlink.audit import claims, waivers
from symlink.audit.claims import ClaimCheck
from symlink.audit.finding import SEVERITIES, CorrectedMargin, Finding, gravest
from symlink.audit.inspection import corrected_margins, corrections_of, inspect
from symlink.audit.rules import all_rules
from symlink.audit.subject import Rule
from symlink.audit.waivers import WaiverCheck
from symlink.audit.what_if import WhatIf
from symlink.budget import Budget


@dataclass(frozen=True)
class Audit:
    findings: tuple[Finding, ...]  # the gravest first, and the waived last
    unmet: tuple[str, ...] = ()  # a sentence for each unmet requirement
    margins: tuple[CorrectedMargin, ...] = ()  # with all the faults put right together
    claims: tuple[ClaimCheck, ...] = ()
    waivers: tuple[WaiverCheck, ...] = ()
    skipped_claims: bool = False  # they were printed for the spec as written, not for a case or --set

    @property
    def objections(self) -> tuple[str, ...]:
        """A sentence for each unwaived error and each unmet requirement."""
        errors = (each for each in self.findings if each.is_objection)
        return (*(f"{each.term}{each.case_text}: {each.message}" for each in errors), *self.unmet)

    def as_json(self) -> dict[str, Any]:
        return {
            "findings": [finding.as_json() for finding in self.findings],
            "objections": list(self.objections),
            "corrected_margins": [margin.as_json() for margin in self.margins],
            "claims": [check.as_json() for check in self.claims],
        }


def every_rule() -> list[Rule]:
    return [*all_rules().values(), *claims.RULES, *waivers.RULES]


def audit(budget: Budget) -> Audit:
    """Depends on the spec alone, so a document's findings can be recomputed on any later day."""
    what_if = WhatIf(budget.graph)
    is_as_written = budget.case is None and not budget.overrides
    found = inspect(budget, what_if)
    checks, of_claims = claims.check_claims(budget, what_if) if is_as_written else ([], [])
    found = waivers.with_waivers(budget, [*found, *_only_in_cases(budget, found), *of_claims])
    waivable = [*all_rules(), *(rule.name for rule in claims.RULES if rule is not claims.CLAIM_UNUSABLE)]
    waiver_checks, of_waivers = waivers.check_waivers(budget, found, waivable, is_as_written)
    faults = corrections_of(each for each in found if each.is_alarm and not each.cases)
    findings = (_placed(budget, each) for each in (*found, *of_waivers))
    return Audit(
        tuple(sorted(findings, key=lambda each: (bool(each.waiver), SEVERITIES.index(each.severity)))),
        tuple(_unmet(budget)),
        corrected_margins(budget, what_if, faults),
        tuple(checks),
        tuple(waiver_checks),
        skipped_claims=not is_as_written and bool(budget.spec.section("claims")),
    )


def _only_in_cases(budget: Budget, of_the_spec: list[Finding]) -> list[Finding]:
    """What a case adds, or makes graver. One finding stands for all the cases that show it."""
    known = {(each.rule, each.term): each.severity for each in of_the_spec}
    found: dict[tuple[str, str], Finding] = {}
    for name, case in budget.cases.items():
        for finding in inspect(case, WhatIf(case.graph)):
            key = (finding.rule, finding.term)
            if key in known and gravest(known[key], finding.severity) == known[key]:
                continue
            first = found.get(key)
            if first and gravest(first.severity, finding.severity) == first.severity:
                found[key] = replace(first, cases=(*first.cases, name))
            else:
                found[key] = replace(finding, cases=(name, *(first.cases if first else ())))
    return list(found.values())


def _unmet(budget: Budget) -> Iterator[str]:
    """A case is named only where it misses a requirement that the spec itself meets."""

    def key(row: Compliance) -> tuple[str, str]:
        return row.identifier, row.relation

    missed = {key(row): row for row in compliance(budget) if not row.is_met}
    yield from map(str, missed.values())
    for name, case in budget.cases.items():
        rows = (row for row in compliance(case) if not row.is_met and key(row) not in missed)
        yield from (f"In case {name}, {row}" for row in rows)


def _placed(budget: Budget, finding: Finding) -> Finding:
    if not finding.location:
        return finding
    place = replace(finding.location, file=budget.spec.sources.name_of(finding.location))
    return replace(finding, spec_line=str(place))
