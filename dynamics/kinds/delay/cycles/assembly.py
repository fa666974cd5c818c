"""The kernels of collocation at Gauss points (Engelborghs, Luzyanina, in 't Hout and Roose, 2000).

`lag` is the delay over the period. A function may be periodic, or change its `sign` after each period.
"""

import math

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.steps import DEGREE
from dynamics.kernel import inner_kernel, kernel
from dynamics.kinds.delay.past import TO_COEFFICIENTS

# The rows of a table of samples, each the first of a pair for x and y. Slopes are by the phase.
NOW, PAST, SLOPE, PAST_SLOPE = 0, 2, 4, 6
_ROWS = 8
_GAUSS = (np.polynomial.legendre.leggauss(DEGREE)[0] + 1) / 2


@inner_kernel
def _weights_at(mesh: Floats, phase: float, weights: Floats) -> int:
    """Fills in each node's weight in the value and in the slope. Returns the first node, counted from phase 0."""
    periods = math.floor(phase)
    interval = min(int(np.searchsorted(mesh, phase - periods, side="right")), len(mesh) - 1) - 1
    length = mesh[interval + 1] - mesh[interval]
    share = (phase - periods - mesh[interval]) / length
    for node in range(DEGREE + 1):
        value = slope = 0.0
        for power in range(DEGREE, -1, -1):
            slope = slope * share + value
            value = value * share + TO_COEFFICIENTS[power, node]
        weights[0, node], weights[1, node] = value, slope / length
    return DEGREE * (interval + periods * (len(mesh) - 1))


@inner_kernel
def _gauss_phase(mesh: Floats, point: int) -> float:
    interval = point // DEGREE
    return mesh[interval] + _GAUSS[point % DEGREE] * (mesh[interval + 1] - mesh[interval])


@kernel
def samples_of(mesh: Floats, values: Floats, lag: float, sign: float) -> Floats:
    """With a column for each Gauss point."""
    count, weights = len(values), np.empty((2, DEGREE + 1))
    table = np.empty((_ROWS, count))
    for point in range(count):
        for row in (NOW, PAST):
            first = _weights_at(mesh, _gauss_phase(mesh, point) - (lag if row == PAST else 0.0), weights)
            for variable in range(2):
                # In offsets from the first node, so that a small cycle keeps its digits.
                base, value, slope = values[first % count, variable] * (sign if first // count % 2 else 1.0), 0.0, 0.0
                for node in range(first + 1, first + DEGREE + 1):
                    offset = values[node % count, variable] * (sign if node // count % 2 else 1.0) - base
                    value, slope = value + weights[0, node - first] * offset, slope + weights[1, node - first] * offset
                table[row + variable, point], table[row + SLOPE + variable, point] = base + value, slope
    return table


@kernel
def add_linearisation(matrix: Floats, mesh: Floats, slopes: Floats, lag: float, sign: float, history: int) -> None:
    """Of z′ − A z − B z(phase − lag), with two rows for each Gauss point and two columns for each node.

    `slopes[4·rate + argument, point]` holds A and B. With a `history` of so many nodes before phase 0, no node is
    taken for another.
    """
    count, weights = slopes.shape[1], np.empty((2, DEGREE + 1))
    for point in range(count):
        for row in (NOW, PAST):
            first = _weights_at(mesh, _gauss_phase(mesh, point) - (lag if row == PAST else 0.0), weights)
            for node in range(first, first + DEGREE + 1):
                column = node + history if history else node % count
                factor = sign if node // count % 2 else 1.0
                value, slope = factor * weights[0, node - first], factor * weights[1, node - first]
                for rate in range(2):
                    matrix[2 * point + rate, 2 * column + rate] += slope if row == NOW else 0.0
                    for variable in range(2):
                        matrix[2 * point + rate, 2 * column + variable] -= (
                            slopes[4 * rate + row + variable, point] * value
                        )
