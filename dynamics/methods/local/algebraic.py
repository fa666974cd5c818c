"""Equations that are expressions, for the continuation engine."""

from typing import NamedTuple

from dynamics.arrays import Floats
from dynamics.flow.tape import Tape, values_at
from dynamics.kernel import kernel
from dynamics.methods.continuation.compiled import follow_compiled
from dynamics.methods.continuation.problem import Halt, Rules, Run


class Algebraic(NamedTuple):
    tape: Tape  # the equations, and then the monitors
    slopes: Tape

    def evaluate(self, u: Floats) -> Floats:
        return values_at(self.tape, u)

    def differentiate(self, u: Floats, values: Floats) -> Floats:
        return values_at(self.slopes, u).reshape(len(u) - 1, len(u))

    def follow(self, start: Floats, heading: Floats, rules: Rules) -> tuple[Run, Halt, float]:
        return _follow(self, start, heading, rules)

    def sharpened(self) -> "Algebraic":
        return Algebraic(*(tape._replace(registers=tape.registers.copy()) for tape in self))


@kernel
def _follow(problem: Algebraic, start: Floats, heading: Floats, rules: Rules) -> tuple[Run, Halt, float]:
    return follow_compiled(problem, start, heading, rules)
