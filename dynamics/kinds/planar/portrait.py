"""What a survey looks like in one view."""

import numpy as np

from dynamics.flow.outline import FINELY_SAMPLED, extent_of
from dynamics.flow.system import PROBES, System
from dynamics.flow.tape import values_over
from dynamics.flow.winding import line_on, same_orbit_on
from dynamics.kinds.kind import Features
from dynamics.kinds.planar.cycles.drift import rotation_number
from dynamics.kinds.planar.cycles.findings import ClosedOrbit
from dynamics.kinds.planar.landmarks import FORWARD
from dynamics.kinds.planar.separatrices import trace_separatrices
from dynamics.kinds.planar.survey import Survey
from dynamics.methods.drawing.fates import FAR
from dynamics.methods.drawing.orbits import CYCLE_POINTS, FAMILY_POINTS, OrbitPlan, path_of
from dynamics.methods.drawing.ways_out import WaysOut
from dynamics.methods.lines import nearest_on
from dynamics.model.domain import Domain
from dynamics.model.model import Box, Point
from dynamics.results.doubts import Trouble
from dynamics.results.ledger import Concern, Ledger
from dynamics.results.portrait import Cycle, Loop, Orbit

# A glance at where orbits go, for the sentence alone
_GLANCE_TOLERANCE = 1e-5  # since only its end matters
_GLANCE_STEPS = 300  # so that it costs little
_GLANCE_TURNS = 3  # after which it is on a cycle or a spiral
_FAR_ALONG_AXIS = np.logspace(1, 8, 15)  # times the distance of the outermost equilibrium, or one scale
_BEYOND_ALL = 1e12  # scales; outside a bounded search, anything may lie nearer

_ON_LOOP = 0.01  # of its size


def features_of(found: Survey, view: Box, ledger: Ledger) -> Features:
    domain = found.system.domain
    separatrices, loops = trace_separatrices(found.system, found.sites, found.landmarks, view, ledger)
    ledger.settle([Trouble.UNRESOLVED_CYCLE], lambda concern: any(_lies_on(domain, concern, loop) for loop in loops))
    if found.system.jumps and not found.system.follows_jumps:
        ledger.report(Trouble.JUMPS)
    families = [steps for family in found.closed.families.values() for steps in family]
    return Features(
        equilibria=tuple(site.equilibrium for site in found.sites),
        singular_points=tuple(found.singular),
        separatrices=tuple(separatrices),
        loops=tuple(loops),
        cycles=tuple(
            _drawn(domain, cycle, view) for cycle in found.closed.cycles if not _is_loop(domain, cycle, loops)
        ),
        closed_families=tuple(path_of(domain, steps, view, FAMILY_POINTS) for steps in families),
        rotation_number=rotation_number(found.system, found.closed.drift) if found.closed.drift else None,
    )


def trace_orbit(plan: OrbitPlan, start: Point) -> Orbit:
    halves = []
    for limits in (plan.limits(start), plan.limits_of_past(start)):
        end, steps = plan.system.follow(start, limits)
        halves.append(plan.drawn(start, end.stop, steps))
    future, past = halves
    return Orbit(future.x, future.y, future.t, future.end, past)


def _escapes_along_axis(system: System) -> bool:
    """Far out on an invariant axis that attracts, orbits go where the axis's own flow takes them, however slowly."""
    domain = system.domain
    for across in (place for place in (0, 1) if system.invariant_axes[place] and not domain.angles):
        along, points = 1 - across, np.zeros((2, len(_FAR_ALONG_AXIS)))
        points[along] = _FAR_ALONG_AXIS * domain.outermost * domain.scale[along]
        f, g, a, _, _, d = values_over(system.linearisation, points)
        if ((f, g)[along] > 0).all() and ((a, d)[across] < 0).all():
            return True
    return False


def ways_out_of(found: Survey, ledger: Ledger) -> WaysOut:
    system, domain, ways = found.system, found.system.domain, WaysOut()
    far = FAR if domain.is_whole else _BEYOND_ALL
    limits = system.limits(tolerance=_GLANCE_TOLERANCE, far=far, steps=_GLANCE_STEPS, turns=_GLANCE_TURNS)
    # Each basin that a saddle borders is entered by one of its unstable separatrices.
    starts = [(one.x, one.y) for site in found.sites for one in site.departures if not one.stable]
    # A slow spiral outlasts a glance, but the search for cycles has seen where it goes.
    ways.escapes = domain.is_whole and (found.closed.spirals_out or _escapes_along_axis(system))
    for x, y in [*(domain.in_frame(*shares) for shares in PROBES), *starts]:
        if domain.is_interior(x, y) and not ledger.out_of_time():
            end, _ = system.follow((x, y), limits, targets=found.landmarks.targets[FORWARD])
            ways.note(domain, end)
    return ways


def _drawn(domain: Domain, cycle: ClosedOrbit, view: Box) -> Cycle:
    t, x, y = np.ascontiguousarray(line_on(domain, cycle.steps, view, CYCLE_POINTS)[:, :: cycle.direction])
    across, up = domain.shift(domain.winding((x[0], y[0]) if any(cycle.winding) else (x.mean(), y.mean()), (0.0, 0.0)))
    stability = cycle.stable, cycle.period, cycle.log_multiplier, cycle.semistable
    return Cycle(x + across, y + up, t - t[0], *stability, cycle.winding)


def _is_loop(domain: Domain, cycle: ClosedOrbit, loops: list[Loop]) -> bool:
    """On a homoclinic curve, rounding can turn the loop into a cycle that no one could tell from it."""
    extents = (extent_of(loop.x, loop.y, domain.shift(cycle.winding)) for loop in loops)
    return any(same_orbit_on(domain, cycle.extent, extent, FINELY_SAMPLED) for extent in extents)


def _lies_on(domain: Domain, concern: Concern, loop: Loop) -> bool:
    size, line = extent_of(loop.x, loop.y).size, np.column_stack([loop.x, loop.y])
    copies = (np.add(concern.state or (), domain.shift(winding)) for winding in domain.neighbours())
    return any(nearest_on(line / size, point / size).distance < _ON_LOOP for point in copies)
