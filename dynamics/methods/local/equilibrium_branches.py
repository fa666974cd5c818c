"""Every branch of equilibria along one parameter."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.methods.continuation.arc import FIRST, LAST, Arc, Cut, axis, trace_both_ways
from dynamics.methods.continuation.coverage import DENSE_CURVES, Coverage
from dynamics.methods.continuation.family import Family, Part, spread
from dynamics.methods.continuation.problem import Rules
from dynamics.methods.local.branch_events import ALONG_BORDER, Event, coincide, find_events
from dynamics.methods.local.defining import DETERMINANT, FIRST_FACTOR, Pair, equilibrium_system, other_factors
from dynamics.methods.local.folds import CROSSINGS
from dynamics.methods.local.halts import beyond_seams, end_of
from dynamics.methods.local.infinity import without_standstill
from dynamics.methods.local.parts import is_felt, parts_of, theory_of
from dynamics.methods.local.seeds import Seeds, is_at_pole
from dynamics.methods.local.theory import LocalTheory
from dynamics.results.diagrams import EquilibriumBranch
from dynamics.results.doubts import Trouble
from dynamics.results.ends import End

BRANCH_TROUBLES = {End.LOST: Trouble.BRANCH_LOST, End.OVER_BUDGET: Trouble.BRANCH_BUDGET}

_BESIDE_CROSSING = 5e-3  # of the range
# In a narrow range beside a fold, two strands stay so close that at the usual scale the turn is a corner.
_NEAR_SEED = 0.1  # in scales
_CLOSE_STRANDS = 3e-3  # in scales: closer strands are followed at a finer one
_SCALE_OF_CLOSE_STRANDS = 100  # times their distance

# Strands, by the monitor of the determinant
_CUT_AT_ZERO = 1e-3  # a larger value at a cut is a pole or a jump
_CLEAR_OF_ZERO = 1e-11  # a strand with a smaller one is only rounding


class Branch(NamedTuple):
    arc: Arc
    cuts: list[Cut]  # where its stability may change
    family: Family  # that of its own part of the field


class Strand(NamedTuple):
    """A stretch of a branch between folds and crossings, on which the state is a function of the parameter."""

    x: Floats
    y: Floats
    parameter: Floats  # rising
    is_saddle: bool

    def states_at(self, values: Floats) -> Floats:
        return np.array([np.interp(values, self.parameter, row) for row in (self.x, self.y)]).T.copy()


@dataclass
class Equilibria:
    family: Family
    branches: list[Branch] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)

    def points_of(self, kind: str) -> list[Floats]:
        return [event.point for event in self.events if event.kind == kind]

    def stretches(self, theory: LocalTheory) -> Iterator[EquilibriumBranch]:
        for piece, family in ((piece, family) for arc, cuts, family in self.branches for piece in arc.cut(cuts)):
            row = piece.middle()
            if family.holds(row.point):
                x, y, p = piece.dense.T.copy()
                stability, slides = (
                    theory_of(family.part, theory).stability(family, row),
                    family.part and family.part.slides,
                )
                yield EquilibriumBranch(p, *family.domain.clipped(x, y), stability, bool(slides))

    def strands(self) -> Iterator[Strand]:
        for arc, cuts, family in self.branches:
            for piece in arc.cut(
                [one for one in cuts if family.part or abs(one.row.monitors[DETERMINANT]) < _CUT_AT_ZERO]
            ):
                middle = piece.rough_middle()
                if family.holds(middle.point) and abs(middle.monitors[DETERMINANT]) > _CLEAR_OF_ZERO:
                    x, y, parameter = piece.dense[np.argsort(piece.dense[:, -1])].T
                    yield Strand(x, y, parameter, bool(middle.monitors[DETERMINANT] < 0))


def find_equilibrium_branches(family: Family, theory: LocalTheory, samples: int) -> Equilibria:
    """Branches start from all the roots at evenly spread values, and then from those beside each crossing."""
    if not theory.has_equilibria:
        return Equilibria(family)
    if theory.follows_borders and (parts := parts_of(family)):
        return _part_by_part(family, parts, theory, samples)
    finder, (low,), (high,) = _BranchFinder(family, theory), family.low, family.high
    finder.start_at(spread(low, high, samples))
    crossings = [event.point[-1] for event in finder.found.events if event.kind in CROSSINGS]
    beside = [value + side * _BESIDE_CROSSING * (high - low) for value in crossings for side in (-1, 1)]
    finder.start_at(np.clip(beside, *spread(low, high, 2)))  # at an end itself the equations often degenerate
    for seed in finder.failed_seeds:
        if not finder.coverage.has(seed):
            family.report(Trouble.BRANCH_NOT_STARTED, seed, "equilibria")
    return finder.found


def _part_by_part(family: Family, parts: list[Part], theory: LocalTheory, samples: int) -> Equilibria:
    merged, on_borders = Equilibria(family), Coverage(family.domain, family.span, DENSE_CURVES)
    for part in family.ledger.while_in_time(parts):
        own = family.within(part)
        found = find_equilibrium_branches(own, theory_of(part, theory), samples)
        for branch in found.branches:
            along = np.flatnonzero(np.abs(own.guards_at(branch.arc.points)).max(axis=1, initial=0.0) <= ALONG_BORDER)
            middle = branch.arc.points[len(branch.arc) // 2]
            if len(along) and family.domain.is_interior(*middle[:2]) and is_felt(family, part.guards[along[0]], middle):
                family.ledger.report(Trouble.ON_BORDER)
                found.events = [
                    event
                    for event in found.events
                    if not np.abs(own.guards_at(event.point[None])[along]).min() <= ALONG_BORDER
                ]
            elif not len(along) or not on_borders.has(middle):
                merged.branches.append(branch)
                on_borders.add(branch.arc.dense[: len(branch.arc.dense) * bool(len(along))])
        for event in found.events:
            is_new = not any(
                one.kind == event.kind and coincide(family, one.point, event.point) for one in merged.events
            )
            if is_new and (
                event.kind != "BE" or (event.factor and (part.slides or is_felt(family, event.factor, event.point)))
            ):
                merged.events.append(event)
    return merged


class _BranchFinder:
    def __init__(self, family: Family, theory: LocalTheory) -> None:
        self.family, self.theory, self.found = family, theory, Equilibria(family)
        self.coverage = Coverage(family.domain, family.span, DENSE_CURVES)
        self.failed_seeds: list[Floats] = []

    def start_at(self, values: Floats) -> None:
        for pair in self.family.system.pairs if len(values) else []:
            seeds = Seeds(self.family, pair, values)
            self._follow_from(pair, seeds.simple)
            for more in seeds.harder(self.coverage):
                self._follow_from(pair, more)

    def _follow_from(self, pair: Pair, roots: Floats) -> None:
        family = self.family
        seeds = roots[self.coverage.lacks(roots)]
        seeds = seeds[~is_at_pole(family, seeds)]
        if not len(seeds):
            return
        problem = equilibrium_system(family, pair)
        rules = family.algebraic_rules(watched=FIRST_FACTOR + len(other_factors(family, pair)))
        while len(seeds) and not family.ledger.out_of_time():
            if len(self.found.branches) == budgets.EQUILIBRIUM_BRANCHES:
                family.ledger.report(Trouble.TOO_MANY_BRANCHES, subject="equilibria", count=len(self.found.branches))
                return
            seed, seeds = seeds[0], seeds[1:]
            arc = trace_both_ways(problem, seed, axis(len(seed), -1), self._fitted(rules, roots, seed))
            if arc is not None and len(arc) > 1:
                self.coverage.add(arc.dense)
                self._add(pair, without_standstill(family, arc) if family.domain.is_whole else arc)
                seeds = np.vstack([*beyond_seams(family, arc), seeds])
                seeds = seeds[self.coverage.lacks(seeds)]
            elif family.holds(seed):
                self.failed_seeds.append(seed)

    def _add(self, pair: Pair, arc: Arc) -> None:
        family = self.family
        self.found.branches.append(Branch(arc, find_events(family, self.theory, pair, arc, self.found.events), family))
        for side in (FIRST, LAST):
            trouble = BRANCH_TROUBLES.get(end_of(family, arc, side, End.LEAVES_SEARCH))
            if trouble and family.applies_at(arc.points[side]):
                family.report(trouble, arc.points[side], "equilibria")

    def _fitted(self, rules: Rules, roots: Floats, seed: Floats) -> Rules:
        """With a finer scale for the state, if the seed's strand has a close twin all along."""
        states, values = roots[:, :2] / self.family.domain.scales, roots[:, -1]
        is_near = np.abs(states - seed[:2] / self.family.domain.scales).max(axis=1) < _NEAR_SEED
        apart = np.abs(states[is_near, None] - states).max(axis=2)
        apart[(values[is_near, None] != values) | (apart == 0)] = np.inf
        gaps = apart.min(axis=1, initial=np.inf)
        widest = gaps[np.isfinite(gaps)].max(initial=0.0)
        if not 0 < widest < _CLOSE_STRANDS:
            return rules
        finer = _SCALE_OF_CLOSE_STRANDS * widest
        return rules._replace(scale=rules.scale * [finer, finer, 1], growing=0)
