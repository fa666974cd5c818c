import numpy as np
import pytest

import dynamics
from components.figures.frame import Frame
from components.figures.portrait import draw_portrait
from components.figures.sheet import Sheet
from components.figures.style import Style, plain
from components.figures.trace_determinant import trace_determinant
from components.job import Job
from components.page.keys import LAYERS
from components.page.portrait import portrait_reply

BOX = (-1.0, 1.0, -0.6, 0.6)
MODEL = dynamics.parse_model("x' = y; y' = -0.1 + 0.27 y + x^2 + x y")


def rates(x, y):
    return y, -0.1 + 0.27 * y + x * x + x * y


def traces(hidden=()):
    sheet = Sheet(Frame(BOX, 500, 300), Style())
    draw_portrait(sheet, dynamics.compute_portrait(MODEL, view=BOX, orbits=[(0.6, -0.3)]), ("x", "y"), hidden)
    return sheet.figure()["data"]


def test_every_arrowhead_points_along_the_flow():
    heads = [trace for trace in traces() if trace.get("marker", {}).get("symbol") == "arrow"]
    assert len(heads) == 5  # both kinds of separatrix, the orbit and its past, and the cycle
    for trace in heads:
        tangents = np.exp(1j * np.radians(90 - trace["marker"]["angle"]))
        middles = trace["x"] + 1j * trace["y"] - tangents * trace["marker"]["size"] / 2 / 250
        f, g = rates(middles.real, middles.imag)
        assert abs(np.angle((f + 1j * g) / tangents)).max() < 0.15


def test_stable_is_filled_or_solid_and_unstable_is_not():
    named = {trace["name"]: trace for trace in traces()}
    assert named["stable"]["marker"]["color"] == Style().colour("ink")
    assert named["saddle"]["marker"]["color"] == Style().colour("paper")
    assert named["stable separatrix"]["line"]["dash"] == "solid"
    assert "solid" not in (named["unstable separatrix"]["line"]["dash"], named["unstable cycle"]["line"]["dash"])


@pytest.mark.parametrize("layer", list(LAYERS)[:7])
def test_each_layer_can_be_switched_off_alone(layer):
    assert 0 < len(traces(hidden=[layer])) < len(traces())
    assert traces(hidden=LAYERS) == []


def test_the_field_of_a_slanted_view_is_that_of_its_own_axes():
    keys = {"eq": MODEL.source, "view": "-0.5,0,-1.2,0.2", "slant": "2,-0.2,0.2", "size.portrait": "500,400"}
    field = portrait_reply(Job(keys | {"hide": "streamlines"}))["portrait"]["data"][0]
    tails, tips = (field["x"][end::6] + 1j * field["y"][end::6] for end in (0, 1))
    middles = (tails + tips) / 2
    f, g = rates(middles.real, middles.imag + 2 * middles.real)
    assert len(tails) > 100
    assert abs(np.angle((f + 1j * (g - 2 * f)) / (tips - tails))).max() < 0.01


@pytest.mark.parametrize(
    ("jacobian", "is_focus"), [(((-1, -1.01), (0.001, -1)), True), (((-1, 1.01), (0.001, -1)), False)]
)
def test_the_trace_determinant_dot_is_on_the_right_side_of_the_parabola(jacobian, is_focus):
    place = trace_determinant(jacobian)
    assert (place["up"] > place["across"] ** 2) == is_focus
    assert -1 < place["across"] < 0


def test_plot_text_is_neither_markup_nor_tex():
    assert plain("<a href='x'>$1$") == "&lt;a href='x'&gt;&#36;1&#36;"
