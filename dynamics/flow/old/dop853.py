"""Dormand and Prince's explicit method of order 8 (Hairer, Nørsett and Wanner, Solving ODEs I, II.10).

The third component is the integral of the divergence. It feeds nothing back, so it is nearly free.
"""

import math

import numpy as np
from numpy.polynomial import Polynomial
from scipy.integrate import DOP853

from dynamics.arrays import Floats
from dynamics.flow.native import call_rates
from dynamics.kernel import inner_kernel

STAGES = 16  # twelve for the step, the rates at its end, and three more for dense output
DEGREE = 7

# Row i weighs the stages before stage i. Row 12 gives the end of the step.
WEIGHTS = np.zeros((STAGES, STAGES))
WEIGHTS[:12, :12], WEIGHTS[12, :12], WEIGHTS[13:] = DOP853.A, DOP853.B, DOP853.A_EXTRA
NODES = WEIGHTS.sum(axis=1)
ERROR_5, ERROR_3 = np.array(DOP853.E5), np.array(DOP853.E3)


def _dense_weights() -> Floats:
    """Row k weighs the stages in the coefficient of θ^(k+1); the method's own basis is θ, θ(1−θ), θ²(1−θ), ..."""
    first, last, whole = np.eye(STAGES)[0], np.eye(STAGES)[12], WEIGHTS[12]
    terms = np.vstack([whole, first - whole, 2 * whole - first - last, DOP853.D])
    weights, basis = np.zeros((DEGREE + 1, STAGES)), Polynomial([1.0])
    for index, term in enumerate(terms):
        basis *= Polynomial([1, -1] if index % 2 else [0, 1])
        weights[: index + 2] += np.outer(np.asarray(basis.coef, float), term)
    return weights[1:].copy()


DENSE = _dense_weights()


@inner_kernel
def stage_point(stages: Floats, stage: int, x: float, y: float, h: float) -> tuple[float, float]:
    # The newest stage is added last, so that the rest is summed while the field is still being evaluated.
    dx = dy = 0.0
    for earlier in range(stage - 1):
        dx += WEIGHTS[stage, earlier] * stages[earlier, 0]
        dy += WEIGHTS[stage, earlier] * stages[earlier, 1]
    newest = h * WEIGHTS[stage, stage - 1]
    return (x + h * dx) + newest * stages[stage - 1, 0], (y + h * dy) + newest * stages[stage - 1, 1]


@inner_kernel
def explicit_step(rates: int, slots: int, stages: Floats, x: float, y: float, h: float) -> tuple[float, float, float]:
    """The state after the step, and the gain in the integral of the divergence. Row 0 holds the rates at (x, y)."""
    new_x = new_y = gain = 0.0
    for stage in range(1, 13):
        new_x, new_y = stage_point(stages, stage, x, y, h)
        stages[stage, 0], stages[stage, 1], stages[stage, 2] = call_rates(rates, slots, new_x, new_y)
        gain += WEIGHTS[12, stage - 1] * stages[stage - 1, 2]
    return new_x, new_y, h * gain


@inner_kernel
def explicit_error(stages: Floats, h: float, tolerance_x: float, tolerance_y: float) -> float:
    """The step's error in units of the tolerance."""
    x5 = y5 = x3 = y3 = 0.0
    for stage in range(13):
        x5 += ERROR_5[stage] * stages[stage, 0]
        y5 += ERROR_5[stage] * stages[stage, 1]
        x3 += ERROR_3[stage] * stages[stage, 0]
        y3 += ERROR_3[stage] * stages[stage, 1]
    fifth = (x5 / tolerance_x) ** 2 + (y5 / tolerance_y) ** 2
    third = (x3 / tolerance_x) ** 2 + (y3 / tolerance_y) ** 2
    return 0.0 if fifth == 0 else abs(h) * fifth / math.sqrt(2 * (fifth + 0.01 * third))


@inner_kernel
def explicit_dense(rates: int, slots: int, stages: Floats, x: float, y: float, h: float, polynomial: Floats) -> None:
    for stage in range(13, STAGES):
        at_x, at_y = stage_point(stages, stage, x, y, h)
        stages[stage, 0], stages[stage, 1], stages[stage, 2] = call_rates(rates, slots, at_x, at_y)
    fill_polynomial(stages, h, polynomial)


@inner_kernel
def fill_polynomial(stages: Floats, h: float, polynomial: Floats) -> None:
    """`polynomial[component, k]` multiplies θ^k, for θ from 0 to 1. The caller sets the constant terms."""
    for power in range(DEGREE):
        # Differences from the first stage keep the large weights from cancelling.
        x = y = z = 0.0
        for stage in range(5, STAGES):
            x += DENSE[power, stage] * (stages[stage, 0] - stages[0, 0])
            y += DENSE[power, stage] * (stages[stage, 1] - stages[0, 1])
            z += DENSE[power, stage] * (stages[stage, 2] - stages[0, 2])
        polynomial[0, power + 1], polynomial[1, power + 1], polynomial[2, power + 1] = h * x, h * y, h * z
    for component in range(3):
        polynomial[component, 1] = h * stages[0, component]
