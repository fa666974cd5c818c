"""Views in which chosen equilibria or cycles can be read."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.entry.rescaling import positive_box
from dynamics.figures.frame import Frame, extent, padded
from dynamics.model.model import Box
from dynamics.results.portrait import Path, Portrait

_THIN = 0.4  # a path is slanted upright if that makes it this much lower, or more
_AS_THIN = 1.15  # a slope with fewer digits may leave it this much thicker
_FEWEST_POINTS = 3
_POINT_ZOOM = 8
_FLAT = 0.05  # of the other side, as shares of the view: a side this short is widened
_MOST_GROWTH = 6  # times its outline; a larger cycle is not the one that a BT point unfolds


class Framing(NamedTuple):
    """The limits of a portrait's axes. The vertical one shows y − slope·x."""

    box: Box
    slope: float = 0.0

    @property
    def view(self) -> Box:
        """The upright box round it."""
        left, right, low, high = self.box
        lifts = self.slope * left, self.slope * right
        return left, right, low + min(lifts), high + max(lifts)

    def for_axes(self, log: str) -> "Framing":
        return Framing(positive_box(self.view, log)) if log else self

    def frame(self, width: float, height: float, log: str = "") -> Frame:
        box, slope = self.for_axes(log)
        return Frame(box, width, height, slope, log)


def point_framing(portrait: Portrait, x: float, y: float) -> Framing:
    """Eight times closer than the view, or as close as it takes to part the point from its nearest neighbour."""
    width, height = portrait.view[1] - portrait.view[0], portrait.view[3] - portrait.view[2]
    gaps = [max(abs(other.x - x) / width, abs(other.y - y) / height) for other in portrait.equilibria]
    reach = min([0.5 / _POINT_ZOOM, *(2.5 * gap for gap in gaps if gap > 0)])
    across, up = max(reach * width, 1e-11 * abs(x), 1e-50), max(reach * height, 1e-11 * abs(y), 1e-50)
    return Framing((*tidy(x - across, x + across), *tidy(y - up, y + up)))


def path_framing(*paths: Path, share: float = 0.2) -> Framing:
    """Round all the paths. If the first is thin and slanted, the axes are slanted with it."""
    slope = _upright_slope(paths[0])
    across = _around([path.x for path in paths], share)
    return Framing(
        (*across, *_around([path.y - slope * path.x for path in paths], 1.5 * share if slope else share)), slope
    )


def upright_framing(x: Floats, y: Floats, view: Box) -> Framing:
    """Round some points, with no slant. Where they give a side no length, it keeps the proportions of the view."""
    sides = np.array([view[1] - view[0], view[3] - view[2]])
    lows, highs = np.transpose([extent([x]), extent([y])])
    shares = (highs - lows) / sides
    halves = np.where(shares > _FLAT * shares.max(), 0.7 * shares, (shares.max() or 1.0) / 2) * sides
    halves = np.maximum(halves, 1e-11 * np.maximum(-lows, highs))
    (left, bottom), (right, top) = ((lows + highs) / 2 - halves).tolist(), ((lows + highs) / 2 + halves).tolist()
    return Framing((*tidy(left, right), *tidy(bottom, top)))


def unfolded_portrait(outline: Path, portrait_in: Callable[[Framing], Portrait]) -> tuple[Framing, Portrait]:
    """Framed on an outline from the normal form, and then wider if the true cycle or loop reaches beyond that."""
    framing = path_framing(outline, share=0.12)
    portrait, frame = portrait_in(framing), framing.frame(1, 1)
    beyond = []
    for path in (*portrait.cycles, *portrait.loops):
        places = frame.pixels(path.x, path.y)
        is_near = frame.holds(places, margin=-_MOST_GROWTH).all() and frame.holds(np.mean(places), margin=-1)
        if is_near and not frame.holds(places, margin=0.02).all():
            beyond.append(path)
    if not beyond:
        return framing, portrait
    framing = path_framing(*beyond, outline, share=0.08)
    return framing, portrait_in(framing)


def tidy(low: float, high: float) -> tuple[float, float]:
    """Much the same interval, with fewer digits for the link."""
    places = 2 - math.floor(math.log10(high - low))
    return round(low, places), round(high, places)


def _around(values: Sequence[Floats], share: float) -> tuple[float, float]:
    return tidy(*padded(*extent(values), share=share))


def _upright_slope(path: Path) -> float:
    """The slope of a thin slanted path, with as few digits as will do; 0 for any other path."""
    x, y = path.x[np.isfinite(path.x)], path.y[np.isfinite(path.x)]
    if len(x) < _FEWEST_POINTS or not np.ptp(x) > 0:
        return 0.0
    exact = float((y[x.argmax()] - y[x.argmin()]) / np.ptp(x))
    thickness = np.ptp(y - exact * x)
    if not thickness < _THIN * np.ptp(y):
        return 0.0
    candidates = (float(f"{exact:.{digits}g}") for digits in range(1, 18))
    return next(slope for slope in candidates if np.ptp(y - slope * x) <= _AS_THIN * thickness)
