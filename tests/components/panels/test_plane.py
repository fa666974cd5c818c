import numpy as np
import pytest

import dynamics
from components.job import Job
from components.page.opening import opened
from components.query import pairs_of
from tests.components.parts import links_in, text_of

WU = "model=fear-saturating&p.k=1/6&p.r=49/3&p.c=2&p.d=1&p.alpha=1&plane=q,s&window=16.5,20.5,2,6"
VIEWS = ["coords=parameters", "coords=offsets", "coords=mu", "log.plane=xy", "shear=19.5,20.1,-26.2,-25.8,1.5"]


def figure_of(filling):
    """Its traces by name, on what the axes read."""
    figure = filling["plane-graph.figure"]
    meta = figure["layout"]["meta"]
    for trace, (place, axis) in ((trace, axis) for trace in figure["data"] for axis in enumerate("xy")):
        (low, high), share = meta["box"][2 * place :][:2], np.array(trace[axis], float)
        share /= figure["layout"][f"{axis}axis"]["range"][1]
        trace[axis] = low * (high / low) ** share if axis in meta["log"] else low + (high - low) * share
    return {trace["name"]: trace for trace in figure["data"]}


def keys_set_by(filling):
    changes = filling["link.data"]["operations"]
    return {one["location"][1]: one["params"].get("value") for one in changes}


@pytest.mark.parametrize("view", VIEWS)
def test_a_click_near_the_hopf_curve_lands_on_it_in_every_view(ask, call, view):
    name, keys = "H: subcritical Hopf", dict(pairs_of(f"{WU}&{view}"))
    curve = figure_of(ask("plane", keys))[name]
    first = np.flatnonzero(np.isfinite(np.diff(curve["x"])))[-2]
    click = {"name": name, "at": [curve[axis][first : first + 2].mean() for axis in "xy"]}
    landed = keys_set_by(call({"landing.data": click, "link.data": {"keys": keys}}))
    values = {"q": landed["p.q"], "s": landed["p.s"]}
    portrait = dynamics.compute_portrait(dynamics.load_model("fear-saturating"), values)
    assert "weak focus" in [point.kind for point in portrait.equilibria]


@pytest.mark.parametrize("coords", ["offsets", "mu"])
def test_the_bt_point_is_the_origin_and_knows_its_parameters(ask, coords):
    filling = ask("plane", f"{WU}&coords={coords}")
    left, right, bottom, top = filling["plane-graph.figure"]["layout"]["meta"]["box"]
    trace = figure_of(filling)["BT: Bogdanov-Takens"]
    assert (trace["x"][0] / (right - left), trace["y"][0] / (top - bottom)) == pytest.approx((0, 0), abs=2e-5)
    assert trace["customdata"] == [pytest.approx([20, 4], abs=1e-10)]


def test_without_a_bt_point_the_plane_says_so_and_shows_the_parameters(ask):
    filling = ask("plane", "eq=x'=a-x^2;y'=-b*y&view=-2,2,-2,2&plane=a,b&window=-1,1,1,2&coords=mu")
    assert filling["plane-graph.figure"]["layout"]["meta"]["map"]["unfolding"] is None
    assert "no BT point" in text_of(filling["plane-notes.children"])


def whereabouts(ask, pairs):
    """The list of regions and the dot's mark, asked for as the page does once the plane is tinted."""
    pairs = [*pairs_of(pairs)]
    return ask("whereabouts", [*pairs, *keys_set_by(ask("plane", pairs)).items()])


def rows_of(filling):
    return {
        words.partition(";")[0].removesuffix(")"): keys
        for words, keys in links_in(filling["region-list.children"]).items()
    }


@pytest.mark.parametrize("view", VIEWS)
def test_each_row_of_the_legend_leads_into_the_region_that_it_names(ask, view):
    model, rows = dynamics.load_model("fear-saturating"), rows_of(whereabouts(ask, f"{WU}&{view}"))
    assert len(rows) >= 4
    for words, keys in rows.items():
        portrait = dynamics.compute_portrait(model, {"q": keys["p.q"], "s": keys["p.s"]})
        assert len(portrait.cycles) == words.count(" cycle")
        there = whereabouts(ask, f"{WU}&{view}&p.q={keys['p.q']}&p.s={keys['p.s']}")
        assert str(there["dot-region.children"]) == words[0]
        marked = [one for one in there["region-list.children"] if one["props"].get("aria-current") == "true"]
        assert [text_of(one)[0] for one in marked] == [words[0]]


def test_a_dot_on_a_curve_or_outside_the_window_is_in_no_region(ask):
    loop = next(
        one for one in dynamics.compute_branches(dynamics.load_model("fear-saturating")).points if one.kind == "HL"
    )
    for values in ("p.q=20&p.s=3", f"p.q={loop.p[0]!r}&p.s=3", "p.q=18&p.s=7"):
        assert whereabouts(ask, f"{WU}&{values}")["dot-region.children"] == ""


@pytest.mark.parametrize("id", ["fear-saturating", "fear-effort", "beddington-deangelis", "predator-yield"])
def test_the_regions_at_the_bt_point_have_the_first_numbers_in_both_views(ask, id):
    def numbered(coords):
        return list(rows_of(whereabouts(ask, [*opened(Job(f"model={id}")).pairs, ("coords", coords)])))

    assert numbered("mu")[:4] == numbered("parameters")[:4]
    assert numbered("mu")[3].startswith("4") and "cycle" in numbered("mu")[3]


def test_the_link_keeps_the_numbers_through_a_zoom_and_numbers_a_newcomer_after_them(ask):
    corner = f"{WU}&window=17,18.4,2,2.6"
    whole = rows_of(whereabouts(ask, f"{WU}&regions={keys_set_by(ask('plane', corner))['regions']}"))
    assert set(rows_of(whereabouts(ask, corner))) < set(whole)
    assert [words[0] for words in whole] == list("123456")


def test_the_codes_of_a_released_link_keep_their_numbers(ask):
    """They are those of the descriptions alone."""
    codes = keys_set_by(ask("plane", WU))["regions"].split(",")[::-1]
    released = ",".join(code[:5] for code in codes)
    assert keys_set_by(ask("plane", f"{WU}&regions={released}"))["regions"] == ",".join(codes)


@pytest.mark.parametrize(
    ("link", "offered"),
    [
        ("model=fear-saturating", {"parameters", "offsets", "mu"}),
        ("model=linear", {"parameters", "trace"}),
        ("model=van-der-pol", set()),
        ("model=van-der-pol&coords=mu", {"parameters", "mu"}),
    ],
)
def test_coordinates_are_offered_only_where_they_can_do_something(ask, link, offered):
    filling = ask("plane", opened(Job(link)).pairs)
    assert {
        name for name in ("parameters", "offsets", "mu", "trace") if not filling[f"coords-{name}.hidden"]
    } == offered


@pytest.mark.parametrize("link", ["model=linear", "model=linear&p.b=-2.5&p.d=0.7", "eq=x''%2Bc x'%2Bk x=0;c=30;k=400"])
def test_a_linear_system_opens_on_its_trace_and_determinant(ask, link):
    curves = figure_of(ask("plane", opened(Job(link)).pairs))
    hopf, zero, parabola = (
        next(curves[name] for name in curves if name.startswith(kind)) for kind in ("H", "LE", "NF")
    )
    size = np.nanmax(parabola["y"])
    assert np.nanmax(abs(hopf["x"])) < 1e-3 * size**0.5 and np.nanmin(hopf["y"]) > -1e-3 * size
    assert np.nanmax(abs(zero["y"])) < 1e-3 * size
    assert np.nanmax(abs(parabola["x"] ** 2 / 4 - parabola["y"])) < 1e-3 * size
