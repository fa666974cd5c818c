from urllib.parse import urlencode

import pytest

import dynamics
from components.job import Job
from components.link import Link
from components.page.gallery import preset_keys
from components.page.opening import opened
from components.page.plane_view import dot_of, plane_view
from dynamics.model.catalogue import catalogue_ids
from dynamics.model.values import parameter_values
from tests.components.parts import components_in, text_of


def cards(ask, question):
    return [one["props"] for one in components_in(ask("gallery", question)["shelves.children"]) if one["type"] == "A"]


@pytest.mark.parametrize("id", catalogue_ids())
def test_each_figure_opens_with_its_caption_values_and_orbits(ask, id):
    model, offered = dynamics.load_model(id), cards(ask, f"model={id}")
    assert len(offered) == sum(len(dynamics.load_model(one).presets) for one in catalogue_ids())
    for preset, card in zip(model.presets, offered, strict=False):
        link = opened(Job(card["href"]))
        assert link.problems == []
        assert text_of(ask("story", link.pairs)["caption.children"]).startswith(preset.name)
        assert Link(link.pairs).values == parameter_values(model, preset.values)
        assert Link(link.pairs).orbits == preset.orbits


@pytest.mark.parametrize(
    ("id", "name", "points"),
    [
        ("cusp-codim3", "Huang Fig. 2", {"GH", "NS"}),
        ("delayed-ratio", "Dai Fig. 1", {"BT"}),
        ("beddington-deangelis", "Lee Fig. 4.1, corrected", {"BT"}),
    ],
)
def test_a_slanted_plane_shows_the_dot_and_the_points_that_it_is_about(id, name, points):
    model = dynamics.load_model(id)
    job = Job(opened(Job(preset_keys(model, next(one for one in model.presets if one.name == name)))).pairs)
    axes = plane_view(job).axes
    assert axes.rescaling.slant and axes.shows(dot_of(job))
    assert {point.kind for point in axes.diagram.points if axes.shows(point.p)} == points


@pytest.mark.parametrize(
    ("words", "names"),
    [("huang fig. 5", ["Huang Fig. 5"]), ("LEE 4.3", ["Lee Fig. 4.3"]), ("improp", ["Improper node"]), ("zebra", [])],
)
def test_the_search_finds_figures_by_their_words(ask, words, names):
    assert [text_of(card["children"][1]) for card in cards(ask, {"model": "linear", "ui.search": words})] == names


def test_a_thumbnail_is_a_picture_of_its_figure(client):
    pictures = [client.get(f"/ui/thumbnail?{urlencode({'model': 'linear', 'p.a': a})}") for a in (1, -1)]
    assert {picture.mimetype for picture in pictures} == {"image/svg+xml"}
    assert pictures[0].data != pictures[1].data


def test_a_caption_about_the_plane_holds_wherever_the_dot_is_but_not_for_another_plane(ask):
    link = "model=delayed-ratio&figure=Dai+Fig.+1&p.h=0.0045&p.c=1.91"
    assert "Dai Fig. 1" in text_of(ask("story", link)["caption.children"])
    assert ask("story", f"{link}&p.tau=1")["caption.children"] == []
