"""What one- and two-parameter diagrams hold."""

import math
from dataclasses import dataclass, field
from typing import Literal, Protocol, TypeVar

import numpy as np

from dynamics.arrays import Floats, Ints
from dynamics.model.domain import NO_WINDING, Winding
from dynamics.model.model import Box
from dynamics.results.doubts import Doubtful
from dynamics.results.drawable import Drawable
from dynamics.results.ends import End
from dynamics.results.portrait import Path
from dynamics.results.sentences import listed

Number = TypeVar("Number", float, Floats)
HIGHEST_ORDER = 5  # of the series at a BT point
_ALL_DIGITS = 17  # of a float

Pair = tuple[float, float]
Stability = Literal["stable", "unstable", "saddle", "neutral"]
Criticality = Literal["supercritical", "subcritical", "degenerate"]

CURVE_ACCURACY = 1e-3  # of the window: how far a polyline may lie from the true curve, as the manual states


@dataclass(frozen=True)
class Unfolding:
    """Coordinates (μ1, μ2) at a Bogdanov-Takens point, in which u' = v, v' = μ1 + μ2 v + u² + sign·u v.

    With s the offset of parameter `along` (0 or 1) from `origin`, and d the offset of the other one,

        μ2 = mu2_slope·s,    μ1 = mu1_slope·(d − fold(s)),

    where the polynomial `fold` (lowest power first) follows the true fold curve. The map has an exact inverse.
    """

    origin: Pair
    state: Pair
    along: int
    mu1_slope: float
    mu2_slope: float
    fold: tuple[float, ...]
    sign: int
    window: Box  # in (μ1, μ2), where the normal form is a fair guide

    @property
    def reach(self) -> float:
        """How far the window runs in μ2, on the side of the Hopf and homoclinic curves."""
        return max(-self.window[2], self.window[3])

    def digits_for(self, wanted: int) -> tuple[int, tuple[int, int]]:
        """How many digits the slopes and the fold need, and each parameter of the origin, for μ1 and μ2 to be true
        to `wanted` digits of the window. The window is far smaller than the terms that cancel in μ1.
        """
        left, right, bottom, top = self.window
        across, along = (right - left) / abs(self.mu1_slope), (top - bottom) / abs(self.mu2_slope)
        rise = abs(self.fold[1]) * along  # of the fold, from end to end
        cancelling = max(rise / across, 1.0)
        spans = (across, along / cancelling) if self.along else (along / cancelling, across)

        def digits(ratio: float) -> int:
            return min(wanted + math.ceil(math.log10(max(ratio, 1.0))), _ALL_DIGITS)

        return digits(cancelling), (digits(abs(self.origin[0]) / spans[0]), digits(abs(self.origin[1]) / spans[1]))

    def _fold_at(self, along: Number) -> Number:
        value = 0 * along
        for coefficient in self.fold[::-1]:
            value = value * along + coefficient
        return value

    def to_mu(self, p1: Number, p2: Number) -> tuple[Number, Number]:
        offsets = (p1 - self.origin[0], p2 - self.origin[1])
        along, across = offsets[self.along], offsets[1 - self.along]
        return self.mu1_slope * (across - self._fold_at(along)), self.mu2_slope * along

    def from_mu(self, mu1: Number, mu2: Number) -> tuple[Number, Number]:
        along = mu2 / self.mu2_slope
        across = mu1 / self.mu1_slope + self._fold_at(along)
        first, second = (across, along) if self.along else (along, across)
        return self.origin[0] + first, self.origin[1] + second


@dataclass(frozen=True)
class BTSeries:
    """The curves at a Bogdanov-Takens point as Taylor series, lowest power first, in the terms of its Unfolding.

    The fold is d = fold(s). With μ1 = mu1_slope·(d − fold(s)), the others are μ1 = −μ2²·hopf(μ2) and −μ2²·loop(μ2).
    """

    fold: tuple[float, ...]
    hopf: tuple[float, ...]
    loop: tuple[float, ...]


@dataclass(frozen=True)
class SpecialPoint:
    kind: str  # SN, TC, PF, LE, H, HL, LPC, PD, TR, BPC, SNIC, HET, BE, BT, CP, GH, NS, or BT3: a BT point with b = 0
    p: tuple[float, ...]
    x: float
    y: float
    coefficients: dict[str, float] = field(default_factory=dict)
    unfolding: Unfolding | None = None  # of a BT point, where the normal form applies


def special_point(kind: str, parameters: Floats, state: Floats, **coefficients: float) -> SpecialPoint:
    plain = {name: float(value) for name, value in coefficients.items()}
    return SpecialPoint(kind, tuple(parameters.tolist()), float(state[0]), float(state[1]), plain)


class Snapper(Protocol):
    def __call__(self, p1: float, p2: float, hold: int | None = None) -> Pair | None: ...


@dataclass(frozen=True)
class Curve:
    kind: str  # SN, TC, PF, LE, H, HL, LPC, PD, TR, BPC, BE, SNIC or HET
    p1: Floats
    p2: Floats
    asymptotic: bool = False
    criticality: Criticality | None = None  # of a Hopf curve
    ends: tuple[End, End] = (End.LOST, End.LOST)  # why it stops, at its first point and at its last
    # Takes a point near the curve to one on it, at full precision; None if that fails. Not data.
    snap: Snapper | None = field(default=None, repr=False, compare=False)
    order: int | None = None  # of an asymptotic curve: the number of terms of its series

    def line(self) -> Floats:
        """A row for each point."""
        return np.column_stack([self.p1, self.p2])


@dataclass(frozen=True)
class Diagram(Drawable):
    plane: tuple[str, str]
    window: Box
    curves: tuple[Curve, ...]
    points: tuple[SpecialPoint, ...]
    unfolding: Unfolding | None = None  # if set, the window, curves and points are in its (μ1, μ2)


@dataclass(frozen=True)
class Region:
    outcomes: tuple[str, ...]  # what an orbit can do there, each in a few words
    description: str  # its equilibria and cycles, in words
    cycles: int
    at: Pair  # a point inside, in the diagram's coordinates
    window: Box  # a window round that point in which the region is wide

    @property
    def outcome(self) -> str:
        return listed(self.outcomes, "or")

    @property
    def name(self) -> str:
        """No two regions of a plane have the same."""
        return f"{self.outcome}: {self.description}"


@dataclass(frozen=True)
class Regions(Doubtful):
    """`grid[row, column]` is the place in `legend` for (p1[column], p2[row]), or -1 if unknown.

    The legend also lists regions that are too thin to fill a cell.
    """

    p1: Floats
    p2: Floats
    grid: Ints
    legend: tuple[Region, ...]
    curves: tuple[Curve, ...] = ()  # borders that are no bifurcations, and are drawn


@dataclass(frozen=True)
class EquilibriumBranch:
    """A stretch of equilibria of one stability."""

    p: Floats
    x: Floats
    y: Floats
    stability: Stability
    sliding: bool = False  # they are pseudo-equilibria


@dataclass(frozen=True)
class CycleBranch:
    """A stretch of cycles of one stability."""

    p: Floats
    x_min: Floats
    x_max: Floats
    y_min: Floats
    y_max: Floats
    period: Floats
    stable: bool
    winding: Winding = NO_WINDING  # an angle that turns has the whole circle for its range


@dataclass(frozen=True)
class ClosedFamily:
    """Closed orbits round a centre, at one value of the parameter. The extent is that of the largest that was seen."""

    p: float
    x_min: float
    x_max: float
    y_min: float
    y_max: float


@dataclass(frozen=True)
class Branches(Drawable):
    vary: str
    range: Pair
    equilibria: tuple[EquilibriumBranch, ...]
    cycles: tuple[CycleBranch, ...]
    points: tuple[SpecialPoint, ...]
    closed_families: tuple[ClosedFamily, ...] = ()
    cycle_noun: str = field(default="cycle", repr=False, compare=False)  # what a legend calls one. Not data


@dataclass(frozen=True)
class DegeneratePoints(Doubtful):
    """The cusps of codimension 3 on a curve of BT points, nearest first."""

    points: tuple[SpecialPoint, ...]


@dataclass(frozen=True)
class TourStop:
    """One stop of a walk round a Bogdanov-Takens point."""

    title: str
    sentence: str
    p: Pair  # in the model's own parameters
    mu: Pair
    outline: Path  # round what the sentence speaks of
