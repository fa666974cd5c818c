"""Nullclines: the zero contours of each factor of a rate, with every vertex refined and tested."""

from functools import cache

import numpy as np
from contourpy import FillType, LineType, SerialContourGenerator, ZInterp

from dynamics.arrays import Flags, Floats
from dynamics.deadline import Deadline
from dynamics.flow.old.system import System
from dynamics.flow.tape import Tape, values_over
from dynamics.kernel import kernel
from dynamics.model.derivative import with_jacobian
from dynamics.model.expression import ZERO, Expr, X, Y
from dynamics.model.factors import factors
from dynamics.model.model import Box
from dynamics.portrait.results import Nullcline, Path

_CELLS, _FEW_CELLS = 140, 60


class Grid:
    """Covers the part of the view that lies in the domain."""

    def __init__(self, system: System, view: Box) -> None:
        pad_x, pad_y = 0.0037 * (view[1] - view[0]), 0.0041 * (view[3] - view[2])
        left, right, bottom, top = view[0] - pad_x, view[1] + 2 * pad_x, view[2] - pad_y, view[3] + 2 * pad_y
        if system.quadrant:
            left, bottom = max(left, 1e-9 * pad_x), max(bottom, 1e-9 * pad_y)
        self.empty = left >= right or bottom >= top
        self.cells = _FEW_CELLS if system.is_large else _CELLS
        self.x, self.y = np.linspace(left, right, self.cells + 1), np.linspace(bottom, top, self.cells + 1)
        self.cell = np.array([[right - left], [top - bottom]]) / self.cells
        self.points = np.empty((2, (self.cells + 1) ** 2))
        square = self.points.reshape(2, self.cells + 1, -1)
        square[0], square[1] = self.x, self.y[:, None]
        self.view = view


def find_nullclines(system: System, view: Box, deadline: Deadline) -> list[Nullcline]:
    grid = Grid(system, view)
    nullclines = []
    for name, rate in zip(("x", "y"), system.rates, strict=True):
        for factor in factors(rate).zeros if rate is not ZERO and not grid.empty else ():
            if deadline.passed():
                break
            points = _zero_set(system, grid, factor)
            if points.size:
                points[:, ~_is_defined(system, grid, rate, points)] = np.nan
            if np.isfinite(points).any():
                nullclines.append(Nullcline(points[0], points[1], name))  # type: ignore[arg-type]
    return nullclines


def equilibrium_curves(system: System, view: Box, nullclines: list[Nullcline]) -> list[Path]:
    """The stretches of one rate's nullclines along which the other rate vanishes too."""
    cell = Grid(system, view).cell
    which = 1 if system.rates[0] is ZERO else 0
    tape = system.tape(with_jacobian(system.rates[:: 1 - 2 * which]))
    curves = []
    for line in (line for line in nullclines if line.of == "xy"[which]):
        own, other, *slopes = values_over(tape, np.array([line.x, line.y]))
        own_slope, other_slope = np.reshape(slopes, (2, 2, -1)) * cell
        # A vertex is a little off its nullcline, which accounts for part of the other rate.
        off = np.nan_to_num(own * (own_slope * other_slope).sum(axis=0) / (own_slope**2).sum(axis=0))
        vanishes = np.abs(other - off) <= 1e-9 * np.abs(other_slope).sum(axis=0) + np.abs(off)
        if np.convolve(vanishes, np.ones(5), "valid").max() == 5:
            curves.append(Path(np.where(vanishes, line.x, np.nan), np.where(vanishes, line.y, np.nan)))
    return curves


def _zero_set(system: System, grid: Grid, factor: Expr) -> Floats:
    if factor is X or factor is Y:
        low, high = grid.view[:2] if factor is X else grid.view[2:]
        along = (grid.y if factor is X else grid.x)[::4]
        line = np.array([np.zeros_like(along), along] if factor is X else [along, np.zeros_like(along)])
        return line if low <= 0 <= high else line[:, :0]
    tape = system.tape([factor])
    values = values_over(tape, grid.points).reshape(grid.cells + 1, -1)
    parts = [_contour(grid, tape, values)]
    if touches_zero(values):
        # With no change of sign, a zero lies in a valley, where a derivative changes sign instead.
        for slope in with_jacobian((factor,))[1:]:
            slope_tape = system.tape([slope])
            valley = _contour(grid, slope_tape, values_over(slope_tape, grid.points).reshape(values.shape))
            beside = np.abs([values_over(tape, valley + grid.cell * shift)[0] for shift in ([[1], [0]], [[0], [1]])])
            valley[:, ~(np.abs(values_over(tape, valley)[0]) < 1e-7 * beside.max(axis=0))] = np.nan
            parts += [np.full((2, 1), np.nan), valley]
    return np.hstack(parts)


@cache
def _indices(cells: int) -> tuple[Floats, Floats]:
    columns, rows = np.meshgrid(np.arange(cells + 1.0), np.arange(cells + 1.0))
    return columns, rows


def _contour(grid: Grid, tape: Tape, values: Floats) -> Floats:
    if not ((values > 0).any() and (values < 0).any()):
        return np.empty((2, 0))
    # Only the signs are contoured, so every vertex is the middle of an edge, whatever the values' size.
    undefined = np.isnan(values)
    # contour_generator's own checks would take longer than the contouring.
    generator = SerialContourGenerator(
        *_indices(grid.cells),
        np.where(values > 0, 0.5, -0.5),
        undefined if undefined.any() else None,  # type: ignore[arg-type]
        corner_mask=False,
        line_type=LineType.ChunkCombinedNan,
        fill_type=FillType.OuterOffset,
        quad_as_tri=False,
        z_interp=ZInterp.Linear,
    )
    vertices = generator.lines(0.0)[0][0]
    if vertices is None:
        return np.empty((2, 0))
    corner = grid.points[:, :1]
    ends = [np.ascontiguousarray(corner + grid.cell * rounded(vertices.T)) for rounded in (np.floor, np.ceil)]
    return bisect_edges(tape, *ends)


def _is_defined(system: System, grid: Grid, rate: Expr, points: Floats) -> Flags:
    poles = factors(rate).poles
    values = values_over(system.tape((rate, *with_jacobian(poles))), points)
    reach = (np.abs(values[1 + len(poles) :]).reshape(len(poles), 2, points.shape[1]) * grid.cell).sum(axis=1)
    return np.isfinite(values[0]) & ~(np.abs(values[1 : 1 + len(poles)]) <= 1e-4 * reach).any(axis=0)


@kernel
def bisect_edges(tape: Tape, low: Floats, high: Floats) -> Floats:
    """The zero on each edge, or NaN where the change of sign is a pole or a jump."""
    at_low, at_high = values_over(tape, low)[0], values_over(tape, high)[0]
    count = low.shape[1]
    first_span, middle = np.empty(count), np.empty((2, count))
    for round_ in range(12):
        for i in range(count):
            middle[0, i], middle[1, i] = (low[0, i] + high[0, i]) / 2, (low[1, i] + high[1, i]) / 2
            if round_ == 6:
                first_span[i] = abs(at_high[i] - at_low[i])
        values = values_over(tape, middle)[0]
        for i in range(count):
            if (values[i] > 0) == (at_low[i] > 0):
                low[0, i], low[1, i], at_low[i] = middle[0, i], middle[1, i], values[i]
            else:
                high[0, i], high[1, i], at_high[i] = middle[0, i], middle[1, i], values[i]
    for i in range(count):
        span = at_high[i] - at_low[i]
        share = min(max(-at_low[i] / span, 0.0), 1.0) if span != 0 else 0.5
        for axis in range(2):
            zero = low[axis, i] + share * (high[axis, i] - low[axis, i])
            middle[axis, i] = zero if abs(span) <= 0.5 * first_span[i] else np.nan
    return middle


@kernel
def touches_zero(values: Floats) -> bool:
    """Whether some three values in a row or column have one sign, yet fit a parabola that comes down to zero."""
    for row in range(1, values.shape[0] - 1):
        for column in range(1, values.shape[1] - 1):
            here = values[row, column]
            for a, b in (
                (values[row, column - 1], values[row, column + 1]),
                (values[row - 1, column], values[row + 1, column]),
            ):
                if abs(here) <= min(abs(a), abs(b)) and a * b > 0 and a * here >= 0 and 7 * abs(here) < abs(a + b):
                    return True
    return False
