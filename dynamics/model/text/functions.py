"""The built-in functions, in terms of the few operations that the kernels know."""

import math
from collections.abc import Callable
from functools import partial, reduce

from dynamics.model.expression import FUNCTIONS, Expr, apply

CONSTANTS = {"pi": math.pi, "e": math.e}


def _choose_less(a: Expr | float, b: Expr | float, yes: Expr | float, no: Expr | float) -> Expr:
    return apply("select", apply("less", a, b), yes, no)


def _sign(u: Expr) -> Expr:
    return apply("less", 0, u) - apply("less", u, 0)


def _atan2(y: Expr, x: Expr) -> Expr:
    # Dividing by the larger coordinate keeps the value and its derivatives finite on the axes.
    half_turn = _choose_less(y, 0, -math.pi, math.pi)
    sideways = apply("atan", y / x) + _choose_less(x, 0, half_turn, 0)
    return _choose_less(apply("abs", x), apply("abs", y), half_turn / 2 - apply("atan", x / y), sideways)


_OF_ONE: dict[str, Callable[..., Expr]] = {name: partial(apply, name) for name in FUNCTIONS} | {
    "log10": lambda u: apply("log", u) / math.log(10),
    "log2": lambda u: apply("log", u) / math.log(2),
    "cbrt": lambda u: _choose_less(u, 0, -((-u) ** (1 / 3)), u ** (1 / 3)),
    "sec": lambda u: 1 / apply("cos", u),
    "csc": lambda u: 1 / apply("sin", u),
    "cot": lambda u: apply("cos", u) / apply("sin", u),
    "sech": lambda u: 1 / apply("cosh", u),
    "csch": lambda u: 1 / apply("sinh", u),
    "coth": lambda u: 1 / apply("tanh", u),
    "asinh": lambda u: _choose_less(
        u, 0, -apply("log", apply("sqrt", u**2 + 1) - u), apply("log", apply("sqrt", u**2 + 1) + u)
    ),
    "acosh": lambda u: apply("log", u + apply("sqrt", u**2 - 1)),
    "atanh": lambda u: apply("log", (1 + u) / (1 - u)) / 2,
    "erfc": lambda u: 1 - apply("erf", u),
    "ceil": lambda u: -apply("floor", -u),
    "sign": _sign,
    "heav": lambda u: 1 - apply("less", u, 0),
    "not": lambda u: apply("select", u, 0, 1),
}
_OF_TWO: dict[str, Callable[..., Expr]] = {
    "atan2": _atan2,
    "mod": lambda a, b: a - b * apply("floor", a / b),
    "pow": lambda a, b: a**b,
    "hypot": lambda a, b: apply("sqrt", a**2 + b**2),
}
_OF_SEVERAL: dict[str, Callable[..., Expr]] = {
    "min": lambda *values: reduce(lambda a, b: _choose_less(a, b, a, b), values),
    "max": lambda *values: reduce(lambda a, b: _choose_less(a, b, b, a), values),
}

# Each function with its number of arguments; None is two or more.
BUILT_IN: dict[str, tuple[int | None, Callable[..., Expr]]] = {
    name: (count, function)
    for count, table in ((1, _OF_ONE), (2, _OF_TWO), (None, _OF_SEVERAL))
    for name, function in table.items()
} | {"if": (3, partial(apply, "select"))}

_OTHER_NAMES = {
    "ln": "log",
    "lg": "log10",
    "sgn": "sign",
    "heaviside": "heav",
    "flr": "floor",
    "arctan2": "atan2",
    "ifelse": "if",
} | {f"arc{name}{suffix}": f"a{name}{suffix}" for name in ("sin", "cos", "tan") for suffix in ("", "h")}


def built_in_name(name: str) -> str | None:
    name = _OTHER_NAMES.get(name.lower(), name.lower())
    return name if name in BUILT_IN or name == "delay" else None


def compare(sign: str, a: Expr, b: Expr) -> Expr:
    below, above = apply("less", a, b), apply("less", b, a)
    return {"<": below, ">": above, "<=": 1 - above, ">=": 1 - below, "!=": below + above, "==": 1 - below - above}[
        sign
    ]


def connect(sign: str, a: Expr, b: Expr) -> Expr:
    second = apply("select", b, 1, 0)
    return apply("select", a, 1, second) if sign in ("or", "|") else apply("select", a, second, 0)
