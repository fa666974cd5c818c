"""The user's orbits where the field depends on time, jumps, or has resets."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.events import Stop
from dynamics.flow.general.motion import Itinerary, Journey
from dynamics.flow.general.pulses import Marks, marks_for
from dynamics.flow.steps import DEGREE, Steps
from dynamics.flow.system import System
from dynamics.flow.winding import line_on
from dynamics.methods.drawing.orbits import ENDS, OrbitPlan, unmoved
from dynamics.model.domain import Domain
from dynamics.model.expression import TIME, evaluate
from dynamics.model.model import Box, Point
from dynamics.results.portrait import Orbit, Path

_MOST_PIECES_RESOLVED = 300  # between resets; of more, each step gets a few even samples
_SAMPLES_OF_MANY = np.linspace(0, 1, 4)
_ROUNDINGS_APART = 8  # more than the rounding of a sum of steps
_FEWEST_POINTS = 100  # of one such piece, however many there are
JUST_AFTER = 1e-9  # of the period: a reset at the very time of the strobe has fired


class Pen:
    """How a journey becomes a line of a portrait. This one draws in the plane."""

    def line_of(self, domain: Domain, journey: Journey, view: Box, most_points: int) -> Floats:
        """Rows t, x and y. At a reset two points have the same time."""
        steps, firsts = journey.steps, np.flatnonzero(journey.follows_reset[1:]) + 1
        if len(firsts) > _MOST_PIECES_RESOLVED:
            return _evenly_sampled(steps, journey)
        domain, steps, view = self.picture_of(domain, steps, view)
        points = max(most_points // (1 + len(firsts)), _FEWEST_POINTS)
        lines = [line_on(domain, piece, view, points) for piece in np.split(steps, firsts)]
        for before, after in pairwise(lines):
            before[0, -1] = after[0, 0]
        for line in lines:
            line[0] = _distinct(line[0])
        return np.hstack(lines)

    def picture_of(self, domain: Domain, steps: Steps, view: Box) -> tuple[Domain, Steps, Box]:
        """That in which the line must look smooth."""
        return domain, steps, view

    def heights(self, system: System, t: Floats, x: Floats, y: Floats) -> Floats:
        """What the portrait shows upright."""
        return y


def marks_of(system: System, duration: float) -> Marks:
    period = math.inf if system.period is None else evaluate(system.period, system.values)
    return marks_for(system.formulas, system.values, duration, period)


def traced(plan: OrbitPlan, start: Point, pen: Pen) -> Orbit:
    """From the time 0."""
    system, motion = plan.system, plan.system.new_motion()
    motion.marks = marks_of(system, plan.time)
    journey = motion.travel(np.array([start]), plan.limits(start), Itinerary(records=True))
    end, steps = journey.ending, journey.steps
    line = pen.line_of(system.domain, journey, plan.view, plan.points) if len(steps) else np.array([[0.0, *start]]).T
    line = np.column_stack([(0.0, *start), line]) if journey.follows_reset[:1].any() else line
    is_held = end.stop == Stop.STUCK and not system.is_timed
    t, x, y = np.column_stack([line, (plan.time, end.x, end.y)]) if is_held else line
    orbit = Orbit(
        *system.domain.clipped(x, pen.heights(system, t, x, y)), t, "time" if is_held else ENDS.get(end.stop, "time")
    )
    return replace(orbit, strobe=_strobe(system, steps), held_from=end.t if end.stop == Stop.STUCK else None)


def past_of(plan: OrbitPlan, start: Point) -> Orbit:
    end, steps = plan.system.follow(start, plan.limits_of_past(start))
    stop = Stop.TIME_UP if end.stop == Stop.STUCK else end.stop
    return plan.drawn(start, stop, steps) if len(steps) else unmoved(start, stop)


def _distinct(times: Floats) -> Floats:
    """A spike may take less than the rounding of the time, but only at a reset may two points have the same."""
    way = np.sign(times[-1] - times[0])
    is_still = np.append(way * np.diff(times) <= 0, False)
    still_ahead = np.cumsum(is_still[::-1])[::-1]
    earlier = times - way * _ROUNDINGS_APART * np.spacing(np.abs(times)) * still_ahead
    return np.where(times == times[0], times, earlier)


def _evenly_sampled(steps: Steps, journey: Journey) -> Floats:
    powers = _SAMPLES_OF_MANY ** np.arange(DEGREE + 1)[:, None]
    times = steps["start"][:, None] + steps["length"][:, None] * _SAMPLES_OF_MANY
    times[:-1, -1] = steps["start"][1:]
    is_kept = (_SAMPLES_OF_MANY > 0) | journey.follows_reset[:, None]
    is_kept[0, 0] = True
    return np.array([times[is_kept], (steps["x"] @ powers)[is_kept], (steps["y"] @ powers)[is_kept]])


def _strobe(system: System, steps: Steps) -> Path | None:
    if system.period is None:
        return None
    period = evaluate(system.period, system.values)
    duration = steps["start"][-1] + steps["length"][-1] if len(steps) else -period
    first = (system.values[TIME] + JUST_AFTER * period * bool(system.resets)) % period
    times = first + period * np.arange(min(math.floor((duration - first) / period + 2 * JUST_AFTER) + 1, len(steps)))
    own = steps[np.searchsorted(steps["start"], times, "right") - 1]
    powers = ((times - own["start"]) / own["length"])[:, None] ** np.arange(DEGREE + 1)
    return Path(*system.domain.wrapped(*((own[name] * powers).sum(axis=1) for name in "xy")))
