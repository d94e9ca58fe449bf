"""The document's typefaces. They are the files that Matplotlib installs, so every machine has the same."""

from __future__ import annotations

import base64
import io
import logging
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from symlink.storage import font_file

SCHEME = "font:"


@dataclass(frozen=True)
class Face:
    file: str
    family: str
    weight: str = "normal"
    style: str = "normal"

    @property
    def path(self) -> Path:
        return font_file(self.file)

    def width(self, text: str) -> float:
        """In units of the type size. A letter that the face lacks is taken to be square."""
        advances = _advances(self)
        return sum(advances.get(ord(letter), 1.0) for letter in text)

    def rule(self, url: str) -> str:
        return (
            f'@font-face{{font-family:"{self.family}";font-weight:{self.weight};'
            f"font-style:{self.style};src:url({url})}}"
        )


SERIF = Face("STIXGeneral", "Report Serif")
ITALIC = Face("STIXGeneralItalic", "Report Serif", style="italic")
SANS = Face("DejaVuSans", "Report Sans")
SANS_BOLD = Face("DejaVuSans-Bold", "Report Sans", "bold")
FACES = (
    SERIF,
    ITALIC,
    Face("STIXGeneralBol", "Report Serif", "bold"),
    Face("STIXGeneralBolIta", "Report Serif", "bold", "italic"),
    SANS,
    SANS_BOLD,
    Face("DejaVuSansMono", "Report Mono"),
    Face("STIXSizThreeSymReg", "Report Brackets"),
)


def linked_fonts() -> str:
    """CSS for the PDF, whose fetcher knows these addresses."""
    return "\n".join(face.rule(f"{SCHEME}{face.file}") for face in FACES)


def embedded_fonts(text: str) -> str:
    """CSS that holds each face, cut down to the letters of ``text``."""
    letters = "".join(sorted(set(text) | set(map(chr, range(32, 127)))))
    return "\n".join(face.rule(f"data:font/woff;base64,{_subset(face, letters)}") for face in FACES)


@cache
def _advances(face: Face) -> dict[int, float]:
    from fontTools.ttLib import TTFont

    with TTFont(face.path, lazy=True) as font:
        metrics, size = font["hmtx"].metrics, font["head"].unitsPerEm
        return {code: metrics[glyph][0] / size for code, glyph in font.getBestCmap().items()}


def _subset(face: Face, letters: str) -> str:
    from fontTools import subset
    from fontTools.ttLib import TTFont

    logging.getLogger("fontTools").addHandler(logging.NullHandler())
    # The licences ask that their notices stay with the fonts: name records 0 and 13.
    options = subset.Options(
        hinting=False, layout_features=[], name_IDs=[0, 1, 2, 4, 6, 13], glyph_names=False
    )
    options.drop_tables += ["FFTM", "GDEF", "GPOS", "GSUB", "MATH", "kern"]
    with TTFont(face.path, recalcTimestamp=False, recalcBBoxes=False, lazy=True) as font:
        subsetter = subset.Subsetter(options)
        subsetter.populate(text=letters)
        subsetter.subset(font)
        font.flavor, packed = "woff", io.BytesIO()
        font.save(packed)
    return base64.b64encode(packed.getvalue()).decode("ascii")
