"""Branches of attracting cycles of a delay equation, by stepping the parameter until each loses its stability."""

import numpy as np

from dynamics.arrays import Floats
from dynamics.bifurcation.engine.family import Family
from dynamics.bifurcation.local.coefficients import hopf_at
from dynamics.bifurcation.local.equilibrium_branches import Equilibria, spread
from dynamics.delay.attractors import find_attractors
from dynamics.delay.history import Delayed
from dynamics.delay.periodic import Periodic, polish

_SAMPLES = 4
_LONGEST, _SHORTEST = 0.04, 5e-4  # steps, as shares of the range


def attracting_branches(family: Family, equilibria: Equilibria) -> list[Floats]:
    """Lines of rows: the extent, the parameter, the log multiplier and the period."""
    hopf = [event.point for event in equilibria.events if event.kind == "H"]
    hopf = [point for point in hopf if hopf_at(family, point[None])[1][0] < 0]
    beside = [point[3] + side * 4e-3 * family.span[0] for point in hopf[:4] for side in (-1, 1)]
    lines: list[Floats] = []
    for value in [*beside, *spread(family.low[0], family.high[0], _SAMPLES)]:
        covered = any(line[:, 4].min() <= value <= line[:, 4].max() for line in lines)
        if covered or not family.low[0] <= value <= family.high[0] or family.deadline.passed():
            continue
        for cycle in find_attractors(Delayed(family.at([value])), family.deadline).cycles:
            halves = [_step(family, cycle, value, side, hopf) for side in (-1, 1)]
            lines.append(np.array([*halves[0][::-1], _row(cycle, value), *halves[1]]))
    family.warn("With a delay, only attracting cycles are followed, as far as they attract.")
    return [line for line in lines if len(line) > 1]


def _row(cycle: Periodic, value: float) -> list[float]:
    return [*cycle.extent, value, float(np.log(abs(cycle.multiplier) + 1e-300)), cycle.period]


def _step(family: Family, cycle: Periodic, value: float, side: int, hopf: list[Floats]) -> list[list[float]]:
    rows: list[list[float]] = []
    share, slopes = 2 * _SHORTEST, (0.0 * cycle.values, 0.0)
    while share >= _SHORTEST and value != (family.low, family.high)[side > 0][0] and len(rows) < 200:
        ahead = float(np.clip(value + side * share * family.span[0], family.low[0], family.high[0]))
        size, change = np.diff(cycle.extent)[::2], ahead - value
        for x, y, omega, at in hopf:
            if (at - value) * (at - ahead) <= 0 and abs(cycle.period * omega / (2 * np.pi) - 1) < 0.1:
                if abs(at - value) < 5e-3 * family.span[0]:
                    return [*rows, [x, x, y, y, at, 0.0, 2 * np.pi / omega]]
                ahead, change = (at + value) / 2, (at - value) / 2
        guess = cycle.values + change * slopes[0], cycle.period + change * slopes[1]
        found = polish(Delayed(family.at([ahead])), *guess, size, family.deadline) if guess[1] > 0 else None
        if found is None or not found.attracts:
            share /= 3
            continue
        slopes = ((found.values - cycle.values) / change, (found.period - cycle.period) / change)
        cycle, value, share = found, ahead, min(1.6 * share, _LONGEST)
        rows.append(_row(cycle, value))
    return rows
