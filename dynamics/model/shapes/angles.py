"""Whether a field is periodic in a variable, so that the variable can live on a circle."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from dynamics.model.derivative import differentiate
from dynamics.model.expression import PACE, TIME, Expr, X, Y, in_order, symbol, values_of
from dynamics.model.model import Model, Point
from dynamics.model.sampling import sampled
from dynamics.model.shapes.shape import FULL_TURN
from dynamics.model.structure import periodic_in

_OWN_PERIODS = {"sin": FULL_TURN, "cos": FULL_TURN, "tan": math.pi, "floor": 1.0}
_MOST_MULTIPLES = 12  # of the longest of those, within which they must all repeat
_ROUNDED = 2e-3  # a period that is given so nearly, as 6.28 is, means the true one
_SAME = 1e-8  # of the rate's largest value round the circle

# Round the circle, at each of some sizes of the other variable
_PHASES = (np.arange(12) + 0.37) / 12 - 0.5
_OTHERS = np.array([-730.0, -1.3, -0.021, 1.1e-4, 0.017, 0.61, 2.9, 410.0])


def repeats(rates: Sequence[Expr], variable: Expr, period: float, values: Mapping[Expr, float]) -> bool:
    """`variable` is X or Y."""
    angles, others = np.tile(period * _PHASES, len(_OTHERS)), np.repeat(_OTHERS, len(_PHASES))
    state = {variable: np.append(angles, angles + period), Y if variable is X else X: np.tile(others, 2)}
    table = sampled(rates, {PACE: 1.0, TIME: 0.61, **values, **state}, 2 * len(angles))
    before, after = np.nan_to_num(table, posinf=0, neginf=0).reshape(len(rates), 2, len(_OTHERS), -1).swapaxes(0, 1)
    return bool((np.abs(after - before) <= _SAME * np.abs(before).max(axis=-1, keepdims=True)).all())


def own_period(rates: Sequence[Expr], variable: Expr, values: Mapping[Expr, float]) -> float | None:
    """2π if that is one, and else the least. None unless a periodic function acts on the variable."""
    periods = _periods_of_parts(rates, variable, values)
    multiples = (count * max(periods) for count in range(1, _MOST_MULTIPLES + 1))
    candidates = (FULL_TURN, *multiples) if periods else ()
    return next((period for period in candidates if repeats(rates, variable, period, values)), None)


def own_periods(model: Model, named: Mapping[str, float]) -> Point:
    """The model's periods, with each variable in which the field repeats as an angle too."""
    values = {symbol(name): value for name, value in named.items()}
    waving = periodic_in(model.rates) if model.delay is None else ()
    across, up = (
        own_period(model.rates, variable, values) or period if variable in waving and period == math.inf else period
        for variable, period in zip((X, Y), model.periods, strict=True)
    )
    return across, up


def meant_period(rates: Sequence[Expr], variable: Expr, period: float, values: Mapping[Expr, float]) -> float:
    """The true period of which this one is a rounding, if there is one."""
    for part in (FULL_TURN, *_periods_of_parts(rates, variable, values)):
        for near in (round(period / part) * part, round(2 * period / part) * part / 2):
            is_rounding = 0 < abs(near - period) < _ROUNDED * period and not repeats(rates, variable, period, values)
            if is_rounding and repeats(rates, variable, near, values):
                return near
    return period


def _periods_of_parts(rates: Sequence[Expr], variable: Expr, values: Mapping[Expr, float]) -> list[float]:
    waves = [node for node in in_order(rates) if node.op in _OWN_PERIODS and node.varies]
    slopes = differentiate([wave.args[0] for wave in waves], variable)
    numbers = values_of(slopes, values)
    known = ((wave, abs(numbers.get(slope, 0.0))) for wave, slope in zip(waves, slopes, strict=True))
    return list(dict.fromkeys(_OWN_PERIODS[wave.op] / slope for wave, slope in known if 0 < slope < math.inf))
