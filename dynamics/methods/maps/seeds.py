"""Where the search for a map's periodic orbits starts."""

from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.methods.maps.period_map import LOOSE, Images, PeriodMap
from dynamics.methods.maps.periodic import newton_moves
from dynamics.model.domain import Domain

_PROBES_EACH_WAY = 5  # starts of the orbits that are left to settle
_PROBES_ON_LINE = 13  # likewise, with one variable
_EACH_WAY = 16  # points of a grid
_ON_LINE = 60  # likewise, with one variable
_ALONG_RESETS = 30  # likewise, where resets land
_MARGIN = 0.2  # of the box round the orbits, on each side
_OUTER = 3.0  # times the box, for a coarse grid round it
_OUTER_EACH_WAY = 7  # points of that
_FURTHEST_TAIL = 30.0  # scales
_REACH = 1.3  # in cells: the longest first move that is followed up
_MOST_STARTS = 36  # over the order
_CLEAR_TURN = 2.0  # radians between neighbours on the border, beyond which the way of turning is unknown


class Grid(NamedTuple):
    points: Floats
    cells: Floats  # the size of each point's, in scales
    side: int = 0  # the first side² points fill a box, row after row

    def holds(self, point: Floats) -> bool:
        corners = self.points[[0, self.side**2 - 1]]
        return bool(((corners[0] < point) & (point < corners[1])).all())


def probes(domain: Domain) -> Floats:
    left, right, bottom, top = domain.frame
    counts = (_PROBES_EACH_WAY,) * 2 if domain.dimension > 1 else (_PROBES_ON_LINE, 1)
    return _lattice(domain, np.array([left, bottom]), np.array([right, top]), *counts)


def grid_for(period_map: PeriodMap, tails: Floats, known: Floats, fineness: float) -> Grid:
    """Round the frame, and round where orbits have been seen to stay."""
    domain, points = period_map.domain, np.vstack([tails, known])
    points = points[np.abs(period_map.offsets(points, np.zeros(2))).max(axis=1, initial=0.0) < _FURTHEST_TAIL]
    if not period_map.is_forced:
        return _along_resets(domain, points, round(fineness * _ALONG_RESETS))
    frame = np.reshape(domain.frame, (2, 2)).T
    points = np.vstack([frame, points if domain.is_whole else frame])
    low, high = points.min(axis=0), points.max(axis=0)
    low, high = low - _MARGIN * (high - low), high + _MARGIN * (high - low)
    for place in domain.angles:
        low[place], high[place] = frame[:, place]
    if domain.dimension == 1:
        count = round(fineness * _ON_LINE)
        return Grid(
            line := _lattice(domain, low, high, count, 1), np.full(len(line), np.ptp(line) / domain.scale[0] / count)
        )
    side, size = round(fineness * _EACH_WAY), ((high - low) / domain.scales).max()
    reach = np.where(np.isinf(domain.periods), (_OUTER - 1) / 2 * (high - low), 0.0) * domain.is_whole
    outer = _lattice(domain, low - reach, high + reach, _OUTER_EACH_WAY, _OUTER_EACH_WAY)
    outer = outer[((outer < low) | (outer > high)).any(axis=1)]
    cells = np.repeat([size / side, _OUTER * size / _OUTER_EACH_WAY], [side**2, len(outer)])
    return Grid(np.vstack([_lattice(domain, low, high, side, side), outer]), cells, side)


def near_roots(period_map: PeriodMap, grid: Grid, images: Images, order: int, known: Floats) -> Floats:
    """Where Newton's first move leads, from each point and each of its images for which that is short."""
    orbits, guesses, lengths = np.concatenate([grid.points[:, None], images.points], axis=1), [], []
    for first in range(orbits.shape[1] - order):
        misses = period_map.offsets(orbits[:, first + order], orbits[:, first])
        moves, is_regular = newton_moves(period_map, misses, images.product(first, order), LOOSE)
        guesses.append(orbits[:, first] + moves * period_map.domain.scales)
        lengths.append(np.abs(np.where(is_regular[:, None], moves, misses)).max(axis=1) / grid.cells)
    guess, length = np.vstack(guesses), np.concatenate(lengths)
    is_near = length < _REACH
    guess, length, cell = guess[is_near], length[is_near], grid.cells.min()
    # A move points to its root to within a share of its own length.
    is_new = period_map.gaps(guess[:, None], known).min(axis=1, initial=np.inf) > cell * (0.02 + length / 3)
    guess = np.maximum(guess[is_new][np.argsort(length[is_new])], period_map.domain.lowest)
    _, firsts = np.unique(np.round(2 * period_map.offsets(guess, np.zeros(2)) / cell), axis=0, return_index=True)
    return guess[np.sort(firsts)[: _MOST_STARTS // order]]


def index_round(period_map: PeriodMap, grid: Grid, images: Images) -> int | None:
    """How often the map's displacement turns round the box, if its border is sampled finely enough."""
    if not grid.side or period_map.domain.angles or period_map.domain.has_edges or period_map.system.resets:
        return None
    moves = period_map.offsets(images.points[:, 0], grid.points)[: grid.side**2] @ (1, 1j)
    square = moves.reshape(grid.side, grid.side)
    border = np.concatenate([square[0], square[:, -1], square[-1, ::-1], square[::-1, 0]])
    turns = np.angle(border[1:] / border[:-1])
    return round(turns.sum() / (2 * np.pi)) if np.abs(turns).max() < _CLEAR_TURN else None


def _lattice(domain: Domain, low: Floats, high: Floats, across: int, up: int) -> Floats:
    """No point is at a round place, where the field is often special."""
    low = np.maximum(low, domain.lowest)
    x, y = (
        low[k] + (high[k] - low[k]) * (np.arange(count) + 0.47 + 0.04 * k) / count
        for k, count in enumerate((across, up))
    )
    return np.column_stack([np.tile(x, up), np.repeat(y, across) * (domain.dimension - 1)])


def _along_resets(domain: Domain, landings: Floats, count: int) -> Grid:
    """A reset puts every orbit on one curve, along which the points are spread."""
    if not len(landings):
        return Grid(landings, np.empty(0))
    along = int(np.ptp(landings / domain.scales, axis=0).argmax())
    landings = landings[np.argsort(landings[:, along])]
    low, high = landings[[0, -1], along]
    places = np.linspace(low - _MARGIN * (high - low), high + _MARGIN * (high - low), count if high > low else 1)
    points = np.column_stack([places, np.interp(places, landings[:, along], landings[:, 1 - along])])[
        :, :: 1 - 2 * along
    ]
    points = points[domain.contains(*points.T)]
    return Grid(points, np.full(len(points), max((high - low) / domain.scale[along], _MARGIN) / count))
