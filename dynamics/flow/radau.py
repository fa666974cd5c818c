"""The implicit Radau IIA method with five stages and order 9 (Hairer and Wanner, Solving ODEs II, IV.8)."""

import math

import numpy as np
from numpy.polynomial import Legendre
from numpy.typing import NDArray

from dynamics.flow.dop853 import END, Stages, evaluate_stage
from dynamics.flow.field import Calls, jacobian_at, rates_at
from dynamics.flow.steps import DEGREE, Record
from dynamics.kernel import inner_kernel

NODE_COUNT = 5  # which gives order 9
LAST = NODE_COUNT - 1  # this node is the end of the step
# At each node: the change of the state, what Newton's method has yet to remove, and the field's divergence.
NODE = np.dtype([(name, float) for name in ("dx", "dy", "residual_x", "residual_y", "divergence")])
Nodes = NDArray[np.void]
Matrix = tuple[float, float, float, float]

PLACES = np.sort((Legendre.basis(NODE_COUNT) - Legendre.basis(LAST)).roots().real + 1) / 2
_POWERS = np.arange(1, NODE_COUNT + 1)
# From the changes at the nodes to the coefficients of θ, ..., θ^5, and to the slopes at the nodes.
TO_POLYNOMIAL = np.linalg.inv(PLACES[:, None] ** _POWERS)
TO_SLOPES = (_POWERS * PLACES[:, None] ** (_POWERS - 1)) @ TO_POLYNOMIAL
_FROM_SLOPES = np.linalg.inv(TO_SLOPES)

# In the eigenbasis Newton's system splits into 2×2 blocks: a real one, and one of each conjugate pair.
_values, _vectors = np.linalg.eig(TO_SLOPES)
_kept = np.argsort(_values.imag)[NODE_COUNT // 2 :]
EIGENVALUES = _values[_kept].copy()
INTO_BASIS = np.linalg.inv(_vectors)[_kept].copy()
OUT_OF_BASIS = (_vectors[:, _kept] * [1, 2, 2]).copy()

# Newton's method, with changes in units of the tolerance
ITERATIONS = 9
SMALL_CHANGE = 0.3  # it has converged
SMALL_REMAINDER = 0.03  # of all later changes together, at the present rate of convergence
ERROR_WEIGHT = 0.2  # the estimate is of order 5, so it overstates the error


@inner_kernel
def predict_nodes(nodes: Nodes, previous: Record, h: float, has_previous: bool) -> None:
    """Newton's method starts from the polynomial of the step before, if that was implicit too."""
    for index in range(NODE_COUNT):
        node = nodes[index]
        node.dx = node.dy = 0.0
        if has_previous:
            theta = 1 + PLACES[index] * h / previous.length
            ahead_x = ahead_y = here_x = here_y = 0.0
            for power in range(NODE_COUNT, 0, -1):
                ahead_x, here_x = (ahead_x + previous.x[power]) * theta, here_x + previous.x[power]
                ahead_y, here_y = (ahead_y + previous.y[power]) * theta, here_y + previous.y[power]
            node.dx, node.dy = ahead_x - here_x, ahead_y - here_y


@inner_kernel
def implicit_step(
    calls: Calls, nodes: Nodes, stages: Stages, x: float, y: float, h: float, tolerances: tuple[float, float]
) -> tuple[float, float, float, float]:
    """The new state, the gain in the integral of the divergence, and the error in units of the tolerance."""
    a, b, c, d = jacobian_at(calls, x, y)
    jacobian, last_change = (_if_finite(a), _if_finite(b), _if_finite(c), _if_finite(d)), np.inf
    for iteration in range(ITERATIONS):
        _find_residuals(calls, nodes, x, y, h)
        change = _improve(nodes, jacobian, h, tolerances)
        if change < SMALL_CHANGE or (iteration > 0 and change * change < SMALL_REMAINDER * (last_change - change)):
            break
        if not change < last_change or iteration == ITERATIONS - 1:
            return x, y, 0.0, np.inf
        last_change = change
    gain = 0.0
    for index in range(NODE_COUNT):
        gain += h * _FROM_SLOPES[LAST, index] * nodes[index].divergence
    new_x, new_y = x + nodes[LAST].dx, y + nodes[LAST].dy
    evaluate_stage(calls, stages[END], new_x, new_y)
    return new_x, new_y, gain, _error(nodes, stages[0], jacobian, h, tolerances)


@inner_kernel
def _if_finite(slope: float) -> float:
    """A root of a variable that rests at zero has an infinite slope. Newton's method does without it."""
    return slope if math.isfinite(slope) else 0.0


@inner_kernel
def _find_residuals(calls: Calls, nodes: Nodes, x: float, y: float, h: float) -> None:
    for index in range(NODE_COUNT):
        node = nodes[index]
        f, g, node.divergence = rates_at(calls, x + node.dx, y + node.dy)
        for other in range(NODE_COUNT):
            f -= TO_SLOPES[index, other] * nodes[other].dx / h
            g -= TO_SLOPES[index, other] * nodes[other].dy / h
        node.residual_x, node.residual_y = f, g


@inner_kernel
def _improve(nodes: Nodes, jacobian: Matrix, h: float, tolerances: tuple[float, float]) -> float:
    """One step of Newton's method. Gives its size, in units of the tolerance."""
    a, b, c, d = jacobian
    tolerance_x, tolerance_y = tolerances
    change = 0.0
    for block in range(len(EIGENVALUES)):
        u = v = 0j
        for index in range(NODE_COUNT):
            u += INTO_BASIS[block, index] * nodes[index].residual_x
            v += INTO_BASIS[block, index] * nodes[index].residual_y
        shift = EIGENVALUES[block] * (1 / h)
        determinant = (shift - a) * (shift - d) - b * c
        inverse = determinant.conjugate() * (1 / (determinant.real**2 + determinant.imag**2))
        u, v = ((shift - d) * u + b * v) * inverse, (c * u + (shift - a) * v) * inverse
        for index in range(NODE_COUNT):
            nodes[index].dx += (OUT_OF_BASIS[index, block] * u).real
            nodes[index].dy += (OUT_OF_BASIS[index, block] * v).real
        change += (abs(u.real) + abs(u.imag)) / tolerance_x + (abs(v.real) + abs(v.imag)) / tolerance_y
    return change


@inner_kernel
def _error(nodes: Nodes, start: Record, jacobian: Matrix, h: float, tolerances: tuple[float, float]) -> float:
    """The collocation polynomial's defect at the start, filtered to damp its stiff parts."""
    a, b, c, d = jacobian
    tolerance_x, tolerance_y = tolerances
    u, v = start.x, start.y
    for index in range(NODE_COUNT):
        u -= TO_POLYNOMIAL[0, index] * nodes[index].dx / h
        v -= TO_POLYNOMIAL[0, index] * nodes[index].dy / h
    shift = EIGENVALUES[0].real / h
    filtered = math.hypot(((shift - d) * u + b * v) / tolerance_x, (c * u + (shift - a) * v) / tolerance_y)
    return ERROR_WEIGHT * filtered / abs((shift - a) * (shift - d) - b * c)


@inner_kernel
def implicit_dense(nodes: Nodes, step: Record) -> None:
    """Fills in the step's polynomials, but for their constant terms."""
    for power in range(1, DEGREE + 1):
        step.x[power] = step.y[power] = step.divergence[power] = 0.0
    for index in range(NODE_COUNT):
        gain = 0.0
        for other in range(NODE_COUNT):
            gain += step.length * _FROM_SLOPES[index, other] * nodes[other].divergence
        for power in range(NODE_COUNT):
            step.x[power + 1] += TO_POLYNOMIAL[power, index] * nodes[index].dx
            step.y[power + 1] += TO_POLYNOMIAL[power, index] * nodes[index].dy
            step.divergence[power + 1] += TO_POLYNOMIAL[power, index] * gain
