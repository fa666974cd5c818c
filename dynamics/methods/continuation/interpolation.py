"""Kernels that read the points of a run."""

import numpy as np

from dynamics.arrays import Floats, Ints
from dynamics.kernel import kernel
from dynamics.methods.continuation.algebra import combined, norm
from dynamics.methods.continuation.problem import NOISE

PARTS = 5  # into which each step is divided when it is drawn


def sign_changes(values: Floats) -> list[int]:
    """The steps in which the values leave one sign for the other, whatever zeros lie between."""
    return list(_sign_changes(np.ascontiguousarray(values)).tolist())


@kernel
def _sign_changes(values: Floats) -> Ints:
    found, count, last = np.empty(len(values), np.int64), 0, -1
    for index in range(len(values)):
        if abs(values[index]) > NOISE:
            if last >= 0 and (values[index] > 0) != (values[last] > 0):
                found[count], count = last, count + 1
            last = index
    return found[:count]


@kernel
def densified(points: Floats, tangents: Floats, scale: Floats) -> Floats:
    """The points, with more in each step from the cubic that has the right tangents."""
    dense = np.empty((PARTS * (len(points) - 1) + 1, len(scale)))
    for index in range(len(points)):
        after = min(index + 1, len(points) - 1)
        chord = combined(points[after], -1.0, points[index])
        length = norm(chord, scale)
        leaving, arriving = length / norm(tangents[index], scale), length / norm(tangents[after], scale)
        for part in range(PARTS if after > index else 1):
            t = part / PARTS
            for column in range(len(scale)):
                bend = (1 - t) * leaving * tangents[index, column] - t * arriving * tangents[after, column]
                along = t * t * (3 - 2 * t) * chord[column]
                dense[PARTS * index + part, column] = points[index, column] + along + t * (1 - t) * bend
    return dense
