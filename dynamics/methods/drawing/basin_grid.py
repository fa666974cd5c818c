"""The fate of every starting point on a grid.

A coarse grid is followed in full. A finer point is followed only where its neighbours disagree, or where a stable
separatrix or an unstable cycle passes, and otherwise shares their fate.
"""

import numpy as np

from dynamics.arrays import Flags, Floats, Ints
from dynamics.methods.drawing.fates import OUTSIDE_DOMAIN, UNDECIDED, Fates
from dynamics.methods.drawing.raster import cells_on
from dynamics.model.domain import Domain
from dynamics.model.model import Box
from dynamics.results.doubts import Trouble
from dynamics.results.ledger import Ledger

_COARSEST = 8  # cells between the points that are always followed
_STRAY_SHARE = 0.02  # of the grid; so few undecided points lie on the basins' edges, and the legend names them


def cell_centres(view: Box, size: int, log: str = "") -> tuple[Floats, Floats]:
    """`log` names the logarithmic axes."""
    shares = (np.arange(size) + 0.5) / size
    x, y = (
        low * (high / low) ** shares if name in log else low + (high - low) * shares
        for name, (low, high) in (("x", view[:2]), ("y", view[2:]))
    )
    return x, y


def basin_grid(fates: Fates, domain: Domain, view: Box, size: int, log: str, ledger: Ledger) -> Ints:
    """`grid[row, column]` is a place in the list of fates, or OUTSIDE_DOMAIN."""
    x, y = cell_centres(view, size, log)
    marked = _cells_on_edges(fates, domain, view, size, log)
    followed: Flags = ~domain.contains(x[None, :], y[:, None])
    grid = np.where(followed, OUTSIDE_DOMAIN, UNDECIDED)
    rows, columns = np.meshgrid(np.arange(size), np.arange(size), indexing="ij")
    stride, doubtful = _COARSEST, np.ones_like(followed)
    while stride >= fates.finest:
        # The last row and column stand in for the lattice points beyond the grid.
        lattice = ((rows % stride == 0) | (rows == size - 1)) & ((columns % stride == 0) | (columns == size - 1))
        cells = np.argwhere(lattice & doubtful & ~followed)
        for first in range(0, len(cells), fates.batch):
            row, column = cells[first : first + fates.batch].T
            grid[row, column] = UNDECIDED if ledger.out_of_time() else fates.follow(np.array([x[column], y[row]]))
        followed |= lattice & doubtful
        below, left = rows - rows % stride, columns - columns % stride
        above, right = np.minimum(below + stride, size - 1), np.minimum(left + stride, size - 1)
        corner = grid[below, left]
        block_marks = np.zeros_like(marked)
        block_marks[below[marked], left[marked]] = True
        doubtful = (corner != grid[below, right]) | (corner != grid[above, left]) | (corner != grid[above, right])
        doubtful |= block_marks[below, left]
        grid = np.where(followed | lattice, grid, corner)
        stride //= 2
    if (grid == UNDECIDED).mean() > _STRAY_SHARE:
        ledger.report(Trouble.UNDECIDED_BASINS)
    return grid


def _cells_on_edges(fates: Fates, domain: Domain, view: Box, size: int, log: str) -> Flags:
    def scaled(name: str, values: Floats) -> Floats:
        return np.log(np.maximum(values, np.finfo(float).tiny)) if name in log else values

    (left, right), (bottom, top) = scaled("x", np.array(view[:2])).tolist(), scaled("y", np.array(view[2:])).tolist()
    # An edge is given in one turn of an angle, and the view may show others.
    middle = domain.nearest_copy((0.0, 0.0), ((view[0] + view[1]) / 2, (view[2] + view[3]) / 2))
    shifts = [np.add(middle, domain.shift(winding)) for winding in domain.neighbours()]
    edges = [(scaled("x", edge.x + across), scaled("y", edge.y + up)) for edge in fates.edges for across, up in shifts]
    return cells_on(edges, (left, right, bottom, top), size)
