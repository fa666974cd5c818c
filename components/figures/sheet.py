"""A figure being drawn: curves with arrows, markers, tints, and labels that keep clear of each other."""

from collections.abc import Iterable, Sequence
from typing import Any

import contourpy
import numpy as np
from scipy.ndimage import distance_transform_edt

from components.figures.frame import BREAK, Frame
from components.figures.style import Figure, Style, Trace
from dynamics.arrays import Floats, Ints

LABEL_SIDES = np.array([1 + 1j, -1 + 1j, 1 - 1j, -1 - 1j])


class Sheet:
    def __init__(self, frame: Frame, style: Style) -> None:
        self.frame = frame
        self.style = style
        self.traces: list[Trace] = []
        self._labels: dict[str, list[tuple[complex, str]]] = {}
        self._taken: list[tuple[complex, float]] = []  # centre and half-width
        self._ink = [np.empty(0, complex)]  # the points of the curves so far

    def curves(
        self, paths: Iterable[tuple[Floats, Floats]], colour: str, width: float, dash: str, name: str, **meta: Any
    ) -> np.ndarray:
        polyline = self.frame.polyline(paths)
        if not len(polyline):
            return polyline
        if not meta.get("shape"):
            self._ink.append(polyline)
        self.traces.append(self.style.line(*self.frame.axes(polyline), colour, width, dash, name, **meta))
        return polyline

    def arrows(self, polyline: np.ndarray, colour: str, *, against: bool = False, size: float = 11) -> None:
        """`against` is for a polyline whose points run against the flow."""
        if len(polyline):
            points, tangents = self.frame.stations(polyline, first=70, spacing=260 * self.style.scale, most=2)
            tangents = -tangents if against else tangents
            tips = points + tangents * size * self.style.scale / 2
            angles = np.round(90 - np.degrees(np.angle(tangents)), 1)
            self.traces.append(self.style.arrowheads(*self.frame.axes(tips), angles, colour, size))

    def markers(
        self, x: Sequence[float], y: Sequence[float], symbol: str, hover: Sequence[str], **look: Any
    ) -> np.ndarray:
        """Draws those in the frame, and returns their places in the lists."""
        if not len(x):
            return np.empty(0, int)
        pixels = self.frame.pixels(x, y)
        seen = np.flatnonzero(self.frame.holds(pixels))
        texts = [hover[place] for place in seen.tolist() if hover]
        self.traces.append(self.style.markers(*self.frame.axes(pixels[seen]), symbol, hover=texts, **look))
        self._taken += [(pixel, 2.0) for pixel in pixels[seen][:200].tolist()]
        return seen

    def label(self, spots: Iterable[complex], text: str, colour: str = "ink", *, beside: bool = True) -> None:
        """Writes at or beside the first of the spots that has room; nowhere if none has."""
        half_width, line = 3.6 * len(text) * self.style.scale, 13 * self.style.scale
        for spot in spots:
            corners = spot + LABEL_SIDES.real * (half_width + 0.4 * line) + 0.85j * LABEL_SIDES.imag * line
            for centre in self._clearest_first(corners, spot, half_width) if beside else [complex(spot)]:
                inside = half_width < centre.real < self.frame.width - half_width
                if inside and line / 2 < centre.imag < self.frame.height - line / 2 and self._free(centre, half_width):
                    self._taken.append((centre, half_width))
                    self._labels.setdefault(colour, []).append((centre, text))
                    return

    def lonely_spots(self, polyline: np.ndarray, others: Sequence[np.ndarray]) -> np.ndarray:
        """Places on a curve, first those where a label could not be taken for that of another curve."""
        spots = self.frame.stations(polyline, first=30, spacing=25, most=30)[0]
        neighbours = [self.frame.stations(other, first=1, spacing=8, most=150)[0] for other in others]
        crowd = np.concatenate([[1e9], [centre for centre, _ in self._taken], *neighbours])
        room = np.minimum(abs(spots[:, None] - crowd).min(axis=1), 70)
        from_middle = abs(spots - complex(self.frame.width, self.frame.height) / 2)
        return spots[np.argsort(from_middle / 30 - room)]

    def tint(self, x: Floats, y: Floats, cells: Ints, tint: int | None, name: str, label: str) -> None:
        """Fills where `cells[row, column]` is true, and writes the label where that is wide."""
        rim = np.pad(cells.astype(float), 1)
        outlines: Any = contourpy.contour_generator(_with_rim(x), _with_rim(y), rim).lines(0.5)
        parts = [part for outline in outlines for part in (self.frame.pixels(*outline.T), BREAK)]
        if parts:
            self.traces.append(self.style.area(*self.frame.axes(np.concatenate(parts)), tint, name))
            depth = distance_transform_edt(rim)[1:-1, 1:-1]
            # Not at the very middle, where a basin has its attractor.
            row, column = np.argwhere(depth >= 0.7 * depth.max())[-1]
            if depth[row, column] * self.frame.width / len(x) > 7:
                self.label(self.frame.pixels([x[column]], [y[row]]), label, "grey", beside=False)

    def figure(self, titles: tuple[str, str] = ("", "")) -> Figure:
        labels = [
            self.style.labels(*self.frame.axes([centre for centre, _ in items]), [text for _, text in items], colour)
            for colour, items in self._labels.items()
        ]
        return self.style.figure(self.traces + labels, self.frame.box, titles)

    def _clearest_first(self, centres: np.ndarray, spot: complex, half_width: float) -> list[complex]:
        ink = np.concatenate(self._ink)
        near = ink[abs(ink - spot) < 4 * half_width + 20]
        crowding = (1 / (25 + abs(near - centres[:, None]) ** 2)).sum(axis=1)
        return centres[crowding.argsort(kind="stable")].tolist()

    def _free(self, centre: complex, half_width: float) -> bool:
        return all(
            abs(centre.real - other.real) > half_width + half + 2
            or abs(centre.imag - other.imag) > 10 * self.style.scale
            for other, half in self._taken
        )


def _with_rim(centres: Floats) -> Floats:
    """One more centre at each end, so that outlines close on the outer edges of the cells."""
    return np.concatenate([[2 * centres[0] - centres[1]], centres, [2 * centres[-1] - centres[-2]]])
