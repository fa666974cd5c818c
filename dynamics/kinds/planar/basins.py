"""The fates of starting points. An orbit is settled at a sink, or once it crosses a trap of the cycle search."""

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats, Ints
from dynamics.flow.events import Stop, Target, as_sections, as_targets
from dynamics.kinds.planar.batches import endings
from dynamics.kinds.planar.cycles.return_map import TIGHT
from dynamics.kinds.planar.separatrices import trace_separatrices
from dynamics.kinds.planar.survey import Survey
from dynamics.methods.drawing.fates import COMMON_FATES, FAR, FATE_OF_STOP, UNDECIDED, Fates, cycle_fate, fate_of
from dynamics.methods.drawing.orbits import CYCLE_POINTS, path_of
from dynamics.model.model import Box
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import Equilibrium, Path, SingularPoint

# An orbit has arrived within this share of a sink's clearance. With no cycle about, nothing small can be in its way.
_NEAR_AMONG_CYCLES, _NEAR = 1e-6, 1e-3
_TOLERANCE, _TOLERANCE_POWER = 1e-6, 1.5  # it falls with this power of the view's size
_FATE_BY_STOP = np.array([FATE_OF_STOP.get(stop, UNDECIDED) for stop in Stop])


def fates_of(found: Survey, view: Box, ledger: Ledger) -> Fates:
    system, domain, cycles, traps = found.system, found.system.domain, found.closed.cycles, found.closed.traps
    points: list[Equilibrium | SingularPoint] = [*(site.equilibrium for site in found.sites), *found.singular]
    rooms = [*(site.clearance for site in found.sites), *[1.0] * len(found.singular)]
    first_point, first_cycle = len(COMMON_FATES), len(COMMON_FATES) + len(points)
    fates = [*COMMON_FATES, *map(fate_of, points), *(cycle_fate(cycle.period) for cycle in cycles)]

    sinks = [place for place, point in enumerate(points) if point.attracts]
    radii = (_NEAR_AMONG_CYCLES if cycles else _NEAR) * domain.scales
    targets = as_targets(Target(points[place].x, points[place].y, *rooms[place] * radii) for place in sinks)
    sections = as_sections(trap.section for trap in traps)
    fate_by_target = first_point + np.array(sinks, int)
    fate_by_section = np.array(
        [first_point + (t.site or 0) if t.cycle is None else first_cycle + t.cycle for t in traps]
    )
    tolerance = max(_TOLERANCE * min(domain.share_of(view), 1.0) ** _TOLERANCE_POWER, TIGHT)
    limits = system.limits(tolerance=tolerance, far=FAR * domain.reach_of(view), steps=budgets.BASIN_STEPS)

    def follow(starts: Floats) -> Ints:
        x, y = starts
        stops, which = endings(system.flow, x, y, limits, sections, targets)
        labels, crossed, arrived = _FATE_BY_STOP[stops], stops == Stop.CROSSED.value, stops == Stop.ARRIVED.value
        labels[crossed], labels[arrived] = fate_by_section[which[crossed]], fate_by_target[which[arrived]]
        return labels

    separatrices, _ = trace_separatrices(system, found.sites, found.landmarks, view, ledger)
    edges: list[Path] = [line for line in separatrices if line.stable]
    edges += [path_of(cycle.steps, view, CYCLE_POINTS) for cycle in cycles if not cycle.stable]
    return Fates(follow, fates, edges)
