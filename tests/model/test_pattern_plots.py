"""The antenna patterns in the document."""

import numpy
import pytest
from examples import example
from model_kit import OneLink
from pytest import approx

from symlink.report.document import page_html
from symlink.report.parts.patterns import cut_of


def cut(text, files=None):
    link = OneLink(f"frequency: 437 MHz, receiver: {{antenna: {{{text}}}}}", files)
    return cut_of(link.budget.graph, "l.receiver.antenna")


@pytest.mark.parametrize(
    ("text", "angle", "gain", "widest"),
    [
        ("gain: 40 dBi, beamwidth: 1 deg, pointing_error: 0.1 deg", 0.5, 37, 1.12),
        ("beamwidth: 1 deg, pointing_error: 5 deg", 0.5, -3, 6),
        ("type: turnstile, pointing_error: 0 deg", 90, 2 - 6.075, 180),
        ("type: monopole, axis_angle: 80 deg", 30, 2.15 - 3, 180),
        ("pattern: cut.csv, pointing_error: 10 deg", 45, 1, 90),
        (
            "gain: 5 dBi, pointing_error: 9 deg, pointing_loss: {formula: 0.1 dB * pointing_error / 1 deg}",
            50,
            0,
            180,
        ),
    ],
)
def test_the_curve_is_the_antennas_own_pattern(text, angle, gain, widest):
    found = cut(text, {"cut.csv": "0,7\n90,-5\n"})
    assert numpy.interp(angle, found.angles, found.gains) == approx(gain, abs=0.02)
    assert found.angles[-1] == approx(widest, rel=0.02)


@pytest.mark.parametrize("text", ["type: patch", "pointing_loss: 1 dB", "pointing_loss: {formula: 2 * 1 dB}"])
def test_there_is_no_curve_without_an_angle(text):
    assert cut(text) is None


def test_a_stated_loss_is_marked_against_the_models_curve():
    html = page_html(example("alpha-cubesat"))
    assert html.count("gain against angle, with the operating angle marked") >= 4
    assert html.count("the curve is the model’s") == 2
