"""Newton's method for the fixed points of a map, from many starts at once."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Flags, Floats
from dynamics.methods.maps.periodic import Images
from dynamics.model.space import Space

_ITERATIONS = 12  # a start that needs more is left to its neighbours
_LONGEST_MOVE = 0.4  # in scales, and twice the point's own distance more
_SINGULAR = 1e-8  # a smaller singular value of M − 1 is that of a family of periodic orbits
_NOISE = 30  # times the tolerance, of a derivative
_WILDEST = 2.0  # of the move before: a longer second move diverges
_SLOWEST = 0.8  # likewise: a later one converges too slowly
_HEADING = 0.3  # of a move: a point that lands so near a known one is on its way there
_ACCURACY = 100  # times the tolerance, of a move
_NOISY_ACCURACY = 1e-7  # of a point that is badly conditioned, in scales


class Solved(NamedTuple):
    points: Floats
    is_isolated: Flags


def newton_moves(misses: Floats, matrices: Floats, tolerance: float) -> tuple[Floats, Flags]:
    """From the misses of a map and its derivatives, all in scales. Along a family the move is the shortest one."""
    identity, singular = np.eye(misses.shape[1]), max(_SINGULAR, _NOISE * tolerance)
    slopes = matrices - identity
    inverses = _inverses(slopes)
    is_regular = np.einsum("kij,kij->k", inverses, inverses) < singular**-2
    if not is_regular.all():
        is_singular = ~is_regular & np.isfinite(slopes).all(axis=(1, 2))
        inverses[~is_regular] = np.nan
        inverses[is_singular] = _damped_inverses(slopes[is_singular], singular)
    return -np.einsum("kij,kj->ki", inverses, misses), is_regular


def _inverses(matrices: Floats) -> Floats:
    """NaN for one that has none."""
    try:
        return np.asarray(np.linalg.inv(matrices), float)
    except np.linalg.LinAlgError:
        is_singular = np.linalg.det(matrices) == 0
        return np.asarray(np.linalg.inv(np.where(is_singular[:, None, None], np.nan, matrices)), float)


def _damped_inverses(matrices: Floats, singular: float) -> Floats:
    left, values, right = np.linalg.svd(matrices)
    gains = values / np.maximum(values**2, singular)
    return right.swapaxes(1, 2) * gains[:, None] @ left.swapaxes(1, 2)


def fixed_points(
    space: Space,
    images_of: Callable[[Floats], Images],
    starts: Floats,
    tolerance: float,
    known: Floats | None = None,
    largest_trace: float = math.inf,
) -> Solved:
    """Those of the last iterate that `images_of` gives, to which Newton's method converges from some of the starts.

    A start that is seen to be heading for one of the `known` points is dropped, as is one that is too unstable.
    """
    points, last = starts, np.full(len(starts), np.inf)
    found, flags = [space.no_points()], [np.empty(0, bool)]
    for iteration in range(_ITERATIONS):
        if not len(points):
            break
        images = images_of(points)
        misses, matrices = space.offsets(images.points[:, -1], points), images.product()
        moves, is_regular = newton_moves(misses, matrices, tolerance)
        sizes, distances = np.abs(moves).max(axis=1), 1 + space.gaps(points)
        is_noise = (sizes > last / 2) & (sizes < _NOISY_ACCURACY * distances)
        has_stopped = (sizes < _ACCURACY * tolerance * distances) | is_noise
        is_met = is_regular | (np.abs(misses).max(axis=1) < _ACCURACY * tolerance * distances)
        shares = np.minimum(1.0, (_LONGEST_MOVE + 2 * (distances - 1)) / sizes)
        points = np.maximum(points + shares[:, None] * moves * space.scales, space.lowest)
        found.append(points[has_stopped & is_met])
        flags.append(is_regular[has_stopped & is_met])
        goes_on = ~has_stopped & (sizes < (_SLOWEST if iteration > 1 else _WILDEST) * last)
        goes_on &= np.abs(matrices.trace(axis1=1, axis2=2)) < largest_trace
        if known is not None and len(known):
            goes_on &= space.gaps_to_nearest(points, known) > _HEADING * np.minimum(sizes, _LONGEST_MOVE)
        points, last = points[goes_on], sizes[goes_on]
    return Solved(np.vstack(found), np.concatenate(flags))
