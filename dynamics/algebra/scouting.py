"""Where to look for a curve that the algebra suggests, and that the window does not show."""

from collections.abc import Iterator
from typing import Any

import sympy
from flint import fmpq, fmpq_poly

from dynamics.algebra.field import Field
from dynamics.algebra.messages import Look
from dynamics.algebra.polynomials import Polynomial, Ring

# The lines on which its points are sought, avoiding round values
_SHARES_OF_WINDOW = (0.47, 0.13, 0.83)
_TIMES_THE_EDGE = (0.011, 2.3, 7.1, -0.37, -2.3)
_MOST_PLACES = 10  # the nearest, since each costs a short branch
_FURTHEST = 1e3  # in windows


def places_on(field: Field, ring: Ring, curve: Polynomial, *, changes_sign: bool) -> list[Look]:
    """The nearest to the window first. With `changes_sign`, those at which a parameter is on the other side of zero."""
    sides = field.task.window[:2], field.task.window[2:]

    def distance(look: Look) -> float:
        return max(
            abs(value - (low + high) / 2) / (high - low)
            for value, (low, high) in zip(look.parameters, sides, strict=True)
        )

    def has_other_sign(look: Look) -> bool:
        return any(
            (low >= 0 and value < 0) or (high <= 0 and value > 0) or (value == 0 and not field.task.may_change_sign)
            for value, (low, high) in zip(look.parameters, sides, strict=True)
        )

    found = (look for varied in (0, 1) for look in _crossings(field, ring, curve, varied))
    wanted = (look for look in found if has_other_sign(look) == changes_sign and distance(look) < _FURTHEST)
    return sorted(wanted, key=distance)[:_MOST_PLACES]


def _crossings(field: Field, ring: Ring, curve: Polynomial, varied: int) -> Iterator[Look]:
    symbol, other = field.plane[varied], field.plane[1 - varied]
    degree = ring.degree(curve, symbol)
    if not degree:
        return
    low, high = field.task.window[2:] if varied == 0 else field.task.window[:2]
    lines = [low + share * (high - low) for share in _SHARES_OF_WINDOW]
    lines += [times * max(low, high, key=abs) for times in _TIMES_THE_EDGE]
    parts = ring.coefficients(curve, symbol)
    for line in lines:
        point = {**field.values, other: sympy.Rational(line)}
        numbers = [ring.value(parts[power], point) if power in parts else fmpq(0) for power in range(degree + 1)]
        real = [number for number in numbers if number is not None]
        roots: list[Any] = fmpq_poly(real).complex_roots() if len(real) == len(numbers) and any(real) else []
        for root in (float(root.real) for root, _ in roots if root.imag.is_zero()):
            yield Look((line, root) if varied else (root, line), varied)
