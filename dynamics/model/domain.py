"""Where the state lives: its geometry, its scales, and the part of it that is searched."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from dynamics.arrays import Floats
from dynamics.lazy import cached_property
from dynamics.model.expression import TIME, ZERO, Expr, X, Y, symbol
from dynamics.model.forcing import timed_nodes
from dynamics.model.model import NO_ANGLES, Box, Model, Point
from dynamics.model.natural_scales import natural_scales
from dynamics.model.space import Space
from dynamics.model.structure import invariant_axes, periodic_in

PLANE: Point = (-math.inf, -math.inf)
Winding = tuple[int, int]  # the turns that each angle makes
NO_WINDING: Winding = (0, 0)

WHOLE_DOMAIN = 1e10  # how many scales from the origin a search of the whole domain reaches
_NATURAL_FRAME = 4.0  # times the size at which a variable matters
_ONE_PERIOD = 7.0 / _NATURAL_FRAME  # just over 2π: so far a periodic field is searched when nothing else bounds it
_SMALL_BESIDE_PLACE = 0.02  # such an orbit is also thin and slow, so it loses far more digits than this ratio
_SEAM = 0.0137  # of a period: a search cuts the circle so far beyond its half, where nothing lies by symmetry
_ON_SEAM = 1e-8  # of a period: a curve that stops so near that cut has reached it
_TYPICAL_WAVE = 0.7  # the size of a sine of the time, or of a pulse
_AT_HALF = 1e-10  # of a period: an angle so near its lower half counts as the upper one

Coordinates = Sequence[float] | Floats


@dataclass(frozen=True)
class Domain:
    """The plane, a quadrant, a cylinder or a torus; with one variable, a line, half of one, or a circle.

    Distances are in *scales*: the width and the height of the frame. Along an angle that is its period.

    Methods that take `x` and `y` apart accept numbers or arrays.
    """

    lowest: Point  # the least x and y: 0, or −∞ where there is no edge
    frame: Box
    search: Box
    is_whole: bool = False  # the search is as good as unbounded
    outermost: float = 1.0  # the distance of the furthest equilibrium, once they are known, and at least 1
    periods: Point = NO_ANGLES  # the numerics follow an angle in the covering plane, and results are wrapped at the end
    dimension: int = 2  # with 1, y is idle
    is_polar: bool = False  # the field was given in polar coordinates, so its origin is special

    @cached_property
    def scale(self) -> Point:
        left, right, bottom, top = self.frame
        return right - left, top - bottom

    @cached_property
    def scales(self) -> Floats:
        return np.array(self.scale)

    @cached_property
    def space(self) -> Space:
        """Of the true variables, without an idle one."""
        frame, bounds = (np.reshape(box, (2, 2)).T[:, : self.dimension] for box in (self.frame, self.bounds))
        lowest, periods = (np.array(pair[: self.dimension]) for pair in (self.lowest, self.periods))
        return Space(frame, bounds, lowest, periods, self.is_whole)

    def in_plane(self, states: Coordinates) -> Floats:
        """A state, or rows of them, with an idle variable at zero."""
        own = np.asarray(states, float)[..., : self.dimension]
        return own if self.dimension > 1 else np.concatenate([own, np.zeros_like(own)], axis=-1)

    @property
    def has_edges(self) -> bool:
        return self.lowest != PLANE

    @cached_property
    def angles(self) -> tuple[int, ...]:
        """The places of the variables that live on a circle."""
        return tuple(place for place, period in enumerate(self.periods) if period < math.inf)

    @cached_property
    def search_width(self) -> float:
        """In scales."""
        left, right, bottom, top = self.search
        return (top - bottom) / self.scale[1] if self.angles == (0,) else (right - left) / self.scale[0]

    @cached_property
    def bounds(self) -> Box:
        """The search, in which an angle may have any value."""
        sides = [(-math.inf, math.inf) if place in self.angles else self.search[2 * place :][:2] for place in (0, 1)]
        return sides[0][0], sides[0][1], sides[1][0], sides[1][1]

    def winding(self, start: Coordinates, end: Coordinates) -> Winding:
        """The whole turns that come nearest to leading from one point to another."""
        across, up = (round((end[k] - start[k]) / self.periods[k]) if k in self.angles else 0 for k in (0, 1))
        return across, up

    def shift(self, winding: Winding) -> Point:
        across, up = (turns * period if turns else 0.0 for turns, period in zip(winding, self.periods, strict=True))
        return across, up

    def neighbours(self) -> list[Winding]:
        """The ways to the copies of a point next to it, and first none."""
        return list(product(*((0, -1, 1) if place in self.angles else (0,) for place in (0, 1))))  # type: ignore[arg-type]

    def nearest_copy(self, point: Coordinates, to: Coordinates) -> Point:
        across, up = self.shift(self.winding(point, to))
        return float(point[0] + across), float(point[1] + up)

    def laps_of(self, place: int, values: Any) -> Any:
        """How many periods an angle lies beyond (−period/2, period/2]."""
        return np.ceil(values / self.periods[place] - 0.5 - _AT_HALF)

    def wrapped(self, x: Any, y: Any) -> tuple[Any, Any]:
        state = [x, y]
        for place in self.angles:
            period = self.periods[place]
            state[place] = np.minimum(state[place] - period * self.laps_of(place, state[place]), period / 2)
        return state[0], state[1]

    def spacing(self, width: float) -> Point:
        """Between the copies of an orbit of this width. Those of one that coils round a torus lie closer."""
        across, up = self.periods
        return across, up / max(1, math.floor(width / across + _AT_HALF))

    def seam_crossed(self, point: Coordinates) -> Point | None:
        """For a point where the search cuts a circle, the shift to the same point on the cut's other side."""
        for place in self.angles:
            for side, edge in zip((1, -1), self.search[2 * place :], strict=False):
                if abs(point[place] - edge) < _ON_SEAM * self.periods[place]:
                    return self.shift((0, side) if place else (side, 0))
        return None

    def gap(self, a: Coordinates, b: Coordinates) -> float:
        """The distance the short way round."""
        return self.distance(self.nearest_copy(a, b) if self.angles else a, b)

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
        left, right, bottom, top = self.bounds
        return (left - slack[0] <= x) & (x <= right + slack[0]) & (bottom - slack[1] <= y) & (y <= top + slack[1])

    def of_offsets(self) -> "Domain":
        """For offsets from a point that is clear of the edges: the plane, with the same scales."""
        frame = (0.0, self.scale[0], 0.0, self.scale[1])
        return Domain(PLANE, frame, frame, periods=self.periods, dimension=self.dimension)

    def loses_digits(self, point: Coordinates, size: Coordinates) -> bool:
        """Whether an orbit of this size, at this point, is so small that it should be computed in offsets."""
        return self.distance(size) < _SMALL_BESIDE_PLACE * self.distance(point)

    def widened(self, factors: Sequence[float]) -> "Domain":
        """With its scales multiplied, but for those of angles."""
        left, right, bottom, top = self.frame
        across, up = (1.0 if place in self.angles else factor for place, factor in enumerate(factors))
        return replace(self, frame=(across * left, across * right, up * bottom, up * top))

    def widened_search(self, share: float) -> Box:
        left, right, bottom, top = self.search
        across, up = share * self.scale[0], share * self.scale[1]
        return left - across, right + across, bottom - up, top + up


def bounded_domain(model: Model, box: Box) -> Domain:
    return _within_edges(model, box, box, False)


def can_search_all(model: Model) -> bool:
    """A periodic field may have no end of equilibria, unless the variable in which it repeats is an angle."""
    return all(model.periods[(X, Y).index(variable)] < math.inf for variable in periodic_in(model.rates))


def natural_domain(model: Model, values: Mapping[str, float]) -> Domain:
    """All of it that can be searched, in the scales of a catalogue model's view, or else those of the equations."""
    if model.id is not None and model.view is not None:
        left, right, bottom, top = model.view
        left, right, bottom, top = min(left, 0.0), max(right, 0.0), min(bottom, 0.0), max(top, 0.0)
    else:
        sizes = natural_sizes(model, values)
        (left, right), (bottom, top) = (
            (0.0, width) if is_bound or model.quadrant else (-width / 2, width / 2)
            for width, is_bound in zip(
                (_NATURAL_FRAME * size for size in sizes), invariant_axes(model.rates), strict=True
            )
        )
    reach = WHOLE_DOMAIN if can_search_all(model) else _ONE_PERIOD
    across, up = reach * (right - left), reach * (top - bottom)
    return _within_edges(model, (left, right, bottom, top), (-across, across, -up, up), can_search_all(model))


def natural_sizes(model: Model, values: Mapping[str, float], parameter: str | None = None) -> list[float]:
    """Of x, y and, if one is named, a parameter. Where the equations set none, it is that of their starts, or 1."""
    guesses = [max((abs(start[place]) for start in model.orbits), default=0.0) or 1.0 for place in (0, -1)]
    guesses += [] if parameter is None else [abs(values[parameter]) or 1.0]
    numbers: dict[Expr, float] = {TIME: 1.0} | {symbol(name): value for name, value in values.items()}
    waves = (node for node in timed_nodes(model.rates) if node.op in ("sin", "cos", "less") and not node.varies)
    numbers |= dict.fromkeys(waves, _TYPICAL_WAVE)
    alone = model.polar.radial_rate if model.polar else model.rates[0] if model.is_scalar else None
    rates = model.rates if alone is None else (alone, ZERO)
    sizes = natural_scales(rates, numbers, guesses, None if parameter is None else symbol(parameter))
    return sizes if alone is None else [sizes[0], sizes[0], *sizes[2:]]


def _within_edges(model: Model, frame: Box, search: Box, is_whole: bool) -> Domain:
    lowest, frames, searches = [], [frame[:2], frame[2:]], [search[:2], search[2:]]
    for place, period in enumerate(model.periods):
        has_edge = model.quadrant and period == math.inf and place < len(model.variables)
        lowest.append(0.0 if has_edge else -math.inf)
        searches[place] = max(searches[place][0], lowest[place]), max(searches[place][1], lowest[place])
        if period < math.inf:
            frames[place], searches[place] = (-period / 2, period / 2), ((_SEAM - 0.5) * period, (_SEAM + 0.5) * period)
    if model.is_scalar:  # the idle variable rests at zero, or with a delay at x
        half, reach = (frames[0][1] - frames[0][0]) / 2, 2 * max(map(abs, (*searches[0], *frames[0])))
        frames[1], searches[1] = frames[0] if model.delay else (-half, half), (-reach, reach)
    is_whole = is_whole or all(period < math.inf for period in model.periods[: len(model.variables)])
    return Domain(
        lowest=(lowest[0], lowest[1]),
        frame=(*frames[0], *frames[1]),
        search=(*searches[0], *searches[1]),
        is_whole=is_whole,
        periods=model.periods,
        dimension=len(model.variables),
        is_polar=model.polar is not None,
    )
