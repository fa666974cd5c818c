"""What starts from a Bogdanov-Takens point: a tour round it, and the search for codimension 3."""

from typing import Any

from components.figures.frame import Frame, padded
from components.job import DIAGRAMS, Job
from components.page.fragments import notes, render
from components.page.framing import upright_framing
from components.page.plane import parameter_keys
from components.plane_view import PlaneView, bt_view
from components.query import write_numbers
from components.serialize import fields_of
from dynamics import InputError
from dynamics.entry.codimension_three import find_degenerate_bt
from dynamics.entry.tour import walk_round
from dynamics.model.names import name_symbol
from dynamics.model.values import parameter_name
from dynamics.results.diagrams import SpecialPoint, TourStop
from dynamics.results.portrait import Path


def tour_reply(job: Job) -> dict[str, Any]:
    view, point = _chosen(job)
    if point.unfolding is None:
        raise InputError("The normal form does not apply at this BT point, so there is no standard walk round it.")
    plane = view.diagram.plane
    stops = job.run(DIAGRAMS, walk_round, plane, point, ignoring=job.varied(plane), view=job.search)
    guide = _largest_closed_orbit(job, plane, stops)
    first, second = zip((0.0, 0.0), *(stop.mu for stop in stops), strict=True)
    window = (*padded(min(first), max(first), 0.4), *padded(min(second), max(second), 0.25))
    return {
        "stops": [fields_of(stop) | {"frame": upright_framing(stop.view, guide)} for stop in stops],
        "map": {"unfolding": point.unfolding},
        "keys": {"diagram": "plane", "coords": "mu", "bt": write_numbers(point.p), "muwindow": write_numbers(window)},
    }


def degenerate_reply(job: Job) -> dict[str, Any]:
    view, point = _chosen(job)
    plane, third = view.diagram.plane, parameter_name(job.model, job.text("third"), key="third")
    if third in plane:
        raise InputError(f"{third} is on an axis already; choose a third parameter.", key="third")
    found = job.run(DIAGRAMS, find_degenerate_bt, plane, point, third, ignoring=job.varied(plane), view=job.search)
    rows = [(one, parameter_keys((*plane, third), one.p) | _views_round(job, view, one)) for one in found.points]
    symbols = [name_symbol(name) for name in (*plane, third)]
    return {"html": render("degenerate.html", rows=rows, symbols=symbols)["list"] + notes(found.warnings)}


def _largest_closed_orbit(job: Job, plane: tuple[str, str], stops: tuple[TourStop, ...]) -> Path | None:
    """The last loop or cycle that a stop frames. Its shape decides whether the tour needs slanted axes."""
    for stop in reversed(stops):
        portrait = job.portrait_at(dict(zip(plane, stop.p, strict=True)), stop.view)
        frame = Frame(stop.view)
        for path in (*portrait.loops, *portrait.cycles):
            if frame.holds(frame.pixels(path.x, path.y), margin=-100).all():
                return path
    return None


def _chosen(job: Job) -> tuple[PlaneView, SpecialPoint]:
    view = bt_view(job)
    if view.centre is None:
        raise InputError("There is no BT point in this window.")
    return view, view.centre


def _views_round(job: Job, view: PlaneView, point: SpecialPoint) -> dict[str, str | None]:
    """The plane and the portrait, each moved to the point only if it is out of sight."""
    keys: dict[str, str | None] = {"coords": "parameters", "bt": None, "muwindow": None}
    for key, box, (x, y) in (
        ("window", view.diagram.window, point.p[:2]),
        ("view", job.box("view"), (point.x, point.y)),
    ):
        if box and not (box[0] < x < box[1] and box[2] < y < box[3]):
            across, up = (box[1] - box[0]) / 2, (box[3] - box[2]) / 2
            keys[key] = write_numbers((x - across, x + across, y - up, y + up))
    if "view" not in keys:
        return keys
    return keys | {"slant": None} | ({} if job.search is None else {"search": None})
