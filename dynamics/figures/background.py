"""The field, streamlines and nullclines as they are drawn: on slanted or logarithmic axes, and within any bounds.

Those of the upright box would miss a slanted view almost wholly, and the lower decades of a logarithmic one. So they
are drawn for the equations in the coordinates of the axes.
"""

from dataclasses import replace
from functools import lru_cache
from typing import TypeVar

import numpy as np

from dynamics.entry.choice import make_system
from dynamics.figures.frame import Frame
from dynamics.methods.drawing.background import direction_field, streamlines
from dynamics.methods.drawing.nullclines import find_nullclines
from dynamics.model.domain import PLANE, Domain, bounded_domain
from dynamics.model.expression import TIME, X_DELAYED, Y_DELAYED, X, Y, apply, substitute, symbol
from dynamics.model.model import Model
from dynamics.model.shapes.totals import Bound, bounds_of
from dynamics.model.values import parameter_values
from dynamics.results.deadline import DEFAULT_SECONDS
from dynamics.results.drawable import Request
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import Path, Portrait
from dynamics.results.sentences import doubts_of

AnyPath = TypeVar("AnyPath", bound=Path)
_SLOPE = "slope of the view"  # no typed name has a space


@lru_cache(maxsize=16)
def _on_axes(model: Model, log: str) -> Model:
    """The model in x and y − slope·x, or in the logarithms."""
    slope = symbol(_SLOPE) if not log else 0.0
    x = apply("exp", X) if "x" in log else X
    y = apply("exp", Y) if "y" in log else Y + slope * X
    f, g = substitute(model.rates, {X: x, Y: y, X_DELAYED: x, Y_DELAYED: y})
    return Model((f / x if "x" in log else f, g / y if "y" in log else g - slope * f), model.parameters)


@np.errstate(all="ignore")
def with_background_for(frame: Frame, portrait: Portrait, request: Request) -> Portrait:
    """Positions are in (x, y), as everywhere; directions are those on the frame's axes."""
    portrait = _for_axes(frame, portrait, request)
    for bound in bounds_in(portrait):
        arrows = portrait.directions
        portrait = replace(
            portrait,
            directions=replace(arrows, y=np.where(bound.at(arrows.x, arrows.y) >= 0, arrows.y, np.nan)),
            streamlines=_within(bound, portrait.streamlines),
            nullclines=tuple(_within(bound, line) for line in portrait.nullclines),
            separatrices=tuple(_within(bound, line) for line in portrait.separatrices),
        )
    return portrait


def bounds_in(portrait: Portrait) -> tuple[Bound, ...]:
    assert portrait.request
    model, parameters = portrait.request.model, portrait.request.parameters
    return bounds_of(model, parameter_values(model, parameters)) if model.whole else ()


def _within(bound: Bound, path: AnyPath) -> AnyPath:
    """The first point beyond the bound moves back onto it, and the others go."""
    room, points = bound.at(path.x, path.y), path.x + 1j * path.y
    kept = np.where(room >= 0, points, complex(np.nan, np.nan))
    for step in np.flatnonzero(room[:-1] * room[1:] < 0):
        share = room[step] / (room[step] - room[step + 1])
        kept[step if room[step] < 0 else step + 1] = points[step] + share * (points[step + 1] - points[step])
    return replace(path, x=kept.real.copy(), y=kept.imag.copy())


def _for_axes(frame: Frame, portrait: Portrait, request: Request) -> Portrait:
    if not (frame.slope or frame.log) or request.model.is_scalar:
        return portrait
    model, log = request.model, frame.log
    left, right = np.log(frame.box[:2]).tolist() if "x" in log else frame.box[:2]
    bottom, top = np.log(frame.box[2:]).tolist() if "y" in log else frame.box[2:]
    box, values = (left, right, bottom, top), parameter_values(model, request.parameters) | {_SLOPE: frame.slope}
    system, domain = make_system(_on_axes(model, log), values, Domain(PLANE, box, box)), bounded_domain(model, box)
    system = system.at({TIME: portrait.at or 0.0})

    def carried_back(path: AnyPath) -> AnyPath:
        x = np.exp(path.x) if "x" in log else path.x
        y = np.exp(path.y) if "y" in log else path.y + frame.slope * x
        return replace(path, x=x, y=np.where(domain.contains(x, y), y, np.nan))

    directions, lines = carried_back(direction_field(system, box)), carried_back(streamlines(system, box))
    portrait = replace(portrait, directions=directions, streamlines=lines)
    if not log:
        return portrait
    ledger = Ledger(DEFAULT_SECONDS / 6)
    nullclines = tuple(map(carried_back, find_nullclines(system, box, ledger)))
    doubts = tuple(dict.fromkeys((*portrait.doubts, *doubts_of(ledger))))
    return replace(portrait, nullclines=nullclines, doubts=doubts)
