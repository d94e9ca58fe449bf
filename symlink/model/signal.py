"""The signal: its rates, its bandwidth and what the demodulator needs."""

from symlink.model.declarations import LOSS, Input, Setting
from symlink.spec.shapes import Text
from symlink.units.interval import POSITIVE

MODULATION = Setting("signal.modulation", Text("The modulation's name."))

DATA_RATE = Input("Data rate", term="signal.data_rate", symbol="R_b", unit="bit/s", limits=POSITIVE)
BANDWIDTH = Input("Noise bandwidth", term="signal.bandwidth", symbol="B", unit="Hz", limits=POSITIVE)
REQUIRED_EBN0 = Input("Required Eb/N0", term="signal.required_ebn0", symbol="E_b/N_0,req", unit="dB")
REQUIRED_SNR = Input("Required S/N", term="signal.required_snr", symbol="S/N_req", unit="dB")
IMPLEMENTATION_LOSS = Input(
    "Implementation loss", term="signal.implementation_loss", symbol="L_impl", unit="dB", limits=LOSS
)
