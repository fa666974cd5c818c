"""The branches of cycles that meet jumps or resets: where they are started, and what their ends mean."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise, product

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.outline import extent_of
from dynamics.flow.system import System
from dynamics.flow.tape import values_over
from dynamics.flow.winding import same_orbit_on
from dynamics.kinds.kind import CycleBranches, Features
from dynamics.kinds.switching.endings import CycleEnds
from dynamics.kinds.switching.event_maps import ResetMap, SectionMap, section_through
from dynamics.kinds.switching.grazing import Graze, graze_beside
from dynamics.kinds.switching.portrait_kind import SwitchingPortraits
from dynamics.kinds.switching.reset_search import search_resets
from dynamics.methods.continuation.arc import LAST
from dynamics.methods.continuation.family import Family, spread
from dynamics.methods.cycles.branch_finder import SAME_PARAMETER, BranchFinder, CycleTrail, Seed
from dynamics.methods.local.equilibrium_branches import BRANCH_TROUBLES, Equilibria
from dynamics.methods.maps.equations import FixedPoints
from dynamics.methods.maps.leg import MapLeg
from dynamics.methods.maps.newton import fixed_points
from dynamics.methods.maps.period_map import TIGHT, periodic_at
from dynamics.methods.maps.periodic import BACKWARD, FORWARD, Periodic
from dynamics.methods.maps.tracer import MapTracer
from dynamics.methods.pieces.borders import margins
from dynamics.model.expression import substitute
from dynamics.model.switches import frozen, modes_as_formulas
from dynamics.results.diagrams import SpecialPoint, special_point
from dynamics.results.doubts import Trouble
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import Cycle

# Of the range
_BESIDE_EVENT = 1e-2  # where a portrait is taken
_BESIDE_HOPF = 2e-4  # nearer, since the small cycles soon meet a jump
_NARROWEST = 3e-3  # between events that are closer, none is
_AT_GRAZE = 1e-3  # a branch that stops further from a graze has not reached it

_SMALLEST = 1e-3  # in scales: a smaller cycle is found where it has grown
_LIKE_GRAZE = 0.02  # of a cycle's size, between its extent and that of a grazing one


class CycleSearch:
    def __init__(
        self,
        family: Family,
        equilibria: Equilibria,
        portraits: SwitchingPortraits,
        smooth: CycleBranches,
        *,
        only_resets: bool,
    ) -> None:
        """`smooth` has what the smooth kind has followed. With `only_resets`, that is every cycle of the field."""
        self.family, self.ends = family, CycleEnds(equilibria, [one for one in smooth.points if one.kind != "LPC"])
        self._tracer = MapTracer(family, self.ends.arrives)
        self.finder = BranchFinder(self._tracer)
        self.grazes: list[Graze] = []
        self._equilibria, self._portraits, self._smooth, self._only_resets = equilibria, portraits, smooth, only_resets
        self._smooth_trails = [CycleTrail[MapLeg, None](family, [], line, 1) for line in smooth.lines]

    def run(self, samples: int) -> None:
        family, finder = self.family, self.finder
        for value in family.ledger.while_in_time(self._values(samples)):
            finder.add_through(self._seeds(value))
        for corner in [event for event in finder.events if event.kind == "LPC"]:
            if self._add_graze(corner.solved.problem, corner.solved.unknowns):
                finder.events.remove(corner)
        halves = (half.track for trail in finder.trails for half in trail.halves)
        stops = [track.last for track in halves if track.end in BRANCH_TROUBLES]
        for leg in stops:  # first, since two branches meet at each graze, and only one of them may lead to it
            self._add_graze(leg.problem, leg.unknowns)
        explained = set()
        for leg in family.ledger.while_in_time(stops):
            if self._is_grazing(leg) or self.ends.reached_by(leg):
                explained.add(tuple(family.in_diagram(leg.unknowns).tolist()))
        family.ledger.settle(BRANCH_TROUBLES.values(), lambda one: one.parameters in explained)

    def points(self) -> list[SpecialPoint]:
        """Without those that the smooth kind has."""
        folds = [
            special_point("LPC", one.unknowns[LAST:], one.unknowns, period=one.cycle.period) for one in self.grazes
        ]
        return [
            point
            for point in self.finder.points() + folds + self.ends.loops
            if not self._has(self._smooth.points, point)
        ]

    def _has(self, points: list[SpecialPoint], point: SpecialPoint) -> bool:
        return any(one.kind == point.kind and self.family.apart(one.p, point.p) < SAME_PARAMETER for one in points)

    def _values(self, samples: int) -> list[float]:
        """Spread over the range, between the events of the equilibria, and beside each."""
        (low,), (high,), (span,) = self.family.low, self.family.high, self.family.span
        events = sorted(event.point[LAST] for event in self._equilibria.events)
        hopf_points = [] if self._only_resets else [point[LAST] for point in self._equilibria.points_of("H")]
        values = [*spread(low, high, samples), *((a + b) / 2 for a, b in pairwise(events) if b - a > _NARROWEST * span)]
        values += [event + side * _BESIDE_EVENT * span for event, side in product(events, (-1, 1))]
        values += [hopf + side * _BESIDE_HOPF * span for hopf, side in product(hopf_points, (-1, 1))]
        return [float(value) for value in values if low < value < high]

    def _seeds(self, value: float) -> Iterator[Seed[MapLeg]]:
        system, ledger = self.family.at([value]), self.family.ledger_at([value])
        features = self._features(system, ledger.draft() if self._only_resets else ledger)
        for cycle in () if self._only_resets else features.cycles:
            extent = extent_of(cycle.x, cycle.y)
            if system.domain.distance(extent.size) < _SMALLEST:
                continue
            if any(trail.has_extent((*extent, value)) for trail in self._smooth_trails):
                continue
            period_map = _section_map_of(system, cycle)
            if orbit := _fixed_point_of(period_map, FORWARD if cycle.stable else BACKWARD):
                yield self._tracer.seed(period_map, orbit, value)
            else:
                ledger.report(Trouble.BRANCH_NOT_STARTED, subject="cycles")
        if system.resets:
            _, found = search_resets(system, features, ledger, is_thorough=False)
            yield from (self._tracer.seed(ResetMap(system), orbit, value) for orbit in found.periodic)

    def _features(self, system: System, ledger: Ledger) -> Features:
        meetings = self._portraits.meetings(system, ledger)
        return self._portraits.of_field(system, meetings, system.domain.frame, ledger)[0]

    def _add_graze(self, problem: FixedPoints, point: Floats) -> bool:
        family, graze = self.family, graze_beside(problem, point)
        if graze is None or family.apart(graze.unknowns, point) > _AT_GRAZE:
            return False
        if not any(family.apart(graze.unknowns, other.unknowns) < _AT_GRAZE**2 for other in self.grazes):
            self.grazes.append(graze)
        return True

    def _is_grazing(self, leg: MapLeg) -> bool:
        """Whether its cycle is as good as one that is known to graze."""
        family, orbit = self.family, leg.problem.orbit_at(leg.unknowns)
        near = [one.cycle.extent for one in self.grazes if family.apart(one.unknowns, leg.unknowns) < _AT_GRAZE]
        return orbit is not None and any(
            same_orbit_on(family.domain, extent, leg.problem.map.extent(orbit), _LIKE_GRAZE) for extent in near
        )


def _section_map_of(system: System, cycle: Cycle) -> SectionMap:
    """Its section lies where the cycle moves fastest, among the points that are clear of every jump."""
    domain, points = system.domain, np.array([cycle.x, cycle.y])
    speeds = np.hypot(*values_over(system.tape(system.rates), points) / domain.scales[:, None])
    field = frozen(system.formulas)
    formulas = modes_as_formulas(field) if field else {}
    switches = substitute([switch.value for switch in field.switches if not switch.is_floor], formulas) if field else []
    room = np.min([np.abs(margins(system, [value], points)) for value in switches] or [np.ones(len(speeds))], axis=0)
    point = points[:, int(np.nanargmax(np.sqrt(speeds) * np.minimum(room, 1.0)))]
    size = min(domain.distance((np.ptp(cycle.x), np.ptp(cycle.y))), 1.0)
    section = section_through(domain, point, system.rates_at(point), size)
    return SectionMap(system, section, size, cycle.period, cycle.winding)


def _fixed_point_of(period_map: SectionMap, direction: int) -> Periodic | None:
    images_of = partial(period_map.images, count=1, tolerance=TIGHT, direction=direction)
    start = np.array([period_map.section[: period_map.space.dimension]])
    roots, _ = fixed_points(period_map.space, images_of, start, TIGHT)
    return periodic_at(period_map, roots[0], 1, direction) if len(roots) else None
