"""A field as a function of the offset from one of its equilibria, written so that nothing cancels.

A small orbit that lies far from the origin loses its digits when the field is evaluated at base + offset. Here each
operation is replaced by its exact increment, such as Δ(ab) = a Δb + Δa (b + Δb), which is as precise as the offset.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from dynamics.model.expression import (
    X_DELAYED,
    Y_DELAYED,
    ZERO,
    Expr,
    X,
    Y,
    apply,
    in_order,
    integer_exponent,
    symbol,
)
from dynamics.model.structure import Rates

BASE = (symbol("#base x"), symbol("#base y"))


class _Split(NamedTuple):
    """A value, as that at the base and the change from there."""

    base: Expr
    change: Expr

    @property
    def whole(self) -> Expr:
        return self.base + self.change

    @property
    def halfway(self) -> Expr:
        return self.base + self.change / 2


def _expm1(value: Expr) -> Expr:
    return 2 * apply("exp", value / 2) * apply("sinh", value / 2)


# The change of each function, from its argument u and its value w at the base
_CHANGES: dict[str, Callable[[_Split, Expr], Expr]] = {
    "neg": lambda u, w: -u.change,
    "exp": lambda u, w: w * _expm1(u.change),
    "log": lambda u, w: apply("log1p", u.change / u.base),
    "sqrt": lambda u, w: u.change / (w + apply("sqrt", u.whole)),
    "sin": lambda u, w: 2 * apply("cos", u.halfway) * apply("sin", u.change / 2),
    "cos": lambda u, w: -2 * apply("sin", u.halfway) * apply("sin", u.change / 2),
    "tan": lambda u, w: apply("tan", u.change) * (1 + w * apply("tan", u.whole)),
    "sinh": lambda u, w: 2 * apply("cosh", u.halfway) * apply("sinh", u.change / 2),
    "cosh": lambda u, w: 2 * apply("sinh", u.halfway) * apply("sinh", u.change / 2),
    "tanh": lambda u, w: apply("tanh", u.change) * (1 - w * apply("tanh", u.whole)),
}


@lru_cache(maxsize=64)
def increments(rates: Rates) -> Rates:
    """f(BASE + z) − f(BASE), in which the state z, present or delayed, is the offset."""
    base_x, base_y = BASE
    splits = {state: _Split(base_x, state) for state in (X, X_DELAYED)}
    splits |= {state: _Split(base_y, state) for state in (Y, Y_DELAYED)}
    for node in in_order(rates):
        if not node.varies:
            splits[node] = _Split(node, ZERO)
        elif node not in splits:
            splits[node] = _split(node, [splits[arg] for arg in node.args])
    f, g = (splits[rate].change for rate in rates)
    return f, g


def _split(node: Expr, args: list[_Split]) -> _Split:
    a, b, value = args[0], args[-1], apply(node.op, *(arg.base for arg in args))
    if node.op in ("add", "sub"):
        return _Split(value, apply(node.op, a.change, b.change))
    if node.op == "mul":
        return _product(a, b)
    if node.op == "div":
        return _Split(value, (a.change - value * b.change) / b.whole)
    if node.op in _CHANGES:
        return _Split(value, _CHANGES[node.op](a, value))
    if (exponent := integer_exponent(node)) is not None:
        return _whole_power(a, exponent)
    plain = apply(node.op, *(arg.whole for arg in args)) - value
    if node.op == "pow" and b.change is ZERO:
        is_small = apply("less", apply("abs", a.change), apply("abs", a.base))
        return _Split(
            value, apply("select", is_small, value * _expm1(b.base * apply("log1p", a.change / a.base)), plain)
        )
    return _Split(value, plain)


def _product(a: _Split, b: _Split) -> _Split:
    return _Split(a.base * b.base, a.base * b.change + a.change * b.whole)


def _whole_power(base: _Split, exponent: int) -> _Split:
    """By repeated squaring."""
    result = base
    for bit in f"{abs(exponent):b}"[1:]:
        result = _product(result, result)
        result = _product(result, base) if bit == "1" else result
    return result if exponent > 0 else _Split(1 / result.base, -result.change / (result.base * result.whole))
