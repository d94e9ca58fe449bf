"""A term's symbol, written as ``L_fs``, ``theta_3dB`` or ``E_b/N_0``, cut into the parts to typeset."""

from __future__ import annotations

import unicodedata

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu "
    "nu xi pi rho sigma tau phi chi psi omega"
)


def _letter(name: str, size: str) -> str:
    return unicodedata.lookup(f"GREEK {size} LETTER {name.upper().replace('LAMBDA', 'LAMDA')}")


GREEK = {name: _letter(name, "SMALL") for name in _GREEK_NAMES.split()}
GREEK |= {name.title(): _letter(name, "CAPITAL") for name in _GREEK_NAMES.split()}


def symbol_parts(symbol: str) -> list[tuple[str, str]]:
    """(letters, subscript) for each side of a slash, with Greek names turned into letters."""
    parts = [part.partition("_") for part in symbol.split("/")]
    return [(_greek(letters), subscript.replace("_", " ")) for letters, _, subscript in parts]


def _greek(letters: str) -> str:
    return "".join(GREEK.get(word, word) for word in letters.split(" "))


def symbol_of_name(name: str) -> str:
    """The symbol of a user's term: ``T_sky`` keeps its subscript, ``radome_loss`` stays two words."""
    letters = name.partition("_")[0]
    return name if len(letters) == 1 or letters in GREEK else name.replace("_", "\N{NO-BREAK SPACE}")
