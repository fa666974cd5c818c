"""The kind of an equilibrium with an eigenvalue on the imaginary axis, and where its separatrices start."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from dynamics.arrays import Floats
from dynamics.flow.system import System
from dynamics.methods.equilibria.enclosure import ROUNDING_MARGIN, enclose
from dynamics.methods.equilibria.linear import Matrix
from dynamics.methods.equilibria.normal_forms import (
    centre_manifold_flow,
    decided,
    lyapunov_coefficients,
    nilpotent_series,
    rotation_basis,
)
from dynamics.methods.equilibria.site import Departure, Site
from dynamics.model.model import Point

# Where a separatrix starts, as a share of the clearance. The slower the flow there, the further out.
HYPERBOLIC_START = 1e-6  # at a saddle
_CUSP_START = 1e-4  # at a cusp
_SLOW_START = 1e-3  # along a centre direction
_ALONG_EDGE = 1e-9  # a unit vector that points out of the domain by less than this runs along its edge
_QUADRATIC, _CUBIC = 2, 3

_DISTANCES = (1e-3, 1e-2, 0.1, 0.3)  # of the clearance; the nearest at which the flow is clear of rounding decides
_ITERATIONS = 20  # of Newton's method, onto the curve where the strong coordinate stands still


class _Term(NamedTuple):
    power: int
    coefficient: float


@dataclass(frozen=True)
class _Type:
    kind: str
    index: int
    attracts: bool | None


def departure(system: System, site: Site, vector: Point, share: float, stable: bool) -> Departure:
    (x, y), (across, up) = site.at, vector
    step = share * site.clearance / system.domain.distance(vector)
    return Departure(x + step * across, y + step * up, stable)


def semi_hyperbolic(system: System, site: Site, matrix: Matrix) -> Site:
    """One eigenvalue is zero, and the other is the trace."""
    rate, contracts = matrix.trace, matrix.trace < 0
    centre, strong = matrix.eigenvector(0.0), matrix.eigenvector(rate)
    order = 1 if contracts else -1
    site = site.with_findings(eigenvalues=(0j, complex(rate))[::order], eigenvectors=(centre, strong)[::order])
    series = decided(system, np.array(site.at), np.array([centre, strong]).T, centre_manifold_flow)
    if leading := _leading_term(series, _QUADRATIC):
        power, coefficient = leading
        inward = [side for side in (1, -1) if coefficient * side ** (power + 1) < 0]
        findings = {"codimension": power - 1, "coefficients": {f"a{power}": coefficient}}
        reason = f"One eigenvalue is zero. On the centre manifold u' = {coefficient:.6g} u^{power} + …"
    elif (sides := inward_sides(system, site, np.array([centre, strong]).T)) is not None:
        inward, findings = sides, {}
        reason = "One eigenvalue is zero. The flow on the centre manifold is flat to order 7, and was sampled nearby"
    else:
        reason = "One eigenvalue is zero, and no term up to order 7 decides the flow on the centre manifold."
        return site.with_findings(reason=reason)

    saddle_sides = [side for side in (1, -1) if (side in inward) != contracts]
    starts = [departure(system, site, centre, side * _SLOW_START, not contracts) for side in saddle_sides]
    starts += [departure(system, site, strong, side * HYPERBOLIC_START, contracts) for side in (1, -1) if saddle_sides]
    kind = ("stable node" if contracts else "unstable node", "saddle-node", "saddle")[len(saddle_sides)]
    if kind == "saddle-node":
        reason += f", so one sector {'attracts' if contracts else 'repels'}."
    elif not leading:
        reason += "."
    return replace(site, departures=tuple(starts)).with_findings(
        kind=kind,
        attracts=contracts and any(_stays_inside(system, site.at, side * np.array(centre)) for side in inward),
        index=1 - len(saddle_sides),
        reason=reason,
        **findings,
    )


def nilpotent(system: System, site: Site, matrix: Matrix) -> Site:
    """Both eigenvalues are zero. In normal form u' = v and v' = force(u) + damping(u)·v."""
    null = matrix.eigenvector(0.0)
    scale_x, scale_y = system.domain.scale
    across = np.array([-null[1] * scale_x / scale_y, null[0] * scale_y / scale_x])
    basis = np.array([null, across / (null @ np.array(matrix.rows) @ across)]).T
    site = site.with_findings(eigenvalues=(0j, 0j), eigenvectors=(null,))
    curve, forces, dampings, (cubic_damping, *_) = decided(system, np.array(site.at), basis, nilpotent_series)
    if (force := _leading_term(forces, _QUADRATIC)) is None:
        return site.with_findings(reason="Both eigenvalues are zero, and no term up to order 7 decides.")

    damping = _leading_term(dampings, 1) or _Term(len(dampings), 0.0)
    (m, alpha), (n, beta) = force, damping
    coefficients = {f"a{m}": alpha} | ({f"b{n}": beta} if beta else {})
    form = f"{alpha:.6g} u^{m}" + (f" {'−' if beta < 0 else '+'} {abs(beta):.6g} u^{n} v" if beta else "")
    codimension = {(_QUADRATIC, 1): 2, (_CUBIC, 1): 3}.get((m, n))
    if m == _QUADRATIC and n > 1:
        coefficients = {"a2": alpha, "b1": 0.0, "b3": float(cubic_damping)}
        form, codimension = f"{alpha:.6g} u^2 + 0 u v + ({cubic_damping:.6g}) u^3 v", 3 if cubic_damping else None
    departures = _nilpotent_departures(system, site, basis, curve, force, damping)
    return replace(site, departures=departures).with_findings(
        **vars(_nilpotent_type(force, damping)),
        codimension=codimension,
        coefficients=coefficients,
        reason=f"Both eigenvalues are zero. In normal form v' = {form} + …",
    )


def weak_focus(system: System, site: Site, matrix: Matrix) -> Site:
    omega = math.sqrt(matrix.determinant)
    values = decided(system, np.array(site.at), rotation_basis(matrix.a, matrix.b, omega), lyapunov_coefficients)
    site = site.with_findings(eigenvalues=(1j * omega, -1j * omega), index=1)
    if np.isnan(values).any():
        return site.with_findings(reason="The eigenvalues are imaginary, and the field has no Taylor series here.")
    if (leading := _leading_term(values, 0)) is None:
        reason = "The eigenvalues are imaginary, three Lyapunov coefficients are zero, and orbits nearby close."
        return site.with_findings(
            kind="center", attracts=False, coefficients={"l1": 0.0, "l2": 0.0, "l3": 0.0}, reason=reason
        )
    order, value = leading.power + 1, leading.coefficient
    return site.with_findings(
        kind="weak focus",
        attracts=value < 0,
        codimension=order,
        coefficients={f"l{k + 1}": float(values[k]) for k in range(order)},
        reason=f"The eigenvalues are imaginary. The Lyapunov coefficient l{order} = {value:.6g}, "
        f"so it {'attracts' if value < 0 else 'repels'}.",
    )


def _nilpotent_type(force: _Term, damping: _Term) -> _Type:
    """Dumortier, Llibre and Artés, Qualitative Theory of Planar Differential Systems, theorem 3.5."""
    (m, alpha), (n, beta) = force, damping
    balance = 2 * n + 1  # the power at which the force is as strong as the damping
    if m % 2 == 0:
        if m < balance:
            return _Type("cusp", 0, False)
        return _Type("saddle-node", 0, (beta if n % 2 == 0 else -alpha * beta) < 0)
    if alpha > 0:
        return _Type("saddle", -1, False)
    if m < balance or (m == balance and beta**2 + 4 * alpha * (n + 1) < 0):
        # With odd damping, or one as weak as a term in v³, the return map has the last word.
        return _Type("nilpotent focus", 1, beta < 0 if beta and n % 2 == 0 and n < m else None)
    if n % 2:
        return _Type("elliptic", 1, True)
    return _Type("stable node" if beta < 0 else "unstable node", 1, beta < 0)


def _nilpotent_departures(
    system: System, site: Site, basis: Floats, curve: Floats, force: _Term, damping: _Term
) -> tuple[Departure, ...]:
    (m, alpha), (n, beta) = force, damping
    distance = (_CUSP_START if m == _QUADRATIC else _SLOW_START) * site.clearance / system.domain.distance(basis[:, 0])
    starts = []
    for u in (u for u in (distance, -distance) if alpha * u ** (m - 1) > 0):
        # On a separatrix v = k u solves k² (m + 1)/2 = α u^(m−1) + β u^n k to leading order.
        for k in np.roots([(m + 1) / 2, -beta * u**n, -alpha * u ** (m - 1)]):
            x, y = (site.at + basis @ [u, polyval(u, curve) + k * u]).tolist()
            starts.append(Departure(x, y, bool(k < 0)))
    return tuple(starts)


def _stays_inside(system: System, point: Point, direction: Floats) -> bool:
    margins = system.domain.margins(point)
    return all(margin > 0 or part > -_ALONG_EDGE for margin, part in zip(margins, direction, strict=True))


def _leading_term(series: Floats, first: int) -> _Term | None:
    power = next((power for power in range(first, len(series)) if series[power] != 0), None)
    return None if power is None or not np.isfinite(series[power]) else _Term(power, float(series[power]))


def inward_sides(system: System, site: Site, basis: Floats) -> list[int] | None:
    """The sides, as ±1, from which the flow leads in along a centre manifold on which the Taylor series vanishes.

    To leading order it is the flow on the curve where the strong coordinate stands still. `basis` has the centre and
    the strong direction.
    """
    unit, inward = site.clearance / system.domain.distance(basis[:, 0]), []
    for side in (1, -1):
        drifts = (_drift(system, np.array(site.at), basis, side * share * unit) for share in _DISTANCES)
        if not (drift := next(filter(None, drifts), 0.0)):
            return None
        if drift * side < 0:
            inward.append(side)
    return inward


def _drift(system: System, centre: Floats, basis: Floats, place: float) -> float:
    """The rate of the centre coordinate, or 0 if its sign is uncertain."""
    (along, across), point = np.linalg.inv(basis), centre + place * basis[:, 0]
    for _ in range(_ITERATIONS):
        point = (
            point - across @ system.rates_at(point) / (across @ system.jacobian_at(point) @ basis[:, 1]) * basis[:, 1]
        )
    rates, widths = system.rates_at(point), enclose(system.tape(system.rates), point).widths
    drift = float(along @ rates)
    unsettled = system.domain.distance(across @ rates * basis[:, 1]) / system.domain.distance(basis[:, 0])
    return drift if abs(drift) > ROUNDING_MARGIN * (np.abs(along) @ widths + unsettled) else 0.0
