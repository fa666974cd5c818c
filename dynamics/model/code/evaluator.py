"""The value of a script's formula, with symbols in place of numbers. Its steps are counted."""

from collections.abc import Iterator, Sequence

from dynamics.model import limits
from dynamics.model.code import library, terms
from dynamics.model.code.indexing import EVERY, Key, item_at
from dynamics.model.code.program import Code, CodeFault, Kind, Language
from dynamics.model.code.scope import Scope
from dynamics.model.code.terms import Role, Symbol
from dynamics.model.code.values import (
    Relation,
    Spoilt,
    Unknown,
    Value,
    Vector,
    integer,
    joined,
    scalar,
)


class TooLong(Exception):
    pass


class Evaluator:
    """It has a method `_of_…` for each kind of code that it knows."""

    def __init__(self, language: Language) -> None:
        self.language, self.root = language, Scope()
        self.root.names["__name__"] = "__main__"
        self.state: Value = None  # while a right-hand side is traced
        self.relations: list[Relation] = []
        self._first, self._steps = language.first_index, 0
        self._branches = 0  # of choices that are open

    def value(self, code: Code, scope: Scope) -> Value:
        self._count(1)
        try:
            result = getattr(self, f"_of_{code.kind.name.lower()}", self._of_misplaced)(code, scope)
        except CodeFault as fault:
            fault.line = fault.line or code.line
            raise
        self._count(result.size if isinstance(result, Vector) and code.kind != Kind.NAME else 0)
        return result

    def _count(self, steps: int) -> None:
        self._steps += steps
        if self._steps > limits.TRACING_STEPS:
            raise TooLong

    def lazily(self, code: Code, scope: Scope) -> Value:
        try:
            return self.value(code, scope)
        except CodeFault as fault:
            return Spoilt(fault)

    def _of_misplaced(self, code: Code, scope: Scope) -> Value:
        raise CodeFault("this cannot be read here.")

    def _of_unreadable(self, code: Code, scope: Scope) -> Value:
        raise CodeFault(f"{code.text} cannot be read.")

    def _of_number(self, code: Code, scope: Scope) -> Value:
        return terms.number(code.text)

    def _of_string(self, code: Code, scope: Scope) -> Value:
        return code.text

    def _of_name(self, code: Code, scope: Scope) -> Value:
        if not scope.holder(code.text):
            if code.text in library.CONSTANTS:
                return library.CONSTANTS[code.text]
            self.root.names[code.text] = Unknown(code.text, code.line)
        return scope.get(code.text)

    def _of_operation(self, code: Code, scope: Scope) -> Value:
        return library.operate(code.text, [self.value(part, scope) for part in code.parts], self._first)

    def _of_keyword(self, code: Code, scope: Scope) -> Value:
        return Vector([self.lazily(code.parts[0], scope)], [code.text])

    def _of_vector(self, code: Code, scope: Scope) -> Value:
        names, items = map(list, zip(*self._items(code.parts, scope), strict=True)) if code.parts else ([], [])
        return joined(items, names) if code.text == "joined" else Vector(items, names, code.text == "list")

    def _items(self, codes: Sequence[Code], scope: Scope) -> Iterator[tuple[str, Value]]:
        """Each with its name, if it has one."""
        for code in codes:
            if code.kind != Kind.SPREAD:
                is_named = code.kind == Kind.KEYWORD
                yield code.text * is_named, self.lazily(code.parts[0] if is_named else code, scope)
            elif isinstance(vector := self.value(code.parts[0], scope), Vector) and vector.items:
                yield from zip([*vector.names, *[""] * len(vector.items)], vector.items, strict=False)
            else:
                raise CodeFault("the length of this vector is not known. Give it a value.", code.line)

    def _of_range(self, code: Code, scope: Scope) -> Value:
        """Outside an index, only its ends matter."""
        first = code.parts[0].parts[0] if code.parts[0].kind == Kind.RANGE else code.parts[0]
        return (
            Spoilt(CodeFault("a range cannot be read here.", code.line))
            if self.state
            else self._span(first, code, scope)
        )

    def _span(self, first: Code, code: Code, scope: Scope) -> Value:
        return Vector([self.lazily(first, scope), self.lazily(code.parts[1], scope)], ["", "end"])

    def _of_field(self, code: Code, scope: Scope) -> Value:
        if code.text in ("pi", "e") and self._is_module(code.parts[0], scope, ("math", "np", "numpy", "jnp", "sp")):
            return terms.PI if code.text == "pi" else terms.EULER
        record = self.value(code.parts[0], scope)
        if code.text == "T" and isinstance(record, Vector) and "T" not in record.names:
            return library.call("transpose", [record], {}, self._first)
        return item_at(record, [code.text], self._first)

    def _is_module(self, code: Code, scope: Scope, names: Sequence[str]) -> bool:
        return code.kind == Kind.NAME and code.text in names and isinstance(scope.get(code.text), Unknown | None)

    def _of_index(self, code: Code, scope: Scope) -> Value:
        return item_at(self.value(code.parts[0], scope), self._keys(code.parts[1:], scope), self._first)

    def _keys(self, codes: Sequence[Code], scope: Scope) -> list[Key]:
        def place(code: Code) -> int | None:
            if code.kind in (Kind.ALL, Kind.LAST):
                return None if code.kind == Kind.ALL else -1
            index = integer(self.value(code, scope))
            if index < 1 and self._first:
                raise CodeFault("an index below 1 cannot be read.", code.line)
            return index - self._first

        def key(code: Code) -> Key:
            if code.kind == Kind.RANGE:
                return slice(*map(place, code.parts))
            if code.kind in (Kind.STRING, Kind.ALL):
                return code.text if code.kind == Kind.STRING else EVERY
            return place(code) or 0

        return list(map(key, codes))

    def _of_variable(self, code: Code, scope: Scope) -> Value:
        """With no name it is the time."""
        if code.text:
            self.root.names[code.text] = terms.of(Symbol(Role.VARIABLE, code.text, code.line))
        return terms.TIME

    def _of_equation(self, code: Code, scope: Scope) -> Value:
        left, right = (joined([self.value(side, scope)]).items for side in code.parts)
        if len(left) != len(right):
            raise CodeFault("the two sides of this equation differ in length.")
        pairs = zip(map(scalar, left), map(scalar, right), strict=True)
        relations = [Relation(*pair, code.line, code.kind == Kind.START) for pair in pairs]
        self.relations += relations
        return relations[0] if len(relations) == 1 else Vector(list(relations))

    _of_start = _of_equation
