"""Separatrices, and the loops that they form when the parameters lie on a homoclinic or heteroclinic curve."""

from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.deadline import Deadline
from dynamics.flow.old.integrate import CROSSED, NO_SECTIONS, NO_TARGETS, integrate
from dynamics.flow.old.steps import polyline, sample_steps
from dynamics.flow.old.system import System
from dynamics.flow.tape import values_at, values_over
from dynamics.kernel import kernel
from dynamics.model.model import Box
from dynamics.portrait.cycles.return_map import TIGHT
from dynamics.portrait.equilibria.classify import Departure, Site
from dynamics.portrait.equilibria.isolate import newton
from dynamics.portrait.landmarks import Landmarks
from dynamics.portrait.results import Loop, Separatrix

_TURNS = 10  # enough to show where a spiral leads, without inking the picture in
_LOOP_GAP = 1e-8  # of the saddle's clearance
_MAX_POINTS = 4000


class _Branch(NamedTuple):
    site: int
    start: Departure
    steps: Floats


def trace_separatrices(
    system: System, sites: list[Site], landmarks: Landmarks, view: Box, deadline: Deadline
) -> tuple[list[Separatrix], list[Loop]]:
    zoom = min((view[1] - view[0]) / system.scale[0], (view[3] - view[2]) / system.scale[1])
    far = 30 * max(1.0, system.distance((view[0], view[2])), system.distance((view[1], view[3])))
    branches = []
    for place, site in enumerate(sites):
        for start in site.departures:
            if (system.quadrant and min(start.x, start.y) < 0) or deadline.passed():
                continue
            direction = -1 if start.stable else 1
            tolerance = min(max(1e-6 * min(zoom, site.clearance), TIGHT), 1e-8)
            limits = system.limits(direction * np.inf, tolerance, far=far, steps=4000, turns=_TURNS)
            _, steps = integrate(system.flow, start.x, start.y, limits, NO_SECTIONS, landmarks.targets[direction], True)
            if len(steps):
                branches.append(_Branch(place, start, steps))
    lines = {index: _line(sites[branch.site], branch.steps, view) for index, branch in enumerate(branches)}
    loops = []
    for leaving, arriving, halves in _connections(system, sites, branches) if len(branches) <= 24 else []:
        first, last = sites[branches[leaving].site], sites[branches[arriving].site]
        path = np.hstack([_line(first, halves[0], view), _line(last, halves[1], view)[:, ::-1]]).copy()
        lines[leaving], lines[arriving] = path, path[:, ::-1].copy()
        loops.append(Loop(path[0], path[1], "homoclinic" if first is last else "heteroclinic"))
    separatrices = [Separatrix(*lines[index], b.start.stable, b.site) for index, b in enumerate(branches)]  # type: ignore[call-arg]
    return separatrices, loops


def _line(site: Site, steps: Floats, view: Box) -> Floats:
    points = polyline(steps, view, _MAX_POINTS)[1:]
    points[:, 0] = site.at
    return points


def _connections(system: System, sites: list[Site], branches: list[_Branch]) -> list[tuple[int, int, list[Floats]]]:
    """Pairs of an unstable and a stable separatrix that are one orbit, with its two halves."""
    scale = np.array(system.scale)
    saddles = [
        (index, branch, np.ascontiguousarray(sample_steps(branch.steps, 3)[:2].T / scale))
        for index, branch in enumerate(branches)
        # Connections along an invariant axis are there for all parameters, and are no event.
        if sites[branch.site].equilibrium.kind == "saddle" and branch.start.x != 0 and branch.start.y != 0
    ]
    found = []
    for arriving, stable, path in (saddle for saddle in saddles if saddle[1].start.stable):
        room = sites[stable.site].clearance
        outside = np.flatnonzero(np.abs(path - path[0]).max(axis=1) > 0.3 * room)
        for leaving, unstable, other in (saddle for saddle in saddles if len(outside) and not saddle[1].start.stable):
            nearest = _distance_to(other, path[outside[0], 0], path[outside[0], 1])
            if nearest < 5e-3 * room and (halves := _meet(system, unstable, stable, path[outside[0]] * scale, room)):
                found.append((leaving, arriving, halves))
    return found


@kernel
def _distance_to(line: Floats, x: float, y: float) -> float:
    least = np.inf
    for index in range(len(line) - 1):
        u, v = line[index + 1, 0] - line[index, 0], line[index + 1, 1] - line[index, 1]
        dx, dy = x - line[index, 0], y - line[index, 1]
        share = min(max((dx * u + dy * v) / (u * u + v * v + 1e-300), 0.0), 1.0)
        least = min(least, (dx - share * u) ** 2 + (dy - share * v) ** 2)
    return least**0.5


def _meet(system: System, unstable: _Branch, stable: _Branch, point: Floats, room: float) -> list[Floats]:
    scale = np.array(system.scale)
    heading = values_at(system.linearisation, point)[:2] / scale
    heading /= np.hypot(*heading)
    section = np.array([[*point, *heading / scale, *heading[::-1] * [-1, 1] / scale, -0.01 * room, 0.01 * room]])
    ends, halves = [], []
    for branch, direction in ((unstable, 1), (stable, -1)):
        limits = system.limits(direction * np.inf, TIGHT, (room * scale[0], room * scale[1]), turns=_TURNS)
        end, steps = integrate(system.flow, branch.start.x, branch.start.y, limits, section, NO_TARGETS, True)
        ends.append(end.place if end.status == CROSSED else np.nan)
        halves.append(steps)
    joined = abs(ends[0] - ends[1]) < _LOOP_GAP * room + 1e-13 / room
    return halves if joined and not _passes_saddle(system, halves[0], stable.start, room) else []


def _passes_saddle(system: System, steps: Floats, goal: Departure, room: float) -> bool:
    """An orbit that all but stops on the way is a chain of two connections, each of which is found by itself."""
    points = sample_steps(steps, 1)[:2]
    scale = np.array(system.scale)[:, None]
    ends = (points[:, :1], np.array(goal[:2])[:, None])
    clear = np.all([np.abs((points - end) / scale).max(axis=0) > 0.1 * room for end in ends], axis=0)
    speeds = np.hypot(*values_over(system.linearisation, np.ascontiguousarray(points))[:2] / scale)
    slowest = points[:, np.where(clear, speeds, np.inf).argmin()]
    x, y, converged = newton(system.linearisation, *slowest, *1e-6 * scale[:, 0])
    return bool(clear.any() and converged and system.distance((x, y), slowest) < 1e-3 * room)
