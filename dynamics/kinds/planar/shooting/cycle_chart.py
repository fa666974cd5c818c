"""The chart of a cycle."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.flow.events import as_sections
from dynamics.flow.outline import Outline
from dynamics.flow.system import LAPS
from dynamics.flow.winding import winding_of
from dynamics.kinds.planar.shooting.chart import (
    GREATEST_RISES,
    REACH,
    STRIDE,
    Chart,
    as_rays,
    course_for,
    far_for,
    outline_of,
)
from dynamics.kinds.planar.shooting.frame import Cuts, OrbitFrame, Precision, frame_of
from dynamics.kinds.planar.shooting.problem import FIXED, FOCUS, NO_ENDS, SADDLE, Shooting
from dynamics.kinds.planar.shooting.shots import BOTH_WAYS, FULL_PRECISION, Ray
from dynamics.kinds.planar.shooting.whitening import steepest_rise
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.problem import Rules
from dynamics.methods.continuation.surface import gaps_must_hold
from dynamics.methods.cycles.cycle_lines import CyclePoint
from dynamics.methods.equilibria.nearby import Nearby, equilibrium_near

# Choosing the anchor. Lengths are in the frame, where the cycle's radius is 1.
BESIDE_SADDLE = 0.2  # a cycle that passes so near a saddle is measured from it
_GRAZING = 0.05  # and one so near starts there, since its period hangs on that distance
_SADDLE_RAY = 4  # times that distance, at most
_SMALL = 0.2  # in scales: a cycle below this size is measured from its focus
_SHORTEST_FOCUS_RAY = 0.3  # in the cycle's frame
_LONGEST_FOCUS_RAY = 3  # likewise
_LEAST_COSINE = 0.3  # between the ray and the cycle's normal
_MILD = 2.0  # the logarithm of the magnification that one shot right round may have

# The shot
_PERIODS = 10  # of the cycle, after which a shot is given up
_TURNS = 8  # likewise, for each lap
# The gap of a small cycle goes with the square of its size, or at a fold with the fourth power.
_SMALL_TOLERANCE = 0.01  # times the usual one
_SMALL_DIFFERENCE = 1e-4  # for its derivatives
_SMALL_FOLD_DIFFERENCE = 2e-4  # likewise, at a fold
_STRONG_MULTIPLIER = 30  # its logarithm: so strong a contraction hides the errors of integration
_ROUGH_TOLERANCE = 100  # times the usual one
_ROUGH_DIFFERENCE = 4  # likewise
_REFINEMENT = 20  # the factor by which differences are made finer
_DISSIPATIVE = 5.0  # the logarithm of a change of areas that calls for finer tolerances too

# The rules
_FIRST_STRIDES = {FIXED: STRIDE, FOCUS: STRIDE, SADDLE: 2 * STRIDE}
_FIRST_REACHES = {FIXED: REACH, FOCUS: 1.5, SADDLE: 3.0}
_TORUS_STRIDE = 1.5  # two rays on, a rotation meets its own next coil, and its branch has closed
_ANCHOR_SCALE = 20  # times the cycle's size
_DRAWN_STEP = 0.04  # along a branch that is drawn
_FOLD_STEP = 0.08  # along a curve of folds
_ROUGH_STEP = 0.15  # along a rough branch
_SHORTEST_STEP = 2e-5  # a curve that needs a shorter one has stalled
_TOLERANCE = 1e-7  # of the corrector
_CLEAR_OF_INTEGRATION = 30  # times that of the integration, at the least
_GAP_SLACK = 10  # times the tolerance: how well the gaps must close
_POINTS = 7  # in one leg; with more, its equations go stale and a step can land on another curve

FIRST_TRY, WITH_FIXED_ANCHOR, IN_ONE_SHOT = range(3)


@dataclass(frozen=True)
class CycleChart(Chart):
    saddle: Nearby  # the equilibrium nearest its slowest point, which may be no saddle
    closeness: float  # its distance from that one, in the frame, if it is a saddle

    @property
    def on_branch(self) -> CyclePoint:
        outline, frame = self.outline, self.frame
        return CyclePoint(
            frame.extent, float(self.unknowns[-1]), outline.log_multiplier, outline.duration, frame.winding
        )

    def refined(self) -> "CycleChart":
        """For a stretch that lies in a sliver of the parameters. Where areas hardly change, the trouble is noise."""
        if np.ptp(self.outline.divergence) < _DISSIPATIVE:
            return self
        tolerance, difference = self.frame.precision()
        limits = self.problem.limits._replace(tolerance=tolerance)
        return replace(self, problem=self.problem._replace(limits=limits, difference=difference / _REFINEMENT))

    def rules(self, step: float) -> Rules:
        family, anchor, factors = self.family, self.problem.anchor, self.ray_factors()
        is_branch = len(family.free) == 1
        is_drawn = is_branch and not family.is_rough
        strides, reaches = STRIDE * factors, REACH * factors
        strides[0], reaches[0] = _FIRST_STRIDES[anchor] * factors[0], _FIRST_REACHES[anchor] * factors[0]
        if is_drawn:  # so its extent should change by a few percent of the view at most
            rays, (scale_x, scale_y) = self.problem.rays, np.maximum(family.domain.scales, self.frame.size)
            strides = np.minimum(strides, 1 / np.minimum(2 * np.hypot(rays["dx"] / scale_x, rays["dy"] / scale_y), 1.0))
        if self.frame.laps and family.domain.angles[1:]:
            strides = np.minimum(strides, _TORUS_STRIDE)
        tolerance = max(_TOLERANCE, _CLEAR_OF_INTEGRATION * self.problem.limits.tolerance)
        return Rules(
            scale=np.array(
                [*np.minimum(_ANCHOR_SCALE * self.frame.size, family.domain.scales), *strides, *family.span]
            ),
            low=np.array([-np.inf, -np.inf, *-reaches, *family.low]),
            high=np.array([np.inf, np.inf, *reaches, *family.high]),
            step=step,
            min_step=_SHORTEST_STEP,
            max_step=_DRAWN_STEP if is_drawn else _ROUGH_STEP if is_branch else _FOLD_STEP,
            tolerance=tolerance,
            points=_POINTS,
            exact=False,
            residuals=gaps_must_hold(len(factors), _GAP_SLACK * tolerance),
            watched=int(is_branch),
        )


class _Anchor(NamedTuple):
    kind: int
    at: Floats
    ray: Ray


def cycle_chart(family: Family, outline: Outline, parameters: Floats, attempt: int = FIRST_TRY) -> CycleChart:
    outline = _in_first_turn(family, outline)
    frame = frame_of(family, parameters, outline, True)
    slowest = equilibrium_near(frame.flow, *outline.point(frame.speeds.argmin()))
    to_saddle = frame.distances(slowest.at) if slowest.is_saddle else np.full(1, np.inf)
    closeness, corner = float(to_saddle.min()), int(to_saddle.argmin())
    rise, _, base = steepest_rise(frame.spread, outline.log_multiplier)
    if closeness < _GRAZING and attempt == FIRST_TRY and frame.hugged_axis(corner) is None:
        rise, base = math.inf, corner
    if rise < _MILD or attempt >= IN_ONE_SHOT:
        direction = -1 if outline.log_multiplier > 0 else 1
        base = int((frame.speeds * frame.weights.min(axis=0)).argmax())
        cuts = Cuts([base], [])
    else:
        direction, cuts = BOTH_WAYS, _cuts_from(frame, base, GREATEST_RISES[attempt])
    start, (u, v) = outline.point(base), frame.headings[:, base]
    outside, onward = frame.turning() * np.array([v, -u]), frame.starting_at(base) if frame.laps else frame
    if frame.laps and slowest.is_saddle:
        x, y = family.domain.nearest_copy(slowest.at, start)
        slowest = slowest._replace(x=x, y=y)
    anchor = None
    if attempt == FIRST_TRY and frame.hugged_axis(base) is None:
        is_beside_saddle = closeness < BESIDE_SADDLE and direction == BOTH_WAYS
        anchor = _saddle_anchor(frame, slowest, closeness, start, outside) if is_beside_saddle else None
        anchor = anchor or _focus_anchor(family, frame, start, outside)
    anchor = anchor or _Anchor(FIXED, start, frame.ray(base, start, outside))

    rays = [anchor.ray, *(onward.ray(relay, anchor.at) for relay in cuts.relays)]
    (tolerance, difference), time = _precision(family, frame, anchor), _PERIODS * outline.duration
    problem = Shooting(
        flow=frame.flow.with_own_slots(),
        course=course_for(family, anchor.kind != FIXED and family.domain.loses_digits(anchor.at, frame.size), rays),
        limits=family.system.limits(
            time=time,
            tolerance=tolerance,
            size=frame.size,
            far=far_for(family, frame.size),
            steps=budgets.RETURN_STEPS,
            turns=_TURNS * max(frame.laps, 1),
            laps=LAPS + frame.laps,
        ),
        slots=family.slots,
        anchor=anchor.kind,
        rays=as_rays(rays),
        sections=as_sections(onward.section(index, anchor.at) for index in cuts.sections),
        direction=direction,
        ends=NO_ENDS,
        metric=np.array([*frame.size, *[1.0] * len(rays), *family.span]),
        difference=difference,
        shift=frame.shift,
    )
    unknowns = np.array([*anchor.at, *[0.0] * len(rays), *parameters])
    return CycleChart(family, problem, unknowns, frame, slowest, closeness)


def chart_at(family: Family, problem: Shooting, unknowns: Floats) -> CycleChart | None:
    outline = outline_of(problem, unknowns)
    return None if outline is None else cycle_chart(family, outline, family.parameters_of(unknowns))


def _in_first_turn(family: Family, outline: Outline) -> Outline:
    """Each leg of a rotation starts further on than the last, which would carry it far into the covering plane."""
    shift = np.array(family.domain.shift(winding_of(family.domain, outline)))
    if not shift.any():
        return outline
    angle, table = np.abs(shift).argmax(), outline.table.copy()
    table[: len(shift)] -= shift[:, None] * round(table[angle, 0] / shift[angle])
    return Outline(table)


def _cuts_from(frame: OrbitFrame, base: int, greatest_rise: float) -> Cuts:
    count = len(frame.outline)
    laps, order = np.divmod(np.arange(base, base + count), count)
    spread = frame.spread[order] + laps * frame.outline.log_multiplier
    return frame.cuts(order, spread, np.zeros(count), greatest_rise)


def _saddle_anchor(
    frame: OrbitFrame, saddle: Nearby, closeness: float, start: Floats, outside: Floats
) -> _Anchor | None:
    ray = frame.whiten @ (start - saddle.at)
    length = math.hypot(*ray)
    suits = length < _SADDLE_RAY * closeness and abs(ray @ outside) > _LEAST_COSINE * length
    return _anchor_at(SADDLE, saddle, start) if suits else None


def _focus_anchor(family: Family, frame: OrbitFrame, start: Floats, outside: Floats) -> _Anchor | None:
    if frame.laps or family.domain.distance(frame.size) >= _SMALL:
        return None
    focus = equilibrium_near(frame.flow, *frame.centre)
    ray = frame.whiten @ (start - focus.at)
    length = math.hypot(*ray)
    suits = _SHORTEST_FOCUS_RAY < length < _LONGEST_FOCUS_RAY and ray @ outside > _LEAST_COSINE * length
    return _anchor_at(FOCUS, focus, start) if focus.determinant > 0 and suits else None


def _anchor_at(kind: int, equilibrium: Nearby, start: Floats) -> _Anchor:
    dx, dy = (start - equilibrium.at).tolist()
    return _Anchor(kind, equilibrium.at, Ray(0.0, 0.0, dx, dy, False))


def _precision(family: Family, frame: OrbitFrame, anchor: _Anchor) -> Precision:
    tolerance, difference = usual = frame.precision()
    is_fold = len(family.free) > 1
    if anchor.kind == FOCUS:
        difference = _SMALL_FOLD_DIFFERENCE if is_fold else _SMALL_DIFFERENCE
        return Precision(max(_SMALL_TOLERANCE * tolerance, FULL_PRECISION), difference)
    if family.is_rough or abs(frame.outline.log_multiplier) > _STRONG_MULTIPLIER:
        return Precision(_ROUGH_TOLERANCE * tolerance, _ROUGH_DIFFERENCE * difference)
    return usual
