from itertools import combinations

import pytest
from playwright.sync_api import expect

from tests.browser.visitor import WU

PAPERS = ["fear-saturating", "fear-effort", "beddington-deangelis", "predator-yield", "delayed-ratio"]
BOXES = """selector => [...document.querySelectorAll(selector)].map((part) => part.getBoundingClientRect().toJSON())"""


def assert_cycle_fills_portrait(user):
    (name,) = [name for name in user.traces("portrait") if name.endswith("stable cycle")]
    left, right, bottom, top = user.span("portrait", name)
    assert 0 < left < right < 1 and 0 < bottom < top < 1
    assert min(right - left, top - bottom) > 0.2
    assert "saddle" in user.traces("portrait")


def overlapping(boxes):
    def apart(one, other):
        return one["right"] <= other["left"] + 1 or one["bottom"] <= other["top"] + 1

    return [(one, other) for one, other in combinations(boxes, 2) if not (apart(one, other) or apart(other, one))]


def tints(user):
    """The number and the colour of each region in the list, by its name."""
    rows = user.page.locator("#region-list button").evaluate_all(
        "rows => rows.map(({ children: [b, words] }) => "
        "[words.textContent.split(/[;)]/)[0], b.textContent, b.style.background])"
    )
    return {words: look for words, *look in rows}


@pytest.mark.parametrize("id", PAPERS)
def test_entering_frames_the_cycle_dragging_keeps_it_framed_and_leaving_restores_the_view(visit, id):
    user = visit(f"model={id}")
    before = user.box("portrait")
    user.press("μ₁, μ₂")
    expect(user.page.locator("#dot")).not_to_have_attribute("data-outside", "")
    assert_cycle_fills_portrait(user)
    # Toward the BT point along a parabola, which stays between H and HL.
    (x, y), (origin_x, origin_y), wider = user.centre("#dot"), user.pixel("plane", 0, 0), user.box("portrait")
    user.press("Zoom out")
    user.drag((x, y), (origin_x + 0.8**2 * (x - origin_x), origin_y + 0.8 * (y - origin_y)))
    assert_cycle_fills_portrait(user)
    assert user.box("portrait")[1] - user.box("portrait")[0] < wider[1] - wider[0]
    assert user.press("parameters").box("portrait") == before


@pytest.mark.parametrize("id", PAPERS)
def test_a_link_to_the_view_opens_on_it_and_each_region_shows_what_it_names(visit, id):
    user = visit(f"model={id}&coords=mu")
    expect(user.page.locator("#dot")).not_to_have_attribute("data-outside", "")
    assert_cycle_fills_portrait(user)
    counts = []
    for row in user.page.locator("#region-list button").all():
        row.click()
        drawn = user.wait().traces("portrait")
        counts.append(sum(len(drawn[name]["x"]) for name in ("saddle", "stable", "unstable") if name in drawn))
        if row.inner_text().startswith("4"):
            assert "cycle" in user.text("#summary")
            assert_cycle_fills_portrait(user)
    assert sorted(counts) == [0, 2, 2, 2][: len(counts)]


def test_a_region_keeps_its_number_and_colour_and_no_label_collides_or_vanishes(visit):
    user = visit("model=fear-saturating")
    first = tints(user)
    for step in ("Zoom in", "Zoom in", "Zoom in", "offsets", "μ₁, μ₂", "Zoom in"):
        user.page.locator(".diagram").get_by_role("button", name=step, exact=True).click()
        assert {name: first.get(name) for name in tints(user.wait())} == tints(user), step
        drawn = user.traces("plane")
        in_sight = {name.split(":")[0] for name in drawn if ":" in name and user.span("plane", name)[1] > 0}
        assert {number for number, _ in tints(user).values()} <= {
            text.partition(":")[0] for text in drawn["labels"]["text"]
        }
        assert {"H", "HL"} & in_sight <= set(drawn["labels"]["text"])
        assert overlapping(user.page.evaluate(BOXES, "#plane-graph .textpoint text")) == []


@pytest.mark.parametrize(
    ("query", "labels"),
    [
        ("model=beddington-deangelis&coords=mu", "1 2 3 4 BT SN+ SN− H HL"),
        ("model=linear", "1 2 3 4 5"),
        ("eq=x'=a%2Bb*x-x^3;y'=-y;a=0;b=1&plane=a,b&window=-1,1,-1,2&projector=1", "1 2"),
    ],
)
def test_the_atlas_sets_a_portrait_of_each_region_and_curve_round_the_plane(visit, query, labels):
    user = visit(query).press("Atlas")
    assert user.page.locator(".atlas-card b").all_inner_texts() == labels.split()
    assert overlapping(user.page.evaluate(BOXES, ".atlas-card, #plane-plot")) == []
    for picture in user.page.locator(".atlas-card img").all():
        expect(picture).to_be_in_viewport(ratio=0.99)
        assert picture.evaluate("picture => picture.naturalWidth > 0 && picture.clientHeight > 70")
    user.page.locator(".atlas-card").last.click()
    expect(user.wait().page.locator("#portrait-plot")).to_be_visible()
    assert ("homoclinic loop, repels" in user.traces("portrait")) == labels.endswith("HL")


def test_one_click_fits_a_cycle_that_is_too_small_to_see(visit):
    user = visit(f"{WU}&view=0,30,0,30&hide=regions").press("Show the unstable cycle")
    left, right, bottom, top = user.span("portrait", "unstable cycle")
    assert 0 < left < 0.2 < 0.8 < right < 1 and 0 < bottom < 0.25 < 0.75 < top < 1
    assert user.press("← Back").box("portrait") == [0, 30, 0, 30]
