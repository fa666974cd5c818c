"""Branches of attracting cycles of a delay equation, by stepping the parameter until each loses its stability."""

import math

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.kinds.delay.attractors import Attractors
from dynamics.kinds.delay.delayed import Delayed
from dynamics.kinds.delay.periodic import Periodic, polish
from dynamics.kinds.delay.theory import delayed_hopf_coefficients
from dynamics.methods.continuation.cycle_lines import CyclePoint, HopfPoint
from dynamics.methods.continuation.family import Family, spread
from dynamics.methods.equilibria.search import find_meetings
from dynamics.methods.local.branches import Equilibria
from dynamics.results.doubts import Trouble

_SAMPLES = 4
# As shares of the range
_BESIDE_HOPF, _AT_HOPF = 4e-3, 5e-3
_LONGEST, _SHORTEST = 0.04, 5e-4
_GROWTH, _SHRINKING = 1.6, 3
_HOPF_PERIOD = 0.1  # the relative difference from 2π/ω within which a cycle may be that point's


def attracting_branches(family: Family, equilibria: Equilibria) -> list[list[CyclePoint]]:
    family.ledger.report(Trouble.ATTRACTING_ONLY)
    (low,), (high,), supercritical = family.low, family.high, []
    for point in equilibria.points_of("H"):
        (omega,), (l1,), _ = delayed_hopf_coefficients(family, point[None])
        supercritical += [HopfPoint(point, omega, l1)] if l1 < 0 else []
    beside = [hopf.parameter + side * _BESIDE_HOPF * (high - low) for hopf in supercritical for side in (-1, 1)]
    lines: list[list[CyclePoint]] = []
    for value in [*beside, *spread(low, high, _SAMPLES)]:
        is_covered = any(line[0].parameter <= value <= line[-1].parameter for line in lines)
        if is_covered or not low <= value <= high or family.ledger.out_of_time():
            continue
        system, ledger = family.at([value]), family.ledger_at([value])
        for cycle in Attractors(Delayed(system), find_meetings(system, ledger), ledger).cycles:
            below, above = (_half_branch(family, cycle, value, side, supercritical) for side in (-1, 1))
            lines.append([*below[::-1], _point_of(cycle, value), *above])
    return [line for line in lines if len(line) > 1]


def _point_of(cycle: Periodic, value: float) -> CyclePoint:
    return CyclePoint(cycle.extent, value, cycle.log_multiplier, cycle.period)


def _half_branch(family: Family, cycle: Periodic, value: float, side: int, hopf: list[HopfPoint]) -> list[CyclePoint]:
    (low,), (high,) = family.low, family.high
    points: list[CyclePoint] = []
    share, values_slope, period_slope, has_lost_stability = 2 * _SHORTEST, np.zeros_like(cycle.values), 0.0, False
    while share >= _SHORTEST:
        if value == (high if side > 0 else low) or family.ledger.out_of_time():
            return points
        if len(points) == budgets.DELAY_BRANCH_POINTS:
            family.report(Trouble.BRANCH_BUDGET, [value], "cycles")
            return points
        ahead = float(np.clip(value + side * share * (high - low), low, high))
        if (birth := _hopf_between(hopf, cycle, value, ahead)) is not None:
            if abs(birth.parameter - value) < _AT_HOPF * (high - low):
                return [*points, *birth.tip(_point_of(cycle, value))[::-1]]
            ahead = (birth.parameter + value) / 2
        change = ahead - value
        found = _cycle_at(family, ahead, cycle, change * values_slope, change * period_slope)
        if found is not None and found.attracts:
            values_slope, period_slope = (found.values - cycle.values) / change, (found.period - cycle.period) / change
            cycle, value, share = found, ahead, min(_GROWTH * share, _LONGEST)
            points.append(_point_of(cycle, value))
        else:
            share, has_lost_stability = share / _SHRINKING, found is not None
    if not has_lost_stability and not _nears_fold(family, points):
        family.report(Trouble.BRANCH_LOST, [value], "cycles")
    return points


def _hopf_between(points: list[HopfPoint], cycle: Periodic, value: float, ahead: float) -> HopfPoint | None:
    between = (hopf for hopf in points if (hopf.parameter - value) * (hopf.parameter - ahead) <= 0)
    return next((hopf for hopf in between if math.isclose(cycle.period, hopf.period, rel_tol=_HOPF_PERIOD)), None)


def _cycle_at(
    family: Family, value: float, near: Periodic, values_change: Floats, period_change: float
) -> Periodic | None:
    period = near.period + period_change
    if period <= 0:
        return None
    return polish(Delayed(family.at([value])), near.values + values_change, period, near.extent.size, family.ledger)


def _nears_fold(family: Family, points: list[CyclePoint]) -> bool:
    """Whether the multiplier reaches 1 within a few of the shortest steps. At a fold it goes with a square root."""
    if len(points) <= 1:
        return False
    before, last = points[-2:]
    fall = before.log_multiplier**2 - last.log_multiplier**2
    return (
        fall > 0
        and family.apart([before.parameter], [last.parameter]) * last.log_multiplier**2 / fall < _SHRINKING * _SHORTEST
    )
