"""The geometry of a plot's frame: data to pixels and back, and curves cut down to what can be seen."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from dynamics.arrays import Floats
from dynamics.model.model import Box

THINNING_PIXELS = 1.0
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
            return (x - self.box[0]) * across + 1j * ((y - self.slant * x - self.box[2]) * up)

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

    def polyline(self, paths: Iterable[tuple[Floats, Floats]], overscan: float = OVERSCAN) -> np.ndarray:
        """The paths in pixels, joined by NaN, clipped and thinned."""
        parts = [part for x, y in paths for part in (self.pixels(x, y), BREAK)]
        return _thinned(self.clipped(np.concatenate(parts), overscan)) if parts else np.empty(0, complex)

    def clipped(self, points: np.ndarray, overscan: float = 0.0) -> np.ndarray:
        """Liang and Barsky's clipping. A canvas stalls on a dashed line that is a billion pixels long."""
        if len(points) < 2:
            return points[:0]
        start, step = points[:-1], np.diff(points)
        enter, leave = np.zeros(len(step)), np.ones(len(step))
        with np.errstate(all="ignore"):
            for at, move, size in ((start.real, step.real, self.width), (start.imag, step.imag, self.height)):
                low, high = (-overscan * size - 0.5 - at) / move, ((1 + overscan) * size + 0.5 - at) / move
                enter, leave = np.maximum(enter, np.minimum(low, high)), np.minimum(leave, np.maximum(low, high))
        seen = np.flatnonzero(enter <= leave)
        start, step, enter, leave = start[seen], step[seen], enter[seen], leave[seen]
        stops = (leave < 1) | (np.diff(seen, append=-1) != 1)
        triples = np.stack([start + enter * step, start + leave * step, np.full(len(seen), np.nan)], axis=1)
        return triples[np.stack([np.ones_like(stops), stops, stops], axis=1)]

    def stations(self, polyline: np.ndarray, first: float, spacing: float, most: int) -> tuple[np.ndarray, np.ndarray]:
        """Points along each visible stretch of a polyline, and its unit tangents there."""
        points = self.clipped(polyline)
        steps = np.diff(points)
        steps[np.isnan(steps)] = 0
        lengths = np.concatenate([[0.0], np.cumsum(abs(steps))])
        marks: list[float] = []
        for begin, end in pairwise([0.0, *lengths[np.flatnonzero(np.isnan(points))].tolist()]):
            if end - begin > 24:
                along = begin + min(first, (end - begin) / 2)
                marks += [mark for count in range(most) if (mark := along + count * spacing) < end - 8]
        segments = np.searchsorted(lengths, marks) - 1
        tangents = steps[segments] / abs(steps[segments])
        return points[segments] + tangents * (np.array(marks) - lengths[segments]), tangents


def _thinned(points: np.ndarray) -> np.ndarray:
    if len(points) < 3:
        return points
    steps = abs(np.diff(points))
    breaks = np.isnan(steps)
    steps[breaks] = THINNING_PIXELS
    keep = np.diff(np.cumsum(steps) // THINNING_PIXELS, prepend=-1) > 0
    keep[:-1] |= breaks[1:] | (steps[1:] > THINNING_PIXELS)
    return points[np.concatenate([[True], keep | breaks])]


def padded(low: float, high: float, share: float = 0.06) -> tuple[float, float]:
    """An axis range round some values, which is never empty."""
    pad = max(share * (high - low), 1e-9 * max(abs(low), abs(high))) if high > low else 0.1 * abs(low) or 1.0
    return low - max(pad, 1e-90), high + max(pad, 1e-90)


def extent(arrays: Iterable[ArrayLike]) -> tuple[float, float]:
    values = np.concatenate([np.empty(0), *(np.asarray(array, float) for array in arrays)])
    values = values[abs(values) < 1e100]
    return (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
