"""The phase portrait, layer by layer."""

from collections.abc import Collection, Iterable, Sequence
from string import ascii_uppercase

import numpy as np

from dynamics.arrays import Floats
from dynamics.figures import strokes, wording
from dynamics.figures.frame import Frame
from dynamics.figures.sheet import Sheet
from dynamics.figures.style import Line, Style
from dynamics.figures.text import variable, with_powers
from dynamics.model.model import Model
from dynamics.results.portrait import Basins, DirectionField, Equilibrium, Path, Portrait

LAYERS = ("field", "streamlines", "nullclines", "separatrices", "equilibria", "cycles", "orbits")
_ARROW_PIXELS = 12
_SPECIAL_ENDS = ("extinction", "singular", "budget")
_MOST_LABELS = 30

# A path that winds is drawn pale after its first turns, or it would blot out the rest and pass for a cycle.
_BOLD_TURNS_OF_SEPARATRIX, _BOLD_TURNS_OF_ORBIT, _BOLD_TURNS_BESIDE_CYCLE = 2.0, 4.0, 0.5
_PALE = 0.35
_CYCLE_WIDTH, _CYCLE_CASING = 3.0, 6.0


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
        factor = "" if abs(slope) == 1 else f"{with_powers(wording.number(abs(slope), 15))} "
        return across, f"{up} {'−' if slope > 0 else '+'} {factor}{across}"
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
    for stable, colour, dash, name in ((True, "blue", "solid", "stable"), (False, "red", "dashed", "unstable")):
        paths = [separatrix for separatrix in portrait.separatrices if separatrix.stable == stable]
        look = colour, 1.5, dash, f"{name} separatrix"
        sheet.arrows(_draw_winding(sheet, paths, look, _BOLD_TURNS_OF_SEPARATRIX, cycles), colour, against=stable)
    for kind, name in (("homoclinic", "homoclinic loop"), ("heteroclinic", "heteroclinic orbit")):
        loops = xy(loop for loop in portrait.loops if loop.kind == kind)
        sheet.arrows(sheet.curves(loops, "purple", 3.2, "solid", name), "purple", size=15)


def _draw_winding(
    sheet: Sheet, paths: Sequence[Path], look: tuple[str, float, str, str], turns: float, cycles: list[np.ndarray]
) -> np.ndarray:
    """Returns the bold part. `look` is the colour, width, dash and name."""
    cuts = []
    for path in paths:
        is_beside_cycle = any(_winds_round(sheet.frame, path, cycle) for cycle in cycles)
        cuts.append(strokes.points_in_turns(np.array(path.x), _BOLD_TURNS_BESIDE_CYCLE if is_beside_cycle else turns))
    parts = list(zip(paths, cuts, strict=True))
    tails = [(path.x[cut - 1 :], path.y[cut - 1 :]) for path, cut in parts if cut < len(path.x)]
    sheet.curves(tails, look[0], look[1] / 2, "solid", "", opacity=_PALE)
    return sheet.curves([(path.x[:cut], path.y[:cut]) for path, cut in parts], *look)


def _winds_round(frame: Frame, path: Path, cycle: np.ndarray) -> bool:
    """Whether it ends in or close to the box of a cycle that is large enough to be mistaken."""
    low, high = complex(cycle.real.min(), cycle.imag.min()), complex(cycle.real.max(), cycle.imag.max())
    half, offset = (high - low) / 2, frame.pixels(path.x[-1:], path.y[-1:])[0] - (low + high) / 2
    return bool(abs(offset.real) < 1.2 * half.real and abs(offset.imag) < 1.2 * half.imag and abs(half) > _ARROW_PIXELS)


def _draw_orbits(sheet: Sheet, portrait: Portrait, cycles: list[np.ndarray]) -> None:
    orbits = portrait.orbits
    pasts = [orbit.backward for orbit in orbits if orbit.backward]
    past = _draw_winding(sheet, pasts, ("grey", 0.8, "solid", "orbit’s past"), _BOLD_TURNS_OF_ORBIT, cycles)
    sheet.arrows(past, "grey", against=True, size=9)
    sheet.arrows(_draw_winding(sheet, orbits, ("ink", 1.2, "solid", "orbit"), _BOLD_TURNS_OF_ORBIT, cycles), "ink")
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
