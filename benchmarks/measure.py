"""The unit of time, and the form of a benchmark's result."""

import statistics
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from scipy.integrate import solve_ivp

# Orbits of fear-saturating. The first defines the unit, and they fill a whole number of anybody's batches.
PARAMETERS = {"q": 19.94, "s": 3.92}
STARTS = [(1.035 + 0.0003 * i, 1.035) for i in range(32)]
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


def field(_: float, state: Sequence[Any]) -> list[Any]:
    x, y = state
    q, s = PARAMETERS["q"], PARAMETERS["s"]
    return [x**2 * (49 / 3 / (1 + y / 6) - 1 - x - 2 * y) - q * x**2 / (1 + x), s * y * (x - y)]


def least_time(action: Callable[[], object], repeats: int = REPEATS) -> float:
    """Seconds for the quickest of a few runs, which is the one least disturbed."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


def _one_orbit() -> None:
    solve_ivp(field, (0, DURATION), STARTS[0], "DOP853", rtol=RTOL, atol=ATOL)


def unit() -> float:
    """Seconds for the first of the orbits with scipy's DOP853, just now."""
    return statistics.median(least_time(_one_orbit, 1) for _ in range(4 * REPEATS))


def ratio(action: Callable[[], object], peer: Callable[[], object], repeats: int = REPEATS) -> float:
    """Of their times. They take turns, since a shared machine changes its speed from one second to the next."""
    action(), peer()
    return statistics.median(least_time(action, 1) / least_time(peer, 1) for _ in range(repeats))


def in_units(action: Callable[[], object]) -> float:
    return ratio(action, _one_orbit)
