"""The parameter plane in one of its three coordinate systems, and its regions."""

import zlib
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from components.job import DIAGRAMS, PORTRAITS, Job
from components.link import Link
from components.page.keys import AT_BT, chosen, framing_of, log_of
from components.query import Changes, write_numbers
from dynamics import budgets
from dynamics.entry.regions import compute_regions, regions_at
from dynamics.entry.rescaling import Rescaling
from dynamics.entry.trace_determinant import NO_TRACE_AXES, trace_determinant_axes
from dynamics.figures import wording
from dynamics.figures.plane import PlaneAxes, nearest_point
from dynamics.model.model import Box
from dynamics.model.names import name_symbol
from dynamics.results.diagrams import Diagram, Pair, Regions, SpecialPoint, Unfolding

PLANE_KEYS = ("plane", "search", "coords", "bt", "window", "muwindow", "tracewindow", "shear", "log.plane", "order")


@dataclass(frozen=True)
class PlaneView:
    axes: PlaneAxes
    bt_points: tuple[SpecialPoint, ...]  # in the model's parameters
    centre: SpecialPoint | None  # the one of them that offsets, (μ1, μ2) and an atlas refer to
    note: str = ""

    @property
    def diagram(self) -> Diagram:
        return self.axes.diagram

    @property
    def window_key(self) -> str:
        if self.axes.rescaling.affine:
            return "tracewindow"
        return "muwindow" if self.diagram.unfolding else "shear" if self.axes.rescaling.slant else "window"

    def window_keys(self, box: Box) -> Changes:
        """`box` is as the axes read, but for any offsets."""
        slant = self.axes.rescaling.slant
        return {self.window_key: write_numbers((*box, slant[0]) if slant else box)}

    @property
    def unfolding(self) -> Unfolding | None:
        """Of the centre, in whichever coordinates."""
        return self.centre.unfolding if self.centre else None

    @property
    def companions(self) -> Changes:
        """What any move of the dot sets too."""
        return {"closeup": AT_BT} if self.diagram.unfolding else {}

    def keys_for(self, parameters: tuple[float, ...]) -> Changes:
        return {**parameter_keys(self.diagram.plane, parameters), **self.companions}

    def remark(self) -> str:
        unfolding = self.diagram.unfolding
        if not (self.centre and (unfolding or self.axes.origin)):
            is_empty = not (self.diagram.curves or self.diagram.points)
            return self.note or ("No bifurcation curve was found in this window." if is_empty else "")
        symbols = ", ".join(map(name_symbol, self.diagram.plane))
        place = f"BT ({symbols}) = {wording.coordinates(*self.centre.p, digits=8)}"
        if unfolding is None:
            return f"Offsets from {place}."
        return f"Near {place}: u′ = v, v′ = μ₁ + μ₂v + u² {'+' if unfolding.sign > 0 else '−'} uv."

    def mapping(self) -> dict[str, Any]:
        """What the browser needs to place the dot with the same map as the curves."""
        unfolding = self.diagram.unfolding
        moves = {"names": self.diagram.plane, "windowKey": self.window_key, "companions": self.companions}
        affine = self.axes.rescaling.affine
        return moves | {
            "shift": self.axes.shift,
            "unfolding": unfolding and vars(unfolding),
            "affine": affine and vars(affine),
        }


def parameter_keys(names: tuple[str, ...], values: tuple[float, ...]) -> Changes:
    """A tour's words would be untrue at other values, so it ends."""
    return {**{f"p.{name}": write_numbers([value]) for name, value in zip(names, values, strict=True)}, "tour": None}


def dot_of(link: Link) -> Pair:
    assert link.plane
    return link.values[link.plane[0]], link.values[link.plane[1]]


def bt_view(job: Job, near: Pair | None = None) -> PlaneView:
    """The quick diagram in the model's parameters. Its centre is the BT point that is `near`, or the link's."""
    diagram = job.diagram(quick=True)
    # The user may have zoomed or panned away from it.
    points = _bt_points(diagram) or _bt_points(job.diagram(quick=True, window=None))
    return PlaneView(PlaneAxes(diagram), points, nearest_point(points, near or job.point("bt"), diagram.window))


def plane_view(job: Job, *, quick: bool = False) -> PlaneView:
    coordinates, log, shear = chosen(job, "coords"), log_of(job, "plane"), framing_of(job, "shear")
    if coordinates == "parameters":
        rescaling = Rescaling(slant=(shear.slope, *shear.box[2:])) if shear else Rescaling(log)
        diagram = job.diagram(quick=quick, axes=rescaling, window=shear.view if shear else job.box("window"))
        # Only a diagram on plain axes has the unfoldings.
        points = _bt_points(job.diagram(quick=True) if rescaling else diagram)
        return PlaneView(
            PlaneAxes(diagram, rescaling=rescaling), points, nearest_point(points, job.point("bt"), diagram.window)
        )
    if coordinates == "trace":
        return _trace_view(job, quick=quick)
    view = bt_view(job)
    if view.centre and view.centre.unfolding and coordinates == "mu":
        diagram = job.diagram(quick=quick, unfolding=view.centre.unfolding, window=job.box("muwindow"))
        return replace(view, axes=PlaneAxes(diagram))
    if view.centre and coordinates == "offsets":
        return replace(view, axes=PlaneAxes(job.diagram(quick=quick), (view.centre.p[0], view.centre.p[1])))
    reason = "The normal form does not apply at this BT point" if view.centre else "There is no BT point in this window"
    return replace(view, axes=PlaneAxes(job.diagram(quick=quick)), note=f"{reason}, so the axes show the parameters.")


def _trace_view(job: Job, *, quick: bool) -> PlaneView:
    affine = trace_determinant_axes(job.model, job.values, job.plane or (), job.box("tracewindow"))
    if affine is None:
        note = f"{NO_TRACE_AXES}, so the axes show the parameters."
        return PlaneView(PlaneAxes(job.diagram(quick=quick)), (), None, note)
    rescaling = Rescaling(affine=affine)
    return PlaneView(PlaneAxes(job.diagram(quick=quick, axes=rescaling), rescaling=rescaling), (), None)


def regions_of(job: Job, view: PlaneView) -> Regions:
    diagram = view.diagram
    identity = (diagram.plane, diagram.window, diagram.unfolding, len(diagram.curves), diagram.warnings)
    options: dict[str, Any] = {"view": job.search, "axes": view.axes.rescaling, "unfolding": view.unfolding}
    return job.run(DIAGRAMS, compute_regions, diagram, ignoring=job.varied(diagram.plane), identity=identity, **options)


def region_at_dot(job: Job, view: PlaneView) -> int | None:
    """Its place in the legend. None on a bifurcation, outside the window, and in a region that the list lacks."""
    regions, at = regions_of(job, view), view.axes.from_parameters(*dot_of(job))
    if not view.axes.shows(at):
        return None
    if any(curve.kind in ("HL", "HET") for curve in view.diagram.curves) and job.portrait().loops:
        return None
    identity = ([region.name for region in regions.legend], view.diagram.plane, view.diagram.unfolding)
    alike = job.run(PORTRAITS, regions_at, view.diagram, regions, at, identity=identity, view=job.search)
    # Where one portrait cannot tell two regions apart, the grid does.
    across, up = at if view.axes.rescaling.log else view.axes.rescaling.from_parameters(*at)
    place = regions.grid[np.abs(regions.p2 - up).argmin(), np.abs(regions.p1 - across).argmin()]
    return int(place) if place in alike else next(iter(alike), None)


def region_numbers(job: Job, view: PlaneView) -> tuple[dict[str, int], str]:
    """The number of each region by its name, and the key `regions` that keeps them for later views.

    The key lists a short code of each region, in the order in which they were first seen. A code has five digits for
    the description and three for the outcome. Links of format 2 have only the five.
    """
    codes = job.words("regions") if len(job.words("regions")) <= budgets.REGIONS else []
    legend, numbers = regions_of(job, view).legend, {}
    for region in legend:
        short = _digest(region.description, 5)
        code = short + _digest(region.outcome, 3)
        if code not in codes and short in codes:
            codes[codes.index(short)] = code
        elif code not in codes:
            codes.append(code)
        numbers[region.name] = codes.index(code) + 1
    # Those that are out of sight still decide the colours of the others that have their outcome.
    outcomes = {_digest(region.outcome, 3): region.outcome for region in legend}
    for number, code in enumerate(codes, 1):
        if code[5:] in outcomes and number not in numbers.values():
            numbers[f"{outcomes[code[5:]]}: out of sight, {number}"] = number
    return numbers, ",".join(codes)


def _digest(words: str, digits: int) -> str:
    return f"{zlib.crc32(words.encode()) % 16**digits:0{digits}x}"


def _bt_points(diagram: Diagram) -> tuple[SpecialPoint, ...]:
    return tuple(point for point in diagram.points if point.kind == "BT")
