import pytest
from playwright.sync_api import expect

from tests.browser.visitor import PORTRAIT

PAINTED = """selector => {
  const canvas = document.querySelector(selector);
  return canvas.toDataURL();
}"""


def test_hover_finds_an_equilibrium_where_the_ticks_say_it_is(visit):
    user = visit("eq=x'=x-1000.0002;y'=3-y&view=1000,1000.0005,2,5")
    ticks = user.page.locator("#portrait-graph")
    # The axis counts from 1000, and says so.
    expect(ticks).to_contain_text("(x − 1000) / 10⁻⁴")
    x = user.centre("#portrait-graph .xtick text:text-is('2')")[0]
    y = user.centre("#portrait-graph .ytick text:text-is('3')")[1]
    assert user.pixel("portrait", 1000.0002, 3) == pytest.approx([x, y], abs=2)
    user.page.mouse.move(x, y)
    expect(ticks.locator(".hovertext")).to_contain_text("eigenvalues 1, −1")


def test_orbits_are_clicked_typed_removed_and_cleared(visit):
    user = visit("model=beddington-deangelis&p.h=0.3&view=0,1,0,1&embed=portrait,summary,results")
    user.click("portrait", 0.5, 0.1)
    assert "extinction" in user.text("#orbit-list")
    assert [name[0] for name in user.traces("series")] == ["x", "y"]
    user.type("Starting point of an orbit", "1/2")
    expect(user.page.locator("#orbit-form")).to_contain_text("x,y")
    user.type("Starting point of an orbit", "1/4, 0.75").type("How long orbits run", "0.125")
    assert "t = 0.125" in user.text("#orbit-list")
    user.page.locator("#orbit-list button").first.click()
    assert user.wait().keys["orbit"] == ["0.25,0.75"]
    assert "orbit" not in user.press("Clear orbits").keys
    assert "orbit" not in user.traces("portrait")


def test_a_row_explains_itself_and_zooms_with_a_way_back(visit):
    user = visit(PORTRAIT)
    user.page.get_by_role("button", name="is saddle").first.click()
    expect(user.page.locator("tr.why")).to_contain_text("Jacobian")
    expect(user.page.locator("tr.why img")).to_be_visible()
    assert user.keys["view"] == ["0.8,1.3,0.8,1.3"]
    user.press("Zoom to Γ₁, unstable cycle")
    heights = [y for y in user.traces("portrait")["unstable cycle"]["y"] if y is not None]
    assert max(heights) - min(heights) > 0.5
    # A click in the slanted view starts an orbit at the true (x, y).
    _, _, low, high, slope = user.numbers("closeup")
    x, y = user.click("portrait", 1.1, (low + high) / 2).numbers("orbit")
    assert y - slope * x == pytest.approx((low + high) / 2, abs=(high - low) / 100)
    assert user.press("← Back").box("portrait") == [0.8, 1.3, 0.8, 1.3]


def test_a_link_with_a_slant_pans_along_its_own_axes(visit):
    user = visit(f"{PORTRAIT}&slant=1,-0.05,0.05")
    user.drag(user.pixel("portrait", 1, 0), user.pixel("portrait", 1, 0.02))
    assert user.numbers("slant") == pytest.approx([1, -0.07, 0.03], abs=1e-3)


def test_pan_and_zoom_recompute_and_typed_equations_keep_their_equilibria(visit):
    user = visit("eq=x'=1-x^2;y'=-y&view=-2,2,-2,2")
    user.drag(user.pixel("portrait", 1, 0), user.pixel("portrait", 0, 1))
    assert user.numbers("view") == pytest.approx([-1, 3, -3, 1], abs=0.02)
    user.page.mouse.move(*user.pixel("portrait", 1, 0))
    for _ in range(6):
        user.page.mouse.wheel(0, -240)
    left, right, _, _ = user.wait().numbers("view")
    assert 0.7 < left < 1 < right < 1.3
    assert "saddle" in user.text("#findings")
    assert "orbit" not in user.keys


def test_layers_basins_and_particles(visit):
    user = visit(PORTRAIT)
    user.tick("nullclines").tick("basins").tick("particles")
    assert "x′ = 0" not in user.wait().traces("portrait")
    assert "B: the stable focus" in user.text("#portrait-legend")
    before = user.page.evaluate(PAINTED, "#particles")
    user.page.wait_for_timeout(200)
    assert user.page.evaluate(PAINTED, "#particles") != before
    user.page.emulate_media(reduced_motion="reduce")
    expect(user.page.locator("#particles")).to_be_hidden()
    # Tints of other parameter values would be wrong, so they go at once.
    user.callbacks("portrait-graph", lambda route: "stage.data" in route.request.post_data or route.fallback())
    user.enter("Value of q", "19.96")
    expect(user.page.locator("#portrait-legend")).not_to_contain_text("B:")


def test_a_slider_zooms_for_fine_moves_and_plays(visit):
    user = visit(PORTRAIT)
    user.point_at("q").press("Range of q").press("Finer").press("Finer").slide("q", 0.75)
    assert user.numbers("slider.q") == [19.952, 19.992]
    assert user.value("q") == pytest.approx(19.982, abs=0.002)
    user.type("Least and greatest q", "19, 39/2")
    assert user.numbers("slider.q") == [19, 19.5]
    user.point_at("s").page.get_by_role("button", name="Play s").click()
    expect(user.page.get_by_label("Value of s")).not_to_have_value("3.92")
    played = user.press("Play s").value("s")
    user.page.wait_for_timeout(200)
    assert user.value("s") == played != 3.92


def test_a_delay_model_grows_a_cycle_as_c_crosses_the_hopf_point(visit):
    values = "p.r=1&p.K=1&p.m=1&p.f=2&p.d=1.14159&p.h=0.004011932&p.tau=1.5&p.c=1.7&slider.c=1.7,1.86"
    user = visit(f"model=delayed-ratio&{values}&tab=roots&orbit=0.2,0.14&embed=portrait,summary,sliders,results")
    assert "orbits may cross" in user.text("#portrait-notes")
    assert "constant history" in user.text("#portrait-legend")
    assert not {"stable cycle", "orbit’s past", "stable separatrix"} & set(user.traces("portrait"))

    def rightmost_root():
        left, right, _, _ = user.box("roots")
        return left + (right - left) * max(user.traces("roots")["E₃"]["x"])

    assert rightmost_root() < 0
    user.slide("c", 0.95)
    assert "stable cycle" in user.traces("portrait")
    assert rightmost_root() > 0
