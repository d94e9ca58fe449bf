"""From the amplifier's output to the EIRP."""

from symlink.model.declarations import FRACTION, LOSS, Formula, Input, not_stated, stated
from symlink.model.references import AMSAT, DEFINITION, RODDY
from symlink.units.interval import POSITIVE, Interval

POWER = Input("Transmitter power", term="transmitter.power", symbol="P_tx", unit="dBW")
SATURATED_EIRP = Input("Saturated EIRP", term="transmitter.saturated_eirp", symbol="EIRP_sat", unit="dBW")
OUTPUT_BACKOFF = Input(
    "Output back-off", term="transmitter.output_backoff", symbol="BO_out", unit="dB", limits=LOSS
)
CHANNELS = Input(
    "Channels sharing the power", term="transmitter.channels", symbol="n_ch", unit="", limits=Interval(1)
)
EFFICIENCY = Input(
    "Transmitter efficiency", term="transmitter.efficiency", symbol="eta_dc", unit="", limits=FRACTION
)

SHARING_LOSS = Formula(
    "Power sharing",
    "L_share = 10 * log10(n)",
    term="transmitter.sharing_loss",
    unit="dB",
    where={"n": ".channels"},
    limits=LOSS,
    reference="Equal power in each channel",
)

LINE_LOSS = Formula(
    "Transmit line loss",
    "L_tx = L_stage",
    term="transmitter.line_loss",
    unit="dB",
    where={"L_stage": "transmitter.chain.*.loss"},
    limits=LOSS,
    reference=AMSAT.part("Transmitters"),
)

_TO_THE_ANTENNA = {
    "P_tx": ".power",
    "BO": ".output_backoff",
    "L_share": ".sharing_loss",
    "L_tx": ".line_loss",
}

ANTENNA_POWER = Formula(
    "Power delivered to the antenna",
    "P_ant = P_tx - BO - L_share - L_tx",
    term="transmitter.antenna_power",
    unit="dBW",
    where=_TO_THE_ANTENNA,
    optional=("BO", "L_share", "L_tx"),
    when=(stated(".line_loss", ".chain", ".output_backoff", ".compression", ".channels", ".sharing_loss"),),
    reference=AMSAT.part("Transmitters"),
)

SATURATED_EIRP_FROM_POWER = Formula(
    "Saturated EIRP",
    "EIRP_sat = P_tx - L_tx + G_tx",
    term="transmitter.saturated_eirp",
    unit="dBW",
    where={"P_tx": ".power", "L_tx": ".line_loss", "G_tx": ".antenna.gain"},
    optional=("L_tx",),
    when=(stated(".saturated_eirp"),),
    reference=RODDY.equation("12.3"),
)

EIRP_FROM_SATURATION = Formula(
    "EIRP",
    "EIRP = EIRP_sat - BO - L_share",
    term="transmitter.eirp",
    unit="dBW",
    where={"EIRP_sat": ".saturated_eirp", "BO": ".output_backoff", "L_share": ".sharing_loss"},
    optional=("BO", "L_share"),
    when=(stated(".saturated_eirp"),),
    reference=RODDY.part("example 12.14"),
)

EIRP_FROM_ANTENNA_POWER = Formula(
    "EIRP",
    "EIRP = P_ant + G_tx",
    term="transmitter.eirp",
    unit="dBW",
    where={"P_ant": ".antenna_power", "G_tx": ".antenna.gain"},
    when=(stated(".antenna_power"),),
    reference=RODDY.equation("12.3"),
)

EIRP = Formula(
    "EIRP",
    "EIRP = P_tx - BO - L_share - L_tx + G_tx",
    term="transmitter.eirp",
    unit="dBW",
    where=_TO_THE_ANTENNA | {"G_tx": ".antenna.gain"},
    optional=("BO", "L_share", "L_tx"),
    when=(not_stated(".antenna_power"),),
    reference=RODDY.equation("12.3"),
)

DC_POWER = Formula(
    "DC power",
    "P_dc = lin(P_tx) / eta",
    term="transmitter.dc_power",
    unit="W",
    where={"P_tx": ".power", "eta": ".efficiency"},
    limits=POSITIVE,
    reference=AMSAT.part("System Performance Summary"),
)

DISSIPATION = Formula(
    "Dissipation",
    "P_heat = P_dc - lin(P_tx - BO)",
    term="transmitter.dissipation",
    unit="W",
    where={"P_dc": ".dc_power", "P_tx": ".power", "BO": ".output_backoff"},
    optional=("BO",),
    limits=Interval(0, advice="The DC power must be at least the RF power."),
    can_be_impossible=True,
    reference=DEFINITION,
)
