"""The checkboxes that switch the layers of the plots."""

from dash import html
from dash.development.base_component import Component

from components.dashboard.controls import checkbox, toggles
from components.dashboard.rules import Rule
from components.dashboard.sections import section
from components.link import Link
from components.page.keys import LAYERS, OPTIONAL_LAYERS, has_clock, has_phase_line, is_shown, may_cycle, may_have_bt
from dynamics.figures import plane


def layout() -> Component:
    boxes = html.Div([_checkbox(*item) for item in LAYERS.items()], id="layers")
    is_asked_for = Rule(lambda link: "layers" in link.words("embed"))
    return section("layers", "Layers", html.Details([html.Summary("Layers"), boxes], open=is_asked_for))  # type: ignore[arg-type]


def _checkbox(layer: str, label: str) -> Component:
    def is_idle(link: Link) -> bool:
        if layer in plane.LAYERS:
            return len(link.model.names) <= 1 or (layer == "approximations" and not may_have_bt(link.model))
        if has_phase_line(link.model):
            return layer in ("nullclines", "separatrices") or (layer == "cycles" and not may_cycle(link.model))
        if layer == "field":
            return link.model.is_scalar
        # With a delay or with forcing, orbits do not follow the field that is drawn.
        return layer in ("streamlines", "particles") and (link.model.delay is not None or has_clock(link.model))

    effect = toggles("show" if layer in OPTIONAL_LAYERS else "hide", layer)
    return checkbox(label, lambda link: is_shown(link, layer), hidden=Rule(is_idle), **effect)
