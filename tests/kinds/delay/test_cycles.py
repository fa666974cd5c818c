"""Cycles by collocation. In z' = (g(|z|²) + i) z + k (z(t − τ) − z), with τ = 2π, they are circles of period 2π."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import lambertw

from dynamics import compute_branches, compute_diagram, compute_portrait, load_model, parse_model
from dynamics.entry.regions import compute_regions
from dynamics.entry.setting import family_for
from dynamics.entry.tour import walk_round
from dynamics.kinds.delay.cycles.leg import DelayLeg
from dynamics.kinds.delay.cycles.profile import Profile
from dynamics.kinds.delay.delayed import Delayed
from dynamics.kinds.delay.past import states_at
from dynamics.kinds.delay.periodic import polish
from dynamics.results.ends import End
from dynamics.results.ledger import Ledger
from tests.systems import SQUARE, system_of

RINGS = """
s = x^2 + y^2; g = a + b s - s^2
x' = g x - y + k (x(t - tau) - x)
y' = g y + x + k (y(t - tau) - y)
a = -0.16; b = 1; k = 0.02; tau = 2 pi
"""
MACKEY_GLASS = "x' = 2 x(t - tau)/(1 + x(t - tau)^n) - x; y' = x - y; n = 7; tau = 2"
POSITIVE = (0.1, 2, 0.1, 2)
DAI = load_model("delayed-ratio")


def radial_exponent(slope, k=0.02, tau=2 * math.pi):
    """The rightmost root of λ = slope + k (e^(−λτ) − 1)."""
    return slope - k + lambertw(k * tau * math.exp((k - slope) * tau)).real / tau


def of_kind(found, kind):
    return [one for one in found if one.kind == kind and not getattr(one, "asymptotic", False)]


def test_an_unstable_cycle_has_its_exact_size_period_and_multiplier():
    portrait = compute_portrait(parse_model(RINGS), view=SQUARE)
    inner, outer = sorted(portrait.cycles, key=lambda cycle: cycle.x.max())
    assert (inner.stable, outer.stable, portrait.warnings) == (False, True, ())
    for cycle, square in ((inner, 0.2), (outer, 0.8)):
        assert cycle.x**2 + cycle.y**2 == pytest.approx(square, rel=1e-8)
        assert cycle.period == pytest.approx(2 * math.pi, rel=1e-9)
        exponent = radial_exponent(2 * square * (1 - 2 * square))
        assert cycle.log_multiplier == pytest.approx(2 * math.pi * exponent, abs=1e-6)


@pytest.mark.parametrize(("excess", "kinds"), [(-1e-6, []), (0, [None]), (1e-6, [False, True]), (1e-3, [False, True])])
def test_beside_a_fold_both_cycles_are_found_and_on_it_one_is_semistable(excess, kinds):
    portrait = compute_portrait(parse_model(RINGS), {"a": excess - 0.25}, view=SQUARE)
    cycles = sorted(portrait.cycles, key=lambda cycle: cycle.x[0] ** 2 + cycle.y[0] ** 2)
    assert [None if cycle.semistable else cycle.stable for cycle in cycles] == kinds
    squares = sorted({0.5 + side * math.sqrt(max(excess, 0)) for side in (-1, 1)})[: len(kinds)]
    assert [cycle.x[0] ** 2 + cycle.y[0] ** 2 for cycle in cycles] == pytest.approx(squares, abs=1e-5)


def test_the_error_falls_at_the_order_of_the_polynomials():
    family = family_for(parse_model(RINGS), None, ["a"], (-1, 1), SQUARE, Ledger(60))
    guess, errors = Profile.of_mode(np.zeros(2), 0.45 * np.array([1, -1j]), 1.0, family.system), []
    for count in (6, 12):
        leg = DelayLeg.moving(family, guess.on(np.linspace(0, 1, count + 1)), np.array([-0.16]), 0)
        errors.append(np.abs(np.hypot(*replace(leg, tolerance=0.0).solved().profile.states.T) - math.sqrt(0.2)).max())
    assert math.log2(errors[0] / errors[1]) == pytest.approx(8, abs=0.7)


def test_a_branch_turns_at_its_exact_fold():
    found = compute_branches(parse_model(RINGS), vary="a", range=(-0.4, 0.1), view=SQUARE, seconds=60)
    assert [(point.kind, point.p[0]) for point in found.points] == [
        ("LPC", pytest.approx(-0.25, abs=1e-9)),
        ("H", pytest.approx(0, abs=1e-12)),
    ]
    assert [branch.stable for branch in found.cycles] == [False, True] and found.warnings == ()
    for branch in found.cycles:
        assert branch.p + branch.x_max**2 - branch.x_max**4 == pytest.approx(0, abs=1e-3)


def test_the_curve_of_folds_leaves_the_gh_point_along_its_parabola():
    model = parse_model(RINGS)
    diagram = compute_diagram(model, plane=("a", "b"), window=(-0.4, 0.1, -0.5, 1), view=SQUARE, seconds=60)
    (curve,) = of_kind(diagram.curves, "LPC")
    assert set(curve.ends) == {End.AT_GH, End.LEAVES_WINDOW} and diagram.warnings == ()
    assert curve.p1 == pytest.approx(-(curve.p2**2) / 4, abs=5e-4)
    assert curve.snap(-0.1, 0.6, 1) == pytest.approx((-0.09, 0.6), abs=1e-9)
    regions = compute_regions(model, None, diagram, view=SQUARE, seconds=60)
    assert sorted(region.cycles for region in regions.legend) == [0, 1, 2]


def test_a_doubling_is_where_shooting_finds_the_multiplier_minus_one():
    found = compute_branches(parse_model(MACKEY_GLASS), vary="n", range=(6, 8), view=POSITIVE, seconds=60)
    (point,) = of_kind(found.points, "PD")
    (cycle,) = compute_portrait(parse_model(MACKEY_GLASS), {"n": 7.39}, view=POSITIVE).cycles

    def multiplier(n):
        delayed = Delayed(system_of(MACKEY_GLASS, POSITIVE, n=n))
        times = delayed.node_times(8) % cycle.period
        history = np.array([np.interp(times, cycle.t, part) for part in (cycle.x, cycle.y)])
        return polish(delayed, history, cycle.period, np.ones(2), Ledger(60)).multiplier.real

    assert point.p[0] == pytest.approx(brentq(lambda n: multiplier(n) + 1, 7.38, 7.41, xtol=1e-7), abs=1e-5)
    stretches = sorted((round(branch.period.mean() / cycle.period), branch.stable) for branch in found.cycles)
    assert stretches == [(1, False), (1, True), (2, True)]
    diagram = compute_diagram(parse_model(MACKEY_GLASS), window=(6, 8, 1.5, 2.5), view=POSITIVE, seconds=60)
    (curve,) = of_kind(diagram.curves, "PD")
    assert curve.snap(7.4, 2.0, 1)[0] == pytest.approx(point.p[0], abs=1e-7)


def test_a_doubled_branch_that_returns_to_its_parent_is_drawn_once():
    found = compute_branches(DAI, {"h": 0.0056}, vary="c", range=(1.85, 1.95), seconds=60)
    first, second = (point.p[0] for point in of_kind(found.points, "PD"))
    (doubled,) = [branch for branch in found.cycles if branch.stable and first < np.median(branch.p) < second]
    assert sorted(doubled.p[[0, -1]]) == [first, second] and (np.diff(doubled.p) != 0).all() and found.warnings == ()


def test_a_collocated_cycle_is_an_orbit():
    (cycle,) = compute_portrait(DAI).cycles
    delayed = Delayed(system_of(DAI.source, (0, 1, 0, 1)))
    steps = delayed.run(delayed.constant((0.2, 0.14)), delayed.system.limits(time=900, tolerance=1e-12))[1]
    earlier, later = (states_at(steps, start + np.linspace(0, 10, 9)) for start in (850, 850 + cycle.period))
    assert later == pytest.approx(earlier, abs=2e-9)


def test_a_cycle_that_hugs_an_invariant_line_stays_stable_and_is_no_loop():
    """Wright's cycle comes within 1e-20 of x = −1."""
    model = parse_model("x' = -a x(t - 1) (1 + x); y' = x - y; a = 2")
    found = compute_branches(model, vary="a", range=(1, 4), seconds=60)
    assert ([point.kind for point in found.points], found.warnings) == (["H"], ())
    assert [(branch.stable, branch.p.max()) for branch in found.cycles] == [(True, pytest.approx(4))]


def test_a_branch_stops_at_the_end_of_its_range_and_names_a_torus():
    model = parse_model("x' = y; y' = 0.3 (1 - x^2) y - x + 0.4 x(t - tau); tau = 4")
    found = compute_branches(model, vary="tau", range=(0, 8), seconds=60)
    assert all(branch.p.min() >= -1e-9 and branch.p.max() <= 8 + 1e-9 for branch in found.cycles)
    (torus,) = of_kind(found.points, "TR")
    counts = [
        sum(one.stable for one in compute_portrait(model, {"tau": torus.p[0] + side}).cycles) for side in (-1e-3, 1e-3)
    ]
    assert counts == [1, 2]


def test_a_symmetry_breaks_at_a_branch_point_into_two_mirror_cycles():
    model = parse_model("x' = -x + a sin(x(t - 2)); y' = x - y; a = -3")
    found = compute_branches(model, vary="a", range=(-3.6, -3), view=(-4, 4, -4, 4), seconds=60)
    (point,) = found.points
    lopsided = [(branch.x_max + branch.x_min)[branch.p.argmin()] for branch in found.cycles if branch.p.max() < -3.1]
    assert (
        point.kind == "BPC"
        and sorted(np.round(lopsided, 2)) == [-(most := round(max(lopsided), 2)), 0, most] != [0] * 3
    )


def test_a_thin_slanted_cycle_is_found():
    (cycle,) = compute_portrait(DAI, {"h": 0.0035646, "tau": 0.40154, "c": 2.0484}).cycles
    assert not cycle.stable and np.corrcoef(cycle.x, cycle.y)[0, 1] > 0.95


def test_a_cycle_of_the_second_mode_is_found():
    model = parse_model("x' = y; y' = -0.27 (1 - x^2) y - x - 0.21 x(t - 4.84)")
    portrait = compute_portrait(model)
    (cycle,), (first, _, second, *_) = portrait.cycles, portrait.equilibria[0].eigenvalues
    frequency = 2 * math.pi / cycle.period
    assert not cycle.stable and abs(frequency - second.imag) < abs(frequency - first.imag)


def test_two_hopf_points_within_one_step_are_both_found():
    """On the axis, (1 − ω²)² + m²ω² = k² and sin ωτ = m ω/k."""
    m, k = 0.1845, -0.4978
    model = parse_model(f"x' = y; y' = {m} (1 - x^2) y - x + ({k}) x(t - tau); tau = 4")
    found = compute_branches(model, vary="tau", range=(0, 6), seconds=60)
    omegas = np.sqrt(np.roots([1, m**2 - 2, 1 - k**2]))
    delays = np.angle((1 - omegas**2 + 1j * m * omegas) / k) % (2 * np.pi) / omegas
    assert [point.p[0] for point in found.points] == pytest.approx(sorted(delays), rel=1e-10) and found.warnings == ()


def test_a_cycle_in_an_axis_is_listed_once():
    text = "x' = x (1 - x(t - 1.9)) - x y; y' = y (x - 2)"
    assert [cycle.stable for cycle in compute_portrait(parse_model(text, quadrant=True)).cycles] == [True]


def test_a_fold_on_a_cycle_is_named():
    turning = "w = a - x(t - 0.1); g = 1 - x^2 - y^2; x' = x g - y w; y' = y g + x w; a = 1.5"
    found = compute_branches(parse_model(turning), range=(0.5, 1.5), seconds=60)
    assert [(point.kind, point.p[0]) for point in found.points] == [("SNIC", pytest.approx(1))]


@pytest.mark.parametrize(
    ("tau", "cycle"), [(1.5, "a stable cycle"), (0.8, "an unstable cycle"), (1.8, "a stable cycle")]
)
def test_the_region_between_the_hopf_curve_and_the_loop_is_named_and_toured(tau, cycle):
    values = {"tau": tau}
    (point,) = compute_diagram(DAI, values, quick=True).points
    diagram = compute_diagram(DAI, values, unfolding=point.unfolding, seconds=60)
    (loop,) = of_kind(diagram.curves, "HL")
    assert set(loop.ends) == {End.AT_BT, End.LEAVES_WINDOW} and diagram.warnings == ()
    assert len(loop.p1) < 200  # its steps suit the window, however small the loop
    regions = compute_regions(DAI, values, diagram, seconds=60)
    assert [cycle in region.description for region in regions.legend] == [False, False, False, True]
    assert (regions.grid >= 0).all() and regions.warnings == ()
    stops = walk_round(DAI, values, diagram.plane, point, seconds=60)
    portraits = [compute_portrait(DAI, values | dict(zip(diagram.plane, stop.p, strict=True))) for stop in stops]
    assert [len(one.cycles) for one in portraits] == [0, 0, 0, 0, 1, 0, 0]
    assert [one.warnings for one in portraits] == [()] * len(stops)
    (found,) = portraits[4].cycles
    assert found.stable == (cycle == "a stable cycle")
