import pytest
import segno
from playwright.sync_api import expect

from tests.browser.visitor import PORTRAIT, WU


def test_drag_click_and_reload_give_the_same_view(visit):
    user = visit(WU)
    user.drag(user.centre("#dot"), user.pixel("plane", 18, 3))
    user.slide("k", 0.3).click("portrait", 1.1, 0.9).press("Zoom out")
    assert abs(user.value("q") - 18) < 0.02
    assert abs(user.numbers("orbit")[1] - 0.9) < 0.003

    def seen():
        return user.page.url, user.traces("portrait"), user.traces("plane"), user.centre("#dot"), user.text("#summary")

    before = seen()
    user.page.reload()
    user.wait()
    assert seen() == before


def test_a_whole_drag_is_one_step_back_and_ends_on_its_last_value(visit):
    user = visit(PORTRAIT)
    first = user.page.url, user.text("#summary")
    user.slide("q", 0.99)
    assert user.value("q") > 20.4
    assert "cycle" not in user.text("#summary")
    assert user.page.evaluate("performance.getEntriesByName('portrait-painted').length") > 2
    second = user.page.url, user.text("#summary")
    for move, expected in ((user.page.go_back, first), (user.page.go_forward, second)):
        move()
        expect(user.page.locator("#summary")).to_have_text(expected[1])
        assert user.wait().page.url == expected[0]


def test_a_bad_value_gets_a_message_beside_it_and_the_picture_stays(visit):
    user = visit(f"{WU}&hide=regions&p.k=one/6")
    row = user.page.locator("[data-parameter=k]")
    expect(row.locator("input")).to_have_value("one/6")
    expect(row).to_contain_text("The value of k")
    picture = user.traces("portrait")
    user.type("Value of k", "1/0")
    expect(row.get_by_role("alert")).to_contain_text("divides by zero")
    assert user.traces("portrait") == picture
    user.type("Value of k", "1/7")
    expect(row).not_to_contain_text("The value of k")
    assert user.keys["p.k"] == ["1/7"]
    assert user.traces("portrait") != picture


def test_sharing_gives_the_link_its_qr_code_and_an_embed_that_shows_only_what_was_chosen(visit):
    user = visit(WU, permissions=["clipboard-read", "clipboard-write"])
    user.press("Copy link")
    assert user.page.evaluate("navigator.clipboard.readText()") == user.page.url
    code = user.press("Share").page.locator("#qr img")
    assert code.get_attribute("src") == segno.make_qr(user.page.url, error="l").svg_data_uri(
        omitsize=True, light="#fff", border=3
    )
    expect(user.page.locator("#qr")).to_contain_text("No phone can open this code")
    user.tick("s")
    code = user.page.locator("#embed-code").input_value()
    notes = user.page.context.new_page()
    notes.set_content(code)
    frame = notes.frame_locator("iframe")
    expect(frame.locator("#summary")).to_contain_text("unstable cycle")
    expect(frame.get_by_role("slider")).to_have_accessible_name("q, harvest")
    expect(frame.locator("header, #plane-plot, #findings").locator("visible=true")).to_have_count(0)


def test_the_page_waits_out_a_busy_or_absent_server_and_loses_nothing(visit):
    user = visit(PORTRAIT)
    user.page.route("**/_dash-update-component*", lambda route: route.fulfill(status=503), times=3)
    assert "cycle" not in user.type("Value of q", "21").text("#summary")
    user.point_at("q").press("Range of q").type("Least and greatest q", "19.97, 19.975").type("Value of q", "19.975")
    for route in ("**/ui/*", "**/_dash-update-component*"):
        user.page.route(route, lambda route: route.abort())
    track = user.page.locator("[data-parameter=q] .dash-slider-root").bounding_box()
    user.page.mouse.click(track["x"] + 1, track["y"] + track["height"] / 2)
    expect(user.page.locator("#connection")).to_contain_text("cannot be reached")
    expect(user.page.locator("#portrait-graph")).to_have_css("opacity", "0.45")
    assert user.value("q") == 19.97
    user.page.unroute_all()
    assert user.wait().page.evaluate("performance.getEntriesByName('portrait-painted').at(-1).detail.q") == 19.97
    assert "unstable cycle" in user.text("#summary")
    expect(user.page.locator("#connection")).to_be_empty()
    expect(user.page.locator("#portrait-graph")).to_have_css("opacity", "1")


def test_words_and_thumb_follow_a_sweep_and_end_as_a_fresh_page_has_them(visit):
    user = visit(PORTRAIT)
    user.point_at("q")
    play, thumb = user.page.get_by_role("button", name="Play q"), "[data-parameter=q] [role=slider]"
    start = user.centre(thumb)
    play.click()
    expect(user.page.locator("#summary")).not_to_contain_text("cycle")
    assert user.centre(thumb)[0] != pytest.approx(start[0], abs=1)
    play.click()
    fresh = visit(user.wait().page.url)
    for part in ("#summary", "#findings", "#portrait-legend"):
        assert user.text(part) == fresh.text(part)
    assert user.centre(thumb) == pytest.approx(fresh.centre(thumb), abs=1)
