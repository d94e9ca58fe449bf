"""``symlink formulas``."""

import io
from pathlib import Path

import pytest
from pypdf import PdfReader
from signal_kit import link

from symlink.model.catalogue import catalogue


def test_a_formula_comes_with_its_units_and_reference(cli):
    listed = cli("formulas", "Free", "SPACE")
    assert listed.status == 0
    for text in ("L_fs = 20 * log10(4 * pi * d / lambda)", "geometry.range", "(dB)", "Roddy, eq. 12.9"):
        assert text in listed.out
    assert "Dish gain" not in listed.out


def test_valid_ranges_and_conditions_are_listed(cli):
    listed = cli("formulas", "carrier", "suppression").out
    assert "Valid for signal.modulation_index above 0 deg and below 90 deg" in listed
    assert "Only when signal.subcarrier is sine" in listed


def test_json_covers_every_key_of_a_link(cli):
    listed = cli("formulas", "--json").json
    terms = {
        each["term"].replace("SIDE", side).replace("NAME", "*")
        for each in listed["formulas"] + listed["inputs"]
        for side in ("transmitter", "receiver")
    }
    assert terms == {*catalogue().slots, *catalogue().settings, *catalogue().constants}
    (wavelength,) = (each for each in listed["formulas"] if each["term"] == "wavelength")
    assert (wavelength["formula"], wavelength["where"]["f"]["unit"]) == ("c / f", "Hz")


def test_every_listed_threshold_is_what_a_spec_gets_by_that_name(cli):
    listed = cli("formulas", "--modulations", "--json").json
    assert (len(listed["modcods"]), listed["formulas"]) == (28, [])
    for row in listed["thresholds"]:
        names = f"modulation: {row['modulation']}, coding: {row['coding']}, threshold_from: table"
        assert (
            link(f"{names}, bit_error_rate: {row['bit_error_rate']}")["signal.required_ebn0"]
            == row["required_ebn0"]
        )


def test_a_word_finds_modulations_too(cli):
    listed = cli("formulas", "g3ruh").out
    assert "16.70" in listed
    assert "AFSK" not in listed


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (["wavelenght"], "Did you mean wavelength?"),
        (["--modulations", "QSPK"], "Did you mean QPSK?"),
        (["-o", "handbook.docx"], ".pdf, .html or .md"),
        (["--modulations", "-o", "names.md"], "lists terms"),
    ],
)
def test_bad_input(cli, arguments, told):
    outcome = cli("formulas", *arguments)
    assert (outcome.status, list(Path().iterdir())) == (2, [])
    assert told in outcome.err


def test_html_handbook_holds_every_formula(cli):
    assert cli("formulas", "-o", "out/handbook.html").status == 0
    page = Path("out/handbook.html").read_text(encoding="utf-8")
    formulas = [each for each in cli("formulas", "--json").json["formulas"] if each["formula"]]
    assert page.count('<div class="math">') == len(formulas)
    assert "DVB-S2 32APSK 9/10" in page
    assert "Satellite Communications" in page


def test_pdf_handbook_of_one_topic(cli):
    assert cli("formulas", "residual", "-o", "handbook.pdf").status == 0
    text = " ".join(
        page.extract_text() for page in PdfReader(io.BytesIO(Path("handbook.pdf").read_bytes())).pages
    )
    assert "Ranging margin" in text
    assert "Dish gain" not in text
