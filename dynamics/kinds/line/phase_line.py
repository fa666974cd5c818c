"""The phase line: the points at which orbits stop, and the way that they move between them."""

import math
from dataclasses import dataclass

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.system import System
from dynamics.flow.tape import values_over
from dynamics.kinds.line.classify import Sides, classify
from dynamics.methods.equilibria.pair_search import pair_roots
from dynamics.methods.equilibria.roots import Root, distinct, wrapped_roots
from dynamics.methods.equilibria.search import Meetings
from dynamics.model.expression import Expr, Y, apply, in_order
from dynamics.model.structure import pole_factors
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import Equilibrium, SingularPoint

# A sign is read at these shares of the way to the next point, the furthest first, until the rate is defined.
_SHARES = 0.4 * 0.1 ** np.arange(7)
_FURTHEST = 0.05  # in scales, since a bounded search does not know what lies beyond it
_NEARER = 1e-7  # in scales
_FURTHER = 1e-5  # in scales
_LEVEL = 0.01  # the change between those two of a rate that has a limit


@dataclass(frozen=True)
class PhaseLine:
    system: System
    points: list[Equilibrium | SingularPoint]  # in order

    @property
    def equilibria(self) -> tuple[Equilibrium, ...]:
        return tuple(point for point in self.points if isinstance(point, Equilibrium))

    @property
    def singular(self) -> tuple[SingularPoint, ...]:
        return tuple(point for point in self.points if isinstance(point, SingularPoint))


def rate_at(system: System, x: Floats) -> Floats:
    return values_over(system.tape(system.rates[:1]), np.array([x, np.zeros_like(x)]))[0]


def phase_line(system: System, meetings: Meetings, ledger: Ledger) -> PhaseLine:
    singular = singular_roots(system, meetings, ledger)
    roots = sorted(meetings.equilibria + singular)
    points: list[Equilibrium | SingularPoint] = []
    for root in roots:
        sides = Sides(*(_sign_beside(system, root, roots, side) for side in (-1, 1)))
        if root in singular:
            undefined = SingularPoint(root.x, 0.0, sides.attracts, "The rate is undefined or jumps here.")
            points.append(meetings.on_jumps.get(root.at) or undefined)
        else:
            points.append(classify(system, root, sides))
    return PhaseLine(system, points)


def singular_roots(system: System, meetings: Meetings, ledger: Ledger) -> list[Root]:
    """Poles part the line as equilibria do. A zero over a zero, which orbits run through, does not."""
    poles = () if system.is_timed else (*pole_factors(system.rates), *_poles_of_tangents(system))
    found = [root for pole in poles for root in pair_roots(system, (pole, Y), ledger).roots]
    found += [root._replace(y=0.0) for root in meetings.singular]
    roots = distinct(system.domain, wrapped_roots(system.domain, found))
    return [root for root in roots if not _is_removable(system, root.x)]


def _poles_of_tangents(system: System) -> list[Expr]:
    return [apply("cos", *node.args) for node in in_order(system.rates) if node.op == "tan" and node.varies]


def _is_removable(system: System, x: float) -> bool:
    rates = rate_at(system, x + system.domain.scale[0] * np.array([-_FURTHER, -_NEARER, _NEARER, _FURTHER]))
    return bool(np.ptp(rates) < _LEVEL * np.abs(rates).min())


def _sign_beside(system: System, root: Root, roots: list[Root], side: int) -> int:
    domain = system.domain
    gaps = (side * (other.x - root.x) % domain.periods[0] for other in roots if other is not root)
    room = min([_FURTHEST * domain.scale[0], *gaps, domain.margins(root.at)[0] if side < 0 else math.inf])
    rates = rate_at(system, root.x + side * room * _SHARES)
    defined = rates[np.isfinite(rates)]
    return int(np.sign(defined[0])) if room > 0 and len(defined) else 0
