"""Dormand and Prince's method of order 8, as in dop853.py, for a state of any length."""

import math

import numpy as np

from dynamics.flow.dop853 import (
    DENSE,
    END,
    ERROR_3,
    ERROR_5,
    FIRST_DENSE_STAGE,
    STAGES,
    WEIGHTS,
    blended_error,
)
from dynamics.flow.general.machine import TOLERANCES, Machine, fill_rates
from dynamics.flow.steps import DEGREE
from dynamics.kernel import bare_kernel, hot_kernel


@bare_kernel
def fill_stages(machine: Machine, h: float, first: int, last: int) -> None:
    """Row END of the points is the end of the step."""
    state, stages, points = machine.state, machine.stages, machine.points
    for stage in range(np.uint64(first), np.uint64(last + 1)):
        for index in range(np.uint64(machine.memory[0].size)):
            change = 0.0
            for earlier in range(stage):
                change += WEIGHTS[stage, earlier] * stages[earlier, index]
            points[stage, index] = state[index] + h * change
        fill_rates(machine, points[stage], stages[stage])


@hot_kernel
def explicit_error(machine: Machine, h: float) -> float:
    """The step's error in units of the tolerance."""
    stages, tolerances, fifth, third = machine.stages, machine.rows[TOLERANCES], 0.0, 0.0
    for index in range(np.uint64(machine.memory[0].size)):
        if tolerances[index] < np.inf:
            high = low = 0.0
            for stage in range(END + 1):
                high, low = high + ERROR_5[stage] * stages[stage, index], low + ERROR_3[stage] * stages[stage, index]
            fifth, third = fifth + (high / tolerances[index]) ** 2, third + (low / tolerances[index]) ** 2
    return blended_error(h, fifth, third, machine.variables)


@hot_kernel
def fastest_rate(machine: Machine) -> float:
    """Of the field, from its two values at the end of the step (Hairer and Wanner, Solving ODEs II, IV.2)."""
    stages, points, tolerances, change, distance = machine.stages, machine.points, machine.rows[TOLERANCES], 0.0, 0.0
    for index in range(machine.variables):
        change += ((stages[END, index] - stages[END - 1, index]) / tolerances[index]) ** 2
        distance += ((points[END, index] - points[END - 1, index]) / tolerances[index]) ** 2
    return math.sqrt(change / distance) if 0 < distance < np.inf else 0.0


@bare_kernel
def explicit_polynomial(machine: Machine, h: float) -> None:
    stages, terms = machine.stages, machine.terms
    fill_stages(machine, h, END + 1, STAGES - 1)
    for index in range(np.uint64(machine.memory[0].size)):
        terms[0, index] = h * stages[0, index]
        for power in range(1, DEGREE):
            total = 0.0
            for stage in range(FIRST_DENSE_STAGE, STAGES):
                total += DENSE[power, stage] * (stages[stage, index] - stages[0, index])
            terms[power, index] = h * total
