"""What the peaks of an orbit say about where it is going."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.steps import Steps
from dynamics.kinds.delay.past import peaks_of_x
from dynamics.results.portrait import Equilibrium

MOST_PEAKS = 16  # in one period

_SPIRAL_TURNS = 5  # between the three peaks from which the decay is read
_SPIRAL_FREQUENCY = 0.05  # the relative error of a spiral's frequency
_SPIRAL_RATE = 0.9  # of the linear rate, at which it must at least decay
_DRIFT_PERIODS = 6  # over which the peaks are watched
_FEWEST_CHANGES = 5  # that must all go one way, to count as a drift
_DRIFT_NOISE = 1e-9  # of the heights


@dataclass(frozen=True)
class Peaks:
    """Of x."""

    t: Floats
    states: Floats  # rows x and y

    @classmethod
    def of(cls, steps: Steps) -> "Peaks":
        table = peaks_of_x(steps)
        return cls(table[0], table[1:])

    @property
    def heights(self) -> Floats:
        return self.states[0]

    def time_before(self, count: int) -> float:
        """That of the peak so many from the end, or of the first."""
        return float(self.t[-min(len(self.t), count)])

    def spiral_into(self, point: Equilibrium) -> bool:
        """Whether they fall toward a stable focus at a rate that closes in on its own linear rate."""
        if not (point.attracts and point.eigenvalues[0].imag) or len(self.t) <= 2 * _SPIRAL_TURNS:
            return False
        root, chosen = point.eigenvalues[0], slice(-2 * _SPIRAL_TURNS - 1, None, _SPIRAL_TURNS)
        heights, gaps = self.heights[chosen] - point.x, np.diff(self.t[chosen])
        if (
            not (heights > 0).all()
            or abs(gaps[-1] * root.imag / (2 * math.pi * _SPIRAL_TURNS) - 1) >= _SPIRAL_FREQUENCY
        ):
            return False
        earlier, later = np.diff(np.log(heights)) / gaps
        is_falling = max(earlier, later) <= _SPIRAL_RATE * root.real and max(earlier, later) < 0
        return bool(is_falling and abs(later - root.real) <= abs(earlier - root.real))

    def drift(self) -> bool:
        """Whether they repeat but for a steady drift, as in a slow transient."""
        noise = _DRIFT_NOISE * np.abs(self.heights).max()
        changes = (np.diff(self.heights[-1 : -_DRIFT_PERIODS * MOST_PEAKS : -lag]) for lag in range(1, MOST_PEAKS + 1))
        return any((one >= -noise).all() or (one <= 0).all() for one in changes if len(one) >= _FEWEST_CHANGES)

    def mismatches(self, size: Floats) -> Iterator[tuple[int, float]]:
        """For each number of peaks in a period, how far the last period is from the one before."""
        for lag in range(1, min(MOST_PEAKS, (len(self.t) - 1) // 2) + 1):
            yield lag, float((np.abs(self.states[:, -lag:] - self.states[:, -2 * lag : -lag]) / size[:, None]).max())

    def last_period(self, lag: int) -> tuple[float, float]:
        """Its end and its length. It ends at its highest peak, so every orbit that finds a cycle starts it alike."""
        last = len(self.t) - lag + int(self.heights[-lag:].argmax())
        return float(self.t[last]), float(self.t[last] - self.t[last - lag])
