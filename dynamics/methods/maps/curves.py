"""The curves of a plane on which a periodic orbit folds, doubles, branches, or gives birth to a torus."""

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.methods.continuation.arc import FIRST, LAST, axis
from dynamics.methods.continuation.copies import lies_on
from dynamics.methods.continuation.curve_set import joined
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.follower import Arrival, Track, follow_both_ways
from dynamics.methods.continuation.snap import PLANE, Snap
from dynamics.methods.lines import nearest_on
from dynamics.methods.local.scan_lines import Line
from dynamics.methods.maps.equations import FixedPoints
from dynamics.methods.maps.leg import MapLeg, follow_orbits
from dynamics.methods.maps.period_map import PeriodMap
from dynamics.methods.maps.periodic_branches import Event
from dynamics.results.diagrams import CURVE_ACCURACY, Curve
from dynamics.results.doubts import Trouble
from dynamics.results.ends import End

_NEAR = 3 * CURVE_ACCURACY  # of the window: only so near is a curve solved for, to compare
_SAME = 1e-4  # likewise
_LEFT_START = 0.03  # likewise
_ALIGNED = 0.9  # a cosine


class MapCurves:
    def __init__(self, family: Family) -> None:
        self.family, self.map = family, PeriodMap(family.system)
        self.curves: list[Curve] = []

    def add_through(self, line: Line, event: Event) -> None:
        start = line.in_plane(event.unknowns)
        start = np.insert(start, -2, 0.0) if event.kind == "BPC" else start
        self.add_from(line, FixedPoints(self.family, self.map, event.orbit.chart, event.kind), start)

    def add_from(self, line: Line, problem: FixedPoints, start: Floats) -> None:
        """The curve through a point of a line, unless it is known. A symmetry's copies of one are the same curve."""
        family = self.family
        if self._is_known(problem.kind, start[PLANE], line.held.which):
            return
        if len(self.curves) == budgets.LOCAL_CURVES:
            family.ledger.report(Trouble.TOO_MANY_CURVES, count=len(self.curves))
            return
        heading = axis(len(start), line.held.which - 2) * family.span[line.held.which]
        behind, ahead = follow_both_ways(MapLeg(problem, start, heading), lambda leg: follow_orbits(leg, self._closes))
        if arcs := behind.arcs + ahead.arcs:
            self.curves.append(joined(problem.kind, behind, ahead, Snap(family.span, arcs)))
        elif ahead.end != End.OUT_OF_TIME:
            family.report(Trouble.CURVE_NOT_STARTED, start, problem.kind)

    def _is_known(self, kind: str, point: Floats, held: int) -> bool:
        """Whether a curve is solved to pass through the point. A tongue may be thinner than it is drawn."""
        p1, p2 = point.tolist()
        for curve in self.curves:
            if curve.kind == kind and curve.snap and lies_on([curve], point, self.family.span, _NEAR):
                # Where the curve runs along the line, it cannot be solved for with that parameter held.
                exact = curve.snap(p1, p2, held) or curve.snap(p1, p2)
                if exact and self.family.apart(exact, point) < _SAME:
                    return True
        return False

    def _closes(self, track: Track[MapLeg]) -> Arrival | None:
        """In the plane, whichever of the orbit's points it comes back on."""
        span, first, arc = self.family.span, track.arcs[FIRST].row(FIRST), track.arcs[LAST]
        has_left = any(self.family.apart(one.points[LAST], first.point) > _LEFT_START for one in track.arcs[:LAST])
        _, step, _ = nearest_on(arc.points[:, PLANE] / span, first.point[PLANE] / span)
        if not has_left or not lies_on([Curve("", *arc.dense[:, PLANE].T)], first.point[PLANE], span, CURVE_ACCURACY):
            return None
        one, other = (row.tangent[PLANE] / span for row in (first, arc.row(step)))
        if one @ other < _ALIGNED * np.hypot(*one) * np.hypot(*other):
            return None
        track.arcs[LAST] = arc.through(slice(step + 2))
        return Arrival(End.CLOSES)
