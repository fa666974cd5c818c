"""A periodic orbit, or a bifurcation of one, as equations for the continuation engine.

Each leg has its own start among the unknowns (multiple shooting), since one orbit through them all is too sensitive.
"""

import copy
import math
from typing import Self

import numpy as np

from dynamics.arrays import Floats
from dynamics.methods.continuation.engine import follow
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.problem import Halt, Rules, Run
from dynamics.methods.maps.period_map import FORWARD, Chart, Images, PeriodMap
from dynamics.methods.maps.periodic import Periodic, periodic_of_legs
from dynamics.results.ends import End

# The monitors. The first three vanish where a multiplier is 1, or −1, or the two have the product 1.
FOLD, FLIP, TORUS, PAIR, HALF_GAP = range(5)
TESTS = {"LPC": FOLD, "BPC": FOLD, "PD": FLIP, "TR": TORUS}
_MONITORS = HALF_GAP + 2  # PAIR is positive if the multipliers are complex. HALF_GAP is from the half-way point

_TOLERANCE = 1e-11
_DIFFERENCE = 1e-6  # of an unknown's scale
_WIDE_DIFFERENCE = 1e-4  # likewise, where a difference is differenced again
_KEEPS_AREAS = 1e-9
_LARGEST_EXPONENT = 300.0


class FixedPoints:
    """The unknowns are the starts of the legs, in the order of time, and the free parameters.

    With a `kind`, its test is one more equation. A branch point has Moore's system, with one more unknown after the
    starts, which is zero on a true one.
    """

    def __init__(self, family: Family, period_map: PeriodMap, chart: Chart, kind: str = "") -> None:
        self.family, self.map, self.chart, self.kind = family, period_map, chart, kind
        # The curve stops where this monitor changes its sign.
        self.ending: tuple[int, End] | None = (PAIR, End.AT_RESONANCE) if kind == "TR" else None
        self.size = 2 * chart.order  # of the starts
        self.scales = np.tile(family.domain.scales, chart.order)
        slack = [1.0] if kind == "BPC" else []  # Moore's system has one more unknown
        self._scale = np.concatenate([self.scales, slack, family.span])
        self._left_null, self._across = np.zeros(self.size), np.zeros(len(family.free))  # of Moore's system
        # At the unknowns that were last evaluated
        self._latest: Periodic | None = None
        self._leg_matrices = np.empty((0, 2, 2))

    def in_chart(self, chart: Chart, start: Floats, heading: Floats) -> Self:
        """For a run from this start."""
        new = copy.copy(self)
        new.chart, new._latest = chart, None
        if self.kind == "BPC" and new.orbit_at(start):
            along = self.family.parameters_of(heading) / self.family.span
            new._left_null = np.linalg.svd(new.slopes())[0][:, -1]
            new._across = along[::-1] * (-1, 1) / np.hypot(*along)
        return new

    def sharpened(self) -> Self:
        own = copy.copy(self)
        own.map = PeriodMap(self.map.system)
        own.map.longest = self.map.longest
        return own

    def follow(self, start: Floats, heading: Floats, rules: Rules) -> tuple[Run, Halt, float]:
        return follow(self, start, heading, rules)

    def orbit_at(self, u: Floats) -> Periodic | None:
        self._misses(u, self.family.parameters_of(u))
        return self._latest

    def evaluate(self, u: Floats) -> Floats:
        parameters = self.family.parameters_of(u)
        if self.kind == "BPC":
            move = _WIDE_DIFFERENCE * self._across * self.family.span
            change = self._misses(u, parameters + move) - self._misses(u, parameters - move)
            push = self._left_null @ change / (2 * _WIDE_DIFFERENCE)
            misses, monitors = self._misses(u, parameters) + u[self.size] * self._left_null, self._monitors()
            return np.concatenate([misses, [monitors[FOLD], push], monitors])
        misses, monitors = self._misses(u, parameters), self._monitors()
        return np.concatenate([misses, [self.test(self._latest, monitors)] if self.kind else [], monitors])

    def test(self, orbit: Periodic | None, monitors: Floats) -> float:
        return float(monitors[TESTS[self.kind]])

    def differentiate(self, u: Floats, values: Floats) -> Floats:
        count, by_differences = len(u) - 1, range(len(u))
        matrix = np.empty((count, len(u)))
        if not self.kind:
            if self._latest is None or (self._latest.point != u[:2]).any():
                self.evaluate(u)
            matrix[:, : self.size], by_differences = self.slopes() / self.scales, range(self.size, len(u))
        for column in by_differences:
            moved = u.copy()
            moved[column] += (_WIDE_DIFFERENCE if self.kind == "BPC" else _DIFFERENCE) * self._scale[column]
            matrix[:, column] = (self.evaluate(moved) - values)[:count] / (moved[column] - u[column])
        self._latest = None
        return matrix

    def slopes(self) -> Floats:
        """Of the misses by the starts, both in scales, at the unknowns that were last evaluated."""
        count, scales = self.chart.order, self.family.domain.scales
        blocks = np.zeros((count, 2, count, 2))
        for leg, (first, last) in enumerate(zip(*self._firsts_and_lasts(), strict=True)):
            blocks[leg, :, first] += self._leg_matrices[leg] * scales / scales[:, None]
            blocks[leg, :, last] -= np.eye(2)
        return blocks.reshape(self.size, self.size) if self._latest else np.full((self.size, self.size), np.nan)

    def _firsts_and_lasts(self) -> tuple[list[int], list[int]]:
        """The places of the points between which each leg runs, in the chart's direction of time."""
        count, way = self.chart.order, 1 if self.chart.direction == FORWARD else -1
        return [way * leg % count for leg in range(count)], [way * (leg + 1) % count for leg in range(count)]

    def _misses(self, u: Floats, parameters: Floats) -> Floats:
        """In scales."""
        self.map.set(self.family.free, parameters.tolist())
        points, (firsts, lasts) = u[: self.size].reshape(-1, 2), self._firsts_and_lasts()
        apart = self.map.images(points[firsts], self.chart._replace(order=1), _TOLERANCE)
        joined = Images(*(part.swapaxes(0, 1) for part in apart))
        self._leg_matrices = joined.matrices[0]
        self._latest = periodic_of_legs(self.map, self.chart, points[firsts], joined) if apart.is_whole.all() else None
        ends = joined.points[0] * (1, self.family.domain.dimension - 1)  # the idle variable is pinned at zero
        return self.map.offsets(ends, points[lasts]).ravel()

    def _monitors(self) -> Floats:
        orbit = self._latest
        if orbit is None:
            return np.full(_MONITORS, np.nan)
        trace, determinant, torus = orbit.matrix[0, 0] + orbit.matrix[1, 1], 0.0, -1.0
        if orbit.is_forced and orbit.dimension > 1:
            determinant = math.exp(min(orbit.area, _LARGEST_EXPONENT))
            torus = math.tanh(orbit.area) if abs(orbit.area) > _KEEPS_AREAS else 0.0
            if self.map.system.resets:  # which may turn areas over
                determinant = math.copysign(determinant, np.linalg.det(orbit.matrix))
        size = 1 + abs(trace) + abs(determinant)
        fold, flip = (1 - trace + determinant) / size, (1 + trace + determinant) / size
        half, is_odd = divmod(self.chart.order, 2)
        half_gap = (1.0, 1.0) if is_odd else self.map.offsets(orbit.points[half], orbit.point)
        return np.array([fold, flip, torus, (4 * determinant - trace**2) / size**2, *half_gap])
