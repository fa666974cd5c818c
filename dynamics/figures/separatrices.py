"""Separatrices and loops. A separatrix that winds fades, or it would blot out the rest and pass for a cycle."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dynamics.figures.marks import xy
from dynamics.figures.sheet import Sheet
from dynamics.methods.drawing import strokes
from dynamics.results.portrait import Path, Portrait


class _Stage(NamedTuple):
    """One stretch of a fading line."""

    width: float
    opacity: float


_STAGES = (_Stage(1.5, 1.0), _Stage(1.2, 0.6), _Stage(0.8, 0.35))
_BOLD_TURNS = 2.0
_BOLD_TURNS_ROUND_CYCLE = 0.6
_MIDDLE_TURNS = 1.0  # of the second stage
_RING = 1.1  # turns round the middle of a cycle
_BOLD_LAPS = 2  # crossings of a circle's seam
_LOOKS = {True: ("blue", "solid", "stable separatrix"), False: ("red", "dashed", "unstable separatrix")}
_LOOP_WIDTH = 3.2
_LOOP_LOOKS = {  # by the kind, and by whether it attracts
    ("homoclinic", True): ("solid", "homoclinic loop, attracts"),
    ("homoclinic", False): ("dashed", "homoclinic loop, repels"),
    ("homoclinic", None): ("dash-dot", "homoclinic loop"),
    ("heteroclinic", None): ("dash-dot", "heteroclinic orbit"),
}
_CASING = 6.0


def draw_separatrices(sheet: Sheet, portrait: Portrait, cycles: Sequence[np.ndarray]) -> None:
    """`cycles` are those that are drawn, in pixels."""
    for stable, (colour, dash, name) in _LOOKS.items():
        cut = [_stretches(sheet, one, cycles) for one in portrait.separatrices if one.stable == stable]
        for place, stage in reversed(list(enumerate(_STAGES))):
            paths = sheet.repeated(xy(stretches[place] for stretches in cut if len(stretches[place].x) > 1))
            drawn = sheet.curves(paths, colour, stage.width, dash, "" if place else name, opacity=stage.opacity)
        sheet.arrows(drawn, colour, against=stable)
    for sort, (dash, name) in _LOOP_LOOKS.items():
        loops = sheet.repeated(xy(loop for loop in portrait.loops if (loop.kind, loop.attracts) == sort))
        if dash != "solid":
            sheet.clear_the_way(loops, _CASING)
        sheet.arrows(sheet.curves(loops, "purple", _LOOP_WIDTH, dash, name), "purple", size=15)


def _stretches(sheet: Sheet, path: Path, cycles: Sequence[np.ndarray]) -> list[Path]:
    """One for each stage. Each starts at the last point of the one before."""
    x, seams = np.array(path.x), np.flatnonzero(np.isnan(path.x)) + 1
    bold = min([strokes.points_in_turns(x, _BOLD_TURNS), *seams[_BOLD_LAPS:][:1].tolist()])
    if cycles:
        first_turns = sheet.frame.pixels(path.x[:bold], path.y[:bold])
        bold = min(_points_before_ring(first_turns, cycle) for cycle in cycles)
    middle = bold + strokes.points_in_turns(x[bold:].copy(), _MIDDLE_TURNS)
    middle = min([middle, *seams[seams > bold][:1].tolist()])
    starts = [(max(start - 1, 0), end) for start, end in pairwise([0, bold, middle, len(x)])]
    return [Path(path.x[start:end], path.y[start:end]) for start, end in starts]


def _points_before_ring(path: np.ndarray, cycle: np.ndarray) -> int:
    """One that goes right round the middle of a cycle would pass for another, so its bold part stops well short."""
    offsets = path - cycle.mean()
    turns = abs(np.cumsum(np.angle(offsets[1:] * offsets[:-1].conj()))) / (2 * np.pi)
    return int((turns > _BOLD_TURNS_ROUND_CYCLE).argmax()) + 2 if (turns > _RING).any() else len(path)
