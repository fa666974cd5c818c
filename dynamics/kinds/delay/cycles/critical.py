"""The equations of a cycle that has a multiplier of exactly 1 or −1.

One more equation says that the linearised problem is singular, for periodic changes or for those that change their
sign after a period. It is the last entry of a bordered system's solution (Govaerts, Numerical Methods for
Bifurcations of Dynamical Equilibria, chapter 3).
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dgetrf, dgetrs

from dynamics.arrays import Floats
from dynamics.kinds.delay.cycles.assembly import add_linearisation, samples_of
from dynamics.kinds.delay.cycles.collocation import Collocation
from dynamics.kinds.delay.cycles.discrete import jacobian_for, samples_at
from dynamics.lazy import cached_property
from dynamics.methods.continuation.engine import follow
from dynamics.methods.continuation.problem import Halt, Rules, Run

_NUDGE = 1e-6  # of the scale, for a second derivative
_INVERSE_ITERATIONS = 3  # for a null vector, which only borders a system
_GOLDEN = (math.sqrt(5) - 1) / 2


class NullVectors(NamedTuple):
    """In the units of `Critical.singular_matrix`."""

    right: Floats
    left: Floats


@dataclass(frozen=True)
class Critical(Collocation):
    multiplier: float  # 1 or −1
    parameters: Floats  # of the reference

    @cached_property
    def _units(self) -> tuple[Floats, Floats]:
        """Of the rows and the columns. With multiplier 1 the period may change too, and the phase may not."""
        lengths = np.repeat(np.diff(self.mesh), self.period_place // (len(self.mesh) - 1))
        count = self.period_place + (self.multiplier > 0)
        return np.append(self.scale[: self.period_place] / lengths, 1.0)[:count], self.scale[:count]

    def singular_matrix(self, u: Floats) -> Floats:
        rows, columns = self._units
        if self.multiplier > 0:
            matrix = super().differentiate(u, u)[:, : len(columns)]
        else:
            matrix = np.zeros((len(rows), len(columns)))
            add_linearisation(matrix, self.mesh, self.slopes_at(u), self.lag_of(u), -1.0, 0)
        return matrix * columns / rows[:, None]

    @cached_property
    def borders(self) -> NullVectors:
        """Nearly the reference's null vectors."""
        factors, pivots, _ = dgetrf(self.singular_matrix(self.unknowns_of(self.reference, self.parameters)))
        right = left = np.arange(len(factors)) * _GOLDEN % 1 - 0.5  # any vector with no symmetry
        for _ in range(_INVERSE_ITERATIONS):
            left = dgetrs(factors, pivots, right / np.linalg.norm(right), trans=1)[0]
            right = dgetrs(factors, pivots, left / np.linalg.norm(left))[0]
        return NullVectors(right / np.linalg.norm(right), left / np.linalg.norm(left))

    @property
    def null_change(self) -> Floats:
        """The reference's, as a change of the unknowns of length 1."""
        return np.append(self.borders.right * self._units[1], np.zeros(len(self.scale) - len(self.borders.right)))

    def _test(self, u: Floats) -> tuple[float, NullVectors]:
        size = len(self.borders.right)
        bordered, last = np.zeros((size + 1, size + 1)), np.eye(1, size + 1, size)[0]
        bordered[:-1, :-1], bordered[-1, :-1], bordered[:-1, -1] = self.singular_matrix(u), *self.borders
        factors, pivots, _ = dgetrf(bordered)
        right, left = (dgetrs(factors, pivots, last, trans=trans)[0] for trans in (0, 1))
        return float(right[-1]), NullVectors(right[:-1], left[:-1])

    def follow(self, start: Floats, heading: Floats, rules: Rules) -> tuple[Run, Halt, float]:
        return follow(self, start, heading, rules)

    def evaluate(self, u: Floats) -> Floats:
        """The null vectors follow as monitors, since `differentiate` needs them."""
        values = super().evaluate(u)
        if not np.isfinite(values).all():
            return np.full(len(values) + 1 + 2 * len(self._units[0]), np.nan)
        test, vectors = self._test(u)
        return np.concatenate([values, [test], *vectors])

    def differentiate(self, u: Floats, values: Floats) -> Floats:
        """Second derivatives are symmetric, so the test's gradient is the Jacobian's change along the null vector."""
        if not np.isfinite(values).all():
            return np.full((len(u) - 1, len(u)), np.nan)
        (rows, columns), samples = self._units, samples_at(self.discrete, u)
        matrix, (right, left) = jacobian_for(self.discrete, u, samples), values[len(u) - 1 :].reshape(2, -1)
        change = _NUDGE * right * columns
        if self.multiplier > 0:
            moved = u + np.append(change, np.zeros(len(u) - len(change)))
            nudged = super().differentiate(moved, values)
        else:
            nudged = jacobian_for(
                self.discrete, u, samples + samples_of(self.mesh, change.reshape(-1, 2), self.lag_of(u), -1.0)
            )
        return np.vstack([matrix, -(left / rows) @ (nudged - matrix)[: len(rows)] / _NUDGE])
