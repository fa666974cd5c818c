"""Loops of fields with jumps and resets, against scipy's orbits from one event to the next."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from dynamics import compute_branches, parse_model
from dynamics.kinds.switching import endings

EIGHT = "x' = y{}; y' = x - x^3 + a y - x^2 y; a = 1"
CROSSING = "x' = y; y' = x - x^2 + a y - x y - 0.2 heav(x - 1.2); a = 0.9"
FIRING = "v' = v^2 + a - w; w' = 2 (0.1 v - w); a = 0; when v >= 5: v = 0.8, w = w + 0.5"


def until(field, start, value, way, time):
    """The state at which `value` first passes zero that way."""

    def event(_, state):
        return value(*state)

    event.terminal, event.direction = True, way
    orbit = solve_ivp(lambda _, state: field(*state), (0, time), start, "DOP853", events=event, rtol=1e-12, atol=1e-14)
    return orbit.y_events[0][0]


def manifold_starts(saddle, jacobian):
    """Of the unstable one and the stable one, on the side of greater x."""
    values, vectors = np.linalg.eig(jacobian)
    return [saddle + 1e-7 * vectors[:, place] * np.sign(vectors[0, place]) for place in np.argsort(-values)]


def gap_across_jump(a):
    def field(step):
        return lambda x, y: (y, x - x**2 + a * y - x * y - step)

    def at_widest(start, time):
        on_jump = until(field(0), start, lambda x, y: x - 1.2, 1, time)
        return until(field(0.2), on_jump, lambda x, y: y, 0, time)[0]

    unstable, stable = manifold_starts(np.zeros(2), [[0, 1], [1, a]])
    return at_widest(unstable, 200) - at_widest(stable, -200)


def gap_after_reset(a):
    def field(v, w):
        return v**2 + a - w, 2 * (0.1 * v - w)

    v = 0.05 + np.sqrt(0.0025 - a)
    unstable, stable = manifold_starts(np.array([v, 0.1 * v]), [[2 * v, -1], [0.2, -2]])
    _, w = until(field, unstable, lambda v, w: v - 5, 1, 200)
    return until(field, stable, lambda v, u: u - w - 0.5, 1, -200)[0] - 0.8


def loops(text, span, **more):
    found = compute_branches(parse_model(text), vary="a", range=span, seconds=60, **more)
    return [point.p[0] for point in found.points if point.kind in ("HL", "HET")], [one.code for one in found.doubts]


def test_a_loop_that_crosses_a_jump():
    assert loops(CROSSING, (0.5, 1.1)) == (pytest.approx([brentq(gap_across_jump, 0.7, 0.95)], abs=1e-9), [])


def test_a_loop_through_a_reset():
    assert loops(FIRING, (-0.5, 0.5)) == (pytest.approx([brentq(gap_after_reset, -0.4, -0.01)], abs=1e-9), [])


@pytest.mark.parametrize("jump", [" + 0.01 heav(x - 5)", " - 0.3 sign(x + 7) + 0.3"])
def test_a_jump_that_no_cycle_meets_moves_no_loop(jump):
    plain, _ = loops(EIGHT.format(""), (0.5, 1.2))
    assert len(plain) == 1 and loops(EIGHT.format(jump), (0.5, 1.2)) == (pytest.approx(plain, abs=1e-10), [])


def test_a_loop_that_cannot_be_solved_for_is_a_doubt_and_no_guess(monkeypatch):
    monkeypatch.setattr(endings, "connections_beside", lambda *_: [])
    assert loops(CROSSING, (0.5, 1.1)) == ([], ["branch-lost"])


def test_firing_that_slows_to_a_halt_at_a_fold_makes_it_a_snic():
    found = compute_branches(parse_model("v' = v^2 + a; a = 0.5; when v >= 10: v = -2"), vary="a", range=(-1, 2))
    assert [(point.kind, point.p[0]) for point in found.points] == [("SNIC", 0)] and not found.doubts


def test_a_branch_that_is_lost_beside_an_unrelated_fold_stays_a_doubt(monkeypatch):
    """The fold of the piece on the left lies at the loop's value of the parameter, and far from the cycle."""
    value = brentq(gap_across_jump, 0.7, 0.95)
    right, left = "x - x^2 + a y - x y - 0.2 heav(x - 1.2)", f"(x + 6)^2 + a - {value} - y"
    far = f"x' = y; y' = ({right}) heav(x + 3) + ({left}) heav(-3 - x)"
    monkeypatch.setattr(endings, "connections_beside", lambda *_: [])
    found = compute_branches(parse_model(f"{far}; a = 0.9"), vary="a", range=(0.5, 1.1), seconds=60)
    assert pytest.approx(value) in [point.p[0] for point in found.points if point.kind == "SN"]
    assert "branch-lost" in [doubt.code for doubt in found.doubts]
