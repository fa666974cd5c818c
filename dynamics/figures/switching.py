"""What jumps and resets add to a portrait."""

from collections.abc import Iterable

import numpy as np

from dynamics.arrays import Floats
from dynamics.figures.marks import xy
from dynamics.figures.sheet import Sheet
from dynamics.results.portrait import Path, Portrait

THRESHOLD_LOOKS = {"jump": ("grey", 1.3, "short", "the field jumps"), "reset": ("grey", 1.3, "dashed", "threshold")}


def draw_thresholds(sheet: Sheet, portrait: Portrait) -> None:
    for kind, look in THRESHOLD_LOOKS.items():
        sheet.curves(xy(one for one in portrait.thresholds if one.kind == kind), *look)
    for attracts, dash, name in ((True, "solid", "sliding"), (False, "dashed", "sliding, repels")):
        sheet.curves(
            xy(one for one in portrait.sliding if one.attracts == attracts), "teal", 7, dash, name, opacity=0.55
        )


def between_resets(t: Floats, x: Floats, y: Floats) -> Path:
    """With a break at each reset, where two points have the same time."""
    places = np.flatnonzero(np.diff(t) == 0) + 1
    return Path(np.insert(x, places, np.nan), np.insert(y, places, np.nan))


def draw_resets(sheet: Sheet, lines: Iterable[tuple[Floats, Floats, Floats]], colour: str, width: float) -> None:
    """Each line has its times, and then its two coordinates."""
    jumps = []
    for t, x, y in lines:
        before = np.flatnonzero(np.diff(t) == 0)
        if len(before):
            across, up = (np.column_stack([one[before], one[before + 1], np.nan * before]).ravel() for one in (x, y))
            jumps.append((across, up))
    is_in_legend = any(mark.name == "reset" for mark in sheet.marks)
    name = "" if is_in_legend else "reset"
    sheet.arrows(sheet.curves(sheet.repeated(jumps), colour, width, "dotted", name), colour, size=9)
