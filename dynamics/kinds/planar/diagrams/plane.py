"""Every curve in a plane that needs orbits."""

from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np

from dynamics.arrays import Floats
from dynamics.kinds.kind import GlobalCurves
from dynamics.kinds.planar.diagrams.connection import Connection
from dynamics.kinds.planar.diagrams.cycle_fold_curves import CycleFoldCurves
from dynamics.kinds.planar.diagrams.cycle_tracer import PlanarFinder, PlanarTracer
from dynamics.kinds.planar.diagrams.sightings import Sighting, sighting_of
from dynamics.kinds.planar.diagrams.snic import on_invariant_circle
from dynamics.kinds.planar.diagrams.tongues import locked_values
from dynamics.kinds.planar.shooting.chart import outline_of
from dynamics.kinds.planar.shooting.loop_chart import loop_chart, loop_problem, loop_rules, sketch_round_focus
from dynamics.kinds.planar.shooting.loop_leg import ConnectionLeg
from dynamics.methods.continuation.arc import axis, corrected
from dynamics.methods.continuation.family import Family, spread
from dynamics.methods.continuation.snap import PLANE
from dynamics.methods.cycles.branch_finder import BranchFinder
from dynamics.methods.lines import comes_near
from dynamics.methods.local.bt_loops import LoopCurves, LoopStart
from dynamics.methods.local.curves import LocalCurves
from dynamics.methods.local.scan_lines import GAP_SAMPLES, LINES, ScanLine, every_other
from dynamics.methods.local.snic_curves import snic_curves
from dynamics.methods.local.unfolding import SmallLoop
from dynamics.results.diagrams import CURVE_ACCURACY, Curve
from dynamics.results.doubts import Trouble

_Node = tuple[int, ...]  # where two lines cross, by their places along the first and the second parameter

_START_TOLERANCE = 1e-7  # of a first loop beside a BT point, which its leg solves for again


def all_global_curves(family: Family, lines: list[ScanLine], local: LocalCurves) -> GlobalCurves:
    """Every other line is searched. Portraits between those check the curves, and if they fail the rest are too."""
    plane = _Plane(family, local)
    plane.search(first := every_other(lines), range(0, LINES, 2))
    if any(True for _ in plane.unexplained_changes()):
        plane.search([line for line in lines if all(line is not other for other in first)], range(LINES))
        for place in plane.unexplained_changes():
            family.report(Trouble.UNEXPLAINED_CHANGE, place)
    return GlobalCurves(plane.curves(), [loop.point for loop in plane.folds.neutral])


class _Plane:
    def __init__(self, family: Family, local: LocalCurves) -> None:
        self._family, self._local = family, local
        self._snics = snic_curves(family, local, on_invariant_circle)
        self._values = [spread(low, high, LINES).tolist() for low, high in zip(family.low, family.high, strict=True)]
        self._sightings: dict[tuple[float, ...], Sighting] = {}
        self._connections: dict[str, LoopCurves[ConnectionLeg]] = {
            "HL": LoopCurves(family, "HL", local.points_of("BT")),
            "HET": LoopCurves(family, "HET", []),
        }
        self._connections["HL"].add_from_bt_points(partial(start_beside_bt, family))
        self.folds = CycleFoldCurves(family, local.points_of("GH"), self._connections["HL"])

    def curves(self) -> list[Curve]:
        return [*self._snics, *self._connections["HL"].curves, *self._connections["HET"].curves, *self.folds.curves]

    def search(self, lines: list[ScanLine], crossings: range) -> None:
        tracers = [PlanarTracer(line.family, line.equilibria) for line in lines]
        finders = [self._searched(line, tracer, crossings) for line, tracer in zip(lines, tracers, strict=True)]
        for line, tracer in zip(lines, tracers, strict=True):
            for connection in tracer.connections:
                add_connection(self._connections[connection.kind], line, connection)
        self.folds.note_new_loops()
        self.folds.add_from_gh_points()
        for line, finder in zip(lines, finders, strict=True):
            for fold in finder.events:
                self.folds.add_fold(line, fold)
        self.folds.add_from_neutral_loops()

    def unexplained_changes(self) -> Iterator[Floats]:
        """Between neighbouring portraits that have other cycles, and no curve between them."""
        family = self._family
        lines = [curve.line() / family.span for curve in self._local.curves + self.curves()]
        for middle, step in product(product(range(1, LINES, 2), repeat=2), product((-1, 1), repeat=2)):
            here, there = self._at(middle), self._at((middle[0] + step[0], middle[1] + step[1]))
            is_parted = any(comes_near(line, here / family.span, there / family.span, CURVE_ACCURACY) for line in lines)
            if not is_parted and self._sighting(here).contradicts(self._sighting(there)):
                yield (here + there) / 2

    def _searched(self, line: ScanLine, tracer: PlanarTracer, crossings: range) -> PlanarFinder:
        finder = BranchFinder(tracer)
        finder.add_from_hopf_points()
        values = [self._values[1 - line.held.which][place] for place in crossings]
        for value in (*values, *locked_values(line.family)):
            finder.add_through(tracer.seeds(self._sighting(line.family.in_diagram([value])).cycles, value))
        finder.add_through(tracer.seeds_beside_loops(finder.trails, GAP_SAMPLES))
        finder.report_unreached_hopf_points()
        return finder

    def _at(self, node: _Node) -> Floats:
        return np.array([values[place] for values, place in zip(self._values, node, strict=True)])

    def _sighting(self, parameters: Floats) -> Sighting:
        """Each is kept, since it serves both lines through it."""
        key = tuple(parameters.tolist())
        if key not in self._sightings:
            self._sightings[key] = sighting_of(self._family, parameters)
        return self._sightings[key]


def start_beside_bt(family: Family, guess: SmallLoop) -> LoopStart[ConnectionLeg] | None:
    sketch, same_size = sketch_round_focus(family, guess), np.array([*(guess.saddle - guess.focus), 0.0, 0.0])
    problem = loop_problem(family, sketch)
    rules = loop_rules(family, problem, np.empty(0))
    row = corrected(problem, sketch.unknowns(guess.parameters), same_size, rules, _START_TOLERANCE)
    outline = None if row is None else outline_of(problem, row.point)
    if row is None or outline is None:
        return None
    chart = loop_chart(family, outline, row.point, True)
    return LoopStart(row, ConnectionLeg.moving(chart, row.tangent[PLANE] / family.span))


def add_connection(curves: LoopCurves[ConnectionLeg], line: ScanLine, connection: Connection) -> None:
    point, is_homoclinic = line.in_plane(connection.point), connection.problem.is_homoclinic
    chart = loop_chart(curves.family, connection.outline, point, is_homoclinic)
    curves.add_through(ConnectionLeg.moving(chart, axis(2, line.held.which)), chart.features, curves.follow)
