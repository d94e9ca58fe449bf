"""Jinja, held to printing: a template can read what it is given, but cannot run it or do arithmetic."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from jinja2.exceptions import SecurityError
from jinja2.runtime import BlockReference, Context, LoopContext, Macro, Undefined
from jinja2.sandbox import ImmutableSandboxedEnvironment
from jinja2.utils import Cycler, Joiner

_PLAIN = (str, tuple, list, dict, LoopContext, Cycler)
_MAPPING_METHODS = ("items", "keys", "values", "get")


class Sandbox(ImmutableSandboxedEnvironment):
    intercepted_binops = frozenset(("+", "-", "*", "/", "//", "%", "**"))

    def is_safe_callable(self, obj: Any) -> bool:
        """A term's SymPy expression, for one, has methods that run text as code."""
        if isinstance(obj, Macro | BlockReference | LoopContext | Joiner | Undefined):
            return True
        owner = getattr(getattr(obj, "__wrapped__", obj), "__self__", getattr(obj, "__self__", None))
        if isinstance(owner, _PLAIN) or (isinstance(owner, Mapping) and obj.__name__ in _MAPPING_METHODS):
            return True
        return any(obj is each for each in self.globals.values())

    def call_binop(self, context: Context, operator: str, left: Any, right: Any) -> Any:
        """Counting rows and joining lists are allowed; working out a figure is not."""
        is_count = isinstance(left, int) and isinstance(right, int) and operator in ("+", "-", "%")
        is_join = operator == "+" and isinstance(left, str | list | tuple)
        if not is_count and not is_join:
            raise SecurityError(
                f"a template does no arithmetic ({operator}): give the figure a term in the spec"
            )
        return super().call_binop(context, operator, left, right)
