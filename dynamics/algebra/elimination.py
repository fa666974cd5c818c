"""A curve as one equation in the parameters, by resultants. Of their factors, only the one on the curve is kept."""

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from sympy import Expr, Symbol

from dynamics.algebra.equilibria import Equilibria
from dynamics.algebra.messages import Sample
from dynamics.algebra.polynomials import Polynomial, Ring, factors_of

MOST_TERMS = 250  # a curve that is longer has no more of its parameters set free, and is not given in full
# A resultant's work is judged by its two degrees, times its inputs' terms or else its own. Each of these is a second's.
_MOST_WORK = 3e7  # judged by its inputs' terms
_MOST_LOAD = 7e5  # judged by its own terms


class Implicit(NamedTuple):
    ring: Ring
    polynomial: Polynomial
    held: frozenset[Symbol]


class Elimination:
    """Of the state, from a family's equations and one condition on its Jacobian."""

    def __init__(self, equilibria: Equilibria, condition: Expr) -> None:
        equations = (*equilibria.equations, equilibria.there(condition))
        self._field, self._unknowns, self.ring = equilibria.field, equilibria.unknowns, Ring(equations)
        self._equations = [self.ring.fraction(one)[0] for one in equations]
        self._load = 0
        # Only a fraction can be put into a polynomial, and only outside the functions.
        self._holdable = [
            symbol
            for symbol, value in self._field.values.items()
            if value.is_Rational
            and symbol in self.ring.atoms
            and not any(atom != symbol and atom.has(symbol) for atom in self.ring.atoms)
        ]

    def candidates(self) -> Iterator[Polynomial]:
        """At the parameters' values. Many are spurious."""
        return self._curves(frozenset(self._holdable), lambda _: True)

    def versions(self, samples: Sequence[Sample]) -> list[Implicit]:
        """The curve through the samples, with ever fewer parameters held.

        They are set free one by one, since a resultant cannot be stopped once it has turned out too large.
        """
        found: list[Implicit] = []
        held, load = frozenset(self._holdable), 0
        for freed in (None, *self._holdable):
            fewer, self._load = held - {freed}, 0
            degree = max(self.ring.degree(one, freed) or 0 for one in self._equations) if freed else 0
            if load * degree > _MOST_LOAD:
                continue
            curve = next(self._curves(fewer, lambda one: self._field.crosses_zero(self.ring, one, samples)), None)
            if curve is not None:
                found, held, load = [*found, Implicit(self.ring, curve, fewer)], fewer, self._load
            if not found or len(found[-1].polynomial) > MOST_TERMS:
                break
        return found

    def _curves(self, held: frozenset[Symbol], is_wanted: Callable[[Polynomial], bool]) -> Iterator[Polynomial]:
        values = {symbol: self._field.values[symbol] for symbol in held}
        equations = [self.ring.with_values(one, values) for one in self._equations]
        for unknowns in dict.fromkeys([self._unknowns[::-1], self._unknowns]):
            yield from self._without(unknowns, equations, is_wanted)

    def _without(
        self, unknowns: Sequence[Symbol], equations: list[Polynomial], is_wanted: Callable[[Polynomial], bool]
    ) -> Iterator[Polynomial]:
        ring = self.ring
        for chosen in product(*(filter(is_wanted, factors_of(one)) for one in equations)):
            if done := [one for one in chosen if ring.symbols_of(one).isdisjoint(self._unknowns)]:
                yield from (one for one in done if not ring.symbols_of(one).isdisjoint(self._field.plane))
            elif (fewer := self._resultants(chosen, unknowns[0])) is not None:
                yield from self._without(unknowns[1:], fewer, is_wanted)

    def _resultants(self, equations: Sequence[Polynomial], unknown: Symbol) -> list[Polynomial] | None:
        """One equation fewer, without this unknown. None if it stands inside a function, or the work is too much."""
        degrees = [self.ring.degree(one, unknown) for one in equations]
        holding = [(degree, one) for degree, one in zip(degrees, equations, strict=True) if degree]
        if None in degrees or not holding:
            return None
        (least, pivot), *others = sorted(holding, key=lambda pair: (pair[0], len(pair[1])))
        fewer = [one for degree, one in zip(degrees, equations, strict=True) if not degree]
        for degree, other in others:
            if (least * degree) ** 2 * len(pivot) * len(other) > _MOST_WORK:
                return None
            fewer.append(self.ring.resultant(pivot, other, unknown))
            self._load = max(self._load, len(fewer[-1]) * (least * degree) ** 2)
        return fewer
