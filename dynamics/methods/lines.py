"""Polylines, with a row for each point."""

import math
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.kernel import kernel

_TINY = 1e-300  # in place of zero, where that would be divided by or have no logarithm


class Nearest(NamedTuple):
    distance: float
    segment: int
    share: float  # of the way along that segment


def nearest_on(line: Floats, point: Floats) -> Nearest:
    return Nearest(*_nearest(np.ascontiguousarray(line), np.ascontiguousarray(point)))


@kernel
def _nearest(line: Floats, point: Floats) -> tuple[float, int, float]:
    least, best_segment, best_share = np.inf, 0, 0.0
    for segment in range(max(len(line) - 1, 1)):
        end = min(segment + 1, len(line) - 1)
        along = chord = square = 0.0
        for column in range(len(point)):
            side = line[end, column] - line[segment, column]
            along, chord = along + side * (point[column] - line[segment, column]), chord + side * side
        share = min(max(along / (chord + _TINY), 0.0), 1.0)
        for column in range(len(point)):
            square += (point[column] - line[segment, column] - share * (line[end, column] - line[segment, column])) ** 2
        if square < least:
            least, best_segment, best_share = square, segment, share
    return math.sqrt(least), best_segment, best_share


def comes_near(line: Floats, start: Floats, end: Floats, slack: float) -> bool:
    """Whether a polyline crosses the segment between two points, or has a vertex within `slack` of it."""
    return _comes_near(np.ascontiguousarray(line), start, end, slack)


@kernel
def _comes_near(line: Floats, start: Floats, end: Floats, slack: float) -> bool:
    length = math.hypot(end[0] - start[0], end[1] - start[1])
    u, v = (end[0] - start[0]) / length, (end[1] - start[1]) / length
    last_along = last_across = 0.0
    for row in range(len(line)):
        x, y = line[row, 0] - start[0], line[row, 1] - start[1]
        along, across = u * x + v * y, u * y - v * x
        if abs(across) < slack and -slack < along < length + slack:
            return True
        if last_across * across < 0:
            crossing = last_along + (along - last_along) * last_across / (last_across - across)
            if -slack < crossing < length + slack:
                return True
        last_along, last_across = along, across
    return False
