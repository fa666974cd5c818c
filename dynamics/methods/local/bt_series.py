"""The Taylor series of the fold, Hopf and homoclinic curves at a BT point, from the field's derivatives there alone.

The loop is found by perturbing that of u'' = u² − 1 with a nonlinear change of time, which keeps every order a
polynomial (the generalised Lindstedt-Poincaré method). It is applied to the equations as they stand, so no normal
form of high order is needed. With μ1 = −ε⁴, and w running from −ε to ε along the loop, we seek

    state = fold(μ2) + u·null(μ2) + v·second,    u = A(ε) w² + B(ε) ε²,    w' = ω(ε, w)·(ε² − w²),

where `null` is the null vector along the fold and `second` the generalised one at the point. The unknowns A, B, v, ω
and μ2 are jets in (ε, w). Those of each order solve a linear system that is the same for every model.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from dynamics.arrays import Floats
from dynamics.flow.jet import expand_along
from dynamics.flow.series import SIZE, compose, linear, multiply
from dynamics.flow.tape import values_at
from dynamics.methods.continuation.family import Family
from dynamics.methods.local.bogdanov_takens import NormalForm, normal_form_at
from dynamics.methods.local.defining import spectrum_of
from dynamics.model.derivative import with_jacobian
from dynamics.model.expression import Expr, X, Y
from dynamics.results.diagrams import BTSeries, Unfolding

_ACROSS = 2  # the place of the second parameter in a series of (x, y, that parameter)
_U_DEGREE, _V_DEGREE = 2, 3  # of the leading terms in (ε, w). The equation for u' starts as v does, and v' one later
_MISFIT = 1e-6  # of the leading terms of those equations; more shows that this is no BT point of theirs


def bt_series(family: Family, unfolding: Unfolding, order: int) -> BTSeries | None:
    """With `order` terms for the Hopf curve and the loop. None where the field has no Taylor series."""
    form = normal_form_at(family, np.array([*unfolding.state, *unfolding.origin]))
    if form is None or not (form.a and form.b):
        return None
    spectrum, rates = spectrum_of(family.system), family.system.rates
    try:
        fold = _implicit_series(family, unfolding, (*rates, spectrum.series[0]))
        hopf = _implicit_series(family, unfolding, (*rates, spectrum.series[1]))
    except np.linalg.LinAlgError:
        return None
    if not np.isfinite([fold, hopf]).all():
        return None
    loop = _LoopSeries(family, unfolding, form, fold, order).solve()
    if loop is None:
        return None
    gap = unfolding.mu1_slope * (fold - hopf)[_ACROSS, 2 : 2 + order]
    by_offset = fold[_ACROSS] * unfolding.mu2_slope ** np.arange(SIZE)
    return BTSeries((0.0, *by_offset[1:].tolist()), tuple(gap.tolist()), tuple(loop.tolist()))


def _on_series(family: Family, unfolding: Unfolding, roots: Sequence[Expr], series: Floats) -> Floats:
    """The roots' series in μ2, from those of x, y and the second parameter."""
    jets, along = np.zeros((len(series), SIZE, SIZE)), unfolding.along
    jets[:, :, 0] = series
    given = dict(zip((X, Y, family.free[1 - along]), jets, strict=True))
    given[family.free[along]] = linear(unfolding.origin[along], 1 / unfolding.mu2_slope)
    return expand_along(roots, family.values, given)[:, :, 0]


def _implicit_series(family: Family, unfolding: Unfolding, equations: tuple[Expr, ...]) -> Floats:
    """Of x, y and the second parameter along the curve of three equations. Each step of Newton's gains one term."""
    across, along = 1 - unfolding.along, unfolding.along
    unknowns, point = (X, Y, family.free[across]), np.array([*unfolding.state, unfolding.origin[across]])
    system = family.system.at({family.free[along]: unfolding.origin[along]})
    slopes = values_at(system.tape(with_jacobian(equations, unknowns)[len(equations) :], unknowns), point)
    series = np.zeros((len(unknowns), SIZE))
    series[:, 0] = point
    for power in range(1, SIZE):
        residual = _on_series(family, unfolding, equations, series)[:, power]
        series[:, power] = -np.linalg.solve(slopes.reshape(len(point), -1), residual)
    return series


class _Loop(NamedTuple):
    """Jets in (ε, w)."""

    u: Floats
    v: Floats
    omega: Floats
    mu2: Floats


class _LoopSeries:
    def __init__(self, family: Family, unfolding: Unfolding, form: NormalForm, fold: Floats, order: int) -> None:
        self._family, self._unfolding, self._fold, self._order = family, unfolding, fold, order
        self._last_step = 2 * order - 1  # μ2 gains a term at every other step
        self._size = _V_DEGREE + 2 + self._last_step
        self._pace, scales = abs(form.a / form.b), family.domain.scales  # the normal form's unit of 1/time
        (a, b, c, d) = _on_series(family, unfolding, with_jacobian(family.system.rates)[2:], fold) / self._pace
        at_point = np.array([[a[0], b[0]], [c[0], d[0]]]) * scales / scales[:, None]
        # The Jacobian has rank one, so its transpose serves as its inverse.
        self._second = scales * (at_point.T @ (form.shift / scales)) / np.square(at_point).sum()
        # The adjugate's columns are null vectors.
        self._null = np.array([b * self._second[1] - d * self._second[0], c * self._second[0] - a * self._second[1]])
        self._to_normal = np.linalg.inv(np.column_stack([form.shift, self._second]))

    def solve(self) -> Floats | None:
        """The series of −μ1/μ2²."""
        loop = _leading_loop(self._size)
        if not np.abs(_terms_of_step(self._residuals(loop), 0)).max() < _MISFIT:
            return None
        for step in range(1, self._last_step + 1):
            changes, inverse = _linear_system(step, self._size)
            weights = -inverse @ _terms_of_step(self._residuals(loop), step)
            loop = _Loop(*(np.array(loop) + np.tensordot(weights, changes, 1)))
        radius_over_mu2 = _reverted(loop.mu2[2::2, 0][: self._order])
        series = polynomial.polymul(radius_over_mu2, radius_over_mu2)[: self._order]
        return series.astype(float) if np.isfinite(series).all() else None

    def _residuals(self, loop: _Loop) -> Floats:
        """Of the equations for u' and v'."""
        family, unfolding, along = self._family, self._unfolding, self._unfolding.along
        x, y, across, *null = (compose(series, loop.mu2) for series in (*self._fold, *self._null))
        across[4, 0] -= 1 / unfolding.mu1_slope  # μ1 = −ε⁴
        state = np.array([x, y]) + [multiply(part, loop.u) for part in null] + np.multiply.outer(self._second, loop.v)
        given = {X: state[0], Y: state[1], family.free[1 - along]: across}
        given[family.free[along]] = linear(unfolding.origin[along], size=self._size) + loop.mu2 / unfolding.mu2_slope
        rates = expand_along(family.system.rates, family.values, given) / self._pace
        return np.tensordot(self._to_normal, np.array([_rate_of(part, loop.omega) for part in state]) - rates, 1)


def _monomial(size: int, of_epsilon: int, of_w: int) -> Floats:
    jet = np.zeros((size, size))
    jet[of_epsilon, of_w] = 1.0
    return jet


def _rate_of(jet: Floats, omega: Floats) -> Floats:
    size = len(jet)
    by_w = np.roll(jet * np.arange(size), -1, axis=1)
    return multiply(multiply(by_w, omega), _monomial(size, 2, 0) - _monomial(size, 0, 2))


def _leading_loop(size: int) -> _Loop:
    """u = 3 tanh²(t/√2) − 2, in which μ2 does not yet appear."""
    u, omega = 3 * _monomial(size, 0, 2) - 2 * _monomial(size, 2, 0), linear(math.sqrt(0.5), size=size)
    return _Loop(u, _rate_of(u, omega), omega, np.zeros((size, size)))


def _terms_of_step(residuals: Floats, step: int) -> Floats:
    degrees = _V_DEGREE + step, _V_DEGREE + 1 + step
    return np.array(
        [jet[degree - w, w] for jet, degree in zip(residuals, degrees, strict=True) for w in range(degree + 1)]
    )


@cache
def _linear_system(step: int, size: int) -> tuple[Floats, Floats]:
    """The terms that this step may add to a loop, and the matrix that gives their weights from the residuals."""
    nothing, leading = _Loop(*np.zeros((len(_Loop._fields), size, size))), _leading_loop(size)
    changes = [nothing._replace(u=_monomial(size, _U_DEGREE + step - w, w)) for w in (0, 2)]
    changes += [nothing._replace(v=_monomial(size, _V_DEGREE + step - w, w)) for w in range(_V_DEGREE + step + 1)]
    changes += [nothing._replace(omega=_monomial(size, step - w, w)) for w in range(step + 1)]
    changes += [nothing._replace(mu2=_monomial(size, step + 1, 0))]

    def effect(change: _Loop) -> Floats:
        """On u' − v and v' − (μ1 + μ2 v + u²)."""
        of_u = _rate_of(change.u, leading.omega) + _rate_of(leading.u, change.omega) - change.v
        of_v = _rate_of(change.v, leading.omega) + _rate_of(leading.v, change.omega)
        of_v -= 2 * multiply(leading.u, change.u) + multiply(change.mu2, leading.v)
        return _terms_of_step(np.array([of_u, of_v]), step)

    # There is one equation too many, but at the saddle, where w = ±ε, two of them say the same.
    return np.array(changes), np.linalg.pinv(np.column_stack(list(map(effect, changes))))


def _reverted(series: Floats) -> Floats:
    """If t = r·series(r), the series of r/t in t."""
    inverse = np.zeros(len(series))
    for _ in series:
        radius, value = np.append(0.0, inverse), np.zeros(1)
        for coefficient in series[::-1]:
            value = polynomial.polyadd(polynomial.polymul(value, radius), [coefficient])
        product = np.append(polynomial.polymul(value, inverse), np.zeros(len(series)))[: len(series)]
        inverse -= (product - np.eye(len(series))[0]) / series[0]
    return inverse
