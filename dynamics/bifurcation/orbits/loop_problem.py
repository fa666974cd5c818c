"""The defining system of a saddle connection: the gap between two separatrices, on a section that both cross."""

import math
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats, Ints
from dynamics.bifurcation.engine.continuation import Rules, follow
from dynamics.bifurcation.engine.family import Family
from dynamics.bifurcation.orbits.anchoring import jacobian_along_surface, precision_for, projected, surface_slopes
from dynamics.bifurcation.orbits.shooting import (
    equilibrium_near,
    extent_of,
    frame_of,
    joined,
    saddle_direction,
    set_parameters,
)
from dynamics.flow.native import call_jacobian
from dynamics.flow.old.integrate import CROSSED, UNRECORDED, Ending, Flow, Limits, integrate, slots_address
from dynamics.kernel import inner_kernel, kernel

POINT_TOLERANCE = 1e-13
LONGEST_STEP = 0.07


class LoopProblem(NamedTuple):
    """The unknowns are the saddle that the orbit leaves, and the parameters. The monitor is the saddle's trace."""

    flow: Flow
    limits: Limits
    slots: Ints
    leaving: Floats  # roughly the directions of the two separatrices, from their saddles
    arriving: Floats
    target: Floats  # roughly the saddle that the orbit reaches; NaN for a homoclinic loop
    section: Floats  # relative to the first saddle
    size: Floats
    metric: Floats  # a typical change of each unknown
    difference: float  # the step of differences, in those units

    def values(self, u: Floats) -> Floats:
        return _shoot(self, u, UNRECORDED)[0]

    def jacobian(self, u: Floats, values: Floats) -> Floats:
        slopes = surface_slopes(self.flow, self.slots, u, self.metric)[2]
        return jacobian_along_surface(self, u, values, slopes, self.metric)

    def follow(self, start: Floats, heading: Floats, rules: Rules) -> tuple[Floats, int, float]:
        return _follow_loop(self, start, heading, rules)

    def outline(self, u: Floats) -> Floats:
        return _shoot(self, np.ascontiguousarray(u), True)[1]

    def extents(self, points: Floats) -> Floats:
        rough = self._replace(limits=self.limits._replace(tolerance=100 * self.limits.tolerance))
        return np.array([extent_of(rough.outline(point)) for point in points])

    def sharpened(self) -> "LoopProblem":
        flow = self.flow._replace(slots=self.flow.slots.copy())
        return self._replace(flow=flow, limits=self.limits._replace(tolerance=POINT_TOLERANCE))

    @property
    def homoclinic(self) -> bool:
        return math.isnan(self.target[0])

    def rules(self, family: Family, step: float = 0.02, longest: float = LONGEST_STEP) -> Rules:
        scale = np.array([*family.system.scale, *family.span])
        left, right, bottom, top = family.system.search
        margin = 1e-6 * scale
        low, high = np.array([left - margin[0], bottom - margin[1], *family.low]), np.array([right, top, *family.high])
        tolerance = 1e-7 * min(1.0, 30 * float((self.size / scale[:2]).max()))
        points = 8 if longest == LONGEST_STEP else 6
        return Rules(
            scale,
            low,
            high,
            2 * (right - left > 10 * scale[0]),
            min(step, longest),
            3e-4 * longest,
            longest,
            tolerance,
            points,
            0,
            False,
            1e-6,
        )


@kernel
def _follow_loop(problem: LoopProblem, start: Floats, heading: Floats, rules: Rules) -> tuple[Floats, int, float]:
    return follow(problem, start, heading, rules)


@inner_kernel
def separatrix_to(
    flow: Flow,
    limits: Limits,
    saddle: tuple[float, float],
    direction: tuple[float, float],
    sign: float,
    sections: Floats,
    record: bool,
) -> tuple[Ending, Floats]:
    """The separatrix leaves its tangent at second order, so the start is as near as the tolerance's square root."""
    a, b, c, d = call_jacobian(flow.jacobian, slots_address(flow), saddle[0], saddle[1])
    # Beside a fold, rounding blurs where the saddle is, and the start must lie well clear of that.
    blur = 2e-16 * (abs(a * d) + abs(b * c)) / abs(a * d - b * c)
    blur *= (abs(saddle[0]) / flow.scale_x + abs(saddle[1]) / flow.scale_y) / (
        abs(direction[0]) / flow.scale_x + abs(direction[1]) / flow.scale_y
    )
    offset = max(min(3 * math.sqrt(limits.tolerance), 1e-4), min(300 * blur, 1e-2))
    signed = Limits(
        sign * limits.time, limits.tolerance, limits.size_x, limits.size_y, limits.far, limits.steps, limits.turns
    )
    x, y = saddle[0] + offset * direction[0], saddle[1] + offset * direction[1]
    return integrate(flow, x, y, signed, sections, np.empty((0, 4)), record)


@kernel
def _shoot(problem: LoopProblem, u: Floats, record: bool) -> tuple[Floats, Floats]:
    flow, values = problem.flow, np.empty(4)
    values[0], values[1], point = projected(flow, problem.slots, u, problem.metric)
    x, y = point[0], point[1]
    a, b, c, d = call_jacobian(flow.jacobian, slots_address(flow), x, y)
    values[2], values[3] = np.nan, (a + d) / math.sqrt((a - d) ** 2 + 4 * b * c)
    target_x, target_y = x, y
    if not math.isnan(problem.target[0]):
        target_x, target_y, _, _ = equilibrium_near(flow, problem.target[0], problem.target[1])
    section = problem.section.copy().reshape(1, 8)
    section[0, 0], section[0, 1] = section[0, 0] + x, section[0, 1] + y
    leaving = saddle_direction(flow, x, y, 1.0, problem.leaving, problem.size)
    ahead, forward = separatrix_to(flow, problem.limits, (x, y), leaving, 1.0, section, record)
    if ahead.status == CROSSED:
        arriving = saddle_direction(flow, target_x, target_y, -1.0, problem.arriving, problem.size)
        behind, backward = separatrix_to(flow, problem.limits, (target_x, target_y), arriving, -1.0, section, record)
        if behind.status == CROSSED:
            values[2] = ahead.place - behind.place
            return values, joined(forward, backward)
    return values, np.empty((4, 0))


def loop_problem(
    family: Family,
    leaving: Floats,
    arriving: Floats,
    target: Floats | None,
    section: Floats,
    size: Floats,
    precision: tuple[float, float] = (1e-11, 1e-4),
) -> LoopProblem:
    system = family.system
    flow = family.own_flow()
    limits = system.limits(tolerance=precision[0], size=(size[0], size[1]), far=300.0, steps=3000, turns=6)
    goal = np.full(2, np.nan) if target is None else target.copy()
    metric = np.append(size, family.span)
    return LoopProblem(
        flow,
        limits,
        family.slots,
        leaving.copy(),
        arriving.copy(),
        goal,
        section.copy(),
        size.copy(),
        metric,
        precision[1],
    )


def loop_along(family: Family, outline: Floats, unknowns: Floats, homoclinic: bool = True) -> LoopProblem:
    """The problem that suits an outline from one saddle to the same or another.

    The separatrices meet where neighbouring orbits are closest, so that each is followed the way it attracts.
    """
    flow = family.own_flow()
    set_parameters(flow, family.slots, np.ascontiguousarray(unknowns))
    frame = frame_of(flow, outline, homoclinic)
    saddle, target = unknowns[:2], unknowns[:2] if homoclinic else outline[:2, -1]
    from_start, from_end = frame.distances(outline, saddle), frame.distances(outline, target)
    clear = np.minimum(from_start, from_end)
    # Other things equal, a loop's far end is the best place, since a loop that shrinks still crosses there.
    meeting = int(np.where(clear > 0.5 * clear.max(), frame.spread - 2 * clear, np.inf).argmin())
    first = int(np.argmax(from_start > max(0.02, 3 * from_start[0])))
    last = -1 - int(np.argmax(from_end[::-1] > max(0.02, 3 * from_end[-1])))
    leaving, arriving = outline[:2, first] - saddle, outline[:2, last] - target
    section = frame.section(outline, meeting, saddle, 0.9)
    return loop_problem(
        family, leaving, arriving, None if homoclinic else target, section, frame.size, precision_for(outline)
    )
