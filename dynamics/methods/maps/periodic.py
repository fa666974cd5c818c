"""A periodic orbit of a map: Newton's method for it, its multipliers, and its shape."""

import cmath
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Flags, Floats
from dynamics.flow.general.motion import Journey, without_collapse
from dynamics.flow.outline import Extent
from dynamics.flow.steps import DEGREE, Steps
from dynamics.lazy import cached_property
from dynamics.methods.maps.period_map import FORWARD, TIGHT, Chart, Images, PeriodMap
from dynamics.model.domain import Winding

SAME_POINT = 1e-6  # in scales, for points that have been solved for

_ITERATIONS = 12
_LONGEST_MOVE = 0.4  # in scales, and twice the point's own distance more
_SINGULAR = 1e-8  # a smaller singular value of M − 1 is that of a family of periodic orbits
_NOISE = 30  # times the tolerance, of a derivative
_WILDEST = 2.0  # of the move before: a longer second move diverges
_SLOWEST = 0.8  # likewise: a later one converges too slowly
_HEADING = 0.3  # of a move: a point that lands so near a known one is on its way there
_IDENTITY, _NO_POINTS = np.eye(2), np.empty((0, 2))
_ACCURACY = 100  # times the tolerance, of a move
_NOISY_ACCURACY = 1e-7  # of a point that is badly conditioned, in scales
_NEUTRAL = 1e-9  # a smaller logarithm of a multiplier is zero
# The powers of places along a step, so close together that little of a peak is missed between two.
# Both ends are among them, since a reset's near side is the start of no step.
_POWERS = np.linspace(0, 1, 65) ** np.arange(DEGREE + 1)[:, None]


@dataclass(frozen=True)
class Periodic:
    chart: Chart
    points: Floats  # a row for each leg, from the fixed point on
    period: float
    matrix: Floats  # in the chart's direction of time
    area: float  # the logarithm of its growth, likewise
    is_forced: bool
    dimension: int

    @property
    def point(self) -> Floats:
        return self.points[0]

    @property
    def in_time(self) -> Floats:
        """Its points in the order of forward time."""
        return np.vstack([self.point, self.points[1:][:: self.chart.direction]])

    @property
    def winding(self) -> Winding:
        across, up = self.chart.winding
        return self.chart.direction * across, self.chart.direction * up

    @cached_property
    def log_multipliers(self) -> list[complex]:
        """In forward time, the largest first. The smaller follows from the area, however small it is."""
        area, trace = without_collapse(self.area), float(np.trace(self.matrix))
        if not self.is_forced and self.dimension == 1:
            logs = [complex(-math.inf)]
        elif not self.is_forced or self.dimension == 1:
            logs = [complex(area, math.pi * (trace < 0 and math.isfinite(area)))]
        else:
            first, second = sorted(np.linalg.eigvals(self.matrix).astype(complex).tolist(), key=abs, reverse=True)
            larger = area / 2 if first.imag else math.log(abs(first)) if first else -math.inf
            smaller = area - larger if math.isfinite(larger) else larger
            logs = [complex(larger, cmath.phase(first)), complex(smaller, cmath.phase(second))]
        way = self.chart.direction
        logs = [complex(way * log.real if abs(log.real) > _NEUTRAL else 0.0, log.imag) for log in logs]
        return sorted(logs, key=lambda log: (-log.real, -log.imag))

    @property
    def log_multiplier(self) -> float:
        return self.log_multipliers[0].real

    @property
    def attracts(self) -> bool:
        return self.log_multiplier < 0

    @property
    def is_saddle(self) -> bool:
        return self.log_multiplier > 0 > self.log_multipliers[-1].real


class Solved(NamedTuple):
    points: Floats
    is_isolated: Flags


def newton_moves(period_map: PeriodMap, misses: Floats, matrices: Floats, tolerance: float) -> tuple[Floats, Flags]:
    """From the misses of a map, in scales, and its derivatives. Along a family the move is the shortest one."""
    scales, singular = period_map.domain.scales, max(_SINGULAR, _NOISE * tolerance)
    a, b, c, d = (matrices * (scales / scales[:, None]) - _IDENTITY).reshape(-1, 4).T
    (u, v), determinant, square = misses.T, a * d - b * c, a * a + b * b + c * c + d * d
    is_regular = np.abs(determinant) > singular * np.maximum(np.sqrt(square), singular)
    moves = np.array([b * v - d * u, c * u - a * v]) / determinant
    if not is_regular.all():
        moves = np.where(is_regular, moves, -np.array([a * u + c * v, b * u + d * v]) / np.maximum(square, singular))
    return moves.T, is_regular


def solved(
    period_map: PeriodMap,
    starts: Floats,
    chart: Chart,
    tolerance: float,
    known: Floats = _NO_POINTS,
    largest_trace: float = math.inf,
) -> Solved:
    """The points to which Newton's method converges from some of these, whatever their winding.

    A start that is seen to be heading for one of the `known` points is dropped, as is one that is too unstable.
    """
    domain, points, last = period_map.domain, starts, np.full(len(starts), np.inf)
    found, flags = [np.empty((0, 2))], [np.empty(0, bool)]
    for iteration in range(_ITERATIONS):
        if not len(points):
            break
        images = period_map.images(points, chart, tolerance)
        misses = period_map.offsets(images.points[:, -1], points)
        matrices = images.product()
        moves, is_regular = newton_moves(period_map, misses, matrices, tolerance)
        sizes, distances = np.abs(moves).max(axis=1), 1 + np.abs(period_map.offsets(points, 0 * points)).max(axis=1)
        is_noise = (sizes > last / 2) & (sizes < _NOISY_ACCURACY * distances)
        has_stopped = (sizes < _ACCURACY * tolerance * distances) | is_noise
        is_met = is_regular | (np.abs(misses).max(axis=1) < _ACCURACY * tolerance * distances)
        shares = np.minimum(1.0, (_LONGEST_MOVE + 2 * (distances - 1)) / sizes)
        points = np.maximum(points + shares[:, None] * moves * domain.scales, domain.lowest)
        found.append(points[has_stopped & is_met])
        flags.append(is_regular[has_stopped & is_met])
        goes_on = ~has_stopped & (sizes < (_SLOWEST if iteration > 1 else _WILDEST) * last)
        goes_on &= np.abs(matrices[:, 0, 0] + matrices[:, 1, 1]) < largest_trace
        if len(known):
            goes_on &= period_map.gaps(points[:, None], known).min(axis=1) > _HEADING * np.minimum(sizes, _LONGEST_MOVE)
        points, last = points[goes_on], sizes[goes_on]
    return Solved(np.vstack(found), np.concatenate(flags))


def periodic_at(period_map: PeriodMap, point: Floats, chart: Chart) -> Periodic | None:
    """Through a point that has been solved for. Its order is the least that it has."""
    images = period_map.images(point[None], chart, TIGHT)
    if not images.is_whole[0]:
        return None
    has_closed = period_map.gaps(images.points[0], point) < SAME_POINT * (1 + period_map.domain.distance(point))
    divisors = (count for count in range(1, chart.order) if chart.order % count == 0)
    order = next((count for count in divisors if has_closed[count - 1]), chart.order)
    points = np.vstack([point, images.points[0, :order]])
    chart = chart._replace(order=order, winding=period_map.domain.winding(point, points[-1]))
    return periodic_of_legs(period_map, chart, points[:-1], images)


def periodic_of_legs(period_map: PeriodMap, chart: Chart, points: Floats, images: Images) -> Periodic:
    legs = images.legs[0, : chart.order]
    return Periodic(
        chart=chart,
        points=points,
        period=chart.order * period_map.period if period_map.is_forced else abs(float(legs["t"].sum())),
        matrix=images.product(0, chart.order)[0],
        area=float(legs["area"].sum()),
        is_forced=period_map.is_forced,
        dimension=period_map.domain.dimension,
    )


def journey_of(period_map: PeriodMap, point: Floats, chart: Chart) -> Journey:
    """With its steps, whose times run on from leg to leg."""
    journey = period_map.journey(point[None], chart, TIGHT, tangents=False, records=True)
    return journey.in_one_time()


def steps_of(period_map: PeriodMap, orbit: Periodic, tolerance: float = _NOISY_ACCURACY) -> Steps:
    """Each leg from its own start."""
    return period_map.journey(
        orbit.points, orbit.chart._replace(order=1), tolerance, tangents=False, records=True
    ).steps


def extent_of_periodic(period_map: PeriodMap, orbit: Periodic) -> Extent:
    steps, (x, y) = steps_of(period_map, orbit), orbit.point
    if not len(steps):
        return Extent(x, x, y, y)
    across, up = steps["x"] @ _POWERS, steps["y"] @ _POWERS
    return Extent(across.min(), across.max(), up.min(), up.max())


def in_direction(periodic: Periodic, direction: int) -> Chart:
    across, up = periodic.winding
    return periodic.chart._replace(direction=direction, winding=(direction * across, direction * up))


def best_chart(period_map: PeriodMap, periodic: Periodic) -> Chart:
    """A source is followed backward in time, in which it attracts."""
    is_source = periodic.log_multipliers[-1].real > 1
    can_reverse = period_map.is_reversible or periodic.chart.section is not None
    return in_direction(periodic, -FORWARD if is_source and can_reverse else FORWARD)
