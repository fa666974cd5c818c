"""The characteristic roots of a delay equation's equilibria."""

from dash.development.base_component import Component

from components.dashboard.panel import LOOK, Filling, host, panel
from components.dashboard.plots import drawn, frame_size, legend, plot, plot_outputs
from components.job import Job
from components.page.closeup import PORTRAIT_KEYS, PORTRAIT_READS, framed_portrait
from components.page.keys import style_of
from components.panels.tabs import tab
from dynamics.figures.roots import roots_sheet


@tab("tab", "roots", "Characteristic roots", applies_to=lambda model: model.delay)
def layout() -> Component:
    return host(
        "roots", plot("roots", "Characteristic roots in the complex plane"), legend("roots"), className="figure"
    )


@panel(
    "roots", *plot_outputs("roots"), keys=(*PORTRAIT_KEYS, *LOOK), reads=PORTRAIT_READS, sized_by="roots-plot", live=0
)
def fill(job: Job) -> Filling:
    return drawn("roots", roots_sheet(framed_portrait(job)[1].equilibria, frame_size(job), style_of(job)), job)
