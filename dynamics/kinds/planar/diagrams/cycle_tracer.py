"""The cycles of a planar field, for the driver of branches: their starts, their folds, and their ends."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from dynamics.flow.outline import Extent, Outline
from dynamics.flow.winding import extent_on
from dynamics.kinds.planar.diagrams.branch_ending import BranchEnding
from dynamics.kinds.planar.diagrams.closed_families import cut_at_families, is_at_centre
from dynamics.kinds.planar.diagrams.connection import Connection
from dynamics.kinds.planar.diagrams.connection_scan import scan_for_connections
from dynamics.kinds.planar.diagrams.cycle_folds import folds_on
from dynamics.kinds.planar.diagrams.snic import on_invariant_circle
from dynamics.kinds.planar.shooting.cycle_chart import CycleChart, cycle_chart
from dynamics.kinds.planar.shooting.cycle_leg import CycleLeg
from dynamics.kinds.planar.shooting.cycle_starts import UNSIGNED_MULTIPLIER, start_at_hopf, start_at_loop, surrounds
from dynamics.kinds.planar.shooting.shots import DIVERGENCE, DURATION
from dynamics.kinds.planar.theory import planar_hopf_coefficients
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.follower import Track, follow_curve
from dynamics.methods.cycles.branch_finder import BranchFinder, CycleEvent, CycleTracer, CycleTrail, Half, Seed
from dynamics.methods.cycles.cycle_lines import CyclePoint, HopfPoint
from dynamics.methods.local.equilibrium_branches import Equilibria
from dynamics.results.doubts import Trouble
from dynamics.results.ends import End

_SAME_VALUE = 1e-10  # of the range
_SAME_STATE = 1e-4  # in scales
_CLEAR_OF_FOLD = 1e-3  # a cycle with a larger log multiplier sets off along the parameter, and else by growing

PlanarFinder = BranchFinder[CycleLeg, Outline]
_Trail = CycleTrail[CycleLeg, Outline]


class PlanarTracer(CycleTracer[CycleLeg, Outline]):
    def __init__(self, family: Family, equilibria: Equilibria) -> None:
        super().__init__(family)
        self._equilibria = equilibria
        self.connections: list[Connection] = []
        self.snics = [point for point in equilibria.points_of("SN") if on_invariant_circle(family, point)]
        if points := equilibria.points_of("H"):
            omega, l1, _ = planar_hopf_coefficients(family, np.array(points))
            self.hopf_points = list(map(HopfPoint, points, omega.tolist(), l1.tolist()))

    def seeds(self, outlines: list[Outline], value: float) -> Iterator[Seed[CycleLeg]]:
        for outline in outlines:
            yield Seed((*extent_on(self.family.domain, outline), value), partial(self._leg_on, outline, value))

    def seeds_beside_loops(self, trails: list[_Trail], samples: int) -> Iterator[Seed[CycleLeg]]:
        """It scans the range for connections. A cycle is born from each loop that no branch has reached."""
        before = len(self.connections)
        scan_for_connections(self.family, self._equilibria, self.connections, samples)
        for loop in (loop for loop in self.connections[before:] if loop.problem.is_homoclinic):
            if (chart := start_at_loop(self.family, loop.problem, loop.unknowns)) is not None:
                yield from self.seeds([chart.outline], float(chart.parameters[0]))
            elif not any(trail.has_extent((*loop.extent, loop.parameter)) for trail in trails):
                self.family.report(Trouble.BRANCH_NOT_STARTED, loop.point, "cycles")

    def leg_beside_hopf(self, hopf: HopfPoint) -> CycleLeg | None:
        chart = start_at_hopf(self.family, hopf.unknowns)
        return None if chart is None else CycleLeg.growing(chart)

    def needs_branch(self, hopf: HopfPoint) -> bool:
        """At a fold it is a BT point to the accuracy of a point, and its cycles end in a loop within as little."""
        family, point = self.family, hopf.unknowns
        folds = (fold for fold in self._equilibria.points_of("SN") if family.domain.distance(fold, point) < _SAME_STATE)
        return not any(family.apart(fold, point) < _SAME_VALUE for fold in folds)

    def follow(
        self, leg: CycleLeg, known: Sequence[CycleEvent[Outline]], *, is_offshoot: bool
    ) -> Half[CycleLeg, Outline]:
        family, ending = self.family, BranchEnding(self.family, self.hopf_points, self.snics, self.connections)
        track = follow_curve(family, leg, ending.arrives)
        if track.end in (End.LOST, End.OVER_BUDGET, End.GRAZES_SADDLE, End.MEETS_EQUILIBRIUM):
            track.end = ending.at_saddles(track.last.chart) or ending.in_family(track.last.chart) or track.end
        if track.end == End.GRAZES_SADDLE:
            family.report(Trouble.POINT_NOT_LOCATED, track.last.unknowns, "HL or HET")
        elif track.end == End.ORBIT_SHRINKS:
            self._doubt_unknown_hopf(track.last.chart)
        points, folds = self._points_and_folds(track)
        return Half(track, [*(points or [leg.chart.on_branch]), *ending.rest], folds, ending.hopf)

    def lines_of(self, trail: _Trail, earlier: list[_Trail]) -> list[list[CyclePoint]]:
        if all(abs(point.log_multiplier) < UNSIGNED_MULTIPLIER for point in trail.line):
            return []  # it is a family round a centre
        parts = cut_at_families(self.family, self.hopf_points, trail.line)
        if len(parts) == 1:
            return parts
        # Beyond a family it may have run on along a branch that is known.
        return [part for part in parts if not any(one.has_extent(part[len(part) // 2].features) for one in earlier)]

    def _leg_on(self, outline: Outline, value: float) -> CycleLeg:
        chart = cycle_chart(self.family, outline, np.array([value]))
        return CycleLeg.moving(chart, 0) if abs(outline.log_multiplier) > _CLEAR_OF_FOLD else CycleLeg.growing(chart)

    def _doubt_unknown_hopf(self, chart: CycleChart) -> None:
        known = self._equilibria.points_of("H") + self._equilibria.points_of("BT")
        if not any(surrounds(chart, point) for point in known):
            self.family.report(Trouble.POINT_NOT_LOCATED, chart.unknowns, "H")

    def _points_and_folds(self, track: Track[CycleLeg]) -> tuple[list[CyclePoint], list[CycleEvent[Outline]]]:
        line, folds, winding = list[CyclePoint](), [], track.last.chart.frame.winding
        for arc, features in zip(track.arcs, track.features, strict=True):
            rows = zip(features.tolist(), arc.monitors.tolist(), strict=True)
            points = [
                CyclePoint(Extent(*row[:-1]), row[-1], seen[DIVERGENCE], seen[DURATION], winding) for row, seen in rows
            ]
            for step, fold in reversed(list(folds_on(self.family, arc))):
                if not is_at_centre(self.family, self.hopf_points, fold.parameter):
                    points.insert(step + 1, fold.cycle)
                    folds.append(fold)
            line += points[1:] if line else points
        return line, folds
