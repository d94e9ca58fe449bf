"""The record inside every built document: its spec, its results and who must approve it.

This is a stored format. A manifest names the parts and gives their digests. A PDF carries the manifest
and each part as attachments; an HTML file carries them together in one JSON block.
"""

from __future__ import annotations

import base64
import hashlib
import io
import json
import logging
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date as Date
from datetime import datetime
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, Any

from symlink.errors import InputError, Location
from symlink.version import __version__

if TYPE_CHECKING:
    from symlink.budget import Budget

RECORD_VERSION = 1
MANIFEST = "symlink-record.json"
RESULTS = "results.json"

_BLOCK_OPENING = '<script type="application/json" id="symlink-record">'
_BLOCK = re.compile(re.escape(_BLOCK_OPENING).encode() + rb"([^<]*)")
_SEAL = re.compile(rb"<!-- symlink-page-sha256 (\w+) -->")
# Named here because the system's own table differs between machines, and so would the PDF's bytes.
_MEDIA_TYPES = {
    ".csv": "text/csv",
    ".jpeg": "image/jpeg",
    ".jpg": "image/jpeg",
    ".json": "application/json",
    ".md": "text/markdown",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".yaml": "application/yaml",
    ".yml": "application/yaml",
}

# pyHanko logs a traceback for each fault that we go on to report in plain words.
logging.getLogger("pyhanko").addHandler(logging.NullHandler())


class DamagedRecordError(InputError):
    """The document has a record, but it is incomplete or does not match its own digests."""


@dataclass(frozen=True)
class Record:
    """All that is needed to recompute a document's figures and to collect its approvals."""

    spec_name: str
    files: Mapping[str, bytes]
    results: Mapping[str, Any]
    overrides: Mapping[str, str] = field(default_factory=dict)
    case: str | None = None
    roles: Sequence[str] = ()
    approvers: Sequence[str] = ()  # the name the spec gives for each role, or ""
    objections: Sequence[str] = ()
    demonstration: bool = False
    program_version: str = __version__

    def __post_init__(self) -> None:
        unnamed = ("",) * (len(self.roles) - len(self.approvers))
        object.__setattr__(self, "roles", tuple(self.roles))
        object.__setattr__(self, "approvers", (*self.approvers, *unnamed))
        object.__setattr__(self, "objections", tuple(self.objections))

    @property
    def digest(self) -> str:
        return spec_digest(self.files, self.overrides, self.case)


def record_of(budget: Budget, results: Mapping[str, Any], *, demonstration: bool = False) -> Record:
    """``results`` is what ``exchange.results.results`` gives for the budget."""
    sources, approvals = budget.spec.sources, budget.spec.document.approvals
    return Record(
        spec_name=sources.main,
        files=dict(sources.files),
        results=results,
        overrides={name: _as_setting(value) for name, value in budget.overrides.items()},
        case=budget.case,
        roles=[each.role for each in approvals],
        approvers=[each.name for each in approvals],
        objections=results["objections"],
        demonstration=demonstration,
    )


def _as_setting(value: Any) -> str:
    """A value from Python as ``--set`` would give it."""
    return json.dumps(value) if value is None or isinstance(value, dict | list) else str(value)


def spec_digest(files: Mapping[str, bytes], overrides: Mapping[str, str], case: str | None) -> str:
    """SHA-256, in hex, of everything that the figures depend on."""
    summary = [{name: _sha256(content) for name, content in files.items()}, dict(overrides), case]
    return _sha256(json.dumps(summary, sort_keys=True, separators=(",", ":")).encode("ascii"))


def pdf_attachments(record: Record, date: Date | None) -> list[Any]:
    """WeasyPrint attachments, which can be written only once. ``date`` is the document's, not today's."""
    from weasyprint import Attachment
    from weasyprint.urls import URLFetcher

    day = date or Date(2000, 1, 1)
    moment = datetime(day.year, day.month, day.day)

    def attach(name: str, content: bytes, description: str, relationship: str) -> Any:
        media_type = _MEDIA_TYPES.get(PurePosixPath(name).suffix.lower(), "application/octet-stream")
        return Attachment(
            url=f"data:{media_type};base64,{base64.b64encode(content).decode('ascii')}",
            url_fetcher=URLFetcher(allowed_protocols={"data"}),
            name=name,
            description=description,
            created=moment,
            modified=moment,
            relationship=relationship,
        )

    attachments = [
        attach(MANIFEST, _readable_json(_manifest(record)), "Index for symlink verify", "Supplement"),
        attach(RESULTS, _readable_json(record.results), "Every figure, unrounded", "Data"),
    ]
    for name, part in _part_names(record).items():
        description = "The spec" if name == record.spec_name else f"Read by the spec as {name}"
        attachments.append(attach(part, record.files[name], description, "Source"))
    # PDF requires this order, and WeasyPrint keeps the order it is given.
    return sorted(attachments, key=lambda attachment: attachment.name.encode("utf-8"))


def html_block(record: Record) -> str:
    """The record as an inert script element. No text in it can end the element."""
    parts = {part: _packed(record.files[name]) for name, part in _part_names(record).items()}
    whole = {"manifest": _manifest(record), "parts": parts, "results": record.results}
    text = json.dumps(whole, separators=(",", ":"))
    escaped = re.sub("[<>&]", lambda found: f"\\u{ord(found[0]):04x}", text)
    return f"{_BLOCK_OPENING}{escaped}</script>"


def sealed(page: bytes) -> bytes:
    """A finished HTML page with its own digest at the end, so that an edit before signing is noticed."""
    return page + b"<!-- symlink-page-sha256 %s -->\n" % _page_digest(page)


def is_seal_broken(content: bytes) -> bool:
    seal = _SEAL.search(content)
    return seal is not None and (
        seal[1] != _page_digest(content[: seal.start()]) or bool(content[seal.end() :].strip())
    )


def _page_digest(page: bytes) -> bytes:
    return _sha256(page.replace(b"\r", b"")).encode("ascii")  # git on Windows changes the line endings


def is_pdf(content: bytes) -> bool:
    return content.startswith(b"%PDF-")


def read_document(path: Path) -> bytes:
    """The bytes of a file that the user named."""
    try:
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError("there is no such file.").at(location=Location(str(path))) from None
    except OSError as error:
        reason = "it is a folder" if path.is_dir() else error.strerror
        raise InputError(f"cannot be read: {reason}.").at(location=Location(str(path))) from None


def read_record(path: Path | str) -> Record:
    """The record of a built PDF or HTML document."""
    return parse_record(read_document(Path(path)), str(path))


def parse_record(content: bytes, name: str) -> Record:
    """The record in a document's bytes. ``name`` is for messages."""
    try:
        record = _from_pdf(content) if is_pdf(content) else _from_html(content)
    except InputError as error:
        raise type(error)(error.at(location=Location(name)).problems) from None
    except Exception as error:  # a parser that meets damaged bytes can raise anything
        raise DamagedRecordError(_damage("it cannot be read").at(location=Location(name)).problems) from error
    if record is None:
        raise InputError(
            "this is not a document built by symlink: it has no embedded spec.",
            "Give the PDF or HTML file that symlink build wrote, not a printed or converted copy.",
        ).at(location=Location(name))
    return record


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _readable_json(value: Mapping[str, Any]) -> bytes:
    return (json.dumps(value, indent=1) + "\n").encode("ascii")


def _packed(content: bytes) -> dict[str, str]:
    try:
        return {"text": content.decode("utf-8")}
    except UnicodeDecodeError:
        return {"base64": base64.b64encode(content).decode("ascii")}


def _unpacked(part: Mapping[str, str]) -> bytes:
    return part["text"].encode("utf-8") if "text" in part else base64.b64decode(part["base64"])


def _part_names(record: Record) -> dict[str, str]:
    """A distinct name with no folder for each file, so that saving the attachments is safe anywhere."""
    taken = {MANIFEST, RESULTS}
    parts = {}
    for name in sorted(record.files, key=lambda name: (name != record.spec_name, name)):
        part = plain = re.sub(r'[\\:*?"<>|\x00-\x1f\ud800-\udfff]', "_", PurePosixPath(name).name)
        copies = 1
        while part.lower() in taken:
            copies += 1
            part = f"{copies}-{plain}"
        taken.add(part.lower())
        parts[name] = part
    return parts


def _manifest(record: Record) -> dict[str, Any]:
    return {
        "symlink_record": RECORD_VERSION,
        "program_version": record.program_version,
        "spec": record.spec_name,
        "spec_digest": record.digest,
        "files": {
            name: {"part": part, "sha256": _sha256(record.files[name])}
            for name, part in _part_names(record).items()
        },
        "overrides": dict(record.overrides),
        "case": record.case,
        "roles": list(record.roles),
        "approvers": list(record.approvers),
        "objections": list(record.objections),
        "demonstration": record.demonstration,
    }


def _damage(detail: str) -> DamagedRecordError:
    return DamagedRecordError(f"the document is damaged: {detail}.", "Get another copy, or build it again.")


def _from_html(content: bytes) -> Record | None:
    blocks = _BLOCK.findall(content)
    if not blocks:
        return None
    if len(blocks) > 1:
        raise _damage("it has more than one embedded spec")
    whole = json.loads(blocks[0])
    return _assemble(
        whole["manifest"], lambda part: _unpacked(whole["parts"][part]), lambda: whole["results"]
    )


def _from_pdf(content: bytes) -> Record | None:
    from pyhanko.pdf_utils.reader import PdfFileReader

    names = PdfFileReader(io.BytesIO(content), strict=False).root.get("/Names")
    if names is None or "/EmbeddedFiles" not in names.get_object():
        return None
    attached = [entry for entry in _attachments(names.get_object()["/EmbeddedFiles"]) if "/UF" in entry]
    if not any(entry["/UF"] == MANIFEST for entry in attached):
        return None

    def read(part: str) -> bytes:
        matches = [entry for entry in attached if entry["/UF"] == part]
        if len(matches) != 1:
            raise _damage(f"the attachment {part} is {'there twice' if matches else 'missing'}")
        return bytes(matches[0]["/EF"]["/F"].data)

    return _assemble(json.loads(read(MANIFEST)), read, lambda: json.loads(read(RESULTS)))


def _attachments(node: Any) -> Iterator[Any]:
    """The file specifications in a PDF name tree."""
    if "/Names" in node:
        yield from (entry.get_object() for entry in list(node["/Names"])[1::2])
    if "/Kids" in node:
        for kid in node["/Kids"]:
            yield from _attachments(kid.get_object())


def _assemble(manifest: Any, read: Callable[[str], bytes], results: Callable[[], Any]) -> Record:
    if manifest["symlink_record"] > RECORD_VERSION:
        raise InputError(
            f"this document was built by a newer symlink ({manifest.get('program_version')}).",
            "Upgrade with: pip install --upgrade symlink-budget",
        )
    files = {name: read(entry["part"]) for name, entry in manifest["files"].items()}
    for name, content in files.items():
        if _sha256(content) != manifest["files"][name]["sha256"]:
            raise _damage(f"the embedded {name} is not the file that it was built from")
    record = Record(
        spec_name=manifest["spec"],
        files=files,
        results=results(),
        overrides=manifest["overrides"],
        case=manifest["case"],
        roles=manifest["roles"],
        approvers=manifest["approvers"],
        objections=manifest["objections"],
        demonstration=bool(manifest["demonstration"]),
        program_version=manifest["program_version"],
    )
    if not _is_well_formed(record) or record.digest != manifest["spec_digest"]:
        raise _damage("its index does not agree with what it holds")
    return record


def _is_well_formed(record: Record) -> bool:
    texts = [*record.roles, *record.approvers, *record.objections, *record.overrides.values()]
    return (
        record.spec_name in record.files
        and len(record.approvers) == len(record.roles)
        and all(isinstance(text, str) for text in (*texts, record.program_version, record.case or ""))
        and all(map(_has_terms, (record.results, *record.results.get("cases", {}).values())))
        and all(
            isinstance(finding[key], str)
            for finding in record.results["findings"]
            for key in ("rule", "severity", "term")
        )
    )


def _has_terms(results: Any) -> bool:
    return all(
        math.isfinite(term["value"]) and isinstance(term["unit"], str) for term in results["terms"].values()
    )
