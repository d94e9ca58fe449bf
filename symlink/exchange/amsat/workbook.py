"""Opening a workbook, and telling its sheets by what they say. Only stored values are read."""

from __future__ import annotations

import io
import re
import zipfile
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook, PasswordError

from symlink.errors import InputError, listing, quoted
from symlink.exchange.amsat.cells import Cell, Region
from symlink.exchange.record import read_document

REVISIONS = ("2.5.3", "2.5.4", "2.5.5")

# Each sheet's usual name, and a heading that marks it under any name.
_HEADINGS = {
    "Title Page": r"^model under|^model/case no",
    "Orbit": r"^select orbit option",
    "Frequency": r"^uplink frequency choice",
    "Transmitters": r"^uplink transmitter system",
    "Receivers": r"^uplink receiver system",
    "Antenna Gain": r"^system antenna gains|^optimum yagi antenna perf",
    "Antenna Pointing Losses": r"^system antenna pointing loss|^antenna loss determination",
    "Antenna Polarization Loss": r"^axial ratio of tx antenna",
    "Atmos. & Ionos. Losses": r"^loss due to atmospheric gases",
    "Modulation-Demodulation Method": r"^modulation, coding & ber option",
    "Uplink Budget": r"^isotropic signal level at (spacecraft|s/c)|^uplink command budget",
    "Downlink Budget": r"^isotropic signal level at (ground|g\.?s)|^downlink telemetry budget",
}
_MOST_ROWS, _MOST_COLUMNS = 2000, 200  # the model's longest sheet has a few hundred rows
_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SAVE_AGAIN = "Open it in Excel or LibreOffice and save it again as .xlsx."


@dataclass(frozen=True)
class Workbook:
    """``sheets`` are under their usual names; one that was not found is empty."""

    sheets: dict[str, Region]
    other_sheets: tuple[str, ...]
    doubts: tuple[str, ...]

    @property
    def revision(self) -> str:
        label = self.sheets["Title Page"].label(r"^(version|rev).*\d\.\d")
        found = label and re.search(r"\d+(\.\d+)+[a-z]?", label.text)
        return found[0] if found else ""


def open_workbook(path: Path) -> Workbook:
    by_name = _read_sheets(read_document(path))
    taken: dict[str, str] = {}
    doubts = []
    for usual, heading in _HEADINGS.items():
        # Of a sheet and its copies, the one with the usual name is the one that the others refer to.
        names = [name for name in by_name if name.strip().lower() == usual.lower()]
        names = names or [name for name, sheet in by_name.items() if sheet.label(heading)]
        if names := [name for name in names if name not in taken.values()]:
            taken[usual] = names[0]
        if len(names) > 1:
            doubts.append(
                f"The sheets {listing(map(quoted, names), 'and')} are all like {usual}. The first was"
                f' taken; to take another, name it "{usual}".'
            )
    sheets = {usual: by_name.get(taken.get(usual, ""), Region()) for usual in _HEADINGS}
    budgets = [sheets[name] for name in ("Uplink Budget", "Downlink Budget")]
    if not any(budget.label("^isotropic signal level") for budget in budgets):
        raise InputError(
            "this is not the AMSAT/IARU link model: it has no Uplink Budget or Downlink Budget sheet"
            " in that form.",
            f"import reads revisions {listing(REVISIONS, 'and')}. Otherwise start from symlink init.",
        )
    # A program that writes formulas without calculating them leaves their cells empty, or zero.
    results = (budget.number(label) for budget in budgets for label in ("^in dbm", "^in dbhz", "^path loss"))
    if not any(cell and cell.number for cell in results):
        raise InputError(
            "the workbook has no cached values: its formulas were saved without their results.",
            "Open it in Excel or LibreOffice, recalculate, and save it.",
        )
    return Workbook(sheets, tuple(name for name in by_name if name not in taken.values()), tuple(doubts))


def _read_sheets(content: bytes) -> dict[str, Region]:
    if not content.startswith((_ZIP, _COMPOUND_FILE)):
        cause = "this is not an .xls, .xlsx or .ods workbook." if content else "the file is empty."
        raise InputError(cause, "Give the workbook itself, not an export or a web page of it.")
    try:
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            return {name: _filled_cells(book, name) for name in book.sheet_names}
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the reader's Rust code is no Exception
        if isinstance(error, PasswordError) or _is_encrypted(content):
            raise InputError(
                "the workbook is protected by a password.", "Open it, and save a copy without the password."
            ) from None
        kind = "is damaged, or is not a workbook" if isinstance(error, CalamineError) else "is damaged"
        raise InputError(f"the file {kind}: it cannot be read.", _SAVE_AGAIN) from None


def _is_encrypted(content: bytes) -> bool:
    """The reader tells this only when it has been told the format."""
    if content.startswith(_COMPOUND_FILE):
        return "EncryptedPackage".encode("utf-16-le") in content or _has_file_pass(content)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return b"encryption-data" in archive.read("META-INF/manifest.xml")
    except Exception:  # not an OpenDocument file, or a damaged one
        return False


def _has_file_pass(content: bytes) -> bool:
    """In an encrypted .xls, a FILEPASS record follows the one that begins the workbook."""
    return re.search(rb"\x09\x08\x10\x00.{16}(\x86\x00\x00\x00)?\x2f\x00", content, re.DOTALL) is not None


def _filled_cells(book: CalamineWorkbook, name: str) -> Region:
    rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False, nrows=_MOST_ROWS)
    return Region(
        Cell(name, row, column, value, beside if isinstance(beside, str) else "")
        for row, values in enumerate(rows)
        for column, (value, beside) in enumerate(pairwise([*values[:_MOST_COLUMNS], ""]))
        if not isinstance(value, str) or value.strip()
    )
