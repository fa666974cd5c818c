"""The normal form at a zero eigenvalue of the field of a constant history."""

from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.methods.continuation.family import Family
from dynamics.methods.equilibria.linear import Matrix
from dynamics.methods.equilibria.normal_forms import centre_manifold_flow, local_field
from dynamics.methods.local.defining import values_at_point
from dynamics.model.derivative import with_jacobian

CROSSINGS = ("TC", "PF", "LE")  # the kinds of point at which branches cross

_NEGLIGIBLE = 1e-9  # of the other terms; the point itself is located to about 1e-13
_CUBIC = 3  # the place of its coefficient in a series
_PROBES = (-0.61, 0.37, 1.3)  # in scales, along the null vector


class Fold(NamedTuple):
    """With `null` of unit length: left·f(z + u·null) = quadratic·u² + …"""

    null: Floats
    left: Floats
    quadratic: float
    flat: bool  # the quadratic term vanishes, as at a pitchfork or a cusp
    trace: float


def fold_at(family: Family, point: Floats) -> Fold | None:
    """None where the Jacobian is zero or undefined."""
    entries, scales = with_jacobian(family.system.rates)[2:], family.domain.scales
    values = values_at_point(family, with_jacobian(entries), point)
    matrix = values[: len(entries)].reshape(2, 2) * scales / scales[:, None]
    hessian = values[len(entries) :].reshape(2, 2, 2) * scales * scales[:, None] / scales[:, None, None]
    if not np.isfinite(values).all() or np.abs(matrix).max() <= _NEGLIGIBLE * np.abs(hessian).max():
        return None
    (_, left), (_, null) = (vectors := np.linalg.svd(matrix)).U.T, vectors.Vh
    quadratic = float(left @ (hessian @ null @ null)) / 2
    flat = abs(quadratic) <= _NEGLIGIBLE * (np.abs(hessian).max() + np.abs(matrix).max())
    length = float(np.linalg.norm((null * scales)[: family.domain.dimension]))
    return Fold(null * scales / length, left / scales, quadratic / length**2, flat, float(matrix.trace()))


def cubic_coefficient(family: Family, point: Floats, fold: Fold) -> float:
    """c in u' = c u³ on the centre manifold; NaN if both eigenvalues are zero."""
    return float(_centre_flow(family, point, fold)[_CUBIC])


def _centre_flow(family: Family, point: Floats, fold: Fold) -> Floats:
    system, state = family.at(point), point[:2]
    matrix = Matrix.of(system.jacobian_at(state))
    basis = np.array([fold.null, matrix.eigenvector(matrix.trace)]).T
    if not abs(Matrix.of(basis).determinant) > _NEGLIGIBLE:
        return np.full(_CUBIC + 1, np.nan)
    return centre_manifold_flow(local_field(system, state, basis))


def crossing_kind(family: Family, point: Floats) -> str:
    """Of a point at which two branches cross."""
    fold = fold_at(family, point)
    if fold is None or not fold.flat:
        return "TC"
    if _is_on_line_of_equilibria(family, point, fold):
        return "LE"
    # The first term that is more than rounding decides: an odd one splits the equilibrium in three.
    terms = np.abs(_centre_flow(family, point, fold)[_CUBIC:])
    terms /= family.domain.distance(fold.null) ** np.arange(len(terms))
    is_even = terms.max() == 0 or (terms > _NEGLIGIBLE * terms.max()).argmax() % 2 == 1
    return "TC" if is_even else "PF"


def _is_on_line_of_equilibria(family: Family, point: Floats, fold: Fold) -> bool:
    """As in a linear system with a zero determinant. No equilibria then exchange their stability."""
    scales, rates = family.domain.scales, family.system.rates
    jacobian = values_at_point(family, with_jacobian(rates)[2:], point).reshape(2, 2)
    size = np.abs(jacobian * scales / scales[:, None]).max()
    step = fold.null / np.abs(fold.null / scales).max()
    probes = (np.concatenate([point[:2] + distance * step, point[2:]]) for distance in _PROBES)
    return all(np.abs(values_at_point(family, rates, probe) / scales).max() <= _NEGLIGIBLE * size for probe in probes)
