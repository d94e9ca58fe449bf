"""Whether a document still matches a spec as it stands today."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from symlink.errors import InputError
from symlink.exchange.record import Record
from symlink.spec.decoding import decode
from symlink.spec.sources import Sources


@dataclass(frozen=True)
class Currency:
    spec: Path
    changes: tuple[str, ...]


def compare_with_spec(record: Record, spec: Path) -> Currency:
    """The spec and each file that it reads must have the text that the document holds."""
    embedded = {spec.name if name == record.spec_name else name: each for name, each in record.files.items()}
    sources = Sources.on_disk(spec)
    sources.read(sources.main)  # a wrong path is bad input, not a mismatch
    changes = []
    for name, content in embedded.items():
        try:
            if not _is_same(content, sources.read(name)):
                changes.append(f"{sources.label(name)} has changed")
        except InputError:
            changes.append(f"{sources.label(name)} is missing")
    return Currency(spec, tuple(changes))


def _is_same(then: bytes, now: bytes) -> bool:
    """A checkout on another system may have other line endings, and an editor may add a byte-order mark."""
    try:
        return then == now or decode(then).splitlines() == decode(now).splitlines()
    except InputError:
        return False
