"""An orbit as one polynomial for each step, and polylines drawn from it at any zoom.

`steps[i, component]` holds the coefficients of θ^0 to θ^7. The components are x, y, the integral of the
divergence, and time. θ runs from 0 to `steps[i, TIME, REACH]`, which is 1 unless an event cut the step short.
"""

import numpy as np

from dynamics.arrays import Floats
from dynamics.kernel import inner_kernel, kernel

TIME, REACH = 3, 7
_SMOOTHNESS = 2e-4  # of the view, or of the orbit's own size


@inner_kernel
def value_at(polynomial: Floats, component: int, theta: float) -> float:
    value = 0.0
    for power in range(7, -1, -1):
        value = value * theta + polynomial[component, power]
    return value


@inner_kernel
def crossing(polynomial: Floats, normal_x: float, normal_y: float, at_x: float, at_y: float) -> float:
    """The θ at which normal·(z − at) rises through zero, by Newton's method inside a bracket."""
    low, high, theta = 0.0, 1.0, 0.5
    start = normal_x * (polynomial[0, 0] - at_x) + normal_y * (polynomial[1, 0] - at_y)
    for _ in range(60):
        value = slope = 0.0
        for power in range(7, 0, -1):
            slope = slope * theta + value
            value = value * theta + normal_x * polynomial[0, power] + normal_y * polynomial[1, power]
        slope, value = slope * theta + value, value * theta + start
        low, high = (theta, high) if value < 0 else (low, theta)
        change = value / slope
        if abs(change) < 1e-13:
            return min(max(theta - change, 0.0), 1.0)
        theta = theta - change if low < theta - change < high else (low + high) / 2
    return theta


@inner_kernel
def appended(steps: Floats, count: int, polynomial: Floats) -> Floats:
    if count == len(steps):
        longer = np.empty((max(2 * count, 64), 4, 8))
        old, new = steps.ravel(), longer.ravel()
        for index in range(len(old)):
            new[index] = old[index]
        steps = longer
    for component in range(4):
        for power in range(8):
            steps[count, component, power] = polynomial[component, power]
    return steps


@kernel
def sample_steps(steps: Floats, per_step: int) -> Floats:
    """Rows x, y, integral of the divergence and t, at even places in every step and at the end."""
    samples = np.empty((4, len(steps) * per_step + 1))
    for index in range(samples.shape[1]):
        step = min(index // per_step, len(steps) - 1)
        theta = steps[step, TIME, REACH] * (index - step * per_step) / per_step
        for component in range(3):
            samples[component, index] = value_at(steps[step], component, theta)
        samples[TIME, index] = steps[step, TIME, 0] + theta * steps[step, TIME, 1]
    return samples


@kernel
def polyline(steps: Floats, view: tuple[float, float, float, float], most_points: int) -> Floats:
    """Rows t, x and y: smooth in the view, and elsewhere smooth at the scale of the whole orbit."""
    ends = sample_steps(steps, 1)
    width, height = view[1] - view[0], view[3] - view[2]
    own_width = max(ends[0].max() - ends[0].min(), 1e-9 * abs(ends[0, 0]), 1e-300)
    own_height = max(ends[1].max() - ends[1].min(), 1e-9 * abs(ends[1, 0]), 1e-300)
    points = np.empty((3, most_points + len(steps) + 64))
    points[0, 0], points[1, 0], points[2, 0] = ends[TIME, 0], ends[0, 0], ends[1, 0]
    smoothness = _SMOOTHNESS
    while True:
        count = 1
        for index in range(len(steps)):
            step = steps[index]
            low, size, reach = 0.0, 1.0, step[TIME, REACH]
            while low < 1 and count < points.shape[1]:
                x0, y0 = points[1, count - 1], points[2, count - 1]
                high = reach * (low + size)
                x1, y1 = value_at(step, 0, high), value_at(step, 1, high)
                bend_x = bend_y = 0.0
                for share in (0.3, 0.7):
                    theta = reach * (low + share * size)
                    bend_x = max(bend_x, abs(value_at(step, 0, theta) - x0 - share * (x1 - x0)))
                    bend_y = max(bend_y, abs(value_at(step, 1, theta) - y0 - share * (y1 - y0)))
                bend = max(bend_x / own_width, bend_y / own_height)
                if (
                    min(x0, x1) - 2 * bend_x < view[1] + width
                    and max(x0, x1) + 2 * bend_x > view[0] - width
                    and min(y0, y1) - 2 * bend_y < view[3] + height
                    and max(y0, y1) + 2 * bend_y > view[2] - height
                ):
                    bend = max(bend, bend_x / width, bend_y / height)
                if bend > smoothness and size > 1e-9:
                    size /= 2
                    continue
                points[0, count], points[1, count], points[2, count] = step[TIME, 0] + high * step[TIME, 1], x1, y1
                count, low = count + 1, low + size
                while size < 1 and low / (2 * size) == np.floor(low / (2 * size)):
                    size *= 2
        if count < points.shape[1]:
            return points[:, :count].copy()
        smoothness *= 4
