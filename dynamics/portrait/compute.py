"""The whole portrait, in one call."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from dynamics.deadline import DEFAULT_SECONDS, Deadline
from dynamics.delay.portrait import delayed_portrait
from dynamics.errors import InputError
from dynamics.flow.old.integrate import ESCAPE, EXTINCTION, NO_SECTIONS, integrate
from dynamics.flow.old.steps import polyline
from dynamics.flow.old.system import System, make_system
from dynamics.model.model import Box, Model
from dynamics.model.values import parameter_values
from dynamics.portrait.cycles.search import ClosedOrbit
from dynamics.portrait.framing import checked_box, view_or_default
from dynamics.portrait.orbits import natural_time, orbit_warnings, trace_orbit
from dynamics.portrait.results import Cycle, Path, Portrait, Vector
from dynamics.portrait.scene import empty_portrait
from dynamics.portrait.separatrices import trace_separatrices
from dynamics.portrait.summary import summarise
from dynamics.portrait.survey import Survey, doubts, survey


def compute_portrait(
    model: Model,
    parameters: Mapping[str, float | str] | None = None,
    *,
    view: Sequence[float] | None = None,
    search: Sequence[float] | None = None,
    orbits: Sequence[Sequence[float]] = (),
    time: float | None = None,
    seconds: float = DEFAULT_SECONDS,
) -> Portrait:
    """Every equilibrium, nullcline, separatrix and cycle of a model, and the orbits from some starting points.

    Parameters are numbers or exact text such as "49/3"; those left out keep the model's defaults. Curves are
    resolved for `view`, which is (xmin, xmax, ymin, ymax). A catalogue model is searched over its whole domain,
    and typed equations in `search`, which defaults to the view. After `seconds` the call returns what it has,
    with a warning. Bad input raises InputError.
    """
    deadline = Deadline(seconds)
    system, box = system_for(model, parameters, view, search)
    starts = [(float(x), float(y)) for x, y in orbits]
    if not all(abs(value) < 1e100 for start in starts for value in start):
        raise InputError("An orbit needs a finite starting point.", key="orbit")
    if time is not None and not 0 < time < math.inf:
        raise InputError("The time must be a positive number.", key="time")
    with np.errstate(all="ignore"):
        portrait = (_ordinary_portrait if system.delay is None else delayed_portrait)(
            model, system, box, starts, time, deadline
        )
    warnings = (*model.warnings, *portrait.warnings, *orbit_warnings(portrait.orbits), *deadline.warnings())
    return replace(portrait, warnings=warnings)


def system_for(
    model: Model,
    parameters: Mapping[str, float | str] | None,
    view: Sequence[float] | None,
    search: Sequence[float] | None,
) -> tuple[System, Box]:
    values = parameter_values(model, parameters)
    box = view_or_default(model, values, view)
    return make_system(model, values, box if search is None else checked_box(search, "search")), box


def _ordinary_portrait(
    model: Model, system: System, view: Box, starts: list[Vector], time: float | None, deadline: Deadline
) -> Portrait:
    found = survey(system, deadline)
    portrait = empty_portrait(system, view, found.meetings, deadline)
    separatrices, loops = trace_separatrices(system, found.sites, found.landmarks, view, deadline)
    equilibria = tuple(site.equilibrium for site in found.sites)
    cycles = tuple(_drawn(cycle, view) for cycle in found.search.cycles if not _is_loop(cycle, loops))
    duration = time or model.time or natural_time(equilibria, [cycle.period for cycle in cycles])
    orbits = [
        trace_orbit(system, start, duration, time is not None, view, 0 if deadline.passed() else len(starts))
        for start in starts
    ]
    families = [polyline(steps, view, 2000)[1:] for family in found.search.families.values() for steps in family]
    portrait = replace(
        portrait,
        equilibria=equilibria,
        singular_points=tuple(found.singular),
        separatrices=tuple(separatrices),
        loops=tuple(loops),
        cycles=cycles,
        closed_families=tuple(Path(x, y) for x, y in families),
        orbits=tuple(orbits),
        warnings=(*portrait.warnings, *doubts(system, found, bool(loops))),
    )
    return replace(portrait, summary=summarise(model, portrait, *_ways_out(system, found, deadline)))


def _drawn(cycle: ClosedOrbit, view: Box) -> Cycle:
    t, x, y = np.ascontiguousarray(polyline(cycle.steps, view, 6000)[:, :: cycle.direction])
    return Cycle(x, y, t - t[0], cycle.stable, cycle.period, cycle.log_multiplier, cycle.semistable)


def _is_loop(cycle: ClosedOrbit, loops: Sequence[Path]) -> bool:
    """On a homoclinic curve, rounding can turn the loop into a cycle that no one could tell from it."""
    slack = 1e-3 * np.repeat([cycle.extent[1] - cycle.extent[0], cycle.extent[3] - cycle.extent[2]], 2)
    extents = [(loop.x.min(), loop.x.max(), loop.y.min(), loop.y.max()) for loop in loops]
    return any((np.abs(np.subtract(extent, cycle.extent)) < slack).all() for extent in extents)


def _ways_out(system: System, found: Survey, deadline: Deadline) -> tuple[list[bool], bool]:
    """Which variables reach zero, and whether anything escapes, for a few starts spread over the frame."""
    left, right, bottom, top = system.frame
    limits = system.limits(tolerance=1e-5, far=1e3, steps=300, turns=3)
    dies_out, escapes = [False, False], False
    for u, v in ((0.06, 0.07), (0.07, 0.94), (0.93, 0.06), (0.94, 0.93), (0.48, 0.53)):
        x, y = left + u * (right - left), bottom + v * (top - bottom)
        if (not system.quadrant or min(x, y) > 0) and not deadline.passed():
            end, _ = integrate(system.flow, x, y, limits, NO_SECTIONS, found.landmarks.targets[1], False)
            escapes |= end.status == ESCAPE
            dies_out[end.x / system.scale[0] > end.y / system.scale[1]] |= end.status == EXTINCTION
    return dies_out, escapes
