"""Orbits against time."""

import math
from collections.abc import Sequence

import numpy as np

from dynamics.arrays import Floats
from dynamics.errors import InputError
from dynamics.figures.frame import Frame, extent, padded
from dynamics.figures.sheet import Sheet
from dynamics.figures.style import Style
from dynamics.figures.text import power_of_ten, variable
from dynamics.model.model import Model
from dynamics.results.portrait import Orbit

_LOOKS = (("amber", "solid"), ("green", "short"), ("blue", "dash-dot"), ("purple", "dotted"))
_SHARED_AXIS_RATIO = 12  # beyond this, one variable would be a flat line beside the other
_TINY = 1e-90  # in place of zero, where that would be divided by or have no logarithm
_PERIODS_SHOWN = 6
_SETTLED = 0.003  # of a series' range
_PAST_SETTLING = 1.4


def series_names(model: Model) -> tuple[str, ...]:
    """All that can be shown."""
    return (*(model.whole.names if model.whole else model.variables), *model.quantities)


def chosen_series(model: Model, names: Sequence[str]) -> tuple[str, ...]:
    """By default the variables that are drawn, or the first of them and the first that is held."""
    known = series_names(model)
    if len(names) > len(_LOOKS) or not set(known).issuperset(names):
        raise InputError(f"A time series shows up to {len(_LOOKS)} of {', '.join(known)}.", key="series")
    held = model.whole.held if model.whole else ()
    return tuple(dict.fromkeys(names)) or ((model.variables[0], held[0]) if held else model.variables)


def in_time(model: Model, orbit: Orbit) -> tuple[Floats, dict[str, Floats]]:
    """Its times, and the values of each of the series. They are the whole system's, if there is one."""
    if orbit.whole:
        return orbit.whole.t, orbit.whole.states
    return orbit.t, dict(zip(model.variables, (orbit.x, orbit.y), strict=False)) | orbit.quantities


def series_sheet(
    model: Model,
    orbits: tuple[Orbit, ...],
    size: tuple[float, float],
    style: Style,
    names: Sequence[str] = (),
    time: float | None = None,
) -> Sheet:
    """The newest orbit stands out; the others are drawn thin. `time` is the one that was chosen for them, if any."""
    names, tables = chosen_series(model, names), [in_time(model, orbit) for orbit in orbits]
    lines = {name: [(t, values[name]) for t, values in tables if name in values] for name in names}
    sizes = [max(map(abs, extent(values for _, values in lines[name]))) for name in names]
    exponents = dict(zip(names, (_exponent(sizes[0], one) for one in sizes), strict=True))
    lines = {name: [(t, 10.0 ** exponents[name] * values) for t, values in lines[name]] for name in names}
    heights = padded(*extent(values for name in names for _, values in lines[name]))
    duration = max(extent(t for t, _ in tables)[1], _TINY)
    # A file's own time is its author's choice, and a whole system may have slow changes behind its fast ones.
    is_chosen = time or (model.time and model.id is None) or (model.whole and model.whole.held)
    if not is_chosen:
        duration = min(duration, _time_worth_showing([lines[name][-1] for name in names if lines[name]]))
    sheet = Sheet(Frame((0.0, duration, *heights), *size), style, (variable("t"), ""))
    for group, width, named in ((slice(-1), 0.7, False), (slice(-1, None), 1.9, True)):
        for name, (colour, dash) in zip(names, _LOOKS, strict=False):
            label = f"{variable(name)} × {power_of_ten(exponents[name])}" if exponents[name] else variable(name)
            sheet.curves(lines[name][group], colour, width, dash, label if named else "")
    return sheet


def _time_worth_showing(lines: list[tuple[Floats, Floats]]) -> float:
    """A few periods of what oscillates, or a little longer than it takes to settle."""
    periods, settling = [], []
    for times, heights in lines:
        t, values = times[np.isfinite(heights)], heights[np.isfinite(heights)]
        if len(t) <= 1 or not np.ptp(values) > 0:
            continue
        late = values[t >= t[-1] / 2]
        rises = t[1:][np.diff((values > (late.min() + late.max()) / 2).astype(int)) > 0]
        periods += rises[_PERIODS_SHOWN:][:1].tolist()
        settling.append(_PAST_SETTLING * t[np.abs(values - values[-1]) > _SETTLED * np.ptp(values)][-1])
    return min(max(periods, default=math.inf), max(settling, default=0.0) or math.inf)


def _exponent(first: float, size: float) -> int:
    """Of the power of ten that brings a series to the size of the first."""
    ratio = first / size if min(first, size) > _TINY else 1.0
    return 0 if 1 / _SHARED_AXIS_RATIO < ratio < _SHARED_AXIS_RATIO else round(math.log10(ratio))
