"""A plot on the page: a plotly graph, the canvas that stands in for it while things move, and its legend."""

import base64
import zlib
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from components.dashboard.controls import attributes, icon, sets, switcher, true_or_false
from components.dashboard.legend import legend_of
from components.dashboard.panel import Filling
from components.dashboard.plotly_figure import Margins, plotly_figure
from components.dashboard.rules import Rule
from components.link import Link
from components.page.keys import size_of, style_of
from components.query import Changes
from dynamics.figures.sheet import Sheet

PLOT_KEYS = "plot-keys"  # the id of the text that tells a screen reader how to steer a plot
_SMALLEST_FRAME = 20
_GRAPH_CONFIG: Any = {"displayModeBar": False, "doubleClick": False, "showTips": False, "showSendToCloud": False}


def plot_outputs(name: str) -> tuple[str, ...]:
    """What the panel of the same name fills."""
    return f"{name}-graph.figure", f"{name}-legend.children"


def frame_size(link: Link) -> tuple[float, float]:
    """In pixels, for a panel that is sized by its plot."""
    (width, height), margins = size_of(link), Margins.of(style_of(link))
    return (
        max(width - margins.left - margins.right, _SMALLEST_FRAME),
        max(height - margins.top - margins.bottom, _SMALLEST_FRAME),
    )


def drawn(name: str, sheet: Sheet, link: Link, **meta: Any) -> Filling:
    width, height = frame_size(link)
    slack = complex(width - sheet.frame.width, height - sheet.frame.height)
    figure = plotly_figure(sheet, meta, for_canvas=link.switch("live"), slack=slack)
    figure["layout"]["datarevision"] = zlib.crc32(ascii(link.pairs).encode())  # tells the script when plotly is done
    return {f"{name}-graph.figure": figure, f"{name}-legend.children": legend_of(sheet)}


def blank(name: str) -> Filling:
    return {f"{name}-graph.figure": {"data": [], "layout": {"meta": {}}}, f"{name}-legend.children": []}


def picture_url(sheet: Sheet) -> str:
    from dynamics.figures.paper import thumbnail  # matplotlib loads when it is first needed

    return f"data:image/svg+xml;base64,{base64.b64encode(thumbnail(sheet)).decode()}"


def plot(name: str, label: str, *overlays: Component, is_movable: bool = False) -> Component:
    layers = [dcc.Graph(id=f"{name}-graph", config=_GRAPH_CONFIG, responsive=False), html.Canvas(), *overlays]
    if not is_movable:
        return html.Div(layers, id=f"{name}-plot", className="plot", role="img", **attributes(aria_label=label))
    return html.Div(
        [*layers, html.Div(className="cross"), html.Span(id=f"{name}-progress", className="progress")],
        id=f"{name}-plot",
        className="plot movable",
        role="application",
        tabIndex=0,
        **attributes(aria_label=label, aria_describedby=PLOT_KEYS),
    )


def legend(name: str) -> Component:
    named = attributes(aria_label=f"Legend of the {name}")
    return html.Div(id=f"{name}-legend", className="legend", role="group", tabIndex=0, **named)


def view_buttons(name: str, home: Any) -> Component:
    """`home` are the keys that lead to the usual view, as `sets` takes them."""

    def is_open(link: Link) -> bool:
        return link.text("ui.axes") == name

    def opening(link: Link) -> Changes:
        return {"ui.axes": None if is_open(link) else name}

    shortcut = Rule(lambda link: "Escape" if is_open(link) else "")
    buttons = [
        icon("in", "Zoom in", data_zoom=f"{name} 0.5"),
        icon("out", "Zoom out", data_zoom=f"{name} 2"),
        icon("home", "Usual view", **sets(home, reopen=True)),
        icon(
            "axes",
            f"Axes of the {name}",
            aria_expanded=true_or_false(is_open),
            aria_keyshortcuts=shortcut,
            **sets(opening),
        ),
    ]
    return switcher(f"View of the {name}", buttons, "zoom")
