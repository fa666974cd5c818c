import numpy as np
import pytest

import dynamics
from dynamics.figures.framing import path_framing, point_framing
from dynamics.results.portrait import Path

TURN = np.linspace(0, 2 * np.pi, 200)


@pytest.mark.parametrize(("thickness", "is_slanted"), [(1e-3, False), (1e-5, True), (1e-9, True)])
def test_a_cycle_fills_its_frame_in_both_directions_however_thin(thickness, is_slanted):
    x = 0.23 + 1e-3 * np.cos(TURN)
    cycle = Path(x, 0.2915 * x + thickness * np.sin(TURN))
    framing = path_framing(cycle)
    view, frame = framing.view, framing.frame(1, 1)
    drawn = frame.pixels(cycle.x, cycle.y)
    area = abs((drawn[:-1].conjugate() * drawn[1:]).imag.sum()) / 2
    assert bool(framing.slope) == is_slanted
    assert frame.holds(drawn, margin=0.05).all()
    assert area > 0.25
    assert view[2] < cycle.y.min() < cycle.y.max() < view[3]


def test_a_zoom_parts_two_close_equilibria():
    portrait = dynamics.compute_portrait(dynamics.parse_model("x' = (x - 1)(x - 1.00001); y' = -y"), view=(0, 2, -1, 1))
    (left, right, _, _), _ = point_framing(portrait, portrait.equilibria[0].x, 0)
    assert left < 1 < 1.00001 < right
    assert right - left < 1e-4
