"""Every declaration, whether or not an example uses it."""

import pytest
from examples import ROOT

from symlink.formula.rules import checked
from symlink.formula.tree import names
from symlink.model.contents import contents
from symlink.report.terms_page import terms_page
from symlink.units.quantity import parse_quantity
from symlink.units.unit_text import parse_unit

ITEMS = [item for topic in contents() for item in topic.items]


@pytest.mark.parametrize("item", [item for item in ITEMS if item.formula], ids=lambda item: item.term)
def test_every_declared_formula_passes_its_unit_check(item):
    units = {operand.name: operand.unit for operand in item.operands}
    assert set(names(item.tree)) == set(units)
    assert checked(item.tree, tuple(units[name] for name in names(item.tree)), item.unit).unit == item.unit


def test_every_derivation_cites_something():
    assert [item.term for item in ITEMS if item.is_derived and not item.reference] == []


def test_every_constant_and_default_is_in_its_terms_unit():
    wrong = [
        item.term
        for item in ITEMS
        if item.value and not parse_quantity(item.value).unit.converts_to(parse_unit(item.unit))
    ]
    assert wrong == []


def test_the_page_on_terms_is_current():
    written = (ROOT / "docs" / "terms.md").read_text(encoding="utf-8")
    assert written == terms_page(contents()), "Run: symlink formulas -o docs/terms.md"
