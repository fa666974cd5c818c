"""Periodic orbits of a delay equation, by Newton's method on the map that carries a history through one period."""

from dataclasses import dataclass

import numpy as np

from dynamics.arrays import Floats
from dynamics.deadline import Deadline
from dynamics.delay.history import Delayed, history_through
from dynamics.delay.integrate import integrate_delayed, states_at
from dynamics.flow.old.integrate import TIME_UP, Flow, Limits
from dynamics.flow.old.steps import TIME, sample_steps
from dynamics.kernel import kernel
from dynamics.model.model import Box

_MAX_PIECES = 10
_DIFFERENCES = (1e-7, 1e-9)  # of the orbit's size


@dataclass(frozen=True)
class Periodic:
    values: Floats  # rows x and y at the history's nodes
    period: float
    multiplier: complex  # the largest but for the trivial one
    steps: Floats  # the history and one period

    @property
    def turn(self) -> Floats:
        return self.steps[self.values.shape[1] // 7 :]

    @property
    def extent(self) -> Box:
        x, y = sample_steps(self.turn, 8)[:2]
        return float(x.min()), float(x.max()), float(y.min()), float(y.max())

    @property
    def attracts(self) -> bool:
        return abs(self.multiplier) < 1


@kernel
def _monodromy(
    flow: Flow, tau: float, state: Floats, unit: Floats, limits: Limits, times: Floats, mesh: Floats, difference: float
) -> Floats:
    """By differences on one mesh. The last pass nudges nothing, and the others are compared with it."""
    size, count = len(state), len(times)
    images, values = np.empty((size, size + 1)), np.empty((2, count))
    for column in range(size + 1):
        for row in range(size):
            values[row // count, row % count] = (state[row] + difference * (row == column)) * unit[row]
        status, _, steps = integrate_delayed(flow, tau, history_through(values, tau), limits, np.empty((0, 6)), mesh)
        image = states_at(steps, times)
        for row in range(size):
            images[row, column] = image[row // count, row % count] / unit[row] if status == TIME_UP else np.nan
    for row in range(size):
        for column in range(size):
            images[row, column] = (images[row, column] - images[row, size]) / difference
    return images[:, :size]


def history_before(delayed: Delayed, steps: Floats, time: float, period: float) -> Floats:
    """An orbit's values at enough nodes to resolve any stretch of one delay within the last period."""
    recent = steps[(steps[:, TIME, 0] > time - period) & (steps[:, TIME, 0] < time), TIME, 1]
    pieces = int(np.clip(np.ceil(delayed.tau / np.quantile(recent, 0.2)), 1, _MAX_PIECES)) if len(recent) else 1
    return states_at(steps, time + delayed.node_times(pieces))


def polish(delayed: Delayed, values: Floats, period: float, size: Floats, deadline: Deadline) -> Periodic | None:
    """`size` is roughly the orbit's width and height. None if Newton's method fails, or finds an equilibrium."""
    system, times = delayed.system, delayed.node_times(values.shape[1] // 7)
    unit = np.repeat(size, len(times))
    limits = system.limits(period, 1e-11, (size[0], size[1]), steps=20_000)

    def advance(state: Floats, time: float) -> tuple[Floats, Floats]:
        status, _, steps = delayed.run(delayed.through((state * unit).reshape(2, -1)), limits._replace(time=time))
        return (states_at(steps, time + times).ravel() / unit if status == TIME_UP else state * np.nan), steps

    state, monodromy, last = values.ravel() / unit, np.empty(0), np.inf
    for _ in range(14):
        image, steps = advance(state, period)
        error = float(np.abs(image - state).max())
        limits = limits._replace(steps=3 * len(steps) + 50)
        if not error < 1 or deadline.passed():
            return None
        motion = (states_at(steps, period * (1 + 1e-6) + times) - states_at(steps, period * (1 - 1e-6) + times)).ravel()
        motion /= 2e-6 * unit  # over one period
        if np.abs(motion).max() < 0.3:
            return None
        converged = error < 1e-9 or (error < 1e-6 and error > 0.5 * last)
        if converged or error > 0.1 * last or not monodromy.size:
            mesh = np.append(steps[len(times) // 7 + 1 :, TIME, 0], period)
            # Beside a saddle the map is very nonlinear. The motion along the orbit must come back unchanged,
            # which shows when the differences are short enough.
            for difference in _DIFFERENCES:
                monodromy = _monodromy(
                    delayed.flow,
                    delayed.tau,
                    state,
                    unit,
                    limits._replace(time=period),
                    period + times,
                    mesh,
                    difference,
                )
                if np.abs(monodromy @ motion - motion).max() < (1e-3 + 30 * error) * np.abs(motion).max():
                    break
            if not np.isfinite(monodromy).all():
                return None
        if converged:
            # Projecting out the motion along the orbit removes the multiplier 1.
            across = np.eye(len(state)) - np.outer(motion, motion) / (motion @ motion)
            multiplier = max(np.linalg.eigvals(across @ monodromy).tolist(), key=abs)
            return Periodic((state * unit).reshape(2, -1), period, complex(multiplier), steps)
        bordered = np.block([[monodromy - np.eye(len(state)), motion[:, None]], [motion, np.zeros(1)]])
        change = np.linalg.lstsq(bordered, np.append(state - image, 0.0), rcond=1e-12)[0]
        if np.abs(change).max() > 0.5:
            return None
        state, period, last = state + change[:-1], period * (1 + float(change[-1])), error
    return None
