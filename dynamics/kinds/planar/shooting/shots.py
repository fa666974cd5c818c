"""Multiple shooting in both directions of time, which the defining systems of cycles and connections share.

An orbit is cut where its neighbours are furthest apart, and followed both ways from each such *start* to the
*sections* where they are closest. Every shot then contracts, so canards and orbits that graze a saddle stay well
conditioned. The starts after the first are *relays*, and each adds an unknown: the logarithm of its place on a ray.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dynamics.arrays import Floats, Ints
from dynamics.flow.events import TARGET, Limits, Sections, Stop, with_time
from dynamics.flow.field import Flow, calls_of, jacobian_at, set_parameters
from dynamics.flow.integrator import follow_orbit
from dynamics.flow.steps import DIVERGENCE_ROW, ROWS, TIME_ROW, X_ROW, Y_ROW, Steps, sample_steps
from dynamics.kernel import inner_kernel, kernel

SAMPLES_PER_STEP = 4  # enough for the outline that the next chart is made from
FULL_PRECISION = 1e-13  # the tolerance with which a point is located
BOTH_WAYS = 0  # in place of the direction of time of one shot right round
DIVERGENCE, DURATION = -2, -1  # the last two values of every problem: integrals along the whole orbit

# Where a separatrix starts, as a share of the orbit's size
_START = 3  # times √tolerance, since it leaves its tangent at second order
_FURTHEST_START = 1e-4  # at the most
_CLEAR_OF_BLUR = 300  # times the blur; beside a fold, rounding blurs where the saddle is
_FURTHEST_BLURRED_START = 1e-2  # at the most
_ROUNDING = 2e-16  # of a float

Pair = tuple[float, float]


class Ray(NamedTuple):
    """Its point at a place s is its foot (x, y) plus e^s·(dx, dy)."""

    x: float
    y: float
    dx: float
    dy: float
    is_pinned: bool  # to an invariant axis; otherwise the foot is relative to the problem's anchor


RAY = np.dtype([*((name, float) for name in Ray._fields[:-1]), ("is_pinned", bool)], align=True)
Rays = NDArray[np.void]


class Course(NamedTuple):
    """The field in which a problem's orbits are followed: the plain one, or that of offsets from its anchor."""

    flow: Flow
    slots: Ints  # for the last of the unknowns
    in_offsets: bool

    def with_own_slots(self) -> "Course":
        return self._replace(flow=self.flow.with_own_slots())


@inner_kernel
def set_course(course: Course, unknowns: Floats) -> Pair:
    """Gives the anchor, with which the unknowns start, in the course's coordinates."""
    set_parameters(course.flow, course.slots, unknowns)
    return (0.0, 0.0) if course.in_offsets else (unknowns[0], unknowns[1])


@inner_kernel
def separatrix_start(flow: Flow, tolerance: float, saddle: Pair, direction: Pair) -> Pair:
    """`direction` is an eigenvector, as long as the orbit is large."""
    (x, y), (across, up) = saddle, direction
    a, b, c, d = jacobian_at(calls_of(flow), x, y)
    conditioning = (abs(a * d) + abs(b * c)) / abs(a * d - b * c)
    place, size = abs(x) / flow.scale_x + abs(y) / flow.scale_y, abs(across) / flow.scale_x + abs(up) / flow.scale_y
    clear_of_blur = min(_CLEAR_OF_BLUR * _ROUNDING * conditioning * place / size, _FURTHEST_BLURRED_START)
    offset = max(min(_START * math.sqrt(tolerance), _FURTHEST_START), clear_of_blur)
    return x + offset * across, y + offset * up


@inner_kernel
def starts_on(rays: Rays, places: Floats, anchor: Pair, growth: float, first: int) -> Floats:
    """A row for each start from row `first` on, and a last to spare. `growth` enlarges the rays about the anchor."""
    starts = np.empty((first + len(rays) + 1, 2))
    for index in range(len(rays)):
        ray, stretch = rays[index], math.exp(places[index])
        x, y = ray.x + stretch * ray.dx, ray.y + stretch * ray.dy
        if not ray.is_pinned:
            x, y = anchor[0] + growth * x, anchor[1] + growth * y
        starts[first + index, 0], starts[first + index, 1] = x, y
    return starts


@inner_kernel
def sections_about(sections: Sections, anchor: Pair, growth: float) -> Sections:
    placed = sections.copy()
    for index in range(len(placed)):
        section = placed[index]
        section.x, section.y = anchor[0] + growth * section.x, anchor[1] + growth * section.y
        section.ruler_x, section.ruler_y = section.ruler_x / growth, section.ruler_y / growth
    return placed


@kernel
def shoot_between(
    flow: Flow, limits: Limits, starts: Floats, sections: Sections, direction: int, values: Floats, record: bool
) -> Floats:
    """Forward from each start, and backward from the next, to the section between them.

    Fills in the gaps, which are the first values, and the two integrals; NaN if a shot misses. Gives a table of
    samples, which is empty unless it is asked for and every shot arrives.
    """
    table, no_targets = np.empty((ROWS, 0)), np.empty(0, TARGET)
    for index in range(len(sections)):
        for sign in (1, -1):
            if direction == -sign:
                continue
            x, y = starts[index if sign > 0 else index + 1]
            signed, section = with_time(limits, sign * limits.time), sections[index : index + 1]
            end, steps = follow_orbit(flow, x, y, signed, section, no_targets, record)
            if end.stop != Stop.CROSSED:
                values[:] = np.nan
                return np.empty((ROWS, 0))
            values[index] += sign * end.place
            values[DIVERGENCE] += sign * end.divergence
            values[DURATION] += sign * end.t
            table = _extended(table, steps, sign) if record else table
    return table


@inner_kernel
def moved(table: Floats, across: float, up: float) -> Floats:
    for column in range(table.shape[1]):
        table[X_ROW, column] += across
        table[Y_ROW, column] += up
    return table


@inner_kernel
def _extended(table: Floats, steps: Steps, sign: int) -> Floats:
    """With the samples of one more shot, in the order of forward time. The integrals run on."""
    samples, count = sample_steps(steps, SAMPLES_PER_STEP), table.shape[1]
    longer, added = np.empty((ROWS, count + samples.shape[1])), samples.shape[1]
    for row in range(ROWS):
        for column in range(count):
            longer[row, column] = table[row, column]
        shift = 0.0
        if row in (DIVERGENCE_ROW, TIME_ROW):
            shift = (table[row, count - 1] if count else 0.0) - samples[row, 0 if sign > 0 else added - 1]
        for column in range(added):
            longer[row, count + column] = samples[row, column if sign > 0 else added - 1 - column] + shift
    return longer
