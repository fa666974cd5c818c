"""The direction field, and evenly spaced streamlines (Jobard and Lefer, 1997)."""

import math

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.native import call_rates
from dynamics.flow.old.integrate import Flow, slots_address
from dynamics.flow.old.system import System
from dynamics.flow.tape import values_over
from dynamics.kernel import inner_kernel, kernel
from dynamics.model.model import Box
from dynamics.portrait.results import DirectionField, Path

_ARROWS = (np.arange(21) + 0.5) / 21
_CELLS = 26
_STEP = 1 / 160  # of the view
_MAX_STEPS = 240


def direction_field(system: System, view: Box) -> DirectionField:
    width, height = view[1] - view[0], view[3] - view[2]
    x, y = np.tile(view[0] + width * _ARROWS, len(_ARROWS)), np.repeat(view[2] + height * _ARROWS, len(_ARROWS))
    f, g = values_over(system.tape(system.rates), np.array([x, y]))
    speed = np.hypot(f / width, g / height)
    shown = (speed > 0) & np.isfinite(speed) & ((np.minimum(x, y) >= 0) | (not system.quadrant))
    return DirectionField(x[shown], y[shown], (f / width / speed)[shown], (g / height / speed)[shown])


def streamlines(system: System, view: Box) -> Path:
    points = np.empty((2, 0)) if system.is_large else trace_streamlines(system.flow, view)
    return Path(points[0], points[1])


@kernel
def trace_streamlines(flow: Flow, view: tuple[float, float, float, float]) -> Floats:
    """Each line runs with the flow, and stops at a cell that another has taken. NaN parts the lines."""
    owner = np.zeros((_CELLS, _CELLS), np.int64)
    points, line = np.empty((2, 12_000)), np.empty((2, 2 * _MAX_STEPS + 1))
    count = 0
    for seed in range(1, _CELLS * _CELLS + 1):
        row, column = divmod(seed * 277 % (_CELLS * _CELLS), _CELLS)  # a scattered order that visits every cell
        if owner[row, column] != 0 or count + len(line[0]) + 2 > points.shape[1]:
            continue
        first = last = _MAX_STEPS
        for direction in (1, -1):
            u, v = (column + 0.5) / _CELLS, (row + 0.5) / _CELLS
            line[0, _MAX_STEPS], line[1, _MAX_STEPS] = u, v
            for step in range(1, _MAX_STEPS + 1):
                du, dv = _heading(flow, view, u, v)
                mid_u, mid_v = _heading(flow, view, u + direction * du * _STEP / 2, v + direction * dv * _STEP / 2)
                u, v = u + direction * mid_u * _STEP, v + direction * mid_v * _STEP
                if not (du * mid_u + dv * mid_v > 0.98 and 0 <= u < 1 and 0 <= v < 1):
                    break
                if owner[int(v * _CELLS), int(u * _CELLS)] not in (0, seed):
                    break
                owner[int(v * _CELLS), int(u * _CELLS)] = seed
                place = _MAX_STEPS + direction * step
                line[0, place], line[1, place] = u, v
                first, last = min(first, place), max(last, place)
        if last - first > 14:
            for place in range(first, last + 1, 2):
                points[0, count] = view[0] + line[0, place] * (view[1] - view[0])
                points[1, count] = view[2] + line[1, place] * (view[3] - view[2])
                count += 1
            points[0, count] = points[1, count] = np.nan
            count += 1
    return points[:, :count].copy()


@inner_kernel
def _heading(flow: Flow, view: tuple[float, float, float, float], u: float, v: float) -> tuple[float, float]:
    width, height = view[1] - view[0], view[3] - view[2]
    x, y = view[0] + u * width, view[2] + v * height
    if flow.quadrant and min(x, y) < 0:
        return np.nan, np.nan
    f, g, _ = call_rates(flow.rates, slots_address(flow), x, y)
    speed = math.sqrt((f / width) ** 2 + (g / height) ** 2)
    return f / width / speed, g / height / speed
