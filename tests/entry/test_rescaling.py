"""Diagrams for logarithmic and slanted axes, and the plane of a linear system, against closed forms."""

import numpy as np
import pytest

from dynamics import compute_branches, compute_diagram, load_model, parse_model
from dynamics.entry.branches import branches_on_axis
from dynamics.entry.diagram import diagram_on_axes
from dynamics.entry.regions import compute_regions
from dynamics.entry.rescaling import Rescaling

FOLD = parse_model("x' = a - b x + x^2; y' = -y; a = 1; b = 1")  # at a = b²/4


def test_on_logarithmic_axes_a_curve_and_its_regions_are_true_in_every_decade():
    axes = Rescaling("xy")
    diagram = diagram_on_axes(FOLD, None, plane=("a", "b"), window=(1e-6, 1, 1e-3, 10), view=None, axes=axes)
    (fold,) = diagram.curves
    a, b = (np.sqrt(values[1:] * values[:-1]) for values in (fold.p1, fold.p2))
    assert (fold.kind, fold.p1.min(), diagram.warnings) == ("SN", pytest.approx(1e-6), ())
    assert a == pytest.approx(b**2 / 4, rel=1e-3)
    assert fold.snap(3e-5, 1e-2, 1) == pytest.approx((2.5e-5, 1e-2), rel=1e-9)
    regions = compute_regions(FOLD, None, diagram, axes=axes)
    is_empty = np.array([region.description == "no equilibrium" for region in regions.legend])[regions.grid]
    ratio = regions.p1[None, :] / (regions.p2[:, None] ** 2 / 4)
    assert is_empty[ratio > 1.3].all() and not is_empty[ratio < 0.7].any()


def test_a_slanted_plane_resolves_a_band_that_the_upright_one_cannot():
    model, axes = (
        parse_model("x' = 1e10 (b - 3a)(1e-5 - b + 3a) - x^2; y' = -y; a = 0; b = 0"),
        Rescaling(slant=(3, -1e-5, 2e-5)),
    )
    diagram = diagram_on_axes(model, None, plane=("a", "b"), window=(-1, 1, -4, 4), view=(-2, 2, -1, 1), axes=axes)
    assert sorted(np.mean(curve.p2 - 3 * curve.p1) for curve in diagram.curves) == pytest.approx([0, 1e-5], abs=1e-12)
    regions = compute_regions(model, None, diagram, view=(-2, 2, -1, 1), axes=axes)
    (band,) = [region for region in regions.legend if "saddle" in region.description]
    assert 0 < band.at[1] - 3 * band.at[0] < 1e-5


def test_branches_on_a_logarithmic_axis_reach_the_lowest_decade():
    model = parse_model("x' = x (1 - x) - 1e-6/a; y' = -y; a = 1")
    branches = branches_on_axis(model, None, vary="a", range=(1e-7, 10), view=None, log="x")
    assert [(point.kind, point.p[0]) for point in branches.points] == [("SN", pytest.approx(4e-6, rel=1e-10))]
    for branch in branches.equilibria:
        assert branch.x * (1 - branch.x) * branch.p == pytest.approx(1e-6, rel=1e-2)


@pytest.mark.parametrize("model", [load_model("linear"), parse_model("u' = a u + v; v' = c u - 0.2 v; a = 0; c = 0")])
def test_a_linear_plane_has_its_five_kinds_and_no_transcritical_curve(model):
    diagram = compute_diagram(model, plane=("a", "c"), window=(-2, 2, -2, 2))
    assert sorted(curve.kind for curve in diagram.curves) == ["H", "LE"]
    regions = compute_regions(model, None, diagram)
    (boundary,) = regions.curves
    assert boundary.p2 == pytest.approx(-((boundary.p1 + 0.2) ** 2) / 4, abs=2e-3)
    kinds = {"a saddle", "a stable node", "a stable focus", "an unstable node", "an unstable focus"}
    assert ({region.description for region in regions.legend}, regions.warnings) == (kinds, ())


@pytest.mark.parametrize(
    ("rate", "kind"),
    [
        ("a x", "LE"),
        ("a (x + y^3)", "LE"),
        ("a x + y - x", "LE"),
        ("a x - x^5", "PF"),
        ("a x - x^2", "TC"),
        ("a x - x^3", "PF"),
        ("a x - x^4", "TC"),
    ],
)
def test_only_a_line_of_equilibria_is_called_one(rate, kind):
    branches = compute_branches(parse_model(f"x' = {rate}; y' = x - y; a = 0"), vary="a", range=(-1, 1))
    assert [point.kind for point in branches.points] == [kind]


def test_stability_changes_where_a_factor_of_a_whole_rate_changes_its_sign():
    model = parse_model("x' = a x; y' = (b - 1/2) y; a = 1; b = 0")
    branches = compute_branches(model, vary="a", range=(-1.3, 1.2))
    assert [(one.stability, one.p.mean() > 0) for one in branches.equilibria] == [("stable", False), ("saddle", True)]
    diagram = compute_diagram(model, plane=("a", "b"), window=(-1, 1, -1, 1))
    assert ([curve.kind for curve in diagram.curves], diagram.warnings) == (["LE", "LE"], ())
