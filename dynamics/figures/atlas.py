"""An atlas: a small portrait for each region of a plane and each curve at a BT point, set round the plane."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from dynamics.entry.framing import view_or_default
from dynamics.entry.portrait import compute_portrait
from dynamics.entry.setting import SEARCH_ALL
from dynamics.entry.surroundings import Surroundings, crossing_beside, surroundings_of
from dynamics.figures import wording
from dynamics.figures.background import with_background_for
from dynamics.figures.framed import Framed
from dynamics.figures.framing import Framing, unfolded_portrait
from dynamics.figures.plane import PlaneAxes
from dynamics.figures.portrait import small_portrait_sheet
from dynamics.figures.regions import Numbers, badges_of
from dynamics.figures.sheet import Sheet
from dynamics.figures.sight import unseen, whole_framing
from dynamics.figures.style import Style
from dynamics.methods.drawing import summary
from dynamics.model.model import Box, Model
from dynamics.model.values import parameter_values
from dynamics.results.deadline import DEFAULT_SECONDS, Deadline
from dynamics.results.diagrams import Pair, Regions, Unfolding
from dynamics.results.drawable import Request
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import Portrait

MOST_CARDS = 22
CARD_SCALE = 0.6  # of the marks
_USUAL_CARD = 170, 120  # pixels, for judging what can be seen in one
_DISTANCES = (0.5, 0.25, 0.1, 0.02)  # of the unfolding's reach, tried until the curves are in the window there
_COLUMNS = 5
_FEWEST_ROWS = 3
_USUAL_ROWS = 4  # of cards on each side of the plane
_CLOSE_UP = 0.6  # of a side of the usual view

_PortraitIn = Callable[[Framing | None], Portrait]


@dataclass(frozen=True)
class Card:
    label: str  # a region's number, or a curve's kind
    name: str  # of that region or curve
    tint: int | None  # of a region
    at: Pair  # in the diagram's coordinates
    parameters: Pair
    framing: Framing
    portrait: Portrait
    caption: str  # what is in its frame
    note: str  # whether that frame is a close-up, or slanted

    def sheet(self, size: tuple[float, float], style: Style) -> Sheet:
        frame = self.framing.frame(*size)
        assert self.portrait.request
        return small_portrait_sheet(with_background_for(frame, self.portrait, self.portrait.request), frame, style)


@dataclass(frozen=True)
class Atlas:
    cards: tuple[Card, ...]
    warnings: tuple[str, ...]

    @property
    def keys(self) -> list[tuple[str, Pair]]:
        return [(card.label, card.at) for card in self.cards]


class _Place(NamedTuple):
    label: str
    name: str
    tint: int | None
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
    badged = sorted(zip(badges_of(regions, numbers), regions.legend, strict=True), key=lambda pair: pair[0])
    places = [_Place(str(badge.number), region.outcome, badge.tint, region.at) for badge, region in badged]
    places += _on_curves(axes, unfolding) if unfolding else []
    usual = view_or_default(request.model, parameter_values(request.model, request.parameters), view, Ledger(seconds))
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
        caption = _seen_in(request.model, framing, portrait).objects
        cards.append(Card(*place, parameters, framing, portrait, caption, _note_on(framing, usual)))
        own = (warning for warning in portrait.warnings_beside_picture if warning not in request.model.warnings)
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


def _portraits_at(request: Request, values: dict[str, float], deadline: Deadline) -> _PortraitIn:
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
    model: Model, portrait_in: _PortraitIn, parameters: Pair, near: Surroundings | None, view: Box | None
) -> tuple[Framing, Portrait]:
    """On what the BT point unfolds, if that is near, unless the card would miss the point or cut a cycle."""
    if near is None or not near.reaches(*(mu := near.unfolding.to_mu(*parameters))):
        return _framed_whole(model, portrait_in, view)
    close = unfolded_portrait(near.outline(*mu), portrait_in)
    seen = _seen_in(model, *close)
    if seen.leaves_out and not summary.named_equilibria(model, seen.part):
        return _framed_whole(model, portrait_in, view)
    if seen.cuts_a_cycle:
        wide = _framed_whole(model, portrait_in, view)
        return close if _misses_something(model, *wide) else wide
    return close


def _framed_whole(model: Model, portrait_in: _PortraitIn, view: Box | None) -> tuple[Framing, Portrait]:
    """In the usual view, unless something is unseen there."""
    portrait = portrait_in(Framing(view) if view else None)
    framing = Framing(portrait.view)
    if not _misses_something(model, framing, portrait):
        return framing, portrait
    framing = whole_framing(model, portrait)
    missed = unseen(model, portrait, framing.frame(*_USUAL_CARD), CARD_SCALE)
    if missed and len(portrait.cycles) == 1:
        framing = missed[0].framing
    return framing, portrait_in(framing)


def _seen_in(model: Model, framing: Framing, portrait: Portrait) -> Framed:
    return Framed(model, portrait, framing.frame(*_USUAL_CARD))


def _misses_something(model: Model, framing: Framing, portrait: Portrait) -> bool:
    is_unseen = unseen(model, portrait, framing.frame(*_USUAL_CARD), CARD_SCALE)
    return bool(is_unseen) or _seen_in(model, framing, portrait).cuts_a_cycle


def _note_on(framing: Framing, usual: Box) -> str:
    """How a card's frame differs from the usual view."""
    shares = np.diff(framing.view)[::2] / np.diff(usual)[::2]
    notes = {"close-up": shares.min() < _CLOSE_UP, "slanted": framing.slope != 0}
    return ", ".join(note for note in notes if notes[note])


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
        for rows in (_USUAL_ROWS, _USUAL_ROWS + 1):
            if count <= 2 * rows + _COLUMNS - 2:
                return cls(rows, _COLUMNS, range(rows - 1))
        growth = math.ceil((count + 4 - 2 * (_USUAL_ROWS + 1) - 2 * _COLUMNS) / 4)
        rows = _USUAL_ROWS + 1 + max(growth, 0)
        return cls(rows, _COLUMNS + max(growth, 0), range(1, rows - 1))

    @property
    def cells(self) -> list[tuple[int, int]]:
        """The row and column of each card, in the order of reading: top, left side, right side, bottom."""
        above, below = range(self.plane_rows.start), range(self.plane_rows.stop, self.rows)
        return [
            *product(above, range(self.columns)),
            *((row, column) for column in (0, self.columns - 1) for row in self.plane_rows),
            *product(below, range(self.columns)),
        ]
