"""The stable and unstable manifolds of the stroboscopic map's saddles.

A short piece beside the saddle is mapped again and again, and points are put in wherever its image is too coarse.
A manifold has no end, so each is drawn for a few widths of the view.
"""

import math
from itertools import product

import numpy as np

from dynamics.arrays import Floats
from dynamics.methods.maps.period_map import PeriodMap
from dynamics.methods.maps.periodic import BACKWARD, FORWARD, Periodic
from dynamics.model.model import Box
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import Separatrix

_MOST_POINTS = 4  # of the strobe, whose manifolds are drawn
_ITERATES = 2400  # for them all
_TOLERANCE = 1e-5  # of integration, which is far less than a pixel
_GROWTH = 3.0  # of one generation
_MOST_POWER = 24  # iterates that one generation may take

# In widths of the view
_START = 4e-3
_LONGEST_CHORD = 0.05  # of the view
_SHORTEST_CHORD = 2e-3  # likewise; a shorter chord is not divided
_SAG = 8e-4  # likewise, between a chord and the curve
_LENGTH = 3.0  # in sizes of the view: so much of a manifold is drawn
_FAR = 1.3  # likewise, from its middle
_CONVERGED = 2e-3  # likewise: one that adds less has reached a sink

_PASSES = 2  # of refinement
_MOST_PARTS = 8  # into which one pass cuts a gap
_COARSEST = 2  # parts: a manifold ends at a chord that would still need more


def manifolds_of(period_map: PeriodMap, saddles: dict[int, Periodic], view: Box, ledger: Ledger) -> list[Separatrix]:
    """The saddles are given by their places in the portrait, the simplest first."""
    points: list[tuple[int, Floats, int]] = []
    for place, saddle in saddles.items():
        if len(points) + saddle.order <= _MOST_POINTS:
            points += [(place, point, saddle.order) for point in saddle.points]
    directions = (FORWARD, BACKWARD) if period_map.is_invertible else (FORWARD,)
    found = []
    for (place, point, order), direction, side in ledger.while_in_time(product(points, directions, (1, -1))):
        grower = _Grower(period_map, view, _ITERATES // (4 * len(points)))
        x, y = grower.branch(point, order, direction, side).T.copy()
        if len(x) > 1:
            found.append(Separatrix(x, y, direction == BACKWARD, None, place))
    return found


class _Grower:
    def __init__(self, period_map: PeriodMap, view: Box, iterates: int) -> None:
        self._map, self._iterates_left = period_map, iterates
        self._size = np.diff(view)[::2]
        self._middle = np.array(view[::2]) + self._size / 2
        self._is_free = np.isinf(period_map.space.periods)

    def branch(self, saddle: Floats, order: int, direction: int, side: int) -> Floats:
        images = self._map.images(saddle[None], order, _TOLERANCE, direction)
        if not images.is_whole[0]:
            return saddle[None]
        values, vectors = np.linalg.eig(images.product()[0])
        leading = int(np.abs(values).argmax())
        factor, vector = float(values[leading].real), vectors[:, leading].real * self._map.space.scales
        power = max(1, min(math.ceil(math.log(_GROWTH) / math.log(max(abs(factor), 1.001))), _MOST_POWER // order))
        power += factor < 0 and power % 2
        self._count, self._direction, growth = power * order, direction, abs(factor) ** power
        self._shift = power * (images.points[0, -1] - saddle) * ~self._is_free
        reach = side * _START * vector / np.abs(vector / self._size).max()
        reach *= min(1.0, float((self._map.space.scales / self._size).min()))
        piece = saddle + np.geomspace(1 / growth, 1, 4)[:, None] * reach
        pieces, length = [saddle[None], piece[-1:]], 0.0
        while self._iterates_left > 0 and length < _LENGTH and self._map.space.contains(piece[0]):
            piece, is_whole = self._next(piece)
            pieces.append(piece[1:])
            length += (added := float(np.hypot(*np.diff(piece / self._size, axis=0).T).sum()))
            if not is_whole or (added < _CONVERGED and length > 10 * added):
                break
        return np.vstack(pieces)

    def _image(self, points: Floats) -> Floats:
        self._iterates_left -= len(points) * self._count
        ends = (
            self._map.images(points, self._count, _TOLERANCE, self._direction, tangents=False).points[:, -1]
            - self._shift
        )
        ends[(np.abs(ends - self._middle) / self._size * self._is_free).max(axis=1) > _FAR] = np.nan
        return ends

    def _next(self, piece: Floats) -> tuple[Floats, bool]:
        """Its image, as far as that stays near the view and is resolved; and whether that is all of it."""
        image = self._image(piece)
        for _ in range(_PASSES):
            count = min(int(np.append(np.isnan(image[:, 0]), True).argmax()) + 1, len(image))
            piece, image = piece[:count], image[:count]
            parts = self._parts(image)
            if (parts == 1).all() or self._iterates_left <= 0:
                break
            parts[np.cumsum(parts - 1) * self._count > self._iterates_left] = 1
            chords = np.repeat(np.arange(len(parts)), parts - 1)
            shares = (np.arange(len(chords)) - np.repeat(np.cumsum(parts - 1) - parts, parts - 1)) / parts[chords]
            more = _between(piece, chords, shares)
            piece, image = (
                np.insert(piece, chords + 1, more, axis=0),
                np.insert(image, chords + 1, self._image(more), axis=0),
            )
        count = int(np.append(self._parts(image) > _COARSEST, True).argmax()) + 1
        return image[:count], count == len(image) and (len(image) == 1 or bool(np.isfinite(image[-1, 0])))

    def _parts(self, image: Floats) -> np.ndarray:
        """Into which each chord should be cut."""
        chords = np.diff(image / self._size, axis=0) @ (1, 1j)
        lengths, turns = np.abs(chords), np.nan_to_num(np.abs(np.angle(chords[1:] * chords[:-1].conj())))
        bends = np.maximum(np.append(turns, 0.0), np.append(0.0, turns))[: len(chords)]
        parts = np.maximum(lengths / _LONGEST_CHORD, np.sqrt(lengths * bends / 8 / _SAG) * (lengths > _SHORTEST_CHORD))
        return np.clip(np.ceil(np.nan_to_num(parts, nan=_MOST_PARTS / 2)), 1, _MOST_PARTS).astype(int)


def _between(line: Floats, chords: np.ndarray, shares: Floats) -> Floats:
    return line[chords] + shares[:, None] * (line[chords + 1] - line[chords])
