"""Folds on an invariant circle: the orbit that leaves the saddle-node comes back to it along the centre direction."""

import math

import numpy as np

from dynamics.arrays import Floats
from dynamics.bifurcation.engine.arc import Arc
from dynamics.bifurcation.engine.family import Family
from dynamics.bifurcation.local.coefficients import fold_at
from dynamics.bifurcation.orbits.shooting import set_parameters
from dynamics.flow.old.integrate import ARRIVED, NO_SECTIONS, integrate

_SAMPLES = 12


def on_invariant_circle(family: Family, point: Floats) -> bool:
    system, fold = family.system, fold_at(family, point)
    if fold is None or fold.flat or abs(fold.left @ fold.null) < 1e-12 or (system.quadrant and point[:2].min() <= 0):
        return False
    direction = -math.copysign(1, fold.trace)  # of time, so that the hyperbolic direction attracts
    quadratic = direction * fold.quadratic / float(fold.left @ fold.null)  # u' = quadratic·u²
    step = math.copysign(1e-3, quadratic) * min(abs(fold.trace / quadratic), 1 / system.distance(fold.null))
    radius = 0.6 * abs(step) * system.distance(fold.null)
    if not radius > 1e-9:
        return False
    target = np.array([[*(point[:2] - step * fold.null), *radius * np.array(system.scale)]])
    flow = family.own_flow()
    set_parameters(flow, family.slots, np.ascontiguousarray(point))
    limits = system.limits(
        direction * 1e3 / abs(quadratic * step), min(1e-3 * radius, 1e-7), far=30.0, steps=800, turns=4
    )
    x, y = point[:2] + step * fold.null
    end, steps = integrate(flow, x, y, limits, NO_SECTIONS, target, True)
    # Near a BT point both eigenvectors are nearly parallel, and the start can slide straight into the target.
    excursion = system.distance(np.ptp(steps[:, :2, 0], axis=0)) if len(steps) else 0.0
    return end.status == ARRIVED and excursion > 100 * radius


def snic_stretches(family: Family, fold: Arc) -> list[Arc]:
    """The pieces of a fold curve on which that holds."""
    indices = np.unique(np.linspace(0, len(fold.rows) - 1, _SAMPLES).astype(int)).tolist()
    flags = [on_invariant_circle(family, fold.points[index]) for index in indices]
    cuts = []
    for place in np.flatnonzero(np.diff(flags)):
        low, high, found = float(indices[place]), float(indices[place + 1]), None
        for _ in range(14):
            middle = (low + high) / 2
            row = fold.between(int(middle), middle % 1)
            if row is None:
                break
            found = (int(middle), row)
            low, high = (middle, high) if on_invariant_circle(family, row[:4]) == flags[place] else (low, middle)
        cuts += [] if found is None else [found]
    if not any(flags):
        return []
    pieces = fold.cut(cuts)
    middles = [piece.between((len(piece.rows) - 1) // 2, 0.5) for piece in pieces]
    return [
        p for p, row in zip(pieces, middles, strict=True) if row is not None and on_invariant_circle(family, row[:4])
    ]
