"""Rewrite what people paste (Unicode signs, LaTeX, Leibniz's notation) in the plain form that the grammar reads.

Every repetition in these patterns is bounded or cannot restart inside itself, so that a pass takes linear time.
"""

import re
import unicodedata
from dataclasses import replace

from dynamics.model.names import GREEK
from dynamics.model.text.source import Source

_SIGNS = {
    "−–—‐‑‒﹣": "-",
    "·⋅∙•×∗⨯\u2062": "*",
    "÷∕⁄": "/",
    "’′‘´ʹʼ": "'",
    "″”": "''",
    "≤⩽": "<=",
    "≥⩾": ">=",
    "≠": "!=",
    "≔≡": "=",
    "√": " sqrt ",
    "∛": " cbrt ",
    "∂": "d",
    "ˆ": "^",
    "∆": "Δ",
    "∞": "_inf",
    "˙": "˙",
    "\u200b\u200c\u200d\u2060\u2061\ufeff\xad": "",
    "⎧⎨⎩⎪": " ",
}
_SIGN = {sign: plain for signs, plain in _SIGNS.items() for sign in signs}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ"

_COMMANDS = {
    "*": "cdot times ast",
    "/": "div",
    "<": "lt",
    ">": "gt",
    "<=": "le leq leqslant",
    ">=": "ge geq geqslant",
    "!=": "ne neq",
    "|": "vert lvert rvert mid",
    "=": "coloneqq equiv",
    "'": "prime",
    "d": "partial",
    "inf": "infty",
    "(": "lbrack",
    ")": "rbrack",
    " floor(": "lfloor",
    ") ": "rfloor",
    " and ": "land wedge",
    " or ": "lor vee",
    "\\frac": "frac dfrac tfrac cfrac",
    "\\dot": "dot",
    "\\ddot": "ddot",
    "\\root": "root",
    "  ": "quad qquad",
    "": "left right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr displaystyle textstyle rm it "
    "nonumber notag",
}
_COMMAND = {name: plain for plain, names in _COMMANDS.items() for name in names.split()}
_FUNCTION_COMMANDS = re.compile(r"(arc)?(sin|cos|tan|cot|sec|csc)h?|exp|ln|log|lg|sqrt|min|max|sgn|erf")

_NAME = r"[^\W\d_]\w{0,63}"
_GAP = " {0,9}"
_ARGUMENT = rf"(?:{_GAP}\(t\))?"
_SQUARED = rf"{_GAP}\^{_GAP}[({{]?2[)}}]?"
_TIME = r"(?:t|τ|tau|[sTξ](?=[ }]{0,9}=))"  # the rarer ones only right before "="


def tidy(source: Source) -> Source:
    # "%" starts a comment only where it cannot be meant as a percentage or a remainder.
    source = source.sub(r"(#|^[ \t]{0,80}(%|//)|(?<=\s)(%|//)(?= {0,9}[^\W\d]{3})).*", "")
    source = _plain_signs(source)
    if "\\" in source.text or "{" in source.text or "$" in source.text:
        source = _without_latex(source)
    source = source.sub(r"&{1,2}(?= {0,9}:?=(?!=))|(?<==) {0,9}&|^ {0,80}&|& {0,80}$|(?<=,) {0,9}&{1,2}", " ")
    return _with_primes(_without_program_habits(source))


def _without_program_habits(source: Source) -> Source:
    """What numpy, MATLAB and Mathematica add to a formula."""
    source = source.sub(r"\b(?:np|numpy|math|Math)\.(?=[A-Za-z])|\.(?=[*/^])|:(?==)|(?<=_)_(?=inf)", "")
    if not re.search(r"(?<![=<>!])=(?!=)", source.text):
        source = source.sub("(?<==)=", "").sub(r"\[t\]", "(t)")
    if re.fullmatch(r"\s*\{[^{}]*=[^{}]*\}\s*", source.text[:2000]):
        source = source.sub("[{}]", " ")
    return source


def _plain_signs(source: Source) -> Source:
    source = replace(source, text=source.text.replace("\t", " ")).sub(
        f"[{_SUPERSCRIPTS}]+", lambda match: "^(" + unicodedata.normalize("NFKC", match[0]) + ")"
    )
    source = source.sub("[₀-₉]+", lambda match: "_" + unicodedata.normalize("NFKC", match[0]))
    source = source.sub("[¼-¾⅐-⅞]", lambda match: " (" + unicodedata.normalize("NFKC", match[0]) + ")")
    source = source.sub(r"[^\n\t -~α-ω]", lambda match: _plain_character(match[0]))
    source = source.sub(r"([^\W\d_])[\u0307˙]|˙ ?([^\W\d_])", lambda match: f" {match[1] or match[2]}'")
    return source.sub(r"([^\W\d_])\u0308", r" \1''")


def _plain_character(character: str) -> str:
    if character in _SIGN:
        return _SIGN[character]
    if character.isspace():
        return " "
    parts = unicodedata.normalize("NFD", character)
    if parts[1:] in ("\u0307", "\u0308") and character not in "äöÄÖÜ":  # these are letters of names
        return parts
    return "".join(_SIGN.get(part, part) for part in unicodedata.normalize("NFKC", character))


def _piecewise(match: re.Match[str]) -> str:
    """A cases environment as nested calls of if. Its last row holds wherever the others do not."""
    rows = [row.rpartition("&") for row in match[1].replace("\n", " ").split("\\\\") if row.strip()]
    if len(rows) < 2 or not all(value.strip() for value, _, _ in rows):
        return match[0]
    words = r"\\(?:text|mbox|mathrm) ?\{ ?(?:if|for|when) ?\}|^ *(?:if|for)\b|[,.] *$"
    calls = [f"if({re.sub(words, '', condition)}, {value.rstrip(' ,')}, " for value, _, condition in rows[:-1]]
    return " " + "".join(calls) + rows[-1][0].rstrip(" ,") + ")" * len(calls)


def _without_latex(source: Source) -> Source:
    source = source.sub(r"\\begin\{cases\}((?:[<>]=|[^=\\]|\\\\|\\(?!begin|end)){1,1000}+)\\end\{cases\}", _piecewise)
    source = source.sub(r"\\\\(\[[\w. ]{1,12}\])?", ";")
    source = source.sub(r"\\begin\{(array|alignat\*?)\}\{[^{}]{0,20}\}", " ")
    source = source.sub(r"\\(begin|end|label|tag|hspace)\*?\{[^{}]{0,80}\}", " ")
    if "\\right." in source.text:
        source = source.sub(r"\\left ?\\\{(?=\s{0,200}[^=\n]{0,80}=)|\\right\.", " ")
    source = source.sub(r"\\[,;:! ]|\\[\[\]()]|[$~]|\\$", " ").sub(r"\\([{}_])", r"\1")
    source = source.sub(r"\\sqrt ?\[([^\[\]]{1,20})\]", r"\\root{\1}")
    source = source.sub(r"\\(?:math(?:rm|it|bf|sf|cal)|text(?:rm|it)?|operatorname|mbox) ?\{([^{}]{0,80})\}", r"\1")
    source = source.sub(r"\\([A-Za-z]+)", lambda match: _plain_command(source, match))
    source = source.sub(r"\^ ?\{ ?('{1,3}) ?\}|\^(?=')", lambda match: match[1] or "")
    source = source.sub(r" ?_ ?\{([\w, ]{1,64})\}", lambda match: "_" + re.sub("[, ]", "", match[1]) + " ")
    source = source.sub(r" (?=_\w)|(?<=_) ", "")
    source = source.sub(r"\\frac ?(\w) ?(?=[\w{])", r"\\frac{\1}")
    return source.sub(r"(\\frac\{[^{}]{1,80}\}) ?(\w)", r"\1{\2}")


def _plain_command(source: Source, match: re.Match[str]) -> str:
    name = match[1]
    if name.removeprefix("var") in GREEK:
        return f" {GREEK[name.removeprefix('var')]} "
    if _FUNCTION_COMMANDS.fullmatch(name):
        return f" {name} "
    if name not in _COMMAND:
        raise source.error(f"the LaTeX command \\{name[:30]} is not one that can be read here.", match.start())
    return _COMMAND[name]


def _with_primes(source: Source) -> Source:
    """All the notations for a derivative become x' and x''."""
    source = source.sub(
        rf"\\(d?)dot{_GAP}(?:\{{{_GAP}({_NAME}){_GAP}\}}|([^\W\d_]))",
        lambda match: f" {match[2] or match[3]}'" + "'" * len(match[1]),
    )
    for power, primes in ((_SQUARED, "''"), ("", "'")):
        top, bottom = rf"d{power}{_GAP}", rf"d{_GAP}{_TIME}{power}(?!\w)"
        name = rf"({_NAME}){_ARGUMENT}{_GAP}"
        fraction, middle = rf"\\frac{_GAP}\{{{_GAP}", rf"\}}{_GAP}\{{{_GAP}"
        for pattern in (
            rf"{fraction}{top}{name}{middle}{bottom}{_GAP}\}}",
            rf"{fraction}{top}{middle}{bottom}{_GAP}\}}{_GAP}({_NAME})",
            rf"(?<![A-Za-z_]){top}{name}/{_GAP}{bottom}",
            rf"(?<![A-Za-z_]){top}/{_GAP}{bottom}{_GAP}({_NAME})",
        ):
            source = source.sub(pattern, rf" \1{primes}")
    return source.sub(r"(?<=\w) {0,2}('{1,3})(_\w+|\d+(?= {0,9}=))", r"\2\1")
