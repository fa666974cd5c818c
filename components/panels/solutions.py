"""Beside the phase line of a single equation: its solutions against time, on the slope field."""

from dash.development.base_component import Component

from components.dashboard.panel import LOOK, Filling, host, panel
from components.dashboard.plots import blank, drawn, frame_size, legend, plot, plot_outputs
from components.dashboard.rules import Rule
from components.job import Job
from components.page.closeup import PORTRAIT_KEYS, PORTRAIT_READS, framed_portrait
from components.page.keys import has_phase_line, style_of
from dynamics.figures.portrait import solutions_sheet


def layout() -> Component:
    figure = plot("solutions", "Solutions against time", is_movable=True)
    is_absent = Rule(lambda link: not has_phase_line(link.model))
    return host("solutions", figure, legend("solutions"), className="figure", hidden=is_absent)


@panel(
    "solutions",
    *plot_outputs("solutions"),
    keys=(*PORTRAIT_KEYS, *LOOK, "hide"),
    reads=PORTRAIT_READS,
    sized_by="solutions-plot",
    live=0,
)
def fill(job: Job) -> Filling:
    _, portrait = framed_portrait(job)
    if portrait.slopes is None:  # another model is being opened
        return blank("solutions")
    return drawn("solutions", solutions_sheet(portrait, frame_size(job), style_of(job), job.words("hide")), job)
