"""Watching one half of a branch of cycles for the points at which it can end."""

import math

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.outline import Outline
from dynamics.kinds.planar.diagrams.connection import Connection, Transit, connection_near, transits_of
from dynamics.kinds.planar.shooting.cycle_chart import CycleChart
from dynamics.kinds.planar.shooting.cycle_leg import CycleLeg
from dynamics.kinds.planar.shooting.cycle_starts import UNSIGNED_MULTIPLIER, shrinks_to
from dynamics.kinds.planar.shooting.loop_chart import loop_chart
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.follower import Arrival, Track, measured_end, why_stopped
from dynamics.methods.cycles.cycle_lines import CyclePoint, HopfPoint
from dynamics.results.diagrams import CURVE_ACCURACY
from dynamics.results.ends import End

# Ends at a saddle. Distances from it are in the cycle's frame.
_NEAR_LOOP = 0.03  # so near, a loop is sought
_AS_GOOD_AS_LOOP = 1e-6  # so near, the cycle cannot be told from one
_NEAREST_ONLY = 2  # times the distance from the nearest
_LOOP_AHEAD = 0.01  # of the range; a loop that is further off may be another's
_STANDING_STILL = 1e-4  # of the range, in one leg
_ALONG_AXIS = 0.05  # of the cycle's size

_AT_SNIC = 2e-3  # of the range
_THROUGH_SNIC = 0.05  # in the cycle's frame: so near, it passes through the fold
_VANISHED = 1e-3  # in scales: so small a cycle is at a Hopf point
_AT_REST = 1e-7  # of the range, in one leg, likewise
_FADED = 1e-2  # a log multiplier
_LARGEST = 1e3  # in scales; a smaller one is followed unless it is seen to grow without bound
_LARGE = 20  # likewise: from this size on that is watched for


class BranchEnding:
    def __init__(self, family: Family, hopf: list[HopfPoint], snics: list[Floats], known: list[Connection]) -> None:
        """A connection at which it ends is added to `known`."""
        self._family, self._hopf_points, self._snics, self._known = family, hopf, snics, known
        self.rest: list[CyclePoint] = []  # of the branch, from its last cycle to a loop
        self.hopf: HopfPoint | None = None

    def arrives(self, track: Track[CycleLeg]) -> Arrival | None:
        chart, before = track.last.chart, track.before.chart
        end = self._at_hopf(chart, before) or self._near_saddle(chart, before) or self._at_snic(chart, before)
        if end is None and chart.relative_size > max(_LARGE, before.relative_size):
            end = (why_stopped if chart.relative_size > _LARGEST else measured_end)(self._family, track)
        return None if end is None else Arrival(end)

    def at_saddles(self, chart: CycleChart) -> End | None:
        """If the cycle is about to become a loop, or a chain of orbits from saddle to saddle."""
        transits = transits_of(chart)
        end = self._solved(chart, transits)
        if end is None and len(transits) > 1:  # it may merely pass by all saddles but the nearest
            return self._solved(chart, transits_of(chart, _NEAREST_ONLY * chart.closeness))
        return end

    def _solved(self, chart: CycleChart, transits: list[Transit]) -> End | None:
        family, known = self._family, self._known
        for saddle, outline in transits:
            if self._runs_along_axis(outline, chart):
                continue
            guess = np.array([*saddle, *chart.parameters, 0.0])
            charts = (
                loop_chart(family.with_dummy(), outline, guess, len(transits) == 1, attempt) for attempt in (0, 1)
            )
            loop = next(
                filter(None, (connection_near(family, transit.problem, transit.unknowns) for transit in charts)), None
            )
            if loop is not None and loop.is_wanted and family.apart(loop.point, chart.unknowns) <= _LOOP_AHEAD:
                known += [] if any(map(loop.same_as, known)) else [loop]
                extent = loop.extent if len(transits) == 1 else chart.frame.extent
                self.rest = [chart.on_branch._replace(extent=extent, parameter=loop.parameter, period=math.nan)]
        return End.AT_LOOP if self.rest else None

    def in_family(self, chart: CycleChart) -> End | None:
        """If its multiplier has faded to 1 at a centre, or at an end of the range, where one may lie unseen."""
        family = self._family
        centres = [hopf.unknowns for hopf in self._hopf_points if hopf.l1 == 0]
        is_there = any(
            family.apart(chart.unknowns, place) < CURVE_ACCURACY for place in (family.low, family.high, *centres)
        )
        return End.JOINS_FAMILY if is_there and abs(chart.outline.log_multiplier) < _FADED else None

    def _runs_along_axis(self, transit: Outline, chart: CycleChart) -> bool:
        """An invariant axis joins its saddles for all parameters."""
        is_along = np.abs(transit.points).max(axis=1) < _ALONG_AXIS * chart.frame.size
        return bool((is_along & self._family.system.invariant_axes).any())

    def _at_hopf(self, chart: CycleChart, before: CycleChart) -> End | None:
        for hopf in self._hopf_points:
            if chart.outline.log_multiplier * hopf.l1 >= 0 and shrinks_to(chart, before, hopf.unknowns, hopf.omega):
                self.hopf = hopf
                return End.AT_HOPF
        is_at_rest = self._family.apart(chart.unknowns, before.unknowns) < _AT_REST and math.isinf(chart.closeness)
        has_vanished = chart.relative_size < min(_VANISHED, before.relative_size)
        is_faded = abs(chart.outline.log_multiplier) < UNSIGNED_MULTIPLIER
        return End.ORBIT_SHRINKS if is_at_rest and has_vanished and is_faded else None

    def _near_saddle(self, chart: CycleChart, before: CycleChart) -> End | None:
        if not chart.closeness < min(before.closeness, _NEAR_LOOP):
            return None
        is_on_axis = np.abs(chart.saddle.at) < _AS_GOOD_AS_LOOP * chart.frame.size
        if (is_on_axis & self._family.system.invariant_axes).any():
            # A cycle can pass exponentially close to a saddle on an invariant axis with no connection anywhere near.
            is_still = self._family.apart(chart.unknowns, before.unknowns) < _STANDING_STILL
            return self.at_saddles(chart) if is_still and chart.closeness < _AS_GOOD_AS_LOOP else None
        if chart.closeness < _AS_GOOD_AS_LOOP:
            return End.GRAZES_SADDLE
        # At the loop the cycle has the stability of the saddle's trace. Until then a fold lies ahead.
        is_settled = chart.saddle.trace * chart.outline.log_multiplier > 0 and len(transits_of(chart)) == 1
        if not is_settled or self.at_saddles(chart) is None:
            return None
        (loop,) = self.rest
        in_state = np.abs(np.subtract(loop.extent, chart.frame.extent)) / np.repeat(self._family.domain.scales, 2)
        if (
            self._family.is_rough
            or min(self._family.apart([loop.parameter], chart.parameters), in_state.max()) <= CURVE_ACCURACY
        ):
            return End.AT_LOOP
        self.rest = []
        return None

    def _at_snic(self, chart: CycleChart, before: CycleChart) -> End | None:
        for point in self._snics if chart.outline.duration > before.outline.duration else []:
            fold = np.array(self._family.domain.nearest_copy(point, chart.frame.centre))
            if (
                self._family.apart(chart.unknowns, point) < _AT_SNIC
                and chart.frame.distances(fold).min() < _THROUGH_SNIC
            ):
                return End.AT_SNIC
        return None
