"""Branches of periodic orbits along one parameter, with their folds, doublings, tori and branch points."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.flow.outline import COARSELY_SAMPLED, same_closed_orbit
from dynamics.methods.continuation.arc import FIRST, LAST, Arc, Cut, Row, axis, corrected
from dynamics.methods.continuation.cycle_lines import CyclePoint
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.follower import Arrival, Track, follow_both_ways
from dynamics.methods.continuation.interpolation import PARTS, sign_changes
from dynamics.methods.lines import nearest_on
from dynamics.methods.local.equilibrium_branches import BRANCH_TROUBLES
from dynamics.methods.maps.equations import FLIP, FOLD, PAIR, TORUS, FixedPoints
from dynamics.methods.maps.leg import MapLeg, follow_orbits, rules_of
from dynamics.methods.maps.period_map import PeriodMap
from dynamics.methods.maps.periodic import SAME_POINT, Periodic, extent_of_periodic
from dynamics.methods.maps.search import HIGHEST_ORDER
from dynamics.model.derivative import has_constant_jacobian
from dynamics.results.diagrams import SpecialPoint, special_point
from dynamics.results.doubts import Trouble
from dynamics.results.ends import End

_BESIDE_POINT = 4e-3  # in scales: where a branch that leaves a point is started
_NEARER = 10  # at a second try
_UPRIGHT = 1e-7  # a branch whose parameter has so small a slope is the family of a piecewise linear equation
_NEAR_BRANCH = 0.05  # in scales: only so near is a branch solved for, to compare
_SAME_ORBIT = 1e-4  # in scales
_SAME_PERIOD = 1e-5  # relative
_SAME_EVENT = 1e-6  # of the range
_NEUTRAL = -1e-300  # as a logarithm, so that a neutral orbit is drawn as stable
_AT_EVENT = 1e-7  # of a monitor
_NEAR_ONE = 1e-3  # of the logarithm of a multiplier
_LONG_STEP = 0.02  # in whose middle the extent is taken too
_ITERATIONS = 30  # of regula falsi
_LOCATED = 1e-9  # of a step
_CURVED = 0.03  # of a step: within less, the curve is as good as straight
_HIGHEST_ORDER_IN_PLANE = 2


class Event(NamedTuple):
    kind: str
    unknowns: Floats
    orbit: Periodic


class Branch(NamedTuple):
    behind: Track[MapLeg]
    ahead: Track[MapLeg]

    @property
    def arcs(self) -> list[Arc[FixedPoints]]:
        return self.behind.arcs + self.ahead.arcs


class MapBranches:
    def __init__(self, family: Family) -> None:
        self.family, self.map = family, PeriodMap(family.system)
        self.branches: list[Branch] = []
        self.events: list[Event] = []
        self._waiting: list[Event] = []
        # Then nothing leaves a point but a line of periodic orbits, all at one value of the parameter.
        self._is_linear = has_constant_jacobian(family.system.rates)
        self._is_linear &= not family.system.resets and not self.map.motion.program.guards

    def add_through(self, orbit: Periodic, value: float) -> None:
        """The branch of an orbit at this value of the parameter, unless it is known; and those that leave it."""
        start = np.append(orbit.in_time, value)
        self._add(orbit, start, axis(len(start), LAST) * self.family.span[0], both_ways=True)
        while self._waiting and not self.family.ledger.out_of_time():
            self._leave(self._waiting.pop(0))

    def lines(self) -> list[list[CyclePoint]]:
        lines = []
        for behind, ahead in self.branches:
            before, after = ([one for arc in track.arcs for one in _points_of(arc)] for track in (behind, ahead))
            lines.append(before[::-1] + after)
        return [line for line in lines if len(line) > 1]

    def points(self) -> list[SpecialPoint]:
        return [
            special_point(one.kind, one.unknowns[LAST:], one.unknowns, period=one.orbit.period) for one in self.events
        ]

    def _add(self, orbit: Periodic, start: Floats, heading: Floats, *, both_ways: bool) -> None:
        family = self.family
        if any(self._crossing(arc, orbit, start[LAST]) for branch in self.branches for arc in branch.arcs):
            return
        if len(self.branches) == budgets.CYCLE_BRANCHES:
            family.ledger.report(Trouble.TOO_MANY_BRANCHES, subject="cycles", count=len(self.branches))
            return

        def closes(track: Track[MapLeg]) -> Arrival | None:
            arc = track.arcs[LAST]
            cut = self._crossing(arc, orbit, start[LAST], first=len(track.arcs) == 1)
            if cut is None:
                return None
            track.arcs[LAST] = arc.through(slice(cut.step + 1), cut.row)
            return Arrival(End.CLOSES)

        first = MapLeg(FixedPoints(family, self.map, orbit.chart), start, heading)
        if both_ways:
            behind, ahead = follow_both_ways(first, lambda leg: follow_orbits(leg, closes))
        else:
            behind, ahead = Track([first], End.AT_PARENT), follow_orbits(replace(first, step=_BESIDE_POINT), closes)
        for track in (behind, ahead):
            track.arcs = [self._with_events(arc) for arc in track.arcs]
            for leg in track.legs:
                if leg.corner:
                    self._note("LPC", track.arcs[FIRST].problem, leg.corner)
            if trouble := BRANCH_TROUBLES.get(track.end):
                family.report(trouble, track.arcs[LAST].points[LAST] if track.arcs else start, "cycles")
        self.branches.append(Branch(behind, ahead))

    def _crossing(self, arc: Arc[FixedPoints], orbit: Periodic, value: float, *, first: bool = False) -> Cut | None:
        """Where an arc passes through this orbit. If it is the `first` of its track, not at its own start."""
        if arc.problem.chart.order != orbit.chart.order or (arc.problem.chart.section is None) != (
            orbit.chart.section is None
        ):
            return None
        if not orbit.chart.section and (cut := self._passage(arc, orbit, value)) and not (first and cut.step == 0):
            return cut
        values = arc.points[:, LAST] - value
        for step in np.flatnonzero(values[:-1] * values[1:] <= 0).tolist():
            guess = arc.guess_between(step, abs(values[step]) / (abs(values[step + 1] - values[step]) or 1.0))
            is_far = self.map.gaps(orbit.points, guess[:2]).min() > _NEAR_BRANCH and not orbit.chart.section
            if is_far or (first and step == 0):
                continue
            row = corrected(arc.problem, np.append(guess[:LAST], value), axis(len(guess), LAST), arc.rules, SAME_POINT)
            own = row and arc.problem.orbit_at(row.point)
            if row and own and self._are_same(own, orbit):
                return Cut(step, row._replace(tangent=arc.tangents[step]))
        return None

    def _passage(self, arc: Arc[FixedPoints], orbit: Periodic, value: float) -> Cut | None:
        """By its place alone. Beside a fold, one step can pass the value of the parameter and come back."""
        lags = (arc.dense[:, LAST] - value) / self.family.span[0]
        for point in orbit.points if len(arc) > 1 else ():
            offsets = self.map.offsets(arc.dense[:, :2], point)
            near = np.flatnonzero(np.abs(offsets).max(axis=1) < _NEAR_BRANCH)
            stretch = near[: np.append(np.diff(near) > 1, True).argmax() + 1]
            if len(stretch) > 1:
                nearest = nearest_on(np.column_stack([offsets, lags])[stretch], np.zeros(3))
                if nearest.distance < _SAME_ORBIT:
                    step, part = divmod(int(stretch[0]) + nearest.segment, PARTS)
                    return Cut(step, arc.between(step, (part + nearest.share) / PARTS) or arc.row(step + 1))
        return None

    def _are_same(self, first: Periodic, second: Periodic) -> bool:
        """At the parameters that the map has now."""
        if not first.chart.section:
            return bool(self.map.gaps(second.points, first.point).min() < _SAME_ORBIT)
        if not math.isclose(first.period, second.period, rel_tol=_SAME_PERIOD) or first.winding != second.winding:
            return False
        one, other = extent_of_periodic(self.map, first), extent_of_periodic(self.map, second)
        return any(first.winding) or same_closed_orbit(one, other, COARSELY_SAMPLED)

    def _with_events(self, arc: Arc[FixedPoints]) -> Arc[FixedPoints]:
        cuts = []
        for monitor, kind in ((FOLD, "LPC"), (FLIP, "PD"), (TORUS, "TR")):
            for step in self.family.ledger.while_in_time(sign_changes(arc.monitors[:, monitor])):
                if monitor == TORUS and arc.monitors[step : step + 2, PAIR].max() < 0:
                    continue
                row = _located(arc, step, monitor, rough=self.family.is_rough)
                turns = arc.tangents[step, LAST] * arc.tangents[step + 1, LAST] < 0
                if row is None:
                    self.family.report(Trouble.POINT_NOT_LOCATED, arc.points[step], kind)
                elif monitor != TORUS or row.monitors[PAIR] > 0:
                    cuts.append(Cut(step, row))
                    self._note("BPC" if monitor == FOLD and not turns else kind, arc.problem, row)
        return arc.with_rows(cuts)

    def _note(self, kind: str, problem: FixedPoints, row: Row) -> None:
        if self.family.margin(row.point) < 0:
            return
        orbit = problem.orbit_at(row.point)
        if orbit is None:
            self.family.report(Trouble.POINT_NOT_LOCATED, row.point, kind)
            return
        near = (
            one for one in self.events if one.kind == kind and self.family.apart(one.unknowns, row.point) < _SAME_EVENT
        )
        if not any(self.map.gaps(one.orbit.points, orbit.point).min() < _BESIDE_POINT for one in near):
            self.events.append(event := Event(kind, row.point, orbit))
            if kind in ("PD", "BPC") and not orbit.chart.section and not self._is_linear:
                self._waiting.append(event)

    def _leave(self, event: Event) -> None:
        """Along the eigenvector. Both ways lead to the same doubled orbit, half a period apart."""
        family, orbit, doubles = self.family, event.orbit, event.kind == "PD"
        if doubles and 2 * orbit.chart.order > (_HIGHEST_ORDER_IN_PLANE if family.is_rough else HIGHEST_ORDER):
            if not family.is_rough:
                family.report(Trouble.MANY_TURNS, event.unknowns)
            return
        turns, (across, up) = 1 + doubles, orbit.chart.winding
        chart = orbit.chart._replace(order=turns * orbit.chart.order, winding=(turns * across, turns * up))
        problem = FixedPoints(family, self.map, chart)
        start = np.append(np.tile(event.unknowns[:LAST], turns), event.unknowns[LAST])
        if problem.orbit_at(start) is None:
            family.report(Trouble.BRANCH_NOT_STARTED, start, "cycles")
            return
        vector = np.append(np.linalg.svd(problem.slopes())[2][LAST] * problem.scales, 0.0)
        for heading in (vector,) if doubles else (vector, -vector):
            if family.domain.contains(*(start + _BESIDE_POINT * heading)[:2]):
                self._add_beside(problem, start, heading)

    def _add_beside(self, problem: FixedPoints, point: Floats, heading: Floats) -> None:
        family = self.family
        for distance in (_BESIDE_POINT, _BESIDE_POINT / _NEARER):
            row = corrected(problem, point + distance * heading, heading, rules_of(problem), SAME_POINT)
            if row and (orbit := problem.orbit_at(row.point)):
                if family.apart(row.point, point) > _UPRIGHT * distance and family.margin(row.point) > 0:
                    self._add(orbit, row.point, row.tangent, both_ways=False)
                return
        family.report(Trouble.BRANCH_NOT_STARTED, point, "cycles")


def _located(arc: Arc[FixedPoints], step: int, monitor: int, *, rough: bool) -> Row | None:
    """By regula falsi, which also ends where the monitor jumps over zero."""
    ends = [(0.0, arc.row(step)), (1.0, arc.row(step + 1))]
    weights, chord, last = [row.monitors[monitor] for _, row in ends], arc.points[step + 1] - arc.points[step], -1.0
    for _ in range(_ITERATIONS):
        (low, below), (high, above) = ends
        part = weights[0] / (weights[0] - weights[1])
        share = low + (high - low) * part
        guess = (
            arc.guess_between(step, share) if high - low > _CURVED else below.point + part * (above.point - below.point)
        )
        # At a branch point the corrector is singular, and fails only once it is as good as there.
        row = corrected(arc.problem, guess, chord, arc.rules, SAME_POINT)
        if row is None:
            return below._replace(point=guess) if min(high - low, abs(share - last)) < _CURVED**2 else None
        if abs(share - last) < (_CURVED**2 if rough else _LOCATED) or row.monitors[monitor] == 0:
            return row
        side = int((row.monitors[monitor] > 0) != (below.monitors[monitor] > 0))
        weights[1 - side] *= (
            max(1 - row.monitors[monitor] / ends[side][1].monitors[monitor], 0.0) or 0.5
        )  # Anderson and Björck
        ends[side], weights[side], last = (share, row), row.monitors[monitor], share
    return row


def _points_of(arc: Arc[FixedPoints]) -> Iterator[CyclePoint]:
    problem, lengths = arc.problem, np.abs(np.diff(arc.points, axis=0) / arc.rules.scale).max(axis=1)
    for index, point in enumerate(arc.points):
        if orbit := problem.orbit_at(point):
            # Where two multipliers meet they magnify the error of a point, which would move the change of stability.
            is_at_event = np.abs(arc.monitors[index, [FOLD, FLIP]]).min() < _AT_EVENT
            one = _cycle_point(problem.map, orbit, point)
            yield one._replace(log_multiplier=0.0) if is_at_event and abs(one.log_multiplier) < _NEAR_ONE else one
        if orbit and index < len(lengths) and lengths[index] > _LONG_STEP:
            between = arc.guess_between(index, 0.5)
            if middle := problem.orbit_at(between):
                yield _cycle_point(problem.map, middle, between)


def _cycle_point(period_map: PeriodMap, orbit: Periodic, unknowns: Floats) -> CyclePoint:
    extent = extent_of_periodic(period_map, orbit)
    exponent = float(np.clip(orbit.log_multiplier or _NEUTRAL, -1.0, 1.0))
    return CyclePoint(extent, float(unknowns[LAST]), exponent, orbit.period, orbit.winding)
