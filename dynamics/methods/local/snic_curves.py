"""The pieces of the curves of folds on which the fold lies on an invariant circle."""

from collections.abc import Callable

import numpy as np

from dynamics.arrays import Floats
from dynamics.methods.continuation.arc import Arc, Cut
from dynamics.methods.continuation.family import Family
from dynamics.methods.local.curves import LocalCurves, as_curve, with_ends_at_points
from dynamics.results.diagrams import CURVE_ACCURACY, Curve
from dynamics.results.doubts import Trouble
from dynamics.results.ends import End

Test = Callable[[Family, Floats], bool]  # of one fold

_SAMPLES = 12  # along a curve of folds
_BISECTIONS = 14  # between two samples that differ


def snic_curves(family: Family, local: LocalCurves, is_on_circle: Test) -> list[Curve]:
    folds = family.ledger.while_in_time(local.folds)
    pieces = (piece for fold in folds for piece in _stretches(family, fold, is_on_circle))
    curves = (as_curve(family, "SNIC", piece, End.CIRCLE_BREAKS) for piece in pieces)
    return [with_ends_at_points(family, curve, local.points, CURVE_ACCURACY) for curve in curves]


def _stretches(family: Family, fold: Arc, is_on_circle: Test) -> list[Arc]:
    indices = np.unique(np.linspace(0, len(fold) - 1, _SAMPLES).astype(int)).tolist()
    flags = [is_on_circle(family, fold.points[index]) for index in indices]
    if not any(flags):
        return []
    changes = np.flatnonzero(np.diff(flags))
    cuts = [_change(family, fold, is_on_circle, indices[k], indices[k + 1], flags[k]) for k in changes]
    return [piece for piece in fold.cut(cuts) if is_on_circle(family, piece.middle().point)]


def _change(family: Family, fold: Arc, is_on_circle: Test, low: float, high: float, flag_at_low: bool) -> Cut:
    """By bisection between two places, which count the arc's points."""
    cut = Cut(int(low), fold.row(int(low)))
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        row = fold.between(int(middle), middle % 1)
        if row is None:
            family.report(Trouble.CIRCLE_UNDECIDED, cut.row.point)
            break
        cut = Cut(int(middle), row)
        low, high = (middle, high) if is_on_circle(family, row.point) == flag_at_low else (low, middle)
    return cut
