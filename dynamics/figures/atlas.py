"""An atlas: a small portrait for each region of a plane and each curve at a BT point, set round the plane."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from dynamics.entry.portrait import compute_portrait
from dynamics.entry.setting import SEARCH_ALL
from dynamics.entry.surroundings import Surroundings, crossing_beside, surroundings_of
from dynamics.figures import wording
from dynamics.figures.background import with_background_for
from dynamics.figures.framing import Framing, unfolded_portrait
from dynamics.figures.plane import Numbers, PlaneAxes
from dynamics.figures.portrait import small_portrait_sheet
from dynamics.figures.sheet import Sheet
from dynamics.figures.sight import unseen, whole_framing
from dynamics.figures.style import Style
from dynamics.model.model import Box, Model
from dynamics.results.deadline import DEFAULT_SECONDS, Deadline
from dynamics.results.diagrams import Pair, Regions, Unfolding
from dynamics.results.drawable import Request
from dynamics.results.portrait import Portrait

MOST_CARDS = 22
CARD_SCALE = 0.6  # of the marks
_USUAL_CARD = 170, 120  # pixels, for judging what can be seen in one
_DISTANCES = (0.5, 0.25, 0.1, 0.02)  # of the unfolding's reach, tried until the curves are in the window there
_COLUMNS, _FEWEST_ROWS, _USUAL_ROWS = 5, 3, 4


@dataclass(frozen=True)
class Card:
    label: str  # a region's number, or a curve's kind
    description: str
    number: int | None  # of a region
    at: Pair  # in the diagram's coordinates
    parameters: Pair
    framing: Framing
    portrait: Portrait

    def sheet(self, size: tuple[float, float], style: Style) -> Sheet:
        frame = self.framing.frame(*size)
        assert self.portrait.request
        return small_portrait_sheet(with_background_for(frame, self.portrait, self.portrait.request), frame, style)


@dataclass(frozen=True)
class Atlas:
    cards: tuple[Card, ...]
    warnings: tuple[str, ...]


class _Place(NamedTuple):
    label: str
    description: str
    number: int | None
    at: Pair


def compute_atlas(
    axes: PlaneAxes,
    regions: Regions,
    numbers: Numbers,
    *,
    unfolding: Unfolding | None,
    view: Box | None,
    seconds: float = DEFAULT_SECONDS,
) -> Atlas:
    """`unfolding` is of the BT point whose curves get cards, and `view` the portrait's usual one."""
    diagram, deadline = axes.diagram, Deadline(seconds)
    request = diagram.request
    assert request is not None and not isinstance(request.search, str)
    places = [_Place(str(n := numbers[one.description]), one.description, n, one.at) for one in regions.legend]
    places = sorted(places, key=lambda place: place.number or 0) + (_on_curves(axes, unfolding) if unfolding else [])
    near = None
    if unfolding:
        near = surroundings_of(request.model, request.parameters, diagram.plane, unfolding, view=request.search)
    cards, warnings = [], []
    for place in places[:MOST_CARDS]:
        if deadline.passed():
            break
        parameters = axes.to_parameters(*place.at)
        portrait_in = _portraits_at(request, dict(zip(diagram.plane, parameters, strict=True)), deadline)
        framing, portrait = _framed(request.model, portrait_in, parameters, near, view)
        cards.append(Card(*place, parameters, framing, portrait))
        own = (warning for warning in portrait.warnings if warning not in request.model.warnings)
        warnings += [f"In portrait {place.label}: {warning}" for warning in own]
    if len(cards) < len(places):
        warnings.append(f"The atlas shows only {len(cards)} of its {len(places)} portraits. Choose a smaller window.")
    return Atlas(tuple(cards), tuple(warnings))


def _on_curves(axes: PlaneAxes, unfolding: Unfolding) -> list[_Place]:
    """The BT point, the fold on each side of it, and the Hopf and homoclinic curves."""
    diagram = axes.diagram
    origin = (0.0, 0.0) if diagram.unfolding else unfolding.origin
    if not axes.shows(origin):
        return []
    places = [_Place("BT", wording.kind_name("BT"), None, origin)]
    for label, kind, side in (
        ("SN+", "SN", 1),
        ("SN−", "SN", -1),
        ("H", "H", unfolding.sign),
        ("HL", "HL", unfolding.sign),
    ):
        extent = unfolding.window[3] if side > 0 else -unfolding.window[2]
        crossings = (crossing_beside(diagram, unfolding, kind, side * share * extent) for share in _DISTANCES)
        if at := next(filter(None, crossings), None):
            places.append(_Place(label, wording.kind_name(kind), None, at))
    return places


def _portraits_at(
    request: Request, values: dict[str, float], deadline: Deadline
) -> Callable[[Framing | None], Portrait]:
    def portrait_in(framing: Framing | None) -> Portrait:
        return compute_portrait(
            request.model,
            {**request.parameters, **values},
            view=framing.view if framing else None,
            search=request.search or SEARCH_ALL,
            seconds=min(deadline.seconds, 1.0),
        )

    return portrait_in


def _framed(
    model: Model,
    portrait_in: Callable[[Framing | None], Portrait],
    parameters: Pair,
    near: Surroundings | None,
    view: Box | None,
) -> tuple[Framing, Portrait]:
    """On what the BT point unfolds, if that is near. Else in the usual view, unless something is unseen there."""
    if near and near.reaches(*(mu := near.unfolding.to_mu(*parameters))):
        return unfolded_portrait(near.outline(*mu), portrait_in)
    portrait = portrait_in(Framing(view) if view else None)
    framing = Framing(portrait.view)
    if not unseen(model, portrait, framing.frame(*_USUAL_CARD), CARD_SCALE):
        return framing, portrait
    framing = whole_framing(model, portrait)
    missed = unseen(model, portrait, framing.frame(*_USUAL_CARD), CARD_SCALE)
    if missed and len(portrait.cycles) == 1:
        framing = missed[0].framing
    return framing, portrait_in(framing)


@dataclass(frozen=True)
class Ring:
    """A grid of equal cells. The cards lie along its border, and the plane takes the block that they leave."""

    rows: int
    columns: int
    plane_rows: range  # its columns are all but the first and the last

    @classmethod
    def for_cards(cls, count: int) -> "Ring":
        """The sides fill first, then the bottom and then the top."""
        if count <= 2 * _USUAL_ROWS:
            rows = max(_FEWEST_ROWS, math.ceil(count / 2))
            return cls(rows, _COLUMNS, range(rows))
        if count <= 2 * _USUAL_ROWS + _COLUMNS - 2:
            return cls(_USUAL_ROWS, _COLUMNS, range(_USUAL_ROWS - 1))
        growth = math.ceil((count + 4 - 2 * (_USUAL_ROWS + 1) - 2 * _COLUMNS) / 4)
        rows = _USUAL_ROWS + 1 + max(growth, 0)
        return cls(rows, _COLUMNS + max(growth, 0), range(1, rows - 1))

    def cells_for(self, anchors: Sequence[complex], cell: complex) -> list[tuple[int, int]]:
        """The row and column of each card. Anchors are measured from the grid's top left, and `cell` is a cell's size.

        The leaders have the least total length, and so do not cross.
        """
        cells = [
            (row, column)
            for row in range(self.rows)
            for column in range(self.columns)
            if row not in self.plane_rows or column in (0, self.columns - 1)
        ]
        ends = np.array([self.leader_end(row, column, cell) for row, column in cells])
        _, chosen = linear_sum_assignment(abs(np.array(anchors, complex)[:, None] - ends))
        return [cells[place] for place in chosen]

    def leader_end(self, row: int, column: int, cell: complex) -> complex:
        """The middle of the side, or the corner, that a cell turns to the plane."""
        across = 1.0 if column == 0 else 0.0 if column == self.columns - 1 else 0.5
        down = 0.5 if row in self.plane_rows else 1.0 if row < self.plane_rows.start else 0.0
        return complex((column + across) * cell.real, (row + down) * cell.imag)
