"""The normal form u' = v, v' = β1 + β2 v + a u² + b u v at a double zero eigenvalue, and its unfolding.

Eigenvalues do not depend on coordinates. In the normal form the equilibrium at u has determinant −2au and trace
β2 + bu, so a, b and β2 are derivatives of the two leading factors of the characteristic function. That holds on
the centre manifold of a delay equation too. Scaling u by a/b² and time by |b/a| then gives
μ1 = β1 b⁴/a³ and μ2 = β2 |b/a|.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.polynomial import polynomial

from dynamics.arrays import Floats
from dynamics.bifurcation.engine.arc import corrected
from dynamics.bifurcation.engine.family import Family
from dynamics.bifurcation.local.coefficients import evaluate_at, fold_at
from dynamics.bifurcation.local.defining import Pair, axis, fold_system, hopf_system
from dynamics.bifurcation.results import Curve, SpecialPoint, Unfolding, special_point
from dynamics.flow.old.system import System
from dynamics.model.characteristic import characteristic_of
from dynamics.model.derivative import with_jacobian
from dynamics.model.expression import Expr, X, Y, substitute, symbol

MU = (symbol("#mu1"), symbol("#mu2"))
LOOP_RATIO = 5 / 7  # of μ2 on the homoclinic curve to μ2 on the Hopf curve, from Melnikov's integral
_FOLD_DEGREE = 6
_NODES = np.cos(np.pi * (np.arange(_FOLD_DEGREE) + 0.5) / _FOLD_DEGREE)
_TRIPLE_ZERO = 0.05  # χ''(0)/2 is 1 with no delay, and 0 at a triple zero


def _signed(null: Floats) -> Floats:
    """a and b change sign with the null vector, so its larger entry is taken to be positive."""
    return null * math.copysign(1, null[np.abs(null).argmax()])


def bt_coefficients(family: Family, point: Floats, least: float = 1e-10) -> tuple[float, float, Floats, float] | None:
    """a and b for a unit null vector; the gradient of the trace; and χ''(0)/2.

    b is 0 if it is less than the share `least` of its own terms.
    """
    fold = fold_at(family, point)
    if fold is None:
        return None
    spectrum = characteristic_of(family.system.equations, family.system.delay)
    roots = with_jacobian((spectrum.determinant, spectrum.trace), (X, Y, *family.free))[2:]
    values = evaluate_at(family, (*roots, spectrum.series[2]), point[None])[:, 0]
    determinant, trace = values[:-1].reshape(2, -1)
    null = _signed(fold.null)
    a, b = -float(determinant[:2] @ null) / 2, float(trace[:2] @ null)
    b = 0.0 if abs(b) <= least * float(np.abs(trace[:2] * null).sum()) else b
    return 0.0 if fold.flat else a, b, trace, float(values[-1])


def bt_point(family: Family, pair: Pair, point: Floats, tangent: Floats) -> SpecialPoint | None:
    """`tangent` is that of the fold curve."""
    found = bt_coefficients(family, point)
    if found is None or not math.isfinite(found[0] + found[1]):
        return None
    a, b, trace, curvature = found
    unfolding = None
    if abs(curvature) < _TRIPLE_ZERO:
        family.warn(
            f"The BT point at {family.place(point)} is near a triple zero, so its normal form no longer applies."
        )
    elif a and b:
        unfolding = _unfold(family, pair, point, tangent, a, b, trace)
    if unfolding is None and abs(curvature) >= _TRIPLE_ZERO:
        family.warn(f"The BT point at {family.place(point)} is degenerate, so it has no (μ1, μ2) unfolding.")
    return replace(special_point("BT", point[2:], point, a=a, b=b), unfolding=unfolding)


def _unfold(
    family: Family, pair: Pair, point: Floats, tangent: Floats, a: float, b: float, trace: Floats
) -> Unfolding | None:
    fold = fold_at(family, point)
    assert fold is not None
    # The choice must not hang on the window, or one link would name different coordinates at each zoom.
    sizes = np.where(np.abs(point[2:]) > 1e-6 * family.span, np.abs(point[2:]), 1.0)
    along = int(np.abs(tangent[2:] / sizes).argmax())
    pushes = evaluate_at(family, with_jacobian(family.system.rates, family.free)[2:], point[None]).reshape(2, 2)
    beta1 = a * float(fold.left @ pushes[:, 1 - along]) / fold.quadratic
    beta2 = float(trace @ tangent / tangent[2 + along])
    if not (math.isfinite(beta1 + beta2) and beta1 and beta2):
        return None
    origin, state = (float(point[2]), float(point[3])), (float(point[0]), float(point[1]))
    unfolding = Unfolding(
        origin, state, along, beta1 * b**4 / a**3, beta2 * abs(b / a), (), 1 if a * b > 0 else -1, (0, 0, 0, 0)
    )
    shift = _signed(fold.null) * a / b**2  # the state for u = 1
    reach = min(0.4 * sizes[along] * abs(unfolding.mu2_slope), 0.25 / family.system.distance(shift))
    for _ in range(30):
        reach = float(reach)
        fitted = _fitted(family, pair, unfolding, point, tangent, reach)
        if fitted is not None and _hopf_agrees(family, pair, fitted, point, tangent, shift, abs(a / b), reach):
            low, high = sorted((-0.35 * fitted.sign * reach, 1.25 * fitted.sign * reach))
            return replace(fitted, window=(-2.8 * reach**2, 0.6 * reach**2, low, high))
        reach *= 0.7
    return None


def _fitted(
    family: Family, pair: Pair, unfolding: Unfolding, point: Floats, tangent: Floats, reach: float
) -> Unfolding | None:
    """With the true fold curve interpolated at Chebyshev nodes, so that it is μ1 = 0 across the window."""
    along, problem, rules = unfolding.along, fold_system(family, pair), family.algebraic_rules()
    rules = rules._replace(scale=np.append(rules.scale[:2], np.maximum(family.span, np.abs(point[2:]))))
    half, slope = 1.3 * reach / abs(unfolding.mu2_slope), tangent / tangent[2 + along]
    bends = []
    for node in _NODES:
        row = corrected(problem, point + slope * half * node, axis(4, 2 + along), rules)
        if row is None:
            return None
        bends.append((row[3 - along] - point[3 - along] - slope[3 - along] * half * node) / node**2)
    series = polynomial.polyfit(_NODES, bends, _FOLD_DEGREE - 1)
    if np.abs(series[-2:]).max() * abs(unfolding.mu1_slope) > 0.01 * reach**2:
        return None
    return replace(
        unfolding, fold=(0.0, float(slope[3 - along]), *(series / half ** np.arange(2, _FOLD_DEGREE + 2)).tolist())
    )


def _hopf_agrees(
    family: Family,
    pair: Pair,
    unfolding: Unfolding,
    point: Floats,
    tangent: Floats,
    shift: Floats,
    rate: float,
    reach: float,
) -> bool:
    """Whether the true Hopf curve is still roughly μ1 = −μ2² at this distance."""
    mu2, along = unfolding.sign * reach, unfolding.along
    state = point[:2] + tangent[:2] / tangent[2 + along] * mu2 / unfolding.mu2_slope - reach * shift
    frequency = [] if family.system.delay is None else [rate * math.sqrt(2 * reach)]
    guess = np.array([*state, *frequency, *unfolding.from_mu(-(reach**2), mu2)])
    rules = family.algebraic_rules(extra=[(value, 0.0, np.inf) for value in frequency])
    rules.scale[-2:] = np.maximum(family.span, np.abs(point[2:]))
    row = corrected(hopf_system(family, pair), guess, axis(len(guess), along - 2), rules)
    return row is not None and 0.6 < -unfolding.to_mu(*row[len(guess) - 2 : len(guess)])[0] / reach**2 < 1.3


def equilibria_beside(family: Family, point: SpecialPoint, parameters: Floats, radius: float) -> list[Floats]:
    """The normal form's saddle and focus where μ1 = −radius²."""
    unfolding, bt = point.unfolding, np.array([point.x, point.y, *point.p])
    fold = fold_at(family, bt)
    assert unfolding is not None and fold is not None
    along, rules = 2 + unfolding.along, family.algebraic_rules()
    rules.scale[2:] = np.maximum(family.span, np.abs(bt[2:]))
    row = corrected(fold_system(family, family.system.rates), np.array([*bt[:2], *parameters]), axis(4, along), rules)
    centre = bt[:2] if row is None else row[:2]
    shift = radius * _signed(fold.null) * point.coefficients["a"] / point.coefficients["b"] ** 2
    return [centre + shift, centre - shift]


def asymptotic_curves(family: Family, unfolding: Unfolding, in_mu: bool) -> list[Curve]:
    """SN: μ1 = 0. H: μ2 = ±√(−μ1). HL: μ2 = ±(5/7)√(−μ1)."""
    if in_mu:
        low, high = family.low[1], family.high[1]
    else:
        offsets = np.array([family.low, family.high])[:, unfolding.along] - unfolding.origin[unfolding.along]
        low, high = np.clip(np.sort(offsets * unfolding.mu2_slope), *unfolding.window[2:])
    curves = []
    for kind, factor in (("SN", 0.0), ("H", 1.0), ("HL", LOOP_RATIO**-2)):
        first, last = (
            (low, high)
            if kind == "SN"
            else sorted(unfolding.sign * max(unfolding.sign * end, 0) for end in (low, high))
        )
        mu2 = np.linspace(first, last, 201)
        p1, p2 = (-factor * mu2**2, mu2) if in_mu else unfolding.from_mu(-factor * mu2**2, mu2)
        criticality = None if kind != "H" else "subcritical" if unfolding.sign > 0 else "supercritical"
        if last > first:
            curves.append(Curve(kind, p1, p2, True, criticality, ("it is an approximation",) * 2))  # type: ignore[arg-type]
    return curves


def in_unfolding_coordinates(system: System, plane: tuple[Expr, ...], unfolding: Unfolding) -> System:
    """The same system with MU as its parameters. The numbers are parameters too, so one compiled field serves all."""
    numbers = [*unfolding.origin, unfolding.mu1_slope, unfolding.mu2_slope, *unfolding.fold]
    names = [symbol(f"#unfolding {index}") for index in range(len(numbers))]
    along, across = MU[1] / names[3], names[-1]
    for coefficient in names[-2:3:-1]:
        across = across * along + coefficient
    offsets = (MU[0] / names[2] + across, along)[:: 1 if unfolding.along else -1]
    replacements = {name: origin + offset for name, origin, offset in zip(plane, names, offsets, strict=False)}
    f, g = substitute(system.equations, replacements)
    values = {**system.values, **dict(zip(names, numbers, strict=True)), **dict.fromkeys(MU, 0.0)}
    return replace(
        system, equations=(f, g), values=values, delay=system.delay and replacements.get(system.delay, system.delay)
    )
