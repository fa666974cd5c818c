"""Assignments to names, items and fields."""

from dynamics.model.code.evaluator import Evaluator
from dynamics.model.code.indexing import Key, set_item
from dynamics.model.code.program import Code, CodeFault, Kind
from dynamics.model.code.scope import Scope, named
from dynamics.model.code.terms import Term
from dynamics.model.code.values import (
    Closure,
    Spoilt,
    Unknown,
    Value,
    Vector,
    items_of,
    joined,
)


class Assigner(Evaluator):
    def _of_replace(self, code: Code, scope: Scope) -> Value:
        for word, value in joined([self.value(code.parts[1], scope)]).fields.items():
            if isinstance(scope.get(word), Unknown | None):
                self._bind(word, value, self.root, code.line)
        return self.value(code.parts[0], scope)

    def _of_assign(self, code: Code, scope: Scope) -> Value:
        target, formula = code.parts
        value = self.value(formula, scope)
        if isinstance(value, Spoilt):
            raise value.fault
        self._assign(target, value, scope)
        return value

    def _assign(self, target: Code, value: Value, scope: Scope) -> None:
        if target.kind == Kind.NAME:
            self._bind(target.text, value, scope, target.line)
        elif target.kind == Kind.VECTOR:
            for part, item in zip(target.parts, items_of(value, len(target.parts), self._first), strict=True):
                if isinstance(item, Term) and item.symbol and item.symbol.is_makeshift and part.kind == Kind.NAME:
                    item.symbol.name, item.symbol.is_makeshift = part.text, False
                self._assign(part, item, scope)
        elif target.called_name == "names" and isinstance(value, Vector) and target.parts[1:]:
            self._changeable(target.parts[1], scope).names[:] = map(str, value.items)
        elif target.kind in (Kind.INDEX, Kind.FIELD) or (target.kind == Kind.CALL and self.language.indexes_by_call):
            self._assign_item(target, value, scope)
        else:
            raise CodeFault("this kind of assignment cannot be read.")

    def _assign_item(self, target: Code, value: Value, scope: Scope) -> None:
        keys: list[Key] = [target.text] if target.kind == Kind.FIELD else self._keys(target.parts[1:], scope)
        if keys and isinstance(keys[-1], str):
            value = named(value, keys[-1], target.line, self._first)
        elif keys and self.state is None and isinstance(keys[-1], int):
            word = f"{target.parts[0].text}{keys[-1] + self._first}"
            value = named(value, word, target.line, self._first, is_makeshift=True)
        set_item(self._changeable(target.parts[0], scope), keys, value, self._first)

    def _changeable(self, code: Code, scope: Scope) -> Vector:
        """The vector that a name or an item stands for. One that is not there yet starts empty."""
        is_outside = code.kind == Kind.NAME and code.text not in scope.names and code.text not in scope.globals
        vector = None if is_outside and self.language.copies and scope.outer else self.lazily(code, scope)
        if isinstance(vector, Vector):
            if self._branches and is_outside:
                raise CodeFault("a choice that changes a vector outside its function cannot be read.")
            return vector
        if isinstance(vector, Spoilt) and code.kind == Kind.NAME:
            raise vector.fault
        if vector is self.state and vector is not None and not self.language.copies:
            raise CodeFault("a function that changes its own state cannot be read.")
        self._assign(code, Vector([]), scope)
        made = self.value(code, scope)
        assert isinstance(made, Vector)
        return made

    def _bind(self, word: str, value: Value, scope: Scope, line: int, *, may_be_slider: bool = False) -> None:
        if self.language.binds_late and isinstance(before := scope.get(word), Unknown) and isinstance(value, Term):
            value = before.given(value, line)
        if isinstance(value, Vector) and self.language.copies and not (value is self.state and may_be_slider):
            value = value.copy()
        if isinstance(value, Closure) and not value.name:
            value.name = word
        is_scratch = word in scope.reassigned and not may_be_slider and self.state is not None
        is_plain = is_scratch and (isinstance(value, Vector) or (isinstance(value, Term) and value.is_literal))
        scope.set(word, value if is_plain else named(value, word, line, self._first))
