"""The plane's points of codimension 2, why each curve ends, and the search for a BT point of codimension 3."""

from dash import ALL, ctx, html, set_props
from dash.development.base_component import Component

from components.dashboard.controls import button, notes, options_of, picked, remark, scrolling, select, sets
from components.dashboard.panel import PARAMETERS, Filling, host, panel
from components.dashboard.store import action, focus_on
from components.job import DIAGRAMS, Job
from components.page.plane_view import PLANE_KEYS, PlaneView, bt_view, parameter_keys, plane_view
from components.panels.tabs import tab
from components.query import Changes, read_numbers, write_numbers
from dynamics import InputError
from dynamics.entry.codimension_three import find_degenerate_bt
from dynamics.figures import wording
from dynamics.model.names import name_symbol
from dynamics.model.values import parameter_name
from dynamics.results.diagrams import SpecialPoint

_MOST_CURVES = 60


@tab("guide", "points", "Points")
def layout() -> Component:
    lists = html.Div(id="point-list"), html.Div(id="degenerate-points", role="status", tabIndex=-1)
    return host("points", scrolling("Special points", *lists), className="figure")


@panel(
    "points",
    "point-list.children",
    "degenerate-points.children",
    keys=(PARAMETERS, *PLANE_KEYS),
    ignores="plane",
    is_slow=True,
)
def fill(job: Job) -> Filling:
    view = plane_view(job)
    rows = [_row(job, view, point) for point in view.diagram.points]
    curves = [curve for curve in view.diagram.curves if not curve.asymptotic][:_MOST_CURVES]
    ends = [html.Li([html.B(curve.kind), f" {curve.criticality or ''}: {'; '.join(curve.ends)}"]) for curve in curves]
    details = [html.Details([html.Summary("Where each curve ends"), html.Ul(ends)])] if ends else []
    listed = rows or [remark("No point of codimension 2 was found in this window.")]
    return {"point-list.children": [*listed, *details], "degenerate-points.children": []}


def _row(job: Job, view: PlaneView, point: SpecialPoint) -> Component:
    values, plane = view.axes.to_parameters(*point.p), view.diagram.plane
    name, meaning = wording.KINDS[point.kind]
    numbers = wording.coordinates(*values, digits=wording.KNOWN_DIGITS)
    place = f"{name} at ({', '.join(map(name_symbol, plane))}) = {numbers} "
    parts = [html.B(point.kind), html.Span([place, html.Small(wording.coefficients(point.coefficients))])]
    row = button(parts, className="row", title=f"{meaning} Click to go there.", **sets(view.keys_for(values)))
    if point.kind != "BT":
        return row
    offers = [button("Walk round this BT point", id={"tour": write_numbers(values)})]
    if thirds := {one.name: one.symbol for one in job.model.parameters if one.name not in plane}:
        options = [html.Option("Find b = 0 along…", value="", hidden=True), *options_of(thirds)]
        offers.append(
            select({"third": write_numbers(values)}, "Follow it along a third parameter to b = 0", options, "")
        )
    return html.Div([row, html.Div(offers, className="offers")], className="point")


@action(picked({"third": ALL}), problem="guide-problem", is_slow=True)
def find_degenerate(job: Job) -> None:
    first, second = read_numbers(ctx.triggered_id["third"], "bt", "p1,p2")
    view, third = bt_view(job, (first, second)), parameter_name(job.model, ctx.triggered[0]["value"], key="third")
    plane = view.diagram.plane
    if view.centre is None:
        raise InputError("There is no BT point in this window.")
    found = job.run(
        DIAGRAMS, find_degenerate_bt, plane, view.centre, third, ignoring=job.varied(plane), view=job.search
    )
    symbols, rows = [name_symbol(name) for name in (*plane, third)], []
    for point in found.points:
        keys = {**parameter_keys((*plane, third), point.p), **_views_round(job, view, point)}
        place = html.Span(
            f"b = 0 at ({', '.join(symbols)}) = {wording.coordinates(*point.p, digits=wording.KNOWN_DIGITS)}"
        )
        rows.append(html.P([place, button("Go there", **sets(keys))], className="offers"))
    nothing = "" if rows else f"No point with b = 0 was found on this curve of BT points as {symbols[2]} moves."
    set_props("degenerate-points", {"children": [*rows, *notes(found.warnings, nothing)]})
    focus_on("degenerate-points")


def _views_round(job: Job, view: PlaneView, point: SpecialPoint) -> Changes:
    """The plane and the portrait, each moved to the point only if it is out of sight."""
    keys: dict[str, str | None] = {"coords": "parameters", "bt": None, "muwindow": None, "closeup": None}
    for key, box, (x, y) in (
        ("window", view.diagram.window, point.p[:2]),
        ("view", job.box("view"), (point.x, point.y)),
    ):
        if box and not (box[0] < x < box[1] and box[2] < y < box[3]):
            across, up = (box[1] - box[0]) / 2, (box[3] - box[2]) / 2
            keys[key] = write_numbers((x - across, x + across, y - up, y + up))
    if "view" not in keys:
        return keys
    return keys | {"slant": None} | ({} if job.search is None else {"search": keys["view"]})
