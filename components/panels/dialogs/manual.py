"""How to use the page, and what the kinds of bifurcation mean."""

from dash import html
from dash.development.base_component import Component

from components.dashboard.panel import Filling, host, panel
from components.dashboard.sections import dialog
from components.job import Job
from dynamics.figures import wording

_HOW_TO = {
    "Portrait": "Click to start an orbit. Drag to pan; scroll or pinch to zoom. "
    "The tabs under the plots open the tables, in which a row zooms to its object.",
    "Parameters": "Drag a slider, or type an exact value such as 49/3. "
    "Point at a slider for its play button, and for the magnifier that zooms it.",
    "Plane": "Drag the dot, whose number is its region’s. "
    "A click on a curve, a marked point or a legend’s entry lands exactly on it. "
    "Near a BT point the regions are slivers: the μ₁, μ₂ view makes them wide. The atlas shows a portrait of each.",
    "Axes": "The button with two axes, above a plot, lets you type its limits or make them logarithmic.",
    "Symbols": "Stable is filled or solid, and unstable is hollow or dashed. Thin dashes in the plane are the "
    "series at a BT point, which the true curve often hides.",
    "Keyboard": "On a plot the arrows move a cross, Enter clicks at it, Shift with an arrow pans, and + and − zoom. "
    "The arrows also move the dot (finely with Shift) and step a tour. Escape ends a tour, or an enlargement.",
    "Links": "The address always holds the whole view. Send it, and the reader sees what you see.",
}


def layout() -> Component:
    return dialog("help", "How to use Separatrix", host("manual", html.Div(id="manual-text", className="columns")))


@panel("manual", "manual-text.children", empties=True)
def fill(_: Job) -> Filling:
    kinds = {kind: f"{name[0].upper()}{name[1:]}. {meaning}" for kind, (name, meaning) in wording.KINDS.items()}
    return {"manual-text.children": [_terms(_HOW_TO), _terms(kinds)]}


def _terms(entries: dict[str, str]) -> Component:
    return html.Dl([part for term, meaning in entries.items() for part in (html.Dt(term), html.Dd(meaning))])
