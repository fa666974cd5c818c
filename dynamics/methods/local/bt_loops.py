"""Homoclinic curves in a plane, which start and end at BT points in the same way for every kind of system."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np

from dynamics.arrays import Floats
from dynamics.methods.continuation.arc import LAST, Row
from dynamics.methods.continuation.curve_set import CurveSet
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.follower import Arrival, Leg, Track, bridge, creeps_to_end, follow_curve
from dynamics.methods.continuation.snap import PLANE
from dynamics.methods.local.unfolding import NEAR_BT, SmallLoop, small_loops
from dynamics.results.diagrams import SpecialPoint
from dynamics.results.doubts import Trouble
from dynamics.results.ends import End

_BRIDGE_FROM_START = 2 * NEAR_BT  # of the window
_BRIDGE_FROM_STALL = 5 * NEAR_BT  # where the loop is too small to follow any further
_SADDLE_NEAR_BT = 3  # times the loop's size: so near a BT point, a loop ends there
_LEAST_NEARNESS = 0.01  # in scales, which are added to that


class LoopLeg(Leg, Protocol):
    @property
    def size(self) -> Floats:
        """The width and the height of the loop, or roughly so."""

    def leaves_domain(self) -> End | None: ...


Loop = TypeVar("Loop", bound=LoopLeg)


@dataclass(frozen=True)
class LoopStart(Generic[Loop]):
    row: Row
    leg: Loop  # heading along the row's tangent


class LoopCurves(CurveSet, Generic[Loop]):
    def __init__(self, family: Family, kind: str, bt_points: list[SpecialPoint]) -> None:
        super().__init__(family, kind)
        self._bt_points = bt_points

    def add_from_bt_points(self, solve: Callable[[SmallLoop], LoopStart[Loop] | None]) -> None:
        """`solve` finds the true loop near a small one that is predicted."""
        family = self.family
        for point in self.unreached(point for point in self._bt_points if point.unfolding):
            start = next(filter(None, map(solve, small_loops(family, point))), None)
            if start is not None:
                self._add_from(point, start)
            elif not family.ledger.out_of_time():
                family.report(Trouble.CURVE_NOT_STARTED, point.p, self.kind)

    def follow(self, leg: Loop) -> Track[Loop]:
        track = follow_curve(self.family, leg, self._arrives)
        if track.end in (End.LOST, End.ORBIT_SHRINKS) and (arrival := self._at_bt(track, _BRIDGE_FROM_STALL)):
            track.arrive(arrival)
        return track

    def _add_from(self, point: SpecialPoint, start: LoopStart[Loop]) -> None:
        self.reached.add(point.p)
        row, leg = start.row, start.leg
        if (row.point[PLANE] - point.p) / self.family.span**2 @ row.tangent[PLANE] > 0:
            row = row._replace(tangent=-row.tangent)  # toward the BT point
        else:
            leg = leg.turned()  # away from it
        tail = bridge(self.family, row, np.array(point.p), _BRIDGE_FROM_START)
        behind = self.follow(leg.turned()) if tail is None else Track([leg]).arrive(Arrival(End.AT_BT, tail))
        self.add(behind, self.follow(leg))

    def _arrives(self, track: Track[Loop]) -> Arrival | None:
        end = track.last.leaves_domain()
        return Arrival(end) if end else self._at_bt(track, NEAR_BT) or creeps_to_end(self.family, track)

    def _at_bt(self, track: Track[Loop], longest: float) -> Arrival | None:
        if not track.arcs or not (track.last.size < track.before.size).all():
            return None
        row = track.arcs[LAST].row(LAST)
        reach = _SADDLE_NEAR_BT * track.last.size + _LEAST_NEARNESS * self.family.domain.scales
        for point in self._bt_points:
            is_near = (np.abs(row.state - (point.x, point.y)) < reach).all()
            if is_near and (tail := bridge(self.family, row, np.array(point.p), longest)) is not None:
                self.reached.add(point.p)
                return Arrival(End.AT_BT, tail)
        return None
