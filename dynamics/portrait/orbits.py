"""Orbits from the user's starting points."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.old.integrate import BUDGET, ESCAPE, EXTINCTION, NO_SECTIONS, NO_TARGETS, SINGULAR, integrate
from dynamics.flow.old.steps import polyline
from dynamics.flow.old.system import System
from dynamics.model.model import Box
from dynamics.portrait.results import End, Equilibrium, Orbit, Vector

TOLERANCE = 1e-10
_ENDS: dict[int, End] = {EXTINCTION: "extinction", ESCAPE: "escape", SINGULAR: "singular", BUDGET: "budget"}
_STEPS = 400_000  # shared among the orbits of one portrait, as are the points
_POINTS = 100_000


def natural_time(equilibria: Iterable[Equilibrium], periods: Iterable[float]) -> float:
    """A round time that covers a dozen turns of the slowest motion."""
    rates = [max(map(abs, point.eigenvalues[:2]), default=0.0) for point in equilibria]
    slowest = max([*periods, *(2 * math.pi / rate for rate in rates if rate > 0)], default=4.0)
    return float(f"{12 * slowest:.1g}")


def budgets(count: int) -> tuple[int, int]:
    """The steps and the points that each of so many orbits may use. A count of 0 means that time has run out."""
    return (min(_STEPS // count, 100_000), min(_POINTS // count, 20_000)) if count else (2, 100)


def escape_radius(system: System, start: Vector, explicit: bool) -> float:
    """In scales. With an explicit time an orbit runs on however far it goes, short of overflow."""
    return 1e100 if explicit else 1e3 * max(1.0, system.distance(start))


def as_orbit(start: Vector, status: int, steps: Floats, view: Box, points: int, quadrant: bool) -> Orbit:
    t, x, y = polyline(steps, view, points) if len(steps) else np.array([[0.0], [start[0]], [start[1]]])
    if quadrant and len(steps):
        x, y = np.maximum(x, 0.0), np.maximum(y, 0.0)
    return Orbit(x, y, t, _ENDS.get(status, "time"))


def trace_orbit(system: System, start: Vector, time: float, explicit: bool, view: Box, count: int) -> Orbit:
    steps, points = budgets(count)
    if system.quadrant and min(start) < 0:
        return as_orbit(start, EXTINCTION, np.empty(0), view, points, False)
    halves = []
    for limits in (
        system.limits(time, TOLERANCE, far=escape_radius(system, start, explicit), steps=steps),
        system.limits(-time, 100 * TOLERANCE, far=escape_radius(system, start, False), steps=steps // 10),
    ):
        end, path = integrate(system.flow, *start, limits, NO_SECTIONS, NO_TARGETS, True)
        halves.append(as_orbit(start, end.status, path, view, points, system.quadrant))
    return replace(halves[0], backward=halves[1])


def orbit_warnings(orbits: Sequence[Orbit]) -> list[str]:
    reasons = {"budget": "its work budget ran out", "singular": "the field is singular there"}
    warnings = []
    for end, reason in reasons.items():
        stopped = [(number, orbit) for number, orbit in enumerate(orbits, 1) if orbit.end == end]
        if len(stopped) > 3:
            warnings.append(f"{len(stopped)} orbits stop early, each because {reason}.")
        else:
            warnings += [
                f"Orbit {number} stops at t = {orbit.t[-1]:.6g}, because {reason}." for number, orbit in stopped
            ]
    return warnings
