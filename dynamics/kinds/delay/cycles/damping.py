"""The cycles round an equilibrium at fixed parameters, whatever their stability.

An artificial damping σ moves every characteristic root of the equilibrium by −σ, so each oscillating mode has a Hopf
point at σ = Re λ. Its branch of cycles is followed as they grow. Wherever that crosses σ = 0, the cycle is a true one.
So σ plays the part that the displacement of the return map has for an ordinary equation.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.flow.outline import FINELY_SAMPLED
from dynamics.kinds.delay.cycles.coordinates import WallCoordinates
from dynamics.kinds.delay.cycles.floquet import multipliers_of
from dynamics.kinds.delay.cycles.leg import DelayLeg
from dynamics.kinds.delay.cycles.profile import Profile
from dynamics.kinds.delay.delayed import Delayed
from dynamics.kinds.delay.periodic import same_projection
from dynamics.methods.continuation.arc import Arc
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.follower import Arrival, Track, follow_curve
from dynamics.methods.cycles.multipliers import Multipliers
from dynamics.methods.equilibria.site import Site
from dynamics.model.expression import X_DELAYED, Y_DELAYED, X, Y, apply, substitute, symbol
from dynamics.model.structure import Rates
from dynamics.results.doubts import Trouble
from dynamics.results.ends import End
from dynamics.results.ledger import Ledger

_DAMPING, _DELAY, _CENTRE = symbol("#damping"), symbol("#delay"), (symbol("#centre x"), symbol("#centre y"))
_WIDEST_DAMPING = 0.5  # times |λ|, beyond 0 and Re λ
_SLOW_DECAY = 0.35  # of the leading pair's frequency
_SLOW_MODES = 2  # that are tried, besides the growing ones
_WITHIN_EDGE = 1e-8  # of a mode: a smaller part across an edge is rounding
_NEUTRAL = 1e-8  # times |λ|: a smaller σ is the mesh's error
_FIRST_SIZE = 0.1  # of the equilibrium's clearance
_SHRINKING = 4  # the factor from one size to the next
_SHRINKINGS = 9  # sizes that are tried
_LARGE = 2.0  # in scales: beyond this it is followed only while σ heads for zero
_LARGEST = 100.0  # in scales
# Toward a loop, by the cycle's least speed over its greatest. σ then closes in on a limit.
_NEARING_LOOP = 0.1  # from here σ closes in on a limit
_AS_GOOD_AS_LOOP = 1e-4  # a slower cycle is the loop
_CHANGES_LEFT = 3  # times the last change of σ: all that is still to come
_NEARLY_TANGENT = 0.05  # of σ's change along an arc
_TOO_CLOSE = 1e-4  # of their swing: two such cycles are taken for one
_CLEAR_OF_ZERO = 0.02  # of the range of σ

_WIDTHS = (0.03, 0.003)  # of each parabola in turn, in the cycle's swing
_FURTHEST = 0.3  # likewise: a vertex beyond this is no fold nearby


class FoundCycle(NamedTuple):
    profile: Profile
    multipliers: Multipliers
    semistable: bool = False


def cycles_round(delayed: Delayed, sites: list[Site], ledger: Ledger) -> list[FoundCycle]:
    modes = [(site, root) for site in sites for root in _oscillating_modes(site) if _stays_inside(delayed, site, root)]
    if sum(root.real > 0 for _, root in modes) > budgets.DELAY_FAMILIES:
        ledger.report(Trouble.TOO_MANY_FAMILIES, count=budgets.DELAY_FAMILIES)
    growing = sorted((mode for mode in modes if mode[1].real > 0), key=lambda mode: mode[1].imag)
    found: list[FoundCycle] = []
    for site, root in growing[: budgets.DELAY_FAMILIES] + [mode for mode in modes if mode[1].real <= 0]:
        if ledger.out_of_time():
            break
        for cycle in _Search(delayed, site, root, ledger).cycles():
            alike = (other for other in found if other.multipliers.unstable == cycle.multipliers.unstable)
            if not any(same_profile(cycle.profile, other.profile) for other in alike):
                found.append(cycle)
    return found


def same_profile(first: Profile, second: Profile) -> bool:
    return same_projection(first.extent, second.extent, FINELY_SAMPLED, (first.period, second.period))


def _oscillating_modes(site: Site) -> list[complex]:
    """Those that grow; the leading one, unless it is a saddle's; and the first that decay only slowly."""
    point = site.equilibrium
    roots = [root for root in point.eigenvalues if root.imag > 0]
    growing, decaying = [root for root in roots if root.real > 0], [root for root in roots if root.real <= 0]
    if point.kind == "saddle" and not growing:
        return []
    slow = (root for root in decaying if root == point.eigenvalues[0] or -root.real < _SLOW_DECAY * roots[0].imag)
    return growing + list(slow)[:_SLOW_MODES]


def _stays_inside(delayed: Delayed, site: Site, root: complex) -> bool:
    """Round an equilibrium on an edge of the domain, only a mode that lies within that edge can make a cycle."""
    domain = delayed.system.domain
    is_on_edge = domain.space.margins(np.array(site.at[: domain.dimension])) == 0
    if not is_on_edge.any():
        return True
    vector, _ = delayed.linearised(site.at).eigenvectors(root, domain.scales)
    return not (np.abs(vector / domain.scales)[: domain.dimension][is_on_edge] > _WITHIN_EDGE).any()


def _damped(equations: Rates) -> Rates:
    fading = apply("exp", -_DAMPING * _DELAY)
    pasts = zip((X_DELAYED, Y_DELAYED), _CENTRE, strict=True)
    f, g = substitute(equations, {past: centre + fading * (past - centre) for past, centre in pasts})
    return f - _DAMPING * (X - _CENTRE[0]), g - _DAMPING * (Y - _CENTRE[1])


class _Search:
    def __init__(self, delayed: Delayed, site: Site, root: complex, ledger: Ledger) -> None:
        self._delayed, self._site, self._root, self._ledger = delayed, site, root, ledger
        system, reach = delayed.system, _WIDEST_DAMPING * abs(root)
        self._chart = replace(
            WallCoordinates.round(system.equations, np.array([site.at]), system.domain.scales), alteration=_damped
        )
        centre = dict(zip(_CENTRE, self._chart.coordinates(np.array(site.at)).tolist(), strict=True))
        damped = system.at({**centre, _DELAY: delayed.tau, _DAMPING: 0.0})
        low, high = np.array([[min(root.real, 0) - reach], [max(root.real, 0) + reach]])
        self._family = Family(damped, (_DAMPING,), low, high, ledger)

    def cycles(self) -> Iterator[FoundCycle]:
        start = self._start()
        if start is None:
            self._give_up()
            return
        track = follow_curve(self._family, start, self._arrives)
        if track.end in (End.LOST, End.OVER_BUDGET) and not self._is_moving_off(track):
            self._give_up()
        for arc in track.arcs:
            if (pair := self._at_turning_point(arc)) is not None:
                yield from pair
                continue
            for guess in self._crossings(arc):
                cycle = guess.refined(holding=0)
                if cycle is None and not self._is_mesh_error(arc):
                    self._give_up()
                elif cycle and not cycle.leaves_domain() and cycle.slowness > _AS_GOOD_AS_LOOP:
                    yield FoundCycle(cycle.profile, multipliers_of(cycle.problem, cycle.unknowns))

    def _at_turning_point(self, arc: Arc) -> list[FoundCycle] | None:
        """If σ turns back close to zero, two cycles lie close together, or one is semistable. Otherwise None."""
        dampings, slack = arc.dense[:, -1], _NEUTRAL * abs(self._root)
        turns_back = arc.tangents[:-1, -1] * arc.tangents[1:, -1] < 0
        if turns_back.sum() != 1:
            return None
        step = int(turns_back.argmax())
        place = int((dampings * np.sign(arc.tangents[step, -1])).argmax())
        if abs(dampings[place]) > _NEARLY_TANGENT * np.ptp(dampings):
            return None
        fold = fold_near(DelayLeg.on(arc, arc.dense[place], arc.points[step + 1] - arc.points[step]))
        if fold is None:
            return None
        damping = float(fold.cycle.parameters[0])
        squared = -2 * damping / fold.bend  # the distance of the two cycles from the fold
        if abs(damping) < slack or 0 < squared < _TOO_CLOSE**2:
            return [FoundCycle(fold.cycle.profile, multipliers_of(fold.cycle.problem, fold.cycle.unknowns), True)]
        guesses = [fold.moved(side * math.sqrt(squared)) for side in (-1, 1)] if squared > 0 else []
        cycles = [replace(guess, parameters=np.zeros(1)).solved(holding=0) for guess in guesses]
        found = [FoundCycle(one.profile, multipliers_of(one.problem, one.unknowns)) for one in cycles if one]
        return found if len(found) == len(cycles) else None

    def _is_mesh_error(self, arc: Arc) -> bool:
        """On a loop σ tends to zero, and then only the mesh's error carries it across."""
        ends = [DelayLeg.on(arc, arc.points[row], arc.tangents[row]).refined() for row in range(len(arc))]
        dampings = [float(end.parameters[0]) for end in ends if end]
        slack = _NEUTRAL * abs(self._root)
        return len(dampings) == len(ends) and not min(dampings) < -slack < slack < max(dampings)

    def _give_up(self) -> None:
        if not self._ledger.out_of_time():
            self._ledger.report(Trouble.FAMILY_LOST, state=self._site.at)

    def _start(self) -> DelayLeg | None:
        """Small enough that σ has not yet changed its sign."""
        site, root, start = self._site, self._root, None
        vector, _ = self._delayed.linearised(site.at).eigenvectors(root, self._family.domain.scales)
        for size in _FIRST_SIZE * site.clearance / _SHRINKING ** np.arange(_SHRINKINGS):
            profile = Profile.of_mode(np.array(site.at), size * vector, root.imag, self._delayed.system)
            profile = replace(profile, coordinates=self._chart)
            start = DelayLeg.growing(self._family, profile, np.array([root.real])).solved() or start
            if start and (start.parameters[0] * root.real > 0 or abs(root.real) < _NEUTRAL * abs(root)):
                break
        return start

    def _arrives(self, track: Track[DelayLeg]) -> Arrival | None:
        last, before, domain = track.last, track.before, self._family.domain
        # It may shrink onto another mode of this equilibrium, or onto some equilibrium that the damping has made.
        from_centre = domain.distance(last.profile.states.mean(axis=0), self._site.at)
        if last.relative_size < max(track.legs[0].relative_size, min(before.relative_size, from_centre)):
            return Arrival(End.ORBIT_SHRINKS)
        if last.relative_size / domain.outermost > (_LARGE if self._is_moving_off(track) else _LARGEST):
            return Arrival(End.ORBIT_GROWS)
        faster = next((leg for leg in reversed(track.legs) if leg.slowness > 2 * last.slowness), None)
        change = abs(last.parameters[0] - faster.parameters[0]) if faster else math.inf
        is_settled = last.slowness < _NEARING_LOOP and _CHANGES_LEFT * change < abs(last.parameters[0])
        if is_settled or last.slowness < _AS_GOOD_AS_LOOP:
            return Arrival(End.AT_LOOP)
        end = last.leaves_domain()
        return Arrival(end) if end else None

    def _is_moving_off(self, track: Track[DelayLeg]) -> bool:
        """Then nothing suggests that a true cycle lies further on."""
        (now,), (before,) = track.last.parameters, track.before.parameters
        return abs(now) > max(abs(before), _CLEAR_OF_ZERO * self._family.span[0])

    def _crossings(self, arc: Arc) -> Iterator[DelayLeg]:
        """On the interpolated branch, so that two within one step are both seen."""
        dense: Floats = arc.dense
        sides = dense[:, -1] > 0
        for place in np.flatnonzero(sides[:-1] != sides[1:]):
            first, second = dense[place : place + 2]
            if max(abs(first[-1]), abs(second[-1])) > _NEUTRAL * abs(self._root):
                point = first + (second - first) * first[-1] / (first[-1] - second[-1])
                yield replace(DelayLeg.on(arc, point, second - first), parameters=np.zeros(1))


class Fold(NamedTuple):
    cycle: DelayLeg  # at full precision
    bend: float  # the parameter's second derivative along the branch

    def moved(self, distance: float) -> DelayLeg:
        return _moved(self.cycle, distance)


def fold_near(guess: DelayLeg) -> Fold | None:
    """From parabolas through three cycles of its branch."""
    cycle, bend = guess.refined(), 0.0
    for width in _WIDTHS:
        if cycle is None:
            return None
        before, after = (_moved(cycle, side * width).solved() for side in (-1, 1))
        if before is None or after is None:
            return None
        (low,), (middle,), (high,) = before.parameters, cycle.parameters, after.parameters
        bend = float(low - 2 * middle + high) / width**2
        to_vertex = np.divide(low - high, 2 * width * bend)
        cycle = _moved(cycle, to_vertex).solved() if abs(to_vertex) < _FURTHEST else None
    return None if cycle is None else Fold(cycle, bend)


def _moved(cycle: DelayLeg, distance: float) -> DelayLeg:
    """A guess along its tangent."""
    return cycle.at(cycle.unknowns + distance * cycle.heading, cycle.heading)
