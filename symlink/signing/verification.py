"""All that verify checks of a document, and whether it holds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from asn1crypto.x509 import Certificate

from symlink.errors import InputError, listing
from symlink.exchange.record import DamagedRecordError, Record, is_pdf, parse_record
from symlink.signing.currency import Currency, compare_with_spec
from symlink.signing.document import Document
from symlink.signing.recompute import Recomputation, recompute
from symlink.signing.roles import Slot, same_name, slots_for
from symlink.signing.signature import Signature, Signatures
from symlink.signing.state import pdf_state
from symlink.version import FORMAT_VERSION


@dataclass(frozen=True)
class Verification:
    """``record`` is None when it is too damaged to read; ``figures.fault`` then says how."""

    path: Path
    is_pdf: bool
    record: Record | None
    slots: tuple[Slot, ...]
    signatures: Signatures
    figures: Recomputation
    currency: Currency | None = None

    @property
    def missing_roles(self) -> list[str]:
        signed = {signature.role for signature in self.signatures.each}
        asked = self.slots if self.record and self.record.roles else ()
        return [slot.role for slot in asked if slot.role not in signed]

    @property
    def demonstration(self) -> bool:
        is_demonstration_copy = self.record is not None and self.record.demonstration
        return is_demonstration_copy or any(each.demonstration for each in self.signatures.each)

    def named_instead(self, signature: Signature) -> str:
        """Whom the spec names for the signature's role, when that is not the signer."""
        named = next((slot.approver for slot in self.slots if slot.role == signature.role), "")
        return "" if signature.demonstration or same_name(named, signature.signer) else named

    @property
    def failures(self) -> list[str]:
        """A clause for each check that does not hold."""
        signatures, figures = self.signatures, self.figures
        untrusted = dict.fromkeys(
            each.signer for each in signatures.each if each.distrust and not each.damage
        )
        checks = {
            "it has been changed or damaged": not signatures.intact,
            "it is not signed": signatures.intact and not signatures.each,
            f"{_subject(list(untrusted), 'is', 'are')} not trusted": untrusted,
            f"{_subject(self.missing_roles, 'has', 'have')} not signed": self.missing_roles
            and signatures.each
            and signatures.intact,
            "its figures do not follow from its spec": figures.differences,
            "its figures could not be recomputed": figures.fault,
            "some figures could not be recomputed": figures.not_recomputed,
            "it does not match today's spec": self.currency and self.currency.changes,
        }
        return [clause for clause, fails in checks.items() if fails]

    @property
    def verified(self) -> bool:
        return not self.failures

    def as_json(self) -> dict[str, Any]:
        record, figures = self.record, self.figures
        return {
            "symlink": FORMAT_VERSION,
            "verified": self.verified,
            "approved": self.verified and not self.demonstration,
            "demonstration": self.demonstration,
            "failures": self.failures,
            "signatures": [_signature_json(each) for each in self.signatures.each],
            "missing_roles": self.missing_roles,
            "changes": list(self.signatures.changes),
            "objections": list(record.objections) if record else [],
            "figures": {
                "recomputed": figures.count,
                "differences": [asdict(each) for each in figures.differences],
                "not_recomputed": figures.not_recomputed,
                "new_findings": figures.new_findings,
                "fault": figures.fault or None,
            },
            "built": record
            and {
                "version": record.program_version,
                "spec": record.spec_name,
                "digest": record.digest,
                "case": record.case,
                "set": dict(record.overrides),
            },
            "spec": self.currency
            and {"matches": not self.currency.changes, "changes": list(self.currency.changes)},
        }


def verify(path: Path, trusted: Sequence[Certificate], spec: Path | None = None) -> Verification:
    document = Document.read(path)
    try:
        record = parse_record(document.content, str(path))
    except InputError as error:
        signatures = document.signatures((), trusted)
        if pdf_state(document.content) and not is_pdf(document.content):
            signatures = Signatures(changes=("the start of the file is damaged",))
        # A signed file that has lost its record was changed: that is an answer, not bad input.
        is_signed = document.detached is not None or pdf_state(document.content)
        if not isinstance(error, DamagedRecordError) and (not is_signed or signatures.intact):
            raise
        figures = Recomputation(fault=error.problems[0].cause)
        return Verification(path, is_pdf(document.content), None, (), signatures, figures)
    currency = None if spec is None else compare_with_spec(record, spec)
    slots = tuple(slots_for(record.roles, record.approvers))
    signatures = document.signatures(slots, trusted)
    return Verification(
        path, is_pdf(document.content), record, slots, signatures, recompute(record), currency
    )


def _subject(names: Sequence[str], singular: str, plural: str) -> str:
    return f"{listing(names or [''], 'and')} {plural if len(names) > 1 else singular}"


def _signature_json(signature: Signature) -> dict[str, Any]:
    stamp = signature.timestamp
    return {
        "role": signature.role,
        "signer": signature.signer,
        "fingerprint": signature.fingerprint,
        "time": signature.claimed_time and signature.claimed_time.isoformat(),
        "timestamp": stamp
        and {"time": stamp.time.isoformat(), "authority": stamp.authority, "trusted": stamp.trusted},
        "intact": not signature.damage,
        "trusted": not signature.distrust,
        "problem": signature.damage or signature.distrust or None,
        "demonstration": signature.demonstration,
    }
