"""A link that is only a C/N0 and a signal."""

import pytest
from examples import budget_of

from symlink.errors import InputError


def signal_budget(signal, cn0="80 dBHz", required=None, files=None):
    requirement = f", required_margin: {required}" if required else ""
    return budget_of(f"links: {{l: {{cn0: {cn0}, signal: {{{signal}}}{requirement}}}}}", files)


def link(signal, **more):
    """The link's values, by their paths."""
    return {name.removeprefix("l."): term.value for name, term in signal_budget(signal, **more).items()}


def error_of(signal, **more):
    with pytest.raises(InputError) as caught:
        signal_budget(signal, **more)
    return caught.value
