"""The publications that the formulas cite."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Publication:
    short: str
    title: str

    def __str__(self) -> str:
        return self.short

    def equation(self, number: str) -> str:
        return f"{self.short}, eq. {number}"

    def part(self, name: str) -> str:
        return f"{self.short}, {name}"


RODDY = Publication("Roddy", "D. Roddy, Satellite Communications, chapter 12, The Space Link")
AMSAT = Publication(
    "AMSAT/IARU model", "J. A. King, AMSAT/IARU Annotated Link Model System, revisions 2.5.3 to 2.5.5"
)
DEFINITION = "By definition"
OSCAR = Publication("OSCAR-10 budget", "A published link budget for OSCAR-10 (an excerpt; author unknown)")
SPHERE = "Geometry on a spherical Earth"
TWO_BODY = "Two-body motion"
