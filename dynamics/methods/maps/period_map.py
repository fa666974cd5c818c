"""What a kind supplies for its periodic orbits to be found and followed: a map, with its derivative.

Forcing gives the map over one period, resets the map from one to the next, and a flow its return to a section.
"""

import math
from collections.abc import Iterable
from typing import Any, Protocol, Self

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.outline import Extent
from dynamics.methods.maps.periodic import FORWARD, SAME_POINT, WHOLE, Chart, Images, Link, Periodic
from dynamics.model.expression import Expr
from dynamics.model.space import Space

LOOSE = 1e-5  # the tolerance of a search
TIGHT = 1e-12  # and of what it finds
KEEPS_VOLUMES = 1e-7  # the logarithm of their growth in an iterate, below which it counts as none


class PeriodMap(Protocol):
    """It may have scratch space, so it serves one thread. What has a default here need not be supplied."""

    space: Space
    rank: int  # the number of an orbit's multipliers: one less than the dimension if all images lie on a surface
    work: int = 0  # steps so far
    is_invertible: bool = False
    is_continuous: bool = True
    has_corners: bool = False  # its derivative jumps
    highest_order: float = math.inf  # that a periodic orbit can have
    # A local map is made for the neighbours of one orbit, as a return map is. Only extents tell its orbits apart.
    is_local: bool = False
    size: float = 1.0  # of those orbits, in scales

    def set(self, parameters: Iterable[Expr], numbers: Iterable[float]) -> None: ...

    def images(
        self,
        starts: Floats,
        count: int,
        tolerance: float,
        direction: int = FORWARD,
        *,
        link: Link = WHOLE,
        tangents: bool = True,
    ) -> Images:
        """So many iterates of each row of starts, or one link. Without `tangents` the matrices may be left out."""

    def extent(self, orbit: Periodic) -> Extent:
        """Of the two variables that are drawn."""

    def copy(self) -> Self:
        """With scratch space of its own."""

    def cuts(self, start: Floats, link: Link, direction: int, count: int) -> list[Any]:
        """That part a link into about so many, in forward time. `start` is where it is shot from."""
        return []

    def fitted_to(self, orbit: Periodic) -> Self:
        """The map that best suits the neighbours of one of its orbits. It may share the scratch space."""
        return self

    def is_doubtful(self, orbit: Periodic) -> bool:
        """Whether rounding alone could carry this orbit past a corner."""
        return False

    def is_affine(self) -> bool:
        return False

    def has_uniform_volumes(self) -> bool:
        """Whether it multiplies volumes by the same factor everywhere."""
        return False


def periodic_through(period_map: PeriodMap, chart: Chart, nodes: Floats, tolerance: float) -> Periodic | None:
    """Each link is shot from its own node, so the chain need not close. None if one does not get to its end."""
    starts = nodes[chart.shots[0]]
    if chart.is_cut:
        apart = [
            period_map.images(start[None], 1, tolerance, chart.direction, link=link)
            for start, link in zip(starts, chart.links, strict=True)
        ]
        images = Images(*map(np.concatenate, zip(*apart, strict=True)))
    else:
        images = period_map.images(starts, 1, tolerance, chart.direction)
    if not images.is_whole.all():
        return None
    return Periodic(period_map.space, period_map.rank, chart, nodes, images.part(np.s_[:, 0]))


def periodic_at(period_map: PeriodMap, point: Floats, count: int, direction: int = FORWARD) -> Periodic | None:
    """Through a point that comes back after so many iterates. Its order is the least that it has."""
    space, images = period_map.space, period_map.images(point[None], count, TIGHT, direction)
    if not images.is_whole[0]:
        return None
    has_closed = space.gaps(images.points[0], point) < SAME_POINT * (1 + np.abs(point / space.scales).max())
    order = next((part for part in range(1, count) if count % part == 0 and has_closed[part - 1]), count)
    nodes = np.vstack([point, images.points[0, : order - 1][::direction]])
    in_time = images.part(np.s_[0, :order]).part(np.s_[::direction])
    return Periodic(space, period_map.rank, Chart((WHOLE,) * order, direction), nodes, in_time)
