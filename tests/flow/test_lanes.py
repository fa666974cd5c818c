"""Orbits that are carried side by side, against exact solutions and against the integrator of single orbits."""

import numpy as np
import pytest

from dynamics.flow.events import NO_SECTIONS, NO_TARGETS, Section, Stop, Target, as_sections, as_targets
from dynamics.flow.lane_step import LANES, lane_step
from dynamics.flow.lanes import advance
from dynamics.flow.ordinary import integrate
from dynamics.kinds.planar.orbit_ends import endings
from tests.systems import system_of


def carried(system, starts, **limits):
    return advance(system.flow, lane_step(system.rates), starts, system.limits(**limits), NO_SECTIONS, NO_TARGETS)


@pytest.mark.parametrize("count", [0, 1, LANES, 3 * LANES + 5])
def test_each_orbit_keeps_its_own_clock(count):
    radii = np.linspace(0.5, 3, count)  # each turns at the square of its radius
    system = system_of("x' = -y (x^2 + y^2); y' = x (x^2 + y^2)")
    ends = carried(system, np.array([radii, 0 * radii]), time=5.0, tolerance=1e-12)
    assert (ends["t"] == 5).all()
    assert ends["x"] + 1j * ends["y"] == pytest.approx(radii * np.exp(5j * radii**2), abs=1e-8)


def test_every_operation_has_the_value_that_it_has_for_one_orbit():
    x_rate = "sin(y) - tanh(x) + erf(x y)/9 + abs(y)^1.5/(1 + x^4) - atan(x)^3"
    system = system_of(f"x' = {x_rate}; y' = exp(-x^2) - max(y, -2) sqrt(1 + x^2) + (2 + cos(x))^(-2) + a; a = 0.3")
    starts = np.random.default_rng(1).uniform(0.1, 1, (2, 20))
    limits = system.limits(time=2.0, tolerance=1e-11)
    alone = [integrate(system.flow, x, y, limits, NO_SECTIONS, NO_TARGETS, False)[0] for x, y in starts.T]
    ends = carried(system, starts, time=2.0, tolerance=1e-11)
    assert [*ends["x"], *ends["y"]] == pytest.approx([end.x for end in alone] + [end.y for end in alone], abs=1e-9)


@pytest.mark.parametrize(
    ("text", "stops"),
    [
        ("x' = y; y' = x^2 - x - y/5", {Stop.ARRIVED, Stop.ESCAPE, Stop.CROSSED}),
        ("x' = -x; y' = -1e6 (y - x^2)", {Stop.ARRIVED, Stop.CROSSED}),  # stiff
        ("x' = -1; y' = sqrt(x + 1) - y", {Stop.SINGULAR, Stop.CROSSED}),
    ],
)
def test_an_orbit_ends_as_it_does_alone(text, stops):
    system, starts = system_of(text), np.random.default_rng(2).uniform(-1.5, 1.5, (2, 150))
    sections = as_sections([Section(0.5, 0.0, -1.0, 0.0, 0.0, 1.0, -0.3, 0.6)])
    targets, limits = as_targets([Target(0.0, 0.0, 1e-3, 1e-3)]), system.limits(tolerance=1e-8, steps=3000)
    alone = [integrate(system.flow, x, y, limits, sections, targets, False)[0].stop for x, y in starts.T]
    assert stops <= set(alone)
    assert endings(system, starts, limits, sections, targets).stops.tolist() == alone
