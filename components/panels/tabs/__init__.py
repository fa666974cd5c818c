"""The tabs under the plots. Every file here is found by its place, and declares its tab with `@tab`."""

import importlib
import pkgutil
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from dash import html
from dash.development.base_component import Component

from components.dashboard.controls import choice, icon, sets, switcher, when
from components.dashboard.rules import Rule
from components.dashboard.sections import enlarger, head, section
from components.page.keys import CHOICES, SECTIONS
from dynamics import Model

Layout = Callable[[], Component]


class _Tab(NamedTuple):
    label: str
    layout: Layout
    applies_to: Callable[[Model], object]


_TABS: dict[tuple[str, str], _Tab] = {}


def tab(key: str, name: str, label: str, applies_to: Callable[[Model], object] = bool) -> Callable[[Layout], Layout]:
    """The link's `key` is "tab" under the portrait or "guide" under the plane, and `name` is its value here."""

    def declare(layout: Layout) -> Layout:
        _TABS[key, name] = _Tab(label, layout, applies_to)
        CHOICES[key] = tuple(dict.fromkeys((*CHOICES[key], name)))
        return layout

    return declare


def bar(key: str, label: str) -> Component:
    def choice_of(name: str, one: _Tab) -> Component:
        return choice(one.label, key, name, hidden=Rule(lambda link: not one.applies_to(link.model)))

    return switcher(label, [choice_of(*item) for item in _tabs_of(key).items()])


def pages(key: str) -> list[Component]:
    return [when(key, name, one.layout(), look="tab-page") for name, one in _tabs_of(key).items()]


def results() -> Component:
    return section("results", "Results", head(bar("tab", "Results"), corner("results")), *pages("tab"))


def corner(name: str) -> Component:
    """The buttons of a section whose tabs are open."""
    fold = icon("close", f"Fold away the {SECTIONS[name]}", **sets(dict.fromkeys(("tab", "guide", "large"))))
    return html.Span([enlarger(name), fold], className="corner")


def _tabs_of(key: str) -> dict[str, _Tab]:
    _load()
    return {name: _TABS[key, name] for name in CHOICES[key]}


@cache
def _load() -> None:
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
