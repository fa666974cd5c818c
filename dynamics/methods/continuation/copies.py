"""Curves of a plane that lie on one another."""

from collections.abc import Iterable

import numpy as np

from dynamics.arrays import Floats
from dynamics.methods.lines import nearest_on
from dynamics.results.diagrams import CURVE_ACCURACY, Curve

_ROUGH_SAMPLES = 4  # that are compared first, since solving is costly
_EXACT_SHARES = (1 / 7, 1 / 2, 6 / 7)  # of a curve's points
_COINCIDENT = 1e-6  # of the window; curves that merely run side by side are further apart somewhere


def lies_on(curves: Iterable[Curve], point: Floats, span: Floats, slack: float) -> bool:
    """Whether a point of the plane is within a share of the window of one of the curves."""
    return any(nearest_on(curve.line() / span, point / span).distance < slack for curve in curves)


def without_copies(curves: list[Curve], span: Floats) -> list[Curve]:
    """A symmetry makes several equilibria or loops bifurcate at once, on what is one curve in the plane.

    A stretch that was lost and then followed again from further on goes too.
    """
    kept: list[Curve] = []
    for curve in sorted(curves, key=lambda curve: any(end.is_failure for end in curve.ends)):
        alike = (other for other in kept if (other.kind, other.criticality) == (curve.kind, curve.criticality))
        if not any(_runs_along(curve, other, span) for other in alike):
            kept.append(curve)
    return kept


def _runs_along(curve: Curve, other: Curve, span: Floats) -> bool:
    line = curve.line()
    if not all(lies_on([other], point, span, CURVE_ACCURACY) for point in line[:: len(line) // _ROUGH_SAMPLES + 1]):
        return False
    for share in _EXACT_SHARES:
        p1, p2 = line[int(share * len(line))]
        exact = curve.snap(p1, p2) if curve.snap else None
        twin = other.snap(*exact) if exact and other.snap else None
        if not exact or not twin or (np.abs(np.subtract(twin, exact)) > _COINCIDENT * span).any():
            return False
    return True
