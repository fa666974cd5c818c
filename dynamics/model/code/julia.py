"""Julia."""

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

_BESIDE = "beside"  # as in 2x
_GRAMMAR = grammar_of(
    [
        *("right =>", "left ||", "left &&", "left < <= > >= == != ≤ ≥ ≠ .< .> .<= .>=", "left :", "left + - .+ .- |"),
        *("left * / .* ./ % &", "left //", "prefix - + .- ! √", f"left {_BESIDE}", "right ^ .^"),
    ],
    {"||": "or", "|": "or", "&&": "and", "&": "and", "!": "not", "≤": "<=", "≥": ">=", "≠": "!=", "√": "sqrt"}
    | {"*": "times", "/": "over", "^": "raised", "//": "/", "%": "rem", _BESIDE: "times"}
    | {f".{sign}": sign for sign in ("+", "-", "*", "/", "^", "<", ">", "<=", ">=")},
    chains=True,
)
# 2^3x is 2^(3x), and 2x^3 is 2(x^3).
_POWERS = {sign: _GRAMMAR.infix[sign]._replace(right_level=_GRAMMAR.infix[_BESIDE].level) for sign in ("^", ".^")}
_GRAMMAR = _GRAMMAR._replace(
    infix={**_GRAMMAR.infix, **_POWERS}, prefix={**_GRAMMAR.prefix, ".-": _GRAMMAR.prefix["-"]}
)

_ROWS = ("binary_expression", "unary_expression", "juxtaposition_expression", "range_expression")
_BLOCKS = ("compound_statement", "let_statement", "const_statement", "local_statement", "global_statement")
_WRAPPERS = ("typed_expression", "where_expression", "signature", "parametrized_type_expression", "quote_expression")
_IDLE = ("using_statement", "import_statement", "export_statement", "struct_definition", "abstract_definition")
_BINDINGS = ("assignment", "let_binding", "named_argument", "named_field")
_CALLS = ("call_expression", "broadcast_call_expression")
_SEE_THROUGH = (
    "inbounds",
    "inline",
    "views",
    "view",
    "fastmath",
    "time",
    "SVector",
    "SMatrix",
    "SArray",
    "MVector",
    ".",
)
_STATIC = ("SA", "Float64", "SA_F64")  # as in SA[1, 2]


def read(text: str) -> Code:
    root = root_of(re.sub(r"\)(?=[^\W\d])", ")*", text), "tree_sitter_julia")
    return _block(parts_of(root), 1)


def _block(nodes: list[Node], line: int) -> Code:
    return block_of(nodes, line, _lowered)


def _lowered(node: Node) -> Code:
    line, parts = line_of(node), parts_of(node)
    if node.type == "function_definition" and parts:
        return _function(parts[0], _block(parts[1:], line))
    if node.type in (*_BLOCKS, "module_definition"):
        return _block(parts, line)
    if node.type in ("if_statement", "elseif_clause") and parts:
        return _choice(parts, line)
    if node.type in ("for_statement", "while_statement") and parts:
        head = [name("", line), unreadable("a loop", line)]
        if parts[0].type == "for_binding":
            head = [_lowered(part) for part in (parts_of(parts[0])[0], parts_of(parts[0])[-1])]
        return make(Kind.LOOP, line, *head, _block(parts[1:], line))
    check_whole(node)
    if node.type in _IDLE:
        return make(Kind.BLOCK, line)
    if node.type in (*_BINDINGS, "compound_assignment_expression"):
        return _assignment(node, parts[0], parts[-1])
    if node.type == "return_statement":
        return make(Kind.RETURN, line, *map(_lowered, parts))
    if node.type == "macrocall_expression":
        return _macro(text_of(parts[0]).rpartition("@")[2], parts_of(parts[-1]), line)
    return arranged(_row(node), _GRAMMAR, line) if _is_row(node) else _value(node, parts, line)


def _choice(parts: list[Node], line: int) -> Code:
    clauses = [part for part in parts if part.type.endswith("_clause")]
    otherwise = make(Kind.BLOCK, line)
    for clause in reversed(clauses):
        inner = parts_of(clause)
        if clause.type == "else_clause":
            otherwise = _block(inner, line)
        else:
            otherwise = make(Kind.IF, line_of(clause), _lowered(inner[0]), _block(inner[1:], line), otherwise)
    return make(Kind.IF, line, _lowered(parts[0]), _block(parts[1 : len(parts) - len(clauses)], line), otherwise)


def _unwrapped(node: Node) -> Node:
    while node.type in _WRAPPERS and parts_of(node):
        node = parts_of(node)[0]
    return node


def _function(head: Node, body: Code) -> Code:
    head = _unwrapped(head)
    if head.type == "call_expression":
        called, arguments = parts_of(head)[0], parts_of(parts_of(head)[-1])
        return define(text_of(called), line_of(head), list(map(_lowered, arguments)), body)
    return define("", line_of(head), list(map(_lowered, parts_of(head) or [head])), body)


def _assignment(node: Node, left: Node, right: Node) -> Code:
    line, sign = line_of(node), next((text_of(one) for one in children_of(node) if text_of(one).endswith("=")), "=")
    if node.type in ("named_argument", "named_field"):
        return make(Kind.KEYWORD, line, _lowered(right), text=text_of(_unwrapped(left)))
    if _unwrapped(left).type == "call_expression":
        return _function(left, _lowered(right))
    if left.type == "tuple_expression" and any(one.type == ";" for one in left.children):
        return _unpacked(left, right)
    target, value = _lowered(left), _lowered(right)
    if sign.strip(".="):
        value = arranged([target, Sign(sign.removesuffix("="), line), value], _GRAMMAR, line)
    if sign.startswith(".") and target.kind == Kind.NAME:
        target = make(Kind.INDEX, line, target, make(Kind.ALL, line))
    return make(Kind.ASSIGN, line, target, value)


def _unpacked(left: Node, right: Node) -> Code:
    line, record = line_of(left), _lowered(right)
    names = [_lowered(part) for part in parts_of(left) or [left]]
    fields = (make(Kind.ASSIGN, line, one, make(Kind.FIELD, line, record, text=one.text)) for one in names)
    return make(Kind.BLOCK, line, *fields)


def _macro(word: str, arguments: list[Node], line: int) -> Code:
    if word == "unpack" and arguments and arguments[0].type == "assignment":
        return _unpacked(parts_of(arguments[0])[0], parts_of(arguments[0])[-1])
    if word in _SEE_THROUGH and len(arguments) == 1:
        return _dotted(_lowered(arguments[0])) if word == "." else _lowered(arguments[0])
    if word in ("show", "info", "debug", "assert", "printf"):
        return make(Kind.BLOCK, line)
    raise CodeFault(f"the macro @{word[:30]}", line)


def _dotted(code: Code) -> Code:
    """Every operation goes item by item, and an assignment fills its target."""
    parts = tuple(map(_dotted, code.parts))
    if code.kind == Kind.ASSIGN and parts[0].kind == Kind.NAME:
        parts = make(Kind.INDEX, code.line, parts[0], make(Kind.ALL, code.line)), parts[1]
    itemwise = {"times": "*", "over": "/", "raised": "^"} if code.kind == Kind.OPERATION else {}
    return Code(code.kind, code.line, itemwise.get(code.text, code.text), parts)


def _is_row(node: Node) -> bool:
    """The grammar takes −(a + b) for a call."""
    return node.type in _ROWS or (node.type in _CALLS and node.children[0].type == "operator")


def _row(node: Node) -> Iterator[Code | Sign]:
    check_whole(node)
    for place, child in enumerate(children_of(node)):
        if place and node.type == "juxtaposition_expression":
            yield Sign(_BESIDE, line_of(child))
        if _is_row(child):
            yield from _row(child)
        else:
            is_sign = child.type == "operator" or not child.is_named
            yield Sign(text_of(child), line_of(child)) if is_sign else _lowered(child)


def _value(node: Node, parts: list[Node], line: int) -> Code:
    text = text_of(node)
    match node.type:
        case "integer_literal" | "float_literal":
            return make(Kind.NUMBER, line, text=text.replace("_", "").replace("f", "e"))
        case "boolean_literal":
            return make(Kind.NUMBER, line, text=str(int(text == "true")))
        case "identifier" | "end" | "operator":
            return make({"end": Kind.LAST, ":": Kind.ALL}.get(text, Kind.NAME), line, text=text)
        case "string_literal" | "quote_expression":
            return make(Kind.STRING, line, text=text.strip('":'))
        case "parenthesized_expression" | "argument_list" if len(parts) == 1:
            return _lowered(parts[0])
        case "ternary_expression":
            return make(Kind.IF, line, *map(_lowered, parts))
        case "arrow_function_expression":
            return _function(parts[0], _lowered(parts[-1]))
        case "field_expression":
            return make(Kind.FIELD, line, _lowered(parts[0]), text=text_of(parts[-1]))
        case "splat_expression":
            return make(Kind.SPREAD, line, _lowered(parts[0]))
        case "adjoint_expression":
            return call("transpose", line, _lowered(parts[0]))
    return _lowered(parts[0]) if node.type in _WRAPPERS and parts else _container(node, parts, line)


def _container(node: Node, parts: list[Node], line: int) -> Code:
    if node.type in _CALLS:
        check_whole(parts[-1])
        return make(Kind.CALL, line, _lowered(parts[0]), *map(_item, parts_of(parts[-1])))
    if node.type == "index_expression":
        inner = _lowered(parts[-1])
        return inner if text_of(parts[0]) in _STATIC else make(Kind.INDEX, line, _lowered(parts[0]), *inner.parts)
    if node.type in ("vector_expression", "tuple_expression", "open_tuple"):
        return make(Kind.VECTOR, line, *map(_item, parts))
    if node.type == "matrix_expression":
        rows = [make(Kind.VECTOR, line, *_items_of_row(row), text="joined") for row in parts]
        is_flat = len(rows) == 1 or all(len(row.parts) == 1 for row in rows)
        return make(Kind.VECTOR, line, *rows, text="joined" if is_flat else "")
    raise CodeFault("a loop" if "comprehension" in node.type else in_words(node), line)


def _item(node: Node) -> Code:
    """A pair such as :a => 1 names its value."""
    code = _lowered(node)
    is_pair = code.kind == Kind.OPERATION and code.text == "=>"
    return make(Kind.KEYWORD, code.line, code.parts[1], text=code.parts[0].text) if is_pair else code


def _items_of_row(row: Node) -> Iterator[Code]:
    """In [a -b] the sign starts another item, which the grammar does not know."""
    check_whole(row)
    for node in parts_of(row):
        sides = children_of(node)
        if node.type == "binary_expression" and text_of(sides[1]) in "+-" and _starts_item(*sides[:3]):
            yield from _split_at_sign(node)
        else:
            yield _lowered(node)


def _starts_item(left: Node, sign: Node, right: Node) -> bool:
    return left.end_byte < sign.start_byte and sign.end_byte == right.start_byte


def _split_at_sign(node: Node) -> Iterator[Code]:
    left, sign, right = children_of(node)[:3]
    inner = children_of(left)
    is_split = left.type == "binary_expression" and text_of(inner[1]) in "+-" and _starts_item(*inner[:3])
    yield from _split_at_sign(left) if is_split else [_lowered(left)]
    yield arranged([Sign(text_of(sign), line_of(sign)), _lowered(right)], _GRAMMAR, line_of(sign))


JULIA = Language(
    name="Julia",
    signs=r"^[ \t]*function +\w+(?:!\(|\([^=\n]{0,200}\bp\b)|^using \w|\bODEProblem\b"
    r"|^\w+!?\((?:d\w+, *)?\w+, *\w+, *t\) *=|\w\[1\] *=|@SVector|\) *->",
    read=read,
    solvers={"ODEProblem": Solver(("f:f", "y:u0", "t:tspan", "p:p"), ("y", "p", "t"))},
    functions={"SVector": "joined", "MVector": "joined", "vcat": "joined", "log": "log of base", "zero": "similar"}
    | dict.fromkeys(("Dict", "ComponentArray", "ComponentVector", "LVector"), "record")
    | {"ODEFunction": "same", "Float64": "same", "collect": "same", "maximum": "max", "minimum": "min"},
    returns_last=True,
)
