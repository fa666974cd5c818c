"""Every way of evaluating an expression agrees with sympy, which shares no code with them."""

import math

import numpy as np
import pytest
import sympy

from dynamics.flow.jet import expand
from dynamics.flow.series import ORDER
from dynamics.flow.tape import values_at, values_over
from dynamics.methods.continuation.surface import surface_slopes
from dynamics.methods.equilibria.enclosure import enclose
from dynamics.model.expression import X, Y, evaluate
from dynamics.model.factors import factors
from tests.systems import system_of

x, y = sympy.symbols("x y", real=True)
FORMULAS = {
    "x^3*y - 2/(1 + x*y)": x**3 * y - 2 / (1 + x * y),
    "exp(-x*y) + log(x + y) + sqrt(x)": sympy.exp(-x * y) + sympy.log(x + y) + sympy.sqrt(x),
    "sin(9*x)*cos(7*y) + tan(x)": sympy.sin(9 * x) * sympy.cos(7 * y) + sympy.tan(x),
    "sinh(x) - cosh(y - 0.5) + tanh(x*y)": sympy.sinh(x) - sympy.cosh(y - 0.5) + sympy.tanh(x * y),
    "asin(x) + acos(y) + atan(x - y)": sympy.asin(x) + sympy.acos(y) + sympy.atan(x - y),
    "x^y + y^2.5 + (x - 2)^(-2) + erf(x)": x**y + y**2.5 + (x - 2) ** -2 + sympy.erf(x),
}
POINT = (0.37, 0.58)


def system(text):
    return system_of(f"x' = {text}; y' = x")


@pytest.mark.parametrize("text", FORMULAS)
def test_tape_and_machine_code_give_the_value_and_the_gradient(text):
    formula, field = FORMULAS[text], system(text)
    exact = [float(part.subs({x: POINT[0], y: POINT[1]})) for part in (formula, formula.diff(x), formula.diff(y))]
    point = np.array(POINT)
    assert values_at(field.linearisation, point)[[0, 2, 3]] == pytest.approx(exact, rel=1e-13)
    assert values_over(field.linearisation, np.tile(point[:, None], 300))[[0, 2, 3], -1] == pytest.approx(exact)
    value, _, slopes = surface_slopes(field.flow, np.empty(0, np.int64), point, np.ones(2))
    assert [value, *slopes[0]] == pytest.approx(exact, rel=1e-13)


@pytest.mark.parametrize("text", FORMULAS)
def test_jets_are_taylor_coefficients(text):
    (jet,) = expand(system(text).rates[:1], {}, POINT, np.eye(2))
    for i, j in ((2, 0), (1, 2), (2, ORDER - 2)):
        exact = FORMULAS[text].diff(x, i, y, j).subs({x: POINT[0], y: POINT[1]}) / math.factorial(i) / math.factorial(j)
        assert jet[i, j] == pytest.approx(float(exact), rel=1e-10, abs=1e-12)


@pytest.mark.parametrize("text", [*FORMULAS, "abs(x - y) + max(x, 0.4) + heav(y - 0.5)", "1/(x - y)"])
def test_intervals_hold_every_value_in_the_box(text):
    random, tape = np.random.default_rng(1), system(text).linearisation
    for _ in range(60):
        centre, radius = random.uniform(-0.2, 1.1, 2), 10 ** random.uniform(-6, 0, 2)
        low, high, _ = enclose(tape, centre, radius)
        values = values_over(tape, centre[:, None] + radius[:, None] * random.uniform(-1, 1, (2, 50)))
        defined = np.isfinite(values[0])
        assert ((low[:, None] <= values) & (values <= high[:, None]))[:, defined].all()


def test_factors_part_the_axis_from_the_rest_and_clear_denominators():
    found = factors(system("x^2*(1 - x) - 3*x^2/(1 + x)").rates[0])
    assert found.zeros[0] is X
    assert [evaluate(part, {X: 2.0, Y: 0.0}) for part in (*found.zeros, *found.poles)] == [2, -6, 3]


@pytest.mark.parametrize("text", [*list(FORMULAS)[:4], "y^2.5 + (x - 2)^(-2)"])
@pytest.mark.parametrize("size", [0.1, 1e-13])
def test_increments_are_as_precise_as_the_offset(text, size):
    formula = sympy.nsimplify(FORMULAS.get(text, y**2.5 + (x - 2) ** -2), rational=True)
    offset = np.array([size, -0.7 * size])
    base = dict(zip((x, y), map(sympy.Rational, POINT), strict=True))
    moved = {name: base[name] + sympy.Rational(step) for name, step in zip((x, y), offset, strict=True)}
    exact = formula.evalf(50, subs=moved) - formula.evalf(50, subs=base)
    value, _, _ = surface_slopes(system(text).around(POINT).flow, np.empty(0, np.int64), offset, np.ones(2))
    assert value == pytest.approx(float(exact), rel=1e-13, abs=0)
