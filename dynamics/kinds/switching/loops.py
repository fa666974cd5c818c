"""Saddle connections that cross jumps, slide, or are reset on their way.

The unstable manifold of one saddle is followed forward to a section, and the stable manifold of another backward to
it. A connection is a zero of the gap between the two. A cycle that passes close by both shows where to look.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.flow.events import Sections, Stop, as_sections
from dynamics.flow.general.motion import Itinerary
from dynamics.flow.system import System
from dynamics.kinds.switching.event_maps import Midpoints, section_through
from dynamics.methods.continuation.family import Family
from dynamics.methods.equilibria.nearby import equilibrium_near, saddle_direction
from dynamics.results.diagrams import SpecialPoint, special_point

_TOLERANCE = 1e-12  # of integration, which leaves ten digits of the parameter
_OFF_SADDLE = 1e-6  # of the cycle's size: a manifold starts on its eigenvector, with an error of the square of this
_CLEAR_OF_SADDLE = 0.01  # likewise, for the section
_SHORT_SECTION = 0.25  # of the usual one, so that other turns of a manifold miss it
_PATIENCE = 3.0  # times the cycle's period, and the time that it takes to leave the saddle
_REACHES = np.geomspace(1e-8, 1e-2, 4)  # of the range, at which a change of sign is sought on each side
_EXACT = 1e-12  # of the range
_CLOSED = 1e-7  # of the cycle's size: a larger gap at a change of sign is a jump

# The sign of an eigenvalue, and so the direction of time in which its manifold is followed
_UNSTABLE = 1
_STABLE = -1


class NearLoop(NamedTuple):
    """A cycle that passes close by saddles."""

    value: float  # of the parameter
    period: float
    size: float  # in scales
    two_turns: Midpoints
    saddles: list[Floats]


class _Way(NamedTuple):
    source: Floats
    leaving: Floats  # a direction
    target: Floats
    arriving: Floats  # likewise, from the target
    section: Sections


def connections_beside(family: Family, cycle: NearLoop) -> list[SpecialPoint]:
    """The nearest along the parameter, if there is one. A symmetric chain of saddles has several at once."""
    found = []
    for way in _ways(family.at([cycle.value]), cycle):
        value = _zero_near(family, partial(_gap, family, cycle, way), cycle.value)
        if value is not None:
            is_loop = family.domain.gap(way.source, way.target) < _OFF_SADDLE
            saddle = equilibrium_near(family.at([value]).flow, *way.source).at
            found.append(special_point("HL" if is_loop else "HET", np.array([value]), saddle))
    nearest = min((family.apart(point.p, [cycle.value]) for point in found), default=0.0)
    return [point for point in found if family.apart(point.p, [cycle.value]) <= nearest + _REACHES[0]]


def _ways(system: System, cycle: NearLoop) -> Iterator[_Way]:
    """To each saddle as the second turn passes it, from each as it was last passed before that."""
    domain, points, turn = system.domain, cycle.two_turns.points, len(cycle.two_turns.points) // 2
    places = [int(domain.space.gaps(points[:turn], saddle).argmin()) for saddle in cycle.saddles]
    for (source, left), (target, arrived) in product(zip(cycle.saddles, places, strict=True), repeat=2):
        first, last = left if left >= arrived else left + turn, arrived + turn
        ends = np.array(domain.nearest_copy(source, points[first])), np.array(domain.nearest_copy(target, points[last]))
        section = _section_before(system, cycle, slice(first + 1, last + 1), ends[1])
        if section is None:
            continue
        for out, back in product((1, -1), repeat=2):
            leaving = out * _direction(system, ends[0], _UNSTABLE, np.ones(2))
            yield _Way(ends[0], leaving, ends[1], back * _direction(system, ends[1], _STABLE, np.ones(2)), section)


def _section_before(system: System, cycle: NearLoop, stretch: slice, saddle: Floats) -> Sections | None:
    """Where neighbouring orbits are closest, so that each manifold is followed the way in which it attracts.

    It lies beyond the last reset or slide, since those cannot be followed backward.
    """
    domain, (points, headings, log_widths, is_lost) = system.domain, (table[stretch] for table in cycle.two_turns)
    is_clear = np.abs((points - saddle) / domain.scales).max(axis=1) > _CLEAR_OF_SADDLE * cycle.size
    (places,) = np.nonzero(is_clear & (np.cumsum(is_lost[::-1])[::-1] == 0))
    if not len(places):
        return None
    best = places[log_widths[places].argmin()]
    return as_sections([section_through(domain, points[best], headings[best], _SHORT_SECTION * cycle.size)])


def _direction(system: System, saddle: Floats, sign: int, like: Floats) -> Floats:
    """Of one of its manifolds, a scale long."""
    return np.array(saddle_direction(system.flow, saddle[0], saddle[1], float(sign), like, system.domain.scales))


def _gap(family: Family, cycle: NearLoop, way: _Way, value: float) -> float:
    """As a share of the cycle's size. NaN if the manifolds do not both get to the section."""
    system, places = family.at([value]), []
    for guess, sign, like in ((way.target, _STABLE, way.arriving), (way.source, _UNSTABLE, way.leaving)):
        saddle = equilibrium_near(system.flow, *guess)
        if not saddle.is_saddle:
            return math.nan
        rate = math.sqrt(saddle.trace**2 / 4 - saddle.determinant) + sign * saddle.trace / 2
        time = sign * _PATIENCE * (cycle.period - math.log(_OFF_SADDLE) / rate)
        limits = system.limits(time=time, tolerance=_TOLERANCE, steps=budgets.ITERATE_STEPS, laps=math.inf)
        start = saddle.at + _OFF_SADDLE * cycle.size * _direction(system, saddle.at, sign, like)
        motion = system.new_motion(has_resets=sign == _UNSTABLE)
        end = motion.travel(start[None], limits, Itinerary(sections=way.section)).ending
        if end.stop != Stop.CROSSED:
            return math.nan
        places.append(end.place)
    return (places[1] - places[0]) / cycle.size


def _zero_near(family: Family, gap: Callable[[float], float], value: float) -> float | None:
    here, span = gap(value), float(family.span[0])
    if math.isnan(here):
        return None
    for other in (value + side * reach * span for reach, side in product(_REACHES.tolist(), (1, -1))):
        if here * gap(other) <= 0:
            try:
                zero = float(brentq(gap, value, other, xtol=_EXACT * span))
            except ValueError:  # the gap is NaN between the two
                return None
            return zero if abs(gap(zero)) < _CLOSED else None
    return None
