"""Kernels that integrate, and hand back only the few numbers that a search needs."""

import math
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats, Ints
from dynamics.flow.events import Ending, Limits, Sections, Stop, Targets, with_steps
from dynamics.flow.field import Flow, calls_of, rates_at, within_period
from dynamics.flow.integrator import follow_orbit
from dynamics.flow.lanes import Progress
from dynamics.kernel import kernel

LARGEST_EXPONENT = 600.0  # short of overflow


class Endings(NamedTuple):
    stops: Ints
    which: Ints
    x: Floats
    y: Floats


@kernel
def first_return(
    flow: Flow, x: float, y: float, limits: Limits, sections: Sections, targets: Targets
) -> tuple[Ending, float]:
    """To one section, with the slope of the map. That follows from Liouville's formula, with no variation."""
    end, _ = follow_orbit(flow, x, y, limits, sections, targets, False)
    calls, section = calls_of(flow), sections[0]
    f0, g0, _ = rates_at(calls, x, y)
    f1, g1, _ = rates_at(calls, end.x, end.y)
    ratio = (section.normal_x * f0 + section.normal_y * g0) / (section.normal_x * f1 + section.normal_y * g1)
    return end, math.exp(min(end.divergence, LARGEST_EXPONENT)) * ratio


@kernel
def endings(flow: Flow, starts: Progress, limits: Limits, sections: Sections, targets: Targets) -> Endings:
    """How the orbit from each start ends, and at which section or target. After its laps it is wrapped, and goes on."""
    count = len(starts)
    found = Endings(np.empty(count, np.int64), np.empty(count, np.int64), np.empty(count), np.empty(count))
    for index in range(count):
        at_x, at_y, work = starts[index].x, starts[index].y, starts[index].work
        while True:
            at_x, at_y = within_period(at_x, flow.period_x), within_period(at_y, flow.period_y)
            end, _ = follow_orbit(flow, at_x, at_y, with_steps(limits, limits.steps - work), sections, targets, False)
            at_x, at_y, work = end.x, end.y, work + end.work
            found.stops[index], found.which[index] = end.stop.value, end.which
            found.x[index], found.y[index] = at_x, at_y
            if end.stop != Stop.LAPPED or work >= limits.steps:
                break
    return found
