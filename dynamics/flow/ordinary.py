"""Orbits of an ordinary equation: explicit steps, and implicit ones while the field is stiff."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dynamics.flow.dop853 import (
    RATES,
    STAGES,
    Stages,
    evaluate_stage,
    explicit_dense,
    explicit_error,
    explicit_step,
)
from dynamics.flow.events import NOTHING, Ending, Limits, Sections, Targets
from dynamics.flow.field import Calls, Flow, calls_of, jacobian_at, within_period
from dynamics.flow.radau import NODE, NODE_COUNT, Nodes, implicit_dense, implicit_step, predict_nodes
from dynamics.flow.step_size import explicit_growth, implicit_growth
from dynamics.flow.stepping import Position, Trial, march, tolerances_at
from dynamics.flow.steps import STEP, Steps
from dynamics.kernel import kernel

# In the plane a stiff field contracts areas fast, so −h·divergence stands in for the eigenvalues.
STIFF_DAMPING = 2.0  # beyond this, stability and not accuracy is about to limit the explicit steps
STEPS_BEFORE_SWITCH = 8  # in a row that favour the other method

_MEMORY = np.dtype(
    [
        ("rate", float),  # the size of the Jacobian at the start
        ("votes", np.int64),  # steps in a row that favour the other method
        ("is_stiff", bool),
        ("was_stiff", bool),  # so `dense` holds the step before
    ],
    align=True,
)


class OrdinaryStepper(NamedTuple):
    flow: Flow
    limits: Limits
    stages: Stages
    dense: Steps
    calls: Calls
    targets: Targets
    nodes: Nodes
    memory: NDArray[np.void]  # one item

    def begin(self, x: float, y: float, steps: Steps, count: int) -> None:
        evaluate_stage(self.calls, self.stages[0], x, y)
        a, b, c, d = jacobian_at(self.calls, x, y)
        self.memory[0].rate = abs(a) + abs(d) + math.sqrt(abs(b * c)) if math.isfinite(a + b + c + d) else 0.0

    def attempt(self, at: Position, h: float, steps: Steps, count: int) -> Trial:
        flow, limits, memory, t = self.flow, self.limits, self.memory[0], at.t + h
        if abs(t) >= abs(limits.time):
            h, t = limits.time - at.t, limits.time
        cancelling = abs(h) * memory.rate
        if memory.is_stiff:
            predict_nodes(self.nodes, self.dense[0], h, memory.was_stiff)
            tolerances = tolerances_at(flow, limits, abs(at.x), abs(at.y), cancelling)
            x, y, gain, error = implicit_step(self.calls, self.nodes, self.stages, at.x, at.y, h, tolerances)
            growth = implicit_growth(error)
        else:
            x, y, gain = explicit_step(self.calls, self.stages, at.x, at.y, h)
            size_x, size_y = max(abs(at.x), abs(x)), max(abs(at.y), abs(y))
            tolerance_x, tolerance_y = tolerances_at(flow, limits, size_x, size_y, cancelling)
            error = explicit_error(self.stages, h, tolerance_x, tolerance_y)
            growth = explicit_growth(error)
        return Trial(h, Position(t, x, y), gain, error, growth)

    def interpolate(self, at: Position) -> None:
        if self.memory[0].is_stiff:
            implicit_dense(self.nodes, self.dense[0])
        else:
            explicit_dense(self.calls, self.stages, at.x, at.y, self.dense[0])

    def target_at(self, at: Position, steps: Steps, count: int) -> int:
        reached = NOTHING
        for index in range(len(self.targets)):
            target = self.targets[index]
            across = within_period(at.x - target.x, self.flow.period_x) / target.radius_x
            up = within_period(at.y - target.y, self.flow.period_y) / target.radius_y
            if across**2 + up**2 < 1:
                reached = index
        return reached

    def move_on(self, at: Position, trial: Trial, growth: float) -> float:
        memory, damping = self.memory[0], -trial.h * self.stages[0].divergence
        memory.was_stiff = memory.is_stiff
        if memory.is_stiff:
            self.dense[0].length = trial.h
            implicit_dense(self.nodes, self.dense[0])
        favours_other = damping < STIFF_DAMPING if memory.is_stiff else damping > STIFF_DAMPING
        memory.votes = memory.votes + 1 if favours_other else 0
        if memory.votes == STEPS_BEFORE_SWITCH or (memory.is_stiff and damping < 0):
            memory.is_stiff, memory.votes = not memory.is_stiff, 0
        return trial.h * growth


@kernel
def integrate(
    flow: Flow, x: float, y: float, limits: Limits, sections: Sections, targets: Targets, record: bool
) -> tuple[Ending, Steps]:
    """Follows an orbit, and returns how it ended and, if asked, its steps."""
    stages, dense, nodes = np.empty(STAGES, RATES), np.zeros(1, STEP), np.empty(NODE_COUNT, NODE)
    stepper = OrdinaryStepper(flow, limits, stages, dense, calls_of(flow), targets, nodes, np.zeros(1, _MEMORY))
    return march(stepper, x, y, sections, dense[:0], 0, record)
