"""Constant expressions such as 7/2 - 2 sqrt(3), worked out to 40 digits and rounded once."""

import math
import re
import threading
from functools import cache, lru_cache
from typing import Any

from dynamics.errors import InputError
from dynamics.model import limits
from dynamics.model.text.functions import CONSTANTS
from dynamics.model.text.parser import parse, tokenize
from dynamics.model.text.source import Source
from dynamics.model.text.syntax import Misreading, Node
from dynamics.model.text.tidy import tidy
from dynamics.model.text.vocabulary import Vocabulary
from dynamics.model.text.words import resolve

PLAIN_NUMBER = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
TOO_LARGE = "this number is too large: the limit is about 1e308."
UNDEFINED = "this has no real value."

_FUNCTIONS = re.compile(r"a?(sin|cos|tan)h?|exp|log|log10|sqrt|abs|floor|ceil|erf")
_OPERATIONS = {"number", "group", "neg", "sum", "product", "fraction", "power"}
_LARGEST_EXPONENT = 5000  # of e; beyond it no double is in sight, and mpmath would only waste time

_precise_lock = threading.Lock()  # mpmath changes a context's precision while it works


@cache
def _precise() -> Any:
    import mpmath  # most values are plain numbers, and a command starts sooner without it

    context = mpmath.MPContext()
    context.dps = 40
    return context


def constant_value(text: str) -> float:
    if len(text) > limits.VALUE_CHARACTERS:
        raise InputError(f"It is too long: the limit is {limits.VALUE_CHARACTERS:,} characters.")
    if PLAIN_NUMBER.fullmatch(text) and math.isfinite(value := float(text)):
        return value + 0.0
    return _expression_value(text)


def slider_range(value: float, positive: bool) -> tuple[float, float]:
    """From zero to a round number about twice the value."""
    if not 1e-300 < abs(value) < 1e300:
        return min(value, 0.0 if positive else -1.0), max(value, 1.0)
    exponent = math.floor(math.log10(2 * abs(value)))
    end = next(end for step in (1, 2, 3, 5, 10, 20) if (end := float(f"{step}e{exponent}")) >= 2 * abs(value))
    return (0.0, end) if value > 0 else (-end, 0.0 if abs(value) > 1 else end)


def constant_formula(text: str) -> Node:
    """Of a text that has a `constant_value`."""
    return _parsed(tidy(Source.of(text.strip(), is_value=True)))


def _parsed(source: Source) -> Node:
    return parse(resolve(tokenize(source.text), Vocabulary()), 0)


@lru_cache(maxsize=1024)
def _expression_value(text: str) -> float:
    source = tidy(Source.of(text.strip(), is_value=True))
    try:
        formula = _parsed(source)
        if fault := first_non_constant(formula):
            message = f"“{text.strip()[:40]}” is not a number. Expected one such as 0.5, 49/3 or 2*sqrt(3)."
            raise Misreading(message, fault.at)
        return formula_value(formula)
    except Misreading as error:
        raise source.error(str(error), error.at) from None


def first_non_constant(formula: Node) -> Node | None:
    for node in formula.walk():
        is_function = node.kind == "call" and _FUNCTIONS.fullmatch(node.text) and len(node.args) == 1
        if not (node.kind in _OPERATIONS or is_function or (node.kind == "name" and node.text in CONSTANTS)):
            return node
    return None


def formula_value(formula: Node) -> float:
    with _precise_lock:
        value = float(_value(formula))
    if not math.isfinite(value):
        raise Misreading(TOO_LARGE, formula.at)
    return value + 0.0


def _value(node: Node) -> Any:
    try:
        value = _operate(node, list(map(_value, node.args)))
    except ZeroDivisionError:
        raise Misreading("this divides by zero.", node.at) from None
    if not isinstance(value, _precise().mpf) or not _precise().isfinite(value):
        raise Misreading(UNDEFINED, node.at)
    if _precise().mag(value) > 1100:
        raise Misreading(TOO_LARGE, node.at)
    return value


def _operate(node: Node, values: list[Any]) -> Any:
    match node.kind:
        case "number":
            number = float(node.text)
            if number in (0, math.inf) or len(node.text) > limits.VALUE_CHARACTERS:
                return _precise().mpf(number) if number < math.inf else _precise().ldexp(1, 2000)
            return _precise().mpf(node.text)
        case "name":
            return +getattr(_precise(), node.text)
        case "neg":
            return -values[0]
        case "sum" | "product" | "fraction" | "group":
            total = values[0]
            for sign, value in zip(node.signs or "/", values[1:], strict=False):
                if node.kind == "sum":
                    total = total + value if sign == "+" else total - value
                else:
                    total = total / value if sign == "/" else total * value
            return total
        case "power":
            growth = values[1] * _precise().log(abs(values[0])) if values[0] else 0
        case _:
            growth = values[0] if node.text == "exp" else abs(values[0]) if node.text in ("sinh", "cosh") else 0
    if growth > _LARGEST_EXPONENT:
        raise Misreading(TOO_LARGE, node.at)
    if growth < -_LARGEST_EXPONENT:
        return _precise().zero
    if node.kind == "power":
        return values[0] ** values[1]
    return abs(values[0]) if node.text == "abs" else getattr(_precise(), node.text)(values[0])
