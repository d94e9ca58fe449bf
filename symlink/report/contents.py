"""Everything that the document's template is given."""

from __future__ import annotations

from typing import Any

from symlink.analysis.verdicts import link_verdicts
from symlink.errors import InputError
from symlink.exchange.record import Record
from symlink.report.derivations import derivation_groups
from symlink.report.link_chapter import link_chapter
from symlink.report.part import Context, built_parts
from symlink.report.pictures import data_address
from symlink.report.prose import prose_chapters
from symlink.report.provenance import provenance, publications
from symlink.report.register import register
from symlink.report.summary import summary
from symlink.signing.roles import slots_for
from symlink.spec.document import Document


def document_data(context: Context, record: Record) -> dict[str, Any]:
    budget, document = context.budget, context.budget.spec.document
    return {
        # What a user's template may rely on.
        "document": document,
        "logo": _logo(document),
        "approvals": slots_for(record.roles, record.approvers),
        "terms": dict(budget.graph.items()),
        "verdicts": {link: each.verdict for link, each in link_verdicts(budget).items()},
        "links": [link_chapter(context, name) for name in budget.links],
        "digest": record.digest,
        "demonstration": context.demonstration,
        "case": budget.case,
        "overrides": dict(record.overrides),
        # The rest is for the shipped templates.
        "is_cover_roomy": bool(budget.links)
        and len(record.roles) + context.demonstration + bool(document.logo) <= 4,
        "footer": _footer(document, context.demonstration),
        "overview": summary(context),
        "prose": prose_chapters(budget),
        "derivations": derivation_groups(context),
        "register": register(context),
        "publications": publications(budget),
        "provenance": provenance(record),
        "parts": {
            place: built_parts(place, context) for place in ("summary", "opening", "chapter", "appendix")
        },
    }


def _logo(document: Document) -> str:
    if document.logo is None:
        return ""
    try:
        return data_address(document.logo.content)
    except InputError as error:
        raise error.at("document.logo", document.logo.location) from None


def _footer(document: Document, demonstration: bool) -> str:
    pieces = (
        document.number,
        document.revision and f"Revision {document.revision}",
        document.date.isoformat() if document.date else "",
        "DEMONSTRATION" if demonstration else document.status.upper() * (document.status != "released"),
    )
    return " · ".join(filter(None, pieces))
