"""The Wolfram language, as it is typed or copied as plain text. It has no packaged grammar that gives places."""

import re
from collections.abc import Iterator

from dynamics.model.code.brackets import Token, between_commas, cut, nested, statements, without_newlines
from dynamics.model.code.operators import Sign, arranged, grammar_of
from dynamics.model.code.program import Code, CodeFault, Kind, Language, Solver, call, define, make, name, unreadable
from dynamics.model.names import GREEK

_TOKENS = re.compile(
    r"""(?P<skip>[^\S\n]+|\(\*[\s\S]{0,3000}?\*\)|(?:In|Out)\[\d*\]:?=)|(?P<newline>\n)|(?P<bracket>[][(){}])
    |(?P<number>(?:\d+\.?\d*|\.\d+)(?:`[\d.]*)?(?:\*\^[+-]?\d+)?)|(?P<name>[^\W\d_][^\W_]*(?:_+\w*(?:\?\w+)?)?)
    |(?P<string>"(?:[^"\\]|\\.)*+")|(?P<primes>'+)|(?P<sign>:=|:>|->|//?\.|//|/[@;]|@@|[<>=!]=|&&|\|\||.)""",
    re.VERBOSE,
)
_BESIDE = "beside"
_GRAMMAR = grammar_of(
    [
        *("right = :=", "left //", "left /. //.", "right -> :>", "left ||", "left &&", "prefix !"),
        *(
            "left < <= > >= == !=",
            "left + -",
            f"left * {_BESIDE}",
            "left /",
            "prefix - +",
            "left .",
            "right ^",
            "right @",
        ),
    ],
    {":=": "=", "//.": "/.", ":>": "->", "||": "or", "&&": "and", "!": "not", _BESIDE: "*", ".": "dot"},
    chains=True,
)
_SPELLED = {"Equal": "==", "Rule": "->", "LessEqual": "<=", "GreaterEqual": ">=", "Pi": " Pi ", "ExponentialE": " E "}
_SPELLED |= {"Prime": "'", "IndentingNewLine": "\n", "Times": "*"}
_SIGNS = {"′": "'", "−": "-", "⩵": "==", "→": "->", "≤": "<=", "≥": ">=", "×": "*", "π": " Pi ", "ⅇ": " E "}
_SCOPES = ("Module", "Block", "With", "DynamicModule")
_PLOTS = ("StreamPlot", "VectorPlot", "StreamDensityPlot")
_CONSTANTS = {"Pi": "pi", "E": "e"}


def read(text: str) -> Code:
    text = re.sub(r"\\\[(\w{1,30})\]", _spelled, text.translate(str.maketrans(_SIGNS)))
    tokens = nested(
        re.sub(r"Derivative\[([1-9])\]\[(\w{1,64})\]", lambda one: one[2] + "'" * int(one[1]), text), _TOKENS
    )
    script = make(Kind.BLOCK, 1, *(_formula(one) for one in _statements(tokens) if one))
    return _Meaning(script).whole()


def _spelled(match: re.Match[str]) -> str:
    word = match[1].removeprefix("Curly").removeprefix("Script")
    greek = GREEK.get(word.removeprefix("Capital") if word.startswith("Capital") else word.lower())
    return _SPELLED.get(word) or greek or word


def _statements(tokens: list[Token]) -> Iterator[list[Token]]:
    """A line goes on if it ends in an operator."""
    return statements(tokens, [";", ","], lambda piece, _: piece[-1].kind == "sign" and piece[-1].text not in "&.")


def _formula(tokens: list[Token]) -> Code:
    """One that cannot be read spoils only what it assigns."""
    line = tokens[0].line if tokens else 0
    pieces = [piece for piece in cut(tokens, lambda token: token.is_sign(";")) if piece]
    if len(pieces) != 1:
        return make(Kind.BLOCK, line, *map(_formula, pieces))
    try:
        return arranged(_row(pieces[0]), _GRAMMAR, line)
    except CodeFault as fault:
        assigns = tokens[0].kind == "name" and any(token.is_sign("=", ":=") for token in tokens[1:3])
        targets = [name(tokens[0].text, line)] if assigns else []
        return unreadable(str(fault), fault.line, *targets)


def _row(tokens: list[Token]) -> list[Code | Sign]:
    row: list[Code | Sign] = []
    for token in tokens:
        last = row[-1] if row and isinstance(row[-1], Code) else None
        if token.kind == "sign":
            row.append(Sign(token.text, token.line))
        elif last and token.kind == "primes":
            row[-1] = make(Kind.OPERATION, token.line, last, text=token.text)
        elif last and token.kind == "[":
            row[-1] = _applied(last, token)
        else:
            if last:
                row.append(Sign(_BESIDE, token.line))
            row.append(_atom(token))
    return row


def _applied(head: Code, bracket: Token) -> Code:
    if len(bracket.inside) == 1 and bracket.inside[0].kind == "[":
        return make(Kind.INDEX, bracket.line, head, *map(_formula, between_commas(bracket.inside[0])))
    arguments = list(map(_formula, between_commas(bracket)))
    if head.text == "Subscript" and all(one.kind in (Kind.NAME, Kind.NUMBER) for one in arguments):
        return name("_".join(one.text for one in arguments), bracket.line)
    return make(Kind.CALL, bracket.line, head, *arguments)


def _atom(token: Token) -> Code:
    match token.kind:
        case "number":
            return make(Kind.NUMBER, token.line, text=re.sub(r"`[\d.]*", "", token.text).replace("*^", "e"))
        case "name":
            return name(token.text.partition("_")[0], token.line)
        case "string":
            return make(Kind.STRING, token.line, text=token.text[1:-1])
        case "{":
            return make(Kind.VECTOR, token.line, *map(_formula, between_commas(token)))
        case "(" if token.inside:
            return make(Kind.BLOCK, token.line, _formula(without_newlines(token.inside)))
    raise CodeFault("this syntax", token.line)


class _Meaning:
    """Everything is written as a call. This tells equations, variables and scopes from the true calls."""

    def __init__(self, script: Code) -> None:
        self._script, self._variables, self._time = script, dict[str, int](), ""
        for code in script.walk():
            if (rate := _as_derivative(code)) and rate.parts[0].parts[0].kind == Kind.NAME:
                self._variables.setdefault(rate.parts[0].parts[0].text, code.line)
                self._time = self._time or (rate.parts[1].text if rate.parts[1].kind == Kind.NAME else "")

    def whole(self) -> Code:
        declared = [make(Kind.VARIABLE, line, text=word) for word, line in self._variables.items()]
        time = make(Kind.ASSIGN, 1, name(self._time or "t", 1), make(Kind.VARIABLE, 1))
        return make(Kind.BLOCK, 1, time, *declared, self.of(self._script))

    def of(self, code: Code) -> Code:
        code = _as_derivative(code) or code
        line, parts = code.line, code.parts
        if code.kind == Kind.NAME and code.text in _CONSTANTS:
            return make(Kind.FIELD, line, name("math", line), text=_CONSTANTS[code.text])
        if code.kind == Kind.ASSIGN and parts[0].kind == Kind.CALL:
            head, *arguments = parts[0].parts
            if not all(one.kind in (Kind.NAME, Kind.VECTOR) for one in arguments) or self._is_unknown(head):
                return unreadable("a definition by cases", line, head)
            return define(head.text, line, arguments, self.of(parts[1]))
        if code.kind == Kind.ASSIGN and self._is_unknown(parts[0]):  # a solution is often given the variable's name
            return self.of(parts[1])
        if code.kind == Kind.OPERATION and (own := self._operation(code)):
            return own
        if code.kind == Kind.CALL and (own := self._call(code)):
            return own
        return Code(code.kind, line, code.text, tuple(map(self.of, parts)))

    def _is_unknown(self, head: Code) -> bool:
        return (head.parts[0] if head.text.startswith("'") else head).text in self._variables

    def _operation(self, code: Code) -> Code | None:
        line, first, last = code.line, code.parts[0], code.parts[-1]
        if code.text in ("@", "//"):
            return self.of(make(Kind.CALL, line, *(code.parts if code.text == "@" else code.parts[::-1])))
        if code.text == "/.":
            return make(Kind.REPLACE, line, self.of(first), self.of(last))
        if code.text == "->":
            return make(Kind.KEYWORD, line, self.of(last), text=first.text)
        if code.text == "==" and first.kind == Kind.CALL and first.parts[1:] and self._is_unknown(first.parts[0]):
            moment = first.parts[1]
            if not any(one.kind == Kind.NAME and one.text == self._time for one in moment.walk()):
                return make(Kind.START, line, first.parts[0], self.of(last))
        if code.text == "==" and any(map(_as_derivative, code.walk())):
            return make(Kind.EQUATION, line, self.of(first), self.of(last))
        return None

    def _call(self, code: Code) -> Code | None:
        line, (head, *arguments) = code.line, code.parts
        if self._is_unknown(head) and len(arguments) == 1:
            (moment,) = arguments
            if moment.kind == Kind.NAME:
                return head
            if moment.text == "-" and moment.parts[0].text == self._time:
                return make(Kind.OPERATION, line, head, self.of(moment.parts[1]), text="delay")
        if head.text in _SCOPES and arguments[1:]:
            return make(Kind.BLOCK, line, *map(self.of, (*arguments[0].parts, arguments[1])))
        if head.text == "Manipulate" and arguments:
            return make(Kind.BLOCK, line, *map(self.of, (*filter(None, map(_control, arguments[1:])), arguments[0])))
        if head.text in _PLOTS and arguments[2:] and all(one.parts for one in arguments[1:3]) and not self._variables:
            names = [one.parts[0] for one in arguments[1:3]]
            rates = make(Kind.VECTOR, line, *(make(Kind.OPERATION, line, one, text="'") for one in names))
            equations = call("NDSolve", line, make(Kind.EQUATION, line, rates, self.of(arguments[0])))
            return make(Kind.BLOCK, line, *(make(Kind.VARIABLE, line, text=one.text) for one in names), equations)
        return None


def _as_derivative(code: Code) -> Code | None:
    """x'[t], also if it is written with D."""
    if code.kind != Kind.CALL or not code.parts[1:]:
        return None
    head, first, *others = code.parts
    if head.kind == Kind.OPERATION and head.text.startswith("'"):
        return code
    if head.text != "D" or len(others) != 1 or first.kind != Kind.CALL or not first.parts[1:]:
        return None
    order = others[0].parts[-1].text if others[0].parts else "1"
    rate = make(Kind.OPERATION, code.line, first.parts[0], text="'" * (int(order) if order in ("2", "3", "4") else 1))
    return make(Kind.CALL, code.line, rate, first.parts[1]) if order in "1234" else None


def _control(code: Code) -> Code | None:
    """{a, 0, 3} or {{a, 1.5}, 0, 3}: each starts at its first number."""
    if code.kind != Kind.VECTOR or not code.parts[1:]:
        return None
    target, value = (code.parts[0].parts if code.parts[0].parts[1:] else code.parts)[:2]
    return make(Kind.ASSIGN, code.line, target, value)


_FUNCTIONS = "Sin Cos Tan Cot Sec Csc Sinh Cosh Tanh Sech Exp Sqrt Abs Sign Floor Min Max Mod Erf Erfc If Log10 Log2"
_SOLVERS = ("NDSolve", "NDSolveValue", "DSolve", "DSolveValue", "ParametricNDSolve", "ParametricNDSolveValue")
MATHEMATICA = Language(
    name="Mathematica",
    signs=r"'\[\w\]|\b(?:N?DSolve\w*|StreamPlot|VectorPlot|Manipulate|Derivative|D)\[|\w_\] *:?=|\\\[[A-Z][a-z]+\]",
    read=read,
    solvers=dict.fromkeys(_SOLVERS, Solver(("f:", ":", "t:"), ())),
    functions={word: word.lower() for word in _FUNCTIONS.split()}
    | {f"Arc{word}": f"a{word.lower()}" for word in ("Sin", "Cos", "Sinh", "Cosh", "Tanh")}
    | {"ArcTan": "angle", "Log": "log of base", "Power": "pow", "Ceiling": "ceil", "CubeRoot": "cbrt"}
    | {"UnitStep": "heav", "HeavisideTheta": "heav", "LogisticSigmoid": "expit", "Piecewise": "piecewise"}
    | {"Join": "joined", "Total": "sum", "Transpose": "transpose", "Dot": "dot"}
    | dict.fromkeys(("N", "Evaluate", "Flatten", "Thread", "Boole", "Simplify", "Rationalize"), "same"),
    copies=True,
    returns_last=True,
    binds_late=True,
)
