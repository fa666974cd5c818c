"""sympy's expressions as FLINT's polynomials, whose factors and resultants are thousands of times faster.

Whatever is not rational, such as tanh(x) or √2, counts as one more variable. An identity then still holds, though a
factor may be missed.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import sympy
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx
from sympy import Expr, Symbol

Polynomial = fmpq_mpoly
Point = Mapping[Symbol, Expr]  # numbers

_HIGHEST_POWER = 64  # a higher one, such as the 0.001th root's thousandth, stays whole
_DIGITS = 40  # of a value whose sign is wanted, since its terms cancel


class Ring:
    def __init__(self, expressions: Iterable[Expr]) -> None:
        self.atoms: list[Expr] = sorted(
            {atom for one in expressions for atom in _atoms(one)}, key=sympy.default_sort_key
        )
        self._context = fmpq_mpoly_ctx.get(("v", max(len(self.atoms), 1)), "lex")
        self._generators = dict(zip(self.atoms, self._context.gens(), strict=False))
        self._fractions: dict[Expr, tuple[Polynomial, Polynomial]] = {}

    def fraction(self, expression: Expr) -> tuple[Polynomial, Polynomial]:
        """The numerator and the denominator, with no common factor."""
        if expression not in self._fractions:
            above, below = self._combined(expression)
            common = above.gcd(below)
            self._fractions[expression] = above / common, below / common
        return self._fractions[expression]

    def _combined(self, expression: Expr) -> tuple[Polynomial, Polynomial]:
        one = self._context.constant(1)
        if expression.is_Rational:
            return one * fmpq(expression.p, expression.q), one
        if expression.is_Add or expression.is_Mul:
            above, below = self.fraction(expression.args[0])
            for top, bottom in map(self.fraction, expression.args[1:]):
                common = below.gcd(bottom) if expression.is_Add else one
                above = above * (bottom / common) + top * (below / common) if expression.is_Add else above * top
                below *= bottom / common
            return above, below
        base, power = _as_power(expression)
        above, below = (self._generators[base], one) if base in self._generators else self.fraction(base)
        if power < 0 and above.is_zero():
            raise ZeroDivisionError
        return (above**power, below**power) if power > 0 else (below**-power, above**-power)

    def symbols_of(self, polynomial: Polynomial) -> set[Symbol]:
        return {symbol for atom in self._atoms_of(polynomial) for symbol in atom.free_symbols}

    def _atoms_of(self, polynomial: Polynomial) -> list[Expr]:
        return [atom for atom, degree in zip(self.atoms, polynomial.degrees(), strict=False) if degree > 0]

    def degree(self, polynomial: Polynomial, symbol: Symbol) -> int | None:
        """None if it is no polynomial in this symbol."""
        if any(atom != symbol and atom.has(symbol) for atom in self._atoms_of(polynomial)):
            return None
        return max(int(polynomial.degrees()[self.atoms.index(symbol)]), 0) if symbol in self.atoms else 0

    def resultant(self, first: Polynomial, second: Polynomial, symbol: Symbol) -> Polynomial:
        return first.resultant(second, self.atoms.index(symbol))

    def with_values(self, polynomial: Polynomial, values: Point) -> Polynomial:
        """Only fractions are put in, and only outside the functions."""
        given = {place: values[atom] for place, atom in enumerate(self.atoms) if atom in values}
        return polynomial.subs({place: fmpq(one.p, one.q) for place, one in given.items() if one.is_Rational})

    def value(self, polynomial: Polynomial, point: Point) -> fmpq | None:
        """It is exact but for the functions, so that no cancellation spoils it. None where one is not real."""
        used = set(self._atoms_of(polynomial))
        numbers = [rational(atom.xreplace(point)) if atom in used else fmpq(0) for atom in self.atoms]
        real = [number for number in numbers if number is not None]
        return polynomial(*real or [fmpq(0)]) if len(real) == len(numbers) else None

    def coefficients(self, polynomial: Polynomial, symbol: Expr) -> dict[int, Polynomial]:
        """By their powers."""
        place, terms = self.atoms.index(symbol), defaultdict[int, dict](dict)
        for powers, coefficient in polynomial.terms():
            terms[int(powers[place])][(*powers[:place], 0, *powers[place + 1 :])] = coefficient
        return {power: self._context.from_dict(part) for power, part in terms.items()}

    def leading_positively(self, polynomial: Polynomial, by: Sequence[Expr]) -> Polynomial:
        """It or its negative, as its highest power of the first of these that it holds has a plus sign."""
        present = [atom for atom in by if atom in self._atoms_of(polynomial)]
        top = max(self.coefficients(polynomial, present[0]).items())[1] if present else polynomial
        return polynomial if top.leading_coefficient() > 0 else -polynomial

    def collected(self, polynomial: Polynomial, by: Sequence[Expr] = ()) -> Expr:
        """In powers of the first of these that it holds, with each coefficient factored in turn."""
        present = [atom for atom in by if atom in self._atoms_of(polynomial)]
        if present:
            parts = self.coefficients(polynomial, present[0]).items()
            return sympy.Add(*(self.factored(part, present[1:]) * present[0] ** power for power, part in parts))
        return sympy.Add(*(self._term(powers, coefficient) for powers, coefficient in polynomial.terms()))

    def factored(self, above: Polynomial, by: Sequence[Expr] = (), below: Polynomial | None = None) -> Expr:
        """A minus sign in front is taken into a difference, if there is one."""
        (constant, parts), (divisor, under) = above.factor(), (1, []) if below is None else below.factor()
        constant, parts = constant / divisor, [*parts, *((part, -power) for part, power in under)]
        for place, (part, power) in enumerate(parts):
            if constant < 0 and power % 2 and min(part.coeffs()) < 0:
                constant, parts[place] = -constant, (-part, power)
        product = sympy.Mul(*(self.collected(part, by) ** int(power) for part, power in parts))
        return scaled(to_rational(constant), product)

    def _term(self, powers: Sequence[int], coefficient: fmpq) -> Expr:
        factors = (atom ** int(power) for atom, power in zip(self.atoms, powers, strict=False) if power)
        return sympy.Mul(to_rational(coefficient), *factors)


class Fraction(NamedTuple):
    ring: Ring
    above: Polynomial
    below: Polynomial


@lru_cache(maxsize=1024)
def as_fraction(expression: Expr) -> Fraction:
    ring = Ring([expression])
    return Fraction(ring, *ring.fraction(expression))


def factors_of(polynomial: Polynomial) -> list[Polynomial]:
    """The irreducible ones, shortest first."""
    return sorted((factor for factor, _ in polynomial.factor()[1]), key=len)


def scaled(constant: Expr, expression: Expr) -> Expr:
    """sympy would multiply out a sum."""
    is_kept = expression.is_Add and abs(constant) != 1 and constant != 0
    return sympy.Mul(constant, expression, evaluate=False) if is_kept else constant * expression


def to_rational(number: fmpq) -> Expr:
    return sympy.Rational(int(number.p), int(number.q))


def rational(number: Expr) -> fmpq | None:
    """To 40 digits, unless it is one."""
    if not number.is_Rational:
        number = number.evalf(_DIGITS)
        if not (number.is_Number and number.is_finite):
            return None
        number = sympy.Rational(number)
    return fmpq(number.p, number.q)


def _as_power(expression: Expr) -> tuple[Expr, int]:
    """x^(−3/2) is √x to the power −3."""
    if expression.is_Pow and expression.exp.is_Rational and abs(expression.exp.p) <= _HIGHEST_POWER:
        return sympy.Pow(expression.base, sympy.Rational(1, expression.exp.q)), expression.exp.p
    return expression, 1


@lru_cache(maxsize=4096)
def _atoms(expression: Expr) -> frozenset[Expr]:
    if expression.is_Add or expression.is_Mul or expression.is_Rational:
        return frozenset().union(*map(_atoms, expression.args))
    base, _ = _as_power(expression)
    return frozenset([base]) if base == expression else _atoms(base)
