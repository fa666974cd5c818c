"""A slider for each parameter, with its box, its range and its play button.

The rows are made here. While a value changes, assets/scripts/sliders.js keeps its thumb and its box in step.
"""

import json
import math

from dash import ALL, Input, ctx, dcc, html
from dash.development.base_component import Component

from components.dashboard.controls import attributes, button, icon, sets, text_box, typed
from components.dashboard.panel import PARAMETERS, Filling, host, panel
from components.dashboard.rules import Rule
from components.dashboard.sections import enlarger, section
from components.dashboard.store import action, change_link
from components.job import Job
from components.link import Link
from components.page.keys import checked, chosen, has_clock
from components.query import write_numbers
from dynamics.entry.solutions import usual_time
from dynamics.figures.framing import tidy
from dynamics.model.model import Parameter
from dynamics.model.timing import forcing_period, is_timed

_FEWEST_STEPS = 300
_MOST_AT_FIRST = 40  # rows; every component slows the whole page
_ZOOM = 10
_AXES_KEYS = {"plane": "plane", "branches": "vary", "series": ""}  # by the diagram


def layout() -> Component:
    clock = host("clock", html.Div(id="clock-row"), hidden=Rule(lambda link: not has_clock(link.model)))
    return section("sliders", "Parameters", host("sliders", html.Div(id="slider-rows"), clock), enlarger("sliders"))


@panel("clock", "clock-row.children", keys=(PARAMETERS, "time"), reads=("at",))
def fill_clock(job: Job) -> Filling:
    """The time at which the field is drawn runs over one period, or else for as long as orbits do."""
    if not is_timed(job.model, job.parameters):
        return {"clock-row.children": []}
    period = forcing_period(job.model, job.parameters)
    meaning = "time of the strobe" if period else "time of the field"
    end = period or job.time or usual_time(job.model, job.parameters)
    box, problem = text_box("value", "at", "Value of t", write_numbers([job.at]))
    clock = Parameter("t", "0", 0.0, end, meaning)
    return {"clock-row.children": [_slider_row(clock, "at", job.at, (clock.low, clock.high), box, problem)]}


@panel(
    "sliders",
    "slider-rows.children",
    keys=("slider.", "sliders", "diagram", "plane", "vary", "ui.range", "ui.all"),
    reads=(PARAMETERS, "ui.text.", "ui.message."),
)
def fill(job: Job) -> Filling:
    shown = job.words("sliders") or job.model.names
    parameters = [one for one in job.model.parameters if one.name in shown]
    if len(parameters) <= _MOST_AT_FIRST or job.switch("ui.all"):
        return {"slider-rows.children": [_row(job, one) for one in parameters]}
    first = {*(one.name for one in parameters[:_MOST_AT_FIRST]), *job.words("plane"), job.text("vary")}
    more = button(f"Show all {len(parameters)} parameters", **sets({"ui.all": "1"}))
    return {"slider-rows.children": [*(_row(job, one) for one in parameters if one.name in first), more]}


def _range_of(link: Link, parameter: Parameter) -> tuple[float, float]:
    return link.interval(f"slider.{parameter.name}") or (parameter.low, parameter.high)


def _row(job: Job, parameter: Parameter) -> Component:
    name, symbol, key = parameter.name, parameter.symbol, f"p.{parameter.name}"
    span, is_open = _range_of(job, parameter), job.text("ui.range") == name
    text = job.text(f"ui.text.{key}") or job.parameters.get(name, parameter.default)
    box, problem = text_box("value", key, f"Value of {symbol}", text, job.text(f"ui.message.{key}"))
    opener = sets({"ui.range": None if is_open else name})
    more = [
        icon("magnify", f"Range of {symbol}", aria_expanded=str(is_open).lower(), **opener),
        problem,
        *([_range_editor(parameter, *span)] if is_open else []),
    ]
    is_axis = name in job.words(_AXES_KEYS[chosen(job, "diagram")])
    return _slider_row(parameter, key, job.values[name], span, box, *more, is_axis=is_axis)


def _slider_row(
    parameter: Parameter,
    key: str,
    value: float,
    span: tuple[float, float],
    box: Component,
    *more: Component,
    is_axis: bool = False,
) -> Component:
    """`key` is the one of the link that it moves."""
    name, symbol, (low, high) = parameter.name, parameter.symbol, span
    step = 10.0 ** math.floor(math.log10((high - low) / _FEWEST_STEPS))
    title = f"{symbol}, {parameter.meaning}".removesuffix(", ")
    slider = dcc.Slider(
        min(low, value),
        max(high, value),
        step,
        None,
        value,
        id={"slider": key},
        allow_direct_input=False,
        included=False,
    )
    parts = [
        html.Span([_typeset(symbol), parameter.meaning], className="name", title=title),
        box,
        slider,
        icon("play", f"Play {symbol}", data_play=name),
        *more,
    ]
    facts = attributes(data_parameter=name, data_key=key, data_title=title, data_range=json.dumps([low, high]))
    return html.Div(parts, id=f"parameter-{name}", className="parameter in-plane" if is_axis else "parameter", **facts)


def _typeset(symbol: str) -> Component:
    stem, _, subscript = symbol.partition("_")
    return html.Var([stem, html.Sub(subscript)] if stem and subscript else symbol)


def _range_editor(parameter: Parameter, low: float, high: float) -> Component:
    key, text = f"slider.{parameter.name}", write_numbers((low, high)).replace(",", ", ")
    box, problem = text_box("value", key, f"Least and greatest {parameter.symbol}", text)
    zooms = [
        button("Finer", id={"zoom-range": "in"}, title="A tenth of the range, round the value"),
        button("Wider", id={"zoom-range": "out"}, title="Ten times the range"),
    ]
    return html.Div([box, *zooms, icon("home", "Usual range", **sets({key: None})), problem], className="range")


@typed("value")
def set_value(job: Job, key: str, text: str) -> None:
    """Of any key that a box holds as it is."""
    key, text = checked(job, key, text)
    if text == job.text(key):
        change_link({f"ui.text.{key}": None, f"ui.message.{key}": None})
    elif key.startswith(PARAMETERS):
        changes = {key: text, "tour": None, f"ui.text.{key}": None, f"ui.message.{key}": None}
        change_link(changes, exact={text: job.with_only(key, text).values[key.removeprefix(PARAMETERS)]})
    else:
        if_empty = "0" if key == "at" else ""
        change_link({key: text or if_empty})


@action(Input({"zoom-range": ALL}, "n_clicks"))
def zoom_range(job: Job) -> None:
    """Never moves an end across zero that was not beyond it: most parameters have a sign that they must keep."""
    parameter = job.model.parameters[job.model.names.index(job.text("ui.range"))]
    (low, high), value = _range_of(job, parameter), job.values[parameter.name]
    factor = 1 / _ZOOM if ctx.triggered_id["zoom-range"] == "in" else _ZOOM
    half = max((max(high, value) - min(low, value)) * factor / 2, 1e-12 * abs(value), 1e-90)
    floor = 0.0 if min(low, value, parameter.low) >= 0 else -math.inf
    change_link({f"slider.{parameter.name}": write_numbers(tidy(max(floor, value - half), value + half))})
