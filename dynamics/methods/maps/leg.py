"""The fixed points of a map, for the curve follower. Each leg is traced in the chart that suits its start."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.lazy import cached_property
from dynamics.methods.continuation.arc import FIRST, LAST, Arc, trace
from dynamics.methods.continuation.follower import Arrival, EndTest, Track, follow_curve, why_stopped
from dynamics.methods.continuation.problem import Halt, Rules
from dynamics.methods.maps.endings import FURTHEST_OF_BOUNDED, Headway, end_at_bound, up_to_end, why_stalled
from dynamics.methods.maps.equations import FixedPoints
from dynamics.methods.maps.links import is_strained, relinked
from dynamics.methods.maps.periodic import BACKWARD, FORWARD
from dynamics.results.ends import End

# Steps, in scales and spans
_FIRST_STEP = 0.02
_SHORTEST_STEP = 1e-7  # a curve that needs a shorter one has stalled
_SHORTEST_ROUGH_STEP = 1e-5  # likewise, on a line across a plane
_LONGEST_STEP = 0.08  # so that two events are seldom in one
_CROSSING_STEP = 3e-3  # past a branch point, at which a shorter one would be singular
_SHORT_HOP = 1e-5  # past a corner. An arc that stalls within this has got nowhere
_LONG_HOP = 3e-4  # if the short one fails, and the first step after either

_AFTER_HOP = Halt.CUT  # which the engine never gives

_POINTS_IN_LEG = 16  # after which the chart is fitted anew
_POINTS_OF_LOCAL_MAP = 6  # fewer, since a cycle soon moves off its section
_TOLERANCE = 1e-6  # of the corrector's last move, which leaves the square of that
_LARGEST_MISS = 1e-7  # in scales
_WATCHED = 2  # monitors
_FURTHEST = 1e3  # in scales: how far out a curve is followed
_SLACK_OF_CROSSING = 1e-4  # of Moore's system
_SCALE_OF_CYCLE = 2.0  # times the size of a small cycle: the scale of its steps
_SHRUNK = 1e-3  # in scales: so small a cycle is at a point
_CLEAR_SOURCE = 1.0  # the least logarithm of its multipliers
_CLOSED = 1e-5  # in scales: how well a chain must close when it has been cut anew
_CREEPING_LEGS = 4  # so many legs that together get no further than the next will get nowhere
_CREEPING = 2e-3  # in scales and spans


class _Outset(NamedTuple):
    """The start of a leg, in its own chart."""

    problem: FixedPoints
    start: Floats
    heading: Floats


class _Hop(NamedTuple):
    arc: Arc[FixedPoints]  # of two points, one on each side of a corner
    onward: Floats


@dataclass(frozen=True)
class MapLeg:
    problem: FixedPoints
    unknowns: Floats
    heading: Floats
    step: float = _FIRST_STEP
    behind: Headway | None = None  # the way here
    hop: _Hop | None = None  # if the whole leg is a hop past a corner
    turned_back: bool = False  # the way here was a hop, at whose first point the curve has a fold
    is_hard: bool = False  # the corrector has had trouble here, so the links need a closer look

    @property
    def measures(self) -> Mapping[End, float]:
        """None, since each of its ends has a test in endings.py."""
        return {}

    def trace(self) -> Arc[FixedPoints] | None:
        return self.headway.arc if self.headway else None

    def after(self, arc: Arc[FixedPoints]) -> "MapLeg":
        behind = Headway(arc, self.headway.end if self.headway else None)
        if self.hop is None:
            step = max(arc.next_step, _SHORTEST_STEP)
            is_hard = arc.halts[LAST] == Halt.STRAINED
            return MapLeg(arc.problem, arc.points[LAST], arc.tangents[LAST], step, behind, is_hard=is_hard)
        turned_back = self.hop.onward[LAST] * arc.tangents[FIRST, LAST] < 0
        return MapLeg(arc.problem, arc.points[LAST], self.hop.onward, _LONG_HOP, behind, turned_back=turned_back)

    def retried(self, failures: int) -> "MapLeg | None":
        has_ended = self.headway is not None and self.headway.end is not None
        if has_ended:
            return None
        closer = replace(self, is_hard=True)
        if self.outset and closer.outset and closer.outset.problem.chart != self.outset.problem.chart:
            return closer
        hop = _hop_beyond(self.behind.arc) if self.behind else None
        return None if hop is None else replace(self, hop=hop)

    def turned(self) -> "MapLeg":
        return replace(self, heading=-self.heading)

    def features(self, arc: Arc[FixedPoints]) -> Floats:
        """Only the parameters, since any point of an orbit may come first. passages.py compares the orbits."""
        return self.problem.family.parameters_of(arc.dense)

    @cached_property
    def outset(self) -> _Outset | None:
        return _recharted(self)

    @cached_property
    def headway(self) -> Headway | None:
        """As far as the engine gets, or up to the end of the curve."""
        if self.hop:
            return Headway(self.hop.arc)
        if self.outset is None:
            return None
        problem, start, heading = self.outset
        arc = trace(problem, start, heading, rules_of(problem, self.step))
        if arc is None:
            return None
        if arc.halts[LAST] != Halt.STALLED:
            return up_to_end(arc)
        if _length(arc) < _SHORT_HOP:
            return None
        # A stall that made headway is no failure, since there may be one at every corner.
        return up_to_end(replace(arc, halts=(Halt.NO_START, Halt.STRAINED), next_step=max(arc.next_step, _LONG_HOP)))


def follow_orbits(leg: MapLeg, closes: EndTest[MapLeg], arrives: EndTest[MapLeg] | None = None) -> Track[MapLeg]:
    """One half of a curve. `closes` is needed since it may come back on another point of its first orbit."""
    track = follow_curve(leg.problem.family, leg, lambda one: (arrives and arrives(one)) or _arrives(one), closes)
    last = track.last.behind or track.last.headway
    if track.end == End.LOST and last and not last.end:
        track.end = why_stalled(last.arc)
    return track


def _arrives(track: Track[MapLeg]) -> Arrival | None:
    assert track.last.behind
    arc, end = track.last.behind
    if arc.halts[LAST] == Halt.CLOSED and not end:
        return Arrival(End.CLOSES)
    if end := end or end_at_bound(arc):
        return Arrival(end)
    if _creeps(track):
        return Arrival(why_stopped(arc.problem.family, track))
    outset = track.last.outset
    has_shrunk = outset and outset.problem.map.size < min(arc.problem.map.size, _SHRUNK)
    return Arrival(End.ORBIT_SHRINKS) if has_shrunk else None


def _creeps(track: Track[MapLeg]) -> bool:
    """A hop is short by design, so it does not count."""
    traced = [arc for arc in track.arcs if arc.halts[LAST] != _AFTER_HOP]
    return len(traced) >= _CREEPING_LEGS and sum(map(_length, traced[-_CREEPING_LEGS:])) < _CREEPING


def _recharted(leg: MapLeg) -> _Outset | None:
    """With the map, the direction of time and the links that suit its orbit."""
    problem, start, heading, orbit = leg.problem, leg.unknowns, leg.heading, leg.problem.orbit_at(leg.unknowns)
    if orbit is None:
        return None
    period_map = problem.map.fitted_to(orbit)
    is_source = orbit.exponents[-1] > _CLEAR_SOURCE and period_map.is_invertible  # it attracts in backward time
    chart = orbit.chart._replace(direction=BACKWARD if is_source else FORWARD)
    plain = _Outset(problem.in_chart(period_map, chart, start, heading), start, heading)
    if chart != orbit.chart:
        orbit = plain.problem.orbit_at(start)
    better = orbit and (leg.is_hard or is_strained(orbit)) and relinked(period_map, orbit)
    if not better:
        return plain
    start = np.append(better.nodes, start[problem.size :])
    heading = np.append(better.carried(problem.nodes_of(heading)), heading[problem.size :])
    problem = problem.in_chart(period_map, better.chart, start, heading)
    orbit = problem.orbit_at(start)
    # An orbit may meet a new cut too early, as on an earlier turn.
    return _Outset(problem, start, heading) if orbit and np.abs(orbit.misses).max() < _CLOSED else plain


def rules_of(problem: FixedPoints, step: float = _FIRST_STEP) -> Rules:
    family, period_map, space, links = problem.family, problem.map, problem.space, len(problem.chart.links)
    reach = np.where(np.isinf(space.periods), _FURTHEST if space.is_whole else FURTHEST_OF_BOUNDED, math.inf)
    furthest = (reach + max(1.0, np.abs(space.frame / space.scales).max())) * space.scales
    slack = [_SLACK_OF_CROSSING] if problem.kind == "BPC" else []
    # Steps are measured over all the nodes, and should not shorten because there are more of them.
    stride = min(_SCALE_OF_CYCLE * period_map.size, 1.0) * math.sqrt(links / problem.chart.order)
    return Rules(
        scale=np.concatenate([stride * problem.scales, np.ones(len(slack)), family.span]),
        low=np.concatenate([np.tile(np.maximum(-furthest, space.lowest), links), np.negative(slack), family.low]),
        high=np.concatenate([np.tile(furthest, links), slack, family.high]),
        step=step,
        min_step=_SHORTEST_ROUGH_STEP if family.is_rough else _SHORTEST_STEP,
        max_step=_LONGEST_STEP,
        tolerance=_TOLERANCE,
        points=_POINTS_OF_LOCAL_MAP if period_map.is_local else _POINTS_IN_LEG,
        exact=not problem.kind,
        # Beside a corner the slopes are so steep that a short move proves nothing.
        residuals=np.full(problem.size if period_map.has_corners else 0, _LARGEST_MISS),
        growing=0 if space.angles or period_map.is_local else problem.size,
        watched=0 if problem.kind else _WATCHED,
        crossing_step=_CROSSING_STEP,
    )


def _length(arc: Arc) -> float:
    return float(np.abs((arc.points[LAST] - arc.points[FIRST]) / arc.rules.scale).max())


def _hop_beyond(arc: Arc[FixedPoints]) -> _Hop | None:
    """Where an orbit starts to touch a jump, its curve has a corner. It may go on from there, or turn back."""
    problem, row = arc.problem, arc.row(LAST)
    if problem.kind or not problem.map.has_corners:
        return None
    is_state = np.arange(len(row.point)) < problem.size
    ahead, aside = (part / np.abs(part / arc.rules.scale).max() for part in row.tangent * [~is_state, is_state])
    for length, heading in product((_SHORT_HOP, _LONG_HOP), (ahead, aside)):
        found = trace(problem, row.point + length * heading, heading, arc.rules._replace(points=1))
        if found is None:
            continue
        across = arc.through(row, found.row(FIRST)._replace(tangent=row.tangent, monitors=row.monitors))
        if _length(across) < math.sqrt(length):
            tangent = found.tangents[FIRST]
            way = np.sign((tangent / arc.rules.scale**2) @ heading or 1.0)
            return _Hop(replace(across, halts=(Halt.NO_START, _AFTER_HOP)), way * tangent)
    return None
