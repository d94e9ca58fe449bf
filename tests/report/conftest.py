from functools import cache

import pytest
from examples import example
from report_kit import html_of


@pytest.fixture(scope="session")
def page_of():
    """The page of a shipped spec, made once."""
    return cache(lambda name: html_of(example(name)))
