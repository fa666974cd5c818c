"""Where the separatrices of a saddle first cross a section, at many values of one parameter."""

import math
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Flags, Floats, Ints
from dynamics.flow.events import SECTION, TARGET, Limits, Sections, Stop, Targets, with_time
from dynamics.flow.field import Flow, set_parameters
from dynamics.flow.integrator import follow_orbit
from dynamics.flow.steps import Record
from dynamics.kernel import inner_kernel, kernel
from dynamics.kinds.planar.shooting.shots import separatrix_start
from dynamics.methods.equilibria.nearby import Nearby, equilibrium_near, saddle_direction

UNSTABLE, STABLE = 0, 1  # the manifolds
SIDES = (1.0, -1.0)  # of each, along its direction or against it

_SHORT_OF_TARGET = 0.3  # of the way between two saddles: there their separatrices are compared
_PATIENCE = 200  # times the slowest time scale of the two equilibria
_LEAST_DISTANCE = 1e-8  # between them, in scales
_PROBE = 1e-6  # in scales: so far along a separatrix
_CLEAR_OF_EDGE = 1e-13  # it must be so far inside the domain
_ARRIVED = 1e-5  # of the distance between the two equilibria: so near, an orbit is at the other
_CLEAR_OF_SECTION = 1e-2  # likewise, from the section
_LEAST_RATIO = 1e-3  # of a node's eigenvalues; with less, a saddle may lie just beside it


class Crossings(NamedTuple):
    """Each array has an entry for each value. The last four are then indexed by the manifold."""

    saddles: Floats
    others: Floats  # the equilibrium that a loop would surround, or the saddle that an orbit would reach
    sections: Sections
    sizes: Floats
    directions: Floats  # then x and y
    ways: Floats  # then the side: ±1 as the separatrix crosses along the section's normal or against it
    places: Floats  # then the side: NaN if it does not cross
    starved: Flags  # whether some separatrix ran out of steps


@kernel
def crossings(
    flow: Flow, limits: Limits, slots: Ints, values: Floats, saddles: Floats, others: Floats, heteroclinic: bool
) -> Crossings:
    """`saddles` and `others` are guesses, with a row for each value. They are corrected in place."""
    count = len(values)
    found = Crossings(
        saddles,
        others,
        np.zeros(count, SECTION),
        np.zeros((count, 2)),
        np.zeros((count, 2, 2)),
        np.zeros((count, 2, 2)),
        np.full((count, 2, 2), np.nan),
        np.zeros(count, np.bool_),
    )
    both_ways, likes, rests = np.empty(len(SIDES), SECTION), np.ones((2, 2)), np.full((2, len(SIDES), 2), np.nan)
    for index in range(count):
        set_parameters(flow, slots, values[index : index + 1])
        saddle = equilibrium_near(flow, saddles[index, 0], saddles[index, 1])
        other = equilibrium_near(flow, others[index, 0], others[index, 1])
        saddles[index, 0], saddles[index, 1], others[index, 0], others[index, 1] = saddle.x, saddle.y, other.x, other.y
        distance = _place_section(flow, saddle, other, heteroclinic, found.sections[index])
        if not distance > _LEAST_DISTANCE:
            continue
        found.sizes[index, 0], found.sizes[index, 1] = distance * flow.scale_x, distance * flow.scale_y
        both_ways[0] = both_ways[1] = found.sections[index]
        both_ways[1].normal_x, both_ways[1].normal_y = -both_ways[0].normal_x, -both_ways[0].normal_y
        patient = with_time(limits, _PATIENCE * max(_slow_time(saddle), _slow_time(other)))
        for manifold in (UNSTABLE, STABLE):
            start = other if heteroclinic and manifold == STABLE else saddle
            _cross(flow, patient, start, both_ways, likes[manifold], rests[manifold], found, index, manifold)
    return found


@inner_kernel
def _cross(
    flow: Flow,
    limits: Limits,
    saddle: Nearby,
    sections: Sections,
    like: Floats,
    rests: Floats,
    found: Crossings,
    index: int,
    manifold: int,
) -> None:
    """Both sides of one manifold. From one value to the next, `like` carries its direction, and `rests` where each
    side ended if it never crossed.
    """
    sign, size = 1.0 if manifold == UNSTABLE else -1.0, found.sizes[index]
    dx, dy = saddle_direction(flow, saddle.x, saddle.y, sign, like, size)
    if not math.isfinite(dx + dy):
        return
    like[0], like[1] = found.directions[index, manifold, 0], found.directions[index, manifold, 1] = dx, dy
    for side in range(len(SIDES)):
        across, up = SIDES[side] * dx, SIDES[side] * dy
        margin_x = (saddle.x - flow.lowest_x) / flow.scale_x + _PROBE * across / size[0]
        margin_y = (saddle.y - flow.lowest_y) / flow.scale_y + _PROBE * up / size[1]
        if min(margin_x, margin_y) < _CLEAR_OF_EDGE:
            continue  # it runs along an edge, or leaves the domain
        x, y = separatrix_start(flow, limits.tolerance, (saddle.x, saddle.y), (across, up))
        targets = _target_near(flow, rests[side], sign, sections[0], size)
        end, _ = follow_orbit(flow, x, y, with_time(limits, sign * limits.time), sections, targets, False)
        has_lingered = end.stop == Stop.TIME_UP or end.stop == Stop.TURNED or end.stop == Stop.ARRIVED
        rests[side, 0], rests[side, 1] = (end.x, end.y) if has_lingered else (np.nan, np.nan)
        found.starved[index] |= end.stop == Stop.BUDGET
        if end.stop == Stop.CROSSED:
            found.ways[index, manifold, side], found.places[index, manifold, side] = SIDES[end.which], end.place


@inner_kernel
def _target_near(flow: Flow, guess: Floats, sign: float, section: Record, size: Floats) -> Targets:
    """An equilibrium that attracts in this direction of time, if it is clear of the section's line.

    Most of a scan's steps would otherwise go into creeping up to it.
    """
    targets = np.empty(1, TARGET)
    if not math.isfinite(guess[0]):
        return targets[:0]
    rest, target = equilibrium_near(flow, guess[0], guess[1]), targets[0]
    target.x, target.y, target.radius_x, target.radius_y = rest.x, rest.y, _ARRIVED * size[0], _ARRIVED * size[1]
    offset = abs(section.normal_x * (rest.x - section.x) + section.normal_y * (rest.y - section.y))
    is_clear = offset > _CLEAR_OF_SECTION * (abs(section.normal_x) * size[0] + abs(section.normal_y) * size[1])
    attracts = sign * rest.trace < 0 and rest.determinant > _LEAST_RATIO * rest.trace**2
    return targets[: 1 if attracts and is_clear else 0]


@inner_kernel
def _place_section(flow: Flow, saddle: Nearby, other: Nearby, heteroclinic: bool, section: Record) -> float:
    """Gives the distance between the two, which is the unit of the section's ruler."""
    u, v = (other.x - saddle.x) / flow.scale_x, (other.y - saddle.y) / flow.scale_y
    square = u * u + v * v
    if heteroclinic:  # across the line between the saddles
        section.x = other.x + _SHORT_OF_TARGET * (saddle.x - other.x)
        section.y = other.y + _SHORT_OF_TARGET * (saddle.y - other.y)
        section.low, normal_u, normal_v, ruler_u, ruler_v = -np.inf, u, v, -v, u
    else:  # a loop surrounds the other, so it crosses the ray from there away from the saddle
        section.x, section.y = other.x, other.y
        section.low, normal_u, normal_v, ruler_u, ruler_v = 0.0, -v, u, u, v
    section.normal_x, section.normal_y, section.high = normal_u / flow.scale_x, normal_v / flow.scale_y, np.inf
    section.ruler_x, section.ruler_y = ruler_u / square / flow.scale_x, ruler_v / square / flow.scale_y
    return math.sqrt(square)


@inner_kernel
def _slow_time(point: Nearby) -> float:
    return (abs(point.trace) + math.sqrt(abs(point.determinant))) / abs(point.determinant)
