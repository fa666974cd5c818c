"""The geometry of a plot's frame: data to pixels and back, and curves cut down to what can be seen."""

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
    def _placing(self) -> tuple[complex, complex]:
        left, right, bottom, top = self.box
        return complex(left, bottom), complex(self.width / (right - left), self.height / (top - bottom))

    # Arrays are copied on their way to a kernel, which would be compiled again for a strided or read-only one.
    def pixels(self, x: ArrayLike, y: ArrayLike) -> np.ndarray:
        return strokes.to_pixels(np.array(x, float), np.array(y, float), *self._placing, float(self.slant))

    def axes(self, pixels: ArrayLike) -> tuple[Floats, Floats]:
        x, y = strokes.to_axes(np.array(pixels, complex), *self._placing)
        return x, y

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
        points = self.pixels(np.concatenate([x for x, _ in parts]), np.concatenate([y for _, y in parts]))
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
