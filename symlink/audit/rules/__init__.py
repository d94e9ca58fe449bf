"""The rules, one topic a file."""

from __future__ import annotations

import importlib
from functools import cache

from symlink.audit.subject import Rule

# Causes come before their symptoms: a finding that an earlier correction cures is not a fault of its own.
TOPICS: tuple[str, ...] = (
    "prefixes",
    "antennas",
    "pointing",
    "polarization",
    "capacity",
    "distance",
    "noise",
    "repeats",
    "stated",
    "margins",
    "validity",
    "unused",
    "tolerances",
    "orbits",
    "flux",
)


@cache
def all_rules() -> dict[str, Rule]:
    modules = (importlib.import_module(f"{__name__}.{topic}") for topic in TOPICS)
    return {each.name: each for module in modules for each in vars(module).values() if isinstance(each, Rule)}
