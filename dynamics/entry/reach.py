"""How far a diagram must search a field that has a periodic term, such as r x − sin x.

Such a field may have no end of equilibria, so it is searched in a box. Those that the box leaves out are sought
here, by interval bisection at a few values of the parameters.
"""

from collections.abc import Mapping
from dataclasses import replace
from itertools import product

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.flow.system import System
from dynamics.methods.equilibria.isolate import Verdict
from dynamics.methods.equilibria.pair_search import quick_cells
from dynamics.model.domain import WHOLE_DOMAIN
from dynamics.model.elimination import easier_pair
from dynamics.model.expression import Expr, X, Y
from dynamics.model.model import Box
from dynamics.model.shapes.angles import own_period

_SHARES = (0.001, 0.27, 0.52, 0.77, 0.999)  # of each range: nearly its ends, where the equations often degenerate
_USUAL = 0.6137  # of each range: no special value, at which the field might repeat by chance
_CLIMBS = 0.125 * 0.5 ** np.arange(8)  # of each range: steps toward the values at which equilibria lie furthest out
_ROOM = 0.15  # of the box's size, left beyond the outermost equilibrium

Shares = tuple[float, ...]  # of each range


class _TooManyError(Exception):
    """The equilibria are too many to list."""


def box_holding_equilibria(system: System, ranges: Mapping[Expr, tuple[float, float]]) -> Box | None:
    """The system's own search if that leaves none out, or a wider one. None if no box of a usable size holds them.

    Along a variable in which the whole field repeats, those outside are only copies.
    """
    try:
        points = _Survey(system, ranges).all_equilibria()
    except _TooManyError:
        return None
    lows, highs = np.reshape(system.domain.search, (2, 2)).T
    least, most = points.min(axis=0, initial=np.inf), points.max(axis=0, initial=-np.inf)
    room = _ROOM * (np.maximum(most, highs) - np.minimum(least, lows))
    left, bottom = np.where(least < lows, least - room, lows).tolist()
    right, top = np.where(most > highs, most + room, highs).tolist()
    return left, right, bottom, top


class _Survey:
    def __init__(self, system: System, ranges: Mapping[Expr, tuple[float, float]]) -> None:
        self.domain, self.ranges = system.domain, ranges
        self.everywhere = _searching_everywhere(system.at(self._values((_USUAL,) * len(ranges))))
        self.found: dict[Shares, Floats] = {}

    def all_equilibria(self) -> Floats:
        """On a grid, with zero where a range holds it, and then nearer and nearer to where they lie furthest out."""
        with_zero = (
            (*_SHARES, low / (low - high)) if low < 0 < high else _SHARES for low, high in self.ranges.values()
        )
        best = max(product(*with_zero), key=self._extent)
        for step in _CLIMBS:
            moves = step * np.vstack([np.eye(len(best)), -np.eye(len(best))])
            beside = np.clip(np.add(best, moves), _SHARES[0], _SHARES[-1]).tolist()
            best = max([best, *map(tuple, beside)], key=self._extent)
        return np.vstack(list(self.found.values()))

    def _values(self, shares: Shares) -> dict[Expr, float]:
        sides = zip(self.ranges.items(), shares, strict=True)
        return {name: low + share * (high - low) for (name, (low, high)), share in sides}

    def _extent(self, shares: Shares) -> float:
        if shares not in self.found:
            self.found[shares] = self._equilibria_at(shares)
        return float(np.abs(self.found[shares] / self.domain.scales).max(initial=0.0))

    def _equilibria_at(self, shares: Shares) -> Floats:
        """A row for each. What is unsettled inside the diagram's own search is left to the diagram."""
        system, points = self.everywhere.at(self._values(shares)), [np.empty((0, 2))]
        for pair in system.pairs:
            cells = quick_cells(system, easier_pair(pair))
            cells = cells[system.domain.searches(cells["x"], cells["y"])]
            outside = cells[~self.domain.searches(cells["x"], cells["y"])]
            if len(outside) > budgets.EQUILIBRIA or (outside["verdict"] == Verdict.UNFINISHED.value).any():
                raise _TooManyError
            points.append(np.column_stack([cells["x"], cells["y"]]))
        return np.vstack(points)


def _searching_everywhere(system: System) -> System:
    """But for the variables in which the field repeats."""
    domain = system.domain
    sides = np.reshape(domain.search, (2, 2)).astype(float)
    for place, variable in enumerate((X, Y)[: domain.dimension]):
        if place not in domain.angles and own_period(system.rates, variable, system.values) is None:
            reach = WHOLE_DOMAIN * domain.scale[place]
            sides[place] = max(-reach, domain.lowest[place]), reach
    left, right, bottom, top = sides.ravel().tolist()
    return replace(system, domain=replace(domain, search=(left, right, bottom, top)))
