"""The fold of a branch of cycles, from parabolas through three of its cycles."""

from typing import NamedTuple

import numpy as np

from dynamics.kinds.delay.cycles.leg import Leg

_WIDTHS = (0.03, 0.003)  # of each parabola in turn, in the cycle's swing
_FURTHEST = 0.3  # likewise: a vertex beyond this is no fold nearby


class Fold(NamedTuple):
    cycle: Leg  # at full precision
    bend: float  # the parameter's second derivative along the branch

    def moved(self, distance: float) -> Leg:
        return _moved(self.cycle, distance)


def fold_near(guess: Leg) -> Fold | None:
    cycle, bend = guess.refined(), 0.0
    for width in _WIDTHS:
        if cycle is None:
            return None
        before, after = (_moved(cycle, side * width).solved() for side in (-1, 1))
        if before is None or after is None:
            return None
        (low,), (middle,), (high,) = before.parameters, cycle.parameters, after.parameters
        bend = float(low - 2 * middle + high) / width**2
        to_vertex = np.divide(low - high, 2 * width * bend)
        cycle = _moved(cycle, to_vertex).solved() if abs(to_vertex) < _FURTHEST else None
    return None if cycle is None else Fold(cycle, bend)


def _moved(cycle: Leg, distance: float) -> Leg:
    """A guess along its tangent."""
    return cycle.at(cycle.unknowns + distance * cycle.heading, cycle.heading)
