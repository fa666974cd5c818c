"""From formulas as written to the expression graph, with named parts and functions written out."""

import math
import operator
from collections.abc import Iterable, Mapping
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter

from dynamics.model import limits
from dynamics.model.expression import (
    TIME,
    X_DELAYED,
    Y_DELAYED,
    Expr,
    X,
    Y,
    apply,
    constant,
    in_order,
    state_symbols,
    substitute,
    symbol,
)
from dynamics.model.text.constants import TOO_LARGE, UNDEFINED
from dynamics.model.text.functions import BUILT_IN, CONSTANTS, compare, connect
from dynamics.model.text.syntax import Misreading, Node
from dynamics.model.text.system import System

Value = Expr | Fraction  # rational constants stay exact until they meet something that is not

TOO_MANY_OPERATIONS = (
    f"written out, the equations are too large: the limit is {limits.OPERATIONS:,} operations"
    f" ({limits.EXPANSION_STEPS:,} while functions are expanded)."
)
_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, " ": operator.mul, "/": operator.truediv}
_EXACT_BITS = 4000  # a longer fraction is rounded, so that text cannot stall the arithmetic


def rate_symbol(rate: str) -> Expr:
    return symbol(f"@rate {rate}")


class Lowering:
    """Lowers formulas of one system, and notes the parameters the delay and the time that they use."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.free: dict[str, int] = {}  # each parameter that is used, and where first
        self.delay: str | None = None
        self.delay_value: float | None = None  # of a delay written as a number
        self.time_at: int | None = None  # where the time is first used
        states = state_symbols(len(system.variables))
        self._known: dict[str, Value] = dict(zip(system.variables, states, strict=True))
        self._rates = {equation.rate for equation in system.equations}
        self._steps = 0
        sides = [side for equation in system.equations for side in (equation.left, equation.right)]
        sides += [formula for rule in system.rules for formula in (rule.condition, *rule.assignments.values())]
        self.used = self.define(sides)

    def define(self, formulas: Iterable[Node]) -> list[str]:
        """Lowers the definitions that these formulas need, and gives their names."""
        names = self._definitions_in_order(formulas)
        for name in (name for name in names if name not in self._known):
            definition = self.system.definitions[name]
            local = {argument: symbol(f"#argument {i}") for i, argument in enumerate(definition.arguments)}
            self._known[name] = self._lower(definition.body, local)
        return names

    def expression(self, formula: Node) -> Expr:
        return self._expr(formula, {})

    def _definitions_in_order(self, formulas: Iterable[Node]) -> list[str]:
        """Each after the ones that it uses."""
        definitions = self.system.definitions

        def used(formula: Node, local: tuple[str, ...] = ()) -> list[str]:
            names = (node.text for node in formula.walk() if node.kind in ("name", "call"))
            return [name for name in dict.fromkeys(names) if name in definitions and name not in local]

        graph: dict[str, list[str]] = {}
        waiting = [name for formula in formulas for name in used(formula)]
        while waiting:
            if (name := waiting.pop()) not in graph:
                graph[name] = used(definitions[name].body, definitions[name].arguments)
                waiting += graph[name]
        try:
            return list(TopologicalSorter(graph).static_order())
        except CycleError as error:
            circle = error.args[1][::-1]
            message = f"{circle[0]} is defined in terms of itself: {' → '.join(circle[:8])}."
            raise Misreading(message, definitions[circle[0]].body.at) from None

    def _expr(self, node: Node, local: Mapping[str, Expr]) -> Expr:
        return _as_expr(self._lower(node, local), node)

    def _lower(self, node: Node, local: Mapping[str, Expr]) -> Value:
        match node.kind:
            case "number":
                return _number(node)
            case "name" | "rate":
                return local.get(node.text) or self._name(node)
            case "delayed":
                return self._delayed(node, local)
            case "call" if node.text == "delay" and "delay" not in self.system.definitions:
                _check_count(node, 2)
                return self._delayed(node, local)
        values = [self._lower(arg, local) for arg in node.args]
        result = self._call(node, values) if node.kind == "call" else _combine(node, values)
        if isinstance(result, Expr) and result.args and all(arg.op == "const" for arg in result.args):
            overflows = result.op in ("exp", "sinh", "cosh", "mul", "add", "sub") or (
                result.op == "pow" and result.args[0].value > 0
            )
            raise Misreading(TOO_LARGE if overflows else UNDEFINED, node.at)
        return result

    def _name(self, node: Node) -> Value:
        name = node.text
        if name in self._known:
            return self._known[name]
        if node.kind == "rate":
            if name not in self._rates:
                raise Misreading(f"{name} has no equation of its own.", node.at)
            return rate_symbol(name)
        if name not in self.system.values:
            if name in self.system.constants:
                return constant(CONSTANTS[name])
            if name == "t":
                self.time_at = node.at if self.time_at is None else min(node.at, self.time_at)
                return TIME
        self.free[name] = min(node.at, self.free.get(name, node.at))
        return symbol(name)

    def _call(self, node: Node, values: list[Value]) -> Expr:
        args = [_as_expr(value, node) for value in values]
        if (definition := self.system.definitions.get(node.text)) is None:
            count, function = BUILT_IN[node.text]
            _check_count(node, count)
            return function(*args)
        _check_count(node, len(definition.arguments))
        body = _as_expr(self._known[node.text], node)
        return self._substitute(body, {symbol(f"#argument {i}"): arg for i, arg in enumerate(args)}, node)

    def _substitute(self, body: Expr, replacements: dict[Expr, Expr], node: Node) -> Expr:
        self._steps += len(in_order([body]))
        if self._steps > limits.EXPANSION_STEPS:
            raise Misreading(TOO_MANY_OPERATIONS, node.at)
        return substitute([body], replacements)[0]

    def _delayed(self, node: Node, local: Mapping[str, Expr]) -> Expr:
        if self.system.variables[2:]:
            raise Misreading("a delay cannot be combined with more than two variables.", node.at)
        state, lag = (self._expr(arg, local) for arg in node.args)
        if not state.varies or any(
            part.name.startswith(("#", "@rate")) or "delayed" in part.name for part in in_order([state])
        ):
            raise Misreading("only the present value of a variable can be delayed, as in x(t - tau).", node.at)
        if lag.op not in ("const", "symbol") or lag.name.startswith(("@", "#")) or lag.value < 0:
            raise Misreading(
                "expected a delay that is one parameter, or a number that is not negative.", node.args[1].at
            )
        found = (lag.name or None, None if lag.name else lag.value)
        if (self.delay, self.delay_value) not in ((None, None), found):
            raise Misreading("this is a second delay. All delayed terms must share one.", node.args[1].at)
        self.delay, self.delay_value = found
        return self._substitute(state, {X: X_DELAYED, Y: Y_DELAYED}, node)


def _check_count(call: Node, count: int | None) -> None:
    if len(call.args) != count and (count is not None or len(call.args) < 2):
        wanted = "1 argument" if count == 1 else f"{count or '2 or more'} arguments"
        raise Misreading(f"{call.text} takes {wanted}, but has {len(call.args)}.", call.at)


def _number(node: Node) -> Fraction:
    value = float(node.text)
    if math.isinf(value):
        raise Misreading(TOO_LARGE, node.at)
    return Fraction(node.text if value and len(node.text) < 400 else value)


def _as_expr(value: Value, node: Node) -> Expr:
    try:
        return value if isinstance(value, Expr) else constant(float(value))
    except OverflowError:
        raise Misreading(TOO_LARGE, node.at) from None


def _bits(value: Fraction) -> int:
    return value.numerator.bit_length() + value.denominator.bit_length()


def _combine(node: Node, values: list[Value]) -> Value:
    first, last = values[0], values[-1]
    match node.kind:
        case "group":
            return first
        case "neg":
            return -first
        case "sum" | "product" | "fraction":
            for sign, value in zip(node.signs or "/", values[1:], strict=True):
                if sign == "/" and (value == 0 or value is constant(0)):
                    raise Misreading("this divides by zero.", node.at)
                if isinstance(first, Expr) or isinstance(value, Expr) or _bits(first) + _bits(value) > _EXACT_BITS:
                    first, value = _as_expr(first, node), _as_expr(value, node)
                first = _ARITHMETIC[sign](first, value)
            return first
        case "power" if isinstance(first, Fraction) and isinstance(last, Fraction):
            if first and last.denominator == 1 and _bits(first) * abs(last) <= _EXACT_BITS:
                return first ** int(last)
    args = [_as_expr(value, node) for value in values]
    if node.kind == "power":
        return args[0] ** args[1]
    if node.kind == "choice":
        return apply("select", *args)
    if node.kind == "compare":
        return math.prod(map(compare, node.signs, args, args[1:]), start=constant(1))
    result = args[0]
    for sign, arg in zip(node.signs, args[1:], strict=True):
        result = connect(sign, result, arg)
    return result
