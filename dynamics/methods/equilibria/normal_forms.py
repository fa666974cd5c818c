"""The coefficients that decide a non-hyperbolic equilibrium, from the jets of its field.

Each function takes the two jets in coordinates (u, v) that put the linear part in Jordan form.
"""

from collections.abc import Callable

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.jet import expand
from dynamics.flow.series import DEGREES, ORDER, SIZE, derivative, on_curve, zero_curve
from dynamics.flow.system import System

# A coefficient is zero if a small change of the inputs changes it by a good share of itself.
_PERTURBATION = 1e-10  # of each parameter, coordinate and Taylor coefficient
_TRIALS = 3  # of such changes, in case one happens to have no effect
_SIGNIFICANCE = 3  # times the largest change
_LEAST_COORDINATE = 1e-3  # in scales: a smaller one is perturbed as if it were this large
_LEAST_TERM = 1e-4  # of the largest term of its degree, likewise

_RANK_TOLERANCE = 1e-8  # the homological equations have small whole coefficients, so their rank is clear
# d|z|²/dt = 2 Σ l_k |z|^(2k+2), and these are the means of cos^(2k+2) over a turn.
_COSINE_MEANS = np.array([3 / 8, 5 / 16, 35 / 128])
_CUSP_WEIGHTS = (2, 3)  # of u and v at a cusp
_CUSP_LAST_WEIGHT = 11  # of the last term needed, u⁴v


def local_field(system: System, point: Floats, basis: Floats) -> Floats:
    return np.einsum("ij,jkl->ikl", np.linalg.inv(basis), expand(system.rates, system.values, point.tolist(), basis))


def decided(system: System, point: Floats, basis: Floats, compute: Callable[[Floats], Floats]) -> Floats:
    """`compute` of the local field, with exact zeros for the values that are within their own uncertainty."""
    random = np.random.default_rng(0)
    values = compute(local_field(system, point, basis))
    doubt = np.zeros_like(values)
    # The terms can be compared only with u and v in scales, where each is a rate.
    along_u, along_v = (1 / system.domain.distance(vector) for vector in basis.T)
    powers = np.outer(along_u ** np.arange(SIZE), along_v ** np.arange(SIZE))
    to_scales = np.array([powers / along_u, powers / along_v])
    for _ in range(_TRIALS):
        nearby = system.at(
            {name: value * (1 + _PERTURBATION * random.normal()) for name, value in system.values.items()}
        )
        size = np.maximum(np.abs(point), _LEAST_COORDINATE * system.domain.scales)
        field = local_field(nearby, point + _PERTURBATION * size * random.normal(size=2), basis)
        for degree in range(1, SIZE):
            terms, units = np.abs(field[:, degree == DEGREES]), to_scales[:, degree == DEGREES]
            noise = _PERTURBATION * (terms + _LEAST_TERM * (terms * units).max() / units)
            field[:, degree == DEGREES] += noise * random.normal(size=terms.shape)
        doubt = np.maximum(doubt, np.abs(compute(field) - values))
    return np.where(np.abs(values) <= _SIGNIFICANCE * doubt, 0.0, values)


def centre_manifold_flow(field: Floats) -> Floats:
    """For eigenvalues 0 and λ: a series in u with the leading term of the flow on the centre manifold."""
    f, g = field
    return on_curve(_with_linear_part(f, 0, 0), zero_curve(_with_linear_part(g, 0, g[0, 1])))


def nilpotent_series(field: Floats) -> Floats:
    """Rows: the curve v(u) on which u' = 0; v' and the divergence along it; and the coefficient of u³v.

    The leading terms of the middle two decide the type (Dumortier, Llibre and Artés, Qualitative Theory of
    Planar Differential Systems, theorem 3.5). The last row tells a cusp of codimension 3 from a worse one.
    """
    f, g = _with_linear_part(field[0], 0, 1), _with_linear_part(field[1], 0, 0)
    curve = zero_curve(f)
    force, damping = on_curve(g, curve), on_curve(derivative(f, 0) + derivative(g, 1), curve)
    damping[-1] = 0  # beyond the order of the jets
    cubic = np.zeros(SIZE)
    if force[2] != 0:
        # In units that make the force u², the first integral starts v²/2 − u³/3.
        powers = np.arange(SIZE)
        unit = force[2] ** (1.0 - np.add.outer(powers, powers))
        with np.errstate(all="ignore"):
            scaled = np.array([f, g]) * unit
        terms = _obstructions(scaled, _CUSP_WEIGHTS, {(0, 2): 0.5, (3, 0): -1 / 3}, _CUSP_LAST_WEIGHT, [(1, 2), (3, 2)])
        cubic[0] = terms[1] * force[2] ** 3
    return np.array([curve, force, damping, cubic])


def rotation_basis(a: float, b: float, omega: float) -> Floats:
    """From the Jacobian's first row: the basis in which the state is z q + conj(z q), with z = u + iv and |q| = 1."""
    vector = np.array([b, 1j * omega - a])
    return 2 * np.array([vector.real, -vector.imag]).T / np.linalg.norm(vector)


def lyapunov_coefficients(field: Floats) -> Floats:
    """l1, l2 and l3 for u' = −ωv, v' = ωu, in the units of z = u + iv. Each counts if those before it are zero."""
    f, g = field
    omega = g[1, 0]
    rotation = np.array([_with_linear_part(f / omega, 0, -1), _with_linear_part(g / omega, 1, 0)])
    terms = _obstructions(rotation, (1, 1), {(2, 0): 1.0, (0, 2): 1.0}, ORDER + 1, [(4, 0), (6, 0), (8, 0)])
    return terms * _COSINE_MEANS / 2


def _with_linear_part(jet: Floats, along_u: float, along_v: float) -> Floats:
    jet = jet.copy()
    jet[0, 0], jet[1, 0], jet[0, 1] = 0.0, along_u, along_v
    return jet


def _obstructions(
    field: Floats,
    weights: tuple[int, int],
    start: dict[tuple[int, int], float],
    last_weight: int,
    resonant: list[tuple[int, int]],
) -> Floats:
    """Poincaré's method: extend `start` to a first integral, weight by weight, and return what cannot be removed.

    A term u^i v^j is given as (i, j). `weights` are those of u and v, and the obstructions lie in `resonant`.
    """
    size = 2 * SIZE + 2
    weight = np.add.outer(weights[0] * np.arange(size), weights[1] * np.arange(size))
    gain = weights[1] - weights[0]  # the linear part raises the weight by this much

    def rate_of(i: int, j: int) -> Floats:
        rate = np.zeros((size, size))
        if i:
            rate[i - 1 : i - 1 + SIZE, j : j + SIZE] += i * field[0]
        if j:
            rate[i : i + SIZE, j - 1 : j - 1 + SIZE] += j * field[1]
        return rate

    remainder = sum((value * rate_of(*term) for term, value in start.items()), np.zeros((size, size)))
    found = []
    for level in range(weight[next(iter(start))] + 1, last_weight + 1):
        rows = weight == level + gain
        rates = [rate_of(i, j) for i, j in np.argwhere(weight == level)]
        stuck = [np.zeros((size, size)) for term in resonant if rows[term]]
        for unit, term in zip(stuck, (term for term in resonant if rows[term]), strict=True):
            unit[term] = -1.0
        matrix = np.array([rate[rows] for rate in rates + stuck]).T
        if not np.isfinite(matrix).all() or not np.isfinite(remainder[rows]).all():
            return np.full(len(resonant), np.nan)
        solution = np.linalg.lstsq(matrix, -remainder[rows], rcond=_RANK_TOLERANCE)[0]
        remainder = remainder + np.tensordot(solution[: len(rates)], rates, 1)
        found += list(solution[len(rates) :])
    return np.array(found)
