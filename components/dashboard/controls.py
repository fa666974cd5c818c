"""Controls that several panels use.

dcc.Dropdown, Checklist, RadioItems and Tabs fail axe-core or take no focus, so these are built on plain elements.
assets/scripts/controls.js reads their `data-` properties.
"""

import json
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from dash import ALL, Input, State, ctx, dcc, html
from dash.development.base_component import Component

from components.dashboard.rules import Rule
from components.dashboard.store import action
from components.job import Job
from components.link import Link
from components.page.keys import chosen
from components.query import Changes


def attributes(**named: Any) -> dict[str, Any]:
    """`aria_label="x"` becomes aria-label="x"."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def true_or_false(test: Callable[[Link], bool]) -> Rule:
    return Rule(lambda link: "true" if test(link) else "false")


def button(label: Any, **more: Any) -> Component:
    return html.Button(label, **attributes(**more))


def icon(drawing: str, label: str, **more: Any) -> Component:
    return button(None, className=f"icon {drawing}", title=label, aria_label=label, **more)


def sets(changes: Changes | Callable[[Link], Changes], *, reopen: bool = False) -> dict[str, Any]:
    """Makes a button a link: a click changes these keys at once, with no callback. None removes a key.

    In the fixed layout they may depend on the link. With `reopen`, defaults are chosen for what was removed.
    """
    text = Rule(lambda link: json.dumps(changes(link))) if callable(changes) else json.dumps(changes)
    return {"data-opens" if reopen else "data-sets": text}


def toggles(key: str, word: str) -> dict[str, Any]:
    """A click adds the word to the list in a key, or takes it out."""
    return {"data-toggles": f"{key} {word}"}


def choice(label: str, key: str, value: str, **more: Any) -> Component:
    """Looks pressed while the key has the value. A click sets it, unless the button has an id for a callback."""
    effect = {} if "id" in more else sets({key: value})
    return button(label, aria_pressed=true_or_false(lambda link: chosen(link, key) == value), **effect, **more)


def switcher(label: str, buttons: Iterable[Component], look: str = "tabs") -> Component:
    return html.Div(list(buttons), className=look, role="group", **attributes(aria_label=label))


def checkbox(label: str, is_checked: bool | Callable[[Link], bool], **more: Any) -> Component:
    state = true_or_false(is_checked) if callable(is_checked) else str(is_checked).lower()
    return button(label, role="checkbox", className="tick", aria_checked=state, **more)


def when(key: str, value: str, *children: Component, look: str = "") -> Component:
    return html.Div(list(children), className=look, hidden=Rule(lambda link: chosen(link, key) != value))  # type: ignore[arg-type]


def select(id: str | dict[str, Any], label: str, options: Any, value: str | Rule | None) -> Component:
    """A callback hears of a choice by `picked(id)`."""
    return html.Select(options, id=id, title=label, **attributes(aria_label=label, data_chosen=value))


def options_of(labels: Mapping[str, str]) -> list[Component]:
    return [html.Option(label, value=value) for value, label in labels.items()]


def picked(id: str | dict[str, Any]) -> Input:
    return Input(id, "data-picked")


def scrolling(label: str, *children: Component, **more: Any) -> Component:
    """The keyboard can reach it, to scroll it."""
    more = {"className": "scrolling", "role": "group", "tabIndex": 0} | more
    return html.Div(list(children), **attributes(aria_label=label, **more))


def remark(text: str) -> Component:
    return html.P(text, className="remark")


def notes(warnings: Iterable[str], *remarks: str) -> list[Component]:
    return [*(html.P(warning, className="warning") for warning in warnings), *map(remark, filter(None, remarks))]


def text_box(family: str, key: str, label: str, text: str = "", problem: str = "", **more: Any) -> list[Component]:
    """A box, and the place for what is wrong with its text. `typed(family)` declares what reads it."""
    entry = dcc.Input(id={"box": family, "key": key}, type="text", value=text, spellCheck=False, **more)
    return [
        html.Label([html.Span(label, className="for-readers"), entry], className="box", title=label),
        html.P(problem, id={"problem": family, "key": key}, className="problem", role="alert"),
    ]


Reader = Callable[[Job, str, str], None]


def typed(family: str, *, on_leaving: bool = True, is_slow: bool = False) -> Callable[[Reader], Reader]:
    """Declares `read(job, key, text)`, which is called on Enter, and when the focus leaves a box."""
    boxes = {"box": family, "key": ALL}
    events = [Input(boxes, event) for event in ("n_submit", "n_blur")[: 1 + on_leaving]]

    def declare(read: Reader) -> Reader:
        def slot() -> dict[str, str]:
            return {"problem": family, "key": ctx.triggered_id["key"]}

        @action(*events, State(boxes, "value"), State(boxes, "id"), problem=slot, is_slow=is_slow)
        def submit(job: Job, texts: list[str | None], ids: list[dict[str, str]]) -> None:
            read(job, ctx.triggered_id["key"], (texts[ids.index(ctx.triggered_id)] or "").strip())

        return read

    return declare
