"""What portraits of every kind draw alike: a field of directions, equilibria, and the ends of orbits."""

from collections.abc import Iterable, Sequence

import numpy as np

from dynamics.arrays import Floats
from dynamics.figures import wording
from dynamics.figures.sheet import Sheet
from dynamics.figures.style import Line
from dynamics.model.model import Model
from dynamics.results.portrait import DirectionField, Equilibrium, EquilibriumCurve, Orbit, Path, Portrait

WHOLE_LOOK = ("teal", 1.0, "solid", "whole system’s orbit")
WHOLE_OPACITY = 0.85  # so that the slice's own curves show through

_ARROW_PIXELS = 12
_CURVE_WIDTH = 3.5
_UNKNOWN = 2
_CURVE_LOOKS = {  # by the attraction
    1: ("solid", "equilibria that attract"),
    -1: ("dashed", "equilibria that repel"),
    0: ("dash-dot", "neutral equilibria"),
    _UNKNOWN: ("dotted", "equilibria, not classified"),
}
_SPECIAL_ENDS = {
    "extinction": "extinction",
    "singular": "singularity",
    "budget": "cut short",
    "resets": "endless resets",
}


def model_of(portrait: Portrait) -> Model:
    assert portrait.request
    return portrait.request.model


def xy(paths: Iterable[Path]) -> list[tuple[Floats, Floats]]:
    return [(path.x, path.y) for path in paths]


def glyph(equilibrium: Equilibrium, dimension: int = 2) -> tuple[str, bool, str]:
    """Its symbol, whether that is filled, and its name in the legend."""
    stability = equilibrium.kind.split()[0]
    if dimension == 1 and equilibrium.attracts is not None:
        words = wording.equilibrium_kind(equilibrium, dimension).removesuffix(" equilibrium")
        return "diamond" if words == "half-stable" else "circle", equilibrium.attracts, words
    if equilibrium.kind == "center":
        return "circle-dot", False, "centre"
    if equilibrium.codimension != 0:
        attracts = bool(equilibrium.attracts)
        return "diamond", attracts, "non-hyperbolic, attracts" if attracts else "non-hyperbolic"
    if stability == "saddle":
        return "circle-x", False, "saddle"
    return "circle", stability == "stable", stability


def draw_field(sheet: Sheet, field: DirectionField, name: str, *, has_tips: bool = True) -> None:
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
    outline = np.array([-1, 1, 0.35 + 0.36j, 1, 0.35 - 0.36j, np.nan] if has_tips else [-1, 1, np.nan])
    sheet.add(Line((centres[:, None] + halves[:, None] * outline).ravel(), "faint", 0.9, name=name, is_backdrop=True))


def draw_equilibrium_curves(sheet: Sheet, curves: Sequence[EquilibriumCurve]) -> None:
    for attraction, (dash, name) in _CURVE_LOOKS.items():
        paths = []
        for curve in curves:
            is_own = np.nan_to_num(curve.attraction, nan=_UNKNOWN) == attraction
            is_own[1:] |= is_own[:-1].copy()  # up to the first point of the next stretch
            paths.append((np.where(is_own, curve.x, np.nan), curve.y))
        if dash != "solid":
            sheet.clear_the_way(paths, _CURVE_WIDTH)
        sheet.curves(paths, "ink", _CURVE_WIDTH, dash, name)


def draw_equilibria(sheet: Sheet, portrait: Portrait, noun: str) -> None:
    """`noun` is what their eigenvalues are called."""
    dimension = len(model_of(portrait).variables)
    draw_equilibrium_curves(sheet, portrait.equilibrium_curves)
    groups: dict[tuple[str, bool, str], list[tuple[float, float, str]]] = {}
    for place, point in enumerate(portrait.equilibria):
        place_text = wording.place(point, dimension, 7)
        title = f"{wording.numbered('E', place)}: {wording.equilibrium_kind(point, dimension)} at {place_text}"
        hover = f"{title}\n{noun} {wording.eigenvalues(point.eigenvalues)}" if point.eigenvalues else title
        groups.setdefault(glyph(point, dimension), []).append((point.x, point.y, hover))
    for singular in portrait.singular_points:
        hover = f"The field is undefined at {wording.place(singular, dimension)}"
        look = ("square", bool(singular.attracts), "undefined, attracts" if singular.attracts else "undefined")
        groups.setdefault(look, []).append((singular.x, singular.y, hover))
    for place, rest in enumerate(portrait.pseudo_equilibria):
        hover = f"{wording.numbered('P', place)}: {rest.kind} at {wording.place(rest, dimension, 7)}"
        groups.setdefault(("hexagon", bool(rest.attracts), rest.kind), []).append((rest.x, rest.y, hover))
    # A halo sets a filled point off from the dense spiral that ends in it.
    solid = [point for point in portrait.equilibria if point.attracts]
    sheet.markers([point.x for point in solid], [point.y for point in solid], "circle", colour="paper", size=12)
    for (symbol, filled, name), members in groups.items():
        x, y, texts = zip(*members, strict=True)
        sheet.markers(x, y, symbol, hover=texts, filled=filled, name=name, size=9 if symbol == "diamond" else 10)


def draw_ends(sheet: Sheet, orbits: Sequence[Orbit], x: Sequence[Floats], y: Sequence[Floats]) -> None:
    """Marks where orbits start, and where they end early. Each is drawn along its `x` and `y`."""
    starts = [f"Orbit {place + 1} {wording.ENDINGS[orbit.end]}" for place, orbit in enumerate(orbits)]
    sheet.markers([one[0] for one in x], [one[0] for one in y], "square", hover=starts, size=4)
    for end, name in _SPECIAL_ENDS.items():
        ended = [place for place, orbit in enumerate(orbits) if orbit.end == end]
        texts = [f"This orbit {wording.ENDINGS[end]} at t = {wording.number(orbits[one].t[-1])}" for one in ended]
        sheet.markers([x[one][-1] for one in ended], [y[one][-1] for one in ended], "x-thin", hover=texts, name=name)
