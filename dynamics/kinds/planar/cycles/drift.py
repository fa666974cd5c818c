"""How orbits go round a torus in the long run.

The mean motion is a weighted Birkhoff average (Das, Sander, Saiki and Yorke, 2017), which converges far faster than
a plain one.
"""

import math
from fractions import Fraction
from itertools import product
from typing import NamedTuple

import numpy as np

from dynamics import budgets
from dynamics.flow.events import NO_TARGETS, Ending, Stop, Targets
from dynamics.flow.steps import DEGREE, Steps
from dynamics.flow.system import PROBES, System
from dynamics.kinds.planar.landmarks import BACKWARD, FORWARD, Landmarks
from dynamics.model.domain import Winding
from dynamics.model.model import Point
from dynamics.results.doubts import Trouble
from dynamics.results.ledger import Ledger

MOST_LAPS_OF_CYCLE = 12  # a longer one is not told from drift

_LAPS = 200  # to tell which cycles there may be
_LONG_LAPS = 1500  # for the rotation number
_TOLERANCE = 1e-11  # of integration
_FINEST = 1e-11  # the least error that is claimed of a rotation number
_TURNS_PER_LAP = 6  # an orbit that makes more is going round a point
_FEWEST_LAPS = 30  # of an orbit whose budget has run out, for it to count as going round the torus
_POINCARE_BOUND = 2  # laps: an orbit is never further than this from the line of its mean motion

_ROOTS, _WEIGHTS = np.polynomial.legendre.leggauss(DEGREE - 1)
_NODES, _POWERS = (_ROOTS + 1) / 2, np.arange(1, DEGREE + 1)[:, None]
_SLOPES = _POWERS * _NODES ** (_POWERS - 1)  # of θ^k at the nodes


class Drift(NamedTuple):
    across: float  # turns in a unit of forward time
    up: float
    laps: float  # that were followed
    start: Point  # of that orbit
    direction: int

    def windings(self) -> list[Winding]:
        """Those that a cycle may have."""
        fast, slow = sorted((self.across, self.up), key=abs, reverse=True)
        nearest = {Fraction(slow / fast).limit_denominator(most) for most in range(1, MOST_LAPS_OF_CYCLE + 1)}
        near = sorted((one for one in nearest if abs(one - slow / fast) <= _POINCARE_BOUND / self.laps), key=_laps)
        way = 1 if fast > 0 else -1
        pairs = ((way * one.denominator, way * one.numerator) for one in near)
        return [(more, fewer) if fast == self.across else (fewer, more) for more, fewer in pairs]


def drift_of(system: System, landmarks: Landmarks, ledger: Ledger) -> Drift | None:
    """Of the first of a few orbits that keeps going round. Cycles on a torus all run parallel, so one is enough."""
    domain = system.domain
    for direction, shares in product((FORWARD, BACKWARD), PROBES):
        start = domain.in_frame(*shares)
        end, steps = _follow(system, start, direction, _LAPS, landmarks.targets[direction])
        laps = domain.distance((end.x, end.y), start)
        if end.stop != Stop.ARRIVED and laps > _FEWEST_LAPS:
            return Drift(*_mean_motion(system, steps), laps, start, direction)
        if end.stop == Stop.BUDGET and not landmarks.centres:
            ledger.report(Trouble.ROTATIONS_BUDGET)
            break
    return None


def heading_of(system: System) -> float | None:
    """The direction of one orbit's mean motion, as an angle in turns of x and y. None if it does not go round."""
    start = system.domain.in_frame(*PROBES[-1])
    end, steps = _follow(system, start, FORWARD, _LAPS, NO_TARGETS)
    return math.atan2(*_mean_motion(system, steps)[::-1]) if end.stop == Stop.LAPPED else None


def rotation_number(system: System, drift: Drift) -> float | None:
    """The turns of y for each turn of x, to the digits on which two averages agree. None if x hardly turns."""
    if abs(drift.across) * drift.laps <= _POINCARE_BOUND * abs(drift.up):
        return None
    _, steps = _follow(system, drift.start, drift.direction, _LONG_LAPS, NO_TARGETS)
    averages = (_mean_motion(system, part) for part in (steps, steps[len(steps) // 3 :]))
    number, other = (up / across for across, up in averages)
    return round(number, -math.floor(math.log10(max(abs(number - other), _FINEST * abs(number), _FINEST))) - 1)


def _follow(system: System, start: Point, direction: int, laps: int, targets: Targets) -> tuple[Ending, Steps]:
    time, turns = direction * math.inf, _TURNS_PER_LAP * laps
    limits = system.limits(
        time=time, tolerance=_TOLERANCE, size=system.domain.scale, steps=budgets.DRIFT_STEPS, turns=turns, laps=laps
    )
    return system.follow(start, limits, targets=targets)


def _laps(ratio: Fraction) -> int:
    return ratio.denominator


def _mean_motion(system: System, steps: Steps) -> tuple[float, float]:
    """By Gauss's rule in each step."""
    start, length = steps["start"] - steps["start"][0], steps["length"]
    shares = (start[:, None] + length[:, None] * _NODES) / (start[-1] + length[-1])
    weights = _WEIGHTS * np.exp(-1 / (shares * (1 - shares)))
    time = weights.sum(axis=1) @ length
    across, up = (float((weights * (steps[name][:, 1:] @ _SLOPES)).sum() / time) for name in "xy")
    return across / system.domain.periods[0], up / system.domain.periods[1]
