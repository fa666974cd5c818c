"""A text that can be rewritten while errors still point into the original."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from dynamics.errors import InputError

_LINE_END = re.compile("\r\n|[\r\x0b\x0c\x85\u2028\u2029]")
_MARK = re.compile("^(\ufeff+|ï»¿|ÿþ|þÿ|\ufffd\ufffd)")


@dataclass(frozen=True)
class Source:
    original: str
    text: str
    origins: Sequence[int]  # for each place in `text`, and for its end, the place in `original`
    is_value: bool = False  # one line in a box, where a line number would be noise

    @classmethod
    def of(cls, text: str, *, is_value: bool = False) -> Source:
        # A file that was decoded wrongly on its way here still has its byte-order mark, and UTF-16 its zeros.
        text = _LINE_END.sub("\n", _MARK.sub("", text.replace("\0", "")).rstrip("\x1a"))
        return cls(text, text, range(len(text) + 1), is_value)

    def sub(self, pattern: str, replacement: str | Callable[[re.Match[str]], str]) -> Source:
        pieces: list[str] = []
        origins: list[int] = []
        done = 0
        for match in re.finditer(pattern, self.text, re.MULTILINE):
            if callable(replacement):
                new = replacement(match)
            else:
                new = match.expand(replacement) if "\\" in replacement else replacement
            pieces += self.text[done : match.start()], new
            origins += self.origins[done : match.start()]
            origins += [self.origins[match.start()]] * len(new)
            done = match.end()
        if not pieces:
            return self
        origins += self.origins[done:]
        return Source(self.original, "".join(pieces) + self.text[done:], origins, self.is_value)

    def place(self, at: int) -> tuple[int, int]:
        """Line and column in the original, from 1."""
        offset = self.origins[min(at, len(self.text))]
        return self.original.count("\n", 0, offset) + 1, offset - self.original.rfind("\n", 0, offset)

    def error(self, message: str, at: int) -> InputError:
        line, column = self.place(at)
        if self.is_value:
            return InputError(message[0].upper() + message[1:], column=column)
        return InputError(f"Line {line}, column {column}: {message}", key="eq", line=line, column=column)
