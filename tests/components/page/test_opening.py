from urllib.parse import urlencode

import pytest

import dynamics
from components.job import Job
from components.link import Link
from components.page.keys import checked, sections_of
from components.page.opening import opened
from components.query import unpack
from dynamics.model.catalogue import OPENING_MODEL, catalogue_ids


def keys_of(query):
    return dict(opened(Job(query)).pairs)


@pytest.mark.parametrize("id", catalogue_ids())
def test_the_pages_link_spells_out_every_parameter_and_opens_as_itself(id):
    link = opened(Job(f"model={id}"))
    assert link.problems == []
    assert {f"p.{name}" for name in dynamics.load_model(id).names} | {"view"} <= set(dict(link.pairs))
    assert opened(Job(link.pairs)).pairs == link.pairs


def test_bad_keys_are_set_aside_and_the_rest_is_kept():
    link = opened(Job("model=fear-effort&p.k=1/&p.λ=4/5&view=3&orbit=1,1&orbit=x&theme=pink&utm_source=mail"))
    keys = dict(link.pairs)
    rejected = {problem.key: problem.text for problem in link.problems}
    assert rejected == {"p.k": "1/", "view": "3", "orbit": "x", "theme": "pink"}
    assert (keys["p.lambda"], keys["orbit"]) == ("4/5", "1,1")
    assert not {"theme", "utm_source"} & set(keys)


def test_unreadable_equations_are_handed_to_the_editor(call):
    filling = call({"opening.data": {"pairs": [["eq", "x' = (y"], ["p.a", "2"]]}})
    assert filling["link.data"]["keys"]["model"] == OPENING_MODEL
    assert (filling["editor-text.value"], filling["editor.hidden"]) == ("x' = (y", False)
    assert "could not be opened" in filling["page-problem.children"]


def test_long_equations_are_packed():
    text = "x' = y\ny' = -x\n" + "# a remark\n" * 200
    keys = keys_of({"eq": text})
    assert "eq" not in keys
    assert unpack(keys["eqz"]) == text


def test_a_chosen_window_holds_the_dot():
    left, right, bottom, top = map(float, keys_of("model=fear-saturating&plane=k,r&p.k=7&p.r=-1")["window"].split(","))
    assert left < 7 < right
    assert bottom < -1 < top


def test_a_models_slanted_plane_is_used_only_where_it_fits():
    assert "shear" in keys_of("model=beddington-deangelis")
    for other in ("p.h=0.1", "p.e=70", "window=0.005,0.2,0.5,11", "plane=h,a"):
        assert "shear" not in keys_of(f"model=beddington-deangelis&{other}")


def test_a_link_to_mu_keeps_the_view_and_the_values_that_it_gives():
    released = keys_of("model=fear-saturating&coords=mu&p.q=18.945&p.s=3&view=0,3.9,0,2.9")
    assert (released["p.q"], released["p.s"], released.get("closeup")) == ("18.945", "3", None)
    with_value = keys_of("model=fear-saturating&coords=mu&p.q=17")
    assert (with_value["p.q"], with_value["p.s"], with_value["closeup"]) == ("17", "3", "bt")


@pytest.mark.parametrize(
    ("text", "has_plane", "has_diagram"),
    [("x' = y; y' = -x", False, False), ("x' = y; y' = -a x", False, True), ("x' = b y; y' = -a x", True, True)],
)
def test_only_diagrams_that_a_model_can_have_are_offered(text, has_plane, has_diagram):
    link = Link(keys_of({"eq": text}))
    assert (bool(link.plane), "diagram" in sections_of(link.model)) == (has_plane, has_diagram)


def test_a_box_is_checked_against_the_model():
    assert checked(Link("model=delayed-ratio"), "p.τ", " 3/2") == ("p.tau", "3/2")
    with pytest.raises(dynamics.InputError, match="negative"):
        checked(Link("model=delayed-ratio"), "p.tau", "-1")


def test_a_figure_gives_the_views_that_its_link_lacks():
    model = dynamics.load_model(OPENING_MODEL)
    preset = next(preset for preset in model.presets if preset.view and preset.view != model.view)
    keys = keys_of(urlencode({"model": model.id, "figure": preset.name}))
    assert tuple(map(float, keys["view"].split(","))) == preset.view


def typed(text, **more):
    return keys_of({"eq": text, **more})


def test_the_first_page_has_room_round_its_dot():
    keys, model = keys_of(""), dynamics.load_model(OPENING_MODEL)
    left, right, bottom, top = map(float, keys["window"].split(","))
    for across, up in ((0, 0), (1, 0), (-1, 0), (0, 1), (0, -1)):  # 3% of the window is some 15 pixels
        values = {
            "q": float(keys["p.q"]) + 0.03 * across * (right - left),
            "s": float(keys["p.s"]) + 0.03 * up * (top - bottom),
        }
        assert [cycle.stable for cycle in dynamics.compute_portrait(model, values).cycles] == [True]


def test_a_link_that_names_the_model_or_its_diagram_keeps_its_meaning():
    assert keys_of("model=fear-saturating")["p.q"] == "18.945"
    assert keys_of("model=sirs")["measure"] == "y"
    assert "measure" not in keys_of("model=sirs&vary=beta&range=0.1,3")
    assert "coords" not in keys_of("model=linear&plane=a,c&window=-2,2,-2,2")
    assert "heights" not in keys_of("model=beddington-deangelis&measure=y")
    assert keys_of("model=delayed-ratio&p.c=2")["range"] == "1.5,2.1"


@pytest.mark.parametrize(
    ("text", "diagram", "vary"),
    [
        ("x' = a x - b x y; y' = d x y - c y; a = 1.5; b = 1; c = 3; d = 1", "series", "d"),
        ("S' = -b S I; I' = b S I - g I; b = 0.3; g = 0.1", "series", "g"),
        ("x'' + 0.2 x' + x = F cos(w t); F = 1; w = 1.2", "branches", "w"),
        ("N' = r N (1 - N/K) - h; h = 0.1; r = 1; K = 1", "branches", "h"),
        ("N' = r N (1 - N/K) - E N; r = 1; K = 1; E = 0.3", "branches", "E"),
        ("x' = s (a x - x^3); a = 1; s = 2", "branches", "a"),
    ],
)
def test_typed_equations_open_on_a_diagram_that_shows_something(text, diagram, vary):
    keys = typed(text, quadrant=str(int(diagram == "series")))
    assert (keys["diagram"], keys["vary"]) == (diagram, vary)
    assert ("orbit" in keys) == (diagram == "series")


@pytest.mark.parametrize("source", [{"model": "van-der-pol"}, {"eq": "x' = y; y' = (1 - x^2) y - x"}])
def test_a_default_view_holds_the_orbits_of_the_link(source):
    job = Job(opened(Job({**source, "orbit": ["6,5", "-1,-9"]})).pairs)
    left, right, bottom, top = job.box("view")
    for orbit in job.portrait().orbits:
        assert left < orbit.x.min() < orbit.x.max() < right
        assert bottom < orbit.y.min() < orbit.y.max() < top


def test_an_orbit_that_runs_away_does_not_take_the_view_along():
    left, right, *_ = map(float, typed("x' = x; y' = -y", orbit="3,1")["view"].split(","))
    assert left < 3 < right < 5
