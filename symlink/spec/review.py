"""The sections that the audit reads."""

from __future__ import annotations

from symlink.spec.entry import Measured
from symlink.spec.shapes import MapOf, Shape

SECTIONS: dict[str, Shape] = {
    "claims": MapOf(Measured(), "Figures that another document printed, by term, to be audited."),
}
