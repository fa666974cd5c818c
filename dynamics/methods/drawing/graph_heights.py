"""How much of a single equation's rate to show: all its hills and valleys, while its steep flanks may leave."""

import numpy as np

from dynamics.flow.system import System
from dynamics.flow.tape import values_over
from dynamics.model.expression import TIME, evaluate

_SAMPLES = 200  # across the view
_PHASES = 8  # of the forcing
_USUAL_SHARE = 0.6  # of the samples, whose rates are no larger than the usual one
_FLANK = 1.5  # times the usual rate: the most that is shown
_BESIDE_POLE = 8.0  # likewise: a higher turn is a pole's, and does not count
_ROOM_FOR_LINE = 0.2  # of the largest rate shown


def rates_to_show(system: System, left: float, right: float) -> tuple[float, float]:
    """With periodic forcing, at any time."""
    period = 0.0 if system.period is None else evaluate(system.period, system.values)
    times = np.unique(period * np.arange(_PHASES) / _PHASES).tolist()
    lows, highs = zip(*(_rates_at_one_time(system.at({TIME: time}), left, right) for time in times), strict=True)
    return min(lows), max(highs)


def _rates_at_one_time(system: System, left: float, right: float) -> tuple[float, float]:
    x = np.linspace(max(left, min(system.domain.lowest[0], right)), right, _SAMPLES)
    (rates,) = values_over(system.tape(system.rates[:1]), np.array([x, 0 * x]))
    rates = rates[np.isfinite(rates)] if np.isfinite(rates).any() else np.zeros(1)
    usual, changes = np.quantile(np.abs(rates), _USUAL_SHARE), np.sign(np.diff(rates))
    turns = np.abs(rates[1:-1][changes[1:] * changes[:-1] < 0])
    reach = _FLANK * max(usual, turns[turns < _BESIDE_POLE * usual].max(initial=0.0)) or 1.0
    low, high = np.clip([rates.min(), rates.max()], -reach, reach).tolist()
    room = _ROOM_FOR_LINE * (max(-low, high) or 1.0)
    return min(low, 0.0) - room, max(high, 0.0) + room
