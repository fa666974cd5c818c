"""Symbolic differentiation of expression graphs. The result is at most a few times the size of the graph."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache

from dynamics.model.expression import ONE, ZERO, Expr, X, Y, apply, in_order

# The derivative of each function, from its argument u and its value w. A jump counts as flat.
SLOPES: dict[str, Callable[[Expr, Expr], Expr]] = {
    "exp": lambda u, w: w,
    "log": lambda u, w: 1 / u,
    "log1p": lambda u, w: 1 / (1 + u),
    "sqrt": lambda u, w: 0.5 / w,
    "sin": lambda u, w: apply("cos", u),
    "cos": lambda u, w: -apply("sin", u),
    "tan": lambda u, w: 1 + w**2,
    "sinh": lambda u, w: apply("cosh", u),
    "cosh": lambda u, w: apply("sinh", u),
    "tanh": lambda u, w: 1 - w**2,
    "asin": lambda u, w: 1 / apply("sqrt", 1 - u**2),
    "acos": lambda u, w: -1 / apply("sqrt", 1 - u**2),
    "atan": lambda u, w: 1 / (1 + u**2),
    "erf": lambda u, w: 2 / math.sqrt(math.pi) * apply("exp", -(u**2)),
    "abs": lambda u, w: apply("less", 0, u) - apply("less", u, 0),
    "floor": lambda u, w: ZERO,
}


def differentiate(roots: Iterable[Expr], variable: Expr) -> list[Expr]:
    return along(roots, {variable: ONE})


def along(roots: Iterable[Expr], rates: Mapping[Expr, Expr]) -> list[Expr]:
    """How fast they change while some symbols change at these rates."""
    roots = list(roots)
    slope = dict(rates)
    for node in in_order(roots):
        if node not in rates:
            inner = [slope[arg] for arg in node.args]
            slope[node] = ZERO if all(part is ZERO for part in inner) else _chain_rule(node, inner)
    return [slope[root] for root in roots]


def jacobian(roots: Sequence[Expr], variables: Iterable[Expr]) -> list[Expr]:
    """The matrix of derivatives, row after row."""
    columns = [differentiate(roots, variable) for variable in variables]
    return [column[row] for row in range(len(roots)) for column in columns]


@lru_cache(maxsize=512)
def with_jacobian(roots: tuple[Expr, ...], unknowns: tuple[Expr, ...] = (X, Y)) -> tuple[Expr, ...]:
    return (*roots, *jacobian(roots, unknowns))


def has_constant_jacobian(roots: tuple[Expr, ...]) -> bool:
    """Whether they are linear in the state. A jump counts as flat."""
    return not any(entry.varies for entry in with_jacobian(roots)[len(roots) :])


def _chain_rule(node: Expr, inner: list[Expr]) -> Expr:
    a, b, da, db = node.args[0], node.args[-1], inner[0], inner[-1]
    match node.op:
        case "add" | "sub" | "neg":
            return apply(node.op, *inner)
        case "mul":
            return da * b + a * db
        case "div":
            return (da - node * db) / b
        case "pow":
            return b * a ** (b - 1) * da + node * apply("log", a) * db
        case "less":
            return ZERO
        case "select":
            return apply("select", a, inner[1], inner[2])
    return SLOPES[node.op](a, node) * da
