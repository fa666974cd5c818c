"""The closed forms that the catalogue records for a model's curves."""

from dash import html
from dash.development.base_component import Component

from components.dashboard.controls import remark, scrolling
from components.dashboard.formulas import formula
from components.dashboard.panel import Filling, host, panel
from components.job import Job
from components.panels.tabs import tab
from dynamics.figures import wording

_NONE = "No closed form is recorded for this model. Its curves are computed from the equations."


@tab("guide", "formulas", "Formulas")
def layout() -> Component:
    return host(
        "closed-forms", scrolling("Closed forms", id="formulas", className="scrolling formulas"), className="figure"
    )


@panel("closed-forms", "formulas.children")
def fill(job: Job) -> Filling:
    parts = []
    for form in job.model.closed_forms:
        parts += [
            html.P([html.B(f"{form.kind}, {wording.kind_name(form.kind)}. "), form.note]),
            *map(formula, form.tex),
        ]
    return {"formulas.children": parts or [remark(_NONE)]}
