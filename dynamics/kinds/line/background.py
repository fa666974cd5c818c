"""The graph of the rate, and the arrows of the phase line under it."""

from itertools import pairwise

import numpy as np

from dynamics.arrays import Flags, Floats
from dynamics.flow.system import System
from dynamics.kinds.line.phase_line import rate_at
from dynamics.kinds.line.solutions import slope_field
from dynamics.methods.drawing.background import Background
from dynamics.methods.drawing.orbits import OrbitPlan
from dynamics.methods.equilibria.roots import Root
from dynamics.results.doubts import Trouble
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import DirectionField, EquilibriumCurve, Path

_SAMPLES = 600  # of the graph, about one for each pixel
_OVERSCAN = 0.01  # of the view
_TOWARD_POLE = np.geomspace(1e-9, 1 / _SAMPLES, 16)  # of the view
_DECADE = 10  # a view that spans one may be drawn logarithmically
_ARROWS = 7  # across the view
_SHORTEST_STRETCH = 0.1  # of the view, that has room for an arrow
_MOST_TURNS = 14  # of an angle in the view, for each to have its own arrows
_FEWEST_AT_REST = 5  # samples in a row, for an interval of equilibria


def draw_background(plan: OrbitPlan, equilibria: list[Root], singular: list[Root], ledger: Ledger) -> Background:
    system, (left, right, _, _) = plan.system, plan.view
    rests, breaks = (_copies_in(system, roots, left, right) for roots in (equilibria, singular))
    graph = _graph(system, left, right, rests, breaks)
    is_still = np.convolve(graph.y == 0, np.ones(_FEWEST_AT_REST), "same") == _FEWEST_AT_REST
    intervals = (_intervals_of_rest(graph, is_still),) if is_still.any() else ()
    if system.is_still:
        ledger.report(Trouble.ZERO_FIELD)
    elif right > system.domain.lowest[0] and not np.isfinite(graph.y).any():
        ledger.report(Trouble.NO_FIELD)
    ends = np.unique([max(left, system.domain.lowest[0]), *rests, *breaks, max(right, system.domain.lowest[0])])
    arrows, streamlines = _flow_between(system, ends, right - left)
    return Background((), intervals, arrows, streamlines, graph, slope_field(plan))


def _intervals_of_rest(graph: Path, is_still: Flags) -> EquilibriumCurve:
    """One attracts if the flow on either side runs into it."""
    attraction, signs = np.full(len(graph.x), np.nan), np.sign(np.nan_to_num(graph.y))
    for run in np.ma.clump_masked(np.ma.masked_array(graph.x, is_still)):
        before, after = (side[side != 0] for side in (signs[: run.start], signs[run.stop :]))
        inward = [*before[-1:], *-after[:1]]
        attraction[run] = max(inward, default=0.0)
    return EquilibriumCurve(np.where(is_still, graph.x, np.nan), np.zeros_like(graph.x), attraction)


def _copies_in(system: System, roots: list[Root], left: float, right: float) -> Floats:
    places, period = np.array([root.x for root in roots]), system.domain.periods[0]
    if system.domain.angles and right - left < _MOST_TURNS * period:
        places = np.add.outer(places, period * np.arange(round(left / period), round(right / period) + 1)).ravel()
    return places[(left <= places) & (places <= right)]


def _graph(system: System, left: float, right: float, rests: Floats, breaks: Floats) -> Path:
    width = right - left
    parts = [np.linspace(left - _OVERSCAN * width, right + _OVERSCAN * width, _SAMPLES), rests, breaks]
    parts += [np.add.outer(breaks, side * width * _TOWARD_POLE).ravel() for side in (-1, 1)]
    parts += [np.geomspace(left, right, _SAMPLES)] if 0 < _DECADE * left < right else []
    x = np.unique(np.maximum(np.concatenate(parts), system.domain.lowest[0]))
    rates = rate_at(system, x)
    is_drawn = np.isfinite(rates) & ~np.isin(x, breaks)
    return Path(np.where(is_drawn, x, np.nan), np.where(is_drawn, rates, np.nan))


def _flow_between(system: System, ends: Floats, width: float) -> tuple[DirectionField, Path]:
    """Arrows spread over each stretch, and the stretches in the direction of their flow."""
    places, lines = [np.empty(0)], []
    for low, high in pairwise(ends.tolist()):
        count = max(round(_ARROWS * (high - low) / width), 1) * (high - low > _SHORTEST_STRETCH * width)
        places.append(low + (high - low) * (np.arange(count) + 0.5) / max(count, 1))
        (rate,) = rate_at(system, np.array([(low + high) / 2]))
        lines += [low, high, np.nan] if rate > 0 else [high, low, np.nan] if rate < 0 else []
    x = np.concatenate(places)
    signs = np.sign(np.nan_to_num(rate_at(system, x)))
    x, signs, along = x[signs != 0], signs[signs != 0], np.array(lines, float)
    return DirectionField(x, 0 * x, signs, 0 * x), Path(along, 0 * along)
