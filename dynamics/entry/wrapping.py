"""Results as they are given out: with angles brought back from the covering plane, and zeros free of rounding."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from dynamics.flow.winding import wrapped_line
from dynamics.kinds.kind import Features
from dynamics.methods.continuation.family import ROUNDING, Family
from dynamics.model.domain import Domain
from dynamics.results.diagrams import CycleBranch, EquilibriumBranch, SpecialPoint
from dynamics.results.portrait import Orbit, Path

AnyPath = TypeVar("AnyPath", bound=Path)

_OF_INTEGRATION = 1e-11  # of a parameter's span
_FROM_ORBITS = ("HL", "HET", "LPC", "PD", "TR", "BPC", "NS")


def wrapped_features(domain: Domain, features: Features) -> Features:
    """A cycle stays in one piece."""
    if not domain.angles:
        return features
    return replace(
        features,
        separatrices=tuple(wrapped_path(domain, path) for path in features.separatrices),
        loops=tuple(wrapped_path(domain, path) for path in features.loops),
        closed_families=tuple(wrapped_path(domain, path) for path in features.closed_families),
    )


def wrapped_path(domain: Domain, path: AnyPath) -> AnyPath:
    x, y = wrapped_line(domain, path.x, path.y)
    return replace(path, x=x, y=y)


def wrapped_orbit(domain: Domain, orbit: Orbit) -> Orbit:
    if not domain.angles:
        return orbit
    x, y, t = wrapped_line(domain, orbit.x, orbit.y, orbit.t)
    return replace(orbit, x=x, y=y, t=t, backward=orbit.backward and wrapped_orbit(domain, orbit.backward))


def wrapped_point(domain: Domain, point: SpecialPoint) -> SpecialPoint:
    x, y = domain.wrapped(point.x, point.y)
    return replace(point, x=float(x), y=float(y))


def wrapped_equilibria(domain: Domain, branch: EquilibriumBranch) -> EquilibriumBranch:
    x, y, p = wrapped_line(domain, branch.x, branch.y, branch.p)
    return replace(branch, p=p, x=x, y=y)


def wrapped_cycles(domain: Domain, branch: CycleBranch) -> CycleBranch:
    """Those that do not go round keep their two sides together, so one side may lie beyond half a period."""
    sides = {}
    for place in domain.angles:
        low, high = (f"{'xy'[place]}_{end}" for end in ("min", "max"))
        period, middle = domain.periods[place], np.median(getattr(branch, low) + getattr(branch, high)) / 2
        for name, half in ((low, -period / 2), (high, period / 2)):
            own = getattr(branch, name) - period * domain.laps_of(place, middle)
            sides[name] = np.full_like(own, half) if branch.winding[place] else own
    return replace(branch, **sides)


def with_exact_zeros(family: Family, point: SpecialPoint) -> SpecialPoint:
    """What is zero but for rounding is given as 0."""
    noise = _OF_INTEGRATION if point.kind in _FROM_ORBITS else ROUNDING
    parameters = family.with_exact_zeros(point.p, noise)
    x, y = np.where(np.abs((point.x, point.y)) < ROUNDING * family.domain.scales, 0.0, (point.x, point.y)).tolist()
    return replace(point, p=tuple(parameters.tolist()), x=x, y=y)
