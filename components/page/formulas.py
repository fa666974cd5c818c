"""Formulas as MathML, which browsers typeset themselves. The TeX is generated from parsed expressions, never typed."""

import html
from functools import lru_cache
from typing import NamedTuple
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element

_LONGEST_TEX = 8000
_BREAKS, _QUAD = ("+", "−"), "1em"
# Widths in ems, generous enough for the widest of the usual fonts
_LETTER = 0.62
_OPERATOR = 1.25  # with the space round it
_SCRIPT = 0.72  # of the size of what it stands beside


class Term(NamedTuple):
    mathml: str
    ems: float  # roughly its width


@lru_cache(maxsize=256)
def mathml_terms(tex: str) -> tuple[Term, ...]:
    """MathML does not wrap, so it is cut at each outer + or − and wide space. Empty if it is too large."""
    try:
        return tuple(map(_term, _cut(convert_to_element(tex)[0]))) if len(tex) <= _LONGEST_TEX else ()
    except RecursionError:
        return ()


def _cut(row: Element) -> list[list[Element]]:
    terms: list[list[Element]] = [[]]
    for part in row:
        if _text_of(part) in _BREAKS and terms[-1] and terms[-1][-1].tag != "mo":
            part.set("form", "infix")
            terms.append([])
        elif terms[-1] and terms[-1][-1].get("width") == _QUAD:
            terms.append([])
        terms[-1].append(part)
    return terms


def _term(parts: list[Element]) -> Term:
    math = Element("math", displaystyle="true")
    math.extend(parts)
    for accent in math.iter("mover"):
        accent.set("accent", "true")
    # The converter keeps characters as entities in its texts. Only those are let through the escaping.
    text = tostring(math, encoding="unicode").replace("&amp;#x", "&#x")
    # dcc.Markdown would read braces as code.
    return Term(text.replace("{", "&#123;").replace("}", "&#125;"), round(_ems(math), 1))


def _text_of(part: Element) -> str:
    return html.unescape(part.text or "")


def _ems(part: Element) -> float:
    widths = [_ems(child) for child in part]
    if not widths:
        return _OPERATOR if _text_of(part) in ("=", *_BREAKS) else _LETTER * len(_text_of(part)) or _LETTER / 3
    if part.tag in ("mfrac", "mover", "mtable"):
        return max(widths) + _LETTER / 3
    if part.tag in ("msub", "msup", "msubsup"):
        return widths[0] + _SCRIPT * max(widths[1:])
    return sum(widths) + _OPERATOR * (part.tag in ("msqrt", "mroot"))
