"""An equation between vectors, written out as one equation for each component."""

import re

from dynamics.model.text.source import Source

Rows = list[list[str]]

_MATRIX = r"\\begin ?\{([pbv]matrix)\}((?:[^\\]|\\\\|\\(?!begin|end)){1,4000}+)\\end ?\{\1\}"
_BY_TIME = r"(?:\\frac ?\{ ?d ?\} ?\{ ?dt ?\}|\{\\frac ?\{ ?d ?\} ?\{ ?dt ?\}\}|d ?/ ?dt)"
_EQUATION = (
    rf"^[ \t$]{{0,80}}({_BY_TIME})?[ \t]{{0,9}}([(\[][^=\n]{{1,400}}[)\]])(['′]?)[ \t&]{{0,9}}=([^=\n]{{1,8000}})$"
)


def with_components(source: Source) -> Source:
    source = source.sub(_MATRIX, _as_brackets).sub(r"\\(?:left|right)(?=[(\[)\]])", "")
    return source.sub(_EQUATION, _components)


def _as_brackets(match: re.Match[str]) -> str:
    rows = (row.replace("&", ",").replace("\n", " ") for row in match[2].split("\\\\") if row.strip())
    return f"[{';'.join(rows)}]"


def _components(match: re.Match[str]) -> str:
    by_time, left, prime, right = match.groups()
    names = _column(_rows(left))
    if not names[1:]:
        return match[0]
    terms = [_term(text, len(names)) for text in _cut(right.rstrip(" \t$.,;"), "+-", keeps=True) if text.strip()]
    if not terms or not all(terms):
        return match[0]
    suffix = "'" if by_time or prime else ""
    primed = (name.strip() + suffix for name in names)
    return "; ".join(f"{name} = {' '.join(parts)}" for name, *parts in zip(primed, *terms, strict=True))


def _term(text: str, count: int) -> list[str]:
    """A vector, or a matrix times one, with any factor before it. It is empty if it is neither."""
    brackets = [part for part in _cut(text, "", keeps=True) if part.strip(" *")]
    vector = _column(_rows(brackets[-1])) if brackets else []
    matrix = _rows(brackets[-2]) if brackets[1:] else []
    is_product = len(matrix) == count and all(len(row) == len(vector) for row in matrix)
    factor = "".join(brackets[: -2 if is_product else -1]).strip()
    if is_product:
        vector = [" + ".join(f"({entry})*({item})" for entry, item in zip(row, vector, strict=True)) for row in matrix]
    if len(vector) != count:
        return []
    return [f"{factor} ({item})" if factor else item for item in vector]


def _rows(text: str) -> Rows:
    text = text.strip()
    if text[:1] not in ("(", "["):
        return []
    rows = [_cut(row, ",") for row in _cut(text[1:-1], ";")]
    inner = (
        [_rows(item) for item in rows[0]] if len(rows) == 1 and all(one.strip()[:1] == "[" for one in rows[0]) else []
    )
    return [row[0] for row in inner] if inner else rows


def _column(rows: Rows) -> list[str]:
    return rows[0] if len(rows) == 1 else [row[0] for row in rows] if all(len(row) == 1 for row in rows) else []


def _cut(text: str, signs: str, *, keeps: bool = False) -> list[str]:
    """At these signs outside all brackets. With none, before and after each bracket."""
    pieces, depth = [""], 0
    for character in text:
        if depth == 0 and (character in signs or (not signs and character in "([")):
            pieces.append("")
            if not keeps:
                continue
        pieces[-1] += character
        depth += (character in "([{") - (character in ")]}")
        if depth == 0 and not signs and character in ")]":
            pieces.append("")
    return pieces
