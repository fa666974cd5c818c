"""Where orbits on a line end. All those between two neighbouring points share their fate."""

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats, Ints
from dynamics.flow.events import Ending
from dynamics.kinds.line.phase_line import PhaseLine, rate_at
from dynamics.kinds.line.solutions import against_time
from dynamics.methods.drawing.fates import COMMON_FATES, FAR, FATE_OF_STOP, OUTSIDE_DOMAIN, UNDECIDED, Fates, fate_of
from dynamics.methods.drawing.ways_out import WaysOut

_BEYOND = 0.1  # in scales, from the outermost point
_NEAR_ENDS = (0.03, 0.97)  # shares of the frame, if there is no point
_GLANCE_TOLERANCE = 1e-6  # of integration, where only an orbit's end matters
_LONGEST = 1e30  # times the natural time; an orbit may run off as slowly as a logarithm


def outer_endings(line: PhaseLine) -> dict[int, Ending]:
    """Of the orbits that move away from every point, by their way: −1 or 1. Each has the variable for x."""
    system, domain, found = line.system, line.system.domain, {}
    places = [point.x for point in line.points]
    plane = against_time(system, _LONGEST / system.pace)
    limits = plane.limits(tolerance=_GLANCE_TOLERANCE, far=FAR, steps=budgets.BASIN_STEPS)
    for way in () if domain.angles else (-1, 1):
        start = (
            places[-(way > 0)] + way * _BEYOND * domain.scale[0]
            if places
            else domain.in_frame(_NEAR_ENDS[way > 0], 0.5)[0]
        )
        start = start if start > domain.lowest[0] or not places else (domain.lowest[0] + places[0]) / 2
        if start > domain.lowest[0] and way * rate_at(system, np.array([start]))[0] > 0:
            end, _ = plane.follow((0.0, start), limits)
            found[way] = end._replace(x=end.y, y=0.0)
    return found


def ways_out_of(line: PhaseLine) -> WaysOut:
    ways, domain = WaysOut(), line.system.domain
    for end in outer_endings(line).values():
        ways.note(domain, end)
        ways.leaves_search |= not domain.searches(end.x, end.y)
    return ways


def fates_of(line: PhaseLine) -> Fates:
    system, domain = line.system, line.system.domain
    places, first = np.array([point.x for point in line.points]), len(COMMON_FATES)
    labels, outer = list(range(first, first + len(places))), outer_endings(line)
    if domain.angles and labels:
        below, above = labels[-1], labels[0]
    else:
        below, above = (FATE_OF_STOP.get(outer[way].stop, UNDECIDED) if way in outer else UNDECIDED for way in (-1, 1))
    in_order = np.array([below, *labels, above])

    def follow(starts: Floats) -> Ints:
        x, _ = domain.wrapped(*starts)
        rates = rate_at(system, x)
        found = np.where(rates == 0, UNDECIDED, in_order[np.searchsorted(places, x) + (rates > 0)])
        return np.where(np.isnan(rates), OUTSIDE_DOMAIN, np.where(domain.searches(x, 0.0), found, UNDECIDED))

    return Fates(follow, [*COMMON_FATES, *(fate_of(point, 1) for point in line.points)], [])
