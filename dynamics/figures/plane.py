"""The parameter plane: bifurcation curves, special points and regions."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dynamics.entry.rescaling import PLAIN, Rescaling
from dynamics.figures import wording
from dynamics.figures.frame import Frame
from dynamics.figures.regions import Numbers, badges_of, draw_tints, label_regions
from dynamics.figures.sheet import Sheet
from dynamics.figures.style import Style
from dynamics.figures.text import slanted, variable
from dynamics.model.model import Box
from dynamics.model.names import name_symbol
from dynamics.results.diagrams import Curve, Diagram, Number, Pair, Regions, SpecialPoint, Unfolding

LAYERS = ("regions", "approximations")
COLOURS = {
    "SN": "ink",
    "H": "red",
    "HL": "blue",
    "LPC": "purple",
    "SNIC": "green",
    "HET": "amber",
    "PD": "green",
    "TR": "red",
    "BPC": "blue",
    "BE": "teal",
}  # else grey
_DASHES = {"subcritical": "dash-dot", "degenerate": "dotted", "INF": "dashed", "NF": "dotted", "PD": "dashed"}
_SYMBOLS = {"BT": "circle", "GH": "square", "CP": "diamond", "NS": "triangle-up"}
_CARD_ROOM = 24  # pixels
_DOT_ROOM = 16  # pixels
_DOTS_IN_HINT = 4  # the hint's length, in those


@dataclass(frozen=True)
class PlaneAxes:
    """A diagram on axes that show its own coordinates, parameters or (μ1, μ2), less any `origin`."""

    diagram: Diagram
    origin: Pair | None = None
    rescaling: Rescaling = PLAIN  # for which the diagram was computed

    @property
    def shift(self) -> Pair:
        return self.origin or (0.0, 0.0)

    @property
    def box(self) -> Box:
        if self.rescaling.affine:
            return self.rescaling.affine.window
        window = self.diagram.window
        (left, bottom), (right, top) = self.to_axes(window[0], window[2]), self.to_axes(window[1], window[3])
        return (left, right, *self.rescaling.slant[1:]) if self.rescaling.slant else (left, right, bottom, top)

    @property
    def titles(self) -> tuple[str, str]:
        if self.rescaling.affine:
            return self.rescaling.affine.titles
        first, second = map(variable, ("mu1", "mu2") if self.diagram.unfolding else self.diagram.plane)
        return (f"Δ{first}", f"Δ{second}") if self.origin else (first, slanted(second, self.rescaling.slope, first))

    def frame(self, width: float = 1, height: float = 1) -> Frame:
        return Frame(self.box, width, height, self.rescaling.slope, self.rescaling.log)

    def shows(self, at: Pair) -> bool:
        """Of a point in the diagram's coordinates."""
        frame, (x, y) = self.frame(), self.to_axes(*at)
        return bool(frame.holds(frame.pixels([x], [y]), margin=0)[0])

    def to_axes(self, first: Number, second: Number) -> tuple[Number, Number]:
        if self.rescaling.affine:
            return self.rescaling.affine.to_axes(first, second)
        return first - self.shift[0], second - self.shift[1]

    def to_parameters(self, first: float, second: float) -> Pair:
        unfolding = self.diagram.unfolding
        return unfolding.from_mu(first, second) if unfolding else (first, second)

    def from_parameters(self, first: float, second: float) -> Pair:
        unfolding = self.diagram.unfolding
        return unfolding.to_mu(first, second) if unfolding else (first, second)


def nearest_point(points: Sequence[SpecialPoint], to: Pair | None, window: Box) -> SpecialPoint | None:
    """With nothing to be near, the first from the left."""
    if to is None:
        return min(points, key=lambda point: point.p, default=None)
    width, height = window[1] - window[0], window[3] - window[2]
    return min(points, key=lambda at: abs(complex((at.p[0] - to[0]) / width, (at.p[1] - to[1]) / height)), default=None)


def curve_name(curve: Curve) -> str:
    return f"{curve.kind}: {f'{curve.criticality} Hopf' if curve.criticality else wording.kind_name(curve.kind)}"


def plane_sheet(
    axes: PlaneAxes,
    size: tuple[float, float],
    style: Style,
    *,
    regions: Regions | None = None,
    numbers: Numbers | None = None,
    approximations: bool = True,
    dot: Pair | None = None,
    draws_dot: bool = True,
    region_name_width: int = 0,
    keys: Sequence[tuple[str, Pair]] = (),
) -> Sheet:
    """`dot` is in the model's parameters, and labels keep clear of it even where the page draws it.

    With a `region_name_width` in letters, the legend names the regions too. `keys` are the labels of an atlas's
    cards, with their places in the diagram's coordinates. Those of its cards on curves are marked.
    """
    sheet = Sheet(axes.frame(*size), style, axes.titles)
    curves = [curve for curve in axes.diagram.curves if approximations or not curve.asymptotic]
    badges = badges_of(regions, numbers or {}) if regions else []
    if regions:
        draw_tints(sheet, regions, badges, axes.shift, region_name_width)
    lines = _draw_curves(sheet, axes, curves + list(regions.curves if regions else ()))
    for _, line in lines:  # a straight one has too few points for a label to notice
        sheet.labels.avoid(sheet.frame.stations(line, first=1, spacing=5, most=300)[0])
    points = _draw_points(sheet, axes)
    if dot:
        _make_room_for_dot(sheet, *axes.to_axes(*axes.from_parameters(*dot)), is_drawn=draws_dot)
    for spot, kind in points:
        sheet.labels.beside(np.array([spot]), kind, "ink")
    marked = _mark_cards(sheet, axes, keys, {kind for kind, _ in lines})
    for kind, line in lines:
        if kind not in marked:
            others = [other for _, other in lines if other is not line]
            sheet.label_curve(line, others, kind, COLOURS.get(kind, "grey"))
    if regions:
        label_regions(sheet, regions, badges, axes.shift, axes.to_axes, has_words=not (region_name_width or keys))
    return sheet


def mu_definition(
    unfolding: Unfolding, names: tuple[str, str], digits: int, mus: tuple[str, str] = ("mu1", "mu2")
) -> tuple[str, str]:
    """The two coordinates in terms of the parameters, true to so many digits of the unfolding's window."""
    slope_digits, origin_digits = unfolding.digits_for(digits)

    def signed(value: float, shown: int = slope_digits) -> str:
        return f"{'−' if value < 0 else '+'} {wording.number(abs(value), shown)}"

    def offset(place: int) -> str:
        return f"{variable(names[place])} {signed(-unfolding.origin[place], origin_digits[place])}".removesuffix(" + 0")

    (mu1, mu2), along = map(variable, mus), unfolding.along
    # In powers of μ2, so that terms which are only rounding can be told by their size in the window.
    terms = [-unfolding.mu1_slope * one / unfolding.mu2_slope**power for power, one in enumerate(unfolding.fold)]
    least = 10.0**-digits * unfolding.reach**2
    series = "".join(
        f" {signed(term)}{f' {mu2}' if power else ''}{wording.superscript(power) if power > 1 else ''}"
        for power, term in enumerate(terms)
        if abs(term) * unfolding.reach**power > least
    )
    first = f"{mu1} = {wording.number(unfolding.mu1_slope, slope_digits)} ({offset(1 - along)}){series}"
    return first, f"{mu2} = {wording.number(unfolding.mu2_slope, slope_digits)} ({offset(along)})"


def _mark_cards(sheet: Sheet, axes: PlaneAxes, keys: Sequence[tuple[str, Pair]], kinds: set[str]) -> set[str]:
    """Where each card of a curve was taken, unless that is in a crowd. Returns the kinds that are labelled thus."""
    marked = set()
    for label, at in keys:
        (x, y), kind = axes.to_axes(*at), label.rstrip("+−")
        spots = sheet.frame.pixels([x], [y])
        if kind in kinds and sheet.labels.distances_from(spots, ()).min() > _CARD_ROOM * sheet.style.scale:
            colour = COLOURS.get(kind, "grey")
            sheet.markers([x], [y], "circle", colour=colour, filled=False, size=6)
            sheet.labels.beside(spots, label, colour)
            marked.add(kind)
    return marked


def _make_room_for_dot(sheet: Sheet, x: float, y: float, *, is_drawn: bool) -> None:
    """The page's own dot has a hint beside it, toward the middle."""
    if is_drawn:
        sheet.markers([x], [y], "hexagon", colour="amber", size=11, name="the chosen values")
        return
    (spot,) = sheet.frame.pixels([x], [y])
    side = -1 if spot.real > sheet.frame.width / 2 else 1
    sheet.labels.keep_clear(spot + side * _DOT_ROOM * sheet.style.scale * np.arange(_DOTS_IN_HINT + 1), _DOT_ROOM)


def _draw_curves(sheet: Sheet, axes: PlaneAxes, curves: list[Curve]) -> list[tuple[str, np.ndarray]]:
    """Returns the kind and the polyline of each group of true curves."""
    groups: dict[tuple[bool, str, str], list[Curve]] = {}
    for curve in curves:
        criticality: str = "" if curve.asymptotic else curve.criticality or ""
        groups.setdefault((curve.asymptotic, curve.kind, criticality), []).append(curve)
    order = max((curve.order or 1 for curve in curves), default=1)
    drawn: list[tuple[str, np.ndarray]] = []
    approximation = "normal form" if order == 1 else f"series of order {order}"
    for (is_approximate, kind, criticality), members in sorted(groups.items(), key=lambda group: group[0][0]):
        paths, colour = [axes.to_axes(curve.p1, curve.p2) for curve in members], COLOURS.get(kind, "grey")
        if is_approximate:
            true_lines = [line for other, line in drawn if other == kind]
            name = approximation if approximation and sheet.stands_clear(paths, true_lines) else ""
            sheet.curves(paths, colour, 1.2, "short", name)
            if name:
                approximation = ""  # one entry in the legend serves them all
            continue
        name = curve_name(members[0])
        drawn.append(
            (kind, sheet.curves(paths, colour, 2.2, _DASHES.get(criticality or kind, "solid"), name, kind=kind))
        )
    return drawn


def _draw_points(sheet: Sheet, axes: PlaneAxes) -> list[tuple[complex, str]]:
    """Returns the pixel and the kind of each."""
    drawn, symbols = [], tuple(map(name_symbol, axes.diagram.plane))
    for kind in dict.fromkeys(point.kind for point in axes.diagram.points):
        points = [point for point in axes.diagram.points if point.kind == kind]
        values = [axes.to_parameters(*point.p) for point in points]
        hover = [wording.point_description(point, symbols, at) for point, at in zip(points, values, strict=True)]
        x, y = zip(*(axes.to_axes(*point.p) for point in points), strict=True)
        name = f"{kind}: {wording.kind_name(kind)}"
        spots = sheet.markers(x, y, _SYMBOLS.get(kind, "star"), hover=hover, values=values, size=8, name=name)
        drawn += [(spot, kind) for spot in spots.tolist()]
    return drawn
