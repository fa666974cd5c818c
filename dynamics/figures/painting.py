"""A sheet, painted into matplotlib axes in the axes' own coordinates, so that more can be plotted over it."""

import numpy as np
from matplotlib import patheffects
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from dynamics.figures.sheet import Sheet
from dynamics.figures.style import DASHES, LABEL_SIZE, POLYGONS, Area, Line, Markers
from dynamics.figures.text import mathtext

POINTS_A_PIXEL = 0.8  # so that a label's subscript is 7 pt
_FINER = 0.62  # print resolves thinner lines and smaller markers than a screen
_CROSS = Path([(-1, -1), (1, 1), (-1, 1), (1, -1)], [Path.MOVETO, Path.LINETO] * 2)


def paint(axes: Axes, sheet: Sheet) -> list[Artist]:
    """Returns the entries for a legend."""
    frame, style, entries = sheet.frame, sheet.style, []
    axes.set(xscale="log" if "x" in frame.log else "linear", yscale="log" if "y" in frame.log else "linear")
    axes.set(xlim=frame.box[:2], ylim=frame.box[2:])
    if frame.has_equal_scales:
        axes.set_aspect("equal")
    for place, mark in enumerate(sheet.marks):
        order = 1 + place / len(sheet.marks) / 2  # under what the caller plots later
        if isinstance(mark, Line):
            entry = _paint_line(axes, sheet, mark, order)
        elif isinstance(mark, Area):
            entry = _paint_area(axes, sheet, mark, order)
        else:
            entry = _paint_markers(axes, sheet, mark, order)
        if mark.name:
            entry.set_label(mathtext(mark.name))
            entries.append(entry)
    halo = [patheffects.withStroke(linewidth=1.8, foreground=style.colour("paper"))]
    for label in sheet.labels.placed:
        x, y = frame.axes(label.centre)
        look = {"color": style.colour(label.colour), "fontsize": LABEL_SIZE * style.scale * POINTS_A_PIXEL}
        axes.text(float(x), float(y), mathtext(label.text), look, ha="center", va="center", path_effects=halo)
    return entries


def _points(sheet: Sheet, pixels: float) -> float:
    return pixels * sheet.style.scale * POINTS_A_PIXEL * _FINER


def _paint_line(axes: Axes, sheet: Sheet, line: Line, order: float) -> Artist:
    colour, width = sheet.style.colour(line.colour), _points(sheet, line.width)
    dashes = [length / line.width for length in DASHES[line.dash]]  # matplotlib scales them by the width
    drawn = Line2D(*sheet.frame.axes(line.points), color=colour, linewidth=width, alpha=line.opacity, zorder=order)
    drawn.set_linestyle((0, dashes) if dashes else "solid")
    return axes.add_line(drawn)


def _paint_area(axes: Axes, sheet: Sheet, area: Area, order: float) -> Artist:
    is_break = np.isnan(area.points)
    codes = np.where(np.append(True, is_break[:-1]), Path.MOVETO, Path.LINETO)[~is_break]
    outline = Path(np.column_stack(sheet.frame.axes(area.points[~is_break])), codes if len(codes) else None)
    patch = PathPatch(outline, facecolor=to_rgba(*sheet.style.tint(area.tint)), linewidth=0, zorder=order)
    axes.add_artist(patch)
    return patch


def _paint_markers(axes: Axes, sheet: Sheet, markers: Markers, order: float) -> Artist:
    """Arrows each have a shape of their own; any other markers share one."""
    style, (x, y) = sheet.style, sheet.frame.axes(markers.points)
    is_arrow = markers.angles is not None
    turns = np.ones(1) if markers.angles is None else np.exp(-1j * np.radians(markers.angles))
    for place, turn in enumerate(turns):
        shape, which = _shape(markers.symbol, turn), slice(place, place + 1) if is_arrow else slice(None)
        # matplotlib scales a shape to its furthest coordinate.
        size = _points(sheet, markers.size) * float(np.abs(np.asarray(shape.vertices)).max())
        drawn = Line2D(x[which], y[which], linestyle="none", marker=shape, markersize=size, zorder=order)
        drawn.set(clip_on=is_arrow, markeredgewidth=0 if is_arrow else _points(sheet, 1.5))
        drawn.set_markeredgecolor(style.colour(markers.colour))
        drawn.set_markerfacecolor(style.colour(markers.colour if markers.filled else "paper"))
        axes.add_line(drawn)
    return drawn


def _shape(symbol: str, turn: complex) -> Path:
    if symbol in POLYGONS:
        corners = np.append(POLYGONS[symbol], 0) * turn
        return Path(np.column_stack([corners.real, corners.imag]), closed=True)
    cross = Path(np.asarray(_CROSS.vertices) / np.sqrt(2), _CROSS.codes)
    parts = {
        "circle": [Path.unit_circle()],
        "circle-x": [Path.unit_circle(), cross],
        "circle-dot": [Path.unit_circle(), Path.circle(radius=0.1)],
        "x-thin": [_CROSS],
    }
    return Path.make_compound_path(*parts[symbol])
