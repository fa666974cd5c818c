"""Curves of folds of cycles in a plane: from GH points, from neutral saddles, and standing alone."""

from dataclasses import replace

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.outline import Outline
from dynamics.kinds.planar.diagrams.connection import transits_of
from dynamics.kinds.planar.diagrams.neutral_loops import NeutralLoop, neutral_loops
from dynamics.kinds.planar.shooting.cycle_chart import cycle_chart
from dynamics.kinds.planar.shooting.cycle_leg import CycleLeg
from dynamics.kinds.planar.shooting.cycle_starts import shrinks_to, start_at_hopf, start_at_loop, surrounds
from dynamics.kinds.planar.shooting.loop_chart import loop_chart
from dynamics.kinds.planar.shooting.loop_leg import ConnectionLeg
from dynamics.methods.continuation.arc import FIRST, LAST
from dynamics.methods.continuation.curve_set import CurveSet
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.follower import Arrival, Track, bridge, creeps_to_end, follow_curve, why_stopped
from dynamics.methods.continuation.snap import PLANE
from dynamics.methods.cycles.branch_finder import CycleEvent
from dynamics.methods.lines import nearest_on
from dynamics.methods.local.bt_loops import LoopCurves
from dynamics.methods.local.scan_lines import ScanLine
from dynamics.results.diagrams import CURVE_ACCURACY, SpecialPoint
from dynamics.results.doubts import Trouble
from dynamics.results.ends import End

_BRIDGE_TO_GH = 0.015  # of the window; so near a GH point a fold may be too weak to follow
_BRIDGE_FROM_STALL = 0.05  # likewise, from where it has stalled
_SMALLEST = 1e-3  # in scales: a fold of smaller cycles is not followed
_LARGEST = 1e3  # likewise, of larger ones

# Beside a saddle a fold is exponentially close to the loop, and the two curves are drawn as one.
_GRAZING = 1e-4  # in the cycle's frame; there they are within about 1e-8 in the plane
_NEAR_SADDLE = 1e-2  # likewise: so near, a fold that has stalled may lie on a loop's curve
_ON_LOOP_CURVE = 2e-4  # of the window


class CycleFoldCurves(CurveSet):
    def __init__(self, family: Family, gh_points: list[SpecialPoint], loops: LoopCurves[ConnectionLeg]) -> None:
        """A homoclinic curve that a fold runs into is added to `loops`, if it is new."""
        super().__init__(family, "LPC")
        self._gh_points, self._loops, self._loops_noted = gh_points, loops, 0
        self.neutral: list[NeutralLoop] = []

    def note_new_loops(self) -> None:
        self.neutral += neutral_loops(self._loops, self._loops_noted)
        self._loops_noted = len(self._loops.curves)

    def add_from_gh_points(self) -> None:
        family = self.family
        for point in self.unreached(self._gh_points):
            self.reached.add(point.p)
            if (chart := start_at_hopf(family, _unknowns_of(point))) is None:
                family.report(Trouble.CURVE_NOT_STARTED, point.p, self.kind)
                continue
            leg = CycleLeg.growing(chart)
            ahead, tail = self._follow(leg), None
            if ahead.arcs:
                row = ahead.arcs[FIRST].row(FIRST)
                tail = bridge(family, row._replace(tangent=-row.tangent), np.array(point.p), _BRIDGE_TO_GH)
            self.add(
                self._follow(leg.turned()) if tail is None else Track([leg]).arrive(Arrival(End.AT_GH, tail)), ahead
            )

    def add_from_neutral_loops(self) -> None:
        family = self.family
        for neutral in self.neutral:
            if neutral.point.p in self.reached or family.ledger.out_of_time():
                continue
            if not neutral.comes_out:
                self._add_hidden(neutral)
            elif chart := start_at_loop(family, *neutral.last_hiding) or start_at_loop(family, *neutral.loop):
                self._add_through(CycleLeg.growing(chart))
            else:
                family.report(Trouble.CURVE_NOT_STARTED, neutral.point.p, self.kind)

    def _add_hidden(self, neutral: NeutralLoop) -> None:
        """A curve that never comes out from behind the loops is that stretch of theirs."""
        span, line, start = self.family.span, neutral.curve.line(), neutral.point.p
        self.reached.add(start)
        first, last = (nearest_on(line / span, p / span).segment for p in (start, neutral.last_hiding.unknowns[PLANE]))
        line = np.vstack([start, line[first + 1 :] if last >= first else line[first::-1]])
        end = End.LEAVES_WINDOW if neutral.curve.ends[last >= first] == End.LEAVES_WINDOW else End.AT_LOOP
        if (arrival := self._at_next_neutral(line)) is not None and arrival.tail is not None:
            end, line = arrival.end, np.vstack([start, arrival.tail])
        p1, p2 = line.T.copy()
        self.curves.append(replace(neutral.curve, kind=self.kind, p1=p1, p2=p2, ends=(End.AT_NS, end)))

    def add_fold(self, line: ScanLine, fold: CycleEvent[Outline]) -> None:
        chart = cycle_chart(self.family, fold.solved, line.family.in_diagram([fold.parameter]))
        self._add_through(CycleLeg.moving(chart, line.held.which))

    def _add_through(self, leg: CycleLeg) -> None:
        self.add_through(leg, leg.chart.features, self._follow)

    def _follow(self, leg: CycleLeg) -> Track[CycleLeg]:
        track = follow_curve(self.family, leg, self._arrives)
        if track.arcs and track.end in (End.LOST, End.ORBIT_SHRINKS, End.GRAZES_SADDLE, End.MEETS_EQUILIBRIUM):
            points = [point for point in self._gh_points if surrounds(track.last.chart, _unknowns_of(point))]
            arrival = self._at_gh(track, points, _BRIDGE_FROM_STALL) or self._along_loop_curve(track)
            if arrival is None and track.last.chart.closeness < _GRAZING:
                self._add_grazed_loop(track)
                arrival = self._along_loop_curve(track)
            return track if arrival is None else track.arrive(arrival)
        return track

    def _add_grazed_loop(self, track: Track[CycleLeg]) -> None:
        family, loops, cycle = self.family, self._loops, track.last.chart
        transits = transits_of(cycle)
        if len(transits) == 1 and cycle.frame.weights.min() == 1:  # not along an invariant axis
            chart = loop_chart(family, transits[0].outline, np.array([*transits[0].saddle, *cycle.parameters]), True)
            leg = ConnectionLeg.moving(chart, track.arcs[LAST].tangents[LAST, PLANE] / family.span)
            loops.add_through(leg, chart.features, loops.follow)
            self.note_new_loops()

    def _arrives(self, track: Track[CycleLeg]) -> Arrival | None:
        chart, before = track.last.chart, track.before.chart
        near = [gh for gh in self._gh_points if shrinks_to(chart, before, _unknowns_of(gh), gh.coefficients["omega"])]
        if arrival := self._at_gh(track, near, _BRIDGE_TO_GH):
            return arrival
        if chart.closeness < min(_GRAZING, before.closeness):
            return Arrival(End.GRAZES_SADDLE)
        is_too_small = chart.relative_size < min(_SMALLEST, before.relative_size)
        if is_too_small or chart.relative_size > _LARGEST:
            return Arrival(why_stopped(self.family, track))
        return creeps_to_end(self.family, track)

    def _at_gh(self, track: Track[CycleLeg], points: list[SpecialPoint], longest: float) -> Arrival | None:
        for point in points if track.last.chart.relative_size < track.before.chart.relative_size else []:
            if (tail := bridge(self.family, track.arcs[LAST].row(LAST), np.array(point.p), longest)) is not None:
                self.reached.add(point.p)
                return Arrival(End.AT_GH, tail)
        return None

    def _along_loop_curve(self, track: Track[CycleLeg]) -> Arrival | None:
        """Up to the next neutral saddle on it, if there is one that no other curve has reached."""
        span, here = self.family.span, track.last.chart.parameters
        # One that runs into a fold of equilibria stops just short of where the loops begin.
        is_at_fold = track.end == End.MEETS_EQUILIBRIUM
        for curve in self._loops.curves if is_at_fold or track.last.chart.closeness < _NEAR_SADDLE else []:
            line = curve.line()
            distance, step, _ = nearest_on(line / span, here / span)
            if distance > (CURVE_ACCURACY if is_at_fold else _ON_LOOP_CURVE):
                continue
            is_onward = (line[step + 1] - line[step]) / span @ (track.arcs[LAST].tangents[LAST, PLANE] / span) > 0
            line = np.vstack([here, line[step + 1 :] if is_onward else line[step::-1]])
            return self._at_next_neutral(line) or Arrival(End.AT_LOOP)
        return None

    def _at_next_neutral(self, line: Floats) -> Arrival | None:
        span = self.family.span
        free = [neutral.point.p for neutral in self.neutral if neutral.point.p not in self.reached]
        places = [(nearest_on(line / span, point / span), point) for point in free]
        ahead = [(place.segment, point) for place, point in places if place.distance < _ON_LOOP_CURVE]
        if not ahead:
            return None
        last, point = min(ahead)
        self.reached.add(point)
        return Arrival(End.AT_NS, np.vstack([line[1 : last + 1], point]))


def _unknowns_of(point: SpecialPoint) -> Floats:
    return np.array([point.x, point.y, *point.p])
