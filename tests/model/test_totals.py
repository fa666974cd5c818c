"""A reduction is called exact only if the formulas conserve the total."""

import json

import pytest

from components.api import answer
from dynamics import parse_model

RING = "x' = z - x + {}; y' = x - y + {}; z' = y - z"
PULSES = ["heav(t - 50) heav(55 - t)", "exp(-100 (t - 70)^2)", "max(0, 1 - abs(x - 4000))", "1 + tanh(9 (x - 5e4))"]


@pytest.mark.parametrize("pulse", PULSES)
def test_a_pulse_breaks_a_total_unless_it_is_taken_from_another_variable(pulse):
    assert parse_model(RING.format(pulse, 0)).whole.held == ("z",)
    moved = parse_model(RING.format(pulse, f"-({pulse})")).whole
    assert moved.held == () and [total.replaces for total in moved.totals] == ["z"]


@pytest.mark.parametrize("route", ["portrait", "branches", "diagram"])
@pytest.mark.parametrize(("first", "held"), [("a (z - x) - b x", ["z"]), ("z - x + 0 a b", [])])
def test_every_reply_names_what_is_held(route, first, held):
    query = {"eq": f"x' = {first}; y' = x - y; z' = y - z; a = 1; b = 2"}
    assert json.loads(answer(route, query))["slice"] == held
