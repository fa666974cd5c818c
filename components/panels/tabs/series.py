"""The orbits: their time series, their list, and the ways to start one."""

from functools import partial
from typing import Any

from dash import ALL, Input, State, ctx, dcc, html, set_props
from dash.development.base_component import Component

from components.dashboard.controls import button, icon, options_of, picked, scrolling, select, sets, text_box, typed
from components.dashboard.panel import LOOK, Filling, host, panel
from components.dashboard.plots import blank, drawn, frame_size, legend, plot, plot_outputs
from components.dashboard.rules import Rule
from components.dashboard.store import action, change_link
from components.job import Job
from components.link import MAX_ORBITS, Link
from components.page.closeup import PORTRAIT_KEYS, PORTRAIT_READS, framed_portrait
from components.page.keys import checked, chosen, has_clock, has_phase_line, style_of
from components.panels.tabs import tab
from components.query import write_numbers
from dynamics import InputError
from dynamics.entry.solutions import start_through
from dynamics.figures import wording
from dynamics.figures.series import chosen_series, series_names, series_sheet
from dynamics.model.model import Start
from dynamics.model.names import name_symbol
from dynamics.results.portrait import Orbit

_BOX, _PROBLEM = {"box": "orbit", "key": "orbit"}, {"problem": "orbit", "key": "orbit"}
_MENUS = {"series-first": "First series", "series-second": "Second series"}


@tab("tab", "series", "Orbits and time series")
def layout() -> Component:
    listing = scrolling("Orbits", _menus(), html.Div(id="orbit-form"), host("orbit-rows", html.Ul(id="orbit-list")))
    return html.Div(
        [figure("series"), host("orbits", listing, className="figure"), dcc.Store(id="portrait-click")],
        className="beside",
    )


def figure(name: str) -> Component:
    """It stands in the tab as "series", and in the diagram's place as "course"."""
    return host(name, plot(name, "The orbits against time"), legend(name), className="figure")


def _declare(name: str) -> None:
    @panel(
        name,
        *plot_outputs(name),
        keys=(*PORTRAIT_KEYS, *LOOK, "series"),
        reads=PORTRAIT_READS,
        sized_by=f"{name}-plot",
        live=0,
    )
    def fill_plot(job: Job) -> Filling:
        if not job.orbits:
            return blank(name)
        orbits, names = framed_portrait(job)[1].orbits, job.words("series")
        return drawn(name, series_sheet(job.model, orbits, frame_size(job), style_of(job), names, job.time), job)


_declare("series")
_declare("course")


def _menus() -> Component:
    def shown(link: Link, place: int) -> str:
        return (*chosen_series(link.model, link.words("series")), "")[place]

    first, second = (
        select(id, label, [], Rule(partial(shown, place=place))) for place, (id, label) in enumerate(_MENUS.items())
    )
    has_no_choice = Rule(lambda link: series_names(link.model) == link.model.variables)
    return host("series-choice", first, html.Span("and"), second, className="offers", hidden=has_no_choice)


@panel("series-choice", *(f"{menu}.children" for menu in _MENUS))
def fill_menus(job: Job) -> Filling:
    names, (first, second) = {name: name_symbol(name) for name in series_names(job.model)}, _MENUS
    return {f"{first}.children": options_of(names), f"{second}.children": options_of({"": "nothing"} | names)}


@action(*map(picked, _MENUS), *(State(menu, "data-picked") for menu in _MENUS))
def choose_series(job: Job, *picks: str) -> None:
    names, place = [*chosen_series(job.model, job.words("series")), ""], list(_MENUS).index(ctx.triggered_id)
    names[place] = picks[place]
    change_link({"series": ",".join(dict.fromkeys(filter(None, names)))})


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


def _row(orbit: Orbit, start: Start, others: list[str]) -> Component:
    place, words = wording.coordinates(*start, digits=4), f"t = {wording.number(orbit.t[-1], 4)}"
    if orbit.end != "time":
        words = f"{wording.ENDINGS[orbit.end]}, {words}"
    if orbit.backward and orbit.backward.end in ("singular", "budget"):
        words += f"; its past {wording.ENDINGS[orbit.backward.end]}"
    if orbit.whole and orbit.whole.end != "time":
        words += (
            f"; the whole system's {wording.ENDINGS[orbit.whole.end]} at t = {wording.number(orbit.whole.t[-1], 4)}"
        )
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
    model = job.model
    point = tuple(max(value, 0) if model.quadrant else value for value in click["at"][: len(model.variables)])
    # Orbits start at the time 0, so a click at another time is traced back.
    time = max(click["t"], 0) if "t" in click and has_phase_line(model) else job.at * has_clock(model)
    _add(
        job,
        write_numbers(start_through(model, job.parameters, time, point, job.box("view")) if time else point),
        is_table_seen=bool(click.get("isTableSeen")),
    )


def _add(job: Job, start: str, *, is_table_seen: bool = False) -> None:
    """A table that is on screen gives way to the time series, unless that is shown elsewhere."""
    starts = [write_numbers(other) for other in job.orbits]
    if len(starts) >= MAX_ORBITS:
        raise InputError(f"The limit is {MAX_ORBITS} orbits. Remove one first.")
    if start not in starts:
        is_unseen = is_table_seen and chosen(job, "diagram") != "series" and not has_phase_line(job.model)
        change_link({"orbit": [*starts, start], **({"tab": "series"} if is_unseen else {})})
