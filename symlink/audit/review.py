"""The audit of a whole budget."""

from __future__ import annotations

from dataclasses import dataclass

from symlink.audit.finding import Finding
from symlink.budget import Budget


@dataclass(frozen=True)
class Audit:
    findings: tuple[Finding, ...]
    objections: tuple[str, ...]  # a sentence for each unwaived error and each unmet requirement


def audit(budget: Budget) -> Audit:
    return Audit((), ())
