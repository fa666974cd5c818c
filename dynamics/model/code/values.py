"""What a name in a script can stand for, and the arithmetic of those values."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import Any, NamedTuple, TypeAlias

from dynamics.model import limits
from dynamics.model.code import terms
from dynamics.model.code.program import Code, CodeFault
from dynamics.model.code.terms import Role, Symbol, Term

LONGEST_VECTOR = limits.PARAMETERS


@dataclass(eq=False)
class Vector:
    """Also a matrix, as a vector of rows; and a record, whose items have names."""

    items: list["Value"]
    names: list[str] = field(default_factory=list)  # of the first items, where "" is none
    is_list: bool = False  # + and * join and repeat it

    def __post_init__(self) -> None:
        if len(self.items) > LONGEST_VECTOR:
            raise CodeFault(f"this vector is too long: the limit is {LONGEST_VECTOR} items.")
        inner = (item for item in self.items if isinstance(item, Vector))
        self.size: int = len(self.items) + sum(item.size for item in inner)
        if self.size > limits.OPERATIONS:
            raise CodeFault(f"this array is too large: the limit is {limits.OPERATIONS:,} items.")

    def copy(self, depth: int = 3) -> "Vector":
        items = [item.copy(depth - 1) if isinstance(item, Vector) and depth else item for item in self.items]
        return Vector(items, list(self.names), self.is_list)

    @property
    def fields(self) -> dict[str, "Value"]:
        return {name: item for name, item in zip(self.names, self.items, strict=False) if name}


@dataclass(eq=False)
class Unknown:
    """A name with no value. Whether it is a number, a vector or a record shows in how it is used."""

    name: str
    line: int
    role: Role = Role.PARAMETER
    items: dict[int | str | None, Term] = field(default_factory=dict)  # None is the key of the number itself

    def item(self, key: int | str | None, first_index: int = 0) -> Term:
        if key not in self.items:
            if self.items and None in (key, *self.items):
                raise CodeFault(f"{self.name[:40]} is used as a whole, but its length is not known. Give it a value.")
            name = key if isinstance(key, str) else self.name + ("" if key is None else str(key + first_index))
            self.items[key] = terms.of(Symbol(self.role, name, self.line, is_makeshift=isinstance(key, int)))
        return self.items[key]

    def given(self, value: Term, line: int) -> Term:
        """The formulas that have used it get this value too."""
        symbol, other = self.items[None].symbol if None in self.items else None, value.symbol
        if symbol is None:
            return value
        symbol.value = other.value if other and other.value and other.name == symbol.name else value
        symbol.role, symbol.line = Role.PARAMETER if symbol.value.is_literal else Role.PART, line
        return self.items[None]


@dataclass(eq=False)
class Closure:
    code: Code
    scope: Any
    name: str


class Spoilt(NamedTuple):
    """What could not be read. That is a fault only if the equations need it."""

    fault: CodeFault


class Relation(NamedTuple):
    """A differential equation, or a starting value."""

    left: Term
    right: Term
    line: int
    is_start: bool = False


Value: TypeAlias = Term | Vector | Unknown | Closure | Spoilt | Relation | str | None


def scalar(value: Value) -> Term:
    match value:
        case Term():
            return value
        case Unknown():
            return value.item(None)
        case Vector([item]) if item is not value:
            return scalar(item)
        case Spoilt(fault):
            raise CodeFault(str(fault), fault.line)
    what = {Vector: "a vector", Closure: "a function", str: "text", Relation: "an equation"}
    raise CodeFault(f"expected a number here, but found {what.get(type(value), 'no value')}.")


def integer(value: Value) -> int:
    number = terms.literal_value(scalar(value))
    if number is None or number != round(number) or abs(number) > LONGEST_VECTOR:
        raise CodeFault(f"expected a fixed whole number here, up to the limit of {LONGEST_VECTOR}.")
    return round(number)


def items_of(value: Value, count: int, first_index: int) -> list[Value]:
    """A value with no known length is given this one."""
    if isinstance(value, Unknown) and (count > 1 or None not in value.items):
        return [value.item(place, first_index) for place in range(count)]
    items: list[Value] = value.items if isinstance(value, Vector) else [scalar(value)]
    if len(items) != count:
        raise CodeFault(f"expected {count} values here, but found {len(items)}.")
    return items


def itemwise(function: Callable[..., Term], *values: Value) -> Value:
    vectors = [value for value in values if isinstance(value, Vector) and len(value.items) != 1]
    if not vectors:
        return function(*map(scalar, values))
    if len({(len(vector.items), is_matrix(vector)) for vector in vectors}) > 1:
        raise CodeFault("these vectors differ in size.")
    count = len(vectors[0].items)
    columns = [value.items if isinstance(value, Vector) and value in vectors else [value] * count for value in values]
    return Vector([itemwise(function, *row) for row in zip(*columns, strict=True)], list(vectors[0].names))


def is_matrix(value: Value) -> bool:
    return isinstance(value, Vector) and any(isinstance(item, Vector) and item.items[1:] for item in value.items)


def is_long(value: Value) -> bool:
    return isinstance(value, Vector) and len(value.items) > 1


def total(items: Sequence[Value]) -> Term:
    return reduce(lambda left, right: terms.operated("+", left, right), map(scalar, items)) if items else terms.ZERO


def transposed(value: Value) -> Value:
    if not isinstance(value, Vector) or not is_matrix(value):
        return value
    width = max(len(row.items) for row in value.items if isinstance(row, Vector))
    return Vector([Vector(list(row)) for row in zip(*(items_of(row, width, 0) for row in value.items), strict=True)])


def dot(left: Value, right: Value, first_index: int) -> Value:
    if isinstance(left, Vector) and is_matrix(left):
        return Vector([dot(row, right, first_index) for row in left.items])
    if is_matrix(right):
        return dot(transposed(right), left, first_index)
    count = max(len(one.items) if isinstance(one, Vector) else 1 for one in (left, right))
    pairs = zip(items_of(left, count, first_index), items_of(right, count, first_index), strict=True)
    products = ((scalar(a), scalar(b)) for a, b in pairs)
    return total([terms.operated("*", a, b) for a, b in products if terms.ZERO.pieces not in (a.pieces, b.pieces)])


def joined(values: Sequence[Value], names: Sequence[str] = ()) -> Vector:
    """Vectors among them are spread."""
    items: list[Value] = []
    all_names: list[str] = []
    for value, name in zip(values, [*names, *[""] * len(values)], strict=False):
        own = value if isinstance(value, Vector) else Vector([value])
        items += own.items
        all_names += [name] if name and len(own.items) == 1 else [*own.names, *[""] * len(own.items)][: len(own.items)]
    return Vector(items, all_names)
