"""The phase portrait, layer by layer."""

from collections.abc import Collection, Sequence
from itertools import product
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np

from dynamics.figures import forcing, wording
from dynamics.figures.frame import Frame
from dynamics.figures.line import draw_phase_line
from dynamics.figures.marks import WHOLE_LOOK, WHOLE_OPACITY, draw_ends, draw_equilibria, draw_field, model_of, xy
from dynamics.figures.sheet import Sheet
from dynamics.figures.style import Style
from dynamics.figures.switching import between_resets, draw_resets, draw_thresholds
from dynamics.figures.text import slanted, variable
from dynamics.methods.drawing import strokes
from dynamics.methods.drawing.summary import noun_of
from dynamics.model.model import Model
from dynamics.results.portrait import Attractor, Basins, Path, Portrait

LAYERS = ("field", "streamlines", "nullclines", "separatrices", "equilibria", "cycles", "orbits")
_MOST_LABELS = 30

_RING = 1.1  # turns round the middle of a cycle
_BOLD_LAPS = 2  # crossings of a circle's seam
_CYCLE_WIDTH, _CYCLE_CASING = 3.0, 6.0
_CYCLE_DASHES = {"stable": "solid", "unstable": "dashed", "semistable": "dash-dot"}
_NULLCLINE_LOOKS = (("amber", "dash-dot"), ("green", "dotted"))


class _Winding(NamedTuple):
    """A path that winds is drawn pale after its first turns, or it would blot out the rest and pass for a cycle."""

    name: str
    colour: str
    width: float
    dash: str = "solid"
    bold_turns: float = 2.0
    bold_turns_round_cycle: float = 0.6
    paleness: float = 0.3  # the opacity of the rest


_SEPARATRICES = {
    True: _Winding("stable separatrix", "blue", 1.5),
    False: _Winding("unstable separatrix", "red", 1.5, "dashed"),
}
_ORBIT = _Winding("orbit", "ink", 1.2, bold_turns=4.0, bold_turns_round_cycle=0.5, paleness=0.16)
_PAST = _Winding("orbit’s past", "grey", 0.8, bold_turns=4.0, bold_turns_round_cycle=0.1, paleness=0.16)


def portrait_sheet(
    model: Model,
    portrait: Portrait,
    frame: Frame,
    style: Style,
    hidden: Collection[str] = (),
    basins: Basins | None = None,
) -> Sheet:
    """The portrait's background must be the one for this frame."""
    sheet = Sheet(frame, style, axis_titles(model, portrait, frame.slope), model.periods)
    if basins:
        for place, fate in enumerate(basins.fates):
            tint = None if fate.kind == "undecided" else place
            sheet.tint(basins.x, basins.y, basins.grid == place, tint, f"{_letter(place)}: {fate.description}")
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
    sheet = Sheet(frame, style, periods=model_of(portrait).periods)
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
    for of, name, (colour, dash) in zip("xy", model.variables, _NULLCLINE_LOOKS, strict=False):
        branches = [one for one in portrait.nullclines if one.of == of and "nullclines" not in hidden]
        width = 1.7 if portrait.at is None else 0.9
        sheet.curves(xy(branches), colour, width, dash, f"{variable(name)}′ = 0{history * portrait.delayed}")


def _draw_features(sheet: Sheet, portrait: Portrait, hidden: Collection[str]) -> None:
    draw_thresholds(sheet, portrait)
    if portrait.forcing_period:
        _draw_strobed(sheet, portrait, hidden)
        return
    rings = [cycle for cycle in portrait.cycles if not any(cycle.winding) and "cycles" not in hidden]
    cycles = [sheet.frame.pixels(cycle.x, cycle.y) for cycle in rings]
    if "separatrices" not in hidden:
        _draw_separatrices(sheet, portrait, cycles)
    if "orbits" not in hidden:
        _draw_orbits(sheet, portrait, cycles)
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
        _draw_whole_orbits(sheet, portrait)
        draw_ends(sheet, portrait.orbits, [one.x for one in portrait.orbits], [one.y for one in portrait.orbits])
    if "cycles" not in hidden:
        forcing.draw_responses(sheet, portrait)


def _draw_separatrices(sheet: Sheet, portrait: Portrait, cycles: list[np.ndarray]) -> None:
    for stable, look in _SEPARATRICES.items():
        paths = [separatrix for separatrix in portrait.separatrices if separatrix.stable == stable]
        sheet.arrows(_draw_winding(sheet, paths, look, cycles), look.colour, against=stable)
    for kind, name in (("homoclinic", "homoclinic loop"), ("heteroclinic", "heteroclinic orbit")):
        loops = xy(loop for loop in portrait.loops if loop.kind == kind)
        sheet.arrows(sheet.curves(sheet.repeated(loops), "purple", 3.2, "solid", name), "purple", size=15)


def _draw_winding(sheet: Sheet, paths: Sequence[Path], look: _Winding, cycles: list[np.ndarray]) -> np.ndarray:
    """Returns the bold part. `cycles` are in pixels."""
    parts = []
    for path in paths:
        cut = strokes.points_in_turns(np.array(path.x), look.bold_turns)
        cut = min([cut, *(np.flatnonzero(np.isnan(path.x))[_BOLD_LAPS:][:1] + 1).tolist()])
        first_turns = sheet.frame.pixels(path.x[:cut], path.y[:cut]) if cycles else np.empty(0, complex)
        before_rings = (_points_before_ring(first_turns, cycle, look.bold_turns_round_cycle) for cycle in cycles)
        parts.append((path, min([cut, *before_rings])))
    tails = [(path.x[cut - 1 :], path.y[cut - 1 :]) for path, cut in parts if cut < len(path.x)]
    sheet.curves(sheet.repeated(tails), look.colour, look.width / 2, "solid", "", opacity=look.paleness)
    bold = [(path.x[:cut], path.y[:cut]) for path, cut in parts]
    return sheet.curves(sheet.repeated(bold), look.colour, look.width, look.dash, look.name)


def _points_before_ring(path: np.ndarray, cycle: np.ndarray, bold_turns: float) -> int:
    """One that goes right round the middle of a cycle would pass for another, so its bold part stops well short."""
    offsets = path - cycle.mean()
    turns = abs(np.cumsum(np.angle(offsets[1:] * offsets[:-1].conj()))) / (2 * np.pi)
    return int((turns > bold_turns).argmax()) + 2 if (turns > _RING).any() else len(path)


def _draw_orbits(sheet: Sheet, portrait: Portrait, cycles: list[np.ndarray]) -> None:
    orbits = portrait.orbits
    pasts = [orbit.backward for orbit in orbits if orbit.backward]
    sheet.arrows(_draw_winding(sheet, pasts, _PAST, cycles), _PAST.colour, against=True, size=9)
    has_resets = bool(model_of(portrait).resets)
    paths = [between_resets(one.t, one.x, one.y) if has_resets else one for one in orbits]
    sheet.arrows(_draw_winding(sheet, paths, _ORBIT, cycles), _ORBIT.colour)
    if has_resets:
        draw_resets(sheet, ((one.t, one.x, one.y) for one in orbits), "grey", 0.9)
    _draw_whole_orbits(sheet, portrait)
    draw_ends(sheet, orbits, [orbit.x for orbit in orbits], [orbit.y for orbit in orbits])


def _draw_whole_orbits(sheet: Sheet, portrait: Portrait) -> None:
    """Where the reduction is exact they are the orbits themselves."""
    model = model_of(portrait)
    wholes = [orbit.whole for orbit in portrait.orbits if orbit.whole] if model.whole and model.whole.held else []
    lines = [(whole.t, whole.states[model.variables[0]], whole.states[model.variables[1]]) for whole in wholes]
    paths = [(x, y) for _, x, y in lines]
    if model.whole and model.whole.resets:
        paths = xy(between_resets(*line) for line in lines)
        draw_resets(sheet, lines, WHOLE_LOOK[0], 0.9)
    sheet.arrows(sheet.curves(sheet.repeated(paths), *WHOLE_LOOK, opacity=WHOLE_OPACITY), WHOLE_LOOK[0], size=9)


def _draw_cycles(sheet: Sheet, portrait: Portrait) -> None:
    families = sheet.repeated(xy(portrait.closed_families))
    sheet.arrows(sheet.curves(families, "purple", 1, "solid", "closed orbits"), "purple")
    tangles = (one for one in portrait.aperiodic_attractors if not isinstance(one, Attractor))
    sheet.curves(xy(tangles), "purple", 0.7, "solid", "attractor, not periodic")
    forcing.draw_clouds(sheet, portrait.aperiodic_attractors)
    # Beside a chaotic attractor, unstable patterns of resets are many, and would hide it.
    shown = [one for one in portrait.cycles if one.stable or one.resets <= 1 or not portrait.aperiodic_attractors]
    paths = [between_resets(one.t, one.x, one.y) if one.resets else one for one in shown]
    # The casing keeps the gaps of a dashed cycle clear of what winds onto it.
    cased = (path for cycle, path in zip(shown, paths, strict=True) if not cycle.slides)
    sheet.curves(sheet.repeated(xy(cased)), "paper", _CYCLE_CASING, "solid", "", opacity=0.85)
    for (stability, dash), noun in product(_CYCLE_DASHES.items(), ("cycle", "sliding cycle", "rotation")):
        name = f"{stability} {noun}"
        own = sheet.repeated(xy(path for cycle, path in zip(shown, paths, strict=True) if noun_of(cycle) == name))
        sheet.arrows(sheet.curves(own, "purple", _CYCLE_WIDTH, dash, name), "purple", size=15)
    if any(one.resets for one in shown):
        draw_resets(sheet, ((one.t, one.x, one.y) for one in shown if one.resets), "purple", 1.6)
