"""Fold, Hopf, transcritical and pitchfork curves in a plane, and the BT, CP and GH points on them."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.methods.continuation.arc import FIRST, LAST, Arc, Cut, axis, trace_both_ways
from dynamics.methods.continuation.coverage import DENSE_CURVES, Coverage
from dynamics.methods.continuation.family import Family, Unknown
from dynamics.methods.continuation.interpolation import sign_changes
from dynamics.methods.continuation.snap import PLANE, Snap
from dynamics.methods.local.bogdanov_takens import bt_point
from dynamics.methods.local.branch_events import Event, border_crossings, located_zeros
from dynamics.methods.local.codimension_two import criticality_of, cusps_on, generalised_hopf_points
from dynamics.methods.local.defining import (
    Pair,
    branch_point_system,
    crossing_system,
    distance_to_factors,
    fold_system,
    other_factors,
)
from dynamics.methods.local.folds import CROSSINGS, fold_at
from dynamics.methods.local.halts import beyond_seams, end_of
from dynamics.methods.local.infinity import escape_system
from dynamics.methods.local.parts import theory_of
from dynamics.methods.local.scan_lines import Seed
from dynamics.methods.local.theory import LocalTheory
from dynamics.model.structure import pole_factors
from dynamics.results.diagrams import Curve, SpecialPoint, special_point
from dynamics.results.doubts import Trouble
from dynamics.results.ends import End

_ENDS_AT_POINTS = {"BT": End.AT_BT, "CP": End.AT_CP, "GH": End.AT_GH}
_AT_POINT = 1e-5  # of the window
_CLEAR_OF_FACTORS = 1e-8  # in scales
_SLACK_OF_CROSSING = Unknown(1.0, -1e-9, 1e-9)  # of Moore's system: beyond it the branches no longer cross
_SLACK_PLACE = 2  # among its unknowns
_FEWEST_POINTS = 3  # with fewer, a curve has not left its start
_ANY_DIRECTION = np.array([0.0, 1.0])


@dataclass
class LocalCurves:
    curves: list[Curve] = field(default_factory=list)
    points: list[SpecialPoint] = field(default_factory=list)
    folds: list[Arc] = field(default_factory=list)

    def points_of(self, kind: str) -> list[SpecialPoint]:
        return [point for point in self.points if point.kind == kind]


def follow_local_curves(family: Family, theory: LocalTheory, seeds: list[Seed]) -> LocalCurves:
    found = LocalCurves()
    for part in dict.fromkeys(seed.event.part for seed in seeds):
        own = sorted((seed for seed in seeds if seed.event.part == part), key=lambda seed: seed.event.kind != "SN")
        finder = _CurveFinder(family.within(part), theory_of(part, theory), own, found)
        while finder.waiting and not family.ledger.out_of_time():
            finder.follow(finder.waiting.pop(0))
    found.curves = [with_ends_at_points(family, curve, found.points, _AT_POINT) for curve in found.curves]
    return found


def as_curve(family: Family, kind: str, arc: Arc, otherwise: End) -> Curve:
    """`otherwise` is as for `end_of`."""
    p1, p2 = arc.dense[:, PLANE].T.copy()
    ends = end_of(family, arc, FIRST, otherwise), end_of(family, arc, LAST, otherwise)
    return Curve(kind, p1, p2, ends=ends, snap=Snap(family.span, [arc]))


def with_ends_at_points(family: Family, curve: Curve, points: list[SpecialPoint], slack: float) -> Curve:
    def named(side: int) -> End:
        place = curve.p1[side], curve.p2[side]
        near = [point for point in points if point.kind in _ENDS_AT_POINTS and family.apart(point.p, place) < slack]
        return _ENDS_AT_POINTS[near[0].kind] if near and curve.ends[side] != End.LEAVES_WINDOW else curve.ends[side]

    return replace(curve, ends=(named(FIRST), named(LAST)))


class _CurveFinder:
    def __init__(self, family: Family, theory: LocalTheory, seeds: list[Seed], found: LocalCurves) -> None:
        self.family, self.theory, self.found = family, theory, found
        self.waiting = seeds  # the list grows, since a BT point starts the curves through it
        self._followed = 0
        self._coverage: dict[str, Coverage] = defaultdict(lambda: Coverage(family.domain, family.span, DENSE_CURVES))

    def follow(self, seed: Seed) -> None:
        family, event = self.family, seed.event
        coverage = self._coverage["TC" if event.kind in CROSSINGS else event.kind]
        if coverage.has(_features(event.point, event.kind)):
            return
        if self._followed == budgets.LOCAL_CURVES:
            family.ledger.report(Trouble.TOO_MANY_CURVES, count=self._followed)
            return
        if (arc := self._trace(seed)) is None:
            family.report(Trouble.CURVE_NOT_STARTED, event.point, event.kind)
            return
        self._followed += 1
        coverage.add(_features(arc.dense, event.kind))
        for point in beyond_seams(family, arc):
            unknowns = point if len(point) == len(event.point) else np.delete(point, _SLACK_PLACE)
            self.waiting.append(Seed(replace(event, point=unknowns), seed.across))
        for piece in self._inside_domain(arc):
            if event.kind == "SN":
                self._add_fold(event.pair, piece)
            elif event.kind == "H":
                self._add_hopf(event.pair, piece)
            else:
                self.found.curves.append(as_curve(family, event.kind, piece, End.CROSSING_OPENS))

    def _trace(self, seed: Seed) -> Arc | None:
        family, event, start = self.family, seed.event, seed.event.point
        if event.kind == "SN":
            problem, rules = fold_system(family, event.pair), family.algebraic_rules(watched=1)
        elif event.kind == "H":
            problem, rules = self.theory.hopf_system(family, event.pair, start)
        elif event.kind == "INF":
            problem, rules = escape_system(family, event.pair, start)
        elif event.factor is not None:
            problem, rules = crossing_system(family, event.pair, event.factor), family.algebraic_rules()
        else:
            problem = branch_point_system(family, event.pair, start, seed.across)
            start, rules = np.insert(start, _SLACK_PLACE, 0.0), family.algebraic_rules(extra=[_SLACK_OF_CROSSING])
        varied = int(seed.across.argmax())
        for unknown in (-1 - varied, varied - 2, 0, 1):  # the parameter that was held, the other, and the state
            arc = trace_both_ways(problem, start, axis(len(start), unknown) * rules.scale, rules)
            if arc is not None and len(arc) >= _FEWEST_POINTS:
                return arc
        return None

    def _inside_domain(self, arc: Arc) -> list[Arc]:
        domain, cuts = self.family.domain, list[Cut]()
        if not domain.has_edges and self.family.part is None:
            return [arc]
        cuts += [cut for _, cut in border_crossings(self.family, arc)]
        for variable, (edge, scale) in enumerate(
            zip(domain.lowest, domain.scale, strict=True) if domain.has_edges else ()
        ):
            for step in sign_changes((arc.points[:, variable] - edge) / scale):
                row = arc.locate(step, lambda row: row.point[variable] - edge)  # noqa: B023
                if row is None:
                    self.family.report(Trouble.POINT_NOT_LOCATED, arc.points[step], "edge")
                cuts.append(Cut(step, row or arc.row(step)))
        return [piece for piece in arc.cut(cuts) if self.family.holds(piece.rough_middle().point)]

    def _is_regular(self, pair: Pair, point: Floats) -> bool:
        """No other branch of equilibria passes through the point, and no pole."""
        factors = other_factors(self.family, pair) + pole_factors(self.family.system.rates)
        return (
            self.family.holds(point) and distance_to_factors(self.family, factors, point[None])[0] > _CLEAR_OF_FACTORS
        )

    def _add_fold(self, pair: Pair, arc: Arc) -> None:
        family, theory, cuts = self.family, self.theory, []
        for cut in () if family.part and family.part.slides else located_zeros(family, arc, 0, "BT"):
            if self._is_regular(pair, cut.row.point) and (point := bt_point(family, theory, pair, cut.row)) is not None:
                self.found.points.append(point)
                cuts.append(cut)
                start = theory.hopf_unknowns(family, cut.row.point, None)
                self.waiting.append(Seed(Event("H", start, pair), _ANY_DIRECTION))
        for cut in cusps_on(family, arc):
            if self._is_regular(pair, unknowns := cut.row.point):
                coefficients = theory.higher_coefficients(family, "CP", unknowns)
                self.found.points.append(special_point("CP", unknowns[PLANE], unknowns, **coefficients))
                cuts.append(cut)
        whole = arc.with_rows(cuts)
        self.found.folds.append(whole)
        self.found.curves.append(as_curve(family, "SN", whole, End.REACHES_AXIS))

    def _add_hopf(self, pair: Pair, arc: Arc) -> None:
        family, theory = self.family, self.theory
        pieces, double_zeros = theory.hopf_pieces(family, arc)
        for point in double_zeros:
            if self._is_regular(pair, point) and (fold := fold_at(family, point)) is not None and not fold.flat:
                self.waiting.append(Seed(Event("SN", point, pair), _ANY_DIRECTION))
        for piece in pieces:
            cuts, points = generalised_hopf_points(family, theory, piece)
            self.found.points += points
            for part in piece.cut(cuts):
                curve = as_curve(family, "H", part, End.ZERO_EIGENVALUE)
                self.found.curves.append(replace(curve, criticality=criticality_of(family, theory, part)))


def _features(unknowns: Floats, kind: str) -> Floats:
    """The state and the parameters. At infinity all states are alike."""
    return np.concatenate([unknowns[..., :2] * (kind != "INF"), unknowns[..., PLANE]], axis=-1)
