"""Polylines in pixels, as complex numbers with NaN for a break. Compiled, since every frame of a drag needs them."""

import math

import numpy as np

from dynamics.arrays import Floats
from dynamics.kernel import brief_kernel

TOLERANCE_PIXELS = 0.1  # by which a thinned line may stray unseen
SHORTEST_MARKED = 24.0  # pixels: a shorter line has no room for an arrow


@brief_kernel
def to_pixels(x: Floats, y: Floats, corner: complex, scales: complex, slope: float) -> np.ndarray:
    """`corner` and `scales` each hold a horizontal and a vertical number."""
    points = np.empty(len(x), np.complex128)
    for place in range(len(x)):
        across = (x[place] - corner.real) * scales.real
        up = (y[place] - slope * x[place] - corner.imag) * scales.imag
        points[place] = complex(across, up) if math.isfinite(across + up) else complex(np.nan, np.nan)
    return points


@brief_kernel
def clipped(points: np.ndarray, width: float, height: float, overscan: float) -> np.ndarray:
    """Liang and Barsky's clipping. A canvas stalls on a dashed line that is a billion pixels long."""
    kept = np.empty(3 * len(points), np.complex128)
    count, is_drawing = 0, False
    for place in range(len(points) - 1):
        start, step = points[place], points[place + 1] - points[place]
        enter, leave = 0.0, 1.0 if math.isfinite(step.real + step.imag) else -1.0
        for at, move, size in ((start.real, step.real, width), (start.imag, step.imag, height)):
            low, high = -overscan * size - 0.5 - at, (1 + overscan) * size + 0.5 - at
            if move != 0:
                enter, leave = max(enter, min(low / move, high / move)), min(leave, max(low / move, high / move))
            elif not low <= 0 <= high:
                leave = -1.0
        if enter <= leave:
            if not is_drawing:
                kept[count] = start + enter * step
                count += 1
            kept[count] = start + leave * step
            count += 1
            is_drawing = True
        if is_drawing and (enter > leave or leave < 1 or place == len(points) - 2):
            kept[count] = complex(np.nan, np.nan)
            count += 1
            is_drawing = False
    return kept[:count]


@brief_kernel
def simplified(points: np.ndarray) -> np.ndarray:
    """Drops the points that a straight line passes within the tolerance: Zhao and Saalfeld's sleeve."""
    kept = np.empty(len(points), np.complex128)
    count, anchor, heading = 0, 0j, 0j
    low, high, reach = -np.inf, np.inf, 0.0
    for place in range(len(points)):
        point = points[place]
        if place == 0 or math.isnan(point.real + points[place - 1].real):
            is_needed = True
        else:
            offset = point - anchor
            distance = math.sqrt(offset.real**2 + offset.imag**2)
            if distance > TOLERANCE_PIXELS:
                heading = heading if reach > 0 else offset.conjugate() / distance
                side, slack = (offset * heading).imag / distance, TOLERANCE_PIXELS / distance
                low, high, reach = max(low, side - slack), min(high, side + slack), distance
            # The point is needed if the next one leaves the sleeve, or turns back.
            is_needed = place == len(points) - 1 or math.isnan(points[place + 1].real)
            if not is_needed and reach > 0:
                ahead = (points[place + 1] - anchor) * heading
                is_needed = not (ahead.real >= reach and low <= ahead.imag / abs(ahead) <= high)
        if is_needed:
            kept[count] = anchor = point
            count += 1
            low, high, reach = -np.inf, np.inf, 0.0
    return kept[:count]


@brief_kernel
def stations(points: np.ndarray, first: float, spacing: float, most: int) -> np.ndarray:
    """Rows of (point, unit tangent): up to `most` on each stretch, from `first` pixels along it or its middle."""
    found = np.empty((most * len(points), 2), np.complex128)
    count = begin = 0
    for end in range(len(points)):
        if not math.isnan(points[end].real):
            continue
        length = 0.0
        for place in range(begin, end - 1):
            length += abs(points[place + 1] - points[place])
        mark, travelled, limit = min(first, length / 2), 0.0, count + most * (length > SHORTEST_MARKED)
        for place in range(begin, end - 1):
            step = points[place + 1] - points[place]
            while count < limit and mark < min(travelled + abs(step), length - 8):
                found[count, 1] = step / abs(step)
                found[count, 0] = points[place] + found[count, 1] * (mark - travelled)
                count, mark = count + 1, mark + spacing
            travelled += abs(step)
        begin = end + 1
    return found[:count]


@brief_kernel
def points_in_turns(x: Floats, turns: float) -> int:
    """How many points a curve takes to turn round so often: each turn reverses its horizontal motion twice."""
    reversals, heading = 0, 0.0
    for place in range(1, len(x)):
        step = x[place] - x[place - 1]
        reversals += step * heading < 0
        heading = step if abs(step) > 0 else heading
        if reversals > 2 * turns:
            return place
    return len(x)


def load_kernels() -> None:
    """So that no request pays for it."""
    to_pixels(np.zeros(2), np.zeros(2), 0j, 1 + 1j, 0.0)
    points_in_turns(np.zeros(2), 1.0)
    stations(simplified(clipped(np.zeros(2, complex), 1.0, 1.0, 0.0)), 1.0, 1.0, 1)
