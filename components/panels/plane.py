"""The parameter plane: quick curves first, then the whole diagram, then the regions, and then any atlas."""

from dataclasses import replace
from typing import Any

import numpy as np
from dash import ALL, Input, State, ctx, dcc, html
from dash.development.base_component import Component

from components.dashboard.controls import button, notes, scrolling
from components.dashboard.panel import LOOK, PARAMETERS, Filling, Stages, host, panel
from components.dashboard.plots import drawn, frame_size, legend, plot, plot_outputs
from components.dashboard.store import action, change_link
from components.job import Job
from components.page.keys import is_shown, style_of
from components.page.plane_view import PLANE_KEYS, PlaneView, dot_of, plane_view, region_numbers, regions_of
from components.panels import atlas
from components.panels.tabs.regions import region_rows
from dynamics import InputError
from dynamics.figures.plane import curve_name, plane_sheet
from dynamics.methods.lines import nearest_on
from dynamics.results.diagrams import Curve, Pair

# What is being worked on while each stage is on screen
_COMING = {"whole": "Finding loops and cycles…", "regions": "Tinting regions…", "atlas": "Drawing the atlas…"}
_ANY_SIZE = 480, 380  # pixels in which nearness is measured


def layout() -> Component:
    dot = button(html.Span("drag me"), id="dot", className="handle")
    figure = plot("plane", "Parameter plane", dot, is_movable=True)
    warnings = scrolling("Notes on the plane", id="plane-notes", className="scrolling under-plot")
    return host(
        "plane", atlas.grid_round(figure), legend("plane"), warnings, dcc.Store(id="landing"), className="figure"
    )


def _stages(job: Job) -> list[str]:
    has_atlas = job.switch("atlas")
    return ["quick", "whole", *["regions"] * (has_atlas or is_shown(job, "regions")), *["atlas"] * has_atlas]


@panel(
    "plane",
    *plot_outputs("plane"),
    *("plane-progress.children", "plane-notes.children", "region-list.children", "tour-offer.hidden"),
    *atlas.OUTPUTS,
    keys=(PARAMETERS, *PLANE_KEYS, *LOOK, "hide", "atlas"),
    ignores="plane",
    reads=("regions", "view", PARAMETERS),
    sized_by="plane-plot",
    live=0,
    is_slow=True,
    # After a pan the old curves stay until the new ones come: the quick ones would only take some away.
    stages=Stages(_stages, resumes_after=("window", "muwindow", "size", *LOOK, "hide", "atlas")),
)
def fill(job: Job) -> Filling:
    stages, stage = _stages(job), job.text("stage")
    view = plane_view(job, quick=stage == "quick")
    warnings, regions, numbers = list(view.diagram.warnings), None, None
    filling: Filling = {"region-list.children": [], **atlas.emptied()}
    if stage in ("regions", "atlas"):
        regions, (numbers, codes) = regions_of(job, view), region_numbers(job, view)
        if codes != job.text("regions"):
            change_link({"regions": codes})
        warnings += regions.warnings
        filling["region-list.children"] = region_rows(view, regions, numbers, style_of(job))
    look: dict[str, Any] = {"regions": regions, "numbers": numbers, "approximations": is_shown(job, "approximations")}
    sheet = plane_sheet(view.axes, frame_size(job), style_of(job), dot=dot_of(job), draws_dot=False, **look)
    if stage == "atlas" and regions and numbers is not None:
        cards = atlas.cards_for(job, view, regions, numbers)
        filling |= atlas.placed(job, view, sheet, cards.cards)
        warnings += cards.warnings
    coming = "".join(_COMING[name] for name in stages[stages.index(stage) + 1 :][:1])
    # Those from reading the equations stand under the sentence.
    own_warnings = [warning for warning in dict.fromkeys(warnings) if warning not in job.model.warnings]
    return filling | {
        **drawn("plane", sheet, job, map=view.mapping()),
        "plane-progress.children": "Quick curves only" if job.switch("live") else coming,
        "plane-notes.children": notes(own_warnings, view.remark()),
        "tour-offer.hidden": not any(point.unfolding for point in view.bt_points),
    }


@action(Input("landing", "data"), State("landing", "data"), problem="plane-problem", is_slow=True)
def land_at_click(job: Job, click: dict[str, Any]) -> None:
    """The click has the curve's `name` and its place `at` on the axes."""
    view, (across, up) = plane_view(job), click["at"]
    _land(job, view, click["name"], complex(replace(view.axes.frame(*_ANY_SIZE), slope=0).pixels([across], [up])[0]))


@action(Input({"land": ALL}, "n_clicks"), problem="plane-problem", is_slow=True)
def land_from_legend(job: Job) -> None:
    view = plane_view(job)
    x, y = view.axes.to_axes(*view.axes.from_parameters(*dot_of(job)))
    (dot,), (width, height) = view.axes.frame(*_ANY_SIZE).pixels([x], [y]), _ANY_SIZE
    _land(job, view, ctx.triggered_id["land"], complex(np.clip(dot.real, 0, width), np.clip(dot.imag, 0, height)))


def _land(job: Job, view: PlaneView, name: str, pixel: complex) -> None:
    """Puts the dot on the nearest true curve of this name."""
    frame = view.axes.frame(*_ANY_SIZE)

    def nearest_place(curve: Curve) -> tuple[float, Pair]:
        pixels = frame.pixels(*view.axes.to_axes(curve.p1, curve.p2))
        nearest = nearest_on(np.column_stack([pixels.real, pixels.imag]), np.array([pixel.real, pixel.imag]))
        start, end = curve.line()[nearest.segment : nearest.segment + 2]
        first, second = (start + nearest.share * (end - start)).tolist()
        return nearest.distance, (first, second)

    everything = view.diagram.curves + (regions_of(job, view).curves if name.startswith("NF") else ())
    curves = [curve for curve in everything if not curve.asymptotic and curve_name(curve) == name and len(curve.p1) > 1]
    curve = min(curves, key=lambda curve: nearest_place(curve)[0], default=None)
    landed = curve.snap(*nearest_place(curve)[1]) if curve and curve.snap else None
    if landed is None:
        kind = name.partition(":")[0][:8]
        raise InputError(f"The {kind} curve could not be located to full precision here, so the dot has not moved.")
    change_link(view.keys_for(view.axes.to_parameters(*landed)))
