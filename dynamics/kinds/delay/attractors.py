"""The attractors of a delay equation, found by following orbits from beside each equilibrium and from a few more."""

import math
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.lib.recfunctions import unstructured_to_structured

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.flow.events import Ending, Stop
from dynamics.flow.outline import Outline
from dynamics.flow.steps import Steps
from dynamics.kinds.delay.classify import classify_delayed, first_lyapunov
from dynamics.kinds.delay.delayed import Delayed
from dynamics.kinds.delay.past import states_at
from dynamics.kinds.delay.peaks import MOST_PEAKS, Peaks
from dynamics.kinds.delay.periodic import Periodic, history_before, polish, same_projection
from dynamics.kinds.delay.stepper import DELAYED_TARGET, NO_TARGETS
from dynamics.methods.drawing.fates import FAR
from dynamics.methods.drawing.ways_out import WaysOut
from dynamics.methods.equilibria.search import Meetings
from dynamics.methods.equilibria.site import Site
from dynamics.results.doubts import Trouble
from dynamics.results.ledger import Ledger

# Starts. Distances from an equilibrium are shares of its clearance.
_CONSTANT_STARTS = ((0.2, 0.23), (0.21, 0.77), (0.79, 0.24), (0.8, 0.78), (0.513, 0.47))  # shares of the frame
_MODE_START = 0.01  # of the equilibrium's clearance: how far along a mode an orbit starts
_FURTHEST_MODE_START = 0.1  # likewise, at the most
_NEAR_HOPF = 0.05  # the growth of a mode over its frequency; below this the normal form predicts its cycle

_ROUNDS = (20, 40, 140, 300)  # turns to follow before each look at the orbit
_TOLERANCE = 1e-8  # of integration while an orbit settles. Its cycle is solved for afterward
_AT_REST = 1e-3  # of an equilibrium's clearance
_LEAST_SIZE = 1e-9  # of an orbit, in scales
_NEARLY_CLOSED = 0.02  # a mismatch of the peaks, below which a return is polished
_MOST_TRIES = 3  # returns that are polished
_SAME_HISTORY = 1e-5  # of the orbit's size
_CLOSE_TO_CYCLE = 0.06  # of its size: an orbit so near a cycle is on it
_ON_ITS_WAY = 0.3  # likewise: it is still heading for that cycle
_SHOWN_PEAKS = 60  # of an attractor with no period

# Targets
_SINK_RADIUS = 0.02  # of the clearance, times √damping, which is small near a Hopf point
_LEAST_SINK_RADIUS = 1e-4  # of the clearance
_TARGET_POINTS = 300  # along an orbit
_TARGET_RADIUS = 0.01  # of the orbit's size


class Owner(NamedTuple):
    """Of a target."""

    kind: Literal["equilibrium", "cycle", "attractor"]
    place: int  # in the list of that kind


class Attractors:
    def __init__(self, delayed: Delayed, meetings: Meetings, ledger: Ledger) -> None:
        self.delayed, self._ledger, self._domain = delayed, ledger, delayed.system.domain
        self.sites = [
            Site(classify_delayed(delayed, root), meetings.clearance(self._domain, root))
            for root in meetings.equilibria
        ]
        self.cycles: list[Periodic] = []
        self.aperiodic: list[Steps] = []  # a stretch of each
        self.targets = NO_TARGETS
        self.owners: list[Owner] = []
        self.ways_out = WaysOut()
        self.stays_by_unstable_cycle = False  # an orbit did, on a doubled cycle or a torus that was not solved for
        for place, site in enumerate(self.sites):
            if site.equilibrium.attracts:
                self._aim_at_sink(site, place)

    def follow_starts(self, passing_over: Sequence[Periodic] = ()) -> None:
        """An orbit stops at whatever is known, so it saves time to add any cycles first.

        One that stays close to a cycle in `passing_over`, as its doubled cycles do, is of no interest.
        """
        for history in self._starts():
            if not self._ledger.out_of_time():
                self._settle(history, passing_over)

    def _starts(self) -> Iterator[Steps]:
        domain, sites = self._domain, self.sites
        modes = [(site, root) for site in sites for root in site.equilibrium.eigenvalues if root.real > 0 <= root.imag]
        has_unlisted = any(
            site.equilibrium.eigenvalues[-1].real > 0 for site in sites if site.equilibrium.eigenvalues[2:]
        )
        if len(modes) > budgets.DELAY_MODES or has_unlisted:
            self._ledger.report(Trouble.TOO_MANY_MODES, count=min(len(modes), budgets.DELAY_MODES))
        for site, root in modes[: budgets.DELAY_MODES]:
            vector, _ = self.delayed.linearised(site.at).eigenvectors(root, domain.scales)
            vector = vector * self._start_size(site, root, float(np.linalg.norm(vector[: domain.dimension])))
            for side in (1,) if root.imag else (1, -1):
                if domain.is_interior(*(site.at + side * vector.real)):
                    yield self.delayed.along_mode(site.at, root, side * vector)
        for start in (domain.in_frame(*shares) for shares in _CONSTANT_STARTS):
            if domain.is_interior(*start):
                yield self.delayed.constant(start)

    def _start_size(self, site: Site, root: complex, length: float) -> float:
        """In scales. Beside a supercritical Hopf point it is that of the cycle, which would take long to reach."""
        is_leading = root == site.equilibrium.eigenvalues[0]
        if is_leading and root.real < _NEAR_HOPF * root.imag:
            l1 = first_lyapunov(self.delayed, site.equilibrium, root.imag)
            if l1 < 0:
                amplitude = 2 * math.sqrt(-root.real / (root.imag * l1))
                return min(amplitude / length, _FURTHEST_MODE_START * site.clearance)
        return _MODE_START * site.clearance

    def _settle(self, history: Steps, passing_over: Sequence[Periodic]) -> None:
        """Follows one orbit until it reaches something known, or shows what new attractor it is on."""
        delayed = self.delayed
        for turns in _ROUNDS:
            most_steps = budgets.DELAY_STEPS_PER_TURN * turns
            limits = delayed.system.limits(tolerance=_TOLERANCE, far=FAR, steps=most_steps, turns=turns)
            end, steps = delayed.run(history, limits, self.targets)
            if end.stop != Stop.TURNED or self._ledger.out_of_time():
                self._note_end(end)
                return
            peaks = Peaks.of(steps)
            late = steps[steps["start"] >= peaks.time_before(MOST_PEAKS + 1)]
            extent = Outline.of(late, 2).extent
            if beside := [one for one in passing_over if same_projection(one.extent, extent, _CLOSE_TO_CYCLE)]:
                # From a cycle whose multiplier is real and above 1, it is only slow to leave.
                self.stays_by_unstable_cycle |= all(not one.attracts and np.angle(one.multiplier) for one in beside)
                return
            size = extent.size + _LEAST_SIZE * self._domain.scales
            # Following it into a known cycle's target costs far less than solving for that cycle again.
            can_wait = turns in _ROUNDS[:2] and any(
                same_projection(one.extent, extent, _ON_ITS_WAY) for one in self.cycles
            )
            if any(peaks.spiral_into(site.equilibrium) for site in self.sites):
                return
            if not can_wait and self._closes(steps, peaks, size):
                return
            history = delayed.resumed(steps)
        if peaks.drift():
            self._ledger.report(Trouble.UNSETTLED_ORBITS)
        else:
            first = peaks.time_before(_SHOWN_PEAKS)
            self.aperiodic.append(steps[steps["start"] >= first])
            self._aim_along(steps, first, peaks.time_before(1), size, Owner("attractor", len(self.aperiodic) - 1))

    def _note_end(self, end: Ending) -> None:
        self.ways_out.note(self._domain, end)
        rests = any(self._domain.distance((end.x, end.y), site.at) < _AT_REST * site.clearance for site in self.sites)
        if end.stop == Stop.BUDGET and not rests and self._domain.searches(end.x, end.y):
            self._ledger.report(Trouble.UNSETTLED_ORBITS)

    def _closes(self, steps: Steps, peaks: Peaks, size: Floats) -> bool:
        """Tries the shortest returns that nearly close, and passes over unstable ones, as after a period doubling."""
        tries, widest = 0, _NEARLY_CLOSED
        for lag, mismatch in peaks.mismatches(size):
            if mismatch > widest or tries == _MOST_TRIES:
                continue
            tries += 1
            end, period = peaks.last_period(lag)
            cycle = polish(self.delayed, history_before(self.delayed, steps, end, period), period, size, self._ledger)
            if cycle is None:
                widest = mismatch / 2
            elif cycle.attracts and not self._repeats_sooner(cycle, lag, size):
                self.add_cycle(cycle)
                return True
        return False

    def _repeats_sooner(self, cycle: Periodic, lag: int, size: Floats) -> bool:
        times = self.delayed.node_times(len(cycle.steps) - len(cycle.turn))
        history = states_at(cycle.steps, times)
        shifts = (
            states_at(cycle.steps, cycle.period / parts + times) for parts in range(2, lag + 1) if lag % parts == 0
        )
        return any((np.abs(shifted - history) / size[:, None]).max() < _SAME_HISTORY for shifted in shifts)

    def add_cycle(self, cycle: Periodic) -> None:
        if not any(cycle.same_as(other) for other in self.cycles):
            size = cycle.extent.size + _LEAST_SIZE * self._domain.scales
            self.cycles.append(cycle)
            self._aim_along(cycle.steps, 0.0, cycle.period, size, Owner("cycle", len(self.cycles) - 1))

    def _aim_at_sink(self, site: Site, place: int) -> None:
        root = site.equilibrium.eigenvalues[0]
        share = max(_SINK_RADIUS * math.sqrt(-root.real / abs(root)) if root else 0.0, _LEAST_SINK_RADIUS)
        state = np.array(site.at)[:, None]
        self._aim(state, state, share * site.clearance * self._domain.scales, Owner("equilibrium", place))

    def _aim_along(self, steps: Steps, start: float, end: float, size: Floats, owner: Owner) -> None:
        times = np.linspace(start, end, _TARGET_POINTS)
        self._aim(states_at(steps, times), states_at(steps, times - self.delayed.tau), _TARGET_RADIUS * size, owner)

    def _aim(self, present: Floats, past: Floats, radii: Floats, owner: Owner) -> None:
        table = np.vstack([present, past, np.broadcast_to(radii[:, None], present.shape)]).T
        self.targets = np.concatenate([self.targets, unstructured_to_structured(table, DELAYED_TARGET)])
        self.owners += [owner] * len(table)
