"""The size at which each variable matters, read from the equations as one does to make them dimensionless.

The terms of a sum balance at some sizes of x and y, the argument of a function such as exp is about 1 there, and the
two variables change at a like pace. In logarithms each of these is a linear equation, and all are fitted together.
So a change of units changes the result by just that factor.
"""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import combinations

import numpy as np

from dynamics.arrays import Floats
from dynamics.model.expression import X_DELAYED, Y_DELAYED, Expr, X, Y, in_order, values_of
from dynamics.model.structure import Rates

_PASSES = 2  # a sum is first taken as the mean of its terms, and then as the largest
_REWEIGHTINGS = 8  # toward least absolute values, so that one tiny coefficient does not drag a scale with it
_MOST_TERMS = 12  # of one sum that are compared in pairs
_WIDEST_LOGARITHM = 115.0  # a scale stays between about 1e-50 and 1e50

# The logarithm of a node's size: its coefficients of the unknown logarithms, and then a constant. None for zero.
Size = Floats | None


def natural_scales(
    rates: Rates, values: Mapping[Expr, float], guesses: Sequence[float], parameter: Expr | None = None
) -> list[float]:
    """Of x, y and, if one is named, a parameter. What the equations leave open stays as near the guesses as it can."""
    unknowns = {X: 0, X_DELAYED: 0, Y: 1, Y_DELAYED: 1} | ({} if parameter is None else {parameter: 2})
    numbers = values_of(rates, {name: value for name, value in values.items() if name not in unknowns})
    prior, logarithms = np.log(guesses), None
    for _ in range(_PASSES):
        logarithms = _fitted(_Balances(rates, numbers, unknowns, logarithms).rows, prior)
    assert logarithms is not None
    return np.exp(np.clip(logarithms, -_WIDEST_LOGARITHM, _WIDEST_LOGARITHM)).tolist()


class _Balances:
    """`rows` has a weight and a difference of two sizes for each, which should be zero."""

    def __init__(
        self, rates: Rates, numbers: Mapping[Expr, float], unknowns: dict[Expr, int], at: Floats | None
    ) -> None:
        self._units = np.eye(max(unknowns.values()) + 2)
        self._at = None if at is None else np.append(at, 1.0)
        self.rows: list[tuple[float, Floats]] = []
        self._sizes: dict[Expr, Size] = {}
        for node, parts in _parts_of(rates).items():
            if node in unknowns:
                self._sizes[node] = self._units[unknowns[node]]
            elif node in numbers:
                value = abs(numbers[node])
                self._sizes[node] = math.log(value) * self._units[-1] if 0 < value < math.inf else None
            else:
                self._sizes[node] = self._size_of(node, [self._sizes[part] for part in parts], numbers)
        f, g = (self._sizes[rate] for rate in rates)
        if f is not None and g is not None:
            self._sum([f - self._units[0], g - self._units[1]])

    def _size_of(self, node: Expr, parts: list[Size], numbers: Mapping[Expr, float]) -> Size:
        first, last, one = parts[0], parts[-1], 0 * self._units[-1]
        if node.op in ("add", "sub"):
            return self._sum(parts)
        if node.op == "select":
            return self._sum(parts[1:])
        if node.op in ("mul", "div"):
            return None if first is None or last is None else first + last if node.op == "mul" else first - last
        if node.op in ("neg", "abs"):
            return first
        exponent = 0.5 if node.op == "sqrt" else numbers.get(node.args[-1], math.nan) if node.op == "pow" else math.nan
        if math.isfinite(exponent):
            return None if first is None else exponent * first
        self._sum(parts if node.op == "less" else [*parts, one])
        return one

    def _sum(self, terms: Sequence[Size]) -> Size:
        sizes = [term for term in terms if term is not None]
        if not sizes:
            return None
        compared = sizes[:_MOST_TERMS]
        self.rows += [(1 / (len(compared) - 1), one - other) for one, other in combinations(compared, 2)]
        at = self._at
        return sum(sizes[1:], sizes[0]) / len(sizes) if at is None else max(sizes, key=lambda size: size @ at)


@lru_cache(maxsize=64)
def _parts_of(rates: Rates) -> dict[Expr, tuple[Expr, ...]]:
    """For each node, in order, its arguments; but for a sum all its terms, and nothing for the sums within it."""
    parts: dict[Expr, tuple[Expr, ...]] = {}
    for node in in_order(rates):
        parts[node] = node.args
        if node.op in ("add", "sub"):
            is_sum = [arg.op in ("add", "sub") and arg.varies and len(parts[arg]) < _MOST_TERMS for arg in node.args]
            groups = (parts[arg] if opens else (arg,) for arg, opens in zip(node.args, is_sum, strict=True))
            parts[node] = tuple(term for group in groups for term in group)
    needed = set(rates)
    for node in reversed(parts):
        needed.update(parts[node] if node in needed else ())
    return {node: terms for node, terms in parts.items() if node in needed}


def _fitted(rows: list[tuple[float, Floats]], prior: Floats) -> Floats:
    if not rows:
        return prior
    weights, table = np.array([weight for weight, _ in rows]), np.array([row for _, row in rows])
    matrix = table[:, :-1]
    misfits, change = matrix @ prior + table[:, -1], np.zeros_like(prior)
    if not np.isfinite(table).all():
        return prior
    roots = np.sqrt(weights)
    for _ in range(_REWEIGHTINGS):
        change = np.linalg.lstsq(matrix * roots[:, None], -misfits * roots, rcond=1e-9)[0]
        roots = np.sqrt(weights / np.hypot(matrix @ change + misfits, 1.0))
    return prior + change
