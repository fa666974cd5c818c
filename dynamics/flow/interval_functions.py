"""Bounds on each operation over an interval, rounded outward.

Arithmetic and the square root round correctly in IEEE 754. For the other functions the bounds rest on the C library
being within a few units in the last place, which the tests check against mpmath.
"""

import math
from typing import NamedTuple

import numpy as np

from dynamics.flow.tape import ABS, ACOS, ASIN, COS, COSH, ERF, EXP, FLOOR, LOG, SIN, SQRT, TAN, TANH, function_of
from dynamics.kernel import inner_kernel

EPSILON = 2.0**-52
# What is known of a value on a box. ROUGH covers kinks, jumps, poles and being defined on part of the box alone.
SMOOTH = 0.0
ROUGH = 1.0
UNDEFINED = 2.0

_LIBRARY_ULPS = 4  # by which the maths library may be off
_LARGEST = 1e308  # an overflow still leaves this as a bound on its near side
_SMALLEST = 1e-300  # a smaller result may have underflowed
_LONGEST_PRODUCT = 4  # a higher whole power is left to the library, whose error does not grow with the exponent


class Bounds(NamedTuple):
    """Where part of the box is undefined, they hold for the rest."""

    low: float
    high: float
    quality: float


@inner_kernel
def outward(low: float, high: float, ulps: int, quality: float) -> Bounds:
    """A bound that is NaN came from ∞ − ∞, and says nothing."""
    slack = ulps * EPSILON
    low = min(low, _LARGEST) * (1 - slack if low > 0 else 1 + slack) if low == low else -np.inf
    high = max(high, -_LARGEST) * (1 + slack if high > 0 else 1 - slack) if high == high else np.inf
    return Bounds(low, high, quality)


@inner_kernel
def product(u: Bounds, v: Bounds) -> Bounds:
    return _of_corners(u.low * v.low, u.low * v.high, u.high * v.low, u.high * v.high, u, v)


@inner_kernel
def quotient(u: Bounds, v: Bounds) -> Bounds:
    if v.low > 0 or v.high < 0:
        return _of_corners(u.low / v.low, u.low / v.high, u.high / v.low, u.high / v.high, u, v)
    if v.low == 0 == v.high:
        return Bounds(-np.inf, np.inf, ROUGH)
    reciprocal = outward(1 / v.high if v.low == 0 else -np.inf, 1 / v.low if v.high == 0 else np.inf, 1, ROUGH)
    low, high, _ = product(u, reciprocal)
    return Bounds(low, high, ROUGH)


@inner_kernel
def power_bounds(base: Bounds, exponent: Bounds) -> Bounds:
    """A negative base counts only with an exponent that is exactly whole, as `make_system` makes any that is."""
    if exponent.low == exponent.high == np.floor(exponent.low):
        return _whole_power(base, exponent.low)
    return _real_power(base, exponent)


@inner_kernel
def function_bounds(op: int, u: Bounds) -> Bounds:
    if op == FLOOR:
        low, high = np.floor(u.low), np.floor(u.high)
        return Bounds(low, high, SMOOTH if low == high else ROUGH)
    if op == ABS:
        return Bounds(max(u.low, -u.high, 0.0), max(u.high, -u.low), ROUGH if u.low <= 0 <= u.high else SMOOTH)
    if op == TAN and _holds_phase(u, math.pi / 2, math.pi):
        return Bounds(-np.inf, np.inf, ROUGH)
    first, last, quality = _monotone_part(op, u)
    if quality == UNDEFINED:
        return Bounds(np.nan, np.nan, UNDEFINED)
    p, q = function_of(op, first), function_of(op, last)
    low, high, _ = outward(min(p, q), max(p, q), _LIBRARY_ULPS, quality)
    if op in (SIN, COS):
        crest = math.pi / 2 if op == SIN else 0.0
        high = 1.0 if _holds_phase(u, crest, 2 * math.pi) else high
        low = -1.0 if _holds_phase(u, crest + math.pi, 2 * math.pi) else low
    if op in (SIN, COS, TANH, ERF):
        return Bounds(max(low, -1.0), min(high, 1.0), quality)
    return _positive(low, high, quality) if op == EXP else Bounds(low, high, quality)


@inner_kernel
def _monotone_part(op: int, u: Bounds) -> Bounds:
    """The ends of the interval between which a function takes its values, but for the crests of a wave."""
    if op in (LOG, SQRT):
        return Bounds(max(u.low, 0.0), u.high, UNDEFINED if u.high < 0 else ROUGH if u.low <= 0 else SMOOTH)
    if op in (ASIN, ACOS):
        quality = UNDEFINED if u.high < -1 or u.low > 1 else ROUGH if u.low <= -1 or u.high >= 1 else SMOOTH
        return Bounds(max(u.low, -1.0), min(u.high, 1.0), quality)
    if op == COSH:
        return Bounds(max(u.low, -u.high, 0.0), max(u.high, -u.low), SMOOTH)
    return Bounds(u.low, u.high, SMOOTH)


@inner_kernel
def _of_corners(p: float, q: float, r: float, s: float, u: Bounds, v: Bounds) -> Bounds:
    """Of a product or a quotient of u and v, from its four values at their ends."""
    if p + q + r + s != p + q + r + s:  # 0·∞ and ∞/∞ are limits, which the other corners bound together with 0
        p, q, r, s = p if p == p else 0.0, q if q == q else 0.0, r if r == r else 0.0, s if s == s else 0.0
    low, high = min(p, q, r, s), max(p, q, r, s)
    if abs(low) < _SMALLEST:
        low = -_SMALLEST if (u.low < 0 < v.high) or (v.low < 0 < u.high) else 0.0
    if abs(high) < _SMALLEST:
        high = _SMALLEST if min(u.high, v.high) > 0 or max(u.low, v.low) < 0 else 0.0
    return outward(low, high, 1, SMOOTH)


@inner_kernel
def _whole_power(base: Bounds, exponent: float) -> Bounds:
    count, first, last = abs(exponent), base.low, base.high
    if count % 2 == 0:
        first, last = max(base.low, -base.high, 0.0), max(base.high, -base.low)
    low, high = _power_of(first, count), _power_of(last, count)
    low = low if abs(low) >= _SMALLEST else -_SMALLEST if first < 0 else 0.0
    high = high if abs(high) >= _SMALLEST else _SMALLEST if last > 0 else 0.0
    result = outward(low, high, int(min(count // 2 + count % 2, _LIBRARY_ULPS)), SMOOTH)
    return result if exponent >= 0 else quotient(Bounds(1.0, 1.0, SMOOTH), result)


@inner_kernel
def _power_of(base: float, count: float) -> float:
    if count > _LONGEST_PRODUCT:
        return math.pow(base, count)
    result = 1.0
    for _ in range(int(count)):
        result *= base
    return result


@inner_kernel
def _real_power(base: Bounds, exponent: Bounds) -> Bounds:
    if base.high < 0:
        return Bounds(np.nan, np.nan, UNDEFINED)
    first, last = max(base.low, 0.0), base.high
    p, q = math.pow(first, exponent.low), math.pow(first, exponent.high)
    r, s = math.pow(last, exponent.low), math.pow(last, exponent.high)
    low, high, quality = outward(min(p, q, r, s), max(p, q, r, s), _LIBRARY_ULPS, ROUGH if base.low <= 0 else SMOOTH)
    return _positive(low, high, quality) if last > 0 else Bounds(low, high, quality)


@inner_kernel
def _positive(low: float, high: float, quality: float) -> Bounds:
    return Bounds(low if low >= _SMALLEST else 0.0, max(high, _SMALLEST), quality)


@inner_kernel
def _holds_phase(u: Bounds, phase: float, period: float) -> bool:
    """Whether the interval may hold phase + k·period."""
    slack = _LIBRARY_ULPS * EPSILON * (abs(u.low) + abs(u.high) + period)
    return not u.high - u.low < period or np.ceil((u.low - slack - phase) / period) <= (u.high + slack - phase) / period
