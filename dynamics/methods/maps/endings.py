"""The ways in which a curve of a map's fixed points can end."""

from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.methods.continuation.arc import LAST, Arc
from dynamics.methods.continuation.interpolation import sign_changes
from dynamics.methods.continuation.problem import Halt
from dynamics.methods.maps.equations import FOLD, HALF_GAP, FixedPoints
from dynamics.methods.maps.period_map import TIGHT, PeriodMap
from dynamics.methods.maps.periodic import Periodic, extent_of_periodic, steps_of
from dynamics.results.diagrams import CURVE_ACCURACY
from dynamics.results.ends import End

FURTHEST_OF_BOUNDED = 10.0  # in scales: how far out a curve is followed in a bounded search

_NEAR_PARENT = 0.1  # in scales: further apart, the halves of a doubled orbit may swap without meeting
_AT_EDGE = 2e-3  # in scales
_STANDSTILL = 1e-8  # of the typical speed
_CIRCLE_SAMPLES = 7  # of a circle, to see whether all its orbits are periodic
_IN_FAMILY = 1e-5  # in scales: how well they must close


class Stretch(NamedTuple):
    arc: Arc[FixedPoints]
    end: End | None = None  # of the whole curve, if that is where this arc stops


def up_to_end(arc: Arc[FixedPoints]) -> Stretch:
    """The arc, cut short if the curve ends within it."""
    return _at_parent(arc) or _at_own_ending(arc) or _at_corner(arc) or _at_standstill(arc) or Stretch(arc)


def end_at_bound(arc: Arc[FixedPoints]) -> End | None:
    """What it means that the engine stopped at a bound, if that is not the border of the window."""
    domain, point = arc.problem.family.domain, arc.points[LAST]
    if arc.halts[LAST] != Halt.AT_BOUND:
        return None
    if domain.edge_distance(point) < _AT_EDGE:
        return End.ORBIT_REACHES_EDGE
    return End.ORBIT_GROWS if domain.distance(point) > FURTHEST_OF_BOUNDED else End.CROSSING_OPENS


def why_stalled(arc: Arc[FixedPoints]) -> End:
    """For a curve that could not be taken beyond the last point of this arc."""
    row, problem, family = arc.row(LAST), arc.problem, arc.problem.family
    if family.is_leaving(row.point, row.tangent, CURVE_ACCURACY):
        return End.LEAVES_WINDOW
    if orbit := problem.orbit_at(row.point):
        left, _, bottom, _ = extent_of_periodic(problem.map, orbit)
        if family.domain.edge_distance((left, bottom)) < _AT_EDGE:
            return End.ORBIT_REACHES_EDGE
        if is_in_family(problem.map, orbit):
            return End.JOINS_FAMILY
    return End.LOST


def is_in_family(period_map: PeriodMap, orbit: Periodic) -> bool:
    """Whether every orbit of a circle is as good as periodic, as at the tip of a tongue."""
    domain = period_map.domain
    if not domain.dimension == len(domain.angles) == 1:
        return False
    starts = orbit.point + np.outer(np.arange(_CIRCLE_SAMPLES) / _CIRCLE_SAMPLES, (domain.periods[0], 0.0))
    ends = period_map.images(starts, orbit.chart, TIGHT, tangents=False).points[:, -1]
    return bool(period_map.gaps(ends, starts).max() < _IN_FAMILY)


def _at_parent(arc: Arc[FixedPoints]) -> Stretch | None:
    """A doubled orbit has shrunk back to a single one when its two halves swap over."""
    gaps = arc.monitors[:, HALF_GAP:]
    is_near = np.abs(gaps).max(axis=1) < _NEAR_PARENT
    swaps = np.flatnonzero(((gaps[1:] * gaps[:-1]).sum(axis=1) <= 0) & is_near[1:] & is_near[:-1])
    if not len(swaps):
        return None
    step = int(swaps[0])
    before, after = np.hypot(*gaps[step]), np.hypot(*gaps[step + 1])
    row = arc.row(step)._replace(point=arc.guess_between(step, before / (before + after)))
    return Stretch(arc.through(slice(step + 1), row), End.AT_PARENT)


def _at_own_ending(arc: Arc[FixedPoints]) -> Stretch | None:
    """Where the monitor that the problem names changes its sign."""
    if arc.problem.ending is None:
        return None
    monitor, end = arc.problem.ending
    steps = sign_changes(arc.monitors[:, monitor])
    if not len(steps):
        return None
    row = arc.locate(int(steps[0]), lambda row: row.monitors[monitor])
    before = slice(steps[0] + 1)
    return Stretch(arc.through(before) if row is None else arc.through(before, row), end)


def _at_standstill(arc: Arc[FixedPoints]) -> Stretch | None:
    """Beside a jump, an orbit that all but stops can be carried across it by rounding alone."""
    problem, system = arc.problem, arc.problem.map.system
    if not system.jumps:
        return None

    def stands_still(point: Floats) -> bool:
        orbit = problem.orbit_at(point)
        if orbit is None:
            return True
        steps = steps_of(problem.map, orbit, TIGHT)
        is_clear = system.domain.edge_distance((steps["x"][:, 0].min(), steps["y"][:, 0].min())) > _AT_EDGE
        speeds = np.hypot(*np.array([steps["x"][:, 1], steps["y"][:, 1]]) / system.domain.scales[:, None])
        return is_clear and bool((speeds < _STANDSTILL * system.pace * np.abs(steps["length"])).any())

    count = len(arc)
    while count > 1 and stands_still(arc.points[count - 1]):
        count -= 1
    return None if count == len(arc) else Stretch(arc.through(slice(count)), End.LOST)


def _at_corner(arc: Arc[FixedPoints]) -> Stretch | None:
    """Two branches leave a corner side by side, and a step can land on the other, whose multiplier is far off."""
    if arc.problem.kind or not arc.problem.chart.section:
        return None
    ways, steps = arc.tangents[:, LAST], sign_changes(arc.monitors[:, FOLD])
    hops = [step for step in steps if ways[step] * ways[step + 1] > 0]
    return Stretch(arc.through(slice(hops[0] + 1)), End.LOST) if hops else None
