"""A space of states with any number of variables. The last axis of every array runs over them."""

from dataclasses import dataclass

import numpy as np

from dynamics.arrays import Flags, Floats
from dynamics.lazy import cached_property


@dataclass(frozen=True, eq=False)
class Space:
    """What a Domain knows of its true variables. Distances are in scales, along the variable that differs most."""

    frame: Floats  # two rows: the least and the greatest values of a box whose sides are the scales
    bounds: Floats  # likewise, of the search
    lowest: Floats  # −∞ where there is no edge
    periods: Floats  # ∞ but for an angle
    is_whole: bool = True  # the search is as good as unbounded

    @cached_property
    def dimension(self) -> int:
        return len(self.periods)

    @cached_property
    def scales(self) -> Floats:
        return self.frame[1] - self.frame[0]

    @cached_property
    def angles(self) -> list[int]:
        return list(np.flatnonzero(np.isfinite(self.periods)).tolist())

    @property
    def is_circle(self) -> bool:
        return self.dimension == len(self.angles) == 1

    @property
    def has_edges(self) -> bool:
        return bool(np.isfinite(self.lowest).any())

    def offsets(self, points: Floats, origins: Floats | float = 0.0) -> Floats:
        """In scales, and the short way round."""
        offsets = (points - origins) / self.scales
        for place in self.angles:
            offsets[..., place] -= np.round(offsets[..., place])
        return offsets

    def gaps(self, points: Floats, origins: Floats | float = 0.0) -> Floats:
        return np.abs(self.offsets(points, origins)).max(axis=-1)

    def gaps_to_nearest(self, points: Floats, others: Floats) -> Floats:
        """For each row of points."""
        return self.gaps(points[:, None], others).min(axis=1, initial=np.inf)

    def laps(self, moves: Floats) -> Floats:
        """The whole turns of each angle that come nearest to these moves, and 0 for the other variables."""
        return np.round(moves / self.periods)

    def shift_of(self, moves: Floats) -> Floats:
        """The part of each move that is whole turns."""
        shifts = np.zeros_like(moves)
        for place in self.angles:
            shifts[..., place] = self.periods[place] * np.round(moves[..., place] / self.periods[place])
        return shifts

    def contains(self, points: Floats) -> Flags:
        return np.asarray((points >= self.lowest).all(axis=-1))

    def searches(self, points: Floats) -> Flags:
        return np.asarray(((self.bounds[0] <= points) & (points <= self.bounds[1])).all(axis=-1))

    def margins(self, point: Floats) -> Floats:
        """How far each variable lies above its edge, in scales. It is infinite where there is no edge."""
        return (point - self.lowest) / self.scales

    def no_points(self) -> Floats:
        return np.empty((0, self.dimension))
