from urllib.parse import urlencode

import pytest

import dynamics
from components.query import unpack
from dynamics.model.catalogue import OPENING_MODEL, catalogue_ids


@pytest.mark.parametrize("id", catalogue_ids())
def test_the_pages_link_spells_out_every_parameter_and_opens_as_itself(ui, id):
    opened = ui("open", f"model={id}")
    assert opened["problems"] == []
    assert {f"p.{name}" for name in dynamics.load_model(id).names} | {"view"} <= set(dict(opened["link"]))
    assert ui("open", urlencode([tuple(pair) for pair in opened["link"]]))["link"] == opened["link"]


def test_bad_keys_are_set_aside_and_the_rest_is_kept(ui):
    opened = ui("open", "model=fear-effort&p.k=1/&p.λ=4/5&view=3&orbit=1,1&orbit=x&theme=pink&utm_source=mail")
    keys = dict(opened["link"])
    rejected = {problem["key"]: problem["text"] for problem in opened["problems"]}
    assert rejected == {"p.k": "1/", "view": "3", "orbit": "x", "theme": "pink"}
    assert (keys["p.lambda"], keys["orbit"], opened["model"]["values"]["lambda"]) == ("4/5", "1,1", 0.8)
    assert not {"theme", "utm_source"} & set(keys)


def test_unreadable_equations_are_handed_to_the_editor(ui):
    opened = ui("open", urlencode({"eq": "x' = (y", "p.a": "2"}))
    assert dict(opened["link"])["model"] == OPENING_MODEL
    assert opened["unreadable"]["text"] == "x' = (y"
    assert "could not be opened" in opened["problems"][0]["error"]


def test_long_equations_are_packed(ui):
    text = "x' = y\ny' = -x\n" + "# a remark\n" * 200
    keys = dict(ui("open", urlencode({"eq": text}))["link"])
    assert "eq" not in keys
    assert unpack(keys["eqz"]) == text


def test_a_chosen_window_holds_the_dot(ui):
    keys = dict(ui("open", "model=fear-saturating&plane=k,r&p.k=7&p.r=-1")["link"])
    left, right, bottom, top = map(float, keys["window"].split(","))
    assert left < 7 < right
    assert bottom < -1 < top


@pytest.mark.parametrize(
    ("text", "has_plane", "has_diagram"),
    [("x' = y; y' = -x", False, False), ("x' = y; y' = -a x", False, True), ("x' = b y; y' = -a x", True, True)],
)
def test_only_diagrams_that_a_model_can_have_are_offered(ui, text, has_plane, has_diagram):
    model = ui("open", urlencode({"eq": text}))["model"]
    assert (model["offers"]["plane"], "diagram" in model["panels"]) == (has_plane, has_diagram)


def test_a_box_is_checked_against_the_model(ui):
    assert ui("check", "model=delayed-ratio&key=p.tau&p.tau=3/2") == {"text": "3/2", "value": 1.5}
    assert "negative" in ui("check", "model=delayed-ratio&key=p.tau&p.tau=-1", 400)["error"]


def test_a_figure_gives_the_views_that_its_link_lacks(ui):
    model = dynamics.load_model(OPENING_MODEL)
    preset = next(preset for preset in model.presets if preset.view and preset.view != model.view)
    keys = dict(ui("open", urlencode({"model": model.id, "figure": preset.name}))["link"])
    assert tuple(map(float, keys["view"].split(","))) == preset.view
