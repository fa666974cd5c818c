"""The little linear algebra that continuation needs, with no BLAS. Lengths are in units of a `scale`."""

import math

import numpy as np

from dynamics.arrays import Floats
from dynamics.kernel import kernel


@kernel
def inner(a: Floats, b: Floats, scale: Floats) -> float:
    total = 0.0
    for index in range(len(scale)):
        total += a[index] * b[index] / scale[index] ** 2
    return total


@kernel
def norm(a: Floats, scale: Floats) -> float:
    return math.sqrt(inner(a, a, scale))


@kernel
def combined(a: Floats, weight: float, b: Floats) -> Floats:
    """a + weight·b. Array expressions would take numba many times longer to compile."""
    result = np.empty(len(a))
    for index in range(len(a)):
        result[index] = a[index] + weight * b[index]
    return result


@kernel
def scaled(weight: float, a: Floats) -> Floats:
    return combined(np.zeros(len(a)), weight, a)


@kernel
def solve_bordered(matrix: Floats, border: Floats, scale: Floats, values: Floats, last: float) -> tuple[Floats, float]:
    """Solves matrix·v = −values with ⟨border, v⟩ = last. Also gives the sign of the determinant."""
    size = len(border)
    work = np.empty((size, size + 1))
    for row in range(size):
        largest, is_border = 0.0, row == size - 1
        for column in range(size):
            work[row, column] = border[column] / scale[column] if is_border else matrix[row, column] * scale[column]
            largest = max(largest, abs(work[row, column]))
        work[row, size] = last if is_border else -values[row]
        for column in range(size + 1):
            work[row, column] /= largest
    sign, result = _eliminate(work), np.empty(size)
    for row in range(size - 1, -1, -1):
        rest = work[row, size]
        for column in range(row + 1, size):
            rest -= work[row, column] * result[column]
        result[row] = rest / work[row, row]
    for row in range(size):
        result[row] *= scale[row]
    return result, sign


@kernel
def _eliminate(work: Floats) -> float:
    """Gauss's method with partial pivoting, in place. Gives the sign of the determinant.

    It skips zeros, of which a collocation matrix is mostly made. Unsigned indices let its inner loop vectorise.
    """
    size, sign = len(work), 1.0
    for column in range(size):
        pivot, first, last = column, np.uint64(column), np.uint64(size + 1)
        for row in range(column + 1, size):
            pivot = row if abs(work[row, column]) > abs(work[pivot, column]) else pivot
        for entry in range(first, last if pivot != column else first):
            work[column, entry], work[pivot, entry] = work[pivot, entry], work[column, entry]
        sign *= (1.0 if pivot == column else -1.0) * (1.0 if work[column, column] > 0 else -1.0)
        for row in range(column + 1, size):
            if work[row, column] != 0:
                factor = work[row, column] / work[column, column]
                for entry in range(first, last):
                    work[row, entry] -= factor * work[column, entry]
    return sign
