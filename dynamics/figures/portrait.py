"""The phase portrait, layer by layer."""

from collections.abc import Collection, Iterable, Sequence
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.figures import strokes, wording
from dynamics.figures.frame import Frame
from dynamics.figures.sheet import Sheet
from dynamics.figures.style import Line, Style
from dynamics.figures.text import slanted, variable
from dynamics.model.model import Model
from dynamics.results.portrait import Basins, DirectionField, Equilibrium, Path, Portrait

LAYERS = ("field", "streamlines", "nullclines", "separatrices", "equilibria", "cycles", "orbits")
_ARROW_PIXELS = 12
_SPECIAL_ENDS = ("extinction", "singular", "budget")
_MOST_LABELS = 30

_RING = 1.1  # turns round the middle of a cycle
_CYCLE_WIDTH, _CYCLE_CASING = 3.0, 6.0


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


def xy(paths: Iterable[Path]) -> list[tuple[Floats, Floats]]:
    return [(path.x, path.y) for path in paths]


def glyph(equilibrium: Equilibrium) -> tuple[str, bool, str]:
    """Its symbol, whether that is filled, and its name in the legend."""
    stability = equilibrium.kind.split()[0]
    if equilibrium.kind == "center":
        return "circle-dot", False, "centre"
    if equilibrium.codimension != 0:
        attracts = bool(equilibrium.attracts)
        return "diamond", attracts, "non-hyperbolic, attracts" if attracts else "non-hyperbolic"
    if stability == "saddle":
        return "circle-x", False, "saddle"
    return "circle", stability == "stable", stability


def portrait_sheet(
    model: Model,
    portrait: Portrait,
    frame: Frame,
    style: Style,
    hidden: Collection[str] = (),
    basins: Basins | None = None,
) -> Sheet:
    """The portrait's background must be the one for this frame."""
    sheet = Sheet(frame, style, axis_titles(model, frame.slope))
    if basins:
        for place, fate in enumerate(basins.fates):
            tint = None if fate.kind == "undecided" else place
            sheet.tint(basins.x, basins.y, basins.grid == place, tint, f"{_letter(place)}: {fate.description}")
    # A delay equation has no field of its own in the plane, and its orbits do not follow streamlines.
    history = " (constant history)" if portrait.delayed else ""
    if "streamlines" not in hidden and not portrait.delayed:
        sheet.curves(xy([portrait.streamlines]), "mist", 1, "solid", "", is_backdrop=True)
    if "field" not in hidden:
        _draw_field(sheet, portrait.directions, f"field{history}" if history else "")
    if "nullclines" not in hidden:
        for of, name, colour, dash in zip(
            "xy", model.variables, ("amber", "green"), ("dash-dot", "dotted"), strict=True
        ):
            branches = [nullcline for nullcline in portrait.nullclines if nullcline.of == of]
            sheet.curves(xy(branches), colour, 1.7, dash, f"{variable(name)}′ = 0{history}")
    _draw_features(sheet, portrait, hidden)
    if "equilibria" not in hidden:
        spots = frame.pixels([point.x for point in portrait.equilibria], [point.y for point in portrait.equilibria])
        for place in np.flatnonzero(frame.holds(spots))[:_MOST_LABELS].tolist():
            sheet.labels.beside(spots[place : place + 1], variable(f"E{place + 1}"), "ink")
    if basins:
        for place in range(len(basins.fates)):
            sheet.label_cells(basins.x, basins.y, basins.grid == place, _letter(place))
    return sheet


def small_portrait_sheet(portrait: Portrait, frame: Frame, style: Style) -> Sheet:
    """With no words. Streamlines and their arrows stand in for the field and the nullclines."""
    sheet = Sheet(frame, style)
    if portrait.delayed:
        _draw_field(sheet, portrait.directions, "")
    else:
        lines = sheet.curves(xy([portrait.streamlines]), "faint", 0.9, "solid", "", is_backdrop=True)
        starts = np.flatnonzero(np.isnan(lines)) + 1
        sheet.arrows(np.concatenate([lines[:0], *np.split(lines, starts)[::3]]), "faint", size=9)
    _draw_features(sheet, portrait, ())
    return sheet


def _letter(place: int) -> str:
    return ascii_uppercase[place % len(ascii_uppercase)]


def axis_titles(model: Model, slope: float) -> tuple[str, str]:
    across, up = map(variable, model.variables)
    if slope:
        return across, slanted(up, slope, across)
    return (f"{model.species[0]} {across}", f"{model.species[1]} {up}") if model.species else (across, up)


def _draw_features(sheet: Sheet, portrait: Portrait, hidden: Collection[str]) -> None:
    cycles = [] if "cycles" in hidden else [sheet.frame.pixels(cycle.x, cycle.y) for cycle in portrait.cycles]
    if "separatrices" not in hidden:
        _draw_separatrices(sheet, portrait, cycles)
    if "orbits" not in hidden:
        _draw_orbits(sheet, portrait, cycles)
    if "cycles" not in hidden:
        _draw_cycles(sheet, portrait)
    if "equilibria" not in hidden:
        _draw_equilibria(sheet, portrait)


def _draw_field(sheet: Sheet, field: DirectionField, name: str) -> None:
    frame = sheet.frame
    centres = frame.pixels(field.x, field.y).ravel()
    with np.errstate(all="ignore"):
        halves = (field.dx * frame.width + 1j * field.dy * frame.height).ravel()
        halves *= _ARROW_PIXELS * sheet.style.scale / 2 / abs(halves)
    shown = np.isfinite(halves * centres)
    columns, column = np.unique(centres.real.round(1), return_inverse=True)
    if len(columns) * _ARROW_PIXELS * sheet.style.scale > frame.width / 3:
        # Every other one, as on a chessboard, where all would crowd the picture.
        shown &= (column + np.unique(centres.imag.round(1), return_inverse=True)[1]) % 2 == 0
    centres, halves = centres[shown], halves[shown]
    # Tail, tip, one barb, the tip again, the other barb.
    outline = np.array([-1, 1, 0.35 + 0.36j, 1, 0.35 - 0.36j, np.nan])
    sheet.add(Line((centres[:, None] + halves[:, None] * outline).ravel(), "faint", 0.9, name=name, is_backdrop=True))


def _draw_separatrices(sheet: Sheet, portrait: Portrait, cycles: list[np.ndarray]) -> None:
    for stable, look in _SEPARATRICES.items():
        paths = [separatrix for separatrix in portrait.separatrices if separatrix.stable == stable]
        sheet.arrows(_draw_winding(sheet, paths, look, cycles), look.colour, against=stable)
    for kind, name in (("homoclinic", "homoclinic loop"), ("heteroclinic", "heteroclinic orbit")):
        loops = xy(loop for loop in portrait.loops if loop.kind == kind)
        sheet.arrows(sheet.curves(loops, "purple", 3.2, "solid", name), "purple", size=15)


def _draw_winding(sheet: Sheet, paths: Sequence[Path], look: _Winding, cycles: list[np.ndarray]) -> np.ndarray:
    """Returns the bold part. `cycles` are in pixels."""
    parts = []
    for path in paths:
        cut = strokes.points_in_turns(np.array(path.x), look.bold_turns)
        first_turns = sheet.frame.pixels(path.x[:cut], path.y[:cut]) if cycles else np.empty(0, complex)
        before_rings = (_points_before_ring(first_turns, cycle, look.bold_turns_round_cycle) for cycle in cycles)
        parts.append((path, min([cut, *before_rings])))
    tails = [(path.x[cut - 1 :], path.y[cut - 1 :]) for path, cut in parts if cut < len(path.x)]
    sheet.curves(tails, look.colour, look.width / 2, "solid", "", opacity=look.paleness)
    bold = [(path.x[:cut], path.y[:cut]) for path, cut in parts]
    return sheet.curves(bold, look.colour, look.width, look.dash, look.name)


def _points_before_ring(path: np.ndarray, cycle: np.ndarray, bold_turns: float) -> int:
    """One that goes right round the middle of a cycle would pass for another, so its bold part stops well short."""
    offsets = path - cycle.mean()
    turns = abs(np.cumsum(np.angle(offsets[1:] * offsets[:-1].conj()))) / (2 * np.pi)
    return int((turns > bold_turns).argmax()) + 2 if (turns > _RING).any() else len(path)


def _draw_orbits(sheet: Sheet, portrait: Portrait, cycles: list[np.ndarray]) -> None:
    orbits = portrait.orbits
    pasts = [orbit.backward for orbit in orbits if orbit.backward]
    sheet.arrows(_draw_winding(sheet, pasts, _PAST, cycles), _PAST.colour, against=True, size=9)
    sheet.arrows(_draw_winding(sheet, orbits, _ORBIT, cycles), _ORBIT.colour)
    starts = [f"Orbit {place + 1} {wording.ENDINGS[orbit.end]}" for place, orbit in enumerate(orbits)]
    sheet.markers([orbit.x[0] for orbit in orbits], [orbit.y[0] for orbit in orbits], "square", hover=starts, size=4)
    for end in _SPECIAL_ENDS:
        ended = [orbit for orbit in orbits if orbit.end == end]
        texts = [f"This orbit {wording.ENDINGS[end]} at t = {wording.number(orbit.t[-1])}" for orbit in ended]
        name = {"singular": "singularity", "budget": "cut short"}.get(end, end)
        sheet.markers([one.x[-1] for one in ended], [one.y[-1] for one in ended], "x-thin", hover=texts, name=name)


def _draw_cycles(sheet: Sheet, portrait: Portrait) -> None:
    sheet.arrows(sheet.curves(xy(portrait.closed_families), "purple", 1, "solid", "closed orbits"), "purple")
    sheet.curves(xy(portrait.aperiodic_attractors), "purple", 0.7, "solid", "attractor, not periodic")
    # The casing keeps the gaps of a dashed cycle clear of what winds onto it.
    sheet.curves(xy(portrait.cycles), "paper", _CYCLE_CASING, "solid", "", opacity=0.85)
    for name, dash in (("stable", "solid"), ("unstable", "dashed"), ("semistable", "dash-dot")):
        paths = xy(cycle for cycle in portrait.cycles if wording.cycle_stability(cycle) == name)
        sheet.arrows(sheet.curves(paths, "purple", _CYCLE_WIDTH, dash, f"{name} cycle"), "purple", size=15)


def _draw_equilibria(sheet: Sheet, portrait: Portrait) -> None:
    sheet.curves(xy(portrait.equilibrium_curves), "ink", 3.5, "solid", "curve of equilibria")
    groups: dict[tuple[str, bool, str], list[tuple[float, float, str]]] = {}
    for place, point in enumerate(portrait.equilibria):
        place_text = wording.coordinates(point.x, point.y, digits=7)
        title = f"{wording.numbered('E', place)}: {wording.equilibrium_kind(point)} at {place_text}"
        hover = f"{title}\n{'roots' if portrait.delayed else 'eigenvalues'} {wording.eigenvalues(point.eigenvalues)}"
        groups.setdefault(glyph(point), []).append((point.x, point.y, hover))
    for singular in portrait.singular_points:
        hover = f"The field is undefined at {wording.coordinates(singular.x, singular.y)}"
        look = ("square", bool(singular.attracts), "undefined, attracts" if singular.attracts else "undefined")
        groups.setdefault(look, []).append((singular.x, singular.y, hover))
    # A halo sets a filled point off from the dense spiral that ends in it.
    solid = [point for point in portrait.equilibria if point.attracts]
    sheet.markers([point.x for point in solid], [point.y for point in solid], "circle", colour="paper", size=12)
    for (symbol, filled, name), members in groups.items():
        x, y, texts = zip(*members, strict=True)
        sheet.markers(x, y, symbol, hover=texts, filled=filled, name=name, size=9 if symbol == "diamond" else 10)
