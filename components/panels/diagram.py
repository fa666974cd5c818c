"""The section of the bifurcation diagram: which diagram, of which parameters, and in which coordinates."""

from dash import Input, State, ctx, html
from dash.development.base_component import Component

from components.dashboard.controls import (
    button,
    choice,
    options_of,
    picked,
    scrolling,
    select,
    sets,
    switcher,
    when,
)
from components.dashboard.panel import Filling, host, panel
from components.dashboard.plots import view_buttons
from components.dashboard.rules import Rule
from components.dashboard.sections import enlarger, head, section
from components.dashboard.store import action, change_link, reopen_link
from components.job import Job
from components.link import Link
from components.page.closeup import keys_to_enter_mu
from components.page.keys import AT_BT, chosen, has_phase_line
from components.page.plane_view import bt_view, dot_of, plane_view
from components.panels import branches_plot, limits, plane, tabs
from components.panels.tabs import series
from components.query import Changes, with_changes, write_numbers
from dynamics.figures.branch_diagram import measures_of

_COORDINATES = {
    "parameters": ("parameters", "The model’s own parameters"),
    "offsets": ("offsets", "Their offsets from a BT point"),
    "mu": ("μ₁, μ₂", "Coordinates at a BT point in which its thin regions are wide"),
    "trace": ("trace, det", "The trace and determinant of a linear system"),
}
_WINDOW_KEYS = {"mu": ("muwindow",), "trace": ("tracewindow",)}
_OF_ONE_PLANE = ("window", "muwindow", "tracewindow", "bt", "coords", "tour", "regions", "shear", "log.plane")


def layout() -> Component:
    has_no_plane = Rule(lambda link: len(link.model.names) <= 1)
    has_no_series = Rule(
        lambda link: chosen(link, "diagram") != "series" and (has_phase_line(link.model) or not link.orbits)
    )
    kinds = [
        choice("Plane", "diagram", "plane", id="show-plane", hidden=has_no_plane, title="Curves in two parameters"),
        choice(
            "Branches", "diagram", "branches", id="show-branches", title="Equilibria and cycles against one parameter"
        ),
        choice("Time", "diagram", "series", id="show-course", hidden=has_no_series, title="The orbits against time"),
    ]
    tools = [
        switcher("Kind of diagram", kinds, "tabs titles"),
        when("diagram", "plane", *_plane_tools(), enlarger("diagram"), look="tools"),
        when("diagram", "branches", *_branches_tools(), enlarger("diagram"), look="tools"),
        when("diagram", "series", enlarger("diagram"), look="tools"),
    ]
    return section(
        "diagram",
        "Bifurcation diagram",
        host("diagram-tools", *tools, className="head"),
        when("diagram", "plane", limits.layout("plane"), plane.layout(), look="figure"),
        when("diagram", "branches", limits.layout("branches"), branches_plot.layout(), look="figure"),
        when("diagram", "series", series.figure("course"), look="figure"),
    )


def guide() -> Component:
    """The lists under the diagram."""
    atlas = button(
        "Atlas",
        title="A small portrait for each region and curve, round the plane",
        **sets({"atlas": "1"}),
    )
    start = button("Walk round the BT point", id={"tour": ""}, className="primary")
    offers = html.Div([atlas, html.Span(start, id="tour-offer", hidden=True), tabs.corner("guide")], className="offers")
    problem = html.P(id="guide-problem", className="problem", role="alert")
    only_tab = switcher(
        "About the branches", [button("Bifurcations", aria_pressed="true", **sets({"guide": "points"}))]
    )
    listing = html.Div(scrolling("Bifurcations", id="branch-points"), className="tab-page")
    return section(
        "guide",
        "About the diagram",
        when(
            "diagram",
            "plane",
            head(tabs.bar("guide", "About the plane"), offers),
            problem,
            *tabs.pages("guide"),
            look="figure",
        ),
        when("diagram", "branches", head(only_tab, tabs.corner("guide")), listing, look="figure"),
    )


def _plane_tools() -> list[Component]:
    def axis(place: int, label: str) -> Component:
        return select(
            ("plane-first", "plane-second")[place],
            label,
            [],
            Rule(lambda link: link.plane[place] if link.plane else ""),
        )

    def usual_window(link: Link) -> Changes:
        return dict.fromkeys(_WINDOW_KEYS.get(chosen(link, "coords"), ("window", "shear")))

    coordinates = [
        choice(label, "coords", value, id=f"coords-{value}", title=meaning, hidden=True)
        for value, (label, meaning) in _COORDINATES.items()
    ]
    close = button(
        "Close the atlas",
        hidden=Rule(lambda link: not link.switch("atlas")),
        aria_keyshortcuts="Escape",
        **sets({"atlas": None}),
    )
    axes = html.Span([axis(0, "Horizontal parameter"), axis(1, "Vertical parameter")], className="offers")
    return [close, axes, switcher("Coordinates", coordinates, "segments"), view_buttons("plane", usual_window)]


def _branches_tools() -> list[Component]:
    measure = select("measure", "Vertical axis", [], Rule(lambda link: chosen(link, "measure")))
    vary = select("vary", "Parameter to vary", [], Rule(lambda link: link.vary))
    return [
        html.Span([measure, "against", vary], className="offers"),
        view_buttons("branches", {"range": None, "heights": None}),
    ]


@panel("diagram-tools", "plane-first.children", "plane-second.children", "vary.children", "measure.children")
def fill_choices(job: Job) -> Filling:
    names = options_of({parameter.name: parameter.symbol for parameter in job.model.parameters})
    measures = options_of(measures_of(job.model))
    return dict.fromkeys(("plane-first.children", "plane-second.children", "vary.children"), names) | {
        "measure.children": measures
    }


@action(
    picked("plane-first"),
    picked("plane-second"),
    State("plane-first", "data-picked"),
    State("plane-second", "data-picked"),
)
def choose_plane(job: Job, first: str, second: str) -> None:
    """Choosing the other axis's parameter swaps the two."""
    assert job.plane
    names = (first, job.plane[1]) if ctx.triggered_id == "plane-first" else (job.plane[0], second)
    plane_text = ",".join(reversed(job.plane) if names[0] == names[1] else names)
    reopen_link(job, {**dict.fromkeys(_OF_ONE_PLANE), **_leaving_mu(job), "plane": plane_text})


@action(picked("vary"), State("vary", "data-picked"))
def choose_parameter(job: Job, name: str) -> None:
    reopen_link(job, {"vary": name, "range": None, "heights": None, "log.branches": None})


@action(picked("measure"), State("measure", "data-picked"))
def choose_measure(_: Job, measure: str) -> None:
    change_link({"measure": measure, "heights": None})


@action(Input("show-plane", "n_clicks"))
def show_plane(job: Job) -> None:
    change_link({"diagram": "plane", **({"closeup": AT_BT} if chosen(job, "coords") == "mu" else {})})


@action(Input("show-branches", "n_clicks"))
def show_branches(job: Job) -> None:
    changes, span = {"diagram": "branches", **_leaving_mu(job)}, job.interval("range")
    if job.vary and span and span[0] <= job.values[job.vary] <= span[1]:
        change_link(changes)
    else:
        reopen_link(job, {**changes, "range": None, "heights": None})


@action(Input("show-course", "n_clicks"))
def show_course(job: Job) -> None:
    change_link({"diagram": "series", **_leaving_mu(job)})


@action(*(Input(f"coords-{value}", "n_clicks") for value in _COORDINATES), is_slow=True)
def choose_coordinates(job: Job) -> None:
    """They refer to the BT point in use, or else to the one nearest the dot."""
    coordinates = ctx.triggered_id.removeprefix("coords-")
    if coordinates == "trace":
        return reopen_link(job, {"coords": coordinates})
    if coordinates == "parameters":
        return change_link({"coords": coordinates, **_leaving_mu(job)})
    in_use = job.point("bt") if chosen(job, "coords") != "parameters" else None
    centre = bt_view(job, in_use or dot_of(job)).centre
    bt = write_numbers(centre.p) if centre else None
    changes: Changes = {"coords": coordinates, "bt": bt, "muwindow": job.text("muwindow") * (bt == job.text("bt"))}
    if coordinates == "mu" and centre and centre.unfolding:
        entered = job.about(with_changes(job.pairs, changes))
        return change_link({**changes, **keys_to_enter_mu(entered, plane_view(entered), may_move_dot=True)})
    return change_link({**changes, **_leaving_mu(job)})


def _leaving_mu(link: Link) -> Changes:
    """The portrait goes back to the view that it had."""
    is_in_mu = chosen(link, "coords") == "mu" and chosen(link, "diagram") == "plane"
    return {"closeup": None, "tour": None} if is_in_mu else {}
