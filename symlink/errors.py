"""Bad input, told as a colleague would tell it: where, what, why and what to type."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Location:
    """A file (or an option such as ``--set``) and, where there is one, a line."""

    file: str
    line: int | None = None

    def __str__(self) -> str:
        return self.file if self.line is None else f"{self.file}:{self.line}"


@dataclass(frozen=True)
class Problem:
    """One thing wrong with the input."""

    cause: str
    fix: str = ""
    term: str = ""
    location: Location | None = None

    def at(self, term: str = "", location: Location | None = None) -> Problem:
        """Fill in the term and the place, where they are not yet known."""
        return replace(self, term=self.term or term, location=self.location or location)

    def __str__(self) -> str:
        head = ": ".join(str(part) for part in (self.location, self.term, self.cause) if part)
        return f"{head}\n  {self.fix}" if self.fix else head


class InputError(ValueError):
    """Bad input. ``problems`` holds every fault that was found in the run."""

    def __init__(self, cause: str | Iterable[Problem], fix: str = "") -> None:
        found = [Problem(cause, fix)] if isinstance(cause, str) else cause
        self.problems: tuple[Problem, ...] = tuple(dict.fromkeys(found))
        super().__init__(self.problems)

    def at(self, term: str = "", location: Location | None = None) -> InputError:
        """The same error, with the term and the place filled in."""
        return InputError(problem.at(term, location) for problem in self.problems)

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)


class UnknownTermError(InputError, KeyError):
    """A term was asked for that the budget does not have."""


def did_you_mean(word: str, known: Iterable[str], cutoff: float = 0.7) -> str:
    """A sentence that offers the nearest known word, or nothing when none is near."""
    from difflib import get_close_matches

    by_folded = {name.lower(): name for name in known}
    nearest = get_close_matches(word.lower()[:200], by_folded, n=1, cutoff=cutoff)
    return f"Did you mean {by_folded[nearest[0]]}?" if nearest else ""


def listing(words: Iterable[str], joiner: str = "or") -> str:
    """``a, b or c``."""
    *first, last = words
    return f"{', '.join(first)} {joiner} {last}" if first else last


def quoted(text: str) -> str:
    """The user's text in quotes, cut short when it is long."""
    return f'"{text}"' if len(text) <= 80 else f'"{text[:77]}..."'


def told(error: InputError | OSError) -> str:
    """The message for the user. A full disk, for one, names no file."""
    if isinstance(error, InputError):
        return str(error)
    return f"{error.filename}: {error.strerror}." if error.filename else f"{error}."
