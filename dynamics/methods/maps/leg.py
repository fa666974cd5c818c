"""The fixed points of a map, for the curve follower. Each leg is traced in the chart that suits its start."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.events import Section
from dynamics.lazy import cached_property
from dynamics.methods.continuation.arc import FIRST, LAST, Arc, Row, trace
from dynamics.methods.continuation.follower import Arrival, EndTest, Track, follow_curve, why_stopped
from dynamics.methods.continuation.problem import Halt, Rules
from dynamics.methods.maps.endings import FURTHEST_OF_BOUNDED, Stretch, end_at_bound, up_to_end, why_stalled
from dynamics.methods.maps.equations import FixedPoints
from dynamics.methods.maps.period_map import Chart, PeriodMap
from dynamics.methods.maps.periodic import Periodic, best_chart, extent_of_periodic
from dynamics.results.ends import End

# Steps, in scales and spans
_FIRST_STEP = 0.02
_SHORTEST_STEP = 1e-7
_SHORTEST_ROUGH_STEP = 1e-5
_LONGEST_STEP = 0.08
_CROSSING_STEP = 3e-3
_SHORT_HOP = 1e-5  # past a corner. An arc that stalls within this has got nowhere
_LONG_HOP = 3e-4  # if the short one fails, and the first step after either

_AFTER_HOP = Halt.CUT  # which the engine never gives

_POINTS_IN_LEG = 16
_POINTS_ON_SECTION = 6  # fewer, since a cycle soon moves off its section
_TOLERANCE = 1e-6  # of the corrector's last move, which leaves the square of that
_LARGEST_MISS = 1e-7  # in scales
_WATCHED = 2  # monitors
_FURTHEST = 1e3  # in scales: how far out a curve is followed
_SLACK_OF_CROSSING = 1e-4  # of Moore's system
_WIDTH_OF_SECTION = 0.4  # times the cycle's size
_SCALE_OF_CYCLE = 2.0  # likewise: the scale of its steps
_LONGER = 20  # times its period, for which a cycle's neighbours are followed
_SHRUNK = 2e-3  # in scales
_CREEPING_LEGS = 4  # so many legs that together get no further than the next will get nowhere
_CREEPING = 2e-3  # in scales and spans


class _Outset(NamedTuple):
    """The start of a leg, in its own chart."""

    problem: FixedPoints
    start: Floats
    heading: Floats
    size: float  # of the state's steps, in scales


class _Hop(NamedTuple):
    arc: Arc[FixedPoints]  # of two points, one on each side of a corner
    onward: Floats


@dataclass(frozen=True)
class MapLeg:
    problem: FixedPoints
    unknowns: Floats
    heading: Floats
    step: float = _FIRST_STEP
    behind: Stretch | None = None  # the way here
    hop: _Hop | None = None  # if the whole leg is a hop past a corner
    corner: Row | None = None  # at which the curve has just turned back, where the orbit meets a jump

    @property
    def measures(self) -> Mapping[End, float]:
        """None, since each of its ends has a test in endings.py."""
        return {}

    def trace(self) -> Arc[FixedPoints] | None:
        return self.stretch.arc if self.stretch else None

    def after(self, arc: Arc[FixedPoints]) -> "MapLeg":
        behind = Stretch(arc, self.stretch.end if self.stretch else None)
        if self.hop is None:
            step = max(arc.next_step, _SHORTEST_STEP)
            return MapLeg(arc.problem, arc.points[LAST], arc.tangents[LAST], step, behind)
        turns_back = self.hop.onward[LAST] * arc.tangents[FIRST, LAST] < 0
        corner = arc.row(FIRST) if turns_back else None
        return MapLeg(arc.problem, arc.points[LAST], self.hop.onward, _LONG_HOP, behind, corner=corner)

    def retried(self, failures: int) -> "MapLeg | None":
        has_ended = self.stretch is not None and self.stretch.end is not None
        hop = _hop_beyond(self.behind.arc) if self.behind and not has_ended else None
        return None if hop is None else replace(self, hop=hop)

    def turned(self) -> "MapLeg":
        return replace(self, heading=-self.heading)

    def features(self, arc: Arc[FixedPoints]) -> Floats:
        return np.hstack([arc.points[:, :2], self.problem.family.parameters_of(arc.points)])

    @cached_property
    def outset(self) -> _Outset | None:
        return _recharted(self.problem, self.unknowns, self.heading)

    @cached_property
    def stretch(self) -> Stretch | None:
        """As far as the engine gets, or up to the end of the curve."""
        if self.hop:
            return Stretch(self.hop.arc)
        if self.outset is None:
            return None
        problem, start, heading, size = self.outset
        arc = trace(problem, start, heading, rules_of(problem, self.step, size))
        if arc is None:
            return None
        if arc.halts[LAST] != Halt.STALLED:
            return up_to_end(arc)
        if _length(arc) < _SHORT_HOP:
            return None
        # A stall that made headway is no failure, since there may be one at every corner.
        return up_to_end(replace(arc, halts=(Halt.NO_START, Halt.STRAINED), next_step=max(arc.next_step, _LONG_HOP)))


def follow_orbits(leg: MapLeg, closes: EndTest[MapLeg]) -> Track[MapLeg]:
    """One half of a curve. `closes` is needed since it may come back on another point of its first orbit."""
    track = follow_curve(leg.problem.family, leg, _arrives, closes)
    last = track.last.behind or track.last.stretch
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
    outset, size_before = track.last.outset, arc.rules.scale[0] / arc.problem.scales[0]
    return Arrival(End.ORBIT_SHRINKS) if outset and outset.size < min(size_before, _SHRUNK) else None


def _creeps(track: Track[MapLeg]) -> bool:
    """A hop is short by design, so it does not count."""
    traced = [arc for arc in track.arcs if arc.halts[LAST] != _AFTER_HOP]
    return len(traced) >= _CREEPING_LEGS and sum(map(_length, traced[-_CREEPING_LEGS:])) < _CREEPING


def section_through(period_map: PeriodMap, point: Floats, rates: Floats, size: float) -> Section:
    scales = period_map.domain.scales
    heading = rates / scales / np.hypot(*rates / scales)
    width = _WIDTH_OF_SECTION * size
    (x, y), (normal_x, normal_y) = point.tolist(), (heading / scales).tolist()
    ruler_x, ruler_y = (heading[::-1] * (-1, 1) / scales).tolist()
    return Section(x, y, normal_x, normal_y, ruler_x, ruler_y, -width, width)


def _recharted(problem: FixedPoints, start: Floats, heading: Floats) -> _Outset | None:
    family, period_map, orbit, size = problem.family, problem.map, problem.orbit_at(start), 1.0
    if orbit is None:
        return None
    chart = best_chart(period_map, orbit)
    if not period_map.is_forced:
        period_map.longest = _LONGER * orbit.period
    if chart.section:
        size = min(family.domain.distance(extent_of_periodic(period_map, orbit).size), 1.0)
        chart, start, heading = _on_new_section(period_map, orbit, chart, size, start, heading)
    return _Outset(problem.in_chart(chart, start, heading), start, heading, min(_SCALE_OF_CYCLE * size, 1.0))


def _on_new_section(
    period_map: PeriodMap, orbit: Periodic, chart: Chart, size: float, start: Floats, heading: Floats
) -> tuple[Chart, Floats, Floats]:
    """Through the same point, across the flow that is there now."""
    system, point = period_map.system.at(period_map.values), orbit.point
    rates, scales = system.rates_at(point), system.domain.scales
    section = section_through(period_map, point, rates, size)
    along = np.array([section.ruler_x, section.ruler_y])
    heading = np.append(along * scales**2 * (along @ heading[:2]), heading[2:])
    return chart._replace(section=section), start, heading


def rules_of(problem: FixedPoints, step: float = _FIRST_STEP, size: float = 1.0) -> Rules:
    family, domain, legs = problem.family, problem.family.domain, problem.chart.order
    reach = np.where(np.isinf(domain.periods), _FURTHEST if domain.is_whole else FURTHEST_OF_BOUNDED, math.inf)
    furthest = (reach + domain.reach_of(domain.frame)) * domain.scales
    slack = [_SLACK_OF_CROSSING] if problem.kind == "BPC" else []
    return Rules(
        scale=np.concatenate([size * problem.scales, np.ones(len(slack)), family.span]),
        low=np.concatenate([np.tile(np.maximum(-furthest, domain.lowest), legs), np.negative(slack), family.low]),
        high=np.concatenate([np.tile(furthest, legs), slack, family.high]),
        step=step,
        min_step=_SHORTEST_ROUGH_STEP if family.is_rough else _SHORTEST_STEP,
        max_step=_LONGEST_STEP,
        tolerance=_TOLERANCE,
        points=_POINTS_ON_SECTION if problem.chart.section else _POINTS_IN_LEG,
        exact=not problem.kind,
        # Beside a corner the slopes are so steep that a short move proves nothing.
        residuals=np.full(problem.size if problem.map.motion.program.guards else 0, _LARGEST_MISS),
        growing=0 if domain.angles or problem.chart.section else problem.size,
        watched=0 if problem.kind else _WATCHED,
        crossing_step=_CROSSING_STEP,
    )


def _length(arc: Arc) -> float:
    return float(np.abs((arc.points[LAST] - arc.points[FIRST]) / arc.rules.scale).max())


def _hop_beyond(arc: Arc[FixedPoints]) -> _Hop | None:
    """Where an orbit starts to touch a jump, its curve has a corner. It may go on from there, or turn back."""
    problem, row = arc.problem, arc.row(LAST)
    if not (problem.map.motion.program.guards and not problem.kind):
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
