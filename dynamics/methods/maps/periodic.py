"""A periodic orbit as a chain of links, each of which ends where the next begins."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from dynamics.arrays import Flags, Floats, Ints
from dynamics.lazy import cached_property
from dynamics.methods.cycles.multipliers import Multipliers, multipliers_of_chain
from dynamics.model.domain import Winding
from dynamics.model.space import Space

FORWARD = 1
BACKWARD = -1
SAME_POINT = 1e-6  # in scales, for points that have been solved for

_NEUTRAL = 1e-9  # a smaller logarithm of a multiplier is zero


class Link(NamedTuple):
    """A stretch of one iterate between two cuts, in forward time. What a cut is, only its map knows."""

    begin: Any = None  # None where the iterate begins
    end: Any = None  # and where it ends


WHOLE = Link()


class Images(NamedTuple):
    """Each array has a row for each start, and in that an entry for each iterate."""

    points: Floats  # NaN, from an iterate that did not get to its end
    matrices: Floats  # the derivatives, in scales
    times: Floats  # negative backward
    log_volumes: Floats  # the logarithm of the product of the multipliers. It is exact where a determinant is not
    steps: Ints  # of work, and 0 for an iterate that was never reached
    stops: Ints  # why it stopped, as a Stop
    stopped_at: Floats  # and where
    targets: Ints  # at which one, if it arrived at any

    @property
    def is_whole(self) -> Flags:
        return np.isfinite(self.points[:, -1, 0])

    def part(self, index: Any) -> "Images":
        """With every array indexed alike."""
        return Images._make([table[index] for table in self])

    def lasts(self) -> "Images":
        """Of each start, only the iterate in which its orbit stopped."""
        return self.part((np.arange(len(self.steps)), np.maximum((self.steps > 0).sum(axis=1) - 1, 0)))

    def product(self, first: int = 0, count: int | None = None) -> Floats:
        """The derivative over some iterates in a row."""
        result, *later = self.matrices[:, first:][:, :count].swapaxes(0, 1)
        for matrix in later:
            result = matrix @ result
        return result


class Chart(NamedTuple):
    """How an orbit is cut into links, and in which direction of time they are shot."""

    links: tuple[Link, ...] = (WHOLE,)
    direction: int = FORWARD

    @property
    def order(self) -> int:
        """The number of iterates."""
        return sum(link.end is None for link in self.links)

    @property
    def is_cut(self) -> bool:
        return self.order < len(self.links)

    @property
    def shots(self) -> tuple[Ints, Ints]:
        """For each link, the node that it is shot from and the one that it should hit."""
        return _shots(len(self.links), self.direction)


@lru_cache(maxsize=64)
def _shots(count: int, direction: int) -> tuple[Ints, Ints]:
    own, following = np.arange(count), (np.arange(count) + 1) % count
    return (own, following) if direction == FORWARD else (following, own)


@dataclass(frozen=True)
class Periodic:
    """All that it says is of forward time."""

    space: Space
    rank: int
    chart: Chart
    nodes: Floats  # a row for each link: the state at which it begins
    images: Images  # an entry for each link, as it was shot

    @property
    def point(self) -> Floats:
        return self.nodes[0]

    @cached_property
    def points(self) -> Floats:
        """A row for each iterate."""
        return self.nodes[[link.begin is None for link in self.chart.links]]

    @property
    def order(self) -> int:
        return self.chart.order

    @property
    def period(self) -> float:
        return abs(float(self.images.times.sum()))

    @property
    def misses(self) -> Floats:
        """Of each link, in scales."""
        return self.space.offsets(self.images.points, self.nodes[self.chart.shots[1]])

    @cached_property
    def winding(self) -> Winding:
        """Of the two variables that are drawn."""
        laps = self.space.laps(self.images.points - self.nodes[self.chart.shots[1]]).sum(axis=0)
        across, up, *_ = (self.chart.direction * int(turns) for turns in (*laps, 0))
        return across, up

    @cached_property
    def multipliers(self) -> Multipliers:
        direction, log_product = self.chart.direction, float(self.images.log_volumes.sum())
        found = multipliers_of_chain(self.images.matrices[::direction], self.rank, log_product)
        return found if direction == FORWARD else found.reversed()

    @cached_property
    def exponents(self) -> list[float]:
        """The logarithms of the multipliers' moduli, the largest first. One that is only noise is 0."""
        return [0.0 if abs(one) <= _NEUTRAL else one for one in self.multipliers.exponents.tolist()]

    @property
    def log_multiplier(self) -> float:
        return self.exponents[0]

    @property
    def attracts(self) -> bool:
        return self.log_multiplier < 0

    @property
    def is_saddle(self) -> bool:
        return self.log_multiplier > 0 > self.exponents[-1]
