"""R. Its only packaged grammar comes with 190 MB of others, and the language is small."""

import re
from collections import deque
from collections.abc import Iterator

from dynamics.model.code.brackets import Token, between_commas, nested, statements, without_newlines
from dynamics.model.code.operators import Sign, arranged, grammar_of
from dynamics.model.code.program import Code, CodeFault, Kind, Language, Solver, define, make, name, unreadable

_TOKENS = re.compile(
    r"""(?P<skip>[^\S\n]+|\#.*|[^\W\d_][\w.]{0,63}:::?)|(?P<newline>\n)|(?P<bracket>[][(){}])
    |(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)L?|(?P<name>[^\W\d_][\w.]*|\.[\w.]*|`[^`\n]*`|\\)
    |(?P<string>"(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+')|(?P<sign><<-|<-|->|%[^%\n]{0,9}%|[<>=!]=|&&|\|[|>]|\*\*|.)""",
    re.VERBOSE,
)
_GRAMMAR = grammar_of(
    [
        *("right =", "right <- <<-", "left ->", "left | ||", "left & &&", "prefix !", "left < <= > >= == !="),
        *("left + -", "left * /", "left %% %/% %*%", "left :", "prefix - +", "right ^ **"),
    ],
    {"<-": "=", "<<-": "=", "|": "or", "||": "or", "&": "and", "&&": "and", "!": "not", "**": "^"}
    | {"%%": "mod", "%/%": "//", "%*%": "dot"},
)
_HEADS = ("if", "for", "while", "function", "\\")  # each is followed by a bracket, and then a statement
_TRUTH = {"TRUE": "1", "FALSE": "0"}


def read(text: str) -> Code:
    return _block(nested(text, _TOKENS), 1)


def _block(tokens: list[Token] | tuple[Token, ...], line: int) -> Code:
    return make(Kind.BLOCK, line, *(_formula(one) for one in _statements(list(tokens)) if one))


def _statements(tokens: list[Token]) -> Iterator[list[Token]]:
    """A line goes on if it is unfinished, or if the next starts with else."""

    def goes_on(piece: list[Token], index: int) -> bool:
        awaits_body = len(piece) > 1 and piece[-1].kind == "(" and piece[-2].text in _HEADS
        following = next((one for one in tokens[index : index + 9] if one.kind != "newline"), tokens[index])
        return piece[-1].kind == "sign" or awaits_body or "else" in (piece[-1].text, following.text)

    return statements(tokens, [";"], goes_on)


def _formula(tokens: list[Token]) -> Code:
    """One that cannot be read spoils only what it assigns."""
    try:
        return _until_else(deque(tokens), tokens[0].line, may_have_else=False)
    except CodeFault as fault:
        assigns = tokens[0].kind == "name" and any(token.is_sign("<-", "=") for token in tokens[1:4])
        targets = [name(tokens[0].text, fault.line)] if assigns else []
        return unreadable(str(fault), fault.line, *targets)


def _until_else(waiting: deque[Token], line: int, *, may_have_else: bool) -> Code:
    row: list[Code | Sign] = []
    while waiting and not (may_have_else and waiting[0].text == "else"):
        token = waiting.popleft()
        last = row[-1] if row and isinstance(row[-1], Code) else None
        if last and token.kind in ("(", "["):
            row[-1] = _call(last, token) if token.kind == "(" else _index(last, token)
        elif last and token.is_sign("$", "@") and waiting:
            row[-1] = make(Kind.FIELD, token.line, last, text=waiting.popleft().text)
        elif token.kind == "name" and token.text in _HEADS and waiting and waiting[0].kind == "(":
            row.append(_compound(token, waiting.popleft(), waiting, may_have_else=may_have_else))
        else:
            row.append(Sign(token.text, token.line) if token.kind == "sign" else _atom(token))
    code = arranged(row, _GRAMMAR, line)
    if code.kind == Kind.OPERATION and code.text == "->":
        return make(Kind.ASSIGN, code.line, *code.parts[::-1])
    if code.kind == Kind.ASSIGN and Sign("<<-", code.line) in row:
        return make(Kind.BLOCK, code.line, make(Kind.GLOBAL, code.line, code.parts[0]), code)
    return code


def _compound(word: Token, head: Token, waiting: deque[Token], *, may_have_else: bool) -> Code:
    line, inside = word.line, without_newlines(head.inside)
    body = _until_else(waiting, line, may_have_else=may_have_else or word.text == "if")
    if word.text == "if":
        otherwise = make(Kind.BLOCK, line)
        if waiting:
            otherwise = _until_else(waiting, waiting.popleft().line, may_have_else=may_have_else)
        return make(Kind.IF, line, _atom(head), body, otherwise)
    if word.text == "for" and inside[2:]:
        return make(Kind.LOOP, line, name(inside[0].text, line), _formula(inside[2:]), body)
    if word.text in ("for", "while"):
        return make(Kind.LOOP, line, name("", line), unreadable("a loop", line), body)
    return define("", line, _arguments(head), body)


def _atom(token: Token) -> Code:
    if token.kind == "{":
        return _block(token.inside, token.line)
    if token.kind == "(" and (inside := without_newlines(token.inside)):
        return make(Kind.BLOCK, token.line, _formula(inside))
    if token.kind == "number" or token.text in _TRUTH:
        return make(Kind.NUMBER, token.line, text=_TRUTH.get(token.text, token.text.removesuffix("L")))
    if token.kind == "string":
        return make(Kind.STRING, token.line, text=token.text[1:-1])
    if token.kind != "name":
        raise CodeFault("this syntax", token.line)
    return name(token.text.strip("`"), token.line)


def _arguments(bracket: Token) -> list[Code]:
    arguments = []
    for tokens in between_commas(bracket):
        if tokens[2:] and tokens[1].is_sign("="):
            arguments.append(make(Kind.KEYWORD, tokens[0].line, _formula(tokens[2:]), text=_atom(tokens[0]).text))
        else:
            arguments.append(_formula(tokens) if tokens else make(Kind.ALL, bracket.line))
    return arguments


def _index(vector: Code, bracket: Token) -> Code:
    is_double = len(bracket.inside) == 1 and bracket.inside[0].kind == "["
    return make(Kind.INDEX, bracket.line, vector, *_arguments(bracket.inside[0] if is_double else bracket))


def _call(function: Code, bracket: Token) -> Code:
    line, arguments = bracket.line, _arguments(bracket)
    word = function.text if function.kind == Kind.NAME else ""
    if word == "return":
        return make(Kind.RETURN, line, *arguments[:1])
    if word == "with" and arguments[1:]:
        return make(Kind.WITH, line, *(one.parts[0] if one.kind == Kind.KEYWORD else one for one in arguments[:2]))
    if word == "new":  # of simecol, whose slots are the function and its values
        slots = (one for one in arguments if one.kind == Kind.KEYWORD)
        return make(Kind.BLOCK, line, *(make(Kind.ASSIGN, line, name(one.text, line), *one.parts) for one in slots))
    if word in ("c", "list"):  # the first is a function even where a number has its name
        return make(Kind.VECTOR, line, *arguments, text="joined" if word == "c" else "")
    return make(Kind.CALL, line, function, *arguments)


_DESOLVE = Solver(("y:y", "t:times", "f:func", "p:parms"), ("t", "y", "p"))
R = Language(
    name="R",
    signs=r"(?:<-|=) *function *\(|^[ \t]*[\w.]+ *<- |^library\(|\bas\.list\(",
    read=read,
    solvers=dict.fromkeys(("ode", "lsoda", "lsode", "lsodar", "rk", "rk4", "euler", "vode", "radau"), _DESOLVE),
    functions=dict.fromkeys(("as.list", "as.numeric", "as.vector", "unlist", "as.double"), "same")
    | {"unname": "array", "pmax": "max", "pmin": "min", "ceiling": "ceil", "numeric": "zeros", "seq": "span"}
    | {"t": "transpose", "plogis": "expit"},
    copies=True,
    wraps_rates=True,
    returns_last=True,
)
