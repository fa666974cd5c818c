"""The plots, the sentence under them, and the lists under that."""

from dash import html
from dash.development.base_component import Component

from components.page.keys import CHOICES
from components.panels.parts import (
    attributes,
    button,
    choice,
    icon,
    legend,
    panel,
    plot,
    problem,
    scrolling,
    switcher,
    when,
    zoom_buttons,
)


def stage() -> Component:
    lower = [_story(), html.Div([_results(), _guide()], className="pair details")]
    return html.Div(
        [html.Div([_portrait(), _diagram()], className="pair plots"), html.Div(lower, className="lower")],
        className="stage",
    )


def _portrait() -> Component:
    head = [
        html.H2("Phase portrait"),
        html.Span("click to start an orbit", className="hint"),
        button("Clear orbits", "clear-orbits", id="clear-orbits", hidden=True),
        button("← Back", "zoom-back", id="zoom-back", hidden=True, title="To the view before the zoom"),
        zoom_buttons("portrait"),
    ]
    figure = plot("portrait", "Phase portrait", html.Canvas(id="particles", hidden=True), _progress("portrait"))
    return panel(
        "portrait",
        "Phase portrait",
        [html.Div(head, className="head"), problem("portrait"), figure, legend("portrait")],
    )


def _diagram() -> Component:
    kinds = [
        choice("Plane", "diagram", "plane", data_offer="plane", title="Bifurcation curves in two parameters"),
        choice(
            "Branches",
            "diagram",
            "branches",
            data_action="show-branches",
            title="Equilibria and cycles against one parameter",
        ),
    ]
    coordinates = [
        choice(label, "coords", value, data_action="coordinates", title=meaning)
        for label, value, meaning in (
            ("parameters", "parameters", "The model’s own parameters"),
            ("offsets", "offsets", "Their offsets from a BT point"),
            ("μ₁, μ₂", "mu", "Coordinates at a BT point in which its thin regions are wide"),
        )
    ]
    plane_tools = [
        html.Span(id="plane-choice"),
        switcher("Coordinates", coordinates, "segments"),
        zoom_buttons("plane"),
    ]
    head = [
        switcher("Kind of diagram", kinds, "tabs titles"),
        when("diagram", "plane", plane_tools, "tools"),
        when("diagram", "branches", [html.Span(id="branches-choice"), zoom_buttons("branches")], "tools"),
    ]
    dot = html.Button(
        html.Span("drag me"), id="dot", className="handle", hidden=True, **attributes(aria_label="The dot")
    )
    marker = html.Button(id="marker", className="handle", hidden=True, **attributes(aria_label="The parameter’s value"))
    figures = [
        when("diagram", name, [problem(name), plot(name, label, handle, _progress(name)), legend(name)], "figure")
        for name, label, handle in (("plane", "Parameter plane", dot), ("branches", "One-parameter diagram", marker))
    ]
    return panel("diagram", "Bifurcation diagram", [html.Div(head, className="head"), *figures])


def _progress(name: str) -> Component:
    return html.Span(id=f"{name}-progress", className="progress")


def _story() -> Component:
    """Warnings stay even when an embedded page leaves out the sentence."""
    tour = [
        html.Div(
            [
                icon("previous", "Previous stop", id="tour-previous", data_action="tour-step", value="-1"),
                icon("play", "Play the tour", id="tour-play", data_action="tour-play"),
                icon("next", "Next stop", id="tour-next", data_action="tour-step", value="1"),
            ],
            className="offers",
        ),
        html.P([html.B(id="tour-title"), " ", html.Span(id="tour-text")], role="status"),
        icon("close", "End the tour", data_action="tour-end"),
    ]
    words = [
        html.Div(tour, id="tour", hidden=True),
        html.P(id="summary"),
        html.P([html.B(id="caption-title"), " ", html.Span(id="caption-text")], id="caption", hidden=True),
    ]
    notes = [
        html.Div([html.Div(id="portrait-notes"), html.Div(id="basin-notes")]),
        when("diagram", "plane", [html.Div(id="plane-notes")]),
        when("diagram", "branches", [html.Div(id="branches-notes")]),
    ]
    return html.Div(
        [panel("summary", "What the portrait shows", words), scrolling("Notes and warnings", notes, id="notes")],
        className="story",
    )


def _results() -> Component:
    tabs = [
        choice("Equilibria and cycles", "tab", "table"),
        choice("Orbits and time series", "tab", "series"),
        choice("Characteristic roots", "tab", "roots", data_offer="roots"),
    ]
    orbits = scrolling("Orbits", [html.Div(id="orbit-form"), html.Ul(id="orbit-list")], id="orbits")
    series = html.Div([plot("series", "The orbits against time"), legend("series")], className="figure")
    roots = html.Div([plot("roots", "Characteristic roots in the complex plane"), legend("roots")], className="figure")
    parts = [
        html.Div(switcher("Results", tabs), className="head"),
        when("tab", "table", [scrolling("Equilibria and cycles", [], id="findings")], "tab-page"),
        when("tab", "series", [series, orbits], "tab-page"),
        when("tab", "roots", [roots], "tab-page"),
    ]
    return panel("results", "Results", parts)


def _guide() -> Component:
    tabs = [choice(name.capitalize(), "guide", name) for name in CHOICES["guide"]]
    tour = button("Walk round the BT point", "tour", id="start-tour", hidden=True, className="primary")
    points = [html.Div(id="point-list"), problem("guide"), html.Div(id="degenerate-points", role="status")]
    plane = [
        html.Div([switcher("About the plane", tabs), tour], className="head"),
        when("guide", "regions", [scrolling("Regions", [], id="region-list")], "tab-page"),
        when("guide", "points", [scrolling("Special points", points)], "tab-page"),
        when(
            "guide",
            "formulas",
            [scrolling("Closed forms", [html.Div(id="formulas", className="formulas")])],
            "tab-page",
        ),
        when("guide", "key", [scrolling("What the curves and points mean", [], id="key")], "tab-page"),
    ]
    branches = [html.Div(html.H2("Bifurcations"), className="head"), scrolling("Bifurcations", [], id="branch-points")]
    parts = [when("diagram", "plane", plane, "figure"), when("diagram", "branches", branches, "figure")]
    return panel("guide", "About the diagram", parts)
