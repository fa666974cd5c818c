"""The one follower of curves of orbits: branches of cycles and of a map's fixed points, their bifurcations, and loops.

The equations of an orbit suit only its near neighbours, so such a curve is followed in short *legs*, each with
equations of its own. A curve that stops is given a reason only if a measurement shows it.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Generic, NamedTuple, Protocol, Self, TypeVar

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.methods.continuation.arc import FIRST, LAST, Arc, Row
from dynamics.methods.continuation.coverage import DENSE_CURVES, SPARSE_CURVES, Coverage, Slack
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.problem import Halt
from dynamics.methods.lines import nearest_on
from dynamics.model.model import NO_ANGLES
from dynamics.results.diagrams import CURVE_ACCURACY
from dynamics.results.ends import End

_MOST_FAILURES = 2  # in a row
_AT_BORDER = 1e-7  # of the window

_FEWEST_TO_CLOSE = 4  # arcs
_CLOSING = Slack(SPARSE_CURVES.features, DENSE_CURVES.parameters)
_LOW_SIDES = [0, 2]  # of an extent
_LEAST_SHARE = 1e-3  # of the last step, so that it keeps a length

_CREEPING = CURVE_ACCURACY / 2  # of the window in one arc
_FEWEST_TO_CREEP = 7  # arcs, since the first ones are short anyway
_CLEAR_FALL = 1.2  # a measure must have been so many times larger, or its fall may be noise
_SMALL_AT_STALL = 5.0  # rounding can stop a curve a step or two before a measure gets below 1

# The last stretch to a known point
_WIDEST_MISS = 2 * CURVE_ACCURACY  # of the tangent; even the chord would then be within a quarter of this
_BRIDGE_POINTS = 5  # enough to draw its parabola


class Leg(Protocol):
    """An orbit on the curve, with the equations that suit its neighbours and the way on."""

    @property
    def unknowns(self) -> Floats: ...

    @property
    def measures(self) -> Mapping[End, float]:
        """For each way in which the curve can end, a quantity that vanishes there, and is below 1 when near."""

    def trace(self) -> Arc | None: ...

    def after(self, arc: Arc) -> Self | None:
        """The leg that starts where its arc stops."""

    def retried(self, failures: int) -> Self | None:
        """The same start with other equations, if there are any."""

    def turned(self) -> Self:
        """The same start, heading the other way."""

    def features(self, arc: Arc) -> Floats:
        """Of each point of its arc, as Coverage compares them."""


L = TypeVar("L", bound=Leg)


class Arrival(NamedTuple):
    end: End
    tail: Floats | None = None  # the parameters along the rest of the way, with a row for each point


@dataclass
class Track(Generic[L]):
    """One half of a curve."""

    legs: list[L]  # one for each arc, and the one that would come next
    end: End = End.OVER_BUDGET
    tail: Floats | None = None
    arcs: list[Arc] = field(default_factory=list)
    features: list[Floats] = field(default_factory=list)

    @property
    def last(self) -> L:
        return self.legs[-1]

    @property
    def before(self) -> L:
        return self.legs[max(len(self.legs) - 2, 0)]

    def arrive(self, arrival: Arrival) -> Self:
        self.end, self.tail = arrival
        return self


EndTest = Callable[[Track[L]], Arrival | None]  # it sees the track after each leg, and may cut the last arc short


def follow_both_ways(leg: L, follow: Callable[[L], Track[L]]) -> tuple[Track[L], Track[L]]:
    """The halves behind a start and ahead of it. A curve that closes is all ahead."""
    ahead = follow(leg)
    behind = Track([leg], End.CLOSES) if ahead.end == End.CLOSES else follow(leg.turned())
    return behind, ahead


def follow_curve(family: Family, leg: L, arrives: EndTest[L], closes: EndTest[L] | None = None) -> Track[L]:
    """Follows one half of a curve to its end.

    `arrives` knows the points at which this kind of curve can end. The curve closes where its features come back to
    their first values, unless `closes` is given to decide that.
    """
    track, failures = Track([leg]), 0
    closes = closes or partial(_closes, family)
    for _ in range(budgets.LEGS):
        if family.ledger.out_of_time():
            return track.arrive(Arrival(End.OUT_OF_TIME))
        arc = leg.trace()
        following = leg.after(arc) if arc is not None and len(arc) > 1 else None
        if arc is not None and following is not None:
            track.legs.append(following)
            track.arcs.append(arc)
            track.features.append(leg.features(arc))
            failures = failures + 1 if arc.halts[LAST] == Halt.STALLED else 0
            arrival = _leaves_window(family, arc) or arrives(track) or closes(track)
        else:
            failures += 1
            following = leg.retried(failures) if failures <= _MOST_FAILURES else None
            arrival = None if arc is None else _leaves_window(family, arc)
        if arrival is not None:
            return track.arrive(arrival)
        if following is None or failures > _MOST_FAILURES:
            return track.arrive(Arrival(why_stopped(family, track)))
        leg = following
    return track.arrive(Arrival(measured_end(family, track) or End.OVER_BUDGET))


def why_stopped(family: Family, track: Track[L]) -> End:
    if family.ledger.out_of_time():
        return End.OUT_OF_TIME
    if track.arcs and is_leaving(family, track.arcs[LAST]):
        return End.LEAVES_WINDOW
    return measured_end(family, track) or measured_end(family, track, _SMALL_AT_STALL) or End.LOST


def is_leaving(family: Family, arc: Arc) -> bool:
    """Whether it stops within the accuracy of a curve of the border for which it is heading."""
    return family.is_leaving(arc.points[LAST], arc.tangents[LAST], CURVE_ACCURACY)


def measured_end(family: Family, track: Track[L], small: float = 1.0) -> End | None:
    """The end whose measure is small, and falls so fast that it vanishes within the accuracy of a curve."""
    for end, now in track.last.measures.items():
        earlier = (leg for leg in track.legs[-2::-1] if leg.measures.get(end, 0.0) > _CLEAR_FALL * now)
        if now < small and (leg := next(earlier, None)) is not None:
            remaining = family.apart(leg.unknowns, track.last.unknowns) * now / (leg.measures[end] - now)
            if remaining <= CURVE_ACCURACY:
                return end
    return None


def bridge(family: Family, row: Row, goal: Floats, longest: float) -> Floats | None:
    """The rest of the way from a row to a point of the plane, if the tangent shows that it is known well enough.

    It is the parabola that leaves along the tangent. `longest` is a share of the window.
    """
    here = family.parameters_of(row.point)
    gap, heading = (goal - here) / family.span, family.parameters_of(row.tangent) / family.span
    length = float(np.linalg.norm(gap))
    if length <= CURVE_ACCURACY:
        return goal[None]
    straight = heading * (gap @ heading) / (heading @ heading)
    if not (length <= longest and gap @ heading > 0 and np.linalg.norm(gap - straight) <= _WIDEST_MISS):
        return None
    shares = np.arange(1, _BRIDGE_POINTS)[:, None] / _BRIDGE_POINTS
    return np.vstack([here + (shares * straight + shares**2 * (gap - straight)) * family.span, goal])


def _leaves_window(family: Family, arc: Arc) -> Arrival | None:
    is_out = arc.halts[LAST] == Halt.AT_BOUND and family.margin(arc.points[LAST]) < _AT_BORDER
    return Arrival(End.LEAVES_WINDOW) if is_out else None


def creeps_to_end(family: Family, track: Track[L]) -> Arrival | None:
    """A curve that hardly moves may be near its end, and could creep toward it for ever."""
    is_slow = (
        len(track.arcs) >= _FEWEST_TO_CREEP and family.apart(track.before.unknowns, track.last.unknowns) < _CREEPING
    )
    end = measured_end(family, track) if is_slow else None
    return None if end is None else Arrival(end)


def _closes(family: Family, track: Track[L]) -> Arrival | None:
    """If the last arc runs through the first point, it is cut back to there."""
    arc, features = track.arcs[LAST], track.features[LAST]
    if not (returns := _returns(family, track)):
        return None
    latest = Coverage(replace(family.domain, periods=NO_ANGLES), family.span, _CLOSING)
    latest.add(features)
    if (first := next(filter(latest.has, returns), None)) is None:
        return None
    scale = np.append(np.repeat(family.domain.scales, (len(first) - len(family.free)) // 2), family.span)
    _, step, share = nearest_on(features / scale, first / scale)
    if (row := arc.between(step, max(share, _LEAST_SHARE))) is not None:
        track.arcs[LAST] = arc.through(slice(step + 1), row)
        track.features[LAST] = np.vstack([features[: step + 1], first])
    return Arrival(End.CLOSES)


def _returns(family: Family, track: Track[L]) -> list[Floats]:
    """The features at which the curve would close: its first, once it has left them, or a copy round a circle."""
    first, domain = track.features[FIRST][FIRST], family.domain
    found = [first] if len(track.arcs) >= _FEWEST_TO_CLOSE else []
    if domain.angles:
        spacing = np.array(domain.spacing(first[1] - first[0]))
        laps = np.unique(np.round((track.features[LAST] - first)[:, _LOW_SIDES] / spacing), axis=0)
        shifts = (np.repeat(np.where(row, spacing, 0.0) * row, 2) for row in np.nan_to_num(laps) if row.any())
        found += [first + np.append(shift, 0 * family.span) for shift in shifts]
    return found
