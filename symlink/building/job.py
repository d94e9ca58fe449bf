"""One spec made into bytes. This is what a worker process runs; it writes nothing."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from symlink.building.recipe import Digests, recording
from symlink.building.request import DOCUMENTS, Request, Summary
from symlink.errors import InputError, Location
from symlink.exchange.origin import Origin
from symlink.spec.sources import Sources

if TYPE_CHECKING:
    from symlink.budget import Budget
    from symlink.signing.keys import SigningKey


@dataclass(frozen=True)
class Job:
    request: Request
    spec: Path
    formats: tuple[str, ...]
    baseline: Origin | None = None
    may_be_part: bool = False
    key: SigningKey | None = None


@dataclass
class Product:
    """``signed`` holds the signed PDF, and for HTML the contents of its ``.p7s``."""

    state: Literal["built", "part", "refused", "failed", "fault"] = "built"
    message: str = ""
    contents: dict[str, bytes] = field(default_factory=dict)
    signed: dict[str, bytes] = field(default_factory=dict)
    signed_as: tuple[str, ...] = ()
    still_open: tuple[str, ...] = ()
    summary: Summary = field(default_factory=dict)
    results: Mapping[str, Any] | None = None
    inputs: Digests = field(default_factory=dict)
    baseline: Digests = field(default_factory=dict)
    no_pdf: str = ""

    def file(self, suffix: str) -> bytes:
        """The output as it goes on disk: only a PDF holds its own signatures."""
        content = self.contents.get(suffix, b"")
        return self.signed.get(suffix, content) if suffix == "pdf" else content


def produce(job: Job) -> Product:
    product = Product()
    try:
        _make(job, product)
    except InputError as error:
        product.state, product.message = "failed", str(error.at(location=Location(str(job.spec))))
    except OSError as error:
        product.state, product.message = "failed", f"{error.filename or job.spec}: {error.strerror or error}."
    except Exception as error:  # one spec must not cost the others their build
        if os.environ.get("SYMLINK_DEBUG"):
            raise
        product.state = "fault"
        product.message = (
            f"{job.spec}: symlink has a fault of its own: {type(error).__name__}: {error}\n"
            "  Please report it, with the details that SYMLINK_DEBUG=1 prints."
        )
    return product


def _make(job: Job, product: Product) -> None:
    from symlink.audit.review import audit
    from symlink.budget import load_sources
    from symlink.building.summary import summarize
    from symlink.exchange.results import json_text, results

    request, read = job.request, recording(Sources.on_disk(job.spec).reader, product.inputs)
    if job.may_be_part and not _stands_alone(Sources(job.spec.name, read, job.spec.parent)):
        product.state = "part"
        return
    budget = load_sources(Sources(job.spec.name, read, job.spec.parent), request.case, request.overrides)
    review = audit(budget)
    figures = results(budget, review)
    product.summary, product.results = summarize(budget, review), figures if request.wants_results else None
    _render(job, budget, product)
    if "json" in job.formats:
        product.contents["json"] = json_text(figures).encode()
    if "xlsx" in job.formats:
        from symlink.exchange.spreadsheet import workbook_bytes

        product.contents["xlsx"] = workbook_bytes(budget)
    if "csv" in job.formats:
        from symlink.exchange.table_csv import table_csv

        product.contents["csv"] = table_csv(budget)
    if job.key:
        _sign(job, job.key, product)


def _stands_alone(sources: Sources) -> bool:
    from symlink.analysis.verdicts import all_margins
    from symlink.budget import load_sources

    try:
        return bool(all_margins(load_sources(sources)))
    except InputError:
        return False


def _render(job: Job, budget: Budget, product: Product) -> None:
    formats = [suffix for suffix in job.formats if suffix in DOCUMENTS]
    if "pdf" in formats:
        from symlink.report.pdf import PangoMissingError, require_pango

        try:
            require_pango()
        except PangoMissingError as error:
            product.no_pdf = str(error)
            formats.remove("pdf")
    if not formats:
        return
    from symlink.exchange.edition import read_edition
    from symlink.report.document import render

    request, baseline = job.request, None
    if job.baseline:
        baseline = read_edition(
            job.baseline, request.case, read=recording(job.baseline.read, product.baseline)
        )
    product.contents |= render(
        budget,
        formats,
        templates=request.templates,
        baseline=baseline,
        demonstration=request.is_demonstration,
    )


def _sign(job: Job, key: SigningKey, product: Product) -> None:
    from symlink.exchange.record import parse_record
    from symlink.signing.document import Document, ObjectionsError, sign_document

    approval = job.request.approval
    assert approval
    for suffix in filter(product.contents.__contains__, DOCUMENTS):
        content, path = product.contents[suffix], job.request.output(job.spec, suffix)
        try:
            signing = sign_document(
                Document(content),
                parse_record(content, str(path)),
                key,
                role=approval.role,
                accept_findings=approval.accept_findings,
                timestamp_url=approval.timestamp_url,
            )
        except ObjectionsError as error:
            product.state, product.message = "refused", f"{job.spec}: nothing was written. {error}"
            return
        product.signed[suffix] = signing.output(path)[1]
        product.signed_as, product.still_open = tuple(slot.role for slot in signing.slots), signing.still_open
