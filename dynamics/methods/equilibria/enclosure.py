"""Bounds on expressions near a point, which tell a value from its rounding error."""

from typing import NamedTuple

import numpy as np

from dynamics.arrays import Flags, Floats
from dynamics.flow.interval import HIGH, LOW, QUALITY, bound_box, interval_registers
from dynamics.flow.interval_functions import EPSILON, SMOOTH
from dynamics.flow.tape import Tape
from dynamics.kernel import kernel
from dynamics.model.domain import Coordinates

ROUNDING_MARGIN = 8  # a value counts as zero within so many times the bound on its rounding error


class Enclosure(NamedTuple):
    """One pair of bounds for each output of a tape."""

    low: Floats
    high: Floats
    is_smooth: bool  # every output is defined and differentiable all over the box

    @property
    def widths(self) -> Floats:
        return self.high - self.low

    @property
    def may_vanish(self) -> Flags:
        return np.abs(self.low + self.high) <= ROUNDING_MARGIN * self.widths


def enclose(tape: Tape, point: Coordinates, radius: Coordinates = (0.0, 0.0)) -> Enclosure:
    """The bounds allow for the rounding of the point, of the parameters and of each operation."""
    (x, y), (radius_x, radius_y) = point, radius
    return Enclosure(*_enclose(tape, float(x), float(y), float(radius_x), float(radius_y)))


@kernel
def _enclose(tape: Tape, x: float, y: float, radius_x: float, radius_y: float) -> tuple[Floats, Floats, bool]:
    bounds = interval_registers(tape)
    radius_x, radius_y = radius_x + EPSILON * (abs(x) + 2 * radius_x), radius_y + EPSILON * (abs(y) + 2 * radius_y)
    bound_box(tape, bounds, x - radius_x, x + radius_x, y - radius_y, y + radius_y)
    low, high = np.empty(len(tape.outputs)), np.empty(len(tape.outputs))
    quality = SMOOTH
    for index, register in enumerate(tape.outputs):
        low[index], high[index] = bounds[register, LOW], bounds[register, HIGH]
        quality = max(quality, bounds[register, QUALITY])
    return low, high, quality == SMOOTH
