"""Checking one CMS signature: does it match, who made it, when, and are they trusted?"""

from __future__ import annotations

import asyncio
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any

from asn1crypto import cms
from asn1crypto.x509 import Certificate
from pyhanko.sign.general import extract_certificate_info
from pyhanko.sign.validation.generic_cms import (
    extract_self_reported_ts,
    extract_tst_data_iter,
    validate_sig_integrity,
)
from pyhanko_certvalidator import CertificateValidator, ValidationContext, errors

from symlink.signing.certificates import date_fault, fingerprint, fitness_fault, holder, is_demonstration

_SOUND_DIGESTS = ("sha256", "sha384", "sha512", "sha3_256", "sha3_384", "sha3_512")
_UNREADABLE = "the signature is damaged and cannot be read"
_NULL = b"\x05\x00"


@dataclass(frozen=True)
class Timestamp:
    time: datetime
    authority: str
    trusted: bool


@dataclass(frozen=True)
class Signature:
    """What was found of one signature. ``damage`` and ``distrust`` are empty when all is well."""

    role: str
    signer: str = "an unknown signer"
    fingerprint: str = ""
    claimed_time: datetime | None = None
    timestamp: Timestamp | None = None
    demonstration: bool = False
    damage: str = ""
    distrust: str = ""


@dataclass(frozen=True)
class Signatures:
    """A document's signatures in the order they were made, and changes that belong to none of them."""

    each: tuple[Signature, ...] = ()
    changes: tuple[str, ...] = ()

    @property
    def intact(self) -> bool:
        return not self.changes and not any(signature.damage for signature in self.each)


def check_signature(role: str, signed_data: Any, content: bytes, trusted: Sequence[Certificate]) -> Signature:
    """Check SignedData that has a single signer against the bytes that it should cover."""
    signature = Signature(role, distrust="the certificate cannot be checked")
    try:
        if not is_envelope_sound(signed_data):
            return replace(signature, damage=_UNREADABLE)
        found = extract_certificate_info(signed_data)
        certificate, info = found.signer_cert, signed_data["signer_infos"][0]
        signature = replace(
            signature,
            signer=holder(certificate),
            fingerprint=fingerprint(certificate),
            claimed_time=extract_self_reported_ts(info),
            demonstration=is_demonstration(certificate),
        )
        timestamp, timestamp_damage = _timestamp(info, trusted)
        damage = _damage(info, certificate, "data", content) or timestamp_damage
        # The signer's own clock proves nothing: only a trusted timestamp lets a signature outlive its key.
        moment = timestamp.time if timestamp and timestamp.trusted else datetime.now(UTC)
        distrust = _distrust(certificate, found.other_certs, trusted, moment)
    except Exception:  # damaged ASN.1 raises many kinds of error, and only as each part is read
        return replace(signature, damage=_UNREADABLE)
    return replace(signature, timestamp=timestamp, damage=damage, distrust=distrust)


def is_envelope_sound(signed_data: Any) -> bool:
    """No signature covers the fields that wrap it, so they must be just what RFC 5652 prescribes."""
    signers = list(signed_data["signer_infos"])
    algorithms = [*signed_data["digest_algorithms"], *(info["digest_algorithm"] for info in signers)]
    return (
        signed_data["version"].native in ("v1", "v3", "v4", "v5")
        and signed_data["encap_content_info"].native == {"content_type": "data", "content": None}
        and all(info["version"].native in ("v1", "v3") for info in signers)
        and {each["algorithm"].native for each in algorithms}
        == {info["digest_algorithm"]["algorithm"].native for info in signers}
        and all(each.contents.removesuffix(_NULL) == each["algorithm"].dump() for each in algorithms)
    )


def _damage(info: Any, certificate: Certificate, content_type: str, content: bytes) -> str:
    algorithm = info["digest_algorithm"]["algorithm"].native
    if algorithm not in _SOUND_DIGESTS:
        return f"the signature relies on {algorithm}, which cannot show that nothing changed"
    matches, genuine = validate_sig_integrity(
        info, certificate, content_type, hashlib.new(algorithm, content).digest()
    )
    if not genuine:
        return "the signature is damaged, or was not made with this certificate's key"
    return "" if matches else "the bytes that were signed have been changed"


def _timestamp(info: Any, trusted: Sequence[Certificate]) -> tuple[Timestamp | None, str]:
    token: cms.SignedData | None = next(iter(extract_tst_data_iter(info, signed=False)), None)
    if token is None:
        return None, ""
    statement = token["encap_content_info"]["content"]
    encoded = bytes(statement)
    imprint, time = statement.parsed["message_imprint"], statement.parsed["gen_time"].native
    expected = hashlib.new(imprint["hash_algorithm"]["algorithm"].native, info["signature"].native).digest()
    found = extract_certificate_info(token)
    authority = found.signer_cert
    if imprint["hashed_message"].native != expected or _damage(
        token["signer_infos"][0], authority, "tst_info", encoded
    ):
        return None, "the timestamp is damaged, or belongs to another signature"
    purposes = authority.extended_key_usage_value
    is_authority = purposes is not None and "time_stamping" in purposes.native
    believed = is_authority and not _distrust(authority, found.other_certs, trusted, datetime.now(UTC))
    return Timestamp(time, holder(authority), believed), ""


def _distrust(
    certificate: Certificate, issuers: Sequence[Certificate], trusted: Sequence[Certificate], moment: datetime
) -> str:
    if fault := fitness_fault(certificate) or date_fault(certificate, moment):
        return f"the certificate {fault}"
    if any(each.dump() == certificate.dump() for each in trusted):
        return ""
    if not trusted:
        return "no certificate was given with --trust"
    # Trusting a colleague must not extend to certificates that they issue in other people's names.
    authorities = [each for each in trusted if each.ca]
    unknown = "the certificate is not one given with --trust, nor issued by one"
    if not authorities:
        return unknown
    context = ValidationContext(trust_roots=authorities, moment=moment, allow_fetching=False)
    validator = CertificateValidator(certificate, issuers, validation_context=context)
    try:
        path = asyncio.run(validator.async_validate_path())
    except (errors.ExpiredError, errors.NotYetValidError):
        return "the certificate of an authority above it is out of date"
    except (errors.PathError, errors.ValidationError):
        return unknown
    for authority in path.iter_certs(include_root=True):
        if fault := date_fault(authority, moment):
            return f"the certificate of its authority, {holder(authority)}, {fault}"
    return ""
