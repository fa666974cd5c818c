"""The branches of cycles that meet jumps or resets: where they are started, and what their ends mean."""

from collections.abc import Iterator
from itertools import pairwise, product

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.system import System
from dynamics.flow.tape import values_over
from dynamics.kinds.kind import Features
from dynamics.kinds.switching.grazing import Graze, graze_beside
from dynamics.kinds.switching.portrait_kind import SwitchingPortraits
from dynamics.kinds.switching.resets import map_of_resets
from dynamics.methods.continuation.arc import LAST
from dynamics.methods.continuation.family import Family, spread
from dynamics.methods.local.equilibrium_branches import Equilibria
from dynamics.methods.maps.equations import FixedPoints
from dynamics.methods.maps.leg import section_through
from dynamics.methods.maps.period_map import TIGHT, Chart, PeriodMap
from dynamics.methods.maps.periodic import Periodic, periodic_at, solved, steps_of
from dynamics.methods.maps.periodic_branches import MapBranches
from dynamics.methods.maps.search import MapSearch
from dynamics.methods.pieces.borders import margins
from dynamics.model.expression import substitute
from dynamics.model.switches import frozen, modes_as_formulas
from dynamics.results.diagrams import SpecialPoint, special_point
from dynamics.results.doubts import Trouble
from dynamics.results.ends import End
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import Cycle

# Of the range
_BESIDE_EVENT = 1e-2  # where a portrait is taken
_BESIDE_HOPF = 2e-4  # nearer, since the small cycles soon meet a jump
_AT_END = 3e-3  # a branch that stops so near a point at which cycles end has reached it
_AT_GRAZE = 1e-3

_AT_SADDLE = _SMALLEST = 1e-3  # in scales


class CycleSearch:
    def __init__(
        self, family: Family, equilibria: Equilibria, portraits: SwitchingPortraits, *, only_resets: bool
    ) -> None:
        self.family, self.found = family, MapBranches(family)
        self.loops: list[SpecialPoint] = []
        self.grazes: list[Graze] = []
        self._equilibria, self._portraits, self._only_resets = equilibria, portraits, only_resets

    def run(self, samples: int, known: list[SpecialPoint]) -> None:
        """`known` are the points of cycles that were followed in another way."""
        family = self.family
        for value in family.ledger.while_in_time(self._values(samples)):
            for orbit in self._orbits(family.at([value]), family.ledger_at([value])):
                self.found.add_through(orbit, value)
        for track in (track for branch in self.found.branches for track in branch):
            if track.end == End.LOST and track.arcs:
                self._explain(track.arcs[LAST].problem, track.arcs[LAST].points[LAST], known)
        for corner in [event for event in self.found.events if event.kind == "LPC" and event.orbit.chart.section]:
            if self._add_graze(FixedPoints(family, self.found.map, corner.orbit.chart), corner.unknowns):
                self.found.events = [event for event in self.found.events if event is not corner]
        ends = [event.point[LAST] for event in self._equilibria.events if event.kind != "H"]
        ends += [point.p[0] for point in (*self.loops, *known) if point.kind in ("HL", "HET")]
        self._settle(ends, _AT_END)
        self._settle([graze.unknowns[LAST] for graze in self.grazes], _AT_GRAZE)

    def points(self) -> list[SpecialPoint]:
        folds = [special_point("LPC", one.unknowns[LAST:], one.unknowns, period=one.period) for one in self.grazes]
        return self.found.points() + folds + self.loops

    def _values(self, samples: int) -> list[float]:
        """Spread over the range, between the events of the equilibria, and beside each."""
        (low,), (high,), (span,) = self.family.low, self.family.high, self.family.span
        events = sorted(event.point[LAST] for event in self._equilibria.events)
        hopf_points = [] if self._only_resets else [point[LAST] for point in self._equilibria.points_of("H")]
        values = [*spread(low, high, samples), *((a + b) / 2 for a, b in pairwise(events) if b - a > _AT_END * span)]
        values += [event + side * _BESIDE_EVENT * span for event, side in product(events, (-1, 1))]
        values += [hopf + side * _BESIDE_HOPF * span for hopf, side in product(hopf_points, (-1, 1))]
        return [float(value) for value in values if low < value < high]

    def _orbits(self, system: System, ledger: Ledger) -> Iterator[Periodic]:
        features = self._features(system, ledger.draft() if self._only_resets else ledger)
        for cycle in () if self._only_resets else features.cycles:
            if system.domain.distance((np.ptp(cycle.x), np.ptp(cycle.y))) < _SMALLEST:
                continue  # it is found where it has grown
            if orbit := _as_fixed_point(PeriodMap(system), cycle):
                yield orbit
            else:
                ledger.report(Trouble.BRANCH_NOT_STARTED, subject="cycles")
        if system.resets:
            yield from MapSearch(map_of_resets(system, features), ledger, is_thorough=False).run().periodic

    def _features(self, system: System, ledger: Ledger) -> Features:
        meetings = self._portraits.meetings(system, ledger)
        return self._portraits.of_field(system, meetings, system.domain.frame, ledger)[0]

    def _explain(self, problem: FixedPoints, point: Floats, known: list[SpecialPoint]) -> None:
        """A branch that could go no further may have come to touch a jump, or a saddle."""
        family, orbit = self.family, problem.orbit_at(point)
        if orbit is None or self._add_graze(problem, point):
            return
        if any(family.apart(loop.p, point) < _AT_END for loop in (*self.loops, *known) if loop.kind == "HL"):
            return
        system, steps = family.at(point), steps_of(problem.map, orbit)
        starts = np.column_stack([steps["x"][:, 0], steps["y"][:, 0]])
        for root in self._portraits.meetings(system, family.ledger.draft()).equilibria:
            is_saddle = np.linalg.det(system.jacobian_at(root.at)) < 0
            if is_saddle and problem.map.gaps(starts, np.array(root.at)).min(initial=np.inf) < _AT_SADDLE:
                self.loops.append(special_point("HL", point[LAST:], np.array(root.at)))

    def _add_graze(self, problem: FixedPoints, point: Floats) -> bool:
        family, graze = self.family, graze_beside(problem, point)
        if graze is None or family.apart(graze.unknowns, point) > _AT_GRAZE:
            return False
        if not any(family.apart(graze.unknowns, other.unknowns) < _AT_GRAZE**2 for other in self.grazes):
            self.grazes.append(graze)
        return True

    def _settle(self, values: list[float], slack: float) -> None:
        family = self.family
        places = [family.in_diagram([value]) for value in values]
        family.ledger.settle(
            [Trouble.BRANCH_LOST, Trouble.BRANCH_BUDGET],
            lambda one: any(
                np.abs(place - np.array(one.parameters)).max() < slack * family.span[0] for place in places
            ),
        )


def _as_fixed_point(period_map: PeriodMap, cycle: Cycle) -> Periodic | None:
    """On a section where it moves fastest, among the points that are clear of every jump."""
    system, domain, points = period_map.system, period_map.domain, np.array([cycle.x, cycle.y])
    speeds = np.hypot(*values_over(system.tape(system.rates), points) / domain.scales[:, None])
    field = frozen(system.formulas)
    formulas = modes_as_formulas(field) if field else {}
    switches = substitute([switch.value for switch in field.switches if not switch.is_floor], formulas) if field else []
    room = np.min([np.abs(margins(system, [value], points)) for value in switches] or [np.ones(len(speeds))], axis=0)
    point = points[:, int(np.nanargmax(np.sqrt(speeds) * np.minimum(room, 1.0)))]
    direction, size = 1 if cycle.stable else -1, min(domain.distance((np.ptp(cycle.x), np.ptp(cycle.y))), 1.0)
    across, up = cycle.winding
    section = section_through(period_map, point, system.rates_at(point), size)
    chart = Chart(1, direction, (direction * across, direction * up), section)
    roots = solved(period_map, point[None], chart, TIGHT).points
    return periodic_at(period_map, roots[0], chart) if len(roots) else None
