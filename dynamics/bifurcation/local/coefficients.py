"""Normal-form coefficients of folds and Hopf points, for many points at once, with or without a delay."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Complexes, Floats
from dynamics.bifurcation.engine.family import Family
from dynamics.flow.tape import bind, values_over
from dynamics.model.derivative import jacobian, with_jacobian
from dynamics.model.expression import X_DELAYED, Y_DELAYED, ZERO, Expr, X, Y, substitute
from dynamics.portrait.equilibria.classify import eigenvector_of
from dynamics.portrait.equilibria.normal_forms import centre_manifold_flow, local_field


class Fold(NamedTuple):
    """At a zero eigenvalue, with `null` of unit length: w·f(z + u·null) = quadratic·u² + …"""

    null: Floats
    left: Floats
    quadratic: float
    flat: bool  # the quadratic term vanishes, as at a pitchfork or a cusp
    trace: float


def evaluate_at(family: Family, roots: tuple[Expr, ...], points: Floats) -> Floats:
    """`points` has a row of unknowns for each point, and the result a row for each root."""
    inputs = np.concatenate([points[:, :2], points[:, -len(family.free) :]], axis=1).T.copy()
    return values_over(bind(roots, (X, Y, *family.free), family.values), inputs)


def fold_at(family: Family, point: Floats) -> Fold | None:
    """None where the Jacobian is zero or undefined."""
    first = with_jacobian(family.system.rates)[2:]
    values = evaluate_at(family, with_jacobian(first), point[None])[:, 0]
    scale = np.array(family.system.scale)
    matrix = values[:4].reshape(2, 2) * scale / scale[:, None]
    hessian = values[4:].reshape(2, 2, 2) * scale * scale[:, None] / scale[:, None, None]
    if not np.isfinite(values).all() or np.abs(matrix).max() <= 1e-9 * np.abs(hessian).max():
        return None
    left, _, right = np.linalg.svd(matrix)
    quadratic = float(left[:, 1] @ (hessian @ right[1] @ right[1])) / 2
    flat = abs(quadratic) <= 1e-9 * (np.abs(hessian).max() + np.abs(matrix).max())
    length = float(np.linalg.norm(right[1] * scale))
    return Fold(
        right[1] * scale / length, left[:, 1] / scale, quadratic / length**2, flat, float(values[0] + values[3])
    )


def cubic_coefficient(family: Family, point: Floats, fold: Fold) -> float:
    """c in u' = c u³ on the centre manifold of a constant history's field; NaN if both eigenvalues are zero."""
    system = family.at(point[-len(family.free) :])
    a, b, c, d = system.jacobian_at(*point[:2]).ravel().tolist()
    basis = np.array([fold.null, eigenvector_of(a, b, c, d, a + d)]).T
    if not abs(np.linalg.det(basis)) > 1e-9:
        return np.nan
    return float(centre_manifold_flow(local_field(system, point[:2], basis))[3])


@lru_cache(maxsize=64)
def _derivatives(equations: tuple[Expr, Expr], delay: Expr | None) -> tuple[Expr, ...]:
    variables = (X, Y) if delay is None else (X, Y, X_DELAYED, Y_DELAYED)
    first = jacobian(equations, variables)
    second = jacobian(first, variables)
    everything = [delay or ZERO, *first, *second, *jacobian(second, variables)]
    return tuple(substitute(everything, {X_DELAYED: X, Y_DELAYED: Y}))


def hopf_at(family: Family, points: Floats) -> tuple[Floats, Floats, Complexes]:
    """ω, l1 = Re c1/ω and the unit eigenvector. l1 is exactly 0 where its terms cancel to rounding.

    Kuznetsov, Elements of Applied Bifurcation Theory, formula (5.62), with the characteristic matrix
    Δ(λ) = λI − A − B e^(−λτ) in place of λI − A, which is its form for a delay equation.
    """
    system, count = family.system, len(points)
    size = 2 if system.delay is None else 4
    values = evaluate_at(family, _derivatives(system.equations, system.delay), points).T
    tau, first, rest = values[:, :1], values[:, 1 : 1 + 2 * size], values[:, 1 + 2 * size :]
    second, third = rest[:, : 2 * size**2], rest[:, 2 * size**2 :]
    first, second = first.reshape(count, 2, size), second.reshape(count, 2, size, size)
    present, delayed = first[:, :, :2], first[:, :, 2:] if size == 4 else np.zeros((count, 2, 2))
    if system.delay is None:
        omega = np.sqrt(present[:, 0, 0] * present[:, 1, 1] - present[:, 0, 1] * present[:, 1, 0])
    else:
        omega = points[:, 2]
    root, lag = 1j * omega[:, None], np.exp(-1j * omega[:, None] * tau)

    def matrix(multiple: int) -> Complexes:
        return multiple * root[:, :, None] * np.eye(2) - present - delayed * (lag**multiple)[:, :, None]

    def history(vector: Complexes, multiple: int) -> Complexes:
        return np.concatenate([vector, vector * lag**multiple], axis=1)[:, :size]

    def quadratic(u: Complexes, v: Complexes) -> Complexes:
        return np.einsum("nijk,nj,nk->ni", second, u, v)

    def response(force: Complexes, multiple: int) -> Complexes:
        (a, b), (c, d) = matrix(multiple).transpose(1, 2, 0)
        solution = np.array([d * force[:, 0] - b * force[:, 1], a * force[:, 1] - c * force[:, 0]]) / (a * d - b * c)
        return history(solution.T, multiple)

    (a, b), (c, d) = matrix(1).transpose(1, 2, 0)
    right = np.where(abs(a) + abs(b) > abs(c) + abs(d), [-b, a], [-d, c]).T
    left = np.where(abs(a) + abs(c) > abs(b) + abs(d), [-c, a], [-d, b]).T
    right /= np.linalg.norm(right, axis=1, keepdims=True)
    left /= np.einsum("ni,nij,nj->n", left, np.eye(2) + (tau * lag)[:, :, None] * delayed, right)[:, None]
    mode = history(right, 1)
    terms = np.array(
        [
            np.einsum("nijkl,nj,nk,nl->ni", third.reshape(count, 2, size, size, size), mode, mode, mode.conj()),
            quadratic(mode.conj(), response(quadratic(mode, mode), 2)),
            2 * quadratic(mode, response(quadratic(mode, mode.conj()), 0)),
        ]
    )
    total = (left * terms).sum(axis=(0, 2)).real
    return omega, np.where(abs(total) <= 1e-12 * abs(left * terms).sum(axis=(0, 2)), 0.0, total / (2 * omega)), right
