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
from components.page.keys import CHOICES, chosen, is_shown, may_have_bt, style_of
from components.page.plane_view import PLANE_KEYS, PlaneView, bt_view, dot_of, plane_view, region_numbers, regions_of
from components.panels import atlas
from components.panels.tabs import regions as region_list
from dynamics import InputError
from dynamics.entry.trace_determinant import trace_determinant_axes
from dynamics.figures.atlas import Atlas
from dynamics.figures.plane import curve_name, plane_sheet
from dynamics.methods.lines import nearest_on
from dynamics.results.diagrams import Curve, Pair

# What is being worked on while each stage is on screen
_COMING = {"whole": "Finding loops and cycles…", "regions": "Tinting regions…", "atlas": "Drawing the atlas…"}
_ANY_SIZE = 480, 380  # pixels in which nearness is measured


def layout() -> Component:
    dot = button(
        [html.B(id="dot-region"), html.Span("drag me")], id="dot", className="handle", aria_describedby="dot-words"
    )
    figure = plot("plane", "Parameter plane", dot, is_movable=True)
    warnings = scrolling("Notes on the plane", id="plane-notes", className="scrolling under-plot")
    parts = atlas.grid_round(figure), legend("plane"), warnings, region_list.beside_plane(), dcc.Store(id="landing")
    return host("plane", *parts, className="figure")


def _stages(job: Job) -> list[str]:
    if job.switch("atlas"):
        return ["quick", "whole", "regions", "atlas"]
    return ["quick", "whole", "regions"] if is_shown(job, "regions") else ["quick", "whole"]


@panel(
    "plane",
    *plot_outputs("plane"),
    *("plane-progress.children", "plane-notes.children", "tour-offer.hidden"),
    *(f"coords-{value}.hidden" for value in CHOICES["coords"]),
    *atlas.OUTPUTS,
    keys=(PARAMETERS, *PLANE_KEYS, *LOOK, "hide", "atlas"),
    ignores="plane",
    reads=("regions", region_list.TINTED, "view", PARAMETERS),
    sized_by="plane-plot",
    live=0,
    is_slow=True,
    # After a pan the old curves stay until the new ones come: the quick ones would only take some away.
    stages=Stages(_stages, resumes_after=("window", "muwindow", "tracewindow", "size", *LOOK, "hide", "atlas")),
)
def fill(job: Job) -> Filling:
    stages, stage = _stages(job), job.text("stage")
    view = plane_view(job, quick=stage == "quick")
    warnings, regions, numbers, cards = list(view.diagram.warnings), None, None, Atlas((), ())
    if stage in ("regions", "atlas"):
        regions, (numbers, codes) = regions_of(job, view), region_numbers(job, view)
        news = {"regions": codes, region_list.TINTED: region_list.stamp(job)}
        if any(text != job.text(key) for key, text in news.items()):
            change_link(news)
        warnings += regions.warnings
    if stage == "atlas" and regions and numbers is not None:
        cards = atlas.cards_for(job, view, regions, numbers)
        warnings += cards.warnings
    look: dict[str, Any] = {"regions": regions, "numbers": numbers, "approximations": is_shown(job, "approximations")}
    dot = None if cards.cards else dot_of(job)
    sheet = plane_sheet(view.axes, frame_size(job), style_of(job), dot=dot, draws_dot=False, keys=cards.keys, **look)
    coming = "".join(_COMING[name] for name in stages[stages.index(stage) + 1 :][:1])
    # Those from reading the equations stand under the sentence.
    own_warnings = [warning for warning in dict.fromkeys(warnings) if warning not in job.model.warnings]
    coordinates = _coordinates(job, view)
    return {
        **atlas.placed(job, view, cards.cards),
        **drawn("plane", sheet, job, map=view.mapping()),
        "plane-progress.children": "Quick curves only" if job.switch("live") else coming,
        "plane-notes.children": notes(own_warnings, view.remark()),
        "tour-offer.hidden": not any(point.unfolding for point in view.bt_points),
        **{f"coords-{value}.hidden": value not in coordinates for value in CHOICES["coords"]},
    }


def _coordinates(job: Job, view: PlaneView) -> set[str]:
    """Those that can do something here, and any that is in use. None if there is no choice."""
    offered = {"parameters", chosen(job, "coords")}
    if trace_determinant_axes(job.model, job.values, view.diagram.plane):
        offered.add("trace")
    elif may_have_bt(job.model):
        # A zoom may have left the point outside the window. Looking for it there must not delay the first curves.
        points = view.bt_points or (() if job.text("stage") == "quick" else bt_view(job).bt_points)
        if points:
            offered |= {"offsets", "mu"} if any(point.unfolding for point in points) else {"offsets"}
    return offered if len(offered) > 1 else set()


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
