"""The DVB-S2 modcods: a named one's threshold, and the best one that the link could carry."""

from __future__ import annotations

import math
from functools import cache
from typing import Any

from symlink.errors import InputError
from symlink.formula import rules
from symlink.model.declarations import Formula, Lookup, described
from symlink.model.references import DEFINITION, Publication
from symlink.model.scope import Scope
from symlink.model.waveforms import Modcod, modcods, waveform_of

DVB_S2 = Publication(
    "EN 302 307-1", "ETSI EN 302 307-1, DVB-S2, by way of public transcriptions of its table 13"
)

TABLE = DVB_S2.part("table 13")
CONDITIONS = "normal frame, no pilots, packet error rate 1e-7"
_ROW = {"m": "signal.bits_per_symbol", "r": "signal.code_rate"}
_BEST = "signal.best_modcod"
# A code rate that is typed to two decimals still finds its row; the closest two are 0.011 apart.
_RATE_SLACK = 0.005
# In dB: a link that was solved to meet its margin exactly keeps its modcod.
_THRESHOLD_SLACK = 1e-9


@described("the modulation is a DVB-S2 modcod")
def _names_a_modcod(scope: Scope) -> bool:
    return waveform_of(scope).modcod is not None


def _is_row(modcod: Modcod, bits: Any, rate: Any) -> Any:
    return (abs(bits - modcod.bits_per_symbol) < 1e-3) & (abs(rate - modcod.code_rate) < _RATE_SLACK)


def _row(bits: float, rate: float) -> Modcod:
    for modcod in modcods():
        if _is_row(modcod, bits, rate):
            return modcod
    raise InputError(
        f"DVB-S2 has no modcod with {bits:g} coded bits per symbol and a code rate of {rate:g}.",
        "Remove bits_per_symbol and code_rate: the modcod's name gives both.",
    )


@cache
def _column(name: str, column: str) -> rules.Lookup:
    def value(bits: Any, rate: Any) -> Any:
        if type(bits) is float and type(rate) is float:
            return getattr(_row(bits, rate), column)
        import numpy

        rows = [numpy.asarray(_is_row(each, bits, rate)) for each in modcods()]
        return numpy.select(rows, [getattr(each, column) for each in modcods()], numpy.nan)

    return rules.Lookup(name, value, lambda bits, rate: f"Row {_row(bits, rate).name}; {CONDITIONS}")


MODCOD_EFFICIENCY = Lookup(
    "Information bits per symbol, DVB-S2",
    term="signal.information_bits_per_symbol",
    symbol="eta_s",
    unit="",
    where=_ROW,
    when=(_names_a_modcod,),
    build=lambda _: _column("efficiency", "information_bits_per_symbol"),
    reference=TABLE,
)

MODCOD_THRESHOLD = Lookup(
    "Required Es/N0, DVB-S2",
    term="signal.required_esn0",
    symbol="E_s/N_0,req",
    unit="dB",
    where=_ROW,
    when=(_names_a_modcod,),
    build=lambda _: _column("threshold", "required_esn0"),
    reference=TABLE,
)


@cache
def ladder() -> tuple[Modcod, ...]:
    """By rising threshold, the modcods that carry more than every one with a lower threshold."""
    steps: list[Modcod] = []
    for modcod in sorted(modcods(), key=lambda each: each.required_esn0):
        if not steps or modcod.information_bits_per_symbol > steps[-1].information_bits_per_symbol:
            steps.append(modcod)
    return tuple(steps)


def ladder_table(values: tuple[float, ...], below: float) -> rules.Table:
    """A value for each step of the ladder, against usable Es/N0; ``below`` holds where no modcod closes."""
    thresholds = (each.required_esn0 - _THRESHOLD_SLACK for each in ladder())
    return rules.Table((-math.inf, *thresholds), (below, *values), "step")


def best_for(usable_esn0: float) -> Modcod | None:
    closing = [each for each in ladder() if each.required_esn0 - _THRESHOLD_SLACK <= usable_esn0]
    return closing[-1] if closing else None


def _describe_best(usable_esn0: float) -> str:
    if best := best_for(usable_esn0):
        return f"Row {best.name}, which needs {best.required_esn0:.2f} dB; {CONDITIONS}"
    return f"No row: even {ladder()[0].name} needs {ladder()[0].required_esn0:.2f} dB"


@cache
def _best_efficiency() -> rules.Lookup:
    table = ladder_table(tuple(each.information_bits_per_symbol for each in ladder()), 0.0)
    return rules.Lookup("best_modcod", table, _describe_best)


USABLE_ESN0 = Formula(
    "Es/N0 left for the best modcod",
    "E_s/N_0,use = EsN0 - L_impl - M_req",
    term=f"{_BEST}.usable_esn0",
    unit="dB",
    where={"EsN0": "esn0", "L_impl": "signal.implementation_loss", "M_req": "required_margin"},
    optional=("L_impl", "M_req"),
    when=(_names_a_modcod,),
    reference=DEFINITION,
)

BEST_EFFICIENCY = Lookup(
    "Information bits per symbol, best modcod",
    term=f"{_BEST}.information_bits_per_symbol",
    symbol="eta_s,best",
    unit="",
    where={"EsN0_use": ".usable_esn0"},
    build=lambda _: _best_efficiency(),
    reference=TABLE,
)

BEST_DATA_RATE = Formula(
    "Data rate, best modcod",
    "R_b,best = R_s * eta_best * 1 bit",
    term=f"{_BEST}.data_rate",
    unit="bit/s",
    where={"R_s": "signal.symbol_rate", "eta_best": ".information_bits_per_symbol"},
    reference=DEFINITION,
)
