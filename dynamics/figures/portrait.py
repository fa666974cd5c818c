"""The sheet of a portrait: its basins, its picture and its labels."""

from collections.abc import Collection
from string import ascii_uppercase

import numpy as np

from dynamics.figures.frame import Frame
from dynamics.figures.line_pictures import LinePicture, StrobedLinePicture
from dynamics.figures.marks import model_of
from dynamics.figures.plane_pictures import DelayedPicture, HistoryPicture, PlanePicture, StrobedPicture, TimedPicture
from dynamics.figures.sheet import Sheet
from dynamics.figures.style import Style
from dynamics.figures.text import slanted, variable
from dynamics.model.model import Model
from dynamics.results.portrait import Basins, Portrait

LAYERS = ("field", "streamlines", "nullclines", "separatrices", "equilibria", "cycles", "orbits")
_MOST_LABELS = 30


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
    picture_of(portrait, hidden).draw(sheet)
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
    """With no words."""
    model = model_of(portrait)
    sheet = Sheet(frame.with_equal_scales() if model.polar else frame, style, periods=model.periods)
    picture_of(portrait).draw_small(sheet)
    return sheet


def _letter(place: int) -> str:
    return ascii_uppercase[place % len(ascii_uppercase)]


def axis_titles(model: Model, portrait: Portrait, slope: float) -> tuple[str, str]:
    across, up = variable(model.variables[0]), picture_of(portrait).upright_title()
    if slope:
        return across, slanted(up, slope, across)
    return (f"{model.species[0]} {across}", f"{model.species[1]} {up}") if model.species else (across, up)


def picture_of(portrait: Portrait, hidden: Collection[str] = ()) -> PlanePicture | LinePicture:
    """The one place at which figures ask what sort of portrait they have."""
    if portrait.graph is not None:
        return StrobedLinePicture(portrait, hidden) if portrait.forcing_period else LinePicture(portrait, hidden)
    if portrait.delayed:
        return HistoryPicture(portrait, hidden) if model_of(portrait).is_scalar else DelayedPicture(portrait, hidden)
    if portrait.forcing_period:
        return StrobedPicture(portrait, hidden)
    return PlanePicture(portrait, hidden) if portrait.at is None else TimedPicture(portrait, hidden)


def solutions_sheet(portrait: Portrait, size: tuple[float, float], style: Style, hidden: Collection[str] = ()) -> Sheet:
    """Of a single equation, against the time."""
    picture = picture_of(portrait, hidden)
    assert isinstance(picture, LinePicture)
    return picture.solutions_sheet(size, style)
