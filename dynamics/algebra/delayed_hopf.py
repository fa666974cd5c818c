"""The Hopf curve of a delay equation, where the characteristic function has the root iω."""

from collections.abc import Sequence
from itertools import count

import sympy
from sympy import Expr, Symbol

from dynamics.algebra.curves import Derived
from dynamics.algebra.equilibria import Equilibria
from dynamics.algebra.field import Field
from dynamics.algebra.messages import Sample
from dynamics.algebra.printing import Variable, equation, tex
from dynamics.model.names import name_key
from dynamics.results.formulas import CurveFormula

_HOLDS = 1e-7  # of an equation's largest term
_DIGITS = 30  # to which it is checked, far beyond a sample's own

Sides = tuple[Expr, Expr]


def delayed_hopf_formula(equilibria: Equilibria, place: int, samples: Sequence[Sample]) -> Derived | None:
    field = equilibria.field
    omega = Variable(_unused_symbols(field, "omega", 1)[0].name, real=True)
    defined, equations = (_in_plane if field.shown == field.state else _on_line)(equilibria, omega)

    def holds_at(sample: Sample, left: Expr, right: Expr) -> bool:
        point = field.point(sample) | {omega: sympy.Rational(sample.frequency)}
        waves = dict.fromkeys(left.atoms(sympy.sin, sympy.cos), sympy.S.One)  # they may be zero themselves
        parts = left - right, *(term.xreplace(waves) for term in sympy.Add.make_args(left)), right
        misfit, *terms = (abs(part.xreplace(defined).xreplace(point).evalf(_DIGITS)) for part in parts)
        return bool(misfit.is_finite and misfit <= _HOLDS * max(terms))

    def passes(others: Sequence[Sample]) -> bool:
        return all(holds_at(sample, *sides) for sample in others for sides in equations)

    lines = tuple(equation(*sides) for sides in (*defined.items(), *equations))
    held = field.names_of(field.held)
    formula = CurveFormula("H", "parametric", None, rf"{tex(omega)} > 0", place, held, held, lines=lines)
    return Derived(formula, passes) if passes(samples) else None


def _on_line(equilibria: Equilibria, omega: Symbol) -> tuple[dict[Symbol, Expr], list[Sides]]:
    """χ = λ − k₁ − k₂ e^(−λτ)."""
    defined, (k1, k2) = _named(equilibria.field, [part[0] for part in equilibria.linear_parts])
    angle = omega * equilibria.field.delay
    return defined, [(omega**2, k2**2 - k1**2), (sympy.cos(angle), -k1 / k2), (sympy.sin(angle), -omega / k2)]


def _in_plane(equilibria: Equilibria, omega: Symbol) -> tuple[dict[Symbol, Expr], list[Sides]]:
    """χ = λ² + k₁ λ + k₂ + (k₃ λ + k₄) e^(−λτ) + k₅ e^(−2λτ). Without its last term, ω solves a quartic."""
    (a, b, c, d), (p, q, r, s) = equilibria.linear_parts
    values = equilibria.shortened([-a - d, a * d - b * c, -p - s, a * s + d * p - b * r - c * q, p * s - q * r])
    defined, (k1, k2, k3, k4, k5) = _named(equilibria.field, values)
    angle, gap = omega * equilibria.field.delay, omega**2 - k2
    if k5 != 0:
        return defined, [
            (k4 * sympy.cos(angle) + k3 * omega * sympy.sin(angle) + k5 * sympy.cos(2 * angle), gap),
            (k4 * sympy.sin(angle) - k3 * omega * sympy.cos(angle) + k5 * sympy.sin(2 * angle), k1 * omega),
        ]
    modulus = k3**2 * omega**2 + k4**2
    return defined, [
        (omega**4 + (k1**2 - 2 * k2 - k3**2) * omega**2 + k2**2 - k4**2, sympy.S.Zero),
        (sympy.cos(angle), sympy.factor_terms(k4 * gap - k1 * k3 * omega**2) / modulus),
        (sympy.sin(angle), omega * (k3 * gap + k1 * k4) / modulus),
    ]


def _named(field: Field, values: list[Expr]) -> tuple[dict[Symbol, Expr], list[Expr]]:
    """The definitions of those that are worth a name, and what stands for each."""
    names = _unused_symbols(field, "k", len(values))
    defined = {name: value for name, value in zip(names, values, strict=True) if not value.is_Atom}
    return defined, [name if name in defined else value for name, value in zip(names, values, strict=True)]


def _unused_symbols(field: Field, stem: str, how_many: int) -> list[Symbol]:
    """With primes, if the model has such a name."""
    taken = set(map(name_key, (*field.task.values, *field.task.variables)))
    plain = [stem] if how_many == 1 else [f"{stem}{number + 1}" for number in range(how_many)]
    choices = ([name + "'" * primes for name in plain] for primes in count())
    return [Symbol(name, real=True) for name in next(names for names in choices if taken.isdisjoint(names))]
