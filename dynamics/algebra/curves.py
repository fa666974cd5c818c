"""The formula of one bifurcation curve, in the shortest of its forms."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from sympy import Expr, Symbol

from dynamics.algebra.elimination import MOST_TERMS, Elimination, Implicit
from dynamics.algebra.equilibria import Equilibria, quadratic_roots
from dynamics.algebra.field import Field, determinant
from dynamics.algebra.messages import Sample
from dynamics.algebra.parametric import Parametric, parametric_form
from dynamics.algebra.printing import equation, python_text, tex
from dynamics.algebra.simplify import is_defined, size, solved_for, tidied
from dynamics.results.formulas import CurveFormula, Form

# Sizes, in letters and numbers
_SHORT = 45  # a solution for one parameter is then the form to show, whatever the others
_READABLE = 170  # a longer formula is not worth reading
_MOST_TERMS_SHOWN = 60  # of a polynomial in `tex`
_UNSOLVED = 1.5  # an implicit form counts as so many times longer


class _Shown(NamedTuple):
    form: Form
    lines: tuple[str, ...]
    size: float
    held: frozenset[Symbol] = frozenset()
    on_curve: Callable[[Expr], Expr] = lambda expression: expression  # puts in what has been solved for


class Derived(NamedTuple):
    formula: CurveFormula
    passes: Callable[[Sequence[Sample]], bool]  # whether it holds on another computed curve too


def condition_of(field: Field, kind: str) -> Expr:
    """It vanishes on a curve of this kind. With a delay that is not so for a Hopf curve."""
    jacobian = field.rates.jacobian(field.state)
    return jacobian.trace() if kind == "H" else determinant(jacobian)


def curve_formula(equilibria: Equilibria, place: int, samples: Sequence[Sample]) -> Derived | None:
    """Of the curve through these samples. Every equation in it has been seen to hold at each of them."""
    field, kind = equilibria.field, samples[0].kind
    condition = condition_of(field, kind)
    versions = Elimination(equilibria, condition).versions(samples)
    forms = [form for version in versions[-1:] if not version.held for form in _forms_of(field, version, samples)]
    parametric = None
    if not any(form.form == "solved" and form.size <= _SHORT for form in forms):
        parametric = parametric_form(equilibria, condition, samples)
        forms += [_shown_parametric(equilibria, parametric)] if parametric else []
    for version in reversed(versions):
        if not any(form.size <= _READABLE for form in forms):
            forms += _forms_of(field, version, samples, at_any_length=version is versions[0])
    if not forms:
        return None
    shown = min(forms, key=lambda form: (form.form != "solved" or form.size > _SHORT, form.size))
    given = _version_to_give(versions, shown)
    formula = CurveFormula(
        kind=kind,
        form=shown.form,
        lines=shown.lines,
        expression=given and python_text(given.ring.collected(given.polynomial, field.plane)),
        condition=_condition_tex(equilibria, kind, shown),
        equilibrium=place,
        held=field.names_of(field.held | (given.held if given else frozenset())),
        held_in_tex=field.names_of(field.held | shown.held),
    )

    def passes(others: Sequence[Sample]) -> bool:
        if given:
            return field.crosses_zero(given.ring, given.polynomial, others)
        assert parametric
        equations = [*(symbol - value for symbol, value in parametric.solved), *parametric.equations]
        return all(field.vanishes(one, others) for one in equations)

    return Derived(formula, passes)


def _version_to_give(versions: list[Implicit], shown: _Shown) -> Implicit | None:
    """With no value put in, or else as it is shown."""
    if versions and not versions[-1].held and len(versions[-1].polynomial) <= MOST_TERMS:
        return versions[-1]
    return next((version for version in versions if version.held == shown.held), versions[0] if versions else None)


def _forms_of(
    field: Field, version: Implicit, samples: Sequence[Sample], at_any_length: bool = False
) -> Iterator[_Shown]:
    ring, polynomial, held = version
    if len(polynomial) > _MOST_TERMS_SHOWN and not at_any_length:
        return
    whole = min((ring.collected(polynomial, by) for by in (field.plane, field.plane[::-1])), key=size)
    yield _Shown("implicit", (equation(whole, "0"),), _UNSOLVED * size(whole), held)
    for symbol, other in (field.plane[::-1], field.plane):
        value = solved_for(symbol, whole, by=[other])
        if value is not None and field.vanishes(symbol - value, samples):
            solved = Parametric(((symbol, value),), ())
            yield _Shown("solved", (equation(symbol, value),), size(value), held, solved.put_into)
        elif roots := quadratic_roots(whole, symbol):
            yield _Shown("solved", (roots[0],), _UNSOLVED * roots[1], held)


def _shown_parametric(equilibria: Equilibria, form: Parametric) -> _Shown:
    lines = [*(equation("0", one) for one in form.equations), *(equation(*step) for step in form.solved)]
    return _Shown("parametric", tuple(lines), form.size, on_curve=form.put_into)


def _condition_tex(equilibria: Equilibria, kind: str, shown: _Shown) -> str | None:
    field, conditions = equilibria.field, []
    if kind == "H":
        _, general = equilibria.trace_and_determinant
        forms = [general, tidied(shown.on_curve(general), equilibria.unknowns)]
        shortest = min(filter(is_defined, forms), key=size)
        if not shortest.is_number:
            conditions.append(rf"\det J = {tex(shortest)} > 0" if size(shortest) <= _SHORT else r"\det J > 0")
    if field.task.quadrant:
        varying = [variable for variable in field.state if not equilibria.there(variable).is_number]
        conditions += [rf"{tex(variable)} \ge 0" for variable in varying]
    return r",\quad ".join(conditions) or None
