"""The periodic orbits and other attractors of a map. No such search can be complete.

Some orbits are followed until they settle. Then Newton's method starts from those points of a grid at which its
first move is short, which also finds the unstable orbits.
"""

import math
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from dynamics import budgets
from dynamics.arrays import Flags, Floats
from dynamics.flow.events import Stop
from dynamics.methods.drawing.ways_out import WaysOut
from dynamics.methods.maps.long_run import LongRun, judged
from dynamics.methods.maps.newton import fixed_points
from dynamics.methods.maps.period_map import KEEPS_VOLUMES, LOOSE, TIGHT, PeriodMap, periodic_at
from dynamics.methods.maps.periodic import BACKWARD, FORWARD, SAME_POINT, WHOLE, Images, Link, Periodic
from dynamics.methods.maps.seeds import Grid, grid_round, index_round, near_roots, probes
from dynamics.results.doubts import Trouble
from dynamics.results.ledger import Ledger

HIGHEST_ORDER = 4  # of the unstable orbits that are sought
SETTLING = 20  # iterates of every start

_LATER_ROUNDS = ((40, 12), (120, 4))  # so many more, of a sample of so many that have not settled
_FINER = 2.5  # times the usual grid, where the index says that a point is missing
_COARSER = 0.6  # likewise, for a diagram
_EARLIER = 5  # iterates before its end, at which an orbit must nearly repeat too
_SLACK_EARLIER = 3.0  # times the slack, by which it may miss there
_FIRST_TRIES = 3  # of Newton's method, from orbits that are alike. What these find mostly captures the others
_LONG_RUN = 1000  # iterates of an orbit that has not settled
_SHORT_PATTERN = 8  # iterates. A longer one is mostly chaos, so its stability is tried before it is solved for
_LONGEST_PATTERN = 100  # iterates. A longer one is shown as an attractor that is undecided
_RECURRENT = 0.03  # of the distance that an orbit moves in an iterate
_ROUGHLY_SAME = 5e-4  # in scales, at the loose tolerance
_CAPTURED = 2e-3  # in scales, from an attractor
_ASKEW = (1.0, 0.7)  # a direction that no symmetry picks
_ON_CLOUD = 0.03  # of its size, for half of an orbit's points
_IN_SEARCH = 0.9  # of the points of an attractor, in a search that is bounded
_STRONG_STRETCH = 8.0  # in one iterate: a saddle may then hide between the points of the grid
_FAR_FROM_STABLE = 2.0  # times the largest trace that a stable orbit can have
_SHOWN_OF_FAMILY = 4  # orbits


@dataclass
class Found:
    periodic: list[Periodic] = field(default_factory=list)
    family: list[Periodic] = field(default_factory=list)  # some of a continuum
    clouds: list[LongRun] = field(default_factory=list)
    ways_out: WaysOut = field(default_factory=WaysOut)
    stays_unsettled: bool = False  # an orbit went on for many iterates, and reached nothing that was found


class MapSearch:
    def __init__(self, period_map: PeriodMap, ledger: Ledger, *, is_thorough: bool = True) -> None:
        """For a diagram it is not thorough: it seeks no chaos, and of the unstable orbits only the simplest."""
        self.map, self.space, self.ledger, self.is_thorough = period_map, period_map.space, ledger, is_thorough
        self.found, self._known = Found(), self.space.no_points()

    def run(self) -> Found:
        found, starts = self.found, self.starts()
        trial = self._orbits(starts[:: len(starts) // 3], 1).lasts()
        if (trial.stops == Stop.BUDGET.value).all() and self.are_cut_short(trial).all():
            self.ledger.report(Trouble.RESPONSES_BUDGET)
            return found
        visited, unsettled = self._settle(starts)
        if self.map.is_invertible and not self._only_shrinks():
            self._seek_sources(starts)
        self._search_grids(visited)
        # A weak resonance is as good as a family, but lies among orbits that are isolated.
        found.family = [one for one in found.family if not found.periodic or one.order == 1]
        if not found.ways_out.keeps_areas:
            self._follow_the_rest(np.vstack([unsettled, self._beside_unstable()]))
        elif not found.periodic and not found.family:
            self._run_long(unsettled[0])  # to see it grow, as at a resonance
        return found

    # What a kind of map may do otherwise

    extra_iterates = 0  # that a point of the grid needs, to get to where periodic orbits can lie

    def starts(self) -> Floats:
        """Of the orbits that are left to settle."""
        return probes(self.space)

    def lasting(self, images: Images) -> Floats:
        """The orbits that go on for ever."""
        return images.points[images.is_whole]

    def visited(self, images: Images, lasting: Floats) -> Floats:
        """The points round which the grid should lie, from the orbits that were left to settle."""
        return lasting[:, SETTLING // 2 :].reshape(-1, self.space.dimension)

    def grid(self, visited: Floats, fineness: float) -> Grid:
        return grid_round(self.space, visited, fineness)

    def are_cut_short(self, lasts: Images) -> Flags:
        """Of iterates that did not get to their ends, those that would have with more work."""
        return np.asarray(lasts.stops == Stop.BUDGET.value)

    def keeps_volumes(self, images: Images) -> bool:
        logs = images.log_volumes[images.is_whole]
        return bool(logs.size and np.abs(logs).max() < KEEPS_VOLUMES)

    def searches(self, points: Floats) -> Flags:
        return self.space.searches(points)

    def is_wanted(self, periodic: Periodic) -> bool:
        return bool(self.searches(periodic.points).any())

    # Orbits

    def _orbits(self, starts: Floats, count: int) -> Images:
        return self.map.images(starts, count, LOOSE, tangents=False)

    def _may_go_on(self) -> bool:
        if self.map.work > budgets.MAP_STEPS:
            self.ledger.report(Trouble.RESPONSES_BUDGET)
        return self.map.work <= budgets.MAP_STEPS and not self.ledger.out_of_time()

    def _settle(self, starts: Floats) -> tuple[Floats, Floats]:
        """The points that orbits visit in the long run, and their ends."""
        images = self._orbits(starts, SETTLING)
        self._note_ways_out(images)
        self.found.ways_out.keeps_areas = self.keeps_volumes(images)
        orbits = self.lasting(images)
        self._add_from(np.vstack([orbits[:: len(orbits) // 6 + 1, -1], starts[len(starts) // 2]]), 1)
        self._add_patterns(orbits)
        return self.visited(images, orbits), orbits[:, -1]

    def _note_ways_out(self, images: Images) -> None:
        if images.is_whole.all():
            return
        lasts = images.part(~images.is_whole).lasts()
        for stop, state in zip(lasts.stops.tolist(), lasts.stopped_at, strict=True):
            self.found.ways_out.note_stop(self.space, Stop(stop), state)
        if self.are_cut_short(lasts).any():
            self.ledger.report(Trouble.RESPONSES_BUDGET)

    def _only_shrinks(self) -> bool:
        """If every orbit changes volumes alike, and one does not swell them, there is no source."""
        return (
            any(sum(one.exponents) <= KEEPS_VOLUMES for one in self.found.periodic) and self.map.has_uniform_volumes()
        )

    def _seek_sources(self, starts: Floats) -> None:
        images = self.map.images(starts[:: len(starts) // 8], SETTLING // 2, LOOSE, BACKWARD, tangents=False)
        self._add_from(images.points[images.is_whole, -1][:_FIRST_TRIES], 1, BACKWARD)

    def _beside_unstable(self) -> Floats:
        """A small attractor may lie round one."""
        points = [one.point for one in self._fixed_points() if one.log_multiplier > 0]
        offset = _CAPTURED * self.space.scales * np.resize(_ASKEW, self.space.dimension)
        beside = np.array([point + side * offset for point in points for side in (1, -1)]).reshape(-1, len(offset))
        return beside[self.space.contains(beside)]

    def _follow_the_rest(self, starts: Floats) -> None:
        for count, most in _LATER_ROUNDS if self.is_thorough else _LATER_ROUNDS[:1]:
            starts = starts[~self._is_captured(starts)]
            starts = starts[np.unique(np.linspace(0, len(starts) - 1, min(most, len(starts))).astype(int))]
            if not len(starts) or not self._may_go_on():
                return
            images = self._orbits(starts, count)
            self._note_ways_out(images)
            orbits = self.lasting(images)
            self._add_patterns(orbits[~self._is_captured(orbits[:, -1])])
            starts = orbits[:, -1]
        self.found.stays_unsettled = not self._is_captured(starts).all()
        for orbit in orbits if self.is_thorough else ():
            if not self._is_captured(orbit[-1:])[0] and not self._is_on_cloud(orbit) and self._may_go_on():
                self._run_long(orbit[-1])

    def _run_long(self, start: Floats) -> None:
        images = self.map.images(start[None], _LONG_RUN, LOOSE)
        self._note_ways_out(images)
        self._add_patterns(lasting := self.lasting(images))
        if not len(lasting) or self._is_captured(images.points[0, -1:])[0] or self._is_on_cloud(images.points[0]):
            return
        if self.searches(images.points[0]).mean() < _IN_SEARCH:
            self.found.ways_out.leaves_search = True
            return
        run = judged(self.space, images)
        is_closing_in = run.trend < 0 and any(one.attracts for one in self.found.periodic)
        if run.trend > 0 and run.kind != "undecided":
            self.found.ways_out.grows = True
        elif run.trend > 0 or not (is_closing_in or self.found.family):
            self.found.clouds.append(run._replace(kind="undecided") if run.trend else run)

    def _is_captured(self, points: Floats) -> Flags:
        sinks = np.vstack([self.space.no_points(), *(one.points for one in self.found.periodic if one.attracts)])
        return self.space.gaps_to_nearest(points, sinks) < _CAPTURED

    def _is_on_cloud(self, orbit: Floats) -> bool:
        here = self.space.offsets(orbit[len(orbit) // 2 :])
        trees = (KDTree(self.space.offsets(cloud.points)) for cloud in self.found.clouds)
        return any(np.median(tree.query(here)[0]) < _ON_CLOUD * np.ptp(tree.data, axis=0).max() for tree in trees)

    def _add_patterns(self, orbits: Floats) -> None:
        """From the orbits that nearly repeat."""
        if not orbits.size:
            return
        gaps = self.space.gaps(orbits[:, -2::-1][:, :_LONGEST_PATTERN], orbits[:, -1:])
        # A chaotic orbit comes back near by chance, but was then nearer still a little earlier, or much further.
        earlier = self.space.gaps(orbits[:, -2 - _EARLIER :: -1][:, :_LONGEST_PATTERN], orbits[:, -1 - _EARLIER, None])
        slack = _RECURRENT * gaps.max(axis=1, keepdims=True) + _ROUGHLY_SAME
        gaps = gaps[:, : earlier.shape[1]]
        repeats = (
            (gaps < slack) & (earlier < _SLACK_EARLIER * slack) & (gaps < _SLACK_EARLIER * earlier + _ROUGHLY_SAME)
        )
        orders = np.where(repeats.any(axis=1), repeats.argmax(axis=1) + 1, 0)
        for order in np.unique(orders[orders > 0]).tolist():
            ends = orbits[orders == order, -1]
            if order > _SHORT_PATTERN:
                ends = self._near_stable(ends[~self._is_captured(ends)], order)
            # It may still be flipping from side to side, as it does beside a doubling.
            for count in (order, 2 * order):
                self._add_from_alike(ends, count, only_stable=count > HIGHEST_ORDER or not self.is_thorough)

    def _near_stable(self, starts: Floats, count: int) -> Floats:
        traces = self.map.images(starts, count, LOOSE).product().trace(axis1=1, axis2=2)
        return starts[np.abs(traces) < _FAR_FROM_STABLE * self.space.dimension]

    def _add_from_alike(self, ends: Floats, count: int, *, only_stable: bool) -> None:
        """A few at a time, for as long as they lead to new attractors. Those that are left are followed further."""
        while len(ends := ends[~self._is_captured(ends)]):
            before = len(self.found.periodic)
            self._add_from(ends[:_FIRST_TRIES], count, only_stable=only_stable)
            if not any(one.attracts for one in self.found.periodic[before:]):
                return
            ends = ends[_FIRST_TRIES:]

    # Grids

    def _search_grids(self, visited: Floats) -> None:
        space, highest_order = self.space, HIGHEST_ORDER if self.is_thorough or self.space.is_circle else 1
        grid = self.grid(np.vstack([visited, self._known]), 1.0 if self.is_thorough else _COARSER)
        trouble = self._scan(grid, int(min(highest_order, self.map.highest_order)), is_coarse=not self.is_thorough)
        # What lies beyond the fine part of the grid may have a twin beside it.
        has_outlier = grid.side and not all(grid.holds(one.point) for one in self._fixed_points())
        if (trouble and not self.is_thorough) or (not trouble and has_outlier and space.is_whole and not space.angles):
            trouble = self._scan(self.grid(np.vstack([visited, self._known]), 1.0), 1)
        if trouble:
            trouble = self._scan(self.grid(np.vstack([visited, self._known]), _FINER), 1)
        if trouble:
            self.ledger.report(trouble)

    def _scan(self, grid: Grid, highest_order: int, *, is_coarse: bool = False) -> Trouble | None:
        """It gives what is wrong, if the indices of the fixed points do not add up to that of the grid's border."""
        if not len(grid.points) or not self._may_go_on():
            return None
        images = self.map.images(grid.points, highest_order + self.extra_iterates, LOOSE)
        for order in range(1, highest_order + 1):
            if self._may_go_on():
                self._add_from(near_roots(self.space, grid, images, order, self._known), order)
        index = index_round(self.map, grid, images)
        can_have_saddles = self.map.is_invertible and self.map.rank > 1
        may_hide_saddles = can_have_saddles and (np.abs(images.matrices[:, 0]) > _STRONG_STRETCH).any()
        awaits_finer = is_coarse and index is not None  # the usual grid is then tried first, which costs less
        if may_hide_saddles and not awaits_finer and index != self._index_in(grid) and self._may_go_on():
            self._seek_saddles(grid)
        if index is None or self.found.family or index == self._index_in(grid):
            return None
        return Trouble.RESPONSES_UNCOUNTED if math.isnan(index) else Trouble.RESPONSE_MISSING

    def _seek_saddles(self, grid: Grid) -> None:
        """Also from half-way between fixed points, where one often parts two basins."""
        for cut in self.map.cuts(grid.points[0], WHOLE, FORWARD, 2):
            images_of = partial(_from_both_ends, self.map, cut)
            middles = [(one.point + other.point) / 2 for one, other in pairwise(self._fixed_points())]
            guesses = np.vstack([*middles, near_roots(self.space, grid, images_of(grid.points), 1, self._known)])
            self._add_from(fixed_points(self.space, images_of, guesses, LOOSE, self._known).points, 1)

    def _fixed_points(self) -> list[Periodic]:
        return [one for one in self.found.periodic if one.order == 1]

    def _index_in(self, grid: Grid) -> int:
        inside = [one for one in self._fixed_points() if grid.side and grid.holds(one.point)]
        return sum(int(np.sign(one.multipliers.tests().fold)) for one in inside)

    # Periodic orbits

    def _add_from(self, starts: Floats, count: int, direction: int = FORWARD, *, only_stable: bool = False) -> None:
        if not len(starts):
            return
        space, images_of = self.space, partial(self.map.images, count=count, direction=direction)
        largest_trace = _FAR_FROM_STABLE * space.dimension if only_stable and count > 1 else np.inf
        rough, _ = fixed_points(space, partial(images_of, tolerance=LOOSE), starts, LOOSE, self._known, largest_trace)
        while len(rough := rough[space.gaps_to_nearest(rough, self._known) > _ROUGHLY_SAME]) and self._may_go_on():
            guess, rough = rough[:1], rough[space.gaps(rough, rough[0]) > _ROUGHLY_SAME]
            exact = fixed_points(space, partial(images_of, tolerance=TIGHT), guess, TIGHT)
            if not len(exact.points) and (images_of(guess, tolerance=TIGHT).stops == Stop.BUDGET.value).any():
                self.ledger.report(Trouble.RESPONSES_BUDGET)
            for point, is_isolated in zip(*exact, strict=True):
                periodic = periodic_at(self.map, self._without_dust(point), count, direction)
                if periodic and (periodic.log_multiplier <= 0 or not only_stable or periodic.order == 1):
                    self._add(periodic, is_isolated)

    def _without_dust(self, point: Floats) -> Floats:
        """Newton's method comes ever nearer to an origin that is at rest, and never reaches it."""
        if np.abs(point / self.space.scales).max() > SAME_POINT**2:
            return point
        origin = np.zeros_like(point)
        return point if self._orbits(origin[None], 1).points.any() else origin

    def _add(self, periodic: Periodic, is_isolated: bool) -> None:
        found = self.found
        if self.space.gaps_to_nearest(periodic.points[:1], self._known)[0] < SAME_POINT:
            return
        self._known = np.vstack([self._known, periodic.points])
        if not self.is_wanted(periodic):
            return
        if not is_isolated:
            if len(found.family) < _SHOWN_OF_FAMILY and periodic.chart.direction == FORWARD:
                found.family.append(periodic)
        elif len(found.periodic) < budgets.PERIODIC_ORBITS:
            found.periodic.append(periodic)
        else:
            self.ledger.report(Trouble.TOO_MANY_RESPONSES, count=budgets.PERIODIC_ORBITS)


def _from_both_ends(period_map: PeriodMap, cut: Any, starts: Floats) -> Images:
    """Of another map with the same fixed points. It adds the gap between two orbits that meet half-way.

    A saddle stretches by only the square root of its multiplier in that time, so Newton's method reaches further.
    """
    ahead = period_map.images(starts, 1, LOOSE, link=Link(None, cut))
    behind = period_map.images(starts, 1, LOOSE, BACKWARD, link=Link(cut, None))
    matrices = np.eye(starts.shape[1]) + ahead.matrices - behind.matrices
    return ahead._replace(points=starts[:, None] + ahead.points - behind.points, matrices=matrices)
