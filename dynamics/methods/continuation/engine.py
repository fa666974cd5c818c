"""Pseudo-arclength continuation (Allgower and Georg, Numerical Continuation Methods, chapter 3).

It runs as plain Python on any Equations. compiled.py has it as a kernel.
"""

import math
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.kernel import generic_kernel, kernel
from dynamics.methods.continuation.algebra import combined, inner, norm, scaled, solve_bordered
from dynamics.methods.continuation.problem import Equations, Halt, Rules, Run
from dynamics.methods.continuation.step_control import (
    MAX_TURN,
    NO_BOUND,
    add_curvature,
    next_step,
    passes_start,
    room_ahead,
    scale_at,
)

# The corrector. Moves are in the units of the scale.
_ITERATIONS = 12
_FIRST_REACH = 2.0  # the longest move from a start
_REACH = 0.4  # of the step; a longer move may lead to another curve
_FRESH_JACOBIAN = 3  # from a start, a costly one is computed every so many iterations
_SLOW_CONVERGENCE = 0.7  # the ratio of two moves at which rounding may have taken over
_ROUNDING_SLACK = 30  # times the tolerance, or the residual, that is then accepted
_ROUNDING_MOVE = 2e-7  # is then accepted whatever the tolerance
_WELL_MET = 0.1  # of the rules' residuals: equations that hold so well
_MOVE_IF_WELL_MET = 2e-5  # may end on a move as long as this

_SURE_MIN_STEPS = 30  # stand for the rules' `crossing_step`, where the Jacobian is costly
_AT_BOUND = 1e-9  # of a step: a run that has less room is there
_FEWEST_TO_CLOSE = 5  # points; with fewer, a run has not left its start
_FEWEST_TO_GIVE_UP = 3  # points; with so many, a new problem is better than a shorter step
_FAILED = 0  # in place of a number of iterations


class _Station(NamedTuple):
    """A point of the curve."""

    point: Floats
    tangent: Floats
    orientation: float
    values: Floats
    jacobian_matrix: Floats
    iterations: int


@generic_kernel
def follow(equations: Equations, start: Floats, heading: Floats, rules: Rules) -> tuple[Run, Halt, float]:
    """Corrects the start across `heading`, and goes on that way. Gives the run, why it stops, and the next step."""
    size, step = len(start), rules.step
    unknown = _Station(start, heading, 0.0, start, np.zeros((size - 1, size)), _FAILED)
    here = _reach(equations, start, heading, unknown, rules, _FIRST_REACH)
    run = _empty_run(rules.points, size, max(len(here.values) - size + 1, 0))
    if here.iterations == _FAILED:
        return _first_points(run, 0), Halt.NO_START, step
    _record(run, 0, here)
    count, halt = 1, Halt.FULL
    sure_step = rules.crossing_step if rules.exact else _SURE_MIN_STEPS * rules.min_step
    while count < rules.points and halt == Halt.FULL:
        scale = scale_at(rules, here.point)
        length, bound = room_ahead(here.point, here.tangent, step, scale, rules)
        if bound != NO_BOUND and length < _AT_BOUND:
            halt = Halt.AT_BOUND
            break
        guess, across = combined(here.point, length, here.tangent), here.tangent
        if bound != NO_BOUND:
            across = np.zeros(size)
            across[bound] = here.tangent[bound]
        elif count > 1:
            add_curvature(guess, run, count, scale, length)
        there = _reach(equations, guess, across, here, rules, _REACH * step)
        turn = _turn(here, there, scale)
        if turn < MAX_TURN and (there.orientation == here.orientation or step <= sure_step):
            _record(run, count, there)
            count, here = count + 1, there
            if bound != NO_BOUND:
                halt = Halt.AT_BOUND
            elif count >= _FEWEST_TO_CLOSE and passes_start(run, count, scale):
                halt = Halt.CLOSED
            else:
                step = next_step(run, count, rules, step, turn, there.iterations)
        else:
            step = min(step, length * norm(here.tangent, scale)) / 2
            is_strained = there.iterations == _FAILED and not rules.exact and count >= _FEWEST_TO_GIVE_UP
            halt = Halt.STALLED if step < rules.min_step else Halt.STRAINED if is_strained else halt
    return _first_points(run, count), halt, step


@generic_kernel
def _reach(equations: Equations, guess: Floats, across: Floats, last: _Station, rules: Rules, reach: float) -> _Station:
    """Newton's method in the plane through the guess that is normal to `across`, and then the tangent there."""
    scale, matrix = scale_at(rules, last.point), last.jacobian_matrix.copy()
    u, values, last_move, iterations = guess, equations.evaluate(guess), np.inf, _FAILED
    for iteration in range(1, _ITERATIONS + 1):
        if rules.exact or (reach == _FIRST_REACH and iteration % _FRESH_JACOBIAN == 1):
            matrix = equations.differentiate(u, values)
        move, _ = solve_bordered(matrix, across, scale, values, 0.0)
        size = norm(move, scale)
        if size >= _SLOW_CONVERGENCE * last_move and is_rounding(size, values, rules):
            iterations = iteration
            break
        if not size < min(reach, 2 * last_move):
            break
        u, last_move = combined(u, 1.0, move), size
        values = equations.evaluate(u)
        if size < rules.tolerance and not _misfit(values, rules.residuals) > 1:
            iterations = iteration
            break
        _broyden_update(matrix, values, move, scale)
    if iterations == _FAILED:
        return _Station(u, last.tangent, 0.0, values, matrix, _FAILED)
    if rules.exact or iterations > 1 or reach != _FIRST_REACH:  # otherwise the matrix is fresh
        matrix = equations.differentiate(u, values)
    tangent, orientation = solve_bordered(matrix, last.tangent, scale, np.zeros(len(u)), 1.0)
    length = norm(tangent, scale)
    iterations = iterations if math.isfinite(length) else _FAILED
    return _Station(u, scaled(1 / length, tangent), orientation, values, matrix, iterations)


@kernel
def _misfit(values: Floats, residuals: Floats) -> float:
    worst = 0.0
    for index in range(len(residuals)):
        worst = max(worst, abs(values[index]) / residuals[index])
    return worst


@kernel
def is_rounding(move: float, values: Floats, rules: Rules) -> bool:
    """Whether a move that has stopped shrinking is as small as the equations' own noise lets it be."""
    misfit = _misfit(values, rules.residuals)
    is_well_met = len(rules.residuals) > 0 and misfit < _WELL_MET
    largest = max(_ROUNDING_SLACK * rules.tolerance, _MOVE_IF_WELL_MET if is_well_met else _ROUNDING_MOVE)
    return move < largest and not misfit > _ROUNDING_SLACK


@kernel
def _broyden_update(matrix: Floats, values: Floats, move: Floats, scale: Floats) -> None:
    square = inner(move, move, scale)
    for row in range(len(matrix)):
        for column in range(len(move)):
            matrix[row, column] += values[row] * move[column] / (scale[column] ** 2 * square)


@kernel
def _turn(here: _Station, there: _Station, scale: Floats) -> float:
    """In radians, roughly. It is infinite if the corrector failed."""
    if there.iterations == _FAILED:
        return np.inf
    return math.sqrt(abs(2 - 2 * inner(there.tangent, here.tangent, scale) / norm(here.tangent, scale)))


@kernel
def _empty_run(points: int, unknowns: int, monitors: int) -> Run:
    return Run(
        np.empty((points, unknowns)), np.empty((points, unknowns)), np.empty(points), np.empty((points, monitors))
    )


@kernel
def _record(run: Run, row: int, station: _Station) -> None:
    size = len(station.point)
    for index in range(size):
        run.points[row, index], run.tangents[row, index] = station.point[index], station.tangent[index]
    run.orientations[row] = station.orientation
    for index in range(run.monitors.shape[1]):
        run.monitors[row, index] = station.values[size - 1 + index]


@kernel
def _first_points(run: Run, count: int) -> Run:
    """Copies, so that a cached curve does not keep all the room that it might have needed."""
    points, tangents, orientations, monitors = run
    return Run(points[:count].copy(), tangents[:count].copy(), orientations[:count].copy(), monitors[:count].copy())
