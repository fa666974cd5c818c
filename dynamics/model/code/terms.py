"""Formulas in the typed notation. Their names are left open until all are known."""

import math
from dataclasses import dataclass
from enum import Enum, auto

from dynamics.errors import InputError
from dynamics.model.code.program import CodeFault
from dynamics.model.text.constants import constant_value

_LOGIC, _COMPARISON, _SUM, _PRODUCT, _POWER, _ATOM = range(6)
# Each operator's rank, and the ranks that its operands need in order to go without brackets
OPERATORS = {
    "+": (_SUM, _SUM, _PRODUCT),
    "-": (_SUM, _SUM, _PRODUCT),
    "*": (_PRODUCT, _PRODUCT, _POWER),
    "/": (_PRODUCT, _PRODUCT, _POWER),
    "^": (_POWER, _ATOM, _ATOM),
    **dict.fromkeys(("<", "<=", ">", ">=", "==", "!="), (_COMPARISON, _SUM, _SUM)),
    **dict.fromkeys(("and", "or"), (_LOGIC, _COMPARISON, _COMPARISON)),
}
_LONGEST = 400  # pieces; a longer formula becomes a named part, so that none can grow exponentially


class Role(Enum):
    VARIABLE = auto()
    PARAMETER = auto()
    PART = auto()


@dataclass(eq=False)
class Symbol:
    role: Role
    name: str
    line: int
    value: "Term | None" = None
    is_makeshift: bool = False  # its name is made from an index, and gives way to any other


@dataclass(frozen=True, eq=False)
class Term:
    pieces: tuple[str | Symbol, ...]
    rank: int = _ATOM
    is_negated: bool = False  # a product with a sign before it, which can be the left operand of another

    @property
    def symbol(self) -> Symbol | None:
        """If it is nothing else."""
        return self.pieces[0] if len(self.pieces) == 1 and isinstance(self.pieces[0], Symbol) else None

    @property
    def symbols(self) -> list[Symbol]:
        return [piece for piece in self.pieces if isinstance(piece, Symbol)]

    @property
    def is_literal(self) -> bool:
        return not self.symbols and TIME.pieces[0] not in self.pieces

    def within(self, rank: int) -> tuple[str | Symbol, ...]:
        return self.pieces if self.rank >= rank else ("(", *self.pieces, ")")


TIME, PI, EULER, ZERO, ONE = (Term((text,)) for text in ("t", "pi", "exp(1)", "0", "1"))


def of(symbol: Symbol) -> Term:
    return Term((symbol,))


def number(text: str) -> Term:
    try:
        value = float(text)
    except ValueError:
        raise CodeFault(f"the number {text[:30]} cannot be read.") from None
    if not math.isfinite(value):
        raise CodeFault("this number is too large: the limit is about 1e308.")
    return Term((repr(value).removesuffix(".0"),))


def operated(sign: str, left: Term, right: Term) -> Term:
    if sign == "^" and left is EULER:
        return applied("exp", right)
    rank, left_rank, right_rank = OPERATORS[sign]
    if left.is_negated and rank == _PRODUCT:
        return _kept_short(Term((*left.pieces, sign, *right.within(right_rank)), _SUM, is_negated=True))
    spaced = sign if rank >= _PRODUCT else f" {sign} "
    return _kept_short(Term((*left.within(left_rank), spaced, *right.within(right_rank)), rank))


def negated(term: Term) -> Term:
    return _kept_short(Term(("-", *term.within(_PRODUCT)), _SUM, is_negated=True))


def applied(function: str, *arguments: Term) -> Term:
    pieces = [piece for argument in arguments for piece in (", ", *argument.pieces)]
    return _kept_short(Term((f"{function}(", *pieces[1:], ")")))


def _kept_short(term: Term) -> Term:
    return term if len(term.pieces) <= _LONGEST else of(Symbol(Role.PART, "part", 0, term))


def literal_text(term: Term) -> str | None:
    """With each parameter's value put in, if that leaves a short constant."""
    texts, waiting = list[str](), list(term.pieces[::-1])
    for _ in range(_LONGEST):
        if not waiting:
            return "".join(texts)
        piece = waiting.pop()
        if isinstance(piece, str):
            texts.append(piece)
        elif piece.value is None:
            return None
        else:
            waiting += piece.value.within(_ATOM)[::-1]
    return None


def literal_value(term: Term) -> float | None:
    try:
        return constant_value(literal_text(term) or "?")
    except InputError:
        return None
