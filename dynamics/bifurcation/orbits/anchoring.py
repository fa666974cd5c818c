"""Orbits that are measured from an equilibrium, whose position is among the unknowns.

Beside a fold, the equilibrium is a badly conditioned function of the parameters, but the surface of all equilibria
is smooth. So the unknowns are projected onto that surface before each shot, and differences are taken along it.
"""

import math
from typing import Any

import numpy as np
from numba.extending import register_jitable

from dynamics.arrays import Floats, Ints
from dynamics.bifurcation.engine.continuation import values_of
from dynamics.bifurcation.orbits.shooting import set_parameters
from dynamics.flow.native import call_jacobian, call_rates
from dynamics.flow.old.integrate import Flow, slots_address
from dynamics.kernel import inner_kernel, kernel

_LONGEST_FORWARD_STEP = 1e-4  # longer differences are central


def precision_for(outline: Floats) -> tuple[float, float]:
    """The tolerance of integration and the step of differences.

    Where the flow nearly conserves area, as near a BT point, a gap is small for all parameters, and needs more digits.
    """
    dissipation = min(max(float(outline[2].max() - outline[2].min()), 1e-4), 1.0)
    return 1e-9 * dissipation, 2e-5 / math.sqrt(dissipation)


@kernel
def surface_slopes(flow: Flow, slots: Ints, u: Floats, metric: Floats) -> tuple[float, float, Floats]:
    """The rates at the first two unknowns, and their derivatives by each unknown in units of `metric`."""
    address, size = slots_address(flow), len(u)
    set_parameters(flow, slots, u)
    slopes = np.zeros((2, size))
    a, b, c, d = call_jacobian(flow.jacobian, address, u[0], u[1])
    slopes[0, 0], slopes[0, 1], slopes[1, 0], slopes[1, 1] = a * metric[0], b * metric[1], c * metric[0], d * metric[1]
    for index in range(len(slots)):
        column, slot = size - len(slots) + index, slots[index]
        for side in (-1, 1):
            if slot >= 0:
                flow.slots[slot] = u[column] + side * 1e-4 * metric[column]
                f, g, _ = call_rates(flow.rates, address, u[0], u[1])
                slopes[0, column] += side * f / 2e-4
                slopes[1, column] += side * g / 2e-4
                flow.slots[slot] = u[column]
    f, g, _ = call_rates(flow.rates, address, u[0], u[1])
    return f, g, slopes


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


@kernel
def projected(flow: Flow, slots: Ints, u: Floats, metric: Floats) -> tuple[float, float, Floats]:
    """The rates at u, and the nearest unknowns at which they vanish. The flow is left at those parameters."""
    point, first_f, first_g = u.copy(), 0.0, 0.0
    for iteration in range(8):
        f, g, normals = surface_slopes(flow, slots, point, metric)
        first_f, first_g = (f, g) if iteration == 0 else (first_f, first_g)
        across_first = f / _orthonormalise(normals, 0)[1]
        overlap, length = _orthonormalise(normals, 1)
        across_second = (g - overlap * across_first) / length
        for column in range(len(u)):
            point[column] -= (across_first * normals[0, column] + across_second * normals[1, column]) * metric[column]
        if abs(across_first) + abs(across_second) < 1e-11:
            break
    set_parameters(flow, slots, point)
    return first_f, first_g, point


@kernel
def _tangents(slopes: Floats) -> Floats:
    size = slopes.shape[1]
    basis = np.zeros((size, size))
    for row in range(size):
        if row < 2:
            for column in range(size):
                basis[row, column] = slopes[row, column]
        else:  # the axis that lies furthest from those so far
            best, least = 0, np.inf
            for column in range(size):
                taken = 0.0
                for earlier in range(row):
                    taken += basis[earlier, column] ** 2
                best, least = (column, taken) if taken < least else (best, least)
            basis[row, best] = 1.0
        _orthonormalise(basis, row)
    return basis[2:]


@register_jitable(error_model="numpy")
def jacobian_along_surface(problem: Any, u: Floats, values: Floats, slopes: Floats, metric: Floats) -> Floats:
    """`slopes` are those of the first two equations. The others change only along the surface."""
    size = len(u)
    matrix, tangents, step = np.zeros((size - 1, size)), _tangents(slopes), problem.difference
    for column in range(size):
        matrix[0, column], matrix[1, column] = slopes[0, column] / metric[column], slopes[1, column] / metric[column]
        step = max(step, 1e-11 * abs(u[column]) / metric[column])
    sides = 2 if step > _LONGEST_FORWARD_STEP else 1
    for tangent in range(size - 2):
        length = step
        for side in range(sides):
            changed = values
            # The orbit may live in a sliver of the window, so the step shrinks until the gap hardly moves.
            for attempt in range(5):
                moved = u.copy()
                for column in range(size):
                    moved[column] += length * tangents[tangent, column] * metric[column]
                changed = values_of(problem, moved)
                if side or attempt == 4 or abs(changed[2] - values[2]) < 100 * step:
                    break
                length /= 20
            for row in range(2, size - 1):
                slope = (changed[row] - values[row]) / (length * sides)
                for column in range(size):
                    matrix[row, column] += slope * tangents[tangent, column] / metric[column]
            length = -length
    return matrix
