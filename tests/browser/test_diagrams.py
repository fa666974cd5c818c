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
    user = visit(f"{WU}&hide=regions&guide=points")
    page, held = user.page, []
    page.route(
        "**/ui/plane", lambda route: route.continue_() if "quick" in route.request.post_data else held.append(route)
    )

    def set_fear(value):
        before = user.text("#point-list")
        page.get_by_role("slider", name="k, fear").fill(value)
        expect(page.locator("#point-list")).not_to_have_text(before, use_inner_text=True)
        expect(page.locator("#plane-progress")).to_contain_text("loops and cycles")
        return user.text("#point-list")

    set_fear("0.16")
    newest = set_fear("0.17")
    assert "HL" not in user.text("#plane-legend")
    (stale,) = held
    assert "p.k=0.16" in stale.request.post_data
    with page.expect_request("**/ui/plane"):
        stale.continue_()
    page.wait_for_timeout(100)
    assert user.text("#point-list") == newest
    held[1].continue_()
    assert "HL: homoclinic loop" in user.wait().traces("plane")


def test_a_click_on_the_one_parameter_diagram_sets_the_parameter(visit):
    user = visit(f"{WU}&vary=q&range=19.9,20.1&hide=regions").press("Branches")
    assert {"stable equilibrium", "saddle", "unstable cycle, min and max"} <= set(user.traces("branches"))
    assert user.click("branches", 20.05, sum(user.box("branches")[2:]) / 2).value("q") == pytest.approx(20.05, abs=1e-3)
    assert user.click("branches", 20, 1).value("q") == pytest.approx(20, abs=1e-9)
    user.page.locator("#branch-points button", has_text="homoclinic").click()
    assert user.wait().value("q") == pytest.approx(19.9660301368, abs=1e-8)
    user.page.get_by_label("Vertical axis").select_option("period")
    assert "unstable cycle" in user.wait().traces("branches")


def test_the_search_for_codimension_three_goes_there(visit):
    user = visit("model=predator-yield&p.delta=0.38&plane=beta,h&guide=points&hide=regions")
    user.press("Find b = 0 along").press("Go there")
    assert user.value("h") == pytest.approx(2 - 3**0.5, abs=1e-10)
    assert "cusp, codim. 3" in user.text("#findings")


def test_a_tour_steps_with_the_arrow_keys_and_its_link_opens_at_the_same_stop(visit):
    user = visit(f"{WU}&projector=1&hide=regions")
    user.page.emulate_media(reduced_motion="reduce")
    user.press("Walk round the BT point")
    expect(user.page.locator("#tour-title")).to_contain_text("1 of")
    stops = int(user.text("#tour-title").split()[2].rstrip(":"))
    sentences, dots = [], set()
    for _ in range(stops):
        sentences.append(user.wait().text("#summary"))
        dots.add(user.centre("#dot"))
        user.page.keyboard.press("ArrowRight")
    story = " ".join(sentences)
    assert story.index("saddle-node") < story.index("weak focus") < story.index("cycle") < story.index("homoclinic")
    assert len(dots) == stops
    user.page.keyboard.press("ArrowLeft")
    title = user.wait().text("#tour-title")
    user.open(user.page.url)
    expect(user.page.locator("#tour-title")).to_have_text(title)
    user.press("Play the tour")
    expect(user.page.locator("#tour-title")).to_contain_text(f"{stops} of")
    user.type("Value of q", "19")
    expect(user.page.locator("#tour")).to_be_hidden()
