"""Choosing a view that shows what matters: equilibria, cycles, the turns of the nullclines, and the model's orbits."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.entry.arguments import checked_box
from dynamics.entry.choice import kind_of
from dynamics.flow.outline import extent_of
from dynamics.flow.system import System, make_system
from dynamics.kinds.kind import Features
from dynamics.methods.drawing.orbits import OrbitPlan, natural_time
from dynamics.methods.equilibria.pair_search import quick_roots
from dynamics.methods.equilibria.search import find_meetings
from dynamics.model.derivative import with_jacobian
from dynamics.model.domain import Domain, natural_domain
from dynamics.model.expression import ZERO
from dynamics.model.model import Box, Model, Point
from dynamics.model.structure import zero_factors
from dynamics.results.doubts import Trouble
from dynamics.results.ledger import Ledger

_MARGIN = 0.3  # of what is framed, on each side
_EDGE_MARGIN = 0.02  # of the view, beyond an axis that bounds it
_SAME_COORDINATE = 1e-9

# What is shown. Distances are in natural scales.
_MOST_EQUILIBRIA, _MOST_TURNS = 9, 4  # the nearest to the origin
_OUTLIER = 300  # times the distance of the next nearest, or one scale: it would leave the rest a speck
_NEAR = 2.0  # turns of nullclines, and orbits that escape, count only so far out
_AT_REST = 0.05  # a picture with one thing in it is no smaller
_FLAT = 1e-3  # of the other side: a side this short is widened

_INCOMPLETE = (Trouble.EQUILIBRIA_BUDGET, Trouble.UNRESOLVED_ROOT, Trouble.CYCLES_BUDGET)


class _Choice(NamedTuple):
    view: Box
    is_sure: bool


def view_or_default(model: Model, values: Mapping[str, float], view: Sequence[float] | None, ledger: Ledger) -> Box:
    if view is not None:
        return checked_box(view, "view")
    if model.view is not None:
        return model.view
    kept = _kept_choices(model, tuple(values.items()))
    choice = kept[0] if kept else _choose(model, values, ledger.draft())
    if not kept and not ledger.deadline.noticed:
        kept.append(choice)
    if not choice.is_sure:
        ledger.report(Trouble.UNSURE_VIEW)
    return choice.view


@lru_cache(maxsize=64)
def _kept_choices(model: Model, values: tuple[tuple[str, float], ...]) -> list[_Choice]:
    """Room for the choice, which is kept unless the time limit cut it short."""
    return []


@np.errstate(all="ignore")
def _choose(model: Model, values: Mapping[str, float], draft: Ledger) -> _Choice:
    system = make_system(model, values, natural_domain(model, values)).without_delay()
    meetings = find_meetings(system, draft)
    system = meetings.reached_by(system)
    features, _ = kind_of(system).portraits().features(system, meetings, system.domain.frame, draft)
    objects = _objects(system.domain, features)
    points = objects + _orbit_corners(model, system, features)
    is_quadrant = system.domain.has_edges or (all(system.invariant_axes) and min(map(min, points), default=0) >= 0)
    points += [point for point in _turns(system) if min(point) >= 0 or not is_quadrant]
    left, right, bottom, top = _box_round(system.domain, points + [(0.0, 0.0)] * is_quadrant, len(objects) > 1)
    if is_quadrant:
        left, bottom = -_EDGE_MARGIN * right, -_EDGE_MARGIN * top
    # Where the view bounds the search, nothing else would tell that the first search was incomplete.
    return _Choice(
        rounded_span(left, right) + rounded_span(bottom, top), system.domain.is_whole or not draft.has(*_INCOMPLETE)
    )


def _objects(domain: Domain, features: Features) -> list[Point]:
    """Equilibria, and the corners of cycles and of a small closed orbit."""
    points = sorted(((point.x, point.y) for point in features.equilibria), key=domain.distance)[:_MOST_EQUILIBRIA]
    boxes = [extent_of(path.x, path.y) for path in (*features.cycles, *features.closed_families[:1])]
    groups = [[point] for point in points] + [[(box.left, box.bottom), (box.right, box.top)] for box in boxes]
    kept: list[Point] = []
    for group in sorted(groups, key=lambda group: max(map(domain.distance, group))):
        if kept and max(map(domain.distance, group)) > _OUTLIER * max(1.0, *map(domain.distance, kept)):
            break
        kept += group
    return kept


def _orbit_corners(model: Model, system: System, features: Features) -> list[Point]:
    domain, corners = system.domain, list(model.orbits)
    time = model.time or natural_time(system, features.equilibria, (cycle.period for cycle in features.cycles))
    plan = OrbitPlan(system, domain.frame, time, False, len(model.orbits))
    for start in (start for start in model.orbits if domain.contains(*start)):
        orbit = kind_of(system).portraits().orbit(plan, start)
        is_near = np.maximum(np.abs(orbit.x) / domain.scale[0], np.abs(orbit.y) / domain.scale[1]) < _NEAR
        is_shown = is_near if orbit.end != "time" or not is_near[-1] else np.isfinite(orbit.x)
        if is_shown.any():
            box = extent_of(orbit.x[is_shown], orbit.y[is_shown])
            corners += [(box.left, box.bottom), (box.right, box.top)]
    return corners


def _turns(system: System) -> list[Point]:
    """Where a nullcline is level or upright."""
    (across, up), found = (_NEAR * system.domain.scales).tolist(), []
    near = replace(system, domain=replace(system.domain, search=(-across, across, -up, up)))
    for factor in zero_factors(system.rates) if not system.is_large else ():
        _, *slopes = with_jacobian((factor,))
        for slope in (slope for slope in slopes if slope.varies and ZERO not in slopes):
            found += quick_roots(near, (factor, slope))
    return sorted(found, key=system.domain.distance)[:_MOST_TURNS]


def _box_round(domain: Domain, points: list[Point], has_own_size: bool) -> Box:
    """Where the points give it no size, the natural scales do."""
    table: Floats = np.array(points or [(0.0, 0.0)]) / domain.scales
    low, high = table.min(axis=0), table.max(axis=0)
    spans = high - low
    if spans.max() < (_SAME_COORDINATE if has_own_size else _AT_REST):
        pads = np.maximum(np.abs(high), 1 / 2)
    else:
        pads = np.where(spans > _FLAT * spans.max(), _MARGIN * spans, spans.max() / 2)
    (left, bottom), (right, top) = ((low - pads) * domain.scales).tolist(), ((high + pads) * domain.scales).tolist()
    return left, right, bottom, top


def rounded_span(low: float, high: float) -> tuple[float, float]:
    digits = 1 - math.floor(math.log10(high - low))
    unit = 10.0**-digits
    return round(math.floor(low / unit) * unit, digits), round(math.ceil(high / unit) * unit, digits)
