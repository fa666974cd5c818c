"""The fold, Hopf and homoclinic curves beside a BT point, as its series give them."""

from typing import NamedTuple

import numpy as np

from dynamics.methods.continuation.family import Family
from dynamics.methods.local.resummation import Ratio, resummed
from dynamics.methods.local.unfolding import LOOP_RATIO
from dynamics.results.diagrams import BTSeries, Criticality, Curve, Unfolding
from dynamics.results.ends import End

_CURVE_POINTS = 201  # which draw a low power smoothly


class Resummed(NamedTuple):
    """As the fields of BTSeries."""

    fold: Ratio
    hopf: Ratio
    loop: Ratio


def resum(series: BTSeries, unfolding: Unfolding) -> Resummed:
    """The choice depends on the unfolding's own window, so that a curve stays the same through a zoom."""
    first, last = sorted(end / unfolding.mu2_slope for end in unfolding.window[2:])
    one_side = min(unfolding.sign * unfolding.reach, 0.0), max(unfolding.sign * unfolding.reach, 0.0)
    return Resummed(
        resummed(np.array(series.fold), (first, last), abs(unfolding.reach**2 / unfolding.mu1_slope)),
        resummed(np.array(series.hopf), one_side),
        resummed(np.array(series.loop), one_side),
    )


def analytic_curves(family: Family, unfolding: Unfolding, series: BTSeries | None, *, in_mu: bool) -> list[Curve]:
    """With no series they are of leading order. SN: μ1 = 0. H: μ2 = ±√(−μ1). HL: μ2 = ±(5/7)√(−μ1)."""
    if in_mu:
        low, high = family.low[1], family.high[1]
    else:
        offsets = np.array([family.low, family.high])[:, unfolding.along] - unfolding.origin[unfolding.along]
        low, high = np.clip(np.sort(offsets * unfolding.mu2_slope), *unfolding.window[2:])
    one = np.ones(1)
    own_fold = Ratio(np.array(unfolding.fold), one)  # from which the unfolding measures μ1
    leading = Resummed(own_fold, Ratio(one, one), Ratio(one * LOOP_RATIO**-2, one))
    fold, hopf, loop = resum(series, unfolding) if series else leading
    least, most = sorted(end * unfolding.mu2_slope for end in fold.clear_stretch())
    low, high = max(low, least), min(high, most)
    one_side = [unfolding.sign * max(unfolding.sign * end, 0) for end in (low, high)]
    criticality: Criticality = "subcritical" if unfolding.sign > 0 else "supercritical"
    ends, order, curves = (End.APPROXIMATION, End.APPROXIMATION), len(series.hopf) if series else 1, []
    for kind, factor, stretch in (
        ("SN", Ratio(0 * one, one), (low, high)),
        ("H", hopf, one_side),
        ("HL", loop, one_side),
    ):
        first, last = np.clip(sorted(stretch), *factor.clear_stretch())
        mu2 = np.linspace(first, last, _CURVE_POINTS)
        along = mu2 / unfolding.mu2_slope
        mu1 = unfolding.mu1_slope * (fold(along) - own_fold(along)) - factor(mu2) * mu2**2
        p1, p2 = (mu1, mu2) if in_mu else unfolding.from_mu(mu1, mu2)
        if last > first:
            curves.append(Curve(kind, p1, p2, True, criticality if kind == "H" else None, ends, order=order))
    return curves
