"""The phase portrait, and its basins once the parameters rest."""

from dash import html
from dash.development.base_component import Component

from components.dashboard.controls import button, notes, sets
from components.dashboard.panel import LOOK, Filling, Stages, host, panel
from components.dashboard.plotly_figure import coordinates
from components.dashboard.plots import drawn, frame_size, legend, plot, plot_outputs, view_buttons
from components.dashboard.rules import Rule
from components.dashboard.sections import enlarger, head, section
from components.job import PORTRAITS, Job
from components.page.closeup import PORTRAIT_KEYS, PORTRAIT_READS, closeup_keys, framed_portrait
from components.page.keys import is_shown, log_of, style_of
from components.panels import axes, limits, solutions
from dynamics.entry.basins import compute_basins
from dynamics.figures.background import with_background_for
from dynamics.figures.portrait import portrait_sheet


def layout() -> Component:
    clear = button("Clear orbits", hidden=Rule(lambda link: not link.orbits), **sets({"orbit": None}))
    back = button(
        "← Back",
        title="To the view before this close-up",
        hidden=Rule(lambda link: not link.text("closeup")),
        **sets({"closeup": None}),
    )
    tools = view_buttons("portrait", dict.fromkeys(("view", "slant", "search", "closeup")))
    has_menus = Rule(lambda link: link.model.whole is not None)
    hint = html.Span("click to start an orbit", className="hint", hidden=has_menus)  # type: ignore[arg-type]
    figure = plot("portrait", "Phase portrait", html.Canvas(id="particles"), is_movable=True)
    return section(
        "portrait",
        "Phase portrait",
        head(html.H2("Phase portrait"), axes.layout(), hint, clear, back, tools, enlarger("portrait")),
        limits.layout("portrait"),
        html.Div(
            [host("portrait", figure, legend("portrait"), className="figure"), solutions.layout()], className="beside"
        ),
    )


@panel(
    "portrait",
    *plot_outputs("portrait"),
    "portrait-progress.children",
    "basin-notes.children",
    keys=(*PORTRAIT_KEYS, *LOOK, "hide", "show"),
    reads=PORTRAIT_READS,
    sized_by="portrait-plot",
    live=0,
    stages=Stages(lambda job: ("curves", "basins")[: 1 + is_shown(job, "basins")]),
)
def fill(job: Job) -> Filling:
    (framing, portrait), log, model = framed_portrait(job), log_of(job, "portrait"), job.model
    frame, basins, remarks = framing.frame(*frame_size(job), log), None, []
    assert portrait.request
    redrawn = with_background_for(frame, portrait, portrait.request)
    warnings = [warning for warning in redrawn.warnings if warning not in portrait.warnings]
    if job.text("stage") == "basins":
        basins = job.run(PORTRAITS, compute_basins, view=framing.view, search=job.portrait_search, log=log, at=job.at)
        warnings += [warning for warning in basins.warnings if warning not in model.warnings]
        remarks = list(basins.remarks)
    sheet = portrait_sheet(model, redrawn, frame, style_of(job), job.words("hide"), basins)
    has_particles = is_shown(job, "particles") and not portrait.delayed and portrait.at is None
    flow = coordinates(sheet.frame.pixels(redrawn.streamlines.x, redrawn.streamlines.y)) if has_particles else None
    meta = {"parameters": job.values, "flow": flow, "pinned": closeup_keys(framing)}
    is_waiting = is_shown(job, "basins") and not basins and not job.switch("live")
    progress = {"portrait-progress.children": "Finding basins…" if is_waiting else ""}
    return drawn("portrait", sheet, job, **meta) | progress | {"basin-notes.children": notes(warnings, *remarks)}
