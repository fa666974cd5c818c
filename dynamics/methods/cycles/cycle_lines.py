"""Branches of cycles along one parameter, as lists of points."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.outline import Extent
from dynamics.model.domain import NO_WINDING, Winding
from dynamics.results.diagrams import CycleBranch

_TIP_SHARES = (0.2, 0.4, 0.6, 0.8)  # of the amplitude


class CyclePoint(NamedTuple):
    extent: Extent
    parameter: float
    log_multiplier: float
    period: float
    winding: Winding = NO_WINDING

    @property
    def features(self) -> tuple[float, ...]:
        return *self.extent, self.parameter


class HopfPoint(NamedTuple):
    unknowns: Floats
    omega: float
    l1: float

    @property
    def parameter(self) -> float:
        return float(self.unknowns[-1])

    @property
    def period(self) -> float:
        return 2 * math.pi / self.omega

    def tip(self, cycle: CyclePoint) -> list[CyclePoint]:
        """From here up to a small cycle, by the normal form: all else goes with the square of the amplitude."""
        x, y = self.unknowns[:2]
        centre = np.array([x, x, y, y])
        half_width, half_height = cycle.extent.size / 2
        swing = np.array([-half_width, half_width, -half_height, half_height])
        drift = cycle.extent - centre - swing
        return [
            CyclePoint(
                Extent(*(centre + share * swing + share**2 * drift)),
                self.parameter + share**2 * (cycle.parameter - self.parameter),
                share**2 * cycle.log_multiplier,
                self.period + share**2 * (cycle.period - self.period),
            )
            for share in (0.0, *_TIP_SHARES)
        ]


def stretches_of(line: Sequence[CyclePoint]) -> Iterator[CycleBranch]:
    """Its parts of one stability."""
    first = 0
    for stable, steps in groupby(a.log_multiplier + b.log_multiplier < 0 for a, b in pairwise(line)):
        last = first + len(list(steps))
        table = np.array([(point.parameter, *point.extent, point.period) for point in line[first : last + 1]])
        p, x_min, x_max, y_min, y_max, period = table.T.copy()
        yield CycleBranch(p, x_min, x_max, y_min, y_max, period, bool(stable), line[first].winding)
        first = last
