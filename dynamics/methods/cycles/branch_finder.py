"""The one driver of branches of cycles along a parameter. A kind gives it seeds, and a CycleTracer for their legs.

It starts from each Hopf point, from each cycle that it is shown, and from each doubling and branch point that it
meets, unless it has been there.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from dynamics import budgets
from dynamics.flow.outline import COARSELY_SAMPLED
from dynamics.flow.winding import same_orbit_on
from dynamics.lazy import cached_property
from dynamics.methods.continuation.coverage import SPARSE_CURVES, Coverage
from dynamics.methods.continuation.family import Family, spread
from dynamics.methods.continuation.follower import L, Track
from dynamics.methods.cycles.cycle_lines import CyclePoint, HopfPoint
from dynamics.methods.local.equilibrium_branches import BRANCH_TROUBLES, Equilibria
from dynamics.model.model import Point
from dynamics.results.diagrams import SpecialPoint
from dynamics.results.doubts import Trouble
from dynamics.results.ends import End

Solved = TypeVar("Solved")  # a cycle in the form in which its kind solves for it

JUNCTIONS = ("PD", "BPC")  # the events from which other branches start
SAME_PARAMETER = 1e-6  # of the range: events so near may be one


@dataclass(frozen=True, eq=False)
class CycleEvent(Generic[Solved]):
    kind: str  # LPC, PD, TR or BPC
    cycle: CyclePoint
    mark: Point  # the state at which a diagram marks it
    solved: Solved
    turns: int = 1  # that the cycle makes before it closes

    @property
    def parameter(self) -> float:
        return self.cycle.parameter

    @property
    def special_point(self) -> SpecialPoint:
        return SpecialPoint(self.kind, (self.parameter,), *self.mark, {"period": self.cycle.period})

    @property
    def multiple(self) -> int:
        """Of its period, that the cycles have which branch off here."""
        return 2 if self.kind == "PD" else 1

    def as_end_of(self, neighbour: CyclePoint) -> CyclePoint:
        """As a point of the branch that starts here, beside one of that branch's own."""
        log_multiplier, period = max(neighbour.log_multiplier, 0.0), self.multiple * self.cycle.period
        return self.cycle._replace(log_multiplier=log_multiplier, period=period, winding=neighbour.winding)


class Seed(NamedTuple, Generic[L]):
    """A cycle that a portrait has shown."""

    features: tuple[float, ...]  # by which its CycleTracer knows it again: by default, those of a CyclePoint
    leg: Callable[[], L]  # most seeds lie on a known branch, and never need theirs
    turns: int = 1


@dataclass
class Half(Generic[L, Solved]):
    """Of a branch, from its start to one end."""

    track: Track[L]
    points: list[CyclePoint]
    events: list[CycleEvent[Solved]] = field(default_factory=list)
    reached: HopfPoint | CycleEvent[Solved] | None = None  # at which it ends

    @property
    def line(self) -> list[CyclePoint]:
        """Its points, and the rest of the way to what it has reached."""
        if not self.points or self.reached is None:
            return self.points
        if isinstance(self.reached, HopfPoint):
            return [*self.points, *self.reached.tip(self.points[-1])[::-1]]
        return [*self.points, self.reached.as_end_of(self.points[-1])]


@dataclass
class CycleTrail(Generic[L, Solved]):
    """A whole branch, as it was followed."""

    family: Family
    halves: list[Half[L, Solved]]
    line: list[CyclePoint]
    turns: int

    def has_extent(self, features: Sequence[float]) -> bool:
        """Whether one of its cycles has this extent at this value of the parameter."""
        return self._coverage.has(np.array(features))

    @cached_property
    def _coverage(self) -> Coverage:
        coverage = Coverage(self.family.domain, self.family.span, SPARSE_CURVES)
        if self.line:
            coverage.add(np.array([point.features for point in self.line]))
        return coverage


class CycleTracer(Generic[L, Solved]):
    """What a kind knows of its cycles. Only `follow` must be supplied."""

    most_turns = 1  # of a cycle that branches off

    def __init__(self, family: Family, hopf_points: Sequence[HopfPoint] = ()) -> None:
        self.family, self.hopf_points = family, list(hopf_points)

    def follow(self, leg: L, known: Sequence[CycleEvent[Solved]], *, is_offshoot: bool) -> Half[L, Solved]:
        """By `follow_curve`. An offshoot has started at one of the `known` events."""
        raise NotImplementedError

    def leg_beside_hopf(self, hopf: HopfPoint) -> L | None:
        """Of a small cycle, heading away from the point. None if there is none to be solved for."""
        return None

    def needs_branch(self, hopf: HopfPoint) -> bool:
        """Whether it is a failure that no branch meets this point."""
        return True

    def legs_beside(self, junction: CycleEvent[Solved], trails: list[CycleTrail[L, Solved]]) -> Iterable[L | None]:
        """One for each branch that leaves it, and None for one that could not be solved for."""
        return ()

    def is_known(self, seed: Seed[L], trails: list[CycleTrail[L, Solved]]) -> bool:
        """Whether a branch passes through it. A doubled cycle has its parent's extent, so the turns must agree too."""
        return any(trail.turns == seed.turns and trail.has_extent(seed.features) for trail in trails)

    def are_same(self, event: CycleEvent[Solved], other: CycleEvent[Solved]) -> bool:
        """Of two events of one kind."""
        is_near = self.family.apart([event.parameter], [other.parameter]) < SAME_PARAMETER
        return is_near and same_orbit_on(self.family.domain, event.cycle.extent, other.cycle.extent, COARSELY_SAMPLED)

    def lines_of(self, trail: CycleTrail[L, Solved], earlier: list[CycleTrail[L, Solved]]) -> list[list[CyclePoint]]:
        """What is drawn of a branch."""
        return [trail.line]


class BranchFinder(Generic[L, Solved]):
    def __init__(self, tracer: CycleTracer[L, Solved]) -> None:
        self.tracer, self.family = tracer, tracer.family
        self.trails: list[CycleTrail[L, Solved]] = []
        self.lines: list[list[CyclePoint]] = []
        self.events: list[CycleEvent[Solved]] = []
        self._visited: list[object] = []  # Hopf points and junctions at which a branch starts or ends

    def add_from_hopf_points(self) -> None:
        for hopf in self.tracer.hopf_points:
            if self._awaits_branch(hopf) and self._has_room() and (leg := self.tracer.leg_beside_hopf(hopf)):
                self._visited.append(hopf)
                half = self._follow(leg)
                self._add([half], [*hopf.tip(half.points[0]), *half.line] if half.points else [], turns=1)
        self._leave_junctions()

    def add_through(self, seeds: Iterable[Seed[L]]) -> None:
        for seed in self.family.ledger.while_in_time(seeds):
            if self.tracer.is_known(seed, self.trails) or not self._has_room():
                continue
            leg = seed.leg()
            ahead = self._follow(leg)
            if ahead.track.end == End.CLOSES:
                self._add([ahead], ahead.line, seed.turns)
            else:
                behind = self._follow(leg.turned())
                self._add([behind, ahead], [*behind.line[::-1], *ahead.line], seed.turns)
            self._leave_junctions()

    def report_unreached_hopf_points(self) -> None:
        """Once every start has been tried."""
        for hopf in self.family.ledger.while_in_time(self.tracer.hopf_points):
            if self._awaits_branch(hopf) and self.tracer.needs_branch(hopf):
                self.family.report(Trouble.BRANCH_NOT_STARTED, hopf.unknowns, "cycles")

    def points(self) -> list[SpecialPoint]:
        return [event.special_point for event in self.events]

    def _leave_junctions(self) -> None:
        """The list of events grows as it is worked through."""
        for junction in self.events:
            if junction.kind not in JUNCTIONS or self._has_visited(junction):
                continue
            self._visited.append(junction)
            turns = junction.multiple * junction.turns
            if junction.multiple > 1 and turns > self.tracer.most_turns:
                report_many_turns(self.family, junction.parameter)
                continue
            for leg in self.family.ledger.while_in_time(self.tracer.legs_beside(junction, self.trails)):
                if leg is None:
                    self.family.report(Trouble.BRANCH_NOT_STARTED, [junction.parameter], "cycles")
                elif self._has_room():
                    half = self._follow(leg, is_offshoot=True)
                    self._add([half], [junction.as_end_of(half.points[0]), *half.line] if half.points else [], turns)

    def _follow(self, leg: L, *, is_offshoot: bool = False) -> Half[L, Solved]:
        half = self.tracer.follow(leg, self.events, is_offshoot=is_offshoot)
        if trouble := BRANCH_TROUBLES.get(half.track.end):
            self.family.report(trouble, half.track.last.unknowns, "cycles")
        if half.reached is not None:
            self._visited.append(half.reached)
        for event in half.events:
            if not any(other.kind == event.kind and self.tracer.are_same(event, other) for other in self.events):
                self.events.append(event)
        return half

    def _add(self, halves: list[Half[L, Solved]], line: list[CyclePoint], turns: int) -> None:
        trail = CycleTrail(self.family, halves, line, turns)
        if any(point.features != line[0].features for point in line):
            self.lines += self.tracer.lines_of(trail, self.trails)
        if any(half.track.arcs for half in halves):
            self.trails.append(trail)

    def _awaits_branch(self, hopf: HopfPoint) -> bool:
        """A centre has none."""
        return hopf.l1 != 0 and not self._has_visited(hopf)

    def _has_visited(self, point: object) -> bool:
        return any(point is other for other in self._visited)

    def _has_room(self) -> bool:
        if len(self.trails) >= budgets.CYCLE_BRANCHES:
            self.family.ledger.report(Trouble.TOO_MANY_BRANCHES, subject="cycles", count=len(self.trails))
            return False
        return not self.family.ledger.out_of_time()


def report_many_turns(family: Family, value: float) -> None:
    """Once, since a cascade has no end of such places. A plane does not claim their curves, so it says nothing."""
    if not family.is_rough and not family.ledger.has(Trouble.MANY_TURNS):
        family.report(Trouble.MANY_TURNS, [value])


def values_for_portraits(equilibria: Equilibria, count: int, narrowest: float) -> list[float]:
    """So many over the range, and one between each two events that are more than this share of it apart."""
    (low,), (high,) = equilibria.family.low, equilibria.family.high
    ends = [low, *sorted(event.point[-1] for event in equilibria.events), high]
    between = [(a + b) / 2 for a, b in pairwise(ends) if b - a > narrowest * (high - low)]
    return [*spread(low, high, count).tolist(), *map(float, between)]
