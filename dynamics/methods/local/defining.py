"""The algebraic defining systems that every kind shares, derived symbolically from two factors of the rates."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.system import System
from dynamics.flow.tape import bind, values_at, values_over
from dynamics.methods.continuation.family import Family
from dynamics.methods.local.algebraic import Algebraic
from dynamics.model.characteristic import SCALES, Characteristic, characteristic_of
from dynamics.model.derivative import differentiate, with_jacobian
from dynamics.model.expression import ZERO, Expr, X, Y, apply, symbol
from dynamics.model.structure import pole_factors, zero_factors

Pair = tuple[Expr, Expr]  # a factor of each rate

_PIN = symbol("#pin")
_SIZE_OF_PIN = symbol("#size of pin")

# The monitors of `equilibrium_system`. Between the last two stand the other factors, and then the poles.
FOLD, TRACE, FIRST_FACTOR, DETERMINANT = 0, 1, 2, -1

# Moore's system has one more unknown, and three fixed vectors.
_SLACK = symbol("#slack")
_SLACK_DIRECTION, _COLUMN, _ACROSS = (
    (symbol(f"#{name} 1"), symbol(f"#{name} 2")) for name in ("slack direction", "column", "across")
)
_REACH = symbol("#reach")  # a change of the parameter that counts as one scale
_SHARE_OF_RANGE = 0.01  # its value
_TINY = 1e-300  # in place of zero, where that would be divided by or have no logarithm


def algebraic(
    family: Family, roots: tuple[Expr, ...], extra: tuple[Expr, ...] = (), fixed: Mapping[Expr, float] | None = None
) -> Algebraic:
    """`roots` are the equations and then the monitors, and `extra` the unknowns between the state and parameters."""
    unknowns = (X, Y, *extra, *family.free)
    values = {**family.values, **(fixed or {})}
    equations = roots[: len(unknowns) - 1]
    slopes = with_jacobian(equations, unknowns)[len(equations) :]
    return Algebraic(bind(roots, unknowns, values), bind(slopes, unknowns, values))


def evaluate_at(family: Family, roots: tuple[Expr, ...], points: Floats) -> Floats:
    """`points` has a row of unknowns for each point, and the result a row for each root."""
    inputs = np.concatenate([points[:, :2], family.parameters_of(points)], axis=1).T.copy()
    return values_over(bind(roots, (X, Y, *family.free), family.values), inputs)


def values_at_point(family: Family, roots: tuple[Expr, ...], point: Floats) -> Floats:
    inputs = np.concatenate([point[:2], family.parameters_of(point)])
    return values_at(bind(roots, (X, Y, *family.free), family.values), inputs)


def spectrum_of(system: System) -> Characteristic:
    return characteristic_of(system.equations, system.delay)


def other_factors(family: Family, pair: Pair) -> tuple[Expr, ...]:
    """Where one vanishes on the pair's equilibrium, so does an eigenvalue. The last may be of the parameters alone."""
    system = family.system
    if system.domain.is_polar:  # a factor of r'/r or θ' does not meet the origin
        others = [] if pair == (X, Y) else [other for other in system.pairs if other != (X, Y)]
        return tuple(dict.fromkeys(factor for other in others for factor in other if factor not in pair))
    of_state = (factor for factor in zero_factors(system.rates) if factor not in pair and factor.varies)
    return (*of_state, *family.vanishing_coefficients)


def distance_to_factors(family: Family, factors: tuple[Expr, ...], points: Floats) -> Floats:
    """For each row of unknowns, roughly how far the nearest of some factors vanishes, in scales, and at most 1."""
    if not factors or not len(points):
        return np.ones(len(points))
    return np.abs(evaluate_at(family, tuple(map(_distance_to_zero, factors)), points)).min(axis=0)


def equilibrium_system(family: Family, pair: Pair) -> Algebraic:
    """f = g = 0, for the two factors of the pair."""
    system, spectrum = family.system, spectrum_of(family.system)
    factors = other_factors(family, pair) + pole_factors(system.rates)
    nearby = (_distance_to_zero(factor, family.free[0]) for factor in factors)
    roots = (*pair, _fold_test(pair), spectrum.trace_test, *nearby, spectrum.determinant_test)
    return algebraic(family, roots, fixed={_REACH: _SHARE_OF_RANGE * float(family.span[0])})


def fold_system(family: Family, pair: Pair) -> Algebraic:
    """f = g = 0 and det ∂(f, g)/∂(x, y) = 0. Its one monitor is zero at a double zero eigenvalue."""
    return algebraic(family, (*pair, _determinant(pair), spectrum_of(family.system).trace_test))


def crossing_system(family: Family, pair: Pair, factor: Expr) -> Algebraic:
    """f = g = h = 0: where the pair's equilibrium meets those of a third factor h."""
    return algebraic(family, (*pair, factor))


def pinned_system(family: Family, pair: Pair, variable: int, value: float) -> Algebraic:
    """Equilibria at which one variable has this value:  f = g = 0,  (x − value) / size = 0."""
    size = max(abs(value), family.domain.scale[variable])
    return algebraic(family, (*pair, ((X, Y)[variable] - _PIN) / _SIZE_OF_PIN), fixed={_PIN: value, _SIZE_OF_PIN: size})


def branch_point_system(family: Family, pair: Pair, point: Floats, across: Floats) -> Algebraic:
    """Moore's regular system for two branches that cross as the parameters move `across`.

        F + s·w = 0,    det J = 0,    det(J·v, ∂F/∂p · across) = 0

    F is the pair and J its Jacobian. The fixed vectors w and v lie across J's range and its kernel. The extra unknown
    s is zero on a true branch point.
    """
    left, _, right = np.linalg.svd(values_at_point(family, with_jacobian(pair)[2:], point).reshape(2, 2))
    fixed = dict(zip((*_SLACK_DIRECTION, *_COLUMN, *_ACROSS), (*left[:, 1], *right[0], *across), strict=True))
    return algebraic(family, _moore_equations(pair, family.free), (_SLACK,), fixed)


@lru_cache(maxsize=256)
def _determinant(pair: Pair) -> Expr:
    _, _, a, b, c, d = with_jacobian(pair)
    return a * d - b * c


@lru_cache(maxsize=256)
def _distance_to_zero(factor: Expr, parameter: Expr | None = None) -> Expr:
    """Signed, in scales, and levelling off at 1.

    A factor may have no slope in the state, as r − x² has none at x = 0. Only its slope in the parameter then keeps
    this from jumping over zero.
    """
    if not factor.varies:
        return factor / (apply("abs", factor) + 1)
    (_, slope_x, slope_y), (scale_x, scale_y) = with_jacobian((factor,)), SCALES
    size = apply("abs", factor) + apply("abs", slope_x) * scale_x + apply("abs", slope_y) * scale_y + _TINY
    return factor / (size if parameter is None else size + apply("abs", *differentiate([factor], parameter)) * _REACH)


@lru_cache(maxsize=256)
def _fold_test(pair: Pair) -> Expr:
    """The determinant over the size of its rows."""
    (a, b, c, d), (scale_x, scale_y) = (apply("abs", entry) for entry in with_jacobian(pair)[2:]), SCALES
    rows = (a * scale_x + b * scale_y) * (c * scale_x + d * scale_y) / (scale_x * scale_y)
    return _determinant(pair) / (apply("sqrt", rows) * apply("sqrt", rows + 1) + _TINY)


@lru_cache(maxsize=64)
def _moore_equations(pair: Pair, free: tuple[Expr, ...]) -> tuple[Expr, ...]:
    """The equations hold, the Jacobian is singular, and the derivative by the parameters lies in its range."""
    (f, g, a, b, c, d), (u, v) = with_jacobian(pair), _COLUMN
    in_range = ZERO
    for name, weight in zip(free, _ACROSS, strict=True):
        push_f, push_g = differentiate(pair, name)
        in_range = in_range + weight * ((a * u + b * v) * push_g - (c * u + d * v) * push_f)
    slack_f, slack_g = (_SLACK * part for part in _SLACK_DIRECTION)
    return f + slack_f, g + slack_g, _determinant(pair), in_range
