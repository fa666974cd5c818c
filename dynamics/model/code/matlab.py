"""MATLAB and Octave."""

import re
from collections.abc import Iterator

from dynamics.model.code.operators import Sign, arranged, grammar_of
from dynamics.model.code.program import Code, CodeFault, Kind, Language, Solver, call, define, make, name, unreadable
from dynamics.model.code.trees import (
    Node,
    block_of,
    check_whole,
    children_of,
    in_words,
    line_of,
    parts_of,
    root_of,
    text_of,
)

_GRAMMAR = grammar_of(
    [
        *("left ||", "left &&", "left |", "left &", "left < <= > >= == ~= !=", "left :", "left + -"),
        *("left * / .* ./", "prefix - + ~ !", "left ^ .^"),
    ],
    {"||": "or", "|": "or", "&&": "and", "&": "and", "~=": "!=", "~": "not", "!": "not"}
    | {"*": "times", ".*": "*", "/": "over", "./": "/", "^": "raised", ".^": "^"},
)
_ROWS = ("binary_operator", "unary_operator", "boolean_operator", "comparison_operator", "not_operator", "range")
_IDLE = ("command", "arguments_statement", "persistent_operator", "break_statement", "continue_statement")
_OCTAVE_END = r"\bend(?:function|if|for|while)\b"


def read(text: str) -> Code:
    # In 1./x the point belongs to the operator.
    text = re.sub(r"(?<![\w.])(\d{1,80})\.(?=[*/^])", r"\1.0.", text)
    text = re.sub(r"(?m)^([ \t]*)#", r"\1%", re.sub(_OCTAVE_END, "end", text))
    return _Reader(None).block(root_of(text, "tree_sitter_matlab"))


class _Reader:
    def __init__(self, output: Code | None) -> None:
        """`output` is that of the function that it is in."""
        self._output = [output] if output else []

    def block(self, node: Node | None) -> Code:
        """Functions are known from the top."""
        nodes = sorted(parts_of(node) if node else [], key=lambda one: one.type != "function_definition")
        return block_of(nodes, line_of(node) if node else 1, self._statement)

    def _body(self, node: Node) -> Code:
        return self.block(next((part for part in parts_of(node) if part.type == "block"), None))

    def _statement(self, node: Node) -> Code:
        line, parts = line_of(node), parts_of(node)
        if node.type == "function_definition":
            return _function(node)
        check_whole(node)
        match node.type:
            case "assignment":
                return make(Kind.ASSIGN, line, _formula(parts[0]), _formula(parts[-1]))
            case "if_statement":
                return self._choice([node, *(part for part in parts if part.type.endswith("_clause"))])
            case "for_statement":
                return make(Kind.LOOP, line, *map(_formula, _loop_head(parts[0])), self._body(node))
            case "while_statement":
                return make(Kind.LOOP, line, name("", line), unreadable("a loop", line), self._body(node))
            case "try_statement":
                return self._body(node)
            case "return_statement":
                return make(Kind.RETURN, line, *self._output)
            case "global_operator":
                return make(Kind.GLOBAL, line, *map(_formula, parts))
        return make(Kind.BLOCK, line) if node.type in _IDLE else _formula(node)

    def _choice(self, clauses: list[Node]) -> Code:
        first, *others = clauses
        if first.type == "else_clause":
            return self._body(first)
        otherwise = self._choice(others) if others else make(Kind.BLOCK, line_of(first))
        return make(Kind.IF, line_of(first), _formula(parts_of(first)[0]), self._body(first), otherwise)


def _loop_head(node: Node) -> list[Node]:
    parts = parts_of(node)
    if node.type != "iterator" or not parts[1:]:
        raise CodeFault("a loop", line_of(node))
    return parts[:2]


def _function(node: Node) -> Code:
    parts, line = {part.type: part for part in parts_of(node)}, line_of(node)
    outputs = _formula(parts_of(parts["function_output"])[0]) if "function_output" in parts else None
    output = outputs.parts[0] if outputs and outputs.parts else outputs
    arguments = list(map(_formula, parts_of(parts["function_arguments"]))) if "function_arguments" in parts else []
    errors = [unreadable("this syntax", line_of(parts["ERROR"]))] if "ERROR" in parts else []
    ending = make(Kind.RETURN, line, *([output] if output else []))
    body = make(Kind.BLOCK, line, *errors, _Reader(output).block(parts.get("block")), ending)
    return define(text_of(parts["identifier"]) if "identifier" in parts else "f", line, arguments, body)


def _row(node: Node) -> Iterator[Code | Sign]:
    check_whole(node)
    for child in children_of(node):
        if child.type in _ROWS:
            yield from _row(child)
        elif child.type == "postfix_operator" and parts_of(child)[0].type in _ROWS:  # it binds to the last operand
            *before, last = _row(parts_of(child)[0])
            yield from (*before, call("transpose", last.line, last) if isinstance(last, Code) else last)
        else:
            yield _formula(child) if child.is_named else Sign(text_of(child), line_of(child))


def _formula(node: Node) -> Code:
    line, parts, text = line_of(node), parts_of(node), text_of(node)
    check_whole(node)
    match node.type:
        case "number" if not text.endswith(("i", "j")):
            return make(Kind.NUMBER, line, text=text.lower().replace("d", "e"))
        case "identifier" | "ignored_argument":
            return name(text, line)
        case "string":
            return make(Kind.STRING, line, text=text[1:-1])
        case "parenthesis" | "handle_operator" if parts:
            return _formula(parts[0])
        case "postfix_operator" if parts[0].type in _ROWS:
            *before, last = _row(parts[0])
            return arranged(
                (*before, call("transpose", line, last) if isinstance(last, Code) else last), _GRAMMAR, line
            )
        case "postfix_operator":
            return call("transpose", line, _formula(parts[0]))
        case "spread_operator" | "end_keyword":
            return make(Kind.ALL if text == ":" else Kind.LAST, line)
        case "lambda":
            *arguments, body = parts
            names = [_formula(one) for group in arguments for one in parts_of(group)]
            return define("", line, names, make(Kind.RETURN, line, _formula(body)))
    return arranged(_row(node), _GRAMMAR, line) if node.type in _ROWS else _container(node, parts, line)


def _container(node: Node, parts: list[Node], line: int) -> Code:
    match node.type:
        case "function_call":
            return make(Kind.CALL, line, _formula(parts[0]), *_arguments(parts[1:]))
        case "field_expression":
            result = _formula(parts[0])
            for part in parts[1:]:
                word, *arguments = parts_of(part) or [part]
                result = make(Kind.FIELD, line, result, text=text_of(word))
                result = make(Kind.CALL, line, result, *_arguments(arguments)) if arguments else result
            return result
        case "multioutput_variable":
            return make(Kind.VECTOR, line, *map(_formula, parts))
        case "row":
            return make(Kind.VECTOR, line, *map(_formula, parts), text="joined")
        case "matrix" | "cell":
            rows = list(map(_formula, parts))
            is_flat = len(rows) == 1 or all(len(row.parts) == 1 for row in rows)
            return make(Kind.VECTOR, line, *rows, text="joined" if is_flat else "")
    raise CodeFault(in_words(node), line)


def _arguments(groups: list[Node]) -> list[Code]:
    for group in groups:
        check_whole(group)
    return [_formula(argument) for group in groups for argument in parts_of(group)]


_SOLVERS = ("ode45", "ode23", "ode78", "ode89", "ode113", "ode15s", "ode23s", "ode23t", "ode23tb")
MATLAB = Language(
    name="MATLAB",
    signs=r"^[ \t]*function +(?:\[[\w ,~]{0,200}\]|\w+) *=|@ ?\([\w ,~]{0,200}\)"
    r"|\bode\d\d+[stb]* ?\(|^[ \t]*%[% ]|\.\.\.$",
    read=read,
    solvers=dict.fromkeys(_SOLVERS, Solver(("f:", "t:", "y:", ":", "*p:"), ("t", "y", "*p")))
    | {"lsode": Solver(("f:", "y:", "t:"), ("y", "t"))},
    functions={"numel": "length", "power": "pow", "double": "same", "linspace": "span", "deal": "joined"}
    | {"vertcat": "joined", "horzcat": "joined", "struct": "pairs", "nan": "zeros", "NaN": "zeros"},
    copies=True,
    indexes_by_call=True,
)
