"""The regions of a diagram, each named by the equilibria and cycles that exist there.

The curves cut a grid into pieces, and portraits name the pieces. Regions too thin for the grid are met along
lines across the window, between exact crossings of neighbouring curves.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import ndimage

from dynamics.arrays import Floats, Ints
from dynamics.bifurcation.diagram import plane_family
from dynamics.bifurcation.engine.family import Family
from dynamics.bifurcation.local.equilibrium_branches import spread
from dynamics.bifurcation.local.exits import exits
from dynamics.bifurcation.results import Curve, Diagram, Region, Regions
from dynamics.bifurcation.setting import Parameters
from dynamics.deadline import DEFAULT_SECONDS
from dynamics.model.model import Box, Model
from dynamics.portrait.census import Census, census
from dynamics.portrait.raster import cells_on

_SIZE = 240
_LINES = 9
_MAX_PIECES = 40
_RESOLVED = 2e-3  # of the window: polylines closer than this may lie in the wrong order
_THINNEST = 1e-9


@dataclass(frozen=True)
class _Sample:
    census: Census
    at: Floats
    room: float  # the width of the region there, as a share of the window


def compute_regions(
    model: Model,
    parameters: Parameters,
    diagram: Diagram,
    *,
    view: Sequence[float] | None = None,
    seconds: float = DEFAULT_SECONDS,
) -> Regions:
    family = plane_family(model, parameters, diagram.plane, diagram.window, view, diagram.unfolding, seconds)
    curves = [curve for curve in diagram.curves if not curve.asymptotic and curve.kind != "SNIC"]
    p1, p2 = family.low[:, None] + family.span[:, None] * (np.arange(_SIZE) + 0.5) / _SIZE
    with np.errstate(all="ignore"):
        lines = [(curve.p1, curve.p2) for curve in curves] + exits(family)
    walls = cells_on(lines, diagram.window, _SIZE)
    pieces = ndimage.label(~walls)[0]
    with np.errstate(all="ignore"):
        samples, named = _name_pieces(family, pieces, p1, p2)
        samples += _slivers(family, curves)
    widest = {sample.census: sample for sample in sorted(samples, key=lambda sample: sample.room)}
    order = sorted(widest, key=lambda found: (found.cycles, len(found.description), found.description))
    places = np.array([order.index(sample.census) for sample in samples] + [-1])
    # The cells under a curve take the tint of the nearest cell beside it.
    nearest = ndimage.distance_transform_edt(walls, return_distances=False, return_indices=True)
    legend = [
        Region(found.description, found.cycles, tuple(widest[found].at.tolist()), _window_round(family, widest[found]))
        for found in order
    ]
    if family.system.delay is not None:
        family.warn("With a delay, the regions are named by their equilibria alone.")
    warnings = (*family.warnings, *family.deadline.warnings())
    return Regions(p1, p2, places[named[tuple(nearest)]], tuple(legend), warnings)


def _sample(family: Family, at: Floats, room: float) -> _Sample | None:
    if family.deadline.passed():
        return None
    found = census(family.at(at), family.deadline)
    return _Sample(found, at, room) if found.generic else None


def _name_pieces(family: Family, pieces: Ints, p1: Floats, p2: Floats) -> tuple[list[_Sample], Ints]:
    """Each piece is sampled at its deepest cell, and a large one at two more, as a check on the curves."""
    depth = ndimage.distance_transform_edt(np.pad(pieces > 0, 1))[1:-1, 1:-1]
    areas = np.bincount(pieces.ravel())
    samples: list[_Sample] = []
    named = np.full(pieces.shape, -1)
    for piece in (np.argsort(-areas[1:])[:_MAX_PIECES] + 1).tolist():
        cells = np.argwhere(pieces == piece)
        depths = depth[tuple(cells.T)]
        apart, owner, first = np.full(len(cells), 2.0 * _SIZE), np.full(len(cells), -1), len(samples)
        for _ in range(3 if len(cells) > _SIZE**2 // 50 else 1):
            chosen = int((apart * np.minimum(depths, 4 if len(samples) > first else _SIZE)).argmax())
            row, column = cells[chosen]
            sample = _sample(family, np.array([p1[column], p2[row]]), 2 * depths[chosen] / _SIZE)
            distance = np.hypot(*(cells - cells[chosen]).T)
            if sample is not None:
                owner[distance < apart] = len(samples)
                samples.append(sample)
            apart = np.minimum(apart, distance)
        if len({sample.census for sample in samples[first:]}) < 2:
            named[tuple(cells.T)] = owner
        else:
            family.warn("The portrait changes inside a region with no curve between, so that region is left blank.")
    return samples, named


def _slivers(family: Family, curves: list[Curve]) -> Iterator[_Sample]:
    """One sample between each pair of curves that run side by side, where they are furthest apart."""
    widest: dict[tuple[int, int], tuple[float, Floats]] = {}
    for held in (0, 1):
        lines = [(c.p1, c.p2)[:: 1 - 2 * held] for c in curves]
        middles = [(along.min() + along.max()) / 2 for along, _ in lines if np.ptp(along) > 1e-3 * family.span[held]]
        for value in [*spread(family.low[held], family.high[held], _LINES)[1:-1], *middles]:
            crossings = _crossings(family, curves, held, value)
            for (low, below), (high, above) in pairwise(crossings):
                room = (high - low) / family.span[1 - held]
                pair = (min(below, above), max(below, above))
                if room > widest.get(pair, (_THINNEST,))[0]:
                    widest[pair] = (room, np.array([value, (low + high) / 2])[:: 1 - 2 * held])
    for room, at in sorted(widest.values(), key=lambda item: -item[0])[:_MAX_PIECES]:
        if room < 0.05 and (sample := _sample(family, at, room / 2)) is not None:
            yield sample


def _crossings(family: Family, curves: list[Curve], held: int, value: float) -> list[tuple[float, int]]:
    """Where the curves cross a line, in order, each with its curve's place in the list."""
    found = []
    for place, curve in enumerate(curves):
        along, across = (curve.p1, curve.p2)[:: 1 - 2 * held]
        for index in np.flatnonzero(np.diff(along > value)):
            share = (value - along[index]) / (along[index + 1] - along[index])
            found.append((float(across[index] + share * (across[index + 1] - across[index])), place))
    exact = []
    for rough, place in found:
        crowded = sum(abs(other - rough) < _RESOLVED * family.span[1 - held] for other, _ in found) > 1
        snap = curves[place].snap
        p1, p2 = (value, rough)[:: 1 - 2 * held]
        point = snap(p1, p2, held) if crowded and snap else None
        if point is not None or not crowded:
            exact.append((rough if point is None else point[1 - held], place))
    return sorted(exact)


def _window_round(family: Family, sample: _Sample) -> Box:
    if sample.room > 0.08:
        low, high = family.low, family.high
    else:
        low, high = sample.at - 3 * sample.room * family.span, sample.at + 3 * sample.room * family.span
    return float(low[0]), float(high[0]), float(low[1]), float(high[1])
