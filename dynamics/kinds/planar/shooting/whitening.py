"""Kernels that measure the shape of an orbit, given as a table of samples."""

import math

import numpy as np

from dynamics.arrays import Floats, Ints
from dynamics.flow.field import Flow, calls_of, jacobian_at, rates_at
from dynamics.flow.steps import DIVERGENCE_ROW, X_ROW, Y_ROW, extremes
from dynamics.kernel import inner_kernel, kernel

_BESIDE_AXIS = 0.05  # of the orbit's size: within this of an invariant axis, distances are logarithmic
_SAME_PASSAGE = 2  # samples; where two shots meet, one point stands twice
_TINY = 1e-300  # in place of zero, where that would be divided by or have no logarithm


@kernel
def measure(
    flow: Flow, table: Floats, is_closed: bool, laps: int, invariant_axes: tuple[bool, bool]
) -> tuple[Floats, Floats, Floats, Floats, Floats, Floats, Floats]:
    """The fields of a Frame. It whitens by the second moments of the enclosed area, as these are affine.

    An orbit that makes some `laps` encloses none. Its frame is as wide as the gap between its coils.
    """
    x, y, count = table[X_ROW], table[Y_ROW], table.shape[1]
    (left, right), (bottom, top) = extremes(x), extremes(y)
    width, height = right - left, top - bottom
    mean_x, mean_y, xx, xy, yy = _moments(x, y)
    whiten = np.zeros((2, 2))
    if laps:
        mean_x, mean_y = (right + left) / 2, (top + bottom) / 2
        width = flow.scale_x / laps if flow.period_x < np.inf else max(flow.scale_x, width, abs(mean_x))
        height = flow.scale_y / laps if flow.period_y < np.inf else max(flow.scale_y, height, abs(mean_y))
        whiten[0, 0], whiten[1, 1] = 2 / width, 2 / height
    elif is_closed and xx > 0 and xx * yy > xy * xy:
        rest = 2 * math.sqrt(yy - xy * xy / xx)
        whiten[0, 0], whiten[1, 0], whiten[1, 1] = 0.5 / math.sqrt(xx), -xy / xx / rest, 1 / rest
    else:
        length = max(width / flow.scale_x, height / flow.scale_y)
        width, height = length * flow.scale_x, length * flow.scale_y
        whiten[0, 0], whiten[1, 1] = 2 / width, 2 / height
    calls, (x_is_bound, y_is_bound) = calls_of(flow), invariant_axes
    spread, headings, speeds, weights = np.empty(count), np.empty((2, count)), np.empty(count), np.ones((2, count))
    for index in range(count):
        f, g, _ = rates_at(calls, x[index], y[index])
        u, v = _whitened(whiten, f, g)
        speeds[index] = math.sqrt(u * u + v * v) + _TINY
        headings[0, index], headings[1, index] = u / speeds[index], v / speeds[index]
        weight_x = min(abs(x[index]) / (_BESIDE_AXIS * width) + _TINY, 1.0) if x_is_bound else 1.0
        weight_y = min(abs(y[index]) / (_BESIDE_AXIS * height) + _TINY, 1.0) if y_is_bound else 1.0
        u, v = _whitened(whiten, f / weight_x, g / weight_y)
        # By Liouville's formula, the flux between two orbits grows with the divergence.
        flux = table[DIVERGENCE_ROW, index] - math.log(weight_x) - math.log(weight_y)
        spread[index], weights[0, index], weights[1, index] = (
            flux - math.log(math.hypot(u, v) + _TINY),
            weight_x,
            weight_y,
        )
    return whiten, np.array([mean_x, mean_y]), np.array([width, height]), spread, headings, speeds, weights


@inner_kernel
def _whitened(whiten: Floats, across: float, up: float) -> tuple[float, float]:
    return whiten[0, 0] * across, whiten[1, 0] * across + whiten[1, 1] * up


@inner_kernel
def _moments(x: Floats, y: Floats) -> tuple[float, float, float, float, float]:
    """The centroid of a polygon and its second moments about that, summed over the triangles at its first vertex."""
    area = mean_x = mean_y = xx = xy = yy = 0.0
    for index in range(1, len(x) - 1):
        x0, y0, x1, y1 = x[index] - x[0], y[index] - y[0], x[index + 1] - x[0], y[index + 1] - y[0]
        part = (x0 * y1 - x1 * y0) / 2
        area, mean_x, mean_y = area + part, mean_x + part * (x0 + x1) / 3, mean_y + part * (y0 + y1) / 3
        xx += part * (x0 * x0 + x0 * x1 + x1 * x1) / 6
        yy += part * (y0 * y0 + y0 * y1 + y1 * y1) / 6
        xy += part * (2 * x0 * y0 + x0 * y1 + x1 * y0 + 2 * x1 * y1) / 12
    mean_x, mean_y = mean_x / area, mean_y / area
    return x[0] + mean_x, y[0] + mean_y, xx / area - mean_x**2, xy / area - mean_x * mean_y, yy / area - mean_y**2


@kernel
def steepest_rise(spread: Floats, log_multiplier: float) -> tuple[float, int, int]:
    """The most that neighbouring orbits part over any stretch, in the direction of time in which a cycle attracts.

    It is a logarithm, and comes with the samples at which that stretch starts and ends.
    """
    count = len(spread)
    lowest, low_at, rise, start, end = np.inf, 0, 0.0, 0, 0
    for step in range(2 * count):
        index = step % count if log_multiplier <= 0 else count - 1 - step % count
        value = spread[index] - abs(log_multiplier) * (step // count)
        if value < lowest:
            lowest, low_at = value, index
        if value - lowest > rise:
            rise, start, end = value - lowest, low_at, index
    return rise, start, end


@kernel
def zigzag(spread: Floats, least_turn: float) -> Ints:
    """The maxima that stand so far above the minima on both sides of them."""
    maxima, count, extreme, is_rising = np.empty(len(spread), np.int64), 0, 0, False
    for index in range(len(spread)):
        if (spread[index] > spread[extreme]) == is_rising:
            extreme = index
        elif abs(spread[index] - spread[extreme]) > least_turn:
            if is_rising:
                maxima[count], count = extreme, count + 1
            extreme, is_rising = index, not is_rising
    return maxima[:count]


@kernel
def clear_width(points: Floats, index: int, u: float, v: float) -> float:
    """From a sample, along the line across its heading (u, v), to the nearest other crossing in the same direction."""
    x, y, least = points[0], points[1], np.inf
    for step in range(len(x) - 1):
        before = (x[step] - x[index]) * u + (y[step] - y[index]) * v
        after = (x[step + 1] - x[index]) * u + (y[step + 1] - y[index]) * v
        if before < 0 < after and _SAME_PASSAGE < abs(step - index) < len(x) - 1 - _SAME_PASSAGE:
            share = before / (before - after)
            across, up = x[step] + share * (x[step + 1] - x[step]), y[step] + share * (y[step + 1] - y[step])
            least = min(least, math.hypot(across - x[index], up - y[index]))
    return least


@kernel
def newton_distance(flow: Flow, whiten: Floats, x: float, y: float) -> float:
    """To where the linearised field vanishes, in the frame's coordinates."""
    calls = calls_of(flow)
    (f, g, _), (a, b, c, d) = rates_at(calls, x, y), jacobian_at(calls, x, y)
    u, v = _whitened(whiten, b * g - d * f, c * f - a * g)
    return math.hypot(u, v) / (abs(a * d - b * c) + _TINY)
