"""The user's orbits in a portrait. They are what was asked for, so they never fade."""

from collections.abc import Sequence

import numpy as np

from dynamics.figures.frame import Frame
from dynamics.figures.marks import WHOLE_LOOK, WHOLE_OPACITY, draw_ends, model_of, xy
from dynamics.figures.sheet import Sheet
from dynamics.figures.switching import between_resets, draw_resets
from dynamics.results.portrait import Orbit, Path, Portrait, as_drawn

_WIDEST = 1.8  # pixels
_THINNEST = 0.8
_FEW_TURNS = 7  # with more, the line is thinner in proportion, so that they stay apart
_TOPS_OF_CLOSED = (1, 2)  # since its one top may round either way
_PAST_OPACITY = 0.55


def draw_orbits(sheet: Sheet, portrait: Portrait) -> None:
    orbits = [as_drawn(orbit) for orbit in portrait.orbits]
    # A closed orbit covers its own past.
    with_past = (
        orbit for orbit in portrait.orbits if not (portrait.closed_families and _is_closed(sheet.frame, orbit))
    )
    pasts = sheet.repeated(xy(orbit.backward for orbit in with_past if orbit.backward))
    drawn = sheet.curves(pasts, "grey", 0.8, "solid", "orbit’s past", opacity=_PAST_OPACITY)
    sheet.arrows(drawn, "grey", against=True, size=9)
    has_resets = bool(model_of(portrait).resets)
    draw_in_ink(sheet, [between_resets(one.t, one.x, one.y) if has_resets else one for one in orbits], "orbit")
    if has_resets:
        draw_resets(sheet, ((one.t, one.x, one.y) for one in orbits), "grey", 0.9)
    sheet.tips(xy(orbit for orbit in orbits if _goes_on(orbit)), "ink")
    draw_whole_orbits(sheet, portrait)
    draw_ends(sheet, orbits, [orbit.x for orbit in orbits], [orbit.y for orbit in orbits])


def draw_in_ink(sheet: Sheet, paths: Sequence[Path], name: str) -> None:
    by_width: dict[float, list[Path]] = {}
    for path in paths:
        width = _WIDEST * _FEW_TURNS / max(_turns_apart(sheet.frame, path), _FEW_TURNS)
        by_width.setdefault(round(max(width, _THINNEST), 1), []).append(path)
    for place, (width, alike) in enumerate(sorted(by_width.items(), reverse=True)):
        sheet.arrows(sheet.curves(sheet.repeated(xy(alike)), "ink", width, "solid", "" if place else name), "ink")


def _turns_apart(frame: Frame, path: Path) -> int:
    """How many of its turns can be told apart, by the pixels at which they reach their top."""
    pixels = frame.pixels(path.x, path.y)
    heights = pixels.imag
    tops = pixels[1:-1][(heights[1:-1] > heights[:-2]) & (heights[1:-1] >= heights[2:])]
    return len(np.unique(tops[frame.holds(tops)].imag.round()))


def _is_closed(frame: Frame, orbit: Orbit) -> bool:
    return orbit.has_arrived and _turns_apart(frame, orbit) in _TOPS_OF_CLOSED


def _goes_on(orbit: Orbit) -> bool:
    return orbit.end == "time" and not orbit.has_arrived


def draw_whole_orbits(sheet: Sheet, portrait: Portrait) -> None:
    """Where the reduction is exact they are the orbits themselves."""
    model = model_of(portrait)
    wholes = [orbit.whole for orbit in portrait.orbits if orbit.whole] if model.whole and model.whole.held else []
    lines = [(whole.t, whole.states[model.variables[0]], whole.states[model.variables[1]]) for whole in wholes]
    paths = [(x, y) for _, x, y in lines]
    if model.whole and model.whole.resets:
        paths = xy(between_resets(*line) for line in lines)
        draw_resets(sheet, lines, WHOLE_LOOK[0], 0.9)
    sheet.arrows(sheet.curves(sheet.repeated(paths), *WHOLE_LOOK, opacity=WHOLE_OPACITY), WHOLE_LOOK[0], size=9)
