"""The characteristic function χ(λ) = det(λI − A − B e^(−λτ)) of an equilibrium, symbolically.

With no delay B is zero, and χ = λ² − trace·λ + determinant.
"""

from dataclasses import dataclass
from functools import lru_cache

from dynamics.model.derivative import jacobian
from dynamics.model.expression import X_DELAYED, Y_DELAYED, ZERO, Expr, X, Y, apply, substitute, symbol

SCALES = (symbol("#x scale"), symbol("#y scale"))


@dataclass(frozen=True)
class Characteristic:
    present: tuple[Expr, ...]  # A and B, row after row
    delayed: tuple[Expr, ...]
    # χ = λ² + k[0] λ + k[1] + (k[2] λ + k[3]) e^(−λτ) + k[4] e^(−2λτ)
    coefficients: tuple[Expr, ...]
    series: tuple[Expr, ...]  # of χ at 0, up to λ³
    # Near a double zero χ = (λ² − trace·λ + determinant)·(a unit), by Weierstrass's preparation theorem.
    trace: Expr
    determinant: Expr
    # −χ'(0) and χ(0), scaled by the Jacobian in units of SCALES, so that rounding is told from a value
    trace_test: Expr
    determinant_test: Expr


@lru_cache(maxsize=64)
def characteristic_of(equations: tuple[Expr, Expr], delay: Expr) -> Characteristic:
    slopes = jacobian(equations, (X, Y)) + jacobian(equations, (X_DELAYED, Y_DELAYED))
    a, b, c, d, p, q, r, s = substitute(slopes, {X_DELAYED: X, Y_DELAYED: Y})
    k = (-(a + d), a * d - b * c, -(p + s), a * s + d * p - b * r - c * q, p * s - q * r)
    tau = delay
    series = (
        k[1] + k[3] + k[4],
        k[0] + k[2] - tau * (k[3] + 2 * k[4]),
        1 - tau * k[2] + tau**2 * (k[3] / 2 + 2 * k[4]),
        tau**2 * k[2] / 2 - tau**3 * (k[3] + 8 * k[4]) / 6,
    )
    aspect = SCALES[1] / SCALES[0]
    speed = sum((apply("abs", entry) for entry in (a + p, d + s, (b + q) * aspect, (c + r) / aspect)), ZERO) + 1e-100
    return Characteristic(
        present=(a, b, c, d),
        delayed=(p, q, r, s),
        coefficients=k,
        series=series,
        trace=(series[0] * series[3] / series[2] - series[1]) / series[2],
        determinant=series[0] / series[2],
        trace_test=-series[1] / speed,
        determinant_test=series[0] / speed**2,
    )


@lru_cache(maxsize=64)
def hopf_conditions(equations: tuple[Expr, Expr], delay: Expr, omega: Expr) -> tuple[Expr, Expr]:
    """Re χ(iω) and Im χ(iω)/ω. Dividing by ω removes the folds, at which ω = 0 would do."""
    k = characteristic_of(equations, delay).coefficients
    angle = omega * delay
    cos, sin = apply("cos", angle), apply("sin", angle)
    small = apply("less", angle**2, 1e-4)
    sin_over_omega = apply("select", small, delay * (1 - angle**2 / 6 * (1 - angle**2 / 20)), sin / omega)
    real = k[1] - omega**2 + k[3] * cos + k[2] * omega * sin + k[4] * (cos**2 - sin**2)
    return real, k[0] + k[2] * cos - (k[3] + 2 * k[4] * cos) * sin_over_omega
