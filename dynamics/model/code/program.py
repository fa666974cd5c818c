"""The statements to which every language's reader lowers a script."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto


class Kind(Enum):
    """Beside each is what it has for `text` and `parts`."""

    NUMBER = auto()  # as Python writes it
    STRING = auto()
    NAME = auto()
    OPERATION = auto()  # a sign of terms.OPERATORS, or "neg", "not" or "times"; the operands
    CALL = auto()  # the function, and then its arguments
    KEYWORD = auto()  # a name; its value
    SPREAD = auto()  # a vector that stands for its items
    VECTOR = auto()  # "list" if + and * join and repeat it, "joined" if vectors in it are spread; the items
    INDEX = auto()  # the vector, and then the indices
    FIELD = auto()  # a name; the record
    RANGE = auto()  # the first, the last; either may be ALL
    ALL = auto()
    LAST = auto()  # as an index
    FUNCTION = auto()  # its name; a VECTOR of its arguments, the body
    ASSIGN = auto()  # the target, the value
    BLOCK = auto()  # statements; it has the value of the last
    IF = auto()  # the condition, the two branches
    LOOP = auto()  # its variable, what that runs over, the body
    RETURN = auto()  # the value
    GLOBAL = auto()  # names
    WITH = auto()  # a record whose fields become names, the body
    REPLACE = auto()  # a formula, and a record of values for the names in it that have none
    VARIABLE = auto()  # declares an unknown function of time
    EQUATION = auto()  # the two sides
    START = auto()  # a variable or its derivative, the value
    UNREADABLE = auto()  # what it is, as in "a comprehension"; what it may assign to


@dataclass(frozen=True)
class Code:
    kind: Kind
    line: int
    text: str = ""
    parts: tuple["Code", ...] = ()

    def walk(self, *, into_functions: bool = True) -> Iterator["Code"]:
        waiting = [self]
        while waiting:
            yield (code := waiting.pop())
            if into_functions or code.kind != Kind.FUNCTION:
                waiting += code.parts[::-1]

    @property
    def called_name(self) -> str:
        """Of a call, without its module."""
        return self.parts[0].text if self.kind == Kind.CALL else ""


def make(kind: Kind, line: int, *parts: Code, text: str = "") -> Code:
    return Code(kind, line, text, parts)


def name(text: str, line: int) -> Code:
    return Code(Kind.NAME, line, text)


def call(function: str, line: int, *arguments: Code) -> Code:
    return make(Kind.CALL, line, name(function, line), *arguments)


def unreadable(what: str, line: int, *targets: Code) -> Code:
    return Code(Kind.UNREADABLE, line, what, targets)


def define(text: str, line: int, arguments: list[Code], body: Code) -> Code:
    function = make(Kind.FUNCTION, line, make(Kind.VECTOR, line, *arguments), body, text=text)
    return make(Kind.ASSIGN, line, name(text, line), function) if text else function


class CodeFault(Exception):
    def __init__(self, message: str, line: int = 0) -> None:
        """With no line, it takes that of the code that is being traced."""
        super().__init__(message)
        self.line = line


@dataclass(frozen=True)
class Solver:
    """The order of its own arguments, and of those that it passes on. The roles are f, y, t and p."""

    takes: tuple[str, ...]  # each as "role:keyword"
    passes: tuple[str, ...]  # "*p" spreads the parameters


@dataclass(frozen=True)
class Language:
    name: str
    signs: str  # a pattern, whose matches in a text speak for it
    read: Callable[[str], Code]
    solvers: Mapping[str, Solver]
    functions: Mapping[str, str] = field(default_factory=dict)  # its own names for those of the library
    first_index: int = 1
    copies: bool = False  # an assignment copies a vector
    indexes_by_call: bool = False  # as in y(1)
    returns_last: bool = False  # a function has the value of its last statement
    wraps_rates: bool = False  # they are the first item of what a function returns
    binds_late: bool = False  # a name may be given its value after it is used
