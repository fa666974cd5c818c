"""Equilibria that go through infinity. No eigenvalue crosses, but the portrait changes."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dynamics.arrays import Floats
from dynamics.methods.continuation.arc import FIRST, LAST, Arc
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.problem import Halt, Rules
from dynamics.methods.local.algebraic import Algebraic
from dynamics.methods.local.defining import Pair, pinned_system
from dynamics.methods.local.halts import end_of
from dynamics.results.ends import End

_STANDSTILL = 1e-10  # of the range
_RUNS_ON = 3.0  # the factor by which the state grows meanwhile
_FAR = 1e5  # in scales: where an equilibrium stands for one at infinity, while its equations are still well conditioned


def without_standstill(family: Family, arc: Arc) -> Arc:
    """A branch can run off so slowly that its parameter is at its limit, to rounding, while the state is still near.

    From there on its folds would be noise, so it is cut off.
    """
    sizes = np.abs(arc.points[:, :2] / family.domain.scales).max(axis=1)
    kept, halts = np.ones(len(arc), bool), list(arc.halts)
    for side, order in ((FIRST, slice(None)), (LAST, slice(None, None, -1))):
        has_moved = np.abs(arc.points[order, -1] - arc.points[side, -1]) > _STANDSTILL * family.span[0]
        last_still = int(has_moved.argmax()) - 1
        if last_still > 0 and sizes[side] > _RUNS_ON * max(sizes[order][last_still], 1.0):
            kept[order][:last_still], halts[side] = False, Halt.RUNS_OFF
    if kept.all():
        return arc
    first, *_, last = np.flatnonzero(kept).tolist()
    return replace(arc.through(slice(first, last + 1)), halts=(halts[FIRST], halts[LAST]))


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
    return pinned_system(family, pair, variable, float(start[variable])), family.algebraic_rules()
