"""Small workbooks laid out as the AMSAT/IARU link model is, with values from that model's own formulas."""

from math import cos, log10, radians, sin, sqrt
from types import SimpleNamespace

import xlsxwriter

INPUTS = {
    "orbit": 1,
    "anomaly": 90,
    "ground": 1,
    "craft": 3,
    "error": 2,
    "angle": 20,
    "ratio_divisor": 20,
    "table_elevation": 10,
    "cable_d": 0,
    "filter": 0.4,
    "extra_path_loss": 0,
    "required": 9.6,
}
EARTH = 6378.136
MHZ = {"up": 145.8, "down": 437.45}
SITES = {"up": (40, -105), "down": (20, -116)}


def dB(x):
    return 10 * log10(x)


def slant(height, elevation):
    return EARTH * (sqrt((1 + height / EARTH) ** 2 - cos(radians(elevation)) ** 2) - sin(radians(elevation)))


def sinc_loss(angle, beamwidth):
    x = 159.52 * angle / beamwidth
    return -dB(3282.81 * sin(radians(x)) ** 2 / x**2)


def orbit_sheet(given):
    high, low = EARTH + 35786, EARTH + 500
    eccentricity = (high - low) / (high + low)
    height = (high + low) / 2 * (1 - eccentricity**2) / (
        1 + eccentricity * cos(radians(given.anomaly))
    ) - EARTH
    central = cos(radians(SITES["up"][0])) * cos(radians(SITES["up"][1] + 132))
    geo = sqrt(42164.17**2 + EARTH**2 - 2 * 42164.17 * EARTH * central)
    distance = (slant(500, 10), slant(height, 10), geo, 0.5 * 1.5e8)[given.orbit - 1]

    def elements(apogee, perigee):
        labels = ("Earth Radius:", "Height of Apogee:", "Height of Perigee:")
        return [[label, value, "km"] for label, value in zip(labels, (EARTH, apogee, perigee), strict=True)]

    return distance, [
        ["Select Orbit Option:", given.orbit, None, "Slant Range:", distance, "km"],
        ["LEO Orbit - Option #1"],
        *elements(520, 480),
        ["Elevation Angle (d):", 10, "°"],
        ["High Earth Orbit (HEO) - Option #2"],
        *elements(35786, 500),
        ["Mean Anomaly (M):", given.anomaly, "degrees"],
        ["CASE NO. SELECTED:", 7, height, "km Altitude", "Elevation Angle:", 10, "°"],
        ["Geostationary Earth Orbit (GEO) - Option #3"],
        ["User Latitude:", SITES["up"][0], "°", "User Latitude:", SITES["down"][0], "°"],
        ["User Longitude:", SITES["up"][1], "°", "User Longitude:", SITES["down"][1], "°"],
        ["Spacecraft Slot (Longitude):", -132, "°"],
        ["Slant Range to User:", geo, "km"],
        ["Deep Space Mission - Option #4"],
        ["Current Range to S/C:", 0.5, "AU"],
    ]


def antenna(given, on_ground, mhz):
    """The gain, the pointing loss, and the rows of the gain sheet and the pointing sheet."""
    size = ["Diameter:", 9, "Aperture Efficiency:", 0.55]
    dish = ("Parabolic Reflector", size, 20.4 + 2 * dB(9 * mhz / 1000) + dB(0.55), 21 / (9 * mhz / 1000))
    if on_ground:
        coil = ["Turns (n):", 10, "Turn Spacing (l):", 0.25, "Circumference (l):", 1]
        options = [
            ("Yagi", ["Boom Length (l):", 3.2], 16.3, sqrt(40000 / 10**1.63)),
            ("Helix", coil, dB(15 * 10 * 0.25), 52.2 / sqrt(2.5)),
            dish,
            ("Our own array", [], 16, 28),
        ]
        choice, angle = given.ground, given.error
        loss = sinc_loss(angle, options[choice - 1][3]) if angle else None
        aim = ["Esimated Pointing Error (θ1):", angle, "°", "Approx. Antenna Pointing Loss:", loss, "dB"]
    else:
        names = ("Monopole", "Dipole", "Canted Turnstyle", "Quadrifilar Helix", "Patch")
        beams = zip(names, (2.15, 2.15, 2, 4, 6), (156.2, 156.2, 180, 150, 90), strict=True)
        options = [*((name, [], *beam) for name, *beam in beams), dish, ("user defined", [], 0, 360)]
        choice, angle = given.craft, given.angle
        loss = (
            -dB(sin(radians(angle))),
            -dB(cos(radians(angle))),
            0.00075 * angle**2,
            1.5 * (4 - dB(1.256 * (1 + cos(radians(angle))))),
            sinc_loss(angle, 90),
            sinc_loss(angle, dish[3]),
            0.7,
        )[choice - 1]
        aim = ["and vector from S/C to gnd. station (θ2):", angle, "°", "Pointing Loss:", loss, "dB"]
    rows = [["Ground Station:" if on_ground else "Spacecraft:"], [None, choice, "Polarization:", "RHCP"]]
    for number, (name, sizes, gain, width) in enumerate(options, 1):
        rows.append([number, name, *sizes, "Gain:", gain, "dBi", "Beamwidth:", width, "°"])
    return options[choice - 1][2], loss, rows, [*rows, aim]


def add_link(book, way, given, distance, typed_over):
    name, mhz, is_up = f"{way.title()}link", MHZ[way], way == "up"
    budget = book[f"{name} Budget"] = []

    def row(label, value, unit="dB"):
        value = typed_over.get(f"{way}: {label}", value)
        budget.append([label, value, unit])
        return value

    path_loss = 22 + 2 * dB(distance * 1000 * mhz / 299.8)
    book["Frequency"] += [
        [f"{name}:", f"{name} Frequency Choice:", 1 if is_up else 2, mhz, "MHz"],
        [None, "Path Loss for Orbit Selected:", path_loss, "dB"],
    ]
    line = 0.5 + 0.2 + given.filter
    book["Transmitters"] += [
        [f"{name} Transmitter System:"],
        ["Transmitter Power:", 5, "Watts ="],
        ["Line A Length:", None, None, 10, "meters"],
        ["Line B Length:", None, None, None, "meters", 99],
        ["Cable/Guide Loss/meter:", 0.05, None, 0.5, "dB"],
        ["No. of In-Line Connectors:", 4, "Connectors X 0.05 dB =", 0.2, "dB"],
        ["Other In-Line Losses:", "Device:", "Diplexer", given.filter, "dB"],
        ["Total Line Losses:", None, None, line, "dB"],
    ]
    ends = [antenna(given, on_ground, mhz) for on_ground in (is_up, not is_up)]
    for sheet, index in (("Antenna Gain", 2), ("Antenna Pointing Losses", 3)):
        book[sheet] += [[f"{name} Antenna System:"], *ends[0][index], *ends[1][index]]
    r, s = 10 ** (1 / given.ratio_divisor), 10 ** (3 / given.ratio_divisor)
    polarization = -dB(0.5 * (1 + (4 * r * s - (1 - r**2) * (1 - s**2)) / ((1 + r**2) * (1 + s**2))))
    book["Antenna Polarization Loss"] += [
        [f"{name.upper()}:"],
        ["Axial ratio of Tx Antenna (Ant. #1) in dB =", 1, "[dB]"],
        ["Axial ratio of Rx Antenna (Ant. #2) in dB =", 3, "[dB]"],
        ["Polarization Angle θ between antennas =", 90, "[degrees]"],
        ["Polarization Loss =", polarization, "[dB]"],
    ]
    book["Atmos. & Ionos. Losses"] += [
        ["Loss due to Ionosphere:"],
        [f"{name}:"],
        [146, "MHz", 0.7],
        [438, "MHz", 0.4],
    ]
    through = 10**-0.06
    system = 150 * through + 280 * (1 - through) + 60 + 900 / (10**1.8 / 10 ** (given.cable_d / 10))
    book["Receivers"] += [
        [f"{name} Receiver System:"],
        ['Cable or Waveguide "Line" Losses:'],
        ["Bandpass Filter Insertion Loss:", "LBPF =", 0.6, "dB"],
        ["Insertion Loss of Other In-Line Devices:", "Lother =", None, None, "NFdB =", 4.5, "dB"],
        ["Total In-Line Losses from Antenna to LNA:", None, 0.6, "dB"],
        ['Antenna or "Sky" Temperature:', "Ta =", 150, "K"],
        ["Spacecraft Temperature:" if is_up else "Ground Station Feedline Temperature:", "To =", 280, "K"],
        ["LNA Temperature:", "TLNA =", 60, "K"],
        ["LNA Gain:", 18, "dB"],
        ["Cable/Waveguide D Loss:", None, given.cable_d, "dB"],
        ["Communications Receiver Front End Temperature", None, 900, "K"],
        ["System Noise Temperature:", "Ts =", system, "K"],
    ]
    book["Modulation-Demodulation Method"] += [
        ["Modulation, Coding & BER Option:", 2],
        ["Option:", "Modulation Type:", "Required Eb/No (dB):"],
        [1, "AFSK/FM", 21],
        [2, "BPSK", given.required],
        ["Implementation Loss Estimate:", 1, "dB"],
    ]

    power = dB(row("Transmitter Power Output:", 5, "watts"))
    row("In dBm:", power + 30, "dBm")
    eirp = row(
        "EIRP:", power - row("Total Transmission Line Losses:", line) + row("Antenna Gain:", ends[0][0])
    )
    losses = [
        row("Antenna Pointing Loss:", ends[0][1]),
        row("Antenna Polarization Loss:", polarization),
        row("Path Loss:", path_loss),
        row("Atmospheric Loss:", {10: 1.1, 30: 0.4}[given.table_elevation]),
        row("Ionospheric Loss:", 0.7 if is_up else 0.4),
        row("Radome Loss:", given.extra_path_loss),
    ]
    place = "Spacecraft" if is_up else "Ground Station"
    level = row(f"Isotropic Signal Level at {place}:", eirp - sum(each or 0 for each in losses))
    aim = row("Receiver Antenna Pointing Loss:", ends[1][1]) or 0
    gain = row("Receiver Antenna Gain:", ends[1][0])
    line = row("Receiver Total Transmission Line Losses:", 0.6)
    merit = gain - line - dB(row("Effective Noise Temperature:", system, "K"))
    cn0 = row(
        "Signal-to-Noise Power Density (S/No):", level - aim + 228.6 + row("Figure of Merrit (G/T):", merit)
    )
    row("System Desired Data Rate:", 9600, "bps")
    ebn0 = row("Command System Eb/No:", cn0 - dB(9600))
    row("Demodulation Method Seleted:", "BPSK", None)
    row("System Allowed or Specified Bit-Error-Rate:", 1e-5, None)
    row("Demodulator Implementation Loss:", 1)
    row("Telemetry System Required Eb/No:", given.required)
    margin = row("System Link Margin:", ebn0 - row("Eb/No Threshold:", given.required + 1))
    budget.append(["SNR Method"])
    signal = row("Signal Power at LNA Input:", level - aim + ends[1][0] - 0.6)
    noise = row(
        "Receiver Noise Power (Pn = kTB)", -228.6 + dB(system * row("Receiver Bandwidth:", 15000, "Hz"))
    )
    snr = row("Signal-to-Noise Power Ratio:", signal - noise)
    snr_margin = row("System Link Margin", snr - row("System Required S/N:", given.required + 1))
    return {f"{way}link.margin": margin, f"{way}link.snr_margin": snr_margin}


def model(typed_over=None, **inputs):
    """The sheets as rows, and the margins. ``typed_over`` is by budget row, as in ``"up: EIRP:"``."""
    given = SimpleNamespace(**INPUTS | inputs)
    distance, orbit = orbit_sheet(given)
    book = {
        "Title Page": [
            ["AMSAT / IARU Annotated Link Model System", "Version: 2.5.3"],
            ["Project:", "Example"],
            ["Project Manager:", "Programme office"],
            ["Model Under", "UHF telemetry"],
            ["Date Data Last Modified:", "2026 March 6"],
        ],
        "Orbit": orbit,
        "Frequency": [],
        "Transmitters": [],
        "Receivers": [],
        "Antenna Gain": [["System Antenna Gains (Directivities):"]],
        "Antenna Pointing Losses": [["System Antenna Pointing Losses:"]],
        "Antenna Polarization Loss": [],
        "Atmos. & Ionos. Losses": [
            ["Loss due to Atmospheric Gases:"],
            ["Min. Elev. Angle:", given.table_elevation, "deg."],
        ],
        "Modulation-Demodulation Method": [],
    }
    margins = {}
    for way in MHZ:
        margins |= add_link(book, way, given, distance, typed_over or {})
    return book, margins


def write(book, path):
    with xlsxwriter.Workbook(path, {"strings_to_formulas": False, "strings_to_urls": False}) as file:
        for name, rows in book.items():
            sheet = file.add_worksheet(name)
            for index, cells in enumerate(rows):
                sheet.write_row(index, 0, cells)
    return path
