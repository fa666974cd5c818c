"""The curves of orbits of one kind in a plane, each followed once."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.methods.continuation.arc import LAST, Arc
from dynamics.methods.continuation.coverage import SPARSE_CURVES, Coverage
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.follower import L, Leg, Track, follow_both_ways
from dynamics.methods.continuation.snap import PLANE, Snap
from dynamics.results.diagrams import Curve, SpecialPoint
from dynamics.results.doubts import Trouble
from dynamics.results.ends import End


class CurveSet:
    def __init__(self, family: Family, kind: str) -> None:
        self.family, self.kind = family, kind
        self.curves: list[Curve] = []
        self.halves: list[tuple[list[Arc], list[Arc]]] = []  # of each curve, from its start backward and forward
        self._coverage = Coverage(family.domain, family.span, SPARSE_CURVES)
        self.reached: set[tuple[float, ...]] = set()  # the special points at which a curve has started or ended

    def unreached(self, points: Iterable[SpecialPoint]) -> Iterator[SpecialPoint]:
        """Those that still need a curve when their turn comes."""
        return (point for point in self.family.ledger.while_in_time(points) if point.p not in self.reached)

    def add_through(self, leg: L, features: Floats, follow: Callable[[L], Track[L]]) -> None:
        """The curve through an orbit with these features, unless it is known."""
        if self.knows(leg, features) or self.family.ledger.out_of_time():
            return
        if len(self.curves) < budgets.LOCAL_CURVES:
            self.add(*follow_both_ways(leg, follow))
        else:
            self.family.ledger.report(Trouble.TOO_MANY_CURVES, count=len(self.curves))

    def knows(self, leg: Leg, features: Floats) -> bool:
        return self._coverage.has(features)

    def add(self, behind: Track[L], ahead: Track[L]) -> None:
        """Two halves that leave one start in opposite directions."""
        arcs = behind.arcs + ahead.arcs
        if not arcs:
            if ahead.end != End.OUT_OF_TIME:
                self.family.report(Trouble.CURVE_NOT_STARTED, ahead.last.unknowns, self.kind)
            return
        self.halves.append((behind.arcs, ahead.arcs))
        self._coverage.add(np.vstack([*(part[::-1] for part in _features(behind)[::-1]), *_features(ahead)]))
        p1, p2 = np.vstack([*(part[::-1] for part in _line(behind)[::-1]), *_line(ahead)]).T.copy()
        self.curves.append(Curve(self.kind, p1, p2, ends=(behind.end, ahead.end), snap=self.snap_for(arcs)))

    def snap_for(self, arcs: list[Arc]) -> Snap:
        return Snap(self.family.span, arcs)


def _line(track: Track[L]) -> list[Floats]:
    return [arc.dense[:, PLANE] for arc in track.arcs] + ([] if track.tail is None else [track.tail])


def _features(track: Track[L]) -> list[Floats]:
    """Along its tail the orbit is taken to stay as it was."""
    if track.tail is None or not track.features:
        return track.features
    features = np.tile(track.features[LAST][LAST], (len(track.tail), 1))
    features[:, PLANE] = track.tail
    return [*track.features, features]
