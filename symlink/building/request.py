"""What a build was asked to do, and what came of each spec."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from symlink.errors import InputError, Location, did_you_mean, listing, quoted

DOCUMENTS = ("pdf", "html")
USUAL_FORMATS = (*DOCUMENTS, "json")
FORMATS = (*USUAL_FORMATS, "xlsx", "csv")

# A spec's margins and findings in brief, as JSON, so that a build that is skipped can still print them.
Summary = Mapping[str, Any]


@dataclass(frozen=True)
class Approval:
    """How to sign. With no ``key``, a throw-away demonstration key is made."""

    key: Path | None = None
    role: str | None = None
    accept_findings: bool = False
    timestamp_url: str | None = None


@dataclass(frozen=True)
class Request:
    paths: tuple[Path, ...] = ()
    folder: Path = Path("build")
    named_formats: tuple[str, ...] = ()
    overrides: Mapping[str, str] = field(default_factory=dict)
    case: str | None = None
    templates: Path | None = None
    baseline: str | None = None
    approval: Approval | None = None
    force: bool = False
    replace_signed: bool = False
    only_check: bool = False
    wants_results: bool = False
    jobs: int | None = None

    @property
    def formats(self) -> tuple[str, ...]:
        return self.named_formats or USUAL_FORMATS

    @property
    def is_demonstration(self) -> bool:
        return self.approval is not None and self.approval.key is None

    def output(self, spec: Path, suffix: str) -> Path:
        return self.folder / f"{spec.stem}.{suffix}"

    def certificate(self, spec: Path) -> Path:
        """Where the public half of the demonstration key is left."""
        return self.output(spec, "demonstration.pem")


@dataclass
class Outcome:
    """``refused`` is a spec that was not signed for its findings; ``fault`` one that met a fault of ours."""

    spec: Path
    state: Literal["built", "current", "stale", "part", "refused", "failed", "fault"]
    message: str = ""
    summary: Summary | None = None
    results: Mapping[str, Any] | None = None
    written: list[Path] = field(default_factory=list)
    stale: dict[Path, str] = field(default_factory=dict)  # with the reason
    notes: list[str] = field(default_factory=list)
    no_pdf: str = ""  # why this machine cannot write one
    watched: dict[Path, str | None] = field(default_factory=dict)  # each file that was read, with its digest


def read_formats(written: Iterable[str]) -> tuple[str, ...]:
    """``--format`` repeats, or takes a list with commas."""
    names = [name.strip().lstrip(".").lower() for each in written for name in each.split(",")]
    for name in names:
        if name not in FORMATS:
            fix = did_you_mean(name, FORMATS) or f"Write {listing(FORMATS)}."
            raise InputError(f"{quoted(name)} is not a format.", fix).at(location=Location("--format"))
    return tuple(name for name in FORMATS if name in names)
