"""The origin of a field in polar coordinates, where it has no Jacobian unless r comes in even powers.

There r' = h(θ) r and θ' = g(θ), to leading order. If g has no zero, orbits spiral, and one turn multiplies r by
exp(∮ h/|g| dθ). Otherwise they arrive or leave along the directions in which g is zero, as h is negative or positive.
"""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.system import BESIDE_ORIGIN, System
from dynamics.flow.tape import values_over
from dynamics.kinds.planar.blow_up import blow_up
from dynamics.kinds.planar.non_hyperbolic import HYPERBOLIC_START, departure
from dynamics.methods.continuation.family import Family, spread
from dynamics.methods.equilibria.linear import Matrix
from dynamics.methods.equilibria.site import Site
from dynamics.model.expression import X, Y, in_order
from dynamics.model.model import Point
from dynamics.model.shapes.polar import BLUNT_SQUARE
from dynamics.model.structure import has_jumps
from dynamics.results.doubts import Trouble
from dynamics.results.portrait import Equilibrium

ORIGIN = (0.0, 0.0)

_COUNT = 2048  # directions round the origin, which resolve any usual harmonic
_STEP = 2 * math.pi / _COUNT
_ANGLES = _STEP * (np.arange(_COUNT) + 0.37)
_NEGLIGIBLE = 1e-12  # of the field's pace
_TOUCHES_ZERO = 1e-5  # of its largest, as a double zero of g does between two samples
_REFINEMENTS = 3  # of a direction, by the secant rule
_SADDLE_DIRECTIONS = 4  # two in and two out
_SAMPLES = 9  # along each parameter of a diagram
_CAUSE = "The field is not smooth here, and is read in polar coordinates."


def is_rough_origin(system: System, point: Point) -> bool:
    if not system.domain.is_polar or point != ORIGIN:
        return False
    return has_jumps(system.rates) or BLUNT_SQUARE in in_order(system.rates)


def classify_origin(system: System, clearance: float) -> Site:
    site, (growth, turning) = (
        Site(Equilibrium(*ORIGIN, "degenerate", (), None, None), clearance),
        _spin(system, _ANGLES),
    )
    if np.isfinite(growth + turning).all():
        if max(turning.min(), -turning.max()) > _TOUCHES_ZERO * np.abs(turning).max():
            return _spiral(system, site, growth, np.abs(turning))
        if found := _along_directions(system, site, growth, turning):
            return found
    verdict = blow_up(system, ORIGIN, clearance)
    return site.with_findings(attracts=verdict.attracts, index=verdict.index, reason=f"{_CAUSE} {verdict.reason}")


def check_origin(family: Family) -> None:
    """A diagram takes the origin's stability from its blunted Jacobian, which drops what depends on the direction."""
    if not is_rough_origin(family.system, ORIGIN) or (X, Y) not in family.system.pairs:
        return
    for at in product(
        *(spread(low, high, _SAMPLES).tolist() for low, high in zip(family.low, family.high, strict=True))
    ):
        system = family.at(at)
        point, matrix = classify_origin(system, 1.0).equilibrium, Matrix.of(system.jacobian_at(ORIGIN))
        if point.codimension == 0 and (point.kind == "saddle" or point.attracts != (matrix.trace < 0)):
            family.report(Trouble.POLAR_ORIGIN, at)
            return


def _spin(system: System, angles: Floats) -> Floats:
    """Rows h and g."""
    points = BESIDE_ORIGIN * system.domain.scale[0] * np.array([np.cos(angles), np.sin(angles)])
    values = values_over(system.tape(system.vanishing), points)
    return np.where(np.abs(values) < _NEGLIGIBLE * system.pace, 0.0, values)


def _spiral(system: System, site: Site, growth: Floats, speed: Floats) -> Site:
    period = _STEP * (1 / speed).sum()
    rate, frequency = float(_STEP * (growth / speed).sum() / period), float(2 * math.pi / period)
    if abs(rate) < _NEGLIGIBLE * system.pace:
        reason = f"{_CAUSE} To leading order a turn leaves the radius as it was."
        return site.with_findings(
            kind="weak focus", eigenvalues=(frequency * 1j, -frequency * 1j), index=1, reason=reason
        )
    reason = f"{_CAUSE} Each turn multiplies the radius by exp({rate * period:.6g})."
    kind, values = (
        f"{'stable' if rate < 0 else 'unstable'} focus",
        (complex(rate, frequency), complex(rate, -frequency)),
    )
    return site.with_findings(kind=kind, eigenvalues=values, attracts=rate < 0, codimension=0, index=1, reason=reason)


def _along_directions(system: System, site: Site, growth: Floats, turning: Floats) -> Site | None:
    """None if the leading order does not decide."""
    (before,) = np.nonzero(turning * np.roll(turning, -1) < 0)
    slopes = (np.roll(turning, -1) - turning)[before] / _STEP
    angles = _ANGLES[before]
    for _ in range(_REFINEMENTS):
        angles = angles - _spin(system, angles)[1] / slopes
    rates = _spin(system, angles)[0] if len(angles) else growth
    values = (complex(rates.max()), complex(rates.min()))
    if (rates < 0).all() or (rates > 0).all():
        attracts = bool(rates[0] < 0)
        reason = f"{_CAUSE} Orbits {'arrive' if attracts else 'leave'} along every direction that does not turn."
        kind = "stable node" if attracts else "unstable node"
        return site.with_findings(
            kind=kind, eigenvalues=values, attracts=attracts, codimension=0, index=1, reason=reason
        )
    if len(angles) != _SADDLE_DIRECTIONS or not (rates * slopes < 0).all():
        return None
    starts = tuple(
        departure(system, site, (math.cos(angle), math.sin(angle)), HYPERBOLIC_START, rate < 0)
        for angle, rate in zip(angles.tolist(), rates.tolist(), strict=True)
    )
    reason = f"{_CAUSE} Orbits arrive along two directions, and leave along two others."
    saddle = site.with_findings(
        kind="saddle", eigenvalues=values, attracts=False, codimension=0, index=-1, reason=reason
    )
    return replace(saddle, departures=starts)
