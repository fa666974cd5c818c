"""The phase portrait, layer by layer."""

from collections.abc import Collection
from itertools import product
from string import ascii_uppercase

import numpy as np

from dynamics.figures import forcing, wording
from dynamics.figures.background import bounds_in
from dynamics.figures.frame import Frame
from dynamics.figures.line import draw_phase_line
from dynamics.figures.marks import draw_ends, draw_equilibria, draw_field, model_of, xy
from dynamics.figures.orbits import draw_orbits, draw_whole_orbits
from dynamics.figures.separatrices import draw_separatrices
from dynamics.figures.sheet import Sheet
from dynamics.figures.style import Style
from dynamics.figures.switching import between_resets, draw_resets, draw_thresholds
from dynamics.figures.text import slanted, variable
from dynamics.methods.drawing.summary import noun_of, stability_of
from dynamics.model.model import Model
from dynamics.results.portrait import Attractor, Basins, Portrait

LAYERS = ("field", "streamlines", "nullclines", "separatrices", "equilibria", "cycles", "orbits")
_MOST_LABELS = 30
_POINTS_OF_BOUND = 400  # it is curved on logarithmic axes

_CYCLE_WIDTH = 3.0
_CYCLE_CASINGS = {True: 4.2, False: 6.0}  # by whether it is solid. The gaps of a dashed one must stay clear
_CYCLE_DASHES = {"stable": "solid", "unstable": "dashed", "semistable": "dash-dot"}
_NULLCLINE_LOOKS = (("amber", "dash-dot"), ("green", "dotted"))


def portrait_sheet(
    model: Model,
    portrait: Portrait,
    frame: Frame,
    style: Style,
    hidden: Collection[str] = (),
    basins: Basins | None = None,
) -> Sheet:
    """The portrait's background must be the one for this frame."""
    frame = frame.with_equal_scales() if model.polar else frame
    sheet = Sheet(frame, style, axis_titles(model, portrait, frame.slope), model.periods)
    if basins:
        for place, fate in enumerate(basins.fates):
            tint, cells = None if fate.kind == "undecided" else place, basins.grid == place
            if cells.any():
                sheet.tint(basins.x, basins.y, cells, tint, f"{_letter(place)}: {fate.description}")
    if portrait.graph is None:
        _draw_background(sheet, model, portrait, hidden)
        _draw_features(sheet, portrait, hidden)
    else:
        draw_phase_line(sheet, portrait, hidden)
    if "equilibria" not in hidden:
        for letter, points in (("E", portrait.equilibria), ("P", portrait.pseudo_equilibria)):
            spots = frame.pixels([point.x for point in points], [point.y for point in points])
            for place in np.flatnonzero(frame.holds(spots))[:_MOST_LABELS].tolist():
                sheet.labels.beside(spots[place : place + 1], variable(f"{letter}{place + 1}"), "ink")
    if basins:
        for place in range(len(basins.fates)):
            sheet.label_cells(basins.x, basins.y, basins.grid == place, _letter(place))
    return sheet


def small_portrait_sheet(portrait: Portrait, frame: Frame, style: Style) -> Sheet:
    """With no words. Streamlines and their arrows stand in for the field and the nullclines."""
    model = model_of(portrait)
    sheet = Sheet(frame.with_equal_scales() if model.polar else frame, style, periods=model.periods)
    if portrait.graph is not None:
        draw_phase_line(sheet, portrait, ("orbits",))
        return sheet
    if portrait.delayed or portrait.at is not None:
        draw_field(sheet, portrait.directions, "")
    else:
        lines = sheet.curves(xy([portrait.streamlines]), "faint", 0.9, "solid", "", is_backdrop=True)
        starts = np.flatnonzero(np.isnan(lines)) + 1
        sheet.arrows(np.concatenate([lines[:0], *np.split(lines, starts)[::3]]), "faint", size=9)
    _draw_features(sheet, portrait, ())
    return sheet


def _letter(place: int) -> str:
    return ascii_uppercase[place % len(ascii_uppercase)]


def _moment(portrait: Portrait) -> str:
    return "" if portrait.at is None else f" at {variable('t')} = {wording.number(portrait.at, 4)}"


def axis_titles(model: Model, portrait: Portrait, slope: float) -> tuple[str, str]:
    across, up = variable(model.variables[0]), variable(model.variables[-1])
    if portrait.graph is not None:
        up = f"{across}′" + _moment(portrait)
    elif model.is_scalar:
        up = f"{across}({variable('t')} − {variable(model.delay or '')})"
    if slope:
        return across, slanted(up, slope, across)
    return (f"{model.species[0]} {across}", f"{model.species[1]} {up}") if model.species else (across, up)


def _draw_background(sheet: Sheet, model: Model, portrait: Portrait, hidden: Collection[str]) -> None:
    # With a delay or with forcing there is no one field in the plane, and orbits do not follow streamlines.
    history = " (constant history)" if portrait.delayed and not model.is_scalar else _moment(portrait)
    if "streamlines" not in hidden and not portrait.delayed and portrait.at is None:
        sheet.curves(xy([portrait.streamlines]), "mist", 1, "solid", "", is_backdrop=True)
    if model.is_scalar:
        left, right = ends = np.array(sheet.frame.box[:2])
        diagonal = np.geomspace(left, right) if sheet.frame.log and left > 0 else ends
        sheet.curves([(diagonal, diagonal)], "faint", 1, "solid", "constant histories", is_backdrop=True)
    elif "field" not in hidden:
        draw_field(sheet, portrait.directions, f"field{history}" if history else "")
    _draw_bounds(sheet, portrait)
    for of, name, (colour, dash) in zip("xy", model.variables, _NULLCLINE_LOOKS, strict=False):
        branches = [one for one in portrait.nullclines if one.of == of and "nullclines" not in hidden]
        width = 1.7 if portrait.at is None else 0.9
        sheet.curves(xy(branches), colour, width, dash, f"{variable(name)}′ = 0{history * portrait.delayed}")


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


def _draw_features(sheet: Sheet, portrait: Portrait, hidden: Collection[str]) -> None:
    draw_thresholds(sheet, portrait)
    if portrait.forcing_period:
        _draw_strobed(sheet, portrait, hidden)
        return
    rings = [cycle for cycle in portrait.cycles if not any(cycle.winding) and "cycles" not in hidden]
    cycles = [sheet.frame.pixels(cycle.x, cycle.y) for cycle in rings]
    if "separatrices" not in hidden:
        draw_separatrices(sheet, portrait, cycles)
    if "orbits" not in hidden:
        draw_orbits(sheet, portrait)
    if "cycles" not in hidden:
        _draw_cycles(sheet, portrait)
    if "equilibria" not in hidden:
        draw_equilibria(sheet, portrait)


def _draw_strobed(sheet: Sheet, portrait: Portrait, hidden: Collection[str]) -> None:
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
