"""A periodic orbit, or a bifurcation of one, as equations for the continuation engine.

The unknowns are the nodes x₀ … xₖ₋₁ of a chain of links Fᵢ, and the free parameters p.

    periodic orbit    Gᵢ = Fᵢ(xᵢ, p) − xᵢ₊₁ = 0,  with xₖ = x₀
    LPC, PD or TR     G = 0,  and that test of the multipliers = 0
    BPC               G + s·w = 0,  the fold's test = 0,  wᵀ·∂G/∂p = 0 across the curve    (Moore, 1980)

There w is a fixed guess of the left null vector of ∂G/∂x, and s is one more unknown, which is zero on a true BPC.
"""

import copy
from typing import Self

import numpy as np

from dynamics.arrays import Floats
from dynamics.methods.continuation.arc import axis
from dynamics.methods.continuation.engine import follow
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.problem import Halt, Rules, Run
from dynamics.methods.maps.period_map import PeriodMap, periodic_through
from dynamics.methods.maps.periodic import Chart, Periodic
from dynamics.model.domain import Winding
from dynamics.results.ends import End

# The monitors: the multipliers' Tests, and then the offsets of the orbit's half-way point from its first.
FOLD, FLIP, TORUS, PAIR, HALF_GAP = range(5)
TESTS = {"LPC": FOLD, "BPC": FOLD, "PD": FLIP, "TR": TORUS}

_TOLERANCE = 1e-11  # of integration, so that a difference keeps five digits
_DIFFERENCE = 1e-6  # of an unknown's scale
_WIDE_DIFFERENCE = 1e-4  # likewise, where a difference is differenced again


class FixedPoints:
    """With a `kind`, it is the system of that bifurcation."""

    def __init__(self, family: Family, period_map: PeriodMap, chart: Chart, kind: str = "") -> None:
        self.family, self.kind = family, kind
        # The curve stops where this monitor changes its sign.
        self.ending: tuple[int, End] | None = (PAIR, End.AT_RESONANCE) if kind == "TR" else None
        self._take(period_map, chart)
        self._winding: Winding | None = None  # on a circle, of every orbit of the curve, once it is known

    def _take(self, period_map: PeriodMap, chart: Chart) -> None:
        self.map, self.chart, self.space = period_map, chart, period_map.space
        self.scales = np.tile(self.space.scales, len(chart.links))  # of the nodes
        self.size = len(self.scales)
        self._scale = np.concatenate([self.scales, [1.0] if self.kind == "BPC" else [], self.family.span])
        self._left_null, self._across = np.zeros(self.size), np.zeros(len(self.family.free))  # of Moore's system
        self._latest: Periodic | None = None  # at the unknowns that were last evaluated

    def in_chart(self, period_map: PeriodMap, chart: Chart, start: Floats, heading: Floats) -> Self:
        """For a run from this start."""
        new = copy.copy(self)
        new._take(period_map, chart)
        if self.space.angles and self._winding is None and (orbit := new.orbit_at(start)):
            new._winding = orbit.winding
        if self.kind == "BPC" and (orbit := new.orbit_at(start)):
            along = self.family.parameters_of(heading) / self.family.span
            new._left_null = np.linalg.svd(slopes_of(orbit))[0][:, -1]
            new._across = along[::-1] * (-1, 1) / np.hypot(*along)
        return new

    def sharpened(self) -> Self:
        own = copy.copy(self)
        own.map = self.map.copy()
        return own

    def follow(self, start: Floats, heading: Floats, rules: Rules) -> tuple[Run, Halt, float]:
        return follow(self, start, heading, rules)

    def nodes_of(self, u: Floats) -> Floats:
        return u[: self.size].reshape(-1, self.space.dimension)

    def orbit_at(self, u: Floats, parameters: Floats | None = None) -> Periodic | None:
        """It leaves the map at those parameters, which by default are the last unknowns."""
        self.map.set(self.family.free, (self.family.parameters_of(u) if parameters is None else parameters).tolist())
        orbit = periodic_through(self.map, self.chart, self.nodes_of(u), _TOLERANCE)
        # The misses are taken the short way round, so a step could otherwise land in the next tongue.
        self._latest = orbit if orbit and (self._winding is None or orbit.winding == self._winding) else None
        return self._latest

    def evaluate(self, u: Floats) -> Floats:
        last_equations = [self._push_across(u)] if self.kind == "BPC" else []
        orbit = self.orbit_at(u)
        if orbit is None:
            return np.full(len(u) - 1 + HALF_GAP + self.space.dimension, np.nan)
        misses, monitors = orbit.misses.ravel(), _monitors(orbit)
        if self.kind == "BPC":
            misses = misses + u[self.size] * self._left_null
        return np.concatenate([misses, [self.test(orbit, monitors)] if self.kind else [], last_equations, monitors])

    def test(self, orbit: Periodic, monitors: Floats) -> float:
        return float(monitors[TESTS[self.kind]])

    def differentiate(self, u: Floats, values: Floats) -> Floats:
        count, by_differences = len(u) - 1, range(len(u))
        matrix = np.empty((count, len(u)))
        if not self.kind:
            is_fresh = self._latest is not None and (self._latest.nodes.ravel() == u[: self.size]).all()
            orbit = self._latest if is_fresh else self.orbit_at(u)
            matrix[:, : self.size] = slopes_of(orbit) / self.scales if orbit else np.nan
            by_differences = range(self.size, len(u))
        for column in by_differences:
            move = (
                (_WIDE_DIFFERENCE if self.kind == "BPC" else _DIFFERENCE) * self._scale[column] * axis(len(u), column)
            )
            # The error of a one-sided difference grows with the square of a link's strain.
            ahead, behind = u + move, u - move if self.chart.is_cut else u
            change = self._equations(ahead) - (values[:count] if behind is u else self._equations(behind))
            matrix[:, column] = change / (ahead - behind)[column]
        self._latest = None
        return matrix

    def _equations(self, u: Floats) -> Floats:
        """Without the monitors."""
        return self.evaluate(u)[: len(u) - 1] if self.kind else self._misses(u)

    def _misses(self, u: Floats, parameters: Floats | None = None) -> Floats:
        orbit = self.orbit_at(u, parameters)
        return np.full(self.size, np.nan) if orbit is None else orbit.misses.ravel()

    def _push_across(self, u: Floats) -> float:
        """wᵀ·∂G/∂p."""
        parameters, move = self.family.parameters_of(u), _WIDE_DIFFERENCE * self._across * self.family.span
        change = self._misses(u, parameters + move) - self._misses(u, parameters - move)
        return float(self._left_null @ change / (2 * _WIDE_DIFFERENCE))


def slopes_of(orbit: Periodic) -> Floats:
    """∂G/∂x, in scales."""
    (count, size), (starts, goals) = orbit.nodes.shape, orbit.chart.shots
    links, blocks = np.arange(count), np.zeros((count, size, count, size))
    blocks[links, :, starts] = orbit.images.matrices
    blocks[links, :, goals] -= np.eye(size)
    return blocks.reshape(count * size, count * size)


def _monitors(orbit: Periodic) -> Floats:
    half, is_odd = divmod(orbit.order, 2)
    half_gap = [1.0] * orbit.space.dimension if is_odd else orbit.space.offsets(orbit.points[half], orbit.point)
    return np.array([*orbit.multipliers.tests(), *half_gap])
