"""Forced equations, against exact solutions, Mathieu's characteristic values and scipy."""

import math

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.optimize import minimize_scalar
from scipy.special import mathieu_a, mathieu_b

from dynamics import InputError, compute_branches, compute_diagram, compute_formulas, compute_portrait, parse_model
from dynamics.entry.basins import compute_basins
from dynamics.entry.solutions import start_through

TWO_WELLS = "x'' + 0.3 x' - x + x^3 = F cos(1.2 t); F = 0.28"


def portrait(text, parameters=None, *, circle=None, period=None, **options):
    return compute_portrait(parse_model(text, circle=circle, period=period), parameters, **options)


def strobed(field, start, period):
    return solve_ivp(field, (0, period), start, method="DOP853", rtol=1e-12, atol=1e-13).y[:, -1]


@pytest.mark.parametrize(
    ("forcing", "period"),
    [
        ("cos(3t)", math.tau / 3),
        ("sin(t)^2", math.pi),
        ("abs(sin(t))", math.pi),
        ("sin(2t) + cos(3t)", math.tau),
        ("heav(mod(t, 1.5) - 1)", 1.5),
        ("sin(t) + sin(sqrt(2) t)", None),
        ("sin(t) + heav(t - 700) heav(700.01 - t)", None),
        ("t sin(t)", None),
    ],
)
def test_the_period_is_read_from_the_equations(forcing, period):
    assert portrait(f"x' = -x + {forcing}").forcing_period == (period and pytest.approx(period, rel=1e-14))


def test_a_declared_period_is_checked():
    assert portrait("x' = -x + sin(t)", period=12.57).forcing_period == pytest.approx(2 * math.tau, rel=1e-14)
    with pytest.raises(InputError, match="do not repeat after the time 5"):
        portrait("x' = -x + sin(t)", period=5)


@pytest.mark.parametrize("at", [0, 1, -7.5])
def test_the_strobe_is_taken_at_the_chosen_time(at):
    found = portrait("x' = -x + cos(t)", at=at, orbits=[0.5], time=20)
    (cycle,), (orbit,) = found.cycles, found.orbits
    exact = (math.cos(at) + math.sin(at)) / 2
    assert [*cycle.strobe.x, *orbit.strobe.x] == pytest.approx([exact] * (1 + len(orbit.strobe.x)), abs=1e-8)
    assert len(orbit.strobe.x) >= 3 and cycle.log_multiplier == pytest.approx(-math.tau)
    assert np.interp(0.0, found.graph.x, found.graph.y) == pytest.approx(math.cos(at))


def test_a_click_at_a_later_time_is_traced_back():
    (start,) = start_through(parse_model("x' = cos(t)"), None, 1.0, (2.0,), None)
    assert start == pytest.approx(2 - math.sin(1), abs=1e-8)


@pytest.mark.parametrize(
    ("pulse", "area"),
    [
        ("heav(t - 500) heav(500.001 - t)", 1e-3),
        ("exp(-((t - 317)/0.001)^2)", 1e-3 * math.sqrt(math.pi)),
        ("max(0, 1 - 1000 abs(t - 700))", 1e-3),
        ("heav(0.001 - mod(t - 50, 100))", 1e-2),
    ],
)
@pytest.mark.parametrize("others", ["", "; y' = 0", "; y' = z; z' = -y - x/1e9 - z"])
def test_no_pulse_is_stepped_over(pulse, area, others):
    model = parse_model(f"x' = {pulse}{others}")
    start = (0, 0)[: len(model.variables)]
    (orbit,) = compute_portrait(model, view=(-1, 1, -1, 1), orbits=[start], time=1000).orbits
    assert (orbit.whole.states["x"] if orbit.whole else orbit.x)[-1] == pytest.approx(area, rel=1e-6)


def test_every_response_returns_to_its_point_with_its_multipliers():
    def field(t, state):
        x, v = state
        return v, x - x**3 - 0.3 * v + 0.28 * math.cos(1.2 * t)

    found = portrait(TWO_WELLS)
    orders = [len(cycle.strobe.x) for cycle in found.cycles]
    assert (orders.count(1), found.warnings) == (3, ()) and {2, 4} <= set(orders)
    assert [order for order, cycle in zip(orders, found.cycles, strict=True) if cycle.stable] == [2, 2]
    for cycle in found.cycles:
        points = np.column_stack([cycle.strobe.x, cycle.strobe.y])
        images = [strobed(field, point, found.forcing_period) for point in points]
        assert np.array(images) == pytest.approx(np.roll(points, -1, axis=0), abs=1e-8)
        assert np.prod(cycle.multipliers) == pytest.approx(math.exp(-0.3 * cycle.period))  # Liouville


@pytest.mark.parametrize("force", [0.225, 0.275, 0.55])
def test_a_strongly_unstable_saddle_is_found(force):
    found = portrait(TWO_WELLS, {"F": force})
    assert sum(len(cycle.strobe.x) == 1 and cycle.log_multiplier > 4 for cycle in found.cycles) == 1


@pytest.mark.parametrize(("length", "time"), [(1e-4, 1e3), (1e5, 1e-2)])
def test_responses_do_not_depend_on_the_units(length, time):
    text = "x' = v/T; v' = (-0.1 v - x - x^3/L^2 + 0.2 L cos(1.35 t/T))/T; L = 1; T = 1"
    usual, scaled = (portrait(text, values).cycles for values in (None, {"L": length, "T": time}))
    assert [cycle.strobe.x[0] / length for cycle in scaled] == pytest.approx([cycle.strobe.x[0] for cycle in usual])
    assert [cycle.log_multiplier for cycle in scaled] == pytest.approx([cycle.log_multiplier for cycle in usual])


def test_the_manifolds_of_a_linear_saddle_are_its_eigenlines():
    found = portrait("x' = x/4 + cos(t); y' = -y/4", view=(-2, 2, -2, 2))
    (cycle,) = found.cycles
    assert sorted(one.stable for one in found.separatrices) == [False, False, True, True]
    for one in found.separatrices:
        along, across = (one.y, one.x - cycle.strobe.x[0]) if one.stable else (one.x, one.y)
        assert np.ptp(along) > 1.5 and np.abs(across).max() < 1e-3


def test_an_attractor_with_no_period_is_named_by_its_exponent():
    (chaos,) = portrait(TWO_WELLS, {"F": 0.5}).aperiodic_attractors
    (torus,) = portrait("x'' - 0.5 (1 - x^2) x' + x = cos(1.5 t)").aperiodic_attractors
    assert (chaos.kind, torus.kind) == ("chaotic", "quasi-periodic")
    assert 0.05 < chaos.lyapunov < 0.2 and abs(torus.lyapunov) < 2e-3


def test_a_resonance_with_no_damping_grows():
    assert portrait("x'' + x = cos(t)").summary == "No periodic response was found: orbits run off to infinity."


def test_basins_part_at_the_unstable_response():
    model = parse_model("x' = x - x^3 + 0.3 cos(t)")
    (unstable,) = [cycle for cycle in compute_portrait(model, at=1).cycles if not cycle.stable]
    basins = compute_basins(model, view=(-1, 1), size=100, at=1)
    (change,) = np.flatnonzero(np.diff(basins.grid[0]))
    assert basins.x[change] == pytest.approx(unstable.strobe.x[0], abs=0.05)


def test_mathieu_is_stable_between_its_characteristic_values():
    found = compute_branches(parse_model("x'' + (a - 3 cos(2t)) x = 0; a = 1"), vary="a", range=(-2, 6))
    values = [mathieu_a(0, 1.5), mathieu_b(1, 1.5), mathieu_a(1, 1.5), mathieu_b(2, 1.5), mathieu_a(2, 1.5)]
    assert [point.kind for point in found.points] == ["BPC", "PD", "PD", "BPC", "BPC"]
    assert [point.p[0] for point in found.points] == pytest.approx(values, abs=1e-8)
    stable = sorted(end for one in found.cycles if one.stable for end in one.p[[0, -1]])
    assert stable == pytest.approx([*values, 6], abs=1e-7) and not found.warnings


def test_a_doubled_branch_is_followed_where_it_is_very_unstable():
    found = compute_branches(parse_model(TWO_WELLS), vary="F", range=(0.26, 0.45), seconds=60)
    assert {doubt.code for doubt in found.doubts} == {"many-turns"}
    fourfold = [one for one in found.cycles if one.period[0] == pytest.approx(4 * math.tau / 1.2)]
    assert max(one.p.max() for one in fourfold) == pytest.approx(0.45)


def test_the_tongue_of_adlers_equation_has_straight_sides():
    model = parse_model("x' = w + K sin(t - x); w = 1; K = 0.3", circle="x")
    found = compute_diagram(model, plane=("w", "K"), window=(0.2, 1.8, 0, 0.7), seconds=60)
    assert [curve.kind for curve in found.curves] == ["LPC", "LPC"] and not found.warnings
    for curve in found.curves:
        assert np.abs(curve.p1 - 1) == pytest.approx(curve.p2, abs=1e-5)


def test_a_tongue_is_closed_after_one_turn_though_it_starts_at_its_fold():
    model = parse_model("x' = w - 0.8 sin(x) + 2.99871 sin(t); w = 1", circle="x")
    found = compute_branches(model, vary="w", range=(0, 2.5), seconds=60)
    assert sum(one.winding == (1, 0) and not one.stable for one in found.cycles) == 1 and not found.warnings


def test_the_default_range_is_round_the_frequency():
    found = compute_branches(parse_model("x' = -c x + F cos(w t); c = 1; F = 2; w = 3"))
    assert (found.vary, found.range) == ("w", (1.5, 6.0))
    (branch,) = found.cycles
    assert branch.x_max == pytest.approx(2 / np.hypot(1, branch.p), rel=2e-4)


@pytest.mark.parametrize(
    ("job", "words"),
    [
        (lambda: parse_model("x' = -x(t - 1) + sin(t)"), "forcing.*delay"),
        (lambda: parse_model("x' = -x(t - 1); when x > 1: x = 0"), "reset.*delay"),
        (lambda: parse_model("r' = r + sin(t); u' = 1", polar=True), "(?i)polar.*forcing"),
        (lambda: compute_branches(parse_model("x' = -a x + t")), "does not repeat"),
        (lambda: compute_formulas(parse_model("x' = -a x + b sin(t)")), "time"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(job, words):
    with pytest.raises(InputError, match=words):
        job()


@pytest.mark.parametrize("rate", [0.05, 0.01])
def test_slow_forcing_keeps_every_response_of_two_wells(rate):
    """So slowly forced, each stays beside a root of the field as it is at that time."""
    found = compute_portrait(parse_model(f"x' = x - x^3 + 0.3 cos({rate} t)"), seconds=60)
    assert [cycle.stable for cycle in found.cycles] == [True, False, True] and not found.doubts
    roots = np.sort(np.roots([-1, 0, 1, 0.3]).real)
    assert [cycle.strobe.x[0] for cycle in found.cycles] == pytest.approx(roots, abs=1.1 * rate**2)


@pytest.mark.parametrize("growth", [0.5, 3])
def test_daily_growth_follows_a_yearly_season(growth):
    """1/N obeys a linear equation, so it is a mean of the past capacities."""
    model = parse_model(f"N' = {growth} N (1 - N/(100 + 30 sin(2 pi t/365)))", quadrant=True)
    found = compute_portrait(model, seconds=60)
    (cycle,) = (cycle for cycle in found.cycles if cycle.stable)
    inverse, _ = quad(lambda u: math.exp(-u) / (100 - 30 * math.sin(2 * math.pi * u / growth / 365)), 0, 50)
    assert cycle.strobe.x[0] == pytest.approx(1 / inverse, rel=1e-9) and not found.doubts


def test_forcing_too_slow_for_the_budget_is_a_doubt():
    found = compute_portrait(parse_model("x' = x - x^3 + 0.3 cos(0.002 t)"), seconds=60)
    assert [doubt.code for doubt in found.doubts] == ["responses-budget"]


@pytest.mark.parametrize("drive", ["", " + 1e-30 sin(t)"])
def test_the_root_of_a_variable_that_rests_at_zero_stops_no_stiff_orbit(drive):
    model = parse_model(f"v' = (1 - v + sqrt(d))/0.001{drive}; d' = -d")
    (orbit,) = compute_portrait(model, orbits=[(0, 0)], time=20, view=(-1, 2, -1, 1), seconds=60).orbits
    assert (orbit.t[-1], orbit.x[-1], orbit.y[-1]) == pytest.approx((20, 1, 0))


def test_a_branch_stays_in_its_own_tongue():
    """The edge of the lowest step is where the least lead of any point over a period passes zero."""

    def least_lead(current):
        def rate(t, x):
            return current - np.sin(x) + 0.8 * np.cos(0.7 * t)

        def lead(x):
            orbit = solve_ivp(rate, (0, 2 * np.pi / 0.7), [x], "DOP853", rtol=1e-11, atol=1e-12)
            return orbit.y[0, -1] - x

        starts = np.linspace(-np.pi, np.pi, 25)
        best = min(starts, key=lead)
        return minimize_scalar(lead, bounds=(best - 0.3, best + 0.3), options={"xatol": 1e-6}).fun

    model = parse_model("x' = I - sin(x) + 0.8 cos(0.7 t); I = 1", circle="x")
    found = compute_branches(model, vary="I", range=(0, 2.5), seconds=60)
    edge = found.points[0].p[0]
    assert least_lead(edge - 1e-7) < 0 < least_lead(edge + 1e-7)
    assert max(branch.p.max() for branch in found.cycles if branch.winding == (0, 0)) == pytest.approx(edge)
