"""BT and cusp points exactly.

Newton's method gives a point to 300 digits. Lattice reduction proposes a polynomial from a third of them, and it is
believed only if it holds for all. That needs no elimination, and serves any field.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import mpmath
import sympy
from flint import fmpz_mat
from sympy import Expr, Matrix, Symbol

from dynamics.algebra.field import Field, determinant
from dynamics.algebra.messages import Exact, Sample
from dynamics.algebra.printing import equation, long_numbers, python_text, tex

_DIGITS = 300  # to which a point is solved for
_DIGITS_TO_GUESS = 100  # from which its closed form is guessed
_DIGITS_TO_HOLD = 240  # to which that guess must hold
_ITERATIONS = 12  # of Newton's method
_SAME_POINT = 1e-6  # relative: a solution that is further off is another point
_SIMPLE_DENOMINATOR = 10**5
_QUADRATIC = 2  # a root of this degree is written out
_HIGHEST_DEGREE = 6  # of a polynomial that is sought for a number
_LARGEST_COEFFICIENT = 10**7  # of one whose root cannot be written out
_DECIMALS = 12  # digits: a fraction with no more is written as a decimal

Real = Any  # of mpmath


def exact_values(field: Field, place: int, point: Sample) -> Iterator[Exact]:
    unknowns = (*field.state, *field.plane)
    equations, coefficients = _defining_system(field, point)
    with mpmath.workdps(_DIGITS):
        solution = _refined(equations.xreplace(field.values), unknowns, (*point.state, *point.parameters))
        if solution is None:
            return
        numbers = dict(zip(("x", "y", "p1", "p2"), zip(unknowns, solution, strict=True), strict=True))
        numbers = {name: pair for name, pair in numbers.items() if pair[0] not in field.state[len(field.shown) :]}
        for name, coefficient in coefficients.items():
            numbers[name] = Symbol(name), _function_of(unknowns, coefficient.xreplace(field.values))(*solution)
        for name, (symbol, number) in numbers.items():
            if (value := _in_radicals(number)) is not None:
                yield Exact(place, name, python_text(value), _typeset(symbol, value))
            elif not coefficients.keys() & {name} and (polynomial := _short_polynomial(number, symbol)) is not None:
                yield Exact(place, name, None, rf"{tex(polynomial)} = 0")


def _typeset(symbol: Symbol, value: Expr) -> str:
    """Empty if it is too long to show. A fraction whose decimal ends is shown as that."""
    is_decimal = value.is_Rational and Fraction(f"{float(value):.{_DECIMALS}g}") == Fraction(value.p, value.q)
    if long_numbers(value):
        return equation(symbol, value) if is_decimal else ""
    return equation(symbol, sympy.together(value, deep=True))


def _defining_system(field: Field, point: Sample) -> tuple[Matrix, dict[str, Expr]]:
    """Four equations, and for a BT point its a and b, as `bogdanov_takens.py` defines them."""
    jacobian, at = field.rates.jacobian(field.state), field.point(point)
    null = max((jacobian.adjugate()[:, column] for column in (0, 1)), key=lambda one: one.xreplace(at).evalf().norm())

    def along_null(expression: Expr) -> Expr:
        return (Matrix([expression]).jacobian(field.state) * null)[0]

    if point.kind == "CP":
        return Matrix([*field.rates, determinant(jacobian), along_null(determinant(jacobian))]), {}
    root = sympy.Dummy()
    chi = field.characteristic(root, sympy.exp(-root * (field.delay or 0)))
    c0, c1, c2, c3 = (
        chi.diff(root, power).xreplace({root: sympy.S.Zero}) / sympy.factorial(power) for power in range(4)
    )
    length = sympy.sqrt(null.dot(null))
    a, b = -along_null(c0 / c2) / 2 / length, along_null((c0 * c3 / c2 - c1) / c2) / length
    # Both change their signs with the null vector's, which is chosen to agree with the computed ones.
    agreement = (a * point.coefficients[0] + b * point.coefficients[1]).xreplace(at).evalf()
    sign = -1 if agreement.is_extended_negative else 1
    return Matrix([*field.rates, c0, c1]), {"a": sign * a, "b": sign * b}


def _function_of(unknowns: tuple[Symbol, ...], expression: Expr | Matrix) -> Any:
    """Every name is replaced, so nothing that a user wrote is in the code."""
    return sympy.lambdify(unknowns, expression, "mpmath", dummify=True, docstring_limit=0)


def _refined(equations: Matrix, unknowns: tuple[Symbol, ...], start: tuple[float, ...]) -> list[Real] | None:
    """Simple fractions are tried first, since at a degenerate point Newton's method is slow."""
    residual, slopes = _function_of(unknowns, equations), _function_of(unknowns, equations.jacobian(unknowns))
    simple = (Fraction(value).limit_denominator(_SIMPLE_DENOMINATOR) for value in start)
    fractions, point = (
        mpmath.matrix([mpmath.mpf(one.numerator) / one.denominator for one in simple]),
        mpmath.matrix(start),
    )
    try:
        for _ in range(_ITERATIONS):
            if _is_nothing(mpmath.norm(residual(*point))):
                break
            point = (
                fractions
                if _is_solved_by(residual, fractions)
                else point - mpmath.lu_solve(slopes(*point), residual(*point))
            )
    except ZeroDivisionError:
        return None
    is_near = mpmath.norm(point - mpmath.matrix(start)) <= _SAME_POINT * (1 + mpmath.norm(point))
    return list(point) if is_near and _is_solved_by(residual, point) else None


def _is_solved_by(residual: Any, point: Any) -> bool:
    try:
        return _is_nothing(mpmath.norm(residual(*point)))
    except ZeroDivisionError:
        return False


def _is_nothing(number: Real) -> bool:
    return bool(abs(number) < mpmath.mpf(10) ** -_DIGITS_TO_HOLD)


def _relation(number: Real, degree: int) -> list[int] | None:
    """Whole coefficients of a polynomial that it is a root of, lowest power first."""
    powers = [number**power for power in range(degree + 1)]
    unit = mpmath.mpf(10) ** _DIGITS_TO_GUESS
    lattice = [
        [*(int(row == column) for column in range(degree + 1)), int(unit * one)] for row, one in enumerate(powers)
    ]
    coefficients = [int(entry) for entry in fmpz_mat(lattice).lll().tolist()[0][:-1]]
    is_root = coefficients[-1] and _is_nothing(mpmath.fdot(coefficients, powers) / max(map(abs, coefficients)) / 10**20)
    return coefficients if is_root else None


def _in_radicals(number: Real) -> Expr | None:
    """A fraction, a root of a quadratic, or the square root of one."""
    if linear := _relation(number, 1):
        return sympy.Rational(-linear[0], linear[1])
    for power in (1, 2):
        if quadratic := _relation(number**power, _QUADRATIC):
            c, b, a = quadratic
            side = 1 if 2 * a * number**power + b > 0 else -1
            root = (side * sympy.sqrt(b * b - 4 * a * c) - b) / (2 * a)
            return root if power == 1 else int(mpmath.sign(number)) * sympy.sqrt(root)
    return None


def _short_polynomial(number: Real, symbol: Symbol) -> Expr | None:
    relations = (_relation(number, degree) for degree in range(_QUADRATIC + 1, _HIGHEST_DEGREE + 1))
    found = next(filter(None, relations), None)
    if found is None or max(map(abs, found)) >= _LARGEST_COEFFICIENT:
        return None
    return sympy.sign(found[-1]) * sympy.Poly(found[::-1], symbol).as_expr()
