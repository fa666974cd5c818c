"""The list of the plane's regions. The plane's panel fills it, when it has tinted them."""

import numpy as np
from dash import html
from dash.development.base_component import Component

from components.dashboard.controls import button, remark, scrolling, sets
from components.dashboard.plotly_figure import css_tint
from components.page.plane_view import PlaneView
from components.panels.tabs import tab
from dynamics.figures import wording
from dynamics.figures.plane import Numbers
from dynamics.figures.style import Style
from dynamics.results.diagrams import Regions

_THIN = 0.01  # of the window; going to a smaller region also zooms to it


@tab("guide", "regions", "Regions")
def layout() -> Component:
    return scrolling("Regions", id="region-list")


def region_rows(view: PlaneView, regions: Regions, numbers: Numbers, style: Style) -> list[Component]:
    words, shared = wording.without_shared_ending([region.description for region in regions.legend])
    rows = {}
    for place, region in enumerate(regions.legend):
        number, is_thin = numbers[region.description], np.mean(regions.grid == place) < _THIN
        keys = {**view.keys_for(view.axes.to_parameters(*region.at))}
        if is_thin:
            keys |= view.window_keys(region.window)
        badge = html.B(number, className="tint", style={"background": css_tint(style, number - 1)})
        text = html.Span([words[place], html.Small(" thin: a click zooms to it")] if is_thin else words[place])
        rows[number] = button([badge, text], className="row", title="Click to go there", **sets(keys))
    return [*(rows[number] for number in sorted(rows)), *[remark(f"In every region, {shared}.")] * bool(shared)]
