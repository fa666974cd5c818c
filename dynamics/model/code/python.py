"""Python, through its own parser."""

import ast
import re
import textwrap
import warnings
from functools import reduce

from dynamics.model.code.program import Code, CodeFault, Kind, Language, Solver, call, define, make, name, unreadable

_OPERATORS: dict[type, str] = {
    **{ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^", ast.Mod: "mod", ast.MatMult: "dot"},
    **{ast.FloorDiv: "//", ast.BitAnd: "and", ast.BitOr: "or", ast.And: "and", ast.Or: "or"},
    **{ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="},
    **{ast.Is: "==", ast.IsNot: "!=", ast.USub: "neg", ast.Not: "not", ast.Invert: "not"},
}
_MOST_BAD_LINES = 30  # that are skipped before the text is refused
_BAD_LINE, _ONLY_SHOWS = "__bad_line__", r"\s*(print\b|[%!])"
_SELF = "self"


def read(text: str) -> Code:
    return _block(_parsed(textwrap.dedent(text).split("\n")).body, 1)


def _parsed(lines: list[str]) -> ast.Module:
    """A notebook's commands and Python 2's print are no Python. Any other bad line is marked."""
    first: SyntaxError | None = None
    for _ in range(_MOST_BAD_LINES):
        try:
            with warnings.catch_warnings(action="ignore"):
                return ast.parse("\n".join(lines))
        except SyntaxError as error:
            first, place = first or error, min(error.lineno or 1, len(lines)) - 1
            indent, line = re.match(r"\s*", lines[place]), lines[place].strip()
            if indent is None or _BAD_LINE in line or isinstance(error, IndentationError) or line.endswith(":"):
                break
            targets = ", ".join(re.findall(r"^[^\W\d]\w*(?= *=)", line))
            lines[place] = indent[0] + ("pass" if re.match(_ONLY_SHOWS, line) else f"{_BAD_LINE}({targets})")
        except (MemoryError, ValueError):
            raise RecursionError from None
    assert first
    raise CodeFault(f"this is not valid Python: {first.msg[:80]}.", first.lineno or 1)


def _block(statements: list[ast.stmt], line: int) -> Code:
    return make(Kind.BLOCK, line, *map(_statement, statements))


def _statement(node: ast.stmt) -> Code:
    line = node.lineno
    match node:
        case ast.Expr(ast.Call(ast.Name(word), arguments)) if word == _BAD_LINE:
            return unreadable("this line, which is not valid Python,", line, *map(_formula, arguments))
        case ast.Expr(value):
            return _formula(value)
        case ast.Assign([first, *others], value):
            again = (make(Kind.ASSIGN, line, _formula(other), _formula(first)) for other in others)
            return make(Kind.BLOCK, line, make(Kind.ASSIGN, line, _formula(first), _formula(value)), *again)
        case ast.AnnAssign(target, _, value) if value:
            return make(Kind.ASSIGN, line, _formula(target), _formula(value))
        case ast.AugAssign(target, operator, value):
            return make(Kind.ASSIGN, line, _formula(target), _operation(operator, line, target, value))
        case ast.Return(value):
            return make(Kind.RETURN, line, *([_formula(value)] if value else []))
        case ast.If(test, body, otherwise):
            return make(Kind.IF, line, _formula(test), _block(body, line), _block(otherwise, line))
        case ast.FunctionDef():
            return define(node.name, line, _arguments(node.args, line), _block(node.body, line))
    return _rarer_statement(node, line)


def _rarer_statement(node: ast.stmt, line: int) -> Code:
    match node:
        case ast.For(target, values, body):
            return make(Kind.LOOP, line, _formula(target), _formula(values), _block(body, line))
        case ast.While(_, body):
            return make(Kind.LOOP, line, name("", line), unreadable("a loop", line), _block(body, line))
        case ast.With(body=body) | ast.Try(body=body):
            return _block(body, line)
        case ast.ClassDef():
            return _class(node, line)
        case ast.Global(names):
            return make(Kind.GLOBAL, line, *(name(word, line) for word in names))
        case ast.ImportFrom("math" | "numpy" | "pylab" | "scipy", names) if {"e", "*"} & {one.name for one in names}:
            return make(Kind.ASSIGN, line, name("e", line), make(Kind.FIELD, line, name("math", line), text="e"))
        case ast.Match():
            return unreadable("a match", line)
    return make(Kind.BLOCK, line)


def _class(node: ast.ClassDef, line: int) -> Code:
    """One object stands for all, and is called self. Its fields and methods are those of the class."""
    record, statements = name(_SELF, line), []
    for member in map(_statement, node.body):
        assignment = member.parts[0] if member.kind == Kind.BLOCK and member.parts else member
        if assignment.kind != Kind.ASSIGN:
            continue
        target, value = assignment.parts
        if value.kind == Kind.FUNCTION:
            arguments, body = [one for one in value.parts[0].parts if one.text != _SELF], value.parts[1]
            if target.text == "__init__":
                body = make(Kind.BLOCK, line, body, make(Kind.RETURN, line, record))
                statements += [define(node.name, line, arguments, body), call(node.name, line)]
            statements.append(define(target.text, value.line, arguments, body))
            value = target
        statements.append(make(Kind.ASSIGN, member.line, make(Kind.FIELD, line, record, text=target.text), value))
    return make(Kind.BLOCK, line, make(Kind.ASSIGN, line, record, make(Kind.VECTOR, line)), *statements)


def _arguments(node: ast.arguments, line: int) -> list[Code]:
    def one(argument: ast.arg, default: ast.expr | None) -> Code:
        return make(Kind.KEYWORD, line, _formula(default), text=argument.arg) if default else name(argument.arg, line)

    plain = [*node.posonlyargs, *node.args]
    defaults: list[ast.expr | None] = [*[None] * (len(plain) - len(node.defaults)), *node.defaults]
    rest = [make(Kind.SPREAD, line, text=node.vararg.arg)] if node.vararg else []
    return [*map(one, plain, defaults), *rest, *map(one, node.kwonlyargs, node.kw_defaults)]


def _operation(operator: ast.AST, line: int, *operands: ast.expr) -> Code:
    if type(operator) not in _OPERATORS:
        return unreadable(
            "^, which is no power in Python," if isinstance(operator, ast.BitXor) else "this operator", line
        )
    return make(Kind.OPERATION, line, *map(_formula, operands), text=_OPERATORS[type(operator)])


def _formula(node: ast.expr) -> Code:
    line = node.lineno
    match node:
        case ast.Constant(int(value) | float(value)) if abs(value) < 10**309:
            return make(Kind.NUMBER, line, text=repr(value + 0))
        case ast.Constant(str() | None as value):
            return make(Kind.STRING, line, text=str(value))
        case ast.Name(word):
            return name(word, line)
        case ast.BinOp(left, operator, right):
            return _operation(operator, line, left, right)
        case ast.UnaryOp(operator, inner):
            return _formula(inner) if isinstance(operator, ast.UAdd) else _operation(operator, line, inner)
        case ast.BoolOp(operator, values):
            return _all_joined(_OPERATORS[type(operator)], list(map(_formula, values)))
        case ast.Compare(left, operators, others):
            pairs = zip(operators, [left, *others], others, strict=False)
            return _all_joined("and", [_operation(operator, line, *sides) for operator, *sides in pairs])
        case ast.IfExp(test, yes, no):
            return make(Kind.IF, line, _formula(test), _formula(yes), _formula(no))
        case ast.Lambda(arguments, body):
            return define("", line, _arguments(arguments, line), make(Kind.RETURN, line, _formula(body)))
        case ast.Call(function, arguments, keywords):
            named = (_keyword(one.arg, one.value) for one in keywords)
            return make(Kind.CALL, line, *map(_formula, (function, *arguments)), *named)
    return _container(node, line)


def _container(node: ast.expr, line: int) -> Code:
    match node:
        case ast.List(items) | ast.Tuple(items):
            return make(Kind.VECTOR, line, *map(_formula, items), text="list")
        case ast.Dict(keys, values):
            words = (str(key.value) if isinstance(key, ast.Constant) else None for key in keys)
            return make(Kind.VECTOR, line, *map(_keyword, words, values))
        case ast.Starred(value):
            return make(Kind.SPREAD, line, _formula(value))
        case ast.Attribute(record, word):
            return make(Kind.FIELD, line, _formula(record), text=word)
        case ast.Subscript(vector, index):
            indices = index.elts if isinstance(index, ast.Tuple) else [index]
            return make(Kind.INDEX, line, *map(_formula, (vector, *indices)))
        case ast.Slice(None, None, None):
            return make(Kind.ALL, line)
        case ast.Slice(first, beyond, None):
            one, every = make(Kind.NUMBER, line, text="1"), make(Kind.ALL, line)
            last = make(Kind.OPERATION, line, _formula(beyond), one, text="-") if beyond else every
            return make(Kind.RANGE, line, _formula(first) if first else every, last)
        case ast.ListComp() | ast.GeneratorExp():
            return unreadable("a loop", line)
    return unreadable("this kind of value", line)


def _keyword(word: str | None, value: ast.expr) -> Code:
    return make(Kind.KEYWORD if word else Kind.SPREAD, value.lineno, _formula(value), text=word or "")


def _all_joined(sign: str, operands: list[Code]) -> Code:
    return reduce(lambda left, right: make(Kind.OPERATION, left.line, left, right, text=sign), operands)


PYTHON = Language(
    name="Python",
    signs=r"^[ \t]*def \w+ *\(|\blambda [\w ,=.]{1,80}:|^(?:import \w|from [\w.]+ import )|\b(?:odeint|solve_ivp)\(",
    read=read,
    solvers={
        "odeint": Solver(("f:func", "y:y0", "t:t", "p:args"), ("y", "t", "*p")),
        "solve_ivp": Solver(("f:fun", "t:t_span", "y:y0", *[":"] * 5, "p:args"), ("t", "y", "*p")),
    },
    functions={"maximum": "max", "minimum": "min", "fabs": "abs", "absolute": "abs", "where": "if", "power": "pow"}
    | {"float": "same", "float64": "same", "tuple": "same", "list": "same", "squeeze": "same", "matmul": "dot"}
    | {"array": "array", "asarray": "array", "stack": "array", "tensor": "array", "len": "length", "clip": "clamp"}
    | dict.fromkeys(("zeros_like", "empty_like"), "similar")
    | {"empty": "zeros", "hstack": "joined", "concatenate": "joined", "dict": "record", "SimpleNamespace": "record"}
    | {"linspace": "span", "arange": "span"},
    first_index=0,
)
