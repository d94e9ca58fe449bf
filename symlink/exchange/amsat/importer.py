"""A workbook in; a spec out, with an account of what was taken, stated and ignored."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from symlink.budget import Budget
from symlink.errors import InputError, Location, listing
from symlink.exchange.amsat.antennas import read_antenna
from symlink.exchange.amsat.cells import amount
from symlink.exchange.amsat.draft import Entry, LinkDraft
from symlink.exchange.amsat.lines import read_transmitter
from symlink.exchange.amsat.orbit import read_frequency, read_geometry
from symlink.exchange.amsat.path import read_path
from symlink.exchange.amsat.receiver import read_receiver
from symlink.exchange.amsat.reconcile import (
    MARGIN_TOLERANCE,
    MARGINS,
    Departure,
    Reconciler,
    is_same,
    load_text,
    written,
)
from symlink.exchange.amsat.signal import read_requirements, read_signal
from symlink.exchange.amsat.spec_text import quoted_text, spec_text
from symlink.exchange.amsat.title import read_title_page
from symlink.exchange.amsat.workbook import REVISIONS, Workbook, open_workbook
from symlink.version import FORMAT_VERSION


@dataclass(frozen=True)
class Margin:
    """Either side is None when it has no such margin."""

    workbook: float | None
    spec: float | None

    @property
    def agrees(self) -> bool:
        if self.workbook is None or self.spec is None:
            return False
        return abs(self.workbook - self.spec) <= MARGIN_TOLERANCE


@dataclass
class Imported:
    revision: str
    text: str = ""
    taken: dict[str, Entry] = field(default_factory=dict)
    stated: list[Departure] = field(default_factory=list)
    claims: dict[str, list[Entry]] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    margins: dict[str, Margin] = field(default_factory=dict)

    @property
    def misses(self) -> list[str]:
        """The margins that the workbook prints and the spec does not give."""
        return [name for name, each in self.margins.items() if each.workbook is not None and not each.agrees]

    @property
    def unconfirmed(self) -> list[str]:
        """The links for which the workbook prints no margin at all."""
        links = dict.fromkeys(name.partition(".")[0] for name in self.margins)
        return [
            link for link in links if all(self.margins[f"{link}.{each}"].workbook is None for each in MARGINS)
        ]

    def as_json(self) -> dict[str, Any]:
        return {
            "symlink": FORMAT_VERSION,
            "revision": self.revision or None,
            "taken": {name: asdict(each) for name, each in self.taken.items()},
            "stated": [asdict(each) for each in self.stated],
            "ignored": self.ignored,
            "warnings": self.warnings,
            "margins": {name: asdict(each) | {"agrees": each.agrees} for name, each in self.margins.items()},
        }


def import_workbook(path: Path) -> Imported:
    try:
        workbook = open_workbook(path)
    except InputError as error:
        raise error.at(location=Location(str(path))) from None
    imported = Imported(workbook.revision, warnings=list(_doubts(workbook)))
    document = read_title_page(workbook.sheets["Title Page"], imported.ignored)
    drafts = [LinkDraft(name, workbook) for name in ("uplink", "downlink")]
    links = {link.name: _import_link(link, imported) for link in drafts if _has_sheet(link)}
    if workbook.other_sheets:
        imported.ignored.append(f"The sheets {listing(map(quoted_text, workbook.other_sheets), 'and')}.")
    imported.ignored = list(dict.fromkeys(imported.ignored))
    imported.text = spec_text(_heading(path, imported), document, links, imported.claims)
    # The margins that are reported come from the very text that is written.
    budget = load_text(imported.text)
    for name, margin in imported.margins.items():
        imported.margins[name] = Margin(margin.workbook, budget[name].value if name in budget else None)
    return imported


def _has_sheet(link: LinkDraft) -> bool:
    return bool(link.workbook.sheets[f"{link.name.title()} Budget"])


def _doubts(workbook: Workbook) -> Iterator[str]:
    yield from workbook.doubts
    if not workbook.revision.startswith(REVISIONS):
        found = f"revision {workbook.revision}" if workbook.revision else "no revision"
        yield f"The title page gives {found}; import is made for {listing(REVISIONS, 'and')}."
    for name, sheet in workbook.sheets.items():
        if not sheet:
            yield f"No sheet like {name} was found."


def _import_link(link: LinkDraft, imported: Imported) -> dict[str, Any]:
    read_frequency(link)
    read_geometry(link)
    read_transmitter(link)
    read_antenna(link, "transmitter")
    read_antenna(link, "receiver")
    read_path(link)
    read_receiver(link)
    read_signal(link)
    reconciler = Reconciler(link)
    reconciler.follow()
    read_requirements(link)
    reconciler.follow()
    reconciler.close_the_gap()

    imported.stated += reconciler.weighed()
    stated = {each.term for each in imported.stated}
    imported.taken |= {name: each for name, each in _entries(link.name, link.tree) if name not in stated}
    imported.claims |= _claims(link, reconciler.budget)
    imported.ignored += link.ignored
    imported.ignored += [
        f"The row {quoted_text(label.text)}, with {cell.text} in {cell.address}."
        for label, cell in link.budget.left_over()
    ]
    imported.warnings += link.budget.doubts + reconciler.warnings
    printed = reconciler.margins()
    for name in (f"{link.name}.{margin}" for margin in MARGINS):
        imported.margins[name] = Margin(*printed.get(name, (None, None)))
    if absent := [name for each in MARGINS if (name := f"{link.name}.{each}") not in printed]:
        gap = link.budget.first_gap()
        cause = (
            f"The first row with an error or no figure is {quoted_text(gap.text)} at {gap.address}."
            if gap
            else "Its budget sheet has no such row."
        )
        imported.warnings.append(
            f"The workbook has no number for {listing(absent, 'and')}, so nothing confirms the spec's."
            f" {cause}"
        )
    return link.tree


def _entries(name: str, node: Any) -> Iterator[tuple[str, Entry]]:
    if isinstance(node, Entry):
        yield name, node
    elif isinstance(node, Mapping):
        for key, each in node.items():
            yield from _entries(f"{name}.{key}", each)


def _claims(link: LinkDraft, budget: Budget) -> dict[str, list[Entry]]:
    """Each printed result, and each other cell that gives another figure for the same term."""
    claims = {}
    for point in link.checkpoints:
        name, distinct = f"{link.name}.{point.path}", [point.cells[-1]]
        for cell in (*point.cells, *point.echoes):
            if not any(is_same(amount(cell), amount(each), point.unit) for each in distinct):
                distinct.append(cell)
        if name not in budget:
            continue
        term = budget[name]
        is_input = term.rule is None and point.may_state
        is_detail = ".chain." in name
        if cells := distinct[1:] if is_input or is_detail else distinct:
            # The sheets print tenths of a decibel, which might hide that two cells disagree.
            decimals = 1 if len(distinct) == 1 else 2
            claims[name] = [
                Entry(written(amount(cell), point.unit, decimals), cell.address) for cell in cells
            ]
    return claims


def _heading(path: Path, imported: Imported) -> list[str]:
    model = f"AMSAT/IARU Annotated Link Model {imported.revision}".strip()
    lines = [
        f"Imported from {quoted_text(path.name)}, the {model}.",
        "",
        "Each source is the sheet and cell that a figure came from.",
    ]
    if imported.stated:
        lines += [
            "These terms are stated at the workbook's value, each with a note that says why. symlink audit",
            "shows what they cost. Delete one to have it derived from its inputs.",
            *(f"  {each.term}" for each in imported.stated),
        ]
    if imported.warnings or imported.misses:
        lines.append("")
    lines += [f"WARNING: {quoted_text(warning)[1:-1]}" for warning in imported.warnings]
    lines += [f"WARNING: this spec does not give the workbook's {name}." for name in imported.misses]
    return lines
