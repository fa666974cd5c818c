"""Interval arithmetic on a tape: bounds that hold for every point of a box, rounding included."""

import math

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.tape import (
    ABS,
    ACOS,
    ADD,
    ASIN,
    COS,
    COSH,
    DIV,
    FLOOR,
    LESS,
    LOG,
    MUL,
    NEG,
    POW,
    SELECT,
    SIN,
    SQRT,
    SUB,
    TAN,
    WHOLE_POWER,
    Tape,
    operate,
    whole_power,
)
from dynamics.kernel import inner_kernel

EPSILON = 2.0**-52
# What is known of a function on a box. The worst over all operations counts.
SMOOTH, ROUGH, UNDEFINED = 0, 1, 2
LOW, HIGH = 0, 1  # the columns of a table of bounds


@inner_kernel
def interval_registers(tape: Tape) -> Floats:
    """Registers as [low, high]. A fraction is uncertain in its last digit, as 1/3 is once it is a float."""
    bounds = np.empty((len(tape.registers), 2))
    for index in range(len(bounds)):
        value = tape.registers[index]
        doubt = 0.0 if value == np.floor(value) else EPSILON * abs(value)
        bounds[index, 0], bounds[index, 1] = value - doubt, value + doubt
    bound_rows(tape, bounds, 0)
    return bounds


@inner_kernel
def bound_rows(tape: Tape, bounds: Floats, first_row: int) -> int:
    """Fills in the bounds. Where part of the box is undefined they hold for the rest; NaN means all of it."""
    code = tape.code
    offset = len(bounds) - len(code)
    worst = SMOOTH
    for row in range(first_row, len(code)):
        op, first, second = code[row, 0], np.uint64(code[row, 1]), np.uint64(code[row, 2])
        a, b, c, d = bounds[first, 0], bounds[first, 1], bounds[second, 0], bounds[second, 1]
        quality = SMOOTH
        if op == SELECT:
            e, f = bounds[code[row, 3], 0], bounds[code[row, 3], 1]
            if a > 0 or b < 0:
                low, high = c, d
            elif a == 0 and b == 0:
                low, high = e, f
            else:
                low, high, quality = np.fmin(c, e), np.fmax(d, f), ROUGH
        elif a != a or (op <= LESS and op != NEG and c != c):
            low, high = np.nan, np.nan
        elif op == MUL:
            low, high = _product(a, b, c, d)
        elif op == ADD:
            low, high = a + c, b + d
        elif op == SUB:
            low, high = a - d, b - c
        elif op == DIV:
            low, high, quality = _reciprocal(c, d)
            low, high = _product(a, b, low, high)
        else:
            low, high, quality = _function_bounds(op, a, b, c, d)
        if op != LESS and op != FLOOR:
            # Scaling keeps infinities, and an overflow still leaves a finite bound on its near side.
            low = min(low, 1e308) * (1 - EPSILON if low > 0 else 1 + EPSILON) if low == low else low
            high = max(high, -1e308) * (1 + EPSILON if high > 0 else 1 - EPSILON) if high == high else high
        bounds[offset + row, 0], bounds[offset + row, 1] = low, high
        worst = max(worst, quality)
    return worst


@inner_kernel
def _product(a: float, b: float, c: float, d: float) -> tuple[float, float]:
    p, q, r, s = a * c, a * d, b * c, b * d
    if p + q + r + s != p + q + r + s:  # zero times an unbounded end is zero
        p, q, r, s = p if p == p else 0.0, q if q == q else 0.0, r if r == r else 0.0, s if s == s else 0.0
    return min(p, q, r, s), max(p, q, r, s)


@inner_kernel
def _reciprocal(a: float, b: float) -> tuple[float, float, int]:
    if a > 0 or b < 0:
        return 1 / b, 1 / a, SMOOTH
    return 1 / b if a == 0 and b > 0 else -np.inf, 1 / a if b == 0 and a < 0 else np.inf, ROUGH


@inner_kernel
def _function_bounds(op: int, a: float, b: float, c: float, d: float) -> tuple[float, float, int]:
    quality = SMOOTH
    if op == NEG:
        return -b, -a, SMOOTH
    if op == LESS:
        return (1.0, 1.0, SMOOTH) if b < c else (0.0, 0.0, SMOOTH) if a >= d else (0.0, 1.0, ROUGH)
    if op == WHOLE_POWER or (op == POW and c == d and c == np.floor(c) and abs(c) <= 64):
        n = int(c)
        if n % 2 == 0:
            a, b = max(a, -b, 0.0), max(b, -a)
        low, high = whole_power(a, abs(n)), whole_power(b, abs(n))
        return (low, high, SMOOTH) if n >= 0 else _reciprocal(low, high)
    if op in (POW, LOG, SQRT):
        if b < 0:
            return np.nan, np.nan, SMOOTH
        if a <= 0:
            a, quality = 0.0, ROUGH
        if op == POW:
            p, q, r, s = math.pow(a, c), math.pow(a, d), math.pow(b, c), math.pow(b, d)
            return min(p, q, r, s), max(p, q, r, s), quality
    elif op in (ASIN, ACOS):
        if b < -1 or a > 1:
            return np.nan, np.nan, SMOOTH
        if a <= -1 or b >= 1:
            a, b, quality = max(a, -1.0), min(b, 1.0), ROUGH
    elif op in (ABS, COSH):
        quality = ROUGH if op == ABS and a <= 0 <= b else SMOOTH
        a, b = max(a, -b, 0.0), max(b, -a)
    elif op == TAN and _holds_phase(a, b, math.pi / 2, math.pi):
        return -np.inf, np.inf, ROUGH
    p, q = operate(op, a, 0.0, 0.0), operate(op, b, 0.0, 0.0)
    low, high = min(p, q), max(p, q)
    if op in (SIN, COS):
        crest = math.pi / 2 if op == SIN else 0.0
        high = 1.0 if _holds_phase(a, b, crest, 2 * math.pi) else high
        low = -1.0 if _holds_phase(a, b, crest + math.pi, 2 * math.pi) else low
    return low, high, ROUGH if op == FLOOR and low != high else quality


@inner_kernel
def _holds_phase(a: float, b: float, phase: float, period: float) -> bool:
    return not b - a < period or np.ceil((a - phase) / period) <= (b - phase) / period


@inner_kernel
def bound_box(tape: Tape, bounds: Floats, x_low: float, x_high: float, y_low: float, y_high: float) -> int:
    """Bounds on a box of two unknowns, for a tape whose first one or two outputs are the equations."""
    bounds[0, 0], bounds[0, 1], bounds[1, 0], bounds[1, 1] = x_low, x_high, y_low, y_high
    quality = bound_rows(tape, bounds, tape.first_varying)
    first, second = bounds[tape.outputs[0], 0], bounds[tape.outputs[min(1, len(tape.outputs) - 1)], 0]
    return UNDEFINED if first != first or second != second else quality
