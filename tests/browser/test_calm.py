"""The page shows little until more is asked for, and loses nothing by it."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.visitor import LAPTOP, OVERFLOW, PHONE

CONTROLS = "button, a[href], select, input, summary, [role=slider]"
BOXES_IN_SIGHT = """selector => [...document.querySelectorAll(selector)]
  .filter((one) => one.checkVisibility({ visibilityProperty: true }))
  .map((one) => ({ name: one.ariaLabel ?? one.textContent, ...one.getBoundingClientRect().toJSON() }))
  .filter((box) => box.width > 4 && box.height > 4 && box.bottom > 0)"""
OPACITY = """selector => {
  let opacity = 1;
  for (let one = document.querySelector(selector); one; one = one.parentElement)
    opacity *= getComputedStyle(one).opacity;
  return opacity;
}"""


def boxes(user, selector):
    return user.page.evaluate(BOXES_IN_SIGHT, selector)


def top_of(user, selector):
    return user.page.locator(selector).bounding_box()["y"]


def test_the_first_page_has_few_controls_and_large_plots(visit):
    user = visit(**LAPTOP)
    assert len(boxes(user, CONTROLS)) <= 60
    assert sum(box["width"] * box["height"] for box in boxes(user, ".nsewdrag")) >= 0.45 * 1366 * 768
    assert user.page.evaluate(OVERFLOW) == [0, 0]


def test_what_is_folded_away_opens_and_closes_again(visit):
    user = visit("model=van-der-pol", **LAPTOP)
    (before, _) = boxes(user, ".nsewdrag")
    assert boxes(user.click("portrait", 3, 3), ".nsewdrag")[0] == before
    expect(user.press("Equilibria and cycles").page.locator("#findings")).to_contain_text("stable cycle")
    expect(user.page.locator("#region-list")).to_be_visible()
    assert boxes(user.press("Fold away the table and time series"), ".nsewdrag")[0] == before
    assert "x′ = 0" not in user.open_layers().tick("nullclines").text("#portrait-legend")
    user.page.locator("[data-parameter=a] [role=slider]").focus()
    user.page.keyboard.press("Tab")
    expect(user.page.get_by_role("button", name="Play a")).to_be_focused()


def test_the_dot_and_the_list_mark_the_region(visit):
    user = visit("model=competition")
    for place, outcome in (((0.5, 0.5), "steady coexistence"), ((2, 0.5), "first species dies out")):
        user.drag(user.centre("#dot"), user.pixel("plane", *place))
        row = user.page.locator("#region-list [aria-current=true]")
        expect(row).to_have_text(re.compile(rf"^\d{outcome} \("))
        expect(user.page.locator("#dot-region")).to_have_text(row.locator(".tint").inner_text())


def test_a_projector_shows_the_plots_the_sentence_and_the_sliders(visit):
    user = visit("projector=1", **LAPTOP)
    for part in ("#portrait-plot", "#plane-plot", "#summary", "#slider-rows"):
        expect(user.page.locator(part)).to_be_in_viewport(ratio=1)
    for part in ("#equations", ".layers", "#findings", "#region-list", ".details .tabs >> nth=0"):
        expect(user.page.locator(part)).to_be_hidden()


def test_a_phone_has_the_equations_first_and_targets_for_a_finger(visit):
    user = visit("model=van-der-pol", **PHONE)
    assert top_of(user, "#equations") < top_of(user, "#portrait-plot") < top_of(user, "#plane-plot")
    assert [box["name"] for box in boxes(user.open_layers(), CONTROLS) if min(box["width"], box["height"]) < 32] == []
    user.open("model=van-der-pol&diagram=branches")
    expect(user.page.locator("#branches-plot")).to_be_in_viewport(ratio=1)
    assert top_of(user, "#branches-plot") < top_of(user, "#portrait-plot")


def test_the_editor_gives_its_room_back(visit):
    user = visit("model=van-der-pol", **LAPTOP)
    width = boxes(user, ".sidebar")[0]["width"]
    user.press("New").page.get_by_label("Equations to edit").fill("x' = y; y' = -x - c y; c = 0.5")
    expect(user.wait().press("Apply").page.locator("#editor")).to_be_hidden()
    assert boxes(user, ".sidebar")[0]["width"] == width


def test_formulas_have_the_whole_height_and_the_portraits_names(visit):
    user = visit("model=rosenzweig-macarthur", **LAPTOP).press("Formulas")
    assert boxes(user, "#formulas")[0]["height"] > 650
    titles = user.page.locator("#derived .caption > span").all_inner_texts()
    assert titles == [
        "E₁ (saddle at these values)",
        "E₃ (saddle at these values)",
        "E₂ (unstable focus at these values)",
        "TC, transcritical of E₃",
        "H, Hopf of E₂",
    ]
    user.type("Value of K", "0.5")
    expect(user.page.locator("#derived")).to_contain_text("E′ (not in the portrait at these values)")


@pytest.mark.parametrize(
    ("query", "output", "part"),
    [
        ("", "findings", "#findings"),
        ("", "summary", "#summary"),
        ("", "region-list", "#region-list"),
        ("&diagram=branches", "branch-points", "#branch-points"),
    ],
)
def test_the_old_models_results_are_dimmed_until_the_new_ones_come(visit, query, output, part):
    user, held = visit(f"model=brusselator{query}"), []
    user.callbacks(output, held.append)
    user.page.get_by_label("Model", exact=True).first.select_option("logistic-harvest" if query else "competition")
    user.page.wait_for_url(re.compile("model=(?!brusselator)"))
    assert user.page.evaluate(OPACITY, part) < 0.5
    user.page.unroute_all(behavior="ignoreErrors")
    user.wait().page.wait_for_function(f"selector => ({OPACITY})(selector) === 1", arg=part)


def test_an_empty_diagram_gives_way_to_the_time_series(visit):
    user = visit("model=lotka-volterra", **LAPTOP)
    assert {"x", "y"} <= set(user.traces("course"))
    assert "LE: line of equilibria" in user.press("Plane").traces("plane")
    assert user.press("Time").keys["diagram"] == ["series"]


def test_the_dot_moves_in_trace_and_determinant(visit):
    user = visit("model=linear&p.b=2&p.d=0.5")
    user.drag(user.centre("#dot"), user.pixel("plane", -2, 0.5))
    a, b, c, d = map(user.value, "abcd")
    assert (a + d, a * d - b * c) == pytest.approx((-2, 0.5), abs=0.03)
    assert "stable node" in user.text("#summary")
