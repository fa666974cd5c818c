"""Folds on an invariant circle: the orbit that leaves the saddle-node comes back to it along the centre direction."""

import math

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.flow.events import NO_SECTIONS, Ending, Stop, Target, as_targets
from dynamics.flow.ordinary import integrate
from dynamics.flow.outline import Outline
from dynamics.methods.continuation.family import Family
from dynamics.methods.equilibria.nearby import equilibrium_near
from dynamics.methods.local.folds import fold_at
from dynamics.results.doubts import Trouble

_NILPOTENT = 1e-12  # left·null, which vanishes at a BT point
_START = 1e-2  # of the length over which the quadratic term grows as strong as the other eigenvalue
_TARGET_RADIUS = 0.6  # of the start's distance; the target lies as far out on the other side
_NEARER = (1.0, 0.3, 0.09)  # more targets, for an orbit that comes in almost along the other direction
_LEAST_RADIUS = 1e-9  # in scales
_PATIENCE = 1e3  # times the time that it takes to leave
_TOLERANCE = 1e-7  # of integration, at the most
_SHARE_OF_RADIUS = 1e-3  # and at most this share of the radius round the fold
_FAR = 30.0  # in scales: an orbit that gets so far does not come back
_TURNS = 4  # nor one that makes so many
_AT_REST = 1e-3  # of its distance from the fold: so near a sink, the orbit stays
# Near a BT point both eigenvectors are nearly parallel, and the start can slide straight into the target.
_LEAST_EXCURSION = 30  # radii


def on_invariant_circle(family: Family, point: Floats) -> bool:
    domain, fold, state = family.domain, fold_at(family, point), point[:2]
    if fold is None or fold.flat or abs(fold.left @ fold.null) < _NILPOTENT or not domain.is_interior(*state):
        return False
    direction = -math.copysign(1, fold.trace)  # of time, so that the hyperbolic direction attracts
    quadratic = direction * fold.quadratic / float(fold.left @ fold.null)  # u' = quadratic·u²
    step = math.copysign(_START, quadratic) * min(abs(fold.trace / quadratic), 1 / domain.distance(fold.null))
    radius = _TARGET_RADIUS * abs(step) * domain.distance(fold.null)
    if not radius > _LEAST_RADIUS:
        return False
    targets = as_targets(Target(*(state - near * step * fold.null), *near * radius * domain.scales) for near in _NEARER)
    time, tolerance = direction * _PATIENCE / abs(quadratic * step), min(_SHARE_OF_RADIUS * radius, _TOLERANCE)
    limits = family.system.limits(time=time, tolerance=tolerance, far=_FAR, steps=budgets.CIRCLE_STEPS, turns=_TURNS)
    x, y = state + step * fold.null
    end, steps = integrate(family.flow_at(point), x, y, limits, NO_SECTIONS, targets, True)
    if end.stop == Stop.BUDGET and not _has_settled(family, point, end, direction):
        family.report(Trouble.CIRCLE_UNDECIDED, point)
    return end.stop == Stop.ARRIVED and domain.distance(Outline.of(steps, 1).extent.size) > _LEAST_EXCURSION * radius


def _has_settled(family: Family, point: Floats, end: Ending, direction: float) -> bool:
    near, distance = equilibrium_near(family.flow_at(point), end.x, end.y), family.domain.distance
    is_sink = near.determinant > 0 > direction * near.trace
    return is_sink and distance(near.at, (end.x, end.y)) < _AT_REST * distance(near.at, point)
