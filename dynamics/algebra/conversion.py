"""From an expression's graph to sympy, with exact numbers, and back."""

import math
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import reduce

import sympy
from sympy import Expr

from dynamics.algebra.messages import Graph, graph_of
from dynamics.model import expression

_OPERATIONS: dict[str, Callable[..., Expr]] = {
    **{name: getattr(operator, name) for name in ("add", "sub", "mul", "neg", "pow")},
    "div": operator.truediv,
    "abs": sympy.Abs,
    "ceil": sympy.ceiling,
    "log10": lambda value: sympy.log(value, 10),
    "pi": lambda: sympy.pi,
    "e": lambda: sympy.E,
    "less": lambda a, b: sympy.Piecewise((1, a < b), (0, True)),
    "select": lambda condition, a, b: sympy.Piecewise((a, sympy.Ne(condition, 0)), (b, True)),
}
_TYPED_DIGITS = 12  # a longer number was not typed but worked out, as 1/3 is when equations are read
_LARGEST_DENOMINATOR = 10_000  # of a fraction that a float may stand for
_ROUNDING = 1e-15  # relative: a float so near that fraction is it


def to_sympy(graph: Graph, symbols: Mapping[str, Expr]) -> Expr:
    done: list[Expr] = []
    for step in graph:
        if step.op == "symbol":
            done.append(symbols[step.name])
        elif step.op == "const":
            done.append(exact_number(step.value))
        else:
            operation = _OPERATIONS.get(step.op) or getattr(sympy, step.op)
            done.append(operation(*(done[place] for place in step.args)))
    return done[-1]


def from_sympy(formula: Expr) -> Graph | None:
    """None if it is defined piecewise, or has a function that a model cannot have."""

    def converted(part: Expr) -> expression.Expr:
        if part.is_number:
            return expression.constant(float(part))
        if part.is_Symbol:
            return expression.symbol(part.name)
        name, operands = type(part).__name__.lower(), [converted(operand) for operand in part.args]
        if name not in expression.OPERATIONS:
            raise TypeError(name)
        if name in ("add", "mul"):
            return reduce(lambda first, second: expression.apply(name, first, second), operands)
        return expression.apply(name, *operands)

    try:
        return graph_of(converted(formula))
    except TypeError:
        return None


def exact_number(value: float) -> Expr:
    """The decimal as it reads, unless that is long and it is a fraction, a root of one, or such a multiple of π."""
    decimal = sympy.Rational(*Fraction(repr(value)).as_integer_ratio())
    if float(f"{value:.{_TYPED_DIGITS}g}") == value:
        return decimal
    sign = int(math.copysign(1, value))
    readings = (value, lambda part: part), (value / math.pi, lambda part: part * sympy.pi)
    for part, whole in (*readings, (value * value, lambda part: sign * sympy.sqrt(part))):
        simple = Fraction(part).limit_denominator(_LARGEST_DENOMINATOR) if abs(part) < _LARGEST_DENOMINATOR else 0
        if simple and math.isclose(simple, part, rel_tol=_ROUNDING):
            return whole(sympy.Rational(*simple.as_integer_ratio()))
    return decimal
