"""The search of the whole domain, what the sentence claims of a bounded one, and the defaults."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

from dynamics import InputError, compute_branches, compute_diagram, compute_portrait, parse_model
from dynamics.entry.regions import compute_regions
from dynamics.methods.cycles.branch_finder import BranchFinder

LOTKA = "x' = 1.1 x - b x y; y' = 0.1 x y - 0.4 y; b = 0.25"
VIEW = (-1, 5, -1, 3.5)
NEURON = """par I=0, phi=0.04
v'=(I-2*(v+60)-8*w*(v+84)-2.2*(1+tanh((v+1.2)/18))*(v-120))/20
w'=phi*((1+tanh((v-2)/30))/2-w)*cosh((v-2)/60)
done"""


def found(text, **options):
    return [(one.kind, one.x, one.y) for one in compute_portrait(parse_model(text), **options).equilibria]


def test_a_view_bounds_the_search_unless_all_is_asked_for():
    bounded, whole = (compute_portrait(parse_model(LOTKA), view=VIEW, search=search) for search in (None, "all"))
    assert [len(one.equilibria) for one in (bounded, whole)] == [1, 2]
    assert "The search was limited to x from -1 to 5 and y from -1 to 3.5." in bounded.summary
    assert "limited" not in whole.summary
    assert "closed orbits" in whole.summary


def test_a_cycle_that_reaches_out_of_a_bounded_search_is_found():
    model = parse_model("x' = x - x y/(1 + 0.05 x) - 0.011 x^2; y' = -0.86 y + x y/(1 + 0.05 x) - 0.01 y^2")
    (bounded,), (whole,) = (compute_portrait(model, view=view).cycles for view in ((-1, 110, -1, 60), None))
    assert bounded.y.max() > 60
    assert bounded.period == pytest.approx(whole.period, rel=1e-8)


def test_a_periodic_field_is_searched_in_its_view_and_says_so():
    portrait = compute_portrait(parse_model("x' = y; y' = -sin(x) - y"), view=(-4, 4, -2, 2), search="all")
    assert len(portrait.equilibria) == 3
    assert "limited to x from -4 to 4" in portrait.summary


def test_a_search_is_a_box_or_all():
    with pytest.raises(InputError, match="four numbers, or 'all'"):
        compute_portrait(parse_model(LOTKA), search="everything")


@pytest.mark.parametrize(
    ("text", "view", "escapes"),
    [
        ("x' = x (1 - x^2/1e16); y' = -y", (-1, 1, -1, 1), False),
        ("x' = x (1 - x^2) (1 - x^2/1e10) (1 - x^2/1e12); y' = -y", None, False),
        ("x' = x; y' = -y", (-1, 1, -1, 1), True),
    ],
)
def test_infinity_is_said_only_of_orbits_that_go_there(text, view, escapes):
    assert ("infinity" in compute_portrait(parse_model(text), view=view).summary) == escapes


def test_a_cycle_is_found_however_far_it_reaches():
    portrait = compute_portrait(parse_model("x' = -0.00002 x - y - 3x^2 + 0.99 x y + y^2; y' = x + (2/9) x^2 - 3 x y"))
    assert len(portrait.cycles) == 4
    assert max(cycle.y.max() for cycle in portrait.cycles) > 1e9
    assert max(map(abs, portrait.view)) < 10


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x' = x^(n - 1) - 1; y' = -y; n = 3", [("stable node", -1, 0), ("saddle", 1, 0)]),
        ("x' = x^66 - 1; y' = -y", [("stable node", -1, 0), ("saddle", 1, 0)]),
        ("x' = if(x > 1, -1/x, -x); y' = -2y", [("stable node", 0, 0)]),
        ("x' = 2(1 - x); y' = -atan2(y, x)", [("stable node", 1, 0)]),
        ("x' = y; y' = -x^9 - y", [("stable node", 0, 0)]),
        ("x' = y; y' = x^11 - y", [("saddle", 0, 0)]),
        ("x' = y; y' = x^10 - y", [("saddle-node", 0, 0)]),
    ],
)
@pytest.mark.parametrize("view", [None, (-3, 3, -3, 3)])
def test_no_form_of_the_equations_loses_a_root(text, expected, view):
    assert found(text, view=view) == [(kind, pytest.approx(x), pytest.approx(y)) for kind, x, y in expected]


@pytest.mark.parametrize("rate", ["(a - 3 b) x", "a x - 3 b x"])
def test_a_coefficient_that_cancels_leaves_a_curve_of_equilibria(rate):
    portrait = compute_portrait(parse_model(f"x' = {rate}; y' = -y; a = 0.3; b = 0.1"), view=VIEW)
    assert (len(portrait.equilibrium_curves), portrait.equilibria) == (1, ())


def test_a_term_in_the_cube_of_the_speed_can_decide_a_nilpotent_focus():
    (_, focus, _) = compute_portrait(parse_model("x' = y^3 - x^3; y' = -x + 0.57 y^5")).equilibria
    assert (focus.kind, focus.attracts) == ("nilpotent focus", True)


def test_a_figure_eight_is_one_event_between_three_branches():
    result = compute_branches(parse_model("x' = y; y' = 0.1 x + m y - x^3 - x^2 y; m = 0.09"), range=(0.05, 0.15))
    (loop,) = [point.p[0] for point in result.points if point.kind == "HL"]
    assert loop == pytest.approx(0.08, rel=0.01)  # Melnikov's method gives 4/5 of the linear coefficient
    assert sum(np.isclose(branch.p[[0, -1]], loop, atol=1e-6).any() for branch in result.cycles) == 3


@pytest.mark.parametrize(
    ("text", "limit"), [("x' = 1 - (a - 0.3) x; y' = -y; a = 1", 0.3), ("x' = exp(-x) - a + 0.3; y' = -y; a = 1", 0.3)]
)
def test_an_equilibrium_that_goes_through_infinity_is_named(text, limit):
    result = compute_branches(parse_model(text), range=(-1, 1))
    assert [(point.kind, point.p[0]) for point in result.points] == [("INF", pytest.approx(limit, abs=1e-8))]
    assert not result.warnings


def test_regions_differ_only_across_a_curve():
    """The fourth equilibrium of two competitors is at infinity where a·b = 1."""
    model = parse_model("x' = x (1 - x - a y); y' = y (1 - y - b x); a = 0.5; b = 0.5")
    diagram = compute_diagram(model, window=(0.2, 2, 0.2, 2))
    curves = [curve for curve in diagram.curves if curve.kind == "INF"]
    assert np.concatenate([curve.p1 * curve.p2 for curve in curves]) == pytest.approx(1, abs=1e-3)
    assert min(curve.p1.min() for curve in curves) == pytest.approx(0.5, abs=1e-3)
    assert not diagram.warnings
    assert not compute_regions(model, None, diagram).warnings


def test_a_view_shows_the_turns_of_a_nullcline_round_a_point_at_rest():
    left, right, bottom, top = compute_portrait(parse_model("x' = x - x^3/3 - y; y' = 0.08 (x + 0.7 - 0.8 y)")).view
    assert -6 < left < -1.2 < 1 < right < 6
    assert -3 < bottom < -2 / 3 < 2 / 3 < top < 3


def test_a_view_of_populations_is_the_first_quadrant():
    left, right, bottom, top = compute_portrait(parse_model("S' = -0.3 S I/1e6; I' = 0.3 S I/1e6 - 0.1 I")).view
    assert -0.05 * right < left < 0 < 1e6 / 3 < right < 1e7
    assert -0.05 * top < bottom < 0 < 1e5 < top < 1e7


def test_a_view_shows_the_starting_orbit():
    portrait = compute_portrait(parse_model("x'=y\ny'=-100*x-y/10\ninit x=1,y=0\ndone"))
    assert portrait.view[2] < -9 < 9 < portrait.view[3]


def test_with_no_keys_the_range_holds_a_bifurcation():
    result = compute_branches(parse_model(NEURON))
    assert result.vary == "I"
    assert min(point.p[0] for point in result.points if point.kind == "H") == pytest.approx(93.8576, abs=1e-3)
    assert result.range[0] <= 0


def test_with_no_keys_a_parameter_that_changes_nothing_is_passed_over():
    result = compute_branches(parse_model("x' = k (m - x^2); y' = -y; k = 1; m = 0.5"))
    assert (result.vary, [point.kind for point in result.points]) == ("m", ["SN"])


ISLAND = "r = x^2 + y^2; g = 0.02 - (r - 1)^2 - (a - 0.25)^2 - (b - 0.25)^2; x' = x g - y; y' = y g + x; a = 0; b = 0"


def test_a_portrait_that_contradicts_the_curves_brings_on_a_finer_search():
    """The folds of cycles lie on a circle that the first lines across the window all miss."""
    diagram = compute_diagram(parse_model(ISLAND), window=(0, 1, 0, 1))
    (curve,) = diagram.curves
    assert np.hypot(curve.p1 - 0.25, curve.p2 - 0.25) == pytest.approx(math.sqrt(0.02), abs=1e-3)
    assert not diagram.warnings


def test_a_change_that_no_search_explains_is_a_doubt(monkeypatch):
    monkeypatch.setattr(BranchFinder, "add_through", lambda self, seeds: list(seeds))
    model = parse_model(ISLAND)
    for result in (compute_diagram(model, window=(0, 1, 0, 1)), compute_branches(model, {"b": 0.25}, range=(0, 1))):
        assert {doubt.code for doubt in result.doubts} == {"unexplained-change"}


def folds_of_sinc(low, high):
    """The values of sin(x)/x at its turning points, where tan x = x."""
    turns = (brentq(lambda x: math.sin(x) - x * math.cos(x), k * math.pi, (k + 0.5) * math.pi) for k in range(1, 40))
    return sorted(value for value in (math.sin(x) / x for x in turns) if low < value < high)


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        ("x' = r x - sin(x); r = 0.5", (0.1, 0.9)),
        ("x' = r x - sin(x); r = 0.5", (0.03, 0.9)),
        ("x' = y; y' = r x - sin(x) - 3 y; r = -0.5", (-0.9, -0.05)),
    ],
)
def test_branches_of_a_field_with_a_periodic_term_reach_every_fold(text, ends):
    branches = compute_branches(parse_model(text), vary="r", range=ends)
    folds = sorted(point.p[0] for point in branches.points if point.kind == "SN")
    assert folds == pytest.approx(np.repeat(folds_of_sinc(*ends), 2), rel=1e-9)
    assert not branches.doubts


@pytest.mark.parametrize(
    ("text", "ends", "view"),
    [
        ("x' = r x - sin(x); r = 0.5", (-100, 90), None),
        ("x' = (r - 0.31) x - sin(x); r = 0.5", (0, 1), None),
        ("x' = r - x sin(x); r = 1", (0, 2), None),
        ("x' = r x - sin(x); r = 0.5", (0.1, 0.9), (-4, 4)),
    ],
)
def test_branches_say_when_their_search_leaves_equilibria_out(text, ends, view):
    branches = compute_branches(parse_model(text), vary="r", range=ends, view=view)
    assert "limited-search" in [doubt.code for doubt in branches.doubts]


def test_a_plane_says_when_its_search_leaves_equilibria_out():
    model = parse_model("x' = h + r x - sin(x); h = 0; r = 0.5")
    endless = compute_diagram(model, plane=("r", "h"), window=(-1, 1.5, -1, 1))
    assert "limited-search" in [doubt.code for doubt in endless.doubts]
    assert not compute_diagram(model, plane=("r", "h"), window=(0.1, 1.5, -1, 1)).doubts


def test_copies_of_a_pendulums_equilibria_are_no_doubt():
    assert not compute_branches(parse_model("x' = y; y' = a - sin(x) - 2 y; a = 0.3"), vary="a", range=(0, 1.5)).doubts
