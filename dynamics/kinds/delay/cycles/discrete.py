"""The collocation equations of a cycle, compiled for the continuation engine.

    u′(s) = T·f(u(s), u(s − τ/T), p)    at the collocation points, for a phase s that runs from 0 to 1
    ∫ (u − r)·r′ ds = 0                 for a cycle r nearby, which fixes the phase

The unknowns are x and y at each node, the logarithm of the period T, and the free parameters p.
"""

import math
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.tape import Tape, values_at, values_over
from dynamics.kernel import kernel
from dynamics.kinds.delay.cycles.assembly import PAST_SLOPE, SLOPE, add_linearisation, samples_of
from dynamics.methods.continuation.compiled import follow_compiled
from dynamics.methods.continuation.problem import Halt, Rules, Run

ARGUMENTS = 4  # of a rate: x, y, and both delayed
# The rows of `field_at`: the rates; their slopes by the arguments, rate after rate; and likewise by the parameters
FIRST_SLOPE, FIRST_PUSH = 2, 2 + 2 * ARGUMENTS

_LONGEST_LAG = 1e3  # in periods; an iterate beyond this has gone astray
_LARGEST_LOG_PERIOD = 200.0  # likewise, of the period's logarithm


class Discrete(NamedTuple):
    mesh: Floats
    reference: Floats  # the values of a cycle nearby, in one row
    phase_row: Floats  # the cycle is not to slide along that one
    rates: Tape
    derivatives: Tape  # the rates again, and all their derivatives
    delay: Tape  # and its derivatives by the parameters

    def evaluate(self, u: Floats) -> Floats:
        return residuals_at(self, u)

    def differentiate(self, u: Floats, values: Floats) -> Floats:
        return jacobian_for(self, u, samples_at(self, u))


@kernel
def follow_discrete(problem: Discrete, start: Floats, heading: Floats, rules: Rules) -> tuple[Run, Halt, float]:
    return follow_compiled(problem, start, heading, rules)


@kernel
def lag_at(problem: Discrete, u: Floats) -> float:
    """The delay over the period. It is 0 if the unknowns make no sense, and then `samples_at` gives NaN."""
    place = len(problem.reference)
    lag = values_at(problem.delay, u[place + 1 :].copy())[0] * math.exp(-u[place])
    return lag if 0 < lag < _LONGEST_LAG else 0.0


@kernel
def samples_at(problem: Discrete, u: Floats) -> Floats:
    place = len(problem.reference)
    samples = samples_of(problem.mesh, u[:place].copy().reshape((place // 2, 2)), lag_at(problem, u), 1.0)
    lag = values_at(problem.delay, u[place + 1 :].copy())[0] * math.exp(-u[place])
    if not (abs(u[place]) < _LARGEST_LOG_PERIOD and lag < _LONGEST_LAG):
        samples.fill(np.nan)
    return samples


@kernel
def field_at(tape: Tape, u: Floats, samples: Floats) -> Floats:
    """A tape's values times the period, with a column for each Gauss point."""
    count = samples.shape[1]
    points = np.empty((ARGUMENTS + len(u) - 2 * count - 1, count))
    for row in range(len(points)):
        for point in range(count):
            points[row, point] = samples[row, point] if row < ARGUMENTS else u[2 * count + 1 + row - ARGUMENTS]
    table, period = values_over(tape, points), math.exp(u[2 * count])
    for row in range(len(table)):
        for point in range(count):
            table[row, point] *= period
    return table


@kernel
def residuals_at(problem: Discrete, u: Floats) -> Floats:
    place, samples = len(problem.reference), samples_at(problem, u)
    rates, values = field_at(problem.rates, u, samples), np.zeros(place + 1)
    for index in range(place):
        values[index] = samples[SLOPE + index % 2, index // 2] - rates[index % 2, index // 2]
        values[place] += problem.phase_row[index] * (u[index] - problem.reference[index])
    return values


@kernel
def jacobian_for(problem: Discrete, u: Floats, samples: Floats) -> Floats:
    """With the field's derivatives taken at these samples."""
    place, lag, table = len(problem.reference), lag_at(problem, u), field_at(problem.derivatives, u, samples)
    free, delay = len(u) - place - 1, values_at(problem.delay, u[place + 1 :].copy())
    matrix = np.zeros((place + 1, len(u)))
    add_linearisation(matrix, problem.mesh, table[FIRST_SLOPE:FIRST_PUSH].copy(), lag, 1.0, 0)
    for index in range(place):
        point, rate = index // 2, index % 2
        by_past = FIRST_SLOPE + ARGUMENTS * rate + 2
        by_lag = (
            table[by_past, point] * samples[PAST_SLOPE, point]
            + table[by_past + 1, point] * samples[PAST_SLOPE + 1, point]
        )
        matrix[index, place] = -table[rate, point] - lag * by_lag
        for which in range(free):
            push = table[FIRST_PUSH + free * rate + which, point]
            matrix[index, place + 1 + which] = by_lag * delay[1 + which] * math.exp(-u[place]) - push
        matrix[place, index] = problem.phase_row[index]
    return matrix
