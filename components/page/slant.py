"""The field and streamlines of a slanted view, which would hold almost none of those of its bounding box."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from components.link import Link
from dynamics.arrays import Floats
from dynamics.flow.system import make_system
from dynamics.methods.drawing.background import direction_field, streamlines
from dynamics.model.domain import PLANE, Domain, bounded_domain
from dynamics.model.expression import X_DELAYED, Y_DELAYED, X, Y, substitute, symbol
from dynamics.model.model import Model
from dynamics.results.portrait import Path, Portrait

SLOPE = "slope of the view"  # no typed name has a space


@lru_cache(maxsize=16)
def _sheared(model: Model) -> Model:
    """The model in x and y − slope·x."""
    slope = symbol(SLOPE)
    f, g = substitute(model.rates, {Y: Y + slope * X, X_DELAYED: X, Y_DELAYED: Y + slope * X})
    return Model((f, g - slope * f), model.parameters)


def slanted_background(link: Link, portrait: Portrait) -> Portrait:
    """Positions are in (x, y), as everywhere; directions are those on the slanted axes."""
    if not link.slant:
        return portrait
    slope, low, high = link.slant
    box = (portrait.view[0], portrait.view[1], low, high)
    system = make_system(_sheared(link.model), link.values | {SLOPE: slope}, Domain(PLANE, box, box))
    field, lines = direction_field(system, box), streamlines(system, box)

    def unsheared(path: Path) -> dict[str, Floats]:
        y = path.y + slope * path.x
        return {"y": np.where(bounded_domain(link.model, box).contains(path.x, y), y, np.nan)}

    return replace(
        portrait, directions=replace(field, **unsheared(field)), streamlines=replace(lines, **unsheared(lines))
    )
