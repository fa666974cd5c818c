import math

import numpy as np
import pytest
from scipy.special import lambertw

from dynamics import compute_branches, compute_diagram, compute_portrait, load_model, parse_model
from dynamics.entry.basins import compute_basins
from dynamics.kinds.delay.delayed import Delayed
from dynamics.kinds.delay.past import states_at
from dynamics.kinds.delay.stepper import NO_TARGETS, integrate_delayed
from dynamics.kinds.delay.winding import unstable_count
from tests.systems import SQUARE, portrait_of, system_of

DAI = {"r": 1, "K": 1, "m": 1, "f": 2, "d": 1.14159, "h": 0.004011932025, "tau": 1.5}
LINEAR = "x' = -a*x(t - tau); y' = x - 3*y; a = 1; tau = 1"
WRIGHT = "x' = -a*x(t - 1)*(1 + x); y' = x - y; a = 1.6"


def exact_linear(t, tau):
    """The method of steps, from the history 1."""
    return math.fsum((-1) ** k * (t - (k - 1) * tau) ** k / math.factorial(k) for k in range(min(int(t / tau) + 2, 60)))


def test_the_order_is_eight_on_a_known_solution():
    delayed, errors = Delayed(system_of(LINEAR, tau="pi/2")), []
    history = delayed.through(np.array([np.cos(delayed.node_times(16))] * 2))  # cos t is a solution
    for count in (2, 3, 4):
        mesh = np.arange(1, 8 * count + 1) * delayed.tau / count
        limits = delayed.system.limits(time=mesh[-1])
        steps = integrate_delayed(delayed.flow, delayed.tau, history, limits, NO_TARGETS, mesh)[1]
        errors.append(np.abs(states_at(steps, mesh)[0] - np.cos(mesh)).max())
    assert -np.polyfit(np.log([2, 3, 4]), np.log(errors), 1)[0] == pytest.approx(8, abs=0.5)


@pytest.mark.parametrize("tau", [1.0, 0.3, 0.01, 1e-7])
def test_orbits_from_a_constant_history_are_exact_and_small_delays_take_few_steps(tau):
    delayed = Delayed(system_of(LINEAR, tau=tau))
    steps = delayed.run(delayed.constant((1, 0)), delayed.system.limits(time=5.5, tolerance=1e-11))[1]
    assert states_at(steps, np.array([5.5]))[0, 0] == pytest.approx(exact_linear(5.5, tau), abs=1e-10)
    assert len(steps) < 150


def test_a_vanishing_delay_gives_the_ordinary_equation():
    model = load_model("delayed-ratio")
    none, tiny = (
        compute_portrait(model, DAI | {"c": 1.855, "tau": tau}, orbits=[(0.2, 0.14)], time=20) for tau in (0, 1e-10)
    )
    assert (none.delayed, tiny.delayed, tiny.orbits[0].backward) == (False, True, None)
    assert tiny.orbits[0].x[-1] == pytest.approx(none.orbits[0].x[-1], abs=1e-9)
    for first, second in zip(none.equilibria, tiny.equilibria, strict=True):
        assert (second.kind, second.eigenvalues[:2]) == (first.kind, pytest.approx(first.eigenvalues, abs=1e-8))


def test_roots_are_the_branches_of_lamberts_function():
    (point,) = compute_portrait(parse_model(LINEAR), {"a": 5}, view=SQUARE).equilibria
    assert point.eigenvalues[:6:2] == pytest.approx([lambertw(-5, k) for k in range(3)], rel=1e-12)
    assert point.kind == "unstable focus"


@pytest.mark.parametrize("a", [-1, 1, 2, 8, 100])
def test_the_argument_principle_counts_the_unstable_roots(a):
    expected = sum(lambertw(-a, k).real > 0 for k in range(-30, 30))
    assert unstable_count(np.array([3.0, 0, a, 3 * a, 0]), 1.0, 20_000)[0] == expected  # (λ + a e^(−λ))(λ + 3)


def test_wrights_equation_has_its_known_hopf_point_and_cycle():
    model = parse_model(WRIGHT)
    (point,) = compute_branches(model, vary="a", range=(1, 2), view=(-0.9, 2, -0.9, 2)).points
    assert (point.kind, point.p[0], point.coefficients["omega"]) == ("H", *[pytest.approx(math.pi / 2, rel=1e-12)] * 2)
    excess = 1e-3
    (cycle,) = compute_portrait(model, {"a": math.pi / 2 + excess}, view=(-0.9, 2, -0.9, 2)).cycles
    assert np.ptp(cycle.x) / 2 == pytest.approx(math.sqrt(40 * excess / (3 * math.pi - 2)), rel=5e-3)
    growth = lambertw(-math.pi / 2 - excess).real
    assert cycle.log_multiplier == pytest.approx(-2 * growth * cycle.period, rel=1e-2)
    amplitude = 2 * math.sqrt(growth / -point.coefficients["l1"] / (math.pi / 2))  # along the unit eigenvector
    assert math.hypot(np.ptp(cycle.x), np.ptp(cycle.y)) / 2 == pytest.approx(amplitude, rel=5e-3)


@pytest.mark.parametrize(("c", "peaks"), [(1.914, 1), (1.915, 2), (1.916, 4)])
def test_period_doubling(c, peaks):
    (cycle,) = [one for one in compute_portrait(load_model("delayed-ratio"), DAI | {"c": c}).cycles if one.stable]
    x = cycle.x[:-1]
    assert ((x > np.roll(x, 1)) & (x > np.roll(x, -1)) & (x > 0.2)).sum() == peaks
    assert cycle.log_multiplier < 0


def test_chaos_is_never_called_a_cycle():
    text = "x' = 0.2*x(t - 30)/(1 + x(t - 30)^10) - 0.1*x; y' = (x - y)/5"  # Mackey and Glass
    found = portrait_of(text, (0.1, 1.6, 0.1, 1.6))
    assert len(found.aperiodic_attractors) == 1 and not any(cycle.stable for cycle in found.cycles)
    assert "no period" in found.summary


def bt_of(tau):
    diagram = compute_diagram(load_model("delayed-ratio"), DAI | {"tau": tau}, quick=True)
    return next(point for point in diagram.points if point.kind == "BT"), diagram.warnings


def test_the_normal_form_tends_to_the_ordinary_one():
    ordinary = np.array(list(bt_of(0)[0].coefficients.values()))
    errors = [np.abs(list(bt_of(tau)[0].coefficients.values()) - ordinary).max() for tau in (1e-2, 1e-4)]
    assert errors[0] / errors[1] == pytest.approx(100, rel=0.02)


def test_near_the_triple_zero_the_normal_form_is_withheld():
    point, warnings = bt_of(2.03)
    assert point.unfolding is None
    assert "triple zero" in warnings[0]


def test_on_the_homoclinic_curve_the_loop_is_drawn():
    model = load_model("delayed-ratio")
    (value,) = [p.p[0] for p in compute_branches(model, DAI, vary="c", range=(1.9, 1.95)).points if p.kind == "HL"]
    assert [len(compute_portrait(model, DAI | {"c": value + offset}).loops) for offset in (0, 1e-5)] == [1, 0]


def test_basins_are_over_constant_histories():
    basins = compute_basins(parse_model("x' = x(t - 0.5) - x^3; y' = -y"), view=SQUARE, size=24)
    assert (basins.grid == (basins.x > 0)).all()


@pytest.mark.parametrize(("gain", "delay"), [(1.05, 100), (0.95, 100), (1.01, 300)])
def test_a_long_delay_is_classified(gain, delay):
    """The rightmost root is a value of Lambert's function."""
    model = parse_model(f"x' = -x - {gain} tanh(x(t - {delay}))")
    (point,) = compute_portrait(model, view=(-1, 1), seconds=60).equilibria
    rightmost = lambertw(-gain * delay * np.exp(delay)) / delay - 1
    assert point.attracts == (gain < 1) and point.eigenvalues[0] == pytest.approx(rightmost, abs=1e-9)


def test_modes_that_would_make_a_population_negative_are_no_doubt():
    found = compute_portrait(parse_model("x' = 6 x(t - 4.5) exp(-0.9 x(t - 4.5)) - 0.4 x", quadrant=True), seconds=60)
    assert [cycle.stable for cycle in found.cycles] == [True] and not found.doubts
