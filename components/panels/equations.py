"""The open model: its equations and where they come from."""

from dash import html
from dash.development.base_component import Component

from components.dashboard.controls import button, notes, scrolling
from components.dashboard.formulas import equations
from components.dashboard.panel import Filling, host, panel
from components.dashboard.sections import enlarger, section
from components.job import Job
from components.panels import editor


def layout() -> Component:
    offers = [button("Edit these equations", id="edit"), button("New", id="edit-blank"), enlarger("equations")]
    card = [
        scrolling("Equations", id="equations", className="formulas"),
        html.Div(id="citation"),
        html.Div(offers, className="offers"),
    ]
    return section("equations", "Model", host("model", html.Div(card, id=editor.CARD)), editor.layout())


@panel("model", "equations.children", "citation.children")
def fill(job: Job) -> Filling:
    model = job.model
    lines = [model.description, model.citation and html.Cite(model.citation)]
    doubts = notes(guess.message for guess in model.reading.guesses)
    return {
        "equations.children": equations(model.tex),
        "citation.children": [*doubts, *(html.P(line) for line in lines if line)],
    }
