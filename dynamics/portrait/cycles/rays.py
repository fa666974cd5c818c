"""Choosing the ray from a centre, and cutting it into stretches that the flow crosses one way."""

import math
from itertools import pairwise

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.old.system import System
from dynamics.flow.tape import values_over
from dynamics.portrait.equilibria.classify import Site
from dynamics.portrait.results import Vector

# Upward first: in a predator-prey model the flow crosses that ray in one direction all the way.
_HEADINGS = np.array([(0, 1), (1, 0), (0, -1), (-1, 0), (0.6, 0.8), (-0.8, 0.6), (0.8, -0.6), (-0.6, -0.8)])
_ALONG = np.linspace(0, 1, 200)
_MAX_STRETCHES = 6
REACH = 300.0  # the length of a ray, in scales


def innermost_place(system: System, site: Site | None, centre: Vector) -> float:
    """Near a Hopf point a cycle's size goes with the square root of the damping."""
    if site is None or site.equilibrium.codimension != 0:
        return 1e-3 * (site.clearance if site else 0.1)
    value = site.equilibrium.eigenvalues[0]
    to_axis = min(centre[0] / system.scale[0], centre[1] / system.scale[1]) if system.quadrant else 1.0
    share = min(max(1e-3 * math.sqrt(abs(value.real) / abs(value)), 1e-7), 3e-4)
    return max(share * min(site.clearance, to_axis), 1e-11 * system.distance(centre))


def thinness(system: System, site: Site | None) -> float:
    """How much longer than wide the orbits round a focus are, which magnifies the errors of integration."""
    if site is None or site.equilibrium.jacobian is None or site.equilibrium.eigenvalues[0].imag == 0:
        return 1.0
    (a, b), (c, d) = site.equilibrium.jacobian
    aspect = system.scale[1] / system.scale[0]
    return min(max(abs(a), abs(b) * aspect, abs(c) / aspect, abs(d)) / abs(site.equilibrium.eigenvalues[0]), 1e3)


def sections_along_ray(system: System, centre: Vector, start: float) -> list[Floats]:
    """Sections along the ray that has the fewest tangencies with the flow, from the centre outward."""
    places = start * (REACH / start) ** _ALONG
    tape = system.tape(system.rates)
    best = None
    for heading in _HEADINGS:
        step = heading * system.scale
        points = np.array(centre)[:, None] + step[:, None] * places
        if system.quadrant and (heading < 0).any():
            continue  # cycles can hug an axis too closely to be told from it
        f, g = values_over(tape, points)
        across = step[0] * g - step[1] * f
        # Along an invariant line the flow crosses by rounding alone.
        clear = np.abs(across) > 1e-9 * np.hypot(f * system.scale[1], g * system.scale[0])
        turning = np.where(clear, np.sign(across), 0.0)
        changes = np.flatnonzero(np.diff(turning))
        cost = (places[changes] < 3).sum() + (turning[places < 3] == 0).sum()
        if best is None or cost < best[0]:
            best = (cost, heading, step, turning, changes)
        if cost == 0:
            break
    assert best is not None
    _, heading, step, turning, changes = best
    bounds = [0.0]
    for index in changes[:_MAX_STRETCHES]:
        low, high = places[index : index + 2]
        for _ in range(2):
            finer = low + (high - low) * _ALONG
            f, g = values_over(tape, np.array(centre)[:, None] + step[:, None] * finer)
            turned = max(int(np.argmax(np.sign(step[0] * g - step[1] * f) != turning[index])), 1)
            low, high = finer[turned - 1 : turned + 1]
        bounds.append(low)
    signs = turning[[0, *(changes[:_MAX_STRETCHES] + 1)]]
    return [
        np.array([[*centre, -sign * step[1], sign * step[0], *(heading / system.scale), low, high]])
        for sign, (low, high) in zip(signs, pairwise([*bounds, np.inf]), strict=True)
        if sign != 0 and high > 1.003 * max(low, start)
    ]
