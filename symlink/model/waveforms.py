"""Modulations, codes and modcods by name: what a spec's words mean, and the tables behind them."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from typing import TYPE_CHECKING

from symlink.model.data_files import data_file

if TYPE_CHECKING:
    from symlink.model.scope import Scope

_FRACTION = re.compile(r"(?<![\d./])([1-9]\d{0,4}) ?/ ?([1-9]\d{0,4})(?![\d./])")
_BLOCK_CODE = re.compile(r"(?:rs|bch|ldpc) ?\(? ?([1-9]\d{0,4}) ?, ?([1-9]\d{0,4}) ?\)?")
_DVB_S2 = re.compile(r"dvb[ _-]*s[ _-]*2(?![ _-]*x)")
_SYNONYMS = (
    (r"[‐-―−]", "-"),
    (r"\br\.s\.?|reed[ -]*solomon", "rs"),
    (r"convolution(?:al)?|viterbi", "conv"),
    (r"\b(?:i|(?:interleav\w+ )?depth) ?=? ?(?=\d)", "depth"),
    (r"\b(?:w/|w\.|with\b)", "+"),
)
_FILLERS = {"r", "k", "rate", "code", "coding", "fec", "and"}


@dataclass(frozen=True)
class Modulation:
    name: str
    states: int | None = None  # None for an analog one
    detection: str = ""  # the family of its error-rate formula, if it has one
    prefers_table: bool = False
    has_carrier: bool = False
    also: tuple[str, ...] = ()


@dataclass(frozen=True)
class Coding:
    name: str
    rate: str = ""  # a formula; empty where the name does not tell
    also: tuple[str, ...] = ()


@dataclass(frozen=True)
class Curve:
    """Required Eb/N0 against bit error rate, from the highest error rate down."""

    name: str
    rows: tuple[tuple[float, float], ...]
    source: str
    remark: str = ""


@dataclass(frozen=True)
class Modcod:
    modulation: str
    rate: str
    information_bits_per_symbol: float
    required_esn0: float

    @property
    def name(self) -> str:
        return f"{self.modulation} {self.rate}"

    @property
    def bits_per_symbol(self) -> float:
        return math.log2(modulations()[self.modulation].states or 1)

    @property
    def code_rate(self) -> float:
        return float(Fraction(self.rate))


@dataclass(frozen=True)
class Waveform:
    """What a link's ``modulation`` and ``coding`` name. A part is None when it is not given or not known."""

    modulation: Modulation | None
    coding: Coding | None
    is_coding_named: bool
    is_dvb_s2: bool = False
    modcod: Modcod | None = None

    @property
    def is_uncoded(self) -> bool:
        return not self.is_coding_named or self.coding == codings()["none"]

    @property
    def curve(self) -> Curve | None:
        if not self.modulation:
            return None
        coding = codings()["none"] if self.is_uncoded else self.coding
        return curves().get((self.modulation.name, coding.name)) if coding else None

    @property
    def detection(self) -> str:
        """The family of the error-rate formula that holds for it, if one does."""
        return self.modulation.detection if self.modulation and self.is_uncoded else ""


@cache
def modulations() -> dict[str, Modulation]:
    listed = data_file("waveforms")["modulations"].items()
    return {name: Modulation(name, **each | {"also": tuple(each.get("also", ()))}) for name, each in listed}


@cache
def codings() -> dict[str, Coding]:
    listed = data_file("waveforms")["codings"].items()
    return {name: Coding(name, each.get("rate", ""), tuple(each.get("also", ()))) for name, each in listed}


@cache
def curves() -> dict[tuple[str, str], Curve]:
    """By the names of the modulation and the coding."""
    data = data_file("waveforms")
    return {
        (modulation, each["coding"]): Curve(
            f"uncoded {modulation}" if each["coding"] == "none" else each["coding"],
            tuple(map(tuple, each["rows"])),
            data["sources"][each["source"]],
            each.get("remark", ""),
        )
        for each in data["thresholds"]
        for modulation in each["modulations"]
    }


@cache
def modcods() -> tuple[Modcod, ...]:
    """In the standard's order, in which the thresholds do not always rise."""
    return tuple(Modcod(*row) for row in data_file("dvb_s2")["modcods"])


def _plain(text: str) -> str:
    text = " ".join(text.lower().replace("_", " ").split())
    for pattern, word in _SYNONYMS:
        text = re.sub(pattern, word, text)
    return text


def _modulation_key(text: str) -> str:
    """Letters and digits alone, with QAM-16 turned to 16QAM."""
    return re.sub(r"^(qam|a?psk|fsk)(\d+)$", r"\2\1", re.sub(r"[\W_]", "", _plain(text)))


def _coding_key(text: str) -> tuple[str, ...]:
    """The words and numbers that matter, in any order."""
    words = re.findall(r"depth\d+|\d+/\d+|\d+|[^\W\d]+", _FRACTION.sub(r" \1/\2 ", _plain(text)))
    return tuple(sorted(word for word in words if word not in _FILLERS))


@cache
def _modulations_by_key() -> dict[str, Modulation]:
    return {
        _modulation_key(name): each for each in modulations().values() for name in (each.name, *each.also)
    }


@cache
def _codings_by_key() -> dict[tuple[str, ...], Coding]:
    """A CCSDS code's other names hold with the word CCSDS too."""
    return {
        _coding_key(prefix + name): each
        for each in codings().values()
        for name in (each.name, *each.also)
        for prefix in ("", "CCSDS " * (each.name.startswith("CCSDS") and not name.startswith("CCSDS")))
    }


def _rate_in(part: str) -> str:
    """The rate that one code's name spells out, as in LDPC 7/8 or RS(255,223)."""
    rates = [*_FRACTION.findall(part), *((k, n) for n, k in _BLOCK_CODE.findall(part))]
    families = set(_coding_key(part)) & {"rs", "conv", "bch", "ldpc", "turbo"}
    is_clear = len(rates) == 1 and len(families) <= 1 and int(rates[0][0]) <= int(rates[0][1])
    return " / ".join(rates[0]) if is_clear else ""


def _coding(text: str) -> Coding | None:
    if known := _codings_by_key().get(_coding_key(text)):
        return known
    first, *rest = (_rate_in(part) for part in re.split(r"[+&]|\band\b", _plain(text)))
    return Coding(text, " * ".join([first, *(f"({each})" for each in rest)])) if first and all(rest) else None


def _dvb_s2(text: str) -> Waveform:
    rates = [f"{k}/{n}" for k, n in _FRACTION.findall(text)]
    rest = re.sub(r"\b(?:ldpc|bch|rate|fec|r)\b", "", _FRACTION.sub("", _DVB_S2.sub("", text)))
    modulation = _modulations_by_key().get(_modulation_key(rest))
    fitting = (each for each in modcods() if modulation and each.modulation == modulation.name)
    modcod = next((each for each in fitting if {each.rate} == set(rates)), None)
    coding = Coding(f"DVB-S2 {modcod.rate}", modcod.rate.replace("/", " / ")) if modcod else None
    return Waveform(modulation, coding, True, True, modcod)


@lru_cache(maxsize=256)
def waveform_named(modulation: str, coding: str = "") -> Waveform:
    both = _plain(f"{modulation} {coding}")
    if _DVB_S2.search(both):
        return _dvb_s2(both)
    known = _modulations_by_key().get(_modulation_key(modulation))
    if not known and not coding and (rate := _FRACTION.search(modulation)):
        # QPSK 1/2 gives a rate, but not the code: DVB-S and DVB-S2 differ by 3 dB there.
        known = _modulations_by_key().get(_modulation_key(_FRACTION.sub("", modulation)))
        coding = rate[0]
    return Waveform(known, _coding(coding) if coding else None, bool(coding))


def waveform_of(scope: Scope) -> Waveform:
    """A link that names nothing reads no table."""
    modulation, coding = (scope.setting(f"signal.{key}") or "" for key in ("modulation", "coding"))
    return waveform_named(modulation, coding) if modulation or coding else Waveform(None, None, False)


def tabulated_threshold(modulation: str, coding: str, bit_error_rate: float) -> float | None:
    """The Eb/N0 of the row with these names and this error rate, if there is one."""
    curve = waveform_named(modulation, coding).curve
    return next(
        (ebn0 for rate, ebn0 in (curve.rows if curve else ()) if math.isclose(rate, bit_error_rate)), None
    )
