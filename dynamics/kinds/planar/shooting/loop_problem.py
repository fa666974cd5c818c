"""The defining system of a saddle connection: the gap between two separatrices, on a section that both cross."""

import math
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats, Ints
from dynamics.flow.events import Limits, Sections, Stop
from dynamics.flow.field import Flow, calls_of, jacobian_at
from dynamics.flow.steps import ROWS
from dynamics.kernel import kernel
from dynamics.kinds.planar.shooting.shots import FULL_PRECISION, Course, joined, separatrix_to, set_course
from dynamics.methods.continuation.engine import follow
from dynamics.methods.continuation.problem import Halt, Rules, Run
from dynamics.methods.continuation.surface import jacobian_along_surface, projected, surface_slopes
from dynamics.methods.equilibria.nearby import equilibrium_near, saddle_direction

SADDLE_TRACE = 0  # the one monitor, over the difference of the eigenvalues


class LoopProblem(NamedTuple):
    """The unknowns are the saddle that the orbit leaves, and the parameters."""

    flow: Flow
    course: Course
    limits: Limits
    slots: Ints
    leaving: Floats  # roughly the directions of the two separatrices, from their saddles
    arriving: Floats
    target: Floats  # roughly the saddle that the orbit reaches; empty for a homoclinic loop
    sections: Sections  # one, relative to the first saddle
    size: Floats
    metric: Floats  # a typical change of each unknown
    difference: float  # the step of differences, in those units

    def evaluate(self, u: Floats) -> Floats:
        return shoot(self, u, False)[0]

    def differentiate(self, u: Floats, values: Floats) -> Floats:
        _, _, slopes = surface_slopes(self.flow, self.slots, u, self.metric)
        return jacobian_along_surface(self, u, values, slopes, self.metric, self.difference)

    def follow(self, start: Floats, heading: Floats, rules: Rules) -> tuple[Run, Halt, float]:
        return _follow(self, start, heading, rules)

    def sharpened(self) -> "LoopProblem":
        flow, course = self.flow.with_own_slots(), self.course.with_own_slots()
        return self._replace(flow=flow, course=course, limits=self.limits._replace(tolerance=FULL_PRECISION))

    @property
    def is_homoclinic(self) -> bool:
        return not len(self.target)


@kernel
def _follow(problem: LoopProblem, start: Floats, heading: Floats, rules: Rules) -> tuple[Run, Halt, float]:
    return follow(problem, start, heading, rules)


@kernel
def shoot(problem: LoopProblem, u: Floats, record: bool) -> tuple[Floats, Floats]:
    """The values and, if asked, a table of samples, which is empty if a separatrix misses the section."""
    flow, limits = problem.course.flow, problem.limits
    f, g, point = projected(problem.flow, problem.slots, u, problem.metric)
    goal_x, goal_y = x, y = set_course(problem.course, point)
    origin = point[0] - x, point[1] - y
    if len(problem.target):
        goal_x, goal_y, _, _ = equilibrium_near(flow, problem.target[0] - origin[0], problem.target[1] - origin[1])
    sections = problem.sections.copy()
    sections[0].x, sections[0].y = sections[0].x + x, sections[0].y + y

    gap, table = np.nan, np.empty((ROWS, 0))
    leaving = saddle_direction(flow, x, y, 1.0, problem.leaving, problem.size)
    ahead, forward = separatrix_to(flow, limits, (x, y), leaving, 1.0, sections, record)
    if ahead.stop == Stop.CROSSED:
        arriving = saddle_direction(flow, goal_x, goal_y, -1.0, problem.arriving, problem.size)
        behind, backward = separatrix_to(flow, limits, (goal_x, goal_y), arriving, -1.0, sections, record)
        if behind.stop == Stop.CROSSED:
            gap, table = ahead.place - behind.place, joined(forward, backward, origin) if record else table
    a, b, c, d = jacobian_at(calls_of(flow), x, y)
    return np.array([f, g, gap, (a + d) / math.sqrt((a - d) ** 2 + 4 * b * c)]), table
