"""The implicit Radau IIA method with five stages and order 9 (Hairer and Wanner, Solving ODEs II, IV.8)."""

import math

import numpy as np
from numpy.polynomial import Legendre

from dynamics.arrays import Floats
from dynamics.flow.native import call_jacobian, call_rates
from dynamics.kernel import inner_kernel

NODES = np.sort((Legendre.basis(5) - Legendre.basis(4)).roots().real + 1) / 2
_POWERS = np.arange(1, 6)
# From the increments at the nodes to the coefficients of θ, ..., θ^5, and to the slopes at the nodes.
TO_POLYNOMIAL = np.linalg.inv(NODES[:, None] ** _POWERS)
TO_SLOPES = (_POWERS * NODES[:, None] ** (_POWERS - 1)) @ TO_POLYNOMIAL
FROM_SLOPES = np.linalg.inv(TO_SLOPES)

# In the eigenbasis Newton's system splits into 2×2 blocks, and one of each conjugate pair is enough.
_values, _vectors = np.linalg.eig(TO_SLOPES)
_kept = np.argsort(_values.imag)[2:]
EIGENVALUES = _values[_kept].copy()
INTO_BASIS = np.linalg.inv(_vectors)[_kept].copy()
OUT_OF_BASIS = (_vectors[:, _kept] * [1, 2, 2]).copy()

WORK_SHAPE = (5, 7)  # for each node: the increment, the residual, and the rates with their divergence


@inner_kernel
def implicit_step(
    functions: tuple[int, int, int],
    work: Floats,
    stages: Floats,
    state: tuple[float, float, float],
    tolerances: tuple[float, float],
    polynomial: Floats,
    previous_h: float,
) -> tuple[float, float, float, float]:
    """The new state, the gain in the integral of the divergence, and the error in units of the tolerance.

    If `previous_h` is not 0, `polynomial` holds the step before, which gives Newton's method its start.
    """
    rates, jacobian, slots = functions
    x, y, h = state
    tolerance_x, tolerance_y = tolerances
    a, b, c, d = call_jacobian(jacobian, slots, x, y)
    for node in range(5):
        theta = 1 + NODES[node] * h / previous_h if previous_h != 0 else 1.0
        for component in range(2):
            ahead = here = 0.0
            for power in range(5, 0, -1):
                ahead, here = (ahead + polynomial[component, power]) * theta, here + polynomial[component, power]
            work[node, component] = ahead - here if previous_h != 0 else 0.0
    last_change = np.inf
    for iteration in range(9):
        for node in range(5):
            f, g, divergence = call_rates(rates, slots, x + work[node, 0], y + work[node, 1])
            work[node, 4], work[node, 5], work[node, 6] = f, g, divergence
            for other in range(5):
                f -= TO_SLOPES[node, other] * work[other, 0] / h
                g -= TO_SLOPES[node, other] * work[other, 1] / h
            work[node, 2], work[node, 3] = f, g
        change = 0.0
        for block in range(3):
            u = v = 0j
            for node in range(5):
                u += INTO_BASIS[block, node] * work[node, 2]
                v += INTO_BASIS[block, node] * work[node, 3]
            shift = EIGENVALUES[block] * (1 / h)
            determinant = (shift - a) * (shift - d) - b * c
            inverse = determinant.conjugate() * (1 / (determinant.real**2 + determinant.imag**2))
            u, v = ((shift - d) * u + b * v) * inverse, (c * u + (shift - a) * v) * inverse
            for node in range(5):
                work[node, 0] += (OUT_OF_BASIS[node, block] * u).real
                work[node, 1] += (OUT_OF_BASIS[node, block] * v).real
            change += (abs(u.real) + abs(u.imag)) / tolerance_x + (abs(v.real) + abs(v.imag)) / tolerance_y
        if change < 0.3 or (iteration > 0 and change * change < 0.03 * (last_change - change)):
            break
        if not change < last_change or iteration == 8:
            return x, y, 0.0, np.inf
        last_change = change
    # The error estimate is the collocation polynomial's defect at the start, filtered to damp stiff parts.
    u, v, gain = stages[0, 0], stages[0, 1], 0.0
    for node in range(5):
        u -= TO_POLYNOMIAL[0, node] * work[node, 0] / h
        v -= TO_POLYNOMIAL[0, node] * work[node, 1] / h
        gain += h * FROM_SLOPES[4, node] * work[node, 6]
    real = EIGENVALUES[0].real / h
    error = math.hypot(((real - d) * u + b * v) / tolerance_x, (c * u + (real - a) * v) / tolerance_y)
    new_x, new_y = x + work[4, 0], y + work[4, 1]
    stages[12, 0], stages[12, 1], stages[12, 2] = call_rates(rates, slots, new_x, new_y)
    return new_x, new_y, gain, 0.2 * error / abs((real - a) * (real - d) - b * c)


@inner_kernel
def implicit_dense(work: Floats, h: float, polynomial: Floats) -> None:
    for component in range(3):
        for power in range(1, polynomial.shape[1]):
            polynomial[component, power] = 0.0
    for node in range(5):
        gain = 0.0
        for other in range(5):
            gain += h * FROM_SLOPES[node, other] * work[other, 6]
        for power in range(5):
            polynomial[0, power + 1] += TO_POLYNOMIAL[power, node] * work[node, 0]
            polynomial[1, power + 1] += TO_POLYNOMIAL[power, node] * work[node, 1]
            polynomial[2, power + 1] += TO_POLYNOMIAL[power, node] * gain
