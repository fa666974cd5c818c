"""The unit of time, and the form of a benchmark's result."""

import statistics
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.integrate import solve_ivp

from dynamics.arrays import Floats

# Twenty orbits of fear-saturating, which define the unit.
PARAMETERS = {"q": 19.94, "s": 3.92}
STARTS = [(1.035 + 0.0005 * i, 1.035) for i in range(20)]
DURATION, RTOL, ATOL = 100.0, 1e-8, 1e-10
REPEATS = 5


@dataclass(frozen=True)
class Figure:
    what: str
    value: float
    unit: str = ""
    at_most: float | None = None
    at_least: float | None = None

    @property
    def is_met(self) -> bool:
        return (self.at_most is None or self.value <= self.at_most) and (
            self.at_least is None or self.value >= self.at_least
        )

    def cells(self) -> list[str]:
        targets = [
            f"{sign} {bound:g}" for sign, bound in (("≤", self.at_most), ("≥", self.at_least)) if bound is not None
        ]
        value = f"{self.value:,.0f}" if abs(self.value) >= 1000 else f"{self.value:.3g}"
        met = ("yes" if self.is_met else "NO") if targets else ""
        return [self.what, f"{value} {self.unit}".strip(), ", ".join(targets), met]


def field(_: float, state: Sequence[float]) -> list[float]:
    x, y = state
    q, s = PARAMETERS["q"], PARAMETERS["s"]
    return [x**2 * (49 / 3 / (1 + y / 6) - 1 - x - 2 * y) - q * x**2 / (1 + x), s * y * (x - y)]


def scipy_orbits(rtol: float = RTOL, atol: float = ATOL) -> Floats:
    """Where the twenty orbits end."""
    orbits = [solve_ivp(field, (0, DURATION), start, "DOP853", rtol=rtol, atol=atol) for start in STARTS]
    return np.array([orbit.y[:, -1] for orbit in orbits])


def least_time(action: Callable[[], object], repeats: int = 5, clock: Callable[[], float] = time.perf_counter) -> float:
    """Seconds for the quickest of a few runs, which is the one least disturbed."""
    times = []
    for _ in range(repeats):
        start = clock()
        action()
        times.append(clock() - start)
    return min(times)


def _one_orbit() -> float:
    return least_time(lambda: solve_ivp(field, (0, DURATION), STARTS[0], "DOP853", rtol=RTOL, atol=ATOL), 1)


def unit() -> float:
    """Seconds for the first of the twenty orbits with scipy's DOP853, just now."""
    return statistics.median(_one_orbit() for _ in range(4 * REPEATS))


def ratio(action: Callable[[], object], peer: Callable[[], object], repeats: int = REPEATS) -> float:
    """Of their times. They take turns, since a shared machine changes its speed from one second to the next."""
    action(), peer()
    return statistics.median(least_time(action, 1) / least_time(peer, 1) for _ in range(repeats))


def in_units(action: Callable[[], object]) -> float:
    return ratio(action, _one_orbit)
