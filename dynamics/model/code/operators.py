"""A row of operands and operators, arranged by a language's precedences."""

from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from dynamics.model.code.program import Code, CodeFault, Kind, make

COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")


class Sign(NamedTuple):
    text: str
    line: int


class Infix(NamedTuple):
    meaning: str
    level: int
    right_level: int  # the loosest operator that its right operand may hold


class Grammar(NamedTuple):
    infix: Mapping[str, Infix]
    prefix: Mapping[str, tuple[str, int]]  # the meaning and the level
    chains: bool  # a < b < c compares b twice


def grammar_of(levels: Sequence[str], meanings: Mapping[str, str], *, chains: bool = False) -> Grammar:
    """Each level, from the loosest, is "left", "right" or "prefix", and then its signs."""
    infix, prefix = {}, {}
    for level, (way, *signs) in enumerate(map(str.split, levels)):
        for sign in signs:
            if way == "prefix":
                prefix[sign] = {"-": "neg", "+": ""}.get(sign, meanings.get(sign, sign)), level
            else:
                infix[sign] = Infix(meanings.get(sign, sign), level, level + (way == "left"))
    return Grammar(infix, prefix, chains)


def arranged(items: Iterable[Code | Sign], grammar: Grammar, line: int) -> Code:
    waiting = deque(items)
    result = _climb(waiting, 0, grammar, line)
    if waiting:
        found = waiting[0]
        what = f"the operator {found.text}" if isinstance(found, Sign) else "a formula with no operator before it"
        raise CodeFault(what, found.line)
    return result


def _climb(waiting: deque[Code | Sign], least: int, grammar: Grammar, line: int) -> Code:
    left, compared = _operand(waiting, least, grammar, line), None
    while waiting and isinstance(sign := waiting[0], Sign) and sign.text in grammar.infix:
        meaning, level, right_level = grammar.infix[sign.text]
        if level < least:
            break
        waiting.popleft()
        right = _climb(waiting, right_level, grammar, sign.line)
        if compared and meaning in COMPARISONS:
            left = make(Kind.OPERATION, sign.line, left, _joined(meaning, sign.line, compared, right), text="and")
        else:
            left = _joined(meaning, sign.line, left, right)
        compared = right if grammar.chains and meaning in COMPARISONS else None
    return left


def _operand(waiting: deque[Code | Sign], least: int, grammar: Grammar, line: int) -> Code:
    if not waiting:
        raise CodeFault("a formula that is unfinished", line)
    first = waiting.popleft()
    if isinstance(first, Code):
        return first
    if first.text not in grammar.prefix:
        raise CodeFault(f"the operator {first.text}", first.line)
    meaning, level = grammar.prefix[first.text]
    inner = _climb(waiting, max(level, least), grammar, first.line)
    return make(Kind.OPERATION, first.line, inner, text=meaning) if meaning else inner


def _joined(meaning: str, line: int, left: Code, right: Code) -> Code:
    if meaning in ("=", ":"):
        return make(Kind.ASSIGN if meaning == "=" else Kind.RANGE, line, left, right)
    return make(Kind.OPERATION, line, left, right, text=meaning)
