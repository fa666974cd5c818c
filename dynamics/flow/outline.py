"""An orbit as a table of samples, and the one test of whether two closed orbits are the same."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.steps import DIVERGENCE_ROW, TIME_ROW, X_ROW, Y_ROW, Steps, extremes, sample_steps
from dynamics.kernel import kernel
from dynamics.lazy import cached_property

# How far the extents of one closed orbit may differ, as a share of its size
FINELY_SAMPLED = 2e-3  # with eight samples to a tight step, or as drawn
COARSELY_SAMPLED = 2e-2  # with four to a loose one, as in continuation
_SAME_PERIOD = 1e-4  # relative; beside a saddle a period is far less exact than the orbit


class Extent(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float

    @property
    def size(self) -> Floats:
        return np.array([self.right - self.left, self.top - self.bottom])


def extent_of(x: Floats, y: Floats, shift: tuple[float, float] = (0.0, 0.0)) -> Extent:
    return Extent(*bounds_of(np.ascontiguousarray(x), np.ascontiguousarray(y), *shift))


def same_closed_orbit(first: Extent, second: Extent, slack: float, periods: tuple[float, float] | None = None) -> bool:
    """Closed orbits of one planar field are nested or apart, so their extents tell them from one another.

    Those that are nested very closely, or are projections, also need their `periods`.
    """
    width, height = first.right - first.left, first.top - first.bottom
    sides = zip(first, second, (width, width, height, height), strict=True)
    same_period = periods is None or math.isclose(*periods, rel_tol=_SAME_PERIOD)
    return same_period and all(abs(one - other) <= slack * size for one, other, size in sides)


@dataclass(frozen=True)
class Outline:
    table: Floats  # as `sample_steps` gives it

    @classmethod
    def of(cls, steps: Steps, per_step: int) -> "Outline":
        return cls(sample_steps(steps, per_step))

    def __len__(self) -> int:
        return self.table.shape[1]

    @property
    def x(self) -> Floats:
        return self.table[X_ROW]

    @property
    def y(self) -> Floats:
        return self.table[Y_ROW]

    @property
    def points(self) -> Floats:
        """Rows x and y."""
        return self.table[:DIVERGENCE_ROW]

    @property
    def divergence(self) -> Floats:
        """Its integral along the orbit."""
        return self.table[DIVERGENCE_ROW]

    @property
    def t(self) -> Floats:
        return self.table[TIME_ROW]

    @property
    def duration(self) -> float:
        return float(self.t[-1] - self.t[0])

    @property
    def log_multiplier(self) -> float:
        """Of a closed orbit, by Liouville's formula."""
        return float(self.divergence[-1] - self.divergence[0])

    @cached_property
    def extent(self) -> Extent:
        return extent_of(self.x, self.y)

    @property
    def lowest(self) -> tuple[float, float]:
        return self.extent.left, self.extent.bottom

    def point(self, index: int | np.intp) -> Floats:
        return self.table[:DIVERGENCE_ROW, index]

    def reversed(self) -> "Outline":
        return Outline(self.table[:, ::-1].copy())

    def encloses(self, x: float, y: float) -> bool:
        """Whether a closed outline winds round a point."""
        offsets = (self.x - x) + 1j * (self.y - y)
        return bool(abs(np.angle(offsets[1:] * offsets[:-1].conj()).sum()) > np.pi)


@kernel
def bounds_of(x: Floats, y: Floats, shift_x: float, shift_y: float) -> tuple[float, float, float, float]:
    """Of an orbit that closes after this shift. Those of a rotation do not depend on where it starts.

    Along its angle they are its length. If both angles turn, its height is measured from a line of its mean slope.
    """
    if shift_x != 0:
        low, high = np.inf, -np.inf
        for index in range(len(x)):
            height = y[index] - shift_y / shift_x * x[index]
            low, high = min(low, height), max(high, height)
        return -abs(shift_x) / 2, abs(shift_x) / 2, low, high
    left, right = extremes(x)
    bottom, top = extremes(y) if shift_y == 0 else (-abs(shift_y) / 2, abs(shift_y) / 2)
    return left, right, bottom, top
