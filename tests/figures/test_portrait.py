import numpy as np
import pytest

import dynamics
from dynamics.entry.basins import compute_basins
from dynamics.figures.background import with_background_for
from dynamics.figures.frame import Frame
from dynamics.figures.framing import Framing
from dynamics.figures.portrait import LAYERS, portrait_sheet
from dynamics.figures.style import Line, Markers, Style

BOX = (-1.0, 1.0, -0.6, 0.6)
MODEL = dynamics.parse_model("x' = y; y' = -0.1 + 0.27 y + x^2 + x y")


def rates(x, y):
    return y, -0.1 + 0.27 * y + x * x + x * y


def drawn(model, frame, hidden=(), **options):
    portrait = dynamics.compute_portrait(model, view=Framing(frame.box, frame.slope).view, **options)
    return portrait_sheet(model, with_background_for(frame, portrait, portrait.request), frame, Style(), hidden)


def marks(hidden=()):
    return drawn(MODEL, Frame(BOX, 500, 300), hidden, orbits=[(0.6, -0.3)]).marks


def test_every_arrowhead_points_along_the_flow():
    heads = [mark for mark in marks() if isinstance(mark, Markers) and mark.symbol == "arrow"]
    assert len(heads) == 5  # both kinds of separatrix, the orbit and its past, and the cycle
    for mark in heads:
        tangents = np.exp(1j * np.radians(90 - mark.angles))
        f, g = rates(*Frame(BOX, 500, 300).axes(mark.points - tangents * mark.size / 2))
        assert abs(np.angle((f + 1j * g) / tangents)).max() < 0.15


def test_stable_is_filled_or_solid_and_unstable_is_not():
    named = {mark.name: mark for mark in marks()}
    assert (named["stable"].filled, named["saddle"].filled) == (True, False)
    assert named["stable separatrix"].dash == "solid"
    assert "solid" not in (named["unstable separatrix"].dash, named["unstable cycle"].dash)


@pytest.mark.parametrize("layer", LAYERS)
def test_each_layer_can_be_switched_off_alone(layer):
    assert 0 < len(marks(hidden=[layer])) < len(marks())
    assert marks(hidden=LAYERS) == []


def is_closed(piece):
    """It comes back to within a few pixels of itself, as a separatrix that spirals away does not."""
    points = piece[np.isfinite(piece)]
    return abs(points[len(points) // 2 :] - points[0]).min() < 12


def test_only_cycles_are_drawn_boldly_right_round_a_focus():
    model, frame = dynamics.load_model("predator-yield"), Frame((0, 0.5, 0.45, 1.35))
    sheet = drawn(model, frame, ("nullclines", "streamlines", "field"), orbits=[(0.1, 0.92), (0.18, 0.85)])
    focus, rings = frame.pixels([0.0756], [0.924]), []
    for line in (mark for mark in sheet.marks if isinstance(mark, Line) and mark.opacity == 1):
        for piece in np.split(line.points, np.flatnonzero(np.isnan(line.points))):
            turning = np.unwrap(np.angle(piece[np.isfinite(piece)] - focus))
            rings += [line.name] * bool(len(turning) and np.ptp(turning) > 0.98 * 2 * np.pi and is_closed(piece))
    assert rings == ["stable cycle", "unstable cycle"]


@pytest.mark.parametrize(
    "frame", [Frame((-0.5, 0, -0.2, 0.2), 500, 400, 2), Frame((1e-3, 1, 1e-4, 1), 500, 400, log="xy")]
)
def test_the_field_is_that_of_slanted_or_logarithmic_axes(frame):
    field = drawn(MODEL, frame, ["streamlines"]).marks[0].points
    tails, tips = field[0::6], field[1::6]
    x, y = frame.axes((tails + tips) / 2)
    y = y + frame.slope * x
    f, g = rates(x, y)
    moved = frame.pixels(x + 1e-9 * f, y + 1e-9 * g) - frame.pixels(x, y)
    assert len(tails) > 100
    assert abs(np.angle(moved / (tips - tails))).max() < 0.01


def test_on_logarithmic_axes_curves_are_true_in_the_lowest_decades():
    """The orbit is y = x², and the nullcline y = x³."""
    frame = Frame((1e-4, 1, 1e-9, 1), 500, 400, log="xy")
    orbit = drawn(dynamics.parse_model("x' = -x; y' = -2y"), frame, orbits=[(1, 1)], time=12)
    nullcline = drawn(dynamics.parse_model("x' = -x; y' = x^3 - y"), frame)
    for sheet, name, power in ((orbit, "orbit", 2), (nullcline, "′ = 0", 3)):
        points = frame.visible([mark for mark in sheet.marks if mark.name.endswith(name)][-1].points)
        x, y = frame.axes(np.concatenate([points, (points[1:] + points[:-1]) / 2]))
        assert np.nanmin(x) < 2e-3
        assert np.nanmax(abs(frame.pixels(x, y) - frame.pixels(x, x**power))) < 0.5


def test_basins_on_logarithmic_axes_find_a_border_in_a_low_decade():
    model = dynamics.parse_model("x' = x (x - 0.001)(1 - x)/(0.01 + x); y' = 1 - y")
    basins = compute_basins(model, view=(1e-5, 2, 0.5, 2), search="all", size=100, log="x")
    (border,) = np.flatnonzero(np.diff(basins.grid[50]))
    assert basins.x[border] < 0.001 < basins.x[border + 1] < 1.2 * basins.x[border]
