"""Formulas and the algebra of levels. Expected values are worked out with plain arithmetic."""

import math

import numpy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import symlink
from symlink.formula.parser import parse_formula
from symlink.formula.text import formula_text

GIVEN = {
    "p": "10 W",
    "level": "20 dBm",
    "gain": "6 dB",
    "d": "2 km",
    "angle": "30 deg",
    "t": "100 K",
    "n": "4",
}


def budget_with(formula, unit):
    return symlink.load({"symlink": 1, "terms": GIVEN | {"x": {"formula": formula, "unit": unit}}})


VALUES = [
    ("2 + 3 * 4 ^ 2 / 8", "1", 8),
    ("-2^2", "1", -4),
    ("2^3^2", "1", 512),
    ("2 ** -1", "1", 0.5),
    ("12 / 2 * 3", "1", 18),
    ("5 - -2", "1", 7),
    ("d + 500 m", "km", 2.5),
    ("sqrt(d^2 + (1500 m)^2)", "m", 2500),
    ("level + gain", "dBW", -4),
    ("level + gain", "W", 10**-0.4),
    ("-120 dBm + gain", "dBW", -144),
    ("level - -10 dBm", "dB", 30),
    ("power_sum(-100 dBm, -130 dBW)", "dBm", -100 + 10 * math.log10(2)),
    ("-3 dBd", "dBi", -0.85),
    ("10 dBW - level", "dB", 20),
    ("15 dBW + 20 dB/K - 170 dB - -228.6 dB(W/K/Hz)", "dBHz", 93.6),
    ("power_sum(10 dBW, 40 dBm)", "dBW", 10 + 10 * math.log10(2)),
    ("dB(p)", "dBm", 40),
    ("lin(level) + p", "W", 10.1),
    ("0.5 dB/m * 10 m", "dB", 5),
    ("2 dB/100 ft * 30.48 m", "dB", 2),
    ("gain / d", "dB/km", 3),
    ("n * gain", "dB", 24),
    ("gain / 2", "dB", 3),
    ("20 * log10(d / 1 km) + 32.45", "dB", 20 * math.log10(2) + 32.45),
    ("level - 10 * log10(n)", "dBm", 20 - 10 * math.log10(4)),
    ("12 dB * (angle / 60 deg)^2", "dB", 3),
    ("k * t * 1 MHz", "W", 1.380649e-15),
    ("T0 * (lin(3 dB) - 1)", "K", 290 * (10**0.3 - 1)),
    ("c / 1 GHz", "m", 0.299792458),
    ("sin(angle)", "1", 0.5),
    ("acos(0.5)", "deg", 60),
    ("atan2(d, -2000 m)", "deg", 135),
    ("sinc(angle - 30 deg)", "1", 1),
    ("mod(-angle, 360 deg)", "deg", 330),
    ("max(level, 0 dBW)", "dBm", 30),
    ("if(angle < 1 rad, d, 0 m)", "m", 2000),
    ("erfc(n / 4)", "1", math.erfc(1)),
    ("erfc(erfcinv(n * 1e-7))", "1", 4e-7),
    ("j0(n / 4)", "1", 0.7651976865579666),  # Abramowitz and Stegun, table 9.1
    ("1 kbit / 2 s", "bit/s", 500),
]
REFUSED = [
    ("10 dBW + 10 dBW", "dBW", "power_sum"),
    ("level + p", "dBW", "cannot be added"),
    ("3 dBW + 5 km", "dBW", "cannot be added"),
    ("t * (gain - 1)", "K", "lin(gain)"),
    ("t * gain", "K", "lin(x)"),
    ("2 * level", "dBW", "x + dB(2)"),
    ("level * gain", "dBW", "cannot be multiplied"),
    ("log10(d)", "1", "takes a pure number"),
    ("10 * log10(p / 1 W)", "dBW", "dB(x)"),
    ("sin(n)", "1", "takes an angle"),
    ("angle + 1", "deg", "Give the number its unit"),
    ("n + 1", "dB", "dB(n + 1) if it is a power ratio, or (n + 1) * 1 dB"),
    ("10^(gain / 10)", "1", "lin(x)"),
    ("dB(gain)", "dB", "already in decibels"),
    ("1 MHz", "bit/s", "data rate"),
    ("20 dB/K * t", "dB", "cannot be multiplied"),
    ("log(n)", "1", "log10 or ln"),
    ("sqrt(-n)", "1", "no finite real value"),
    ("1 / (n - 4)", "1", "no finite real value"),
    ("9^9^9^9", "1", "limit"),
    ("(" * 100 + "1" + ")" * 100, "1", "limit"),
    ("max(1,000, 2)", "1", "thousands"),
    ("t + 20 degC", "K", "difference"),
    ("(n + 1", "1", "never closed"),
    ("gian", "dB", "Did you mean gain?"),
]


@pytest.mark.parametrize(("formula", "unit", "expected"), VALUES)
def test_value(formula, unit, expected):
    assert budget_with(formula, unit)["x"].value == approx(expected, rel=1e-12)


@pytest.mark.parametrize(("formula", "unit", "expected"), VALUES)
def test_sympy_and_arrays_agree_with_it(formula, unit, expected):
    term = budget_with(formula, unit)["x"]
    values = {operand.name: operand.value for operand in term.operands}
    assert float(term.expr.subs(values)) == approx(expected, rel=1e-12)
    arrays = [numpy.full(2, operand.value) for operand in term.operands]
    assert numpy.ravel(term.rule.evaluate_arrays(*arrays))[0] == approx(expected, rel=1e-12)


@pytest.mark.parametrize(("formula", "unit", "words"), REFUSED)
def test_refuses_with_advice(formula, unit, words):
    with pytest.raises(symlink.InputError) as caught:
        budget_with(formula, unit)
    assert words in str(caught.value)


def test_prints_in_the_order_written():
    assert budget_with("n/p*p - (d/d)", "1")["x"].formula == "n / p * p - (d / d)"


@pytest.mark.parametrize("name", ["E", "I", "S", "N", "gamma", "lambda", "beta"])
def test_names_that_sympy_reserves_are_ordinary_terms(name):
    budget = symlink.load(
        {"symlink": 1, "terms": {name: "3 m", "x": {"formula": f"2 * {name}", "unit": "m"}}}
    )
    assert budget["x"].value == 6


@pytest.mark.parametrize(
    "formula",
    ["__import__('pathlib').Path('{}').touch()", "open('{}', 'w')", "`open('{}','w')`", "n.__class__"],
)
def test_a_formula_never_runs_code(formula, tmp_path):
    with pytest.raises(symlink.InputError):
        budget_with(formula.format(tmp_path / "made"), "1")
    assert not list(tmp_path.iterdir())


ATOMS = st.sampled_from([*GIVEN, "0", "1", "2.5", "1e99", "pi", "3 dB", "-9 dBm", "1 m", "k", "90 deg"])
CALLED = st.sampled_from(
    ["sqrt", "log10", "dB", "lin", "sin", "tan", "asin", "exp", "abs", "floor", "erfcinv", "-"]
)
FORMULAS = st.recursive(
    ATOMS,
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from("+-*/^"), inner)
        | st.builds("{}({})".format, CALLED, inner)
        | st.builds("{}({}, {})".format, st.sampled_from(["min", "mod", "atan2", "power_sum"]), inner, inner)
        | st.builds("if({} < {}, {}, {})".format, inner, inner, inner, inner)
    ),
    max_leaves=6,
)
NOISE = st.text(max_size=20) | st.lists(ATOMS | st.sampled_from("()+-*/^,<` ."), max_size=8).map("".join)


@settings(max_examples=400)
@given(FORMULAS | NOISE, st.sampled_from(["1", "dB", "m", "dBW"]))
def test_any_formula_gives_a_finite_value_or_a_clear_error(formula, unit):
    try:
        value = budget_with(formula, unit)["x"].value
    except symlink.InputError as error:
        assert all(problem.cause and problem.location for problem in error.problems)
    else:
        assert math.isfinite(value)


@given(FORMULAS)
def test_a_printed_formula_reads_back_to_the_same_tree(formula):
    tree = parse_formula(formula)
    assert parse_formula(formula_text(tree)) == tree
