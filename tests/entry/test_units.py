"""With no view given, a change of the units of x, y and time changes nothing that is found."""

from dataclasses import replace

import numpy as np
import pytest

from dynamics import compute_branches, compute_diagram, compute_portrait, parse_model
from dynamics.model.expression import X, Y, substitute, symbol
from dynamics.model.natural_scales import natural_scales

FIELDS = {
    "relaxation": "x' = x - x^3/3 - y + I; y' = 0.08 (x + 0.7 - 0.8 y); I = 0.5",
    "nested cycles": "x' = y; y' = -x + y (m + y^2 - y^4/5); m = -0.3",
    "glycolysis": "x' = -x + a y + x^2 y; y' = b - a y - x^2 y; b = 0.6; a = 0.06",
    "reactor": "x' = -x + D (1 - x) exp(y); y' = -3.2 y + 14 D (1 - x) exp(y); D = 0.13",
    "switch": "x' = a/(1 + y^n) - x; y' = 3/(1 + x^n) - y; a = 3.5; n = 2.5",
    "predation": "x' = x (1 - x/K) - x y/(1 + x); y' = x y/(1 + x) - 0.4 y; K = 4",
    "centre": "x' = 1.1 x - 0.25 x y; y' = 0.1 x y - 0.4 y",
    "saddle-node": "x' = (x - 1)^2 + y; y' = -y",
    "cusp": "x' = y + x; y' = x^2 + x (y + x) - x - y",
    "weak focus": "x' = -y - x^3 + x^2; y' = x",
    "zero Jacobian": "x' = -x^3 + x^5; y' = -y^3 - x^2 y",
}


def in_units(model, across, up, pace):
    f, g = substitute(model.rates, {X: X / across, Y: Y / up})
    return replace(model, rates=(across * pace * f, up * pace * g), orbits=())


def random_units(seed):
    return (10 ** np.random.default_rng(seed).uniform(-12, 12, 3)).tolist()


@pytest.mark.parametrize("name", FIELDS)
@pytest.mark.parametrize("seed", range(4))
def test_a_portrait_is_the_same_in_any_units(name, seed):
    model, (across, up, pace) = parse_model(FIELDS[name]), random_units(seed)
    plain, scaled = compute_portrait(in_units(model, 1, 1, 1)), compute_portrait(in_units(model, across, up, pace))
    assert plain.equilibria
    assert [(one.kind, one.attracts, one.x / across, one.y / up) for one in scaled.equilibria] == [
        (one.kind, one.attracts, pytest.approx(one.x, abs=1e-8), pytest.approx(one.y, abs=1e-8))
        for one in plain.equilibria
    ]
    assert [(one.stable, one.period * pace) for one in scaled.cycles] == [
        (one.stable, pytest.approx(one.period, rel=1e-8)) for one in plain.cycles
    ]
    assert np.divide(scaled.view, [across, across, up, up]) == pytest.approx(plain.view, abs=0.15 * np.ptp(plain.view))
    assert not scaled.warnings


@pytest.mark.parametrize(
    ("name", "span"), [("relaxation", (0, 2)), ("nested cycles", (-2, 1)), ("reactor", (0.02, 0.3)), ("switch", (1, 9))]
)
@pytest.mark.parametrize("seed", range(2))
def test_branches_are_the_same_in_any_units(name, span, seed):
    model = parse_model(FIELDS[name])
    plain, scaled = (compute_branches(one, range=span) for one in (model, in_units(model, *random_units(seed))))
    assert plain.points
    assert [(one.kind, one.p) for one in scaled.points] == [
        (one.kind, pytest.approx(one.p, abs=1e-8)) for one in plain.points
    ]
    assert not scaled.warnings


@pytest.mark.parametrize("seed", range(2))
def test_a_plane_is_the_same_in_any_units(seed):
    model, window = parse_model("x' = y; y' = m + n y + x^2 + x y + x^2 y/4; m = -0.1; n = 0.1"), (-1, 0.3, -0.5, 1)
    plain, scaled = (compute_diagram(one, window=window) for one in (model, in_units(model, *random_units(seed))))
    assert {"SN", "H", "HL"} <= {curve.kind for curve in plain.curves}
    assert sorted(curve.kind for curve in scaled.curves) == sorted(curve.kind for curve in plain.curves)
    assert [(one.kind, one.p) for one in scaled.points] == [
        (one.kind, pytest.approx(one.p, abs=1e-8)) for one in plain.points
    ]
    assert not scaled.warnings


@pytest.mark.parametrize("name", ["relaxation", "nested cycles", "glycolysis", "reactor"])
@pytest.mark.parametrize("origin", [(-273.15, 0.0), (3000.0, -4000.0)])
def test_cycles_are_the_same_however_far_the_origin(name, origin):
    model = parse_model(FIELDS[name])
    moved = replace(model, rates=tuple(substitute(model.rates, {X: X + origin[0], Y: Y + origin[1]})))
    plain, shifted = compute_portrait(model), compute_portrait(moved)
    assert plain.cycles
    assert [one.period for one in shifted.cycles] == pytest.approx([one.period for one in plain.cycles], rel=1e-7)
    assert not shifted.warnings


def test_a_cycle_that_rounding_hides_beside_an_invariant_line_is_a_doubt():
    model = parse_model("x' = x (1 - x/4.5) - x y/(1.2 + x^2); y' = y (x/(1.2 + x^2) - 0.12)")
    moved = replace(model, rates=tuple(substitute(model.rates, {X: X - 25, Y: Y + 300})))
    assert len(compute_portrait(model).cycles) == 1
    assert [doubt.code for doubt in compute_portrait(moved).doubts] == ["near-invariant-line"]


def test_natural_scales_are_those_that_make_the_equations_dimensionless():
    model = parse_model("x' = r x (1 - x/K) - a x y; y' = r y (x/K - 1); r = 0.001; K = 3e8; a = 1e-15")
    values = {symbol("r"): 0.001, symbol("K"): 3e8, symbol("a"): 1e-15}
    assert natural_scales(model.rates, values, [1, 1]) == pytest.approx([3e8, 1e12])


def test_a_tiny_coefficient_does_not_drag_a_scale():
    model = parse_model("x' = -1e-40 x - y - x^2 + x y + y^2; y' = x + x^2 - x y")
    assert np.abs(np.log10(natural_scales(model.rates, {}, [1, 1]))).max() < 1
