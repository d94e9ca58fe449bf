"""How a feature adds its own part to the document: a module in ``parts`` with ``PARTS`` and any hooks."""

from __future__ import annotations

import importlib
import pkgutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from types import ModuleType
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from symlink.report import parts

if TYPE_CHECKING:
    from symlink.audit.review import Audit
    from symlink.budget import Budget

Place = Literal["summary", "opening", "link", "chapter", "appendix"]
Severity = Literal["error", "warning", "note"]
_Result = TypeVar("_Result")


@dataclass(frozen=True, eq=False)
class Context:
    """What every part of one document is built from."""

    budget: Budget
    review: Audit
    baseline: Any = None
    demonstration: bool = False
    _results: dict[Any, Any] = field(default_factory=dict)

    def shared(self, function: Callable[[Context], _Result]) -> _Result:
        """``function(self)``, computed once for the document."""
        if function not in self._results:
            self._results[function] = function(self)
        result: _Result = self._results[function]
        return result


@dataclass(frozen=True)
class Part:
    """``build`` takes the context, and for a link part the link's name. It gives the template's variables."""

    place: Place
    template: str
    build: Callable[..., Mapping[str, Any] | None]
    order: int = 50


@dataclass(frozen=True)
class Note:
    """A remark beside a margin or a row. ``corrected`` is the margin, in dB, with the fault put right."""

    text: str
    severity: Severity = "note"
    anchor: str = ""
    corrected: float | None = None


@dataclass(frozen=True)
class Columns:
    """Further columns of a budget table, with cells for each of its rows."""

    headings: Sequence[str]
    cells: Sequence[Sequence[str]]
    note: str = ""


@dataclass(frozen=True)
class Built:
    template: str
    data: Mapping[str, Any]


@cache
def _modules() -> tuple[ModuleType, ...]:
    names = sorted(module.name for module in pkgutil.iter_modules(parts.__path__))
    return tuple(importlib.import_module(f"{parts.__name__}.{name}") for name in names)


def built_parts(place: Place, context: Context, *arguments: str) -> list[Built]:
    found = [part for module in _modules() for part in getattr(module, "PARTS", ()) if part.place == place]
    return [
        Built(part.template, data)
        for part in sorted(found, key=lambda part: part.order)
        if (data := part.build(context, *arguments))
    ]


def answers(hook: str, context: Context, *arguments: Any) -> list[Any]:
    """What each part that has this hook gives for it."""
    given = (getattr(module, hook)(context, *arguments) for module in _modules() if hasattr(module, hook))
    return [answer for answer in given if answer]
