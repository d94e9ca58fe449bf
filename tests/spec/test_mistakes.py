"""A mistake stops the run with its file, line, term, cause and what to type."""

import pytest
from examples import SPECS, budget_of

import symlink
from symlink.errors import InputError

STARTER = (SPECS / "starter.yaml").read_text(encoding="utf-8")

MISTAKES = [
    ("8.2 GHz", "8.2", "downlink.frequency", "Write 8.2 GHz, 8.2 MHz"),
    ("8.2 GHz", "8200 mHz", "downlink.frequency", "mHz means millihertz"),
    ("frequency:", "frequncy:", "downlink.frequncy", "Did you mean frequency?"),
    ("value: 10 W", "value: 10 dB", "downlink.transmitter.power", "is a ratio, but a power is needed"),
    (
        "line_loss: 1 dB",
        "line_loss: -1 dB",
        "downlink.transmitter.line_loss",
        "positive decibels and subtracted",
    ),
    ("atmosphere: 0.4 dB", "atmosphere: -0.4 dB", "downlink.path.losses.atmosphere", "drop the minus sign"),
    ("atmosphere: 0.4 dB", '"": 0.4 dB', "downlink.path.losses", "cannot be a name"),
    ("atmosphere: 0.4 dB", '"*": 0.4 dB', "downlink.path.losses", "cannot be a name"),
    ("atmosphere: 0.4 dB", "atmosphere:", "downlink.path.losses.atmosphere", "no value"),
    ("60 K", "-60 K", "downlink.receiver.antenna.noise_temperature", "impossible"),
    ("60 %", "60", "downlink.receiver.antenna.efficiency", "up to 100 %"),
    ("60 %", "110 %", "downlink.receiver.antenna.efficiency", "up to 100 %"),
    ("12 MHz", ".nan", "downlink.signal.bandwidth", "not a finite number"),
    (
        "altitude: 550 km",
        "altitude: 38,000 km",
        "downlink.geometry.altitude",
        "YAML also splits a value at a comma",
    ),
    ("elevation: 10 deg", "elevation: -3 deg", "downlink.geometry.elevation", "horizon"),
    ("10 Mbit/s", "10 MHz", "downlink.signal.data_rate", "a data rate is needed"),
    ("{formula: radome_loss}", "radome_loss", "downlink.path.losses.radome", "{formula: …}"),
    ("unit: dB, source", "source", "radome_loss", "must declare its unit"),
    ("name: cable", "name: feed", "downlink.receiver.chain", "two stages"),
]


def problems_of(text, files=None):
    with pytest.raises(symlink.InputError) as caught:
        budget_of(text, files)
    return caught.value.problems


@pytest.mark.parametrize(("old", "new", "term", "words"), MISTAKES)
def test_one_mistake_is_told_once_at_its_line(old, new, term, words):
    line = STARTER[: STARTER.index(old)].count("\n") + 1
    (problem,) = problems_of(STARTER.replace(old, new, 1))
    assert str(problem).startswith(f"spec.yaml:{line}: {term}: ")
    assert words in str(problem)


def test_all_mistakes_come_in_one_run():
    text = STARTER.replace("8.2 GHz", "8.2").replace("60 K", "-60 K").replace("0.05 dB/mm", "0.05 dB")
    text = text.replace("bandwidth:", "bandwith:").replace("revision: A", "revision: A\n  revision: B")
    assert len(problems_of(text)) == 5


def test_an_amplifier_with_stages_after_it_needs_its_gain():
    assert "lna: the stage's gain is needed" in str(problems_of(STARTER.replace("gain: 40 dB, ", ""))[0])


def test_a_term_of_ones_own_needs_a_name():
    (problem,) = problems_of('terms:\n  "": 3 dB')
    assert str(problem).startswith('spec.yaml:2: terms: "" cannot be a name.')


def test_a_repeated_key_names_both_lines():
    (problem,) = problems_of("terms:\n  a: 1 m\n  a: 2 m")
    assert (problem.location.line, "line 2" in problem.cause) == (3, True)


def test_a_requirement_without_a_margin_names_what_is_missing():
    (problem,) = problems_of(STARTER.replace("      data_rate: 10 Mbit/s\n", ""))
    assert "downlink.signal.data_rate" in problem.fix


def test_a_partial_link_is_a_valid_calculation():
    """Roddy, Satellite Communications, example 12.3."""
    budget = budget_of("links: {l: {frequency: 6 GHz, geometry: {range: 42000 km}}}")
    assert budget["l.path.free_space_loss"].value == pytest.approx(200.4, abs=0.1)
    assert "l.margin" not in budget


def test_a_mistake_in_a_case_is_a_mistake_of_the_spec():
    (problem,) = problems_of(STARTER + "cases: {low: {downlink.geometry.elevaton: 5 deg}}")
    assert "in case low" in problem.cause and "elevation" in problem.fix


def test_a_mistake_in_an_included_file_is_told_there():
    (problem,) = problems_of("links: {l: {include: radio.yaml}}", {"radio.yaml": "\nfrequency: 2"})
    assert str(problem.location) == "radio.yaml:2"


def test_includes_in_a_circle():
    (problem,) = problems_of("include: a.yaml", {"a.yaml": "include: b.yaml", "b.yaml": "include: a.yaml"})
    assert "a.yaml -> b.yaml -> a.yaml" in problem.cause


def test_empty_quotes_in_braces_are_not_a_stray_comma():
    with pytest.raises(InputError, match=r"a\.note: there is no value"):
        budget_of("terms: {a: {source: Data sheet, note: '', value: 3 m}}")


@pytest.mark.parametrize(
    ("link", "meant"),
    [
        ("freq: 1 GHz", "frequency"),
        ("tx: {power: 1 W}", "transmitter"),
        ("signal: {ber: 1e-5}", "bit_error_rate"),
    ],
)
def test_an_abbreviated_key_is_recognised(link, meant):
    with pytest.raises(InputError, match=rf"Did you mean {meant}\?"):
        budget_of(f"links: {{a: {{{link}}}}}")
