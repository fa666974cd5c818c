"""Sums of variables, with constant weights, that a system conserves whatever its parameters."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.model.expression import Expr, apply, in_order, substitute, symbol
from dynamics.model.model import Model
from dynamics.model.sampling import sampled

_SAMPLES = 200  # at which a total must be conserved
_DECADES = 3  # each way, of the samples that test a sum
_DEPENDENT = 1e-11  # the share of a rate that the others leave unexplained
_CANCELS = 1e-9  # of a sum's terms
_LARGEST_DENOMINATOR = 10**6  # of a weight
_CAN_HIDE_PULSE = (
    "less",
    "floor",
    "abs",
    "exp",
    "cosh",
    "tanh",
    "erf",
)  # each is constant, or nearly, over long stretches


class Bound(NamedTuple):
    """A population that follows from a total: total − across·x − up·y. It cannot be negative."""

    name: str
    total: float
    across: float
    up: float

    def at(self, x: Floats, y: Floats) -> Floats:
        return self.total - self.across * x - self.up * y


def bounds_of(model: Model, values: Mapping[str, float]) -> tuple[Bound, ...]:
    """What limits the drawn variables of a population model, as S + I ≤ 1 does in an epidemic."""
    if model.whole is None or not model.quadrant:
        return ()
    bounds = []
    for total in model.whole.totals:
        weights = {name: weight for weight, name in total.terms}
        across, up = (weights.get(name, 0.0) for name in model.variables)
        bounds.append(Bound(total.replaces, values[total.name], across, up))
    return tuple(bounds)


def weights_for(rates: Sequence[Expr], place: int, others: Sequence[int]) -> dict[int, float] | None:
    """Of the others, in a conserved sum in which the variable at `place` has weight 1. None if there is no such sum.

    The weights are fitted at samples near 1, and must then hold at samples of every size and sign. A function that
    could hide a pulse between two samples is taken for one more unknown, so it must cancel as it is written. What is
    left is an identity of analytic functions, and one that fails anywhere fails almost everywhere.
    """
    own = [rates[index] for index in (place, *others)]
    pulses = [node for node in in_order(own) if node.op in _CAN_HIDE_PULSE]
    own = substitute(own, {node: _unknown_for(node, number) for number, node in enumerate(pulses)})
    symbols = [node for node in in_order(own) if node.op == "symbol"]
    random = np.random.default_rng(0)
    near = sampled(own, {one: random.uniform(0.5, 1.5, _SAMPLES) for one in symbols}, _SAMPLES)
    weights = _fitted(near[:, np.isfinite(near).all(axis=0)])
    if weights is None:
        return None
    signs = np.where(np.arange(_SAMPLES) % 2, 1.0, random.choice((-1.0, 1.0), (len(symbols), _SAMPLES)))
    sizes = 10 ** random.uniform(-_DECADES, _DECADES, signs.shape)
    terms = np.append(1.0, weights)[:, None] * sampled(own, dict(zip(symbols, signs * sizes, strict=True)), _SAMPLES)
    terms = terms[:, np.isfinite(terms).all(axis=0)]
    if (np.abs(terms.sum(axis=0)) > _CANCELS * np.abs(terms).sum(axis=0)).any():
        return None
    return {index: weight for index, weight in zip(others, weights, strict=True) if weight}


def _unknown_for(node: Expr, number: int) -> Expr:
    """A comparison is true at about half the samples, whatever it compares."""
    unknown = symbol(f"#part {number}")
    return apply("less", unknown, 1.0) if node.op == "less" else unknown


def _fitted(rates: Floats) -> list[float] | None:
    """The weights with which the later rows cancel the first."""
    sizes = np.abs(rates).max(axis=1, initial=0.0) + np.finfo(float).tiny
    target, *rest = rates / sizes[:, None]
    if len(target) <= len(rest):
        return None
    matrix = np.transpose(rest)
    scaled = np.linalg.lstsq(matrix, -target, rcond=_DEPENDENT)[0]
    if np.abs(matrix @ scaled + target).max() > _DEPENDENT:
        return None
    weights = np.where(np.abs(scaled) > _DEPENDENT, scaled * sizes[0] / sizes[1:], 0.0)
    return [_tidied(weight) for weight in weights.tolist()]


def _tidied(weight: float) -> float:
    simple = float(Fraction(weight).limit_denominator(_LARGEST_DENOMINATOR))
    return simple if abs(simple - weight) <= _DEPENDENT * abs(weight) else float(f"{weight:.13g}")
