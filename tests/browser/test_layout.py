import pytest
from playwright.sync_api import expect

from tests.browser.visitor import LAPTOP, OVERFLOW, PHONE, WU

IS_CUT_OFF = "place => place.scrollWidth > place.clientWidth + 1"


def size(user, selector):
    box = user.page.locator(selector).bounding_box()
    return box["width"], box["height"]


@pytest.mark.parametrize(
    "id", ["fear-saturating", "fear-effort", "beddington-deangelis", "predator-yield", "delayed-ratio", "morris-lecar"]
)
def test_the_equations_are_whole_and_on_a_projector_the_time_series_is_large(visit, id):
    user = visit(f"model={id}&hide=regions", **LAPTOP)
    expect(user.page.locator("#equations math").last).to_be_in_viewport(ratio=1)
    assert not user.page.locator("#equations").evaluate(IS_CUT_OFF)
    user.open(f"model={id}&projector=1&hide=regions&tab=series&orbit=0.2,0.2")
    width, height = size(user, "#series-plot")
    assert width > 700 and height > 140
    assert user.page.evaluate(OVERFLOW) == [0, 0]


@pytest.mark.parametrize(
    ("name", "part"),
    [
        ("phase portrait", "#portrait-plot"),
        ("bifurcation diagram", "#plane-plot"),
        ("table and time series", "#series-plot"),
        ("regions and points", "#region-list"),
        ("equations", "#equations"),
        ("sliders", "#slider-rows"),
    ],
)
def test_any_panel_can_be_enlarged_until_escape(visit, name, part):
    user = visit(f"{WU}&orbit=1.05,1.05&tab=series").point_at("q")
    width, height = size(user, part)
    larger = size(user.press(f"Enlarge the {name}"), part)
    assert larger[0] * larger[1] > 2 * width * height
    assert user.page.evaluate(OVERFLOW) == [0, 0]
    user.page.keyboard.press("Escape")
    assert size(user.wait(), part) == (width, height)


@pytest.mark.parametrize("viewport", [(390, 844), (360, 640), (844, 390)])
def test_on_a_phone_the_portrait_stays_in_sight_of_every_slider_and_the_dot(visit, viewport):
    user = visit(f"{WU}&hide=regions", **PHONE | {"viewport": dict(zip(("width", "height"), viewport, strict=True))})
    for control in [*user.page.get_by_role("slider").all(), user.page.locator("#dot")]:
        control.evaluate("control => control.scrollIntoView({ block: 'center' })")
        expect(user.page.locator("#portrait-plot")).to_be_in_viewport(ratio=0.95)
        box = control.bounding_box()
        middle = [box["x"] + box["width"] / 2, box["y"] + box["height"] / 2]
        assert control.evaluate("(control, at) => document.elementFromPoint(...at) === control", middle)
    assert user.page.evaluate("document.documentElement.scrollWidth") == viewport[0]


def test_the_planes_warnings_are_under_the_plane(visit):
    user = visit("model=delayed-ratio&p.tau=2.03&p.c=1.6&hide=regions")
    plane, warning = (user.page.locator(part).first.bounding_box() for part in ("#plane-plot", "#plane-notes .warning"))
    assert plane["x"] <= warning["x"] and 0 < warning["y"] - plane["y"] - plane["height"] < 70
    expect(user.page.locator("#portrait-notes .warning")).to_have_count(0)


def test_skip_links_come_first_and_leave_the_address_alone(visit):
    user = visit(f"{WU}&hide=regions")
    address = user.page.url
    for key in ("Tab", "Tab"):
        user.page.keyboard.press(key)
    expect(user.page.get_by_role("link", name="Skip to the portrait")).to_be_in_viewport()
    user.page.keyboard.press("Enter")
    expect(user.page.get_by_role("region", name="Phase portrait")).to_be_focused()
    assert user.wait().page.url == address


def test_limits_are_typed_and_axes_made_logarithmic(visit):
    user = visit("model=rosenzweig-macarthur&hide=regions").press("Axes of the portrait")
    user.type("Least and greatest prey x in the portrait", "2, 1")
    expect(user.page.locator("#portrait-limits")).to_contain_text("minimum must be below")
    user.type("Least and greatest prey x in the portrait", "1e-3, 10").tick("Logarithmic prey x in the portrait")
    assert user.numbers("view")[:2] == [0.001, 10]
    # The focus has x = 1, three decades of four along.
    assert user.traces("portrait")["unstable"]["x"] == [pytest.approx(0.75, abs=1e-3)]
    user.page.keyboard.press("Escape")
    assert user.wait().click("portrait", 0.01, 1).numbers("orbit") == pytest.approx([0.01, 1], rel=0.03)
    user.drag(user.pixel("portrait", 0.01, 1), user.pixel("portrait", 0.1, 1))
    assert user.numbers("view")[:2] == pytest.approx([1e-4, 1], rel=0.03)

    user.press("Axes of the plane").type("Least and greatest K in the plane", "0.1, 100").tick(
        "Logarithmic K in the plane"
    )
    user.page.keyboard.press("Escape")
    assert user.wait().drag(user.centre("#dot"), user.pixel("plane", 30, 0.5)).value("K") == pytest.approx(30, rel=0.02)
    user.press("Branches").press("Axes of the branches").tick("Logarithmic K in the branches")
    left, right, _, _ = user.box("branches")
    (share,) = user.traces("branches")["H: Hopf"]["x"]
    m = user.value("m")
    assert left * (right / left) ** share == pytest.approx((1 + m) / (1 - m), rel=1e-3)


def test_the_linear_plane_shows_where_nodes_turn_into_foci(visit):
    user = visit("model=linear")
    assert "NF: node-focus boundary" in user.traces("plane")
    assert "transcritical" not in user.text("#plane-legend")
    user.press("NF: node-focus boundary")
    assert (user.value("a") + 0.2) ** 2 + 4 * user.value("c") == pytest.approx(0, abs=1e-12)
