"""The list of the plane's regions, and the mark on the one that the dot is in. They wait until the plane is tinted."""

import zlib

import numpy as np
from dash import html
from dash.development.base_component import Component

from components.dashboard.controls import button, remark, scrolling, sets
from components.dashboard.panel import LOOK, PARAMETERS, Filling, host, panel
from components.dashboard.plotly_figure import css_tint
from components.job import Job
from components.link import Link
from components.page.keys import SOURCE_KEYS, is_shown, style_of
from components.page.plane_view import PLANE_KEYS, PlaneView, plane_view, region_at_dot, region_numbers, regions_of
from components.panels.tabs import tab
from dynamics.figures import wording
from dynamics.figures.regions import Badge, badges_of
from dynamics.figures.style import Style
from dynamics.results.diagrams import Region

TINTED = "ui.tinted"  # the plane's panel sets it to the `stamp` of the plane that it has tinted
_THIN = 0.01  # of the window; going to a smaller region also zooms to it


@tab("guide", "regions", "Regions")
def layout() -> Component:
    return scrolling("Regions", id="region-list")


def beside_plane() -> Component:
    """The panel's place, which is on screen whenever the plane is."""
    return host("whereabouts", html.Span(id="dot-words", className="for-readers"))


def stamp(link: Link) -> str:
    """Of all that the regions depend on."""
    values = [value for name, value in link.values.items() if name not in link.words("plane")]
    return f"{zlib.crc32(ascii((values, [link.text(key) for key in (*SOURCE_KEYS, *PLANE_KEYS)])).encode()):x}"


@panel(
    "whereabouts",
    *("region-list.children", "dot-region.children", "dot-words.children"),
    keys=(PARAMETERS, *PLANE_KEYS, *LOOK, "hide", "regions", TINTED),
    is_slow=True,
)
def fill(job: Job) -> Filling:
    if job.text(TINTED) != stamp(job) or not is_shown(job, "regions"):
        return {"region-list.children": [], "dot-region.children": "", "dot-words.children": ""}
    view = plane_view(job)
    regions, current = regions_of(job, view), region_at_dot(job, view)
    badges = badges_of(regions, region_numbers(job, view)[0])
    descriptions, shared = wording.without_shared_ending([region.description for region in regions.legend])
    rows = []
    for place in sorted(range(len(badges)), key=badges.__getitem__):
        region, is_thin = regions.legend[place], bool(np.mean(regions.grid == place) < _THIN)
        words = _words(region, descriptions[place], badges[place], style_of(job), is_thin=is_thin)
        rows.append(_row(view, region, words, is_thin=is_thin, is_current=place == current))
    if shared:
        rows.append(remark(f"In every region, {shared}."))
    number = "" if current is None else str(badges[current].number)
    said = "" if current is None else f"The dot is in region {number}: {regions.legend[current].outcome}."
    return {
        "region-list.children": rows,
        "dot-region.children": number,
        "dot-words.children": said,
    }


def _words(region: Region, description: str, badge: Badge, style: Style, *, is_thin: bool) -> list[Component]:
    number = html.B(badge.number, className="tint", style={"background": css_tint(style, badge.tint)})
    details = f"{description}; thin: a click zooms to it" if is_thin else description
    return [number, html.Span([f"{region.outcome} ", html.Small(f"({details})")])]


def _row(view: PlaneView, region: Region, words: list[Component], *, is_thin: bool, is_current: bool) -> Component:
    keys = {**view.keys_for(view.axes.to_parameters(*region.at))}
    if is_thin:
        keys |= view.window_keys(region.window)
    state = "true" if is_current else "false"
    return button(words, className="row", title="Click to go there", aria_current=state, **sets(keys))
