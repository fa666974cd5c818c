"""Curves of orbits that one shot cannot follow: canards, orbits along an axis, and saddles beside a fold."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import dynamics

FITZHUGH = "x' = x - x^3/3 - y + I; y' = eps (x + a - b y); I = 0.5; b = 1.2; a = 0.7; eps = 0.02"
BAZYKIN = "x' = x - x y/(1 + a x) - 0.01386 x^2; y' = -0.8507 y + x y/(1 + a x) - d y^2; a = 0.5; d = 0.1529"
REACTOR = "x' = -x + Da (1 - x) exp(y); y' = -y + B Da (1 - x) exp(y) - 1.208 y; Da = 0.1; B = 10"


def values_of(result, kind):
    return [point.p for point in result.points if point.kind == kind]


def test_a_branch_runs_once_through_both_canard_explosions():
    """The field is symmetric about I = a/b, so the two folds of cycles are too."""
    result = dynamics.compute_branches(dynamics.parse_model(FITZHUGH), vary="I", range=(0, 1), view=(-3, 3, -3, 3))
    (first,), (second,) = values_of(result, "LPC")
    assert first + second == pytest.approx(2 * 0.7 / 1.2, abs=1e-8)
    assert [branch.stable for branch in result.cycles] == [False, True, False]
    assert not result.warnings


def test_a_loop_beside_a_fold_is_located_although_its_cycles_pass_a_second_saddle():
    model, view = dynamics.parse_model(BAZYKIN), (-1, 110, -1, 60)
    result = dynamics.compute_branches(model, vary="a", range=(0.05, 0.9), view=view)
    ((loop,),) = values_of(result, "HL")
    counts = [len(dynamics.compute_portrait(model, {"a": loop + side}, view=view).cycles) for side in (-2e-6, 2e-6)]
    assert counts == [1, 0]
    assert not result.warnings


def test_a_heteroclinic_orbit_round_which_cycles_hug_an_axis():
    model = dynamics.load_model("beddington-deangelis")
    result = dynamics.compute_branches(model)
    ((value,),) = values_of(result, "HET")
    counts = [len(dynamics.compute_portrait(model, {result.vary: value * side}).cycles) for side in (0.9998, 1.0002)]
    assert sorted(counts) == [0, 1]


def test_a_fold_of_cycles_finds_the_loop_that_it_runs_into():
    """That loop lies in a sliver that no line across the window resolves."""
    model = dynamics.parse_model(REACTOR)
    result = dynamics.compute_diagram(model, plane=("Da", "B"), window=(0.02, 0.3, 6, 16), view=(-0.1, 1.1, -0.5, 17))
    neutral = [point for point in result.points if point.kind == "NS"]
    assert len(neutral) == 2
    assert not result.warnings
    for point in neutral:
        (damkohler, heat), x, y = point.p, point.x, point.y
        trace = -1 - damkohler * np.exp(y) - 2.208 + heat * damkohler * (1 - x) * np.exp(y)
        assert trace == pytest.approx(0, abs=1e-7)
        assert any(curve.kind == "LPC" and point.p in zip(curve.p1, curve.p2, strict=True) for curve in result.curves)


def test_a_loop_at_a_neutral_saddle_comes_back_to_it():
    model = dynamics.parse_model(REACTOR)
    result = dynamics.compute_diagram(model, plane=("Da", "B"), window=(0.1, 0.115, 9.5, 10.5), view=(0, 1, 0, 17))
    (point,) = [point for point in result.points if point.kind == "NS"]
    (damkohler, heat), saddle = point.p, np.array([point.x, point.y])

    def rates(_, state):
        burning = damkohler * (1 - state[0]) * np.exp(state[1])
        return np.array([burning - state[0], heat * burning - 2.208 * state[1]])

    values, vectors = np.linalg.eig(np.array([rates(0, saddle + step) / 1e-7 for step in 1e-7 * np.eye(2)]).T)
    leaving = vectors[:, values.argmax()] * np.sign(vectors[1, values.argmax()])
    orbit = solve_ivp(rates, (0, 25 / values.max()), saddle + 1e-6 * leaving, "Radau", rtol=1e-10, atol=1e-12)
    distances = np.hypot(*(orbit.y - saddle[:, None]))
    assert distances[distances.argmax() :].min() < 1e-3 * distances.max()


def test_a_loop_is_followed_to_the_fold_of_a_saddle_that_contracts_strongly():
    text = "S = 1; D = 1; n = 2.84; x' = 0.0222 + 2 (S x)^n/((S x)^n + (D y)^n + 20^n) - x/20; y' = 0.007889 (x - y)"
    result = dynamics.compute_diagram(dynamics.parse_model(text), window=(1, 20, 1, 15), view=(0, 45, 0, 45))
    assert any("the saddle meets another equilibrium" in curve.ends for curve in result.curves if curve.kind == "HL")
    assert not result.warnings


def test_stability_changes_at_a_double_zero_eigenvalue():
    """The branch x = ∛m has trace −x and determinant 3x²."""
    model = dynamics.parse_model("x' = y; y' = m - x^3 - x y; m = 0.5")
    result = dynamics.compute_branches(model, vary="m", range=(-1, 1), view=(-2, 2, -2, 2))
    assert {branch.stability: bool(branch.p.mean() > 0) for branch in result.equilibria} == {
        "stable": True,
        "unstable": False,
    }
    assert values_of(result, "BT") == [pytest.approx((0,), abs=1e-9)]
