"""TLE and OMM files, as they are issued and as people save them."""

import json
from dataclasses import astuple
from datetime import UTC, datetime

import pytest
from pytest import approx

from symlink.errors import InputError
from symlink.spec.moments import parse_moment
from symlink.spec.orbit_files import read_elements

# Two of the SGP4 verification cases of AIAA 2006-6753.
ONE = "1 00005U 58002B   00179.78495062  .00000023  00000-0  28098-4 0  4753"
TWO = "2 00005  34.2682 348.7242 1859667 331.7664  19.3264 10.82419157413667"
OTHER = (
    "1 28057U 03049A   06177.78615833  .00000060  00000-0  35940-4 0  1836\n"
    "2 28057  98.4283 247.6961 0000884  88.1964 271.9322 14.35478080140550\n"
)
TLE = f"VANGUARD 1\n{ONE}\n{TWO}\n"
EPOCH = datetime(2000, 6, 27, 18, 50, 19, 733568, tzinfo=UTC)
NUMBERS = (34.2682, 348.7242, 0.1859667, 331.7664, 19.3264, 10.82419157, 2.8098e-5)
OMM = {
    "OBJECT_NAME": "VANGUARD 1",
    "TIME_SYSTEM": "UTC",
    "MEAN_ELEMENT_THEORY": "SGP4",
    "EPOCH": "2000-06-27T18:50:19.733568",
    "MEAN_MOTION": "10.82419157",
    "ECCENTRICITY": ".1859667",
    "INCLINATION": "34.2682",
    "RA_OF_ASC_NODE": "348.7242",
    "ARG_OF_PERICENTER": "331.7664",
    "MEAN_ANOMALY": "19.3264",
    "NORAD_CAT_ID": "5",
    "BSTAR": ".28098E-4",
}
KVN = "CCSDS_OMM_VERS = 2.0\nCOMMENT a = b\n" + "".join(f"{key:20} = {value}\n" for key, value in OMM.items())
CSV = f"{','.join(OMM)}\n{','.join(OMM.values())}\n"
XML = (
    '<?xml version="1.0" encoding="UTF-8"?>\n<ndm xmlns="urn:ccsds:schema:ndmxml"><omm><body><segment><data>'
    + "".join(f"<{key}>{value}</{key}>" for key, value in OMM.items())
    + "</data></segment></body></omm></ndm>"
)
FORMS = {
    "tle": TLE,
    "three lines": f"0 {TLE}",
    "indented, with blank lines": "\n\n  ".join(TLE.splitlines()),
    "spaces squeezed": "\n".join(" ".join(line.split()) for line in TLE.splitlines()),
    "no-break spaces and true minus signs": TLE.replace(" ", "\xa0").replace("-", "\u2212"),
    "kvn": KVN,
    "kvn with units and a day of the year": KVN.replace("34.2682", "34.2682 [deg]").replace("06-27", "179"),
    "kvn with quoted values": "".join(f'{key} = "{value}"\n' for key, value in OMM.items()),
    "csv": CSV,
    "csv with a broken and padded name": CSV.replace("VANGUARD 1", '"VANGUARD\n1\0"'),
    "csv from a German spreadsheet": "Orbits\nsep=;\n" + CSV.replace(",", ";").replace(".", ",") + ";;;\n",
    "xml": XML,
    "json of texts": json.dumps([OMM]),
    "json of numbers": json.dumps(
        {"data": OMM | {"MEAN_MOTION": 10.82419157, "NORAD_CAT_ID": 5, "DECAY_DATE": None}}
    ),
}


def read(text, *choice):
    return read_elements(text.encode(), "orbit", *choice)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_elements(form, encoding):
    name, epoch, *numbers = astuple(
        read_elements(FORMS[form].replace("\n", "\r\n").encode(encoding), "orbit")
    )
    assert (name, epoch) == ("VANGUARD 1 (5)", EPOCH)
    assert numbers == approx(NUMBERS, rel=1e-12)


@pytest.mark.parametrize("choice", ["vanguard 1", "5", "00005", "VANGUARD 1 (5)"])
def test_a_satellite_is_chosen_by_name_or_number(choice):
    assert read(OTHER + TLE, choice).epoch == EPOCH


@pytest.mark.parametrize("saved_as", ["windows-1251", "utf-8"])
def test_xml_is_read_in_the_code_page_that_it_declares(saved_as):
    text = XML.replace("UTF-8", "windows-1251").replace("VANGUARD", "Авангард")
    assert read_elements(text.encode(saved_as), "orbit").name == "Авангард 1 (5)"


def test_a_spreadsheets_error_value_does_not_hide_a_row():
    newer = CSV.splitlines()[1].replace("VANGUARD 1", "#REF!").replace("2000-06", "2000-08")
    assert read(CSV + newer).epoch.month == 8


def test_a_fault_in_another_satellite_does_no_harm():
    assert read(OTHER.replace("98.4283", "98.4284") + TLE, "5").epoch == EPOCH


def test_of_several_epochs_the_nearest_or_the_latest_is_taken():
    history = KVN + KVN.replace("2000-06-27", "2000-08-27")
    assert read(history).epoch.month == 8
    assert read(history, "", datetime(2000, 7, 1, tzinfo=UTC)).epoch == EPOCH


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TLE.replace("34.2682", "43.2683"), "orbit:3: the line ends in 7, but its checksum is 8"),
        (TLE.replace("28098-4", "28098+4"), "orbit:2: the line ends in 3, but its checksum is 2"),
        (TLE[:-30], "orbit:3: this is not line 2"),
        (ONE, "needs its line 1 and then its line 2"),
        (TWO, "needs its line 1 and then its line 2"),
        (f"{ONE}\n{OTHER.splitlines()[1]}", "different satellites"),
        (TLE.replace("0  4753", "4  4757"), "SGP4-XP"),
        (OTHER + TLE, "holds 2 satellites: satellite 28057 and VANGUARD 1 (5)"),
        ("", "no orbital elements"),
        ("<html>No GP data found</html>", "no orbital elements"),
        (KVN.replace("= SGP4", "= DSST"), "SGP4 needs SGP4"),
        (KVN.replace("= UTC", "= TAI"), "SGP4 needs UTC"),
        (KVN.replace("34.2682", "0.598 [rad]"), "must be in deg"),
        (KVN.replace("BSTAR", "DRAG"), "has no BSTAR"),
        (KVN + "INCLINATION = 50\n", "INCLINATION is given twice"),
        (KVN.replace(".1859667", "1859667"), "an eccentricity from 0 up to 1"),
        (KVN.replace("19.3264", "nan"), "not a number"),
        (CSV.replace("T18:50:19.733568", " 18:50"), "has no seconds"),
        (CSV.replace("34.2682", "34,2682"), "more cells than the header"),
        (XML[:-9], "not well-formed XML"),
        ('<!DOCTYPE a [<!ENTITY b "c">]>' + XML, "no XML entities"),
        (json.dumps([OMM])[:-5], "not well-formed JSON"),
    ],
)
def test_a_damaged_file_is_refused(text, words):
    with pytest.raises(InputError) as caught:
        read(text)
    assert words in str(caught.value)


def test_an_unknown_satellite_gets_the_nearest_name():
    with pytest.raises(InputError, match="Did you mean VANGUARD 1"):
        read(TLE, "vangard 1")


@pytest.mark.parametrize(
    "text",
    [
        "2026-12-21T14:30:00Z",
        "2026-12-21 14:30",
        "2026-12-21 14:30 UTC",
        "2026-12-21T15:30:00+01:00",
        "2026-355T14:30:00.000",
        "21 Dec 2026, 2:30 PM",
        "21.12.2026 09:30 -0500",
    ],
)
def test_moments(text):
    assert parse_moment(text) == datetime(2026, 12, 21, 14, 30, tzinfo=UTC)


@pytest.mark.parametrize(
    "text",
    ["now", "01/02/2026 10:00", "2026-12-21 25:00", "2026-366T00:00", "2026-12-21 14:30 CET", "0026-12-21"],
)
def test_an_unclear_moment_is_refused(text):
    with pytest.raises(InputError):
        parse_moment(text)
