import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.visitor import OVERFLOW, PHONE, WU


def serious_violations(user):
    found = Axe().run(user.page).response["violations"]
    serious = [violation for violation in found if violation["impact"] in ("serious", "critical")]
    return [(violation["id"], [node["target"] for node in violation["nodes"]]) for violation in serious]


def test_the_first_screen_fits_explains_itself_and_is_small(visit):
    user = visit("", viewport={"width": 1366, "height": 768})
    assert user.page.evaluate(OVERFLOW) == [0, 0]
    expect(user.page.locator("#equations .formula")).to_have_count(2)
    expect(user.page.get_by_text("Layers", exact=True)).to_be_in_viewport()
    for words in (
        "click to start an orbit",
        "drag me",
        "SN: saddle-node",
        "HL: homoclinic loop",
        "BT: Bogdanov-Takens",
    ):
        expect(user.page.get_by_text(words).first).to_be_in_viewport(ratio=0.9)
    assert "cycle" in user.page.locator("#portrait-plot").get_attribute("aria-label")
    sizes = user.page.evaluate("performance.getEntries().map((entry) => entry.transferSize ?? 0)")
    assert 1e6 < sum(sizes) <= 2.5e6


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_axe_finds_nothing_serious(visit, theme):
    user = visit(f"{WU}&theme={theme}&orbit=1.05,1.05")
    assert serious_violations(user) == []
    user.page.get_by_role("button", name="is saddle").first.click()
    user.press("Points").press("Edit these equations").point_at("q").press("Range of q").type("Value of q", "?")
    assert serious_violations(user) == []
    user.press("Branches").press("Orbits and time series").press("Axes of the branches")
    assert serious_violations(user) == []
    user.press("Plane").press("Walk round the BT point").press("Atlas")
    assert serious_violations(user) == []
    for dialog in ("Share", "Export") if theme == "light" else ("Figures", "Help"):
        assert serious_violations(user.press(dialog)) == []
        user.page.keyboard.press("Escape")


def test_the_keyboard_alone_moves_a_slider_starts_an_orbit_and_moves_the_dot(visit):
    user = visit(f"{WU}&hide=regions")
    keyboard = user.page.keyboard

    def tab_to(selector):
        for _ in range(80):
            if user.page.locator(f"{selector}:focus").count():
                return
            keyboard.press("Tab")
        pytest.fail(f"Tab never reaches {selector}")

    tab_to("[data-parameter=s] [role=slider]")
    keyboard.press("ArrowLeft")
    assert user.wait().value("s") == 3.91
    tab_to("#portrait-plot")
    for key in ("ArrowUp", "ArrowUp", "Enter", "+"):
        keyboard.press(key)
    x, y = user.wait().numbers("orbit")
    assert x == pytest.approx(1.05, abs=0.002)
    assert 1.06 < y < 1.1
    assert user.numbers("view")[1] - user.numbers("view")[0] == pytest.approx(0.25)
    tab_to("#dot")
    keyboard.press("ArrowLeft")
    assert 19.9 < user.wait().value("q") < 19.95


def test_a_phone_works_by_touch(visit):
    user = visit(f"{WU}&hide=regions", **PHONE)
    session = user.page.context.new_cdp_session(user.page)

    def swipe(*fingers):
        for kind, share in (("touchStart", 0), ("touchMove", 0.3), ("touchMove", 0.6), ("touchMove", 1)):
            points = [{"x": a[0] + share * (b[0] - a[0]), "y": a[1] + share * (b[1] - a[1])} for a, b in fingers]
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        user.wait()

    assert user.page.evaluate("document.documentElement.scrollWidth") == 390
    user.page.touchscreen.tap(*user.pixel("portrait", 1.2, 0.9))
    assert user.wait().numbers("orbit") == pytest.approx([1.2, 0.9], abs=0.005)
    x, y = user.pixel("portrait", 1.05, 1.05)
    swipe(((x - 30, y), (x - 60, y)), ((x + 30, y), (x + 60, y)))
    assert user.numbers("view")[:2] == pytest.approx([0.925, 1.175], abs=0.01)
    user.page.locator("#plane-plot").evaluate("plot => plot.scrollIntoView({ block: 'end' })")
    swipe((user.centre("#dot"), user.pixel("plane", 18, 3)))
    assert (user.value("q"), user.value("s")) == pytest.approx((18, 3), abs=0.03)
    assert serious_violations(user) == []


def test_projector_and_theme_change_the_plots_and_are_in_the_link(visit):
    user = visit(f"{WU}&hide=regions")
    before = user.traces("portrait")["unstable cycle"]["line"]
    after = user.press("Projector mode").press("Dark theme").traces("portrait")["unstable cycle"]["line"]
    assert after["width"] > 1.3 * before["width"]
    assert after["color"] != before["color"]
    assert (user.keys["projector"], user.keys["theme"]) == (["1"], ["dark"])
    assert user.page.evaluate(OVERFLOW) == [0, 0]
