"""Expressions as TeX and in Python's syntax. A user's names reach the TeX only through `name_tex`."""

import sympy
from sympy import Expr, Matrix
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from dynamics.model.names import name_tex

_LONGEST_WHOLE = 10**7  # a fraction with larger terms is shown as a decimal
_DIGITS = 12  # of a number that is too long to write exactly


class Variable(sympy.Symbol):
    """A symbol by whose powers a sum is ordered."""


class _Tex(LatexPrinter):
    def _as_ordered_terms(self, expr: Expr, order: str | None = None) -> list[Expr]:
        """By falling powers of the variables, but not starting with a minus sign where that is the only cost."""

        def degree(term: Expr) -> int:
            powers = (part.as_base_exp() for part in sympy.Mul.make_args(term))
            return sum(power for base, power in powers if isinstance(base, Variable) and power.is_Integer)

        terms = sorted(expr.as_ordered_terms(), key=lambda term: (-degree(term), term.could_extract_minus_sign()))
        rising = sorted(terms, key=degree)
        return rising if terms[0].could_extract_minus_sign() and not rising[0].could_extract_minus_sign() else terms

    def _print_Symbol(self, expr: sympy.Symbol, style: str = "plain") -> str:
        return name_tex(expr.name)

    def _print_ExpBase(self, expr: Expr, exp: str | None = None) -> str:
        """Models often have a parameter e."""
        return self._do_exponent(rf"\exp\left({self._print(expr.args[0])}\right)", exp)

    def _print_Exp1(self, expr: Expr, exp: str | None = None) -> str:
        return r"\exp(1)"


class _Python(StrPrinter):
    def _print_Symbol(self, expr: sympy.Symbol) -> str:
        return expr.name.replace("'", "_prime")  # of a derivative that is held

    def _print_Exp1(self, expr: Expr) -> str:
        return "exp(1)"

    def _print_Abs(self, expr: Expr) -> str:
        return f"abs({self._print(expr.args[0])})"


def long_numbers(expression: Expr | Matrix) -> list[Expr]:
    """Those that `tex` rounds."""
    return [one for one in expression.atoms(sympy.Rational) if max(abs(one.p), one.q) >= _LONGEST_WHOLE]


def tex(expression: Expr | Matrix) -> str:
    rounded = expression.xreplace({number: sympy.Float(number, _DIGITS) for number in long_numbers(expression)})
    options = {"mul_symbol": r"\,", "ln_notation": True, "mat_str": "pmatrix", "mat_delim": "", "min": -4, "max": 7}
    printer = _Tex(options)
    printer._settings["mul_symbol_latex_numbers"] = r" \cdot "
    return printer.doprint(rounded)


def equation(left: Expr | str, right: Expr | Matrix | str) -> str:
    return " = ".join(side if isinstance(side, str) else tex(side) for side in (left, right))


def python_text(expression: Expr) -> str | None:
    """For the names of Python's `math`. None if it is defined piecewise."""
    return None if expression.has(sympy.Piecewise, sympy.sign, sympy.Derivative) else _Python().doprint(expression)
