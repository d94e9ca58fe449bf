"""A term's title, made whole for a chart or a list that has no group headings."""

from __future__ import annotations

from symlink.engine.term import Term

_SIDES = {"transmitter": "transmit", "receiver": "receive"}


def label(term: Term, link: str = "") -> str:
    """``Antenna gain, transmit``; and the link's name, for a term of another link than ``link``."""
    owner, dot, path = term.name.partition(".")
    side, _, rest = path.partition(".")
    is_either_end = rest.startswith("antenna.") and not rest.endswith("noise_temperature")
    is_either_end |= rest.startswith("chain.") and side == "transmitter"
    ends = [_SIDES[side]] if side in _SIDES and is_either_end else []
    return ", ".join([term.title, *ends, *([owner] if dot and link and owner != link else [])])
