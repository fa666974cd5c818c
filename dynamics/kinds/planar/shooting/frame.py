"""Coordinates in which an orbit is round, of radius about 1, however thin and slanted it really is."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.events import Section
from dynamics.flow.field import Flow
from dynamics.flow.outline import Extent, Outline, extent_of
from dynamics.flow.winding import winding_of
from dynamics.kinds.planar.shooting.shots import Ray
from dynamics.kinds.planar.shooting.whitening import clear_width, measure, newton_distance, zigzag
from dynamics.methods.continuation.family import Family
from dynamics.methods.equilibria.linear import Matrix
from dynamics.model.domain import NO_WINDING, Domain, Winding

# Where the flow nearly conserves area, as near a BT point, a gap is small for all parameters, and needs more digits.
_TOLERANCE = 1e-9  # of integration, for a flow that changes areas e-fold
_DIFFERENCE = 2e-5  # for derivatives, likewise
_LEAST_DISSIPATION = 1e-4  # so that a field that keeps them exactly divides by no zero

_HUGGING = 0.2  # a weight below which an orbit is measured from the axis
_WIDEST_SECTION = 0.85  # of the orbit's radius, so that it stops short of the middle
_RAY_LENGTH = 2.0  # times the distance to the nearest equilibrium, and at most 1


class Precision(NamedTuple):
    tolerance: float  # of integration
    difference: float  # the step of differences


class Cuts(NamedTuple):
    """Samples of an orbit, in order: a section, then a relay, and so on to a last section."""

    sections: list[int]
    relays: list[int]


class OrbitFrame(NamedTuple):
    outline: Outline
    flow: Flow
    domain: Domain
    winding: Winding  # of a cycle or a loop
    whiten: Floats  # the matrix that takes an offset to these coordinates
    centre: Floats
    size: Floats  # the outline's width and height
    # The rest has an entry, or a column, for each sample.
    spread: Floats  # the logarithm of the distance to a neighbouring orbit
    headings: Floats  # of the flow, in these coordinates, of unit length
    speeds: Floats
    weights: Floats  # for x and y: 1, and less beside an invariant axis, where distances are logarithmic

    @property
    def laps(self) -> int:
        return max(map(abs, self.winding))

    @property
    def shift(self) -> tuple[float, float]:
        return self.domain.shift(self.winding)

    @property
    def extent(self) -> Extent:
        return extent_of(self.outline.x, self.outline.y, self.shift) if self.laps else self.outline.extent

    def distances(self, point: Floats) -> Floats:
        """An orbit that goes round a circle is measured from the nearest copy of the point."""
        across, up = self.outline.points - point[:, None]
        return np.hypot(*self.whiten @ (self.domain.wrapped(across, up) if self.laps else (across, up)))

    def starting_at(self, index: int) -> "OrbitFrame":
        """Of a cycle, with the samples before this one moved a turn on."""
        table = self.outline.table.copy()
        table[: len(self.shift), :index] += np.array(self.shift)[:, None]
        return self._replace(outline=Outline(table))

    def unwhitened(self, u: float, v: float) -> Floats:
        matrix = Matrix.of(self.whiten)
        return np.array([matrix.d * u - matrix.b * v, matrix.a * v - matrix.c * u]) / matrix.determinant

    def turning(self) -> float:
        """+1 if a closed orbit runs anticlockwise, so that its outside is to the right of the flow; otherwise −1."""
        x, y = self.outline.points - self.centre[:, None]
        return math.copysign(1, x[:-1] @ y[1:] - y[:-1] @ x[1:])

    def hugged_axis(self, index: int) -> int | None:
        """The variable that is all but zero at a sample, if one is."""
        weight_x, weight_y = self.weights[:, index].tolist()
        return None if min(weight_x, weight_y) > _HUGGING else int(weight_y < weight_x)

    def cuts(self, order: np.ndarray, spread: Floats, bonus: Floats, greatest_rise: float) -> Cuts:
        """Between two starts, so that no shot magnifies an error by more than e^greatest_rise.

        `order` lists the samples from the one to the other, and `spread` is along them. `bonus` favours some
        samples for a section.
        """
        relays = zigzag(spread, greatest_rise).tolist()
        cost = spread - bonus[order] - np.log(self.weights.min(axis=0))[order]
        bounds = [0, *relays, len(order) - 1]
        sections = [first + int(cost[first : last + 1].argmin()) for first, last in pairwise(bounds)]
        return Cuts(order[sections].tolist(), order[relays].tolist())

    def section(self, index: int, anchor: Floats) -> Section:
        """Across the flow at a sample, as far as the orbit crosses it nowhere else."""
        (a, b, c, d), (u, v), (width, height) = Matrix.of(self.whiten), self.headings[:, index].tolist(), self.size
        across, up = self.unwhitened(-v, u).tolist()
        # A ruler that reads one coordinate alone keeps its precision beside an axis.
        ruler_x, ruler_y = (1 / across, 0.0) if abs(across) * height > abs(up) * width else (0.0, 1 / up)
        x, y = (self.outline.point(index) - anchor).tolist()
        reach = min(_WIDEST_SECTION, clear_width(self.whiten @ self.outline.points, index, u, v) / 2)
        return Section(x, y, a * u + c * v, b * u + d * v, ruler_x, ruler_y, -reach, reach)

    def ray(self, index: int, anchor: Floats, normal: Floats | None = None) -> Ray:
        """Through a sample, at place 0. `normal` is its direction in these coordinates, by default to the right."""
        point, (u, v) = self.outline.point(index), self.headings[:, index]
        if (variable := self.hugged_axis(index)) is not None:
            x, y = point.tolist()
            return Ray(x, 0.0, 0.0, y, True) if variable else Ray(0.0, y, x, 0.0, True)
        length = min(_RAY_LENGTH * newton_distance(self.flow, self.whiten, *point), 1.0)
        step = length * (self.unwhitened(v, -u) if normal is None else self.unwhitened(*normal))
        (x, y), (dx, dy) = (point - anchor - step).tolist(), step.tolist()
        return Ray(x, y, dx, dy, False)

    def precision(self) -> Precision:
        divergence = self.outline.divergence
        dissipation = min(max(float(divergence.max() - divergence.min()), _LEAST_DISSIPATION), 1.0)
        return Precision(_TOLERANCE * dissipation, _DIFFERENCE / math.sqrt(dissipation))


def frame_of(family: Family, unknowns: Floats, outline: Outline, is_closed: bool) -> OrbitFrame:
    flow, domain = family.flow_at(unknowns), family.domain
    winding = winding_of(domain, outline) if is_closed else NO_WINDING
    shape = measure(flow, outline.table, is_closed, max(map(abs, winding)), family.system.invariant_axes)
    return OrbitFrame(outline, flow, domain, winding, *shape)
