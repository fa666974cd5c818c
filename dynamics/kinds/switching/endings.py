"""Where a branch of cycles with jumps or resets ends: at an equilibrium that is born on it, or in a loop."""

import numpy as np

from dynamics.arrays import Floats
from dynamics.kinds.switching.event_maps import EventMap
from dynamics.kinds.switching.loops import NearLoop, connections_beside
from dynamics.kinds.switching.resting import meetings_of
from dynamics.methods.continuation.arc import LAST
from dynamics.methods.continuation.follower import Arrival, Track
from dynamics.methods.cycles.branch_finder import SAME_PARAMETER
from dynamics.methods.local.equilibrium_branches import Equilibria
from dynamics.methods.maps.flow_map import ALONG_STEP
from dynamics.methods.maps.leg import MapLeg
from dynamics.results.diagrams import SpecialPoint
from dynamics.results.ends import End

# Of the range
_AT_END = 3e-3  # a branch that is lost further from a point has not reached it
_AS_GOOD_AS_THERE = 1e-6  # nearer, the differences by the parameter would reach across the point
_ROUGHLY_THERE = 1e-4  # likewise, on a rough branch
_STANDING_STILL = 30  # times that, in a step: only then is an end looked for

_SAME_SADDLE = 1e-3  # in scales
_THROUGH = 0.05  # of a cycle's size: so near, it passes through a point
_LEAST_SIZE = 0.05  # in scales, that a cycle is taken to have for this, since it may shrink onto the point


class CycleEnds:
    """An end is named only if the last cycle passes through the equilibrium, and a loop only once it is solved for."""

    def __init__(self, equilibria: Equilibria, known_loops: list[SpecialPoint]) -> None:
        self._family, self._events, self._known_loops = equilibria.family, equilibria.events, known_loops
        self.loops: list[SpecialPoint] = []
        self.snics: list[Floats] = []

    def arrives(self, track: Track[MapLeg]) -> Arrival | None:
        family, arc = self._family, track.arcs[LAST]
        slack = _ROUGHLY_THERE if family.is_rough else _AS_GOOD_AS_THERE
        is_still = family.apart(arc.points[LAST], arc.points[LAST - 1]) < _STANDING_STILL * slack
        end = self.reached_by(track.last, slack) if is_still else None
        return None if end is None else Arrival(end)

    def reached_by(self, leg: MapLeg, slack: float = _AT_END) -> End | None:
        """Within this share of the range."""
        family, domain, period_map = self._family, self._family.domain, leg.problem.map
        assert isinstance(period_map, EventMap)
        orbit = leg.problem.orbit_at(leg.unknowns)
        if orbit is None or not len(steps := period_map.steps_of(orbit)):
            return None
        line = np.column_stack([(steps[name] @ ALONG_STEP).ravel() for name in "xy"])
        size = min(domain.distance(np.ptp(line, axis=0)), 1.0)

        def passes(state: Floats) -> bool:
            gaps = domain.space.gaps(line[:, : domain.dimension], state[: domain.dimension])
            return bool(gaps.min() < _THROUGH * max(size, _LEAST_SIZE))

        for event in (one for one in self._events if family.apart(one.point, leg.unknowns) < slack):
            if event.kind == "SN" and passes(event.point):
                self.snics.append(event.point)
                return End.AT_SNIC
            if event.kind != "H" and passes(event.point):
                return End.MEETS_EQUILIBRIUM

        known = (one for one in (*self._known_loops, *self.loops) if passes(np.array([one.x, one.y])))
        if any(family.apart(one.p, leg.unknowns) < min(slack, _ROUGHLY_THERE) for one in known):
            return End.AT_LOOP
        saddles = list(filter(passes, self._saddles_at(leg.unknowns)))
        if not saddles:
            return None
        cycle = NearLoop(float(leg.unknowns[LAST]), orbit.period, size, period_map.two_turns(orbit), saddles)
        connections = connections_beside(family, cycle)
        for point in connections:
            self._add(point)
        return End.AT_LOOP if any(family.apart(one.p, leg.unknowns) < slack for one in connections) else None

    def _add(self, loop: SpecialPoint) -> None:
        """The two loops of a figure-eight are one event."""
        family, place = self._family, (loop.x, loop.y)
        alike = (one for one in (*self._known_loops, *self.loops) if family.apart(one.p, loop.p) < SAME_PARAMETER)
        if not any(family.domain.gap((one.x, one.y), place) < _SAME_SADDLE for one in alike):
            self.loops.append(loop)

    def _saddles_at(self, unknowns: Floats) -> list[Floats]:
        """With one variable there is no way round one."""
        system = self._family.at(unknowns)
        roots = meetings_of(system, self._family.ledger.draft()).equilibria if system.domain.dimension > 1 else []
        return [np.array(root.at) for root in roots if np.linalg.det(system.jacobian_at(root.at)) < 0]
