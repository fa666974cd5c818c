"""The Radau IIA method of order 9, as in radau.py, for a state of any length."""

import math
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Complexes, Floats, Ints
from dynamics.flow.dop853 import END
from dynamics.flow.general.machine import PROBE, SIZES, TOLERANCES, Machine, fill_rates
from dynamics.flow.radau import (
    EIGENVALUES,
    ERROR_WEIGHT,
    INTO_BASIS,
    ITERATIONS,
    LAST,
    NODE_COUNT,
    OUT_OF_BASIS,
    PLACES,
    SMALL_CHANGE,
    SMALL_REMAINDER,
    TO_POLYNOMIAL,
    TO_SLOPES,
)
from dynamics.kernel import called_kernel

_DIFFERENCE = 1e-8  # of a variable's size
_NO_FLOOR = 1e-200  # a variable with so small a size is one that keeps its sign
_POWER_ITERATIONS = 12  # for the fastest rate, of which only the size matters


class Factors(NamedTuple):
    """The LU factors of Newton's matrix, for each of the method's eigenvalues."""

    matrices: Complexes
    pivots: Ints


@called_kernel
def implicit_trial(machine: Machine, h: float) -> tuple[float, float]:
    """The error and the field's fastest rate. It leaves the step's end in row END, and if it holds, its terms."""
    size, stages, points = machine.memory[0].size, machine.stages, machine.points
    state, tolerances, sizes = machine.state[:size], machine.rows[TOLERANCES, :size], machine.rows[SIZES, :size]
    changes = _predicted_changes(machine.terms, size, h / machine.memory[0].last_implicit)
    jacobian = _jacobian_of(machine, sizes)
    error = _implicit_step(machine, state, stages[0, :size], jacobian, h, tolerances, changes)
    for index in range(size):
        points[END, index] = state[index] + changes[LAST, index]
    fill_rates(machine, points[END], stages[END])
    if error <= 1:
        _implicit_polynomial(changes, machine.terms)
    return error, _spectral_radius(jacobian, sizes[: machine.variables])


@called_kernel
def _jacobian_of(machine: Machine, sizes: Floats) -> Floats:
    """By differences, since its formulas would be as many times longer than the field as there are variables."""
    count, state, changed = len(sizes), machine.state, machine.rows[PROBE]
    matrix, moved, rates = np.zeros((count, count)), state.copy(), np.empty(len(changed))
    fill_rates(machine, state, rates)  # those of the last step's end differ by rounding, which a tiny move magnifies
    for column in range(count):
        if column < machine.variables and state[column] == 0 and rates[column] == 0 and sizes[column] < _NO_FLOOR:
            continue  # it rests at zero, where a root of it has an infinite slope
        moved[column] += _DIFFERENCE * sizes[column]
        fill_rates(machine, moved, changed)
        for row in range(count):
            slope = (changed[row] - rates[row]) / (moved[column] - state[column])
            matrix[row, column] = slope if math.isfinite(slope) else 0.0
        moved[column] = state[column]
    return matrix


@called_kernel
def _spectral_radius(matrix: Floats, sizes: Floats) -> float:
    """A bound on it, by the power method on the entries' magnitudes."""
    vector, image, radius = sizes.copy(), np.empty(len(sizes)), 0.0
    for _ in range(_POWER_ITERATIONS):
        radius = 0.0
        for row in range(len(vector)):
            image[row] = 0.0
            for column in range(len(vector)):
                image[row] += abs(matrix[row, column]) * vector[column]
            radius = max(radius, image[row] / sizes[row])
        for row in range(len(vector)):
            vector[row] = image[row] / radius if radius > 0 else 0.0
    return radius


@called_kernel
def _predicted_changes(terms: Floats, size: int, ratio: float) -> Floats:
    """At each node, from the polynomial of the step before. `ratio` is this step's length over that one's."""
    changes = np.zeros((NODE_COUNT, size))
    for node in range(NODE_COUNT):
        theta, raised = 1 + PLACES[node] * ratio, 1.0
        for power in range(NODE_COUNT):
            raised *= theta
            for index in range(size if ratio else 0):
                changes[node, index] += terms[power, index] * (raised - 1)
    return changes


@called_kernel
def _implicit_step(
    machine: Machine, state: Floats, rates: Floats, jacobian: Floats, h: float, tolerances: Floats, changes: Floats
) -> float:
    """Solves for the `changes` at the nodes, from a guess. Gives the error in units of the tolerance."""
    count, factors, last = len(state), _factored(jacobian, h), np.inf
    residuals, point = np.empty((NODE_COUNT, machine.stages.shape[1])), machine.state.copy()
    for iteration in range(ITERATIONS):
        for node in range(NODE_COUNT):
            for index in range(count):
                point[index] = state[index] + changes[node, index]
            fill_rates(machine, point, residuals[node])
            for other in range(NODE_COUNT):
                for index in range(count):
                    residuals[node, index] -= TO_SLOPES[node, other] * changes[other, index] / h
        moved = _improve(factors, residuals, tolerances, changes)
        if moved < SMALL_CHANGE or (iteration > 0 and moved * moved < SMALL_REMAINDER * (last - moved)):
            return _error(factors, rates, h, tolerances, changes)
        if not moved < last:
            break
        last = moved
    return np.inf


@called_kernel
def _implicit_polynomial(changes: Floats, terms: Floats) -> None:
    """Row k of `terms` becomes the coefficient of θ^(k+1) within the step."""
    for power in range(len(terms)):
        for index in range(changes.shape[1]):
            terms[power, index] = 0.0
            for node in range(NODE_COUNT if power < NODE_COUNT else 0):
                terms[power, index] += TO_POLYNOMIAL[power, node] * changes[node, index]


@called_kernel
def _improve(factors: Factors, residuals: Floats, tolerances: Floats, changes: Floats) -> float:
    """One step of Newton's method. Gives its size, in units of the tolerance."""
    count, moved = len(tolerances), 0.0
    for block in range(len(EIGENVALUES)):
        vector = np.zeros(count, np.complex128)
        for node in range(NODE_COUNT):
            for index in range(count):
                vector[index] += INTO_BASIS[block, node] * residuals[node, index]
        _solve(factors, block, vector)
        for index in range(count):
            moved += (abs(vector[index].real) + abs(vector[index].imag)) / tolerances[index]
            for node in range(NODE_COUNT):
                changes[node, index] += (OUT_OF_BASIS[node, block] * vector[index]).real
    return 2 * moved / count


@called_kernel
def _error(factors: Factors, rates: Floats, h: float, tolerances: Floats, changes: Floats) -> float:
    """The collocation polynomial's defect at the start, filtered to damp its stiff parts."""
    defect, total = np.zeros(len(rates), np.complex128), 0.0
    for index in range(len(rates)):
        defect[index] = rates[index]
        for node in range(NODE_COUNT):
            defect[index] -= TO_POLYNOMIAL[0, node] * changes[node, index] / h
    _solve(factors, 0, defect)
    for index in range(len(rates)):
        total += (defect[index].real / tolerances[index]) ** 2
    return ERROR_WEIGHT * math.sqrt(total)


@called_kernel
def _factored(jacobian: Floats, h: float) -> Factors:
    """Gaussian elimination with partial pivoting."""
    count, blocks = len(jacobian), len(EIGENVALUES)
    factors = Factors(np.empty((blocks, count, count), np.complex128), np.empty((blocks, count), np.int64))
    for block in range(blocks):
        matrix = factors.matrices[block]
        for row in range(count):
            for column in range(count):
                matrix[row, column] = EIGENVALUES[block] * ((row == column) / h) - jacobian[row, column]
        for step in range(count):
            pivot = step
            for row in range(step + 1, count):
                pivot = row if _square(matrix[row, step]) > _square(matrix[pivot, step]) else pivot
            factors.pivots[block, step] = pivot
            for column in range(step, count):
                matrix[step, column], matrix[pivot, column] = matrix[pivot, column], matrix[step, column]
            matrix[step, step] = matrix[step, step].conjugate() * (1 / _square(matrix[step, step]))  # its inverse
            for row in range(step + 1, count):
                factor = matrix[row, step] = matrix[row, step] * matrix[step, step]
                for column in range(step + 1, count if factor else 0):
                    matrix[row, column] -= factor * matrix[step, column]
    return factors


@called_kernel
def _solve(factors: Factors, block: int, vector: Complexes) -> None:
    matrix, count = factors.matrices[block], len(vector)
    for step in range(count):
        pivot = factors.pivots[block, step]
        vector[step], vector[pivot] = vector[pivot], vector[step]
        for row in range(step + 1, count):
            vector[row] -= matrix[row, step] * vector[step]
    for row in range(count - 1, -1, -1):
        for column in range(row + 1, count):
            vector[row] -= matrix[row, column] * vector[column]
        vector[row] *= matrix[row, row]


@called_kernel
def _square(value: complex) -> float:
    return value.real**2 + value.imag**2
