"""The equilibrium near a point, and a saddle's directions, straight from the compiled field."""

import math
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.field import Flow, calls_of, jacobian_at, rates_at
from dynamics.kernel import kernel

_ITERATIONS = 25  # enough beside a fold too, where each only halves the error
_CONVERGED = 1e-14  # in scales
_ROUNDING = 1e-9  # a step below this that has stopped shrinking is noise, as it is beside a fold


class Nearby(NamedTuple):
    """All NaN if there is none."""

    x: float
    y: float
    trace: float
    determinant: float

    @property
    def at(self) -> Floats:
        return np.array([self.x, self.y])

    @property
    def is_saddle(self) -> bool:
        return self.determinant < 0


@kernel
def equilibrium_near(flow: Flow, x: float, y: float) -> Nearby:
    """By Newton's method."""
    calls, last = calls_of(flow), np.inf
    for _ in range(_ITERATIONS):
        f, g, _ = rates_at(calls, x, y)
        a, b, c, d = jacobian_at(calls, x, y)
        dx, dy = (b * g - d * f) / (a * d - b * c), (c * f - a * g) / (a * d - b * c)
        change = abs(dx) / flow.scale_x + abs(dy) / flow.scale_y
        x, y = x + dx, y + dy
        if change < _CONVERGED or last <= change < _ROUNDING:
            return Nearby(x, y, a + d, a * d - b * c)
        last = change
    return Nearby(np.nan, np.nan, np.nan, np.nan)


@kernel
def saddle_direction(flow: Flow, x: float, y: float, sign: float, like: Floats, size: Floats) -> tuple[float, float]:
    """The eigenvector whose eigenvalue has this sign, on the side of `like`, of unit length in units of `size`."""
    a, b, c, d = jacobian_at(calls_of(flow), x, y)
    if not a * d - b * c < 0:
        return np.nan, np.nan
    width, height = size[0], size[1]
    value = (a + d) / 2 + sign * math.sqrt(((a - d) / 2) ** 2 + b * c)
    u, v = b / width, (value - a) / height
    if abs(value - d) > abs(value - a):
        u, v = (value - d) / width, c / height
    length = math.copysign(math.sqrt(u * u + v * v), u * like[0] / width + v * like[1] / height)
    return u / length * width, v / length * height
