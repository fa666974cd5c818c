"""Nullclines: the zero contours of each factor of a rate, with every vertex refined and tested."""

from functools import cache

import numpy as np
from contourpy import FillType, LineType, SerialContourGenerator, ZInterp

from dynamics.arrays import Flags, Floats
from dynamics.flow.system import System
from dynamics.flow.tape import Tape, values_over
from dynamics.methods.drawing.zero_crossings import bisect_edges, touches_zero
from dynamics.model.derivative import with_jacobian
from dynamics.model.expression import ZERO, Expr, X, Y
from dynamics.model.factors import factors
from dynamics.model.model import Box
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import EquilibriumCurve, Nullcline

_CELLS = 140  # each way
_FEW_CELLS = 60  # for a large field
_PAD_X = 0.0037  # of the view; uneven, so that no line of the grid is an axis or a round value
_PAD_Y = 0.0041  # likewise
_OFF_EDGE = 1e-9  # of the padding: the grid starts just inside the domain, where the field is defined
_AXIS_STRIDE = 4  # cells between the vertices of an axis
_VALLEY_FLOOR = 1e-7  # of the values one cell away; a valley that is higher does not reach zero
_AT_POLE = 1e-4  # of a cell
_ON_BOTH = 1e-9  # of a cell: so near the other nullcline, a vertex is an equilibrium
_AT_REST = 1e-3  # of the rates one cell away
_NEIGHBOURS = np.array([[[1], [0]], [[0], [1]], [[-1], [0]], [[0], [-1]]])
_BESIDE_CURVE = 1e-3  # of a cell, which is far more than the error of a vertex
_NO_TRACE = 1e-9  # of the Jacobian
_CURVE_VERTICES = 5  # in a row; fewer may be a tangency


class Grid:
    """Covers the part of the view that lies in the domain."""

    def __init__(self, system: System, view: Box) -> None:
        left, right, bottom, top = view
        least_x, least_y = system.domain.lowest
        pad_x, pad_y = _PAD_X * (right - left), _PAD_Y * (top - bottom)
        left, right = max(left - pad_x, least_x + _OFF_EDGE * pad_x), right + 2 * pad_x
        bottom, top = max(bottom - pad_y, least_y + _OFF_EDGE * pad_y), top + 2 * pad_y
        self.empty = left >= right or bottom >= top
        self.cells = _FEW_CELLS if system.is_large else _CELLS
        self.x, self.y = np.linspace(left, right, self.cells + 1), np.linspace(bottom, top, self.cells + 1)
        self.cell = np.array([[right - left], [top - bottom]]) / self.cells
        self.points = np.empty((2, (self.cells + 1) ** 2))
        square = self.points.reshape(2, self.cells + 1, -1)
        square[0], square[1] = self.x, self.y[:, None]
        self.view = view


def find_nullclines(system: System, view: Box, ledger: Ledger) -> list[Nullcline]:
    grid = Grid(system, view)
    nullclines = []
    for name, rate in zip(("x", "y"), system.rates, strict=True):
        for factor in factors(rate).zeros if rate is not ZERO and not grid.empty else ():
            if ledger.out_of_time():
                break
            points = zero_set(system, grid, factor)
            if points.size:
                points[:, ~_is_defined(system, grid, rate, points)] = np.nan
            if np.isfinite(points).any():
                nullclines.append(Nullcline(points[0], points[1], name))  # type: ignore[arg-type]
    return nullclines


def equilibrium_curves(system: System, view: Box, nullclines: list[Nullcline]) -> list[EquilibriumCurve]:
    """The stretches of one rate's nullclines along which the other rate vanishes too."""
    cell = Grid(system, view).cell
    f, g = system.rates
    variable, tape = ("y", system.tape(with_jacobian((g, f)))) if f is ZERO else ("x", system.linearisation)
    curves = []
    for line in (line for line in nullclines if line.of == variable):
        own, other, *slopes = values_over(tape, np.array([line.x, line.y]))
        own_slope, other_slope = np.reshape(slopes, (2, 2, -1)) * cell
        # A vertex is a little off its nullcline, which accounts for part of the other rate.
        off = np.nan_to_num(own * (own_slope * other_slope).sum(axis=0) / (own_slope**2).sum(axis=0))
        vanishes = np.abs(other - off) <= _ON_BOTH * np.abs(other_slope).sum(axis=0) + np.abs(off)
        vanishes &= _are_at_rest(system, np.array([line.x, line.y]), cell)
        if np.convolve(vanishes, np.ones(_CURVE_VERTICES), "valid").max() == _CURVE_VERTICES:
            points = np.where(vanishes, [line.x, line.y], np.nan)
            curves.append(EquilibriumCurve(points[0], points[1], _attraction(system, points, cell)))
    return curves


def _attraction(system: System, points: Floats, cell: Floats) -> Floats:
    """Along a curve of equilibria one eigenvalue is zero, so the other is the trace.

    Where that vanishes too, as on y = 0 for y' = −y³, the trace beside the curve tells whether orbits draw together.
    A side beyond an edge does not count. A curve that attracts from one side alone is said to attract.
    """

    def sign_of_trace(places: Floats) -> Floats:
        _, _, a, b, c, d = values_over(system.linearisation, np.ascontiguousarray(places))
        size = np.abs(a) + np.abs(d) + np.sqrt(np.abs(b * c))
        return np.where(np.abs(a + d) > _NO_TRACE * size, np.sign(a + d), 0.0) * system.domain.contains(*places)

    beside = np.array([sign_of_trace(points + _BESIDE_CURVE * cell * shift) for shift in _NEIGHBOURS])
    attraction = np.where((beside < 0).any(axis=0), 1.0, np.where((beside > 0).any(axis=0), -1.0, 0.0))
    return np.where(np.isnan(points[0]), np.nan, attraction)


def _are_at_rest(system: System, points: Floats, cell: Floats) -> Flags:
    """Beside a jump the slopes are steep enough to excuse any rate, but the rates a cell away are not."""
    tape = system.tape(system.rates)
    beside = np.abs([values_over(tape, points + cell * shift) for shift in _NEIGHBOURS])
    return (np.abs(values_over(tape, points)) <= _AT_REST * np.nan_to_num(beside).max(axis=0)).all(axis=0)


def zero_set(system: System, grid: Grid, factor: Expr) -> Floats:
    if factor is X or factor is Y:
        low, high = grid.view[:2] if factor is X else grid.view[2:]
        along = (grid.y if factor is X else grid.x)[::_AXIS_STRIDE]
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
            valley[:, ~(np.abs(values_over(tape, valley)[0]) < _VALLEY_FLOOR * beside.max(axis=0))] = np.nan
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
    rates, denominators, slopes = values[0], values[1 : 1 + len(poles)], values[1 + len(poles) :]
    change_over_cell = (np.abs(slopes).reshape(len(poles), 2, points.shape[1]) * grid.cell).sum(axis=1)
    return np.isfinite(rates) & ~(np.abs(denominators) <= _AT_POLE * change_over_cell).any(axis=0)
