"""Tokens, nested by their brackets, for the languages that have no small maintained grammar."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from dynamics.model import limits
from dynamics.model.code.program import CodeFault
from dynamics.model.text.parser import CLOSERS


class Token(NamedTuple):
    kind: str  # the name of a group of the pattern; or for a bracket, itself
    text: str
    line: int
    inside: tuple["Token", ...] = ()

    def is_sign(self, *texts: str) -> bool:
        return self.kind == "sign" and self.text in texts


def nested(text: str, pattern: re.Pattern[str]) -> list[Token]:
    """The pattern has the groups `skip` and `bracket`, and matches any character."""
    levels: list[tuple[Token, list[Token]]] = [(Token("", "", 1), [])]
    line = 1
    for match in pattern.finditer(text):
        token = Token(match.lastgroup or "", match[0], line)
        line += token.text.count("\n")
        if token.kind == "bracket" and token.text in CLOSERS:
            levels.append((token, []))
        elif token.kind == "bracket":
            opening, inside = levels.pop()
            if CLOSERS.get(opening.text) != token.text:
                raise CodeFault(f"this “{token.text}” has no opening bracket of its kind.", token.line)
            levels[-1][1].append(Token(opening.text, "", opening.line, tuple(inside)))
        elif token.kind != "skip":
            levels[-1][1].append(token)
        if len(levels) > limits.NESTING:
            raise CodeFault(f"brackets are nested too deeply: the limit is {limits.NESTING} levels.", token.line)
    opening, tokens = levels[-1]
    if opening.text:
        raise CodeFault(f"this “{opening.text}” is never closed.", opening.line)
    return tokens


def cut(tokens: list[Token] | tuple[Token, ...], is_cut: Callable[[Token], bool]) -> Iterator[list[Token]]:
    piece: list[Token] = []
    for token in tokens:
        if is_cut(token):
            yield piece
            piece = []
        else:
            piece.append(token)
    yield piece


def without_newlines(tokens: list[Token] | tuple[Token, ...]) -> list[Token]:
    return [token for token in tokens if token.kind != "newline"]


def between_commas(bracket: Token) -> list[list[Token]]:
    tokens = without_newlines(bracket.inside)
    return list(cut(tokens, lambda token: token.is_sign(","))) if tokens else []


def statements(
    tokens: list[Token], ends: Sequence[str], goes_on: Callable[[list[Token], int], bool]
) -> Iterator[list[Token]]:
    """Parted at these signs, and at the end of each line, unless the statement so far `goes_on` past that token."""
    piece: list[Token] = []
    for index, token in enumerate(tokens):
        if token.kind == "newline" and piece and goes_on(piece, index):
            continue
        if token.kind == "newline" or token.is_sign(*ends):
            yield piece
            piece = []
        else:
            piece.append(token)
    yield piece
