"""A plot's legend, as components under it."""

from functools import lru_cache
from typing import Any
from urllib.parse import quote

from dash import html
from dash.development.base_component import Component

from components.dashboard.plotly_figure import css_tint, marker_outline
from dynamics.figures import wording
from dynamics.figures.sheet import Sheet
from dynamics.figures.style import DASHES, Area, Line, Mark, Style
from dynamics.figures.text import plain

_LINE_SAMPLE = 22  # pixels
_SAMPLE = 14  # pixels


def svg_url(width: float, height: float, content: str) -> str:
    svg = f"<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width:g} {height:g}'>{content}</svg>"
    return f"data:image/svg+xml,{quote(svg, safe=' =/:,<>')}"


def legend_of(sheet: Sheet) -> list[Component]:
    named = sorted((mark for mark in sheet.marks if mark.name), key=lambda mark: isinstance(mark, Area))
    return [
        _entry(
            plain(mark.name),
            _sample(mark, sheet.style),
            _LINE_SAMPLE if isinstance(mark, Line) else _SAMPLE,
            sheet.style.scale,
            isinstance(mark, Line) and bool(mark.kind),
        )
        for mark in named
    ]


@lru_cache(maxsize=256)
def _entry(name: str, sample: str, width: int, scale: float, is_curve: bool) -> Component:
    """That of a curve is a button, which is the keyboard's way to land on the curve."""
    meaning, picture = wording.KINDS.get(name.partition(":")[0], ("", ""))[1], svg_url(width, _SAMPLE, sample)
    look: dict[str, Any] = {"style": {"backgroundImage": f'url("{picture}")', "--sample": f"{width * scale}px"}}
    if is_curve:
        return html.Button(name, id={"land": name}, title=f"{meaning} Click to put the dot on it.", **look)
    return html.Span(name, title=meaning, **look)


def _sample(mark: Mark, style: Style) -> str:
    if isinstance(mark, Area):
        return f"<path d='M0,0H{_SAMPLE}V{_SAMPLE}H0Z' fill='{css_tint(style, mark.tint)}'/>"
    colour, middle = style.colour(mark.colour), _SAMPLE / 2
    if isinstance(mark, Line):
        stroke = (
            f"stroke='{colour}' stroke-width='{mark.width}' stroke-dasharray='{' '.join(map(str, DASHES[mark.dash]))}'"
        )
        return f"<path d='M0,{middle}H{_LINE_SAMPLE}' {stroke}/>"
    paint = f"fill='{colour if mark.filled else style.colour('paper')}' stroke='{colour}' stroke-width='1.5'"
    return f"<path transform='translate({middle},{middle})' d='{marker_outline(mark.symbol, mark.size / 2)}' {paint}/>"
