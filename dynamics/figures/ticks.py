"""How an axis is marked."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dynamics.figures import wording
from dynamics.figures.text import power_of_ten, with_powers

_BEYOND = 0.6  # of the axis: marks go on past each end, so that a pan has some to show at once
_MOST_STEPS_FROM_ZERO = 2e4  # further out the marks would be too long, and count from a round number
_SMALLEST_PLAIN = 0.01  # below this, a power of ten goes into the title
_LARGEST_PLAIN = 1e5  # and from this on
_FEW_DECADES = 2.5
_FURTHEST_ANGLE = 100
_ALL_DIGITS = 12


class Ticks(NamedTuple):
    values: list[float]
    texts: list[str]
    title: str


def ticks(low: float, high: float, count: float, title: str, *, is_logarithmic: bool, is_angle: bool = False) -> Ticks:
    """About `count` of them lie from low to high."""
    if is_angle and not is_logarithmic and math.pi < high - low < count * math.pi and abs(low) < _FURTHEST_ANGLE:
        return _in_radians(low, high, count, title)
    if is_logarithmic and high >= 10 * low:
        return _decades(low, high, count, title)
    rough, margin = (high - low) / count, _BEYOND * (high - low)
    place = math.floor(math.log10(rough))
    factor = next(factor for factor in (1, 2, 5, 10) if factor * 10.0**place >= 0.8 * rough)
    step = factor * 10.0**place
    # Whole multiples of 10^place, so that no rounding shows in the texts
    units = [
        factor * index for index in range(math.ceil((low - margin) / step), math.floor((high + margin) / step) + 1)
    ]
    seen = [unit for unit in units if low <= unit * 10.0**place <= high] or units
    origin = 0
    if max(-low, high) > _MOST_STEPS_FROM_ZERO * step:
        origin = min(seen, key=lambda unit: len(str(abs(unit)).rstrip("0")))
        shift = with_powers(wording.number(float(f"{abs(origin)}e{place}"), 15))
        title = f"{title} {'+' if origin < 0 else '−'} {shift}"
    largest, exponent = max(abs(unit - origin) for unit in seen) * 10.0**place or step, 0
    if not _SMALLEST_PLAIN <= largest < _LARGEST_PLAIN:
        exponent = math.floor(math.log10(largest) + 1e-9)
        title = f"({title})" if " − " in title or " + " in title else title
        title = f"{title} / {power_of_ten(exponent)}".strip(" /") if title else f"× {power_of_ten(exponent)}"
    texts = [wording.number(float(f"{unit - origin}e{place - exponent}"), _ALL_DIGITS) for unit in units]
    return Ticks([float(f"{unit}e{place}") for unit in units], texts, title)


def _multiple_of_pi(share: Fraction) -> str:
    if share == 0:
        return "0"
    sign = "−" if share < 0 else ""
    numerator = "π" if abs(share.numerator) == 1 else f"{abs(share.numerator)}π"
    return f"{sign}{numerator}" if share.denominator == 1 else f"{sign}{numerator}/{share.denominator}"


def _in_radians(low: float, high: float, count: float, title: str) -> Ticks:
    stride, margin = 1 if high - low < 1.2 * count * math.pi / 2 else 2, _BEYOND * (high - low)
    halves = range(math.floor(2 * (low - margin) / math.pi), math.ceil(2 * (high + margin) / math.pi))
    shares = [Fraction(half, 2) for half in halves if half % stride == 0]
    return Ticks(
        [math.pi * one for one in shares],
        [_multiple_of_pi(one) for one in shares],
        title,
    )


def _decades(low: float, high: float, count: float, title: str) -> Ticks:
    first, last = np.log10([low, high]).tolist()
    stride, margin = math.ceil((last - first) / (1.3 * count)), _BEYOND * (last - first)
    exponents = [one for one in range(math.floor(first - margin), math.ceil(last + margin) + 1) if one % stride == 0]
    if last - first > _FEW_DECADES or not _SMALLEST_PLAIN / 10 <= low < high <= _LARGEST_PLAIN:
        return Ticks([10.0**exponent for exponent in exponents], list(map(power_of_ten, exponents)), title)
    values = [float(f"{factor}e{exponent}") for exponent in exponents for factor in (1, 3)]
    return Ticks(values, [wording.number(value, _ALL_DIGITS) for value in values], title)
