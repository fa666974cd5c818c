"""The names of a script, and how a value that is given one becomes a slider or a named part."""

import re
from collections import Counter
from collections.abc import Iterator

from dynamics.model.code import terms
from dynamics.model.code.program import Code, Kind
from dynamics.model.code.terms import Role, Symbol, Term
from dynamics.model.code.values import Value, Vector
from dynamics.model.names import GREEK

RATE_NAME = re.compile(r"d[_.]?(\w+?)(?:[_.]?dt)?|(\w+?)[_.]?(?:dot|prime)")
_CHANGING_METHODS = ("append", "extend", "insert", "pop", "update", "setdefault", "sort", "reverse", "fill", "remove")


class Scope:
    def __init__(self, outer: "Scope | None" = None, body: Code | None = None) -> None:
        self.outer, self.names, self.globals = outer, dict[str, Value](), set[str]()
        # One that a function assigns again and again is no slider.
        self.reassigned = {word for word, count in Counter(assigned_in(body) if body else ()).items() if count > 1}

    @property
    def root(self) -> "Scope":
        return self.outer.root if self.outer else self

    def holder(self, word: str) -> "Scope | None":
        if word in self.globals and self.outer:
            return self.root.holder(word)
        return self if word in self.names else self.outer and self.outer.holder(word)

    def get(self, word: str) -> Value:
        holder = self.holder(word)
        return holder.names[word] if holder else None

    def set(self, word: str, value: Value) -> None:
        (self.root if word in self.globals else self).names[word] = value

    def branch(self) -> "Scope":
        """A copy, in which vectors can be changed."""
        copy = Scope(self.outer)
        copy.globals, copy.reassigned = set(), self.reassigned
        copy.names = {word: one.copy() if isinstance(one, Vector) else one for word, one in self.names.items()}
        return copy


def assigned_in(code: Code) -> Iterator[str]:
    """Every name whose value it may change."""
    for one in code.walk(into_functions=False):
        if one.kind in (Kind.ASSIGN, Kind.LOOP):
            yield from _targets(one.parts[0])
        elif one.kind == Kind.UNREADABLE:
            yield from (target.text for target in one.parts)
        elif one.called_name in _CHANGING_METHODS and one.parts[0].kind == Kind.FIELD:
            yield from _targets(one.parts[0])
        elif one.called_name.endswith("!") and one.parts[1:]:
            yield from _targets(one.parts[1])


def _targets(target: Code) -> Iterator[str]:
    if target.kind == Kind.NAME:
        yield target.text
    for part in target.parts if target.kind == Kind.VECTOR else target.parts[:1]:
        yield from _targets(part)


def named(value: Value, word: str, line: int, first_index: int, *, is_makeshift: bool = False) -> Value:
    """A number becomes a parameter, and a formula a named part. So do the numbers of a vector that is only data."""
    if isinstance(value, Vector):
        if _is_data(value):
            for place, (item, field) in enumerate(zip(value.items, [*value.names, *[""] * value.size], strict=False)):
                own = field or f"{word}{place + first_index}"
                value.items[place] = named(item, own, line, first_index, is_makeshift=not field)
        return value
    if not isinstance(value, Term) or value in (terms.TIME, terms.PI, terms.EULER):
        return value
    if symbol := value.symbol:
        if symbol.is_makeshift and not is_makeshift and not (symbol.role == Role.VARIABLE and is_rate(word)):
            symbol.name, symbol.is_makeshift = word, False
        return value
    return terms.of(Symbol(Role.PARAMETER if value.is_literal else Role.PART, word, line, value, is_makeshift))


def is_rate(word: str) -> bool:
    return bool(RATE_NAME.fullmatch(word)) and word not in GREEK


def _is_data(vector: Vector) -> bool:
    """It is not a rate, nor zeros that will be filled in."""
    numbers = [item for item in vector.items if isinstance(item, Term)]
    is_fixed = all(one.is_literal or (one.symbol and one.symbol.role == Role.PARAMETER) for one in numbers)
    return any(vector.names) or (is_fixed and not (numbers and all(one.pieces == terms.ZERO.pieces for one in numbers)))
