"""The geometry of a plot's frame: data to pixels and back, and curves cut down to what can be seen."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from dynamics.arrays import Floats
from dynamics.lazy import cached_property
from dynamics.methods.drawing import strokes
from dynamics.model.model import Box

OVERSCAN = 0.3  # of the frame on each side, so that a pan has something to show at once
BREAK = np.array([np.nan])
_MOST_OBLONG = 4
_LARGEST = 1e100
_NARROWEST = 1e-90  # an axis's length, so that its pixels are finite
_NARROWEST_SHARE = 1e-9  # of its values, so that rounding does not show


@dataclass(frozen=True)
class Frame:
    """Pixels are complex numbers, from the bottom left."""

    box: Box
    width: float = 480
    height: float = 380
    slope: float = 0.0  # the vertical axis shows y − slope·x
    log: str = ""  # names the logarithmic axes, "x" and "y". They need a positive box and no slope
    has_equal_scales: bool = False

    def with_equal_scales(self) -> "Frame":
        """The largest frame within this one in which a circle is round, unless the view is far from square."""
        left, right, bottom, top = self.box
        shape = (top - bottom) / (right - left)
        if self.log or self.slope or not 1 / _MOST_OBLONG < shape < _MOST_OBLONG:
            return self
        width = math.floor(min(self.width, self.height / shape))
        return replace(self, width=width, height=round(width * shape), has_equal_scales=True)

    @cached_property
    def _placing(self) -> tuple[complex, complex]:
        (left, right), (bottom, top) = self._scaled("x", self.box[:2]), self._scaled("y", self.box[2:])
        return complex(left, bottom), complex(self.width / (right - left), self.height / (top - bottom))

    def _scaled(self, axis: str, values: ArrayLike) -> Floats:
        # Copied on their way to a kernel, which would be compiled again for a strided or read-only array.
        copy = np.array(values, float)
        return np.log10(np.maximum(copy, np.finfo(float).tiny)) if axis in self.log else copy

    def pixels(self, x: ArrayLike, y: ArrayLike) -> np.ndarray:
        return strokes.to_pixels(self._scaled("x", x), self._scaled("y", y), *self._placing, float(self.slope))

    def axes(self, pixels: ArrayLike) -> tuple[Floats, Floats]:
        """What the two axes read there."""
        points, (corner, scales) = np.asarray(pixels, complex), self._placing
        x, y = corner.real + points.real / scales.real, corner.imag + points.imag / scales.imag
        return 10.0**x if "x" in self.log else x, 10.0**y if "y" in self.log else y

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

    def visible(self, polyline: np.ndarray) -> np.ndarray:
        return strokes.clipped(polyline, float(self.width), float(self.height), 0.0)

    def stations(self, polyline: np.ndarray, first: float, spacing: float, most: int) -> tuple[np.ndarray, np.ndarray]:
        """Points along each visible stretch of a polyline, and its unit tangents there."""
        found = strokes.stations(self.visible(polyline), float(first), float(spacing), most)
        return found[:, 0], found[:, 1]


def padded(low: float, high: float, share: float = 0.06) -> tuple[float, float]:
    """An axis range round some values, which is never empty."""
    pad = max(share * (high - low), _NARROWEST_SHARE * max(-low, high)) if high > low else 0.1 * abs(low) or 1.0
    return low - max(pad, _NARROWEST), high + max(pad, _NARROWEST)


def extent(arrays: Iterable[ArrayLike]) -> tuple[float, float]:
    values = np.concatenate([np.empty(0), *(np.asarray(array, float) for array in arrays)])
    values = values[abs(values) < _LARGEST]
    return (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
