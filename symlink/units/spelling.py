"""One unit word, as people spell it, to the name that Pint knows it by."""

from __future__ import annotations

from collections import defaultdict
from functools import cache

from symlink.errors import InputError, did_you_mean, listing, quoted

_PREFIXES = {
    "a": "atto", "f": "femto", "p": "pico", "n": "nano", "u": "micro", "m": "milli", "c": "centi",
    "h": "hecto", "k": "kilo", "M": "mega", "G": "giga", "T": "tera",
}  # fmt: skip

# Pint's name: (symbols, the prefixes in use with them, full words)
_UNITS = {
    "watt": ("W", "afpnumkMG", "watt watts"),
    "hertz": ("Hz", "mkMGT", "hertz"),
    "meter": ("m", "numck", "meter meters metre metres"),
    "second": ("s sec secs", "num", "second seconds"),
    "kelvin": ("K degK °K", "m", "kelvin kelvins"),
    "radian": ("rad", "um", "radian radians"),
    "degree": ("deg degs °", "m", "degree degrees"),
    "bit": ("bit bits b", "kMGT", "bit bits"),
    "byte": ("B byte bytes", "kMGT", "byte bytes"),
    "bit_per_second": ("bps", "kMGT", ""),
    "byte_per_second": ("Bps", "kMGT", ""),
    "baud": ("Bd baud sps cps", "kMG", "baud bauds"),
    "symbol": ("sym symbol symbols chip chips", "kMG", ""),
    "joule": ("J", "pnumk", "joule joules"),
    "volt": ("V", "umk", "volt volts"),
    "ampere": ("A", "um", "amp amps ampere amperes"),
    "ohm": ("ohm Ω", "k", "ohms"),
    "pascal": ("Pa", "hk", ""),
    "gram": ("g", "k", ""),
    "percent": ("% pct", "", "percent"),
    "ppm": ("ppm", "", ""),
    "arcminute": ("arcmin", "", "arcminute arcminutes"),
    "arcsecond": ("arcsec", "", "arcsecond arcseconds"),
    "minute": ("min mins", "", "minute minutes"),
    "hour": ("h hr hrs", "", "hour hours"),
    "day": ("", "", "day days"),
    "year": ("yr", "", "year years"),
    "inch": ("in", "", "inch inches"),
    "foot": ("ft", "", "foot feet"),
    "mile": ("mi", "", "mile miles"),
    "nautical_mile": ("nmi NM", "", ""),
    "astronomical_unit": ("AU au", "", ""),
}
# Nobody means millihertz or millibits by these.
_SETTLED = {"mhz": "megahertz", "Mhz": "megahertz", "MHZ": "megahertz"}
_LEVELS = ("dB", "dBW", "dBm", "dBi", "dBHz")
_COUNTED = ("bit", "byte", "bit_per_second", "byte_per_second")
# Folding these would turn another real unit (megametre, siemens, newton metre) into ours.
_NEVER_FOLDED = ("Mm", "Ms", "MS", "MK", "MV", "MA", "MJ", "Nm", "G", "a", "H", "Pw", "PW")


@cache
def _exact() -> dict[str, str]:
    table = dict(_SETTLED)
    for name, (symbols, prefixes, words) in _UNITS.items():
        table |= dict.fromkeys([*symbols.split(), *words.split()], name)
        for prefix in prefixes:
            full = _PREFIXES[prefix]
            letters = (prefix.lower(), prefix.upper()) if name in _COUNTED else (prefix,)
            table |= {letter + symbol: full + name for letter in letters for symbol in symbols.split()}
            table |= {full + word: full + name for word in words.split()}
    return table


@cache
def _folded() -> dict[str, dict[str, str]]:
    readings: dict[str, dict[str, str]] = defaultdict(dict)
    for spelling, name in _exact().items():
        readings[spelling.lower()][name] = spelling
    return dict(readings)


def is_unit_word(word: str) -> bool:
    """Whether ``word`` is a unit exactly as written."""
    return word in _exact()


def pint_name(word: str) -> str:
    """Case is folded only where every spelling means the same unit."""
    if word in _exact():
        return _exact()[word]
    readings = {} if word in _NEVER_FOLDED else _folded().get(word.lower(), {})
    if len(readings) == 1:
        return next(iter(readings))
    if readings:
        choices = listing(f"{spelling} ({name.replace('_', ' ')})" for name, spelling in readings.items())
        raise InputError(
            f"the unit {quoted(word)} is ambiguous: its case decides what it means.", f"Write {choices}."
        )
    known = [*(spelling for spelling in _exact() if spelling not in _SETTLED), *_LEVELS]
    # Among short words a slip in the first letter is the least likely.
    alike = [spelling for spelling in known if spelling[:2].lower() == word[:2].lower()]
    advice = did_you_mean(word, alike, cutoff=0.6) or did_you_mean(word, known, cutoff=0.6)
    raise InputError(f"{quoted(word)} is not a known unit.", advice)
