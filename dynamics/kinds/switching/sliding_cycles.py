"""Cycles that slide. Each leaves its slide at a tangency, so the orbit from there is the cycle itself."""

import math

import numpy as np

from dynamics import budgets
from dynamics.flow.general.motion import Itinerary
from dynamics.flow.outline import FINELY_SAMPLED, extent_of
from dynamics.flow.system import System
from dynamics.flow.winding import line_on, same_orbit_on
from dynamics.kinds.switching.resting import tangencies
from dynamics.methods.drawing.orbits import CYCLE_POINTS
from dynamics.methods.pieces.borders import jumps_in
from dynamics.model.domain import Domain
from dynamics.model.model import Box
from dynamics.results.portrait import Cycle

_TOLERANCE = 1e-12  # of integration
_TURNS = 5  # after which a slide's exit does not come back
_SAME_EXIT = 1e-7  # in scales
_SMALLEST = 1e-6  # likewise


def with_sliding_cycles(system: System, cycles: list[Cycle], view: Box) -> list[Cycle]:
    """A ray that crosses a slide can miss one."""
    found, borders = list(cycles), jumps_in(system)
    for start in (point for border in borders for point in tangencies(system, border)):
        for cycle in filter(None, (_cycle_from(system, start, direction, view) for direction in (1, -1))):
            if not any(_are_same(system.domain, cycle, other) for other in found):
                found.append(cycle)
    return found


def _cycle_from(system: System, start: tuple[float, float], direction: int, view: Box) -> Cycle | None:
    domain = system.domain
    limits = system.limits(time=direction * math.inf, tolerance=_TOLERANCE, steps=budgets.RETURN_STEPS, turns=_TURNS)
    journey = system.motion_of_field.travel(np.array([start]), limits, Itinerary(records=True))
    steps, slides = journey.steps, journey.slides
    exits = (np.flatnonzero(slides[:-1] & ~slides[1:]) + 1).tolist()
    points = [(steps["x"][place, 0], steps["y"][place, 0]) for place in exits]
    earlier = [place for place, point in enumerate(points[:-1]) if domain.gap(point, points[-1]) < _SAME_EXIT]
    if not earlier:
        return None
    t, x, y = np.ascontiguousarray(
        line_on(domain, steps[exits[earlier[-1]] : exits[-1]], view, CYCLE_POINTS)[:, ::direction]
    )
    if domain.distance((np.ptp(x), np.ptp(y))) < _SMALLEST or not domain.searches(x, y).any():
        return None
    winding = domain.winding((x[0], y[0]), (x[-1], y[-1]))
    return Cycle(x, y, t - t[0], direction > 0, float(t[-1] - t[0]), -direction * math.inf, False, winding, True)


def _are_same(domain: Domain, first: Cycle, second: Cycle) -> bool:
    one, other = (extent_of(cycle.x, cycle.y, domain.shift(cycle.winding)) for cycle in (first, second))
    return first.winding == second.winding and same_orbit_on(domain, one, other, FINELY_SAMPLED)
