"""The periodic orbits and other attractors of a map. No such search can be complete.

Some orbits are followed until they settle. Then Newton's method starts from those points of a grid at which its
first move is short, which also finds the unstable orbits.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.spatial import KDTree

from dynamics import budgets
from dynamics.arrays import Flags, Floats
from dynamics.flow.events import Ending, Stop
from dynamics.methods.drawing.ways_out import WaysOut
from dynamics.methods.maps.long_run import LongRun, judged
from dynamics.methods.maps.period_map import BACKWARD, FORWARD, LOOSE, TIGHT, Chart, Images, PeriodMap
from dynamics.methods.maps.periodic import SAME_POINT, Periodic, periodic_at, solved
from dynamics.methods.maps.seeds import Grid, grid_for, index_round, near_roots, probes
from dynamics.model.derivative import with_jacobian
from dynamics.results.doubts import Trouble
from dynamics.results.ledger import Ledger

HIGHEST_ORDER = 4  # of the unstable orbits that are sought

_ROUNDS = ((20, 25), (40, 12), (120, 4))  # so many legs, of at most so many orbits
_FINER = 2.5  # times the usual grid, where the index says that a point is missing
_COARSER = 0.6  # likewise, for a diagram
_THINNER = 3  # of the probes, where a reset soon brings them all together
_EARLIER = 5  # legs before its end, at which an orbit must nearly repeat too
_SETTLING = 3.0  # times the slack, by which it may miss there
_MOST_OF_PATTERN = 3  # orbits of one pattern from which Newton's method starts
_LONG_RUN = 1000  # legs of an orbit that has not settled
_MOST_LONG_RUNS = 3  # orbits that are given so many
_LONGEST_PATTERN = 100  # legs
_PILING_UP = 0.03  # of the first time between resets
_RECURRENT = 0.03  # of the distance that an orbit moves in a leg
_ROUGHLY_SAME = 5e-4  # in scales, at the loose tolerance
_CAPTURED = 2e-3  # in scales, from an attractor
_ON_CLOUD = 0.03  # likewise, for half of an orbit's points
_IN_SEARCH = 0.9  # of the points of an attractor, in a search that is bounded
_STRONG_STRETCH = 8.0  # in one period
_FAR_FROM_STABLE = 4.0  # the trace of a stable orbit is below 2
_KEEPS_AREAS = 1e-7
_MOST_OF_FAMILY = 4
_INSTANT = 1e-7  # of the natural time: where resets pile up, their map has a fixed point that is no cycle


@dataclass
class Found:
    periodic: list[Periodic] = field(default_factory=list)
    family: list[Periodic] = field(default_factory=list)  # some of a continuum
    clouds: list[LongRun] = field(default_factory=list)
    ways_out: WaysOut = field(default_factory=WaysOut)
    stays_unsettled: bool = False  # an orbit went on for many legs, and reached nothing that was found


class MapSearch:
    def __init__(self, period_map: PeriodMap, ledger: Ledger, *, is_thorough: bool = True) -> None:
        """For a diagram it is not thorough: it seeks no chaos, and of the unstable orbits only the simplest."""
        self.map, self.ledger, self.is_thorough, self.found = period_map, ledger, is_thorough, Found()
        self._forward = Chart()
        self._known = np.empty((0, 2))

    def run(self) -> Found:
        period_map, starts = self.map, probes(self.map.domain)
        starts = starts if self.is_thorough or period_map.is_forced else starts[::_THINNER]
        trial = period_map.images(starts[:: len(starts) // 3], self._forward, LOOSE, tangents=False)
        if (trial.legs["stop"] == Stop.BUDGET.value).all():
            self.ledger.report(Trouble.RESPONSES_BUDGET)
            return self.found
        tails, unsettled = self._settle(starts)
        if period_map.is_reversible and not self._only_shrinks():
            self._seek_sources(starts)
        grid = grid_for(period_map, tails, self._known, 1.0 if self.is_thorough else _COARSER)
        is_complete = self._scan(grid, HIGHEST_ORDER if self.is_thorough else 1)
        # What lies beyond the fine part of the grid may have a twin beside it.
        has_outlier = grid.side and not all(grid.holds(one.point) for one in self._fixed_points())
        if not is_complete or (has_outlier and period_map.domain.is_whole and not period_map.domain.angles):
            finer = grid_for(period_map, tails, self._known, _FINER if not is_complete else 1.0)
            if not self._scan(finer, 1):
                self.ledger.report(Trouble.RESPONSE_MISSING)
        # A weak resonance is as good as a family, but lies among orbits that are isolated.
        self.found.family = [one for one in self.found.family if not self.found.periodic or one.chart.order == 1]
        if self.found.ways_out.keeps_areas and not self.found.periodic and not self.found.family:
            self._run_long(unsettled[0])  # to see it grow, as at a resonance
        elif not self.found.ways_out.keeps_areas:
            self._follow_the_rest(np.vstack([unsettled, self._beside_unstable()]))
        return self.found

    def _fixed_points(self) -> list[Periodic]:
        return [one for one in self.found.periodic if one.chart.order == 1]

    def _only_shrinks(self) -> bool:
        """If the divergence does not depend on the state, every orbit has the same, so there is no source."""
        _, _, a, _, _, d = with_jacobian(self.map.system.rates)
        return not (a + d).varies and any(one.chart.direction * one.area <= 0 for one in self.found.periodic)

    def _may_go_on(self) -> bool:
        if self.map.work > budgets.MAP_STEPS:
            self.ledger.report(Trouble.RESPONSES_BUDGET)
        return self.map.work <= budgets.MAP_STEPS and not self.ledger.out_of_time()

    def _settle(self, starts: Floats) -> tuple[Floats, Floats]:
        """The late points of the orbits that stay, and the ends of those that reached nothing known."""
        legs, _ = _ROUNDS[0]
        images = self.map.images(starts, Chart(legs), LOOSE, tangents=False)
        self._note_ways_out(images)
        areas = images.legs["area"][images.is_whole]
        self.found.ways_out.keeps_areas = bool(areas.size and np.abs(areas).max() < _KEEPS_AREAS and self.map.is_forced)
        orbits = self._lasting(images)
        self._add_from(np.vstack([orbits[:: len(orbits) // 6 + 1, -1], starts[len(starts) // 2]]), self._forward)
        self._add_patterns(orbits)
        early = images.points[:, : 1 + (not self.map.is_forced)].reshape(-1, 2)
        tails = orbits[:, legs // 2 :].reshape(-1, 2) if self.map.is_forced else np.vstack([early, *orbits])
        return tails[np.isfinite(tails[:, 0])], orbits[:, -1]

    def _lasting(self, images: Images) -> Floats:
        """The orbits that go on, without those whose resets come ever faster."""
        times = np.abs(images.legs["t"][:, 1:])
        is_piling_up = (np.diff(times) < 0).all(axis=1) & (times[:, -1] < _PILING_UP * times[:, 0])
        is_piling_up = (is_piling_up | (times.sum(axis=1) * self.map.system.pace < _INSTANT)) & images.is_whole
        self.found.ways_out.resets_endlessly |= bool(is_piling_up.any())
        return images.points[images.is_whole & ~is_piling_up]

    def _note_ways_out(self, images: Images) -> None:
        for legs in images.legs[~images.is_whole]:
            last = legs[max((legs["work"] > 0).sum() - 1, 0)]
            ending = Ending(Stop(last["stop"]), 0, last["t"], last["x"], last["y"], 0.0, 0.0, 0)
            self.found.ways_out.note(self.map.domain, ending)
            if ending.stop == Stop.BUDGET and self.map.is_forced:
                self.ledger.report(Trouble.RESPONSES_BUDGET)

    def _seek_sources(self, starts: Floats) -> None:
        legs, _ = _ROUNDS[0]
        images = self.map.images(starts[:: len(starts) // 8], Chart(legs // 2, BACKWARD), LOOSE, tangents=False)
        self._add_from(images.points[images.is_whole, -1][:_MOST_OF_PATTERN], Chart(1, BACKWARD))

    def _scan(self, grid: Grid, highest_order: int) -> bool:
        """Whether the indices of the fixed points inside add up to that of the grid's border, if it can be read."""
        highest_order = highest_order if self.map.domain.dimension > 1 or not self.map.is_reversible else 1
        highest_order = (
            HIGHEST_ORDER if self.map.domain.dimension == len(self.map.domain.angles) == 1 else highest_order
        )
        if not len(grid.points) or not self._may_go_on():
            return True
        images = self.map.images(grid.points, Chart(highest_order + (not self.map.is_forced)), LOOSE)
        for order in range(1, highest_order + 1):
            if self._may_go_on():
                self._add_from(near_roots(self.map, grid, images, order, self._known), Chart(order))
        index = index_round(self.map, grid, images)
        if index != self._index_in(grid) and self._may_hide_saddles(images) and self._may_go_on():
            split = Chart(is_split=True)
            guesses = near_roots(self.map, grid, self.map.images(grid.points, split, LOOSE), 1, self._known)
            self._add_from(solved(self.map, guesses, split, LOOSE, self._known).points, self._forward)
        return index is None or bool(self.found.family) or index == self._index_in(grid)

    def _index_in(self, grid: Grid) -> int:
        inside = [one for one in self._fixed_points() if grid.side and grid.holds(one.point)]
        return sum(int(np.sign(np.linalg.det(one.matrix - np.eye(2)))) for one in inside)

    def _may_hide_saddles(self, images: Images) -> bool:
        """Between the points of the grid."""
        scales = self.map.domain.scales
        stretches = np.abs(images.matrices[:, 0] * scales / scales[:, None])
        is_plane = self.map.is_forced and self.map.domain.dimension > 1
        return is_plane and self.map.is_reversible and bool((stretches > _STRONG_STRETCH).any())

    def _beside_unstable(self) -> Floats:
        """A small attractor may lie round one."""
        points = [one.point for one in self._fixed_points() if one.log_multiplier > 0]
        offset = _CAPTURED * self.map.domain.scales * (1.0, 0.7 * (self.map.domain.dimension - 1))
        beside = np.array([point + side * offset for point in points for side in (1, -1)]).reshape(-1, 2)
        return beside[self.map.domain.contains(*beside.T)]

    def _follow_the_rest(self, starts: Floats) -> None:
        for legs, most in _ROUNDS[1:] if self.is_thorough else _ROUNDS[1:2]:
            starts = starts[~self._is_captured(starts)]
            starts = starts[np.unique(np.linspace(0, len(starts) - 1, min(most, len(starts))).astype(int))]
            if not len(starts) or not self._may_go_on():
                return
            images = self.map.images(starts, Chart(legs), LOOSE, tangents=False)
            self._note_ways_out(images)
            orbits = self._lasting(images)
            self._add_patterns(orbits[~self._is_captured(orbits[:, -1])])
            starts = orbits[:, -1]
        self.found.stays_unsettled = not self._is_captured(starts).all()
        if self.is_thorough:
            for orbit in orbits[:_MOST_LONG_RUNS]:
                if not self._is_captured(orbit[-1:])[0] and not self._is_on_cloud(orbit) and self._may_go_on():
                    self._run_long(orbit[-1])

    def _run_long(self, start: Floats) -> None:
        images = self.map.images(start[None], Chart(_LONG_RUN), LOOSE)
        self._note_ways_out(images)
        self._add_patterns(lasting := self._lasting(images))
        if not len(lasting) or self._is_captured(images.points[0, -1:])[0] or self._is_on_cloud(images.points[0]):
            return
        if self.map.is_forced and self.map.domain.searches(*images.points[0].T).mean() < _IN_SEARCH:
            self.found.ways_out.leaves_search = True
            return
        run = judged(self.map, images)
        is_closing_in = run.trend < 0 and any(one.attracts for one in self.found.periodic)
        if run.trend > 0 and run.kind != "undecided":
            self.found.ways_out.grows = True
        elif run.trend > 0 or not (is_closing_in or self.found.family):
            self.found.clouds.append(run._replace(kind="undecided") if run.trend else run)

    def _is_captured(self, points: Floats) -> Flags:
        sinks = np.vstack([np.empty((0, 2)), *(one.points for one in self.found.periodic if one.attracts)])
        return self.map.gaps(points[:, None], sinks).min(axis=1, initial=np.inf) < _CAPTURED

    def _is_on_cloud(self, orbit: Floats) -> bool:
        here = self.map.offsets(orbit[len(orbit) // 2 :], np.zeros(2))
        trees = (KDTree(self.map.offsets(cloud.points, np.zeros(2))) for cloud in self.found.clouds)
        return any(np.median(tree.query(here)[0]) < _ON_CLOUD * np.ptp(tree.data, axis=0).max() for tree in trees)

    def _add_patterns(self, orbits: Floats) -> None:
        """From the orbits that nearly repeat."""
        if not orbits.size:
            return
        gaps = self.map.gaps(orbits[:, -2::-1][:, :_LONGEST_PATTERN], orbits[:, -1:])
        # A chaotic orbit comes back near by chance, but was then nearer still a little earlier, or much further.
        earlier = self.map.gaps(orbits[:, -2 - _EARLIER :: -1][:, :_LONGEST_PATTERN], orbits[:, -1 - _EARLIER, None])
        slack = _RECURRENT * gaps.max(axis=1, keepdims=True) + _ROUGHLY_SAME
        gaps = gaps[:, : earlier.shape[1]]
        repeats = (gaps < slack) & (earlier < _SETTLING * slack) & (gaps < _SETTLING * earlier + _ROUGHLY_SAME)
        orders = np.where(repeats.any(axis=1), repeats.argmax(axis=1) + 1, 0)
        for order in np.unique(orders[orders > 0]).tolist():
            # It may still be flipping from side to side, as it does beside a doubling.
            for count in (order, 2 * order):
                ends = orbits[orders == order, -1]
                ends = ends[~self._is_captured(ends)][:_MOST_OF_PATTERN]
                self._add_from(ends, Chart(count), only_stable=count > HIGHEST_ORDER or not self.is_thorough)

    def _add_from(self, starts: Floats, chart: Chart, *, only_stable: bool = False) -> None:
        largest_trace = _FAR_FROM_STABLE if only_stable and chart.order > 1 else np.inf
        rough = solved(self.map, starts, chart, LOOSE, self._known, largest_trace).points
        while len(rough := rough[self._gaps_to_known(rough) > _ROUGHLY_SAME]) and self._may_go_on():
            guess, rough = rough[0], rough[self.map.gaps(rough, rough[0]) > _ROUGHLY_SAME]
            for point, is_isolated in zip(*solved(self.map, guess[None], chart, TIGHT), strict=True):
                periodic = periodic_at(self.map, self._without_dust(point), chart)
                if periodic and (periodic.log_multiplier <= 0 or not only_stable or periodic.chart.order == 1):
                    self._add(periodic, is_isolated)

    def _without_dust(self, point: Floats) -> Floats:
        """Newton's method comes ever nearer to an origin that is at rest, and never reaches it."""
        if self.map.domain.distance(point) > SAME_POINT**2:
            return point
        origin = np.zeros((1, 2))
        return point if self.map.images(origin, self._forward, LOOSE, tangents=False).points.any() else origin[0]

    def _add(self, periodic: Periodic, is_isolated: bool) -> None:
        found, domain = self.found, self.map.domain
        if (
            self._gaps_to_known(periodic.points[:1])[0] < SAME_POINT
            or periodic.period * self.map.system.pace < _INSTANT
        ):
            return
        self._known = np.vstack([self._known, periodic.points])
        if not domain.searches(*periodic.points.T).any() and self.map.is_forced:
            return
        if not is_isolated:
            if len(found.family) < _MOST_OF_FAMILY and periodic.chart.direction == FORWARD:
                found.family.append(periodic)
        elif len(found.periodic) < budgets.PERIODIC_ORBITS:
            found.periodic.append(periodic)
        else:
            self.ledger.report(Trouble.TOO_MANY_RESPONSES, count=budgets.PERIODIC_ORBITS)

    def _gaps_to_known(self, points: Floats) -> Floats:
        return self.map.gaps(points[:, None], self._known).min(axis=1, initial=np.inf)
