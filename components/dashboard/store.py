"""The one store, which holds the link, and the callbacks that change it.

Its data are `keys`, the link's keys with a list for `orbit`; `exact`, the value of each parameter's text; and what
`panels/opening.py` adds. Keys that start with "ui." say which controls are open, and stay out of the address.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from dash import Input, Patch, State, ctx, dcc, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.dashboard.callbacks import Function, callback, tell_script
from components.job import Job
from components.link import Link
from components.query import Changes, with_changes
from components.replies import message_for, wants_fresh

LINK, OPENING, FOCUS = "link", "opening", "focus"
PAGE_PROBLEM = "page-problem"

tell_script("hearLink", Input(LINK, "data"))
tell_script("focusOn", Input(FOCUS, "data"))


def stores() -> list[Component]:
    """The other two only carry messages: a link to open, and an element to focus on."""
    return [dcc.Store(id=name) for name in (LINK, OPENING, FOCUS)]


def change_link(changes: Changes, exact: Mapping[str, float] | None = None) -> None:
    """Sends a patch, so that whatever else has changed in the browser meanwhile stays."""
    patch = Patch()
    for key, text in changes.items():
        if text:
            patch["keys"][key] = text
        else:
            del patch["keys"][key]
    for text, value in (exact or {}).items():
        patch["exact"][text] = value
    set_props(LINK, {"data": patch})


def open_link(pairs: Sequence[tuple[str, str]], **more: Any) -> None:
    """Replaces the whole link, with defaults for what it leaves out."""
    set_props(OPENING, {"data": {"pairs": list(pairs), **more}})


def reopen_link(link: Link, changes: Changes) -> None:
    """Like `change_link`, for changes after which defaults must be chosen afresh."""
    open_link(with_changes(link.pairs, changes))


def focus_on(id: str, place: int | None = None) -> None:
    """With a `place`, that character of a text is selected."""
    set_props(FOCUS, {"data": {"id": id, "place": place}})


def action(
    *sources: Input | State, problem: str | Callable[[], Any] = PAGE_PROBLEM, is_slow: bool = False
) -> Callable[[Function], Function]:
    """Declares what a control does: `function(job, *values of the States)`, where the job is the whole link.

    A refusal is shown in the element whose id is, or is given by, `problem`.
    """
    inputs = sum(isinstance(source, Input) for source in sources)

    def declare(function: Function) -> Function:
        def run(*values: Any) -> None:
            if not (values[-1] and any(trigger["value"] not in (None, 0) for trigger in ctx.triggered)):
                raise PreventUpdate
            message = ""
            try:
                function(Job(values[-1]["keys"], fresh=wants_fresh()), *values[inputs:-1])
            except Exception as error:
                message = message_for(error)
            set_props(problem() if callable(problem) else problem, {"children": message})

        callback(*sources, State(LINK, "data"), is_slow=is_slow)(run)
        return function

    return declare
