"""Signatures inside a PDF. Each is appended to the file, so that those before it stay valid."""

from __future__ import annotations

import io
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

from asn1crypto import cms
from asn1crypto.x509 import Certificate
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.diff_analysis import DEFAULT_DIFF_POLICY, DiffResult
from pyhanko.sign.fields import MDPPerm, SigSeedSubFilter, enumerate_sig_fields
from pyhanko.sign.signers import PdfSignatureMetadata, PdfSigner
from pyhanko.sign.validation import EmbeddedPdfSignature

from symlink.errors import InputError
from symlink.signing.keys import SigningKey
from symlink.signing.roles import DEFAULT_ROLE, Slot
from symlink.signing.signature import Signature, Signatures, check_signature
from symlink.signing.stamp import stamp_style
from symlink.signing.state import signed_length

_ROOM_FOR_SIGNATURE = 6_000  # bytes, besides the signer's certificates
_ROOM_FOR_TIMESTAMP = 16_000
_ACCEPTING = ", accepting the open findings"


def sign_pdf(content: bytes, key: SigningKey, slot: Slot, accepted_findings: int, timestamper: Any) -> bytes:
    """Fill one field. The first signature also certifies the file, which leaves only signing allowed."""
    writer = IncrementalPdfFileWriter(io.BytesIO(content))
    fields = {name: value for name, value, _ in enumerate_sig_fields(writer)}
    if slot.field not in fields:
        raise InputError(f"the document has no signature field for {slot.role}.", "Build it again.")
    metadata = PdfSignatureMetadata(
        field_name=slot.field,
        md_algorithm="sha256",
        name=key.name,
        reason=_reason(key, slot, accepted_findings),
        subfilter=SigSeedSubFilter.PADES,
        certify=all(value is None for value in fields.values()),
        docmdp_permissions=MDPPerm.FILL_FORMS,
    )
    style = stamp_style(key, slot.role, datetime.now(UTC), accepted_findings)
    signer = PdfSigner(metadata, key.signer(), timestamper=timestamper, stamp_style=style)
    # Stating the room saves a trial signature and a trial request to the timestamp server.
    room = _ROOM_FOR_SIGNATURE + sum(map(len, key.chain_der)) + (_ROOM_FOR_TIMESTAMP if timestamper else 0)
    output = io.BytesIO()
    signer.sign_pdf(writer, existing_fields_only=True, bytes_reserved=2 * room, output=output)
    return output.getvalue()


def check_pdf(content: bytes, slots: Sequence[Slot], trusted: Sequence[Certificate]) -> Signatures:
    try:
        reader = PdfFileReader(io.BytesIO(content))
        embedded = [
            EmbeddedPdfSignature(reader, field, name)
            for name, _, field in enumerate_sig_fields(reader, filled_status=True)
        ]
        embedded.sort(key=lambda each: each.signed_revision)
        signatures = [_check(each, content, _role(each, slots), trusted) for each in embedded]
        changes = _later_changes(embedded, signatures, len(content))
        if not embedded and reader.total_revisions > 1:
            changes.append("the file was edited after it was built")
    except Exception:  # a parser that meets damaged bytes can raise anything
        return _check_unreadable(content, slots, trusted)
    return Signatures(tuple(signatures), tuple(changes))


def _reason(key: SigningKey, slot: Slot, accepted_findings: int) -> str:
    if key.demonstration:
        return "Demonstration with a throw-away key: approves nothing"
    capacity = "" if slot.role == DEFAULT_ROLE else f" as {slot.role}"
    return f"Approved{capacity}{_ACCEPTING if accepted_findings else ''}"


def _role(embedded: Any, slots: Sequence[Slot]) -> str:
    """The field's role; in the one field of a document with no approvals, the role that the signer gave."""
    role = next((slot.role for slot in slots if slot.field == embedded.field_name), str(embedded.field_name))
    reason = str(embedded.sig_object.get("/Reason", ""))
    if [slot.role for slot in slots] == [DEFAULT_ROLE] and reason.startswith("Approved as "):
        return reason.removeprefix("Approved as ").removesuffix(_ACCEPTING)
    return role


def _check_unreadable(content: bytes, slots: Sequence[Slot], trusted: Sequence[Certificate]) -> Signatures:
    """When what was added at the end is what cannot be read, the signatures before it still can."""
    length = signed_length(content)
    if 0 < length < len(content) and (before := check_pdf(content[:length], slots, trusted)).each:
        return replace(before, changes=(*before.changes, _added(len(content) - length)))
    return Signatures(changes=("the file is damaged, so that its signatures cannot be read",))


def _added(count: int) -> str:
    return f"{count:,} {'byte was' if count == 1 else 'bytes were'} added after the last signature"


def _check(embedded: Any, content: bytes, role: str, trusted: Sequence[Certificate]) -> Signature:
    start, gap_start, gap_end, rest = embedded.byte_range
    covered = content[:gap_start] + content[gap_end : gap_end + rest]
    signature = check_signature(role, embedded.signed_data, covered, trusted)
    # The only bytes that a signature cannot cover are its own, so they must hold nothing else.
    alone = cms.ContentInfo.load(embedded.pkcs7_content).dump().hex().encode("ascii")
    expected_gap = b"<" + alone.ljust(min(gap_end, len(content)) - gap_start - 2, b"0") + b">"
    if not signature.damage and (start != 0 or content[gap_start:gap_end].lower() != expected_gap):
        signature = replace(signature, damage="the space that holds the signature has been changed")
    return replace(signature, claimed_time=signature.claimed_time or _claimed_time(embedded))


def _claimed_time(embedded: Any) -> datetime | None:
    try:
        time: datetime | None = embedded.self_reported_timestamp
    except Exception:  # a damaged date is already reported as a changed byte
        return None
    return time and (time if time.tzinfo else time.replace(tzinfo=UTC))


def _later_changes(embedded: Sequence[Any], signatures: Sequence[Signature], size: int) -> list[str]:
    if not embedded:
        return []
    changes = [
        f"the document was altered after {signature.signer} signed it, by more than a further signature"
        for each, signature in zip(embedded, signatures, strict=True)
        if not signature.damage and _end(each) < size and not _only_signed_since(each)
    ][:1]
    last_covered = max(map(_end, embedded))
    if last_covered < size:
        changes.append(_added(size - last_covered))
    elif last_covered > size:
        changes.append("the file is shorter than it was when it was signed")
    return changes


def _end(embedded: Any) -> int:
    return int(embedded.byte_range[2] + embedded.byte_range[3])


def _only_signed_since(embedded: Any) -> bool:
    try:
        embedded.compute_integrity_info(DEFAULT_DIFF_POLICY)
        allowed = embedded.summarise_integrity_info()["docmdp_ok"]
    except Exception:  # an update that cannot be understood is not a harmless one
        return False
    return bool(allowed) and isinstance(embedded.diff_result, DiffResult)
