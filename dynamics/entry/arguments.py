"""Checking a caller's arguments, with a default for each that is left out."""

import math
from collections.abc import Sequence

import numpy as np

from dynamics.errors import InputError
from dynamics.model.model import Box, Model, Point
from dynamics.model.values import parameter_name
from dynamics.results.diagrams import HIGHEST_ORDER
from dynamics.results.doubts import Trouble
from dynamics.results.ledger import Ledger

Starts = Sequence[Sequence[float] | float]

_LARGEST_EDGE = 1e60  # of a view, so that squares and products stay finite
_LEAST_SPAN = 1e-60  # likewise, so that they do not underflow
_CLEAR_OF_ROUNDING = 1e-13  # of an edge
_SPAN = 2  # numbers
_LATEST = 1e12  # time of a field; later, a phase has too few digits left
_LARGEST_START = 1e100  # of an orbit, which counts as escaped beyond this


def open_ledger(model: Model, seconds: float) -> Ledger:
    """It starts with the doubts from reading the model's text."""
    ledger = Ledger(seconds, len(model.variables))
    for text in model.warnings:
        ledger.report(Trouble.READING, text=text)
    return ledger


def checked_span(values: Sequence[float], key: str) -> tuple[float, ...]:
    """A view, window or range as floats, if each pair in it has room for distinct numbers."""
    numbers = tuple(float(value) for value in values)
    wanted = 2 if key == "range" else 4
    if len(numbers) != wanted or not all(abs(number) < _LARGEST_EDGE for number in numbers):
        raise InputError(f"The {key} needs {wanted} numbers, each within the limit of ±1e60.", key=key)
    for low, high in zip(numbers[::2], numbers[1::2], strict=True):
        if not high - low > max(_CLEAR_OF_ROUNDING * abs(low), _LEAST_SPAN):
            raise InputError(f"In the {key}, the maximum {high!r} must be clearly above the minimum {low!r}.", key=key)
    return numbers


def checked_box(values: Sequence[float], key: str) -> Box:
    left, right, bottom, top = checked_span(values, key)
    return left, right, bottom, top


def checked_search(model: Model, values: Sequence[float], key: str) -> Box:
    """With one variable only its first two numbers count, and the others may be left out."""
    return checked_box((*values, *values) if model.is_scalar and len(values) == _SPAN else values, key)


def checked_starts(model: Model, orbits: Starts, time: float | None) -> list[Point]:
    """With one variable, each may be a number."""
    if not all(model.takes_start(np.shape(start)) for start in orbits):
        raise InputError(f"An orbit needs a starting value for each of {' and '.join(model.symbols)}.", key="orbit")
    starts = [model.point_of(np.ravel(start).tolist()) for start in orbits]
    if not all(abs(value) < _LARGEST_START for start in starts for value in start):
        raise InputError("An orbit needs a finite starting point.", key="orbit")
    if time is not None and not 0 < time < math.inf:
        raise InputError("The time must be a positive number.", key="time")
    return starts


def checked_moment(at: float) -> float:
    if not abs(at) < _LATEST:
        raise InputError("The time at which the field is drawn must be within the limit of ±1e12.", key="at")
    return float(at)


def checked_order(order: float) -> int:
    if order not in range(1, HIGHEST_ORDER + 1):
        raise InputError(f"The order must be a whole number from 1 to {HIGHEST_ORDER}.", key="order")
    return int(order)


def plane_names(model: Model, plane: Sequence[str] | None) -> tuple[str, str]:
    if plane is None and len(model.names) <= 1:
        raise InputError("A parameter plane needs two parameters, and these equations have fewer.", key="plane")
    match [parameter_name(model, name, key="plane") for name in plane or model.plane or model.names[:2]]:
        case [first, second] if first != second:
            return first, second
    raise InputError("The plane needs two different parameters.", key="plane")


def varied_name(model: Model, vary: str | None) -> str:
    if not model.names:
        raise InputError("These equations have no parameter to vary.", key="vary")
    return parameter_name(model, vary or model.vary or (model.plane or model.names)[0], key="vary")


def default_range(model: Model, name: str) -> tuple[float, float]:
    if model.plane and model.window and name in model.plane:
        return model.window[:2] if name == model.plane[0] else model.window[2:]
    parameter = model.parameters[model.names.index(name)]
    return parameter.low, parameter.high
