"""The one-parameter diagram."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from dynamics.arrays import Floats
from dynamics.entry.rescaling import positive_range
from dynamics.errors import InputError
from dynamics.figures import wording
from dynamics.figures.frame import Frame, extent, padded
from dynamics.figures.marks import WHOLE_LOOK, WHOLE_OPACITY
from dynamics.figures.sheet import Sheet
from dynamics.figures.style import Style
from dynamics.figures.text import variable
from dynamics.model.model import Model
from dynamics.model.names import name_symbol
from dynamics.results.diagrams import Branches, CycleBranch, EquilibriumBranch, SpecialPoint
from dynamics.results.portrait import WholeOrbit

MEASURES = ("x", "y", "period")
EQUILIBRIUM_LOOKS = {
    "stable": (2.2, "solid", "stable equilibrium"),
    "unstable": (1.6, "dashed", "unstable equilibrium"),
    "saddle": (1.4, "dotted", "saddle"),
    "neutral": (1.6, "dash-dot", "neutral equilibrium"),
}
ON_CYCLES = ("LPC", "PD", "TR", "BPC")
RULED = (*ON_CYCLES, "HL", "HET", "INF")  # these have no one height, so they are marked by a vertical line too
SYMBOLS = {
    **{"SN": "circle", "H": "square", "TC": "diamond", "PF": "pentagon", "LE": "hexagon", "BT": "star"},
    **{"HL": "triangle-up", "LPC": "triangle-down", "HET": "triangle-left", "SNIC": "triangle-right", "INF": "x-thin"},
    **{"PD": "circle-dot", "TR": "circle-x", "BPC": "bowtie", "BE": "hourglass"},
}
# Against a difference in the parameter, as a share of its range
_NOT_AN_END = 1e-7
_OTHER_CYCLE = 1e-4
BESIDE_POLE = 0.04  # of the range: there a branch may leave the plot


def measures_of(model: Model) -> dict[str, str]:
    """What the vertical axis can show, each with its name."""
    return dict(zip("xy", model.symbols, strict=False)) | {"period": "period"}


def natural_heights(branches: Branches, measure: str, orbits: Sequence[Floats] = ()) -> tuple[float, float]:
    cycles = [*orbits, *(values for branch in branches.cycles for values in _cycle_measures(branch, measure))]
    if measure == "period":
        # The period is infinite at a loop, so the shortest one sets the scale.
        low, high = extent(cycles)
        return 0.0, 1.1 * min(high, 8 * low or 1.0)
    heights = [_within_sight(branch, measure, branches) for branch in branches.equilibria]
    whole = extent(cycles + heights)
    eventful = [one for one, branch in zip(heights, branches.equilibria, strict=True) if _bifurcates(branch, branches)]
    part = extent(cycles + eventful or heights)
    # A far branch on which nothing happens must not flatten the others.
    return padded(*(part if 0 < 3 * (part[1] - part[0]) < whole[1] - whole[0] else whole))


def _within_sight(branch: EquilibriumBranch, measure: str, branches: Branches) -> Floats:
    """Its heights, but for those that soar toward infinity or at an end of the range."""
    (low, high), heights = branches.range, getattr(branch, measure)
    poles = [low, high, *(point.p[0] for point in branches.points if point.kind == "INF")]
    is_clear = np.abs(branch.p[:, None] - poles).min(axis=1) > BESIDE_POLE * (high - low)
    usual = np.abs(heights[is_clear]).max() if is_clear.any() else np.nanmin(np.abs(heights))
    return heights[np.abs(heights) <= 3 * usual]


def count_unseen(branches: Branches, measure: str, heights: tuple[float, float]) -> int:
    """Of the branches of equilibria, those wholly above or below the plot."""
    spans = [extent([getattr(branch, measure)]) for branch in branches.equilibria if measure != "period"]
    return sum(high < heights[0] or low > heights[1] for low, high in spans)


def _bifurcates(branch: EquilibriumBranch, branches: Branches) -> bool:
    """A branch is one stretch of one stability, so it does unless it runs from edge to edge."""
    low, high = extent([branch.p])
    return high - low < 0.999 * (branches.range[1] - branches.range[0])


def branches_sheet(
    model: Model,
    branches: Branches,
    size: tuple[float, float],
    style: Style,
    *,
    measure: str,
    heights: tuple[float, float] | None,
    log: str,
    value: float | None = None,
    orbits: Sequence[WholeOrbit] = (),
) -> Sheet:
    """A line marks the parameter's `value`. `orbits` are drawn if the parameter is one of their variables."""
    if measure not in measures_of(model):
        raise InputError(f"With one variable, measure cannot be {measure}.", key="measure")
    shown = dict(zip("xy", model.variables, strict=False)).get(measure, "")
    paths = [(one.states[branches.vary], one.states[shown]) for one in orbits if shown and branches.vary in one.states]
    period = dict(zip("xy", model.periods, strict=True)).get(measure, math.inf)
    title = variable(shown) if shown else measure
    if any(_turns(branch, measure) for branch in branches.cycles):
        is_mixed = branches.equilibria or not all(_turns(branch, measure) for branch in branches.cycles)
        title = f"{title}, or its mean speed" if is_mixed else f"mean speed of {title}"
        branches = replace(branches, cycles=tuple(_by_speed(one, measure, period) for one in branches.cycles))
        period = math.inf
    bottom, top = heights or (
        padded(-period / 2, period / 2)
        if period < math.inf
        else natural_heights(branches, measure, [y for _, y in paths])
    )
    bottom, top = positive_range(bottom, top) if "y" in log else (bottom, top)
    titles = variable(branches.vary), title
    sheet = Sheet(Frame((*branches.range, bottom, top), *size, log=log), style, titles, (math.inf, period))
    sheet.curves(sheet.repeated(paths), *WHOLE_LOOK, opacity=WHOLE_OPACITY)
    if value is not None:
        sheet.curves([(np.full(2, value), np.array([bottom, top]))], "amber", 1.5, "solid", "the chosen value")
    rules = [point for point in branches.points if point.kind in RULED or measure == "period"]
    sheet.curves([(np.full(2, point.p[0]), np.array([bottom, top])) for point in rules], "faint", 1, "solid", "")
    if measure != "period":
        _draw_families(sheet, branches, measure)
        _draw_equilibria(sheet, branches, measure)
    _draw_cycles(sheet, branches, measure, branches.cycle_noun)
    _draw_points(sheet, branches, measure)
    return sheet


def _turns(branch: CycleBranch, measure: str) -> int:
    """Of the variable that is shown, in one period."""
    return dict(zip("xy", branch.winding, strict=True)).get(measure, 0)


def _by_speed(branch: CycleBranch, measure: str, circle: float) -> CycleBranch:
    """An angle that goes round takes every value, so its mean speed stands for both its least and its greatest."""
    if not _turns(branch, measure):
        return branch
    speed = _turns(branch, measure) * circle / np.nan_to_num(branch.period, nan=np.inf)  # it is NaN at a loop
    return replace(branch, x_min=speed, x_max=speed) if measure == "x" else replace(branch, y_min=speed, y_max=speed)


def _draw_families(sheet: Sheet, branches: Branches, measure: str) -> None:
    lines = [
        (np.full(2, family.p), np.array([getattr(family, f"{measure}_{end}") for end in ("min", "max")]))
        for family in branches.closed_families
    ]
    sheet.curves(lines, "purple", 1.4, "dash-dot", "closed orbits, neutral")


def _draw_equilibria(sheet: Sheet, branches: Branches, measure: str) -> None:
    for slides, (stability, (width, dash, name)) in product((False, True), EQUILIBRIUM_LOOKS.items()):
        own = (one for one in branches.equilibria if (one.stability, one.sliding) == (stability, slides))
        words = re.sub("equilibrium|saddle", r"pseudo-\g<0>", name) if slides else name
        paths = sheet.repeated((one.p, getattr(one, measure)) for one in own)
        sheet.curves(paths, "teal" if slides else "ink", width, dash, words)


def _draw_cycles(sheet: Sheet, branches: Branches, measure: str, noun: str) -> None:
    drawn: list[np.ndarray] = []
    for (stable, dash), rotates in product(((True, "solid"), (False, "dashed")), (False, True)):
        cycles = [branch for branch in branches.cycles if (branch.stable, any(branch.winding)) == (stable, rotates)]
        paths = [(branch.p, values) for branch in cycles for values in _cycle_measures(branch, measure)]
        name = f"{'stable' if stable else 'unstable'} {'rotation' if rotates else noun}"
        if measure != "period":
            name += ", mean speed" if any(_turns(branch, measure) for branch in cycles) else ", min and max"
        if rotates and not sheet.stands_clear(paths, drawn):  # locked orbits all have one speed
            name = ""
        paths, colour = (paths, "blue") if rotates else (sheet.repeated(paths), "purple")
        drawn.append(sheet.curves(paths, colour, 2.2, dash, name))


def _draw_points(sheet: Sheet, branches: Branches, measure: str) -> None:
    (bottom, top), symbols, drawn = sheet.frame.box[2:], (name_symbol(branches.vary),), []
    for kind in dict.fromkeys(point.kind for point in branches.points):
        points = [point for point in branches.points if point.kind == kind]
        spots = sheet.markers(
            [point.p[0] for point in points],
            [_height(point, branches, measure, bottom, top) for point in points],
            SYMBOLS[kind],
            size=7,
            colour="red",
            name=f"{kind}: {wording.kind_name(kind)}",
            hover=[wording.point_description(point, symbols, point.p) for point in points],
            values=[point.p for point in points],
        )
        drawn += [(spot, kind) for spot in spots]
    for spot, kind in drawn:
        sheet.labels.beside(np.array([spot]), kind, "red")


def _cycle_measures(branch: CycleBranch, measure: str) -> list[Floats]:
    if measure == "period":
        return [branch.period]
    return [getattr(branch, f"{measure}_{end}") for end in (("max",) if _turns(branch, measure) else ("min", "max"))]


def _height(point: SpecialPoint, branches: Branches, measure: str, bottom: float, top: float) -> float:
    """A loop is marked at its saddle, or if that is out of sight, where its cycles end."""
    if point.kind in ON_CYCLES and branches.cycles:
        heights = _heights_of_cycle(point, branches, measure)
        return next((height for height in heights if bottom <= height <= top), heights[0])
    if measure == "period":
        omega = point.coefficients.get("omega")
        return 2 * np.pi / omega if omega else bottom
    height = getattr(point, measure)
    if point.kind not in RULED or bottom <= height <= top:
        return height
    ends_cycles = any(point.p[0] in (branch.p[0], branch.p[-1]) for branch in branches.cycles)
    heights = _heights_of_cycle(point, branches, measure) if ends_cycles else []
    return next((height for height in heights if bottom <= height <= top), bottom)


def _heights_of_cycle(point: SpecialPoint, branches: Branches, measure: str) -> list[float]:
    """The greatest first."""
    branch, place = _cycle_at(point, branches)
    return [float(values[place]) for values in reversed(_cycle_measures(branch, measure))]


def _cycle_at(point: SpecialPoint, branches: Branches) -> tuple[CycleBranch, int]:
    """The branch on which a bifurcation of cycles lies, and its place there.

    Several branches may have a point at its parameter. Its own has its period, holds its state, and mostly ends there.
    """

    def misfits(branch: CycleBranch) -> Floats:
        misfit = np.abs(branch.p - point.p[0]) / (branches.range[1] - branches.range[0])
        misfit[1:-1] += _NOT_AN_END
        if period := point.coefficients.get("period"):
            misfit += _OTHER_CYCLE * np.nan_to_num(np.abs(branch.period / period - 1), nan=1.0)
        sides = ((point.x, branch.x_min, branch.x_max), (point.y, branch.y_min, branch.y_max))
        for turns, (value, low, high) in zip(branch.winding, sides, strict=True):
            if not turns and (size := np.max(high - low)) > 0:
                misfit += _OTHER_CYCLE * np.abs(value - np.clip(value, low, high)) / size
        return misfit

    branch = min(branches.cycles, key=lambda branch: misfits(branch).min())
    return branch, int(misfits(branch).argmin())
