"""The errors of two published budgets, found by general rules; and silence on sound links."""

import math
from functools import cache
from pathlib import Path

import pytest
from audit_kit import alarms, corrected
from examples import EXAMPLES, example
from pytest import approx

from symlink.audit.review import audit
from symlink.budget import load

WITH_KNOWN_ERRORS = ("alpha-cubesat", "oscar-10")

ALPHA = [
    ("aperture-limit", "error", "uplink.transmitter.antenna.gain"),
    ("pointing-loss", "error", "uplink.receiver.antenna.pointing_loss"),
    ("low-noise", "error", "uplink.receiver.chain.lna.noise_temperature"),
    ("gain-beamwidth", "warning", "uplink.receiver.antenna.gain"),
    ("cold-line", "warning", "uplink.receiver.line_temperature"),
    ("implementation-loss", "warning", "uplink.signal.snr_implementation_loss"),
    ("outside-validity", "warning", "uplink.path.atmosphere_loss"),
    ("pointing-loss", "error", "downlink.transmitter.antenna.pointing_loss"),
    ("shannon-limit", "error", "downlink.signal.required_ebn0"),
    ("spectral-efficiency", "error", "downlink.signal.bandwidth"),
    ("stated-differs", "warning", "downlink.receiver.antenna.gain"),
    ("outside-validity", "warning", "downlink.path.atmosphere_loss"),
]


@cache
def review_of(name):
    return audit(example(name))


def found(name, rule, term):
    return next(each for each in review_of(name).findings if (each.rule, each.term) == (rule, term))


def test_alpha_has_each_of_its_faults_once():
    of_inputs = [each for each in alarms(review_of("alpha-cubesat")) if not each[0].startswith("claim")]
    assert sorted(of_inputs) == sorted(ALPHA)


def test_alphas_uplink_really_fails():
    """34 m at 7145 MHz gives 68.1 dBi at most and 65.6 dBi at 56 %, so 25.9 dB is 29.1 dB too much."""
    finding = found("alpha-cubesat", "aperture-limit", "uplink.transmitter.antenna.gain")
    assert finding.evidence[0].value == approx(68.1, abs=0.05)
    assert corrected(finding, "uplink.margin") == approx(-3.2, abs=0.05)


def test_alphas_two_downlink_margins_are_one_at_shannons_limit():
    """11.6 bit/s/Hz needs 24.4 dB, against an Eb/N0 of 10.15 dB."""
    finding = found("alpha-cubesat", "shannon-limit", "downlink.signal.required_ebn0")
    assert [each.corrected for each in finding.margins] == approx([10.15 - 24.4] * 2, abs=0.05)
    assert (
        found("alpha-cubesat", "margin-methods", "downlink.signal.required_snr").follows_from == finding.term
    )


def test_alphas_noise_figure_was_converted_at_the_wrong_temperature():
    finding = found("alpha-cubesat", "low-noise", "uplink.receiver.chain.lna.noise_temperature")
    assert "58.7 K" in finding.message and "3.9 K, used in place of 290 K" in finding.message


def sinc_loss(error, beamwidth):
    x = math.radians(159.52 * error / beamwidth)
    return -20 * math.log10(math.sin(x) / x)


def test_alphas_uplink_with_all_faults_put_right():
    line = 10**-0.013
    system = 290 * line + 290 * (1 - line) + 290 * (10**0.08 - 1)
    expected = 25.90 - (94.7 - 65.60) - sinc_loss(3, 4.8) - 10 * math.log10(system / 282.363)
    assert corrected(review_of("alpha-cubesat"), "uplink.margin") == approx(expected, abs=0.02)


def test_the_corrected_alpha_shows_the_honest_margins():
    """From the published margins, fault by fault. Uncoded 16QAM needs 15.2 dB for 1e-7."""
    budget = example("alpha-cubesat-corrected")
    system = 290 + 290 * (10**0.08 - 1) + 1000 / 1e4
    uplink = -3.20 + (2.1 - 0.5) - sinc_loss(3, 70) - 10 * math.log10(system / 282.363)
    downlink = 9.25 - (79.0 - 78.62) - sinc_loss(3, 3) - (2.9 - 2.1) - (15.2 - 0.9)
    assert [budget["uplink.margin"].value, budget["downlink.margin"].value] == approx(
        [uplink, downlink], abs=0.05
    )


def test_oscar_10s_path_losses_are_its_first_wrong_lines():
    checks = {(each.term.name, each.claim.printed.text): each for each in review_of("oscar-10").claims}
    assert checks["uplink.path.free_space_loss", "178 dB"].verdict == "wrong"
    assert checks["downlink.path.free_space_loss", "168 dB"].verdict == "wrong"
    assert checks["downlink.snr", "13.8 dB"].inherits_from == ("downlink.path.free_space_loss",)
    assert checks["uplink.receiver.noise_power", "137.8 dBm"].cause == "That fits a flipped sign."
    assert {rule for rule, _, _ in alarms(review_of("oscar-10"))} == {"claim-differs"}


@pytest.mark.parametrize("name", [name for name in EXAMPLES if name not in WITH_KNOWN_ERRORS])
def test_a_sound_example_raises_no_alarm(name):
    assert alarms(review_of(name)) == []


def test_sound_links_from_hf_to_light_raise_no_alarm():
    budget = load(Path(__file__).with_name("sound_links.yaml"))
    review = audit(budget)
    assert len(budget.links) > 30 and alarms(review) == [] and review.objections == ()
