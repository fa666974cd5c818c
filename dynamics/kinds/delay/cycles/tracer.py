"""The cycles of a delay equation, for the driver of branches: their starts, their events and their ends."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.flow.outline import COARSELY_SAMPLED
from dynamics.kinds.delay.cycles.ending import BranchEnding, Landmarks, connection_ahead
from dynamics.kinds.delay.cycles.events import leaves_axis
from dynamics.kinds.delay.cycles.leg import DelayLeg
from dynamics.kinds.delay.cycles.line import BranchLine
from dynamics.kinds.delay.cycles.profile import ROUGH, Profile
from dynamics.kinds.delay.cycles.starts import beside_junction, small_cycles
from dynamics.kinds.delay.periodic import same_projection
from dynamics.kinds.delay.theory import FREQUENCY, delayed_hopf_coefficients
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.follower import Arrival, Track, follow_curve
from dynamics.methods.cycles.branch_finder import (
    JUNCTIONS,
    SAME_PARAMETER,
    CycleEvent,
    CycleTracer,
    CycleTrail,
    Half,
    Seed,
    report_many_turns,
)
from dynamics.methods.cycles.cycle_lines import HopfPoint
from dynamics.methods.local.equilibrium_branches import Equilibria
from dynamics.results.diagrams import SpecialPoint
from dynamics.results.doubts import Trouble
from dynamics.results.ends import End

_BESIDE_START = 4e-3  # of the range: so near to a Hopf point or a junction lies the cycle next to it
_ROUGHLY_SAME_PARAMETER = 1e-3  # likewise: on a rough branch, events so near may be one


class DelayTracer(CycleTracer[DelayLeg, DelayLeg]):
    def __init__(self, family: Family, equilibria: Equilibria, loops: list[SpecialPoint]) -> None:
        """Loops that a branch runs into are added to those that are given."""
        hopf_points = [
            HopfPoint(point, point[FREQUENCY], delayed_hopf_coefficients(family, point[None]).l1[0])
            for point in equilibria.points_of("H")
        ]
        super().__init__(family, hopf_points)
        self.most_turns = budgets.DELAY_TURNS
        self.loops, self._folds = loops, equilibria.points_of("SN")
        self.snics: list[Floats] = []

    def seeds(self, profiles: list[Profile], value: float) -> Iterator[Seed[DelayLeg]]:
        for profile in profiles:
            if profile.turns > self.most_turns:
                report_many_turns(self.family, value)
            else:
                yield Seed((*profile.extent, value), partial(self._leg_on, profile, value), profile.turns)

    def leg_beside_hopf(self, hopf: HopfPoint) -> DelayLeg | None:
        starts = small_cycles(self.family, hopf.unknowns[:2], hopf.omega, hopf.unknowns[-1:])
        return next((one for one in starts if self.family.apart(one.parameters, hopf.unknowns) < _BESIDE_START), None)

    def legs_beside(
        self, junction: CycleEvent[DelayLeg], trails: list[CycleTrail[DelayLeg, DelayLeg]]
    ) -> Iterator[DelayLeg | None]:
        """Those that leave an axis are found by portraits. A plane has no curves of any."""
        if self.family.is_rough or leaves_axis(junction):
            return
        for leg in beside_junction(junction):
            if leg is None and junction.kind == "PD":
                report_many_turns(self.family, junction.parameter)
            else:
                yield leg

    def are_same(self, event: CycleEvent[DelayLeg], other: CycleEvent[DelayLeg]) -> bool:
        slack = _ROUGHLY_SAME_PARAMETER if self.family.is_rough else SAME_PARAMETER
        is_near = self.family.apart([event.parameter], [other.parameter]) < slack
        return is_near and same_projection(other.cycle.extent, event.cycle.extent, COARSELY_SAMPLED)

    def follow(
        self, leg: DelayLeg, known: Sequence[CycleEvent[DelayLeg]], *, is_offshoot: bool
    ) -> Half[DelayLeg, DelayLeg]:
        family = self.family
        # A parent passes through its own branch points, and must not end there.
        junctions = [one for one in known if one.kind in (JUNCTIONS if is_offshoot else ("PD",))]
        ending = BranchEnding(family, Landmarks(self.hopf_points, self._folds, self.loops, junctions))
        drawn = BranchLine(family, is_offshoot=is_offshoot, ends_at_doubling=leg.profile.turns == self.most_turns > 1)

        def arrives(track: Track[DelayLeg]) -> Arrival | None:
            drawn.catch_up(track.arcs)
            return Arrival(drawn.end) if drawn.end else ending.arrives(track)

        track = follow_curve(family, leg, arrives)
        drawn.catch_up(track.arcs)
        line, point, track.end = drawn.points, ending.point, drawn.end or track.end
        if drawn.end == End.AT_PARENT:
            parents = (one for one in junctions if family.apart([one.parameter], [line[-1].parameter]) < _BESIDE_START)
            point = min(parents, key=lambda one: abs(one.parameter - line[-1].parameter), default=None)
        elif track.end == End.GRAZES_SADDLE:
            point = self._connection_of(track.last)
        elif track.end == End.ORBIT_SHRINKS:
            family.report(Trouble.POINT_NOT_LOCATED, track.last.parameters, "H")
        if isinstance(point, np.ndarray):
            self.snics.append(point)
        elif isinstance(point, SpecialPoint) and line:
            line.append(line[-1]._replace(parameter=point.p[0], period=math.nan))
        return Half(track, line, drawn.events, point if isinstance(point, HopfPoint | CycleEvent) else None)

    def _leg_on(self, profile: Profile, value: float) -> DelayLeg:
        return DelayLeg.moving(self.family, profile, np.array([value]), 0).on_mesh_for(ROUGH)

    def _connection_of(self, last: DelayLeg) -> SpecialPoint | None:
        """That a branch runs into, and that the scan for loops has not found."""
        if last.profile.turns > 1:
            report_many_turns(self.family, float(last.parameters[0]))
        if last.profile.turns > 1 or self.family.is_rough:
            return None
        point = connection_ahead(last)
        if point is None:
            self.family.report(Trouble.POINT_NOT_LOCATED, last.parameters, "HL or HET")
        elif not any(self.family.apart(point.p, loop.p) < SAME_PARAMETER for loop in self.loops):
            self.loops.append(point)
        return point
