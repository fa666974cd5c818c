"""Watching one half of a branch of cycles for the points at which it can end."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.kinds.delay.cycles.leg import DelayLeg
from dynamics.kinds.delay.periodic import same_projection
from dynamics.methods.continuation.arc import axis
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.follower import Arrival, Track, measured_end, why_stopped
from dynamics.methods.cycles.branch_finder import CycleEvent
from dynamics.methods.cycles.cycle_lines import HopfPoint
from dynamics.methods.equilibria.nearby import equilibrium_near
from dynamics.results.diagrams import SpecialPoint, special_point
from dynamics.results.ends import End

# Parameters are compared in shares of the range.
_AT_HOPF = 4e-3  # from a Hopf point
_HOPF_PERIOD = 0.03  # the relative difference from its period
_SMALL = 0.1  # in scales: only so small a cycle can be ending there
_AT_PARENT = 1e-3  # how near a cycle must have come to the one that it left
_LIKE_PARENT = 0.01  # the relative difference from that one's period
_SLOW = 0.05  # the cycle's least speed over its greatest
_AT_LOOP = 2e-4  # from a loop
_ROUGHLY_AT_LOOP = 1e-3  # likewise, on a rough branch
_LENGTHENING = 1.04  # the growth of the period over which the parameter is watched
_CLOSING_IN = 10  # times the slack at a loop: how far it may move meanwhile
_AT_SNIC = 2e-3  # from a fold
_THROUGH = 0.05  # of the cycle's size: so near, it passes through the fold
_FLATTEST = 1e-3  # of its length
_VANISHED = 1e-6  # in scales
_SHRINKING = 1.2  # the factor by which it must have shrunk in one leg
_LARGE = 20  # in scales: a larger cycle is followed unless it is seen to grow without bound
_LARGEST = 1e3  # in scales
_LONGER = 1.15  # the growth of the period in one stretch toward a loop
_STRETCHES = 14  # that are tried
_SETTLED = 1e-8  # the change of the parameter in one, once it is the loop's
_LOG_PERIOD = -2  # its place among the unknowns


class Landmarks(NamedTuple):
    """What is known of a line before its cycles are followed. Following them adds to the last two."""

    hopf_points: list[HopfPoint]
    folds: list[Floats]
    loops: list[SpecialPoint]
    junctions: list[CycleEvent[DelayLeg]]  # from which other branches start


class BranchEnding:
    def __init__(self, family: Family, known: Landmarks) -> None:
        self._family, self._known = family, known
        self.point: HopfPoint | CycleEvent[DelayLeg] | SpecialPoint | Floats | None = None  # at which it has ended

    def arrives(self, track: Track[DelayLeg]) -> Arrival | None:
        last, before = track.last, track.before
        end = last.leaves_domain() or self._at_hopf(last, before) or self._at_junction(track) or self._at_rest(track)
        if end is None and last.relative_size > max(_LARGE, before.relative_size):
            end = (why_stopped if last.relative_size > _LARGEST else measured_end)(self._family, track)
        elif end is None and last.relative_size < min(_VANISHED, before.relative_size / _SHRINKING):
            end = measured_end(self._family, track)
        return None if end is None else Arrival(end)

    def _at_hopf(self, last: DelayLeg, before: DelayLeg) -> End | None:
        if last.relative_size >= min(before.relative_size, _SMALL):
            return None
        for hopf in self._known.hopf_points:
            is_near = self._family.apart(hopf.unknowns, last.parameters) < _AT_HOPF
            is_alike = math.isclose(hopf.period, last.profile.period, rel_tol=_HOPF_PERIOD)
            is_round_it = (np.abs(last.profile.states.mean(axis=0) - hopf.unknowns[:2]) < _sides(last) / 2).all()
            if is_near and is_alike and is_round_it:
                self.point = hopf
                return End.AT_HOPF
        return None

    def _at_junction(self, track: Track[DelayLeg]) -> End | None:
        last = track.last
        for junction in self._known.junctions:
            parent = junction.solved.profile
            now, earlier = (
                self._family.apart(junction.solved.parameters, leg.parameters) for leg in (last, track.before)
            )
            is_alike = math.isclose(junction.multiple * parent.period, last.profile.period, rel_tol=_LIKE_PARENT)
            is_arriving = now < min(_AT_PARENT, earlier) and len(track.arcs) > 1
            if is_arriving and is_alike and same_projection(parent.extent, last.profile.extent, _LIKE_PARENT):
                self.point = junction
                return End.AT_PARENT
        return None

    def _at_rest(self, track: Track[DelayLeg]) -> End | None:
        """If the period grows without bound, as the cycle runs into a fold or a saddle."""
        family, last = self._family, track.last
        shorter = (leg for leg in reversed(track.legs) if _LENGTHENING * leg.profile.period < last.profile.period)
        earlier = next(shorter, None)
        if earlier is None or last.slowness >= min(_SLOW, earlier.slowness):
            return None
        for fold in self._known.folds:
            is_near = family.apart(fold, last.parameters) < _AT_SNIC and _passes(last, fold[:2])
            if is_near and not _slow_equilibria(last):
                self.point = fold
                return End.AT_SNIC
        slack = _ROUGHLY_AT_LOOP if family.is_rough or last.profile.turns > 1 else _AT_LOOP
        moved = family.apart(last.parameters, earlier.parameters)
        for loop in self._known.loops if moved < _CLOSING_IN * slack else ():
            if family.apart(loop.p, last.parameters) < slack and _passes(last, np.array([loop.x, loop.y])):
                self.point = loop
                return End.AT_LOOP
        return End.GRAZES_SADDLE if moved < slack / 2 and _slow_equilibria(last) else None


def connection_ahead(leg: DelayLeg) -> SpecialPoint | None:
    """Of a cycle that grazes saddles. Its parameter settles exponentially as its period grows."""
    for _ in range(_STRETCHES):
        start = replace(leg, heading=axis(len(leg.heading), _LOG_PERIOD)).refined()
        if start is None:
            return None
        guess = start.unknowns + math.log(_LONGER) * start.heading / start.heading[_LOG_PERIOD]
        ahead = start.at(guess, axis(len(guess), _LOG_PERIOD)).solved()
        if ahead is None or leg.family.ledger.out_of_time():
            return None
        leg, saddles = ahead, _slow_equilibria(ahead)
        if saddles and leg.family.apart(start.parameters, ahead.parameters) < _SETTLED:
            return special_point("HL" if len(saddles) == 1 else "HET", leg.parameters, saddles[0])
    return None


def _passes(leg: DelayLeg, state: Floats) -> bool:
    return bool(np.abs((leg.profile.states - state) / _sides(leg)).max(axis=1).min() < _THROUGH)


def _sides(leg: DelayLeg) -> Floats:
    return np.maximum(leg.profile.extent.size, _FLATTEST * leg.relative_size * leg.family.domain.scales)


def _slow_equilibria(leg: DelayLeg) -> list[Floats]:
    """Those beside which it nearly stops."""
    speeds, unit, flow = leg.profile.speeds(leg.problem.unit), _sides(leg), leg.family.flow_at(leg.parameters)
    is_slowest = (speeds < _SLOW) & (speeds <= np.roll(speeds, 1)) & (speeds < np.roll(speeds, -1))
    found: list[Floats] = []
    for state in leg.profile.states[is_slowest]:
        point = equilibrium_near(flow, *state).at
        if _passes(leg, point) and not any((np.abs(point - other) < _THROUGH * unit).all() for other in found):
            found.append(point)
    return found
