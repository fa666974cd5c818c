import random
from urllib.parse import urlencode

from playwright.sync_api import expect

from tests.browser.visitor import WU

ODE_FILE = "# <img src=x>\npar a=1\nx'=a-x^2\ny'=-y\nset low {a=0.25}\n@ xp=x,yp=y,xlo=-2,xhi=2,ylo=-1,yhi=1\ndone\n"
DROP = """text => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], "model.ode"));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def apply(user, text):
    user.page.get_by_label("Equations to edit").fill(text)
    return user.press("Apply")


def test_a_typed_model_gets_its_diagram_and_reopens_from_its_link(visit):
    user = visit("eq=x'=y;y'=-x").press("New")
    apply(user, "u' = v\nv' = α + β v + u² - uv\nα = -0.1; β = -0.27")
    expect(user.page.locator("#reading .formula")).to_have_count(2)
    assert "stable cycle" in user.traces("portrait")
    assert {"BT: Bogdanov-Takens", "HL: homoclinic loop"} <= set(user.traces("plane"))
    reader = visit(user.page.url)
    assert reader.text("#summary") == user.text("#summary")
    assert set(reader.traces("plane")) == set(user.traces("plane"))
    expect(reader.page.get_by_role("slider", name="α")).to_have_attribute("aria-valuenow", "-0.1")


def test_an_error_points_at_its_place_and_both_text_and_picture_stay(visit):
    user = visit(f"{WU}&p.q=19.97&hide=regions").press("Edit these equations")
    box, picture = user.page.get_by_label("Equations to edit"), user.traces("portrait")
    original = box.input_value()
    box.fill("x' = y\ny' = x +* <b>2")
    user.press("Apply")
    expect(user.page.locator("#editor-error")).to_contain_text("Line 2, column")
    line, caret = user.page.locator("#editor-place").text_content().split("\n")
    assert line[caret.index("^")] in "*<"
    assert box.evaluate("box => box.value.slice(box.selectionStart, box.selectionEnd)") in ("*", "<")
    assert (box.input_value(), user.traces("portrait")) == ("x' = y\ny' = x +* <b>2", picture)
    apply(user, original)
    assert (user.keys["p.q"], user.keys["view"], user.keys["quadrant"]) == (["19.97"], ["0.8,1.3,0.8,1.3"], ["1"])
    assert "unstable cycle" in user.traces("portrait")


def test_a_file_is_uploaded_saved_and_dropped_again(visit):
    user = visit("eq=x'=y;y'=-x")
    with user.press("New").page.expect_file_chooser() as chooser:
        user.page.get_by_text("Open a file").click()
    chooser.value.set_files({"name": "fold.ode", "mimeType": "text/plain", "buffer": ODE_FILE.encode("utf-16")})
    expect(user.page.get_by_label("Value of a")).to_be_visible()
    assert user.wait().numbers("view") == [-2, 2, -1, 1]
    user.press("Figures")
    user.page.locator(".card", has_text="low").first.click()
    assert "(0.5, 0)" in user.wait().text("#findings")
    saved = user.download("Save .ode").decode()
    other = visit("eq=x'=y;y'=-x")
    other.page.evaluate(DROP, saved)
    expect(other.page.get_by_label("Value of a")).to_be_visible()
    assert other.wait().text("#findings") == user.text("#findings")


def test_a_model_too_long_for_an_address_still_shares_by_link(visit):
    noise = random.Random(1).randbytes(20_000).hex()
    user = visit("eq=x'=y;y'=-x").press("New")
    apply(user, f"x' = 7 - x\ny' = -y\n# {noise}")
    assert user.page.url.startswith(f"{user.url}#eqz=")
    assert "(7, 0)" in visit(user.page.url).text("#findings")
    expect(user.press("Share").page.locator("#share-dialog")).to_contain_text("too long for a QR code")


def test_a_script_is_named_and_turned_into_equations_whose_guesses_can_be_changed(visit):
    user = visit("eq=x'=y;y'=-x").press("New")
    apply(user, "k = 4\ndef f(t, z):\n    return [k - z[0], -z[1]]")
    assert "(4, 0)" in user.text("#findings")
    assert "Read as Python" in user.press("Edit these equations").text("#reading")
    user.page.get_by_label("Equations to edit").fill("x' = (")
    expect(user.page.get_by_role("button", name="Turn into typed equations")).to_be_hidden()
    user.page.get_by_label("Equations to edit").fill("k = 4\ndef f(t, z):\n    return [k - z[0], -z[1]]")
    box = user.press("Turn into typed equations").page.get_by_label("Equations to edit")
    expect(box).to_have_value("z0' = k - z0\nz1' = -z1\nk = 4")
    apply(user, "x' = e - x; y' = -y")
    assert "(2.7183, 0)" in user.text("#findings")
    assert "e is read as 2.718" in visit(user.page.url).text("#model-card")
    user.press("Make e a slider").press("Apply")
    assert user.value("e") == 1 and "2.718" not in user.text("#model-card")


LOTKA = "x' = 1.1 x - b x y; y' = 0.1 x y - 0.4 y; b = 0.4"


def test_typed_equations_are_searched_beyond_the_view(visit):
    user = apply(visit("eq=x'=y;y'=-x").press("New"), LOTKA)
    user.enter("Value of b", "0.02")
    user.wait().page.locator(".portrait .zoom button").first.click()
    assert user.wait().box("portrait")[3] < 55
    assert "search=all" in user.page.url
    assert "A saddle and a centre: depending on the start, orbits go round for ever" in user.text("#summary")


def test_a_link_with_a_view_says_that_it_is_bounded_and_offers_more(visit):
    user = visit(f"{urlencode({'eq': LOTKA})}&view=-1,3,-1,2")
    assert "The search was limited to x from −1 to 3" in user.text("#summary")
    assert "centre" not in user.text("#summary")
    assert "centre" in user.press("Search everywhere").wait().text("#summary")
    expect(user.page.get_by_role("button", name="Search everywhere")).to_have_count(0)
