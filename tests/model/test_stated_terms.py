"""A stated term is the one that the margin uses."""

import math

from model_kit import OneLink, refusal
from pytest import approx

PATH = "transmitter: {eirp: 5 dBW}, path: {free_space_loss: 150 dB}"


def test_a_stated_sensitivity_gives_a_margin_with_no_noise_and_no_threshold():
    receiver = "receiver: {antenna: {gain: 14 dBi}, line_loss: 2 dB, sensitivity: -112 dBm}"
    for signal in ("{}", "{modulation: LoRa, data_rate: 293 bit/s}", "{modulation: GMSK}"):
        link = OneLink(f"{PATH}, {receiver}, signal: {signal}, required_margin: 3 dB")
        assert link["margin"] == approx(35 - 150 + 14 - 2 + 112)


def test_a_sensitivity_never_stands_in_for_a_stated_threshold():
    receiver = "receiver: {antenna: {gain: 14 dBi}, sensitivity: -112 dBm}"
    assert "noise_temperature" in refusal(
        f"{PATH}, {receiver}, signal: {{data_rate: 9600 bit/s, required_ebn0: 10 dB}}"
    )


def test_a_stated_es_over_n0_gives_the_margin():
    signal = "signal: {modulation: QPSK, code_rate: 0.75, data_rate: 1 Mbit/s, required_ebn0: 3 dB}"
    link = OneLink(f"cn0: 90 dBHz, esn0: 8 dB, {signal}")
    assert link["margin"] == approx(8 - 10 * math.log10(1.5) - 3)


def test_a_modulations_own_threshold_never_stands_in_for_a_stated_es_over_n0():
    signal = "modulation: QPSK, bit_error_rate: 1e-6, data_rate: 1 Mbit/s, required_esn0: 4 dB"
    assert "code_rate" in refusal(f"cn0: 70 dBHz, signal: {{{signal}}}")
    assert OneLink(f"cn0: 70 dBHz, signal: {{{signal}, code_rate: 0.5}}")["margin"] == approx(6)


def test_a_missing_carrier_is_asked_for_by_its_frequency():
    link = "transmitter: {eirp: 5 dBW}, geometry: {range: 900 km}, receiver: {g_over_t: 1 dB/K}"
    assert "Add l.frequency," in refusal(f"{link}, signal: {{bandwidth: 3 kHz, required_snr: 10 dB}}")
