"""All declarations, gathered from the topic files, and the shape of a link that follows from them."""

from __future__ import annotations

import importlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

from symlink.model.declarations import (
    Check,
    Constant,
    Declaration,
    Formula,
    Generated,
    Input,
    Lookup,
    Setting,
    TermDeclaration,
)
from symlink.model.topics import TOPICS
from symlink.spec.entry import TermShape
from symlink.spec.shapes import ListOf, MapOf, Record, Shape, Text
from symlink.units.interval import Interval

SIDES = {"transmitter": "tx", "receiver": "rx"}
_SECTION_ORDER = ("direction", "frequency", "hops", "geometry", "transmitter", "path", "receiver", "signal")


@dataclass(frozen=True)
class Slot:
    """A built-in term, with every way to come by it."""

    term: str
    title: str
    symbol: str
    unit: str
    limits: Interval
    inputs: tuple[Input, ...]
    derivations: tuple[Formula | Lookup | Generated, ...]


def declared(topic: str) -> list[Declaration]:
    """A topic's declarations as written: its top-level names, and the items of top-level tuples."""
    values = vars(importlib.import_module(f"symlink.model.{topic}")).values()
    items = (item for value in values for item in (value if isinstance(value, tuple) else (value,)))
    return list({id(item): item for item in items if isinstance(item, Declaration)}.values())


def _on_each_side(declaration: Declaration) -> Iterator[Declaration]:
    if "{side}" not in declaration.term:
        yield declaration
        return
    for side in SIDES:
        yield replace(declaration, term=declaration.term.replace("{side}", side))


class Catalogue:
    def __init__(self) -> None:
        unique = {id(item): item for topic in TOPICS for item in declared(topic)}
        declarations = [each for item in unique.values() for each in _on_each_side(item)]
        self.constants = {item.term: item for item in declarations if isinstance(item, Constant)}
        self.aliases = {item.alias: item.term for item in self.constants.values() if item.alias}
        self.settings = {item.term: item for item in declarations if isinstance(item, Setting)}
        self.checks = [item for item in declarations if isinstance(item, Check)]
        by_term: dict[str, list[TermDeclaration]] = {}
        for item in declarations:
            if isinstance(item, TermDeclaration):
                by_term.setdefault(item.term, []).append(item)
        self.slots = {term: _slot(term, items) for term, items in by_term.items()}
        self.always_listed = [
            term for term, slot in self.slots.items() if any(each.is_always_listed for each in slot.inputs)
        ]
        self._named = [term.partition("*") for term in self.slots if "*" in term]
        self.link_shape = self._link_shape()

    def slot(self, path: str) -> tuple[Slot, str] | None:
        """The slot of a path under a link, and the user's name in it, if it has one."""
        if path in self.slots:
            return self.slots[path], ""
        for before, star, after in self._named:
            if path.startswith(before) and path.endswith(after) and len(path) > len(before + after):
                return self.slots[before + star + after], path[len(before) : len(path) - len(after)]
        return None

    def _link_shape(self) -> Record:
        shapes: dict[str, Shape] = {term: item.shape for term, item in self.settings.items()}
        for term, slot in sorted(self.slots.items(), key=lambda item: not item[1].inputs):
            title = slot.title.replace("{name}", "NAME").replace("{side}", SIDES.get(term.split(".")[0], ""))
            shapes[term] = TermShape(slot.unit, f"{title} ({slot.unit or 'a pure number'})")
        link = _nested(shapes)
        assert isinstance(link, Record)
        return Record({key: link.fields[key] for key in (*_SECTION_ORDER, *link.fields)})


def _slot(term: str, items: list[TermDeclaration]) -> Slot:
    inputs = tuple(item for item in items if isinstance(item, Input))
    first = (inputs or items)[0]
    assert all(item.unit == first.unit for item in items), f"{term} is declared in more than one unit"
    derivations = tuple(item for item in items if not isinstance(item, Input))
    titles = Counter(item.title for item in inputs or items)  # the first formula may be a special case
    return Slot(
        term, titles.most_common(1)[0][0], first.symbol, first.unit, first.limits, inputs, derivations
    )


def _nested(shapes: dict[str, Shape]) -> Shape:
    if "" in shapes:
        assert len(shapes) == 1, f"a term cannot also be a section, with {list(shapes)}"
        return shapes[""]
    groups: dict[str, dict[str, Shape]] = {}
    for path, shape in shapes.items():
        key, _, rest = path.partition(".")
        groups.setdefault(key, {})[rest] = shape
    if "*" not in groups:
        return Record({key: _nested(group) for key, group in groups.items()})
    item = _nested(groups["*"])
    if isinstance(item, Record):
        return ListOf(
            Record({"name": Text("The stage's name."), **item.fields}, required=("name",)),
            "Stages in signal order.",
        )
    return MapOf(item)


@cache
def catalogue() -> Catalogue:
    return Catalogue()
