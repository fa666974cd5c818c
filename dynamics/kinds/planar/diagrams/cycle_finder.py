"""The branches of cycles along one parameter, with their folds and the loops at which they end."""

from typing import NamedTuple

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.flow.outline import Extent, Outline
from dynamics.flow.winding import extent_on
from dynamics.kinds.planar.cycles.findings import ClosedOrbit
from dynamics.kinds.planar.diagrams.branch_ending import BranchEnding
from dynamics.kinds.planar.diagrams.closed_families import cut_at_families, is_at_centre
from dynamics.kinds.planar.diagrams.connection import Connection
from dynamics.kinds.planar.diagrams.connection_scan import scan_for_connections
from dynamics.kinds.planar.diagrams.cycle_folds import CycleFold, folds_on
from dynamics.kinds.planar.diagrams.snic import on_invariant_circle
from dynamics.kinds.planar.shooting.cycle_chart import CycleChart, cycle_chart
from dynamics.kinds.planar.shooting.cycle_leg import CycleLeg
from dynamics.kinds.planar.shooting.cycle_starts import UNSIGNED_MULTIPLIER, start_at_hopf, start_at_loop, surrounds
from dynamics.kinds.planar.shooting.shots import DIVERGENCE, DURATION, SAMPLES_PER_STEP
from dynamics.kinds.planar.survey import survey
from dynamics.kinds.planar.theory import planar_hopf_coefficients
from dynamics.methods.continuation.coverage import SPARSE_CURVES, Coverage
from dynamics.methods.continuation.cycle_lines import CyclePoint, HopfPoint
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.follower import Track, follow_curve
from dynamics.methods.equilibria.search import find_meetings
from dynamics.methods.local.equilibrium_branches import BRANCH_TROUBLES, Equilibria
from dynamics.model.domain import Coordinates
from dynamics.results.doubts import Trouble
from dynamics.results.ends import End

_SAME_VALUE = 1e-10  # of the range
_SAME_STATE = 1e-4  # in scales
_CLEAR_OF_FOLD = 1e-3  # a cycle with a larger log multiplier sets off along the parameter, and else by growing


class Sighting(NamedTuple):
    """What one whole portrait shows."""

    cycles: list[Outline]  # in the order of time
    equilibria: int
    is_sure: bool

    def contradicts(self, other: "Sighting") -> bool:
        """If no bifurcation lies between them. An equilibrium that leaves a bounded search takes its cycles along."""
        ours, theirs = (sorted(cycle.log_multiplier < 0 for cycle in one.cycles) for one in (self, other))
        return self.is_sure and other.is_sure and self.equilibria == other.equilibria and ours != theirs


def sighting_of(family: Family, parameters: Coordinates) -> Sighting:
    system, ledger = family.at(parameters), family.ledger_at(parameters)
    draft, cycles = ledger.draft(), list[ClosedOrbit]()
    meetings = find_meetings(system, draft)
    points = meetings.equilibria + meetings.singular
    if system.domain.angles or any(system.domain.is_interior(*root.at) for root in points):
        cycles = survey(system, meetings, draft).closed.cycles
    ledger.adopt(draft.concerns)
    outlines = [(Outline.of(one.steps, SAMPLES_PER_STEP), one.direction) for one in cycles if not one.semistable]
    return Sighting(
        [outline if direction > 0 else outline.reversed() for outline, direction in outlines],
        len(meetings.equilibria),
        not draft.concerns and not ledger.out_of_time() and len(outlines) == len(cycles),
    )


class CycleFinder:
    """Starts from each Hopf point, from each cycle that it is shown, and from each loop, unless it has been there."""

    def __init__(self, family: Family, equilibria: Equilibria) -> None:
        self.family, self._equilibria = family, equilibria
        self.lines: list[list[CyclePoint]] = []
        self.folds: list[CycleFold] = []
        self.connections: list[Connection] = []
        self.snics = [point for point in equilibria.points_of("SN") if on_invariant_circle(family, point)]
        self.hopf_points: list[HopfPoint] = []
        if points := equilibria.points_of("H"):
            omega, l1, _ = planar_hopf_coefficients(family, np.array(points))
            self.hopf_points = list(map(HopfPoint, points, omega.tolist(), l1.tolist()))
        self._unvisited = {index for index, hopf in enumerate(self.hopf_points) if hopf.l1 != 0}
        self._coverage = Coverage(family.domain, family.span, SPARSE_CURVES)

    def from_hopf_points(self) -> None:
        for index, hopf in enumerate(self.hopf_points):
            if index not in self._unvisited or not self._has_room():
                continue
            chart = start_at_hopf(self.family, hopf.unknowns)
            if chart is not None:
                self._unvisited.discard(index)
                line, _ = self._follow(CycleLeg.growing(chart))
                self._add([*hopf.tip(chart.on_branch), *(line or [chart.on_branch])])

    def from_cycles(self, outlines: list[Outline], value: float) -> None:
        for outline in outlines:
            extent = extent_on(self.family.domain, outline)
            if not self._coverage.has(np.array([*extent, value])) and self._has_room():
                chart = cycle_chart(self.family, outline, np.array([value]))
                leg = (
                    CycleLeg.moving(chart, 0)
                    if abs(outline.log_multiplier) > _CLEAR_OF_FOLD
                    else CycleLeg.growing(chart)
                )
                ahead, end = self._follow(leg)
                behind, _ = ([], end) if end == End.CLOSES else self._follow(leg.turned())
                self._add([*behind[::-1], *ahead])

    def from_connections(self, samples: int) -> None:
        before = len(self.connections)
        scan_for_connections(self.family, self._equilibria, self.connections, samples)
        for loop in (loop for loop in self.connections[before:] if loop.problem.is_homoclinic):
            if (chart := start_at_loop(self.family, loop.problem, loop.unknowns)) is not None:
                self.from_cycles([chart.outline], float(chart.parameters[0]))
            elif not self._coverage.has(np.array([*loop.extent, loop.parameter])):
                self.family.report(Trouble.BRANCH_NOT_STARTED, loop.point, "cycles")

    def report_what_is_left(self) -> None:
        """Once every start has been tried."""
        for index in self._unvisited if not self.family.ledger.out_of_time() else ():
            if not self._is_at_fold(point := self.hopf_points[index].unknowns):
                self.family.report(Trouble.BRANCH_NOT_STARTED, point, "cycles")

    def _is_at_fold(self, hopf: Floats) -> bool:
        """Then it is a BT point to the accuracy of a point, and its cycles end in a loop within as little."""
        family = self.family
        folds = (fold for fold in self._equilibria.points_of("SN") if family.domain.distance(fold, hopf) < _SAME_STATE)
        return any(family.apart(fold, hopf) < _SAME_VALUE for fold in folds)

    def _has_room(self) -> bool:
        if len(self.lines) >= budgets.CYCLE_BRANCHES:
            self.family.ledger.report(Trouble.TOO_MANY_BRANCHES, subject="cycles", count=len(self.lines))
        return len(self.lines) < budgets.CYCLE_BRANCHES and not self.family.ledger.out_of_time()

    def _add(self, line: list[CyclePoint]) -> None:
        if len(line) > 1:
            is_family = all(abs(point.log_multiplier) < UNSIGNED_MULTIPLIER for point in line)  # round a centre
            parts = [] if is_family else cut_at_families(self.family, self.hopf_points, line)
            # Beyond a family it may have run on along a branch that is known.
            is_cut = len(parts) > 1
            self.lines += [
                one for one in parts if not (is_cut and self._coverage.has(np.array(one[len(one) // 2].features)))
            ]
            self._coverage.add(np.array([point.features for point in line]))

    def _follow(self, leg: CycleLeg) -> tuple[list[CyclePoint], End]:
        family, ending = self.family, BranchEnding(self.family, self.hopf_points, self.snics, self.connections)
        track = follow_curve(family, leg, ending.arrives)
        if track.end in (End.LOST, End.OVER_BUDGET, End.GRAZES_SADDLE, End.MEETS_EQUILIBRIUM):
            track.end = ending.at_saddles(track.last.chart) or ending.in_family(track.last.chart) or track.end
        if track.end == End.GRAZES_SADDLE:
            family.report(Trouble.POINT_NOT_LOCATED, track.last.unknowns, "HL or HET")
        elif track.end == End.ORBIT_SHRINKS:
            self._doubt_unknown_hopf(track.last.chart)
        elif track.end in BRANCH_TROUBLES:
            family.report(BRANCH_TROUBLES[track.end], track.last.unknowns, "cycles")
        if ending.hopf is not None:
            self._unvisited.discard(ending.hopf)
        return [*self._points_along(track), *ending.rest], track.end

    def _doubt_unknown_hopf(self, chart: CycleChart) -> None:
        known = self._equilibria.points_of("H") + self._equilibria.points_of("BT")
        if not any(surrounds(chart, point) for point in known):
            self.family.report(Trouble.POINT_NOT_LOCATED, chart.unknowns, "H")

    def _points_along(self, track: Track[CycleLeg]) -> list[CyclePoint]:
        line, winding = list[CyclePoint](), track.last.chart.frame.winding
        for arc, features in zip(track.arcs, track.features, strict=True):
            rows = zip(features.tolist(), arc.monitors.tolist(), strict=True)
            points = [
                CyclePoint(Extent(*row[:-1]), row[-1], seen[DIVERGENCE], seen[DURATION], winding) for row, seen in rows
            ]
            for step, fold in reversed(list(folds_on(self.family, arc))):
                if is_at_centre(self.family, self.hopf_points, fold.parameter):
                    continue
                points.insert(step + 1, fold.on_branch)
                if not any(fold.same_as(other, self.family) for other in self.folds):
                    self.folds.append(fold)
            line += points[1:] if line else points
        return line
