"""Pseudo-arclength continuation of n − 1 equations in n unknowns (Allgower and Georg, chapter 3).

A problem has the methods `values(u)`, which gives its equations and then its monitors, and
`jacobian(u, values)`. `follow` runs as plain Python on any such object. Called from a kernel on a
NamedTuple, it is compiled together with those two methods.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload, register_jitable

from dynamics.arrays import Floats
from dynamics.kernel import kernel

NO_START, AT_BOUND, CLOSED, STALLED, FULL, CUT = range(6)
NOISE = 1e-12  # monitors are scaled to be at most about 1, and count as zero below this
_MAX_TURN = 0.3  # radians from one tangent to the next


class Rules(NamedTuple):
    scale: Floats  # steps, angles and the tolerance are in these units
    low: Floats
    high: Floats
    growing: int  # so many leading unknowns add their own size to their scale
    step: float
    min_step: float
    max_step: float
    tolerance: float
    points: int
    watched: int  # steps shorten where one of so many leading monitors heads for zero
    exact: bool  # the Jacobian is cheap and exact; otherwise Broyden's update stands in for it
    gap: float = np.inf  # the third equation, which may be very sensitive, must also hold this well
    lead: int = -1  # if an unknown is named, the curve sets off the way that the heading takes that one


def values_of(self: Any, u: Floats) -> Floats:
    return self.values(u)


def jacobian_of(self: Any, u: Floats, values: Floats) -> Floats:
    return self.jacobian(u, values)


@overload(values_of, jit_options={"error_model": "numpy"}, strict=False)
def _compiled_values(self: Any, u: Any) -> Any:
    return self.instance_class.values


@overload(jacobian_of, jit_options={"error_model": "numpy"}, strict=False)
def _compiled_jacobian(self: Any, u: Any, values: Any) -> Any:
    return self.instance_class.jacobian


@kernel
def solve_bordered(matrix: Floats, border: Floats, scale: Floats, values: Floats, last: float) -> tuple[Floats, float]:
    """Solves matrix·v = −values with ⟨border, v⟩ = last in the scaled metric. Also gives the determinant's sign."""
    size = len(border)
    work, result, sign = np.empty((size, size + 1)), np.empty(size), 1.0
    for row in range(size):
        largest = 0.0
        for column in range(size):
            work[row, column] = (
                matrix[row, column] * scale[column] if row < size - 1 else border[column] / scale[column]
            )
            largest = max(largest, abs(work[row, column]))
        work[row, size] = -values[row] if row < size - 1 else last
        for column in range(size + 1):
            work[row, column] /= largest
    for column in range(size):
        pivot = column
        for row in range(column + 1, size):
            pivot = row if abs(work[row, column]) > abs(work[pivot, column]) else pivot
        for entry in range(size + 1):
            work[column, entry], work[pivot, entry] = work[pivot, entry], work[column, entry]
        sign *= (1.0 if pivot == column else -1.0) * (1.0 if work[column, column] > 0 else -1.0)
        for row in range(size):
            factor = work[row, column] / work[column, column] if row != column else 0.0
            for entry in range(column, size + 1):
                work[row, entry] -= factor * work[column, entry]
    for row in range(size):
        result[row] = work[row, size] / work[row, row] * scale[row]
    return result, sign


@kernel
def inner(a: Floats, b: Floats, scale: Floats) -> float:
    total = 0.0
    for index in range(len(scale)):
        total += a[index] * b[index] / scale[index] ** 2
    return total


@kernel
def combined(a: Floats, weight: float, b: Floats) -> Floats:
    result = np.empty(len(a))
    for index in range(len(a)):
        result[index] = a[index] + weight * b[index]
    return result


@register_jitable(error_model="numpy")
def _correct(
    problem: Any, u: Floats, border: Floats, matrix: Floats, scale: Floats, rules: Rules, reach: float
) -> tuple[Floats, Floats, int]:
    """Newton's method in the plane through u across `border`. A count of 0 iterations means that it failed."""
    values, last, matrix = values_of(problem, u), np.inf, matrix.copy()
    for iteration in range(1, 13):
        if rules.exact or (reach > 1 and iteration % 3 == 1):
            matrix = jacobian_of(problem, u, values)
        move, _ = solve_bordered(matrix, border, scale, values, 0.0)
        size = math.sqrt(inner(move, move, scale))
        stuck = size >= 0.7 * last and not abs(values[2]) > 30 * rules.gap
        if stuck and size < max(
            30 * rules.tolerance, 2e-5 if abs(values[2]) < 0.1 * rules.gap < 1 else 2e-7
        ):  # rounding has taken over
            return u, values, iteration
        if not size < min(reach, 2 * last):
            break
        u, last = combined(u, 1.0, move), size
        values = values_of(problem, u)
        if size < rules.tolerance and not abs(values[2]) > rules.gap:
            return u, values, iteration
        for row in range(len(u) - 1):
            for column in range(len(u)):
                matrix[row, column] += values[row] * move[column] / (scale[column] * size) ** 2
    return u, values, 0


@register_jitable(error_model="numpy")
def follow(problem: Any, start: Floats, heading: Floats, rules: Rules) -> tuple[Floats, int, float]:
    """Corrects the start across `heading`, and goes on that way. Gives the rows, why they end, and the next step.

    A row holds the unknowns, the tangent, the orientation (which flips at a branch point), and the monitors.
    """
    size, scale = len(start), rules.scale.copy()
    u, tangent, orientation, step = start, heading, 0.0, rules.step
    matrix, rows, count, end = np.zeros((size - 1, size)), np.empty((0, 0)), 0, FULL
    sure_step = 1e-5 if rules.exact else 30 * rules.min_step
    while count < rules.points:
        for index in range(rules.growing):
            scale[index] = rules.scale[index] + abs(u[index])
        length, border, at_bound = step / math.sqrt(inner(tangent, tangent, scale)) if count else 0.0, tangent, -1
        for index in range(size if count else 0):
            room = ((rules.high[index] if tangent[index] > 0 else rules.low[index]) - u[index]) / tangent[index]
            if abs(tangent[index]) > 1e-9 * scale[index] and room < length:
                length, at_bound = room, index
        if at_bound >= 0:
            if length < 1e-9:
                end = AT_BOUND
                break
            border = np.zeros(size)
            border[at_bound] = tangent[at_bound]
        guess = combined(u, length, tangent)
        if count > 1 and at_bound < 0 and rules.exact:
            _bend(guess, rows, count, scale, length)
        new, values, iterations = _correct(problem, guess, border, matrix, scale, rules, 0.4 * step if count else 2.0)
        turn, new_matrix, new_tangent, new_orientation = np.inf, matrix, tangent, orientation
        if iterations:
            new_matrix = jacobian_of(problem, new, values)
            new_tangent, new_orientation = solve_bordered(new_matrix, tangent, scale, np.zeros(size), 1.0)
            norm = math.sqrt(inner(new_tangent, new_tangent, scale))
            new_tangent = combined(np.zeros(size), 1 / norm, new_tangent)
            if count == 0 and rules.lead >= 0 and new_tangent[rules.lead] * heading[rules.lead] < 0:
                new_tangent, new_orientation = combined(np.zeros(size), -1.0, new_tangent), -new_orientation
            cosine = inner(new_tangent, tangent, scale) / math.sqrt(inner(tangent, tangent, scale))
            turn = math.sqrt(abs(2 - 2 * cosine)) if count else 0.0 * cosine
        # A flip may be a jump to a neighbouring curve, so it is believed only over a very short step.
        if not turn < _MAX_TURN or (count and new_orientation != orientation and step > sure_step):
            step = min(step, length * math.sqrt(inner(tangent, tangent, scale))) / 2
            if count == 0 or step < rules.min_step:
                end = STALLED if count else NO_START
                break
            if count > 2 and not iterations and not rules.exact:
                break  # the caller sets up a new problem here, which helps more than shorter steps do
            continue
        if count == 0:
            rows = np.empty((rules.points + 1, size + 2 + len(values)))
        for index in range(size):
            rows[count, index], rows[count, size + index] = new[index], new_tangent[index]
        rows[count, 2 * size] = new_orientation
        for index in range(size - 1, len(values)):
            rows[count, size + 2 + index] = values[index]
        count += 1
        if at_bound >= 0:
            end = AT_BOUND
            break
        if count > 4 and _passes_start(rows, count, size, scale):
            end = CLOSED
            break
        if count > 1:
            step = _next_step(rows, count, size, rules, step, turn, iterations)
        u, tangent, matrix, orientation = new, new_tangent, new_matrix, new_orientation
    return rows[:count], end, step


@kernel
def _bend(guess: Floats, rows: Floats, count: int, scale: Floats, length: float) -> None:
    """Adds the terms of second and third order, from the cubic through the last two points and their tangents."""
    size = len(guess)
    chord = combined(rows[count - 1, :size], -1.0, rows[count - 2, :size])
    before, now = rows[count - 2, size : 2 * size], rows[count - 1, size : 2 * size]
    # Arc length is a little more than the chord, and the tangents were of unit length in slightly other scales.
    norm_before, norm_now = math.sqrt(inner(before, before, scale)), math.sqrt(inner(now, now, scale))
    span = math.sqrt(inner(chord, chord, scale)) * (1 + (1 - inner(before, now, scale) / (norm_before * norm_now)) / 12)
    share = length * norm_now / span
    for index in range(size if share < 2.5 else 0):
        first, second = span * before[index] / norm_before - chord[index], span * now[index] / norm_now - chord[index]
        guess[index] += share**2 * ((first + 2 * second) + share * (first + second))


@kernel
def _next_step(rows: Floats, count: int, size: int, rules: Rules, step: float, turn: float, iterations: int) -> float:
    longest = min(rules.max_step, step * min(2.0 if iterations < 7 else 1.0, 0.6 * _MAX_TURN / (turn + 1e-9)))
    for column in range(2 * size + 1, 2 * size + 1 + rules.watched):
        before, now = rows[count - 2, column], rows[count - 1, column]
        if now * before > 0 and NOISE < abs(now) < abs(before):
            # Two zeros close together would cancel within one long step.
            shortest = rules.max_step / (50 if rules.exact else 6)
            longest = min(longest, max(1.5 * step * now / (before - now), shortest))
    return longest


@kernel
def _passes_start(rows: Floats, count: int, size: int, scale: Floats) -> bool:
    """If the last step went through the first point, the first point takes the place of the last."""
    chord = combined(rows[count - 1, :size], -1.0, rows[count - 2, :size])
    offset = combined(rows[0, :size], -1.0, rows[count - 2, :size])
    share = inner(offset, chord, scale) / inner(chord, chord, scale)
    miss = combined(offset, -share, chord)
    if not (0 < share <= 1 and inner(miss, miss, scale) < 0.003 * inner(chord, chord, scale)):
        return False
    if inner(rows[0, size : 2 * size], chord, scale) < 0:
        return False
    for column in range(rows.shape[1]):
        rows[count - 1, column] = rows[0, column]
    return True
