"""An orbit as one polynomial for each step."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from dynamics.arrays import Floats
from dynamics.kernel import inner_kernel, kernel

DEGREE = 7  # of a step's polynomial, as DOP853's dense output has it
# `x`, `y` and `divergence` (its integral) hold the coefficients of θ^0 to θ^7, where t = start + θ·length.
# θ runs from 0 to `reach`, which is 1 unless an event cut the step short.
STEP = np.dtype(
    [
        *((name, float, (DEGREE + 1,)) for name in ("x", "y", "divergence")),
        *((name, float) for name in ("start", "length", "reach")),
    ]
)
Steps = NDArray[np.void]
Record = Any  # one item of an array of records, whose fields a kernel reads as attributes
NO_STEPS: Steps = np.empty(0, STEP)

# The rows of a table of samples
X_ROW, Y_ROW, DIVERGENCE_ROW, TIME_ROW = range(4)
ROWS = 4

_FIRST_ROOM = 64  # steps, after which the room is doubled
_CROSSING_TOLERANCE = 1e-13  # in θ
_CROSSING_ITERATIONS = 60  # enough even for bisection alone


@inner_kernel
def value_at(coefficients: Floats, theta: float) -> float:
    value = 0.0
    for power in range(DEGREE, -1, -1):
        value = value * theta + coefficients[power]
    return value


@inner_kernel
def extremes(values: Floats) -> tuple[float, float]:
    """The least and the greatest, or NaN if any is. numba's own min and max are slow to compile."""
    low, high = np.inf, -np.inf
    for value in values:
        if value != value:
            return value, value
        low, high = value if value < low else low, value if value > high else high
    return low, high


@inner_kernel
def crossing(step: Record, normal_x: float, normal_y: float, at_x: float, at_y: float) -> float:
    """The θ at which normal·(z − at) rises through zero, by Newton's method inside a bracket."""
    low, high, theta = 0.0, 1.0, 0.5
    start = normal_x * (step.x[0] - at_x) + normal_y * (step.y[0] - at_y)
    for _ in range(_CROSSING_ITERATIONS):
        value = slope = 0.0
        for power in range(DEGREE, 0, -1):
            slope = slope * theta + value
            value = value * theta + normal_x * step.x[power] + normal_y * step.y[power]
        slope, value = slope * theta + value, value * theta + start
        low, high = (theta, high) if value < 0 else (low, theta)
        change = value / slope
        if abs(change) < _CROSSING_TOLERANCE:
            return min(max(theta - change, 0.0), 1.0)
        theta = theta - change if low < theta - change < high else (low + high) / 2
    return theta


@inner_kernel
def with_more_room(steps: Steps) -> Steps:
    longer = np.empty(max(2 * len(steps), _FIRST_ROOM), STEP)
    for index in range(len(steps)):
        longer[index] = steps[index]
    return longer


@kernel
def sample_steps(steps: Steps, per_step: int) -> Floats:
    """A table of samples, at even places in every step and at the end. It is empty if there is no step."""
    samples = np.empty((ROWS, len(steps) * per_step + 1 if len(steps) else 0))
    for column in range(samples.shape[1]):
        index = min(column // per_step, len(steps) - 1)
        step = steps[index]
        theta = step.reach * (column - index * per_step) / per_step
        samples[X_ROW, column] = value_at(step.x, theta)
        samples[Y_ROW, column] = value_at(step.y, theta)
        samples[DIVERGENCE_ROW, column] = value_at(step.divergence, theta)
        samples[TIME_ROW, column] = step.start + theta * step.length
    return samples
