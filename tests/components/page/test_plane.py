import html
import json
import re

import numpy as np
import pytest

import dynamics

WU = "model=fear-saturating&p.k=1/6&p.r=49/3&p.c=2&p.d=1&p.alpha=1&plane=q,s&window=16.5,20.5,2,6"


def buttons(fragment):
    return [json.loads(html.unescape(keys)) for keys in re.findall(r'data-keys="([^"]*)"', fragment)]


@pytest.mark.parametrize("coords", ["parameters", "offsets", "mu"])
def test_a_click_near_the_hopf_curve_lands_on_it_in_every_view(ui, coords):
    query = f"{WU}&coords={coords}"
    figure = ui("plane", query)["figure"]
    curve = next(trace for trace in figure["data"] if trace["name"] == "H: subcritical Hopf")
    x, y = (np.array(curve[axis], float) for axis in "xy")
    first = np.flatnonzero(np.isfinite(np.diff(x)))[1]
    q, s = ui("snap", f"{query}&kind=H&at={x[first : first + 2].mean()},{y[first : first + 2].mean()}")["values"]
    portrait = dynamics.compute_portrait(dynamics.load_model("fear-saturating"), {"q": q, "s": s})
    assert "weak focus" in [point.kind for point in portrait.equilibria]


@pytest.mark.parametrize("coords", ["offsets", "mu"])
def test_the_bt_point_is_the_origin_and_knows_its_parameters(ui, coords):
    (trace,) = [one for one in ui("plane", f"{WU}&coords={coords}")["figure"]["data"] if one["name"].startswith("BT")]
    assert (trace["x"], trace["y"]) == ([0], [0])
    assert trace["customdata"] == [pytest.approx([20, 4], abs=1e-10)]


def test_without_a_bt_point_the_plane_says_so_and_shows_the_parameters(ui):
    reply = ui("plane", "eq=x'=a-x^2;y'=-b*y&view=-2,2,-2,2&plane=a,b&window=-1,1,1,2&coords=mu")
    assert reply["map"]["coordinates"] == "parameters"
    assert "no BT point" in reply["html"]["plane-notes"]


def test_the_legend_leads_into_the_region_with_two_cycles(ui):
    model = dynamics.load_model("fear-saturating")
    reached = [{"q": keys["p.q"], "s": keys["p.s"]} for keys in buttons(ui("regions", WU)["html"])]
    assert 2 in [len(dynamics.compute_portrait(model, values).cycles) for values in reached]


def test_the_button_goes_to_the_cusp_of_codimension_three(ui):
    reply = ui("degenerate-bt", "model=predator-yield&p.delta=0.38&plane=beta,h&third=delta")
    (keys,) = buttons(reply["html"])
    root = 3**0.5
    found = [float(keys[f"p.{name}"]) for name in ("delta", "beta", "h")]
    assert found == pytest.approx([2 * root - 3, 3.5 - 2 * root, 2 - root], abs=1e-10)
