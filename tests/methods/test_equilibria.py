import math

import numpy as np
import pytest
import sympy

from dynamics import compute_portrait, load_model, parse_model
from tests.systems import portrait_of


def places(portrait):
    return np.array([(point.x, point.y) for point in portrait.equilibria])


@pytest.mark.parametrize("seed", range(6))
def test_random_cubics_have_the_roots_of_their_resultant(seed):
    x, y = sympy.symbols("x y")
    random = np.random.default_rng(seed)
    f, g = (sum(int(random.integers(-9, 10)) * x**i * y**j for i in range(4) for j in range(4 - i)) for _ in "fg")
    exact = [float(root) for root in sympy.Poly(sympy.resultant(f, g, y), x).real_roots()]
    found = portrait_of(f"x' = {f}; y' = {g}", (-200, 200, -200, 200))
    assert [point.x for point in found.equilibria] == pytest.approx(exact, rel=1e-11, abs=1e-12)


@pytest.mark.parametrize("gap", [1e-3, 1e-6])
def test_close_roots_are_told_apart(gap):
    found = portrait_of(f"x' = y - x^2 + 2*x - 1; y' = y - {(gap / 2) ** 2!r}")
    assert places(found)[:, 0] == pytest.approx([1 - gap / 2, 1 + gap / 2], abs=gap / 100)
    assert [point.kind for point in found.equilibria] == ["unstable node", "saddle"]


@pytest.mark.parametrize(
    ("polynomial", "kind", "codimension"),
    [
        ("x^2 - 2*x + 1", "saddle-node", 1),
        ("x^3 - 3*x^2 + 3*x - 1", "stable node", 2),
        ("x^4 - 4*x^3 + 6*x^2 - 4*x + 1", "saddle-node", 3),
    ],
)
def test_a_multiple_root_is_one_equilibrium(polynomial, kind, codimension):
    (point,) = portrait_of(f"x' = y - ({polynomial}); y' = -y").equilibria
    assert (point.x, point.kind, point.codimension) == (pytest.approx(1, abs=1e-10), kind, codimension)


def test_a_catalogue_model_is_searched_beyond_its_view():
    found = compute_portrait(load_model("fear-saturating"), {"q": 20, "r": 10**4}, view=(0, 1, 0, 1))
    assert places(found)[:, 0].max() == pytest.approx((9998 + math.sqrt(10**8 - 80)) / 2, rel=1e-13)


def test_a_point_where_the_field_is_undefined_is_listed_apart():
    found = compute_portrait(load_model("fear-effort"))
    assert [(point.x, point.y, point.attracts) for point in found.singular_points] == [(0, 0, False)]
    assert places(found)[:, 0].min() > 0


def test_a_pole_is_neither_a_root_nor_a_singular_point():
    found = portrait_of("x' = tan(x) - y; y' = x - y", (1, 5, 1, 5))
    assert places(found) == pytest.approx(np.array([[4.493409457909064] * 2]))
    assert not found.singular_points


@pytest.mark.parametrize("text", ["x' = x + y; y' = 2*x + 2*y", "x' = y; y' = 0", "x' = x*y; y' = y*(1 - x)"])
def test_a_line_of_equilibria_is_a_doubt_of_the_list_but_not_of_the_picture(text):
    found = portrait_of(text)
    assert found.equilibrium_curves
    assert [doubt.code for doubt in found.doubts] == ["curve-of-equilibria"]
    assert found.warnings_beside_picture == ()


def test_an_epidemics_line_of_equilibria_attracts_below_the_threshold():
    (line,) = portrait_of("S' = -2 S I; I' = 2 S I - I").equilibrium_curves
    is_clear = np.isfinite(line.x) & (abs(line.x - 0.5) > 1e-3)
    assert (line.attraction == np.sign(0.5 - line.x))[is_clear].all()
    assert set(line.attraction[is_clear]) == {-1, 1}


def test_nullclines_that_nearly_coincide_are_no_line_of_equilibria():
    found = portrait_of("x' = y - x^2; y' = y - x^2 - 1e-6*(x - 0.3)")
    assert not found.equilibrium_curves
    assert places(found) == pytest.approx(np.array([[0.3, 0.09]]), abs=1e-8)


def test_endless_equilibria_get_a_warning():
    assert "more than those listed" in portrait_of("x' = sin(1/x); y' = -y").warnings[0]


@pytest.mark.parametrize("size", [1e-3, 1e4])
def test_the_chosen_view_frames_a_cycle_of_any_size(size):
    model = parse_model(f"r = (x^2 + y^2)/{size**2!r}; x' = x*(1 - r) - y; y' = y*(1 - r) + x")
    assert all(size < abs(edge) < 3 * size for edge in compute_portrait(model).view)
