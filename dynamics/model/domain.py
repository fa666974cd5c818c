"""Where the state lives: its geometry, its scales, and the part of it that is searched."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dynamics.arrays import Floats
from dynamics.lazy import cached_property
from dynamics.model.expression import symbol
from dynamics.model.model import Box, Model, Point
from dynamics.model.natural_scales import natural_scales
from dynamics.model.structure import invariant_axes, is_periodic

PLANE: Point = (-math.inf, -math.inf)
QUADRANT: Point = (0.0, 0.0)

_WHOLE_DOMAIN = 1e10  # how many scales from the origin a search of the whole domain reaches
_NATURAL_FRAME = 4.0  # times the size at which a variable matters
_ONE_PERIOD = 7.0 / _NATURAL_FRAME  # just over 2π: so far a periodic field is searched when nothing else bounds it
_SMALL_BESIDE_PLACE = 0.02  # such an orbit is also thin and slow, so it loses far more digits than this ratio

Coordinates = Sequence[float] | Floats


@dataclass(frozen=True)
class Domain:
    """Distances are in *scales*: the width and the height of the frame.

    Methods that take `x` and `y` apart accept numbers or arrays.
    """

    lowest: Point  # the least x and y: PLANE or QUADRANT
    frame: Box
    search: Box
    is_whole: bool = False  # the search is as good as unbounded
    outermost: float = 1.0  # the distance of the furthest equilibrium, once they are known, and at least 1

    @cached_property
    def scale(self) -> Point:
        left, right, bottom, top = self.frame
        return right - left, top - bottom

    @cached_property
    def scales(self) -> Floats:
        return np.array(self.scale)

    @property
    def has_edges(self) -> bool:
        return self.lowest != PLANE

    @cached_property
    def search_width(self) -> float:
        """In scales."""
        left, right, _, _ = self.search
        return (right - left) / self.scale[0]

    def distance(self, a: Coordinates, b: Coordinates = (0.0, 0.0)) -> float:
        """From the origin, unless `b` is given."""
        scale_x, scale_y = self.scale
        return float(max(abs(a[0] - b[0]) / scale_x, abs(a[1] - b[1]) / scale_y))

    def reach_of(self, view: Box) -> float:
        """How far a view extends from the origin, and at least one scale."""
        left, right, bottom, top = view
        return max(1.0, self.distance((left, bottom)), self.distance((right, top)))

    def share_of(self, view: Box) -> float:
        """The size of a view, along its shorter side."""
        left, right, bottom, top = view
        return min((right - left) / self.scale[0], (top - bottom) / self.scale[1])

    def in_frame(self, across: float, up: float) -> Point:
        """The point at these shares of the frame."""
        left, _, bottom, _ = self.frame
        return left + across * self.scale[0], bottom + up * self.scale[1]

    def contains(self, x: Any, y: Any) -> Any:
        return (x >= self.lowest[0]) & (y >= self.lowest[1])

    def is_interior(self, x: Any, y: Any) -> Any:
        return (x > self.lowest[0]) & (y > self.lowest[1])

    def clipped(self, x: Any, y: Any) -> tuple[Any, Any]:
        """Undoes the rounding that has carried a point over an edge."""
        return np.maximum(x, self.lowest[0]), np.maximum(y, self.lowest[1])

    def margins(self, point: Coordinates) -> Point:
        """How far each coordinate lies above its edge: negative outside, and infinite where there is no edge."""
        return point[0] - self.lowest[0], point[1] - self.lowest[1]

    def edge_distance(self, point: Coordinates) -> float:
        across, up = self.margins(point)
        return float(min(across / self.scale[0], up / self.scale[1]))

    def searches(self, x: Any, y: Any, slack: Coordinates = (0.0, 0.0)) -> Any:
        left, right, bottom, top = self.search
        return (left - slack[0] <= x) & (x <= right + slack[0]) & (bottom - slack[1] <= y) & (y <= top + slack[1])

    def of_offsets(self) -> "Domain":
        """For offsets from a point that is clear of the edges: the plane, with the same scales."""
        frame = (0.0, self.scale[0], 0.0, self.scale[1])
        return Domain(PLANE, frame, frame)

    def loses_digits(self, point: Coordinates, size: Coordinates) -> bool:
        """Whether an orbit of this size, at this point, is so small that it should be computed in offsets."""
        return self.distance(size) < _SMALL_BESIDE_PLACE * self.distance(point)

    def widened(self, factors: Sequence[float]) -> "Domain":
        """With its scales multiplied."""
        (left, right, bottom, top), (across, up) = self.frame, factors
        return replace(self, frame=(across * left, across * right, up * bottom, up * top))

    def widened_search(self, share: float) -> Box:
        left, right, bottom, top = self.search
        across, up = share * self.scale[0], share * self.scale[1]
        return left - across, right + across, bottom - up, top + up


def bounded_domain(model: Model, box: Box) -> Domain:
    return _within_edges(model, box, box, False)


def can_search_all(model: Model) -> bool:
    """A periodic field may have no end of equilibria."""
    return not is_periodic(model.rates)


def natural_domain(model: Model, values: Mapping[str, float]) -> Domain:
    """All of it that can be searched, in the scales of a catalogue model's view, or else those of the equations."""
    if model.id is not None and model.view is not None:
        left, right, bottom, top = model.view
        left, right, bottom, top = min(left, 0.0), max(right, 0.0), min(bottom, 0.0), max(top, 0.0)
    else:
        sizes = natural_scales(model.rates, {symbol(name): value for name, value in values.items()}, first_sizes(model))
        (left, right), (bottom, top) = (
            (0.0, width) if is_bound or model.quadrant else (-width / 2, width / 2)
            for width, is_bound in zip(
                (_NATURAL_FRAME * size for size in sizes), invariant_axes(model.rates), strict=True
            )
        )
    reach = _WHOLE_DOMAIN if can_search_all(model) else _ONE_PERIOD
    across, up = reach * (right - left), reach * (top - bottom)
    return _within_edges(model, (left, right, bottom, top), (-across, across, -up, up), can_search_all(model))


def first_sizes(model: Model) -> list[float]:
    """For equations that have no scale of their own: that of their starting points, or 1."""
    return [max((abs(start[variable]) for start in model.orbits), default=0.0) or 1.0 for variable in (0, 1)]


def _within_edges(model: Model, frame: Box, search: Box, is_whole: bool) -> Domain:
    least_x, least_y = lowest = QUADRANT if model.quadrant else PLANE
    left, right, bottom, top = search
    inside = max(left, least_x), max(right, least_x), max(bottom, least_y), max(top, least_y)
    return Domain(lowest, frame, inside, is_whole)
