"""The normal form u' = v, v' = β1 + β2 v + a u² + b u v at a double zero eigenvalue, and its unfolding.

Eigenvalues do not depend on coordinates. In the normal form the equilibrium at u has determinant −2au and trace
β2 + bu, so a, b and β2 are derivatives of the two leading factors of the characteristic function. That holds on
the centre manifold of a delay equation too. Scaling u by a/b² and time by |b/a| then gives
μ1 = β1 b⁴/a³ and μ2 = β2 |b/a|.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from dynamics.arrays import Floats
from dynamics.lazy import cached_property
from dynamics.methods.continuation.arc import Row, axis, corrected
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.problem import Rules
from dynamics.methods.continuation.snap import PLANE
from dynamics.methods.local.defining import Pair, fold_system, spectrum_of, values_at_point
from dynamics.methods.local.folds import Fold, fold_at
from dynamics.methods.local.theory import LocalTheory
from dynamics.model.derivative import with_jacobian
from dynamics.model.expression import X, Y
from dynamics.results.diagrams import SpecialPoint, Unfolding, special_point
from dynamics.results.doubts import Trouble

_CANCELLED = 1e-10  # b is zero below this share of its own terms
_TRIPLE_ZERO = 0.05  # χ''(0)/2 is 1 with no delay, and 0 at a triple zero
_AT_ZERO = 1e-6  # of its span: a parameter that is so small has no size of its own

# The reach of the unfolding, in μ2. It starts at what these allow, and shrinks until the normal form is a fair guide.
_PARAMETER_REACH = 0.4  # of the parameter's size
_STATE_REACH = 0.25  # in scales
_SHRINKING = 0.7  # the factor at each try
_SHRINKINGS = 30  # tries
_HOPF_LOW = 0.6  # the true Hopf curve's −μ1/μ2² must lie above this
_HOPF_HIGH = 1.3  # and below this
_FOLD_ERROR = 0.01  # the last terms of the fitted fold, in μ1 over the reach squared

# The window: μ2 in reaches, on the side of the Hopf curve, and μ1 in reaches squared.
_MU2_BEHIND = -0.35
_MU2_AHEAD = 1.25  # likewise
_MU1_LOW = -2.8
_MU1_HIGH = 0.6  # likewise
_FITTED_WIDTH = 1.3  # in reaches, each way
_FOLD_DEGREE = 6  # of the polynomial that straightens the fold curve
_NODES = np.cos(np.pi * (np.arange(_FOLD_DEGREE) + 0.5) / _FOLD_DEGREE)


class NormalForm(NamedTuple):
    a: float  # these two are for `null`
    b: float
    null: Floats  # of unit length, with its larger entry positive, since a and b change sign with it
    fold: Fold
    trace_gradient: Floats  # by the state and the parameters
    curvature: float  # χ''(0)/2

    @property
    def shift(self) -> Floats:
        """The change of the state for u = 1, once a and b are scaled to ±1."""
        return self.null * self.a / self.b**2


def normal_form_at(family: Family, point: Floats, cancelled: float = _CANCELLED) -> NormalForm | None:
    fold, spectrum = fold_at(family, point), spectrum_of(family.system)
    if fold is None:
        return None
    _, _, *gradients = with_jacobian((spectrum.determinant, spectrum.trace), (X, Y, *family.free))
    values = values_at_point(family, (*gradients, spectrum.series[2]), point)
    determinant, trace = values[:-1].reshape(2, -1)
    null = fold.null * math.copysign(1, fold.null[np.abs(fold.null).argmax()])
    a, b = -float(determinant[:2] @ null) / 2, float(trace[:2] @ null)
    is_b_zero = abs(b) <= cancelled * float(np.abs(trace[:2] * null).sum())
    return NormalForm(0.0 if fold.flat else a, 0.0 if is_b_zero else b, null, fold, trace, float(values[-1]))


def bt_point(family: Family, theory: LocalTheory, pair: Pair, row: Row) -> SpecialPoint | None:
    """`row` is of the fold curve. None if the whole Jacobian is zero or undefined, which is no BT point."""
    form = normal_form_at(family, row.point)
    if form is None or not math.isfinite(form.a + form.b):
        return None
    unfolding = None
    if abs(form.curvature) < _TRIPLE_ZERO:
        family.report(Trouble.TRIPLE_ZERO, row.point)
    elif not (form.a and form.b):
        family.report(Trouble.DEGENERATE_BT, row.point)
    elif (unfolding := _Unfolder(family, theory, pair, row, form).unfold()) is None:
        family.report(Trouble.NO_UNFOLDING, row.point)
    return replace(special_point("BT", row.point[PLANE], row.state, a=form.a, b=form.b), unfolding=unfolding)


def rules_round(rules: Rules, parameters: Floats) -> Rules:
    """For points that may lie well outside a narrow window."""
    scale = rules.scale.copy()
    scale[PLANE] = np.maximum(scale[PLANE], np.abs(parameters))
    return rules._replace(scale=scale)


@dataclass(frozen=True)
class _Unfolder:
    family: Family
    theory: LocalTheory
    pair: Pair
    row: Row
    form: NormalForm

    @cached_property
    def sizes(self) -> Floats:
        """Of the parameters. They must not hang on the window, or a link would mean other coordinates at each zoom."""
        origin = np.abs(self.row.point[PLANE])
        return np.where(origin > _AT_ZERO * self.family.span, origin, 1.0)

    @cached_property
    def along(self) -> int:
        """The parameter that changes more along the fold."""
        return int(np.abs(self.row.tangent[PLANE] / self.sizes).argmax())

    @cached_property
    def slope(self) -> Floats:
        """Of all the unknowns along the fold, by that parameter."""
        return self.row.tangent / self.row.tangent[PLANE][self.along]

    def unfold(self) -> Unfolding | None:
        family, point, (a, b, _, fold, trace_gradient, _) = self.family, self.row.point, self.form
        pushes = values_at_point(family, with_jacobian(family.system.rates, family.free)[2:], point).reshape(2, 2)
        beta1 = a * float(fold.left @ pushes[:, 1 - self.along]) / fold.quadratic
        beta2 = float(trace_gradient @ self.slope)
        if not (math.isfinite(beta1 + beta2) and beta1 and beta2):
            return None
        x, y, p1, p2 = point.tolist()
        mu1_slope, mu2_slope, sign = beta1 * b**4 / a**3, beta2 * abs(b / a), 1 if a * b > 0 else -1
        linear = Unfolding((p1, p2), (x, y), self.along, mu1_slope, mu2_slope, (), sign, (0, 0, 0, 0))
        by_parameter = _PARAMETER_REACH * float(self.sizes[self.along]) * abs(mu2_slope)
        reach = min(by_parameter, _STATE_REACH / family.domain.distance(self.form.shift))
        for _ in range(_SHRINKINGS):
            fitted = self._with_fold(linear, reach)
            if fitted is not None and self._hopf_agrees(fitted, reach):
                low, high = sorted((_MU2_BEHIND * sign * reach, _MU2_AHEAD * sign * reach))
                return replace(fitted, window=(_MU1_LOW * reach**2, _MU1_HIGH * reach**2, low, high))
            reach *= _SHRINKING
        return None

    def _with_fold(self, unfolding: Unfolding, reach: float) -> Unfolding | None:
        """With the true fold curve interpolated at Chebyshev nodes, so that it is μ1 = 0 across the window."""
        point, across = self.row.point, 1 - self.along
        problem, rules = fold_system(self.family, self.pair), rules_round(self.family.algebraic_rules(), point[PLANE])
        half, bends = _FITTED_WIDTH * reach / abs(unfolding.mu2_slope), []
        for node in _NODES:
            straight = point + self.slope * half * node
            row = corrected(problem, straight, axis(len(point), self.along - 2), rules)
            if row is None:
                return None
            bends.append((row.point - straight)[PLANE][across] / node**2)
        series = polynomial.polyfit(_NODES, bends, _FOLD_DEGREE - 1)
        if np.abs(series[-2:]).max() * abs(unfolding.mu1_slope) > _FOLD_ERROR * reach**2:
            return None
        higher_terms = series / half ** np.arange(2, _FOLD_DEGREE + 2)
        return replace(unfolding, fold=(0.0, float(self.slope[PLANE][across]), *higher_terms.tolist()))

    def _hopf_agrees(self, unfolding: Unfolding, reach: float) -> bool:
        """Whether the true Hopf curve is still roughly μ1 = −μ2² at this distance."""
        mu2, form = unfolding.sign * reach, self.form
        state = self.row.state + self.slope[:2] * mu2 / unfolding.mu2_slope - reach * form.shift
        point = np.array([*state, *unfolding.from_mu(-(reach**2), mu2)])
        guess = self.theory.hopf_unknowns(self.family, point, abs(form.a / form.b) * math.sqrt(2 * reach))
        problem, rules = self.theory.hopf_system(self.family, self.pair, guess)
        row = corrected(problem, guess, axis(len(guess), self.along - 2), rules_round(rules, self.row.point[PLANE]))
        return row is not None and _HOPF_LOW < -unfolding.to_mu(*row.point[PLANE])[0] / reach**2 < _HOPF_HIGH
