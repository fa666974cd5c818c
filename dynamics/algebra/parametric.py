"""A curve with the state as its parameter. It needs only that a parameter enters linearly, and suits any field."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sympy import Expr, Symbol

from dynamics.algebra.equilibria import Equilibria
from dynamics.algebra.messages import Sample
from dynamics.algebra.simplify import is_defined, size, solved_for, tidied, zero_factors

_COST_OF_EQUATION = 25  # in size: a reader must solve it
_LONGEST = 250  # likewise, of a solution that is still worth putting in


class Parametric(NamedTuple):
    solved: tuple[tuple[Symbol, Expr], ...]  # each may use those before it
    equations: tuple[Expr, ...]  # that are left

    @property
    def size(self) -> int:
        return sum(size(value) for _, value in self.solved) + sum(
            size(one) + _COST_OF_EQUATION for one in self.equations
        )

    def put_into(self, expression: Expr) -> Expr:
        for symbol, value in reversed(self.solved):
            expression = expression.xreplace({symbol: value})
        return expression


def parametric_form(equilibria: Equilibria, condition: Expr, samples: Sequence[Sample]) -> Parametric | None:
    """The shortest."""
    field = equilibria.field
    if not equilibria.unknowns:
        return None
    written = [equilibria.there(one) for one in (*field.rates, condition)]
    forms = _Solver(equilibria, samples).forms([*equilibria.equations, written[-1]], written, field.plane)
    return min((form for form in forms if form.solved), key=lambda form: form.size, default=None)


class _Solver:
    def __init__(self, equilibria: Equilibria, samples: Sequence[Sample]) -> None:
        self._field, self._unknowns, self._samples = equilibria.field, equilibria.unknowns, samples

    def forms(self, equations: list[Expr], written: list[Expr], free: Sequence[Symbol]) -> Iterator[Parametric]:
        """`written` are equations that hold too, and keep the model's own terms."""
        factors = [factor for factor in map(self._factor_on_curve, equations) if factor is not None]
        if len(factors) < len(equations):
            return
        yield Parametric((), tuple(min(pair, key=size) for pair in zip(factors, equations, strict=True)))
        for place, factor in enumerate(factors):
            for symbol in free:
                value = solved_for(symbol, factor, written, self._unknowns)
                if value is None or size(value) > _LONGEST or not self._field.vanishes(symbol - value, self._samples):
                    continue
                rest = [one.xreplace({symbol: value}) for one in factors[:place] + factors[place + 1 :]]
                known = [one.xreplace({symbol: value}) for one in written]
                # At a fold the parameter turns back as the state runs on.
                slope = value.diff(self._unknowns[0])
                if len(rest) == 1 and self._samples[0].kind == "SN" and self._field.vanishes(slope, self._samples):
                    rest = [min(rest[0], slope, key=size)]
                for later in self.forms(rest, known, [other for other in free if other != symbol]):
                    shortest = min(value, tidied(later.put_into(value), self._unknowns), key=size)
                    yield Parametric((*later.solved, (symbol, shortest)), later.equations)

    def _factor_on_curve(self, equation: Expr) -> Expr | None:
        factors = zero_factors(equation, self._unknowns) if is_defined(equation) else []
        return next((one for one in factors if self._field.vanishes(one, self._samples)), None)
