"""The branches of cycles along one parameter, with the points at which their stability changes."""

import math
from itertools import pairwise

import numpy as np

from dynamics import budgets
from dynamics.flow.outline import COARSELY_SAMPLED, Extent
from dynamics.kinds.delay.cycles.ending import BranchEnding, Landmarks, connection_ahead
from dynamics.kinds.delay.cycles.events import CycleEvent, events_on, multipliers_at
from dynamics.kinds.delay.cycles.floquet import TRUSTED, Multipliers
from dynamics.kinds.delay.cycles.leg import Leg, features_of
from dynamics.kinds.delay.cycles.profile import ROUGH, Profile
from dynamics.kinds.delay.cycles.starts import beside_junction, small_cycles
from dynamics.kinds.delay.periodic import same_projection
from dynamics.kinds.delay.theory import FREQUENCY, delayed_hopf_coefficients
from dynamics.methods.continuation.arc import Arc
from dynamics.methods.continuation.coverage import SPARSE_CURVES, Coverage
from dynamics.methods.continuation.cycle_lines import CyclePoint, HopfPoint
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.follower import Track, follow_curve
from dynamics.methods.continuation.interpolation import PARTS
from dynamics.methods.local.branches import BRANCH_TROUBLES, Equilibria
from dynamics.results.diagrams import SpecialPoint
from dynamics.results.doubts import Trouble
from dynamics.results.ends import End

_BESIDE_HOPF = 4e-3  # of the range: the first cycle is no further off
_SAME_PARAMETER, _ROUGHLY_SAME_PARAMETER = 1e-6, 1e-3
_UNSIGNED, _CLEAR = 1e-5, 1e-3  # a log multiplier that may be only the mesh's error, and a change that is not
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
                (one for one in starts if self.family.apart(one.parameters, hopf.unknowns) < _BESIDE_HOPF), None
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
                    if start is None:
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
            coverage = self._coverage.setdefault(
                turns, Coverage(self.family.domain.scales, self.family.span, SPARSE_CURVES)
            )
            coverage.add(np.array([point.features for point in line]))

    def _follow(self, leg: Leg, *, is_offshoot: bool = False) -> tuple[list[CyclePoint], End]:
        family = self.family
        # A parent passes through its own branch points, and must not end there.
        junctions = [one for one in self.known.junctions if is_offshoot or one.kind == "PD"]
        ending = BranchEnding(family, self.known._replace(junctions=junctions))
        track = follow_curve(family, leg, ending.arrives)
        line, point = self._points_along(track), ending.point
        if track.end == End.GRAZES_SADDLE and leg.profile.turns > 1:
            self._report_many_turns(float(track.last.parameters[0]))
        elif track.end == End.GRAZES_SADDLE and not family.is_rough:
            point = connection_ahead(track.last)
            if point is None:
                family.report(Trouble.POINT_NOT_LOCATED, track.last.parameters, "HL or HET")
            elif not any(family.apart(point.p, loop.p) < _SAME_PARAMETER for loop in self.known.loops):
                self.known.loops.append(point)
        elif track.end == End.ORBIT_SHRINKS:
            family.report(Trouble.POINT_NOT_LOCATED, track.last.parameters, "H")
        elif track.end in BRANCH_TROUBLES:
            family.report(BRANCH_TROUBLES[track.end], track.last.parameters, "cycles")
        self._visited.append(point)
        if line and isinstance(point, HopfPoint):
            line += point.tip(line[-1])[::-1]
        elif line and isinstance(point, CycleEvent):
            line.append(_junction_point(point, line[-1]))
        elif line and isinstance(point, SpecialPoint):
            line.append(line[-1]._replace(parameter=point.p[0], period=math.nan))
        elif isinstance(point, np.ndarray):
            self.snics.append(point)
        return line, track.end

    def _points_along(self, track: Track[Leg]) -> list[CyclePoint]:
        """Where its multipliers no longer decide, as beside a loop, a cycle keeps its last stability."""
        line: list[CyclePoint] = []
        multipliers: list[Multipliers] = []
        for arc in track.arcs:
            known = multipliers[-1:]  # an arc starts where the last one stopped
            multipliers = known + [multipliers_at(arc, row) for row in range(len(known), len(arc))]
            if not line and multipliers[0].error > TRUSTED:
                self.family.ledger_at(arc.points[0]).report(
                    Trouble.UNDECIDED_CYCLE, period=track.legs[0].profile.period
                )
            logs = [line[-1].log_multiplier if line else 0.0]
            for one in multipliers:
                is_signed = one.error <= TRUSTED and abs(one.logs[0]) > _UNSIGNED
                logs.append(float(one.logs[0]) if is_signed else logs[-1])
            events = list(events_on(arc, multipliers))
            if not events and any(
                before * after < 0 for before, after in pairwise(logs) if abs(before - after) > _CLEAR
            ):
                self.family.report(Trouble.POINT_NOT_LOCATED, arc.points[0], "LPC or PD")
            self._note([event for _, event in events])
            line += _drawn_points(arc, logs[1:], events)[bool(line) :]
        return line

    def _note(self, events: list[CycleEvent]) -> None:
        slack = _ROUGHLY_SAME_PARAMETER if self.family.is_rough else _SAME_PARAMETER
        for event in events:
            alike = (
                one
                for one in self.events
                if one.kind == event.kind and self.family.apart([one.parameter], [event.parameter]) < slack
            )
            if not any(
                same_projection(one.leg.profile.extent, event.leg.profile.extent, COARSELY_SAMPLED) for one in alike
            ):
                self.events.append(event)
                self.known.junctions.extend([event] * (event.kind in _JUNCTIONS))


def _drawn_points(arc: Arc, logs: list[float], events: list[tuple[int, CycleEvent]]) -> list[CyclePoint]:
    """`logs` are of the leading multiplier at its rows. Between them the sign changes exactly at an event."""
    crossings = [(step + event.share, 0.0) for step, event in events if logs[step] * logs[step + 1] < 0]
    known_places, known_logs = zip(*sorted([*enumerate(logs), *crossings]), strict=True)

    def log_at(place: float) -> float:
        return float(np.interp(place, known_places, known_logs))

    rows, periods = features_of(arc.problem, arc.dense).tolist(), np.exp(arc.dense[:, -2]).tolist()
    points = {
        index / PARTS: CyclePoint(Extent(*row[:-1]), row[-1], log_at(index / PARTS), periods[index])
        for index, row in enumerate(rows)
    }
    points |= {step + event.share: event.on_branch(log_at(step + event.share)) for step, event in events}
    return [points[place] for place in sorted(points)]


def _junction_point(junction: CycleEvent, neighbour: CyclePoint) -> CyclePoint:
    """As a point of the branch that starts there."""
    point = junction.on_branch(0.0 if neighbour.log_multiplier < 0 else neighbour.log_multiplier)
    return point._replace(period=point.period * (2 if junction.kind == "PD" else 1))
