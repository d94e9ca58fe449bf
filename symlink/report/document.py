"""The design-review document: a budget in, PDF and HTML out."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from markupsafe import Markup

from symlink.analysis.pass_totals import passes_json
from symlink.audit.review import audit
from symlink.budget import Budget
from symlink.errors import InputError
from symlink.exchange.record import Record, html_block, pdf_attachments, record_of, sealed
from symlink.exchange.results import results
from symlink.report.contents import document_data
from symlink.report.fonts import embedded_fonts, linked_fonts
from symlink.report.outline import outlined
from symlink.report.part import Context
from symlink.report.parts.passes import pass_schedules
from symlink.report.pdf import lay_out, require_pango, write_pdf
from symlink.report.templates import Templates, shipped_styles
from symlink.report.text import printable
from symlink.signing.fields import signature_finisher
from symlink.spec.document import Document
from symlink.version import __version__

_FONTS, _RECORD = "/*<fonts>*/", "<!--record-->"
_FETCHED = re.compile(
    r"""<(?:\w+\s[^<>]*?\bsrc|link\s[^<>]*?\bhref)\s*=\s*["']?(?!["']?data:)([^"'\s>]*)""", re.I
)


def render(
    budget: Budget,
    formats: Iterable[str],
    *,
    templates: Path | None = None,
    baseline: Any = None,
    demonstration: bool = False,
) -> dict[str, bytes]:
    """The unsigned document, with its record, as ``pdf`` and as ``html``: whichever ``formats`` names."""
    wanted, made = set(formats) & {"pdf", "html"}, {}
    if "pdf" in wanted:
        require_pango()
    if not wanted:
        return {}
    pages, data, record = _prepared(budget, templates, baseline, demonstration)
    if "html" in wanted:
        page = _for_screen(pages, "document.html", data, embed_fonts=True)
        made["html"] = sealed(page.replace(_RECORD, html_block(record), 1).encode())
    if "pdf" in wanted:
        laid_out = lay_out(_for_paper(pages, "document.html", data))
        made["pdf"] = write_pdf(
            laid_out,
            attachments=pdf_attachments(record, budget.spec.document.date),
            finisher=signature_finisher(laid_out, record.roles),
        )
    return made


def page_html(
    budget: Budget, *, templates: Path | None = None, baseline: Any = None, demonstration: bool = False
) -> str:
    """The page from which the PDF is laid out."""
    pages, data, _ = _prepared(budget, templates, baseline, demonstration)
    return _for_paper(pages, "document.html", data)


def render_page(
    template: str,
    data: Mapping[str, Any],
    formats: Iterable[str],
    *,
    title: str,
    paper: str = "A4",
    embed_fonts: bool = True,
) -> dict[str, bytes]:
    """A page in the house type that belongs to no one budget. Its template extends ``base.html``."""
    pages, wanted, made = Templates(), set(formats), {}
    data = {"document": Document(title=title, paper=paper), "footer": f"symlink {__version__}", **data}
    if "html" in wanted:
        made["html"] = _for_screen(pages, template, data, embed_fonts).replace(_RECORD, "").encode()
    if "pdf" in wanted:
        made["pdf"] = write_pdf(lay_out(_for_paper(pages, template, data)))
    return made


def _prepared(
    budget: Budget, templates: Path | None, baseline: Any, demonstration: bool
) -> tuple[Templates, dict[str, Any], Record]:
    pages = Templates(None if templates is None else Path(templates))
    context = Context(budget, audit(budget), baseline, demonstration)
    figures = results(budget, context.review) | passes_json(context.shared(pass_schedules))
    record = record_of(budget, figures, demonstration=demonstration)
    return pages, document_data(context, record), record


def _for_paper(pages: Templates, template: str, data: Mapping[str, Any]) -> str:
    return _page(pages, template, data, "paper").replace(_FONTS, linked_fonts(), 1)


def _for_screen(pages: Templates, template: str, data: Mapping[str, Any], embed_fonts: bool) -> str:
    page = _page(pages, template, data, "screen")
    return page.replace(_FONTS, embedded_fonts(page) if embed_fonts else "", 1)


def _page(pages: Templates, template: str, data: Mapping[str, Any], medium: str) -> str:
    data = {**data, "medium": medium, "version": __version__}
    styles = Markup(_FONTS + shipped_styles(medium)) + pages.house_style(data)
    page = printable(outlined(pages.page(template, {**data, "styles": styles})))
    if pages.folder and (found := _FETCHED.search(page)):
        raise InputError(
            f"a template refers to {found[1][:200]}, and a document fetches nothing.",
            'Put the picture in the templates folder and write src="{{ asset("NAME") }}".',
        )
    return page
