"""A cycle, with the defining system that suits its neighbours."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.flow.events import as_sections
from dynamics.flow.field import Flow
from dynamics.flow.outline import Outline
from dynamics.kinds.planar.shooting.cycle_problem import BOTH_WAYS, FIXED, FOCUS, SADDLE, CycleProblem, shoot
from dynamics.kinds.planar.shooting.frame import FAR, Frame, Precision, course_for, frame_of
from dynamics.kinds.planar.shooting.shots import FULL_PRECISION
from dynamics.kinds.planar.shooting.whitening import steepest_rise
from dynamics.methods.continuation.cycle_lines import CyclePoint
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.problem import Rules
from dynamics.methods.continuation.surface import gap_must_hold
from dynamics.methods.equilibria.nearby import Nearby, equilibrium_near

# Choosing the anchor. Lengths are in the frame, where the cycle's radius is 1.
BESIDE_SADDLE = 0.2  # a cycle that passes so near a saddle is measured from it
_NOTICED_SADDLE = 0.4
_SADDLE_RAY = 4  # times that distance, at most
_SMALL = 0.2  # in scales: a cycle below this size is measured from its focus
_SHORTEST_FOCUS_RAY, _LONGEST_FOCUS_RAY = 0.3, 3
_LEAST_COSINE = 0.3  # between the ray and the cycle's normal
_MILD = 2.0  # the logarithm of the magnification that one shot right round may have

# The shot
_PERIODS, _TURNS, _SECTION_WIDTH = 10, 8, 0.8
# The gap of a small cycle goes with the square of its size, or at a fold with the fourth power.
_SMALL_TOLERANCE, _SMALL_DIFFERENCE, _SMALL_FOLD_DIFFERENCE = 0.01, 1e-4, 2e-4
_STRONG_MULTIPLIER = 30  # its logarithm: so strong a contraction hides the errors of integration
_ROUGH_TOLERANCE, _ROUGH_DIFFERENCE = 100, 4

# The rules. The place is a logarithm, whose scale is the stride.
_STRIDES = {FIXED: 7.0, FOCUS: 7.0, SADDLE: 14.0}
_REACHES = {FIXED: 0.7, FOCUS: 1.5, SADDLE: 3.0}  # how far the place may change before a new chart is needed
_ANCHOR_SCALE = 20  # times the cycle's size
_DRAWN_STEP, _FOLD_STEP, _ROUGH_STEP, _SHORTEST_STEP = 0.04, 0.08, 0.15, 2e-5
_TOLERANCE, _CLEAR_OF_INTEGRATION, _GAP_SLACK = 1e-7, 30, 10
_POINTS = 7

FIRST_TRY, WITH_FIXED_ANCHOR, IN_ONE_SHOT = range(3)


@dataclass(frozen=True)
class CycleChart:
    family: Family
    problem: CycleProblem
    unknowns: Floats
    frame: Frame
    outward: float  # +1 if the cycle grows along the ray, else −1
    saddle: Nearby | None  # one that it passes
    closeness: float  # its distance from a saddle, in the frame

    @property
    def outline(self) -> Outline:
        return self.frame.outline

    @property
    def parameters(self) -> Floats:
        return self.family.parameters_of(self.unknowns)

    @property
    def relative_size(self) -> float:
        return self.family.domain.distance(self.frame.size)

    @property
    def on_branch(self) -> CyclePoint:
        outline = self.outline
        return CyclePoint(outline.extent, float(self.unknowns[-1]), outline.log_multiplier, outline.duration)

    def rules(self, step: float) -> Rules:
        family, anchor, stride = self.family, self.problem.anchor, _STRIDES[self.problem.anchor]
        is_branch = len(family.free) == 1
        is_drawn = is_branch and not family.is_rough
        if is_drawn:  # so its extent should change by a few percent of the view at most
            stride = min(stride, 1 / (min(self.relative_size, 1.0) * (self.closeness if anchor == SADDLE else 1)))
        tolerance = max(_TOLERANCE, _CLEAR_OF_INTEGRATION * self.problem.limits.tolerance)
        return Rules(
            scale=np.array([*np.minimum(_ANCHOR_SCALE * self.frame.size, family.domain.scales), stride, *family.span]),
            low=np.array([-np.inf, -np.inf, -_REACHES[anchor], *family.low]),
            high=np.array([np.inf, np.inf, _REACHES[anchor], *family.high]),
            step=step,
            min_step=_SHORTEST_STEP,
            max_step=_DRAWN_STEP if is_drawn else _ROUGH_STEP if is_branch else _FOLD_STEP,
            tolerance=tolerance,
            points=_POINTS,
            exact=False,
            residuals=gap_must_hold(_GAP_SLACK * tolerance),
            watched=int(is_branch),
        )


class _Anchor(NamedTuple):
    kind: int
    at: Floats


def cycle_chart(family: Family, outline: Outline, parameters: Floats, attempt: int = FIRST_TRY) -> CycleChart:
    flow = family.flow_at(parameters)
    frame = frame_of(flow, outline)
    rise, meeting, base = steepest_rise(frame.spread, outline.log_multiplier)
    direction = BOTH_WAYS
    if rise < _MILD or attempt >= IN_ONE_SHOT:
        direction = -1 if outline.log_multiplier > 0 else 1
        meeting = base = int(frame.speeds.argmax())
    slowest = equilibrium_near(flow, *outline.point(frame.speeds.argmin()))
    closeness = float(frame.distances(slowest.at).min()) if slowest.is_saddle else math.inf
    start, outside = outline.point(base), _outward_normal(frame, base)
    anchor = _Anchor(FIXED, start - frame.unwhitened(*outside))
    if attempt == FIRST_TRY:
        saddle = slowest if closeness < BESIDE_SADDLE and direction == BOTH_WAYS else None
        anchor = (
            _saddle_anchor(frame, saddle, closeness, base, outside)
            or _focus_anchor(family, flow, frame, base, outside)
            or anchor
        )

    precision = _precision(family, frame, anchor)
    time, steps = _PERIODS * outline.duration, budgets.RETURN_STEPS
    problem = CycleProblem(
        flow=flow,
        course=course_for(family, anchor.kind != FIXED and family.domain.loses_digits(anchor.at, frame.size), 1),
        limits=family.system.limits(
            time=time, tolerance=precision.tolerance, size=frame.size, far=FAR, steps=steps, turns=_TURNS
        ),
        slots=family.slots,
        anchor=anchor.kind,
        ray=start - anchor.at,
        sections=as_sections([frame.section(meeting, anchor.at, _SECTION_WIDTH)]),
        direction=direction,
        metric=np.array([*frame.size, 1.0, *family.span]),
        difference=precision.difference,
    )
    outward = math.copysign(1, frame.whiten @ problem.ray @ outside)
    unknowns = np.array([*anchor.at, 0.0, *parameters])
    return CycleChart(
        family, problem, unknowns, frame, outward, slowest if closeness < _NOTICED_SADDLE else None, closeness
    )


def cycle_outline(problem: CycleProblem, unknowns: Floats) -> Outline | None:
    _, table = shoot(problem, np.ascontiguousarray(unknowns), True)
    return Outline(table) if table.size else None


def chart_at(family: Family, problem: CycleProblem, unknowns: Floats) -> CycleChart | None:
    outline = cycle_outline(problem, unknowns)
    return None if outline is None else cycle_chart(family, outline, family.parameters_of(unknowns))


def _outward_normal(frame: Frame, index: int) -> Floats:
    """The left of the flow is the inside if the cycle runs anticlockwise."""
    (x, y), (u, v) = frame.outline.points - frame.centre[:, None], frame.headings[:, index]
    return math.copysign(1, (x[:-1] * y[1:] - y[:-1] * x[1:]).sum()) * np.array([v, -u])


def _saddle_anchor(frame: Frame, saddle: Nearby | None, closeness: float, base: int, outside: Floats) -> _Anchor | None:
    if saddle is None:
        return None
    ray = frame.whiten @ (frame.outline.point(base) - saddle.at)
    length = math.hypot(*ray)
    suits = length < _SADDLE_RAY * closeness and abs(ray @ outside) > _LEAST_COSINE * length
    return _Anchor(SADDLE, saddle.at) if suits else None


def _focus_anchor(family: Family, flow: Flow, frame: Frame, base: int, outside: Floats) -> _Anchor | None:
    if family.domain.distance(frame.size) >= _SMALL:
        return None
    focus = equilibrium_near(flow, *frame.centre)
    ray = frame.whiten @ (frame.outline.point(base) - focus.at)
    length = math.hypot(*ray)
    suits = _SHORTEST_FOCUS_RAY < length < _LONGEST_FOCUS_RAY and ray @ outside > _LEAST_COSINE * length
    return _Anchor(FOCUS, focus.at) if focus.determinant > 0 and suits else None


def _precision(family: Family, frame: Frame, anchor: _Anchor) -> Precision:
    tolerance, difference = usual = frame.precision()
    if anchor.kind == FOCUS:
        difference = _SMALL_FOLD_DIFFERENCE if len(family.free) > 1 else _SMALL_DIFFERENCE
        return Precision(max(_SMALL_TOLERANCE * tolerance, FULL_PRECISION), difference)
    if family.is_rough or abs(frame.outline.log_multiplier) > _STRONG_MULTIPLIER:
        return Precision(_ROUGH_TOLERANCE * tolerance, _ROUGH_DIFFERENCE * difference)
    return usual
