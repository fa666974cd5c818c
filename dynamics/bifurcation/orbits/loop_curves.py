"""Homoclinic and heteroclinic curves in a plane, and the neutral saddles on them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from dynamics.arrays import Floats
from dynamics.bifurcation.engine.arc import Arc, corrected, trace
from dynamics.bifurcation.engine.continuation import AT_BOUND, STALLED
from dynamics.bifurcation.engine.family import Family
from dynamics.bifurcation.engine.snap import Snap
from dynamics.bifurcation.local.bogdanov_takens import LOOP_RATIO, equilibria_beside
from dynamics.bifurcation.orbits.connections import Connection
from dynamics.bifurcation.orbits.cycle_tracks import close_up, covering
from dynamics.bifurcation.orbits.loop_problem import LONGEST_STEP, LoopProblem, loop_along, loop_problem
from dynamics.bifurcation.orbits.shooting import equilibrium_near, extent_of, frame_of, saddle_direction
from dynamics.bifurcation.results import CLOSED_UP, LEFT_BOX, LOST, Curve, SpecialPoint, special_point
from dynamics.flow.tape import values_at

_MAX_CHARTS = 120
NEAR_BT = 1e-2  # of the window. Within this the curve is closed off by a straight line.


@dataclass
class _Half:
    arcs: list[Arc] = field(default_factory=list)
    features: list[Floats] = field(default_factory=list)
    end: str = LOST
    tip: list[tuple[float, ...]] = field(default_factory=list)  # the BT point that it ends on


class LoopCurves:
    def __init__(self, family: Family, bt_points: list[SpecialPoint]) -> None:
        self.family, self._bt_points = family, bt_points
        self.curves: list[Curve] = []
        self.points: list[SpecialPoint] = []
        self.neutral: list[tuple[LoopProblem, Floats]] = []
        self.failed_starts: list[Floats] = []
        self._coverage = {"HL": covering(family), "HET": covering(family)}
        self._reached: set[tuple[float, ...]] = set()

    def from_bt_points(self) -> None:
        for point in self._bt_points:
            if point.unfolding is None or point.p in self._reached or self.family.deadline.passed():
                continue
            if (start := _start_at_bt(self.family, point)) is None:
                self.failed_starts.append(np.array(point.p))
                continue
            self._reached.add(point.p)
            problem, unknowns, heading = start
            behind = _Half(end="it reaches a BT point", tip=[point.p])
            if (np.abs(unknowns[2:] - point.p) > 1.5 * NEAR_BT * self.family.span).any():
                behind = self._follow(problem, unknowns, -heading)
            self._add("HL", unknowns[2:], behind, self._follow(problem, unknowns, heading))

    def from_connection(self, loop: Connection, parameters: Floats, along: int) -> None:
        """`along` is the parameter that was held when the connection was found."""
        features = np.array([[*extent_of(loop.outline), *parameters]])
        if self._coverage[loop.kind].lacks(features)[0] and not self.family.deadline.passed():
            start = np.array([*loop.point[:2], *parameters])
            problem = loop_along(self.family, loop.outline, start, loop.problem.homoclinic)
            heading = np.eye(4)[2 + along] * self.family.span[along]
            ahead = self._follow(problem, start, heading)
            behind = _Half(end=CLOSED_UP) if ahead.end == CLOSED_UP else self._follow(problem, start, -heading)
            self._add(loop.kind, parameters, behind, ahead)

    def _add(self, kind: str, start: Floats, behind: _Half, ahead: _Half) -> None:
        family, arcs = self.family, behind.arcs + ahead.arcs
        if not arcs:
            self.failed_starts.append(start)
            return
        line = joined_line(behind.arcs, ahead.arcs, behind.tip, ahead.tip)
        self._coverage[kind].add(np.vstack([*(part[::-1] for part in behind.features[::-1]), *ahead.features]))
        self.curves.append(Curve(kind, *line.T.copy(), ends=(behind.end, ahead.end), snap=Snap(family, arcs)))  # type: ignore[misc]
        for arc in arcs if kind == "HL" else []:
            for index, _ in arc.zeros(0) if np.abs(arc.monitors).max() > 1e-7 else []:
                sharp = arc.sharpened()
                if (row := sharp.locate(index, lambda row: row[-1])) is not None:
                    rate = np.linalg.eigvals(family.at(row[2:4]).jacobian_at(*row[:2])).real.max()
                    self.points.append(special_point("NS", row[2:4], row, eigenvalue=rate))
                    self.neutral.append((arc.problem, row[:4]))

    def _follow(self, problem: LoopProblem, start: Floats, heading: Floats) -> _Half:
        family, half, step, stalls = self.family, _Half(), 0.02, 0
        outline = problem.outline(start)
        longest = min(LONGEST_STEP, 2 * family.system.distance(problem.size))
        for _ in range(_MAX_CHARTS):
            arc = (
                None
                if family.deadline.passed()
                else trace(problem, start, heading, problem.rules(family, step, longest))
            )
            if arc is None or len(arc.rows) < 2:
                half.end = (
                    LEFT_BOX if arc is not None and arc.ends[1] == AT_BOUND else self._why(problem, start, outline)
                )
                break
            if not (last := problem.outline(arc.points[-1])).size:
                break
            half.arcs.append(arc)
            half.features.append(np.hstack([problem.extents(arc.points), arc.points[:, 2:]]))
            start, heading, outline, step = arc.points[-1], arc.tangents[-1], last, 2 * arc.next_step
            before, problem = problem, loop_along(family, outline, start, problem.homoclinic)
            # A step should change the orbit's size by a third at most, or its section would be left behind.
            scale = arc.rules.scale + np.abs(start) * (np.arange(4) < arc.rules.growing)
            length = float(np.linalg.norm((start - arc.points[0]) / scale))
            longest = min(LONGEST_STEP, 0.4 * length / (np.abs(np.log(problem.size / before.size)).max() + 1e-9))
            stalls = stalls + 1 if arc.ends[1] == STALLED else 0
            half.end = self._end(half, arc, problem, before, outline) or (
                self._why(problem, start, outline) if stalls > 1 else ""
            )
            creeps = (np.abs(start[2:] - arc.points[0, 2:]) < 5e-4 * family.span).all() and len(half.arcs) > 6
            if not half.end and creeps and (reason := self._why(problem, start, outline)) != LOST:
                half.end = reason
            if half.end:
                break
        half.end = half.end or LOST
        return half

    def _end(self, half: _Half, arc: Arc, problem: LoopProblem, before: LoopProblem, outline: Floats) -> str:
        family, point = self.family, arc.points[-1]
        if arc.ends[1] == AT_BOUND:
            at_edge = (np.minimum(point[2:] - family.low, family.high - point[2:]) < 1e-7 * family.span).any()
            return LEFT_BOX if at_edge else "the saddle leaves the domain"
        for bt in self._bt_points if problem.homoclinic and (problem.size < before.size).all() else []:
            near = (np.abs(point[2:] - bt.p) < NEAR_BT * family.span).all()
            if (
                near
                and (np.abs(point[:2] - (bt.x, bt.y)) < 3 * problem.size + 0.01 * np.array(family.system.scale)).all()
            ):
                self._reached.add(bt.p)
                half.tip = [bt.p]
                return "it reaches a BT point"
        if family.system.quadrant and (outline[:2].min(axis=1) < -1e-6 * problem.size).any():
            return "the orbit leaves the domain"
        return close_up(family, half.arcs, half.features)

    def _why(self, problem: LoopProblem, point: Floats, outline: Floats) -> str:
        """The reason for a curve that has come to a stop."""
        system = self.family.at(point[2:])
        if not outline.size:
            return LOST
        ends = [point[:2]] if problem.homoclinic else [point[:2], problem.target]
        for end in ends:
            rates = np.abs(np.linalg.eigvals(np.nan_to_num(system.jacobian_at(*end))))
            if rates.min() < 0.02 * rates.max():
                return "the saddle meets another equilibrium"
        if (problem.size < 2e-3 * np.array(system.scale)).all():
            return "the orbit shrinks to a point"
        if system.quadrant and problem.homoclinic and (outline[:2].min(axis=1) < 2e-3 * problem.size).any():
            return "the orbit reaches the edge of the domain"
        if (problem.size > 10 * np.array(system.scale)).any():
            return "the orbit grows without bound"
        frame = frame_of(system.flow, outline, problem.homoclinic)
        near = np.flatnonzero(frame.distances(outline, ends[0]) < 0.05)
        if problem.homoclinic and (np.diff(near) > 1).sum() > 1:
            return "the orbit splits into two loops"
        clear = np.min([frame.distances(outline, end) for end in ends], axis=0) > 0.2
        other = np.array(equilibrium_near(system.flow, *outline[:2, np.where(clear, frame.speeds, np.inf).argmin()]))
        meets = other[3] < 0 and frame.distances(outline[:, clear], other[:2]).min(initial=1.0) < 0.05
        return "the orbit meets another saddle" if meets else LOST


def joined_line(
    behind: list[Arc], ahead: list[Arc], first: Sequence[Sequence[float]], last: Sequence[Sequence[float]]
) -> Floats:
    """The parameters along two halves that leave one start in opposite directions, between two tips."""
    parts = [*(arc.dense[::-1, -2:] for arc in behind[::-1]), *(arc.dense[:, -2:] for arc in ahead)]
    return np.vstack([*first, *parts, *last])


def loop_predictions(family: Family, point: SpecialPoint) -> Iterator[tuple[Floats, Floats, Floats]]:
    """The saddle, the focus and the parameters of small loops beside a BT point, by the normal form.

    The first is just near enough for a straight line to join it to the BT point. A smaller loop is predicted better,
    and a larger one suffers less from rounding, so both are offered after it.
    """
    unfolding = point.unfolding
    assert unfolding is not None
    radii = unfolding.reach * 0.5 ** np.arange(2, 24)
    predictions = np.array(unfolding.from_mu(-(radii**2), unfolding.sign * LOOP_RATIO * radii)).T
    first = max(int(np.argmax((np.abs(predictions - point.p) <= NEAR_BT * family.span).all(axis=1))), 1)
    for place in sorted(range(len(radii)), key=lambda place: abs(place - first - 0.1))[:7]:
        parameters = predictions[place]
        flow = family.at(parameters).flow
        guesses = equilibria_beside(family, point, parameters, radii[place])
        saddle, focus = (np.array(equilibrium_near(flow, *guess)) for guess in guesses)
        if saddle[3] * focus[3] < 0:
            yield saddle[:2], focus[:2], parameters


def away_from(family: Family, point: SpecialPoint, row: Floats) -> Floats:
    """The row's tangent, turned to lead away from a point of the plane."""
    return row[4:8] * math.copysign(1, (row[2:4] - point.p) / family.span**2 @ row[6:8])


def _start_at_bt(family: Family, point: SpecialPoint) -> tuple[LoopProblem, Floats, Floats] | None:
    for saddle, focus, parameters in loop_predictions(family, point):
        system = family.at(parameters)
        axis = focus - saddle
        length = system.distance(axis)
        size = length * np.array(system.scale)
        leaving, arriving = (
            np.array(saddle_direction(system.flow, saddle[0], saddle[1], sign, axis, size)) for sign in (1.0, -1.0)
        )
        normal = np.array([-axis[1], axis[0]])
        normal *= math.copysign(1, normal @ values_at(system.linearisation, focus + 0.4 * axis)[:2])
        ruler = axis / size**2 / (axis / size**2 @ axis)
        thickness = np.maximum(np.abs(axis), np.abs(leaving - arriving))
        problem = loop_problem(family, leaving, arriving, None, np.array([*axis, *normal, *ruler, 0.0, 3.0]), thickness)
        heading = np.array([*-axis, 0.0, 0.0])
        row = corrected(problem, np.array([*saddle, *parameters]), heading, problem.rules(family), 1e-7)
        if row is not None and (outline := problem.outline(row[:4])).size:
            return loop_along(family, outline, row[:4]), row[:4], away_from(family, point, row)
    return None
