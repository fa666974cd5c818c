"""Curves of folds of cycles and of period doubling in a plane."""

from dataclasses import replace

import numpy as np

from dynamics.kinds.delay.cycles.leg import DelayLeg
from dynamics.kinds.delay.cycles.starts import small_cycles
from dynamics.methods.continuation.arc import LAST, Arc
from dynamics.methods.continuation.copies import lies_on
from dynamics.methods.continuation.curve_set import CurveSet
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.follower import Arrival, Track, bridge, creeps_to_end, follow_curve
from dynamics.methods.continuation.snap import Snap
from dynamics.methods.cycles.branch_finder import CycleEvent
from dynamics.methods.local.scan_lines import ScanLine
from dynamics.results.diagrams import CURVE_ACCURACY, Curve, Pair, SpecialPoint
from dynamics.results.doubts import Trouble
from dynamics.results.ends import End

MULTIPLIERS = {"LPC": 1.0, "PD": -1.0}
_NEAR_GH = 0.02  # of the window: a curve is joined to a GH point from this far
_SMALL = 0.2  # in scales
_SLOW = 0.05  # a cycle's least speed over its greatest, beside a loop
_ON_LOOP = CURVE_ACCURACY / 2


class CriticalCurves(CurveSet):
    def __init__(self, family: Family, kind: str, gh_points: list[SpecialPoint], loops: list[Curve]) -> None:
        super().__init__(family, kind)
        self._gh_points, self._loops = gh_points if kind == "LPC" else [], loops

    def add_from_gh_points(self) -> None:
        for point in self.unreached(self._gh_points):
            state, place = np.array([point.x, point.y]), np.array(point.p)
            starts = small_cycles(self.family, state, point.coefficients["omega"], place, MULTIPLIERS["LPC"])
            start = next((one for one in starts if self.family.apart(one.parameters, place) <= CURVE_ACCURACY), None)
            if start is None:
                self.family.report(Trouble.CURVE_NOT_STARTED, place, self.kind)
            else:
                self.reached.add(point.p)
                self.add(Track([start]).arrive(Arrival(End.AT_GH, place[None])), self._follow(start))

    def add_from(self, line: ScanLine, event: CycleEvent[DelayLeg]) -> None:
        place, held = line.family.in_diagram(event.solved.parameters), line.held.which
        start = DelayLeg.moving(self.family, event.solved.profile, place, held, MULTIPLIERS[self.kind]).solved()
        if start is None:
            self.family.report(Trouble.CURVE_NOT_STARTED, place, self.kind)
        else:
            self.add_through(start, np.array([*start.profile.extent, *start.parameters]), self._follow)

    def snap_for(self, arcs: list[Arc]) -> Snap:
        return _MeshSnap(self.family.span, arcs)

    def _follow(self, leg: DelayLeg) -> Track[DelayLeg]:
        return follow_curve(self.family, leg, self._arrives)

    def _arrives(self, track: Track[DelayLeg]) -> Arrival | None:
        family, last, before = self.family, track.last, track.before
        for point in self._gh_points if last.relative_size < min(before.relative_size, _SMALL) else ():
            if (tail := bridge(family, track.arcs[LAST].row(LAST), np.array(point.p), _NEAR_GH)) is not None:
                self.reached.add(point.p)
                return Arrival(End.AT_GH, tail)
        is_at_loop = last.slowness < min(_SLOW, before.slowness) and lies_on(
            self._loops, last.parameters, family.span, _ON_LOOP
        )
        end = End.AT_LOOP if is_at_loop else last.leaves_domain()
        return Arrival(end) if end else creeps_to_end(family, track)


class _MeshSnap(Snap):
    """It solves on a finer mesh than the curve was followed on."""

    def __call__(self, p1: float, p2: float, hold: int | None = None) -> Pair | None:
        wanted, (nearest, arc) = np.array([p1, p2]), self.nearest(p1, p2)
        first, second = arc.dense[nearest.segment : nearest.segment + 2]
        guess = DelayLeg.on(arc, first + nearest.share * (second - first), second - first)
        if hold is not None:
            guess = replace(guess, parameters=np.where(np.arange(len(wanted)) == hold, wanted, guess.parameters))
        with np.errstate(all="ignore"):
            cycle = guess.refined(holding=hold)
        return None if cycle is None else (float(cycle.parameters[0]), float(cycle.parameters[1]))
