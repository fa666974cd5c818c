"""The phase portrait, layer by layer."""

from collections.abc import Collection, Iterable, Sequence
from string import ascii_uppercase

import numpy as np

from components import wording
from components.figures import strokes
from components.figures.sheet import Sheet
from dynamics.arrays import Floats
from dynamics.results.portrait import Basins, DirectionField, Equilibrium, Path, Portrait

ARROW_PIXELS = 12
SPECIAL_ENDS = ("extinction", "singular", "budget")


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


def draw_portrait(sheet: Sheet, portrait: Portrait, variables: tuple[str, str], hidden: Collection[str]) -> None:
    # A delay equation has no field of its own in the plane, and its orbits do not follow streamlines.
    history = " (constant history)" if portrait.delayed else ""
    if "streamlines" not in hidden and not portrait.delayed:
        sheet.curves(xy([portrait.streamlines]), "mist", 1, "solid", "", shape=True)
    if "field" not in hidden:
        _draw_field(sheet, portrait.directions, f"field{history}" if history else "")
    if "nullclines" not in hidden:
        for of, variable, colour, dash in zip("xy", variables, ("amber", "green"), ("dash-dot", "dotted"), strict=True):
            branches = [nullcline for nullcline in portrait.nullclines if nullcline.of == of]
            sheet.curves(xy(branches), colour, 1.7, dash, f"{variable}′ = 0{history}")
    if "separatrices" not in hidden:
        _draw_separatrices(sheet, portrait)
    if "orbits" not in hidden:
        _draw_orbits(sheet, portrait)
    if "cycles" not in hidden:
        _draw_cycles(sheet, portrait)
    if "equilibria" not in hidden:
        _draw_equilibria(sheet, portrait)


def draw_basins(sheet: Sheet, basins: Basins) -> None:
    for place, fate in enumerate(basins.fates):
        letter = ascii_uppercase[place % 26]
        tint = None if fate.kind == "undecided" else place
        sheet.tint(basins.x, basins.y, basins.grid == place, tint, f"{letter}: {fate.description}", letter)


def _draw_field(sheet: Sheet, field: DirectionField, name: str) -> None:
    frame = sheet.frame
    centres = frame.pixels(field.x, field.y).ravel()
    with np.errstate(all="ignore"):
        halves = (field.dx * frame.width + 1j * field.dy * frame.height).ravel()
        halves *= ARROW_PIXELS * sheet.style.scale / 2 / abs(halves)
    shown = np.isfinite(halves * centres)
    columns, column = np.unique(centres.real.round(1), return_inverse=True)
    if len(columns) * ARROW_PIXELS * sheet.style.scale > frame.width / 3:
        # Every other one, as on a chessboard, where all would crowd the picture.
        shown &= (column + np.unique(centres.imag.round(1), return_inverse=True)[1]) % 2 == 0
    centres, halves = centres[shown], halves[shown]
    # Tail, tip, one barb, the tip again, the other barb.
    outline = np.array([-1, 1, 0.35 + 0.36j, 1, 0.35 - 0.36j, np.nan])
    lines = (centres[:, None] + halves[:, None] * outline).ravel()
    sheet.traces.append(sheet.style.line(*frame.axes(lines), "faint", 0.9, "solid", name, shape=True))


def _draw_separatrices(sheet: Sheet, portrait: Portrait) -> None:
    for stable, colour, dash, name in ((True, "blue", "solid", "stable"), (False, "red", "dashed", "unstable")):
        paths = [separatrix for separatrix in portrait.separatrices if separatrix.stable == stable]
        bold = _draw_winding(sheet, paths, (colour, 1.5, dash), f"{name} separatrix", bold_turns=2)
        sheet.arrows(bold, colour, against=stable)
    for kind, name in (("homoclinic", "homoclinic loop"), ("heteroclinic", "heteroclinic orbit")):
        loops = xy(loop for loop in portrait.loops if loop.kind == kind)
        sheet.arrows(sheet.curves(loops, "purple", 3.2, "solid", name), "purple", size=15)


def _draw_winding(
    sheet: Sheet, paths: Sequence[Path], look: tuple[str, float, str], name: str, bold_turns: int
) -> np.ndarray:
    """A path that winds on and on is drawn thin after its first turns, or it would blot out the rest."""
    cuts = [(path, strokes.points_in_turns(np.array(path.x), bold_turns)) for path in paths]
    tails = [(path.x[cut - 1 :], path.y[cut - 1 :]) for path, cut in cuts if cut < len(path.x)]
    sheet.curves(tails, look[0], look[1] / 3, look[2], "")
    return sheet.curves([(path.x[:cut], path.y[:cut]) for path, cut in cuts], *look, name)


def _draw_orbits(sheet: Sheet, portrait: Portrait) -> None:
    orbits = portrait.orbits
    pasts = [orbit.backward for orbit in orbits if orbit.backward]
    past = _draw_winding(sheet, pasts, ("grey", 0.8, "solid"), "orbit’s past", bold_turns=4)
    sheet.arrows(past, "grey", against=True, size=9)
    sheet.arrows(_draw_winding(sheet, orbits, ("ink", 1.2, "solid"), "orbit", bold_turns=4), "ink")
    starts = [f"Orbit {place + 1} {wording.ENDINGS[orbit.end]}" for place, orbit in enumerate(orbits)]
    sheet.markers([orbit.x[0] for orbit in orbits], [orbit.y[0] for orbit in orbits], "square", starts, size=4)
    for end in SPECIAL_ENDS:
        ended = [orbit for orbit in orbits if orbit.end == end]
        texts = [f"This orbit {wording.ENDINGS[end]} at t = {wording.number(orbit.t[-1])}" for orbit in ended]
        name = {"singular": "singularity", "budget": "cut short"}.get(end, end)
        sheet.markers([orbit.x[-1] for orbit in ended], [orbit.y[-1] for orbit in ended], "x-thin", texts, name=name)


def _draw_cycles(sheet: Sheet, portrait: Portrait) -> None:
    sheet.arrows(sheet.curves(xy(portrait.closed_families), "purple", 1, "solid", "closed orbits"), "purple")
    sheet.curves(xy(portrait.aperiodic_attractors), "purple", 0.7, "solid", "attractor, not periodic")
    for name, dash in (("stable", "solid"), ("unstable", "dashed"), ("semistable", "dash-dot")):
        paths = xy(cycle for cycle in portrait.cycles if wording.cycle_stability(cycle) == name)
        sheet.arrows(sheet.curves(paths, "purple", 2.8, dash, f"{name} cycle"), "purple", size=15)


def _draw_equilibria(sheet: Sheet, portrait: Portrait) -> None:
    sheet.curves(xy(portrait.equilibrium_curves), "ink", 3.5, "solid", "curve of equilibria")
    groups: dict[tuple[str, bool, str], list[tuple[float, float, str]]] = {}
    for place, point in enumerate(portrait.equilibria):
        title = f"{wording.numbered('E', place)}: {point.kind} at {wording.coordinates(point.x, point.y, digits=7)}"
        hover = f"{title}\n{'roots' if portrait.delayed else 'eigenvalues'} {wording.eigenvalues(point.eigenvalues)}"
        groups.setdefault(glyph(point), []).append((point.x, point.y, hover))
    for singular in portrait.singular_points:
        hover = f"The field is undefined at {wording.coordinates(singular.x, singular.y)}"
        look = ("square", bool(singular.attracts), "undefined, attracts" if singular.attracts else "undefined")
        groups.setdefault(look, []).append((singular.x, singular.y, hover))
    # A halo sets a filled point off from the dense spiral that ends in it.
    solid = [point for point in portrait.equilibria if point.attracts]
    sheet.markers([point.x for point in solid], [point.y for point in solid], "circle", (), colour="paper", size=13)
    for (symbol, filled, name), members in groups.items():
        x, y, texts = zip(*members, strict=True)
        sheet.markers(x, y, symbol, texts, filled=filled, name=name, size=9 if symbol == "diamond" else 10)
    spots = sheet.frame.pixels([point.x for point in portrait.equilibria], [point.y for point in portrait.equilibria])
    for place in np.flatnonzero(sheet.frame.holds(spots))[:30].tolist():
        sheet.label([spots[place]], wording.numbered("E", place))
