import re
import struct

from playwright.sync_api import expect

from tests.browser.visitor import WU


def test_a_figure_opens_from_its_thumbnail_and_its_caption_goes_when_it_no_longer_applies(visit):
    user = visit(f"{WU}&hide=regions").press("Figures")
    assert user.page.locator(".card").count() > 50
    with user.page.expect_response(lambda reply: "thumbnail" in reply.url and "Yu+Fig.+8" in reply.url) as thumbnail:
        user.page.get_by_label("Search the figures").fill("yu fig 8")
    assert thumbnail.value.text().count("<path") > 5
    assert {text[:9] for text in user.wait().page.locator(".card b").all_inner_texts()} == {"Yu Fig. 8"}
    card = user.page.locator(".card").first
    name = card.locator("b").inner_text()
    card.click()
    expect(user.page.locator("#caption")).to_contain_text(name)
    assert user.wait().keys["model"] == ["fear-effort"]
    user.type("Value of k", "0.9")
    expect(user.page.locator("#caption")).to_be_hidden()


def test_every_plot_exports_with_its_legend_and_parameter_values(visit):
    user = visit(f"{WU}&orbit=1.05,1.05&theme=dark&show=basins").press("Export")
    for row, entries in {
        "Phase portrait, and its equilibria": ("unstable cycle", "B: the stable focus"),
        "Time series of the orbits": ("$y$",),
        "Parameter plane, and its curves": ("HL: homoclinic loop", "a saddle and a sink", "the chosen values"),
        "One-parameter branches": ("stable equilibrium",),
    }.items():
        # matplotlib writes each text as outlines, after a comment that holds it.
        words = " ".join(re.findall(r"<!-- (.*?) -->", picture := user.download(f"{row}: SVG").decode()))
        assert [entry for entry in entries if entry not in words] == []
        assert "$r$ = 49/3" in words.replace("\xa0", " ")
        assert "<image" not in picture
        assert user.download(f"{row}: CSV").count(b"\n") > 3
    assert user.download("Atlas: the plane with its portraits: PDF").startswith(b"%PDF")
    assert "'q': '19.972'" in user.page.locator("#snippet").input_value()


def test_the_width_and_the_parts_of_a_figure_are_chosen(visit):
    user = visit(f"{WU}&hide=regions").press("Export").type("Width in mm", "3")
    expect(user.page.locator("#export-dialog")).to_contain_text("from 50 to 300 mm")
    png = user.type("Width in mm", "127").tick("title").download("Phase portrait, and its equilibria: PNG")
    assert struct.unpack(">I", png[16:20])[0] == 3000
    assert b"Fear and" not in user.download("Parameter plane, and its curves: SVG")
    expect(user.page.locator("#snippet")).to_have_value(re.compile(r"width=127.0,\s+title=False"))
    expect(user.press("Two").page.get_by_label("Width in mm").and_(user.page.locator("input"))).to_have_value("174")
