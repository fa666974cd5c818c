"""The equations that were found in a script, as typed text."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from dynamics.model import limits
from dynamics.model.code import terms
from dynamics.model.code.program import CodeFault
from dynamics.model.code.terms import Role, Symbol, Term
from dynamics.model.code.values import Relation
from dynamics.model.names import name_key
from dynamics.model.text.functions import built_in_name

# To the typed reader these mean something else.
_RESERVED = ("t", "pi", "dt", "dtau", "if", "then", "else", "and", "or", "when", "where", "with", "let")
_LONGEST_NAME = limits.NAME_LENGTH - 8


class Line(NamedTuple):
    text: str
    origin: int  # the line of the script


def needed_by(formulas: Iterable[Term]) -> list[Symbol]:
    """In the order in which they are first used."""
    found = dict.fromkeys(symbol for formula in formulas for symbol in formula.symbols)
    waiting = list(found)
    for symbol in waiting:
        new = [one for one in dict.fromkeys(symbol.value.symbols if symbol.value else ()) if one not in found]
        found |= dict.fromkeys(new)
        waiting += new
    return waiting


def written(relations: list[Relation]) -> tuple[list[Line], list[str]]:
    """With the names of the parameters that the script gives no value."""
    equations = [relation for relation in relations if not relation.is_start]
    symbols = needed_by([*(one.left for one in equations), *(one.right for one in equations)])
    names = _names(sorted(symbols, key=lambda symbol: (symbol.role.value, symbol.is_makeshift)))

    def text(term: Term) -> str:
        return "".join(piece if isinstance(piece, str) else names[piece] for piece in term.pieces)

    lines = [Line(f"{text(one.left)} = {text(one.right)}", one.line) for one in equations]
    for role in (Role.PART, Role.PARAMETER):
        own = sorted((symbol for symbol in symbols if symbol.role == role), key=lambda symbol: symbol.line)
        lines += [Line(f"{names[one]} = {text(one.value or terms.ONE)}", one.line) for one in own]
    starts = {
        text(one.left): one for one in reversed(relations) if one.is_start and set(one.left.symbols) <= set(names)
    }
    for left, start in reversed(starts.items()):
        if terms.literal_value(start.right) is not None:
            lines.append(Line(f"{left}(0) = {terms.literal_text(start.right)}", start.line))
    if sum(len(line.text) + 1 for line in lines) > limits.CHARACTERS:
        raise CodeFault(
            f"written out, this is too long: the limit is {limits.CHARACTERS:,} characters.", lines[0].origin
        )
    return lines, [names[one] for one in symbols if one.role == Role.PARAMETER and one.value is None]


def _names(symbols: list[Symbol]) -> dict[Symbol, str]:
    names, taken, counts = {}, set(_RESERVED), dict[str, int]()
    for symbol in symbols:
        letters = "".join(one for one in unicodedata.normalize("NFKD", symbol.name) if not unicodedata.combining(one))
        stem = name = (
            re.sub(r"^[\d_]+|_+$", "", re.sub(r"[^A-Za-z0-9α-ωΓΔΘΛΞΠΣΦΨΩ]+", "_", letters))[:_LONGEST_NAME] or "u"
        )
        while name_key(name) in taken or built_in_name(name_key(name)):
            counts[stem] = counts.get(stem, 1) + 1
            name = f"{stem}_{counts[stem]}"
        names[symbol] = name
        taken.add(name_key(name))
    return names
