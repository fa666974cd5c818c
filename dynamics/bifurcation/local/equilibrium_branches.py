"""Every branch of equilibria along one parameter, and the local bifurcations on it."""

from dataclasses import dataclass, field

import numpy as np

from dynamics.arrays import Flags, Floats
from dynamics.bifurcation.engine.arc import Arc, corrected, sign_changes, trace_both_ways
from dynamics.bifurcation.engine.continuation import FULL, NOISE, STALLED, Rules
from dynamics.bifurcation.engine.coverage import Coverage
from dynamics.bifurcation.engine.family import Family
from dynamics.bifurcation.local.coefficients import cubic_coefficient, evaluate_at, fold_at
from dynamics.bifurcation.local.defining import (
    Pair,
    axis,
    branch_point_system,
    distance_to_zero,
    equilibrium_system,
    other_factors,
    pole_factors,
)
from dynamics.delay.hopf import delayed_hopf_points
from dynamics.model.derivative import with_jacobian
from dynamics.model.expression import Expr, X, Y
from dynamics.model.factors import meeting_pairs
from dynamics.portrait.equilibria.isolate import simple_roots_along

FOLD, TRACE, FIRST_FACTOR, DETERMINANT = 0, 1, 2, -1
_MAX_BRANCHES = 60
_COINCIDENT = 1e-7


@dataclass(frozen=True)
class Event:
    """A local bifurcation. `point` holds the unknowns of its defining system."""

    kind: str
    point: Floats
    pair: Pair
    factor: Expr | None = None  # the third factor that vanishes at a crossing


@dataclass
class Equilibria:
    arcs: list[tuple[Arc, list[tuple[int, Floats]]]] = field(default_factory=list)  # each with its events' rows
    events: list[Event] = field(default_factory=list)


def spread(low: float, high: float, count: int) -> Floats:
    """Values from just inside one end to just inside the other, avoiding the round ones, which are often special."""
    shares = np.linspace(0.00031, 0.99957, count)
    shares[1:-1] += 0.0137 / count
    return low + (high - low) * shares


def find_equilibrium_branches(family: Family, samples: int) -> Equilibria:
    """Branches start from all the roots at evenly spread values, and then from those beside each crossing."""
    found, coverage = Equilibria(), Coverage(family)
    _start_from(family, spread(family.low[0], family.high[0], samples), found, coverage)
    crossings = [event.point[-1] for event in found.events if event.kind in ("TC", "PF")]
    beside = [value + side * 5e-3 * family.span[0] for value in crossings for side in (-1, 1)]
    _start_from(family, np.clip(beside, family.low[0], family.high[0]), found, coverage)
    return found


def _start_from(family: Family, values: Floats, found: Equilibria, coverage: Coverage) -> None:
    system = family.system
    (sx, sy), (left, right, bottom, top) = system.scale, system.search
    box = (left - 1e-7 * sx, right, bottom - 1e-7 * sy, top)
    for pair in meeting_pairs(system.rates) if len(values) else []:
        if family.deadline.passed():
            return
        tape = system.tape(with_jacobian(pair), (X, Y, *family.free))
        seeds = simple_roots_along(tape, box, system.scale, values, min(300_000 // (len(tape.code) + 1), 3000))
        seeds, simple = seeds[:, :3], seeds[:, 3] > 0
        new = coverage.lacks(seeds) & ~_at_pole(family, seeds)
        if (new & ~simple).sum() > max(len(values) // 2, 2):
            family.warn("An equilibrium is a multiple root all along the range, and is not followed.")
        roots, seeds = seeds[simple], seeds[new & simple]
        problem = equilibrium_system(family, pair) if len(seeds) else None
        rules = family.algebraic_rules(watched=2 + len(other_factors(system, pair)))
        while len(seeds) and not family.deadline.passed():
            if len(found.arcs) == _MAX_BRANCHES:
                family.warn(f"Only the first {_MAX_BRANCHES} branches of equilibria are followed.")
                return
            arc = trace_both_ways(problem, seeds[0], axis(3, 2), _fitted(family, rules, roots, seeds[0]))
            seeds = seeds[1:]
            if arc is not None and len(arc.rows) > 1:
                coverage.add(arc.dense)
                seeds = seeds[coverage.lacks(seeds)]
                found.arcs.append((arc, _events_on(family, pair, arc, found.events)))
                warn_if_unfinished(family, arc, "A branch of equilibria")


def _fitted(family: Family, rules: Rules, roots: Floats, seed: Floats) -> Rules:
    """In a narrow range beside a fold, two sheets stay so close that at the usual scale the turn is a corner."""
    apart = np.abs((roots[:, None, :2] - roots[None, :, :2]) / family.system.scale).max(axis=2)
    near_seed = np.abs((roots[:, :2] - seed[:2]) / family.system.scale).max(axis=1) < 0.1
    apart[(roots[:, None, 2] != roots[None, :, 2]) | (apart == 0)] = np.inf
    gaps = apart[near_seed].min(axis=1, initial=np.inf)
    widest = gaps[np.isfinite(gaps)].max(initial=0.0)
    if not 0 < widest < 3e-3:
        return rules
    return rules._replace(scale=rules.scale * [100 * widest, 100 * widest, 1], growing=0)


def _at_pole(family: Family, points: Floats) -> Flags:
    poles = tuple(distance_to_zero(pole) for pole in pole_factors(family.system))
    if not poles or not len(points):
        return np.zeros(len(points), bool)
    return np.abs(evaluate_at(family, poles, points)).min(axis=0) < 1e-9


def warn_if_unfinished(family: Family, arc: Arc, subject: str) -> None:
    for end, point in zip(arc.ends, arc.points[[0, -1]], strict=True):
        if end not in (STALLED, FULL):
            continue
        parameters = point[-len(family.free) :]
        inside = (np.minimum(parameters - family.low, family.high - parameters) > 1e-3 * family.span).all()
        near_axis = family.system.quadrant and (point[:2] / family.system.scale).min() < 1e-4
        if inside and not near_axis and family.system.distance(point[:2]) < 1e3:
            family.warn(f"{subject} could not be followed beyond {family.place(point)}.")


def crossing_kind(family: Family, point: Floats) -> str:
    fold = fold_at(family, point)
    if fold is None or not fold.flat:
        return "TC"
    # With no cubic term either, as in a linear system, the branch that crosses is a whole line of equilibria.
    return "PF" if cubic_coefficient(family, point, fold) else "TC"


def _events_on(family: Family, pair: Pair, arc: Arc, events: list[Event]) -> list[tuple[int, Floats]]:
    """Adds the arc's new events to the list, and returns every row at which its stability may change."""
    others = other_factors(family.system, pair)
    cuts: list[tuple[int, Floats]] = []

    def add(kind: str, index: int, row: Floats, point: Floats, factor: Expr | None = None) -> None:
        cuts.append((index, row))
        kind = kind or crossing_kind(family, point)
        if family.holds(point) and not _at_pole(family, point[None])[0]:
            point = point.copy()
            point[:2][np.abs(point[:2]) < 1e-13 * np.array(family.system.scale)] = 0.0
            if not any(e.kind == kind and _coincide(family, e.point, point) for e in events):
                events.append(Event(kind, point, pair, factor))

    for place, factor in enumerate(others):
        for index, row in arc.zeros(FIRST_FACTOR + place):
            add("", index, row, row[:3], factor)
    flips = sign_changes(arc.orientations)
    for index in flips:
        point = _branch_point(family, pair, arc.points[index])
        if point is not None:
            add("", index, np.concatenate([point, arc.rows[index, 3:]]), point)
    for index, row in arc.zeros(FOLD):
        if index not in flips and not any(_coincide(family, row[:3], cut[:3]) for _, cut in cuts):
            add("SN", index, row, row[:3])
    if family.system.delay is not None:
        for index, point in delayed_hopf_points(family, pair, arc):
            add("H", index, np.concatenate([point[[0, 1, 3]], arc.rows[index, 3:]]), point)
    else:
        for index, row in arc.zeros(TRACE):
            if row[DETERMINANT] > 1e3 * NOISE:
                add("H", index, row, row[:3])
    for place in range(len(pole_factors(family.system))):
        cuts += arc.zeros(FIRST_FACTOR + len(others) + place)
    return cuts


def _coincide(family: Family, a: Floats, b: Floats) -> bool:
    return family.system.distance(a[:2], b[:2]) < _COINCIDENT and abs(a[-1] - b[-1]) < _COINCIDENT * family.span[0]


def _branch_point(family: Family, pair: Pair, near: Floats) -> Floats | None:
    """Moore's system is square for one parameter, so a dummy parameter makes it a curve to correct onto."""
    plane = family.with_dummy()
    guess = np.array([*near[:2], 0.0, near[2], 0.0])
    problem = branch_point_system(plane, pair, guess[[0, 1, 3, 4]], np.array([1.0, 0.0]))
    row = corrected(problem, guess, axis(5, 4), plane.algebraic_rules(extra=[(1.0, -np.inf, np.inf)]))
    return near if row is None else row[[0, 1, 3]] if abs(row[2]) < 1e-11 else None
