"""The waveform, the division of power and the choice of modcod in the document."""

from report_kit import html_of, text_of
from signal_kit import signal_budget

DVB_S2 = "modulation: DVB-S2 QPSK 1/2, symbol_rate: 10 Mbaud, implementation_loss: 1 dB"


def text(signal, **more):
    return " ".join(text_of(html_of(signal_budget(signal, **more))).split())


def test_a_threshold_is_shown_with_its_row_and_source():
    page = text("modulation: BPSK, coding: CCSDS turbo 1/6, bit_error_rate: 1e-5, data_rate: 1 Mbit/s")
    section = page[page.index("Waveform and threshold") :]
    assert "row 1e-5 (0.27 dB); blocks of 1784 bits. CCSDS 130.1-G-3" in section
    assert "6 Mbaud" in section


def test_a_link_that_names_nothing_has_none_of_these_parts():
    page = text("data_rate: 1 Mbit/s, required_ebn0: 4 dB")
    assert not any(title in page for title in ("Waveform and", "Division of", "Choice of modcod"))


def test_shares_of_the_power():
    """Square waves at 60° and 45° leave 1/8 in the carrier, 3/8 in data and 1/8 in ranging."""
    page = text(
        "modulation_index: 60 deg, subcarrier: none, ranging: {modulation_index: 45 deg, waveform: square}"
    )
    for share in ("Carrier 12.5 %", "60°, direct 37.5 %", "45°, square 12.5 %", "The other 37.5 %"):
        assert share in page


def test_the_best_modcod_is_named():
    """Es/N0 is 10 dB, of which 6 dB is usable: 8PSK 3/5 needs 5.5 dB."""
    assert "with that is 8PSK 3/5" in text(DVB_S2, required="3 dB")
    assert "No modcod keeps the required margin" in text(DVB_S2, cn0="60 dBHz")
