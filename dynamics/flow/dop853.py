"""Dormand and Prince's explicit method of order 8 (Hairer, Nørsett and Wanner, Solving ODEs I, II.10).

The divergence is integrated beside the state. It feeds nothing back, so it is nearly free.
"""

import math
import runpy
from pathlib import Path

import numpy as np
import scipy
from numpy.polynomial import Polynomial
from numpy.typing import NDArray

from dynamics.arrays import Floats
from dynamics.flow.field import Calls, rates_at
from dynamics.flow.steps import DEGREE, Record
from dynamics.kernel import inner_kernel

# Stage 0 has the rates at the start of the step, and stage END those at its end. Three more serve dense output.
END, STAGES = 12, 16
RATES = np.dtype([("x", float), ("y", float), ("divergence", float)])
Stages = NDArray[np.void]

# scipy's table is read alone, since importing scipy.integrate takes as long as the rest of a command.
_TABLEAU = runpy.run_path(str(Path(scipy.__file__).parent / "integrate" / "_ivp" / "dop853_coefficients.py"))

WEIGHTS = _TABLEAU["A"]  # row i weighs the stages before stage i
NODES = WEIGHTS.sum(axis=1)
ERROR_5, ERROR_3 = _TABLEAU["E5"], _TABLEAU["E3"]
_WEIGHT_OF_THIRD_ORDER = 0.01  # in the method's blend of its two error estimates
FIRST_DENSE_STAGE = 5  # stages 1 to 4 have no weight in the dense output


def _dense_weights() -> Floats:
    """Row k weighs the stages in the coefficient of θ^(k+1); the method's own basis is θ, θ(1−θ), θ²(1−θ), ..."""
    first, last, whole = np.eye(STAGES)[0], np.eye(STAGES)[END], WEIGHTS[END]
    terms = np.vstack([whole, first - whole, 2 * whole - first - last, _TABLEAU["D"]])
    weights, basis = np.zeros((DEGREE + 1, STAGES)), Polynomial([1.0])
    for index, term in enumerate(terms):
        basis *= Polynomial([1, -1] if index % 2 else [0, 1])
        weights[: index + 2] += np.outer(np.asarray(basis.coef, float), term)
    return weights[1:].copy()


DENSE = _dense_weights()


@inner_kernel
def evaluate_stage(calls: Calls, stage: Record, x: float, y: float) -> None:
    stage.x, stage.y, stage.divergence = rates_at(calls, x, y)


@inner_kernel
def stage_point(stages: Stages, stage: int, x: float, y: float, h: float) -> tuple[float, float]:
    # The newest stage is added last, so that the rest is summed while the field is still being evaluated.
    dx = dy = 0.0
    for earlier in range(stage - 1):
        dx += WEIGHTS[stage, earlier] * stages[earlier].x
        dy += WEIGHTS[stage, earlier] * stages[earlier].y
    newest = h * WEIGHTS[stage, stage - 1]
    return (x + h * dx) + newest * stages[stage - 1].x, (y + h * dy) + newest * stages[stage - 1].y


@inner_kernel
def explicit_step(calls: Calls, stages: Stages, x: float, y: float, h: float) -> tuple[float, float, float]:
    """The state after the step, and the gain in the integral of the divergence. Stage 0 must be filled in."""
    new_x = new_y = gain = 0.0
    for stage in range(1, END + 1):
        new_x, new_y = stage_point(stages, stage, x, y, h)
        evaluate_stage(calls, stages[stage], new_x, new_y)
        gain += WEIGHTS[END, stage - 1] * stages[stage - 1].divergence
    return new_x, new_y, h * gain


@inner_kernel
def explicit_error(stages: Stages, h: float, tolerance_x: float, tolerance_y: float) -> float:
    """The step's error in units of the tolerance."""
    x5 = y5 = x3 = y3 = 0.0
    for stage in range(END + 1):
        x5 += ERROR_5[stage] * stages[stage].x
        y5 += ERROR_5[stage] * stages[stage].y
        x3 += ERROR_3[stage] * stages[stage].x
        y3 += ERROR_3[stage] * stages[stage].y
    fifth = (x5 / tolerance_x) ** 2 + (y5 / tolerance_y) ** 2
    third = (x3 / tolerance_x) ** 2 + (y3 / tolerance_y) ** 2
    return blended_error(h, fifth, third, 2)


@inner_kernel
def blended_error(h: float, fifth: float, third: float, variables: int) -> float:
    """The method's norm of the error, from the sums of squares of its two estimates."""
    return 0.0 if fifth == 0 else abs(h) * fifth / math.sqrt(variables * (fifth + _WEIGHT_OF_THIRD_ORDER * third))


@inner_kernel
def explicit_dense(calls: Calls, stages: Stages, x: float, y: float, step: Record) -> None:
    for stage in range(END + 1, STAGES):
        at_x, at_y = stage_point(stages, stage, x, y, step.length)
        evaluate_stage(calls, stages[stage], at_x, at_y)
    fill_polynomials(stages, step)


@inner_kernel
def fill_polynomials(stages: Stages, step: Record) -> None:
    """All but their constant terms, from the sixteen stages."""
    h, first = step.length, stages[0]
    for power in range(1, DEGREE):
        # Differences from the first stage keep the large weights from cancelling.
        x = y = divergence = 0.0
        for stage in range(FIRST_DENSE_STAGE, STAGES):
            x += DENSE[power, stage] * (stages[stage].x - first.x)
            y += DENSE[power, stage] * (stages[stage].y - first.y)
            divergence += DENSE[power, stage] * (stages[stage].divergence - first.divergence)
        step.x[power + 1], step.y[power + 1], step.divergence[power + 1] = h * x, h * y, h * divergence
    step.x[1], step.y[1], step.divergence[1] = h * first.x, h * first.y, h * first.divergence
