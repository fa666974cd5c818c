"""The geometry of a plot's frame: data to pixels and back, and curves cut down to what can be seen."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from components.figures import strokes
from dynamics.arrays import Floats
from dynamics.model.model import Box

OVERSCAN = 0.3  # of the frame on each side, so that a pan has something to show at once
BREAK = np.array([np.nan])


@dataclass(frozen=True)
class Frame:
    """Pixels are complex numbers, from the bottom left. The vertical axis shows y − slant·x."""

    box: Box
    width: float = 480
    height: float = 380
    slant: float = 0.0

    @property
    def scales(self) -> tuple[float, float]:
        return self.width / (self.box[1] - self.box[0]), self.height / (self.box[3] - self.box[2])

    def pixels(self, x: ArrayLike, y: ArrayLike) -> np.ndarray:
        x, y = np.asarray(x, float), np.asarray(y, float)
        across, up = self.scales
        with np.errstate(all="ignore"):
            return (x - self.box[0]) * across + (1j * up) * ((y - self.slant * x if self.slant else y) - self.box[2])

    def axes(self, pixels: ArrayLike) -> tuple[Floats, Floats]:
        """Coordinates on the two axes, rounded to a hundredth of a pixel to keep replies short."""
        points = np.asarray(pixels, complex)
        across, up = self.scales
        return (
            np.round(self.box[0] + points.real / across, math.ceil(math.log10(across)) + 2),
            np.round(self.box[2] + points.imag / up, math.ceil(math.log10(up)) + 2),
        )

    def holds(self, pixels: ArrayLike, margin: float = -0.5) -> np.ndarray:
        points = np.asarray(pixels, complex)
        return (abs(points.real - self.width / 2) <= self.width / 2 - margin) & (
            abs(points.imag - self.height / 2) <= self.height / 2 - margin
        )

    def polyline(self, paths: Iterable[tuple[Floats, Floats]]) -> np.ndarray:
        """The paths in pixels, joined by NaN, clipped and simplified."""
        parts = [part for path in paths for part in (path, (BREAK, BREAK))]
        if not parts:
            return np.empty(0, complex)
        points = self.pixels(*np.concatenate(parts, axis=1))
        return strokes.simplified(strokes.clipped(points, float(self.width), float(self.height), OVERSCAN))

    def stations(self, polyline: np.ndarray, first: float, spacing: float, most: int) -> tuple[np.ndarray, np.ndarray]:
        """Points along each visible stretch of a polyline, and its unit tangents there."""
        seen = strokes.clipped(polyline, float(self.width), float(self.height), 0.0)
        found = strokes.stations(seen, float(first), float(spacing), most)
        return found[:, 0], found[:, 1]


def padded(low: float, high: float, share: float = 0.06) -> tuple[float, float]:
    """An axis range round some values, which is never empty."""
    pad = max(share * (high - low), 1e-9 * max(abs(low), abs(high))) if high > low else 0.1 * abs(low) or 1.0
    return low - max(pad, 1e-90), high + max(pad, 1e-90)


def extent(arrays: Iterable[ArrayLike]) -> tuple[float, float]:
    values = np.concatenate([np.empty(0), *(np.asarray(array, float) for array in arrays)])
    values = values[abs(values) < 1e100]
    return (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
