"""Every branch of cycles along one parameter, with its folds and the loops at which it ends."""

from dataclasses import dataclass, field

import numpy as np

from dynamics.arrays import Floats
from dynamics.bifurcation.engine.arc import Arc, sign_changes
from dynamics.bifurcation.engine.family import Family
from dynamics.bifurcation.local.coefficients import hopf_at
from dynamics.bifurcation.local.equilibrium_branches import Equilibria
from dynamics.bifurcation.orbits.connections import Connection, connection_near, scan_for_connections
from dynamics.bifurcation.orbits.cycle_problem import CycleChart, cycle_chart
from dynamics.bifurcation.orbits.cycle_tracks import (
    Track,
    chain_of,
    covering,
    follow_track,
    shrinks_to,
    start_at_hopf,
    start_at_loop,
)
from dynamics.bifurcation.orbits.loop_problem import loop_along
from dynamics.bifurcation.orbits.shooting import extent_of, same_extent
from dynamics.bifurcation.orbits.snic import on_invariant_circle
from dynamics.bifurcation.results import CLOSED_UP, LOST
from dynamics.deadline import Deadline
from dynamics.flow.old.steps import sample_steps
from dynamics.flow.old.system import System
from dynamics.portrait.equilibria.search import find_meetings
from dynamics.portrait.survey import survey

_MAX_TRACKS = 24
_WEAKEST = 1e-8  # a log multiplier below this has no reliable sign


@dataclass(frozen=True)
class CycleFold:
    point: Floats
    outline: Floats

    def same_as(self, other: "CycleFold", family: Family) -> bool:
        return same_extent(self.outline, other.outline) and abs(other.point[3] - self.point[3]) < 1e-6 * family.span[0]


@dataclass
class Cycles:
    lines: list[Floats] = field(default_factory=list)  # rows: the extent, the parameter, log multiplier, period
    folds: list[CycleFold] = field(default_factory=list)
    connections: list[Connection] = field(default_factory=list)
    snics: list[Floats] = field(default_factory=list)


def cycles_of(system: System, deadline: Deadline) -> list[Floats]:
    """The outlines of all the cycles in one portrait."""
    if deadline.passed():
        return []
    meetings = find_meetings(system, deadline)
    roots = meetings.equilibria + meetings.singular
    if all(system.quadrant and min(root.x, root.y) == 0 for root in roots):
        return []
    found = survey(system, deadline, meetings).search.cycles
    return [np.ascontiguousarray(sample_steps(c.steps, 4)[:, :: c.direction]) for c in found if not c.semistable]


class CycleFinder:
    """Starts from each Hopf point, from each cycle that it is shown, and from each loop, unless it has been there."""

    def __init__(self, family: Family, equilibria: Equilibria) -> None:
        self.family, self.equilibria = family, equilibria
        self.found, self._coverage = Cycles(), covering(family)
        points = np.array([event.point for event in equilibria.events if event.kind == "H"]).reshape(-1, 3)
        omega, l1, _ = hopf_at(family, points) if len(points) else (points[:, 0],) * 3
        self._hopf = list(zip(points, omega, l1, strict=True))
        self._reached: set[int] = set()
        folds = [event.point for event in equilibria.events if event.kind == "SN"]
        self.found.snics = [point for point in folds if on_invariant_circle(family, point)]

    def from_hopf_points(self) -> None:
        for index, (point, omega, l1) in enumerate(self._hopf):
            if index not in self._reached and l1 != 0 and not self._exhausted():
                self._reached.add(index)
                if (chart := start_at_hopf(self.family, point)) is None:
                    self.family.warn(f"No cycle could be started at the Hopf point {self.family.place(point)}.")
                else:
                    self._add(np.vstack([_at_hopf(point, omega), self._follow(chart, np.array([1.0, 0.0]))]))

    def from_cycles(self, outlines: list[Floats], value: float) -> None:
        for outline in outlines:
            if self._coverage.lacks(np.array([[*extent_of(outline), value]]))[0] and not self._exhausted():
                self._both_ways(cycle_chart(self.family, outline, np.array([value])))

    def from_connections(self, samples: int) -> None:
        known = self.found.connections
        before = len(known)
        scan_for_connections(self.family, self.equilibria, known, samples)
        for loop in known[before:]:
            chart = start_at_loop(self.family, loop.problem, loop.point) if loop.problem.homoclinic else None
            if chart is not None:
                self.from_cycles([chart.outline], chart.start[3])

    def _exhausted(self) -> bool:
        if len(self.found.lines) >= _MAX_TRACKS:
            self.family.warn(f"Only the first {_MAX_TRACKS} branches of cycles are followed.")
        return len(self.found.lines) >= _MAX_TRACKS or self.family.deadline.passed()

    def _both_ways(self, chart: CycleChart) -> None:
        heading = np.array([0.0, 1.0] if abs(chart.log_multiplier) > 1e-3 else [1.0, 0.0])
        ahead = self._follow(chart, heading)
        behind = ahead[:0] if self._closed else self._follow(chart, -heading)
        self._add(np.vstack([behind[::-1], ahead]))

    def _add(self, line: Floats) -> None:
        if len(line) > 1:
            self.found.lines.append(line)
            self._coverage.add(line[:, :5])

    def _follow(self, chart: CycleChart, heading: Floats) -> Floats:
        self._ending: Floats = np.empty((0, 7))
        track = follow_track(self.family, chart, heading, self._stop, fine=not self.family.rough)
        self._closed = track.end == CLOSED_UP
        if track.end == LOST and not self._meets_loop(track.last) and not self._runs_out(track):
            self.family.warn(f"A branch of cycles could not be followed beyond {self.family.place(track.last.start)}.")
        rows: list[Floats] = []
        for arc, features in zip(track.arcs, track.features, strict=True):
            line = np.hstack([features, arc.monitors])
            for index in sign_changes(np.where(np.abs(arc.monitors[:, 0]) > _WEAKEST, arc.monitors[:, 0], 0))[::-1]:
                if (fold := self._add_fold(arc, index)) is not None:
                    period = fold.outline[3, -1] - fold.outline[3, 0]
                    line = np.insert(line, index + 1, [*extent_of(fold.outline), fold.point[3], 0.0, period], axis=0)
            rows.append(line[1:] if rows else line)
        return np.vstack([*rows, self._ending])

    def _add_fold(self, arc: Arc, index: int) -> CycleFold | None:
        """The multiplier passes 1 in this step. That must still be so at full precision, and not at a branch point."""
        weak = np.abs(arc.monitors[index : index + 2, 0]).min() < 1e-3
        sharp = arc.sharpened() if weak or not self.family.rough else arc
        ends = (
            [sharp.between(index, share) for share in (0.0, 1.0)] if sharp is not arc else arc.rows[index : index + 2]
        )
        if ends[0] is None or ends[1] is None or ends[0][-2] * ends[1][-2] > 0:
            return None
        if arc.orientations[index] != arc.orientations[index + 1]:
            return None
        row = sharp.with_rows(np.array(ends)).locate(0, lambda row: row[-2])
        outline = np.empty(0) if row is None else arc.problem.outline(row[:4])
        if row is None or not outline.size:
            return None
        fold = CycleFold(row[:4], outline)
        if not any(fold.same_as(other, self.family) for other in self.found.folds):
            self.found.folds.append(fold)
        return fold

    def _stop(self, chart: CycleChart, before: CycleChart) -> str:
        family = self.family
        for index, (point, omega, l1) in enumerate(self._hopf):
            if shrinks_to(family, chart, before, point, omega) and chart.log_multiplier * l1 >= 0:
                self._reached.add(index)
                self._ending = _at_hopf(point, omega)
                return "H"
        if chart.saddle is not None and chart.closeness < min(before.closeness, 0.03):
            # At the loop the cycle has the stability of the saddle's trace. Until then a fold lies ahead.
            settled = chart.saddle[2] * chart.log_multiplier > 0 and len(chain_of(family, chart)) == 1
            if (settled or chart.closeness < 1e-6) and self._meets_loop(chart):
                return "HL"
            if chart.closeness < 1e-6:
                return "HET"
        for point in self.found.snics:
            near = abs(chart.start[3] - point[2]) < 2e-3 * family.span[0] and chart.period > before.period
            if near and chart.frame.distances(chart.outline, point[:2]).min() < 0.05:
                return "SNIC"
        return (
            "escape" if (chart.frame.size > (20 if family.rough else 100) * np.array(family.system.scale)).any() else ""
        )

    def _meets_loop(self, chart: CycleChart) -> bool:
        """Whether the cycle is about to become a loop, or a chain of orbits from saddle to saddle."""
        family, value = self.family, chart.start[3]
        links, met = chain_of(family, chart), False
        for saddle, outline in links:
            if family.system.quadrant and (outline[:2].max(axis=1) < 0.05 * chart.frame.size).any():
                continue  # it runs along an axis for all parameters
            guess = np.array([*saddle, value])
            loop = connection_near(family, loop_along(family, outline, guess, len(links) == 1), guess)
            if loop is None or abs(loop.point[2] - value) > 0.01 * family.span[0]:
                continue
            if not any(loop.same_as(other, family) for other in self.found.connections):
                self.found.connections.append(loop)
            extent = extent_of(loop.outline if len(links) == 1 else chart.outline)
            self._ending, met = np.array([[*extent, loop.point[2], chart.log_multiplier, np.nan]]), True
        return met

    def _runs_out(self, track: Track) -> bool:
        """Whether the cycle ends for a plain reason: it touches the edge of the domain, or joins a family."""
        chart, system = track.last, self.family.system
        open_axes = system.quadrant & (np.array([system.flow.floor_x, system.flow.floor_y]) > 1e-200)
        touches = (open_axes & (chart.outline[:2].min(axis=1) < 2e-3 * chart.frame.size)).any()
        ends = [self.family.low[0], self.family.high[0], *(point[2] for point, _, l1 in self._hopf if l1 == 0)]
        fades = abs(chart.log_multiplier) < 1e-2 and np.abs(chart.start[3] - ends).min() < 1e-3 * self.family.span[0]
        return bool(touches or fades or chart.closeness < 1e-2)


def _at_hopf(point: Floats, omega: float) -> Floats:
    return np.array([[point[0], point[0], point[1], point[1], point[2], 0.0, 2 * np.pi / omega]])
