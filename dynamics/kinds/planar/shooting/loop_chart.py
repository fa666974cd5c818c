"""Setting up the defining system of a saddle connection, from an orbit or from a guess."""

import math
from typing import NamedTuple

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.flow.events import Section, as_sections
from dynamics.flow.outline import Outline
from dynamics.kinds.planar.shooting.frame import FAR, Precision, course_for, frame_of
from dynamics.kinds.planar.shooting.loop_problem import LoopProblem, shoot
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.problem import Rules
from dynamics.methods.continuation.surface import gap_must_hold
from dynamics.methods.equilibria.nearby import saddle_direction
from dynamics.methods.local.unfolding import SmallLoop

_TURNS = 6
_GUESSED_PRECISION = Precision(1e-11, 1e-4)  # before anything is known of the orbit

# From an orbit. Lengths are in its frame.
_CLEAR_OF_SADDLES = 0.5  # of the furthest that it gets from them: the separatrices meet beyond this
_FAR_END_BONUS = 2  # other things equal, a loop's far end is the best place, since a loop that shrinks still crosses it
_DIRECTION_DISTANCE, _PAST_START = 0.02, 3  # its direction is read at this distance, and at least so many starts out
_SECTION_WIDTH = 0.9

# Beside a BT point, in units of the distance from the saddle to the focus
_LOOP_BEYOND_FOCUS, _SMALL_SECTION_LENGTH = 0.4, 3.0

# The rules
FIRST_STEP, LONGEST_STEP = 0.02, 0.07
_SHORTEST_STEP = 3e-4  # of the longest
_TOLERANCE, _SMALL_ORBIT = 1e-7, 1 / 30  # it falls with the size of an orbit that is below so many scales
_GAP = 1e-6
_POINTS, _POINTS_WHILE_CHANGING = 8, 6
_BEYOND_EDGE = 1e-6  # in scales


class Sketch(NamedTuple):
    """What is known of a connection before it is solved for. The later fields are those of a LoopProblem."""

    saddle: Floats
    leaving: Floats
    arriving: Floats
    target: Floats | None
    section: Section
    size: Floats


def loop_problem(family: Family, sketch: Sketch, precision: Precision = _GUESSED_PRECISION) -> LoopProblem:
    system, steps = family.system, budgets.SEPARATRIX_STEPS
    return LoopProblem(
        flow=system.flow.with_own_slots(),
        course=course_for(family, family.domain.loses_digits(sketch.saddle, sketch.size)),
        limits=system.limits(tolerance=precision.tolerance, size=sketch.size, far=FAR, steps=steps, turns=_TURNS),
        slots=family.slots,
        leaving=sketch.leaving.copy(),
        arriving=sketch.arriving.copy(),
        target=np.empty(0) if sketch.target is None else sketch.target.copy(),
        sections=as_sections([sketch.section]),
        size=sketch.size.copy(),
        metric=np.append(sketch.size, family.span),
        difference=precision.difference,
    )


def loop_along(family: Family, outline: Outline, unknowns: Floats, is_homoclinic: bool) -> LoopProblem:
    """The problem that suits an outline from one saddle to the same or another.

    The separatrices meet where neighbouring orbits are closest, so that each is followed the way it attracts.
    """
    frame, saddle = frame_of(family.flow_at(unknowns), outline, is_homoclinic), unknowns[:2]
    target = saddle if is_homoclinic else outline.point(-1)
    from_start, from_end = frame.distances(saddle), frame.distances(target)
    clear = np.minimum(from_start, from_end)
    meeting = np.where(clear > _CLEAR_OF_SADDLES * clear.max(), frame.spread - _FAR_END_BONUS * clear, np.inf).argmin()
    sketch = Sketch(
        saddle=saddle,
        leaving=outline.point(_first_clear(from_start)) - saddle,
        arriving=outline.point(-1 - _first_clear(from_end[::-1])) - target,
        target=None if is_homoclinic else target,
        section=frame.section(int(meeting), saddle, _SECTION_WIDTH),
        size=frame.size,
    )
    return loop_problem(family, sketch, frame.precision())


def loop_round_focus(family: Family, guess: SmallLoop) -> LoopProblem:
    """The separatrices meet on the ray from the saddle through the focus."""
    system, axis = family.at(guess.parameters), guess.focus - guess.saddle
    size, (x, y) = family.domain.distance(axis) * family.domain.scales, guess.saddle
    leaving, arriving = (np.array(saddle_direction(system.flow, x, y, sign, axis, size)) for sign in (1.0, -1.0))
    normal = np.array([-axis[1], axis[0]])
    normal *= math.copysign(1, normal @ system.rates_at(guess.focus + _LOOP_BEYOND_FOCUS * axis))
    ruler = axis / size**2 / (axis / size**2 @ axis)
    section = Section._make([*axis, *normal, *ruler, 0.0, _SMALL_SECTION_LENGTH])
    thickness = np.maximum(np.abs(axis), np.abs(leaving - arriving))
    return loop_problem(family, Sketch(guess.saddle, leaving, arriving, None, section, thickness))


def loop_outline(problem: LoopProblem, unknowns: Floats) -> Outline | None:
    """The problem's flow is left at these parameters."""
    _, table = shoot(problem, np.ascontiguousarray(unknowns), True)
    return Outline(table) if table.size else None


def loop_rules(family: Family, problem: LoopProblem, step: float = FIRST_STEP, longest: float = LONGEST_STEP) -> Rules:
    domain = family.domain
    (left, right, bottom, top), (margin_x, margin_y) = domain.search, _BEYOND_EDGE * domain.scales
    return Rules(
        scale=np.array([*domain.scale, *family.span]),
        low=np.array([left - margin_x, bottom - margin_y, *family.low]),
        high=np.array([right, top, *family.high]),
        step=min(step, longest),
        min_step=_SHORTEST_STEP * longest,
        max_step=longest,
        tolerance=_TOLERANCE * min(1.0, domain.distance(problem.size) / _SMALL_ORBIT),
        points=_POINTS if longest == LONGEST_STEP else _POINTS_WHILE_CHANGING,
        exact=False,
        residuals=gap_must_hold(_GAP),
        growing=2 if domain.is_far_reaching else 0,
    )


def _first_clear(distances: Floats) -> int:
    return int(np.argmax(distances > max(_DIRECTION_DISTANCE, _PAST_START * distances[0])))
