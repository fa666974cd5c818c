"""Text to tokens and tokens to a formula, with errors that say what was expected."""

import re
from collections.abc import Sequence
from functools import cache
from importlib import resources

from lark import Lark, Token, UnexpectedToken

from dynamics.compiling.place import cache_directory
from dynamics.model import limits
from dynamics.model.text.syntax import Builder, Misreading, Node

TOO_MANY_SYMBOLS = f"the text is too long: the limit is {limits.SYMBOLS:,} symbols, implied * signs included."
CLOSERS = {"(": ")", "[": "]", "{": "}"}
DECIMAL_COMMA = "a comma between digits is unclear. Write decimals with a point, as in 0.5, and no thousands separator."


@cache
def _lark() -> Lark:
    grammar = resources.files(__package__).joinpath("grammar.lark").read_text(encoding="utf-8")
    starts = ["typed", "xppaut", "punctuation"]
    tables = str(cache_directory() / "grammar.pickle")  # Lark checks this file, and does without it if it must
    return Lark(grammar, parser="lalr", lexer="basic", start=starts, transformer=Builder(), cache=tables)


def token(kind: str, value: str, at: int | None, end: int | None = None) -> Token:
    return Token(kind, value, start_pos=at, end_pos=at if end is None else end)


def retyped(old: Token, kind: str, value: str | None = None) -> Token:
    return token(kind, old.value if value is None else value, old.start_pos, old.end_pos)


@cache
def _scanner() -> re.Pattern[str]:
    """The grammar's terminals as one pattern, which scans several times faster than Lark's own lexer."""
    terminals = [terminal for terminal in _lark().terminals if terminal.name not in _lark().lexer_conf.ignore]
    terminals.sort(key=lambda terminal: -terminal.priority)
    return re.compile("|".join(f"(?P<{t.name}>{t.pattern.to_regexp()})" for t in terminals) + r"|(?P<OTHER>[^ \t])")


def tokenize(text: str, offset: int = 0) -> list[Token]:
    tokens: list[Token] = []
    for match in _scanner().finditer(text):
        kind, value, at = match.lastgroup or "", match[0], offset + match.start()
        if kind == "OTHER":
            shown = f"“{value}”" if value.isprintable() else f"the character U+{ord(value):04X}"
            shown = "a character that was lost in copying" if value == "\ufffd" else shown
            raise Misreading(f"found {shown}, where a number, a name, an operator or a bracket was expected.", at)
        if len(value) > limits.NAME_LENGTH and kind in ("NAME", "PRIMES"):
            raise Misreading(f"this name is too long: the limit is {limits.NAME_LENGTH} letters.", at)
        if len(tokens) == limits.SYMBOLS:
            raise Misreading(TOO_MANY_SYMBOLS, at)
        tokens.append(token(kind, value, at, at + len(value)))
    return tokens


def check_brackets(tokens: Sequence[Token]) -> None:
    opened: list[Token] = []
    for current in tokens:
        if current.type == "OPEN":
            opened.append(current)
            if len(opened) > limits.NESTING:
                message = f"brackets are nested too deeply: the limit is {limits.NESTING} levels."
                raise Misreading(message, current.start_pos)
        elif current.type == "CLOSE":
            if not opened:
                raise Misreading(f"this “{current}” has no opening bracket.", current.start_pos)
            if current != CLOSERS[opening := opened.pop()]:
                message = f"expected “{CLOSERS[opening]}” to close “{opening}”, but found “{current}”."
                raise Misreading(message, current.start_pos)
    if opened:
        raise Misreading(
            f"this “{opened[-1]}” is never closed: expected “{CLOSERS[opened[-1]]}”.", opened[-1].start_pos
        )


def is_decimal_comma(tokens: Sequence[Token], index: int) -> bool:
    if not 0 < index < len(tokens) - 1:
        return False
    before, comma, after = tokens[index - 1 : index + 2]
    touching = before.end_pos == comma.start_pos and comma.end_pos == after.start_pos
    return comma.type == "COMMA" and touching and before.isdigit() and after.type == "NUMBER"


def parse(tokens: Sequence[Token], at: int | None, dialect: str = "typed") -> Node:
    """`at` is the place to blame if there are no tokens."""
    check_brackets(tokens)
    parser = _lark().parse_interactive(start=dialect)
    index = 0
    try:
        for index in range(len(tokens)):
            parser.feed_token(tokens[index])
        index = len(tokens)
        return parser.feed_token(token("$END", "", at))
    except UnexpectedToken as error:
        if is_decimal_comma(tokens, index):
            raise Misreading(DECIMAL_COMMA, tokens[index].start_pos) from None
        expected = _in_words(error.expected)
        if index < len(tokens):
            raise Misreading(f"expected {expected}, but found “{tokens[index]}”.", tokens[index].start_pos) from None
        if tokens:
            raise Misreading(f"expected {expected} after “{tokens[-1]}”.", tokens[-1].end_pos) from None
        raise Misreading(f"expected {expected}.", at) from None


def _in_words(expected: set[str]) -> str:
    if "TIMES" in expected:
        return "an operator such as + or *"
    if "NUMBER" in expected:
        return "a number, a name or “(”"
    words = {"OPEN": "“(”", "THEN": "“then”", "ELSE": "“else”", "CLOSE": "“)”", "CLOSING_BAR": "“|”"}
    return " or ".join(word for kind, word in words.items() if kind in expected) or "the end of the formula"
