"""A panel: a part of the page that one Python function fills from the link.

A panel names the keys that it depends on. Those keys are its *question*, which assets/scripts/questions.js copies from
the link into a store of the panel's own, and only while the panel is on screen. So a callback runs only when its
answer can have changed. During a drag Dash would drop every reply as out of date, so the same functions are then
called through `ui/live`.
"""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import orjson
from dash import Input, Output, dcc, html, no_update, set_props
from dash.development.base_component import Component

from components.dashboard.callbacks import callback
from components.job import Job
from components.page.keys import SOURCE_KEYS
from components.replies import message_for, wants_fresh
from components.serialize import to_json

Filling = dict[str, Any]  # values by "id.property"
Fill = Callable[[Job], Filling]

PARAMETERS = "p."  # among the keys, any name that ends in a dot stands for all that start with it
LOOK = ("theme", "scheme", "projector")


@dataclass(frozen=True)
class Stages:
    """For a slow panel that shows what it has. Its function is called once for each stage, named in the key `stage`."""

    names: Callable[[Job], Sequence[str]]
    resumes_after: Sequence[str] = ()  # a change of these keys alone does not go back to the first stage
    resumes_after_moving: str = ""  # likewise of the parameters that this key names


@dataclass(frozen=True, kw_only=True)
class Panel:
    name: str
    fills: Sequence[str]
    keys: Sequence[str] = ()  # besides those of the model
    reads: Sequence[str] = ()  # keys that it is sent, though a change of theirs alone does not call it
    ignores: str = ""  # a key that names parameters on which it does not depend
    keys_of_slice: Sequence[str] = ()  # more keys, if the model has more than two variables. It then ignores none
    sized_by: str = ""  # an element whose size it is sent, as the key `size`
    live: int | None = None  # in a drag it is filled again after so many ms; with None it waits for the end
    is_slow: bool = False
    empties: bool = False  # while it is off the screen, since every component slows the page
    stages: Stages | None = None
    fill: Fill

    @property
    def outputs(self) -> list[str]:
        return [*self.fills, self._problem]

    @property
    def _problem(self) -> str:
        return f"{self.name}-problem.children"

    def answer(self, job: Job) -> Filling:
        """A refusal leaves the last answer on screen, under a message."""
        try:
            return self.fill(job) | {self._problem: ""}
        except Exception as error:
            return {self._problem: message_for(error)}

    def answer_live(self, job: Job) -> Filling:
        """During a drag: the first stage, and the key `live`."""
        stage = [("stage", self.stages.names(job)[0])] if self.stages else []
        return self.answer(job.about([*job.pairs, ("live", "1"), *stage]))

    def respond(self, question: str | None, progress: dict[str, Any] | None = None) -> list[Any]:
        if question is None:
            return [[] if output.endswith(".children") else no_update for output in self.outputs]
        job = Job(question, fresh=wants_fresh())
        filling = self._answer_in_stages(job, progress) if self.stages else self.answer(job)
        return [_as_data(filling[output]) if output in filling else no_update for output in self.outputs]

    def _answer_in_stages(self, job: Job, progress: dict[str, Any] | None) -> Filling:
        assert self.stages
        names = self.stages.names(job)
        moved = (*job.words(self.ignores), *job.words(self.stages.resumes_after_moving))
        aside = (*self.stages.resumes_after, *self.reads, *(PARAMETERS + name for name in moved))
        subject = [[key, text] for key, text in job.pairs if key not in aside]
        place = min(progress["place"], len(names) - 1) if progress and progress["subject"] == subject else 0
        filling = self.answer(job.about([*job.pairs, ("stage", names[place])]))
        if place + 1 < len(names) and not filling[self._problem]:
            set_props(f"{self.name}-stage", {"data": {"subject": subject, "place": place + 1}})
        return filling


def _as_data(value: Any) -> Any:
    """Dash writes a reply that holds components several times more slowly, along with any figure in it."""
    return orjson.loads(to_json(value)) if isinstance(value, list | Component) else value


PANELS: dict[str, Panel] = {}


def panel(name: str, *fills: str, **options: Any) -> Callable[[Fill], Fill]:
    """Declares the function that fills these properties. The options are the fields of Panel."""

    def declare(fill: Fill) -> Fill:
        declared = PANELS[name] = Panel(name=name, fills=fills, fill=fill, **options)
        outputs = [Output(id, property) for id, property in (output.split(".") for output in declared.outputs)]
        inputs = [Input(store, "data") for store in _stores_of(declared)]
        callback(outputs, inputs, is_slow=declared.is_slow)(lambda *values: declared.respond(*values))
        return fill

    return declare


def _stores_of(declared: Panel) -> list[str]:
    """The ids of the stores whose changes make a panel run."""
    question, stage = f"{declared.name}-question", f"{declared.name}-stage"
    return [question, stage] if declared.stages else [question]


def host(name: str, *children: Component, **props: Any) -> Component:
    """The panel's place on the page, round the components that it fills."""
    declared = PANELS[name]
    asks = {
        "keys": [*SOURCE_KEYS, *declared.keys],
        "reads": declared.reads,
        "ignores": declared.ignores,
        "keysOfSlice": declared.keys_of_slice,
        "sizedBy": declared.sized_by,
        "live": declared.live,
        "isSlow": declared.is_slow,
        "empties": declared.empties,
    }
    stores = [dcc.Store(id=store) for store in _stores_of(declared)]
    problem = html.P(id=f"{name}-problem", className="problem refusal", role="alert")
    props["data-asks"] = json.dumps(asks)
    return html.Div([problem, *children, *stores], id=name, **props)
