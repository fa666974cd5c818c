"""Follows a script's statements with formulas in place of numbers, to see what a function returns.

Nothing is executed: there are no loops, a call can only be of the script's own functions or of the library's
formulas, and the steps are counted.
"""

from collections.abc import Mapping, Sequence
from functools import partial

from dynamics.model.code import library, terms
from dynamics.model.code.assigner import Assigner
from dynamics.model.code.indexing import item_at, set_item
from dynamics.model.code.program import Code, CodeFault, Kind, Language
from dynamics.model.code.scope import Scope, assigned_in
from dynamics.model.code.terms import Role, Term
from dynamics.model.code.values import (
    Closure,
    Spoilt,
    Unknown,
    Value,
    Vector,
    itemwise,
    joined,
    scalar,
)

_DEEPEST_CALLS = 12  # deeper ones are taken for endless recursion
_SHORT = 9  # pieces of an argument that is written out wherever it is used
_METHODS = ("copy", "flatten", "ravel", "dot", "values", "sum", "squeeze", "transpose")


class SolverCall(Exception):
    def __init__(self, code: Code, arguments: list[Value], keywords: dict[str, Value]) -> None:
        self.code, self.arguments, self.keywords = code, arguments, keywords


class _Return(Exception):
    def __init__(self, value: Value) -> None:
        self.value = value


class Tracer(Assigner):
    def __init__(self, language: Language, *, ignores_solvers: bool = False) -> None:
        super().__init__(language)
        self.last_scope: Scope | None = None  # of the call that ended last
        self._solvers, self._calls = () if ignores_solvers else language.solvers, 0

    def run(self, script: Code) -> None:
        try:
            self.value(script, self.root)
        except _Return:
            return

    # Functions

    def _of_function(self, code: Code, scope: Scope) -> Value:
        # An anonymous function of MATLAB keeps the values that it was made with.
        return Closure(code, scope.branch() if self.language.indexes_by_call and not code.text else scope, code.text)

    def _of_call(self, code: Code, scope: Scope) -> Value:
        head, *codes = code.parts
        callee = self._callee(head, scope)
        if self.language.indexes_by_call and self._is_indexed(head, callee, codes):
            return item_at(self.value(head, scope), self._keys(codes, scope), self._first)
        items = list(self._items(codes, scope))
        arguments, keywords = [value for word, value in items if not word], {word: one for word, one in items if word}
        if isinstance(callee, Closure):
            return self.invoke(callee, arguments, keywords)
        if head.text in self._solvers and self.state is None:
            raise SolverCall(code, arguments, keywords)
        if head.kind == Kind.FIELD and isinstance(owner := self.lazily(head.parts[0], scope), Vector):
            if head.text == "append" and len(arguments) == 1:
                set_item(owner, [len(owner.items)], arguments[0], self._first)
                return None
            arguments = [owner, *arguments] if head.text in _METHODS else arguments
        keywords.pop("dtype", None)
        return library.call(self.language.functions.get(head.text, head.text), arguments, keywords, self._first)

    def _callee(self, head: Code, scope: Scope) -> Value:
        """None for a function that the script does not define."""
        if head.kind == Kind.NAME:
            return scope.get(head.text)
        owner = self.lazily(head.parts[0] if head.kind == Kind.FIELD else head, scope)
        if head.kind != Kind.FIELD:
            return owner
        return owner.fields.get(head.text) if isinstance(owner, Vector) else None

    def _is_indexed(self, head: Code, callee: Value, codes: list[Code]) -> bool:
        if isinstance(callee, Vector | Term | Spoilt) or (isinstance(callee, Unknown) and callee.role == Role.VARIABLE):
            return True
        is_own = not library.knows(self.language.functions.get(head.text, head.text))
        return is_own and not isinstance(callee, Closure) and bool(codes) and all(c.kind == Kind.NUMBER for c in codes)

    def invoke(self, closure: Closure, arguments: Sequence[Value], keywords: Mapping[str, Value]) -> Value:
        """An argument that is left out has its default, or else the value of its name outside, if that has one."""
        if self._calls == _DEEPEST_CALLS:
            raise CodeFault(f"functions call each other too deeply: the limit is {_DEEPEST_CALLS} levels.")
        (parameters, body), waiting = closure.code.parts, list(arguments)
        scope, has_state = Scope(closure.scope, body), any(one is self.state for one in arguments)
        self._count(sum(1 for _ in body.walk()))
        for parameter in parameters.parts:
            word = parameter.text
            if parameter.kind == Kind.SPREAD:
                scope.names[word], waiting = Vector(waiting, is_list=True), []
            elif word in keywords or waiting:
                given = keywords[word] if word in keywords else waiting.pop(0)
                self._pass(parameter, given, scope, names_it=has_state or self.state is None)
            elif parameter.kind == Kind.KEYWORD:
                self._pass(parameter, self.lazily(parameter.parts[0], scope), scope, names_it=True)
        self._calls += 1
        try:
            result = self.value(body, scope)
            return result if self.language.returns_last else None
        except _Return as returned:
            return returned.value
        finally:
            self._calls, self.last_scope = self._calls - 1, scope

    def _pass(self, parameter: Code, value: Value, scope: Scope, *, names_it: bool) -> None:
        if parameter.kind == Kind.VECTOR:
            self._assign(parameter, value, scope)
        elif names_it or (isinstance(value, Term) and len(value.pieces) > _SHORT):
            self._bind(parameter.text, value, scope, parameter.line, may_be_slider=True)
        else:
            scope.names[parameter.text] = value

    # Statements

    def _of_block(self, code: Code, scope: Scope) -> Value:
        result: Value = None
        for place, statement in enumerate(code.parts):
            if statement.kind == Kind.BLOCK and code.parts[place + 1 :] and _returns(statement):
                return self.value(Code(Kind.BLOCK, code.line, "", (*statement.parts, *code.parts[place + 1 :])), scope)
            if statement.kind == Kind.IF and code.parts[place + 1 :] and _returns(statement):
                condition, *branches = statement.parts  # each then goes on to the end by itself
                longer = (Code(Kind.BLOCK, code.line, "", (one, *code.parts[place + 1 :])) for one in branches)
                return self.value(Code(Kind.IF, statement.line, "", (condition, *longer)), scope)
            result = self._statement(statement, scope)
        return result

    def _statement(self, code: Code, scope: Scope) -> Value:
        try:
            return self.value(code, scope)
        except CodeFault as fault:
            if self.state is not None and (code.kind == Kind.UNREADABLE or _returns(code)):
                raise
            for word in assigned_in(code):
                # Outside the right-hand side it cannot depend on the state, so it is a parameter with no value.
                scope.set(word, Unknown(word, code.line) if self.state is None else Spoilt(fault))
            return Spoilt(fault)

    def _of_return(self, code: Code, scope: Scope) -> Value:
        raise _Return(self.lazily(code.parts[0], scope) if code.parts else None)

    def _of_global(self, code: Code, scope: Scope) -> Value:
        scope.globals |= {part.text for part in code.parts}
        return None

    def _of_with(self, code: Code, scope: Scope) -> Value:
        record = joined([self.value(code.parts[0], scope)])
        for item in record.items:
            if isinstance(item, Spoilt):
                raise item.fault
        for word, value in reversed(list(zip(record.names, record.items, strict=False))):
            if word:
                self._bind(word, value, scope, code.line, may_be_slider=True)
        return self.value(code.parts[1], scope)

    def _of_loop(self, code: Code, scope: Scope) -> Value:
        """Round a solver it is a series of runs, of which the first is taken."""
        target, values, body = code.parts
        if self.state is None and self.has_solver(body):
            first = self.lazily(values, scope)
            self._assign(target, first.items[0] if isinstance(first, Vector) and first.items else None, scope)
            self.value(body, scope)
        raise CodeFault("a loop cannot be read. Write out each equation.")

    def has_solver(self, code: Code) -> bool:
        return any(one.called_name in self._solvers for one in code.walk())

    def _of_if(self, code: Code, scope: Scope) -> Value:
        test, *branches = code.parts
        if self.state is None and self.has_solver(code):
            return self.value(branches[not self.has_solver(branches[0])], scope)
        condition = scalar(self.value(test, scope))
        if condition.pieces in (terms.ZERO.pieces, terms.ONE.pieces):
            return self.value(branches[condition.pieces == terms.ZERO.pieces], scope)
        self._count(len(scope.names))
        scopes, results, has_returned = [scope.branch(), scope.branch()], [], []
        self._branches += 1
        try:
            for branch, own in zip(branches, scopes, strict=True):
                try:
                    results.append(self.value(branch, own))
                except _Return as returned:
                    results.append(returned.value)
                    has_returned.append(branch)
        finally:
            self._branches -= 1
        self._merge(condition, scope, scopes[0], scopes[1], code.line)
        result = _chosen(condition, results[0], results[1], code.line)
        if has_returned:
            raise _Return(result)
        return result

    def _merge(self, condition: Term, scope: Scope, first: Scope, second: Scope, line: int) -> None:
        for word in dict.fromkeys((*first.names, *second.names)):
            before, after = scope.names.get(word), _chosen(condition, first.get(word), second.get(word), line)
            if isinstance(before, Vector) and isinstance(after, Vector):
                before.items[:], before.names[:] = after.items, after.names
            elif after is not scope.get(word):
                self._bind(word, after, scope, line)


def _returns(code: Code) -> bool:
    return any(one.kind == Kind.RETURN for one in code.walk(into_functions=False))


def _chosen(condition: Term, first: Value, second: Value, line: int) -> Value:
    if first is second or (isinstance(first, Term) and isinstance(second, Term) and first.pieces == second.pieces):
        return first
    if isinstance(first, Vector) and isinstance(second, Vector) and len(first.items) == len(second.items):
        items = [_chosen(condition, *pair, line) for pair in zip(first.items, second.items, strict=True)]
        return Vector(items, list(first.names), first.is_list)
    try:
        return itemwise(partial(terms.applied, "if", condition), first, second)
    except CodeFault as fault:
        return Spoilt(fault if fault.line else CodeFault("only one branch of this choice gives a value.", line))
