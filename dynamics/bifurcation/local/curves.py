"""Fold, Hopf, transcritical and pitchfork curves in a plane, and the BT, CP and GH points on them."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from dynamics.arrays import Floats
from dynamics.bifurcation.engine.arc import Arc, nearest_on, sign_changes, trace_both_ways
from dynamics.bifurcation.engine.continuation import AT_BOUND, CLOSED, CUT
from dynamics.bifurcation.engine.coverage import Coverage
from dynamics.bifurcation.engine.family import Family
from dynamics.bifurcation.engine.snap import Snap
from dynamics.bifurcation.local.bogdanov_takens import bt_point
from dynamics.bifurcation.local.coefficients import cubic_coefficient, evaluate_at, fold_at, hopf_at
from dynamics.bifurcation.local.defining import (
    Pair,
    axis,
    branch_point_system,
    crossing_system,
    distance_to_zero,
    fold_system,
    hopf_system,
    other_factors,
    pole_factors,
)
from dynamics.bifurcation.local.equilibrium_branches import Event
from dynamics.bifurcation.results import CLOSED_UP, LEFT_BOX, LOST, Curve, SpecialPoint, special_point
from dynamics.delay.hopf import frequency_range, hopf_seed_beside
from dynamics.portrait.equilibria.normal_forms import local_field, lyapunov_coefficients, rotation_basis

_MAX_CURVES = 80
_ENDS = {
    AT_BOUND: "the equilibrium leaves the region that is searched",
    CLOSED: CLOSED_UP,
    CUT: "it meets a curve of zero eigenvalues",
}


@dataclass
class LocalCurves:
    curves: list[Curve] = field(default_factory=list)
    points: list[SpecialPoint] = field(default_factory=list)
    folds: list[Arc] = field(default_factory=list)


def follow_local_curves(family: Family, seeds: list[tuple[Event, Floats]]) -> LocalCurves:
    """A seed is an event with the plane's unknowns, and the direction in the plane along which it was met."""
    found = LocalCurves()
    coverage: dict[str, Coverage] = defaultdict(lambda: Coverage(family))
    waiting = sorted(seeds, key=lambda seed: seed[0].kind != "SN")
    for count, (event, across) in enumerate(waiting):  # the list grows: a BT point seeds the curves through it
        group = {"PF": "TC"}.get(event.kind, event.kind)
        if not coverage[group].lacks(_without_extras(event.point[None]))[0]:
            continue
        if family.deadline.passed() or len(found.curves) > _MAX_CURVES or count > 20 * _MAX_CURVES:
            family.warn("The search for curves was cut short, so some may be missing.")
            break
        arc = _trace(family, event, across)
        if arc is None:
            family.warn(f"No curve could be started from the {event.kind} point at {family.place(event.point)}.")
            continue
        coverage[group].add(_without_extras(arc.dense))
        for piece in _inside_domain(family, arc):
            if event.kind == "SN":
                waiting += _add_fold(family, event.pair, piece, found)
            elif event.kind == "H":
                waiting += _add_hopf(family, event.pair, piece, found)
            else:
                found.curves.append(as_curve(family, event.kind, piece))
    # Ends are named last, when every point is known.
    found.curves = [replace(curve, ends=_named_ends(family, curve, found.points)) for curve in found.curves]
    return found


def _without_extras(points: Floats) -> Floats:
    return points[:, [0, 1, -2, -1]]


def _trace(family: Family, event: Event, across: Floats) -> Arc | None:
    point, rules = event.point, family.algebraic_rules(watched=1)
    if event.kind == "SN":
        problem = fold_system(family, event.pair)
    elif event.kind == "H":
        problem = hopf_system(family, event.pair)
        if family.system.delay is not None:
            rules = family.algebraic_rules(extra=[frequency_range(family, point)])
    elif event.factor is not None:
        problem, rules = crossing_system(family, event.pair, event.factor), family.algebraic_rules()
    else:
        problem = branch_point_system(family, event.pair, point, across)
        point, rules = np.insert(point, 2, 0.0), family.algebraic_rules(extra=[(1.0, -1e-9, 1e-9)])
    size = len(point)
    for heading in (size - 2 + int(across[0] != 0), size - 1 - int(across[0] != 0), 0, 1):
        arc = trace_both_ways(problem, point, axis(size, heading) * rules.scale, rules)
        if arc is not None and len(arc.rows) > 2:
            return arc
    return None


def _inside_domain(family: Family, arc: Arc) -> list[Arc]:
    if not family.system.quadrant:
        return [arc]
    cuts = []
    for column, scale in enumerate(family.system.scale):
        for index in sign_changes(arc.points[:, column] / scale):
            row = arc.locate(index, lambda row, column=column: row[column])  # type: ignore[misc]
            cuts += [] if row is None else [(index, row)]
    return [piece for piece in arc.cut(cuts) if family.holds(_middle(piece)[: arc.size])]


def _middle(arc: Arc) -> Floats:
    return (arc.rows[len(arc.rows) // 2] + arc.rows[(len(arc.rows) - 1) // 2]) / 2


def _is_regular(family: Family, pair: Pair, point: Floats) -> bool:
    """No other branch of equilibria passes through the point, and no pole."""
    others = other_factors(family.system, pair) + pole_factors(family.system)
    roots = tuple(distance_to_zero(factor) for factor in others)
    return family.holds(point) and (not roots or bool((np.abs(evaluate_at(family, roots, point[None])) > 1e-8).all()))


def _add_fold(family: Family, pair: Pair, arc: Arc, found: LocalCurves) -> list[tuple[Event, Floats]]:
    seeds, cuts = [], []
    row: Floats | None
    for index, row in arc.zeros(0):
        if _is_regular(family, pair, row[:4]) and (point := bt_point(family, pair, row[:4], row[4:8])) is not None:
            found.points.append(point)
            cuts.append((index, row))
            start = row[:4] if family.system.delay is None else hopf_seed_beside(family, row[:4])
            seeds.append((Event("H", start, pair), np.array([0.0, 1.0])))
    # At a cusp the curve stands still in the plane and turns back, while the state moves on.
    moves = arc.tangents[:, 2:] / family.span
    for index in np.flatnonzero((moves[1:] * moves[:-1]).sum(axis=1) < 0).tolist():
        row = arc.locate(index, lambda row, before=moves[index] / family.span: row[6:8] @ before)  # type: ignore[misc]
        still = row is not None and np.abs(row[6:8] / family.span).max() < 1e-5 * np.abs(moves[index : index + 2]).max()
        if row is not None and still and _is_regular(family, pair, row[:4]):
            found.points.append(special_point("CP", row[2:4], row, **_cusp(family, row[:4])))
            cuts.append((index, row))
    pieces = arc.cut(cuts)
    whole = arc.with_rows(np.concatenate([pieces[0].rows, *(piece.rows[1:] for piece in pieces[1:])]))
    found.folds.append(whole)
    found.curves.append(as_curve(family, "SN", whole))
    return seeds


def _cusp(family: Family, point: Floats) -> dict[str, float]:
    fold = fold_at(family, point)
    if fold is None or family.system.delay is not None:
        return {}
    return {"c": cubic_coefficient(family, point, fold)}


def _add_hopf(family: Family, pair: Pair, arc: Arc, found: LocalCurves) -> list[tuple[Event, Floats]]:
    seeds, pieces = [], [arc]
    if family.system.delay is None:
        cuts = arc.zeros(0)
        regular = [row[:4] for _, row in cuts if _is_regular(family, pair, row[:4])]
        folds = [point for point in regular if (fold := fold_at(family, point)) is not None and not fold.flat]
        seeds = [(Event("SN", point, pair), np.array([0.0, 1.0])) for point in folds]
        pieces = [piece for piece in arc.cut(cuts) if _middle(piece)[-1] > 0]
    for piece in pieces:
        # l1 has a pole where the frequency is zero, so the ends of a piece are sampled from just inside.
        inner = piece.rows.copy()
        for end, index, share in ((0, 0, 0.02), (-1, len(inner) - 2, 0.98)):
            row = piece.between(index, share)
            inner[end] = inner[end] if row is None else row
        sampled, cuts = piece.with_rows(inner), []
        l1 = hopf_at(family, sampled.points)[1]
        for index in sign_changes(np.sign(np.nan_to_num(l1))):
            row = sampled.locate(index, lambda row: hopf_at(family, row[None, : arc.size])[1][0])
            if row is not None:
                cuts.append((index, row))
                _add_generalised_hopf(family, row[: arc.size], np.abs(l1[index : index + 2]).max(), found)
        for part in piece.cut(cuts):
            row = part.between((len(part.rows) - 1) // 2, 0.5)
            value = hopf_at(family, (_middle(part) if row is None else row)[None, : arc.size])[1][0]
            criticality = "subcritical" if value > 0 else "supercritical" if value < 0 else "degenerate"
            found.curves.append(replace(as_curve(family, "H", part), criticality=criticality))  # type: ignore[arg-type]
    return seeds


def _add_generalised_hopf(family: Family, point: Floats, nearby: float, found: LocalCurves) -> None:
    omega, l1, _ = hopf_at(family, point[None])
    if not (abs(l1[0]) <= 1e-4 * nearby and omega[0] > 0 and family.holds(point)):
        return  # l1 changed sign through a pole
    coefficients = {"omega": float(omega[0])}
    if family.system.delay is None:
        system = family.at(point[-2:])
        a, b = system.jacobian_at(*point[:2])[0]
        jets = local_field(system, point[:2], rotation_basis(a, b, omega[0]))
        coefficients["l2"] = float(lyapunov_coefficients(jets)[1])
    found.points.append(special_point("GH", point[-2:], point, **coefficients))


def as_curve(family: Family, kind: str, arc: Arc) -> Curve:
    p1, p2 = arc.dense[:, -2:].T.copy()
    reasons = []
    for end, point in zip(arc.ends, arc.points[[0, -1]], strict=True):
        on_axis = family.system.quadrant and (np.abs(point[:2]) / family.system.scale).min() < 1e-9
        reasons.append("the equilibrium reaches an axis" if on_axis and end != CLOSED else _ENDS.get(end, LOST))
    return Curve(kind, p1, p2, ends=(reasons[0], reasons[1]), snap=Snap(family, [arc]))


def _named_ends(family: Family, curve: Curve, points: list[SpecialPoint]) -> tuple[str, str]:
    first, last = (
        end_name(family, np.array([curve.p1[index], curve.p2[index]]), points, 1e-5) or curve.ends[index]
        for index in (0, -1)
    )
    return first, last


def end_name(family: Family, end: Floats, points: list[SpecialPoint], slack: float) -> str:
    if (np.minimum(end - family.low, family.high - end) < 1e-6 * family.span).any():
        return LEFT_BOX
    near = [point for point in points if nearest_on(end[None] / family.span, point.p / family.span)[0] < slack]
    return f"it reaches a {near[0].kind} point" if near else ""
