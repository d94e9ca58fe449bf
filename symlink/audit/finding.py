"""One thing that the audit has to say."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

from symlink.audit.evidence import equation_text
from symlink.engine.term import Term
from symlink.errors import Location, listing

Severity = Literal["error", "warning", "note"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "note")


def gravest(*severities: Severity) -> Severity:
    return min(severities, key=SEVERITIES.index)


@dataclass(frozen=True)
class CorrectedMargin:
    """In dB: a margin as the spec has it, and with one fault or all of them put right."""

    term: str
    stated: float
    corrected: float

    def as_json(self) -> dict[str, Any]:
        return {"term": self.term, "stated": self.stated, "corrected": self.corrected, "unit": "dB"}


@dataclass(frozen=True)
class Correction:
    """Terms that stand in for the budget's own of the same name. One that has a rule follows its inputs."""

    terms: tuple[Term, ...]
    premise: str  # reads on into the margins: "With 65.6 dBi"


@dataclass(frozen=True)
class Finding:
    rule: str
    severity: Severity
    term: str
    message: str
    location: Location | None = None
    advice: str = ""
    evidence: tuple[Term, ...] = ()  # each prints as an equation
    correction: Correction | None = None
    # The audit fills in the rest.
    spec_line: str = ""  # the location without the user's own folders
    undermines: tuple[str, ...] = ()  # the margins that rest on the term
    margins: tuple[CorrectedMargin, ...] = ()
    cases: tuple[str, ...] = ()  # set when the fault shows only in these cases; the figures are the first's
    follows_from: str = ""  # the term whose fault, once put right, takes this one with it
    waiver: str = ""  # the reason

    @property
    def is_objection(self) -> bool:
        return self.severity == "error" and not self.waiver

    @property
    def is_alarm(self) -> bool:
        """An error or a warning that nobody has accepted."""
        return self.severity != "note" and not self.waiver

    @property
    def case_text(self) -> str:
        """Follows the term's name."""
        return f" (in case{'s' * (len(self.cases) > 1)} {listing(self.cases, 'and')})" if self.cases else ""

    def as_json(self) -> dict[str, Any]:
        file, colon, line = self.spec_line.rpartition(":")
        has_line = bool(colon) and line.isdigit()
        return {
            "rule": self.rule,
            "severity": self.severity,
            "term": self.term,
            "message": self.message,
            "advice": self.advice,
            "file": (file if has_line else self.spec_line) or None,
            "line": int(line) if has_line else None,
            "evidence": [equation_text(term) for term in self.evidence],
            "correction": {
                term.name: {"value": term.value, "unit": term.unit}
                for term in (self.correction.terms if self.correction else ())
            },
            "margins": [margin.as_json() for margin in self.margins],
            "cases": list(self.cases),
            "follows_from": self.follows_from or None,
            "waiver": self.waiver or None,
        }
