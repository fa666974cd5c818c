"""Populations that are small together keep their digits."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.stats import poisson

from dynamics import compute_portrait, parse_model


def last_state(text, start, time):
    found = compute_portrait(parse_model(text), view=(0, 2, 0, 2), orbits=[start], time=time, seconds=60)
    assert found.orbits[0].whole.end == "time"
    return {name: values[-1] for name, values in found.orbits[0].whole.states.items()}


@pytest.mark.parametrize("depth", [3, 11, 19])
def test_two_populations_come_back_from_a_trough(depth):
    """On the diagonal they fall to exp(−depth²/2), and rise as far again."""
    end = last_state(f"x' = z x + y - x; y' = z y + x - y; z' = 1; z(0) = -{depth}", (1, 1), 2 * depth)
    assert (end["x"], end["y"]) == pytest.approx((1, 1), rel=1e-7)


def test_an_epidemic_returns_when_it_does_in_logarithms():
    def in_logs(_, state):
        s, e, i = np.exp(state)
        return 0.001 * (1 / s - 1) - 2 * i, 2 * s * i / e - 0.5, 0.5 * e / i - 0.5

    exact = solve_ivp(in_logs, (0, 1500), np.log([0.99, 0.005, 0.005]), "DOP853", rtol=1e-13, atol=1e-13).y[:, -1]
    text = "S' = 0.001 (1 - S) - 2 S I; E' = 2 S I - 0.5 E; I' = 0.5 E - 0.5 I; I(0) = 0.005"
    assert list(last_state(text, (0.99, 0.005), 1500).values()) == pytest.approx(np.exp(exact), rel=1e-6)


def test_a_long_chain_of_stages_can_start_empty():
    text = "; ".join(["u0' = -u0", *(f"u{k}' = u{k - 1} - u{k}" for k in range(1, 30))])
    end = last_state(text, (1, 0), 3 * math.pi)
    assert list(end.values()) == pytest.approx(poisson.pmf(range(30), 3 * math.pi), rel=1e-8)
