"""Orbits that are measured from an equilibrium, whose position is among the unknowns.

Beside a fold, the equilibrium is a badly conditioned function of the parameters, but the surface of all equilibria
is smooth. So the unknowns are projected onto that surface before each shot, and differences are taken along it.
The first two equations of such a problem are the rates, and the next are the gaps that close the orbit.
A `metric` has a typical change of each unknown.
"""

import math

import numpy as np

from dynamics.arrays import Floats, Ints
from dynamics.flow.field import Flow, calls_of, jacobian_at, rates_at, set_parameters
from dynamics.flow.native import UNUSED_SLOT
from dynamics.kernel import generic_kernel, inner_kernel, kernel
from dynamics.methods.continuation.algebra import combined
from dynamics.methods.continuation.problem import Equations

RATE_X, RATE_Y, GAP = range(3)  # places among the equations
_RATES = 2  # the leading equations, which say that the point is an equilibrium

_PARAMETER_STEP = 1e-4  # of the central differences that give the surface's normals
_PROJECTIONS = 8  # by Newton's method
_ON_SURFACE = 1e-11  # the last move of one that has converged

# Differences along the surface
_CLEAR_OF_ROUNDING = 1e-11  # of an unknown's own size
_LONGEST_FORWARD_STEP = 1e-4  # longer ones are central
# The orbit may live in a sliver of the window, so a step shrinks until the equations hardly move.
_STEEPEST = 100  # times the step: a larger change in the equations calls for a shorter difference
_SHRINKING = 20  # the factor by which it is shortened
_ATTEMPTS = 5  # of one difference


def gaps_must_hold(count: int, residual: float) -> Floats:
    """For `Rules.residuals`: a gap can be so sensitive that a tiny move of the corrector leaves it wide open."""
    return np.array([np.inf, np.inf, *[residual] * count])


@kernel
def surface_slopes(flow: Flow, slots: Ints, u: Floats, metric: Floats) -> tuple[float, float, Floats]:
    """The rates at the first two unknowns, and their derivatives by each unknown in units of the metric."""
    calls, x, y = calls_of(flow), u[0], u[1]
    set_parameters(flow, slots, u)
    slopes = np.zeros((_RATES, len(u)))
    a, b, c, d = jacobian_at(calls, x, y)
    slopes[RATE_X, 0], slopes[RATE_X, 1] = a * metric[0], b * metric[1]
    slopes[RATE_Y, 0], slopes[RATE_Y, 1] = c * metric[0], d * metric[1]
    for index, slot in enumerate(slots):
        column = len(u) - len(slots) + index
        if slot != UNUSED_SLOT:
            for side in (-1, 1):
                flow.slots[slot] = u[column] + side * _PARAMETER_STEP * metric[column]
                f, g, _ = rates_at(calls, x, y)
                slopes[RATE_X, column] += side * f / (2 * _PARAMETER_STEP)
                slopes[RATE_Y, column] += side * g / (2 * _PARAMETER_STEP)
            flow.slots[slot] = u[column]
    f, g, _ = rates_at(calls, x, y)
    return f, g, slopes


@kernel
def projected(flow: Flow, slots: Ints, u: Floats, metric: Floats) -> tuple[float, float, Floats]:
    """The rates at u, and the nearest unknowns at which they vanish. The flow is left at those parameters."""
    point, first_f, first_g = u.copy(), 0.0, 0.0
    for iteration in range(_PROJECTIONS):
        f, g, normals = surface_slopes(flow, slots, point, metric)
        first_f, first_g = (f, g) if iteration == 0 else (first_f, first_g)
        _, first_length = _orthonormalise(normals, RATE_X)
        overlap, second_length = _orthonormalise(normals, RATE_Y)
        across_first = f / first_length
        across_second = (g - overlap * across_first) / second_length
        for column in range(len(u)):
            move = across_first * normals[RATE_X, column] + across_second * normals[RATE_Y, column]
            point[column] -= move * metric[column]
        if abs(across_first) + abs(across_second) < _ON_SURFACE:
            break
    set_parameters(flow, slots, point)
    return first_f, first_g, point


@generic_kernel
def jacobian_along_surface(
    equations: Equations, u: Floats, values: Floats, slopes: Floats, metric: Floats, difference: float
) -> Floats:
    """`slopes` are those of the first two equations. The others change only along the surface."""
    matrix, tangents, step = _first_rows(slopes, metric), _tangents(slopes, metric), difference
    for column in range(len(u)):
        step = max(step, _CLEAR_OF_ROUNDING * abs(u[column]) / metric[column])
    sides = 2 if step > _LONGEST_FORWARD_STEP else 1
    for tangent in range(len(tangents)):
        length = step
        for side in range(sides):
            changed = values
            for attempt in range(1, _ATTEMPTS + 1):
                changed = equations.evaluate(combined(u, length, tangents[tangent]))
                if side or attempt == _ATTEMPTS or _is_within(changed, values, len(matrix), _STEEPEST * step):
                    break
                length /= _SHRINKING
            _add_slopes(matrix, combined(changed, -1.0, values), length * sides, tangents[tangent], metric)
            length = -length
    return matrix


@kernel
def _is_within(changed: Floats, values: Floats, equations: int, change: float) -> bool:
    count = GAP
    for row in range(GAP, equations):
        count += abs(changed[row] - values[row]) < change
    return count == equations


@kernel
def _first_rows(slopes: Floats, metric: Floats) -> Floats:
    matrix = np.zeros((len(metric) - 1, len(metric)))
    for row in range(_RATES):
        for column in range(len(metric)):
            matrix[row, column] = slopes[row, column] / metric[column]
    return matrix


@kernel
def _add_slopes(matrix: Floats, changes: Floats, length: float, tangent: Floats, metric: Floats) -> None:
    for row in range(GAP, len(matrix)):
        for column in range(len(metric)):
            matrix[row, column] += changes[row] / length * tangent[column] / metric[column] ** 2


@kernel
def _tangents(slopes: Floats, metric: Floats) -> Floats:
    """A basis of the surface's tangent space, orthonormal in the metric."""
    size = len(metric)
    basis = np.zeros((size, size))
    for row in range(size):
        if row < _RATES:
            for column in range(size):
                basis[row, column] = slopes[row, column]
        else:
            basis[row, _freest_axis(basis)] = 1.0
        _orthonormalise(basis, row)
    for row in range(size):
        for column in range(size):
            basis[row, column] *= metric[column]
    return basis[_RATES:]


@inner_kernel
def _freest_axis(basis: Floats) -> int:
    """The one that lies furthest from the rows so far."""
    best, least = 0, np.inf
    for column in range(len(basis)):
        taken = 0.0
        for row in range(len(basis)):
            taken += basis[row, column] ** 2
        best, least = (column, taken) if taken < least else (best, least)
    return best


@inner_kernel
def _orthonormalise(rows: Floats, row: int) -> tuple[float, float]:
    """One step of Gram and Schmidt. Gives the row's part along the first row, and the length of what is left."""
    first = 0.0
    for earlier in range(row):
        along = 0.0
        for column in range(rows.shape[1]):
            along += rows[row, column] * rows[earlier, column]
        for column in range(rows.shape[1]):
            rows[row, column] -= along * rows[earlier, column]
        first = along if earlier == 0 else first
    length = 0.0
    for column in range(rows.shape[1]):
        length += rows[row, column] ** 2
    length = math.sqrt(length)
    for column in range(rows.shape[1]):
        rows[row, column] /= length
    return first, length
