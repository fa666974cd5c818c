from urllib.parse import urlencode

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.visitor import WU

# The strip that holds this model's small cycle is 6e-7 wide.
YU = "model=fear-effort&p.d=0.05&p.e=0.02&p.beta=0.7&p.delta=2.047273228&plane=k,lambda"


def crossing(user, name, height):
    """Where a drawn curve meets a height, given as a share of the plot's."""
    trace, (left, right, bottom, top) = user.traces("plane")[name], user.box("plane")
    x, y = np.array(trace["x"], float), np.array(trace["y"], float) - height
    (place, *_) = np.flatnonzero(y[:-1] * y[1:] <= 0)
    share = x[place] + (x[place + 1] - x[place]) * y[place] / (y[place] - y[place + 1])
    return left + share * (right - left), bottom + height * (top - bottom)


def test_the_dot_and_the_sliders_follow_each_other_in_all_three_views(visit):
    user = visit(f"{WU}&hide=regions")
    assert user.centre("#dot") == pytest.approx(user.pixel("plane", 19.972, 3.92), abs=1)
    user.press("offsets").drag(user.centre("#dot"), user.pixel("plane", -2, -1))
    assert (user.value("q"), user.value("s")) == pytest.approx((18, 3), abs=0.02)
    user.type("Value of q", "19.99").type("Value of s", "3.98").press("μ₁, μ₂")
    before = user.centre("#dot")
    user.drag(before, (before[0] - 30, before[1] + 10))
    assert user.centre("#dot") == pytest.approx((before[0] - 30, before[1] + 10), abs=1)
    assert float(user.page.get_by_label("Value of q").input_value()) == user.value("q") != 19.99
    user.type("Value of q", "20").type("Value of s", "4")
    assert user.centre("#dot") == pytest.approx(user.pixel("plane", 0, 0), abs=1)


def test_in_mu_the_thin_strip_is_wide_and_each_curve_can_be_landed_on(visit):
    user = visit(f"{YU}&coords=mu&hide=regions")
    hopf_name = next(name for name in user.traces("plane") if name.startswith("H:"))
    heights = [y for y in user.traces("plane")[hopf_name]["y"] if y is not None]
    height = (min(heights) + max(heights)) / 2 + 0.1 * np.sign(np.mean(heights) - 0.5)
    hopf, loop = crossing(user, hopf_name, height), crossing(user, "HL: homoclinic loop", height)

    def cycles_at(x):
        return user.click("plane", x, hopf[1]).text("#findings").count(" cycle")

    assert cycles_at((hopf[0] + loop[0]) / 2) == cycles_at(hopf[0] / 2) + 1
    assert "weak focus" in user.click("plane", *hopf).text("#findings")
    assert "homoclinic orbit" in user.click("plane", *loop).text("#findings")
    assert "saddle-node" in user.press("SN: saddle-node").text("#findings")
    assert "cusp" in user.click("plane", 0, 0).text("#findings")


def test_the_two_cycle_region_is_one_click_away_and_formulas_are_typeset(visit):
    user = visit(WU)
    user.page.locator("#region-list button", has_text="a stable cycle and an unstable cycle").first.click()
    assert user.wait().text("#findings").count(" cycle") == 2
    user.press("Formulas")
    expect(user.page.locator("#formulas math").first).to_be_visible()


def test_quick_curves_come_first_and_a_slow_diagram_never_overwrites_a_newer_one(visit):
    user = visit(f"{WU}&hide=regions")
    page, held = user.page, []

    def hold_later_stages(route):
        return (
            held.append(route)
            if "plane-stage.data" in route.request.post_data_json["changedPropIds"]
            else route.fallback()
        )

    def set_fear(value):
        count = len(held)
        user.enter("Value of k", value)
        while len(held) == count:
            page.wait_for_timeout(50)
        expect(page.locator("#plane-progress")).to_contain_text("loops and cycles")
        expect(page.locator("#plane-plot")).to_have_attribute("data-showing", "plotly")
        return user.traces("plane")

    user.callbacks("plane-graph", hold_later_stages)
    assert set_fear("0.16") != (newest := set_fear("0.17"))
    assert "HL" not in user.text("#plane-legend")
    stale, current = held
    assert "p.k=0.16" in stale.request.post_data
    stale.continue_()
    page.wait_for_timeout(500)
    assert user.traces("plane") == newest
    current.continue_()
    assert "HL: homoclinic loop" in user.wait().traces("plane")


def test_the_plane_follows_a_third_parameter_during_its_drag(visit):
    user = visit(f"{WU}&hide=regions")
    x, y = user.centre("[data-parameter=k] [role=slider]")
    user.page.mouse.move(x, y)
    user.page.mouse.down()
    with user.page.expect_response("**/ui/live-diagram") as reply:
        user.page.mouse.move(x + 3, y)
    assert reply.value.json()["plane-progress.children"] == "Quick curves only"
    user.page.mouse.up()
    assert "HL: homoclinic loop" in user.wait().traces("plane")


def test_the_menus_choose_the_model_and_the_axes(visit):
    user = visit(f"{WU}&hide=regions").choose("Vertical parameter", "q")
    assert user.keys["plane"] == ["s,q"]
    expect(user.page.get_by_label("Horizontal parameter")).to_have_value("s")
    user.choose("Model", "brusselator")
    assert (user.keys["model"], user.keys["hide"], user.page.title()) == (
        ["brusselator"],
        ["regions"],
        "Brusselator · Separatrix",
    )
    user.page.go_back()
    expect(user.page.get_by_label("Model", exact=True).and_(user.page.locator("select"))).to_have_value(
        "fear-saturating"
    )
    expect(user.page.get_by_label("Horizontal parameter")).to_have_value("s")


def test_a_click_on_the_one_parameter_diagram_sets_the_parameter(visit):
    user = visit(f"{WU}&vary=q&range=19.9,20.1&hide=regions").press("Branches")
    assert {"stable equilibrium", "saddle", "unstable cycle, min and max"} <= set(user.traces("branches"))
    assert user.click("branches", 20.05, sum(user.box("branches")[2:]) / 2).value("q") == pytest.approx(20.05, abs=1e-3)
    assert user.click("branches", 20, 1).value("q") == pytest.approx(20, abs=1e-9)
    user.page.locator("#branch-points button", has_text="homoclinic").click()
    assert user.wait().value("q") == pytest.approx(19.9660301368, abs=1e-8)
    user.choose("Vertical axis", "period")
    assert "unstable cycle" in user.wait().traces("branches")


def test_the_search_for_codimension_three_goes_there(visit):
    user = visit("model=predator-yield&p.delta=0.38&plane=beta,h&guide=points&hide=regions")
    user.choose("Follow it along a third parameter to b = 0", "delta").press("Go there")
    assert user.value("h") == pytest.approx(2 - 3**0.5, abs=1e-10)
    assert "cusp, codim. 3" in user.text("#findings")


def test_a_tour_steps_with_the_arrow_keys_and_its_link_opens_at_the_same_stop(visit):
    user = visit(f"{WU}&projector=1&hide=regions")
    user.page.emulate_media(reduced_motion="reduce")
    user.press("Walk round the BT point")
    expect(user.page.locator("#tour-text b")).to_contain_text("1 of")
    stops = int(user.text("#tour-text b").split()[2].rstrip(":"))
    sentences, dots = [], set()
    for _ in range(stops):
        sentences.append(user.wait().text("#summary"))
        dots.add(user.centre("#dot"))
        user.page.keyboard.press("ArrowRight")
    story = " ".join(sentences)
    assert story.index("saddle-node") < story.index("weak focus") < story.index("cycle") < story.index("homoclinic")
    assert len(dots) == stops
    user.page.keyboard.press("ArrowLeft")
    title = user.wait().text("#tour-text b")
    user.open(user.page.url)
    expect(user.page.locator("#tour-text b")).to_have_text(title)
    user.press("Play the tour")
    expect(user.page.locator("#tour-text b")).to_contain_text(f"{stops} of")
    user.type("Value of q", "19")
    expect(user.page.locator("#tour")).to_be_hidden()


def test_a_tour_link_with_its_own_view_opens_at_its_stop_in_that_view(visit):
    user = visit(f"{WU}&hide=regions").press("Walk round the BT point")
    keys = {key: texts[0] for key, texts in user.press("Next stop").keys.items() if key != "closeup"}
    user.open(urlencode(keys | {"view": "0.8,1.3,0.7,1.4", "slant": "1,-0.1,0.1"}))
    expect(user.page.locator("#tour-text")).to_contain_text("2 of 7: The fold")
    assert user.press("Next stop").box("portrait") == [0.8, 1.3, -0.1, 0.1]


def test_typed_equations_get_formulas_that_can_be_copied(visit):
    text = "x' = a - (b + 1) x + x^2 y; y' = b x - x^2 y; a = 1; b = 3"
    user = visit(urlencode({"eq": text, "plane": "a,b", "hide": "regions", "guide": "formulas"}))
    expect(user.page.locator("#formulas .formula").last).to_contain_text("det")
    expect(user.page.locator("#formulas .formula").nth(4)).to_have_text("b=a2+1")
    user.page.evaluate("navigator.clipboard.writeText = async (text) => (window.copied = text)")
    user.press("Copy LaTeX: H, Hopf")
    assert user.page.evaluate("copied").startswith("b = a^{2} + 1")


def test_the_page_draws_the_highest_order_and_can_go_back_to_the_first(visit):
    user = visit("model=fear-saturating&coords=mu&hide=regions&guide=formulas")
    assert user.keys["order"] == ["5"] and "series" not in user.text("#plane-legend")  # the true curves hide it
    expect(user.page.locator("#formulas")).to_contain_text("154.64")
    user.choose("Order of the dashed curves", "1")
    expect(user.page.locator("#plane-legend")).to_contain_text("normal form")


def test_the_delay_papers_plane_has_its_doubling_curve_and_names_the_cycles_region(visit):
    user = visit("model=delayed-ratio&p.c=1.9152")
    expect(user.page.locator("#region-list")).to_contain_text("and a stable cycle")
    assert "PD: period doubling" in user.text("#plane-legend") and "unstable cycle" in user.text("#findings")
    assert user.text("#plane-notes").strip() == ""


def test_a_tour_glides_between_stops_and_escape_ends_it(visit):
    user = visit(f"{WU}&hide=regions").press("Walk round the BT point")
    start = user.value("q")
    user.page.evaluate("performance.clearMarks()")
    end = user.press("Next stop").value("q")
    passed = user.page.evaluate("performance.getEntriesByName('portrait-painted').map((mark) => mark.detail.q)")
    assert passed == sorted(passed, reverse=start > end) and passed[-1] == end and len(set(passed)) > 1
    user.page.keyboard.press("Escape")
    expect(user.page.locator("#tour")).to_be_hidden()
    assert "tour" not in user.wait().keys and user.value("q") == end
