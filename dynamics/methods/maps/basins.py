"""The fates of starting points under a map. An orbit is settled once it lands in a trap round an attractor."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_discrete_lyapunov
from scipy.spatial import KDTree

from dynamics.arrays import Flags, Floats, Ints
from dynamics.flow.events import Stop
from dynamics.methods.drawing.fates import FATE_OF_STOP, UNDECIDED
from dynamics.methods.maps.long_run import LongRun
from dynamics.methods.maps.period_map import FORWARD, Chart, PeriodMap
from dynamics.methods.maps.periodic import Periodic, in_direction

_TOLERANCE = 1e-5
_ROUNDS = (4, 6, 10, 20, 40, 80, 160, 320)  # legs
_RADII = 0.3 * 0.6 ** np.arange(14)[::-1]  # in scales, of the ellipses that are tried as traps
_ROUND_ELLIPSE = np.exp(2j * np.pi * np.arange(12) / 12)
_ON_CLOUD = 0.01  # of its size
_LEGS_ON_CLOUD = 4  # the last so many points of an orbit must all be so near


class Trap(NamedTuple):
    holds: Callable[[Floats], Flags]  # of orbits, each a row of points
    fate: int


def trap_round(period_map: PeriodMap, periodic: Periodic, fate: int) -> Trap:
    """The largest level curve of the linear map's Lyapunov function that, with those inside it, is mapped inward."""
    domain, scales = period_map.domain, period_map.domain.scales
    form = solve_discrete_lyapunov((periodic.matrix * scales / scales[:, None]).T, np.eye(2))
    root = np.linalg.cholesky(form / np.linalg.eigvalsh(form)[0]).T

    def sizes(points: Floats) -> Floats:
        return np.linalg.norm(period_map.offsets(points, periodic.point) @ root.T, axis=-1)

    ring = np.column_stack([_ROUND_ELLIPSE.real, _ROUND_ELLIPSE.imag]) @ np.linalg.inv(root).T
    starts = periodic.point + np.multiply.outer(_RADII, ring * scales * (1, domain.dimension - 1)).reshape(-1, 2)
    starts = np.maximum(starts, domain.lowest)
    ends = period_map.images(starts, in_direction(periodic, FORWARD), _TOLERANCE / 100, tangents=False).points[:, -1]
    is_inward = (sizes(ends).reshape(len(_RADII), -1) < _RADII[:, None]).all(axis=1)
    radius = _RADII[max(int(np.argmin(np.append(is_inward, False))) - 2, 0)]
    return Trap(lambda orbits: (sizes(orbits) < radius).any(axis=1), fate)


def trap_on(period_map: PeriodMap, cloud: LongRun, fate: int) -> Trap:
    tree = KDTree(period_map.offsets(cloud.points, np.zeros(2)))

    def holds(orbits: Floats) -> Flags:
        latest = np.nan_to_num(
            period_map.offsets(orbits[:, -_LEGS_ON_CLOUD:], np.zeros(2)), nan=float(np.finfo(np.float32).max)
        )
        return (tree.query(latest)[0] < _ON_CLOUD * np.ptp(tree.data, axis=0).max()).all(axis=1)

    return Trap(holds, fate)


def follower(
    period_map: PeriodMap, traps: list[Trap], otherwise: Callable[[np.ndarray], Ints] | None = None
) -> Callable[[Floats], Ints]:
    """`otherwise` gives the fates of legs that end in their own way, such as at a sink."""
    by_stop = np.array([FATE_OF_STOP.get(stop, UNDECIDED) for stop in Stop])

    def follow(starts: Floats) -> Ints:
        points, places = starts.T * (1, period_map.domain.dimension - 1), np.arange(starts.shape[1])
        fates = np.full(len(places), UNDECIDED)
        for legs in _ROUNDS:
            images = period_map.images(points, Chart(legs), _TOLERANCE, tangents=False)
            last = images.legs[np.arange(len(points)), np.maximum((images.legs["work"] > 0).sum(axis=1) - 1, 0)]
            found = by_stop[last["stop"]]
            found = np.where(found == UNDECIDED, otherwise(last), found) if otherwise else found
            for trap in traps:
                found[trap.holds(images.points)] = trap.fate
            fates[places] = found
            is_open = images.is_whole & (found == UNDECIDED)
            points, places = images.points[is_open, -1], places[is_open]
            if not len(places):
                break
        return fates

    return follow
