"""A formula as it was written, and how the grammar's rules build it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from lark import Token, Transformer, v_args

from dynamics.model import limits

INVERSE_OR_POWER = "{0}^-1 could be the inverse or 1/{0}: write it out, as in asin(x)."


class Misreading(Exception):
    """A fault at a place in the tidied text. Whoever holds the Source turns it into an InputError."""

    def __init__(self, message: str, at: int | None) -> None:
        super().__init__(message)
        self.at = at or 0


@dataclass(slots=True)
class Node:
    """`kind` is number, name, rate, group, neg, sum, product, fraction, power, call, delayed, compare, logic or choice.

    A sum, product, compare or logic node has one of `signs` between each two arguments; " " is an implicit product.
    """

    kind: str
    at: int
    end: int
    args: tuple[Node, ...] = ()
    text: str = ""
    signs: tuple[str, ...] = ()
    depth: int = field(init=False)

    def __post_init__(self) -> None:
        self.depth = 1 + max([arg.depth for arg in self.args]) if self.args else 0
        if self.depth > limits.TREE_DEPTH:
            raise Misreading(f"operations are nested too deeply: the limit is {limits.TREE_DEPTH} levels.", self.at)

    @property
    def bare(self) -> Node:
        """Without the brackets around it."""
        return self.args[0] if self.kind == "group" else self

    def walk(self) -> Iterator[Node]:
        stack = [self]
        while stack:
            yield (node := stack.pop())
            stack += node.args[::-1]


def _node(kind: str, first: Any, last: Any, args: tuple[Node, ...] = (), **fields: Any) -> Node:
    start = first.at if isinstance(first, Node) else first.start_pos
    return Node(kind, start, last.end if isinstance(last, Node) else last.end_pos, args, **fields)


def _chain(kind: str, items: Any) -> Node:
    if len(items) == 1:
        return items[0]
    return _node(kind, items[0], items[-1], tuple(items[::2]), signs=tuple(sign.value for sign in items[1::2]))


@v_args(inline=True)
class Builder(Transformer[Token, Node]):
    def leaf(self, token: Token) -> Node:
        return _node(token.type.lower(), token, token, text=token.value)

    def group(self, opening: Token, inner: Node, closing: Token) -> Node:
        return _node("group", opening, closing, (inner.bare,))

    def arguments(self, *items: Any) -> Node:
        commas = tuple(comma.value for comma in items[2:-1:2])
        return _node("arguments", items[0], items[-1], tuple(arg.bare for arg in items[1::2]), signs=commas)

    def call(self, name: Token, arguments: Node) -> Node:
        return _node("call", name, arguments, arguments.args, text=name.value)

    def call_power(self, name: Token, _: Token, exponent: Node, arguments: Node) -> Node:
        if exponent.bare.kind == "neg":
            raise Misreading(INVERSE_OR_POWER.format(name), exponent.at)
        return _node("power", name, arguments, (self.call(name, arguments), exponent))

    def delayed(self, name: Token, group: Node) -> Node:
        time = group.bare
        if time.signs != ("-",):
            raise Misreading(f"expected one constant delay, as in {name}(t - tau).", group.at)
        return _node("delayed", name, group, (_node("name", name, name, text=name.value), time.args[1].bare))

    def fraction(self, command: Token, top: Node, bottom: Node) -> Node:
        return _node("fraction", command, bottom, (top.bare, bottom.bare))

    def root(self, command: Token, degree: Node, inner: Node) -> Node:
        if degree.bare.text == "3":
            return _node("call", command, inner, (inner.bare,), text="cbrt")
        one = replace(degree, kind="number", args=(), text="1")
        return _node("power", command, inner, (inner, _node("fraction", degree, degree, (one, degree.bare))))

    def absolute(self, opening: Token, inner: Node, closing: Token) -> Node:
        return _node("call", opening, closing, (inner.bare,), text="abs")

    def choice(self, word: Token, *items: Any) -> Node:
        return _node("choice", word, items[-1], tuple(item.bare for item in items[::2]))

    def signed(self, sign: Token, inner: Node) -> Node:
        return _node("neg", sign, inner, (inner,)) if sign == "-" else inner

    def power(self, base: Node, _: Token, exponent: Node) -> Node:
        return _node("power", base, exponent, (base, exponent))

    def run(self, *factors: Node) -> Node:
        for before, factor in pairwise(factors):
            if factor.kind == "number":
                message = f"expected an operator before {factor.text}: * for a product, or ^ for a power."
                raise Misreading(message, factor.at)
            if before.kind == "power" and _exponent_may_go_on(before, factor):
                raise Misreading("it is unclear where the exponent ends: put it in brackets.", before.args[1].at)
        return _node("product", factors[0], factors[-1], factors, signs=(" ",) * (len(factors) - 1))

    def product(self, *items: Any) -> Node:
        factors: list[Node] = []
        signs: list[str] = []
        negative = items[0].kind == "neg"
        for sign, item in zip(["", *items[1::2]], [items[0].args[0] if negative else items[0], *items[2::2]]):  # noqa: B905
            divisor = item.args[0] if item.kind == "neg" else item
            if sign == "/" and divisor.kind == "product" and (divisor is not item or _divisor_may_go_on(factors, item)):
                raise Misreading("a/b c could be a/(b c) or (a/b) c: add brackets, or a * sign.", item.at)
            factors += item.args if item.kind == "product" else [item]
            signs += [str(sign), *item.signs] if item.kind == "product" else [str(sign)]
        product = _node("product", items[0], items[-1], tuple(factors), signs=tuple(signs[1:]))
        return _node("neg", product, product, (product,)) if negative else product

    def sum(self, *items: Any) -> Node:
        return _chain("sum", items)

    def comparison(self, *items: Any) -> Node:
        return _chain("compare", items)

    def logic(self, *items: Any) -> Node:
        return _chain("logic", items)

    def xpp_chain(self, *items: Any) -> Node:
        signs = set(items[1::2])
        if signs <= {"+", "-"}:
            return _chain("sum", items)
        if signs <= {"*", "/"}:
            return self.product(*items)
        result = items[0]
        for sign, item in zip(items[1::2], items[2::2], strict=True):
            kinds = {"SIGN": "sum", "TIMES": "product", "POWER": "power", "COMPARE": "compare"}
            if result.kind not in ("name", "number", "group", "call"):
                result = _node("group", result, result, (result,))
            result = _chain(kinds.get(sign.type, "logic"), (result, sign, item))
        return result


def _exponent_may_go_on(power: Node, following: Node) -> bool:
    """x^2y is x² y to everyone, but e^2x, e^-ax and x^ny are read both ways."""
    base, exponent = power.args
    last = exponent.args[0] if exponent.kind == "neg" else exponent
    if last.kind == "group":
        return False
    if following.at > power.end:
        return exponent.kind == "neg" and base.text == "e" and last.kind == "number"
    if last.kind == "number":
        return base.text == "e" or base.kind == "number"
    return following.kind != "group" or base.text == "e"


def _divisor_may_go_on(before: list[Node], run: Node) -> bool:
    """1/2 x and x/(1 + x) y are clear. 1/2x, a/b x and 1/(x + 1)(x + 2) are not."""
    divisor, following = run.args[:2]
    if following.at == divisor.end:
        return True
    if divisor.kind == "number":
        return before[-1].kind != "number"
    return divisor.kind != "group" or following.kind == "group"
