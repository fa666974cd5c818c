"""Choosing a view that shows the equilibria and cycles, at whatever scale they lie."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from dynamics.entry.arguments import checked_box
from dynamics.entry.choice import kind_of
from dynamics.flow.outline import extent_of
from dynamics.flow.system import System, make_system
from dynamics.methods.equilibria.search import find_meetings
from dynamics.model.domain import unframed_domain
from dynamics.model.model import Box, Model, Point
from dynamics.results.doubts import Trouble
from dynamics.results.ledger import Ledger

_MARGIN = 0.3  # of what is framed, on each side
_EDGE_MARGIN = 0.02  # of the view, beyond an edge of the domain
_SAME_COORDINATE = 1e-9
_LONE_POINT_MARGIN = 2.0
_MOST_POINTS = 9
_ZOOMS = (1.0, 1e-3, 1e3)  # nothing gives the size of a cycle round a lone equilibrium, so these frames are tried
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


def frame_round(points: Sequence[Point], margin: float = _MARGIN) -> Box:
    """A box round the points. A coordinate that they all share gets its own size, or else the other's."""
    low, high = np.min(points, axis=0), np.max(points, axis=0)
    spans = np.where(high - low > _SAME_COORDINATE * np.abs(high), high - low, 0.0)
    pads = np.where(spans > 0, margin * spans, np.abs(high))
    pads = np.where(pads > 0, pads, (pads + spans / 2).max() or _LONE_POINT_MARGIN)
    (left, bottom), (right, top) = (low - pads).tolist(), (high + pads).tolist()
    return left, right, bottom, top


@lru_cache(maxsize=64)
def _kept_choices(model: Model, values: tuple[tuple[str, float], ...]) -> list[_Choice]:
    """Room for the choice, which is kept unless the time limit cut it short."""
    return []


@np.errstate(all="ignore")
def _choose(model: Model, values: Mapping[str, float], draft: Ledger) -> _Choice:
    system = make_system(model, values, unframed_domain(model)).without_delay()
    domain, meetings = system.domain, find_meetings(system, draft)
    points = sorted((root.at for root in meetings.equilibria), key=lambda point: math.hypot(*point))[:_MOST_POINTS]
    points += [(0.0, 0.0)] * (domain.has_edges or not points) + list(model.orbits)
    left, right, bottom, top = frame_round(points + _cycle_corners(system, frame_round(points), draft))
    if domain.has_edges:
        left, bottom = -_EDGE_MARGIN * right, -_EDGE_MARGIN * top
    return _Choice(_rounded(left, right) + _rounded(bottom, top), not draft.has(*_INCOMPLETE))


def _cycle_corners(system: System, frame: Box, draft: Ledger) -> list[Point]:
    left, right, bottom, top = frame
    for zoom in _ZOOMS:
        zoomed = (left, left + zoom * (right - left), bottom, bottom + zoom * (top - bottom))
        framed = replace(system, domain=replace(system.domain, frame=zoomed))
        meetings = find_meetings(framed, draft)
        features, _ = kind_of(framed).portraits().features(framed, meetings, zoomed, draft)
        extents = [extent_of(cycle.x, cycle.y) for cycle in features.cycles]
        if extents or len(meetings.equilibria) != 1:
            return [corner for box in extents for corner in ((box.left, box.bottom), (box.right, box.top))]
    return []


def _rounded(low: float, high: float) -> tuple[float, float]:
    digits = 1 - math.floor(math.log10(high - low))
    unit = 10.0**-digits
    return round(math.floor(low / unit) * unit, digits), round(math.ceil(high / unit) * unit, digits)
