"""The parameter plane: bifurcation curves, special points and regions."""

from typing import Any

from components import wording
from components.figures.sheet import Sheet
from components.plane_view import PlaneView
from dynamics.results.diagrams import Curve, Regions

COLOURS = {
    "SN": "ink",
    "TC": "grey",
    "PF": "grey",
    "INF": "grey",
    "H": "red",
    "HL": "blue",
    "LPC": "purple",
    "SNIC": "green",
}
DASHES = {"subcritical": "dash-dot", "degenerate": "dotted", "INF": "dashed"}


def draw_plane(sheet: Sheet, view: PlaneView, symbols: tuple[str, str], *, asymptotic: bool) -> None:
    groups: dict[tuple[bool, str, str], list[Curve]] = {}
    for curve in view.diagram.curves:
        if asymptotic or not curve.asymptotic:
            criticality: str = "" if curve.asymptotic else curve.criticality or ""
            groups.setdefault((curve.asymptotic, curve.kind, criticality), []).append(curve)
    drawn = []
    approximation = "normal form"
    for (approximate, kind, criticality), curves in sorted(groups.items(), key=lambda group: group[0][0]):
        paths = [view.to_axes(curve.p1, curve.p2) for curve in curves]
        colour = COLOURS.get(kind, "amber")
        if approximate:
            if len(sheet.curves(paths, colour, 1.2, "short", approximation)):
                approximation = ""  # one entry in the legend serves them all
            continue
        dash = DASHES.get(criticality or kind, "solid")
        name = f"{kind}: {criticality} Hopf" if criticality else f"{kind}: {wording.kind_name(kind)}"
        drawn.append((sheet.curves(paths, colour, 2.2, dash, name, kind=kind), kind, colour))
    _draw_points(sheet, view, symbols)
    for polyline, kind, colour in drawn:
        if len(polyline):
            sheet.label(
                sheet.lonely_spots(polyline, [other for other, _, _ in drawn if other is not polyline]), kind, colour
            )


def draw_regions(sheet: Sheet, view: PlaneView, regions: Regions, *, named: bool) -> None:
    first, second = view.to_axes(regions.p1, regions.p2)
    for place, region in enumerate(regions.legend):
        name = f"{place + 1}: {region.description}" * named
        sheet.tint(first, second, regions.grid == place, place, name, str(place + 1))


def _draw_points(sheet: Sheet, view: PlaneView, symbols: tuple[str, str]) -> None:
    for kind in dict.fromkeys(point.kind for point in view.diagram.points):
        points = [point for point in view.diagram.points if point.kind == kind]
        values = [view.to_parameters(*point.p) for point in points]
        hover = [wording.point_description(point, symbols, at) for point, at in zip(points, values, strict=True)]
        x, y = zip(*(view.to_axes(*point.p) for point in points), strict=True)
        symbol = {"BT": "circle", "GH": "square", "CP": "diamond"}.get(kind, "circle-dot")
        look: dict[str, Any] = {
            "size": 8,
            "filled": symbol != "circle-dot",
            "name": f"{kind}: {wording.kind_name(kind)}",
        }
        seen = sheet.markers(x, y, symbol, hover, **look)
        sheet.traces[-1]["customdata"] = [values[place] for place in seen]
        for spot in sheet.frame.pixels(x, y)[seen]:
            sheet.label([spot], kind)
