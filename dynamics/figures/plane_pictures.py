"""Portraits in a plane, layer by layer: of a plain field, of one with a delay, and of one that depends on the time."""

from collections.abc import Collection
from itertools import product

import numpy as np

from dynamics.figures import forcing
from dynamics.figures.background import bounds_in
from dynamics.figures.marks import draw_ends, draw_equilibria, draw_equilibrium_curves, draw_field, model_of, xy
from dynamics.figures.orbits import draw_orbits, draw_whole_orbits
from dynamics.figures.separatrices import draw_separatrices
from dynamics.figures.sheet import Sheet
from dynamics.figures.switching import between_resets, draw_resets, draw_thresholds
from dynamics.figures.text import moment, variable
from dynamics.methods.drawing.nouns import noun_of, stability_of
from dynamics.results.portrait import Attractor, Portrait

_POINTS_OF_BOUND = 400  # it is curved on logarithmic axes

_CYCLE_WIDTH = 3.0
_CYCLE_CASINGS = {True: 4.2, False: 6.0}  # by whether it is solid. The gaps of a dashed one must stay clear
_CYCLE_DASHES = {"stable": "solid", "unstable": "dashed", "semistable": "dash-dot"}
_NULLCLINE_LOOKS = (("amber", "dash-dot"), ("green", "dotted"))


class PlanePicture:
    eigenvalue_noun = "eigenvalues"
    nullcline_width = 1.7

    def __init__(self, portrait: Portrait, hidden: Collection[str]) -> None:
        self.portrait, self.model, self.hidden = portrait, model_of(portrait), hidden

    def upright_title(self) -> str:
        return variable(self.model.variables[1])

    def draw(self, sheet: Sheet) -> None:
        self.draw_flow(sheet)
        _draw_bounds(sheet, self.portrait)
        for of, name, (colour, dash) in zip("xy", self.model.variables, _NULLCLINE_LOOKS, strict=False):
            branches = [one for one in self.portrait.nullclines if one.of == of and "nullclines" not in self.hidden]
            sheet.curves(xy(branches), colour, self.nullcline_width, dash, self.name_of_nullcline(name))
        draw_thresholds(sheet, self.portrait)
        self.draw_features(sheet)

    def draw_small(self, sheet: Sheet) -> None:
        self.draw_small_flow(sheet)
        draw_thresholds(sheet, self.portrait)
        self.draw_features(sheet)

    def name_of_nullcline(self, name: str) -> str:
        return f"{variable(name)}′ = 0"

    def draw_flow(self, sheet: Sheet) -> None:
        if "streamlines" not in self.hidden:
            sheet.curves(xy([self.portrait.streamlines]), "mist", 1, "solid", "", is_backdrop=True)
        if "field" not in self.hidden:
            draw_field(sheet, self.portrait.directions, "")

    def draw_small_flow(self, sheet: Sheet) -> None:
        """Streamlines and their arrows stand in for the field and the nullclines."""
        lines = sheet.curves(xy([self.portrait.streamlines]), "faint", 0.9, "solid", "", is_backdrop=True)
        starts = np.flatnonzero(np.isnan(lines)) + 1
        sheet.arrows(np.concatenate([lines[:0], *np.split(lines, starts)[::3]]), "faint", size=9)

    def draw_features(self, sheet: Sheet) -> None:
        portrait, hidden = self.portrait, self.hidden
        rings = [cycle for cycle in portrait.cycles if not any(cycle.winding) and "cycles" not in hidden]
        if "separatrices" not in hidden:
            draw_separatrices(sheet, portrait, [sheet.frame.pixels(cycle.x, cycle.y) for cycle in rings])
        if "orbits" not in hidden:
            draw_orbits(sheet, portrait)
        if "cycles" not in hidden:
            _draw_cycles(sheet, portrait)
        if "equilibria" not in hidden:
            draw_equilibria(sheet, portrait, self.eigenvalue_noun)


class _WithoutStreamlines(PlanePicture):
    """With a delay or with forcing there is no one field in the plane, and orbits do not follow streamlines."""

    def which_field(self) -> str:
        raise NotImplementedError

    def draw_flow(self, sheet: Sheet) -> None:
        if "field" not in self.hidden:
            draw_field(sheet, self.portrait.directions, f"field{self.which_field()}")

    def draw_small_flow(self, sheet: Sheet) -> None:
        draw_field(sheet, self.portrait.directions, "")


class DelayedPicture(_WithoutStreamlines):
    eigenvalue_noun = "roots"

    def which_field(self) -> str:
        return " (constant history)"

    def name_of_nullcline(self, name: str) -> str:
        return super().name_of_nullcline(name) + self.which_field()


class HistoryPicture(DelayedPicture):
    """Of one variable against its delayed value."""

    def upright_title(self) -> str:
        return f"{variable(self.model.variables[0])}({variable('t')} − {variable(self.model.delay or '')})"

    def which_field(self) -> str:
        return ""

    def draw_flow(self, sheet: Sheet) -> None:
        left, right = ends = np.array(sheet.frame.box[:2])
        diagonal = np.geomspace(left, right) if sheet.frame.log and left > 0 else ends
        sheet.curves([(diagonal, diagonal)], "faint", 1, "solid", "constant histories", is_backdrop=True)


class TimedPicture(_WithoutStreamlines):
    nullcline_width = 0.9

    def which_field(self) -> str:
        return moment(self.portrait.at)


class StrobedPicture(TimedPicture):
    def draw_features(self, sheet: Sheet) -> None:
        portrait, hidden = self.portrait, self.hidden
        if "separatrices" not in hidden:
            forcing.draw_manifolds(sheet, portrait)
        if "cycles" not in hidden:
            sheet.curves(sheet.repeated(xy(portrait.closed_families)), "purple", 1, "solid", "periodic orbits")
            forcing.draw_clouds(sheet, portrait.aperiodic_attractors)
        if "orbits" not in hidden:
            forcing.draw_trails(sheet, portrait)
            draw_whole_orbits(sheet, portrait)
            draw_ends(sheet, portrait.orbits, [one.x for one in portrait.orbits], [one.y for one in portrait.orbits])
        if "cycles" not in hidden:
            forcing.draw_responses(sheet, portrait)
        if "equilibria" not in hidden:
            draw_equilibrium_curves(sheet, portrait.equilibrium_curves)


def _draw_bounds(sheet: Sheet, portrait: Portrait) -> None:
    left, right, bottom, top = portrait.view
    for bound in bounds_in(portrait):
        if bound.up:
            x = np.linspace(max(left, 0.0), right, _POINTS_OF_BOUND)
            y = bound.at(x, 0 * x) / bound.up
        elif bound.across:
            y = np.linspace(max(bottom, 0.0), top, _POINTS_OF_BOUND)
            x = bound.at(0 * y, y) / bound.across
        else:
            continue
        sheet.curves([(x, np.where(y >= 0, y, np.nan))], "grey", 1.2, "solid", f"{variable(bound.name)} = 0")


def _draw_cycles(sheet: Sheet, portrait: Portrait) -> None:
    families = sheet.repeated(xy(portrait.closed_families))
    sheet.arrows(sheet.curves(families, "purple", 1, "solid", "closed orbits"), "purple")
    tangles = (one for one in portrait.aperiodic_attractors if not isinstance(one, Attractor))
    sheet.curves(xy(tangles), "purple", 0.7, "solid", "attractor, not periodic")
    forcing.draw_clouds(sheet, portrait.aperiodic_attractors)
    # Beside a chaotic attractor, unstable patterns of resets are many, and would hide it.
    shown = [one for one in portrait.cycles if one.stable or one.resets <= 1 or not portrait.aperiodic_attractors]
    paths = [between_resets(one.t, one.x, one.y) if one.resets else one for one in shown]
    for is_solid, width in _CYCLE_CASINGS.items():
        cased = (
            path
            for cycle, path in zip(shown, paths, strict=True)
            if (stability_of(cycle) == "stable") == is_solid and not cycle.slides
        )
        sheet.clear_the_way(sheet.repeated(xy(cased)), width)
    for (stability, dash), noun in product(_CYCLE_DASHES.items(), ("cycle", "sliding cycle", "rotation")):
        name = f"{stability} {noun}"
        own = sheet.repeated(xy(path for cycle, path in zip(shown, paths, strict=True) if noun_of(cycle) == name))
        sheet.arrows(sheet.curves(own, "purple", _CYCLE_WIDTH, dash, name), "purple", size=15)
    if any(one.resets for one in shown):
        draw_resets(sheet, ((one.t, one.x, one.y) for one in shown if one.resets), "purple", 1.6)
