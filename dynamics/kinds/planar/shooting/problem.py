"""The defining system of a cycle, of a fold of cycles, or of a saddle connection.

The unknowns are the anchor, a place on each ray, and the parameters. The values are the rates at the anchor, a gap
on each section, the integral of the divergence, and the duration. A cycle has as many rays as sections, so with two
parameters the integral, its log multiplier, is an equation too, and the curve is one of folds. A connection has one
ray fewer: its anchor is a saddle at one of its ends, or at both. An orbit round a circle closes after a shift.
"""

import math
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats, Ints
from dynamics.flow.events import Limits, Sections
from dynamics.flow.field import Flow
from dynamics.flow.outline import bounds_of
from dynamics.flow.steps import ROWS, X_ROW, Y_ROW
from dynamics.kernel import inner_kernel, kernel
from dynamics.kinds.planar.shooting.shots import (
    BOTH_WAYS,
    DURATION,
    FULL_PRECISION,
    Course,
    Pair,
    Rays,
    moved,
    sections_about,
    separatrix_start,
    set_course,
    shoot_between,
    starts_on,
)
from dynamics.methods.continuation.compiled import follow_compiled
from dynamics.methods.continuation.problem import Halt, Rules, Run
from dynamics.methods.continuation.surface import (
    GAP,
    RATE_X,
    RATE_Y,
    jacobian_along_surface,
    projected,
    surface_slopes,
)
from dynamics.methods.equilibria.nearby import equilibrium_near, saddle_direction

# What the anchor is. A cycle round a focus grows as a whole with the place on its first ray.
FIXED, FOCUS, SADDLE, LAST_SADDLE = range(4)  # the last is the one at which a heteroclinic orbit arrives
PLACE = 2  # the first among the unknowns
LEAVING, ARRIVING, OTHER = range(3)  # the rows of a connection's `ends`
NO_ENDS = np.empty((0, 2))

_SHORTEST_PERIOD = 0.01  # of the time limit; a cycle that is quicker came straight back to its section


class Shooting(NamedTuple):
    flow: Flow
    course: Course
    limits: Limits  # of each shot
    slots: Ints
    anchor: int
    rays: Rays
    sections: Sections  # relative to the anchor
    direction: int  # of one shot right round a cycle, or BOTH_WAYS
    ends: Floats  # of a connection: roughly its directions at the saddles, and the other saddle if there is one
    metric: Floats  # a typical change of each unknown; the first two are the orbit's size
    difference: float  # the step of differences, in those units
    shift: Pair  # from the start of a cycle or a loop to its end: whole periods of the angles

    def evaluate(self, u: Floats) -> Floats:
        return shoot(self, u, False)[0]

    def differentiate(self, u: Floats, values: Floats) -> Floats:
        if self.anchor == FIXED:
            slopes = np.zeros((2, len(u)))
            slopes[RATE_X, 0] = slopes[RATE_Y, 1] = 1.0
        else:
            _, _, slopes = surface_slopes(self.flow, self.slots, u, self.metric)
        return jacobian_along_surface(self, u, values, slopes, self.metric, self.difference)

    def follow(self, start: Floats, heading: Floats, rules: Rules) -> tuple[Run, Halt, float]:
        return _follow(self, start, heading, rules)

    def sharpened(self) -> "Shooting":
        flow, course = self.flow.with_own_slots(), self.course.with_own_slots()
        return self._replace(flow=flow, course=course, limits=self.limits._replace(tolerance=FULL_PRECISION))

    @property
    def size(self) -> Floats:
        return self.metric[:2]

    @property
    def is_homoclinic(self) -> bool:
        return len(self.ends) == OTHER


@kernel
def _follow(problem: Shooting, start: Floats, heading: Floats, rules: Rules) -> tuple[Run, Halt, float]:
    return follow_compiled(problem, start, heading, rules)


@kernel
def shoot(problem: Shooting, u: Floats, record: bool) -> tuple[Floats, Floats]:
    """The values and, if asked, a table of samples, which is empty if a shot misses."""
    values = np.zeros(GAP + len(problem.sections) + 2)
    if problem.anchor != FIXED:
        values[RATE_X], values[RATE_Y], u = projected(problem.flow, problem.slots, u, problem.metric)
    anchor, places, growth = set_course(problem.course, u), u[PLACE:].copy(), 1.0
    origin = u[0] - anchor[0], u[1] - anchor[1]  # of the course's coordinates
    if problem.anchor == FOCUS:
        growth, places[0] = math.exp(places[0]), 0.0
    is_cycle = len(problem.ends) == 0
    starts = starts_on(problem.rays, places, anchor, growth, 0 if is_cycle else 1)
    sections = sections_about(problem.sections, anchor, growth)
    if is_cycle:
        starts[-1, 0], starts[-1, 1] = starts[0, 0] + problem.shift[0], starts[0, 1] + problem.shift[1]
    else:
        _start_at_saddles(problem, anchor, origin, starts)
    if problem.direction != BOTH_WAYS:
        goal = -1 if problem.direction > 0 else 0
        sections[0].x, sections[0].y = starts[goal, 0], starts[goal, 1]
    table = shoot_between(
        problem.course.flow, problem.limits, starts, sections, problem.direction, values[GAP:], record
    )
    if is_cycle and not values[DURATION] > _SHORTEST_PERIOD * problem.limits.time:
        values[GAP], table = np.nan, np.empty((ROWS, 0))
    return values, moved(table, origin[0], origin[1])


@inner_kernel
def _start_at_saddles(problem: Shooting, saddle: Pair, origin: Pair, starts: Floats) -> None:
    flow, ends, size, tolerance = problem.course.flow, problem.ends, problem.metric, problem.limits.tolerance
    goal = saddle[0] + problem.shift[0], saddle[1] + problem.shift[1]
    if len(ends) > OTHER:
        other = equilibrium_near(flow, ends[OTHER, 0] - origin[0], ends[OTHER, 1] - origin[1])
        saddle, goal = ((other.x, other.y), saddle) if problem.anchor == LAST_SADDLE else (saddle, (other.x, other.y))
    leaving = saddle_direction(flow, saddle[0], saddle[1], 1.0, ends[LEAVING], size)
    arriving = saddle_direction(flow, goal[0], goal[1], -1.0, ends[ARRIVING], size)
    starts[0, 0], starts[0, 1] = separatrix_start(flow, tolerance, saddle, leaving)
    starts[-1, 0], starts[-1, 1] = separatrix_start(flow, tolerance, goal, arriving)


@kernel
def extents_along(problem: Shooting, points: Floats) -> Floats:
    """A row for each point, which is NaN if there is no orbit."""
    extents = np.full((len(points), 4), np.nan)
    for row in range(len(points)):
        _, table = shoot(problem, points[row], True)
        if table.size:
            sides = bounds_of(table[X_ROW], table[Y_ROW], problem.shift[0], problem.shift[1])
            extents[row, 0], extents[row, 1], extents[row, 2], extents[row, 3] = sides
    return extents
