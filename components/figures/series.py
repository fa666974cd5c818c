"""Orbits against time."""

import math

from components import wording
from components.figures.frame import Frame, extent, padded
from components.figures.sheet import Sheet
from components.figures.style import Figure, Style
from dynamics.results.portrait import Orbit

SHARED_AXIS_RATIO = 12  # beyond this, one variable would be a flat line beside the other


def series_figure(orbits: tuple[Orbit, ...], names: tuple[str, str], size: tuple[float, float], style: Style) -> Figure:
    """The newest orbit stands out; the others are drawn thin."""
    x_size, y_size = (max(map(abs, extent(getattr(orbit, name) for orbit in orbits))) for name in "xy")
    ratio = x_size / y_size if min(x_size, y_size) > 1e-100 else 1.0
    factor = 1.0 if 1 / SHARED_AXIS_RATIO < ratio < SHARED_AXIS_RATIO else 10.0 ** round(math.log10(ratio))
    heights = padded(*extent(values for orbit in orbits for values in (orbit.x, factor * orbit.y)))
    duration = max(extent(orbit.t for orbit in orbits)[1], 1e-90)
    sheet = Sheet(Frame((0.0, duration, *heights), *size), style)
    y_name = names[1] if factor == 1 else f"{names[1]} × {wording.number(factor)}"
    for group, width, named in ((orbits[:-1], 0.7, False), (orbits[-1:], 1.9, True)):
        sheet.curves([(orbit.t, orbit.x) for orbit in group], "amber", width, "solid", names[0] * named)
        sheet.curves([(orbit.t, factor * orbit.y) for orbit in group], "green", width, "short", y_name * named)
    return sheet.figure(("t", ""))
