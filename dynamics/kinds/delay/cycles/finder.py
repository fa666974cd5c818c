"""The branches of cycles along one parameter, with the points at which their stability changes."""

import math

import numpy as np

from dynamics import budgets
from dynamics.flow.outline import COARSELY_SAMPLED
from dynamics.kinds.delay.cycles.ending import BranchEnding, Landmarks, connection_ahead
from dynamics.kinds.delay.cycles.events import CycleEvent
from dynamics.kinds.delay.cycles.leg import Leg
from dynamics.kinds.delay.cycles.line import BranchLine
from dynamics.kinds.delay.cycles.profile import ROUGH, Profile
from dynamics.kinds.delay.cycles.starts import beside_junction, small_cycles
from dynamics.kinds.delay.periodic import same_projection
from dynamics.kinds.delay.theory import FREQUENCY, delayed_hopf_coefficients
from dynamics.methods.continuation.coverage import SPARSE_CURVES, Coverage
from dynamics.methods.continuation.cycle_lines import CyclePoint, HopfPoint
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.follower import Arrival, Track, follow_curve
from dynamics.methods.local.equilibrium_branches import BRANCH_TROUBLES, Equilibria
from dynamics.results.diagrams import SpecialPoint
from dynamics.results.doubts import Trouble
from dynamics.results.ends import End

_BESIDE_START = 4e-3  # of the range: so near to a Hopf point or a junction lies the cycle next to it
_SAME_PARAMETER = 1e-6  # of the range: events so near may be one
_ROUGHLY_SAME_PARAMETER = 1e-3  # likewise, on a rough branch
_JUNCTIONS = ("PD", "BPC")


class CycleFinder:
    """Starts from each Hopf point, each cycle that it is shown, and each junction, unless it has been there."""

    def __init__(self, family: Family, equilibria: Equilibria, loops: list[SpecialPoint]) -> None:
        self.family = family
        self.lines: list[list[CyclePoint]] = []
        self.events: list[CycleEvent] = []
        self.snics: list[np.ndarray] = []
        hopf_points = [
            HopfPoint(point, point[FREQUENCY], delayed_hopf_coefficients(family, point[None]).l1[0])
            for point in equilibria.points_of("H")
        ]
        self.known = Landmarks(hopf_points, equilibria.points_of("SN"), loops, [])
        self._visited: list[object] = []
        self._coverage: dict[
            int, Coverage
        ] = {}  # by the number of turns, since a doubled cycle has its parent's extent

    def from_hopf_points(self) -> None:
        for hopf in self.known.hopf_points:
            if hopf.l1 == 0 or self._has_visited(hopf) or not self._has_room():
                continue
            starts = small_cycles(self.family, hopf.unknowns[:2], hopf.omega, hopf.unknowns[-1:])
            start = next(
                (one for one in starts if self.family.apart(one.parameters, hopf.unknowns) < _BESIDE_START), None
            )
            if start is None:
                self.family.report(Trouble.BRANCH_NOT_STARTED, hopf.unknowns, "cycles")
                continue
            self._visited.append(hopf)
            line, _ = self._follow(start)
            self._add([*hopf.tip(line[0]), *line] if line else [], turns=1)

    def from_cycles(self, profiles: list[Profile], value: float) -> None:
        for profile in profiles:
            turns, coverage = profile.turns, self._coverage.get(profile.turns)
            if turns > budgets.DELAY_TURNS:
                self._report_many_turns(value)
            elif not (coverage and coverage.has(np.array([*profile.extent, value]))) and self._has_room():
                leg = Leg.moving(self.family, profile, np.array([value]), 0).on_mesh_for(ROUGH)
                ahead, end = self._follow(leg)
                behind, _ = ([], end) if end == End.CLOSES else self._follow(leg.turned())
                self._add([*behind[::-1], *ahead], turns)

    def from_junctions(self) -> None:
        """The list grows as it is worked through."""
        for junction in self.known.junctions:
            turns = junction.leg.profile.turns * (2 if junction.kind == "PD" else 1)
            if turns > budgets.DELAY_TURNS:
                self._report_many_turns(junction.parameter)
            elif not (self._has_visited(junction) or junction.leaves_axis) and self._has_room():
                self._visited.append(junction)
                for start in beside_junction(junction):
                    if start is None and junction.kind == "PD":
                        self._report_many_turns(junction.parameter)
                    elif start is None:
                        self.family.report(Trouble.BRANCH_NOT_STARTED, [junction.parameter], "cycles")
                    elif line := self._follow(start, is_offshoot=True)[0]:
                        self._add([_junction_point(junction, line[0]), *line], turns)

    def _report_many_turns(self, value: float) -> None:
        """Once, since a cascade has no end of such places."""
        if not self.family.ledger.has(Trouble.MANY_TURNS):
            self.family.report(Trouble.MANY_TURNS, [value])

    def _has_visited(self, point: object) -> bool:
        return any(point is other for other in self._visited)

    def _has_room(self) -> bool:
        if len(self.lines) >= budgets.CYCLE_BRANCHES:
            self.family.ledger.report(Trouble.TOO_MANY_BRANCHES, subject="cycles", count=len(self.lines))
        return len(self.lines) < budgets.CYCLE_BRANCHES and not self.family.ledger.out_of_time()

    def _add(self, line: list[CyclePoint], turns: int) -> None:
        if len(line) > 1:
            self.lines.append(line)
            coverage = self._coverage.setdefault(turns, Coverage(self.family.domain, self.family.span, SPARSE_CURVES))
            coverage.add(np.array([point.features for point in line]))

    def _follow(self, leg: Leg, *, is_offshoot: bool = False) -> tuple[list[CyclePoint], End]:
        family = self.family
        # A parent passes through its own branch points, and must not end there.
        junctions = [one for one in self.known.junctions if is_offshoot or one.kind == "PD"]
        ending = BranchEnding(family, self.known._replace(junctions=junctions))
        drawn = BranchLine(
            family, is_offshoot=is_offshoot, ends_at_doubling=leg.profile.turns == budgets.DELAY_TURNS > 1
        )

        def arrives(track: Track[Leg]) -> Arrival | None:
            drawn.catch_up(track.arcs)
            return Arrival(drawn.end) if drawn.end else ending.arrives(track)

        track = follow_curve(family, leg, arrives)
        drawn.catch_up(track.arcs)
        for event in drawn.events:
            self._note(event)
        line, point, track.end = drawn.points, ending.point, drawn.end or track.end
        if drawn.end == End.AT_PARENT:
            parents = (one for one in junctions if family.apart([one.parameter], [line[-1].parameter]) < _BESIDE_START)
            point = min(parents, key=lambda one: abs(one.parameter - line[-1].parameter), default=None)
        elif track.end == End.GRAZES_SADDLE:
            point = self._connection_of(track.last)
        elif track.end == End.ORBIT_SHRINKS:
            family.report(Trouble.POINT_NOT_LOCATED, track.last.parameters, "H")
        elif track.end in BRANCH_TROUBLES:
            family.report(BRANCH_TROUBLES[track.end], track.last.parameters, "cycles")
        self._visited.append(point)
        if isinstance(point, np.ndarray):
            self.snics.append(point)
        return line + _rest_of_way(line[-1], point) if line else [], track.end

    def _connection_of(self, last: Leg) -> SpecialPoint | None:
        """That a branch runs into, and that the scan for loops has not found."""
        if last.profile.turns > 1:
            self._report_many_turns(float(last.parameters[0]))
        if last.profile.turns > 1 or self.family.is_rough:
            return None
        point = connection_ahead(last)
        if point is None:
            self.family.report(Trouble.POINT_NOT_LOCATED, last.parameters, "HL or HET")
        elif not any(self.family.apart(point.p, loop.p) < _SAME_PARAMETER for loop in self.known.loops):
            self.known.loops.append(point)
        return point

    def _note(self, event: CycleEvent) -> None:
        slack = _ROUGHLY_SAME_PARAMETER if self.family.is_rough else _SAME_PARAMETER

        def is_same(other: CycleEvent) -> bool:
            is_near = other.kind == event.kind and self.family.apart([other.parameter], [event.parameter]) < slack
            return is_near and same_projection(other.leg.profile.extent, event.leg.profile.extent, COARSELY_SAMPLED)

        if not any(map(is_same, self.events)):
            self.events.append(event)
            if event.kind in _JUNCTIONS:
                self.known.junctions.append(event)


def _rest_of_way(last: CyclePoint, end: object) -> list[CyclePoint]:
    """From a branch's last cycle to the point at which it ends."""
    if isinstance(end, HopfPoint):
        return end.tip(last)[::-1]
    if isinstance(end, CycleEvent):
        return [_junction_point(end, last)]
    return [last._replace(parameter=end.p[0], period=math.nan)] if isinstance(end, SpecialPoint) else []


def _junction_point(junction: CycleEvent, neighbour: CyclePoint) -> CyclePoint:
    """As a point of the branch that starts there."""
    point = junction.on_branch(0.0 if neighbour.log_multiplier < 0 else neighbour.log_multiplier)
    return point._replace(period=point.period * (2 if junction.kind == "PD" else 1))
