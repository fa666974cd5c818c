"""The atlas on screen: a grid of small portraits with the plane in its middle. The plane's panel fills it."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from components.dashboard.controls import button, sets
from components.dashboard.panel import Filling
from components.dashboard.plotly_figure import css_tint
from components.dashboard.plots import picture_url
from components.job import DIAGRAMS, Job
from components.page.closeup import closeup_keys
from components.page.keys import size_of, style_of
from components.page.plane_view import PlaneView
from dynamics.figures.atlas import CARD_SCALE, Atlas, Card, Ring, compute_atlas
from dynamics.figures.regions import Numbers
from dynamics.figures.style import Style
from dynamics.results.diagrams import Regions

OUTPUTS = ("atlas-grid.style", "atlas-cards.children")
_CAPTION_HEIGHT = 36  # pixels
_SMALLEST_PICTURE = complex(140, 70)  # pixels


def grid_round(plot: Component) -> Component:
    return html.Div([plot, html.Div(id="atlas-cards")], id="atlas-grid")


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


def placed(job: Job, view: PlaneView, cards: Sequence[Card]) -> Filling:
    """If the grid changes, so does the plane's size, and the panel is filled again."""
    if not cards:
        return {"atlas-cards.children": []}
    ring, (width, height), style = Ring.for_cards(len(cards)), size_of(job), style_of(job)
    cell = complex(width / (ring.columns - 2), height / len(ring.plane_rows))
    buttons = [_card(view, card, place, cell, style) for card, place in zip(cards, ring.cells, strict=False)]
    grid = {
        "--rows": ring.rows,
        "--columns": ring.columns,
        "--plane": f"{ring.plane_rows.start + 1} / {ring.plane_rows.stop + 1}",
    }
    return {"atlas-grid.style": grid, "atlas-cards.children": buttons}


def _card(view: PlaneView, card: Card, place: tuple[int, int], cell: complex, style: Style) -> Component:
    """A click opens that portrait."""
    size = (
        max(cell.real, _SMALLEST_PICTURE.real),
        max(cell.imag - _CAPTION_HEIGHT * style.scale, _SMALLEST_PICTURE.imag),
    )
    picture = html.Img(src=picture_url(card.sheet(size, Style(style.dark, 1.6 * CARD_SCALE * style.scale))), alt="")
    tint = None if card.tint is None else css_tint(style, card.tint)
    parts = [picture, html.Span([html.B(card.label, className="tint", style={"background": tint}), f" {card.caption}"])]
    if card.note:
        parts.append(html.I(card.note))
    keys = {**closeup_keys(card.framing), **view.keys_for(card.parameters), "atlas": None}
    cell_of = {"--row": place[0] + 1, "--column": place[1] + 1}
    title = f"{card.label}: {card.name}. Click to go there."
    return button(parts, className="atlas-card", style=cell_of, title=title, **sets(keys))
