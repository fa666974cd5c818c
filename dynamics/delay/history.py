"""A delay equation at fixed parameters, and the histories that its orbits start from."""

from dataclasses import dataclass

import numpy as np

from dynamics.arrays import Complexes, Floats
from dynamics.delay.integrate import NO_TARGETS, integrate_delayed
from dynamics.flow.native import NativeField, native_field
from dynamics.flow.old.integrate import Flow, Limits
from dynamics.flow.old.steps import REACH, TIME
from dynamics.flow.old.system import System
from dynamics.flow.tape import Tape, values_at
from dynamics.kernel import kernel
from dynamics.lazy import cached_property
from dynamics.model.characteristic import characteristic_of
from dynamics.model.expression import evaluate
from dynamics.portrait.results import Vector

_NODES = (1 - np.cos(np.pi * np.arange(8) / 7)) / 2
_TO_COEFFICIENTS = np.linalg.inv(np.vander(_NODES, increasing=True))


@kernel
def history_through(values: Floats, tau: float) -> Floats:
    pieces = values.shape[1] // 7
    steps = np.zeros((pieces, 4, 8))
    for piece in range(pieces):
        steps[piece, TIME, 0], steps[piece, TIME, 1], steps[piece, TIME, REACH] = (
            tau * (piece / pieces - 1),
            tau / pieces,
            1,
        )
        for component in range(2):
            steps[piece, component, 0] = first = values[component, 7 * piece]
            for power in range(1, 8):
                for node in range(1, 8):
                    steps[piece, component, power] += _TO_COEFFICIENTS[power, node] * (
                        values[component, 7 * piece + node] - first
                    )
    return steps


@dataclass(frozen=True)
class Delayed:
    system: System

    @cached_property
    def tau(self) -> float:
        assert self.system.delay is not None
        return max(evaluate(self.system.delay, self.system.values), 1e-200)

    @cached_property
    def native(self) -> NativeField:
        return native_field(self.system.equations)

    @cached_property
    def flow(self) -> Flow:
        return self.system.flow_of(self.native, self.system.equations)

    @cached_property
    def _linear_parts(self) -> Tape:
        spectrum = characteristic_of(self.system.equations, self.system.delay)
        return self.system.tape((*spectrum.present, *spectrum.delayed))

    def matrices(self, point: Vector | Floats) -> Floats:
        """A and B of z' = A z + B z(t − τ) at an equilibrium."""
        return values_at(self._linear_parts, np.array(point, float)).reshape(2, 2, 2)

    def eigenvectors(self, point: Vector | Floats, root: complex) -> tuple[Complexes, Complexes]:
        """Right, of unit length in scales, and left, such that left·Δ′(root)·right = 1."""
        present, delayed = self.matrices(point)
        delayed = delayed * np.exp(-root * self.tau)
        (a, b), (c, d) = root * np.eye(2) - present - delayed
        right = np.array([-b, a] if abs(a) + abs(b) > abs(c) + abs(d) else [-d, c])
        left = np.array([-c, a] if abs(a) + abs(c) > abs(b) + abs(d) else [-d, b])
        right = right / np.linalg.norm(right / self.system.scale)
        return right, left / (left @ (np.eye(2) + self.tau * delayed) @ right)

    def run(self, history: Floats, limits: Limits, targets: Floats = NO_TARGETS) -> tuple[int, int, Floats]:
        """The steps that it gives start with those of the history."""
        return integrate_delayed(self.flow, self.tau, history, limits, targets, np.empty(0))

    def node_times(self, pieces: int) -> Floats:
        """Chebyshev points on equal pieces of [−τ, 0]."""
        return self.tau * (np.append(np.add.outer(np.arange(pieces), _NODES[:-1]), pieces) / pieces - 1)

    def through(self, values: Floats) -> Floats:
        """The history that has these values, rows x and y, at the node times."""
        return history_through(np.ascontiguousarray(values), self.tau)

    def constant(self, point: Vector | Floats) -> Floats:
        return self.through(np.repeat(np.array(point, float)[:, None], 8, axis=1))

    def along_mode(self, point: Vector | Floats, root: complex, vector: Complexes | Floats) -> Floats:
        """The history point + Re(vector·e^(root·θ))."""
        times = self.node_times(1 + int(min(abs(root) * self.tau, 11)))
        return self.through(np.array(point)[:, None] + np.outer(vector, np.exp(root * times)).real)

    def resumed(self, steps: Floats) -> Floats:
        """The history from which an orbit goes on."""
        end = steps[-1, TIME, 0] + steps[-1, TIME, 1]
        tail = steps[max(np.searchsorted(steps[:, TIME, 0], end - self.tau) - 1, 0) :].copy()
        tail[:, TIME, 0] -= end
        return tail
