"""One thing that the audit has to say."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

from symlink.errors import Location

Severity = Literal["error", "warning", "note"]


@dataclass(frozen=True)
class Finding:
    rule: str
    severity: Severity
    term: str
    message: str
    location: Location | None = None

    def as_json(self) -> dict[str, Any]:
        return {"rule": self.rule, "severity": self.severity, "term": self.term, "message": self.message}
