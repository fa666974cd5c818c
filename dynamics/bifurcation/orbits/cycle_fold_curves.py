"""Curves of folds of cycles in a plane: from GH points, from neutral saddles, and standing alone."""

from collections.abc import Sequence

import numpy as np

from dynamics.arrays import Floats
from dynamics.bifurcation.engine.arc import nearest_on
from dynamics.bifurcation.engine.family import Family
from dynamics.bifurcation.engine.snap import Snap
from dynamics.bifurcation.orbits.cycle_problem import CycleChart, cycle_chart
from dynamics.bifurcation.orbits.cycle_tracks import (
    Track,
    covering,
    follow_track,
    shrinks_to,
    start_at_hopf,
    start_at_loop,
)
from dynamics.bifurcation.orbits.loop_curves import LoopCurves, joined_line
from dynamics.bifurcation.orbits.shooting import extent_of
from dynamics.bifurcation.results import CLOSED_UP, LOST, Curve, SpecialPoint

_AT_GH, _AT_LOOP = "it reaches a GH point", "it merges with a homoclinic curve"
_GRAZING = 1e-4  # at this distance from its saddle, a fold is within about 1e-8 of the loop in the plane


class CycleFoldCurves:
    def __init__(self, family: Family, gh_points: list[SpecialPoint], loops: LoopCurves) -> None:
        self.family, self._gh_points, self._loops = family, gh_points, loops
        self.curves: list[Curve] = []
        self.failed_starts: list[Floats] = []
        self._coverage = covering(family)
        self._reached: set[tuple[float, ...]] = set()

    def from_gh_points(self) -> None:
        for point in self._gh_points:
            if point.p in self._reached or self.family.deadline.passed():
                continue
            self._reached.add(point.p)
            chart = start_at_hopf(self.family, np.array([point.x, point.y, *point.p]))
            if chart is None:
                self.failed_starts.append(np.array(point.p))
            else:
                self._add(Track(chart, end=_AT_GH), follow_track(self.family, chart, np.array([1.0, 0, 0]), self._stop))

    def from_neutral_saddles(self) -> None:
        for point, (loop, unknowns) in zip(self._loops.points, self._loops.neutral, strict=True):
            chart = None if point.p in self._reached else start_at_loop(self.family, loop, unknowns)
            if chart is not None:
                self._from_chart(chart, np.array([1.0, 0.0, 0.0]))

    def from_fold(self, outline: Floats, parameters: Floats, along: int) -> None:
        """`along` is the parameter that was held when the fold was found."""
        self._from_chart(cycle_chart(self.family, outline, parameters), np.eye(3)[1 + along])

    def _from_chart(self, chart: CycleChart, heading: Floats) -> None:
        features = np.array([[*extent_of(chart.outline), *chart.start[3:]]])
        if self._coverage.lacks(features)[0] and not self.family.deadline.passed():
            ahead = follow_track(self.family, chart, heading, self._stop)
            closed = ahead.end == CLOSED_UP
            self._add(
                Track(chart, end=CLOSED_UP) if closed else follow_track(self.family, chart, -heading, self._stop), ahead
            )

    def _gh_near(self, chart: CycleChart) -> SpecialPoint:
        return min(self._gh_points, key=lambda point: np.abs((chart.start[3:] - point.p) / self.family.span).max())

    def _stop(self, chart: CycleChart, before: CycleChart) -> str:
        for point in self._gh_points:
            if shrinks_to(
                self.family, chart, before, np.array([point.x, point.y, *point.p]), point.coefficients["omega"]
            ):
                return _AT_GH
        if (chart.frame.size < np.minimum(before.frame.size, 1e-3 * np.array(self.family.system.scale))).all():
            return LOST  # `_tail` names the end
        if chart.closeness < min(_GRAZING, before.closeness):
            return _AT_LOOP
        return (
            "the cycle grows without bound"
            if (chart.frame.size > 100 * np.array(self.family.system.scale)).any()
            else ""
        )

    def _add(self, behind: Track, ahead: Track) -> None:
        family, arcs = self.family, behind.arcs + ahead.arcs
        if not arcs:
            self.failed_starts.append(ahead.last.start[3:])
            return
        tails = [self._tail(track) for track in (behind, ahead)]
        features = [*(part[::-1] for part in behind.features[::-1]), *ahead.features]
        self._coverage.add(np.vstack(features))
        for track, tail in zip((behind, ahead), tails, strict=True):
            if len(tail) > 1:
                self._coverage.add(np.hstack([np.tile(extent_of(track.last.outline), (len(tail), 1)), tail]))
        line = joined_line(behind.arcs, ahead.arcs, tails[0][::-1], tails[1])
        self.curves.append(Curve("LPC", *line.T.copy(), ends=(behind.end, ahead.end), snap=Snap(family, arcs)))  # type: ignore[misc]

    def _tail(self, track: Track) -> list[Sequence[float]]:
        """The rest of the way to the point at which the curve ends."""
        chart, family = track.last, self.family
        if track.end == LOST and self._gh_points and (chart.frame.size < 0.3 * np.array(family.system.scale)).all():
            # So near a GH point the fold is too weak to follow, and too close to the Hopf curve to matter.
            near = (np.abs(chart.start[3:] - self._gh_near(chart).p) < 0.05 * family.span).all()
            track.end = _AT_GH if near else LOST
        if track.end == _AT_GH:
            self._reached.add(self._gh_near(chart).p)
            return [self._gh_near(chart).p]
        if (
            track.end == LOST
            and family.system.quadrant
            and (chart.outline[:2].min(axis=1) < 2e-3 * chart.frame.size).any()
        ):
            track.end = "the cycle reaches the edge of the domain"
        if track.end == LOST and (chart.frame.size < 5e-3 * np.array(family.system.scale)).all():
            track.end = "the cycle shrinks to a point"
        if track.end in (LOST, _AT_LOOP) and chart.closeness < 1e-2 and track.arcs:
            track.end = _AT_LOOP
            return self._along_loop_curve(track)
        return []

    def _along_loop_curve(self, track: Track) -> list[Sequence[float]]:
        """From here on the fold is exponentially close to the loop, so the two curves are drawn as one."""
        span, here = self.family.span, track.last.start[3:]
        for curve in (curve for curve in self._loops.curves if curve.kind == "HL"):
            line = np.array([curve.p1, curve.p2]).T
            distance, index, _ = nearest_on(line / span, here / span)
            if distance > 2e-4:
                continue
            onward = (line[index + 1] - line[index]) / span @ (track.arcs[-1].tangents[-1, 3:] / span) > 0
            line = np.vstack([here, line[index + 1 :] if onward else line[index::-1]])
            places = [(nearest_on(line / span, point.p / span), point) for point in self._loops.points]
            free = [(place, point.p) for place, point in places if point.p not in self._reached]
            reached = [(place[1], point) for place, point in free if place[0] < 2e-4]
            if reached:
                stop, point = min(reached)
                self._reached.add(point)
                track.end = "it reaches an NS point"
                return [*line[1 : stop + 1].tolist(), point]
        return []
