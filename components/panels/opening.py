"""Opening a link, from the address or from a control, and the messages that concern the whole page."""

import secrets
from typing import Any

from dash import Input, Output, State, html, no_update
from dash.development.base_component import Component

from components.dashboard.callbacks import callback
from components.dashboard.controls import icon
from components.dashboard.store import LINK, OPENING, PAGE_PROBLEM, action
from components.job import Job
from components.link import Link
from components.page.opening import opened
from components.panels import editor
from components.replies import message_for

DIAGRAM_FIRST = "ui.lead"  # on a phone, the diagram stands above the portrait
_OF_DIAGRAM = ("diagram", "coords", "atlas")
_MOST_PROBLEMS = 20


def banners() -> Component:
    problem = [html.P(id=PAGE_PROBLEM, className="problem", role="alert"), icon("close", "Dismiss", id="dismiss")]
    return html.Div(
        [
            html.P(id="connection", role="status"),
            html.Div(problem, className="banner"),
            html.P(id="announcement", className="for-readers", role="status"),
        ],
        className="banners",
    )


@action(Input("dismiss", "n_clicks"))
def dismiss(_: Job) -> None:
    """An action that succeeds clears the page's message."""


@callback(Output(LINK, "data"), Output(PAGE_PROBLEM, "children"), Input(OPENING, "data"), State(LINK, "data"))
def open_link(request: dict[str, Any], before: dict[str, Any] | None) -> tuple[Any, str]:
    """The request has the link's `pairs`, and says if they are from the address or from the editor."""
    try:
        job = Job([(key, text) for key, text in request["pairs"]])
        result = opened(job)
        link = Link(result.pairs)
        exact = {link.parameters[name]: value for name, value in link.values.items()}
    except Exception as error:
        return no_update, message_for(error)
    if result.unreadable is not None:
        editor.edit(result.unreadable, quadrant=job.text("quadrant") == "1")
    elif before and not request.get("fromEditor") and _source(Link(before["keys"])) != _source(link):
        editor.close()
    # A bad value is shown in its box, with the message beside it.
    boxed = {one.key: one for one in result.problems if one.key.removeprefix("p.") in link.model.names}
    boxed = {key: one for key, one in boxed.items() if key.startswith("p.") and not link.words("embed")}
    rejected = {f"ui.{what}.{key}": getattr(one, what) for key, one in boxed.items() for what in ("text", "message")}
    orbits = [text for key, text in result.pairs if key == "orbit"]
    data = {
        "keys": link.texts | {"orbit": orbits} | rejected | _lead(job, link, before),
        "exact": exact,
        "title": f"{link.model.title or 'Your equations'} · Separatrix",
        "opening": secrets.token_hex(4),  # tells one opening from the next
        "isFromAddress": bool(request.get("fromAddress")),
        "isMistaken": bool(result.problems),
    }
    return data, " ".join(one.message for one in result.problems[:_MOST_PROBLEMS] if one.key not in boxed)


def _lead(given: Link, link: Link, before: dict[str, Any] | None) -> dict[str, str]:
    """The link by which the page was reached decides, for as long as its model stays."""
    if before is None:
        is_first = any(given.text(key) for key in _OF_DIAGRAM)
    else:
        is_first = DIAGRAM_FIRST in before["keys"] and _source(Link(before["keys"])) == _source(link)
    return {DIAGRAM_FIRST: "1"} if is_first else {}


def _source(link: Link) -> tuple[str, str | None]:
    return link.text("model"), link.equations
