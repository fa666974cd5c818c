"""Choosing a view that shows what matters: equilibria, cycles, the turns of the nullclines, and the model's orbits."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.entry.arguments import checked_search, checked_starts
from dynamics.entry.choice import kind_of, make_system
from dynamics.entry.sweep import swept_ranges
from dynamics.entry.user_orbits import running_time
from dynamics.flow.outline import extent_of
from dynamics.flow.system import System
from dynamics.kinds.kind import Features
from dynamics.methods.drawing.graph_heights import rates_to_show
from dynamics.methods.drawing.orbits import OrbitPlan
from dynamics.methods.equilibria.pair_search import quick_roots
from dynamics.model.derivative import with_jacobian
from dynamics.model.domain import Domain, bounded_domain, natural_domain
from dynamics.model.expression import ZERO
from dynamics.model.model import Box, Layout, Model, Point
from dynamics.model.structure import zero_factors
from dynamics.results.doubts import Trouble
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import Orbit, Path, Portrait, as_drawn

_MARGIN = 0.3  # of what is framed, on each side
_EDGE_MARGIN = 0.02  # of the view, beyond an axis that bounds it
_ORBIT_MARGIN = 0.05  # likewise, round an orbit that has widened it
_NEAR_VIEW = 3.0  # times its side: an orbit that spans more, and meets no attractor, is running away
_SAME_COORDINATE = 1e-9  # in scales: points so close give a picture no size

# What is shown. Distances are in natural scales.
_MOST_EQUILIBRIA = 9  # the nearest to the origin
_MOST_TURNS = 4  # of the nullclines, likewise
_OUTLIER = 300  # times the distance of the next nearest, or one scale: it would leave the rest a speck
_NEAR = 2.0  # turns of nullclines, and orbits that escape, count only so far out
_AT_REST = 0.05  # a picture with one thing in it is no smaller
_FLAT = 1e-3  # of the other side: a side this short is widened
_ROUND_CYLINDER = (0.1, 0.9)  # shares of the frame
_ALONE = 0.3  # on each side of the one equilibrium of a line

_INCOMPLETE = (Trouble.EQUILIBRIA_BUDGET, Trouble.UNRESOLVED_ROOT, Trouble.CYCLES_BUDGET)


class _Choice(NamedTuple):
    view: Box
    is_sure: bool


def view_or_default(model: Model, values: Mapping[str, float], view: Sequence[float] | None, ledger: Ledger) -> Box:
    if view is not None:
        box = checked_search(model, view, "view")
        return box if len(view) == len(box) else _framing_of(model).with_heights(values, box)
    if model.view is not None:
        return _round_circles(model, model.view)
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
    framing = _framing_of(model)
    system = framing.surveyed(make_system(model, values, natural_domain(model, values)))
    kind = kind_of(system).portraits()
    meetings = kind.meetings(system, draft)
    system = meetings.reached_by(system)
    features, _ = kind.features(system, meetings, system.domain.frame, draft)
    view = framing.with_heights(values, framing.box(values, system, features, draft))
    # Where the view bounds the search, nothing else would tell that the first search was incomplete.
    return _Choice(_round_circles(model, view), system.domain.is_whole or not draft.has(*_INCOMPLETE))


class _PlaneFraming:
    """Of two variables."""

    def __init__(self, model: Model) -> None:
        self.model = model

    def surveyed(self, system: System) -> System:
        """The one whose features are framed. A delay's cycles take long to find, and lie round the same points."""
        return system.without_delay()

    def box(self, values: Mapping[str, float], system: System, features: Features, draft: Ledger) -> Box:
        domain, objects = system.domain, self.objects(system.domain, features)
        points = objects + _whole_corners(self.model, values, draft) + self.orbit_corners(system, features)
        if domain.angles:  # orbits that go round a cylinder pass anywhere in its frame
            points += [domain.in_frame(share, share) for share in _ROUND_CYLINDER]
        radius = max((math.hypot(*point) for point in objects), default=0.0)
        if domain.is_polar and radius and not features.cycles:
            points += [(-radius, -radius), (radius, radius)]
        is_quadrant = domain.has_edges or (system.is_of_populations and min(map(min, points), default=0) >= 0)
        if features.at is None:  # otherwise the nullclines move
            points += [point for point in _turns(system) if min(point) >= 0 or not is_quadrant]
        left, right, bottom, top = _box_round(
            domain, [*points, (0.0, 0.0)] if is_quadrant else points, len(objects) > 1
        )
        if is_quadrant:
            left, bottom = -_EDGE_MARGIN * right, -_EDGE_MARGIN * top
        return rounded_span(left, right) + rounded_span(bottom, top)

    def with_heights(self, values: Mapping[str, float], box: Box) -> Box:
        """With the upright range that goes with its level one."""
        return box

    def after_widening(self, box: Box) -> Box:
        return box

    def states(self, path: Path) -> tuple[Floats, Floats]:
        """Along a line of the portrait."""
        return path.x, path.y

    def objects(self, domain: Domain, features: Features) -> list[Point]:
        """Equilibria, and the corners of cycles and of a small closed orbit."""
        points = [(point.x, point.y) for point in features.equilibria]
        points += [(point.x, point.y) for point in features.pseudo_equilibria]
        groups = [[point] for point in sorted(points, key=domain.distance)[:_MOST_EQUILIBRIA]]
        for path in (*features.cycles, *features.closed_families[:1], *features.aperiodic_attractors):
            groups.append(_corners(*self.states(path)))
        kept: list[Point] = []
        for group in sorted(groups, key=lambda group: max(map(domain.distance, group))):
            if kept and max(map(domain.distance, group)) > _OUTLIER * max(1.0, *map(domain.distance, kept)):
                break
            kept += group
        return kept

    def orbit_corners(self, system: System, features: Features) -> list[Point]:
        domain, starts = system.domain, checked_starts(self.model, self.model.orbits, None)
        if not starts and not features.was_searched:
            starts = [(0.0, 0.0)]  # nothing else shows how far it is driven
        plan = OrbitPlan(system, domain.frame, running_time(self.model, system, features), False, len(starts))
        corners = list(starts)
        for start in (start for start in starts if domain.contains(*start)):
            orbit = kind_of(system).portraits().orbit(plan, start)
            x, y = domain.wrapped(*self.states(orbit))
            is_near = np.maximum(np.abs(x) / domain.scale[0], np.abs(y) / domain.scale[1]) < _NEAR
            is_shown = is_near if orbit.end != "time" or not is_near[-1] else np.isfinite(x)
            if is_shown.any():
                corners += _corners(x[is_shown], y[is_shown])
        return corners


class _LineFraming(_PlaneFraming):
    """Of one variable against its rate."""

    def box(self, values: Mapping[str, float], system: System, features: Features, draft: Ledger) -> Box:
        domain = system.domain
        objects = [x for x, _ in self.objects(domain, features)] + [point.x for point in features.singular_points]
        places = objects + [x for x, _ in self.orbit_corners(system, features)]
        if len(objects) <= 1:  # nothing else gives it a size
            places += [sum(objects) + side * _ALONE * domain.scale[0] for side in (-1, 1)]
        left, right, _, _ = _box_round(domain, [(max(x, domain.lowest[0]), 0.0) for x in places], True)
        left = max(left, domain.lowest[0] - _EDGE_MARGIN * right)
        span = rounded_span(*domain.frame[:2]) if domain.angles else rounded_span(left, right)
        return span + span

    def with_heights(self, values: Mapping[str, float], box: Box) -> Box:
        left, right, _, _ = box
        system = make_system(self.model, values, bounded_domain(self.model, (left, right, left, right)))
        return left, right, *rounded_span(*rates_to_show(system, left, right))

    def states(self, path: Path) -> tuple[Floats, Floats]:
        return path.x, 0 * path.x


class _HistoryFraming(_LineFraming):
    """Of one variable against its delayed value, so the box is a square."""

    def surveyed(self, system: System) -> System:
        """Alone, a variable cycles only by its delay."""
        return system

    def with_heights(self, values: Mapping[str, float], box: Box) -> Box:
        return self.after_widening(box)

    def after_widening(self, box: Box) -> Box:
        left, right, _, _ = box
        return left, right, left, right


def _framing_of(model: Model) -> _PlaneFraming:
    return {Layout.PLANE: _PlaneFraming, Layout.LINE: _LineFraming, Layout.HISTORY: _HistoryFraming}[model.layout](
        model
    )


def _corners(x: Floats, y: Floats) -> list[Point]:
    left, right, bottom, top = extent_of(x, y)
    return [(left, bottom), (right, top)]


def _round_circles(model: Model, view: Box) -> Box:
    """With one turn of each angle."""
    across, up = (
        rounded_span(-period / 2, period / 2) if period < math.inf else span
        for period, span in zip(model.periods, (view[:2], view[2:]), strict=True)
    )
    return (*across, *up)


def _whole_corners(model: Model, values: Mapping[str, float], draft: Ledger) -> list[Point]:
    swept, (first, second) = swept_ranges(model, values, draft), model.variables
    return list(zip(swept[first], swept[second], strict=True)) if swept else []


def _turns(system: System) -> list[Point]:
    """Where a nullcline is level or upright."""
    (across, up), found = (_NEAR * system.domain.scales).tolist(), []
    near = replace(system, domain=replace(system.domain, search=(-across, across, -up, up)))
    for factor in zero_factors(system.rates) if not (system.is_large or system.domain.is_polar) else ():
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


def view_holding_orbits(model: Model, portrait: Portrait) -> Box:
    """The portrait's view, wider where an orbit leaves it. Of one that runs away, only the start must be seen."""
    sides = list(portrait.view)
    for place in (place for place in range(len(model.variables)) if model.periods[place] == math.inf):
        low, high = portrait.view[2 * place : 2 * place + 2]
        values = np.concatenate([[low, high], *(_to_be_seen(one, portrait.view)[place] for one in portrait.orbits)])
        least, most = float(np.nanmin(values)), float(np.nanmax(values))
        margin = _ORBIT_MARGIN * (most - least)
        wide_low, wide_high = rounded_span(least - margin, most + margin)
        if least < low:
            sides[2 * place] = max(wide_low, -_EDGE_MARGIN * wide_high) if model.quadrant else wide_low
        if most > high:
            sides[2 * place + 1] = wide_high
    left, right, bottom, top = sides
    return _framing_of(model).after_widening((left, right, bottom, top))


def _to_be_seen(orbit: Orbit, view: Box) -> tuple[Floats, Floats]:
    spans = [np.nanmax(values) - np.nanmin(values) for values in (orbit.x, orbit.y)]
    is_near = (spans < _NEAR_VIEW * np.diff(view)[::2]).all()
    stays = orbit.end in ("time", "extinction") and (as_drawn(orbit).has_arrived or is_near)
    return (orbit.x, orbit.y) if stays else (orbit.x[:1], orbit.y[:1])
