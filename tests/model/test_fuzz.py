"""Any text gives a model or an InputError, and a formula means what Python makes of it."""

import contextlib
import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dynamics import InputError, parse_model
from dynamics.model.decoding import decode
from dynamics.model.values import constant_value, parameter_values
from dynamics.model.xppaut.writer import write_xppaut
from tests.model.field import rates

seeded = settings(max_examples=300, derandomize=True, deadline=None, database=None)

PIECES = [
    *"xytaef012()[]{}|+-*/^=,;.'_<>&#%\"@!\\ \n²₁αẋ√",
    *["x'", "y''", "dx/dt", "(t-", "(t)", "(0)", "sin", "min(", "delay(", "if", " then ", " else ", " and ", "1e308"],
    *[r"\frac", r"\dot", r"\sqrt[", r"\left", "f(u)=", "\npar ", "\ninit ", "\nset s {", "\n@ xlo=", "\nw ", "a=1"],
]
soup = st.lists(st.sampled_from(PIECES), max_size=8).map("".join)
FRAMES = ["{}{}", "x' = y{}\ny' = {}", "x' = a; y' = f(x)\nf(u) = {}\n{}", "x'' {} = {}", "par a=1\nx'=y{}\ny'=x\n{}"]
texts = st.builds(str.format, st.sampled_from(FRAMES), soup, soup) | st.text(max_size=40) | st.binary().map(decode)


@seeded
@given(texts)
def test_any_text_gives_a_model_or_a_placed_error(text):
    try:
        model = parse_model(text)
    except InputError as error:
        assert error.line >= 1 and error.column >= 1
        return
    with contextlib.suppress(InputError):
        assert all(map(math.isfinite, parameter_values(model).values()))
    assert all(parameter.low < parameter.high for parameter in model.parameters)
    assert not re.search(r"[<>$%#\"]", "".join(model.tex))


@seeded
@given(soup)
def test_any_value_gives_a_number_or_an_error(text):
    with contextlib.suppress(InputError):
        assert math.isfinite(constant_value(text))


def _longer(formulas):
    def join(sign, operation):
        return st.builds(lambda a, b: (f"({a[0]}){sign}({b[0]})", operation(a[1], b[1])), formulas, formulas)

    def call(name, function):
        return formulas.map(lambda a: (f"{name}({a[0]})", function(a[1])))

    return st.one_of(
        join("+", float.__add__),
        join("−", float.__sub__),
        join("", float.__mul__),
        st.builds(lambda a, b: (f"({a[0]})/(1+({b[0]})²)", a[1] / (1 + b[1] ** 2)), formulas, formulas),
        st.builds(lambda a, b: (f"max({a[0]}, {b[0]})", max(a[1], b[1])), formulas, formulas),
        call("-", float.__neg__),
        call("tanh", math.tanh),
        call("abs", abs),
    )


LEAVES = [("x", 0.7), ("y", -1.9), ("xy", 0.7 * -1.9), ("α", 0.25), ("2.5", 2.5), ("-3", -3.0), ("0", 0.0)]


@seeded
@given(st.recursive(st.sampled_from(LEAVES), _longer, max_leaves=8))
def test_formula_keeps_its_value_when_read_and_when_saved(formula):
    text, value = formula
    model = parse_model(f"x' = {text}; y' = x; alpha = 1/4")
    for read in (model, parse_model(write_xppaut(model))):
        assert rates(read, 0.7, -1.9)[0] == pytest.approx(value, rel=1e-12, abs=1e-12)
