"""The sections of the page, which can be embedded and enlarged, and its dialogs."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from components.dashboard.controls import attributes, icon, sets, true_or_false
from components.dashboard.rules import Rule
from components.link import Link
from components.page.keys import SECTIONS, chosen, sections_of


def section(name: str, label: str, *children: Component) -> Component:
    def is_hidden(link: Link) -> bool:
        if name == "guide" and chosen(link, "diagram") == "series":
            return True
        return name not in sections_of(link.model) or name not in (link.words("embed") or SECTIONS)

    named = attributes(aria_label=label, hidden=Rule(is_hidden))
    return html.Section(list(children), id=f"{name}-section", className=name, tabIndex=-1, **named)


def head(*children: Any) -> Component:
    return html.Div(list(children), className="head")


def enlarger(name: str) -> Component:
    def is_large(link: Link) -> bool:
        return link.text("large") == name

    return icon(
        "enlarge",
        f"Enlarge the {SECTIONS[name]}",
        aria_pressed=true_or_false(is_large),
        aria_keyshortcuts=Rule(lambda link: "Escape" if is_large(link) else ""),
        **sets(lambda link: {"large": None if is_large(link) else name}),
    )


def dialog(name: str, title: str, *children: Component, tools: Any = None) -> Component:
    """A button with `data_dialog=name` opens it."""
    top = head(html.H2(title), tools, icon("close", "Close", data_dialog=""))
    return html.Dialog(html.Div([top, *children]), id=f"{name}-dialog", **attributes(aria_label=title))
