"""The DVB-S2 modcod that carries the most while the required margin is kept."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from symlink.analysis.verdicts import required_margin
from symlink.budget import Budget
from symlink.errors import InputError
from symlink.model.dvb_s2 import best_for, ladder, ladder_table
from symlink.model.waveforms import Modcod, modcods, waveform_named
from symlink.units.display import show


@dataclass(frozen=True)
class Selection:
    """Arrays in the shape of the C/N0 that was given."""

    index: Any  # into modcods(); −1 where none closes
    data_rate: Any  # in bit/s; 0 where none closes

    @property
    def names(self) -> Any:
        import numpy

        return numpy.array([*(each.name for each in modcods()), ""])[self.index]


@dataclass(frozen=True)
class Candidate:
    """One modcod on a link, at the link's symbol rate."""

    modcod: Modcod
    data_rate: float
    margin: float
    keeps_margin: bool
    is_named: bool
    is_best: bool


def best_modcods(cn0: Any, symbol_rate: Any, reserve: Any = 0.0) -> Selection:
    """For C/N0 in dBHz and a symbol rate in baud. ``reserve`` is the margin and losses to keep, in dB."""
    import numpy

    usable = numpy.asarray(cn0, dtype=float) - 10 * numpy.log10(symbol_rate) - reserve
    rows = ladder_table(tuple(modcods().index(each) for each in ladder()), -1)
    with numpy.errstate(invalid="ignore"):
        index = numpy.nan_to_num(rows(numpy.maximum(usable, -1e9)), nan=-1).astype(int)
    bits = numpy.array([*(each.information_bits_per_symbol for each in modcods()), 0.0])
    return Selection(index, bits[index] * symbol_rate)


def adaptive_selection(budget: Budget, link: str, cn0: Any) -> Selection:
    """``best_modcods`` with the link's own symbol rate, losses and required margin."""
    if f"{link}.signal.symbol_rate" not in budget:
        raise InputError(
            "an adaptive rate changes the modcod at one symbol rate, and the link has none.",
            "Add symbol_rate, such as 30 Mbaud.",
        ).at(f"{link}.signal", budget.links[link].location_near("signal"))
    kept = ("required_margin", "signal.implementation_loss", "signal.data_modulation_loss")
    reserve = sum(budget[name].value for path in kept if (name := f"{link}.{path}") in budget)
    return best_modcods(cn0, budget[f"{link}.signal.symbol_rate"].value, reserve)


def candidates(budget: Budget, link: str) -> list[Candidate]:
    """Every modcod, by rising threshold; none unless the link names one and reaches an Es/N0."""
    if any(f"{link}.signal.best_modcod.{key}" not in budget for key in ("usable_esn0", "data_rate")):
        return []
    usable = budget[f"{link}.signal.best_modcod.usable_esn0"].value
    required = required_margin(budget, link)
    settings = budget.links[link].settings
    named = waveform_named(settings.get("signal.modulation", ""), settings.get("signal.coding", "")).modcod
    best = best_for(usable)
    return [
        Candidate(
            modcod,
            modcod.information_bits_per_symbol * budget[f"{link}.signal.symbol_rate"].value,
            usable + required - modcod.required_esn0,
            modcod == best or modcod.required_esn0 <= usable,
            modcod == named,
            modcod == best,
        )
        for modcod in sorted(modcods(), key=lambda each: each.required_esn0)
    ]


def best_modcod_line(budget: Budget, link: str) -> str | None:
    """One sentence for a DVB-S2 link."""
    rows = candidates(budget, link)
    if not rows:
        return None
    symbol_rate = show(budget[f"{link}.signal.symbol_rate"].value, "baud")
    best = next((row for row in rows if row.is_best), None)
    if not best:
        lowest = f"{rows[0].modcod.name} has {show(rows[0].margin, 'dB')}"
        return f"No DVB-S2 modcod keeps the margin at {symbol_rate}: even {lowest}."
    rate = show(float(f"{best.data_rate:.5g}"), "bit/s")
    return f"Best modcod at {symbol_rate}: {best.modcod.name}, {rate}, margin {show(best.margin, 'dB')}."
