"""What `plot` and `save` of a result do. The page's export and the command call them too."""

import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from dynamics.entry.arguments import Starts, checked_box, checked_span
from dynamics.entry.basins import compute_basins
from dynamics.entry.branches import branches_on_axis
from dynamics.entry.diagram import diagram_on_axes
from dynamics.entry.regions import compute_regions
from dynamics.entry.rescaling import LOG_CHOICES, Affine, Rescaling, Slant
from dynamics.entry.trace_determinant import NO_TRACE_AXES, trace_determinant_axes
from dynamics.entry.whole_orbits import compute_whole_orbits
from dynamics.errors import InputError
from dynamics.figures import painting, paper, plane, portrait, wording
from dynamics.figures.atlas import Atlas, compute_atlas
from dynamics.figures.background import with_background_for
from dynamics.figures.branch_diagram import MEASURES, branches_sheet
from dynamics.figures.formats import COLUMN, FORMATS, checked_width
from dynamics.figures.framing import Framing
from dynamics.figures.heading import heading
from dynamics.figures.paper import Destination, Plate
from dynamics.figures.portrait import solutions_sheet
from dynamics.figures.roots import roots_sheet
from dynamics.figures.series import chosen_series, series_sheet
from dynamics.figures.style import Style
from dynamics.figures.text import mathtext, variable
from dynamics.model.model import Box
from dynamics.model.values import parameter_values
from dynamics.results.deadline import DEFAULT_SECONDS
from dynamics.results.diagrams import Branches, Diagram, Pair, Regions, Unfolding
from dynamics.results.drawable import Drawable, Request
from dynamics.results.portrait import Portrait

_PRINT_DPI = 600
_LETTERS_A_MM = 0.6  # of a legend's type
_PORTRAIT_KINDS = ("portrait", "series", "roots")
_MU_DIGITS = 6  # of the window


@dataclass(frozen=True, kw_only=True)
class Options:
    """docs/figures.md describes them."""

    title: bool = True
    legend: bool = True
    dot: bool = True
    log: str = ""
    slant: Sequence[float] | None = None
    hide: Collection[str] = ()
    seconds: float = DEFAULT_SECONDS
    # Of a portrait
    kind: str = "portrait"
    basins: bool = False
    series: Sequence[str] = ()
    # Of branches
    measure: str = "x"
    heights: Sequence[float] | None = None
    orbits: Starts = ()
    time: float | None = None
    # Of a diagram
    offsets_from: Pair | None = None
    trace_window: Sequence[float] | None = None
    numbers: Mapping[str, int] = field(default_factory=dict)
    atlas: bool = False
    bt: Pair | None = None
    view: Sequence[float] | None = None

    def __post_init__(self) -> None:
        layers = (*portrait.LAYERS, *plane.LAYERS)
        chosen = [("log", self.log, LOG_CHOICES), ("kind", self.kind, _PORTRAIT_KINDS)]
        chosen += [("measure", self.measure, MEASURES), *(("hide", layer, layers) for layer in self.hide)]
        for key, value, choices in chosen:
            if value not in choices:
                raise InputError(f"{key} takes {', '.join(map(repr, choices))}, not {value!r}.", key=key)


def save(
    result: Drawable,
    file: Destination,
    *,
    format: str | None = None,
    width: float | None = None,
    dpi: float = _PRINT_DPI,
    **more: Any,
) -> tuple[str, ...]:
    options = Options(**more)
    if format is None and isinstance(file, str | os.PathLike):
        format = os.path.splitext(file)[1].removeprefix(".").lower()
    if format not in FORMATS:
        raise InputError(f"A figure is saved as {', '.join(FORMATS)}, not as {format!r}.", key="format")
    width = checked_width(width, is_atlas=options.atlas)
    plate = plate_of(result, options, width)
    paper.print_plate(plate, file, format, width, dpi)
    return tuple(plate.warnings)


def plot(result: Drawable, axes: Any, **more: Any) -> Any:
    """The type and the ticks are left to the caller's settings."""
    options = Options(**more)
    if options.atlas:
        raise InputError("An atlas needs a figure of its own: use save.", key="atlas")
    if axes is None:
        from matplotlib import pyplot

        _, axes = pyplot.subplots(layout="constrained")
    size = axes.get_window_extent().size * 72 / axes.figure.dpi
    plate = plate_of(result, options, size[0] / paper.POINTS_A_MM)
    sheet = plate.sheet(*(size / painting.POINTS_A_PIXEL))
    entries = painting.paint(axes, sheet)
    axes.set(xlabel=mathtext(sheet.titles[0]), ylabel=mathtext(sheet.titles[1]))
    if plate.lines_above:
        axes.set_title(mathtext("\n".join([*plate.lines_above, *plate.notes])), loc="left", fontsize="small", wrap=True)
    if plate.has_legend and entries:
        axes.legend(handles=entries, loc="upper left", bbox_to_anchor=(1, 1), fontsize="small", frameon=False)
    return axes


def plate_of(result: Drawable, options: Options, width: float) -> Plate:
    if result.request is None:
        raise InputError("Only what compute_portrait, compute_branches or compute_diagram returned can be drawn.")
    if isinstance(result, Portrait):
        plate = _portrait_plate(result, result.request, options)
    elif isinstance(result, Branches):
        plate = _branches_plate(result, result.request, options)
    else:
        assert isinstance(result, Diagram)
        plate = _diagram_plate(result, result.request, options, width)
    heading_lines, warnings = plate.heading if options.title else None, tuple(dict.fromkeys(plate.warnings))
    return replace(plate, heading=heading_lines, warnings=warnings, has_legend=options.legend)


def _portrait_plate(result: Portrait, request: Request, options: Options) -> Plate:
    model, style, lines, warnings = request.model, Style(), heading(request), result.warnings_beside_picture
    if options.kind == "series" and result.slopes and not options.series:
        return Plate(lambda *size: solutions_sheet(result, size, style, options.hide), lines, warnings)
    if options.kind == "series":
        if not result.orbits:
            raise InputError("A time series needs an orbit.", key="orbit")
        names = chosen_series(model, options.series)
        sheet = partial(series_sheet, model, result.orbits, style=style, names=names, time=request.time)
        return Plate(lambda *size: sheet(size), lines, warnings, shape=0.55)
    if options.kind == "roots":
        return Plate(lambda *size: roots_sheet(result.equilibria, size, style), lines, warnings)
    slant = _checked_slant(options, result.view)
    framing = Framing((*result.view[:2], *slant[1:]), slant[0]) if slant else Framing(result.view)
    drawn, basins = with_background_for(framing.frame(1, 1, options.log), result, request), None
    if options.basins:
        where: dict[str, Any] = {"view": framing.for_axes(options.log).view, "search": request.search}
        where["at"] = result.at or 0.0
        basins = compute_basins(model, request.parameters, log=options.log, seconds=options.seconds, **where)
    return Plate(
        lambda width, height: portrait.portrait_sheet(
            model, drawn, framing.frame(width, height, options.log), style, options.hide, basins
        ),
        lines,
        (*drawn.warnings_beside_picture, *(basins.warnings if basins else ())),
        shape=1.0 if model.polar else Plate.shape,
    )


def _branches_plate(result: Branches, request: Request, options: Options) -> Plate:
    model, where = request.model, _diagram_arguments(request, options)
    if "x" in options.log:
        result = branches_on_axis(model, request.parameters, vary=result.vary, range=result.range, log="x", **where)
    heights = checked_span(options.heights, "range") if options.heights else None
    look: dict[str, Any] = {"measure": options.measure, "heights": heights, "log": options.log}
    value = parameter_values(model, request.parameters)[result.vary] if options.dot else None
    whole = compute_whole_orbits(
        model, request.parameters, orbits=options.orbits, time=options.time, seconds=options.seconds
    )
    return Plate(
        lambda *size: branches_sheet(model, result, size, Style(), value=value, orbits=whole.orbits, **look),
        heading(request, () if options.dot else [result.vary]),
        (*result.warnings, *whole.warnings),
    )


def _diagram_plate(result: Diagram, request: Request, options: Options, width: float) -> Plate:
    model, parameters, where = request.model, request.parameters, _diagram_arguments(request, options)
    unfolding = result.unfolding or _nearest_unfolding(result, options.bt)
    rescaling = Rescaling(options.log, _checked_slant(options, result.window), _trace_axes(result, request, options))
    ways = (options.log, options.slant, options.trace_window, result.unfolding or options.offsets_from)
    if sum(map(bool, ways)) > 1:
        message = "Only one of log, slant, offsets, trace_window and (μ1, μ2) can shape a plane's axes."
        raise InputError(message, key="log")
    if rescaling:
        order = max((curve.order or 1 for curve in result.curves), default=1)
        same: dict[str, Any] = {"plane": result.plane, "window": result.window, "order": order}
        result = diagram_on_axes(model, parameters, axes=rescaling, **same, **where)
    axes, warnings = plane.PlaneAxes(result, options.offsets_from, rescaling), list(result.warnings)
    regions: Regions | None = None
    atlas = Atlas((), ())
    numbers, notes = options.numbers, list(_definition(axes))
    if options.atlas or "regions" not in options.hide:
        regions = compute_regions(model, parameters, result, axes=rescaling, unfolding=unfolding, **where)
        warnings += regions.warnings
        _, shared = wording.without_shared_ending([region.description for region in regions.legend])
        if shared and options.legend:
            notes.insert(0, f"In every region, {shared}.")
    if options.atlas and regions:
        view = checked_box(options.view, "view") if options.view else None
        atlas = compute_atlas(axes, regions, numbers, unfolding=unfolding, view=view, seconds=options.seconds)
        warnings += atlas.warnings
    values = parameter_values(model, parameters)
    look: dict[str, Any] = {
        "regions": regions,
        "numbers": numbers,
        "keys": atlas.keys,
        "approximations": "approximations" not in options.hide,
        "dot": (values[result.plane[0]], values[result.plane[1]]) if options.dot else None,
        "region_name_width": round(_LETTERS_A_MM * min(width, COLUMN)),
    }
    return Plate(
        lambda *size: plane.plane_sheet(axes, size, Style(), **look),
        heading(request, () if options.dot else result.plane),
        warnings,
        notes,
        cards=atlas.cards,
    )


def _trace_axes(result: Diagram, request: Request, options: Options) -> Affine | None:
    if options.trace_window is None:
        return None
    values, window = parameter_values(request.model, request.parameters), checked_box(options.trace_window, "window")
    axes = trace_determinant_axes(request.model, values, result.plane, window)
    if axes is None:
        raise InputError(f"{NO_TRACE_AXES}.", key="trace_window")
    return axes


def _checked_slant(options: Options, box: Box) -> Slant | None:
    if options.slant is None:
        return None
    slope, *heights = options.slant
    return (float(slope), *checked_box((*box[:2], *heights), "slant")[2:])


def _diagram_arguments(request: Request, options: Options) -> dict[str, Any]:
    return {"view": request.search, "seconds": options.seconds}


def _nearest_unfolding(diagram: Diagram, to: Pair | None) -> Unfolding | None:
    point = plane.nearest_point([point for point in diagram.points if point.unfolding], to, diagram.window)
    return point.unfolding if point else None


def _definition(axes: plane.PlaneAxes) -> Sequence[str]:
    """Of axes that do not show the parameters themselves."""
    if axes.diagram.unfolding:
        first, second = plane.mu_definition(axes.diagram.unfolding, axes.diagram.plane, _MU_DIGITS)
        return (second, first) if variable("mu2") in first else (first, second)
    return [f"The offsets are from {wording.coordinates(*axes.origin, digits=8)}."] if axes.origin else []
