"""Choosing a view that shows the equilibria and cycles, at whatever scale they lie."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from dynamics.deadline import Deadline
from dynamics.errors import InputError
from dynamics.flow.old.system import WHOLE_DOMAIN, System, make_system, uses
from dynamics.model.model import Box, Model
from dynamics.portrait.equilibria.search import find_meetings
from dynamics.portrait.results import Vector
from dynamics.portrait.survey import survey

_SECONDS = 1.0


def checked_span(values: Sequence[float], key: str) -> tuple[float, ...]:
    """A view, window or range as floats, if each pair in it has room for distinct numbers."""
    numbers = tuple(float(value) for value in values)
    wanted = 2 if key == "range" else 4
    if len(numbers) != wanted or not all(abs(number) < 1e60 for number in numbers):
        raise InputError(f"The {key} needs {wanted} numbers, each within the limit of ±1e60.", key=key)
    for low, high in zip(numbers[::2], numbers[1::2], strict=True):
        if not high - low > max(1e-13 * abs(low), 1e-60):
            raise InputError(f"In the {key}, the maximum {high!r} must be clearly above the minimum {low!r}.", key=key)
    return numbers


def checked_box(values: Sequence[float], key: str) -> Box:
    left, right, bottom, top = checked_span(values, key)
    return left, right, bottom, top


def view_or_default(model: Model, values: Mapping[str, float], view: Sequence[float] | None) -> Box:
    if view is not None:
        return checked_box(view, "view")
    return model.view or _chosen_view(model, tuple(values.items()))


def frame_round(points: Sequence[Vector], margin: float = 0.3) -> Box:
    """A box round the points. A coordinate that they all share gets its own size, or else the other's."""
    low, high = np.min(points, axis=0), np.max(points, axis=0)
    spans = np.where(high - low > 1e-9 * np.abs(high), high - low, 0.0)
    pads = np.where(spans > 0, margin * spans, np.abs(high))
    pads = np.where(pads > 0, pads, (pads + spans / 2).max() or 2.0)
    return float(low[0] - pads[0]), float(high[0] + pads[0]), float(low[1] - pads[1]), float(high[1] + pads[1])


@lru_cache(maxsize=64)
@np.errstate(all="ignore")
def _chosen_view(model: Model, values: tuple[tuple[str, float], ...]) -> Box:
    deadline = Deadline(_SECONDS)
    reach = 7.0 if uses(model.rates, ("sin", "cos", "tan")) else WHOLE_DOMAIN
    system = replace(make_system(model, dict(values), (-reach, reach, -reach, reach)), frame=(-1.0, 1.0, -1.0, 1.0))
    system = replace(system, equations=system.rates, delay=None)
    points = [(root.x, root.y) for root in find_meetings(system, deadline).equilibria]
    if len(points) > 9:
        points = sorted(points, key=lambda point: math.hypot(*point))[:9]
    points += [(0.0, 0.0)] * (model.quadrant or not points) + list(model.orbits)
    points += _cycle_corners(replace(system, frame=frame_round(points)), deadline)
    left, right, bottom, top = frame_round(points)
    if model.quadrant:
        left, bottom = -0.02 * right, -0.02 * top
    return _rounded(left, right) + _rounded(bottom, top)


def _cycle_corners(system: System, deadline: Deadline) -> list[Vector]:
    """Nothing gives the size of a cycle round a lone equilibrium, so smaller and larger frames are tried too."""
    for zoom in (1.0, 1e-3, 1e3):
        left, right, bottom, top = system.frame
        frame = (left, left + zoom * (right - left), bottom, bottom + zoom * (top - bottom))
        found = survey(replace(system, frame=frame), deadline)
        extents = [cycle.extent for cycle in found.search.cycles]
        if extents or len(found.sites) != 1:
            return [corner for left, right, bottom, top in extents for corner in ((left, bottom), (right, top))]
    return []


def _rounded(low: float, high: float) -> tuple[float, float]:
    digits = 1 - math.floor(math.log10(high - low))
    unit = 10.0**-digits
    return round(math.floor(low / unit) * unit, digits), round(math.ceil(high / unit) * unit, digits)
