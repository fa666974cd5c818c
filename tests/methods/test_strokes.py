import numpy as np
import pytest

from dynamics.figures.frame import Frame
from dynamics.methods.drawing.strokes import TOLERANCE_PIXELS, clipped, simplified, stations

BREAK = complex(np.nan, np.nan)


def distances(points, polyline):
    start, step = polyline[:-1], np.diff(polyline)
    is_segment = abs(step) > 0
    offsets = points[:, None] - start[is_segment]
    along = np.clip((offsets / step[is_segment]).real, 0, 1)
    return abs(offsets - along * step[is_segment]).min(axis=1)


def test_a_huge_segment_is_cut_at_the_frame():
    cut = clipped(np.array([-1e9 + 50j, 1e9 + 50j, BREAK]), 100.0, 100.0, 0.0)
    assert cut[:2] == pytest.approx([-0.5 + 50j, 100.5 + 50j])
    assert len(cut) == 3


def test_a_curve_that_leaves_and_returns_is_not_joined_across_the_gap():
    cut = clipped(np.array([10 + 10j, 10 + 500j, 90 + 500j, 90 + 10j, BREAK]), 100.0, 100.0, 0.0)
    assert np.isnan(cut).tolist() == [False, False, True, False, False, True]


@pytest.mark.parametrize("thickness", [100, 1, 0.01, 0])
def test_simplifying_moves_no_point_visibly_even_where_a_thin_cycle_turns_back(thickness):
    turn = np.linspace(0, 4 * np.pi, 3000)
    ellipse = (200 * np.cos(turn + 1) + 1j * thickness * np.sin(turn + 1)) * np.exp(0.7j)
    few = simplified(np.append(ellipse, BREAK))
    assert len(few) < 400
    assert distances(ellipse, few).max() < 1.5 * TOLERANCE_PIXELS


def test_arrowheads_lie_on_the_curves_and_never_in_the_gap_between_them():
    lines = np.array([0, 100, BREAK, 100 + 300j, 300j, BREAK, 5j, 6j, BREAK])
    assert stations(lines, 30.0, 50.0, 3).tolist() == [[30, 1], [80, 1], [70 + 300j, -1], [20 + 300j, -1]]


def test_a_deep_zoom_keeps_its_digits():
    frame = Frame((0.8370674, 0.8370680, 1e4, 1e4 + 1e-5), 600, 400)
    x, y = frame.axes(frame.pixels([0.83706771234], [1e4 + 3.21e-6]))
    assert (x[0], y[0]) == pytest.approx((0.83706771234, 1e4 + 3.21e-6), abs=1e-10, rel=0)
