"""The predictor of the continuation engine, and the length of its steps."""

import numpy as np

from dynamics.arrays import Floats
from dynamics.kernel import kernel
from dynamics.methods.continuation.algebra import combined, inner, norm
from dynamics.methods.continuation.problem import NOISE, Rules, Run

MAX_TURN = 0.3  # radians from one tangent to the next
NO_BOUND = -1

_AIMED_TURN = 0.6 * MAX_TURN
_MOST_GROWTH = 2.0  # of a step, since the predictor extrapolates the last one
_EASY_ITERATIONS = 6  # a step grows only after a correction that took no more
_STANDING_STILL = 1e-9  # an unknown that moves less than this runs along its bound, and does not reach it
_FURTHEST_CUBIC = 2.5  # times the last step; further out the cubic predicts worse than the tangent

# Two zeros of a monitor that lie close together would cancel within one long step.
_PAST_ZERO = 1.5  # a step goes at most so many times the way to where the monitor is expected to vanish
_FINEST_WATCH, _FINEST_COSTLY_WATCH = 1 / 50, 1 / 6  # but it stays above this share of the longest

_CLOSING_MISS = 0.055  # of the last step: so near must the first point lie to it


@kernel
def scale_at(rules: Rules, point: Floats) -> Floats:
    scale = rules.scale.copy()
    for index in range(rules.growing):
        scale[index] += abs(point[index])
    return scale


@kernel
def room_ahead(point: Floats, tangent: Floats, step: float, scale: Floats, rules: Rules) -> tuple[float, int]:
    """The multiple of the tangent that makes the next step, and the unknown whose bound cuts it short, if any."""
    length, bound = step / norm(tangent, scale), NO_BOUND
    for index in range(len(point)):
        room = ((rules.high[index] if tangent[index] > 0 else rules.low[index]) - point[index]) / tangent[index]
        if abs(tangent[index]) > _STANDING_STILL * scale[index] and room < length:
            length, bound = room, index
    return length, bound


@kernel
def add_curvature(guess: Floats, run: Run, count: int, scale: Floats, length: float) -> None:
    """Adds the terms of second and third order, from the cubic through the last two points and their tangents."""
    chord = combined(run.points[count - 1], -1.0, run.points[count - 2])
    before, now = run.tangents[count - 2], run.tangents[count - 1]
    # Arc length is a little more than the chord, and the tangents were of unit length in slightly other scales.
    norm_before, norm_now = norm(before, scale), norm(now, scale)
    span = norm(chord, scale) * (1 + (1 - inner(before, now, scale) / (norm_before * norm_now)) / 12)
    share = length * norm_now / span
    for index in range(len(guess) if share < _FURTHEST_CUBIC else 0):
        first, second = span * before[index] / norm_before - chord[index], span * now[index] / norm_now - chord[index]
        guess[index] += share**2 * ((first + 2 * second) + share * (first + second))


@kernel
def next_step(run: Run, count: int, rules: Rules, step: float, turn: float, iterations: int) -> float:
    growth = min(_MOST_GROWTH if iterations <= _EASY_ITERATIONS else 1.0, np.divide(_AIMED_TURN, turn))
    longest = min(rules.max_step, step * growth)
    finest = rules.max_step * (_FINEST_WATCH if rules.exact else _FINEST_COSTLY_WATCH)
    for monitor in range(rules.watched):
        before, now = run.monitors[count - 2, monitor], run.monitors[count - 1, monitor]
        if now * before > 0 and NOISE < abs(now) < abs(before):
            longest = min(longest, max(_PAST_ZERO * step * now / (before - now), finest))
    return longest


@kernel
def passes_start(run: Run, count: int, scale: Floats) -> bool:
    """If the last step went through the first point, the first point takes the place of the last."""
    last = count - 1
    chord = combined(run.points[last], -1.0, run.points[last - 1])
    offset = combined(run.points[0], -1.0, run.points[last - 1])
    share = inner(offset, chord, scale) / inner(chord, chord, scale)
    is_near = 0 < share <= 1 and norm(combined(offset, -share, chord), scale) < _CLOSING_MISS * norm(chord, scale)
    if not is_near or inner(run.tangents[0], chord, scale) < 0:
        return False
    for index in range(len(scale)):
        run.points[last, index], run.tangents[last, index] = run.points[0, index], run.tangents[0, index]
    for monitor in range(run.monitors.shape[1]):
        run.monitors[last, monitor] = run.monitors[0, monitor]
    run.orientations[last] = run.orientations[0]
    return True
