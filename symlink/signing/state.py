"""Whether a file bears signatures, told quickly and without checking them."""

from __future__ import annotations

import re
from enum import IntEnum
from pathlib import Path

# The organisational unit in the subject of every demonstration certificate.
DEMONSTRATION_MARK = "Throw-away demonstration key: approves nothing"

_BYTE_RANGE = re.compile(rb"/ByteRange\s*\[\s*\d{1,12}\s+(\d{1,12})\s+(\d{1,12})\s+(\d{1,12})")


class Signed(IntEnum):
    """False when there is no signature. Whatever is in doubt counts as real, so that it is kept."""

    NO = 0
    DEMONSTRATION = 1
    REAL = 2


def detached_path(path: Path) -> Path:
    """Where the signatures of an HTML document are kept."""
    return path.with_name(f"{path.name}.p7s")


def is_signed(path: Path) -> Signed:
    """The weightiest signature on a PDF, or beside an HTML file. A file that is absent has none."""
    if detached_path(path).is_file():
        return _detached_state(detached_path(path).read_bytes())
    if path.suffix.lower() == ".pdf" and path.is_file():
        return pdf_state(path.read_bytes())
    return Signed.NO


def pdf_state(content: bytes) -> Signed:
    mark = DEMONSTRATION_MARK.encode("ascii").hex().encode("ascii")
    signatures = [content[int(start) : int(end)] for start, end, _ in _BYTE_RANGE.findall(content)]
    states = (Signed.DEMONSTRATION if mark in each.lower() else Signed.REAL for each in signatures)
    return max(states, default=Signed.NO)


def signed_length(content: bytes) -> int:
    """How long a PDF says it was when it was last signed."""
    return max((int(start) + int(length) for _, start, length in _BYTE_RANGE.findall(content)), default=0)


def _detached_state(content: bytes) -> Signed:
    if DEMONSTRATION_MARK.encode("ascii") not in content:
        return Signed.REAL
    from asn1crypto import cms

    try:
        signers = [info["sid"].dump() for info in cms.ContentInfo.load(content)["content"]["signer_infos"]]
    except (ValueError, TypeError, KeyError):
        return Signed.REAL
    is_throw_away = all(DEMONSTRATION_MARK.encode("ascii") in signer for signer in signers)
    return Signed.DEMONSTRATION if is_throw_away else Signed.REAL
