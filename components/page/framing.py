"""Views in which one equilibrium or cycle can be read."""

import numpy as np

from components.figures.frame import extent, padded
from dynamics.model.model import Box
from dynamics.portrait.results import Path, Portrait

Slant = tuple[float, float, float]
Framing = tuple[Box, Slant | None]
THIN = 0.22  # a cycle is slanted upright if that makes it this much lower, or more


def point_framing(portrait: Portrait, x: float, y: float) -> Framing:
    """Eight times closer than the view, or as close as it takes to part the point from its nearest neighbour."""
    width, height = portrait.view[1] - portrait.view[0], portrait.view[3] - portrait.view[2]
    gaps = [max(abs(other.x - x) / width, abs(other.y - y) / height) for other in portrait.equilibria]
    reach = min([1 / 16, *(2.5 * gap for gap in gaps if gap > 0)])
    across, up = max(reach * width, 1e-11 * abs(x), 1e-50), max(reach * height, 1e-11 * abs(y), 1e-50)
    return (x - across, x + across, y - up, y + up), None


def path_framing(path: Path) -> Framing:
    left, right = padded(*extent([path.x]), share=0.2)
    bottom, top = padded(*extent([path.y]), share=0.2)
    slope = upright_slope(path)
    if not slope:
        return (left, right, bottom, top), None
    return slanted((left, right), slope, padded(*extent([path.y - slope * path.x]), share=0.3))


def slanted(across: tuple[float, float], slope: float, heights: tuple[float, float]) -> Framing:
    lifts = sorted(slope * end for end in across)
    return (*across, heights[0] + lifts[0], heights[1] + lifts[1]), (slope, *heights)


def upright_slope(path: Path) -> float:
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
