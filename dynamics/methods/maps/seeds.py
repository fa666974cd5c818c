"""Where the search for a map's periodic orbits starts, and the count that checks it."""

import math
from typing import NamedTuple

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.methods.maps.newton import newton_moves
from dynamics.methods.maps.period_map import LOOSE, PeriodMap
from dynamics.methods.maps.periodic import Images
from dynamics.model.space import Space

MARGIN = 0.2  # of the box round the orbits, on each side


class _Count(NamedTuple):
    """Of the points of a lattice."""

    in_all: int
    most_each_way: int

    def each_way(self, space: Space) -> int:
        return min(round(self.in_all ** (1 / space.dimension)), self.most_each_way)


_PROBES = _Count(25, 13)  # starts of the orbits that are left to settle
_GRID = _Count(256, 60)
_OUTER_GRID = _Count(49, 7)  # a coarse one round that
_OUTER = 3.0  # times its box
_ASKEW = (0.47, 0.51)  # of a cell: the points of a lattice avoid round places, where the field is often special
_FURTHEST_TAIL = 30.0  # scales
_REACH = 1.3  # in cells: the longest first move that is followed up
_AT_KNOWN = 0.02  # of a cell: a move that lands so near a known point, and a third of its length more, leads there
_MOST_STARTS = 36  # over the order
_CLEAR_TURN = 2.0  # radians between neighbours on the border, beyond which the way of turning is unknown
_PLANE = 2  # variables


class Grid(NamedTuple):
    points: Floats
    cells: Floats  # the size of each point's, in scales
    side: int = 0  # the first points fill a box with so many each way, the first variable changing fastest

    @property
    def in_box(self) -> int:
        return int(self.side ** self.points.shape[1])

    def holds(self, point: Floats) -> bool:
        low, high = self.points[[0, self.in_box - 1]]
        return bool(((low < point) & (point < high)).all())


def probes(space: Space) -> Floats:
    return _lattice(space, space.frame[0], space.frame[1], _PROBES.each_way(space))


def within_reach(space: Space, points: Floats) -> Floats:
    return points[space.gaps(points) < _FURTHEST_TAIL]


def grid_round(space: Space, visited: Floats, fineness: float) -> Grid:
    """Round the frame, and round the points at which orbits have been seen to stay."""
    points = np.vstack([space.frame, within_reach(space, visited)]) if space.is_whole else space.frame
    low, high = points.min(axis=0), points.max(axis=0)
    low, high = low - MARGIN * (high - low), high + MARGIN * (high - low)
    low[space.angles], high[space.angles] = space.frame[:, space.angles]
    side, size = round(fineness * _GRID.each_way(space)), ((high - low) / space.scales).max()
    reach = np.where(np.isinf(space.periods) & space.is_whole, (_OUTER - 1) / 2 * (high - low), 0.0)
    inner, outer_side = _lattice(space, low, high, side), _OUTER_GRID.each_way(space)
    outer = _lattice(space, low - reach, high + reach, outer_side)
    outer = outer[((outer < low) | (outer > high)).any(axis=1)]
    cells = np.repeat([size / side, _OUTER * size / outer_side], [len(inner), len(outer)])
    return Grid(np.vstack([inner, outer]), cells, side)


def near_roots(space: Space, grid: Grid, images: Images, order: int, known: Floats) -> Floats:
    """Where Newton's first move leads, from each point and each of its images for which that is short."""
    orbits = np.concatenate([grid.points[:, None], images.points], axis=1)
    firsts = range(orbits.shape[1] - order)
    starts = np.vstack([orbits[:, first] for first in firsts])
    misses = space.offsets(np.vstack([orbits[:, first + order] for first in firsts]), starts)
    moves, is_regular = newton_moves(misses, np.concatenate([images.product(one, order) for one in firsts]), LOOSE)
    lengths = np.abs(np.where(is_regular[:, None], moves, misses)).max(axis=1) / np.tile(grid.cells, len(firsts))
    is_near, cell = lengths < _REACH, grid.cells.min()
    guesses, lengths = (starts + moves * space.scales)[is_near], lengths[is_near]
    is_new = space.gaps_to_nearest(guesses, known) > cell * (_AT_KNOWN + lengths / 3)
    guesses = np.maximum(guesses[is_new][np.argsort(lengths[is_new])], space.lowest)
    _, distinct = np.unique(np.round(2 * space.offsets(guesses) / cell), axis=0, return_index=True)
    return guesses[np.sort(distinct)[: _MOST_STARTS // order]]


def index_round(period_map: PeriodMap, grid: Grid, images: Images) -> float | None:
    """How often the map's displacement turns round the box: the sum of the indices of the fixed points inside.

    None where the theorem does not apply, as when orbits escape from the border. NaN if it cannot be read.
    """
    space = period_map.space
    if not grid.side or space.dimension != _PLANE or space.angles or space.has_edges or not period_map.is_continuous:
        return None
    square = np.arange(grid.in_box).reshape(grid.side, grid.side)
    border = np.concatenate([square[0], square[:, -1], square[-1, ::-1], square[::-1, 0]])
    points, ends = grid.points[border], images.points[border, 0]
    while np.isfinite(ends).all():
        moves = space.offsets(ends, points) @ (1, 1j)
        turns = np.angle(moves[1:] * moves[:-1].conj())
        (unclear,) = np.nonzero(np.abs(turns) > _CLEAR_TURN)
        if not len(unclear):
            return round(turns.sum() / (2 * np.pi))
        if len(points) + len(unclear) > budgets.BORDER_POINTS:
            return math.nan
        middles = (points[unclear] + points[unclear + 1]) / 2
        ends = np.insert(ends, unclear + 1, period_map.images(middles, 1, LOOSE, tangents=False).points[:, 0], axis=0)
        points = np.insert(points, unclear + 1, middles, axis=0)
    return None


def _lattice(space: Space, low: Floats, high: Floats, side: int) -> Floats:
    low, cells = np.maximum(low, space.lowest), np.indices((side,) * space.dimension).reshape(space.dimension, -1)
    return low + (high - low) * (cells[::-1].T + np.resize(_ASKEW, space.dimension)) / side
