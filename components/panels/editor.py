"""The editor of equations. Nothing else on the page changes until the text reads as a model and is applied."""

import base64
from typing import Any

from dash import ALL, Input, Output, State, ctx, dcc, html, no_update, set_props
from dash.development.base_component import Component

from components.dashboard.callbacks import callback
from components.dashboard.controls import attributes, button, checkbox, icon, remark, scrolling
from components.dashboard.formulas import equations
from components.dashboard.sections import head
from components.dashboard.store import action, focus_on, open_link
from components.job import Job
from components.link import Link
from components.page.keys import has_clock, presentation
from components.page.shapes import circle_text
from components.replies import message_for
from dynamics import InputError, Model
from dynamics.entry.setting import SEARCH_ALL, check_periods
from dynamics.model.decoding import file_text
from dynamics.model.shapes.shape import NO_CIRCLE
from dynamics.model.timing import forcing_period

CARD = "model-card"  # the id of what the editor stands in for
_TEXT, _QUADRANT, _ORIGIN = "editor-text", "editor-quadrant", "editor-is-of-open-model"
_POLAR, _CIRCLE, _PERIOD = "editor-polar", "editor-circle", "editor-period"
_DECLARED = ((_QUADRANT, "aria-checked"), (_POLAR, "aria-checked"), (_CIRCLE, "value"), (_PERIOD, "value"))
_EXAMPLE = (
    "x' = a x - x y\ny' = x y - b y\na = 3; b = 2\n\n"
    "or paste or drop LaTeX, an XPPAUT file, or a script\nin Python, MATLAB, Julia, R or Mathematica"
)
_AS_TYPED = "Turn into typed equations"
_CARRIED_OVER = ("view", "orbit", "time", "at", "plane", "window", "vary", "range", "diagram")
_MOST_SLIDERS_NAMED = 30
_EXCERPT = 40  # characters
_BEFORE_PLACE = 28  # of those, before the fault


def layout() -> Component:
    text = dcc.Textarea(id=_TEXT, value="", rows=11, spellCheck=False, placeholder=_EXAMPLE)
    angles = dcc.Input(id=_CIRCLE, type="text", value="", spellCheck=False, placeholder="none, or theta, or x:1")
    period = dcc.Input(id=_PERIOD, type="text", value="", spellCheck=False, placeholder="read from the equations")
    upload = dcc.Upload("Open a file", id="editor-file", disable_click=True)
    offers = [
        button("Apply", id="editor-apply", className="primary", title="Ctrl+Enter", aria_keyshortcuts="Control+Enter"),
        html.Label(upload, className="button", title="An XPPAUT file or a script; you can also drop one on the page"),
        button("Save .ode", id={"save-ode": "editor"}, title="The model on screen, for XPPAUT"),
    ]
    parts = [
        head(html.H2("Equations"), icon("close", "Close the editor", id="editor-close")),
        html.Label([html.Span("Equations to edit", className="for-readers"), text]),
        html.Pre(id="editor-place", **attributes(aria_hidden="true")),
        html.P(id="editor-error", className="problem", role="alert"),
        scrolling("As read", id="reading", className="formulas"),
        checkbox("First quadrant only (populations)", False, id=_QUADRANT),
        checkbox("Polar: a radius, then an angle", False, id=_POLAR),
        html.Label(
            ["Angles", angles],
            className="box declared",
            title="Such as theta, or u, v, or x:1 for a period of 1",
        ),
        html.Div(html.Label(["Period", period], className="box declared"), id="editor-forcing", hidden=True),
        html.Div(offers, className="offers"),
        dcc.Store(id=_ORIGIN),
    ]
    return html.Div(parts, id="editor", hidden=True)


def edit(
    text: str,
    *,
    quadrant: bool = False,
    polar: bool = False,
    circle: str = "",
    period: str = "",
    is_open_model: bool = False,
) -> None:
    set_props(_TEXT, {"value": text})
    for (id, name), value in zip(_DECLARED, (str(quadrant).lower(), str(polar).lower(), circle, period), strict=True):
        set_props(id, {name: value})
    set_props(_ORIGIN, {"data": is_open_model})
    _show(True)
    focus_on(_TEXT)


def close() -> None:
    _show(False)


@action(Input("edit", "n_clicks"))
def edit_open_model(job: Job) -> None:
    model = job.model
    circle = job.text("circle") or circle_text(model, model.periods)
    edit(
        job.equations or model.source,
        quadrant=model.quadrant,
        polar=bool(model.polar),
        circle=circle,
        period=job.text("period"),
        is_open_model=True,
    )


@action(Input("edit-blank", "n_clicks"))
def edit_blank(_: Job) -> None:
    edit("")


@action(Input("editor-close", "n_clicks"))
def close_by_button(_: Job) -> None:
    close()
    focus_on("edit")


@action(Input(_QUADRANT, "n_clicks"), Input(_POLAR, "n_clicks"), *(State(*one) for one in _DECLARED[:2]))
def tick(_: Job, quadrant: str, polar: str) -> None:
    is_checked = quadrant if ctx.triggered_id == _QUADRANT else polar
    set_props(ctx.triggered_id, {"aria-checked": "false" if is_checked == "true" else "true"})


@callback(
    Output("reading", "children"),
    Output("editor-error", "children"),
    Output("editor-place", "children"),
    Input(_TEXT, "value"),
    *(Input(*one) for one in _DECLARED),
)
def preview(text: str, *declared: str) -> tuple[Any, str, str]:
    """While the text has a mistake, its last good reading stays."""
    if not text.strip():
        return [], "", ""
    try:
        model = _checked(_typed(text, *declared))
    except Exception as error:
        return no_update, message_for(error), _excerpt(text, error) if isinstance(error, InputError) else ""
    set_props("editor-forcing", {"hidden": not (has_clock(model) or model.period)})
    names = [parameter.symbol for parameter in model.parameters]
    if len(names) > _MOST_SLIDERS_NAMED:
        names[_MOST_SLIDERS_NAMED:] = ["…"]
    sliders = ", ".join(names)
    return (
        [*_how_read(model), *equations(model.tex), remark(f"Sliders: {sliders}." if sliders else "No parameters.")],
        "",
        "",
    )


def _how_read(model: Model) -> list[Component]:
    """What the text was taken for, and each doubt, with a button where the text can be rewritten."""

    def line(words: str, offer: str, look: str) -> Component:
        return html.P([f"{words} ", button(offer, id={"rewrite": offer}) if offer else ""], className=look)

    notation, typed, guesses = model.reading
    offers = {guess.message: guess.offer for guess in guesses}
    lines = [line(f"Read as {notation}.", _AS_TYPED if typed else "", "remark")] if notation else []
    return lines + [line(warning, offers.get(warning, ""), "warning") for warning in model.warnings]


@action(
    Input("editor-apply", "n_clicks"),
    State(_TEXT, "value"),
    State(_ORIGIN, "data"),
    *(State(*one) for one in _DECLARED),
)
def apply(job: Job, text: str, is_open_model: bool, *declared: str) -> None:
    typed = _typed(text, *declared)
    try:
        model = _checked(typed)
    except InputError as error:
        set_props("editor-error", {"children": str(error)})
        lines_before = text.split("\n")[: (error.line or 1) - 1]
        focus_on(_TEXT, sum(len(line) + 1 for line in lines_before) + (error.column or 1) - 1 if error.line else None)
        return
    set_props(_ORIGIN, {"data": True})
    if is_open_model and model.whole and job.model.whole and set(job.model.variables) <= set(model.whole.names):
        typed = Link([*typed.pairs, ("axes", ",".join(job.model.variables))])
    kept = _kept(job, typed.model) if is_open_model else []
    # It stays open to show how a file was read, and while it offers another reading of the text.
    is_done = ctx.triggered_id == "editor-apply" and not model.reading.guesses
    open_link([*typed.pairs, ("search", SEARCH_ALL), *kept, *presentation(job)], fromEditor=True)
    if is_done:
        close_by_button(job)


@action(Input({"rewrite": ALL}, "n_clicks"), State(_TEXT, "value"), *(State(*one) for one in _DECLARED))
def rewrite(_: Job, text: str, *declared: str) -> None:
    """A button's id has the words that it shows."""
    reading = _typed(text, *declared).model.reading
    others = {guess.offer: guess.rewritten for guess in reading.guesses} | {_AS_TYPED: reading.typed}
    set_props(_TEXT, {"value": others.get(ctx.triggered_id["rewrite"]) or text})
    focus_on(_TEXT)


@action(Input("editor-file", "contents"), State("editor-file", "filename"))
def open_file(job: Job, name: str | None) -> None:
    contents = ctx.triggered[0]["value"]  # as a State it would be sent twice
    set_props("editor-file", {"contents": None})  # so that the same file can be opened again
    text = file_text(name or "", base64.b64decode(contents.partition("base64,")[2]))
    edit(text)
    apply(job, text, False)


def _show(is_open: bool) -> None:
    set_props("editor", {"hidden": not is_open})
    set_props(CARD, {"hidden": is_open})


def _typed(text: str, quadrant: str = "", polar: str = "", circle: str = "", period: str = "") -> Link:
    ticked = [(key, "1") for key, state in (("quadrant", quadrant), ("polar", polar)) if state == "true"]
    angles = NO_CIRCLE if (circle or "").strip() == "none" else (circle or "").strip()
    written = {"circle": angles, "period": (period or "").strip()}
    return Link([("eq", text), *ticked, *(pair for pair in written.items() if pair[1])])


def _checked(typed: Link) -> Model:
    check_periods(typed.model, typed.values)
    forcing_period(typed.model, typed.values)  # it refuses a wrong one
    return typed.model


def _kept(link: Link, edited: Model) -> list[tuple[str, str]]:
    """A small edit keeps the picture: the values whose definition is unchanged, and the views if no name changed."""
    before, after = ({one.name: one.default for one in model.parameters} for model in (link.model, edited))
    values = {f"p.{name}" for name, default in before.items() if after.get(name) == default}
    is_alike = (link.model.variables, link.model.periods, set(before)) == (edited.variables, edited.periods, set(after))
    stays_flat = [("polar", "0")] if link.text("polar") == "0" and not edited.polar else []
    return stays_flat + [
        (key, text) for key, text in link.pairs if key in values or (is_alike and key in _CARRIED_OVER)
    ]


def _excerpt(text: str, error: InputError) -> str:
    """The offending line, with a caret under the place."""
    if not error.line:
        return ""
    line, column = [*text.split("\n"), *[""] * error.line][error.line - 1], error.column or 1
    start = max(0, column - _BEFORE_PLACE)
    return line[start : start + _EXCERPT].replace("\t", " ") + "\n" + " " * (column - 1 - start) + "^"
