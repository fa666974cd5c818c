"""Text in a figure. Variables and powers of ten are marked in it, so that each medium can typeset them."""

import re
import unicodedata

from dynamics.figures.wording import number, superscript
from dynamics.model.names import name_symbol, name_tex

# The marks are characters for private use, which no name can hold.
_MARKED = re.compile("\ue000([\\w']+)\ue002|\ue001(-?\\d+)\ue002")
_SCRIPTS = re.compile("(?P<raised>[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)|[₀₁₂₃₄₅₆₇₈₉]+")
_SCIENTIFIC = re.compile(r"(?<![\w.])(\d+\.?\d*)[eE]([-−+]?\d+)(?![\w.])")


def variable(name: str) -> str:
    return f"\ue000{name}\ue002"


def power_of_ten(exponent: int) -> str:
    return f"\ue001{exponent}\ue002"


def with_powers(text: str) -> str:
    """1.5e−7 becomes 1.5×10⁻⁷."""

    def typeset(match: re.Match[str]) -> str:
        factor = "" if match[1] == "1" else f"{match[1]}×"
        return factor + power_of_ten(int(match[2].replace("−", "-")))

    return _SCIENTIFIC.sub(typeset, text)


def slanted(up: str, slope: float, across: str) -> str:
    """The title of an axis that shows up − slope·across."""
    factor = "" if abs(slope) == 1 else f"{with_powers(number(abs(slope), 15))} "
    return f"{up} {'−' if slope > 0 else '+'} {factor}{across}" if slope else up


def plain(text: str) -> str:
    return _MARKED.sub(lambda match: name_symbol(match[1]) if match[1] else f"10{superscript(int(match[2]))}", text)


def as_code(formula: str) -> str:
    """In Python's syntax, for a formula whose factors are parted by spaces."""
    text = _MARKED.sub(lambda match: match[1] or f"1e{match[2]}", formula).replace("−", "-")
    text = re.sub(r"(?<=\d) (?=[^-+= ])", "*", text)
    return re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda match: f"**{unicodedata.normalize('NFKC', match[0])}", text)


def mathtext(text: str) -> str:
    """For matplotlib, which reads as TeX whatever stands between dollar signs."""
    inert = with_powers(text).replace("\\", "∖").replace("$", r"\$")
    typeset = _MARKED.sub(lambda match: f"${name_tex(match[1])}$" if match[1] else f"$10^{{{match[2]}}}$", inert)
    return _SCRIPTS.sub(_script_tex, typeset)


def _script_tex(match: re.Match[str]) -> str:
    """The font of formulas lacks most of Unicode's raised and lowered digits."""
    digits = unicodedata.normalize("NFKC", match[0]).replace("−", "-")
    return f"${{}}{'^' if match['raised'] else '_'}{{{digits}}}$"


def moment(at: float | None) -> str:
    """At which a field that depends on the time is drawn."""
    return "" if at is None else f" at {variable('t')} = {number(at, 4)}"
