"""The fates of starting points under a map. An orbit is settled once it lands in a trap round an attractor."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_discrete_lyapunov
from scipy.spatial import KDTree

from dynamics.arrays import Flags, Floats, Ints
from dynamics.flow.events import Stop
from dynamics.methods.drawing.fates import FATE_OF_STOP, UNDECIDED
from dynamics.methods.maps.long_run import LongRun
from dynamics.methods.maps.period_map import TIGHT, PeriodMap
from dynamics.methods.maps.periodic import Images, Periodic
from dynamics.model.space import Space

_TOLERANCE = 1e-5  # of integration. A cell is far coarser
_ROUNDS = (4, 6, 10, 20, 40, 80, 160, 320)  # iterates
_RADII = 0.3 * 0.6 ** np.arange(14)[::-1]  # in scales, of the ellipsoids that are tried as traps
_ROUND_CIRCLE = np.exp(2j * np.pi * np.arange(12) / 12)
_ON_CLOUD = 0.01  # of its size
_ITERATES_ON_CLOUD = 4  # the last so many points of an orbit must all be so near


class Trap(NamedTuple):
    holds: Callable[[Floats], Flags]  # of orbits, each a row of points
    fate: int


def trap_round(period_map: PeriodMap, periodic: Periodic, fate: int) -> Trap:
    """The largest level set of the linear map's Lyapunov function that, with those inside it, is mapped inward."""
    space, (matrix,) = period_map.space, period_map.images(periodic.point[None], periodic.order, TIGHT).product()
    form = solve_discrete_lyapunov(matrix.T, np.eye(space.dimension))
    root = np.linalg.cholesky(form / np.linalg.eigvalsh(form)[0]).T

    def sizes(points: Floats) -> Floats:
        return np.linalg.norm(space.offsets(points, periodic.point) @ root.T, axis=-1)

    ring = _on_unit_sphere(space.dimension) @ np.linalg.inv(root).T * space.scales
    starts = np.maximum(periodic.point + np.multiply.outer(_RADII, ring).reshape(-1, space.dimension), space.lowest)
    ends = period_map.images(starts, periodic.order, _TOLERANCE / 100, tangents=False).points[:, -1]
    is_inward = (sizes(ends).reshape(len(_RADII), -1) < _RADII[:, None]).all(axis=1)
    radius = _RADII[max(int(np.argmin(np.append(is_inward, False))) - 2, 0)]
    return Trap(lambda orbits: (sizes(orbits) < radius).any(axis=1), fate)


def _on_unit_sphere(dimension: int) -> Floats:
    """Points round the circle of each axis and the next."""
    axes = np.eye(dimension + 1, dimension)
    planes = list(pairwise(axes))[: max(dimension - 1, 1)]
    return np.vstack([np.outer(_ROUND_CIRCLE.real, one) + np.outer(_ROUND_CIRCLE.imag, other) for one, other in planes])


def trap_on(space: Space, cloud: LongRun, fate: int) -> Trap:
    tree = KDTree(space.offsets(cloud.points))

    def holds(orbits: Floats) -> Flags:
        latest = np.nan_to_num(space.offsets(orbits[:, -_ITERATES_ON_CLOUD:]), nan=float(np.finfo(np.float32).max))
        return (tree.query(latest)[0] < _ON_CLOUD * np.ptp(tree.data, axis=0).max()).all(axis=1)

    return Trap(holds, fate)


def follower(
    period_map: PeriodMap, traps: list[Trap], otherwise: Callable[[Images], Ints] | None = None
) -> Callable[[Floats], Ints]:
    """`otherwise` gives the fates of iterates that end in their own way, such as at a sink."""
    by_stop = np.array([FATE_OF_STOP.get(stop, UNDECIDED) for stop in Stop])

    def follow(starts: Floats) -> Ints:
        points, places = starts[: period_map.space.dimension].T, np.arange(starts.shape[1])
        fates = np.full(len(places), UNDECIDED)
        for count in _ROUNDS:
            images = period_map.images(points, count, _TOLERANCE, tangents=False)
            lasts = images.lasts()
            found = by_stop[lasts.stops]
            found = np.where(found == UNDECIDED, otherwise(lasts), found) if otherwise else found
            for trap in traps:
                found[trap.holds(images.points)] = trap.fate
            fates[places] = found
            is_open = images.is_whole & (found == UNDECIDED)
            points, places = images.points[is_open, -1], places[is_open]
            if not len(places):
                break
        return fates

    return follow
