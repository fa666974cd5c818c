"""Equilibria that go through infinity. No eigenvalue crosses, but the portrait changes."""

from collections.abc import Iterator

import numpy as np

from dynamics.arrays import Floats
from dynamics.methods.continuation.arc import FIRST, LAST, Arc
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.problem import Rules
from dynamics.methods.local.algebraic import Algebraic
from dynamics.methods.local.defining import Pair, algebraic
from dynamics.methods.local.halts import end_of
from dynamics.model.expression import X, Y, symbol
from dynamics.results.ends import End

_EDGE = symbol("#edge")
_FAR = 1e5  # in scales: where an equilibrium stands for one at infinity, while its equations are still well conditioned


def escapes(family: Family, arc: Arc) -> Iterator[Floats]:
    """For each end of a branch that runs off: a state far along it, and the parameter at which it is gone."""
    for side in (FIRST, LAST):
        if end_of(family, arc, side, End.LEAVES_SEARCH) == End.TO_INFINITY:
            inward = arc.points if side == FIRST else arc.points[::-1]
            is_near = np.abs(inward[:, :2] / family.domain.scales).max(axis=1) < _FAR
            far = inward[max(int(is_near.argmax()) - 1, 0)]
            yield far if family.is_rough else np.append(far[:2], inward[0, -1])


def escape_system(family: Family, pair: Pair, start: Floats) -> tuple[Algebraic, Rules]:
    """The equilibria whose largest coordinate is that of the start."""
    variable = int(np.abs(start[:2] / family.domain.scales).argmax())
    problem = algebraic(family, (*pair, (X, Y)[variable] / _EDGE - 1), fixed={_EDGE: float(start[variable])})
    return problem, family.algebraic_rules()
