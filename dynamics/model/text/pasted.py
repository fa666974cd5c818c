"""Notations that the typed reader refuses as they stand: Wikipedia's, Word's, lists, vectors and the like.

They are tried only on a text that was refused, so no text that opens can change its meaning.
"""

import re
from collections.abc import Callable, Iterator

from dynamics.model.text.functions import built_in_name
from dynamics.model.text.guesses import LIST_MARK, UNITS
from dynamics.model.text.source import Source
from dynamics.model.text.tidy import tidy
from dynamics.model.text.vectors import with_components

_NAME = r"[^\W\d_]\w{0,63}"
_UPRIGHT = r"\\(?:rm|it|bf|mathrm|mathit|mathbf|text|textrm|operatorname)"
_ACCENTS = {"bar": "bar", "overline": "bar", "hat": "hat", "widehat": "hat", "tilde": "tilde", "widetilde": "tilde"}
_LONGEST_FRACTION = 400  # characters
_WORD_SIGNS = {"〖": "(", "〗": ")", "【": "(", "】": ")", "┤": "", "├": "", "▒": " ", "\u2061": "", "ⅆ": "d", "ⅇ": "e"}


def tidy_pasted(source: Source) -> Source:
    source = source.sub(r"^```\w*[ \t]*$", "").sub(
        rf"^[ \t]{{0,80}}(?:{LIST_MARK}|[•◦▪‣·*+–-][ \t]|[•◦▪‣])", _bullet(source)
    )
    source = source.sub(
        rf"^([^=#\n]{{1,64}}=[ \t]{{0,9}}[-−+]?[\d.]{{1,30}}(?:[eE][-+]?\d+)?)[ \t]{{0,9}}(?:{UNITS})[ \t]{{0,9}}$",
        _without_unit,
    )
    source = _without_word_format(source)
    if "\\" in source.text:
        source = _without_wiki_braces(source)
    source = _without_concentrations(_without_indices(source))
    source = with_components(source)
    return _without_aliases(tidy(source))


def _bullet(source: Source) -> Callable[[re.Match[str]], str]:
    """A dash or a plus is a list mark only if every statement has one."""
    lines = [line.strip() for line in source.text.split("\n") if "=" in line]
    is_list = {sign for sign in "-–+*" if lines[1:] and all(line.startswith(f"{sign} ") for line in lines)} | {"*"}

    def replacement(match: re.Match[str]) -> str:
        mark = match[0].strip()
        has_statement = "=" in match.string[match.end() : match.end() + 400].partition("\n")[0]
        return "" if has_statement and (mark not in "-–+*" or mark in is_list) else match[0]

    return replacement


def _without_unit(match: re.Match[str]) -> str:
    """One that the typed reader takes for a product is left to it, and to its warning."""
    return match[1] if re.search(r"[%°Ω]|\s1/|/\w+\s+\w", match[0][len(match[1]) :]) else match[0]


def _without_word_format(source: Source) -> Source:
    source = source.sub(f"[{''.join(_WORD_SIGNS)}]", lambda match: _WORD_SIGNS[match[0]])
    source = source.sub(
        r"\{?[█■]\(([^█■\n]{1,2000})\)[ \t]{0,9}$", lambda match: match[1].replace("@", "; ").replace("&", " ")
    )
    source = source.sub(r"\^(?=['′])|\^\((['′]{1,3})\)", lambda match: match[1] or "").sub(" (?=[\u0307\u0308])", "")
    source = source.sub(r"_\((\w{1,64}) ?\)", r"_\1 ")
    derivative = rf"d(?:\^2 ?)?{_NAME}|d(?:\^2)?"
    return source.sub(rf"(?:\(({derivative}) ?\)|\b({derivative}))/(?:\((dt(?:\^2)?) ?\)|(dt\b))", _leibniz)


def _leibniz(match: re.Match[str]) -> str:
    return f" {match[1] or match[2]}/{match[3] or match[4]}"


def _without_wiki_braces(source: Source) -> Source:
    source = source.sub(r"\\ell(?![A-Za-z])", " l").sub(r"\\hbar(?![A-Za-z])", " hbar ")
    source = source.sub(r"\\(?:boldsymbol|scriptstyle|limits)(?![A-Za-z])", "")
    for _ in range(2):  # as in {\mathrm {d} }
        source = source.sub(
            rf"(?<![_^])\{{ ?{_UPRIGHT} ?(?:\{{ ?(\w{{1,64}}) ?\}}| (\w{{1,64}})) ?\}}(?! ?\{{)", _inner
        )
        source = source.sub(rf"{_UPRIGHT} ?\{{ ?(\w{{1,64}}) ?\}}|\\(?:rm|it) (\w)", _inner)
    accents, letter = "|".join(_ACCENTS), r"\\[A-Za-z]{2,9}|\w{1,64}"
    source = source.sub(
        rf"\{{\\({accents}) ?\{{ ?({letter}) ?\}}\}}(?=_)|\\({accents}) ?(?:\{{ ?({letter}) ?\}}|(\w))", _accented
    )
    source = source.sub(r"(?<=\w)\^(?:\{ ?(?:\*|\\ast|\\star) ?\}|\*)", "star ")
    source = source.sub(r"\{(\\d?dot ?\{[^{}]{1,20}\})\}(?=_)", r"\1")
    source = source.sub(r"\\left\\\{(\w{1,9})\\right\\\}", r"[\1]")  # a concentration
    source = source.sub(
        r"^[^\\\n]{1,2000}(?=\{\\displaystyle)", ""
    )  # copied from a page, it first comes as it was drawn
    changes = dict(_changes_of_braces(source.text))
    return source.sub(r"[{}]|\\over(?![A-Za-z])", lambda match: changes.get(match.start(), match[0]))


def _inner(match: re.Match[str]) -> str:
    return match[1] or match[2]


def _accented(match: re.Match[str]) -> str:
    accent, letter = match[1] or match[3], match[2] or match[4] or match[5]
    return " " + letter.removeprefix("\\") + _ACCENTS[accent]


def _changes_of_braces(text: str) -> Iterator[tuple[int, str]]:
    """Those round whole equations or environments go, and {a \\over b} becomes a fraction."""
    opened: list[tuple[int, list[re.Match[str]]]] = []
    for match in re.finditer(r"\\[\\{}]|[{}]|\\over(?![A-Za-z])|(?<![<>!])=|\\begin", text):
        if match[0] == "{":
            opened.append((match.start(), []))
        elif match[0] in ("\\\\", "\\{", "\\}"):
            continue
        elif match[0] != "}" and opened:
            opened[-1][1].append(match)
        elif opened:
            start, inside = opened.pop()
            over = next((one for one in inside if one[0] == "\\over"), None)
            if over and len(inside) == 1:
                yield from ((start, " \\frac{"), (over.start(), "}{"))
            elif _is_idle_pair(text, start, match.end()):
                yield from ((start, " "), (match.start(), " "))
            elif inside:
                yield from ((start, " "), (match.start(), " "))
                for outer in opened[-1:]:
                    outer[1].append(inside[0])


def _is_idle_pair(text: str, start: int, end: int) -> bool:
    """Round one fraction or one dotted name, where they are no argument and no base."""
    group = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\}"
    before, after = text[max(start - 12, 0) : start].rstrip(), text[end : end + 2].lstrip()
    is_needed = re.search(r"(?:[\^_}/]|\\(?:[dt]?frac|sqrt|sin|cos|tan|exp|ln|log))$", before) or after.startswith("^")
    pattern = rf"\{{ ?(?:\\[dt]?frac ?{group} ?{group}|\\d?dot ?{group}) ?\}}"
    return not is_needed and end - start < _LONGEST_FRACTION and bool(re.fullmatch(pattern, text[start:end]))


def _without_indices(source: Source) -> Source:
    """dy(1) = y(2) becomes y1' = y2."""
    rate = (
        r"(?:^|(?<=;))[ \t]{0,80}(?:d(\w{1,30}?)(?:_?dt)?|(\w{1,30}?)_?(?:dot|prime))[(\[](\d{1,2})[)\]](?=[ \t]{0,9}=)"
    )
    if not re.search(rate, source.text, re.MULTILINE):
        return source
    source = source.sub(rate, lambda match: f"{match[1] or match[2]}{match[3]}'")
    return source.sub(rf"\b({_NAME})[(\[](\d{{1,2}})[)\]](?![ \t]{{0,9}}=)", _with_index)


def _with_index(match: re.Match[str]) -> str:
    return match[0] if built_in_name(match[1]) else match[1] + match[2]


def _without_concentrations(source: Source) -> Source:
    species = r"\[ ?([^\W\d_]\w{0,63})(?:\^?\{?\d?[+-]\}?|[²³]?[⁺⁻])? ?\]"
    if not re.search(rf"d(?:t ?\}})? *{species}|{species} ?'|\\dot ?\{{ ?{species}", source.text):
        return source
    source = source.sub(rf"(?<![^\W\d_])d ?{species}(?= ?[/}}])", r"d\1")
    return source.sub(rf"{species}(?=([_'])?)", lambda match: f" {match[1]}" if match[2] else f" {match[1]} ")


def _without_aliases(source: Source) -> Source:
    """Of a tidied text: x' = f(x, y) = …, x' = … = f(x, y), and dx/dt = x' = …"""
    alias = rf" {{0,9}}{_NAME} ?\( ?{_NAME}(?: ?[,;] ?{_NAME}){{0,9}} ?\) {{0,9}}"
    source = source.sub(rf"(?<=') {{0,9}}={alias}:?=(?!=)", " =").sub(
        rf"\b({_NAME}'+) {{0,9}}= {{0,9}}\1 {{0,9}}=", r"\1 ="
    )
    return source.sub(rf"(' {{0,9}}=[^=;\n]{{1,2000}}+)=:?{alias}(?=[;,.\n]|$)", r"\1")
