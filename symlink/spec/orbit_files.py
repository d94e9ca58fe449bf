"""One satellite's elements, out of a TLE or OMM file. The content tells which of the two it is."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import datetime
from functools import lru_cache

from symlink.errors import InputError, Location, did_you_mean, listing, quoted
from symlink.spec.decoding import decode
from symlink.spec.elements import Elements, Listed
from symlink.spec.omm import is_omm, listed_in_omm
from symlink.spec.tle import listed_in_tle

_MOST_NAMED = 8


@lru_cache(maxsize=8)
def read_elements(content: bytes, label: str, satellite: str = "", near: datetime | None = None) -> Elements:
    """``satellite`` is a name or a catalogue number. Of its sets, that nearest ``near``, or the latest."""
    try:
        text = decode(_as_declared(content))
        listed = listed_in_omm(text, label) if is_omm(text) else listed_in_tle(text, label)
        if not listed:
            raise InputError(
                "the file holds no orbital elements.",
                "Give a two-line element set, or an OMM as XML, JSON, CSV or KVN.",
            )
        sets = [_read(each) for each in _chosen(listed, satellite)]
    except InputError as error:
        raise error.at(location=Location(label)) from None
    if near:
        return min(sets, key=lambda each: abs(each.epoch - near))
    return max(sets, key=lambda each: each.epoch)


def _as_declared(content: bytes) -> bytes:
    """XML may name its code page. What is UTF-8 all the same has been saved again since."""
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)", content)
    if declared and content.decode("utf-8", "ignore").encode() != content:
        with suppress(LookupError, UnicodeError):
            return content.decode(declared[1].decode()).encode()
    return content


def _read(entry: Listed) -> Elements:
    try:
        return entry.read()
    except InputError as error:
        raise error.at(location=entry.location) from None


def _folded(text: str) -> str:
    return " ".join(text.casefold().split()).lstrip("0")


def _chosen(listed: list[Listed], satellite: str) -> list[Listed]:
    wanted = _folded(satellite)
    matching = [
        each
        for each in listed
        if not satellite or wanted in map(_folded, (each.name, each.number, each.title))
    ]
    titles = list({each.number or each.name: each.title for each in matching or listed}.values())
    if matching and len(titles) == 1:
        return matching
    named = listing([*titles[:_MOST_NAMED], *["others"] * (len(titles) > _MOST_NAMED)], "and")
    if not matching:
        nearest = did_you_mean(satellite, (each.name for each in listed if each.name))
        raise InputError(f"the file has no satellite {quoted(satellite)}.", nearest or f"It holds {named}.")
    raise InputError(
        f"the file holds {len(titles)} satellites{' of that name' if satellite else ''}: {named}.",
        "Choose one by its name or number, with satellite: in the spec or --satellite.",
    )
