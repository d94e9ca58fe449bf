"""The Python API, on a downlink that is worked out here line by line."""

import math

import numpy
import pytest
import sympy
from examples import EXAMPLES, budget_of, example
from pytest import approx

import symlink
from symlink.engine.working import working

DOWNLINK = """
links:
  downlink:
    frequency: 8.2 GHz
    geometry: {range: 2000 km}
    transmitter: {power: 10 W, line_loss: 1 dB, antenna: {gain: 6 dBi}}
    receiver: {antenna: {gain: 45 dBi}, system_temperature: 200 K}
    signal: {data_rate: 10 Mbit/s, required_ebn0: 4 dB}
"""
RANGE, POWER = "downlink.geometry.range", "downlink.transmitter.power"


def margin(kilometres=2000, watts=10):
    loss = 20 * numpy.log10(4 * math.pi * kilometres * 1e3 * 8.2e9 / 299_792_458)
    return 10 * numpy.log10(watts / (1.380649e-23 * 200 * 1e7)) - 1 + 6 - loss + 45 - 4


@pytest.fixture(scope="module")
def budget():
    return budget_of(DOWNLINK)


def test_margin(budget):
    assert budget["downlink.margin"].value == approx(margin(), abs=1e-10)
    assert budget["downlink.margin"].to("dB") == approx(14.844207, abs=1e-6)


def test_a_built_in_term_has_one_unit_whatever_was_typed(budget):
    units = {name: budget[name].unit for name in (POWER, RANGE, "downlink.frequency", "downlink.cn0")}
    assert list(units.values()) == ["dBW", "m", "Hz", "dBHz"]


def test_a_term_converts_and_gives_a_linear_quantity(budget):
    assert budget[POWER].to("dBm") == approx(40)
    assert budget[POWER].quantity.to("mW").magnitude == approx(10_000)
    assert budget[RANGE].quantity.to("km").magnitude == approx(2000)
    with pytest.raises(symlink.InputError, match="is a power"):
        budget[POWER].to("km")


def test_expr_is_sympy_over_the_inputs(budget):
    loss = budget["downlink.path.free_space_loss"].expr
    slope = sympy.diff(loss, sympy.Symbol(RANGE)).subs(RANGE, 2e6)
    assert float(slope) == approx(20 / math.log(10) / 2e6)


def test_a_term_is_typeset_in_jupyter(budget):
    assert r"\log_{10}" in budget["downlink.path.free_space_loss"]._repr_latex_()


def test_with_values_leaves_the_budget_as_it_was(budget):
    assert budget.with_values({POWER: "5 W"})["downlink.margin"].value == approx(margin(watts=5))
    assert budget["downlink.margin"].value == approx(margin())


def test_a_stated_term_is_used_and_keeps_what_its_inputs_give(budget):
    stated = budget.with_values({"downlink.transmitter.eirp": "17 dBW"})
    assert stated["downlink.margin"].value == approx(margin() + 2)
    assert stated["downlink.transmitter.eirp"].alternative.value == approx(15)


def test_a_stated_term_needs_no_inputs():
    budget = budget_of("""
        links:
          l: {transmitter: {eirp: 15 dBW}, path: {free_space_loss: 170 dB}, receiver: {g_over_t: 20 dB/K}}
    """)
    assert budget["l.cn0"].value == approx(15 - 170 + 20 + 228.5992, abs=1e-4)


def test_an_omitted_loss_is_absent_from_the_equation(budget):
    assert "line_loss" in budget["downlink.transmitter.eirp"].formula
    assert "loss" not in budget["downlink.receiver.g_over_t"].formula


def test_an_unknown_term_is_a_key_error_with_a_suggestion(budget):
    with pytest.raises(KeyError, match=r"Did you mean downlink\.margin"):
        budget["margin"]


def test_a_cycle_prints_its_chain():
    with pytest.raises(symlink.InputError, match="a -> b -> c -> a"):
        budget_of("terms: {a: {formula: b, unit: m}, b: {formula: c, unit: m}, c: {formula: a, unit: m}}")


def test_a_cycle_through_the_model_prints_its_chain(budget):
    with pytest.raises(
        symlink.InputError, match=r"transmitter\.power -> .*eirp -> downlink\.transmitter\.power"
    ):
        budget.with_values({POWER: {"formula": "eirp - 5 dB"}})


def test_a_long_chain_of_terms_needs_no_recursion():
    terms = {"t0": "1 m"} | {f"t{n}": {"formula": f"t{n - 1} + 1 m", "unit": "m"} for n in range(1, 1200)}
    budget = symlink.load({"symlink": 1, "terms": dict(reversed(terms.items()))})
    assert budget["t1199"].value == 1200
    assert budget.function("t1199", {"t0": "m"})(2.0) == 1201


class TestFunction:
    def test_floats_and_arrays(self, budget):
        function = budget.function("downlink.margin", {RANGE: "km"})
        ranges = numpy.linspace(500, 3000, 40_001)
        assert function(ranges) == approx(margin(ranges), abs=1e-10)
        assert type(function(750)) is float and function(750) == approx(margin(750), abs=1e-10)

    def test_two_inputs_broadcast(self, budget):
        function = budget.function("downlink.margin", {RANGE: "km", POWER: "W"})
        ranges, powers = numpy.array([[500.0], [900.0]]), numpy.array([1.0, 2.0, 3.0])
        assert function(ranges, powers) == approx(margin(ranges, powers))

    def test_a_derived_term_can_be_an_input(self, budget):
        assert budget.function("downlink.margin", {"downlink.transmitter.eirp": "dBm"})(46) == approx(
            margin() + 1
        )

    @pytest.mark.parametrize("point", [-1.0, 0.0, math.nan, numpy.array([500.0, -1.0])])
    def test_a_point_outside_the_domain_is_an_error(self, budget, point):
        with pytest.raises(symlink.InputError, match=r"geometry\.range"):
            budget.function("downlink.margin", {RANGE: "km"})(point)

    def test_an_input_of_no_effect_is_an_error(self, budget):
        with pytest.raises(symlink.InputError, match="does not depend"):
            budget.function("downlink.transmitter.eirp", {RANGE: "km"})

    def test_a_wrong_unit_is_an_error(self, budget):
        with pytest.raises(symlink.InputError, match="length"):
            budget.function("downlink.margin", {RANGE: "W"})


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_line_that_explain_prints_recomputes(name):
    lines = {}
    for term in example(name).values():
        if term.rule and hasattr(term.rule, "tree"):
            lines[f"t{len(lines)}"] = working(term)
    terms = {
        key: {"formula": each.substituted_text, "unit": each.result.unit or "1"}
        for key, each in lines.items()
    }
    again = symlink.load({"symlink": 1, "terms": terms})
    for key, each in lines.items():
        assert again[key].value == approx(float(each.result.number), abs=each.result.resolution), (
            each.substituted_text
        )
