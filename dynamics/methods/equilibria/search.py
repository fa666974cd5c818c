"""Where the nullclines meet: every pair of a factor of x' and a factor of y' is searched on its own."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from dynamics import budgets
from dynamics.flow.system import System
from dynamics.methods.equilibria.enclosure import enclose
from dynamics.methods.equilibria.pair_search import PairRoots, pair_roots
from dynamics.methods.equilibria.roots import Root, distinct, wrapped_roots
from dynamics.model.derivative import has_constant_jacobian, with_jacobian
from dynamics.model.domain import Domain
from dynamics.model.expression import ZERO, Expr, X, Y, evaluate
from dynamics.model.model import Point
from dynamics.model.structure import Rates, has_jumps, pole_factors, shared_factors, zero_factors
from dynamics.results.doubts import Trouble
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import PseudoEquilibrium

_ORIGIN = Root(0.0, 0.0, 0.0, 0.0)
_PARALLEL = 1e-15  # of the terms of a determinant
_AT_ORIGIN = 1e-9  # in scales; so near, the factors of a polar field vanish only because they hold powers of r


@dataclass(frozen=True)
class Meetings:
    equilibria: list[Root]
    singular: list[Root]  # the field is undefined or jumps there
    may_be_curve: bool  # of equilibria
    on_jumps: Mapping[Point, PseudoEquilibrium] = field(default_factory=dict)  # those singular points, classified

    def reached_by(self, system: System) -> System:
        """The system, with orbits that count as having escaped only far beyond all of these."""
        outermost = max([1.0, *(system.domain.distance(root.at) for root in self.equilibria)])
        if not system.domain.is_whole or outermost == 1:
            return system
        return replace(system, domain=replace(system.domain, outermost=outermost))

    def clearance(self, domain: Domain, root: Root) -> float:
        """The distance from one of them to the nearest other, in scales, and at most 1."""
        others = [other for other in self.equilibria + self.singular if other is not root]
        return min([1.0, *(domain.gap(root.at, other.at) for other in others)])


def find_meetings(system: System, ledger: Ledger) -> Meetings:
    domain, pairs = system.domain, system.pairs
    found = [
        PairRoots(may_be_curve=True) if _are_parallel_lines(system, pair) else pair_roots(system, pair, ledger)
        for pair in ledger.while_in_time(pairs)
    ]
    shared = shared_factors(system.vanishing)
    roots = [root for one in found for root in one.roots]
    roots += [root for factor in shared for root in _isolated_zeros(system, factor, ledger)]
    if domain.is_polar:
        roots = [_ORIGIN, *(root for root in roots if domain.distance(root.at) > _AT_ORIGIN)]
        ledger.settle([Trouble.UNRESOLVED_ROOT], lambda doubt: domain.distance(doubt.state or ()) < _AT_ORIGIN)
    equilibria: list[Root] = []
    singular: list[Root] = []
    for root in distinct(domain, wrapped_roots(domain, roots)):
        is_defined = (X, Y) in pairs if domain.is_polar and root.at == _ORIGIN.at else _is_defined_at(system, root)
        (equilibria if is_defined else singular).append(root)
    jumps = distinct(domain, wrapped_roots(domain, [jump for one in found for jump in one.jumps]))
    singular += [jump for jump in jumps if not any(jump.same_as(root) for root in equilibria + singular)]
    may_be_curve = bool(shared) or ZERO in zero_factors(system.vanishing) or any(one.may_be_curve for one in found)
    return Meetings(most_central(domain, equilibria, ledger), singular, may_be_curve)


def _are_parallel_lines(system: System, pair: Rates) -> bool:
    """Then they meet everywhere or nowhere, and a search would only use up its budget."""
    if not has_constant_jacobian(pair) or has_jumps(pair):
        return False
    a, b, c, d = (evaluate(slope, system.values) for slope in with_jacobian(pair)[2:])
    return abs(a * d - b * c) <= _PARALLEL * (abs(a * d) + abs(b * c))


def _isolated_zeros(system: System, factor: Expr, ledger: Ledger) -> list[Root]:
    """A factor with no change of sign, such as x² + y², can vanish at an isolated point, which is an extremum."""
    _, slope_x, slope_y = with_jacobian((factor,))
    if not (slope_x.varies and slope_y.varies):
        return []
    extrema, tape = pair_roots(system, (slope_x, slope_y), ledger).roots, system.tape([factor])
    return [root for root in extrema if enclose(tape, root.at, root.error).may_vanish.all()]


def _is_defined_at(system: System, root: Root) -> bool:
    poles = pole_factors(system.rates)
    at_pole = bool(poles) and enclose(system.tape(poles), root.at, root.error).may_vanish.any()
    return not at_pole and bool(np.isfinite(system.rates_at(root.at)).all())


def most_central(domain: Domain, roots: list[Root], ledger: Ledger) -> list[Root]:
    if len(roots) <= budgets.EQUILIBRIA:
        return roots
    ledger.report(Trouble.TOO_MANY_EQUILIBRIA, count=budgets.EQUILIBRIA)
    middle = domain.in_frame(0.5, 0.5)
    return sorted(sorted(roots, key=lambda root: domain.distance(root.at, middle))[: budgets.EQUILIBRIA])
