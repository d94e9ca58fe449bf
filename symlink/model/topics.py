"""The topic files that hold the physics."""

# File and heading, in signal order. Among formulas for one term, an earlier file goes first.
TOPICS = {
    "constants": "Constants",
    "carrier": "Carrier",
    "geometry": "Geometry",
    "orbit": "Orbits",
    "doppler": "Doppler shift",
    "stages": "Cables and other passive stages",
    "transmitter": "Transmitter",
    "pattern": "Measured antenna patterns",
    "antenna": "Antennas",
    "pointing": "Pointing loss",
    "polarization": "Polarization",
    "path": "Path",
    "atmosphere": "Atmosphere and ionosphere",
    "rain": "Rain",
    "sky": "Sky noise",
    "cascade": "Noise cascade",
    "receiver": "Receiver",
    "bent_pipe": "Bent pipe",
    "signal": "Signal",
    "thresholds": "Thresholds",
    "dvb_s2": "DVB-S2",
    "residual_carrier": "Residual carrier",
    "margins": "Margins",
}
