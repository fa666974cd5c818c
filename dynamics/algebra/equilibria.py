"""The equilibria in families: one for each way in which an irreducible factor of each rate can vanish."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import sympy
from flint import fmpq
from sympy import Expr, Matrix, Symbol

from dynamics.algebra.conversion import from_sympy
from dynamics.algebra.field import Field, determinant
from dynamics.algebra.messages import Sample
from dynamics.algebra.polynomials import Ring, as_fraction, factors_of
from dynamics.algebra.printing import equation, tex
from dynamics.algebra.simplify import (
    coefficients_in,
    is_defined,
    is_zero,
    size,
    solved_for,
    square_root,
    tidied,
    zero_factors,
)
from dynamics.lazy import cached_property
from dynamics.results.formulas import EquilibriumFormula

_SHORT_ROOTS = 45  # the size up to which a solution is worth writing out
_ELIMINATIONS = 3  # that are tried
_QUADRATIC = 2  # the degree up to which roots are written out


@dataclass(frozen=True)
class Equilibria:
    field: Field
    solved: dict[Symbol, Expr]  # in terms of the parameters and the unknowns
    unknowns: tuple[Symbol, ...]
    equations: tuple[Expr, ...]  # one for each unknown

    def there(self, expression: Expr | Matrix) -> Expr | Matrix:
        return expression.xreplace(self.solved)

    @property
    def defining(self) -> list[Expr]:
        """They all vanish at a member."""
        return [*(variable - value for variable, value in self.solved.items()), *self.equations]

    def holds(self, samples: Sequence[Sample]) -> bool:
        return all(self.field.vanishes(one, samples) for one in self.defining)

    @cached_property
    def _eliminations(self) -> list[tuple[Symbol, Expr]]:
        """The shortest ways to solve the one equation for a parameter."""
        if len(self.unknowns) != 1:
            return []
        (own,) = self.equations
        ways = ((symbol, solved_for(symbol, own)) for symbol in sorted(own.free_symbols - set(self.unknowns), key=str))
        short = [(symbol, value) for symbol, value in ways if value is not None and size(value) <= _SHORT_ROOTS]
        return sorted((way for way in short if way[1].has(*self.unknowns)), key=lambda way: size(way[1]))[
            :_ELIMINATIONS
        ]

    def shortened(self, expressions: Sequence[Expr]) -> list[Expr]:
        """Their values there. As in a paper, a parameter is eliminated by the equilibrium's equation if that helps."""
        plain = [tidied(self.there(one), self.unknowns) for one in expressions]
        forms = [plain]
        for symbol, value in self._eliminations:
            without = (tidied(one.xreplace({symbol: value}), self.unknowns) for one in plain)
            forms.append([min(pair, key=size) for pair in zip(plain, without, strict=True)])
        return min((form for form in forms if all(map(is_defined, form))), key=lambda form: sum(map(size, form)))

    @cached_property
    def linear_parts(self) -> tuple[Matrix, Matrix]:
        """As the field's, there."""
        entries = self.shortened([entry for part in self.field.linear_parts() for entry in part])
        return Matrix(2, 2, entries[:4]), Matrix(2, 2, entries[4:])

    @cached_property
    def trace_and_determinant(self) -> list[Expr]:
        whole = sum(self.linear_parts, sympy.zeros(2))
        return self.shortened([whole.trace(), determinant(whole)])

    def typeset(self) -> EquilibriumFormula:
        solved = [equation(variable, self.solved[variable]) for variable in self.field.shown if variable in self.solved]
        idle = set(self.field.state) - set(self.field.shown)
        graphs = tuple(from_sympy(one) for one in self.defining if not one.free_symbols & idle)
        linearisation = self._slope_typeset() if idle else self._jacobian_typeset()
        return EquilibriumFormula(*linearisation, lines=(*self._unknowns_typeset(), *solved), defining=graphs)

    def _jacobian_typeset(self) -> tuple[str, str, str]:
        """With its trace and its determinant."""
        trace, det = self.trace_and_determinant
        jacobian = self._parts_typeset("J", *self.linear_parts, "A + B")
        return jacobian, equation(r"\operatorname{tr} J", trace), equation(r"\det J", det)

    def _slope_typeset(self) -> tuple[str, str, str]:
        """One variable has no trace or determinant to show."""
        present, delayed = self.linear_parts
        lagged = rf"A + B e^{{-\lambda {tex(self.field.delay or sympy.S.Zero)}}}"
        return self._parts_typeset(r"\lambda", present[0], delayed[0], lagged), "", ""

    def _parts_typeset(self, name: str, present: Expr | Matrix, delayed: Expr | Matrix, whole: str) -> str:
        """`whole` is what it is in terms of the two parts, if there is a delayed one."""
        if self.field.delay is None:
            return equation(name, present)
        return r",\quad ".join([equation("A", present), equation("B", delayed), f"{name} = {whole}"])

    def _unknowns_typeset(self) -> list[str]:
        if len(self.unknowns) == 1:
            roots = quadratic_roots(self.equations[0], self.unknowns[0])
            return [roots[0] if roots and roots[1] <= _SHORT_ROOTS else equation(self._as_written(), "0")]
        if not self.unknowns:
            return []
        first = self.unknowns[0]
        single = sympy.Mul(*(one for one in _in_first(self.equations, self.unknowns) if solved_for(first, one) is None))
        return [equation(one, "0") for one in dict.fromkeys([single, *sorted(self.equations, key=size)]) if one != 1]

    def _as_written(self) -> Expr:
        """The one equation. Unless it is a polynomial, a rate that has no other zeros may say it more briefly."""
        (own,), (unknown,) = self.equations, self.unknowns
        rates = [] if own.is_polynomial(unknown) else self.there(self.field.rates)
        alike = (rate for rate in rates if [one for one in zero_factors(rate, [unknown]) if one.has(unknown)] == [own])
        return min([own, *alike], key=size)


def quadratic_roots(polynomial: Expr, symbol: Symbol) -> tuple[str, int] | None:
    """In TeX, with their size."""
    parts = coefficients_in(polynomial, symbol, _QUADRATIC)
    if parts is None:
        return None
    c, b, a = parts
    outside, inside = square_root(b**2 - 4 * a * c)
    ring = Ring([a, b, outside])
    (middle, under_middle), (spread, under_spread) = (ring.fraction(part / (2 * a)) for part in (-b, outside))
    shared = under_middle.gcd(under_spread)
    polynomials = middle * under_spread, spread * under_middle, under_middle * under_spread
    numbers = [term for one in polynomials for term in (one / shared).coeffs()]
    whole = fmpq(math.lcm(*(int(term.q) for term in numbers)), math.gcd(*(int(term.p) for term in numbers)))
    sign = 1 if polynomials[-1].leading_coefficient() > 0 else -1
    centre, factor, below = (tidied(ring.factored(sign * whole * one / shared)) for one in polynomials)
    factor = tidied(-factor) if factor.could_extract_minus_sign() else factor
    before = "" if factor == 1 else rf"\left({tex(factor)}\right)" if factor.is_Add else tex(factor)
    roots = rf"{tex(centre) if centre else ''} \pm {before} \sqrt{{{tex(inside)}}}"
    roots = roots if below == 1 else rf"\frac{{{roots}}}{{{tex(below)}}}"
    return equation(symbol, roots), sum(map(size, (centre, factor, inside, below)))


def all_equilibria(field: Field) -> list[Equilibria]:
    """Shortest first. A factor that both rates share is a curve of equilibria, and is left out."""
    first, second = ([one for one in zero_factors(rate, field.state) if one.has(*field.state)] for rate in field.rates)
    found: list[Equilibria] = []
    for pair in product(first, second):
        if not (is_zero(pair[0] - pair[1]) or is_zero(pair[0] + pair[1])):
            found += [one for one in _solve_pair(field, pair) if one not in found and not _is_at_pole(one)]
    return sorted(found, key=lambda one: (len(one.unknowns), sum(map(size, (*one.solved.values(), *one.equations)))))


def _solve_pair(field: Field, pair: tuple[Expr, Expr]) -> Iterator[Equilibria]:
    ways = [
        (variable, other, value, pair[1 - place])
        for place in (1, 0)
        for variable, other in (field.state[::-1], field.state)
        if (value := solved_for(variable, pair[place], field.rates, [other])) is not None
    ]
    if not ways:
        yield from _by_resultant(field, pair)
        return
    # A variable that is solved for outright leaves the simplest equation. Otherwise y goes, unless that is much longer.
    variable, other, value, rest = min(
        ways, key=lambda way: (way[2].has(way[1]), size(way[2]) * (1 if way[0] == field.state[1] else 2))
    )
    left = rest.xreplace({variable: value})
    for factor in zero_factors(left, [other]) if is_defined(left) else []:
        if (root := solved_for(other, factor)) is not None:
            yield Equilibria(field, {other: root, variable: tidied(value.xreplace({other: root}))}, (), ())
        elif factor.has(other):
            yield Equilibria(field, {variable: value}, (other,), (factor,))


def _by_resultant(field: Field, pair: tuple[Expr, Expr]) -> Iterator[Equilibria]:
    """Neither equation is linear in a variable. Any x that is rational in the parameters is split off."""
    x, y = field.state
    roots = [solved_for(x, factor) for factor in _in_first(pair, field.state)]
    for root in (root for root in roots if root is not None):
        factors = [zero_factors(one, [y]) for one in (one.xreplace({x: root}) for one in pair) if not is_zero(one)]
        for common in (one for one in factors[0] if one.has(y) and one in factors[-1]) if factors else ():
            height = solved_for(y, common)
            yield (
                Equilibria(field, {x: root}, (y,), (common,))
                if height is None
                else Equilibria(field, {x: root, y: height}, (), ())
            )
    if None in roots or not roots:
        yield Equilibria(field, {}, field.state, pair)


def _is_at_pole(found: Equilibria) -> bool:
    """As the origin is, where predation depends on a ratio."""
    for rate in found.field.rates:
        ring, _, denominator = as_fraction(rate)
        below = found.there(ring.factored(denominator))
        if not is_defined(below) or is_zero(below) or not is_defined(found.there(rate)):
            return True
        if len(found.unknowns) == 1 and found.equations[0] in zero_factors(below, found.unknowns):
            return True
    return False


def _in_first(equations: Sequence[Expr], unknowns: Sequence[Symbol]) -> list[Expr]:
    """The factors of the polynomial whose roots are the first unknown's values, if the second can be eliminated."""
    ring, (kept, dropped) = Ring(equations), unknowns
    first, second = (ring.fraction(one)[0] for one in equations)
    if None in (ring.degree(first, dropped), ring.degree(second, dropped)) or dropped not in ring.atoms:
        return []
    factors = (ring.leading_positively(one, [kept]) for one in factors_of(ring.resultant(first, second, dropped)))
    return [ring.collected(factor, [kept]) for factor in factors if kept in ring.symbols_of(factor)]
