"""Following a curve of fixed points in short runs, each in the chart that suits its start."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.flow.events import Section
from dynamics.methods.continuation.arc import FIRST, LAST, Arc, Row, trace
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.interpolation import sign_changes
from dynamics.methods.continuation.problem import Halt, Rules
from dynamics.methods.maps.equations import FOLD, HALF_GAP, FixedPoints
from dynamics.methods.maps.period_map import TIGHT, Chart, PeriodMap
from dynamics.methods.maps.periodic import Periodic, best_chart, extent_of_periodic, steps_of
from dynamics.results.diagrams import CURVE_ACCURACY
from dynamics.results.ends import End

_POINTS_IN_RUN, _POINTS_ON_SECTION = 16, 6
FIRST_STEP = 0.02  # in scales and spans
_SHORTEST_STEP = 1e-7  # likewise
_LONGEST_STEP = 0.08  # likewise
_SHORTEST_ROUGH_STEP = 1e-5
_CROSSING_STEP = 3e-3
_TOLERANCE = 1e-6  # of the corrector's last move, which leaves the square of that
_LARGEST_MISS = 1e-7  # in scales
_WATCHED = 2  # monitors
_AT_BORDER = 1e-7  # of the window
_FURTHEST = 1e3  # in scales: how far out a curve is followed
_FURTHEST_OF_BOUNDED = 10.0  # likewise, in a bounded search
_SLACK_OF_CROSSING = 1e-4  # of Moore's system
_NEAR_PARENT = 0.1  # in scales
_WIDTH_OF_SECTION = 0.4  # times the cycle's size
_SCALE_OF_CYCLE = 2.0  # likewise: the scale of its steps
_LONGER = 20  # times its period, for which a cycle's neighbours are followed
_HOPS = (1e-5, 3e-4)  # in scales and spans, past a corner
_AT_EDGE = 2e-3  # in scales
_STANDSTILL = 1e-8  # of the typical speed
_SHRUNK = 2e-3  # likewise
_CREEPING_RUNS = 4  # so many runs that get no further than the next will get nowhere
_CREEPING = 2e-3  # in scales and spans
_CIRCLE_SAMPLES = 7  # of a circle, to see whether all its orbits are periodic
_IN_FAMILY = 1e-5  # in scales: how well they must close


@dataclass
class Track:
    """One half of a curve."""

    arcs: list[Arc[FixedPoints]] = field(default_factory=list)
    end: End = End.OVER_BUDGET
    corners: list[Row] = field(default_factory=list)  # at which it turns back, where the orbit meets a jump


class _Outset(NamedTuple):
    """Of a run."""

    problem: FixedPoints
    start: Floats
    heading: Floats
    size: float  # of the state's steps, in scales


def follow_track(
    problem: FixedPoints,
    start: Floats,
    heading: Floats,
    arrives: Callable[[Track], End | None],
    step: float = FIRST_STEP,
) -> Track:
    """`arrives` sees the track after each run, and may cut that short."""
    family, track = problem.family, Track()
    for _ in range(budgets.LEGS):
        if family.ledger.out_of_time():
            return replace(track, end=End.OUT_OF_TIME)
        recharted = _recharted(problem, start, heading)
        if recharted and _has_shrunk(track, recharted):
            return replace(track, end=End.ORBIT_SHRINKS)
        arc = None
        if recharted:
            rules = rules_of(recharted.problem, step, recharted.size)
            arc = trace(recharted.problem, recharted.start, recharted.heading, rules)
        if arc is None or len(arc) == 1 or (arc.halts[LAST] == Halt.STALLED and _length(arc) < _HOPS[0]):
            if track.arcs and (hop := _hop(track)) is not None:
                (start, heading), problem, step = hop, track.arcs[LAST].problem, _HOPS[LAST]
                continue
            return replace(track, end=_why_stopped(family, track, arc))
        track.arcs.append(arc)
        tests = (_at_parent, _at_own_ending, _at_corner, _at_standstill, arrives, _at_bound)
        if end := next(filter(None, (test(track) for test in tests)), None):
            return replace(track, end=end)
        if len(track.arcs) >= _CREEPING_RUNS and sum(map(_length, track.arcs[-_CREEPING_RUNS:])) < _CREEPING:
            return replace(track, end=_why_stopped(family, track, arc))
        problem, start, heading = arc.problem, arc.points[LAST], arc.tangents[LAST]
        step = max(arc.next_step, _HOPS[LAST] if arc.halts[LAST] == Halt.STALLED else _SHORTEST_STEP)
    return track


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


def _has_shrunk(track: Track, outset: _Outset) -> bool:
    before = track.arcs[LAST].rules.scale[0] / outset.problem.scales[0] if track.arcs else 0.0
    return outset.size < min(before, _SHRUNK)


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


def rules_of(problem: FixedPoints, step: float = FIRST_STEP, size: float = 1.0) -> Rules:
    family, domain, legs = problem.family, problem.family.domain, problem.chart.order
    reach = np.where(np.isinf(domain.periods), _FURTHEST if domain.is_whole else _FURTHEST_OF_BOUNDED, math.inf)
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
        points=_POINTS_ON_SECTION if problem.chart.section else _POINTS_IN_RUN,
        exact=not problem.kind,
        # Beside a corner the slopes are so steep that a short move proves nothing.
        residuals=np.full(problem.size if problem.map.motion.program.guards else 0, _LARGEST_MISS),
        growing=0 if domain.angles or problem.chart.section else problem.size,
        watched=0 if problem.kind else _WATCHED,
        crossing_step=_CROSSING_STEP,
    )


def _length(arc: Arc) -> float:
    return float(np.abs((arc.points[LAST] - arc.points[FIRST]) / arc.rules.scale).max())


def _hop(track: Track) -> tuple[Floats, Floats] | None:
    """Where an orbit starts to touch a jump, its curve has a corner. It may go on from there, or turn back."""
    arc = track.arcs[LAST]
    problem, row = arc.problem, arc.row(LAST)
    if not (problem.map.motion.program.guards and not problem.kind):
        return None
    is_state = np.arange(len(row.point)) < problem.size
    ahead, aside = (part / np.abs(part / arc.rules.scale).max() for part in row.tangent * [~is_state, is_state])
    for hop, heading in ((hop, heading) for hop in _HOPS for heading in (ahead, aside)):
        found = trace(problem, row.point + hop * heading, heading, arc.rules._replace(points=1))
        if found is not None and _length(arc.through(row, found.row(FIRST))) < math.sqrt(hop):
            onward = found.tangents[FIRST] * np.sign((found.tangents[FIRST] / arc.rules.scale**2) @ heading or 1.0)
            if onward[LAST] * row.tangent[LAST] < 0:
                track.corners.append(row)
            track.arcs[LAST] = arc.through(
                slice(None), found.row(FIRST)._replace(tangent=row.tangent, monitors=row.monitors)
            )
            return found.points[FIRST], onward
    return None


def _at_bound(track: Track) -> End | None:
    arc = track.arcs[LAST]
    family = arc.problem.family
    if arc.halts[LAST] == Halt.CLOSED:
        return End.CLOSES
    if arc.halts[LAST] != Halt.AT_BOUND:
        return None
    if family.margin(arc.points[LAST]) < _AT_BORDER:
        return End.LEAVES_WINDOW
    if family.domain.edge_distance(arc.points[LAST]) < _AT_EDGE:
        return End.ORBIT_REACHES_EDGE
    return End.ORBIT_GROWS if family.domain.distance(arc.points[LAST]) > _FURTHEST_OF_BOUNDED else End.CROSSING_OPENS


def _why_stopped(family: Family, track: Track, failed: Arc | None) -> End:
    arc = track.arcs[LAST] if track.arcs else failed
    if arc is None:
        return End.LOST
    row, problem = arc.row(LAST), arc.problem
    if family.is_leaving(row.point, row.tangent, CURVE_ACCURACY):
        return End.LEAVES_WINDOW
    if orbit := problem.orbit_at(row.point):
        left, _, bottom, _ = extent_of_periodic(problem.map, orbit)
        if family.domain.edge_distance((left, bottom)) < _AT_EDGE:
            return End.ORBIT_REACHES_EDGE
        if is_in_family(problem.map, orbit):
            return End.JOINS_FAMILY
    return End.LOST


def is_in_family(period_map: PeriodMap, orbit: Periodic) -> bool:
    """Whether every orbit of a circle is as good as periodic, as at the tip of a tongue."""
    domain = period_map.domain
    if not domain.dimension == len(domain.angles) == 1:
        return False
    starts = orbit.point + np.outer(np.arange(_CIRCLE_SAMPLES) / _CIRCLE_SAMPLES, (domain.periods[0], 0.0))
    ends = period_map.images(starts, orbit.chart, TIGHT, tangents=False).points[:, -1]
    return bool(period_map.gaps(ends, starts).max() < _IN_FAMILY)


def _at_parent(track: Track) -> End | None:
    """A doubled orbit has shrunk back to a single one when its two halves swap over."""
    arc = track.arcs[LAST]
    gaps = arc.monitors[:, HALF_GAP:]
    is_near = np.abs(gaps).max(axis=1) < _NEAR_PARENT
    swaps = np.flatnonzero(((gaps[1:] * gaps[:-1]).sum(axis=1) <= 0) & is_near[1:] & is_near[:-1])
    if not len(swaps):
        return None
    step = int(swaps[0])
    before, after = np.hypot(*gaps[step]), np.hypot(*gaps[step + 1])
    row = arc.row(step)._replace(point=arc.guess_between(step, before / (before + after)))
    track.arcs[LAST] = arc.through(slice(step + 1), row)
    return End.AT_PARENT


def _at_own_ending(track: Track) -> End | None:
    arc = track.arcs[LAST]
    if arc.problem.ending is None:
        return None
    monitor, end = arc.problem.ending
    steps = sign_changes(arc.monitors[:, monitor])
    if not len(steps):
        return None
    row = arc.locate(int(steps[0]), lambda row: row.monitors[monitor])
    track.arcs[LAST] = arc.through(slice(steps[0] + 1), *([] if row is None else [row]))
    return end


def _at_standstill(track: Track) -> End | None:
    """Beside a jump, an orbit that all but stops can be carried across it by rounding alone."""
    arc = track.arcs[LAST]
    problem, system = arc.problem, arc.problem.map.system
    if not system.jumps:
        return None

    def stands_still(point: Floats) -> bool:
        orbit = problem.orbit_at(point)
        if orbit is None:
            return True
        steps = steps_of(problem.map, orbit, TIGHT)
        is_clear = system.domain.edge_distance((steps["x"][:, 0].min(), steps["y"][:, 0].min())) > _AT_EDGE
        speeds = np.hypot(*np.array([steps["x"][:, 1], steps["y"][:, 1]]) / system.domain.scales[:, None])
        return is_clear and bool((speeds < _STANDSTILL * system.pace * np.abs(steps["length"])).any())

    count = len(arc)
    while count > 1 and stands_still(arc.points[count - 1]):
        count -= 1
    track.arcs[LAST] = arc if count == len(arc) else arc.through(slice(count))
    return None if count == len(arc) else End.LOST


def _at_corner(track: Track) -> End | None:
    """Two branches leave a corner side by side, and a step can land on the other, whose multiplier is far off."""
    arc = track.arcs[LAST]
    if arc.problem.kind or not arc.problem.chart.section:
        return None
    ways, steps = arc.tangents[:, LAST], sign_changes(arc.monitors[:, FOLD])
    hops = [step for step in steps if ways[step] * ways[step + 1] > 0]
    if not hops:
        return None
    track.arcs[LAST] = arc.through(slice(hops[0] + 1))
    return End.LOST
