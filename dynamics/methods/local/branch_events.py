"""The local bifurcations on one branch of equilibria."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dynamics.arrays import Floats
from dynamics.methods.continuation.arc import Arc, Cut, axis, corrected
from dynamics.methods.continuation.family import Family, Part, Unknown
from dynamics.methods.continuation.interpolation import sign_changes
from dynamics.methods.local.defining import FIRST_FACTOR, FOLD, Pair, branch_point_system, other_factors
from dynamics.methods.local.folds import crossing_kind
from dynamics.methods.local.infinity import escapes
from dynamics.methods.local.seeds import is_at_pole
from dynamics.methods.local.theory import LocalTheory
from dynamics.model.expression import Expr
from dynamics.model.structure import pole_factors
from dynamics.results.doubts import Trouble

ALONG_BORDER = 1e-8  # in scales: an arc that is nowhere further from a border lies on it

_COINCIDENT = 1e-7  # in scales and spans
_SAME_ESCAPE = 1e-4  # of the range: it comes back from the other side
_ON_AXIS = 1e-13  # in scales
_TRUE_CROSSING = 1e-11  # the slack of Moore's system; with more, the branches only come close
_AS_GOOD_AS_LOCATED = 1e-9  # in scales and spans
_BISECTIONS = 30  # of a step, to about nine digits


@dataclass(frozen=True)
class Event:
    """A local bifurcation. `point` holds the unknowns of its defining system."""

    kind: str
    point: Floats
    pair: Pair
    factor: Expr | None = None  # the third factor that vanishes at a crossing, or the guard that does at a border
    part: Part | None = None


def located_zeros(family: Family, arc: Arc, monitor: int, kind: str) -> list[Cut]:
    """Those that cannot be located become doubts, about points of this kind."""
    zeros = arc.zeros(monitor, family.ledger)
    for point, *_ in zeros.missed:
        if family.holds(point):
            family.report(Trouble.POINT_NOT_LOCATED, point, kind)
    return zeros.located


def find_events(family: Family, theory: LocalTheory, pair: Pair, arc: Arc, events: list[Event]) -> list[Cut]:
    """Adds the arc's new events to the list, and returns every row at which its stability may change."""
    others = other_factors(family, pair)
    found: list[tuple[Cut, Event]] = []
    for place, factor in enumerate(others):
        for cut in family.ledger.while_in_time(located_zeros(family, arc, FIRST_FACTOR + place, "TC")):
            kind = crossing_kind(family, cut.row.point) if factor.varies else "LE"
            found.append((cut, Event(kind, cut.row.point, pair, factor)))
    flips = sign_changes(arc.orientations)
    for step in family.ledger.while_in_time(flips):
        if (point := _branch_point(family, pair, arc, step)) is not None:
            cut = Cut(step, arc.row(step)._replace(point=point))
            found.append((cut, Event(crossing_kind(family, point), point, pair)))
    folds = arc.zeros(FOLD, family.ledger)
    for cut in family.ledger.while_in_time(folds.located):
        if cut.step not in flips and not any(coincide(family, cut.row.point, other.row.point) for other, _ in found):
            found.append((cut, Event("SN", cut.row.point, pair)))
    for point, *_ in family.ledger.while_in_time(folds.missed):
        if family.holds(point) and not any((point == arc.points[cut.step]).all() for cut, _ in found):
            family.report(Trouble.POINT_NOT_LOCATED, point, "SN")
    for hopf in theory.hopf_events(family, pair, arc):
        if hopf.kind == "H" or all(hopf.cut.step != cut.step for cut, _ in found):
            found.append((hopf.cut, Event(hopf.kind, hopf.unknowns, pair)))

    for guard, cut in border_crossings(family, arc):
        found.append((cut, Event("BE", cut.row.point, pair, guard)))

    for _, event in family.ledger.while_in_time(found):
        _add_if_new(family, event, events)
    _add_escapes(family, pair, arc, events)
    poles = range(FIRST_FACTOR + len(others), FIRST_FACTOR + len(others) + len(pole_factors(family.system.rates)))
    return [cut for cut, _ in found] + [cut for monitor in poles for cut in _cuts_at_pole(family, arc, monitor)]


def border_crossings(family: Family, arc: Arc) -> Iterator[tuple[Expr, Cut]]:
    """Of the arc of one part of a field, with the guard that vanishes at each."""
    for place, guard in enumerate(family.part.guards if family.part else ()):
        values = family.guards_at(arc.points)[place]
        for step in sign_changes(values) if np.abs(values).max() > ALONG_BORDER else ():
            row = arc.locate(step, lambda row: family.guards_at(row.point[None])[place, 0])  # noqa: B023
            if row is None and family.holds(arc.points[step + (values[step] < 0)]):
                family.report(Trouble.POINT_NOT_LOCATED, arc.points[step], "BE")
            yield guard, Cut(step, row or arc.row(step))


def _add_escapes(family: Family, pair: Pair, arc: Arc, events: list[Event]) -> None:
    for point in escapes(family, arc):
        if family.applies_at(point) and not any(
            other.kind == "INF" and family.apart(other.point, point) < _SAME_ESCAPE for other in events
        ):
            events.append(Event("INF", point, pair, part=family.part))


def _cuts_at_pole(family: Family, arc: Arc, monitor: int) -> list[Cut]:
    """No point is listed there, so the step that holds the pole is near enough."""
    located = {cut.step: cut for cut in arc.zeros(monitor, family.ledger).located}
    return [located.get(step) or Cut(step, arc.row(step)) for step in sign_changes(arc.monitors[:, monitor])]


def _add_if_new(family: Family, event: Event, events: list[Event]) -> None:
    if family.holds(event.point) and not is_at_pole(family, event.point[None])[0]:
        point = event.point.copy()
        point[:2][np.abs(point[:2]) < _ON_AXIS * family.domain.scales] = 0.0
        if not any(other.kind == event.kind and coincide(family, other.point, point) for other in events):
            events.append(Event(event.kind, point, event.pair, event.factor, family.part))


def coincide(family: Family, a: Floats, b: Floats) -> bool:
    return family.domain.distance(a, b) < _COINCIDENT and family.apart(a, b) < _COINCIDENT


def _branch_point(family: Family, pair: Pair, arc: Arc, step: int) -> Floats | None:
    """Moore's system is square for one parameter, so a dummy parameter makes it a curve to correct onto."""
    plane, (x, y, parameter) = family.with_dummy(), arc.points[step]
    problem = branch_point_system(plane, pair, np.array([x, y, parameter, 0.0]), np.array([1.0, 0.0]))
    guess, rules = np.array([x, y, 0.0, parameter, 0.0]), plane.algebraic_rules(extra=[Unknown(1.0, -np.inf, np.inf)])
    row = corrected(problem, guess, axis(len(guess), -1), rules)
    if row is None:
        return _flip_by_bisection(family, arc, step)
    x, y, slack, parameter, _ = row.point
    return np.array([x, y, parameter]) if abs(slack) < _TRUE_CROSSING else None


def _flip_by_bisection(family: Family, arc: Arc, step: int) -> Floats | None:
    """For a crossing at which Moore's system is singular too, as where the whole Jacobian vanishes."""
    low, high = 0.0, 1.0
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        row = arc.between(step, middle)
        if row is None:  # the corrector is singular on the crossing itself
            middle = (low + middle) / 2
            row = arc.between(step, middle)
        if row is None:
            break
        low, high = (middle, high) if row.orientation == arc.orientations[step] else (low, middle)
    first, last = arc.guess_between(step, low), arc.guess_between(step, high)
    if max(family.domain.distance(first, last), family.apart(first, last)) > _AS_GOOD_AS_LOCATED:
        family.report(Trouble.POINT_NOT_LOCATED, first, "TC or PF")
        return None
    return (first + last) / 2
