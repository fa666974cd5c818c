"""The ways in which a curve of a map's fixed points can end."""

from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.methods.continuation.arc import LAST, Arc
from dynamics.methods.continuation.follower import is_leaving
from dynamics.methods.continuation.interpolation import sign_changes
from dynamics.methods.continuation.problem import Halt
from dynamics.methods.maps.equations import FOLD, HALF_GAP, FixedPoints
from dynamics.methods.maps.period_map import TIGHT, PeriodMap
from dynamics.methods.maps.periodic import Periodic
from dynamics.results.ends import End

FURTHEST_OF_BOUNDED = 10.0  # in scales: how far out a curve is followed in a bounded search

_NEAR_PARENT = 0.1  # in scales: further apart, the halves of a doubled orbit may swap without meeting
_AT_EDGE = 2e-3  # in scales: an orbit that is stopped so near an edge has reached it
_CIRCLE_SAMPLES = 7  # of a circle, to see whether all its orbits are periodic
_IN_FAMILY = 1e-5  # in scales: how well they must close


class Headway(NamedTuple):
    arc: Arc[FixedPoints]
    end: End | None = None  # of the whole curve, if that is where this arc stops


def up_to_end(arc: Arc[FixedPoints]) -> Headway:
    """The arc, cut short if the curve ends within it."""
    return _at_parent(arc) or _at_own_ending(arc) or _at_corner(arc) or _at_doubtful_orbit(arc) or Headway(arc)


def end_at_bound(arc: Arc[FixedPoints]) -> End | None:
    """What it means that the engine stopped at a bound, if that is not the border of the window."""
    space, nodes = arc.problem.space, arc.problem.nodes_of(arc.points[LAST])
    if arc.halts[LAST] != Halt.AT_BOUND:
        return None
    if space.margins(nodes).min() < _AT_EDGE:
        return End.ORBIT_REACHES_EDGE
    return End.ORBIT_GROWS if space.gaps(nodes).max() > FURTHEST_OF_BOUNDED else End.CROSSING_OPENS


def why_stalled(arc: Arc[FixedPoints]) -> End:
    """For a curve that could not be taken beyond the last point of this arc."""
    problem = arc.problem
    if is_leaving(problem.family, arc):
        return End.LEAVES_WINDOW
    if orbit := problem.orbit_at(arc.points[LAST]):
        left, _, bottom, _ = problem.map.extent(orbit)
        if problem.family.domain.edge_distance((left, bottom)) < _AT_EDGE:
            return End.ORBIT_REACHES_EDGE
        if is_in_family(problem.map, orbit):
            return End.JOINS_FAMILY
    return End.LOST


def is_in_family(period_map: PeriodMap, orbit: Periodic) -> bool:
    """Whether every orbit of a circle is as good as periodic, as at the tip of a tongue."""
    space = period_map.space
    if not space.is_circle:
        return False
    starts = orbit.point + np.outer(np.arange(_CIRCLE_SAMPLES) / _CIRCLE_SAMPLES, space.periods)
    ends = period_map.images(starts, orbit.order, TIGHT, orbit.chart.direction, tangents=False).points[:, -1]
    return bool(space.gaps(ends, starts).max() < _IN_FAMILY)


def _at_parent(arc: Arc[FixedPoints]) -> Headway | None:
    """A doubled orbit has shrunk back to a single one when its two halves swap over."""
    gaps = arc.monitors[:, HALF_GAP:]
    is_near = np.abs(gaps).max(axis=1) < _NEAR_PARENT
    swaps = np.flatnonzero(((gaps[1:] * gaps[:-1]).sum(axis=1) <= 0) & is_near[1:] & is_near[:-1])
    if not len(swaps):
        return None
    step = int(swaps[0])
    before, after = np.linalg.norm(gaps[step : step + 2], axis=1)
    row = arc.row(step)._replace(point=arc.guess_between(step, before / (before + after)))
    return Headway(arc.through(slice(step + 1), row), End.AT_PARENT)


def _at_own_ending(arc: Arc[FixedPoints]) -> Headway | None:
    """Where the monitor that the problem names changes its sign."""
    if arc.problem.ending is None:
        return None
    monitor, end = arc.problem.ending
    steps = sign_changes(arc.monitors[:, monitor])
    if not len(steps):
        return None
    row = arc.locate(int(steps[0]), lambda row: row.monitors[monitor])
    before = slice(steps[0] + 1)
    return Headway(arc.through(before) if row is None else arc.through(before, row), end)


def _at_doubtful_orbit(arc: Arc[FixedPoints]) -> Headway | None:
    problem = arc.problem
    if not problem.map.has_corners:
        return None

    def is_doubtful(point: Floats) -> bool:
        orbit = problem.orbit_at(point)
        return orbit is None or problem.map.is_doubtful(orbit)

    count = len(arc)
    while count > 1 and is_doubtful(arc.points[count - 1]):
        count -= 1
    return None if count == len(arc) else Headway(arc.through(slice(count)), End.LOST)


def _at_corner(arc: Arc[FixedPoints]) -> Headway | None:
    """Two branches leave a corner side by side, and a step can land on the other, whose multiplier is far off."""
    if arc.problem.kind or not arc.problem.map.is_local:
        return None
    ways, steps = arc.tangents[:, LAST], sign_changes(arc.monitors[:, FOLD])
    hops = [step for step in steps if ways[step] * ways[step + 1] > 0]
    return Headway(arc.through(slice(hops[0] + 1)), End.LOST) if hops else None
