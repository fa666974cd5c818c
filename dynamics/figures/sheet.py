"""A figure being drawn: curves with arrows, markers, tints and labels, in a frame with its axes."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import contourpy
import numpy as np
from scipy import ndimage

from dynamics.arrays import Flags, Floats
from dynamics.figures.frame import BREAK, Frame
from dynamics.figures.labels import Labels, half_size_of_lines
from dynamics.figures.style import LABEL_SIZE, Area, Line, Mark, Markers, Style
from dynamics.figures.ticks import Ticks, ticks
from dynamics.flow.winding import wrapped_line
from dynamics.lazy import cached_property
from dynamics.methods.lines import nearest_on
from dynamics.model.domain import PLANE, Domain
from dynamics.model.model import NO_ANGLES, Point

_TICK_GAP_ACROSS = 80  # pixels
_TICK_GAP_UP = 60  # pixels
_MOST_LAPS = 3  # of an angle that are drawn on each side of the middle one
_LONELY = 70  # pixels from other curves; further is no better for a label
_HIDDEN = 2.0  # pixels from another line
_SHORTEST_NAMED = 4  # pixels; a marker would cover a shorter line
_MOST_PIECES_LABELLED = 3  # of one region, the largest first
_SPOTS_IN_PIECE = 40  # that are tried for a label


class Sheet:
    def __init__(
        self, frame: Frame, style: Style, titles: tuple[str, str] = ("", ""), periods: Point = NO_ANGLES
    ) -> None:
        """`periods` are those of the axes that show angles."""
        self.frame, self.style, self.titles, self.periods = frame, style, titles, periods
        self.labels = Labels(frame, style.scale)
        self._marks: list[Mark] = []

    @property
    def marks(self) -> list[Mark]:
        """From the lowest up."""
        leaders = np.array([end for leader in self.labels.leaders for end in (*leader, np.nan)], complex)
        return [mark for mark in (*self._marks, Line(leaders, "grey", 0.8)) if len(mark.points)]

    @property
    def ticks(self) -> tuple[Ticks, Ticks]:
        frame, scale = self.frame, self.style.scale
        across, up = max(3.8, frame.width / _TICK_GAP_ACROSS / scale), max(3.4, frame.height / _TICK_GAP_UP / scale)
        x_turns, y_turns = (period == math.tau for period in self.periods)
        return (
            ticks(*frame.box[:2], across, self.titles[0], is_logarithmic="x" in frame.log, is_angle=x_turns),
            ticks(*frame.box[2:], up, self.titles[1], is_logarithmic="y" in frame.log, is_angle=y_turns),
        )

    @cached_property
    def copies(self) -> list[Point]:
        """The shifts that carry one turn of the angles to each turn that is in the frame."""
        shifts = []
        for period, (low, high) in zip(self.periods, (self.frame.box[:2], self.frame.box[2:]), strict=True):
            middle = round((low + high) / 2 / period)
            laps = range(
                max(round(low / period), middle - _MOST_LAPS), min(round(high / period), middle + _MOST_LAPS) + 1
            )
            shifts.append([lap * period if lap else 0.0 for lap in laps])
        return list(product(*shifts))  # type: ignore[arg-type]

    def repeated(self, paths: Iterable[tuple[Floats, Floats]]) -> list[tuple[Floats, Floats]]:
        """In each turn of the angles that is in the frame."""
        if self.periods == NO_ANGLES:
            return list(paths)
        domain = Domain(PLANE, self.frame.box, self.frame.box, periods=self.periods)
        wrapped = [wrapped_line(domain, x, y) for x, y in paths]
        return [(x + across, y + up) for x, y in wrapped for across, up in self.copies]

    def add(self, mark: Mark) -> None:
        self._marks.append(mark)

    def curves(
        self, paths: Iterable[tuple[Floats, Floats]], colour: str, width: float, dash: str, name: str, **more: Any
    ) -> np.ndarray:
        """Returns what was drawn. `more` are further fields of a Line. It is named only if it can be seen."""
        points = self.frame.polyline(paths)
        is_named = name and np.nansum(np.abs(np.diff(self.frame.visible(points)))) >= _SHORTEST_NAMED
        line = Line(points, colour, width, dash, name if is_named else "", **more)
        self.add(line)
        if not line.is_backdrop:
            self.labels.avoid(line.points)
        return line.points

    def clear_the_way(self, paths: Iterable[tuple[Floats, Floats]], width: float) -> None:
        """For a line that is to be drawn next, so that what lies under it neither drowns it nor fills its gaps."""
        self.curves(paths, "paper", width, "solid", "", opacity=0.85)

    def stands_clear(self, paths: Iterable[tuple[Floats, Floats]], others: Iterable[np.ndarray]) -> bool:
        """Whether some of the paths could be seen beside the other polylines, which are in pixels."""
        spots, _ = self.frame.stations(self.frame.polyline(paths), first=1, spacing=15, most=40)
        runs = [line[run] for line in others if len(line) for run in np.ma.clump_unmasked(np.ma.masked_invalid(line))]
        tables = [np.column_stack([run.real, run.imag]) for run in runs]
        return any(
            all(nearest_on(table, np.array([spot.real, spot.imag])).distance > _HIDDEN for table in tables)
            for spot in spots
        )

    def arrows(self, polyline: np.ndarray, colour: str, *, against: bool = False, size: float = 11) -> None:
        """`against` is for a polyline whose points run against the flow."""
        if len(polyline):
            scale = self.style.scale
            points, tangents = self.frame.stations(polyline, first=70 * scale, spacing=260 * scale, most=2)
            tangents = -tangents if against else tangents
            angles = np.round(90 - np.degrees(np.angle(tangents)), 1)
            self.add(Markers(points + tangents * size * scale / 2, "arrow", colour, size=size, angles=angles))

    def tips(self, paths: Iterable[tuple[Floats, Floats]], colour: str) -> None:
        """An arrowhead at the last point of each path, to show that it goes on."""
        ends, headings = [], []
        for x, y in paths:
            pixels = self.frame.pixels(x, y)
            is_apart = abs(pixels - pixels[-1]) > _SHORTEST_NAMED
            if is_apart.any() and self.frame.holds(pixels[-1]):
                ends.append(pixels[-1])
                headings.append(pixels[-1] - pixels[is_apart][-1])
        angles = np.round(90 - np.degrees(np.angle(headings)), 1)
        self.add(Markers(np.array(ends, complex), "arrow", colour, size=11, angles=angles))

    def markers(self, x: Sequence[float], y: Sequence[float], symbol: str, **look: Any) -> np.ndarray:
        """Draws those in the frame, in each turn of an angle, and returns their pixels. `look` is as for Markers."""
        if not len(x):
            return np.empty(0, complex)
        count, (across, up) = len(x), np.transpose(self.copies)
        spots = self.frame.pixels(np.add.outer(across, x).ravel(), np.add.outer(up, y).ravel())
        every = Markers(spots, symbol, **look)
        seen = np.flatnonzero(self.frame.holds(every.points)).tolist()
        hover = [every.hover[place % count] for place in seen if every.hover]
        values = [every.values[place % count] for place in seen if every.values]
        self.add(replace(every, points=every.points[seen], hover=hover, values=values))
        self.labels.keep_clear(every.points[seen], every.size)
        return every.points[seen]

    def dots(self, x: Floats, y: Floats, colour: str, size: float, name: str) -> None:
        """A cloud of points, which labels may cover."""
        across, up = np.transpose(self.copies)
        spots = self.frame.pixels(np.add.outer(across, x).ravel(), np.add.outer(up, y).ravel())
        self.add(Markers(spots[self.frame.holds(spots)], "circle", colour, size=size, name=name))

    def label_curve(self, polyline: np.ndarray, others: Sequence[np.ndarray], text: str, colour: str) -> None:
        """Where the label could least be taken for that of another curve."""
        spots = self.frame.stations(polyline, first=30, spacing=25, most=30)[0]
        if not len(spots):  # it is very short
            seen = self.frame.visible(polyline)
            spots = seen[np.isfinite(seen)]
        if len(spots):
            neighbours = (self.frame.stations(other, first=1, spacing=8, most=150)[0] for other in others)
            room = np.minimum(self.labels.distances_from(spots, neighbours), _LONELY)
            from_middle = abs(spots - complex(self.frame.width, self.frame.height) / 2)
            self.labels.beside(spots[np.argsort(from_middle / 30 - room)], text, colour)

    def tint(
        self, x: Floats, y: Floats, cells: Flags, tint: int | None, name: str, *, is_slanted: bool = False
    ) -> None:
        """Fills where `cells[row, column]` is true. In a grid that `is_slanted`, y is what the axis reads."""
        frame = replace(self.frame, slope=0.0) if is_slanted else self.frame
        rim = np.pad(cells.astype(float), 1)
        outlines: Any = contourpy.contour_generator(_with_rim(x), _with_rim(y), rim).lines(0.5)
        parts = [part for outline in outlines for part in (frame.pixels(*outline.T), BREAK)]
        # One that fills no cell still stands in the legend.
        self.add(Area(np.concatenate(parts or [BREAK.astype(complex)]), tint, name))

    def label_cells(self, x: Floats, y: Floats, cells: Flags, text: str, *, is_slanted: bool = False) -> bool:
        """Writes in each of their largest pieces that has room. False if none has."""
        frame = replace(self.frame, slope=0.0) if is_slanted else self.frame
        depth = ndimage.distance_transform_edt(
            np.pad(cells, 1), (self.frame.height / len(y), self.frame.width / len(x))
        )
        depth, least = depth[1:-1, 1:-1], 0.6 * LABEL_SIZE * self.style.scale
        pieces, _ = ndimage.label(cells)
        is_written = False
        for piece in (np.argsort(-np.bincount(pieces.ravel())[1:]) + 1)[:_MOST_PIECES_LABELLED]:
            inside = np.where(pieces == piece, depth, 0.0)
            rows, columns = np.nonzero(inside >= least)
            # Not at the very middle, where a basin has its attractor and a click on a region puts the dot.
            order = np.argsort(abs(inside[rows, columns] - 0.7 * inside.max()), kind="stable")
            order = order[:: len(order) // _SPOTS_IN_PIECE + 1]
            is_written |= self.labels.on(frame.pixels(x[columns[order]], y[rows[order]]), text, "grey")
        return is_written

    def caption_cells(self, x: Floats, y: Floats, cells: Flags, lines: Sequence[str]) -> bool:
        """Writes lines that lie wholly on the cells, which are given as the axes read. False if there is no room."""
        frame, half = replace(self.frame, slope=0.0), half_size_of_lines(lines, self.style.scale)
        cell = complex(frame.width / len(x), frame.height / len(y))
        span = math.ceil(2 * half.imag / cell.imag) + 2, math.ceil(2 * half.real / cell.real) + 2
        has_room = ndimage.minimum_filter(cells, span, mode="constant", cval=False)
        rows, columns = np.nonzero(has_room)
        if not len(rows):
            return False
        order = np.argsort(-ndimage.distance_transform_cdt(has_room)[rows, columns], kind="stable")
        order = order[:: len(order) // _SPOTS_IN_PIECE + 1]
        return self.labels.block_on(frame.pixels(x[columns[order]], y[rows[order]]), lines, "grey")


def _with_rim(centres: Floats) -> Floats:
    """One more centre at each end, so that outlines close on the outer edges of the cells."""
    return np.concatenate([[2 * centres[0] - centres[1]], centres, [2 * centres[-1] - centres[-2]]])
