"""The whole page."""

from dash import html
from dash.development.base_component import Component

from components.dashboard.controls import attributes
from components.dashboard.plots import PLOT_KEYS
from components.dashboard.rules import Rule
from components.dashboard.store import stores
from components.link import Link
from components.page.keys import chosen, has_details_open, has_phase_line, style_of
from components.panels import diagram, equations, header, layers, opening, portrait, sliders, story, tabs
from components.panels.dialogs import export, gallery, manual, share

_STEERING = "Arrow keys move a cross and Enter clicks at it. Shift with an arrow pans; plus and minus zoom."
_SKIPS = {"sliders": "the sliders", "portrait": "the portrait", "diagram": "the diagram", "results": "the results"}


def layout() -> list[Component]:
    sidebar = html.Div([equations.layout(), sliders.layout(), layers.layout()], className="sidebar")
    plots = html.Div([portrait.layout(), diagram.layout()], className="pair plots")
    details = html.Div([tabs.results(), diagram.guide()], className="pair details")
    stage = html.Div([plots, html.Div([story.layout(), details], id="lower", className="lower")], className="stage")
    page = html.Div(
        [
            html.Nav(
                [_skip_link(*item) for item in _SKIPS.items()], className="skips", **attributes(aria_label="Skip")
            ),
            header.layout(),
            html.Main([sidebar, stage]),
            share.way_to_full_page(),
            html.P(_STEERING, id=PLOT_KEYS, hidden=True),
            *(dialog.layout() for dialog in (gallery, share, export, manual)),
        ],
        id="page",
        className=Rule(_appearance),  # type: ignore[arg-type]
    )
    return [page, opening.banners(), *stores()]


def _skip_link(name: str, words: str) -> Component:
    return html.A(f"Skip to {words}", href=f"#{name}-section", className=f"skip-{name}")


def _appearance(link: Link) -> str:
    """The classes on which assets/styles/variants.css turns. The page is not shown until it has them."""
    has_atlas = link.switch("atlas") and chosen(link, "diagram") == "plane" and len(link.model.names) > 1
    large = "diagram" if has_atlas else chosen(link, "large")
    has_formulas = chosen(link, "guide") == "formulas" and chosen(link, "diagram") == "plane"
    classes = {
        "dark" if style_of(link).dark else "light": True,
        "projector": link.switch("projector"),
        "embedded": link.words("embed"),
        "with-atlas": has_atlas,
        f"large-{large}": large,
        "with-solutions": has_phase_line(link.model),
        "folded": not has_details_open(link),
        "with-formulas": has_formulas and large in ("", "guide") and not link.words("embed"),
        "diagram-first": link.switch(opening.DIAGRAM_FIRST),
        "with-small-plot": chosen(link, "tab") in ("series", "roots"),
    }
    return " ".join(name for name, is_on in classes.items() if is_on)
