"""A spec, or one value of it, given as Python data."""

from __future__ import annotations

import datetime
import numbers
from collections.abc import Mapping as AnyMapping
from pathlib import PurePath
from typing import Any

import yaml

from symlink.errors import InputError, Location
from symlink.spec.limits import MAX_NESTING, MAX_NODES
from symlink.spec.nodes import Mapping, Node, Scalar, Sequence


def as_yaml(data: Any) -> str:
    """The data as a spec file, which is what a document embeds."""
    return yaml.safe_dump(_plain(data, 0, [0]), sort_keys=False, allow_unicode=True, width=1000)


def as_node(data: Any, location: Location) -> Node:
    return _node(_plain(data, 0, [0]), location)


def _plain(data: Any, depth: int, count: list[int]) -> Any:
    count[0] += 1
    if depth > MAX_NESTING or count[0] > MAX_NODES:
        raise InputError(f"the data is beyond the limit of {MAX_NESTING} levels or {MAX_NODES} values.")
    if isinstance(data, AnyMapping):
        return {str(key): _plain(value, depth + 1, count) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_plain(item, depth + 1, count) for item in data]
    if data is None or isinstance(data, bool):
        return data
    if isinstance(data, numbers.Real):
        return int(data) if isinstance(data, numbers.Integral) else float(data)
    if isinstance(data, str | datetime.date | PurePath):
        return str(data)
    if hasattr(data, "magnitude") and hasattr(data, "units"):
        return f"{float(data.magnitude)!r} {data.units:~D}"
    raise InputError(
        f"a {type(data).__name__} cannot stand in a spec.", 'Write quantities as text, such as "10 W".'
    )


def _node(data: Any, location: Location) -> Node:
    if isinstance(data, dict):
        return Mapping({key: _node(value, location) for key, value in data.items()}, location)
    if isinstance(data, list):
        return Sequence(tuple(_node(item, location) for item in data), location)
    return Scalar("null", location, is_null=True) if data is None else Scalar(str(data).strip(), location)
