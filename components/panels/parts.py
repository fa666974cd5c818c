"""Parts that several panels use. Scripts find a control by its `data-action`, and a message by `data-problem`."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

GRAPH_CONFIG: Any = {"displayModeBar": False, "doubleClick": False, "showTips": False, "showSendToCloud": False}


def attributes(**named: Any) -> dict[str, Any]:
    """`data_action="x"` becomes data-action="x"."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def button(label: str, action: str, **more: Any) -> Component:
    return html.Button(label, **attributes(data_action=action, **more))


def icon(name: str, label: str, **more: Any) -> Component:
    return html.Button(className=f"icon {name}", title=label, **attributes(aria_label=label, **more))


def choice(label: str, key: str, value: str, **more: Any) -> Component:
    """A button that sets a key of the link, and looks pressed while the key has that value."""
    return html.Button(label, value=value, **attributes(data_choice=key, **more))


def switcher(label: str, buttons: list[Component], look: str = "tabs") -> Component:
    return html.Div(buttons, className=look, role="group", **attributes(aria_label=label))


def when(key: str, value: str, children: list[Component], look: str = "") -> Component:
    return html.Div(children, className=look, hidden=True, **attributes(data_when=f"{key}={value}"))


def problem(key: str, **more: Any) -> Component:
    return html.P(className="problem", role="alert", **attributes(data_problem=key, **more))


def scrolling(label: str, children: list[Component], **more: Any) -> Component:
    """The keyboard can reach it, to scroll it."""
    return html.Div(children, className="scrolling", role="group", tabIndex=0, **attributes(aria_label=label, **more))


def plot(name: str, label: str, *overlays: Component) -> Component:
    """A plotly graph, and the canvas that stands in for it while things move."""
    layers = [dcc.Graph(id=f"{name}-graph", config=GRAPH_CONFIG, responsive=False), html.Canvas()]
    if not overlays:
        return html.Div(layers, id=f"{name}-plot", className="plot", role="img", **attributes(aria_label=label))
    return html.Div(
        [*layers, html.Div(className="cross"), *overlays],
        id=f"{name}-plot",
        className="plot movable",
        role="application",
        tabIndex=0,
        **attributes(aria_label=label, aria_describedby="plot-keys", aria_busy="true"),
    )


def zoom_buttons(name: str) -> Component:
    moves = (("in", "Zoom in"), ("out", "Zoom out"), ("home", "Usual view"))
    buttons = [icon(move, label, data_zoom=move, data_plot=name) for move, label in moves]
    return switcher(f"Zoom the {name}", buttons, "zoom")


def legend(name: str) -> Component:
    return html.Div(
        id=f"{name}-legend", className="legend", role="group", tabIndex=0, **attributes(aria_label="Legend")
    )


def panel(name: str, label: str, children: list[Component], look: str = "") -> Component:
    """Embed mode shows or hides each of these."""
    return html.Section(children, className=f"{name} {look}".strip(), **attributes(data_panel=name, aria_label=label))
