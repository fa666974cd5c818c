"""A delay equation at fixed parameters, and the histories that its orbits start from."""

from dataclasses import dataclass

import numpy as np

from dynamics.arrays import Complexes, Floats
from dynamics.flow.events import Ending, Limits
from dynamics.flow.field import Flow
from dynamics.flow.native import native_field
from dynamics.flow.steps import Steps
from dynamics.flow.system import System
from dynamics.flow.tape import Tape, values_at
from dynamics.kinds.delay.past import NODES, history_through
from dynamics.kinds.delay.roots import Linearised
from dynamics.kinds.delay.stepper import NO_MESH, NO_TARGETS, DelayedTargets, integrate_delayed
from dynamics.lazy import cached_property
from dynamics.model.characteristic import characteristic_of
from dynamics.model.domain import Coordinates
from dynamics.model.expression import evaluate

_LEAST_DELAY = 1e-200  # for a delay that is zero at one end of a range
_MOST_MODE_PIECES = 12  # of a history that starts along a mode, and need only be rough


@dataclass(frozen=True)
class Delayed:
    """It has scratch space, so each thread makes its own."""

    system: System

    @cached_property
    def tau(self) -> float:
        return max(evaluate(self.system.delay, self.system.values), _LEAST_DELAY)

    @cached_property
    def flow(self) -> Flow:
        return self.system.flow_of(native_field(self.system.equations))

    @cached_property
    def _linear_parts(self) -> Tape:
        spectrum = characteristic_of(self.system.equations, self.system.delay)
        return self.system.tape((*spectrum.present, *spectrum.delayed))

    def linearised(self, point: Coordinates) -> Linearised:
        present, delayed = values_at(self._linear_parts, np.array(point, float)).reshape(2, 2, 2)
        return Linearised(present, delayed, self.tau)

    def run(self, history: Steps, limits: Limits, targets: DelayedTargets = NO_TARGETS) -> tuple[Ending, Steps]:
        """The steps that it gives start with those of the history."""
        return integrate_delayed(self.flow, self.tau, history, limits, targets, NO_MESH)

    def node_times(self, pieces: int) -> Floats:
        """Chebyshev points on equal pieces of [−τ, 0]."""
        return self.tau * (np.append(np.add.outer(np.arange(pieces), NODES[:-1]), pieces) / pieces - 1)

    def through(self, values: Floats) -> Steps:
        """The history that has these values, rows x and y, at the node times."""
        return history_through(np.ascontiguousarray(values), self.tau)

    def constant(self, point: Coordinates) -> Steps:
        return self.through(np.repeat(np.array(point, float)[:, None], len(NODES), axis=1))

    def along_mode(self, point: Coordinates, root: complex, vector: Complexes | Floats) -> Steps:
        """The history point + Re(vector·e^(root·θ)), with a piece for each radian."""
        times = self.node_times(int(min(1 + abs(root) * self.tau, _MOST_MODE_PIECES)))
        return self.through(np.array(point)[:, None] + np.outer(vector, np.exp(root * times)).real)

    def resumed(self, steps: Steps) -> Steps:
        """The history from which an orbit goes on."""
        end = steps["start"][-1] + steps["length"][-1]
        tail = steps[max(np.searchsorted(steps["start"], end - self.tau) - 1, 0) :].copy()
        tail["start"] -= end
        return tail
