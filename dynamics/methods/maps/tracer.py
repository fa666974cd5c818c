"""The periodic orbits of a map, for the driver of branches."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.methods.continuation.arc import FIRST, LAST, Arc, axis, corrected
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.follower import Arrival, EndTest, Track
from dynamics.methods.cycles.branch_finder import (
    SAME_PARAMETER,
    BranchFinder,
    CycleEvent,
    CycleTracer,
    CycleTrail,
    Half,
    Seed,
)
from dynamics.methods.cycles.cycle_lines import CyclePoint
from dynamics.methods.maps.equations import FLIP, FOLD, FixedPoints, slopes_of
from dynamics.methods.maps.events import events_on
from dynamics.methods.maps.leg import MapLeg, follow_orbits, rules_of
from dynamics.methods.maps.links import is_strained
from dynamics.methods.maps.passages import KnownOrbit, passage
from dynamics.methods.maps.period_map import PeriodMap
from dynamics.methods.maps.periodic import SAME_POINT, Periodic
from dynamics.methods.maps.search import HIGHEST_ORDER
from dynamics.results.doubts import Trouble
from dynamics.results.ends import End

_BESIDE_POINT = 4e-3  # in scales: where a branch that leaves a point is started
_NEARER = 10  # at a second try
_UPRIGHT = 1e-7  # a branch whose parameter has so small a slope is the family of a piecewise linear equation
_NEUTRAL = -1e-300  # as a logarithm, so that a neutral orbit is drawn as stable
_AT_EVENT = 1e-7  # of a monitor
_NEAR_ONE = 1e-3  # of the logarithm of a multiplier
_LONG_STEP = 0.02  # in whose middle the extent is taken too
_HIGHEST_ORDER_IN_PLANE = 2  # the curves of later doublings lie too close together to draw


class SolvedOrbit(NamedTuple):
    problem: FixedPoints
    unknowns: Floats
    orbit: Periodic


MapEvent = CycleEvent[SolvedOrbit]
MapFinder = BranchFinder[MapLeg, SolvedOrbit]
_Trail = CycleTrail[MapLeg, SolvedOrbit]


class MapTracer(CycleTracer[MapLeg, SolvedOrbit]):
    def __init__(self, family: Family, arrives: EndTest[MapLeg] | None = None) -> None:
        """`arrives` knows any ends that only this kind of map has."""
        super().__init__(family)
        self._arrives = arrives
        self.most_turns = _HIGHEST_ORDER_IN_PLANE if family.is_rough else HIGHEST_ORDER

    def seed(self, period_map: PeriodMap, orbit: Periodic, value: float) -> Seed[MapLeg]:
        """Of an orbit of the family's map, at this value of the parameter."""
        start = np.append(orbit.nodes, value)
        heading = axis(len(start), LAST) * self.family.span[0]
        leg = MapLeg(FixedPoints(self.family, period_map, orbit.chart), start, heading)
        return Seed((value,), lambda: leg, orbit.order)

    def is_known(self, seed: Seed[MapLeg], trails: list[_Trail]) -> bool:
        """It is solved for. Orbits with one extent can differ in their phase."""
        return _lies_on(seed.leg(), trails)

    def are_same(self, event: MapEvent, other: MapEvent) -> bool:
        own, theirs = event.solved.orbit, other.solved.orbit
        if event.solved.problem.map.is_local:
            return super().are_same(event, other)
        is_near = self.family.apart([event.parameter], [other.parameter]) < SAME_PARAMETER
        return is_near and bool(own.space.gaps(theirs.points, own.point).min() < _BESIDE_POINT)

    def follow(self, leg: MapLeg, known: Sequence[MapEvent], *, is_offshoot: bool) -> Half[MapLeg, SolvedOrbit]:
        first = _known_orbit(leg)

        def closes(track: Track[MapLeg]) -> Arrival | None:
            arc = track.arcs[LAST]
            place = first and passage(arc, first, starts_there=len(track.arcs) == 1)
            if not place:
                return None
            track.arcs[LAST] = arc.through(slice(place.step + 1), arc.between(*place) or arc.row(place.step + 1))
            return Arrival(End.CLOSES)

        track, events = follow_orbits(leg, closes, self._arrives), list[MapEvent]()
        for place, (arc, next_leg) in enumerate(zip(track.arcs, track.legs[1:], strict=True)):
            found = list(events_on(arc))
            track.arcs[place] = arc.with_rows([cut for _, cut in found])
            for kind, cut in found:
                events += self._events_at(kind, arc.problem, cut.row.point)
            if next_leg.turned_back:
                events += self._events_at("LPC", arc.problem, arc.points[FIRST])
        # A line across a plane is not drawn.
        points = [] if self.family.is_rough else [point for arc in track.arcs for point in _points_of(arc)]
        return Half(track, points, events)

    def legs_beside(self, junction: MapEvent, trails: list[_Trail]) -> Iterator[MapLeg | None]:
        """Along the eigenvector. Both ways lead to the same doubled orbit, half a period apart."""
        parent, unknowns, _ = junction.solved
        if parent.map.is_local or parent.map.is_affine():
            return  # a portrait finds the one's, and the other's are lines of orbits at one value of the parameter
        chart = parent.chart._replace(links=junction.multiple * parent.chart.links)
        problem = FixedPoints(self.family, parent.map, chart)
        start = np.append(np.tile(unknowns[:LAST], junction.multiple), unknowns[LAST])
        if (orbit := problem.orbit_at(start)) is None:
            yield None
            return
        vector = np.append(np.linalg.svd(slopes_of(orbit))[2][LAST] * problem.scales, 0.0)
        for heading in (vector,) if junction.kind == "PD" else (vector, -vector):
            if not problem.space.contains(problem.nodes_of(start + _BESIDE_POINT * heading)[0]):
                continue
            leg = _leg_beside(problem, start, heading)
            if leg is None or (self._leaves_point(leg, start) and not _lies_on(leg, trails)):
                yield leg

    def _leaves_point(self, leg: MapLeg, point: Floats) -> bool:
        """Whether it moves along the parameter, and into the range."""
        return self.family.apart(leg.unknowns, point) > _UPRIGHT * leg.step and self.family.margin(leg.unknowns) > 0

    def _events_at(self, kind: str, problem: FixedPoints, unknowns: Floats) -> list[MapEvent]:
        """One, unless it lies outside the range or its orbit cannot be computed."""
        if self.family.margin(unknowns) < 0:
            return []
        orbit = problem.orbit_at(unknowns)
        if orbit is None:
            self.family.report(Trouble.POINT_NOT_LOCATED, unknowns, kind)
            return []
        x, y = [*orbit.point.tolist(), 0.0][:2]
        cycle, solved = _cycle_point(problem.map, orbit, unknowns), SolvedOrbit(problem, unknowns, orbit)
        return [CycleEvent(kind, cycle, (x, y), solved, orbit.order)]


def _known_orbit(leg: MapLeg) -> KnownOrbit | None:
    orbit = leg.problem.orbit_at(leg.unknowns)
    return None if orbit is None else KnownOrbit.of(leg.problem.map, orbit, float(leg.unknowns[LAST]))


def _lies_on(leg: MapLeg, trails: list[_Trail]) -> bool:
    arcs = [arc for trail in trails for half in trail.halves for arc in half.track.arcs]
    wanted = _known_orbit(leg) if arcs else None
    return wanted is not None and any(passage(arc, wanted) for arc in arcs)


def _leg_beside(problem: FixedPoints, point: Floats, heading: Floats) -> MapLeg | None:
    for distance in (_BESIDE_POINT, _BESIDE_POINT / _NEARER):
        if row := corrected(problem, point + distance * heading, heading, rules_of(problem), SAME_POINT):
            return MapLeg(problem, row.point, row.tangent, step=distance)
    return None


def _points_of(arc: Arc[FixedPoints]) -> Iterator[CyclePoint]:
    problem, lengths = arc.problem, np.abs(np.diff(arc.points, axis=0) / arc.rules.scale).max(axis=1)
    for index, point in enumerate(arc.points):
        if orbit := problem.orbit_at(point):
            # Where two multipliers meet they magnify the error of a point, which would move the change of stability.
            is_at_event = np.abs(arc.monitors[index, [FOLD, FLIP]]).min() < _AT_EVENT
            one = _cycle_point(problem.map, orbit, point)
            yield one._replace(log_multiplier=0.0) if is_at_event and abs(one.log_multiplier) < _NEAR_ONE else one
        if orbit and index < len(lengths) and lengths[index] > _LONG_STEP:
            # A strained link would magnify the error of a point that is only interpolated.
            solved = arc.between(index, 0.5) if is_strained(orbit) else None
            between = arc.guess_between(index, 0.5) if solved is None else solved.point
            if middle := problem.orbit_at(between):
                yield _cycle_point(problem.map, middle, between)


def _cycle_point(period_map: PeriodMap, orbit: Periodic, unknowns: Floats) -> CyclePoint:
    exponent = min(max(orbit.log_multiplier or _NEUTRAL, -1.0), 1.0)
    return CyclePoint(period_map.extent(orbit), float(unknowns[LAST]), exponent, orbit.period, orbit.winding)
