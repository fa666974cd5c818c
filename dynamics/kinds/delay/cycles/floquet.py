"""A cycle's multipliers: the eigenvalues of the collocated map that carries a change of history through a period."""

import math

import numpy as np

from dynamics.arrays import Complexes, Floats
from dynamics.flow.steps import DEGREE
from dynamics.kinds.delay.cycles.assembly import add_linearisation
from dynamics.kinds.delay.cycles.collocation import Collocation
from dynamics.methods.cycles.multipliers import UNKNOWN, Multipliers

TRUSTED = 0.03  # the largest error at which each multiplier says something

_PAIRED = 0.3  # from 1
_LONGEST_HISTORY = 400  # nodes; the eigenvalues of more would take a second


def multipliers_of(problem: Collocation, u: Floats) -> Multipliers:
    mesh, lag, nodes = problem.mesh, problem.lag_of(u), len(problem.reference.values)
    periods = math.floor(-lag)
    first_interval = np.searchsorted(mesh, -lag - periods, side="right") - 1 + periods * (len(mesh) - 1)
    history = DEGREE * max(-int(first_interval), 1)
    if history > _LONGEST_HISTORY:
        return UNKNOWN
    size, block = 2 * (history + 1), 2 * DEGREE
    matrix = np.zeros((2 * nodes, size + 2 * nodes))
    add_linearisation(matrix, mesh, problem.slopes_at(u), lag, 1.0, history)
    if not np.isfinite(matrix).all():
        return UNKNOWN
    # A value that no equation reads, and that has dropped out of the history a period on, has multiplier 0.
    (kept,) = np.nonzero(matrix[:, :size].any(axis=0) | (np.arange(size) >= 2 * nodes))
    # The idle variable of a single equation acts on nothing, so the rest of the map is a block of its own.
    kept = kept[kept % 2 < problem.family.domain.dimension]
    solution = np.zeros((matrix.shape[1], len(kept)))
    solution[kept, np.arange(len(kept))] = 1.0
    try:
        for row in range(0, len(matrix), block):
            equations, known = matrix[row : row + block], size + row
            solution[known : known + block] = -np.linalg.solve(
                equations[:, known : known + block], equations[:, :known] @ solution[:known]
            )
        return _without_trivial(np.linalg.eigvals(solution[-size:][kept]).astype(complex))
    except np.linalg.LinAlgError:
        return UNKNOWN


def _without_trivial(values: Complexes) -> Multipliers:
    """Beside a fold two are near 1. Each then has the square root of the mesh's error, but their product has not."""
    nearest, second, *rest = values[np.argsort(np.abs(values - 1))]
    is_pair = abs(second - 1) < _PAIRED
    error = abs(nearest - 1) * (abs(second - 1) / _PAIRED if is_pair else 1.0)
    is_real_pair = is_pair and (second == nearest.conjugate() or not second.imag)
    others = np.array([(nearest * second).real if is_real_pair else second, *rest], complex)
    return Multipliers.of_values(others, float(error))
