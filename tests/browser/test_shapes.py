"""One variable, angles, and slices of larger systems."""

import math
from urllib.parse import quote

import pytest


def test_one_variable_has_a_phase_line_beside_its_solutions(visit):
    user = visit("eq=" + quote("N' = N (1 - N) - h; h = 0.16"))
    assert "N = 0.8" in user.text("#summary") and "saddle-node at h = 0.25" in user.text("#branch-points")
    assert {"stable", "unstable"} <= user.traces("portrait").keys() & user.traces("solutions").keys()
    # A click on the slope field gives the solution through that point.
    user.click("solutions", 1, 0.5)
    start = 0.5 - 0.3 * math.tanh(0.3)
    assert user.numbers("orbit") == pytest.approx([start], abs=0.02)
    assert "solution" in user.traces("solutions")
    user.type("Value of h", "0.3")
    assert user.text("#summary").startswith("No equilibrium")


def test_the_page_offers_the_cylinder_and_polar_coordinates(visit):
    user = visit("embed=portrait,summary&eq=" + quote("x' = y; y' = 0.6 - sin(x) - 0.3 y"))
    assert "rotation" not in user.text("#summary")
    user.press("Draw on a cylinder")
    assert user.keys["circle"] == ["x"] and "x goes round with period 3.25" in user.text("#summary")
    assert "stable rotation" in user.traces("portrait")

    user.open("embed=portrait,summary&eq=" + quote("r' = r (1 - r); theta' = 1"))
    assert "look like polar" in user.text("#portrait-notes")
    user.press("Draw as polar coordinates")
    assert "a cycle with period 6.28" in user.text("#summary") and user.text("#portrait-notes") == ""


def test_a_burster_shows_its_bursts_on_its_branches_and_other_axes_can_be_chosen(visit):
    user = visit("model=hindmarsh-rose&tab=series")
    assert user.text("#summary").startswith("With z held at 1.9")
    assert all("whole system’s orbit" in user.traces(plot) for plot in ("portrait", "branches"))
    user.choose("Second series", "y")
    assert user.keys["series"] == ["x,y"]
    user.choose("Variable on the vertical axis", "z")
    assert user.keys["axes"] == ["x,z"] and user.text("#summary").startswith("With y held at −10")


def test_the_editor_declares_an_angle(visit):
    user = visit("eq=x'=y;y'=-x").press("New")
    user.page.locator("#editor-text").fill("x' = 1 - 0.6 sin(2 pi x)")
    user.page.get_by_label("Angles").fill("x:1")
    user.wait().press("Apply")
    assert "x goes round with period 1.25" in user.text("#summary")
