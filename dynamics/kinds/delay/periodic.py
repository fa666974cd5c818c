"""Periodic orbits of a delay equation, by Newton's method on the map that carries a history through one period.

Errors and changes are shares of the orbit's size.
"""

import math
from dataclasses import dataclass

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.events import Stop
from dynamics.flow.outline import FINELY_SAMPLED, Extent, Outline, same_closed_orbit
from dynamics.flow.steps import DEGREE, Steps
from dynamics.kinds.delay.delayed import Delayed
from dynamics.kinds.delay.monodromy import monodromy
from dynamics.kinds.delay.past import states_at
from dynamics.lazy import cached_property
from dynamics.results.ledger import Ledger

_MOST_PIECES = 10  # of a history, since each node costs an orbit
_SHORT_STEPS = 0.2  # the quantile of the orbit's steps to which the pieces of its history are matched
_SAMPLES_PER_STEP = 8  # for a cycle's extent
_FEWEST_SAMPLES = 320  # in all, where its steps are few
_FLAT = 1e-5  # of a cycle's length
_TINY = 1e-300  # in place of zero, where that would be divided by or have no logarithm

_TOLERANCE = 1e-11  # of integration
_MORE_STEPS = 3  # times the steps of the last iterate, which the next may take
_SPARE_STEPS = 50  # steps besides those
_ITERATIONS = 14  # of Newton's method, which fails if it needs more
_CONVERGED = 1e-9  # of the cycle's size
_NOISE = 1e-6  # an error below this may be as small as it gets
_STAGNANT = 0.5  # if it has not fallen by this factor
_FAST = 0.1  # while the error falls by this factor, the old derivative serves
_LONGEST_CHANGE = 0.5  # likewise: a longer move has left this cycle
_LEAST_MOTION = 0.3  # over one period; with less it is an equilibrium
_TIME_STEP = 1e-6  # of the period, for the motion along the orbit
_RANK_TOLERANCE = 1e-12  # a smaller singular value is that of a family of cycles

# Beside a saddle the map is very nonlinear. The motion along the orbit must come back unchanged, which shows when
# the differences are short enough.
_DIFFERENCES = (1e-7, 1e-9)
_MOTION_ERROR = 1e-3  # of the motion along the cycle, as the monodromy carries it
_MOTION_ERROR_PER_ERROR = 30  # more of that, for each error of the cycle itself


@dataclass(frozen=True)
class Periodic:
    period: float
    multiplier: complex  # the largest but for the trivial one
    steps: Steps  # the history and one period
    semistable: bool = False

    @property
    def turn(self) -> Steps:
        return self.steps[self.steps["start"] + self.steps["length"] / 2 > 0]

    @cached_property
    def extent(self) -> Extent:
        return Outline.of(self.turn, max(_SAMPLES_PER_STEP, _FEWEST_SAMPLES // len(self.turn))).extent

    @property
    def log_multiplier(self) -> float:
        return math.log(max(abs(self.multiplier), _TINY))

    @property
    def attracts(self) -> bool:
        return abs(self.multiplier) < 1 and not self.semistable

    def same_as(self, other: "Periodic") -> bool:
        return same_projection(self.extent, other.extent, FINELY_SAMPLED, (self.period, other.period))


def same_projection(first: Extent, second: Extent, slack: float, periods: tuple[float, float] | None = None) -> bool:
    """As `same_closed_orbit`. But with a delay a cycle can lie in an axis, where its height is only rounding."""
    pad = _FLAT * first.size.max() * np.array([-1, 1, -1, 1])
    return same_closed_orbit(Extent(*first + pad), Extent(*second + pad), slack, periods)


def history_before(delayed: Delayed, steps: Steps, time: float, period: float) -> Floats:
    """An orbit's values at enough nodes to resolve any stretch of one delay within the last period."""
    recent = steps["length"][(steps["start"] > time - period) & (steps["start"] < time)]
    pieces = np.clip(np.ceil(delayed.tau / np.quantile(recent, _SHORT_STEPS)), 1, _MOST_PIECES) if len(recent) else 1
    return states_at(steps, time + delayed.node_times(int(pieces)))


def polish(delayed: Delayed, values: Floats, period: float, size: Floats, ledger: Ledger) -> Periodic | None:
    """`size` is roughly the orbit's width and height. None if Newton's method fails, or finds an equilibrium."""
    period_map = _PeriodMap(delayed, values.shape[1] // DEGREE, size)
    state, slopes, last = values.ravel() / period_map.unit, None, np.inf
    for _ in range(_ITERATIONS):
        image, steps = period_map.advance(state, period)
        error = float(np.abs(image - state).max())
        if not error < 1 or ledger.out_of_time():
            return None
        motion = period_map.motion(steps, period)
        if np.abs(motion).max() < _LEAST_MOTION:
            return None
        has_converged = error < _CONVERGED or _STAGNANT * last < error < _NOISE
        if has_converged or error > _FAST * last or slopes is None:
            slopes = period_map.slopes(state, period, steps, motion, error)
            if not np.isfinite(slopes).all():
                return None
        if has_converged:
            own = slice(values.shape[1] * delayed.system.domain.dimension)  # an idle variable has a multiplier too
            return Periodic(period, _leading_multiplier(slopes[own, own], motion[own]), steps)
        bordered = np.block([[slopes - np.eye(len(state)), motion[:, None]], [motion, np.zeros(1)]])
        change = np.linalg.lstsq(bordered, np.append(state - image, 0.0), rcond=_RANK_TOLERANCE)[0]
        if np.abs(change).max() > _LONGEST_CHANGE:
            return None
        state, period, last = state + change[:-1], period * (1 + float(change[-1])), error
    return None


def _leading_multiplier(slopes: Floats, motion: Floats) -> complex:
    across = np.eye(len(motion)) - np.outer(motion, motion) / (motion @ motion)  # removes the multiplier 1
    return complex(max(np.linalg.eigvals(across @ slopes).tolist(), key=abs))


class _PeriodMap:
    """A state is a history's x and then its y at its nodes, in units of the orbit's size."""

    def __init__(self, delayed: Delayed, pieces: int, size: Floats) -> None:
        self._delayed, self._pieces, self._times = delayed, pieces, delayed.node_times(pieces)
        self._limits = delayed.system.limits(tolerance=_TOLERANCE, size=size)
        self.unit = np.repeat(size, len(self._times))

    def advance(self, state: Floats, period: float) -> tuple[Floats, Steps]:
        history = self._delayed.through((state * self.unit).reshape(2, -1))
        end, steps = self._delayed.run(history, self._limits._replace(time=period))
        self._limits = self._limits._replace(steps=_MORE_STEPS * len(steps) + _SPARE_STEPS)
        return self._state_at(steps, period) if end.stop == Stop.TIME_UP else state * np.nan, steps

    def motion(self, steps: Steps, period: float) -> Floats:
        """The derivative along the orbit, times the period."""
        later, earlier = (self._state_at(steps, period * (1 + side * _TIME_STEP)) for side in (1, -1))
        return (later - earlier) / (2 * _TIME_STEP)

    def slopes(self, state: Floats, period: float, steps: Steps, motion: Floats, error: float) -> Floats:
        flow, tau, limits = self._delayed.flow, self._delayed.tau, self._limits._replace(time=period)
        mesh = np.append(steps["start"][self._pieces + 1 :], period)
        allowed = (_MOTION_ERROR + _MOTION_ERROR_PER_ERROR * error) * np.abs(motion).max()
        for difference in _DIFFERENCES:
            slopes = monodromy(flow, tau, state, self.unit, limits, period + self._times, mesh, difference)
            if np.abs(slopes @ motion - motion).max() < allowed:
                break
        return slopes

    def _state_at(self, steps: Steps, time: float) -> Floats:
        return states_at(steps, time + self._times).ravel() / self.unit
