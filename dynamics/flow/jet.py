"""Taylor polynomials in two variables, by evaluating an expression in truncated polynomial arithmetic."""

import math
from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.series import ORDER, SIZE, compose, linear, multiply
from dynamics.model.derivative import differentiate
from dynamics.model.expression import Expr, X, Y, apply, evaluate, in_order


def expand(roots: Sequence[Expr], values: Mapping[Expr, float], point: Sequence[float], basis: Floats) -> Floats:
    """The jets of the roots at (x, y) = point + basis·(u, v). They hold NaN where there is no Taylor series."""
    return expand_along(roots, values, {X: linear(point[0], *basis[0]), Y: linear(point[1], *basis[1])})


def expand_along(roots: Sequence[Expr], values: Mapping[Expr, float], given: Mapping[Expr, Floats]) -> Floats:
    """With these jets in place of some symbols. They may be twice the usual size, if they have no linear terms."""
    jets, size = dict(given), len(given[X])
    with np.errstate(all="ignore"):
        for node in in_order(roots):
            if not node.args:
                jets.setdefault(node, linear(values.get(node, node.value), size=size))
            else:
                jets[node] = _operate(node, [jets[arg] for arg in node.args])
    return np.array([jets[root] for root in roots])


def _operate(node: Expr, args: list[Floats]) -> Floats:
    a, b, size = args[0], args[-1], len(args[0])
    match node.op:
        case "add":
            return a + b
        case "sub":
            return a - b
        case "neg":
            return -a
        case "mul":
            return multiply(a, b)
        case "div":
            return multiply(a, _power(b, -1.0))
        case "pow" if not node.args[1].varies and _is_constant(b):
            return _power(a, b[0, 0])
        case "pow":
            return _function("exp", multiply(b, _function("log", a)))
        case "less":
            return linear(np.nan if node.varies and a[0, 0] == b[0, 0] else float(a[0, 0] < b[0, 0]), size=size)
        case "select":
            return a if np.isnan(a[0, 0]) else args[1] if a[0, 0] else b
        case "abs" if node.varies and a[0, 0] == 0:
            return linear(np.nan, np.nan, np.nan, size)
    if node.varies or not _is_constant(a):
        return _function(node.op, a)
    return linear(evaluate(apply(node.op, X), {X: a[0, 0]}), size=size)


def _is_constant(jet: Floats) -> bool:
    return not jet.ravel()[1:].any()


def _power(base: Floats, exponent: float) -> Floats:
    series, binomial = [], 1.0
    for k in range(1 if _is_constant(base) else SIZE):
        if binomial != 0:
            series.append(binomial * np.power(base[0, 0], exponent - k))
        binomial *= (exponent - k) / (k + 1)
    return compose(np.array(series), base)


def _function(name: str, argument: Floats) -> Floats:
    slopes = [evaluate(slope, {X: argument[0, 0]}) for slope in _derivatives(name)]
    return compose(np.array([slope / math.factorial(k) for k, slope in enumerate(slopes)]), argument)


@cache
def _derivatives(name: str) -> list[Expr]:
    derivatives = [apply(name, X)]
    for _ in range(ORDER):
        derivatives += differentiate(derivatives[-1:], X)
    return derivatives
