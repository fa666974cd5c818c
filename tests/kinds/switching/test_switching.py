"""Jumps and resets, against exact solutions and scipy."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from dynamics import compute_branches, compute_diagram, compute_portrait, load_model, parse_model

HARVEST = "x' = x (1 - x) - x y - if(x > T, h x, 0); y' = y (x - 0.3 - y); T = 0.5; h = 0.6"


def portrait(text, parameters=None, **options):
    return compute_portrait(parse_model(text), parameters, **options)


def test_a_slide_ends_exactly_where_a_field_is_tangent():
    found = portrait(
        "x' = y; y' = -x - 0.5 sign(y - 0.3)", view=(-2, 2, -2, 2), orbits=[(-0.4, 0.3)], time=3 + math.pi / 2
    )
    (stretch,), (orbit,) = found.sliding, found.orbits
    assert sorted(stretch.x[[0, -1]]) == pytest.approx([-0.5, 0.5], abs=1e-6) and stretch.attracts
    # It rides the belt for a time 3, and then makes a quarter turn round (0.5, 0).
    assert (orbit.x[-1], orbit.y[-1]) == pytest.approx((0.8, 0), abs=1e-8)


@pytest.mark.parametrize(
    ("below", "above", "kind"),
    [
        (("-x", "1"), ("-x", "-2"), "stable pseudo-node"),
        (("x", "1"), ("x", "-2"), "pseudo-saddle"),
        (("-x", "-1"), ("-x", "2"), "pseudo-saddle"),
        (("x", "-1"), ("x", "2"), "unstable pseudo-node"),
    ],
)
@pytest.mark.parametrize("turn", [0, 2])
def test_a_pseudo_equilibrium_has_its_kind_in_any_coordinates(below, above, kind, turn):
    f, g = (f"if(y > 0, {upper}, {lower})" for lower, upper in zip(below, above, strict=True))
    text = f"u' = c f - s g; v' = s f + c g; x = c (u - 1) + s v; y = c v - s (u - 1); f = {f}; g = {g}"
    found = portrait(text, {"c": math.cos(turn), "s": math.sin(turn)})
    (point,) = found.pseudo_equilibria
    assert (point.kind, point.attracts, found.equilibria) == (kind, kind.startswith("stable"), ())
    assert (point.x, point.y) == pytest.approx((1, 0), abs=1e-10)


def test_a_kink_needs_no_warning():
    found = portrait("x' = -x + max(0, 2x - y + 1); y' = (-y + max(0, 3x))/5")
    assert len(found.cycles) == 1 and not (found.warnings or found.thresholds)


def test_sliding_into_a_corner_is_warned_of_there():
    (doubt,) = portrait("x' = -sign(x - 1); y' = -sign(y - 2)").doubts
    assert (doubt.code, doubt.place.x, doubt.place.y) == ("corner", pytest.approx(1), pytest.approx(2))


def test_with_a_delay_a_jump_is_warned_of():
    assert "jumps" in [doubt.code for doubt in portrait("x' = -x(t - 1) + sign(x)").doubts]


def test_boundary_equilibria_lie_on_their_lines():
    model = parse_model(HARVEST, quadrant=True)
    found = compute_diagram(model, plane=("T", "h"), window=(0.35, 0.9, 0.05, 0.6), seconds=60)
    assert [curve.kind for curve in found.curves] == ["BE"] * 3 and not found.warnings
    for curve in found.curves:
        lines = (0.65 + 0 * curve.p2, 0.65 - curve.p2 / 2, 1 - curve.p2)
        assert min(np.abs(curve.p1 - line).max() for line in lines) < 1e-8


def test_a_sliding_cycle_ends_where_the_unstable_one_grazes():
    def gap(speed):
        """Between the point at which the mass is torn free and its next greatest speed."""

        def field(t, state):
            return state[1], -state[0] - 0.1 * state[1] + (1 + math.exp(2 * (state[1] - speed))) / 2

        def top(t, state):
            return field(t, state)[1] if t > 1 else -1

        top.terminal, top.direction = True, -1
        start = (1 - 0.1 * speed, speed)
        return solve_ivp(field, (0, 20), start, "DOP853", rtol=1e-13, atol=1e-14, events=top).y[1, -1] - speed

    found, fold = compute_branches(load_model("dry-friction"), seconds=60), brentq(gap, 1.8, 1.9, xtol=1e-13)
    assert [point.kind for point in found.points] == ["H", "LPC"] and not found.warnings
    assert found.points[1].p[0] == pytest.approx(fold, abs=1e-8)
    assert [one.p.max() for one in found.cycles] == pytest.approx([fold, fold], abs=1e-3)


def test_rounding_carries_no_cycle_past_its_end():
    # With c ≥ 1 nothing overshoots, so no orbit crosses the jump twice.
    found = compute_branches(parse_model("x' = y; y' = -x - 2c y + sign(y); c = 0.1"), range=(0.05, 1.2), vary="c")
    assert 0.85 < max(one.p.max() for one in found.cycles) < 1


@pytest.mark.parametrize("restitution", [0.3, 0.8])
@pytest.mark.parametrize("others", ["", "; z' = -z"])
def test_a_ball_stops_bouncing_at_a_finite_time(restitution, others):
    found = portrait(f"x' = v; v' = -1{others}; when x <= 0: v = -{restitution} v", orbits=[(1, 0)], time=30)
    (orbit,) = found.orbits
    assert (orbit.end, orbit.t[-1]) == ("resets", pytest.approx(2**0.5 * (1 + restitution) / (1 - restitution)))
    assert "endless-resets" in [doubt.code for doubt in found.doubts] and "ever faster" in found.summary


def test_a_reset_assigns_at_once_and_is_two_points_at_one_time():
    (orbit,) = portrait("x' = 1; y' = 0; when x >= 1: x = y, y = x", orbits=[(0, -3)], time=2).orbits
    (place,) = np.flatnonzero(np.diff(orbit.t) == 0)
    assert [*orbit.x[place : place + 2], *orbit.y[place : place + 2]] == pytest.approx([1, -3, -3, 1])


def test_the_multiplier_of_a_pattern_of_resets():
    # Between resets y falls by the factor 1/e.
    (cycle,) = portrait("x' = 1; y' = -y; when x >= 1: x = 0, y = 2y + 1").cycles
    assert (cycle.period, cycle.resets, cycle.stable) == (pytest.approx(1), 1, True)
    assert (cycle.log_multiplier, cycle.y.max()) == pytest.approx((math.log(2) - 1, 1 / (1 - 2 / math.e)))


def test_the_period_of_integrate_and_fire_along_its_branch():
    found = compute_branches(parse_model("v' = I - v; when v >= 1: v = 0; I = 1.5"), vary="I", range=(0, 3))
    (point,), (branch,) = found.points, found.cycles
    is_clear = branch.p > 1.01
    assert (point.kind, point.p[0], found.warnings) == ("BE", pytest.approx(1), ())
    assert branch.period[is_clear] == pytest.approx(-np.log(1 - 1 / branch.p[is_clear]), rel=1e-8)


def test_a_yearly_cull_ends_the_stock_where_it_outweighs_growth():
    model = parse_model("x' = x (1 - x); h = 0.5; when mod(t, 1) < 0.5: x = (1 - h) x")
    (point,) = compute_branches(model, vary="h", range=(0, 0.9)).points
    assert (point.kind, point.p[0]) == ("BPC", pytest.approx(1 - 1 / math.e, abs=1e-8))


def test_a_cycle_of_the_field_that_meets_a_wall_is_none():
    text = "x' = a x - y - x (x^2 + y^2); y' = x + a y - y (x^2 + y^2); a = 0.1; when x >= 0.5: x = 0, y = 0"
    assert [len(portrait(text, {"a": a}).cycles) for a in (0.2, 0.3)] == [1, 0]
    found = compute_branches(parse_model(text), vary="a", range=(-0.5, 1), seconds=60)
    assert max(one.p.max() for one in found.cycles) == pytest.approx(0.25, abs=5e-3)


def test_jumps_forcing_and_resets_work_in_a_larger_system():
    text = "x' = cos(t) + z - 1; y' = -sign(y) + 0 x; z' = 0.5 + y^2/1e20; z(0) = 0; when z >= 1: z = 0"
    (orbit,) = portrait(text, view=(-9, 9, -9, 9), orbits=[(0, 1)], time=5).orbits
    ends = [values[-1] for values in orbit.whole.states.values()]
    assert ends == pytest.approx([math.sin(5) + 2.25 - 5, 0, 0.5], abs=1e-7)


@pytest.mark.parametrize("threshold", [10, 35, 60])
def test_a_spike_that_takes_less_than_the_rounding_of_the_time_still_fires(threshold):
    found = compute_portrait(parse_model(f"v' = exp(v); when v >= {threshold}: v = 0"), orbits=[0], time=3.5)
    (cycle,), (orbit,) = found.cycles, found.orbits
    assert cycle.period == pytest.approx(-math.expm1(-threshold), abs=1e-10)
    assert (orbit.end, orbit.x[-1]) == ("time", pytest.approx(-math.log(3 * cycle.period - 2.5), abs=1e-7))
    assert (np.diff(orbit.t) >= 0).all() and (np.diff(orbit.t) == 0).sum() == 3
