"""The gallery: every preset of the catalogue, and those of an open XPPAUT file, as links with thumbnails."""

import unicodedata
from typing import Any
from urllib.parse import urlencode

from dash import Input, State, dcc, html
from dash.development.base_component import Component

import dynamics
from components.dashboard.controls import remark
from components.dashboard.panel import Filling, host, panel
from components.dashboard.plots import picture_url
from components.dashboard.sections import dialog
from components.dashboard.store import action, change_link
from components.job import Job
from components.page.gallery import preset_keys, thumbnail_sheet
from components.page.keys import PRESENTATION_KEYS, SOURCE_KEYS, presentation, style_of
from dynamics.model.catalogue import catalogue_ids
from dynamics.model.model import Model, Preset

_LONGEST_ADDRESS = 4000  # servers refuse much more
_MOST_INLINE_THUMBNAILS = 8


def layout() -> Component:
    box = dcc.Input(
        id="gallery-search", type="search", placeholder="Search: Hopf, Huang Fig. 5, two cycles…", debounce=0.15
    )
    search = html.Label([html.Span("Search the figures", className="for-readers"), box], className="box")
    return dialog("gallery", "Figures", host("gallery", html.Div(id="shelves")), tools=search)


@action(Input("gallery-search", "value"), State("gallery-search", "value"))
def search(_: Job, words: str | None) -> None:
    change_link({"ui.search": words})


@panel("gallery", "shelves.children", keys=(*PRESENTATION_KEYS, "scheme", "ui.search"), empties=True)
def fill(job: Job) -> Filling:
    """The open model's figures come first."""
    shelves = []
    for model in (job.model, *(dynamics.load_model(id) for id in catalogue_ids() if id != job.model.id)):
        if presets := [preset for preset in model.presets if _matches(job.text("ui.search"), model, preset)]:
            cards = html.Div([_card(job, model, *item) for item in enumerate(presets)], className="cards")
            shelves += [
                html.H3(model.title or "Your equations"),
                html.P(html.Cite(model.citation), className="remark"),
                cards,
            ]
    return {"shelves.children": shelves or [remark("No figure has all of these words.")]}


def _matches(search: str, model: Model, preset: Preset) -> bool:
    """Each word must start a word of the card or its model. A number is sought in the name alone, as in Fig. 5."""

    def words_of(text: str) -> list[str]:
        letters = unicodedata.normalize("NFKD", text).casefold()
        return "".join(one if one.isalnum() else " " for one in letters if not unicodedata.combining(one)).split()

    everything = words_of(f"{preset.name} {preset.caption} {preset.note} {model.title} {model.id} {model.citation}")
    return all(
        any(word.startswith(wanted) for word in (words_of(preset.name) if wanted[0].isdigit() else everything))
        for wanted in words_of(search)
    )


def _card(job: Job, model: Model, place: int, preset: Preset) -> Component:
    source = [] if model.id else [(key, text) for key, text in job.pairs if key in SOURCE_KEYS]
    pairs = [*source, *preset_keys(model, preset)]
    themed = [*pairs, ("theme", "dark" if style_of(job).dark else "light")]
    picture = f"ui/thumbnail?{urlencode(themed)}"
    if len(picture) > _LONGEST_ADDRESS:
        picture = picture_url(thumbnail_sheet(job.about(themed))) if place < _MOST_INLINE_THUMBNAILS else ""
    # A background is fetched only once its card is scrolled to.
    thumbnail = html.Div(className="thumbnail", style={"backgroundImage": f'url("{picture}")'} if picture else {})
    parts: list[Any] = [thumbnail, html.B(preset.name), preset.caption]
    if preset.note:
        parts.append(html.Small(preset.note))
    keys = urlencode([*pairs, *presentation(job)])
    address = f"?#{keys}" if len(keys) > _LONGEST_ADDRESS else f"?{keys}"
    return html.A(parts, href=address, className="card")
