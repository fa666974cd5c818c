"""The curves of a plane on which a periodic orbit folds, doubles, branches, or gives birth to a torus."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.methods.continuation.arc import FIRST, LAST, axis
from dynamics.methods.continuation.copies import lies_on
from dynamics.methods.continuation.coverage import SPARSE_CURVES
from dynamics.methods.continuation.curve_set import CurveSet
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.follower import Arrival, Leg, Track
from dynamics.methods.continuation.snap import PLANE
from dynamics.methods.lines import nearest_on
from dynamics.methods.local.scan_lines import ScanLine
from dynamics.methods.maps.equations import TESTS, FixedPoints
from dynamics.methods.maps.leg import MapLeg, follow_orbits
from dynamics.methods.maps.tracer import MapEvent
from dynamics.results.diagrams import CURVE_ACCURACY, Curve
from dynamics.results.ends import End

_SAME = 1e-4  # of the window
_LEFT_START = 0.03  # likewise
_ALIGNED = 0.9  # a cosine


class CurveStart(NamedTuple):
    """A bifurcation on a line across the plane, with the plane's equations for its curve."""

    line: ScanLine
    problem: FixedPoints
    unknowns: Floats  # of the line

    @classmethod
    def of_event(cls, plane: Family, line: ScanLine, event: MapEvent) -> "CurveStart":
        own, unknowns, _ = event.solved
        problem = FixedPoints(plane, own.map, own.chart, event.kind)
        return cls(line, problem, np.insert(unknowns, -1, 0.0) if event.kind == "BPC" else unknowns)


def curves_through(plane: Family, starts: Iterable[CurveStart]) -> list[Curve]:
    """Each once. A symmetry's copies of one are the same curve."""
    sets = {kind: _MapCurves(plane, kind) for kind in TESTS}
    for line, problem, unknowns in plane.ledger.while_in_time(starts):
        start, curves = line.in_plane(unknowns), sets[problem.kind]
        heading = axis(len(start), line.held.which - 2) * plane.span[line.held.which]
        curves.add_through(MapLeg(problem, start, heading), start[PLANE], curves.follow)
    return [curve for one in sets.values() for curve in one.curves]


class _MapCurves(CurveSet):
    def follow(self, leg: MapLeg) -> Track[MapLeg]:
        return follow_orbits(leg, self._closes)

    def knows(self, leg: Leg, features: Floats) -> bool:
        """Only if a curve is solved to pass through the point, since a tongue may be thinner than it is drawn."""
        if not super().knows(leg, features):
            return False
        assert isinstance(leg, MapLeg)
        (p1, p2), held = features.tolist(), int(np.abs(leg.heading[PLANE]).argmax())
        for curve in self.curves:
            if curve.snap and lies_on([curve], features, self.family.span, SPARSE_CURVES.parameters):
                # Where the curve runs along the line, it cannot be solved for with that parameter held.
                exact = curve.snap(p1, p2, held) or curve.snap(p1, p2)
                if exact and self.family.apart(exact, features) < _SAME:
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
