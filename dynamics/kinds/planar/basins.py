"""The fates of starting points. An orbit is settled at a sink, or once it crosses a trap of the cycle search."""

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats, Ints
from dynamics.flow.events import Stop, Target, as_sections, as_targets
from dynamics.flow.winding import wrapped_line
from dynamics.kinds.planar.cycles.findings import Trap
from dynamics.kinds.planar.cycles.return_map import TIGHT
from dynamics.kinds.planar.orbit_ends import endings
from dynamics.kinds.planar.separatrices import trace_separatrices
from dynamics.kinds.planar.survey import Survey
from dynamics.methods.drawing.fates import (
    AT_REST,
    COMMON_FATES,
    FAR,
    FATE_OF_STOP,
    UNDECIDED,
    Fates,
    cycle_fate,
    fate_of,
)
from dynamics.methods.drawing.orbits import CYCLE_POINTS, path_of
from dynamics.methods.equilibria.nearby import equilibrium_near
from dynamics.model.domain import Domain
from dynamics.model.model import Box
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import Equilibrium, Fate, Path, SingularPoint

# An orbit has arrived within this share of a sink's clearance. With no cycle about, nothing small can be in its way.
_NEAR_AMONG_CYCLES = 1e-6
_NEAR = 1e-3  # with none
_TOLERANCE = 1e-6  # of integration, in the usual view
_TOLERANCE_POWER = 1.5  # it falls with this power of the view's size
_LAPS = 0.9  # after which an orbit is wrapped
_QUICK_BATCH = 128  # enough to keep the lanes of flow/lanes.py full
_AT_SINK = 1e-5  # in scales
_BEYOND = Fate("equilibrium", "a sink outside the searched box")
_ENDLESS = Fate("attractor", "winding round the torus for ever")
_FATE_BY_STOP = np.array([FATE_OF_STOP.get(stop, UNDECIDED) for stop in Stop])


def fates_of(found: Survey, view: Box, ledger: Ledger) -> Fates:
    system, domain = found.system, found.system.domain
    sorter = _Sorter(found, view)
    if found.closed.drift and not (found.sites or found.singular):
        return Fates(lambda starts: np.full(starts.shape[1], len(sorter.fates)), [*sorter.fates, _ENDLESS], [])
    separatrices, _ = trace_separatrices(system, found.sites, found.landmarks, view, ledger)
    edges: list[Path] = [line for line in separatrices if line.stable]
    edges += [path_of(domain, cycle.steps, view, CYCLE_POINTS) for cycle in found.closed.cycles if not cycle.stable]
    fates = Fates(sorter.follow, sorter.fates, [Path(*wrapped_line(domain, edge.x, edge.y)) for edge in edges])
    return fates if system.follows_jumps or system.is_large else fates._replace(batch=_QUICK_BATCH)


class _Sorter:
    """It gives starts their places in `fates`, a list that grows when a sink outside the search is met."""

    def __init__(self, found: Survey, view: Box) -> None:
        system, domain, cycles = found.system, found.system.domain, found.closed.cycles
        points: list[Equilibrium | SingularPoint] = [*(site.equilibrium for site in found.sites), *found.singular]
        first_point, first_cycle = len(COMMON_FATES), len(COMMON_FATES) + len(points)
        self._system, self.fates = system, [*COMMON_FATES, *(fate_of(point, domain.dimension) for point in points)]
        self.fates += [cycle_fate(cycle.period, cycle.winding) for cycle in cycles]

        sinks = [place for place, point in enumerate(points) if point.attracts]
        rooms = [*(site.clearance for site in found.sites), *[1.0] * len(found.singular)]
        radii = (_NEAR_AMONG_CYCLES if cycles else _NEAR) * domain.scales
        self._targets = [Target(points[place].x, points[place].y, *rooms[place] * radii) for place in sinks]
        self._by_target = [first_point + place for place in sinks]

        traps = [copy for trap in found.closed.traps for copy in _copies(domain, trap)]
        self._sections = as_sections(trap.section for trap in traps)
        self._by_section = np.array(
            [first_point + (trap.site or 0) if trap.cycle is None else first_cycle + trap.cycle for trap in traps]
        )

        self._by_stop = _FATE_BY_STOP.copy()
        if system.follows_jumps:  # where an orbit can come to rest in a finite time
            self._by_stop[[Stop.TIME_UP, Stop.STUCK]] = len(self.fates)
            self.fates.append(AT_REST)

        tolerance = max(_TOLERANCE * min(domain.share_of(view), 1.0) ** _TOLERANCE_POWER, TIGHT)
        far = FAR * domain.reach_of(view)
        self._limits = system.limits(tolerance=tolerance, far=far, steps=budgets.BASIN_STEPS, laps=_LAPS)

    def follow(self, starts: Floats) -> Ints:
        stops, which, x, y = endings(self._system, starts, self._limits, self._sections, as_targets(self._targets))
        labels, crossed, arrived = self._by_stop[stops], stops == Stop.CROSSED.value, stops == Stop.ARRIVED.value
        labels[crossed], labels[arrived] = self._by_section[which[crossed]], np.take(self._by_target, which[arrived])
        for orbit in np.flatnonzero(labels == UNDECIDED):
            labels[orbit] = self._beyond_search(x[orbit], y[orbit])
        return labels

    def _beyond_search(self, x: float, y: float) -> int:
        """The fate of an orbit that rests at a sink outside a bounded search. That sink becomes a target."""
        system, domain = self._system, self._system.domain
        if system.follows_jumps or domain.searches(x, y):
            return UNDECIDED
        sink = equilibrium_near(system.flow, x, y)
        if not (sink.trace < 0 < sink.determinant and domain.distance(sink.at, (x, y)) < _AT_SINK):
            return UNDECIDED
        for target, fate in zip(self._targets, self._by_target, strict=True):
            if domain.gap(sink.at, (target.x, target.y)) < _AT_SINK:
                return fate
        if _BEYOND not in self.fates:
            self.fates.append(_BEYOND)
        self._targets.append(Target(sink.x, sink.y, *_NEAR_AMONG_CYCLES * domain.scales))
        self._by_target.append(self.fates.index(_BEYOND))
        return self._by_target[-1]


def _copies(domain: Domain, trap: Trap) -> list[Trap]:
    """Those that an orbit can meet before it is wrapped again."""
    section = trap.section
    ruler = np.array([section.ruler_x, section.ruler_y])
    middle = (section.x, section.y) + (section.low + section.high) / 2 * ruler * domain.scales**2
    home = np.array(domain.shift(domain.winding(middle, (0.0, 0.0))))
    shifts = (home + domain.shift(winding) for winding in domain.neighbours())
    return [trap._replace(section=section._replace(x=section.x + dx, y=section.y + dy)) for dx, dy in shifts]
