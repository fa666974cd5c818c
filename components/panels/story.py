"""The sentence about the portrait, its warnings, and the buttons that bring into view what it names."""

import re

from dash import html
from dash.development.base_component import Component

from components.dashboard.controls import button, notes, scrolling, sets
from components.dashboard.panel import Filling, host, panel
from components.dashboard.plots import frame_size
from components.dashboard.sections import section
from components.job import Job
from components.page.closeup import PORTRAIT_KEYS, PORTRAIT_READS, closeup_keys, framed_portrait
from components.page.default_views import preset_of
from components.page.keys import log_of, style_of
from components.page.shapes import other_shapes
from components.panels import tour
from components.query import write_numbers
from dynamics.entry.setting import SEARCH_ALL
from dynamics.figures.framed import Framed
from dynamics.figures.framing import Framing
from dynamics.figures.sight import unseen
from dynamics.model.domain import can_search_all
from dynamics.model.values import parameter_values
from dynamics.results.doubts import Trouble
from dynamics.results.portrait import Portrait

_PROJECTION = "A projection, so orbits may cross. They run forward from a constant history."
_TOO_MUCH = (Trouble.EQUILIBRIA_BUDGET.code, Trouble.TOO_MANY_EQUILIBRIA.code)
_MOST_FITS = 3
_MINUS = re.compile(r"(?<![^ (])-(?=\d)")


def layout() -> Component:
    """Warnings stay even when an embedded page leaves out the sentence."""
    words = html.Div([html.P(id="summary"), html.Div(id="story-offers", className="offers")], className="sentence")
    return host(
        "story",
        section("summary", "What the portrait shows", tour.layout(), words, html.P(id="caption")),
        scrolling("Notes and warnings", html.Div(id="portrait-notes"), html.Div(id="basin-notes"), id="notes"),
        className="story",
    )


@panel(
    "story",
    *("summary.children", "story-offers.children", "caption.children", "portrait-notes.children"),
    "portrait-plot.aria-label",
    keys=(*PORTRAIT_KEYS, "figure", "projector", "embed"),
    reads=PORTRAIT_READS,
    sized_by="portrait-plot",
    live=150,
)
def fill(job: Job) -> Filling:
    framing, portrait = framed_portrait(job)
    shapes = [button(offer.words, **sets(offer.changes, reopen=True)) for offer in other_shapes(job)]
    sentence = (
        Framed(job.model, portrait, framing.frame(*frame_size(job))).sentence()
        if job.text("closeup")
        else portrait.summary
    )
    filling = {
        "summary.children": _MINUS.sub("−", sentence),
        "story-offers.children": [*_fits(job, framing, portrait), *_other_search(job, portrait), *shapes],
        "caption.children": _caption(job),
        "portrait-notes.children": notes(_warnings(job, portrait), _PROJECTION * portrait.delayed),
    }
    return filling if job.switch("live") else filling | {"portrait-plot.aria-label": f"Phase portrait. {sentence}"}


def _warnings(job: Job, portrait: Portrait) -> list[str]:
    """Guesses stand beside the equations, unless an embedded page leaves those out."""
    is_shown = "equations" in (job.words("embed") or ["equations"])
    elsewhere = [guess.message for guess in job.model.reading.guesses if is_shown]
    return [warning for warning in portrait.warnings_beside_picture if warning not in elsewhere]


def _fits(job: Job, framing: Framing, portrait: Portrait) -> list[Component]:
    """Nobody clicks during a drag, and a page with no portrait has nothing to fit."""
    if job.switch("live") or not job.text("size"):
        return []
    frame = framing.frame(*frame_size(job), log_of(job, "portrait"))
    named = Framed(job.model, portrait, frame).part if job.text("closeup") else portrait
    missed = unseen(job.model, portrait, frame, style_of(job).scale, named)[:_MOST_FITS]
    return [button(f"Show {one.words}", className="primary", **sets(closeup_keys(one.framing))) for one in missed]


def _other_search(job: Job, portrait: Portrait) -> list[Component]:
    if job.model.id is not None or not can_search_all(job.model):
        return []
    if job.search is not None:
        return [button("Search everywhere", **sets({"search": SEARCH_ALL}))]
    is_too_much = any(doubt.code in _TOO_MUCH for doubt in portrait.doubts)
    return [button("Search only this view", **sets({"search": write_numbers(portrait.view)}))] if is_too_much else []


def _caption(job: Job) -> list[Component | str]:
    """A figure's, while the parameters are that figure's. One that speaks of the plane alone holds for any dot."""
    preset = preset_of(job.model, job.text("figure"))
    if preset is None:
        return []
    free = preset.plane or () if set(preset.claims) == {"points", "curves"} else ()
    values = parameter_values(job.model, preset.values)
    is_true = all(value == values[name] for name, value in job.values.items() if name not in free)
    return [html.B(f"{preset.name}."), f" {preset.caption} {preset.note}"] if is_true else []
