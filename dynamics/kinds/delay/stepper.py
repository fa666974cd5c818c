"""Delay equations by the method of steps, with DOP853 and its dense output as the history.

See Bellen and Zennaro, Numerical Methods for Delay Differential Equations, chapters 4 and 7.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dynamics.arrays import Floats
from dynamics.flow.dop853 import (
    END,
    NODES,
    RATES,
    STAGES,
    Stages,
    evaluate_stage,
    explicit_error,
    fill_polynomials,
    stage_point,
)
from dynamics.flow.events import NOTHING, SECTION, Ending, Limits
from dynamics.flow.field import DELAYED_X_SLOT, DELAYED_Y_SLOT, Calls, Flow, calls_of
from dynamics.flow.step_size import explicit_growth
from dynamics.flow.stepping import Position, Trial, begin_step, march, tolerances_at
from dynamics.flow.steps import DEGREE, STEP, Steps
from dynamics.kernel import inner_kernel, kernel
from dynamics.kinds.delay.past import state_at

# An orbit ends where the present state and the delayed one both lie within the radii of a target's.
DELAYED_TARGET = np.dtype([(name, float) for name in ("x", "y", "past_x", "past_y", "radius_x", "radius_y")])
DelayedTargets = NDArray[np.void]
NO_TARGETS: DelayedTargets = np.empty(0, DELAYED_TARGET)
NO_MESH = np.empty(0)

_BREAKPOINTS = 8  # the kink at t = 0 returns at each multiple of the delay, one derivative smoother each time
_STRETCH = 1.01  # a step is lengthened by so much to land on a breakpoint
_SAME_TIME = 1e-12  # of the delay
_TARGET_INTERVAL = 4  # steps between looks at the targets, of which a cycle has hundreds

# A step longer than the delay needs its own dense output, which starts as a straight line and is iterated.
_WORTH_OVERLAPPING = 3  # delays; a shorter step is cut back to one, since iterating would cost more than it gains
_OVERLAP = 1 + 1e-9
_ITERATIONS = 10  # of a step that is longer than the delay
_SETTLED = 0.3  # its change from one to the next, in units of the tolerance

_MEMORY = np.dtype(
    [
        ("cursor", np.int64),  # the step in which the delayed time last fell
        ("accepted", np.int64),  # steps so far
        ("breakpoint", np.int64),  # the next multiple of the delay
        ("joint", np.int64),  # the next joint of the history, where it may have a kink
        ("wanted", float),  # the length of the latest step, before it was cut short to land
    ]
)


class DelayStepper(NamedTuple):
    flow: Flow
    limits: Limits
    stages: Stages
    dense: Steps
    calls: Calls
    tau: float
    pieces: int  # of the history
    targets: DelayedTargets
    mesh: Floats
    memory: NDArray[np.void]  # one item

    def begin(self, x: float, y: float, steps: Steps, count: int) -> None:
        memory, slots = self.memory[0], self.flow.slots
        slots[DELAYED_X_SLOT], slots[DELAYED_Y_SLOT], memory.cursor = state_at(steps, count, -self.tau, 0)
        memory.breakpoint = memory.joint = 1
        evaluate_stage(self.calls, self.stages[0], x, y)

    def attempt(self, at: Position, h: float, steps: Steps, count: int) -> Trial:
        self.memory[0].wanted = h
        t = _end_of_step(self, at.t, h, steps)
        h, step, first = t - at.t, self.dense[0], self.stages[0]
        begin_step(step, at, h, 0.0)
        for power in range(1, DEGREE + 1):
            step.x[power] = step.y[power] = 0.0
        step.x[1], step.y[1] = h * first.x, h * first.y
        overlaps, x, y, error, last_change = h > _OVERLAP * self.tau, at.x, at.y, np.inf, np.inf
        for _ in range(_ITERATIONS):
            steps[count] = step
            new_x, new_y = _fill_stages(self, at, h, steps, count, overlaps)
            fill_polynomials(self.stages, step)
            size_x, size_y = max(abs(at.x), abs(new_x)), max(abs(at.y), abs(new_y))
            tolerance_x, tolerance_y = tolerances_at(self.flow, self.limits, size_x, size_y, 0.0)
            change, x, y = abs(new_x - x) / tolerance_x + abs(new_y - y) / tolerance_y, new_x, new_y
            if not overlaps or change < _SETTLED:
                error = 0.0 if len(self.mesh) else explicit_error(self.stages, h, tolerance_x, tolerance_y)
                break
            if not change < last_change:
                break
            last_change = change
        error = error if math.isfinite(step.x[DEGREE] + step.y[DEGREE]) else np.inf
        return Trial(h, Position(t, x, y), 0.0, error, explicit_growth(error))

    def interpolate(self, at: Position) -> None:
        """Every attempt has done so."""

    def target_at(self, at: Position, steps: Steps, count: int) -> int:
        memory = self.memory[0]
        if not len(self.targets) or memory.accepted % _TARGET_INTERVAL:
            return NOTHING
        past_x, past_y, memory.cursor = state_at(steps, count, at.t - self.tau, memory.cursor)
        for index in range(len(self.targets)):
            target = self.targets[index]
            if abs(at.x - target.x) < target.radius_x and abs(at.y - target.y) < target.radius_y:  # noqa: SIM102
                if abs(past_x - target.past_x) < target.radius_x and abs(past_y - target.past_y) < target.radius_y:
                    return index
        return NOTHING

    def move_on(self, at: Position, trial: Trial, growth: float) -> float:
        memory = self.memory[0]
        memory.accepted += 1
        return max(trial.h * growth, memory.wanted if trial.growth > 1 else 0.0)


@kernel
def integrate_delayed(
    flow: Flow, tau: float, history: Steps, limits: Limits, targets: DelayedTargets, mesh: Floats
) -> tuple[Ending, Steps]:
    """From a history on [−τ, 0]. The steps that it gives start with those of the history. It uses the flow's slots.

    If `mesh` is not empty, the steps end at those times whatever their error, which makes the orbit a smooth function
    of its history.
    """
    stages, dense, memory = np.empty(STAGES, RATES), np.zeros(1, STEP), np.zeros(1, _MEMORY)
    stepper = DelayStepper(flow, limits, stages, dense, calls_of(flow), tau, len(history), targets, mesh, memory)
    x, y, _ = state_at(history, len(history), 0.0, 0)
    return march(stepper, x, y, np.empty(0, SECTION), history, len(history), True)


@inner_kernel
def _end_of_step(stepper: DelayStepper, t: float, h: float, steps: Steps) -> float:
    """The time at which a step of about h should end, so that it spans no kink."""
    memory, tau = stepper.memory[0], stepper.tau
    if len(stepper.mesh):
        return stepper.mesh[min(memory.accepted, len(stepper.mesh) - 1)]
    while memory.breakpoint * tau <= t + _SAME_TIME * tau and memory.breakpoint <= _BREAKPOINTS:
        memory.breakpoint += 1
    while memory.joint < stepper.pieces and steps[memory.joint].start + tau <= t + _SAME_TIME * tau:
        memory.joint += 1
    stop = stepper.limits.time
    if memory.breakpoint <= _BREAKPOINTS:
        stop = min(stop, memory.breakpoint * tau)
    if memory.joint < stepper.pieces:
        stop = min(stop, steps[memory.joint].start + tau)
    if tau < h < _WORTH_OVERLAPPING * tau:
        return min(t + tau, stop)
    return stop if t + _STRETCH * h >= stop else t + h


@inner_kernel
def _fill_stages(
    stepper: DelayStepper, at: Position, h: float, steps: Steps, count: int, overlaps: bool
) -> tuple[float, float]:
    """Gives the state at the end of the step."""
    memory, slots, end_x, end_y = stepper.memory[0], stepper.flow.slots, at.x, at.y
    for stage in range(1, STAGES):
        x, y = stage_point(stepper.stages, stage, at.x, at.y, h)
        time, cursor = at.t + NODES[stage] * h, min(memory.cursor, count - 1)
        past_x, past_y, memory.cursor = state_at(steps, count + overlaps, time - stepper.tau, cursor)
        if overlaps:  # only the change over one delay is taken from the iterate, so tiny delays converge at once
            now_x, now_y, _ = state_at(steps, count + 1, time, count)
            past_x, past_y = past_x + (x - now_x), past_y + (y - now_y)
        slots[DELAYED_X_SLOT], slots[DELAYED_Y_SLOT] = past_x, past_y
        evaluate_stage(stepper.calls, stepper.stages[stage], x, y)
        end_x, end_y = (x, y) if stage == END else (end_x, end_y)
    return end_x, end_y
