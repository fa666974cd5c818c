"""Reading a delay equation's orbit at any time, and making the history that it starts from."""

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.steps import DEGREE, STEP, Steps, value_at
from dynamics.kernel import inner_kernel, kernel

# A history is given by its values at these Chebyshev points of each piece. Neighbouring pieces share one.
NODES = (1 - np.cos(np.pi * np.arange(DEGREE + 1) / DEGREE)) / 2
TO_COEFFICIENTS = np.linalg.inv(np.vander(NODES, increasing=True))
_PEAK_BISECTIONS = 40  # which leave far less than the error of a step


@inner_kernel
def state_at(steps: Steps, count: int, t: float, index: int) -> tuple[float, float, int]:
    """From the first `count` steps, searching from `index`, with the step that it used. It may extrapolate."""
    while index + 1 < count and steps[index + 1].start <= t:
        index += 1
    while index > 0 and steps[index].start > t:
        index -= 1
    step = steps[index]
    theta = (t - step.start) / step.length
    return value_at(step.x, theta), value_at(step.y, theta), index


@kernel
def states_at(steps: Steps, times: Floats) -> Floats:
    """Rows x and y."""
    states, index = np.empty((2, len(times))), 0
    for place in range(len(times)):
        states[0, place], states[1, place], index = state_at(steps, len(steps), times[place], index)
    return states


@kernel
def history_through(values: Floats, tau: float) -> Steps:
    """On [−τ, 0], from rows x and y at the nodes of equal pieces."""
    x, y, pieces = values[0], values[1], values.shape[1] // DEGREE
    steps = np.zeros(pieces, STEP)
    for piece in range(pieces):
        step, first = steps[piece], DEGREE * piece
        step.start, step.length, step.reach = tau * (piece / pieces - 1), tau / pieces, 1.0
        step.x[0], step.y[0] = x[first], y[first]
        for power in range(1, DEGREE + 1):
            for node in range(1, DEGREE + 1):
                step.x[power] += TO_COEFFICIENTS[power, node] * (x[first + node] - x[first])
                step.y[power] += TO_COEFFICIENTS[power, node] * (y[first + node] - y[first])
    return steps


@kernel
def peaks_of_x(steps: Steps) -> Floats:
    """Rows t, x and y at each local maximum of x."""
    found, count = np.empty((3, len(steps))), 0
    t, x, y = found[0], found[1], found[2]
    for index in range(len(steps) - 1):
        step = steps[index]
        if step.x[1] > 0 >= steps[index + 1].x[1]:
            low, high = 0.0, 1.0
            for _ in range(_PEAK_BISECTIONS):
                theta, slope = (low + high) / 2, 0.0
                for power in range(DEGREE, 0, -1):
                    slope = slope * theta + power * step.x[power]
                low, high = (theta, high) if slope > 0 else (low, theta)
            t[count], x[count], y[count] = step.start + low * step.length, value_at(step.x, low), value_at(step.y, low)
            count += 1
    return found[:, :count].copy()
