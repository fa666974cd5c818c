"""The kernels that the defining systems of cycles and connections share."""

import math
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats, Ints
from dynamics.flow.events import TARGET, Ending, Limits, Sections, with_time
from dynamics.flow.field import Flow, calls_of, jacobian_at, set_parameters
from dynamics.flow.integrator import follow_orbit
from dynamics.flow.steps import DIVERGENCE_ROW, ROWS, X_ROW, Y_ROW, Steps, sample_steps
from dynamics.kernel import inner_kernel, kernel

SAMPLES_PER_STEP = 4
FULL_PRECISION = 1e-13  # the tolerance with which a point is located

# Where a separatrix starts, as a share of the orbit's size
_START, _FURTHEST_START = 3, 1e-4  # it leaves its tangent at second order, so the first is times √tolerance
_CLEAR_OF_BLUR, _FURTHEST_BLURRED_START = 300, 1e-2  # beside a fold, rounding blurs where the saddle is
_ROUNDING = 2e-16

Pair = tuple[float, float]


class Course(NamedTuple):
    """The field in which a problem's orbits are followed: the plain one, or that of offsets from its equilibrium."""

    flow: Flow
    slots: Ints  # for the last of the unknowns
    in_offsets: bool

    def with_own_slots(self) -> "Course":
        return self._replace(flow=self.flow.with_own_slots())


@inner_kernel
def set_course(course: Course, unknowns: Floats) -> Pair:
    """Gives the equilibrium, with which the unknowns start, in the course's coordinates."""
    set_parameters(course.flow, course.slots, unknowns)
    return (0.0, 0.0) if course.in_offsets else (unknowns[0], unknowns[1])


@inner_kernel
def separatrix_to(
    flow: Flow, limits: Limits, saddle: Pair, direction: Pair, sign: float, sections: Sections, record: bool
) -> tuple[Ending, Steps]:
    """`sign` is that of time, and `direction` an eigenvector as long as the orbit is large."""
    (x, y), (across, up) = saddle, direction
    a, b, c, d = jacobian_at(calls_of(flow), x, y)
    conditioning = (abs(a * d) + abs(b * c)) / abs(a * d - b * c)
    place, size = abs(x) / flow.scale_x + abs(y) / flow.scale_y, abs(across) / flow.scale_x + abs(up) / flow.scale_y
    blur = _ROUNDING * conditioning * place / size
    offset = max(
        min(_START * math.sqrt(limits.tolerance), _FURTHEST_START), min(_CLEAR_OF_BLUR * blur, _FURTHEST_BLURRED_START)
    )
    limits = with_time(limits, sign * limits.time)
    return follow_orbit(flow, x + offset * across, y + offset * up, limits, sections, np.empty(0, TARGET), record)


@kernel
def joined(forward: Steps, backward: Steps, origin: Pair) -> Floats:
    """The table of samples of a forward orbit and then, reversed, of the backward one that meets it.

    `origin` is that of their coordinates.
    """
    first, second = sample_steps(forward, SAMPLES_PER_STEP), sample_steps(backward, SAMPLES_PER_STEP)
    count = first.shape[1]
    table = np.empty((ROWS, count + second.shape[1]))
    for row in range(ROWS):
        for index in range(count):
            table[row, index] = first[row, index]
        shift = 0.0
        if row >= DIVERGENCE_ROW and len(backward):  # the integrals run on from the first half
            shift = (first[row, -1] if count else 0.0) - second[row, -1]
        for index in range(second.shape[1]):
            table[row, count + index] = second[row, -1 - index] + shift
    for index in range(table.shape[1]):
        table[X_ROW, index], table[Y_ROW, index] = table[X_ROW, index] + origin[0], table[Y_ROW, index] + origin[1]
    return table
