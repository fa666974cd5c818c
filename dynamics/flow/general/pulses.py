"""Times that no step may pass, so that an orbit at rest cannot stride over a smooth pulse."""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.flow.interval import bounds_on_intervals
from dynamics.flow.tape import bind, values_over
from dynamics.model.derivative import differentiate
from dynamics.model.expression import TIME, Expr, Y, integer_exponent
from dynamics.model.forcing import drives_of, timed_nodes

_GENTLE = ("add", "sub", "neg", "mul", "sin", "cos", "symbol")
_LOCATED = ("less", "floor", "abs", "select")  # the integrator stops at each of their switches
_HIGHEST_GENTLE_POWER = 4  # a higher power of a wave is a pulse
_HIDDEN = 0.25  # of a drive's range: so much more than the ends of a piece show may lie within it
_ROUNDINGS = 1e3  # a bound that passes the samples by fewer hides nothing
_MOST_HALVINGS = 45  # after which an interval is at the rounding of the time


class Marks(NamedTuple):
    times: Floats
    period: float  # with which they repeat
    is_complete: bool = True


NO_MARKS = Marks(np.empty(0), math.inf)


def marks_for(roots: tuple[Expr, ...], values: Mapping[Expr, float], end: float, period: float = math.inf) -> Marks:
    """Up to `end`, or over one period. Pieces are halved while interval bounds allow a pulse that their ends miss."""
    drives = _sharp_drives(roots)
    if not drives:
        return NO_MARKS
    tape, end = bind(drives, (TIME, Y), values), period if period < math.inf else end
    low, high, times = np.zeros(1), np.array([end]), [np.array([end])]
    least, most = np.full((len(drives), 1), np.inf), np.full((len(drives), 1), -np.inf)
    for _ in range(_MOST_HALVINGS):
        at_ends = np.array([values_over(tape, np.array([side, side])) for side in (low, high)])
        seen_low, seen_high = at_ends.min(axis=0), at_ends.max(axis=0)
        least, most = np.fmin(least, seen_low.min(axis=1)[:, None]), np.fmax(most, seen_high.max(axis=1)[:, None])
        bottom, top = bounds_on_intervals(tape, low, high)
        rounding = _ROUNDINGS * np.spacing(np.maximum(np.abs(seen_low), np.abs(seen_high)))
        may_hide = (np.maximum(top - seen_high, seen_low - bottom) > _HIDDEN * (most - least) + rounding).any(axis=0)
        middles = (low + high)[may_hide] / 2
        if not len(middles) or sum(map(len, times)) > budgets.PULSE_MARKS:
            return Marks(np.sort(np.concatenate(times)), period, not len(middles))
        times.append(middles)
        low, high = np.append(low[may_hide], middles), np.append(middles, high[may_hide])
    return Marks(np.sort(np.concatenate(times)), period)


@lru_cache(maxsize=256)
def _sharp_drives(roots: tuple[Expr, ...]) -> tuple[Expr, ...]:
    """The largest smooth parts that depend on the time alone, if they are more than a few waves or a decay."""
    found, waiting = [], list(drives_of(roots))
    while waiting:
        drive = waiting.pop()
        nodes = timed_nodes([drive])
        if all(node.op in _LOCATED or _is_gentle(node, nodes) for node in nodes):
            continue
        if drive.op in (*_LOCATED, *_GENTLE) and any(node.op in ("less", "select") for node in nodes):
            waiting += [arg for arg in drive.args if arg in nodes]
        else:
            found.append(drive)
    return tuple(dict.fromkeys(found))


def _is_gentle(node: Expr, timed: Mapping[Expr, None]) -> bool:
    if node.op == "div":
        return node.args[1] not in timed
    if node.op == "exp":
        return not timed_nodes(differentiate(node.args, TIME))
    return node.op in _GENTLE or 0 < (integer_exponent(node) or 0) <= _HIGHEST_GENTLE_POWER
