"""The bar along the top."""

from itertools import groupby

from dash import State, html
from dash.development.base_component import Component

import dynamics
from components.dashboard.controls import button, icon, options_of, picked, select, sets, true_or_false
from components.dashboard.rules import Rule
from components.dashboard.store import action, open_link
from components.job import Job
from components.page.keys import presentation, style_of
from components.page.opening import welcome_to
from dynamics.model.catalogue import catalogue_ids


def layout() -> Component:
    models = [dynamics.load_model(id) for id in catalogue_ids()]
    groups = [
        html.Optgroup(options_of({str(model.id): model.title for model in members}), label=group)
        for group, members in groupby(models, key=lambda model: model.group)
    ]
    typed = html.Option("Your equations", value="", hidden=True)
    projector = icon(
        "projector",
        "Projector mode",
        aria_pressed=true_or_false(lambda link: link.switch("projector")),
        **sets(lambda link: {"projector": None if link.switch("projector") else "1"}),
    )
    theme = icon(
        "moon",
        "Dark theme",
        aria_pressed=true_or_false(lambda link: style_of(link).dark),
        **sets(lambda link: {"theme": "light" if style_of(link).dark else "dark"}),
    )
    return html.Header(
        [
            html.H1("Separatrix"),
            select("model-choice", "Model", [typed, *groups], Rule(lambda link: link.text("model"))),
            button("Figures", data_dialog="gallery", title="The papers’ figures, and other views worth seeing"),
            html.Span(className="spacer"),
            button("Copy link", data_copy=""),
            button("Share", data_dialog="share", title="QR code, and code for embedding"),
            button("Export", data_dialog="export"),
            projector,
            theme,
            button("?", data_dialog="help", aria_label="Help", title="Help", className="round"),
        ]
    )


@action(picked("model-choice"), State("model-choice", "data-picked"))
def open_model(job: Job, id: str) -> None:
    open_link([*welcome_to(id), *presentation(job)])
