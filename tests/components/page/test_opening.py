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
