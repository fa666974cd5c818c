"""What an orbit that neither settles nor leaves is doing, from its largest Lyapunov exponent."""

from typing import Literal, NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.methods.cycles.multipliers import log_stretches
from dynamics.methods.maps.periodic import Images
from dynamics.model.domain import Domain
from dynamics.model.space import Space
from dynamics.results.portrait import Attractor

_CHAOTIC_GROWTH = 12.0  # of a tangent's logarithm, over each half of the run
_BOUNDED_GROWTH = 4.0  # over the whole run, as on an invariant curve
_DRIFT = 0.15  # of the orbit's size, between the first and the last third of the run
_STEADY_DRIFT = 0.003  # likewise, for one that is not chaotic

Behaviour = Literal["chaotic", "quasi-periodic", "undecided"]


class LongRun(NamedTuple):
    points: Floats
    kind: Behaviour
    lyapunov: float
    trend: int  # +1 if it is still spreading out, −1 if it is still shrinking

    def as_attractor(self, domain: Domain) -> Attractor:
        x, y = domain.wrapped(*np.ascontiguousarray(domain.in_plane(self.points).T))
        return Attractor(x, y, self.kind, self.lyapunov)


def judged(space: Space, images: Images) -> LongRun:
    """Of one orbit, over many iterates."""
    points, growths = images.points[0], log_stretches(images.matrices[0], 1)
    first, second = (float(half.sum()) for half in np.array_split(growths, 2))
    lyapunov = (first + second) / float(images.times.sum())
    if min(first, second) > _CHAOTIC_GROWTH:
        return LongRun(points, "chaotic", lyapunov, _trend(space, points, _DRIFT, 1))
    kind: Behaviour = "quasi-periodic" if abs(first + second) < _BOUNDED_GROWTH else "undecided"
    return LongRun(points, kind, lyapunov, _trend(space, points, _STEADY_DRIFT, 0))


def _trend(space: Space, points: Floats, slack: float, doublings: int) -> int:
    """Chaos fills its attractor unevenly, so only a doubling of its size counts."""
    free = np.delete(points / space.scales, space.angles, axis=1)
    if not np.ptp(free, axis=0).any():
        return 0
    early, _, late = np.array_split(free, 3)
    before, after = (np.ptp(part, axis=0).max() for part in (early, late))
    moved = np.abs((late.max(axis=0) + late.min(axis=0)) - (early.max(axis=0) + early.min(axis=0))).max() / 2
    if moved > (1 + doublings) * max(before, after) or after > (1 + slack + doublings) * before:
        return 1
    return -1 if before > (1 + slack + doublings) * after else 0
