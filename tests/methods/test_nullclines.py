import numpy as np
import pytest

from dynamics import compute_portrait, load_model
from tests.systems import portrait_of


def points_of(portrait, name):
    points = np.hstack([[line.x, line.y] for line in portrait.nullclines if line.of == name])
    return points[:, np.isfinite(points[0])]


@pytest.mark.parametrize("width", [2.0, 1e-4, 1e-9])
def test_vertices_lie_on_the_curve_at_any_zoom(width):
    view = (0.6 - width, 0.6 + width, 0.8 - width, 0.8 + width)
    x, y = points_of(portrait_of("x' = x^2 + y^2 - 1; y' = 1", view), "x")
    assert len(x) > 100
    assert np.abs(np.hypot(x, y) - 1).max() < 1e-6 * width


@pytest.mark.parametrize("rate", ["tan(3*x) - y", "1/x - y", "heav(x) - 0.5 - y/9 + (y - 1)*9"])
def test_no_vertex_lies_on_a_pole_or_a_jump(rate):
    x, y = points_of(portrait_of(f"x' = {rate}; y' = 1"), "x")
    formula = {"t": np.tan(3 * x) - y, "1": 1 / x - y, "h": (x > 0) - 0.5 - y / 9 + (y - 1) * 9}[rate[0]]
    assert np.abs(formula).max() < 1e-6


def test_a_zero_with_no_change_of_sign_is_found_even_when_multiplied_out():
    x, y = points_of(portrait_of("x' = y^2 - 2*x*y + x^2; y' = 1"), "x")
    assert np.abs(x - y).max() < 1e-6
    assert np.ptp(x) > 3.9


def test_axes_are_nullclines_and_nothing_is_drawn_outside_the_quadrant():
    found = compute_portrait(load_model("fear-saturating"), view=(-1, 3, -1, 3))
    assert (points_of(found, "x")[0] == 0).any()
    assert (points_of(found, "y")[1] == 0).any()
    assert min(points_of(found, name).min() for name in "xy") >= 0
