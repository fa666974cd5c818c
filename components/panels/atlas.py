"""The atlas on screen: a grid of small portraits with the plane in its middle. The plane's panel fills it."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from components.dashboard.controls import button, sets
from components.dashboard.legend import svg_url
from components.dashboard.panel import Filling
from components.dashboard.plotly_figure import Margins, css_tint
from components.dashboard.plots import picture_url
from components.job import DIAGRAMS, Job
from components.page.closeup import closeup_keys
from components.page.keys import size_of, style_of
from components.page.plane_view import PlaneView
from dynamics.figures import wording
from dynamics.figures.atlas import CARD_SCALE, Atlas, Card, Ring, compute_atlas
from dynamics.figures.plane import Numbers
from dynamics.figures.sheet import Sheet
from dynamics.figures.style import Style
from dynamics.results.diagrams import Regions

OUTPUTS = ("atlas-grid.style", "atlas-cards.children")
_CAPTION_HEIGHT, _SMALLEST_PICTURE = 36, complex(140, 70)  # pixels


def grid_round(plot: Component) -> Component:
    return html.Div([plot, html.Div(id="atlas-cards")], id="atlas-grid")


def emptied() -> Filling:
    return {"atlas-cards.children": []}


def cards_for(job: Job, view: PlaneView, regions: Regions, numbers: Numbers) -> Atlas:
    unfolding, diagram = view.unfolding, view.diagram

    def atlas_of(*_: object, seconds: float) -> Atlas:
        return compute_atlas(view.axes, regions, numbers, unfolding=unfolding, view=job.box("view"), seconds=seconds)

    identity = (
        diagram.plane,
        diagram.window,
        diagram.unfolding,
        unfolding,
        view.axes.rescaling,
        numbers,
        job.box("view"),
        job.search,
    )
    return job.run(DIAGRAMS, atlas_of, ignoring=job.varied(diagram.plane), identity=identity)


def placed(job: Job, view: PlaneView, plane: Sheet, cards: Sequence[Card]) -> Filling:
    """If the grid changes, so does the plane's size, and the panel is filled again."""
    if not cards:
        return emptied()
    ring, (width, height), style = Ring.for_cards(len(cards)), size_of(job), style_of(job)
    cell, margins = complex(width / (ring.columns - 2), height / len(ring.plane_rows)), Margins.of(style)
    origin = complex(cell.real + margins.left, ring.plane_rows.start * cell.imag + margins.top + plane.frame.height)
    spots = plane.frame.pixels(*zip(*(view.axes.to_axes(*card.at) for card in cards), strict=True))
    anchors = (origin + spots.conjugate()).tolist()
    cells = ring.cells_for(anchors, cell)
    lines = "".join(
        f"<path d='M{start.real:.1f},{start.imag:.1f}L{end.real:.1f},{end.imag:.1f}' stroke='{style.colour('grey')}'/>"
        f"<circle cx='{start.real:.1f}' cy='{start.imag:.1f}' r='2.5' fill='{style.colour('grey')}'/>"
        for start, end in zip(anchors, (ring.leader_end(*place, cell) for place in cells), strict=True)
    )
    leaders = html.Img(src=svg_url(ring.columns * cell.real, ring.rows * cell.imag, lines), alt="", className="leaders")
    words, _ = wording.without_shared_ending([card.description for card in cards if card.number])
    captions = [*words, *(card.description for card in cards[len(words) :])]
    buttons = [_card(view, *parts, cell, style) for parts in zip(cards, captions, cells, strict=True)]
    grid = {
        "--rows": ring.rows,
        "--columns": ring.columns,
        "--plane": f"{ring.plane_rows.start + 1} / {ring.plane_rows.stop + 1}",
    }
    return {"atlas-grid.style": grid, "atlas-cards.children": [*buttons, leaders]}


def _card(view: PlaneView, card: Card, caption: str, place: tuple[int, int], cell: complex, style: Style) -> Component:
    """A click opens that portrait."""
    size = (
        max(cell.real, _SMALLEST_PICTURE.real),
        max(cell.imag - _CAPTION_HEIGHT * style.scale, _SMALLEST_PICTURE.imag),
    )
    picture = html.Img(src=picture_url(card.sheet(size, Style(style.dark, 1.6 * CARD_SCALE * style.scale))), alt="")
    badge = html.B(card.label, className="tint", style={"background": card.number and css_tint(style, card.number - 1)})
    keys = {**closeup_keys(card.framing), **view.keys_for(card.parameters), "atlas": None}
    cell_of = {"--row": place[0] + 1, "--column": place[1] + 1}
    parts = [picture, html.Span([badge, f" {caption}"])]
    return button(
        parts, className="atlas-card", style=cell_of, title=f"{card.description}. Click to go there.", **sets(keys)
    )
