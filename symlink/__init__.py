"""Units-checked, symbolic satellite link budgets.

    budget = symlink.load("spec.yaml")
    budget["downlink.margin"].to("dB")

The names below are the public API; the subpackages are not.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from symlink.errors import InputError
from symlink.version import __version__

if TYPE_CHECKING:
    from symlink.budget import Budget, load
    from symlink.engine.term import Term

__all__ = ["Budget", "InputError", "Term", "__version__", "load"]

# Loaded on first use, so that commands which need no SymPy start at once.
_HOMES = {"Budget": "symlink.budget", "load": "symlink.budget", "Term": "symlink.engine.term"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'symlink' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
