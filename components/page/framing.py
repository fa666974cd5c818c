"""Views in which one equilibrium or cycle can be read."""

import math

import numpy as np

from components.figures.frame import extent, padded
from dynamics.arrays import Floats
from dynamics.model.model import Box
from dynamics.results.portrait import Equilibrium, Path, Portrait

Slant = tuple[float, float, float]
Framing = tuple[Box, Slant | None]
THIN = 0.4  # a cycle is slanted upright if that makes it this much lower, or more


def seen_first(portrait: Portrait) -> list[tuple[int, Equilibrium]]:
    """The equilibria with their places in the portrait, those in its view before the others."""
    left, right, bottom, top = portrait.view
    numbered = enumerate(portrait.equilibria)
    return sorted(numbered, key=lambda item: not (left <= item[1].x <= right and bottom <= item[1].y <= top))


def point_framing(portrait: Portrait, x: float, y: float) -> Framing:
    """Eight times closer than the view, or as close as it takes to part the point from its nearest neighbour."""
    width, height = portrait.view[1] - portrait.view[0], portrait.view[3] - portrait.view[2]
    gaps = [max(abs(other.x - x) / width, abs(other.y - y) / height) for other in portrait.equilibria]
    reach = min([1 / 16, *(2.5 * gap for gap in gaps if gap > 0)])
    across, up = max(reach * width, 1e-11 * abs(x), 1e-50), max(reach * height, 1e-11 * abs(y), 1e-50)
    return (*tidy(x - across, x + across), *tidy(y - up, y + up)), None


def path_framing(path: Path) -> Framing:
    return upright_framing((*_around(path.x, 0.2), *_around(path.y, 0.2)), path)


def upright_framing(view: Box, path: Path | None) -> Framing:
    """The view itself, unless the path in it is thin and slanted."""
    slope = _upright_slope(path) if path else 0.0
    if not (path and slope):
        return view, None
    low, high = _around(path.y - slope * path.x, 0.3)
    lifts = sorted(slope * end for end in view[:2])
    return (view[0], view[1], *tidy(low + lifts[0], high + lifts[1])), (slope, low, high)


def tidy(low: float, high: float) -> tuple[float, float]:
    """Much the same interval, with fewer digits for the link."""
    places = 2 - math.floor(math.log10(high - low))
    return round(low, places), round(high, places)


def _around(values: Floats, share: float) -> tuple[float, float]:
    return tidy(*padded(*extent([values]), share=share))


def _upright_slope(path: Path) -> float:
    """The slope of a thin slanted path, with as few digits as will do; 0 for any other path."""
    x, y = path.x[np.isfinite(path.x)], path.y[np.isfinite(path.x)]
    if len(x) < 3 or not np.ptp(x) > 0:
        return 0.0
    exact = float((y[x.argmax()] - y[x.argmin()]) / np.ptp(x))
    thickness = np.ptp(y - exact * x)
    if not thickness < THIN * np.ptp(y):
        return 0.0
    candidates = (float(f"{exact:.{digits}g}") for digits in range(1, 18))
    return next(slope for slope in candidates if np.ptp(y - slope * x) <= 1.15 * thickness)
