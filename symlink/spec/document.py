"""The ``document`` section: document control and house style."""

from __future__ import annotations

import datetime
from dataclasses import dataclass

from symlink.spec.dates import parse_date
from symlink.spec.shapes import Choice, Fields, ListOf, Record, Text


@dataclass(frozen=True)
class Approval:
    role: str
    name: str = ""


@dataclass(frozen=True)
class Document:
    title: str = "Link budget"
    project: str = ""
    organization: str = ""
    number: str = ""
    revision: str = ""
    date: datetime.date | None = None
    status: str = "draft"
    paper: str = "A4"
    approvals: tuple[Approval, ...] = ()


def _document(fields: Fields) -> Document:
    return Document(**fields)


DOCUMENT = Record(
    {
        "title": Text("The title on the cover."),
        "project": Text("The mission or programme."),
        "organization": Text("Who issues the document."),
        "number": Text("The document number."),
        "revision": Text("The revision, such as A."),
        "date": Text("The date of issue.", parse_date),
        "status": Choice(("draft", "in review", "released"), "The release status; draft unless given."),
        "paper": Choice(("A4", "Letter"), "The paper size; A4 unless given."),
        "approvals": ListOf(
            Record(
                {"role": Text(), "name": Text()}, required=("role",), build=lambda fields: Approval(**fields)
            ),
            "Who must sign, by role.",
        ),
    },
    "Document control and house style.",
    build=_document,
)
