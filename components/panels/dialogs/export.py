"""Saving figures, tables, the model and a Python script."""

from collections.abc import Callable
from io import BytesIO
from typing import Any, NamedTuple

from dash import ALL, Input, ctx, dcc, html, set_props
from dash.development.base_component import Component

from components.dashboard.controls import button, checkbox, choice, notes, switcher, text_box, toggles, typed
from components.dashboard.panel import Filling, host, panel
from components.dashboard.sections import dialog
from components.dashboard.store import action, change_link
from components.export.figures import FIGURES
from components.export.script import python_script
from components.export.tables import TABLES, csv_text
from components.job import Job
from components.link import Link
from components.page.keys import has_phase_line, may_cycle, sections_of
from components.panels.dialogs.share import copyable
from components.query import read_number, write_numbers
from dynamics.figures.formats import COLUMN, FORMATS, PARTS, TWO_COLUMNS, checked_width
from dynamics.figures.series import series_names
from dynamics.model.model import Model
from dynamics.model.timing import forcing_period
from dynamics.model.xppaut.writer import write_xppaut


class _Row(NamedTuple):
    label: str
    figure: str | None
    table: str | None
    applies: Callable[[Link], object] = bool


def _has_more(model: Model) -> bool:
    return series_names(model) != model.variables


def _repeats(link: Link) -> bool:
    return forcing_period(link.model, link.parameters) is not None


def _has_diagram(link: Link) -> bool:
    return "diagram" in sections_of(link.model)


ROWS = (
    _Row("Phase portrait, and its equilibria", "portrait", "equilibria"),
    _Row("Cycles", None, "cycles", lambda link: may_cycle(link.model)),
    _Row("Points of the stroboscopic map", None, "strobe", _repeats),
    _Row("Time series of the orbits", "series", "orbits", lambda link: link.orbits or has_phase_line(link.model)),
    _Row("Every variable and quantity in time", None, "series", lambda link: link.orbits and _has_more(link.model)),
    _Row("Parameter plane, and its curves", "plane", "curves", lambda link: link.plane and _has_diagram(link)),
    _Row("Atlas: the plane with its portraits", "atlas", None, lambda link: link.plane and _has_diagram(link)),
    _Row("One-parameter branches", "branches", "branches", lambda link: link.vary and _has_diagram(link)),
    _Row("Characteristic roots", "roots", None, lambda link: link.model.delay),
)


def layout() -> Component:
    def part(name: str) -> Component:
        return checkbox(name, lambda link: name not in link.words("ui.omit"), **toggles("ui.omit", name))

    widths = [
        choice(label, "ui.width", write_numbers([width]))
        for label, width in (("One column", COLUMN), ("Two", TWO_COLUMNS))
    ]
    box, problem = text_box("width", "ui.width", "Width in mm", placeholder=f"{COLUMN:g}")
    options = html.Div(
        ["Width", switcher("Width", widths, "segments"), box, "mm", *map(part, PARTS)], className="offers"
    )
    return dialog(
        "export",
        "Export",
        options,
        problem,
        host("files", html.Table(html.Tbody(id="file-rows"))),
        html.P(id="saving-problem", className="problem", role="alert"),
        html.Div(id="saving-notes", role="status"),
        host("script", *copyable("snippet", "This view in Python", 8)),
        dcc.Download(id="download"),
    )


@panel("files", "file-rows.children", keys=("orbit", "plane", "vary"), empties=True)
def fill_rows(job: Job) -> Filling:
    ode = html.Td(button(".ode", id={"save-ode": "dialog"}), colSpan=len(FORMATS) + 1)
    rows = [_row(row) for row in ROWS if row.applies(job)]
    return {"file-rows.children": [*rows, html.Tr([html.Th("The model, for XPPAUT", scope="row"), ode])]}


def _row(row: _Row) -> Component:
    def offer(name: str | None, format: str) -> Component:
        label = f"{row.label}: {format.upper()}"
        return html.Td(name and button(format.upper(), id={"save": name, "as": format}, aria_label=label))

    cells = [
        html.Th(row.label, scope="row"),
        *(offer(row.figure, format) for format in FORMATS),
        offer(row.table, "csv"),
    ]
    return html.Tr(cells)


def _print_options(link: Link) -> dict[str, Any]:
    width = {"width": read_number(link.text("ui.width"), "the width")} if link.text("ui.width") else {}
    return width | {part: False for part in PARTS if part in link.words("ui.omit")}


@typed("width")
def set_width(_: Job, key: str, text: str) -> None:
    change_link({key: text and write_numbers([checked_width(read_number(text, "the width"), is_atlas=False)])})


@panel("script", "snippet.value", keys=("address", "ui.width", "ui.omit"), is_slow=True)
def fill_script(job: Job) -> Filling:
    set_props({"box": "width", "key": "ui.width"}, {"value": job.text("ui.width")})
    return {"snippet.value": python_script(job.about(job.text("address")), _print_options(job))}


@action(Input({"save": ALL, "as": ALL}, "n_clicks"), problem="saving-problem", is_slow=True)
def save(job: Job) -> None:
    name, format = ctx.triggered_id["save"], ctx.triggered_id["as"]
    file, warnings = BytesIO(), tuple[str, ...]()
    if format == "csv":
        file.write(csv_text(TABLES[name](job)).encode())
    else:
        recipe = FIGURES[name](job)
        warnings = recipe.save(file, format=format, seconds=job.seconds_left() / 2, **_print_options(job))
    set_props("saving-notes", {"children": notes(warnings)})
    _download(f"{job.model.id or 'model'}-{name}.{format}", file.getvalue())


@action(
    Input({"save-ode": ALL}, "n_clicks"),
    problem=lambda: f"{'saving' if ctx.triggered_id['save-ode'] == 'dialog' else 'page'}-problem",
)
def save_model(job: Job) -> None:
    start = job.orbits[-1] if job.orbits else None
    text = write_xppaut(job.model, job.parameters, view=job.box("view"), start=start, time=job.time)
    _download(f"{job.model.id or 'model'}.ode", text.encode())


def _download(name: str, content: bytes) -> None:
    set_props("download", {"data": dcc.send_bytes(content, name)})
