"""Orbits against time."""

import math

from dynamics.figures.frame import Frame, extent, padded
from dynamics.figures.sheet import Sheet
from dynamics.figures.style import Style
from dynamics.figures.text import power_of_ten, variable
from dynamics.results.portrait import Orbit

_SHARED_AXIS_RATIO = 12  # beyond this, one variable would be a flat line beside the other
_TINY = 1e-90


def series_sheet(orbits: tuple[Orbit, ...], names: tuple[str, str], size: tuple[float, float], style: Style) -> Sheet:
    """The newest orbit stands out; the others are drawn thin."""
    x_size, y_size = (max(map(abs, extent(getattr(orbit, name) for orbit in orbits))) for name in "xy")
    ratio = x_size / y_size if min(x_size, y_size) > _TINY else 1.0
    exponent = 0 if 1 / _SHARED_AXIS_RATIO < ratio < _SHARED_AXIS_RATIO else round(math.log10(ratio))
    factor = 10.0**exponent
    heights = padded(*extent(values for orbit in orbits for values in (orbit.x, factor * orbit.y)))
    duration = max(extent(orbit.t for orbit in orbits)[1], _TINY)
    sheet = Sheet(Frame((0.0, duration, *heights), *size), style, (variable("t"), ""))
    x_name, y_name = variable(names[0]), variable(names[1]) + f" × {power_of_ten(exponent)}" * bool(exponent)
    for group, width, named in ((orbits[:-1], 0.7, False), (orbits[-1:], 1.9, True)):
        sheet.curves([(orbit.t, orbit.x) for orbit in group], "amber", width, "solid", x_name * named)
        sheet.curves([(orbit.t, factor * orbit.y) for orbit in group], "green", width, "short", y_name * named)
    return sheet
