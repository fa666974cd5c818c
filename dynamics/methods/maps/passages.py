"""Where an arc of a branch passes through a given orbit. That is how a branch closes, and how it is known again."""

import math
from typing import NamedTuple

import numpy as np

from dynamics.flow.outline import COARSELY_SAMPLED, Extent, same_closed_orbit
from dynamics.methods.continuation.arc import LAST, Arc, axis, corrected
from dynamics.methods.continuation.interpolation import PARTS
from dynamics.methods.lines import nearest_on
from dynamics.methods.maps.equations import FixedPoints
from dynamics.methods.maps.period_map import PeriodMap
from dynamics.methods.maps.periodic import SAME_POINT, Periodic

_NEAR_BRANCH = 0.05  # in scales: only so near is a branch solved for, to compare
_SAME_ORBIT = 1e-4  # in scales
_SAME_PERIOD = 1e-5  # relative


class KnownOrbit(NamedTuple):
    orbit: Periodic
    value: float  # of the parameter
    extent: Extent | None  # if its map is local

    @classmethod
    def of(cls, period_map: PeriodMap, orbit: Periodic, value: float) -> "KnownOrbit":
        """The map must be at that value."""
        return cls(orbit, value, period_map.extent(orbit) if period_map.is_local else None)


class Passage(NamedTuple):
    step: int
    share: float  # of that step


def passage(arc: Arc[FixedPoints], wanted: KnownOrbit, *, starts_there: bool = False) -> Passage | None:
    """If the arc `starts_there`, its first step does not count."""
    problem, is_local = arc.problem, wanted.extent is not None
    if problem.chart.order != wanted.orbit.order or problem.map.is_local != is_local:
        return None
    if not is_local and (place := _nearest_place(arc, wanted)) and not (starts_there and place.step == 0):
        return place
    values = arc.points[:, LAST] - wanted.value
    for step in np.flatnonzero(values[:-1] * values[1:] <= 0).tolist():
        share = abs(values[step]) / (abs(values[step + 1] - values[step]) or 1.0)
        guess = arc.guess_between(step, share)
        is_far = (
            not is_local and problem.space.gaps(wanted.orbit.points, problem.nodes_of(guess)[0]).min() > _NEAR_BRANCH
        )
        if is_far or (starts_there and step == 0):
            continue
        row = corrected(problem, np.append(guess[:LAST], wanted.value), axis(len(guess), LAST), arc.rules, SAME_POINT)
        own = row and problem.orbit_at(row.point)
        if row and own and _is_same(problem.map, own, wanted):
            chord, offset = (np.array([arc.points[step + 1], row.point]) - arc.points[step]) / arc.rules.scale
            return Passage(step, float(np.clip(offset @ chord / (chord @ chord), 0.0, 1.0)))
    return None


def _nearest_place(arc: Arc[FixedPoints], wanted: KnownOrbit) -> Passage | None:
    """With no solve. Beside a fold, one step can pass the value of the parameter and come back."""
    space, lags = arc.problem.space, (arc.dense[:, LAST] - wanted.value) / arc.problem.family.span[0]
    for point in wanted.orbit.points if len(arc) > 1 else ():
        offsets = space.offsets(arc.dense[:, : space.dimension], point)
        near = np.flatnonzero(np.abs(offsets).max(axis=1) < _NEAR_BRANCH)
        stretch = near[: np.append(np.diff(near) > 1, True).argmax() + 1]
        if len(stretch) > 1:
            nearest = nearest_on(np.column_stack([offsets, lags])[stretch], np.zeros(space.dimension + 1))
            if nearest.distance < _SAME_ORBIT:
                step, part = divmod(int(stretch[0]) + nearest.segment, PARTS)
                return Passage(step, (part + nearest.share) / PARTS)
    return None


def _is_same(period_map: PeriodMap, orbit: Periodic, wanted: KnownOrbit) -> bool:
    other = wanted.orbit
    if wanted.extent is None:
        return bool(orbit.space.gaps(other.points, orbit.point).min() < _SAME_ORBIT)
    if not math.isclose(orbit.period, other.period, rel_tol=_SAME_PERIOD) or orbit.winding != other.winding:
        return False
    return any(orbit.winding) or same_closed_orbit(period_map.extent(orbit), wanted.extent, COARSELY_SAMPLED)
