"""Forcing, jumps and resets."""

import math
from urllib.parse import quote

import pytest

PANELS = "embed=portrait,summary,sliders,results&"


def test_a_forced_system_is_strobed_at_the_time_of_its_slider(visit):
    user = visit(PANELS + "view=-2,2,-2,2&eq=" + quote("x' = -x + 2 cos(t); y' = -y"))
    assert user.text("#summary").startswith("A stable response: x swings from −1.41 to 1.41")
    user.slide("t", 0.4)
    (at,) = user.numbers("at")
    assert at == pytest.approx(0.4 * math.tau, abs=0.2)
    assert 4 * user.span("portrait", "stable")[0] - 2 == pytest.approx(math.cos(at) + math.sin(at), abs=0.02)
    # The trail of a click starts where the click was.
    user.type("Value of t", "1/2").click("portrait", -1, 1)
    trail = user.traces("portrait")["orbit, strobed"]
    assert (trail["x"][0], trail["y"][0]) == pytest.approx((0.25, 0.75), abs=0.02)


def test_a_threshold_shows_its_slide_and_its_pseudo_equilibrium(visit):
    user = visit(PANELS + "model=threshold-harvest")
    assert {"sliding", "stable sliding cycle"} <= user.traces("portrait").keys()
    user.type("Value of T", "0.35")
    assert "stable pseudo-node" in user.text("#findings") and user.text("#portrait-notes") == ""


def test_a_neuron_fires_and_is_reset(visit):
    user = visit(PANELS + "model=izhikevich")
    assert {"threshold", "reset", "stable cycle"} <= user.traces("portrait").keys()
    assert "reset once in each period of 44.8" in user.text("#summary")
