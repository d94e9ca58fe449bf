"""Reading certificates, and what one says of its holder."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path

from asn1crypto import pem
from asn1crypto.x509 import Certificate

from symlink.errors import InputError, Location
from symlink.exchange.record import read_document
from symlink.signing.state import DEMONSTRATION_MARK

_LEAST_BITS = {"rsa": 2048, "ec": 256}


def certificates_in(content: bytes) -> list[Certificate]:
    """Every certificate in a PEM file, or the one in a DER file. None if the file is something else."""
    text = content.replace(b"\0", b"")  # so that UTF-16, which PowerShell writes, reads as ASCII
    blocks = re.findall(rb"-----BEGIN CERTIFICATE-----.*?-----END CERTIFICATE-----", text, re.DOTALL)
    try:
        encoded = [pem.unarmor(block)[2] for block in blocks] or [content]
        return [found for found in map(Certificate.load, encoded) if found.native]
    except (ValueError, TypeError, KeyError):
        return []


def read_certificates(paths: Iterable[Path]) -> list[Certificate]:
    certificates = []
    for path in paths:
        found = certificates_in(read_document(path))
        if not found:
            raise InputError(
                "this file holds no certificate.",
                "Give the signer's public .pem file, or their authority's certificate, in PEM or DER form.",
            ).at(location=Location(str(path)))
        certificates += found
    return certificates


def holder(certificate: Certificate) -> str:
    """The holder's name, on one line of printable characters."""
    subject = certificate.subject.native
    name = subject.get("common_name") or subject.get("email_address") or certificate.subject.human_friendly
    text = ", ".join(name) if isinstance(name, list) else str(name)
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def fingerprint(certificate: Certificate) -> str:
    """SHA-256, written as ``openssl x509 -fingerprint -sha256`` writes it."""
    return str(certificate.sha256.hex(":").upper())


def is_demonstration(certificate: Certificate) -> bool:
    return bool(certificate.subject.native.get("organizational_unit_name") == DEMONSTRATION_MARK)


def date_fault(certificate: Certificate, moment: datetime) -> str:
    """Why the certificate is not in force at ``moment``, as the end of a sentence; or nothing."""
    if moment > certificate.not_valid_after:
        return f"expired on {certificate.not_valid_after:%Y-%m-%d}"
    if moment < certificate.not_valid_before:
        return f"is not valid until {certificate.not_valid_before:%Y-%m-%d}"
    return ""


def fitness_fault(certificate: Certificate) -> str:
    """Why the certificate cannot vouch for a signature at any date, likewise."""
    usage = certificate.key_usage_value
    if usage is not None and not usage.native & {"digital_signature", "non_repudiation"}:
        return "is not meant for signing"
    key = certificate.public_key
    if key.algorithm not in _LEAST_BITS:
        return f"is for a key of type {key.algorithm}, where RSA or EC is needed"
    if key.bit_size < _LEAST_BITS[key.algorithm]:
        return f"is for a {key.bit_size}-bit key, which is too weak"
    return ""
