"""Two-line element sets. Fields are found by their form, so squeezed spaces do no harm."""

from __future__ import annotations

import re
from datetime import UTC, datetime, timedelta
from functools import partial

from symlink.errors import InputError, Location
from symlink.spec.elements import Elements, Listed, title_of

_WIDTH = 69
_START = re.compile(r"([12])\s+([0-9A-Z]\d{0,4})[UCS]?\s.*\d\.\d{4}")
_SCALED = r"([-+]?\d{5})([-+ ]\d)"  # a mantissa behind an unwritten point, and its exponent
_FIRST = re.compile(
    rf"1\s+\w+\s+(?:\w+\s*[A-Z]*\s+)?(\d\d)([ \d]{{3}}\.\d{{8}})\s*[-+]?0?\.\d{{8}}"
    rf"\s*{_SCALED}\s*{_SCALED}\s+(\d)?[ \d]*",
    re.ASCII,
)
_ANGLE = r"\s+(\d{1,3}\.\d{4})"
_SECOND = re.compile(rf"2\s+\w+{_ANGLE * 2}\s+(\d{{7}}){_ANGLE * 2}\s+(\d\d?\.\d{{8}})[ \d]+", re.ASCII)
_RECOPY = "Copy the element set again from its source."

Line = tuple[str, Location]


def listed_in_tle(text: str, label: str) -> list[Listed]:
    lines = [
        (plain, Location(label, number))
        for number, line in enumerate(re.sub("[\u2212\u2013]", "-", text).split("\n"), 1)
        if (plain := line.strip().strip('"').strip()) and not plain.startswith("#")
    ]
    starts = [_START.match(line) for line, _ in lines]
    found = []
    for index, start in enumerate(starts):
        before = starts[index - 1] if index else None
        if not start or (start[1] == "2" and before and before[1] == "1"):
            continue
        name = re.sub(r"^0\s+", "", lines[index - 1][0]) if index and not before else ""
        number = start[2].lstrip("0") or "0"
        read = partial(_elements, title_of(name, number), lines[index : index + 2])
        found.append(Listed(name, number, lines[index][1], read))
    return found


def _elements(title: str, lines: list[Line]) -> Elements:
    starts = [_START.match(line) for line, _ in lines]
    if [start[1] if start else "" for start in starts] != ["1", "2"]:
        raise InputError("an element set needs its line 1 and then its line 2.", _RECOPY)
    if len({start[2].lstrip("0") for start in starts if start}) > 1:
        raise InputError("lines 1 and 2 are of different satellites.", _RECOPY)
    year, day, _, _, drag, drag_exponent, theory = _fields(_FIRST, *lines[0])
    if theory == "4":
        raise InputError("these elements are for SGP4-XP, not SGP4.", "Use a set of ephemeris type 0.")
    if not 1 <= float(day.replace(" ", "0")) < 367:
        raise InputError(f"the epoch is on day {day.strip()} of the year.", _RECOPY)
    inclination, node, eccentricity, perigee, anomaly, motion = map(float, _fields(_SECOND, *lines[1]))
    new_year = datetime(int(year) + (2000 if int(year) < 57 else 1900), 1, 1, tzinfo=UTC)
    return Elements(
        title,
        new_year + timedelta(days=float(day.replace(" ", "0")) - 1),
        inclination,
        node,
        eccentricity / 1e7,
        perigee,
        anomaly,
        motion,
        float(drag) * 10.0 ** (int(drag_exponent) - 5),
    )


def _fields(form: re.Pattern[str], line: str, location: Location) -> tuple[str, ...]:
    if line[_WIDTH : _WIDTH + 1].isspace() and form.fullmatch(line[:_WIDTH]):
        line = line[:_WIDTH]  # some programs keep notes of their own after the last column
    fields = form.fullmatch(line)
    if not fields:
        raise InputError(f"this is not line {line[0]} of a two-line element set.", _RECOPY).at(
            location=location
        )
    checksum = sum(int(mark) if mark.isdigit() else mark == "-" for mark in line[:-1]) % 10
    if str(checksum) != line[-1]:
        raise InputError(
            f"the line ends in {line[-1]}, but its checksum is {checksum}: it has been changed or cut short.",
            _RECOPY,
        ).at(location=location)
    return fields.groups()
