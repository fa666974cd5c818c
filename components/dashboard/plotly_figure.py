"""A sheet as a plotly figure, in a plain dict, which is twenty times quicker to make than a go.Figure.

Its axes count pixels, since data axes would lose digits in a deep zoom. assets/scripts/plots/painter.js paints the same
figure on a canvas, so it must know every attribute used here.
"""

import html
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
import orjson

from dynamics.figures.sheet import Sheet
from dynamics.figures.style import DASHES, LABEL_SIZE, POLYGONS, Area, Line, Mark, Markers, Style
from dynamics.figures.text import plain
from dynamics.figures.ticks import Ticks

Trace = dict[str, Any]

FONT = "-apple-system, BlinkMacSystemFont, 'Segoe UI', Roboto, 'Liberation Sans', Arial, sans-serif"
_TYPE_SIZE = 12
_LONGEST_UPRIGHT_TITLE = 2  # on its side, a lone ω reads as a 3


class Margins(NamedTuple):
    left: int
    right: int
    top: int
    bottom: int

    @classmethod
    def of(cls, style: Style) -> "Margins":
        return cls(round(58 * style.scale), round(14 * style.scale), 8, round(36 * style.scale))

    def wider_by(self, across: int, up: int) -> "Margins":
        return Margins(self.left + across, self.right + across, self.top + up, self.bottom + up)


@lru_cache(maxsize=512)
def inert(text: str) -> str:
    """plotly reads a subset of HTML in its texts, and TeX between dollar signs."""
    return html.escape(plain(text), quote=False).replace("$", "&#36;").replace("\n", "<br>")


def css_tint(style: Style, place: int | None) -> str:
    colour, opacity = style.tint(place)
    return f"rgba({','.join(map(str, bytes.fromhex(colour[1:])))},{opacity})"


@cache
def marker_outline(symbol: str, radius: float) -> str:
    """An SVG path round the origin, for the canvas and the legend."""
    if symbol in POLYGONS:
        return "M" + "L".join(f"{one.real:.2f},{-one.imag:.2f}" for one in POLYGONS[symbol] * radius) + "Z"
    arm = radius if symbol == "x-thin" else radius / 2**0.5
    cross = f"M{arm},{arm}L{-arm},{-arm}M{arm},{-arm}L{-arm},{arm}"
    circle = f"M{radius},0A{radius},{radius} 0 1,1 0,{-radius}A{radius},{radius} 0 0,1 {radius},0Z"
    dot = "M0,0.5L0.5,0L0,-0.5L-0.5,0Z"
    return {"circle": circle, "circle-x": cross + circle, "circle-dot": circle + dot, "x-thin": cross}[symbol]


def coordinates(points: np.ndarray) -> dict[str, np.ndarray]:
    return {"x": points.real.round(2), "y": points.imag.round(2)}


def plotly_figure(sheet: Sheet, meta: dict[str, Any], *, for_canvas: bool, slack: complex = 0j) -> dict[str, Any]:
    """`meta` is for the scripts. For the canvas alone, everything may stay a trace.

    `slack` is the width and height that the frame leaves unused. It goes to the margins, half on each side.
    """
    frame, style, margins = sheet.frame, sheet.style, Margins.of(sheet.style)
    traces, shapes = [], []
    for mark in sheet.marks:
        # As a trace, a direction field would be hundreds of SVG nodes, and an area could have no holes.
        if isinstance(mark, Area) or (isinstance(mark, Line) and mark.is_backdrop and not for_canvas):
            shapes.append(_shape(mark, style))
        else:
            traces.append(_trace(mark, style))
    across, up = sheet.ticks
    inset = 0.7 * _TYPE_SIZE * style.scale
    title = {"xref": "paper", "yref": "paper", "xanchor": "center", "yanchor": "middle", "showarrow": False}
    angle = -90 if len(plain(up.title)) > _LONGEST_UPRIGHT_TITLE else 0
    ink, paper = style.colour("ink"), style.colour("paper")
    outer = margins.wider_by(int(slack.real / 2), int(slack.imag / 2))
    layout = {
        "width": frame.width + outer.left + outer.right,
        "height": frame.height + outer.top + outer.bottom,
        "margin": dict(zip("lrtb", outer, strict=True)) | {"autoexpand": False},
        "xaxis": _axis(style, across, frame.pixels(across.values, np.ones(len(across.values))).real, frame.width),
        "yaxis": _axis(style, up, _heights(sheet, up.values), frame.height),
        "shapes": shapes,
        "annotations": [
            title | {"text": inert(across.title), "x": 0.5, "y": 0, "yshift": inset - margins.bottom},
            title
            | {"text": inert(up.title) or " ", "x": 0, "y": 0.5, "xshift": inset - margins.left, "textangle": angle},
        ],
        "font": {"family": FONT, "size": _TYPE_SIZE * style.scale, "color": ink},
        "paper_bgcolor": paper,
        "plot_bgcolor": paper,
        "hoverlabel": {"bgcolor": paper, "font": {"color": ink}, "align": "left"},
        "showlegend": False,
        "dragmode": False,
        "hovermode": "closest",
        "hoverdistance": 10,
        "meta": {"box": frame.box, "log": frame.log, "slope": frame.slope} | meta,
    }
    return {"data": traces + _labels(sheet), "layout": layout}


def _heights(sheet: Sheet, values: list[float]) -> np.ndarray:
    across = np.full(len(values), 0.0 if sheet.frame.slope else 1.0)
    return sheet.frame.pixels(across, values).imag


def _axis(style: Style, ticks: Ticks, pixels: np.ndarray, length: float) -> dict[str, Any]:
    grey = style.colour("grey")
    marks = {"tickvals": pixels.round(2), "ticktext": list(map(inert, ticks.texts)), "tickangle": 0}
    frame = {"showline": True, "mirror": True, "showgrid": False, "zeroline": False, "ticks": "outside", "ticklen": 4}
    return (
        marks
        | frame
        | {"type": "linear", "range": [0, length], "fixedrange": True, "linecolor": grey, "tickcolor": grey}
    )


def _trace(mark: Mark, style: Style) -> Trace:
    trace: Trace = {"type": "scatter", "name": inert(mark.name), "hoverinfo": "skip", **coordinates(mark.points)}
    if isinstance(mark, Line):
        pattern = ",".join(f"{length * style.scale:g}px" for length in DASHES[mark.dash]) or "solid"
        line = {
            "color": style.colour(mark.colour),
            "width": mark.width * style.scale,
            "dash": pattern,
            "simplify": False,
        }
        return trace | {"mode": "lines", "line": line, "opacity": mark.opacity, "meta": {"kind": mark.kind}}
    assert isinstance(mark, Markers)
    is_arrow, size = mark.angles is not None, mark.size * style.scale
    marker = {
        "symbol": mark.symbol,
        "size": size,
        "color": style.colour(mark.colour if mark.filled else "paper"),
        "line": {"color": style.colour(mark.colour), "width": 0 if is_arrow else 1.5 * style.scale},
    }
    trace |= {"mode": "markers", "cliponaxis": is_arrow, "meta": {"outline": marker_outline(mark.symbol, size / 2)}}
    trace |= {"marker": marker | {"angle": mark.angles} if is_arrow else marker, "customdata": mark.values}
    return trace | {"hoverinfo": "text", "hovertext": list(map(inert, mark.hover))} if mark.hover else trace


def _shape(mark: Line | Area, style: Style) -> dict[str, Any]:
    shape = {"type": "path", "path": _svg_path(mark.points), "xref": "x", "yref": "y", "layer": "below", "opacity": 1}
    if isinstance(mark, Area):
        return shape | {"fillcolor": css_tint(style, mark.tint), "fillrule": "evenodd", "line": {"width": 0}}
    return shape | {"line": {"color": style.colour(mark.colour), "width": mark.width * style.scale}}


def _svg_path(points: np.ndarray) -> str:
    """JSON is the quickest way to write so many numbers. A break in it is [null,null]."""
    pairs = np.column_stack([points.real, points.imag]).round(1)
    pairs[np.isnan(points)] = np.nan
    text = orjson.dumps(pairs, option=orjson.OPT_SERIALIZE_NUMPY).decode()[2:-2].replace("],[", "L")
    return "".join(f"M{piece.strip('L')}" for piece in text.split("null,null") if piece.strip("L")) or "M0,0"


def _labels(sheet: Sheet) -> list[Trace]:
    style, labels = sheet.style, sheet.labels.placed
    if not labels:
        return []
    halo = ", ".join(f"{style.colour('paper')} {x}px {y}px 1px" for x in (-1, 1) for y in (-1, 1))
    font = {"color": [style.colour(label.colour) for label in labels], "size": LABEL_SIZE * style.scale, "shadow": halo}
    trace = {"type": "scatter", "mode": "text", "name": "labels", "hoverinfo": "skip", "textfont": font}
    centres = coordinates(np.array([label.centre for label in labels], complex))
    return [trace | centres | {"text": [inert(label.text) for label in labels]}]
