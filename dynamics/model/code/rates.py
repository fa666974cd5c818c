"""One function of a script, called with variables in place of numbers."""

import re

from dynamics.model.code import terms
from dynamics.model.code.program import Code, CodeFault, Kind
from dynamics.model.code.scope import RATE_NAME
from dynamics.model.code.terms import Role, Symbol, Term
from dynamics.model.code.tracer import Tracer
from dynamics.model.code.values import Closure, Relation, Spoilt, Unknown, Value, Vector, joined, scalar
from dynamics.model.code.writing import needed_by

_PARAMETERS = re.compile(r"(?i)p|pars?|para?ms?|parameters")


class NoRates(CodeFault):
    pass


class OfSeparateArguments(NoRates):
    def __init__(self, name: str, count: int, line: int) -> None:
        super().__init__(f"{name} gives {count} rates, but takes only one variable.", line)
        self.count = count


class Rates:
    def __init__(self, tracer: Tracer, closure: Closure, start: Value, *, may_be_one: bool = True) -> None:
        self._tracer, self._closure, self._may_be_one = tracer, closure, may_be_one
        self._start = joined([start]) if isinstance(start, Vector | Term) else None
        if self._start and ("end" in self._start.names or not self._start.items):
            self._start = None
        self._name, self._line = closure.name[:40] or "the function", closure.code.line

    def traced(self, roles: tuple[str, ...], parameters: Value) -> list[Relation]:
        tracer, declared = self._tracer, self._closure.code.parts[0].parts
        words = {role: one.text for role, one in zip(roles, declared, strict=False)}
        state, filled = self._new_state(words.get("y") or "y"), Vector([])
        values: dict[str, Value] = {"t": terms.TIME, "y": state, "dy": filled}
        if separate := [role for role in roles if role[1:].isdigit()]:
            own = {role: terms.of(Symbol(Role.VARIABLE, words[role], self._line)) for role in separate}
            state, values = Vector(list(own.values())), values | own
        arguments: list[Value] = []
        for role, one in zip(roles, [*declared, *[None] * len(roles)], strict=False):
            if role == "*p" and isinstance(parameters, Vector | Term):
                arguments += parameters.items if isinstance(parameters, Vector) else [parameters]
            elif role != "*p":
                arguments.append(values.get(role) or (parameters if role == "p" else None) or self._outside(one))
        tracer.state = state
        try:
            result = tracer.invoke(self._closure, arguments, {})
        finally:
            tracer.state = None
        if "dy" in roles:
            result = tracer.last_scope.get(words["dy"]) if tracer.last_scope else filled
        return self._relations(state, self._components(result))

    def _new_state(self, word: str) -> Value:
        if self._start is None:
            return Unknown(word, self._line, Role.VARIABLE)
        count, first = len(self._start.items), self._tracer.language.first_index
        names = [*self._start.names, *[""] * count][:count]
        own = (name or word + str(place + first) * (count > 1) for place, name in enumerate(names))
        symbols = (Symbol(Role.VARIABLE, one, self._line, None, not name) for one, name in zip(own, names, strict=True))
        return Vector(list(map(terms.of, symbols)), names)

    def _outside(self, argument: Code | None) -> Value:
        """The value of an argument that no solver passes."""
        if argument is None:
            return None
        names = self._tracer.root.names
        if argument.kind == Kind.KEYWORD:
            return self._tracer.lazily(argument.parts[0], self._closure.scope)
        alike = [word for word in names if _PARAMETERS.fullmatch(word) and _PARAMETERS.fullmatch(argument.text)]
        known = (names[word] for word in (argument.text, *alike) if isinstance(names.get(word), Vector | Term))
        return next(known, None) or Unknown(argument.text or "p", argument.line)

    def _components(self, result: Value) -> list[Term]:
        if isinstance(result, Vector) and result.items and self._tracer.language.wraps_rates:
            result = result.items[0] if isinstance(result.items[0], Vector) or self._has_extras(result) else result
        if isinstance(result, Spoilt):
            raise result.fault
        items = result.items if isinstance(result, Vector) else [result]
        if not items or any(not isinstance(one, Term | Unknown | Spoilt) and not _is_single(one) for one in items):
            raise NoRates(f"{self._name} does not give a vector of rates.", self._line)
        try:
            return list(map(scalar, items))
        except CodeFault as fault:
            raise CodeFault(str(fault), fault.line or self._line) from None

    def _has_extras(self, result: Vector) -> bool:
        return self._start is not None and len(self._start.items) == 1 < len(result.items)

    def _relations(self, state: Value, rates: list[Term]) -> list[Relation]:
        variables = self._variables(state, rates)
        if len(variables) != len(rates) or (len(rates) == 1 and not self._may_be_one):
            raise NoRates(f"{self._name} gives {len(rates)} rates for {len(variables)} variables.", self._line)
        relations = []
        for variable, rate in zip(variables, rates, strict=True):
            own, symbol = rate.symbol, variable.symbol
            if own and own.value and (own.role == Role.PART or own.is_makeshift or RATE_NAME.fullmatch(own.name)):
                rate = own.value
                if symbol and symbol.is_makeshift and (word := _variable_of(own)) and not own.is_makeshift:
                    symbol.name = word
            relations.append(Relation(Term((*variable.pieces, "'")), rate, own.line if own else self._line))
        starts = zip(variables, self._start.items if self._start else (), strict=False)
        return relations + [Relation(one, at, self._line, True) for one, at in starts if isinstance(at, Term)]

    def _variables(self, state: Value, rates: list[Term]) -> list[Term]:
        if isinstance(state, Vector):
            variables = list(map(scalar, state.items))
            return variables if set(_symbols(variables)) & set(needed_by(rates)) else self._by_rates(rates) or variables
        assert isinstance(state, Unknown)
        if None in state.items and rates[1:]:
            raise OfSeparateArguments(self._name, len(rates), self._line)
        if not state.items and (own := self._by_rates(rates)):
            return own
        if any(isinstance(key, str) for key in state.items):
            return self._by_rates(rates)
        count = max([len(rates), *(key + 1 for key in state.items if isinstance(key, int))])
        first = self._tracer.language.first_index
        is_number = None in state.items or (count == 1 and not state.items)
        return [state.item(None)] if is_number else [state.item(place, first) for place in range(count)]

    def _by_rates(self, rates: list[Term]) -> list[Term]:
        """Inside R's `with`, only a name such as dN shows that N is a variable."""
        used = {one.name: one for one in needed_by(rates) if one.role != Role.PART}
        words = [_variable_of(rate.symbol) if rate.symbol else "" for rate in rates]
        if not all(words) or len(set(words)) < len(words) or used.keys().isdisjoint(words):
            return []
        symbols = [used.get(word) or Symbol(Role.VARIABLE, word, self._line) for word in words]
        for symbol in symbols:
            symbol.role, symbol.value = Role.VARIABLE, None
        return list(map(terms.of, symbols))


def _is_single(value: Value) -> bool:
    return isinstance(value, Vector) and len(value.items) == 1


def _symbols(variables: list[Term]) -> list[Symbol]:
    return [symbol for variable in variables for symbol in variable.symbols]


def _variable_of(rate: Symbol) -> str:
    match = RATE_NAME.fullmatch(rate.name)
    word = match[match.lastindex or 0] if match else ""
    return word if word[:1].isalpha() else ""
