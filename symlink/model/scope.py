"""What a declaration can ask about the link, from the place of the term that it declares."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from symlink.errors import Problem
from symlink.model.catalogue import SIDES
from symlink.model.link import Link

if TYPE_CHECKING:
    from symlink.model.resolver import Resolver

_ACRONYMS = re.compile(r"\b(adc|agc|[bhl]pf|h?pa|if|ln[abc]|omt|rf|saw|sdr|sspa|twta?)\d*\b")


@dataclass(frozen=True)
class Scope:
    resolver: Resolver
    link: Link
    path: str
    name: str = ""  # what the user called this stage or loss

    @property
    def side(self) -> str:
        return self.path.partition(".")[0]

    def resolve(self, path: str) -> str:
        """A path under the link: ``.gain`` is a sibling, and ``{side}`` is this term's side."""
        if path.startswith("."):
            return (self.path.rpartition(".")[0] + path).lstrip(".")
        return path.replace("{side}", self.side)

    def is_stated(self, path: str) -> bool:
        return self.resolve(path) in self.link.locations

    def has(self, path: str) -> bool:
        return self.resolver.has(self.link, self.resolve(path))

    def setting(self, path: str) -> Any:
        return self.link.settings.get(self.resolve(path))

    def filled(self, text: str) -> str:
        """A title or symbol with this term's side and name put in."""
        name = _ACRONYMS.sub(lambda word: word[0].upper(), self.name.replace("_", " "))
        return text.replace("{side}", SIDES.get(self.side, "")).replace("{name}", name)

    def read_file(self, path: str, suffixes: tuple[str, ...]) -> tuple[str, bytes]:
        return self.link.read_file(self.resolve(path), suffixes, self.resolver.sources)

    def problem(self, path: str, cause: str, fix: str = "") -> Problem:
        path = self.resolve(path)
        return Problem(cause, fix, f"{self.link.name}.{path}".rstrip("."), self.link.location_near(path))

    def once(self, compute: Callable[[Link], Any]) -> Any:
        """``compute(link)``, worked out once for this link."""
        key = (self.link.name, compute)
        if key not in self.resolver.worked_out:
            self.resolver.worked_out[key] = compute(self.link)
        return self.resolver.worked_out[key]
