"""Normal forms go in, in skewed coordinates, and their types and coefficients come out."""

import numpy as np
import pytest

from dynamics import compute_portrait, load_model, parse_model
from tests.systems import image_box, portrait_of, random_affine, transformed

NORMAL_FORMS = [
    ("x' = x^2; y' = -y", "saddle-node", 1, True),
    ("x' = x^2; y' = y", "saddle-node", 1, False),
    ("x' = -x^3; y' = -y", "stable node", 2, True),
    ("x' = x*y; y' = -y + x^2", "saddle", 2, False),
    ("x' = y; y' = x^2 + x*y", "cusp", 2, False),
    ("x' = y; y' = x^2 - x^3*y", "cusp", 3, False),
    ("x' = y; y' = x^2 + x^3", "cusp", None, False),
    ("x' = y; y' = x^3 + x*y", "saddle", 3, False),
    ("x' = y; y' = -x^3 + x*y - x^2*y", "nilpotent focus", 3, True),
    ("x' = y; y' = -x^3 + 4*x*y", "elliptic", 3, True),
    ("x' = -y - x*(x^2 + y^2); y' = x - y*(x^2 + y^2)", "weak focus", 1, True),
    ("x' = -y + x*(x^2 + y^2)^2; y' = x + y*(x^2 + y^2)^2", "weak focus", 2, False),
    ("x' = -y - x*(x^2 + y^2)^4; y' = x - y*(x^2 + y^2)^4", "weak focus", None, True),
    ("x' = y; y' = -x + x^2*0.1 + x*y^2", "center", None, False),
    ("x' = x^2 - y^2; y' = 2*x*y", "degenerate", None, True),
    ("x' = x^2 - y^2; y' = -2*x*y", "degenerate", None, False),
]


@pytest.mark.parametrize(("text", "kind", "codimension", "attracts"), NORMAL_FORMS)
@pytest.mark.parametrize("seed", range(3))
def test_the_type_survives_a_change_of_coordinates(text, kind, codimension, attracts, seed):
    matrix, shift = random_affine(np.random.default_rng(seed))
    model = transformed(parse_model(text), matrix, shift)
    (point,) = compute_portrait(model, view=image_box((-0.3, 0.3, -0.3, 0.3), matrix, shift)).equilibria
    assert (point.kind, point.codimension, point.attracts) == (kind, codimension, attracts)
    assert [point.x, point.y] == pytest.approx(shift, abs=1e-9)


def test_the_coefficients_of_a_normal_form_come_back():
    (cusp,) = portrait_of("x' = y; y' = 3*x^2 - 5*x*y").equilibria
    assert cusp.coefficients == pytest.approx({"a2": 3, "b1": -5})
    (worse,) = portrait_of("x' = y; y' = 2*x^2 + 7*x^3*y", (-1, 1, -1, 1)).equilibria
    assert worse.coefficients["b3"] == pytest.approx(7)
    # With a unit eigenvector |z|² is half of x² + y², so c r^(2k) gives l_k = 2^k c/ω.
    (focus,) = portrait_of("r = x^2 + y^2; x' = -2*y + 3*x*r^2; y' = 2*x + 3*y*r^2").equilibria
    assert focus.coefficients == pytest.approx({"l1": 0, "l2": 6})


@pytest.mark.parametrize(("offset", "kinds"), [("-1e-6", ["saddle", "unstable focus"]), ("0", ["cusp"]), ("1e-6", [])])
def test_a_millionth_from_a_cusp_of_codimension_3_the_types_are_hyperbolic(offset, kinds):
    values = {"alpha": 1, "s": 1, "c": 1, "d": 1, "k": "1/6", "r": "169/24", "q": f"27/4 + {offset}"}
    inside = [point for point in compute_portrait(load_model("fear-saturating"), values).equilibria if point.y > 0]
    assert [point.kind.replace("stable", "unstable").replace("unun", "un") for point in inside] == kinds
    assert all(point.codimension == (3 if offset == "0" else 0) for point in inside)


@pytest.mark.parametrize(("damping", "kind"), [(1e-6, "stable focus"), (0, "weak focus"), (-1e-6, "unstable focus")])
def test_a_millionth_from_a_hopf_point_the_focus_is_hyperbolic(damping, kind):
    assert portrait_of(f"x' = y; y' = -x - ({damping!r})*y - y^3").equilibria[0].kind == kind


def test_blow_up_looks_past_a_direction_with_no_radial_part():
    values = {"alpha": 1, "c": 1, "d": 0.1, "s": 0.1, "r": 1.6, "k": 0.1, "q": 1.5}  # r − d = q
    assert compute_portrait(load_model("fear-saturating"), values).equilibria[0].attracts is True


@pytest.mark.parametrize(
    ("text", "stable", "unstable"),
    [("x' = x; y' = -y", 2, 2), ("x' = x^2; y' = -y", 2, 1), ("x' = y; y' = x^2 + x*y", 1, 1)],
)
def test_separatrices_of_saddles_saddle_nodes_and_cusps(text, stable, unstable):
    lines = portrait_of(text).separatrices
    assert sorted(line.stable for line in lines) == [False] * unstable + [True] * stable
    assert all(np.hypot(line.x[-1], line.y[-1]) > 2 for line in lines)
