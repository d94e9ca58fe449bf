"""The sections that ask questions of a budget."""

from __future__ import annotations

from symlink.spec.shapes import Shape

SECTIONS: dict[str, Shape] = {}
