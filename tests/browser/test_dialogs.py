import struct
from xml.etree import ElementTree

from playwright.sync_api import expect

from tests.browser.visitor import WU

COLOURS_USED = """canvas => {
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  return new Set(new Uint32Array(data.buffer)).size;
}"""


def test_a_figure_opens_from_its_thumbnail_and_its_caption_goes_when_it_no_longer_applies(visit):
    user = visit(f"{WU}&hide=regions").press("Figures")
    card = user.page.locator(".card", has_text="Yu Fig. 8").first
    card.scroll_into_view_if_needed()
    expect(card).to_have_attribute("data-painted", "light")
    assert card.locator("canvas").evaluate(COLOURS_USED) > 50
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
        "Time series of the orbits": ("y",),
        "Parameter plane, and its curves": ("HL: homoclinic loop", "a saddle and a sink", "the values above"),
        "One-parameter branches": ("stable equilibrium",),
    }.items():
        picture = ElementTree.fromstring(user.download(f"{row}: SVG"))
        legend = " ".join(picture.find(".//*[@class='legend']").itertext())
        assert [entry for entry in entries if entry not in legend] == []
        assert "r = 49/3" in "".join(picture.itertext()).replace("\xa0", " ")
        assert picture.find(".//{*}image") is None
        assert user.download(f"{row}: CSV").count(b"\n") > 3
    png = user.download("Phase portrait, and its equilibria: PNG")
    assert png.startswith(b"\x89PNG")
    assert struct.unpack(">I", png[16:20])[0] > 2000
    assert "'q': '19.972'" in user.page.locator("#snippet").input_value()
