"""The one-parameter diagram, and the list of its bifurcations."""

from dash import html
from dash.development.base_component import Component

from components.dashboard.controls import button, notes, remark, scrolling, sets
from components.dashboard.panel import LOOK, PARAMETERS, Filling, host, panel
from components.dashboard.plots import drawn, frame_size, legend, plot, plot_outputs
from components.job import Job
from components.page.branches_view import BRANCHES_KEYS, WHOLE_ORBIT_KEYS, branches_drawn
from components.page.keys import chosen
from components.page.plane_view import parameter_keys
from dynamics.figures import wording
from dynamics.figures.branch_diagram import count_unseen
from dynamics.model.names import name_symbol
from dynamics.results.diagrams import SpecialPoint


def layout() -> Component:
    marker = button(None, id="marker", className="handle", aria_label="The parameter’s value")
    figure = plot("branches", "One-parameter diagram", marker, is_movable=True)
    warnings = scrolling("Notes on the branches", id="branches-notes", className="scrolling under-plot")
    return host("branches", figure, legend("branches"), warnings, className="figure")


@panel(
    "branches",
    *plot_outputs("branches"),
    *("branches-notes.children", "branch-points.children"),
    keys=(PARAMETERS, *BRANCHES_KEYS, *LOOK),
    ignores="vary",
    keys_of_slice=WHOLE_ORBIT_KEYS,
    sized_by="branches-plot",
    live=0,
    is_slow=True,
)
def fill(job: Job) -> Filling:
    (branches, sheet), measure = branches_drawn(job, frame_size(job)), chosen(job, "measure")
    words = "No cycle was found in this range." if measure == "period" and not branches.cycles else ""
    if unseen := count_unseen(branches, measure, sheet.frame.box[2:]):
        words = f"Zoom out to see {unseen} more {'branches' if unseen > 1 else 'branch'} of equilibria."
    rows = [_row(branches.vary, point) for point in branches.points]
    return drawn("branches", sheet, job, vary=branches.vary) | {
        "branches-notes.children": notes((one for one in branches.warnings if one not in job.model.warnings), words),
        "branch-points.children": rows or [remark("No bifurcation was found in this range.")],
    }


def _row(name: str, point: SpecialPoint) -> Component:
    place = (
        f"{wording.kind_name(point.kind)} at {name_symbol(name)} = {wording.number(point.p[0], wording.KNOWN_DIGITS)} "
    )
    parts = [html.B(point.kind), html.Span([place, html.Small(wording.coefficients(point.coefficients))])]
    return button(parts, className="row", title="Click to go there", **sets(parameter_keys((name,), point.p)))
