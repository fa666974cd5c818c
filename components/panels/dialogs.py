"""The gallery, sharing, export and help."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from components import wording
from components.panels.parts import attributes, button, icon, problem

HOW_TO = {
    "Portrait": "Click to start an orbit. Drag to pan; scroll or pinch to zoom. A table row zooms to its object.",
    "Parameters": "Drag a slider, or type an exact value such as 49/3. The magnifier zooms a slider for fine moves.",
    "Plane": "Drag the dot. A click on a curve, a marked point or a legend’s entry lands exactly on it. "
    "Near a BT point the regions are slivers: the μ₁, μ₂ view makes them wide.",
    "Symbols": "Stable is filled or solid, and unstable is hollow or dashed. Thin dashes in the plane are the "
    "normal form’s approximation, beside the true curve.",
    "Keyboard": "On a plot the arrows move a cross, Enter clicks at it, Shift with an arrow pans, and + and − zoom. "
    "The arrows also move the dot (finely with Shift) and step a tour.",
    "Links": "The address always holds the whole view. Send it, and the reader sees what you see.",
}
# A row's label, its plot, its table, and what the model or view must have for it.
EXPORTS: tuple[tuple[str, str | None, str | None, dict[str, Any]], ...] = (
    ("Phase portrait, and its equilibria", "portrait", "equilibria", {}),
    ("Cycles", None, "cycles", {}),
    ("Time series of the orbits", "series", "orbits", {"className": "needs-orbits"}),
    ("Parameter plane, and its curves", "plane", "curves", {"data-offer": "plane"}),
    ("One-parameter branches", "branches", "branches", {"data-offer": "branches"}),
    ("Characteristic roots", "roots", None, {"data-offer": "roots"}),
)


def dialogs() -> list[Component]:
    return [
        _dialog("gallery", "Figures", [problem("gallery"), html.Div(id="gallery")]),
        _dialog("share", "Share this view", _share()),
        _dialog("export", "Export", _export()),
        _dialog("help", "How to use Separatrix", _help()),
    ]


def _dialog(name: str, title: str, children: list[Component]) -> Component:
    head = html.Div([html.H2(title), icon("close", "Close", data_action="close")], className="head")
    return html.Dialog(html.Div([head, *children]), id=f"{name}-dialog", **attributes(aria_label=title))


def _copyable(id: str, label: str, rows: int, *more: Component) -> list[Component]:
    head = [html.H3(label), *more, button("Copy", "copy", value=id, aria_label=f"Copy: {label}")]
    box = html.Textarea(id=id, rows=rows, readOnly="readOnly", **attributes(aria_label=label))
    return [html.Div(head, className="head"), box]


def _share() -> list[Component]:
    code = html.Div([html.Div(id="qr", role="img", **attributes(aria_label="QR code of the link")), problem("qr")])
    preview = html.A("Preview", id="embed-preview", href=".", target="_blank")
    texts = [*_copyable("link-text", "Link", 3), *_copyable("embed-code", "Embed in course notes", 3, preview)]
    return [html.Div([code, html.Div([*texts, html.Div(id="embed-choices")])], className="columns")]


def _export() -> list[Component]:
    def offer(label: str, kind: str, action: str, name: str | None) -> Component:
        return html.Td(
            name and button(kind.upper(), action, name=name, value=kind, aria_label=f"{label}: {kind.upper()}")
        )

    rows = [
        html.Tr(
            [
                html.Th(label, scope="row"),
                *(offer(label, kind, "save-picture", figure) for kind in ("svg", "png")),
                offer(label, "csv", "save-table", table),
            ],
            **needs,
        )
        for label, figure, table, needs in EXPORTS
    ]
    rows.append(
        html.Tr([html.Th("The model, for XPPAUT", scope="row"), html.Td(button(".ode", "save-ode"), colSpan=3)])
    )
    return [html.Table(html.Tbody(rows)), problem("export"), *_copyable("snippet", "This view in Python", 9)]


def _help() -> list[Component]:
    def terms(entries: dict[str, str]) -> Component:
        return html.Dl([part for term, meaning in entries.items() for part in (html.Dt(term), html.Dd(meaning))])

    kinds = {kind: f"{name[0].upper()}{name[1:]}. {meaning}" for kind, (name, meaning) in wording.KINDS.items()}
    return [html.Div([terms(HOW_TO), terms(kinds)], className="columns")]
