"""The other ways to draw a model's variables: flat, on a circle, or as polar coordinates."""

import math
from typing import NamedTuple

from components.link import Link
from components.query import Changes
from dynamics.model.model import NO_ANGLES, Model, Point
from dynamics.model.names import name_symbol
from dynamics.model.shapes.angles import own_periods
from dynamics.model.shapes.drawn import looks_polar
from dynamics.model.shapes.shape import FULL_TURN, NO_CIRCLE
from dynamics.results.sentences import listed

_SURFACES = {(1, 1): "circle", (2, 1): "cylinder", (2, 2): "torus"}  # by the numbers of variables and of angles
# What no longer fits once the portrait has another shape
OF_ONE_SHAPE = ("view", "search", "slant", "closeup", "log.portrait", "heights", "regions", "figure", "tour")


class Offer(NamedTuple):
    words: str
    changes: Changes


def circle_text(model: Model, periods: Point) -> str:
    """As the key `circle` has it. It is empty if there is no angle."""
    angles = ((name, period) for name, period in zip(model.variables, periods, strict=False) if period < math.inf)
    return ",".join(name if period == FULL_TURN else f"{name}:{period!r}".removesuffix(".0") for name, period in angles)


def other_shapes(link: Link) -> list[Offer]:
    model, afresh = link.model, dict.fromkeys(OF_ONE_SHAPE)
    in_other_coordinates = afresh | {"orbit": None, "series": None, "circle": None}
    if model.polar:
        return [
            Offer(f"Draw {listed([*map(name_symbol, model.polar.names)])} flat", in_other_coordinates | {"polar": "0"})
        ]
    offers = []
    if looks_polar(model) and not model.quadrant:
        offers.append(Offer("Draw as polar coordinates", in_other_coordinates | {"polar": "1"}))
    if looks_polar(model) and not link.shape.keys() & {"polar", "circle"}:
        offers.append(Offer("Keep it flat", {"polar": "0"}))
    if model.periods != NO_ANGLES:
        offers.append(Offer(f"Unroll the {_surface(model, model.periods)}", afresh | {"circle": NO_CIRCLE}))
    periods = own_periods(model, link.values)
    if periods not in (model.periods, NO_ANGLES):
        offers.append(Offer(f"Draw on a {_surface(model, periods)}", afresh | {"circle": circle_text(model, periods)}))
    return offers


def _surface(model: Model, periods: Point) -> str:
    return _SURFACES[len(model.variables), sum(period < math.inf for period in periods)]
