"""The operators and the well-known functions of the five languages, under one set of names."""

from collections.abc import Callable, Mapping
from functools import partial

from dynamics.model.code import terms
from dynamics.model.code.program import CodeFault
from dynamics.model.code.terms import ONE, ZERO, Term, applied, negated, number, operated
from dynamics.model.code.values import (
    Relation,
    Unknown,
    Value,
    Vector,
    dot,
    integer,
    is_long,
    is_matrix,
    itemwise,
    joined,
    scalar,
    total,
    transposed,
)
from dynamics.model.text.functions import BUILT_IN, built_in_name

CONSTANTS = {"pi": terms.PI, "π": terms.PI, "ℯ": terms.EULER, "true": ONE, "false": ZERO, "True": ONE, "False": ZERO}
_OF_MATRICES = {"times": "*", "over": "/", "raised": "^"}
_NOISE = ("rand", "randn", "rnorm", "runif", "normal", "uniform", "random", "gauss", "normrnd", "RandomReal")
_PAIR = 2  # the fewest arguments of a function that takes any number


def _remainder(a: Term, b: Term) -> Term:
    return operated("*", applied("sign", a), applied("mod", applied("abs", a), applied("abs", b)))


def _logarithm(value: Term, base: Term | None = None) -> Term:
    return applied("log", value) if base is None else operated("/", applied("log", value), applied("log", base))


# Each with the numbers of arguments that it takes
_OF_NUMBERS: dict[str, tuple[tuple[int, ...], Callable[..., Term]]] = {
    "neg": ((1,), negated),
    "pow": ((2,), partial(operated, "^")),
    "//": ((2,), lambda a, b: applied("floor", operated("/", a, b))),
    "rem": ((2,), _remainder),
    "fmod": ((2,), _remainder),
    "log": ((1, 2), _logarithm),
    "log of base": ((1, 2), lambda *values: _logarithm(*values[::-1])),
    "atan": ((1, 2), lambda *values: applied("atan2" if values[1:] else "atan", *values)),
    "angle": ((1, 2), lambda *values: applied("atan2" if values[1:] else "atan", *values[::-1])),
    "heav": ((1, 2), lambda value, *_: applied("heav", value)),
    "square": ((1,), lambda value: operated("^", value, number("2"))),
    "abs2": ((1,), lambda value: operated("^", value, number("2"))),
    "inv": ((1,), partial(operated, "/", ONE)),
    "exp2": ((1,), partial(operated, "^", number("2"))),
    "expm1": ((1,), lambda value: operated("-", applied("exp", value), ONE)),
    "log1p": ((1,), lambda value: applied("log", operated("+", ONE, value))),
    "expit": ((1,), lambda value: operated("/", ONE, operated("+", ONE, applied("exp", negated(value))))),
    "sinpi": ((1,), lambda value: applied("sin", operated("*", terms.PI, value))),
    "cospi": ((1,), lambda value: applied("cos", operated("*", terms.PI, value))),
    "clamp": ((3,), lambda value, low, high: applied("min", applied("max", value, low), high)),
    "delay": ((2,), partial(applied, "delay")),
}


def operate(sign: str, operands: list[Value], first_index: int) -> Value:
    if (own := _operate_on_others(sign, operands[0], operands[-1])) is not None:
        return own
    left, right = operands[0], operands[-1]
    is_state = isinstance(right, Unknown) and right.role == terms.Role.VARIABLE
    if sign == "times" and is_matrix(left) and (is_long(right) or is_state):
        return dot(left, right, first_index)
    if sign in _OF_MATRICES and is_long(right) and (sign != "times" or is_long(left)):
        raise CodeFault("this operation on whole vectors cannot be read. Write out its components.")
    if sign == "raised" and is_long(left):
        raise CodeFault("a power of a matrix cannot be read.")
    sign = _OF_MATRICES.get(sign, sign)
    if sign in terms.OPERATORS:
        return itemwise(partial(operated, sign), *operands)
    return call(sign, operands, {}, first_index)


def _operate_on_others(sign: str, left: Value, right: Value) -> Value:
    """Text, lists and equations."""
    if sign in ("==", "!=") and (isinstance(left, str) or isinstance(right, str)):
        if isinstance(left, Unknown) or isinstance(right, Unknown):
            raise CodeFault("this compares text with a name that has no value.")
        return ONE if (left == right) == (sign == "==") else ZERO
    if sign.startswith("'"):
        return Term((*scalar(left).pieces, sign))
    if sign == "and" and isinstance(right, Relation):
        return joined([left, right])
    if isinstance(left, Vector) and left.is_list:
        if sign == "+" and isinstance(right, Vector) and right.is_list:
            return Vector(left.items + right.items, is_list=True)
        if sign == "*" and isinstance(right, Term):
            return Vector(left.items * integer(right), is_list=True)
    return None


def knows(name: str) -> bool:
    return name in (*_OF_NUMBERS, *_NOISE, "zeros", "ones", "span", "joined", "same") or bool(built_in_name(name))


def call(name: str, arguments: list[Value], keywords: Mapping[str, Value], first_index: int) -> Value:
    if (own := _of_containers(name, arguments, keywords, first_index)) is not None:
        return own
    plain = built_in_name(name) if name == name.lower() else None
    if plain in ("min", "max") and len(arguments) == 1 and isinstance(arguments[0], Vector):
        arguments = arguments[0].items
    if name in _OF_NUMBERS or plain in _OF_NUMBERS:
        counts, function = _OF_NUMBERS[name if name in _OF_NUMBERS else plain or ""]
    elif plain:
        count = BUILT_IN[plain][0]
        counts, function = (count,) if count else (max(len(arguments), _PAIR),), partial(applied, plain)
    elif name in _NOISE:
        raise CodeFault(f"{name} makes noise, which cannot be read.")
    else:
        raise CodeFault(f"the function {name[:40]} is not in this text, and is not one that can be read.")
    if len(arguments) not in counts or keywords:
        raise CodeFault(f"{name} cannot be read with these arguments.")
    return itemwise(function, *arguments)


def _of_containers(name: str, arguments: list[Value], keywords: Mapping[str, Value], first_index: int) -> Value:
    first = arguments[0] if arguments else None
    match name:
        case "same" | "array" | "copy" | "flatten" | "ravel" | "values" if arguments:
            return Vector(first.copy().items) if isinstance(first, Vector) and name != "same" else first
        case "joined":
            return joined(first.items if isinstance(first, Vector) and not arguments[1:] else arguments)
        case "record":
            return joined([*arguments, Vector(list(keywords.values()), list(keywords))])
        case "pairs":
            return Vector(arguments[1::2], [str(word) for word in arguments[::2]])
        case "span":  # only its ends matter
            return Vector([keywords.get("from", first), keywords.get("to", (arguments[1:] or [None])[0])], ["", "end"])
        case "transpose" if arguments:
            return transposed(first)
        case "dot" if len(arguments) == _PAIR:
            return dot(first, arguments[1], first_index)
        case "sum" if isinstance(first, Vector) and len(arguments) == 1 and not keywords:
            return total(first.items)
        case "length" if isinstance(first, Vector):
            return number(str(len(first.items)))
        case "piecewise" if isinstance(first, Vector):
            return _piecewise(first.items, arguments[1] if arguments[1:] else ZERO)
    return _new_vector(name, arguments)


def _piecewise(cases: list[Value], otherwise: Value) -> Value:
    for case in reversed(cases):
        if not isinstance(case, Vector) or len(case.items) != _PAIR:
            raise CodeFault("expected a value and its condition.")
        otherwise = itemwise(partial(applied, "if"), case.items[1], case.items[0], otherwise)
    return otherwise


def _new_vector(name: str, arguments: list[Value]) -> Value:
    """One whose length is not known starts empty, and grows as it is filled."""
    first = arguments[0] if arguments else None
    if name == "similar":
        return Vector([ZERO] * len(first.items) if isinstance(first, Vector) else [])
    if name == "rep" and len(arguments) == _PAIR:
        return Vector([first] * integer(arguments[1]))
    if name not in ("zeros", "ones"):
        return None
    try:
        sizes = [size for size in map(integer, joined(arguments).items) if size != 1]
    except CodeFault:
        if name == "ones":
            raise
        return Vector([])
    row = Vector([ZERO if name == "zeros" else ONE] * (sizes[-1] if sizes else 1))
    return Vector([row.copy() for _ in range(sizes[0])]) if sizes[1:] else row
