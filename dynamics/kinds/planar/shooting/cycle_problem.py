"""The defining system of a cycle, and of a fold of cycles.

The cycle starts on a ray from an anchor, where neighbouring orbits are furthest apart, and is followed both ways to
where they are closest. Each half then contracts, so canards and cycles that graze a saddle stay well conditioned.
"""

import math
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats, Ints
from dynamics.flow.events import TARGET, Limits, Sections, Stop, with_time
from dynamics.flow.field import Flow
from dynamics.flow.integrator import follow_orbit
from dynamics.flow.steps import ROWS, STEP, X_ROW, Y_ROW
from dynamics.kernel import kernel
from dynamics.kinds.planar.shooting.shots import FULL_PRECISION, Course, joined, set_course
from dynamics.methods.continuation.engine import follow
from dynamics.methods.continuation.problem import Halt, Rules, Run
from dynamics.methods.continuation.surface import RATE_X, RATE_Y, jacobian_along_surface, projected, surface_slopes

FIXED, FOCUS, SADDLE = range(3)  # what the anchor is
BOTH_WAYS = 0

PLACE = 2  # among the unknowns
LOG_MULTIPLIER, PERIOD = -2, -1  # among the monitors; the first is there only with one parameter

_SHORTEST_PERIOD = 0.01  # of the time limit; an orbit that is quicker came straight back to the section


class CycleProblem(NamedTuple):
    """The unknowns are the anchor, the logarithm of the place on the ray, and the parameters.

    The values are the rates at the anchor, the gap, the logarithm of the multiplier, and the period. With two
    parameters the fourth is an equation, and the curve is one of folds.
    """

    flow: Flow
    course: Course
    limits: Limits  # its time is the most that either half may take
    slots: Ints
    anchor: int
    ray: Floats
    sections: Sections  # one, relative to the anchor
    direction: int  # of one shot right round, or BOTH_WAYS
    metric: Floats  # a typical change of each unknown
    difference: float  # the step of differences, in those units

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

    def sharpened(self) -> "CycleProblem":
        flow, course = self.flow.with_own_slots(), self.course.with_own_slots()
        return self._replace(flow=flow, course=course, limits=self.limits._replace(tolerance=FULL_PRECISION))


@kernel
def _follow(problem: CycleProblem, start: Floats, heading: Floats, rules: Rules) -> tuple[Run, Halt, float]:
    return follow(problem, start, heading, rules)


@kernel
def shoot(problem: CycleProblem, u: Floats, record: bool) -> tuple[Floats, Floats]:
    """The values and, if asked, a table of samples, which is empty if the orbit does not come round."""
    flow, limits, f, g = problem.course.flow, problem.limits, 0.0, 0.0
    if problem.anchor != FIXED:
        f, g, u = projected(problem.flow, problem.slots, u, problem.metric)
    (anchor_x, anchor_y), stretch = set_course(problem.course, u), math.exp(u[PLACE])
    x, y = anchor_x + stretch * problem.ray[0], anchor_y + stretch * problem.ray[1]

    sections, growth = problem.sections.copy(), stretch if problem.anchor == FOCUS else 1.0
    section = sections[0]
    section.x, section.y = anchor_x + growth * section.x, anchor_y + growth * section.y
    section.ruler_x, section.ruler_y = section.ruler_x / growth, section.ruler_y / growth
    if problem.direction != BOTH_WAYS:
        section.x, section.y = x, y

    forward = backward = np.empty(0, STEP)
    gap = log_multiplier = period = 0.0
    for sign in (1, -1):
        if problem.direction != -sign:
            signed = with_time(limits, sign * limits.time)
            end, steps = follow_orbit(flow, x, y, signed, sections, np.empty(0, TARGET), record)
            if end.stop != Stop.CROSSED:
                period = np.nan
                break
            gap, log_multiplier = gap + sign * end.place, log_multiplier + sign * end.divergence
            period += sign * end.t
            forward, backward = (steps, backward) if sign > 0 else (forward, steps)
    came_round = period > _SHORTEST_PERIOD * limits.time
    values = np.array([f, g, gap if came_round else np.nan, log_multiplier, period])
    origin = u[0] - anchor_x, u[1] - anchor_y
    return values, joined(forward, backward, origin) if record and came_round else np.empty((ROWS, 0))


@kernel
def extents_along(problem: CycleProblem, points: Floats) -> Floats:
    """A row for each point, which is NaN if there is no cycle."""
    extents = np.full((len(points), 4), np.nan)
    for row in range(len(points)):
        _, table = shoot(problem, points[row], True)
        if table.size:
            x, y = table[X_ROW], table[Y_ROW]
            extents[row, 0], extents[row, 1], extents[row, 2], extents[row, 3] = x.min(), x.max(), y.min(), y.max()
    return extents
