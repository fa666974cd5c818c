"""What a portrait's sentence names but its frame does not show, and the framings that would show it."""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np

from dynamics.figures import wording
from dynamics.figures.frame import Frame, extent, padded
from dynamics.figures.framing import Framing, path_framing, tidy, upright_framing
from dynamics.methods.drawing.nouns import noun_of
from dynamics.methods.drawing.summary import named_equilibria
from dynamics.model.domain import PLANE, Domain
from dynamics.model.model import NO_ANGLES, Model
from dynamics.results.portrait import Cycle, Path, Portrait

# In pixels
_SMALLEST_PATH = 22  # the marker of the focus covers a smaller one
_THINNEST_PATH = 2.5  # a thinner closed path reads as a line
_CLOSEST_POINTS = 7
_SEEN_SHARE = 0.5  # of a path's points
_BEYOND_SEAM = 0.01  # of a period
_MOST_COMPARED = 30  # equilibria


class Unseen(NamedTuple):
    words: str  # such as "the stable cycle"
    framing: Framing


def unseen(
    model: Model, portrait: Portrait, frame: Frame, scale: float = 1.0, named: Portrait | None = None
) -> list[Unseen]:
    """Cycles and loops come first. `scale` is that of the marks, and `named` the part that a close-up speaks of."""
    named = named or portrait
    found, kinds = [], [noun_of(cycle) for cycle in named.cycles] + [f"{loop.kind} orbit" for loop in named.loops]
    for place, (kind, path) in enumerate(zip(kinds, (*named.cycles, *named.loops), strict=True)):
        if not _is_seen(model, path, frame, scale):
            words = f"the {kind}" if kinds.count(kind) == 1 else f"{kind} {kinds[: place + 1].count(kind)}"
            found.append(Unseen(words, framing_round(model, portrait, path)))
    points = named_equilibria(model, named)
    pixels = frame.pixels([point.x for point in points], [point.y for point in points])
    is_inside = frame.holds(pixels)
    for first, second in combinations(np.flatnonzero(is_inside)[:_MOST_COMPARED].tolist(), 2):
        if abs(pixels[first] - pixels[second]) < _CLOSEST_POINTS * scale:
            pair = points[first], points[second]
            names = " and ".join(wording.numbered("E", portrait.equilibria.index(point)) for point in pair)
            x, y = np.transpose([(point.x, point.y) for point in pair])
            wider_x, wider_y = (values.mean() + 2 * (values - values.mean()) for values in (x, y))
            found.append(Unseen(f"{names} apart", upright_framing(wider_x, wider_y, portrait.view)))
            break
    if not is_inside.all():
        words = f"the {noun_of(points[0], len(model.variables))}" if len(points) == 1 else "all the equilibria"
        found.append(Unseen(words, whole_framing(model, portrait)))
    return found + _unseen_whole_orbit(model, portrait, frame)


def _unseen_whole_orbit(model: Model, portrait: Portrait, frame: Frame) -> list[Unseen]:
    """The newest, unless it runs away."""
    orbit = portrait.orbits[-1].whole if portrait.orbits and model.periods == NO_ANGLES else None
    if orbit is None or orbit.end != "time":
        return []
    x, y = (orbit.states[name] for name in model.variables)
    if frame.holds(frame.pixels(x, y)).mean() > _SEEN_SHARE:
        return []
    return [Unseen("the whole system’s orbit", upright_framing(x, y, portrait.view))]


def whole_framing(model: Model, portrait: Portrait) -> Framing:
    """Round everything that the sentence names. There must be something."""
    points = [Path(np.array([point.x]), np.array([point.y])) for point in named_equilibria(model, portrait)]
    paths = [*points, *portrait.cycles, *portrait.loops]
    return upright_framing(
        np.concatenate([one.x for one in paths]), np.concatenate([one.y for one in paths]), portrait.view
    )


def framing_round(model: Model, portrait: Portrait, path: Path) -> Framing:
    """A path that goes round a circle is shown with the whole of that, and with the view's height too."""
    if not _goes_round(model, path):
        return path_framing(path)
    across, up = (
        tidy(*padded(-period / 2, period / 2, _BEYOND_SEAM) if period < math.inf else padded(*extent([values, view])))
        for period, values, view in zip(
            model.periods, (path.x, path.y), (portrait.view[:2], portrait.view[2:]), strict=True
        )
    )
    return Framing((*across, *up))


def _goes_round(model: Model, path: Path) -> bool:
    spans = (np.nanmax(values) - np.nanmin(values) for values in (path.x, path.y))
    return any(span > (1 - _BEYOND_SEAM) * period for span, period in zip(spans, model.periods, strict=True))


def _is_seen(model: Model, path: Path, frame: Frame, scale: float) -> bool:
    if isinstance(path, Cycle) and (path.strobe or path.resets):  # its marks show it, however small or thin it is
        marks = path.strobe or path
        is_minor = not path.stable and max(path.resets, len(marks.x) * bool(path.strobe)) > 1
        return is_minor or bool(frame.holds(frame.pixels(marks.x, marks.y * (not model.is_scalar))).any())
    if not _goes_round(model, path):
        return _is_readable(frame.pixels(path.x, path.y), frame, scale)
    domain = Domain(PLANE, frame.box, frame.box, periods=model.periods)
    return model.is_scalar or frame.holds(frame.pixels(*domain.wrapped(path.x, path.y))).mean() > _SEEN_SHARE


def _is_readable(pixels: np.ndarray, frame: Frame, scale: float) -> bool:
    pixels = pixels[np.isfinite(pixels)]
    if not len(pixels) or frame.holds(pixels).mean() < _SEEN_SHARE:
        return False
    length = max(np.ptp(pixels.real), np.ptp(pixels.imag))
    is_closed = abs(pixels[0] - pixels[-1]) < length / 10
    area = abs(((pixels[:-1] - pixels[0]).conjugate() * (pixels[1:] - pixels[0])).imag.sum()) / 2
    return bool(length > _SMALLEST_PATH * scale and (not is_closed or area > _THINNEST_PATH * scale * length))
