"""Formulas as MathML, which browsers typeset themselves. The TeX is generated from parsed expressions, never typed."""

from functools import lru_cache
from xml.etree.ElementTree import tostring

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

LONGEST_TEX = 8000


@lru_cache(maxsize=256)
def _converted(tex: str) -> Markup:
    math = convert_to_element(tex)
    math.set("displaystyle", "true")
    for accent in math.iter("mover"):
        accent.set("accent", "true")
    # The converter keeps characters as entities in its texts. Only those are let through the escaping.
    return Markup(tostring(math, encoding="unicode").replace("&amp;#x", "&#x"))


def mathml(tex: str) -> Markup | str:
    try:
        return _converted(tex) if len(tex) <= LONGEST_TEX else "(a formula too long to typeset)"
    except RecursionError:
        return "(a formula too deeply nested to typeset)"
