"""The parameter plane's routes: its curves, its regions, and landing on a curve."""

import textwrap
from dataclasses import replace
from typing import Any

import numpy as np

from components.figures.frame import Frame
from components.figures.plane import draw_plane, draw_regions
from components.figures.sheet import Sheet
from components.job import DIAGRAMS, Job
from components.page.fragments import notes, render
from components.page.heading import heading
from components.page.keys import size_of, style_of
from components.plane_view import PlaneView, plane_view
from components.query import write_numbers
from dynamics import InputError
from dynamics.entry.regions import compute_regions
from dynamics.model.names import name_symbol
from dynamics.results.diagrams import Curve, Pair, Region, Regions

THIN_REGION = 0.01  # of the window; going to a smaller one also zooms to it


def parameter_keys(names: tuple[str, ...], values: tuple[float, ...]) -> dict[str, str | None]:
    return {f"p.{name}": write_numbers([value]) for name, value in zip(names, values, strict=True)}


def plane_reply(job: Job) -> dict[str, Any]:
    view = plane_view(job, quick=job.switch("quick"))
    names = view.diagram.plane
    symbols = name_symbol(names[0]), name_symbol(names[1])
    sheet = _sheet(job, view)
    if job.switch("export") and "regions" not in job.words("hide"):
        regions = _regions(job, view)
        legend = [replace(one, description=textwrap.fill(one.description, 40)) for one in regions.legend]
        draw_regions(sheet, view, replace(regions, legend=tuple(legend)), named=True)
    draw_plane(sheet, view, symbols, asymptotic="approximations" not in job.words("hide"))
    if job.switch("export"):
        x, y = view.to_axes(*view.from_parameters(job.values[names[0]], job.values[names[1]]))
        sheet.markers([x], [y], "circle", (), colour="amber", size=12, name="the values above")
        return {"figure": sheet.figure(view.titles(symbols)), "heading": heading(job, view.diagram.warnings)}
    points = [(point, view.to_parameters(*point.p)) for point in view.diagram.points]
    thirds = [parameter for parameter in job.model.parameters if parameter.name not in names]
    tools = {"parameter_keys": parameter_keys, "write_numbers": write_numbers}
    html = render("points.html", points=points, view=view, names=names, symbols=symbols, thirds=thirds, **tools)
    return {
        "plane": names,
        "figure": sheet.figure(view.titles(symbols)),
        "map": view.mapping(),
        "btPoints": [point.p for point in view.bt_points],
        "canTour": any(point.unfolding for point in view.bt_points),
        "html": html | {"plane-notes": notes(own_warnings(job, view.diagram.warnings), view.remark(symbols))},
    }


def regions_reply(job: Job) -> dict[str, Any]:
    view = plane_view(job)
    regions, sheet = _regions(job, view), _sheet(job, view)
    draw_regions(sheet, view, regions, named=False)
    rows = [
        (region, sheet.style.tint(place), _keys_to_reach(view, region, float(np.mean(regions.grid == place))))
        for place, region in enumerate(regions.legend)
    ]
    warnings = tuple(one for one in own_warnings(job, regions.warnings) if one not in view.diagram.warnings)
    return {"traces": sheet.figure()["data"], "html": render("regions.html", rows=rows)["list"] + notes(warnings)}


def snap_reply(job: Job) -> dict[str, Any]:
    """The parameters of the point, on the nearest true curve of `kind`, next to `at` on the axes."""
    view, kind = plane_view(job), job.text("kind")
    first, second = job.point("at") or (0.0, 0.0)
    at = (first + view.shift[0], second + view.shift[1])
    curves = [
        curve for curve in view.diagram.curves if curve.kind == kind and not curve.asymptotic and len(curve.p1) > 1
    ]
    nearest = min(curves, key=lambda curve: _distance(curve, at, Frame(view.diagram.window)), default=None)
    landed = nearest.snap(*at) if nearest and nearest.snap else None
    if landed is None:
        raise InputError(f"The {kind[:8]} curve could not be located to full precision here, so the dot has not moved.")
    return {"values": view.to_parameters(*landed)}


def own_warnings(job: Job, warnings: tuple[str, ...]) -> tuple[str, ...]:
    """Without those from reading the equations, which the portrait has shown."""
    return tuple(warning for warning in warnings if warning not in job.model.warnings)


def _sheet(job: Job, view: PlaneView) -> Sheet:
    return Sheet(Frame(view.box, *size_of(job)), style_of(job))


def _regions(job: Job, view: PlaneView) -> Regions:
    diagram = view.diagram
    identity = (diagram.plane, diagram.window, diagram.unfolding, len(diagram.curves), diagram.warnings)
    return job.run(
        DIAGRAMS, compute_regions, diagram, ignoring=job.varied(diagram.plane), identity=identity, view=job.search
    )


def _keys_to_reach(view: PlaneView, region: Region, share: float) -> dict[str, str | None]:
    keys = parameter_keys(view.diagram.plane, view.to_parameters(*region.at))
    if share < THIN_REGION:
        keys["muwindow" if view.diagram.unfolding else "window"] = write_numbers(region.window)
    return keys


def _distance(curve: Curve, at: Pair, frame: Frame) -> float:
    nodes = frame.pixels(curve.p1, curve.p2) - frame.pixels([at[0]], [at[1]])
    steps = np.diff(nodes)
    with np.errstate(all="ignore"):
        along = np.clip(np.nan_to_num((-nodes[:-1] / steps).real), 0, 1)
    return float(np.nan_to_num(abs(nodes[:-1] + along * steps), nan=np.inf).min())
