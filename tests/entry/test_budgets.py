"""Every cap is forced, and shows as its doubt. With the usual budgets the same job does not have that doubt."""

import pytest

from dynamics import (
    budgets,
    compute_branches,
    compute_diagram,
    compute_formulas,
    compute_portrait,
    load_model,
    parse_model,
)
from dynamics.entry.basins import compute_basins
from dynamics.entry.regions import compute_regions
from tests.systems import SQUARE

DUFFING = "x' = y; y' = x - x^3 - y/4"
VAN_DER_POL = "x' = y; y' = (1 - x^2) y - x"
DOUBLE_ROOTS = "x' = x^4 - 2 x^2 + 1; y' = -y"
TAKENS = "x' = y; y' = a + b y + x^2 - x y; a = -0.1; b = -0.27"
RINGS = "r = x^2 + y^2; g = (r - 1)(r - 2 - a); x' = x g - y; y' = y g + x; a = 0"
CIRCLE = "r = x^2 + y^2; w = a + 1.1 - x; x' = x (1 - r) - y w; y' = y (1 - r) + x w; a = 0"
WRIGHT = "x' = -a x(t - 1) (1 + x); y' = x - y; a = 1.7"
MACKEY_GLASS = "x' = 2 x(t - 2)/(1 + x(t - 2)^a) - x; y' = x - y; a = 7"
LORENZ = "x' = 10 (y - x); y' = x (28 - z) - y; z' = x y - 8z/3"
DRIFTING = "x' = 1 + 0.2 sin(y - x); y' = 1.9 + 0.2 sin(x - y)"
SHAKEN = "x' = y; y' = x - x^3 - y + cos(t)/9"
TWO_WELLS = "x' = y; y' = x - x^3 - y/20 + cos(t)/9"
SLOW_SADDLE = "x' = x + cos(a t); y' = -y; a = 1"
WRIGHT_VIEW = (-0.9, 2, -0.9, 2)


def portrait(text, view=SQUARE, **options):
    return lambda: compute_portrait(parse_model(text), view=view, **options)


def branches(text, span, view=SQUARE):
    return lambda: compute_branches(parse_model(text), vary="a", range=span, view=view, seconds=60)


def plane():
    return compute_diagram(parse_model(TAKENS), plane=("a", "b"), window=(-0.3, 0.1, -0.5, 0.2), view=SQUARE)


def regions():
    model = load_model("bogdanov-takens")
    return compute_regions(model, None, compute_diagram(model))


FORCED = [
    ("EQUILIBRIA", 2, portrait(DUFFING), "too-many-equilibria"),
    ("ROOT_BOXES", 3, portrait(DUFFING), "equilibria-budget"),
    ("ROOT_BOXES", 3, branches(TAKENS, (-0.2, -0.05)), "equilibria-budget"),
    ("ROOT_BOXES", 3, plane, "equilibria-budget"),
    ("ROOT_BOXES", 3, lambda: compute_basins(parse_model(DUFFING), view=SQUARE, size=8), "equilibria-budget"),
    ("ROOT_CLUSTERS", 1, portrait(DOUBLE_ROOTS), "equilibria-budget"),
    ("ORBIT_STEPS", 5, portrait(VAN_DER_POL, orbits=[(1, 1)]), "orbit-budget"),
    ("ALL_ORBIT_STEPS", 10, portrait(VAN_DER_POL, orbits=[(1, 1), (0, 1)]), "orbit-budget"),
    ("WHOLE_STEPS", 5, portrait(LORENZ, orbits=[(1, 1)], time=5), "whole-budget"),
    ("DRIFT_STEPS", 5, lambda: compute_portrait(parse_model(DRIFTING, circle="x,y")), "rotations-budget"),
    ("SEPARATRIX_STEPS", 20, portrait(DUFFING), "separatrix-budget"),
    ("RETURN_STEPS", 3, portrait(VAN_DER_POL), "cycles-budget"),
    ("RETURN_STEPS", 3, plane, "cycles-budget"),
    ("BASIN_STEPS", 3, lambda: compute_basins(parse_model(DUFFING), view=SQUARE, size=8), "undecided-basins"),
    ("SCAN_STEPS", 3, branches(TAKENS, (-0.2, -0.05)), "connections-budget"),
    ("CIRCLE_STEPS", 3, branches(CIRCLE, (-0.4, 0.4)), "circle-undecided"),
    ("RAY_SAMPLES", 3, portrait(VAN_DER_POL), "cycles-budget"),
    ("RAY_SAMPLES", 3, regions, "cycles-budget"),
    ("RAY_STRETCHES", 0, portrait(VAN_DER_POL), "cycles-budget"),
    ("EQUILIBRIUM_BRANCHES", 1, branches(TAKENS, (-0.2, -0.05)), "too-many-branches"),
    ("EQUILIBRIUM_BRANCHES", 1, plane, "too-many-branches"),
    ("CYCLE_BRANCHES", 1, branches(RINGS, (-0.4, 0.4)), "too-many-branches"),
    ("LOCAL_CURVES", 1, plane, "too-many-curves"),
    ("CURVE_POINTS", 4, branches(TAKENS, (-0.2, -0.05)), "branch-budget"),
    ("CURVE_POINTS", 4, plane, "curve-budget"),
    ("LEGS", 1, branches(RINGS, (-0.4, 0.4)), "branch-budget"),
    ("LEGS", 1, plane, "curve-budget"),
    ("STRANDS", 1, branches(TAKENS, (-0.2, -0.05)), "too-many-sheets"),
    ("REGIONS", 1, regions, "too-many-regions"),
    ("DELAY_NODES", 1, portrait(WRIGHT, WRIGHT_VIEW), "undecided-stability"),
    ("DELAY_WINDING_STEPS", 2, branches(WRIGHT, (1, 2), WRIGHT_VIEW), "roots-uncounted"),
    ("DELAY_MODES", 0, portrait(WRIGHT, WRIGHT_VIEW), "too-many-modes"),
    ("DELAY_STEPS_PER_TURN", 1, portrait(WRIGHT, WRIGHT_VIEW), "unsettled-orbits"),
    ("DELAY_FAMILIES", 0, portrait(WRIGHT, WRIGHT_VIEW), "too-many-families"),
    ("DELAY_INTERVALS", 2, portrait(WRIGHT, WRIGHT_VIEW), "family-lost"),
    ("DELAY_INTERVALS", 4, branches(WRIGHT, (1, 3), WRIGHT_VIEW), "branch-lost"),
    ("DELAY_TURNS", 1, branches(MACKEY_GLASS, (6, 8), (0.1, 2, 0.1, 2)), "many-turns"),
    ("LEGS", 1, branches(WRIGHT, (1, 2), WRIGHT_VIEW), "branch-budget"),
    ("PULSE_MARKS", 1, portrait("x' = exp(-900 sin(t - 1)^2) - x; y' = -y"), "pulses-budget"),
    ("PIECES", 1, portrait("x' = y; y' = -x - sign(y)"), "too-many-jumps"),
    ("ITERATE_STEPS", 2, portrait(SHAKEN), "responses-budget"),
    ("MAP_STEPS", 100, portrait(SHAKEN), "responses-budget"),
    ("BORDER_POINTS", 0, portrait(TWO_WELLS), "responses-uncounted"),
    ("LINKS", 1, branches(SLOW_SADDLE, (0.1, 2)), "branch-lost"),
    ("PERIODIC_ORBITS", 1, portrait(SHAKEN), "too-many-responses"),
    ("EXACT_POINTS", 0, lambda: compute_formulas(load_model("bogdanov-takens"), seconds=60), "too-many-points"),
    ("ALGEBRA_BYTES", 20_000_000, lambda: compute_formulas(parse_model(TAKENS), seconds=60), "algebra-memory"),
]


def test_every_budget_is_forced():
    assert {name for name, *_ in FORCED} == {name for name in vars(budgets) if name.isupper()}


@pytest.mark.parametrize(("name", "value", "job", "code"), FORCED, ids=[f"{row[0]} {row[-1]}" for row in FORCED])
def test_a_cap_shows_as_its_doubt(monkeypatch, name, value, job, code):
    assert code not in [doubt.code for doubt in job().doubts]
    monkeypatch.setattr(budgets, name, value)
    result = job()
    assert code in [doubt.code for doubt in result.doubts]
    assert result.warnings == tuple(doubt.message for doubt in result.doubts)


def test_the_past_of_an_orbit_says_how_it_ended_if_that_is_in_view(monkeypatch):
    monkeypatch.setattr(budgets, "ORBIT_STEPS", 100)
    found = portrait("x' = y; y' = -x", orbits=[(1, 0)], time=20)()
    assert (found.orbits[0].end, found.orbits[0].backward.end) == ("time", "budget")
    assert [doubt.code for doubt in found.doubts] == ["orbit-budget"]
    assert "t = -" in found.warnings[0]


def test_the_search_behind_a_default_view_says_when_it_was_cut_short(monkeypatch):
    monkeypatch.setattr(budgets, "RAY_SAMPLES", 3)
    found = compute_branches(parse_model("x' = y; y' = (a - x^2) y - sin(x); a = 0.17"), range=(-1, -0.5))
    assert "unsure-view" in [doubt.code for doubt in found.doubts]


def test_a_plane_repeats_what_its_lines_could_not_follow():
    found = compute_diagram(load_model("cusp-codim3"), {"mu1": 0}, plane=("mu2", "mu3"), window=(-1, 1, -1, 1))
    assert "multiple-root" in [doubt.code for doubt in found.doubts]
