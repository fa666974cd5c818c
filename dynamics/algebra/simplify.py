"""Making an expression short, in ways that always end. sympy's own `simplify` and `solve` may not."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import sympy
from sympy import Expr, Symbol

from dynamics.algebra.polynomials import as_fraction, factors_of

_MOST_TERMS = 2000  # a longer polynomial is not worth factoring
_LONGEST = 120  # a size beyond which sympy takes too long to draw out common terms
_DIGITS_A_LETTER = 3  # so many make a number as long to read as a name


@lru_cache(maxsize=4096)
def size(expression: Expr) -> int:
    """Roughly the number of letters and numbers in it."""
    if expression.is_Rational:
        return 1 + max(abs(expression.p), expression.q).bit_length() * 3 // 10 // _DIGITS_A_LETTER
    return sum(map(size, expression.args)) + expression.is_Function if expression.args else 1


def tidied(expression: Expr, by: Sequence[Expr] = ()) -> Expr:
    """As one factored fraction, perhaps in powers of `by`, or as it stands if that is shorter."""
    if not is_defined(expression):
        return expression
    ring, above, below = as_fraction(expression)
    terms = (len(factor) for part in (above, below) for factor in factors_of(part))
    if len(above) + len(below) > _MOST_TERMS or sum(terms) > size(expression):
        return _with_common_terms_out(expression)
    forms = [ring.factored(above, order, below) for order in dict.fromkeys([(), tuple(by)])]
    return min([*forms, _with_common_terms_out(expression)], key=size)


def _with_common_terms_out(expression: Expr) -> Expr:
    return min(expression, sympy.factor_terms(expression), key=size) if size(expression) < _LONGEST else expression


def is_defined(expression: Expr) -> bool:
    """sympy does not notice a denominator that is zero only once it is expanded."""
    if expression.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        return False
    try:
        as_fraction(expression)
    except ZeroDivisionError:
        return False
    return True


def is_zero(expression: Expr) -> bool:
    return is_defined(expression) and as_fraction(expression).above.is_zero()


def square_root(expression: Expr) -> tuple[Expr, Expr]:
    """Up to its sign it is the first of these times the root of the second."""
    ring, above, below = as_fraction(expression)
    constant, product = ring.factored(above, (), below).as_coeff_Mul()
    outside, root = sympy.sqrt(abs(constant)).as_coeff_Mul()
    inside = sympy.sign(constant) * root**2
    for base, power in (part.as_base_exp() for part in sympy.Mul.make_args(product)):
        half = power // 2 if power.is_Integer else 0
        outside, inside = outside * base**half, inside * base ** (power - 2 * half)
    return outside, min(
        (tidied(inside, [symbol]) for symbol in sorted(inside.free_symbols, key=str)), key=size, default=inside
    )


def zero_factors(expression: Expr, by: Sequence[Expr] = ()) -> list[Expr]:
    """The irreducible factors of its numerator, but for those that plainly have one sign."""
    ring, above, _ = as_fraction(expression)
    factors = (ring.collected(ring.leading_positively(factor, by), by) for factor in factors_of(above))
    return [factor for factor in factors if not _has_one_sign(factor)]


def _has_one_sign(expression: Expr) -> bool:
    positive = {atom: sympy.Dummy(positive=True) for atom in expression.atoms(sympy.exp, sympy.cosh)}
    terms = sympy.Add.make_args(expression.xreplace(positive))
    return all(term.is_nonnegative for term in terms) and any(term.is_positive for term in terms)


def coefficients_in(equation: Expr, symbol: Symbol, degree: int, by: Sequence[Expr] = ()) -> list[Expr] | None:
    """Those of its numerator, lowest power first, if that has this degree."""
    ring, above, _ = as_fraction(equation)
    if ring.degree(above, symbol) != degree:
        return None
    parts = ring.coefficients(above, symbol)
    return [ring.factored(parts[power], by) if power in parts else sympy.S.Zero for power in range(degree + 1)]


def solved_for(symbol: Symbol, equation: Expr, written: Iterable[Expr] = (), by: Sequence[Expr] = ()) -> Expr | None:
    """If the equation is linear in it. One of the equations as they were `written` may give the same more briefly."""
    parts = coefficients_in(equation, symbol, 1, by)
    if parts is None:
        return None
    solutions = [tidied(-parts[0] / parts[1], by)]
    for other in written:
        slope = other.diff(symbol)
        if slope != 0 and not slope.has(symbol):
            solution = _with_common_terms_out(-other.xreplace({symbol: sympy.S.Zero}) / slope)
            solutions += [solution] if is_zero(solution - solutions[0]) else []
    return min(solutions, key=size)
