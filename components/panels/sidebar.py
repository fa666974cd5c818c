"""The model: its equations or their editor, its sliders, and the layers."""

from dash import html
from dash.development.base_component import Component

from components.panels.parts import attributes, button, icon, panel

EXAMPLE = "x' = a x - x y\ny' = x y - b y\na = 3; b = 2\n\nor paste or drop an XPPAUT file"


def sidebar() -> Component:
    card = [
        html.Div(id="equations", className="formulas", tabIndex=0, role="group", **attributes(aria_label="Equations")),
        html.Div(id="citation"),
        html.Div([button("Edit these equations", "edit", id="edit"), button("New", "edit-blank")], className="offers"),
    ]
    return html.Div(
        [
            panel("equations", "Model", [html.Div(card, id="model-card"), _editor()]),
            panel("sliders", "Parameters", [html.Div(id="sliders")]),
            panel("layers", "Layers", [html.Div(id="layers")]),
        ],
        className="sidebar",
    )


def _editor() -> Component:
    named = attributes(aria_label="Equations to edit", aria_describedby="editor-error")
    return html.Div(
        [
            html.Div(
                [html.H2("Equations"), icon("close", "Close the editor", data_action="edit-close")], className="head"
            ),
            html.Textarea(id="editor-text", rows=8, spellCheck="false", placeholder=EXAMPLE, **named),
            html.Pre(id="editor-place", **attributes(aria_hidden="true")),
            html.P(id="editor-error", className="problem", role="alert"),
            html.Div(id="reading", className="formulas", tabIndex=0, role="group", **attributes(aria_label="As read")),
            html.P(id="reading-notes", className="remark"),
            html.Div(id="editor-options"),
            html.Div(
                [
                    button("Apply", "edit-apply", className="primary", title="Ctrl+Enter"),
                    button(
                        "Open a file", "choose-file", title="An XPPAUT .ode file; you can also drop one on the page"
                    ),
                    button("Save .ode", "save-ode", title="The model on screen, for XPPAUT"),
                ],
                className="offers",
            ),
        ],
        id="editor",
        hidden=True,
    )
