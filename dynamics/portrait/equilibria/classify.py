"""The kind of an equilibrium of an ordinary equation, and where its separatrices start."""

import cmath
import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from dynamics.arrays import Floats
from dynamics.deadline import Deadline
from dynamics.flow.old.system import System
from dynamics.portrait.equilibria.blow_up import blow_up
from dynamics.portrait.equilibria.isolate import enclose
from dynamics.portrait.equilibria.multiple_roots import ROUNDING_MARGIN, Root
from dynamics.portrait.equilibria.normal_forms import (
    centre_manifold_flow,
    decided,
    lyapunov_coefficients,
    nilpotent_series,
    rotation_basis,
)
from dynamics.portrait.results import Equilibrium, Vector

SINKS = ("stable node", "stable focus")
SOURCES = ("unstable node", "unstable focus")


class Departure(NamedTuple):
    """A point on a separatrix, close to its equilibrium."""

    x: float
    y: float
    stable: bool


@dataclass(frozen=True)
class Site:
    equilibrium: Equilibrium
    clearance: float  # the distance to the nearest other equilibrium, in scales, and at most 1
    departures: tuple[Departure, ...] = ()

    @property
    def at(self) -> Vector:
        return self.equilibrium.x, self.equilibrium.y


def eigenvalues_of(a: float, b: float, c: float, d: float) -> tuple[complex, complex]:
    """Rightmost first. The smaller of two real ones comes from the determinant, which avoids cancellation."""
    half, root = (a + d) / 2, cmath.sqrt(((a - d) / 2) ** 2 + b * c)
    if root.real == 0:
        return half + root, half - root
    large = half + math.copysign(root.real, half)
    small = (a * d - b * c) / large
    return complex(max(large, small)), complex(min(large, small))


def eigenvector_of(a: float, b: float, c: float, d: float, value: float) -> Vector:
    x, y = max((b, value - a), (value - d, c), key=lambda vector: math.hypot(*vector))
    length = math.copysign(math.hypot(x, y), x or y)
    return (x / length, y / length) if length else (1.0, 0.0)


def classify(system: System, root: Root, clearance: float, deadline: Deadline) -> Site:
    bounds = enclose(system.linearisation, root.x, root.y, root.error_x, root.error_y)[2:]
    a, b, c, d = system.jacobian_at(root.x, root.y).ravel().tolist()
    da, db, dc, dd = (ROUNDING_MARGIN * (bounds[:, 1] - bounds[:, 0])).tolist()
    base = Equilibrium(root.x, root.y, "degenerate", (), None, None)
    if not math.isfinite(a + b + c + d + da + db + dc + dd) or max(da, db, dc, dd) > 0.1 * max(map(abs, (a, b, c, d))):
        flat = math.isfinite(da + db + dc + dd) and max(da, db, dc, dd) < 1e-6
        verdict = blow_up(system, root.x, root.y, clearance)
        reason = f"{'The Jacobian is zero' if flat else 'The field is not smooth here'}. {verdict.reason}"
        base = replace(base, eigenvalues=(0j, 0j), jacobian=((0.0, 0.0), (0.0, 0.0))) if flat else base
        return Site(replace(base, attracts=verdict.attracts, index=verdict.index, reason=reason), clearance)
    trace, determinant = a + d, a * d - b * c
    no_trace = abs(trace) <= da + dd
    no_determinant = root.multiple or abs(determinant) <= abs(a) * dd + abs(d) * da + abs(b) * dc + abs(c) * db
    base = replace(base, jacobian=((a, b), (c, d)))
    if (no_determinant or (no_trace and determinant > 0)) and deadline.passed():
        return Site(replace(base, reason="It is not hyperbolic, and time ran out before its normal form."), clearance)
    if no_determinant:
        return (_nilpotent if no_trace else _semi_hyperbolic)(system, base, (a, b, c, d), clearance)
    if no_trace and determinant > 0:
        return Site(_weak_focus(system, base, (a, b, c, d)), clearance)
    values = eigenvalues_of(a, b, c, d)
    if abs((a - d) ** 2 / 4 + b * c) <= abs(a - d) * (da + dd) + abs(b) * dc + abs(c) * db and determinant > 0:
        values = (complex(trace / 2), complex(trace / 2))
    vectors = tuple(eigenvector_of(a, b, c, d, value.real) for value in values if value.imag == 0)
    base = replace(base, eigenvalues=values, eigenvectors=vectors, codimension=0)
    if determinant < 0:
        starts = [
            _along(system, base, vector, side * 1e-6 * clearance, stable)
            for vector, stable in zip(vectors, (False, True), strict=True)
            for side in (1, -1)
        ]
        reason = "The determinant is negative, so the eigenvalues are real and of opposite signs."
        return Site(replace(base, kind="saddle", attracts=False, index=-1, reason=reason), clearance, tuple(starts))
    kind = f"{'stable' if trace < 0 else 'unstable'} {'node' if vectors else 'focus'}"
    reason = (
        f"The determinant is positive, the trace is {'negative' if trace < 0 else 'positive'}, "
        f"and the eigenvalues are {'real' if vectors else 'complex'}."
    )
    return Site(replace(base, kind=kind, attracts=trace < 0, index=1, reason=reason), clearance)


def _along(system: System, base: Equilibrium, vector: Vector, distance: float, stable: bool) -> Departure:
    step = distance / system.distance(vector)
    return Departure(base.x + step * vector[0], base.y + step * vector[1], stable)


def _leading_term(series: Floats, first: int) -> tuple[int, float] | None:
    power = next((power for power in range(first, len(series)) if series[power] != 0), None)
    return None if power is None or not np.isfinite(series[power]) else (power, float(series[power]))


def _semi_hyperbolic(system: System, base: Equilibrium, entries: tuple[float, ...], clearance: float) -> Site:
    a, b, c, d = entries
    rate = a + d
    centre, strong = eigenvector_of(a, b, c, d, 0.0), eigenvector_of(a, b, c, d, rate)
    order = 1 if rate < 0 else -1
    base = replace(base, eigenvalues=(0j, complex(rate))[::order], eigenvectors=(centre, strong)[::order])
    series = decided(system, np.array([base.x, base.y]), np.array([centre, strong]).T, centre_manifold_flow)
    if (leading := _leading_term(series, 2)) is None:
        reason = "One eigenvalue is zero, and no term up to order 7 decides the flow on the centre manifold."
        return Site(replace(base, reason=reason), clearance)
    power, coefficient = leading
    inward = [side for side in (1, -1) if coefficient * side ** (power + 1) < 0]
    hyperbolic_sides = [side for side in (1, -1) if (side in inward) != (rate < 0)]
    starts = [_along(system, base, centre, side * 1e-3 * clearance, rate > 0) for side in hyperbolic_sides]
    starts += [_along(system, base, strong, side * 1e-6 * clearance, rate < 0) for side in (1, -1) if starts]
    stability = "stable" if rate < 0 else "unstable"
    kind = (f"{stability} node", "saddle-node", "saddle")[len(hyperbolic_sides)]
    in_domain = [
        side
        for side in inward
        if not system.quadrant or min(base.x or side * centre[0], base.y or side * centre[1]) > -1e-9
    ]
    reason = f"One eigenvalue is zero. On the centre manifold u' = {coefficient:.6g} u^{power} + …"
    if kind == "saddle-node":
        reason += f", so one sector {'attracts' if rate < 0 else 'repels'}."
    equilibrium = replace(
        base,
        kind=kind,
        attracts=rate < 0 and bool(in_domain),
        codimension=power - 1,
        index=1 - len(hyperbolic_sides),
        coefficients={f"a{power}": coefficient},
        reason=reason,
    )
    return Site(equilibrium, clearance, tuple(starts))


def _nilpotent(system: System, base: Equilibrium, entries: tuple[float, ...], clearance: float) -> Site:
    a, b, c, d = entries
    null = eigenvector_of(a, b, c, d, 0.0)
    across = np.array([-null[1], null[0]])
    basis = np.array([null, across / (null @ np.array([[a, b], [c, d]]) @ across)]).T
    point = np.array([base.x, base.y])
    base = replace(base, eigenvalues=(0j, 0j), eigenvectors=(null,))
    curve, force, damping, cubic = decided(system, point, basis, nilpotent_series)
    if (leading := _leading_term(force, 2)) is None:
        return Site(replace(base, reason="Both eigenvalues are zero, and no term up to order 7 decides."), clearance)
    m, alpha = leading
    n, beta = _leading_term(damping, 1) or (len(damping), 0.0)
    coefficients = {f"a{m}": alpha} | ({f"b{n}": beta} if beta else {})
    reason = f"Both eigenvalues are zero. In normal form v' = {alpha:.6g} u^{m}"
    reason += f" {'−' if beta < 0 else '+'} {abs(beta):.6g} u^{n} v + …" if beta else " + …"
    codimension = 3 if (m, n) == (3, 1) else None
    attracts: bool | None = False
    if m == 2:
        kind, index, codimension = "cusp", 0, 2 if n == 1 else 3 if cubic[0] else None
        if n > 1:
            coefficients = {"a2": alpha, "b1": 0.0, "b3": float(cubic[0])}
            reason = (
                f"Both eigenvalues are zero. In normal form v' = {alpha:.6g} u^2 + 0 u v + ({cubic[0]:.6g}) u^3 v + …"
            )
    elif m % 2 == 0:
        kind, index = ("cusp" if m < 2 * n + 1 else "saddle-node"), 0
        attracts = kind == "saddle-node" and (beta if n % 2 == 0 else -alpha * beta) < 0
    elif alpha > 0:
        kind, index = "saddle", -1
    elif m < 2 * n + 1 or (m == 2 * n + 1 and beta**2 + 4 * alpha * (n + 1) < 0):
        # With odd damping the return map has the last word.
        kind, index, attracts = "nilpotent focus", 1, beta < 0 if beta and n % 2 == 0 else None
    elif n % 2:
        kind, index, attracts = "elliptic", 1, True
    else:
        kind, index, attracts = f"{'stable' if beta < 0 else 'unstable'} node", 1, beta < 0
    starts = []
    for u in np.array([1, -1]) * (1e-4 if m == 2 else 1e-3) * clearance / system.distance(null):
        # On a separatrix v = k u solves k² (m + 1)/2 = α u^(m−1) + β u^n k to leading order.
        for k in np.roots([(m + 1) / 2, -beta * u**n, -alpha * u ** (m - 1)]) if alpha * u ** (m - 1) > 0 else []:
            x, y = (point + basis @ [u, polyval(u, curve) + k * u]).tolist()
            starts.append(Departure(x, y, bool(k < 0)))
    equilibrium = replace(
        base,
        kind=kind,
        attracts=attracts,
        codimension=codimension,
        index=index,
        coefficients=coefficients,
        reason=reason,
    )
    return Site(equilibrium, clearance, tuple(starts))


def _weak_focus(system: System, base: Equilibrium, entries: tuple[float, ...]) -> Equilibrium:
    a, b, c, d = entries
    omega = math.sqrt(a * d - b * c)
    basis = rotation_basis(a, b, omega)
    values = decided(system, np.array([base.x, base.y]), basis, lyapunov_coefficients)
    base = replace(base, eigenvalues=(1j * omega, -1j * omega), index=1)
    if np.isnan(values).any():
        return replace(base, reason="The eigenvalues are imaginary, and the field has no Taylor series here.")
    if (leading := _leading_term(values, 0)) is None:
        reason = "The eigenvalues are imaginary, three Lyapunov coefficients are zero, and orbits nearby close."
        return replace(
            base, kind="center", attracts=False, coefficients={"l1": 0.0, "l2": 0.0, "l3": 0.0}, reason=reason
        )
    place, value = leading
    return replace(
        base,
        kind="weak focus",
        attracts=value < 0,
        codimension=place + 1,
        coefficients={f"l{k + 1}": float(values[k]) for k in range(place + 1)},
        reason=f"The eigenvalues are imaginary. The Lyapunov coefficient l{place + 1} = {value:.6g}, "
        f"so it {'attracts' if value < 0 else 'repels'}.",
    )
