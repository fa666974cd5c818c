"""The orbits: their time series, their list, and the ways to start one."""

from typing import Any

from dash import ALL, Input, State, dcc, html, set_props
from dash.development.base_component import Component

from components.dashboard.controls import button, icon, scrolling, sets, text_box, typed
from components.dashboard.panel import LOOK, Filling, host, panel
from components.dashboard.plots import blank, drawn, frame_size, legend, plot, plot_outputs
from components.dashboard.store import action, change_link
from components.job import Job
from components.link import MAX_ORBITS
from components.page.closeup import PORTRAIT_KEYS, PORTRAIT_READS, framed_portrait
from components.page.keys import checked, chosen, style_of
from components.panels.tabs import tab
from components.query import write_numbers
from dynamics import InputError
from dynamics.figures import wording
from dynamics.figures.series import series_sheet
from dynamics.results.portrait import Orbit

_BOX, _PROBLEM = {"box": "orbit", "key": "orbit"}, {"problem": "orbit", "key": "orbit"}


@tab("tab", "series", "Orbits and time series")
def layout() -> Component:
    figure = host("series", plot("series", "The orbits against time"), legend("series"), className="figure")
    listing = scrolling("Orbits", html.Div(id="orbit-form"), host("orbit-rows", html.Ul(id="orbit-list")))
    return html.Div(
        [figure, host("orbits", listing, className="figure"), dcc.Store(id="portrait-click")], className="beside"
    )


@panel(
    "series",
    *plot_outputs("series"),
    keys=(*PORTRAIT_KEYS, *LOOK),
    reads=PORTRAIT_READS,
    sized_by="series-plot",
    live=0,
)
def fill_plot(job: Job) -> Filling:
    if not job.orbits:
        return blank("series")
    return drawn(
        "series", series_sheet(framed_portrait(job)[1].orbits, job.model.variables, frame_size(job), style_of(job)), job
    )


@panel("orbits", "orbit-form.children", keys=("time",))
def fill_form(job: Job) -> Filling:
    start, start_problem = text_box(
        "orbit", "orbit", "Starting point of an orbit", placeholder=", ".join(job.model.symbols)
    )
    time, time_problem = text_box("value", "time", "How long orbits run", job.text("time"), placeholder="time")
    return {"orbit-form.children": [start, button("Add", id={"add-orbit": 0}), time, start_problem, time_problem]}


@panel("orbit-rows", "orbit-list.children", keys=PORTRAIT_KEYS, reads=PORTRAIT_READS, live=500)
def fill_list(job: Job) -> Filling:
    starts, orbits = [write_numbers(start) for start in job.orbits], framed_portrait(job)[1].orbits
    rows = [_row(orbit, job.orbits[place], starts[:place] + starts[place + 1 :]) for place, orbit in enumerate(orbits)]
    return {"orbit-list.children": rows}


def _row(orbit: Orbit, start: tuple[float, float], others: list[str]) -> Component:
    place, words = wording.coordinates(*start, digits=4), f"t = {wording.number(orbit.t[-1], 4)}"
    if orbit.end != "time":
        words = f"{wording.ENDINGS[orbit.end]}, {words}"
    if orbit.backward and orbit.backward.end in ("singular", "budget"):
        words += f"; its past {wording.ENDINGS[orbit.backward.end]}"
    remove = icon("close", f"Remove the orbit from {place}", **sets({"orbit": others}))
    return html.Li([html.Span([f"{place} ", html.Small(words)]), remove])


@typed("orbit", on_leaving=False)
def add_typed(job: Job, key: str, text: str) -> None:
    if start := checked(job, key, text)[1]:
        _add(job, start)
        set_props(_BOX, {"value": ""})


@action(Input({"add-orbit": ALL}, "n_clicks"), State({"box": "orbit", "key": ALL}, "value"), problem=lambda: _PROBLEM)
def add_by_button(job: Job, texts: list[str]) -> None:
    add_typed(job, "orbit", texts[0] or "")


@action(Input("portrait-click", "data"), State("portrait-click", "data"))
def add_at_click(job: Job, click: dict[str, Any]) -> None:
    """A population cannot start below zero, so a click there means the axis."""
    _add(job, write_numbers(max(value, 0) if job.model.quadrant else value for value in click["at"]))


def _add(job: Job, start: str) -> None:
    starts = [write_numbers(other) for other in job.orbits]
    if len(starts) >= MAX_ORBITS:
        raise InputError(f"The limit is {MAX_ORBITS} orbits. Remove one first.")
    if start not in starts:
        change_link({"orbit": [*starts, start], **({"tab": "series"} if chosen(job, "tab") == "table" else {})})
