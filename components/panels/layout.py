"""The whole page."""

from itertools import groupby

from dash import html
from dash.development.base_component import Component

import dynamics
from components.panels.dialogs import dialogs
from components.panels.parts import attributes, button, icon, problem
from components.panels.sidebar import sidebar
from components.panels.stage import stage
from dynamics.model.catalogue import catalogue_ids

PLOT_KEYS = "Arrow keys move a cross and Enter clicks at it. Shift with an arrow pans; plus and minus zoom."


def layout() -> Component:
    banner = [problem("page", id="page-problem"), icon("close", "Dismiss", data_action="dismiss")]
    page = html.Div(
        [
            _header(),
            html.Div(
                [html.P(id="connection", role="status"), html.Div(banner, className="banner")], className="banners"
            ),
            html.Main([sidebar(), stage()]),
            html.A("Open in Separatrix", id="full-page", href=".", target="_blank"),
            html.P(id="announcement", className="for-readers", role="status"),
            html.P(PLOT_KEYS, id="plot-keys", hidden=True),
            *dialogs(),
        ],
        id="page",
    )
    _leave_clicks_to_scripts(page)
    return page


def _header() -> Component:
    models = [dynamics.load_model(id) for id in catalogue_ids()]
    groups = [
        html.Optgroup([html.Option(model.title, value=model.id) for model in members], label=group)
        for group, members in groupby(models, key=lambda model: model.group)
    ]
    typed = html.Option("Your equations", value="", hidden=True)
    return html.Header(
        [
            html.H1("Separatrix"),
            html.Select([typed, *groups], id="model-choice", **attributes(aria_label="Model")),
            button("Figures", "dialog", value="gallery", title="The papers’ figures, and other views worth seeing"),
            html.Span(className="spacer"),
            button("Copy link", "copy-link"),
            button("Share", "dialog", value="share", title="QR code, and code for embedding"),
            button("Export", "dialog", value="export"),
            icon("projector", "Projector mode", id="projector", data_action="projector"),
            icon("moon", "Dark theme", id="theme", data_action="theme"),
            button("?", "dialog", value="help", aria_label="Help", title="Help", className="round"),
        ]
    )


def _leave_clicks_to_scripts(component: object) -> None:
    """Dash would count each click, and render the element again."""
    if isinstance(component, list):
        for child in component:
            _leave_clicks_to_scripts(child)
    elif isinstance(component, Component) and hasattr(component, "children"):
        component.disable_n_clicks = True  # type: ignore[attr-defined]
        _leave_clicks_to_scripts(component.children)
