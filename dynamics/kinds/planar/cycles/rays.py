"""Choosing the ray from a centre, and cutting it into stretches that the flow crosses one way."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.events import Section
from dynamics.flow.system import System
from dynamics.flow.tape import values_over
from dynamics.methods.equilibria.site import Site
from dynamics.model.domain import Domain
from dynamics.model.model import Point

_REACH = 300.0  # the length of a ray, in scales, if no equilibrium is further out than one

# Upward first: in a predator-prey model the flow crosses that ray in one direction all the way.
_HEADINGS = np.array([(0, 1), (1, 0), (0, -1), (-1, 0), (0.6, 0.8), (-0.8, 0.6), (0.8, -0.6), (-0.6, -0.8)])
_FIRST_SKEW = 4  # a jump often runs along an axis, and a ray must not
_ALONG = np.linspace(0, 1, 200)
_NEAR = 3  # scales: a ray is chosen by its tangencies within this distance
_CLEAR_CROSSING = 1e-9  # of the speed; along an invariant line the flow crosses by rounding alone
_REFINEMENTS = 2  # of a tangency, each by the number of points in _ALONG
_SHORTEST_STRETCH = 1.003  # the ratio of its ends

# Where a ray starts, as a share of the centre's clearance
_DEGENERATE_START = 1e-3
_CLEARANCE_OF_SINGULAR_POINT = 0.1  # in scales, since it has none of its own
_FOCUS_START = 1e-3  # of the clearance, times the root of the damping
_NEAREST_START = 1e-7  # of the clearance
_FURTHEST_START = 3e-4  # likewise
_CLEAR_OF_ROUNDING = 1e-11  # of the centre's distance from the origin

_THINNEST = 1e3  # ratio of a focus's axes that is allowed for


class _Ray(NamedTuple):
    heading: Floats  # of unit length in scales
    turning: Floats  # at each place: +1 if the flow crosses anticlockwise, −1 if clockwise, 0 if it runs along
    cost: int


def length_of_rays(domain: Domain) -> float:
    if domain.is_polar and not domain.is_whole:  # the field repeats along the radius, with no end of cycles
        return 2 * domain.reach_of(domain.search)
    return _REACH * domain.outermost


def innermost_place(domain: Domain, site: Site | None, centre: Point) -> float:
    """Near a Hopf point a cycle's size goes with the square root of the damping."""
    if site is None or site.equilibrium.codimension != 0:
        return _DEGENERATE_START * (site.clearance if site else _CLEARANCE_OF_SINGULAR_POINT)
    value = site.equilibrium.eigenvalues[0]
    share = min(max(_FOCUS_START * math.sqrt(abs(value.real) / abs(value)), _NEAREST_START), _FURTHEST_START)
    room = min(site.clearance, domain.edge_distance(centre))
    return max(share * room, _CLEAR_OF_ROUNDING * domain.distance(centre))


def thinness(domain: Domain, site: Site | None) -> float:
    """How much longer than wide the orbits round a focus are, which magnifies the errors of integration."""
    if site is None or site.equilibrium.jacobian is None or site.equilibrium.eigenvalues[0].imag == 0:
        return 1.0
    ((a, b), (c, d)), (scale_x, scale_y) = site.equilibrium.jacobian, domain.scale
    largest = max(abs(a), abs(b) * scale_y / scale_x, abs(c) * scale_x / scale_y, abs(d))
    return min(largest / abs(site.equilibrium.eigenvalues[0]), _THINNEST)


def sections_along_ray(system: System, centre: Point, start: float) -> Iterator[Section]:
    """The stretches of the ray that has the fewest tangencies with the flow, from the centre outward."""
    places = start * (length_of_rays(system.domain) / start) ** _ALONG
    ray, scales = _best_ray(system, centre, places), system.domain.scales
    (across, up), (ruler_x, ruler_y) = (ray.heading * scales).tolist(), (ray.heading / scales).tolist()
    low = 0.0
    for last in [*np.flatnonzero(np.diff(ray.turning)).tolist(), len(places) - 1]:
        sign = float(ray.turning[last])
        high = math.inf if last == len(places) - 1 else _tangency(system, centre, ray, places[last : last + 2], sign)
        if sign != 0 and high > _SHORTEST_STRETCH * max(low, start):
            yield Section(*centre, -sign * up, sign * across, ruler_x, ruler_y, low, high)
        low = high


def _best_ray(system: System, centre: Point, places: Floats) -> _Ray:
    rays, is_near = [], places < _NEAR
    for heading in _HEADINGS[_FIRST_SKEW:] if system.jumps else _HEADINGS:
        if not system.domain.contains(*(centre + places[-1] * heading * system.domain.scales)):
            continue  # cycles can hug an edge too closely to be told from it
        turning = _turning(system, centre, heading, places, _CLEAR_CROSSING)
        cost = np.count_nonzero(np.diff(turning)[is_near[:-1]]) + np.count_nonzero(turning[is_near] == 0)
        rays.append(_Ray(heading, turning, int(cost)))
        if cost == 0:
            break
    return min(rays, key=lambda ray: ray.cost)


def _turning(system: System, centre: Point, heading: Floats, places: Floats, least: float) -> Floats:
    scales = system.domain.scales[:, None]
    points = np.array(centre)[:, None] + heading[:, None] * scales * places
    f, g = values_over(system.tape(system.rates), points) / scales
    across = heading[0] * g - heading[1] * f
    return np.where(np.abs(across) > least * np.hypot(f, g), np.sign(across), 0.0)


def _tangency(system: System, centre: Point, ray: _Ray, bracket: Floats, sign: float) -> float:
    """The last place between two at which the flow still crosses with this sign."""
    low, high = bracket
    for _ in range(_REFINEMENTS):
        finer = low + (high - low) * _ALONG
        turned = max(int(np.argmax(_turning(system, centre, ray.heading, finer, 0.0) != sign)), 1)
        low, high = finer[turned - 1 : turned + 1]
    return float(low)
