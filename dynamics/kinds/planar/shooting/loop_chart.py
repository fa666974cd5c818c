"""The chart of a saddle connection, and its defining system from a mere sketch."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.flow.events import Section, as_sections
from dynamics.flow.outline import Outline
from dynamics.flow.system import LAPS
from dynamics.kinds.planar.shooting.chart import GREATEST_RISES, REACH, STRIDE, Chart, as_rays, course_for, far_for
from dynamics.kinds.planar.shooting.frame import Precision, frame_of
from dynamics.kinds.planar.shooting.problem import LAST_SADDLE, SADDLE, Shooting
from dynamics.kinds.planar.shooting.shots import BOTH_WAYS, Pair, Ray
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.problem import Rules
from dynamics.methods.continuation.surface import gaps_must_hold
from dynamics.methods.equilibria.nearby import saddle_direction
from dynamics.methods.local.unfolding import SmallLoop

_TURNS = 6  # that a piece may make, for each lap, before it counts as lost
_GUESSED_PRECISION = Precision(1e-11, 1e-4)  # before anything is known of the orbit

# From an orbit. Lengths are in its frame.
_FAR_END_BONUS = 2  # other things equal, a loop's far end is the best place, since a loop that shrinks still crosses it
_CLEAR_OF_STARTS = 2e-3  # nearer a saddle, a section might lie behind the start of its separatrix
_DIRECTION_DISTANCE = 0.02  # of the loop's size: a separatrix's direction is read here
_PAST_START = 3  # and at least so many starts out

# The more the flow changes areas along an orbit, the narrower is the range in which its gap is linear.
_MILD_DISSIPATION = 2.0  # the logarithm of the change of areas
_FINEST = 50.0  # the most by which differences are made finer

# Beside a BT point, in units of the distance from the saddle to the focus
_LOOP_BEYOND_FOCUS = 0.4  # where the loop passes
_SMALL_SECTION_LENGTH = 3.0  # of the section across it

# The rules
FIRST_STEP = 0.02  # in scales and spans
LONGEST_STEP = 0.07  # likewise
_SHORTEST_STEP = 3e-4  # of the longest
_TOLERANCE = 1e-7  # of the corrector
_SMALL_ORBIT = 1 / 30  # in scales; below this, the tolerance falls with the orbit's size
_GAP = 1e-6  # that a solved loop may leave on a section, in its frame
_POINTS = 8  # in one leg
_POINTS_WHILE_CHANGING = 6  # fewer, while the steps are held short
_BEYOND_EDGE = 1e-6  # in scales


class Sketch(NamedTuple):
    """What is known of a connection before it is solved for. The later fields are those of its Shooting."""

    saddle: Floats
    size: Floats
    ends: Sequence[Floats]
    sections: Sequence[Section]
    rays: Sequence[Ray] = ()
    anchor: int = SADDLE
    shift: Pair = (0.0, 0.0)

    def unknowns(self, parameters: Floats) -> Floats:
        return np.array([*self.saddle, *[0.0] * len(self.rays), *parameters])


def loop_problem(family: Family, sketch: Sketch, precision: Precision = _GUESSED_PRECISION) -> Shooting:
    system, laps = family.system, round(family.domain.distance(sketch.shift))
    return Shooting(
        flow=system.flow.with_own_slots(),
        course=course_for(family, family.domain.loses_digits(sketch.saddle, sketch.size), sketch.rays),
        limits=system.limits(
            tolerance=precision.tolerance,
            size=sketch.size,
            far=far_for(family, sketch.size),
            steps=budgets.SEPARATRIX_STEPS,
            turns=_TURNS * max(laps, 1),
            laps=LAPS + laps,
        ),
        slots=family.slots,
        anchor=sketch.anchor,
        rays=as_rays(sketch.rays),
        sections=as_sections(sketch.sections),
        direction=BOTH_WAYS,
        ends=np.array(sketch.ends),
        metric=np.array([*sketch.size, *[1.0] * len(sketch.rays), *family.span]),
        difference=precision.difference,
        shift=sketch.shift,
    )


def loop_chart(
    family: Family, outline: Outline, point: Floats, is_homoclinic: bool, attempt: int = 0, anchor: int = SADDLE
) -> Chart:
    """For an outline from one saddle to the same or another. `point` has the anchor and the parameters."""
    saddle, parameters = point[:2], family.parameters_of(point)
    frame = frame_of(family, point, outline, is_homoclinic)
    other = saddle + frame.shift if is_homoclinic else outline.point(0 if anchor == LAST_SADDLE else -1)
    source, target = (other, saddle) if anchor == LAST_SADDLE else (saddle, other)
    from_start, from_end = frame.distances(source), frame.distances(target)
    from_ends = np.minimum(from_start, from_end)
    bonus = np.where(from_ends > _CLEAR_OF_STARTS, _FAR_END_BONUS * from_ends, -np.inf)
    cuts = frame.cuts(np.arange(len(outline)), frame.spread, bonus, GREATEST_RISES[attempt])
    leaving = outline.point(_first_clear(from_start)) - source
    arriving = outline.point(-1 - _first_clear(from_end[::-1])) - target
    if attempt:  # it may have turned right round by there
        leaving, arriving = frame.unwhitened(*frame.headings[:, 0]), -frame.unwhitened(*frame.headings[:, -1])
    sketch = Sketch(
        saddle,
        frame.size,
        ends=[leaving, arriving] if is_homoclinic else [leaving, arriving, other],
        sections=[frame.section(index, saddle) for index in cuts.sections],
        rays=[frame.ray(index, saddle) for index in cuts.relays],
        anchor=anchor,
        shift=frame.shift,
    )
    tolerance, difference = frame.precision()
    fineness = min(max(float(np.ptp(outline.divergence)) / _MILD_DISSIPATION, 1.0), _FINEST)
    problem = loop_problem(family, sketch, Precision(tolerance, difference / fineness))
    return Chart(family, problem, sketch.unknowns(parameters), frame)


def sketch_round_focus(family: Family, guess: SmallLoop) -> Sketch:
    """The separatrices meet on the ray from the saddle through the focus."""
    system, axis, (x, y) = family.at(guess.parameters), guess.focus - guess.saddle, guess.saddle
    size = family.domain.distance(axis) * family.domain.scales
    leaving, arriving = (np.array(saddle_direction(system.flow, x, y, sign, axis, size)) for sign in (1.0, -1.0))
    normal = np.array([-axis[1], axis[0]])
    normal *= math.copysign(1, normal @ system.rates_at(guess.focus + _LOOP_BEYOND_FOCUS * axis))
    ruler = axis / size**2 / (axis / size**2 @ axis)
    section = Section._make([*axis, *normal, *ruler, 0.0, _SMALL_SECTION_LENGTH])
    return Sketch(guess.saddle, np.maximum(np.abs(axis), np.abs(leaving - arriving)), [leaving, arriving], [section])


def loop_rules(
    family: Family, problem: Shooting, factors: Floats, step: float = FIRST_STEP, longest: float = LONGEST_STEP
) -> Rules:
    """`factors` are those of its rays."""
    domain = family.domain
    (left, right, bottom, top), (margin_x, margin_y) = domain.bounds, _BEYOND_EDGE * domain.scales
    return Rules(
        scale=np.array([*domain.scale, *STRIDE * factors, *family.span]),
        low=np.array([left - margin_x, bottom - margin_y, *-REACH * factors, *family.low]),
        high=np.array([right, top, *REACH * factors, *family.high]),
        step=min(step, longest),
        min_step=_SHORTEST_STEP * longest,
        max_step=longest,
        tolerance=_TOLERANCE * min(1.0, domain.distance(problem.size) / _SMALL_ORBIT),
        points=_POINTS if longest == LONGEST_STEP else _POINTS_WHILE_CHANGING,
        exact=False,
        residuals=gaps_must_hold(len(problem.sections), _GAP),
        growing=2 if domain.is_whole else 0,
    )


def _first_clear(distances: Floats) -> int:
    return int(np.argmax(distances > max(_DIRECTION_DISTANCE, _PAST_START * distances[0])))
