"""One link from a line of YAML, for the tests of the link model."""

import pytest
from examples import budget_of

from symlink.errors import InputError


class OneLink:
    """``link["geometry.range"]`` is a value, in the term's own unit unless another is named."""

    def __init__(self, text, files=None):
        self.budget = budget_of(f"links:\n  l: {{{text}}}", files)

    def __getitem__(self, key):
        path, unit = key if isinstance(key, tuple) else (key, None)
        return self.term(path).to(unit) if unit else self.term(path).value

    def __contains__(self, path):
        return f"l.{path}" in self.budget

    def term(self, path):
        return self.budget[f"l.{path}"]

    def function(self, path, argument, unit):
        return self.budget.function(f"l.{path}", {f"l.{argument}": unit})

    def is_valid(self, path):
        """The term's formula is used within its declared range."""
        ranges = self.term(path).validity
        assert ranges, f"{path} declares no valid range"
        return all(each.interval.holds(self.budget[each.term].value) for each in ranges)


def refusal(text, files=None):
    with pytest.raises(InputError) as caught:
        OneLink(text, files)
    return str(caught.value)


def printed(figure):
    """Equal to the figure as a source prints it: within half a unit of its last digit."""
    return pytest.approx(float(figure), abs=0.5001 * 10.0 ** -len(figure.partition(".")[2]))
