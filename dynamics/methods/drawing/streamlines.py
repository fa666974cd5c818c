"""Evenly spaced streamlines (Jobard and Lefer, 1997). Here (u, v) is a point of the view, scaled to a unit square."""

import math

import numpy as np

from dynamics.arrays import Floats, Ints
from dynamics.flow.field import Flow, calls_of, rates_at
from dynamics.kernel import inner_kernel, kernel

_CELLS = 26  # each way; one line at most passes through a cell
_STRIDE = 277  # prime to the number of cells, so the seeds visit every cell in a scattered order
_STEP = 1 / 160
_MOST_STEPS = 240  # each way from the seed
_FEWEST_STEPS = 15  # a shorter line would look like a scratch
_LEAST_COSINE = 0.98  # of the turn in half a step; a sharper one means an equilibrium or a jump
_MOST_POINTS = 12_000  # in all of them, which is more than their spacing has room for
_FREE = 0  # in place of the number of a cell's streamline

View = tuple[float, float, float, float]


@kernel
def trace_streamlines(flow: Flow, view: View) -> Floats:
    """Rows x and y. Each line runs with the flow, and stops at a cell that another has taken. NaN parts the lines."""
    left, right, bottom, top = view
    owner = np.full((_CELLS, _CELLS), _FREE, np.int64)
    points, line = np.empty((2, _MOST_POINTS)), np.empty((2 * _MOST_STEPS + 1, 2))
    x, y, count = points[0], points[1], 0
    for seed in range(1, _CELLS * _CELLS + 1):
        row, column = divmod(seed * _STRIDE % (_CELLS * _CELLS), _CELLS)
        if owner[row, column] != _FREE or count + len(line) + 2 > _MOST_POINTS:
            continue
        line[_MOST_STEPS, 0], line[_MOST_STEPS, 1] = (column + 0.5) / _CELLS, (row + 0.5) / _CELLS
        last, first = _extend(flow, view, line, 1, owner, seed), _extend(flow, view, line, -1, owner, seed)
        if last - first >= _FEWEST_STEPS:
            for place in range(first, last + 1, 2):
                u, v = line[place]
                x[count], y[count], count = left + u * (right - left), bottom + v * (top - bottom), count + 1
            x[count], y[count], count = np.nan, np.nan, count + 1
    return points[:, :count].copy()


@inner_kernel
def _extend(flow: Flow, view: View, line: Floats, direction: int, owner: Ints, seed: int) -> int:
    """From the middle of `line`, by the midpoint rule. Gives the last place that it fills."""
    place = _MOST_STEPS
    u, v = line[place]
    for _ in range(_MOST_STEPS):
        du, dv = _heading(flow, view, u, v)
        mid_u, mid_v = _heading(flow, view, u + direction * du * _STEP / 2, v + direction * dv * _STEP / 2)
        u, v = u + direction * mid_u * _STEP, v + direction * mid_v * _STEP
        if not (du * mid_u + dv * mid_v > _LEAST_COSINE and 0 <= u < 1 and 0 <= v < 1):
            break
        row, column = int(v * _CELLS), int(u * _CELLS)
        if owner[row, column] not in (_FREE, seed):
            break
        owner[row, column], place = seed, place + direction
        line[place, 0], line[place, 1] = u, v
    return place


@inner_kernel
def _heading(flow: Flow, view: View, u: float, v: float) -> tuple[float, float]:
    left, right, bottom, top = view
    width, height = right - left, top - bottom
    x, y = left + u * width, bottom + v * height
    if x < flow.lowest_x or y < flow.lowest_y:
        return np.nan, np.nan
    f, g, _ = rates_at(calls_of(flow), x, y)
    speed = math.sqrt((f / width) ** 2 + (g / height) ** 2)
    return f / width / speed, g / height / speed
