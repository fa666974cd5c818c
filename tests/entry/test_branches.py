import math

import numpy as np
import pytest

from dynamics import compute_branches, compute_portrait, load_model, parse_model
from tests.systems import SQUARE, image_box, random_affine, transformed

ROTATING = "r = x^2 + y^2; x' = x*({0}) - y*({1}); y' = y*({0}) + x*({1}); a = 0"
EXACT = [
    ("x' = a - x^2; y' = -y; a = 0", [("SN", 0)]),
    ("x' = a*x - x^2; y' = -y; a = 0", [("TC", 0)]),
    ("x' = (a + 1)*tanh(x) - x; y' = -y; a = 0", [("PF", 0)]),
    ("x' = 0.0001 - x^2 - (a - 0.337)^2; y' = -y; a = 0", [("SN", 0.327), ("SN", 0.347)]),
    (ROTATING.format("a + r - r^2", 1), [("LPC", -0.25), ("H", 0)]),
    (ROTATING.format("0.01 - (r - 1)^2 - (a - 0.3)^2", 1), [("LPC", 0.2), ("LPC", 0.4)]),
    (ROTATING.format("1 - r", "a + 1.1 - x"), [("SNIC", -0.1)]),
    # Each level curve below is invariant exactly when a = 0.
    ("x' = y; y' = x - x^2 + y*(a - (y^2/2 - x^2/2 + x^3/3)); a = 0", [("H", -1 / 6), ("HL", 0)]),
    ("x' = 1 - x^2; y' = x*y + (a - 0.1)*(1 - x^2); a = 0", [("HET", 0.1)]),
]


@pytest.mark.parametrize(("text", "expected"), EXACT)
@pytest.mark.parametrize("skewed", [False, True])
def test_points_of_normal_forms_are_exact(text, expected, skewed):
    matrix, shift = random_affine(np.random.default_rng(5)) if skewed else (np.eye(2), np.zeros(2))
    model = transformed(parse_model(text), matrix, shift)
    found = compute_branches(model, range=(-0.45, 0.5), view=image_box(SQUARE, matrix, shift))
    assert [(point.kind, point.p[0]) for point in found.points] == [
        (k, pytest.approx(p, abs=1e-9)) for k, p in expected
    ]
    assert not found.warnings


def test_a_branch_of_cycles_has_the_exact_size_period_and_stability():
    found = compute_branches(parse_model(ROTATING.format("a + r - r^2", 2)), range=(-1, 1), view=SQUARE)
    assert sorted(branch.stable for branch in found.cycles) == [False, True]
    for branch in found.cycles:
        assert branch.x_max**4 - branch.x_max**2 == pytest.approx(branch.p, abs=0.02)
        assert branch.period == pytest.approx(math.pi, rel=1e-6)
        assert ((branch.x_max**2 > 0.49) if branch.stable else (branch.x_max**2 < 0.51)).all()
    assert found.points[1].coefficients == pytest.approx({"omega": 2, "l1": 1})


@pytest.mark.parametrize("width", [1e-6, 1e-10])
def test_a_fold_is_still_a_fold_in_a_very_narrow_range(width):
    model = parse_model("x' = a - (x - 1)^2; y' = x - y; a = 0")
    found = compute_branches(model, range=(-width, width), view=SQUARE)
    assert [(point.kind, point.p[0]) for point in found.points] == [("SN", pytest.approx(0, abs=1e-6 * width))]
    assert sorted(branch.stability for branch in found.equilibria) == ["saddle", "stable"]


def test_an_equilibrium_that_is_always_double_gets_a_warning():
    found = compute_branches(load_model("bogdanov-takens"), {"mu1": 0}, vary="mu2", range=(-0.3, 0.7))
    assert "multiple root" in found.warnings[0]


@pytest.mark.parametrize(
    ("name", "values", "vary", "span"),
    [
        (
            "fear-effort",
            {"k": 0.2582, "lambda": 0.9505, "beta": 0.7149, "d": 0.05221, "e": 0.0194},
            "delta",
            (1.78, 2.9),
        ),
        ("fitzhugh-nagumo", {"I": 0.3025, "b": 0.8602, "epsilon": 0.08951}, "a", (0, 1.5)),
        ("beddington-deangelis", {"h": 0.03078, "a": 1.268, "b": 0.7093, "e": 3.252}, "D", (0, 11)),
        (
            "fear-effort",
            {"k": 0.1807, "delta": 0.3026, "beta": 2.353, "d": 0.05048, "e": 0.01912},
            "lambda",
            (0.2339, 1.111),
        ),
        ("holling-harvest", {"d": 0.3}, "h", (0, 0.2)),
    ],
)
def test_branches_and_portraits_count_the_same_objects(name, values, vary, span):
    """Continuation and the return map are independent methods. These ranges hold canards and slivers."""
    model = load_model(name)
    found = compute_branches(model, values, vary=vary, range=span)
    events = np.array([span[0], *(point.p[0] for point in found.points), span[1]])
    for value in (events[:-1] + 0.4 * np.diff(events))[np.diff(events) > 1e-6]:
        portrait = compute_portrait(model, values | {vary: value})
        crossings = [int(np.diff(branch.p > value).sum()) for branch in (*found.equilibria, *found.cycles)]
        assert sum(crossings[: len(found.equilibria)]) == len(portrait.equilibria)
        stabilities = np.repeat([branch.stable for branch in found.cycles], crossings[len(found.equilibria) :])
        assert sorted(stabilities) == sorted(cycle.stable for cycle in portrait.cycles)


@pytest.mark.parametrize("span", [(0.5, 1.2), (0.6, 1.5), (0.2, 2)])
def test_no_branch_hops_across_a_figure_eight(span):
    model = parse_model("x' = y; y' = x - x^3 + a y - x^2 y; a = 1")
    found = compute_branches(model, vary="a", range=span, view=(-3, 3, -3, 3), seconds=60)
    for value in (0.79, 0.9, 1.1):
        passing = sum(branch.p.min() < value < branch.p.max() for branch in found.cycles)
        assert passing == len(compute_portrait(model, {"a": value}, view=(-3, 3, -3, 3)).cycles)
