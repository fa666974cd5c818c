"""The two pictures of a single equation: its rate over the phase line, and its solutions on the slope field."""

import math
from collections.abc import Collection

import numpy as np

from dynamics.arrays import Floats
from dynamics.figures import forcing
from dynamics.figures.frame import Frame
from dynamics.figures.marks import draw_ends, draw_equilibria, draw_field, glyph, model_of, xy
from dynamics.figures.sheet import Sheet
from dynamics.figures.style import Markers, Style
from dynamics.figures.switching import THRESHOLD_LOOKS, between_resets, draw_resets, draw_thresholds
from dynamics.figures.text import moment, variable
from dynamics.model.model import NO_ANGLES
from dynamics.results.portrait import Path, Portrait

_ARROW_SIZE = 13
_MOST_REPEATS = 300
_LEVEL_DASHES = {"stable": "solid", "unstable": "dashed"}


class LinePicture:
    def __init__(self, portrait: Portrait, hidden: Collection[str]) -> None:
        self.portrait, self.model, self.hidden = portrait, model_of(portrait), hidden

    def upright_title(self) -> str:
        return f"{variable(self.model.variables[0])}′{moment(self.portrait.at)}"

    def draw(self, sheet: Sheet) -> None:
        """The phase line."""
        portrait, hidden, ends = self.portrait, self.hidden, self._ends_of_line(sheet)
        assert portrait.graph
        sheet.curves([(ends, 0 * ends)], "grey", 1.6, "solid", "")
        sheet.curves(xy([portrait.graph]), "amber", 2.4, "solid", f"{variable(self.model.variables[0])}′")
        draw_thresholds(sheet, portrait)
        if "cycles" not in hidden:
            self.draw_cycles(sheet)
        if "orbits" not in hidden:
            self.draw_orbits(sheet)
            along = [orbit.x for orbit in portrait.orbits]
            draw_ends(sheet, portrait.orbits, along, [0 * x for x in along])
        if "field" not in hidden:
            arrows = portrait.directions
            tips = sheet.frame.pixels(arrows.x, arrows.y) + arrows.dx * _ARROW_SIZE * sheet.style.scale / 2
            sheet.add(Markers(tips, "arrow", "ink", size=_ARROW_SIZE, angles=90 * arrows.dx))
        if "equilibria" not in hidden:
            draw_equilibria(sheet, portrait, "slope")

    def draw_small(self, sheet: Sheet) -> None:
        type(self)(self.portrait, ("orbits",)).draw(sheet)

    def draw_cycles(self, sheet: Sheet) -> None:
        for cycle in self.portrait.cycles:
            stretch, name = (self._ends_of_line(sheet), "rotation") if any(cycle.winding) else (cycle.x, "cycle")
            sheet.curves([(stretch, 0 * stretch)], "purple", 3.0, "solid", name)

    def draw_orbits(self, sheet: Sheet) -> None:
        along = sheet.repeated((orbit.x, 0 * orbit.x) for orbit in self.portrait.orbits)
        sheet.curves(along, "blue", 3.0, "solid", "orbit")

    def solutions_sheet(self, size: tuple[float, float], style: Style) -> Sheet:
        portrait, model, hidden, slopes = self.portrait, self.model, self.hidden, self.portrait.slopes
        assert slopes
        frame = Frame((0.0, slopes.duration, *portrait.view[:2]), *size)
        sheet = Sheet(frame, style, (variable("t"), variable(model.variables[0])), model.periods[::-1])
        if "streamlines" not in hidden:
            sheet.curves(xy([slopes.solutions]), "mist", 1, "solid", "", is_backdrop=True)
        if "field" not in hidden:
            draw_field(sheet, slopes.directions, "", has_tips=False)
        for kind, look in THRESHOLD_LOOKS.items() if portrait.at is None else ():
            sheet.curves([_level(sheet, one.x[0]) for one in portrait.thresholds if one.kind == kind], *look)
        self.draw_steady_solutions(sheet)
        if "orbits" not in hidden:
            orbits = portrait.orbits
            paths = [between_resets(one.t, one.t, one.x) for one in orbits]
            sheet.curves(sheet.repeated(xy(paths)), "blue", 2.0, "solid", "solution")
            draw_resets(sheet, ((one.t, one.t, one.x) for one in orbits), "blue", 1.2)
            draw_ends(sheet, orbits, [orbit.t for orbit in orbits], [orbit.x for orbit in orbits])
        return sheet

    def draw_steady_solutions(self, sheet: Sheet) -> None:
        levels: dict[str, list[float]] = {}
        for point in self.portrait.equilibria:
            levels.setdefault(glyph(point, 1)[2], []).append(point.x)
        for rest in self.portrait.pseudo_equilibria:
            levels.setdefault("stable" if rest.attracts else "unstable", []).append(rest.x)
        for name, heights in levels.items() if "equilibria" not in self.hidden else ():
            lines = sheet.repeated(_level(sheet, height) for height in heights)
            sheet.curves(lines, "ink", 1.5, _LEVEL_DASHES.get(name, "dash-dot"), name)

    def _ends_of_line(self, sheet: Sheet) -> Floats:
        left, right, _, _ = sheet.frame.box
        has_edge = self.model.quadrant and self.model.periods == NO_ANGLES
        return np.array([max(left, 0.0) if has_edge else 2 * left - right, 2 * right - left])


class StrobedLinePicture(LinePicture):
    """With periodic forcing, the line shows one point of each period."""

    def draw(self, sheet: Sheet) -> None:
        super().draw(sheet)
        if "cycles" not in self.hidden:
            forcing.draw_clouds(sheet, self.portrait.aperiodic_attractors)
            forcing.draw_strobe_points(sheet, self.portrait)

    def draw_cycles(self, sheet: Sheet) -> None:
        """They are points, which go on top of all else."""

    def draw_orbits(self, sheet: Sheet) -> None:
        trails = [Path(orbit.strobe.x, 0 * orbit.strobe.x) for orbit in self.portrait.orbits if orbit.strobe]
        forcing.draw_dots(sheet, trails, "blue", 4, "orbit, strobed")

    def draw_steady_solutions(self, sheet: Sheet) -> None:
        """The responses, each of which starts at the time of the strobe."""
        portrait, duration = self.portrait, sheet.frame.box[1]
        for stable, name in ((True, "stable"), (False, "unstable")) if "cycles" not in self.hidden else ():
            paths = []
            for cycle in (cycle for cycle in portrait.cycles if cycle.stable == stable):
                first = (portrait.at or 0.0) % cycle.period - cycle.period
                starts = first + cycle.period * np.arange(min(math.ceil(duration / cycle.period) + 1, _MOST_REPEATS))
                paths += [(start + cycle.t, cycle.x) for start in starts]
            sheet.curves(sheet.repeated(paths), "purple", 2.2, _LEVEL_DASHES[name], f"{name} response")


def _level(sheet: Sheet, height: float) -> tuple[Floats, Floats]:
    return np.array(sheet.frame.box[:2]), np.full(2, height)
