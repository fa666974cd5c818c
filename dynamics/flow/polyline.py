"""Polylines drawn from an orbit's steps, smooth at any zoom."""

from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.steps import X_ROW, Y_ROW, Record, Steps, extremes, sample_steps, value_at
from dynamics.kernel import inner_kernel, kernel

_SMOOTHNESS = 2e-4  # how far a chord may lie from the orbit, as a share of the view or of the orbit's own size
_COARSENING = 4  # of the smoothness, when the points run out; it halves their number
_SHORTEST_PIECE = 1e-9  # of a step
_PROBES = (0.3, 0.7)  # where a chord is compared with the orbit; the middle alone would miss an inflection
_LEAST_SIZE = 1e-9  # of an orbit, as a share of its distance from the origin; below that it is rounding
_FEW_STEPS = 4  # with no more, each is sampled several times
_SPARE_POINTS = 64  # of room, for those that the last step adds
_DECADE = 10  # a view that spans one may be drawn logarithmically
_TINY = 1e-300  # in place of zero, where that would be divided by or have no logarithm


class _Sizes(NamedTuple):
    box: tuple[float, float, float, float]  # the view
    own_width: float
    own_height: float


@kernel
def polyline(steps: Steps, view: tuple[float, float, float, float], most_points: int) -> Floats:
    """Rows t, x and y: smooth in the view, and elsewhere smooth at the scale of the whole orbit."""
    ends = sample_steps(steps, 1 if len(steps) > _FEW_STEPS else _FEW_STEPS)  # one step can be a whole arch
    sizes = _Sizes(view, _size_of(ends[X_ROW]), _size_of(ends[Y_ROW]))
    points = np.empty((3, most_points + len(steps) + _SPARE_POINTS))
    t, x, y = points[0], points[1], points[2]
    t[0], x[0], y[0] = steps[0].start, steps[0].x[0], steps[0].y[0]
    smoothness = _SMOOTHNESS
    while True:
        count = 1
        for index in range(len(steps)):
            step, done, piece = steps[index], 0.0, 1.0
            while done < 1 and count < len(t):
                first, last = step.reach * done, step.reach * (done + piece)
                t[count] = step.start + last * step.length
                x[count], y[count] = value_at(step.x, last), value_at(step.y, last)
                chord = (x[count - 1], y[count - 1], x[count], y[count])
                if _bend(step, first, last, chord, sizes) > smoothness and piece > _SHORTEST_PIECE:
                    piece /= 2
                    continue
                count, done = count + 1, done + piece
                while piece < 1 and done / (2 * piece) == np.floor(done / (2 * piece)):
                    piece *= 2
        if count < len(t):
            return points[:, :count].copy()
        smoothness *= _COARSENING


@inner_kernel
def _size_of(values: Floats) -> float:
    low, high = extremes(values)
    return max(high - low, _LEAST_SIZE * abs(values[0]), _TINY)


@inner_kernel
def _bend(step: Record, first: float, last: float, chord: tuple[float, float, float, float], sizes: _Sizes) -> float:
    """How far the orbit leaves the chord between two values of θ. The view counts if the chord is near it."""
    x0, y0, x1, y1 = chord
    bend_x = bend_y = 0.0
    for share in _PROBES:
        theta = first + share * (last - first)
        bend_x = max(bend_x, abs(value_at(step.x, theta) - x0 - share * (x1 - x0)))
        bend_y = max(bend_y, abs(value_at(step.y, theta) - y0 - share * (y1 - y0)))
    left, right, bottom, top = sizes.box
    width, height = right - left, top - bottom
    near_in_x = min(x0, x1) - 2 * bend_x < right + width and max(x0, x1) + 2 * bend_x > left - width
    near_in_y = min(y0, y1) - 2 * bend_y < top + height and max(y0, y1) + 2 * bend_y > bottom - height
    bend = max(bend_x / sizes.own_width, bend_y / sizes.own_height)
    if not (near_in_x and near_in_y):
        return bend
    return max(bend, _share_of_axis(bend_x, x0, x1, left, right), _share_of_axis(bend_y, y0, y1, bottom, top))


@inner_kernel
def _share_of_axis(bend: float, start: float, end: float, low: float, high: float) -> float:
    """An axis that spans decades may be drawn logarithmically, where even a straight chord is bent."""
    if not 0 < _DECADE * low < high or max(start, end) < low:
        return bend / (high - low)
    least, most = max(min(start, end), low), max(start, end)
    return max(bend / (high - low), (bend / least + np.log(most / least) ** 2 / 8) / np.log(high / low))
