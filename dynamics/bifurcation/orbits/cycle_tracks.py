"""Following a branch of cycles, or a curve of their folds, from one chart to the next."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from dynamics.arrays import Floats
from dynamics.bifurcation.engine.arc import Arc, corrected, nearest_on, trace
from dynamics.bifurcation.engine.continuation import AT_BOUND, STALLED
from dynamics.bifurcation.engine.coverage import Coverage
from dynamics.bifurcation.engine.family import Family
from dynamics.bifurcation.local.coefficients import hopf_at
from dynamics.bifurcation.local.defining import axis
from dynamics.bifurcation.orbits.cycle_problem import SADDLE, CycleChart, CycleProblem, cycle_chart
from dynamics.bifurcation.orbits.loop_problem import LoopProblem
from dynamics.bifurcation.orbits.shooting import equilibrium_near, saddle_direction
from dynamics.bifurcation.results import CLOSED_UP, LEFT_BOX, LOST

_MAX_CHARTS = 120
_ANGLES = np.linspace(0, 2 * np.pi, 33)


@dataclass
class Track:
    last: CycleChart
    arcs: list[Arc] = field(default_factory=list)
    features: list[Floats] = field(default_factory=list)  # for each arc, rows of the extent and the parameters
    end: str = LOST


def follow_track(
    family: Family,
    chart: CycleChart,
    heading: Floats,
    stop: Callable[[CycleChart, CycleChart], str],
    fine: bool = False,
) -> Track:
    """`heading` is the cycle's growth and the change of the parameters. `stop` sees each chart and the one before."""
    track, step, failures, lead = Track(chart), 0.03, 0, -1
    count = len(family.free)
    for _ in range(_MAX_CHARTS):
        if family.deadline.passed():
            break
        rules = chart.rules(family, step, fine)._replace(lead=lead)
        direction = np.array([0.0, 0.0, heading[0] * chart.outward * rules.scale[2], *heading[1:] * family.span])
        arc = trace(chart.problem, chart.start, direction, rules)
        if arc is not None and len(arc.rows) > 1 and track.arcs and _turns_back(track, arc):
            arc = trace(chart.problem, chart.start, -direction, rules)
        outline = chart.problem.outline(arc.points[-1]) if arc is not None and len(arc.rows) > 1 else np.empty(0)
        if arc is None or not outline.size:
            failures += 1
            if failures > 2:
                break
            chart, step = cycle_chart(family, chart.outline, chart.start[3:], failures), 0.005
            continue
        track.arcs.append(arc)
        track.features.append(np.hstack([chart.problem.extents(arc.points), arc.points[:, 3:]]))
        parameters, tangent = arc.points[-1, 3:], arc.tangents[-1] / rules.scale
        # Growth is measured at a place that moves, so the parameters give the way on unless they stand still,
        # as they do at a fold and in a canard explosion.
        movement = np.abs(tangent[3:]).max()
        moving = movement > (1e-3, 1e-5)[count - 1] and (
            count == 2 or abs(arc.monitors[-1, 0]) > 0.1 * np.abs(arc.monitors[:, 0]).max()
        )
        lead = 3 + int(np.abs(tangent[3:]).argmax()) if moving else -1
        heading = np.array([0.0, *tangent[3:]] if movement > 0.5 else [tangent[2] * chart.outward, *1e-9 * tangent[3:]])
        before, chart = chart, cycle_chart(family, outline, parameters)
        track.last, step = chart, max(arc.next_step, 0.002)
        failures = failures + 1 if arc.ends[1] == STALLED else 0
        at_edge = (np.minimum(parameters - family.low, family.high - parameters) < 1e-7 * family.span).any()
        reason = (
            LEFT_BOX
            if arc.ends[1] == AT_BOUND and at_edge
            else stop(chart, before) or close_up(family, track.arcs, track.features)
        )
        if reason or failures > 2:
            track.end = reason or LOST
            break
    return track


def _turns_back(track: Track, after: Arc) -> bool:
    """Beside a saddle only the period changes, so it alone tells which way the cycle goes."""
    last, first = (np.diff(np.log(rows[:, -1]))[0] for rows in (track.arcs[-1].rows[-2:], after.rows[:2]))
    return bool(track.last.closeness < 0.01 and last * first < -1e-8)


def close_up(family: Family, arcs: list[Arc], features: list[Floats]) -> str:
    """If the last arc runs through the first point, it is cut back to there."""
    if len(arcs) < 4:
        return ""
    latest = Coverage(family, 0.03)
    latest.add(features[-1])
    if latest.lacks(features[0][:1])[0]:
        return ""
    scale = np.append(np.repeat(family.system.scale, 2), family.span)
    _, index, share = nearest_on(features[-1] / scale, features[0][0] / scale)
    row = arcs[-1].between(index, max(share, 1e-3))
    if row is not None:
        arcs[-1] = arcs[-1].with_rows(np.vstack([arcs[-1].rows[: index + 1], row]))
        features[-1] = np.vstack([features[-1][: index + 1], features[0][:1]])
    return CLOSED_UP


def covering(family: Family) -> Coverage:
    """For curves whose points are far apart."""
    return Coverage(family, 0.03, 6e-3)


def start_at_hopf(family: Family, point: Floats) -> CycleChart | None:
    """A cycle beside a Hopf point, or a fold of cycles beside a GH point, small enough to be nearly an ellipse."""
    (omega,), (l1,), (vector,) = hopf_at(family, point[None])
    count = len(family.free)
    wave = (vector[:, None] * np.exp(1j * _ANGLES)).real / (np.abs(vector) / family.system.scale).max()
    for amplitude in 0.02 * 0.3 ** np.arange(11) if count == 1 else 0.12 * 0.6 ** np.arange(22):
        outline = np.array([*(point[:2, None] + amplitude * wave), np.zeros_like(_ANGLES), _ANGLES / omega])
        chart = cycle_chart(family, outline, point[-count:])
        row = corrected(chart.problem, chart.start, axis(3 + count, 2), chart.rules(family, 0.01, False), 1e-6)
        if row is None or abs(row[-1] * omega / (2 * np.pi) - 1) > 0.02 * count**2:
            continue
        near = (np.abs(row[3 : 3 + count] - point[-count:]) < 5e-3 * count * family.span).all()
        # A multiplier on the wrong side of 1 means that a fold has been stepped over.
        if near and (count == 2 or row[-2] * l1 > 0 or abs(row[-2]) < 1e-8):
            return chart_at(family, chart.problem, row[: 3 + count])
    return None


def start_at_loop(family: Family, loop: LoopProblem, point: Floats) -> CycleChart | None:
    """A cycle beside a homoclinic loop, or a fold of cycles beside a loop to a neutral saddle."""
    outline, count = loop.outline(point), len(family.free)
    if not outline.size:
        return None
    likes = ((1.0, loop.leaving), (-1.0, loop.arriving))
    corner = np.sum(
        [saddle_direction(loop.flow, point[0], point[1], sign, like, loop.size) for sign, like in likes], axis=0
    )
    limits = loop.limits._replace(time=3 * (outline[3, -1] - outline[3, 0]), tolerance=1e-11)
    metric = np.array([*loop.size, 1.0, *family.span])
    for distance in (1e-3, 1e-2, 1e-4):
        problem = CycleProblem(
            loop.flow, limits, family.slots, SADDLE, distance * corner, loop.section, 0, metric, loop.difference
        )
        start = np.array([*point[:2], 0.0, *point[2 : 2 + count]])
        rules = loop.rules(family)
        rules = rules._replace(scale=np.insert(rules.scale, 2, 1.0), low=start - np.inf, high=start + np.inf)
        row = corrected(problem, start, axis(3 + count, 2), rules, 1e-8)
        if row is not None and family.holds(row[: 3 + count]):
            return chart_at(family, problem, row[: 3 + count])
    return None


def chart_at(family: Family, problem: CycleProblem, unknowns: Floats) -> CycleChart | None:
    outline = problem.outline(unknowns)
    return cycle_chart(family, outline, unknowns[3:]) if outline.size else None


def shrinks_to(family: Family, chart: CycleChart, before: CycleChart, point: Floats, omega: float) -> bool:
    """Whether a cycle is about to vanish at a Hopf or GH point."""
    count, scale = len(family.free), np.array(family.system.scale)
    return bool(
        (chart.frame.size < before.frame.size).all()
        and (chart.frame.size < 0.06 * count**2 * scale).all()
        and math.isclose(chart.period * omega, 2 * math.pi, rel_tol=0.03 * count**2)
        and (np.abs(chart.start[3:] - point[2:]) < 7e-3 * count * family.span).all()
        and (np.abs(chart.frame.centre - point[:2]) < chart.frame.size + 0.01 * scale).all()
    )


def chain_of(family: Family, chart: CycleChart) -> list[tuple[Floats, Floats]]:
    """Each saddle that a cycle passes, with the cycle's outline from there to the next."""
    outline, speeds, flow = chart.outline, chart.frame.speeds, family.at(chart.start[3:]).flow
    passes: dict[int, Floats] = {}
    for index in np.flatnonzero((speeds < np.roll(speeds, 1)) & (speeds <= np.roll(speeds, -1)))[:12]:
        saddle = np.array(equilibrium_near(flow, *outline[:2, index]))
        distances = chart.frame.distances(outline, saddle[:2])
        if saddle[3] < 0 and distances.min() < 0.2:
            passes[int(distances.argmin())] = saddle[:2]
    lap = np.array([0.0, 0.0, chart.log_multiplier, chart.period])[:, None]
    twice, count, places = np.hstack([outline, outline + lap]), outline.shape[1], sorted(passes)
    links = [
        (first, twice[:, first : last + 1].copy(), last % count)
        for first, last in pairwise([*places, *(p + count for p in places[:1])])
    ]
    for _, piece, last in links:
        piece[:2, -1] = passes[last] if len(passes) > 1 else piece[:2, -1]
    return [(passes[first], piece) for first, piece, _ in links]
