"""What a rule looks at, and how a rule is declared."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

from symlink.audit.evidence import rounded
from symlink.audit.finding import Correction, Finding, Severity
from symlink.audit.what_if import WhatIf, derived_as, pinned
from symlink.budget import Budget
from symlink.engine.term import Term
from symlink.model.link import Link
from symlink.model.margins import MARGINS
from symlink.spec.nodes import standard

SIDES = ("transmitter", "receiver")

# More of each of these is better. The first that a change reaches tells whether it flatters the link.
_MERITS = (
    *MARGINS,
    *("ebn0", "snr", "cn0", "receiver.signal_power", "receiver.g_over_t"),
    *("path.isotropic_level", "transmitter.eirp"),
)


@dataclass(frozen=True)
class Subject:
    """One link, or the user's own terms as a link with no name.

    ``corrections`` overlay the budget when the audit asks whether a finding outlives the earlier ones.
    """

    budget: Budget
    link: Link
    what_if: WhatIf
    names: tuple[str, ...]
    corrections: tuple[Term, ...] = ()

    @cached_property
    def _put_right(self) -> dict[str, Term]:
        return self.what_if.terms_with(self.corrections) if self.corrections else {}

    @property
    def terms(self) -> list[Term]:
        return [self.term(name) for name in self.names]

    def term(self, name: str) -> Term:
        """By its full name."""
        return self._put_right.get(name) or self.budget.graph[name]

    def get(self, path: str) -> Term | None:
        """By its path under the link."""
        name = f"{self.link.name}.{path}"
        return self.term(name) if name in self.budget.graph else None

    def stated(self, path: str) -> Term | None:
        term = self.get(path)
        return term if term and term.origin == "spec" else None

    def path(self, term: Term) -> str:
        return term.name.removeprefix(f"{self.link.name}.")

    def setting(self, path: str) -> str:
        return str(self.link.settings.get(path) or "")

    @property
    def direction(self) -> str:
        """up, down or cross, from the spec or else from the link's name; empty when neither tells."""
        named = re.search(r"(up|down|cross)[ _-]?link", self.link.name.lower())
        return self.setting("direction") or (named[1] if named else "")

    @property
    def margins(self) -> list[Term]:
        return [term for path in MARGINS if (term := self.get(path))]

    @property
    def worst_margin(self) -> Term | None:
        return min(self.margins, key=lambda margin: margin.value, default=None)

    def is_set_by_case(self, term: Term) -> bool:
        case = self.budget.case
        return case is not None and standard(term.name) in map(
            standard, self.budget.spec.section("cases")[case]
        )

    def margin_with(self, term: Term, value: float) -> float | None:
        """The link's worst margin if ``term`` had another value."""
        after = self._with(term, value)
        return min((after.get(margin.name, margin).value for margin in self.margins), default=None)

    def flattery(self, term: Term, truth: float) -> float | None:
        """The dB that the link gains by ``term`` not being ``truth``; None where nothing rests on it."""
        after = self._with(term, truth)
        merits = (merit for path in _MERITS if (merit := self.get(path)) and merit.name in after)
        changes = (merit.value - after[merit.name].value for merit in merits)
        return next((change for change in changes if abs(change) > 1e-9), None)

    def _with(self, term: Term, value: float) -> dict[str, Term]:
        return self.what_if.terms_with([*self.corrections, pinned(term, value)])


@dataclass(frozen=True)
class Rule:
    """``find`` runs on each link, and once on the user's own terms."""

    name: str
    summary: str
    find: Callable[[Subject], Iterable[Finding]] = lambda _: ()  # claims and waivers are checked as a whole

    def finding(
        self,
        severity: Severity,
        term: Term,
        message: str,
        advice: str = "",
        evidence: Iterable[Term] = (),
        correction: Correction | None = None,
    ) -> Finding:
        """Absurd inputs may leave an equation with no value: the finding then stands without it."""
        if correction and not all(math.isfinite(each.value) for each in correction.terms):
            correction = None
        shown = tuple(each for each in evidence if math.isfinite(each.value))
        return Finding(self.name, severity, term.name, message, term.location, advice, shown, correction)


def corrected_to(term: Term, truth: Term | float, premise: str = "With {}") -> Correction:
    """``truth`` is a value, or a derivation of one, in the term's unit."""
    replacement = derived_as(term, truth) if isinstance(truth, Term) else pinned(term, truth)
    return Correction((replacement,), premise.replace("{}", rounded(replacement.value, term.unit)))
