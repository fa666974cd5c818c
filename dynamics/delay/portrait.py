"""The portrait of a delay equation: a projection of its orbits onto the plane of the present state."""

import math
from dataclasses import replace

import numpy as np

from dynamics.arrays import Floats, Ints
from dynamics.deadline import Deadline
from dynamics.delay.attractors import Attractors, find_attractors
from dynamics.delay.history import Delayed
from dynamics.delay.unstable_manifold import first_return
from dynamics.flow.old.integrate import ARRIVED, ESCAPE, EXTINCTION
from dynamics.flow.old.steps import polyline
from dynamics.flow.old.system import System
from dynamics.model.model import Box, Model
from dynamics.portrait.fates import COMMON_FATES, ESCAPED, EXTINCT, UNDECIDED, Fates, cycle_fate, fate_of
from dynamics.portrait.orbits import TOLERANCE, as_orbit, budgets, escape_radius, natural_time
from dynamics.portrait.results import Cycle, Fate, Loop, Orbit, Path, Portrait, Separatrix, SingularPoint, Vector
from dynamics.portrait.scene import empty_portrait
from dynamics.portrait.summary import summarise

_LOOP_GAP = 1e-7


def delayed_portrait(
    model: Model, system: System, view: Box, starts: list[Vector], time: float | None, deadline: Deadline
) -> Portrait:
    delayed = Delayed(system)
    found = find_attractors(delayed, deadline)
    portrait = empty_portrait(system, view, found.meetings, deadline)
    equilibria = tuple(site.equilibrium for site in found.sites)
    cycles = []
    for cycle in found.cycles:
        t, x, y = polyline(cycle.turn, view, 6000)
        cycles.append(Cycle(x, y, t, True, cycle.period, math.log(max(abs(cycle.multiplier), 1e-300))))
    duration = time or model.time or natural_time(equilibria, [cycle.period for cycle in cycles])
    warnings = [
        "Some orbits had not settled when their budget ran out, so an attractor may be missing."
    ] * found.undecided
    warnings += ["An attractor was found that is not periodic, or whose period is very long."] * bool(found.aperiodic)
    if any(point.attracts is None for point in equilibria):
        warnings.append("Whether one of the equilibria attracts could not be decided.")
    separatrices, loops = _unstable_manifolds(delayed, found, view, deadline)
    reason = "The field is undefined or jumps here."
    portrait = replace(
        portrait,
        delayed=True,
        equilibria=equilibria,
        singular_points=tuple(SingularPoint(root.x, root.y, None, reason) for root in found.meetings.singular),
        separatrices=tuple(separatrices),
        loops=tuple(loops),
        cycles=tuple(cycles),
        aperiodic_attractors=tuple(Path(*polyline(steps, view, 8000)[1:]) for steps in found.aperiodic),
        orbits=tuple(
            _orbit(delayed, start, duration, time is not None, view, 0 if deadline.passed() else len(starts))
            for start in starts
        ),
        warnings=(*portrait.warnings, *warnings),
    )
    return replace(portrait, summary=summarise(model, portrait, found.dies_out, found.escapes))


def _orbit(delayed: Delayed, start: Vector, time: float, explicit: bool, view: Box, count: int) -> Orbit:
    system, (steps, points) = delayed.system, budgets(count)
    if system.quadrant and min(start) < 0:
        return as_orbit(start, EXTINCTION, np.empty(0), view, points, False)
    far = escape_radius(system, start, explicit)
    status, _, path = delayed.run(delayed.constant(start), system.limits(time, TOLERANCE, far=far, steps=steps))
    return as_orbit(start, status, path[1:], view, points, system.quadrant)


def _unstable_manifolds(
    delayed: Delayed, found: Attractors, view: Box, deadline: Deadline
) -> tuple[list[Separatrix], list[Loop]]:
    """Of each saddle with one unstable root. Its stable manifold has infinite dimension, and is not drawn."""
    system, lines, loops = delayed.system, [], []
    for place, site in enumerate(found.sites):
        unstable = [root for root in site.equilibrium.eigenvalues if root.real > 0]
        if len(unstable) != 1 or deadline.passed():
            continue
        vector = 1e-6 * site.clearance * delayed.eigenvectors(site.at, unstable[0].real)[0].real
        for side in (1, -1):
            if not system.quadrant or (np.array(site.at) + side * vector).min() >= 0:
                history = delayed.along_mode(site.at, unstable[0].real, side * vector)
                _, _, steps = delayed.run(history, system.limits(far=30.0, steps=4000, turns=10))
                back = first_return(delayed, np.array(site.at), side * vector, site.clearance, 1e-12)
                closes = bool(back is not None and abs(back.gap) < _LOOP_GAP and back.nearness < 0.02)
                _, x, y = polyline(back.steps if back and closes else steps, view, 4000)
                loops += [Loop(x, y, "homoclinic")] * closes
                lines.append(Separatrix(x, y, False, place))
    return lines, loops


def delayed_fates(system: System, deadline: Deadline) -> Fates:
    """Over constant histories."""
    delayed = Delayed(system)
    found = find_attractors(delayed, deadline)
    fates = {("equilibrium", place): fate_of(site.equilibrium) for place, site in enumerate(found.sites)}
    fates |= {("cycle", place): cycle_fate(cycle.period) for place, cycle in enumerate(found.cycles)}
    fates |= {
        ("attractor", place): Fate("attractor", "an attractor with no period") for place in range(len(found.aperiodic))
    }
    labels = [len(COMMON_FATES) + list(fates).index(owner) for owner in found.owners]
    limits, history = system.limits(tolerance=1e-5, far=1e3, steps=4000), delayed.constant((0.0, 0.0))

    def label(start: Floats) -> int:
        history[0, :2, 0] = start
        status, which, _ = delayed.run(history, limits, found.targets)
        return labels[which] if status == ARRIVED else {EXTINCTION: EXTINCT, ESCAPE: ESCAPED}.get(status, UNDECIDED)

    def follow(starts: Floats) -> Ints:
        return np.array([label(start) for start in starts.T])

    return Fates(follow, [*COMMON_FATES, *fates.values()], [])
