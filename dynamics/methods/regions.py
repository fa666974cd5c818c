"""Cutting a plane into regions, and naming each by a portrait.

The curves cut a grid into pieces. Regions too thin for the grid are met along lines across the window, between
exact crossings of neighbouring curves. Widths are shares of the window.
"""

from collections.abc import Callable, Collection, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from dynamics import budgets
from dynamics.arrays import Floats, Ints
from dynamics.methods.continuation.family import Family, spread
from dynamics.methods.drawing.basin_grid import cell_centres
from dynamics.methods.drawing.census import Census
from dynamics.methods.drawing.outcomes import phrases_for
from dynamics.methods.drawing.raster import cells_on
from dynamics.model.model import Box, Model
from dynamics.results.diagrams import CURVE_ACCURACY, Curve, Region
from dynamics.results.doubts import Trouble

_SIZE = 240  # cells each way
_UNNAMED = -1

# A large piece is sampled at more places, as a check on the curves.
_LARGE_AREA = _SIZE**2 // 50  # cells
_SAMPLES_OF_LARGE = 3  # portraits that are taken in a larger region
_CLEAR_OF_WALLS = 4  # cells; deeper is no better for the later samples

_LINES = 9  # each way, along which slivers between curves are sought
_RESOLVED = 2 * CURVE_ACCURACY  # polylines closer than this may lie in the wrong order
_THINNEST = 1e-9  # of the window: between closer curves nothing is sampled
_WIDEST_SLIVER = 0.05  # likewise: the grid sees a wider one
_ROOMY = 0.08  # of the window: a narrower region is shown zoomed
_ZOOMED_WINDOW = 3  # in a window of so many times its width each way


class _Sample(NamedTuple):
    census: Census
    at: Floats
    room: float  # the width of the region there


class _Crossing(NamedTuple):
    place: float  # along a line
    curve: int


class RegionSurvey:
    def __init__(
        self,
        model: Model,
        family: Family,
        curves: list[Curve],
        borders: list[Floats],
        census_at: Callable[[Floats], Census | None],
    ) -> None:
        """`borders` are lines that part regions without being bifurcations."""
        self._model, self._family, self._curves, self._census_at = model, family, curves, census_at
        window = _box(family.low, family.high)
        self.p1, self.p2 = cell_centres(window, _SIZE)
        lines = [*(curve.line() for curve in curves), *borders]
        self._walls = cells_on([(line[:, 0], line[:, 1]) for line in lines], window, _SIZE)
        self._samples: list[_Sample] = []

    def named_grid(self, first: Collection[Census | None] = ()) -> tuple[Ints, tuple[Region, ...]]:
        """The legend starts with the regions that have one of the `first` censuses."""
        sample_of_cell, domain = self._sample_pieces(), self._family.domain
        self._sample_slivers()
        widest = {sample.census: sample for sample in sorted(self._samples, key=lambda sample: sample.room)}
        words = {census: census.described(domain) for census in widest}
        leading = [census.certain for census in first if census]

        def rank(census: Census) -> tuple[object, ...]:
            return (
                census.certain not in leading,
                len(census.cycles),
                len(words[census]),
                words[census],
                sorted(census.outcomes),
            )

        order = sorted(widest, key=rank)
        places = np.array([*(order.index(sample.census) for sample in self._samples), _UNNAMED])
        # The cells under a curve take the tint of the nearest cell beside it.
        nearest = ndimage.distance_transform_edt(self._walls, return_distances=False, return_indices=True)
        legend = tuple(self._region(widest[census], words[census]) for census in order)
        return places[sample_of_cell[tuple(nearest)]], legend

    def _sample_slivers(self) -> None:
        """One portrait sees less than the several of a piece, so it makes a new region only by what is certain."""
        for room, at in self._within_budget(sorted(self._slivers(), key=lambda sliver: -sliver[0])):
            if self._sample(at, room / 2) != _UNNAMED:
                *earlier, sample = self._samples
                is_known = any(one.census.certain == sample.census.certain for one in earlier)
                if is_known and all(one.census != sample.census for one in earlier):
                    self._samples.pop()

    def _within_budget(self, items: list) -> list:
        if len(items) > budgets.REGIONS:
            self._family.ledger.report(Trouble.TOO_MANY_REGIONS, count=budgets.REGIONS)
        return items[: budgets.REGIONS]

    def _sample(self, at: Floats, room: float) -> int:
        """Its place in the list, or _UNNAMED."""
        census = None if self._family.ledger.out_of_time() else self._census_at(at)
        if census is None:
            return _UNNAMED
        self._samples.append(_Sample(census, at, room))
        return len(self._samples) - 1

    def _sample_pieces(self) -> Ints:
        """For each cell, the sample that names it."""
        pieces, _ = ndimage.label(~self._walls)
        depth = ndimage.distance_transform_edt(np.pad(pieces > 0, 1))[1:-1, 1:-1]
        named, largest_first = np.full(pieces.shape, _UNNAMED), np.argsort(-np.bincount(pieces.ravel())[1:]) + 1
        for piece in self._within_budget(largest_first.tolist()):
            is_inside = pieces == piece
            named[is_inside] = self._sample_piece(np.argwhere(is_inside), depth[is_inside])
        return named

    def _sample_piece(self, cells: Ints, depths: Floats) -> int:
        """At its deepest cell first, and then as far from the earlier samples as its walls allow."""
        apart, at = np.full(len(cells), 2.0 * _SIZE), np.empty(0)
        found: list[int] = []
        for turn in range(_SAMPLES_OF_LARGE):
            if found and len(cells) <= _LARGE_AREA:
                break
            chosen = int((apart * np.minimum(depths, _CLEAR_OF_WALLS if turn else _SIZE)).argmax())
            row, column = cells[chosen]
            at = np.array([self.p1[column], self.p2[row]])
            found += [place for place in [self._sample(at, 2 * depths[chosen] / _SIZE)] if place != _UNNAMED]
            apart = np.minimum(apart, np.hypot(*(cells - cells[chosen]).T))
        different = {self._samples[place].census.certain for place in found}
        if len(different) == 1:
            seen = [outcome for place in found for outcome in self._samples[place].census.seen]
            for place in found:
                sample = self._samples[place]
                self._samples[place] = sample._replace(census=sample.census.having_seen(seen))
            return found[0]
        if not self._family.ledger.out_of_time():
            self._family.report(Trouble.MIXED_REGION if different else Trouble.UNNAMED_REGION, at)
        return _UNNAMED

    def _slivers(self) -> Iterator[tuple[float, Floats]]:
        """A width and a point between each pair of curves that run side by side, where they are furthest apart."""
        family, widest = self._family, dict[frozenset[int], tuple[float, Floats]]()
        for held in (0, 1):
            spans = [curve.line()[:, held] for curve in self._curves]
            middles = [
                (span.min() + span.max()) / 2 for span in spans if np.ptp(span) > CURVE_ACCURACY * family.span[held]
            ]
            for value in [*spread(family.low[held], family.high[held], _LINES)[1:-1], *middles]:
                for below, above in pairwise(self._crossings(held, value)):
                    room, pair = (
                        (above.place - below.place) / family.span[1 - held],
                        frozenset((below.curve, above.curve)),
                    )
                    if room > widest.get(pair, (_THINNEST,))[0]:
                        widest[pair] = room, np.insert([(below.place + above.place) / 2], held, value)
        return (sliver for sliver in widest.values() if sliver[0] < _WIDEST_SLIVER)

    def _crossings(self, held: int, value: float) -> list[_Crossing]:
        """Of the line on which one parameter has this value, in order."""
        rough, exact, resolved = [], [], _RESOLVED * self._family.span[1 - held]
        for number, curve in enumerate(self._curves):
            along, across = (curve.p2, curve.p1) if held else (curve.p1, curve.p2)
            for step in np.flatnonzero(np.diff(along > value)):
                share = (value - along[step]) / (along[step + 1] - along[step])
                rough.append(_Crossing(float(across[step] + share * (across[step + 1] - across[step])), number))
        for crossing in rough:
            snap, (p1, p2) = self._curves[crossing.curve].snap, np.insert([crossing.place], held, value)
            if sum(abs(other.place - crossing.place) < resolved for other in rough) == 1:
                exact.append(crossing)
            elif snap is not None and not self._family.ledger.out_of_time() and (point := snap(p1, p2, held)):
                exact.append(crossing._replace(place=point[1 - held]))
        return sorted(exact)

    def _region(self, sample: _Sample, description: str) -> Region:
        family, reach = self._family, _ZOOMED_WINDOW * sample.room * self._family.span
        window = _box(family.low, family.high) if sample.room > _ROOMY else _box(sample.at - reach, sample.at + reach)
        p1, p2 = sample.at.tolist()
        outcomes = phrases_for(self._model, sample.census.outcomes)
        return Region(outcomes, description, len(sample.census.cycles), (p1, p2), window)


def _box(low: Floats, high: Floats) -> Box:
    (left, bottom), (right, top) = low.tolist(), high.tolist()
    return left, right, bottom, top
