"""What the field alone shows of a portrait, before any orbit is followed."""

from typing import NamedTuple

import numpy as np

from dynamics.flow.system import System
from dynamics.flow.tape import values_over
from dynamics.methods.drawing.nullclines import equilibrium_curves, find_nullclines
from dynamics.methods.drawing.streamlines import trace_streamlines
from dynamics.model.model import Box
from dynamics.results.doubts import Trouble
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import DirectionField, EquilibriumCurve, Nullcline, Path, Sliding, SlopeField, Threshold

_ARROWS = 21  # each way
_ARROW_PLACES = (np.arange(_ARROWS) + 0.5) / _ARROWS


class Background(NamedTuple):
    nullclines: tuple[Nullcline, ...]
    equilibrium_curves: tuple[EquilibriumCurve, ...]
    directions: DirectionField
    streamlines: Path
    graph: Path | None = None
    slopes: SlopeField | None = None
    thresholds: tuple[Threshold, ...] = ()
    sliding: tuple[Sliding, ...] = ()


def draw_background(system: System, view: Box, may_have_curve: bool, ledger: Ledger) -> Background:
    nullclines = find_nullclines(system, view, ledger)
    curves = equilibrium_curves(system, view, nullclines) if may_have_curve else []
    directions = direction_field(system, view)
    _, right, _, top = view
    if system.is_still:
        ledger.report(Trouble.ZERO_FIELD)
    elif not len(directions.x) and system.domain.is_interior(right, top):
        ledger.report(Trouble.NO_FIELD)
    elif curves:
        ledger.report(Trouble.CURVE_OF_EQUILIBRIA)
    return Background(tuple(nullclines), tuple(curves), directions, streamlines(system, view))


def direction_field(system: System, view: Box) -> DirectionField:
    left, right, bottom, top = view
    width, height = right - left, top - bottom
    x, y = np.tile(left + width * _ARROW_PLACES, _ARROWS), np.repeat(bottom + height * _ARROW_PLACES, _ARROWS)
    f, g = values_over(system.tape(system.rates), np.array([x, y]))
    speed = np.hypot(f / width, g / height)
    shown = (speed > 0) & np.isfinite(speed) & system.domain.contains(x, y)
    return DirectionField(x[shown], y[shown], (f / width / speed)[shown], (g / height / speed)[shown])


def streamlines(system: System, view: Box) -> Path:
    x, y = np.empty((2, 0)) if system.is_large else trace_streamlines(system.flow, view)
    return Path(x, y)
