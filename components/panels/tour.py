"""A walk round a BT point. The key `tour` is the stop, and whatever else moves a parameter removes it."""

from dash import ALL, Input, ctx, dcc, html
from dash.development.base_component import Component

from components.dashboard.controls import icon, sets, true_or_false
from components.dashboard.panel import PARAMETERS, Filling, host, panel
from components.dashboard.rules import Rule
from components.dashboard.store import action, change_link, focus_on
from components.job import DIAGRAMS, Job
from components.page.closeup import closeup_keys
from components.page.plane_view import bt_view, dot_of, parameter_keys
from components.query import Changes, read_numbers, with_changes, write_numbers
from dynamics import InputError
from dynamics.entry.tour import walk_round
from dynamics.figures.frame import padded
from dynamics.figures.framing import unfolded_portrait
from dynamics.results.diagrams import Pair, SpecialPoint, TourStop

_DWELL_MS = 5000


def layout() -> Component:
    steps = [
        icon("previous", "Previous stop", id="tour-previous", aria_keyshortcuts="ArrowLeft PageUp"),
        icon("play", "Play the tour", id="tour-play", aria_pressed=true_or_false(lambda link: link.switch("ui.play"))),
        icon("next", "Next stop", id="tour-next", aria_keyshortcuts="ArrowRight PageDown"),
    ]
    end = icon("close", "End the tour", aria_keyshortcuts="Escape", **sets({"tour": None, "ui.play": None}))
    is_still = Rule(lambda link: not (link.text("tour") and link.switch("ui.play")))
    timer = dcc.Interval(id="tour-timer", interval=_DWELL_MS, disabled=is_still)  # type: ignore[arg-type]
    bar = html.Div([html.Div(steps, className="offers"), html.P(id="tour-text", role="status"), end], id="tour-bar")
    return host("tour", bar, timer, hidden=Rule(lambda link: not link.text("tour")))


@panel(
    "tour",
    *("tour-bar.hidden", "tour-text.children"),
    *(f"tour-{step}.{name}" for step in ("previous", "next") for name in ("data-sets", "aria-disabled")),
    keys=("tour", PARAMETERS, "plane", "bt", "search"),
    reads=("window",),
    is_slow=True,
)
def fill(job: Job) -> Filling:
    if not job.text("tour"):
        return {}
    _, stops = _walk(job)
    place = int(job.text("tour")) - 1
    if place >= len(stops) or not _is_at(job, stops[place]):
        return {"tour-bar.hidden": True}
    words = [html.B(f"{place + 1} of {len(stops)}: {stops[place].title}."), f" {stops[place].sentence}"]
    filling: Filling = {"tour-bar.hidden": False, "tour-text.children": words}
    for step, other in (("previous", place - 1), ("next", place + 1)):
        exists = 0 <= other < len(stops)
        filling[f"tour-{step}.data-sets"] = sets({**_stop_keys(job, stops, other), "ui.play": None} if exists else {})[
            "data-sets"
        ]
        filling[f"tour-{step}.aria-disabled"] = str(not exists).lower()
    return filling


@action(Input({"tour": ALL}, "n_clicks"), problem="guide-problem", is_slow=True)
def begin(job: Job) -> None:
    """The button's id has the BT point, or else it is the one in use, or the one nearest the dot."""
    named = ctx.triggered_id["tour"]
    first, second = read_numbers(named, "bt", "p1,p2") if named else _bt_in_use(job) or dot_of(job)
    point, stops = _walk(job, (first, second))
    mu1, mu2 = zip((0.0, 0.0), *(stop.mu for stop in stops), strict=True)
    window = (*padded(min(mu1), max(mu1), 0.4), *padded(min(mu2), max(mu2), 0.25))
    view = {"diagram": "plane", "coords": "mu", "bt": write_numbers(point.p), "muwindow": write_numbers(window)}
    cleared = dict.fromkeys(("orbit", "figure", "atlas", "large", "log.portrait"))
    change_link({**view, **cleared, **_stop_keys(job, stops, 0), **_closeup(job, stops)})
    focus_on("tour-next")


@action(Input("tour-play", "n_clicks"), is_slow=True)
def play_or_pause(job: Job) -> None:
    if job.switch("ui.play"):
        change_link({"ui.play": None})
    else:
        step_on(job)


@action(Input("tour-timer", "n_intervals"), is_slow=True)
def step_on(job: Job) -> None:
    if job.text("tour"):
        _, stops = _walk(job)
        place = int(job.text("tour")) % len(stops)
        change_link({**_stop_keys(job, stops, place), "ui.play": "1" if place + 1 < len(stops) else None})


def _bt_in_use(job: Job) -> Pair | None:
    return job.point("bt") if job.text("coords") in ("offsets", "mu") else None


def _walk(job: Job, near: Pair | None = None) -> tuple[SpecialPoint, tuple[TourStop, ...]]:
    view = bt_view(job, near)
    if view.centre is None:
        raise InputError("There is no BT point in this window.")
    if view.centre.unfolding is None:
        raise InputError("The normal form does not apply at this BT point, so there is no standard walk round it.")
    plane = view.diagram.plane
    return view.centre, job.run(DIAGRAMS, walk_round, plane, view.centre, ignoring=job.varied(plane), view=job.search)


def _is_at(job: Job, stop: TourStop) -> bool:
    """To within rounding, since another machine may have written the link."""
    return all(abs(value - wanted) <= 1e-9 * abs(wanted) for value, wanted in zip(dot_of(job), stop.p, strict=True))


def _stop_keys(job: Job, stops: tuple[TourStop, ...], place: int) -> Changes:
    assert job.plane
    return {**parameter_keys(job.plane, stops[place].p), "tour": str(place + 1)}


def _closeup(job: Job, stops: tuple[TourStop, ...]) -> Changes:
    """One frame serves the whole walk. It is fitted at the loop, which is the largest thing on it."""
    loop = len(stops) - 2
    there = job.about(with_changes(job.pairs, {**_stop_keys(job, stops, loop), "orbit": None}))
    framing, _ = unfolded_portrait(stops[loop].outline, lambda framing: there.portrait(framing.view))
    return closeup_keys(framing)
