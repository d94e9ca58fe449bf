"""A downlink simple enough to check by hand, to be changed one term at a time."""

import math
from pathlib import Path

import yaml

import symlink

POWER, RANGE, RATE = "down.transmitter.power", "down.geometry.range", "down.signal.data_rate"
LINE_LOSS, TEMPERATURE = "down.transmitter.line_loss", "down.receiver.system_temperature"
DISH, POINTING = "down.receiver.antenna.diameter", "down.receiver.antenna.pointing_error"

A_DISH = {"down.receiver.antenna.gain": None, DISH: "3 m", "down.receiver.antenna.efficiency": "60 %"}


def decibels(ratio):
    return 10 * math.log10(ratio)


WAVELENGTH = 299_792_458 / 8.2e9
MARGIN = (
    (10 - 1 + 6) - 2 * decibels(4 * math.pi * 2e6 / WAVELENGTH) + 45 - decibels(1.380649e-23 * 200 * 1e7) - 4
)
SPARE = 10 ** ((MARGIN - 3) / 10)  # as a ratio, over the required margin


def spec(changes=None, **sections):
    """``changes`` are by term name; None removes one."""
    link = {
        "frequency": "8.2 GHz",
        "geometry": {"range": "2000 km"},
        "transmitter": {"power": "10 W", "line_loss": "1 dB", "antenna": {"gain": "6 dBi"}},
        "receiver": {"antenna": {"gain": "45 dBi"}, "system_temperature": "200 K"},
        "signal": {"data_rate": "10 Mbit/s", "required_ebn0": "4 dB"},
        "required_margin": "3 dB",
    }
    for name, value in (changes or {}).items():
        *path, key = name.split(".")[1:]
        section = link
        for step in path:
            section = section.setdefault(step, {})
        section[key] = value
        if value is None:
            del section[key]
    return {"symlink": 1, "links": {"down": link}, **sections}


def downlink(changes=None, **sections):
    return symlink.load(spec(changes, **sections))


def written(changes=None, **sections):
    """Into the working folder, for a command."""
    Path("spec.yaml").write_text(yaml.safe_dump(spec(changes, **sections), sort_keys=False), encoding="utf-8")
    return "spec.yaml"


def down_terms(values):
    """Keyword arguments as term names: ``path__total_loss`` is ``down.path.total_loss``."""
    return {f"down.{key.replace('__', '.')}": value for key, value in values.items()}


def loose(value, adverse=None, favourable=None, distribution=None):
    keys = {"adverse": adverse, "favourable": favourable, "distribution": distribution}
    return (value if isinstance(value, dict) else {"value": value}) | {k: v for k, v in keys.items() if v}


def bent_pipe(**up):
    """Two hops of 80 and 75 dBHz, the first from a power."""
    hop = {
        "path": {"free_space_loss": "200 dB"},
        "receiver": {"g_over_t": f"{10 + decibels(1.380649e-23) + 228.6!r} dB/K"},
    }
    first = {"transmitter": {"power": "10 dBW", "antenna": {"gain": "31.4 dBi"}} | up} | hop
    signal = {"data_rate": "1 Mbit/s", "required_ebn0": "4 dB"}
    links = {"up": first, "down": {"cn0": "75 dBHz"}}
    both = {"hops": ["up", "down"], "signal": signal, "required_margin": "3 dB"}
    return symlink.load({"symlink": 1, "links": links | {"both": both}})
