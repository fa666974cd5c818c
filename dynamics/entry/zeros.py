"""A special point at zero is given as 0, and not as the rounding that is left of it."""

from dataclasses import replace

import numpy as np

from dynamics.methods.continuation.family import ROUNDING, Family
from dynamics.results.diagrams import SpecialPoint

_OF_INTEGRATION = 1e-11  # of a parameter's span
_FROM_ORBITS = ("HL", "HET", "LPC", "PD", "TR", "BPC", "NS")


def with_exact_zeros(family: Family, point: SpecialPoint) -> SpecialPoint:
    noise = _OF_INTEGRATION if point.kind in _FROM_ORBITS else ROUNDING
    parameters = family.with_exact_zeros(point.p, noise)
    x, y = np.where(np.abs((point.x, point.y)) < ROUNDING * family.domain.scales, 0.0, (point.x, point.y)).tolist()
    return replace(point, p=tuple(parameters.tolist()), x=x, y=y)
