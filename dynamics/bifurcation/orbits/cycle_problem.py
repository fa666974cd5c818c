"""The defining system of a cycle, and of a fold of cycles, by shooting.

The cycle starts on a ray from an anchor, where neighbouring orbits are furthest apart, and is followed both ways to
where they are closest. Each half then contracts, so canards and cycles that graze a saddle stay well conditioned.
"""

import math
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats, Ints
from dynamics.bifurcation.engine.continuation import Rules, follow
from dynamics.bifurcation.engine.family import Family
from dynamics.bifurcation.orbits.anchoring import jacobian_along_surface, precision_for, projected, surface_slopes
from dynamics.bifurcation.orbits.loop_problem import POINT_TOLERANCE
from dynamics.bifurcation.orbits.shooting import (
    Frame,
    equilibrium_near,
    extent_of,
    frame_of,
    joined,
    set_parameters,
)
from dynamics.flow.old.integrate import CROSSED, RECORDED, UNRECORDED, Flow, Limits, integrate
from dynamics.kernel import kernel

FIXED, FOCUS, SADDLE = range(3)  # what the anchor is
_SMALL = 0.2  # in scales: a cycle below this size is measured from its focus
_MILD = 2.0  # the logarithm of the magnification that one shot right round may have


class CycleProblem(NamedTuple):
    """The unknowns are the anchor, the logarithm of the place on the ray, and the parameters.

    The values end with the logarithm of the multiplier, and the period. With one parameter they are the monitors.
    With two, the first is an equation, and the curve is one of folds.
    """

    flow: Flow
    limits: Limits  # its time is the most that either half may take
    slots: Ints
    anchor: int
    ray: Floats
    section: Floats  # relative to the anchor
    direction: int  # of one shot right round, or 0 for two halves
    metric: Floats  # a typical change of each unknown
    difference: float  # the step of differences, in those units

    def values(self, u: Floats) -> Floats:
        return _shoot(self, u, UNRECORDED)[0]

    def jacobian(self, u: Floats, values: Floats) -> Floats:
        slopes = np.zeros((2, len(u)))
        slopes[0, 0] = slopes[1, 1] = 1.0
        if self.anchor != FIXED:
            slopes = surface_slopes(self.flow, self.slots, u, self.metric)[2]
        return jacobian_along_surface(self, u, values, slopes, self.metric)

    def follow(self, start: Floats, heading: Floats, rules: Rules) -> tuple[Floats, int, float]:
        return _follow_cycle(self, start, heading, rules)

    def outline(self, u: Floats) -> Floats:
        return _shoot(self, np.ascontiguousarray(u), True)[1]

    def extents(self, points: Floats) -> Floats:
        return _extents(self, np.ascontiguousarray(points))

    def sharpened(self) -> "CycleProblem":
        flow = self.flow._replace(slots=self.flow.slots.copy())
        return self._replace(flow=flow, limits=self.limits._replace(tolerance=POINT_TOLERANCE))


@kernel
def _follow_cycle(problem: CycleProblem, start: Floats, heading: Floats, rules: Rules) -> tuple[Floats, int, float]:
    return follow(problem, start, heading, rules)


@kernel
def _shoot(problem: CycleProblem, u: Floats, record: bool) -> tuple[Floats, Floats]:
    flow, usual, values = problem.flow, problem.limits, np.zeros(5)
    set_parameters(flow, problem.slots, u)
    if problem.anchor != FIXED:
        values[0], values[1], u = projected(flow, problem.slots, u, problem.metric)
    stretch = math.exp(u[2])
    x, y = u[0] + stretch * problem.ray[0], u[1] + stretch * problem.ray[1]
    growth = stretch if problem.anchor == FOCUS else 1.0
    section = problem.section.copy().reshape(1, 8)
    section[0, 0], section[0, 1] = u[0] + growth * section[0, 0], u[1] + growth * section[0, 1]
    if problem.direction:
        section[0, 0], section[0, 1] = x, y
    section[0, 4], section[0, 5] = section[0, 4] / growth, section[0, 5] / growth
    forward = backward = np.empty((0, 4, 8))
    for sign in (1, -1):
        if problem.direction != -sign:
            limits = Limits(
                sign * usual.time, usual.tolerance, usual.size_x, usual.size_y, usual.far, usual.steps, usual.turns
            )
            end, steps = integrate(flow, x, y, limits, section, np.empty((0, 4)), record)
            if end.status != CROSSED:
                values[4] = np.nan
                break
            values[2], values[3] = values[2] + sign * end.place, values[3] + sign * end.divergence
            values[4] += sign * end.t
            forward, backward = (steps, backward) if sign > 0 else (forward, steps)
    if not values[4] > usual.time / 100:  # it failed, or came straight back to the section
        values[2] = np.nan
        return values, np.empty((4, 0))
    return values, joined(forward, backward)


@kernel
def _extents(problem: CycleProblem, points: Floats) -> Floats:
    extents = np.empty((len(points), 4))
    for row in range(len(points)):
        outline = _shoot(problem, points[row], RECORDED)[1]
        extents[row, 0], extents[row, 1], extents[row, 2], extents[row, 3] = extent_of(outline)
    return extents


@kernel
def _steepest_rise(spread: Floats, log_multiplier: float) -> tuple[float, int, int]:
    """The most that neighbouring orbits part over any stretch, in the direction of time in which the cycle attracts."""
    count = len(spread)
    lowest, low_at, rise, start, end = np.inf, 0, 0.0, 0, 0
    for step in range(2 * count):
        index = step % count if log_multiplier <= 0 else count - 1 - step % count
        value = spread[index] - abs(log_multiplier) * (step // count)
        if value < lowest:
            lowest, low_at = value, index
        if value - lowest > rise:
            rise, start, end = value - lowest, low_at, index
    return rise, start, end


class CycleChart(NamedTuple):
    """A cycle, with the problem that suits its neighbours."""

    problem: CycleProblem
    start: Floats
    outward: float  # +1 if the cycle grows along the ray, else −1
    outline: Floats
    frame: Frame
    saddle: Floats | None  # x, y, trace and determinant of a saddle that it passes
    closeness: float  # its distance from that saddle, where its radius is 1

    @property
    def period(self) -> float:
        return float(self.outline[3, -1] - self.outline[3, 0])

    @property
    def log_multiplier(self) -> float:
        return float(self.outline[2, -1] - self.outline[2, 0])

    def rules(self, family: Family, step: float, fine: bool) -> Rules:
        anchor, relative = self.problem.anchor, float((self.frame.size / family.system.scale).max())
        stride = 14.0 if anchor == SADDLE else 7.0
        if fine:  # the branch is drawn, so its extent should change by a few percent of the view at most
            stride = min(stride, 1 / (min(relative, 1.0) * (self.closeness if anchor == SADDLE else 1)))
        scale = np.array([*np.minimum(20 * self.frame.size, family.system.scale), stride, *family.span])
        reach = (0.7, 1.5, 3.0)[anchor]
        low, high = np.array([-np.inf, -np.inf, -reach, *family.low]), np.array([np.inf, np.inf, reach, *family.high])
        one = len(family.free) == 1
        longest, tolerance = 0.04 if fine else 0.15 if one else 0.08, max(1e-7, 30 * self.problem.limits.tolerance)
        return Rules(scale, low, high, 0, step, 2e-5, longest, tolerance, 7, int(one), False, 10 * tolerance)


def cycle_chart(family: Family, outline: Floats, parameters: Floats, attempt: int = 0) -> CycleChart:
    """A second attempt has a fixed anchor, and a third takes one shot right round."""
    system = family.system
    flow = family.own_flow()
    set_parameters(flow, family.slots, np.ascontiguousarray(parameters))
    frame = frame_of(flow, outline)
    log_multiplier = outline[2, -1] - outline[2, 0]
    rise, meeting, base = _steepest_rise(frame.spread, log_multiplier)
    direction = 0
    if rise < _MILD or attempt > 1:
        direction, base = -1 if log_multiplier > 0 else 1, int(frame.speeds.argmax())
        meeting = base
    slowest = np.array(equilibrium_near(flow, *outline[:2, frame.speeds.argmin()]))
    closeness = float(frame.distances(outline, slowest[:2]).min()) if slowest[3] < 0 else np.inf
    point, heading = outline[:2, base], frame.headings[:, base]
    # The left of the flow is the inside if the cycle runs anticlockwise.
    offsets = outline[:2] - frame.centre[:, None]
    turning = math.copysign(1, offsets[0, :-1] @ offsets[1, 1:] - offsets[1, :-1] @ offsets[0, 1:])
    outside = turning * np.array([heading[1], -heading[0]])
    anchor, origin = FIXED, point - np.linalg.solve(frame.whiten, outside)
    candidates = [(SADDLE, slowest)] if closeness < 0.2 and not direction and not attempt else []
    if (frame.size / system.scale).max() < _SMALL and not attempt:
        focus = np.array(equilibrium_near(flow, *frame.centre))
        candidates += [(FOCUS, focus)] if focus[3] > 0 else []
    for kind, found in candidates:
        ray = frame.whiten @ (point - found[:2])
        length = math.hypot(*ray)
        suits = length < 4 * closeness if kind == SADDLE else 0.3 < length < 3 and ray @ outside > 0
        if suits and abs(ray @ outside) > 0.3 * length:
            anchor, origin = kind, found[:2]
            break
    size = float(frame.size[0]), float(frame.size[1])
    tolerance, difference = precision_for(outline)
    if anchor == FOCUS:  # the gap of a small cycle goes with the square of its size, or at a fold the fourth power
        tolerance, difference = max(0.01 * tolerance, POINT_TOLERANCE), 2e-4 if len(parameters) > 1 else 1e-4
    elif family.rough or abs(log_multiplier) > 30:
        tolerance, difference = 100 * tolerance, 4 * difference
    limits = system.limits(10 * (outline[3, -1] - outline[3, 0]), tolerance, size, 300.0, 6000, 8)
    section = frame.section(outline, meeting, origin, 0.8)
    metric = np.array([*size, 1.0, *family.span])
    problem = CycleProblem(flow, limits, family.slots, anchor, point - origin, section, direction, metric, difference)
    outward = math.copysign(1, frame.whiten @ (point - origin) @ outside)
    start = np.array([*origin, 0.0, *parameters])
    return CycleChart(problem, start, outward, outline, frame, slowest if closeness < 0.4 else None, closeness)
