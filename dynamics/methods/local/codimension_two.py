"""Cusps on a curve of folds, and generalised Hopf points on a Hopf curve."""

import numpy as np

from dynamics.methods.continuation.arc import FIRST, LAST, Arc, Cut, Row
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.interpolation import sign_changes
from dynamics.methods.continuation.snap import PLANE
from dynamics.methods.local.theory import LocalTheory
from dynamics.results.diagrams import Criticality, SpecialPoint, special_point
from dynamics.results.doubts import Trouble

_STANDSTILL = 1e-5  # of the speed in the plane at the ends of the step; a faster turn is only a sharp bend
# A fold that runs off to infinity comes to rest in the plane, and then its direction there is only rounding.
_FAR = 1e3  # in scales
_ONLY_ROUNDING = 1e-5  # a speed in the plane
_JUST_INSIDE = 0.02  # of a step
_VANISHED = 1e-4  # of l1 at the ends of the step; where it stays larger, it changes sign through a pole


def cusps_on(family: Family, fold: Arc) -> list[Cut]:
    """At a cusp the curve stands still in the plane and turns back, while the state moves on."""
    moves, cusps = fold.tangents[:, PLANE] / family.span, []
    for step in np.flatnonzero((moves[1:] * moves[:-1]).sum(axis=1) < 0).tolist():
        is_far = family.domain.distance(fold.points[step]) > _FAR
        if is_far and np.abs(moves[step : step + 2]).max() < _ONLY_ROUNDING:
            continue
        row = fold.locate(step, lambda row: row.tangent[PLANE] / family.span @ moves[step])  # noqa: B023
        if row is None:
            family.report(Trouble.POINT_NOT_LOCATED, fold.points[step], "CP")
        elif np.abs(row.tangent[PLANE] / family.span).max() < _STANDSTILL * np.abs(moves[step : step + 2]).max():
            cusps.append(Cut(step, row))
    return cusps


def generalised_hopf_points(family: Family, theory: LocalTheory, hopf: Arc) -> tuple[list[Cut], list[SpecialPoint]]:
    """Every change of sign of l1, and those of them that are zeros."""

    def l1_at(row: Row) -> float:
        return float(theory.hopf_coefficients(family, row.point[None]).l1[0])

    # l1 has a pole where the frequency is zero, so the ends are sampled from just inside.
    first = hopf.between(0, _JUST_INSIDE) or hopf.row(FIRST)
    last = hopf.between(len(hopf) - 2, 1 - _JUST_INSIDE) or hopf.row(LAST)
    sampled = hopf.through(first, slice(1, -1), last)
    l1 = theory.hopf_coefficients(family, sampled.points).l1
    cuts, points = [], []
    for step in sign_changes(np.sign(np.nan_to_num(l1))):
        row = sampled.locate(step, l1_at)
        cuts.append(Cut(step, row or sampled.row(step)))
        if row is None:
            family.report(Trouble.POINT_NOT_LOCATED, sampled.points[step], "GH")
            continue
        (omega,), (value,), _ = theory.hopf_coefficients(family, row.point[None])
        if abs(value) <= _VANISHED * np.abs(l1[step : step + 2]).max() and omega > 0 and family.holds(row.point):
            higher = theory.higher_coefficients(family, "GH", row.point)
            points.append(special_point("GH", row.point[PLANE], row.state, omega=omega, **higher))
    return cuts, points


def criticality_of(family: Family, theory: LocalTheory, hopf: Arc) -> Criticality:
    """Of a piece on which l1 keeps its sign."""
    (l1,) = theory.hopf_coefficients(family, hopf.middle().point[None]).l1
    return "subcritical" if l1 > 0 else "supercritical" if l1 < 0 else "degenerate"
