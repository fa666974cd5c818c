"""The plane's curves, points and equilibria in closed form, and any that the catalogue records from a paper."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from dash import State, html
from dash.development.base_component import Component

from components.dashboard.controls import button, notes, options_of, picked, remark, scrolling, select
from components.dashboard.formulas import formula
from components.dashboard.panel import PARAMETERS, Filling, Stages, host, panel
from components.dashboard.rules import Rule
from components.dashboard.store import action, change_link
from components.job import Job
from components.page.keys import has_clock
from components.panels.tabs import tab
from dynamics.entry.members import members_of
from dynamics.figures import wording
from dynamics.model.names import name_symbol
from dynamics.results.diagrams import HIGHEST_ORDER
from dynamics.results.formulas import CurveFormula, EquilibriumFormula, Formulas, PointFormula
from dynamics.results.sentences import listed

_NO_CURVE = "No fold, crossing or Hopf curve was found in this plane."
_MOST_EQUILIBRIA = 12


class _Name(NamedTuple):
    """Of a set of equilibria."""

    label: str
    words: str


@tab("guide", "formulas", "Formulas", lambda model: not has_clock(model))
def layout() -> Component:
    orders = options_of({str(order): str(order) for order in range(1, HIGHEST_ORDER + 1)})
    chooser = select("order", "Order of the dashed curves", orders, Rule(lambda link: str(link.order)))
    parts = (
        html.Div(id="derived"),
        html.P(
            ["The plane draws these dashed, to order ", chooser], id="order-choice", className="remark", hidden=True
        ),
        html.Div(id="recorded"),
    )
    return host("closed-forms", scrolling("Closed forms", *parts, id="formulas"), className="figure")


@panel(
    "closed-forms",
    *("derived.children", "order-choice.hidden", "recorded.children"),
    keys=(PARAMETERS, "plane", "window", "search"),
    reads=("view",),
    is_slow=True,
    empties=True,
    stages=Stages(lambda _: ("waiting", "derived"), resumes_after=("window",), resumes_after_moving="plane"),
)
def fill(job: Job) -> Filling:
    if job.text("stage") == "waiting":
        return {
            "derived.children": [remark("Deriving the formulas…")],
            "order-choice.hidden": True,
            "recorded.children": [],
        }
    found = job.formulas()
    own_warnings = [warning for warning in found.warnings if warning not in job.model.warnings]
    names, parts = _names(job, found), notes(own_warnings)
    for name, one in zip(names[:_MOST_EQUILIBRIA], found.equilibria, strict=False):
        parts += _equilibria(name, one)
    if len(found.equilibria) > _MOST_EQUILIBRIA:
        parts.append(remark(f"Only {_MOST_EQUILIBRIA} sets of equilibria are shown."))
    if not found.formulas and not own_warnings:
        parts.append(remark(_NO_CURVE))
    for curve in found.formulas:
        parts += _curve(curve, names[curve.equilibrium])
    for point in found.points:
        parts += _point(point)
    has_series = job.model.delay is None and any(point.series for point in found.points)
    return {"derived.children": parts, "order-choice.hidden": not has_series, "recorded.children": _recorded(job)}


@action(picked("order"), State("order", "data-picked"))
def choose_order(_: Job, order: str) -> None:
    change_link({"order": order})


def _block(title: str, words: str, lines: Sequence[str]) -> Iterator[Component]:
    tex = " \\\\\n".join(lines)
    copy = button("Copy LaTeX", className="plain", data_copy="", data_text=tex, aria_label=f"Copy LaTeX: {title}")
    yield html.P([html.Span([html.B(title), f" {words}"]), copy], className="caption")
    yield from map(formula, lines)


def _title(kind: str) -> str:
    return f"{kind}, {wording.kind_name(kind)}"


def _names(job: Job, found: Formulas) -> list[_Name]:
    """The portrait's own for the equilibria that it has, and E′, E″ and so on for the others."""
    portrait, names, absent = job.portrait(), [], 0
    for closed_form in found.equilibria:
        if places := members_of(closed_form, job.model, job.values, portrait):
            kinds = [wording.equilibrium_kind(portrait.equilibria[one], len(job.model.variables)) for one in places]
            label = ", ".join(wording.numbered("E", place) for place in places)
            names.append(_Name(label, f"({', '.join(kinds)} at these values)"))
        else:
            absent += 1
            names.append(_Name("E" + "′" * absent, "(not in the portrait at these values)"))
    return names


def _curve(curve: CurveFormula, of: _Name) -> Iterator[Component]:
    place = f"of {of.label}"
    lines = [*curve.lines, *([rf"\text{{where}}\ {curve.condition}"] if curve.condition else [])]
    if curve.form == "parametric":
        place += ", in terms of position"
    yield from _block(_title(curve.kind), place, lines)
    if curve.held_in_tex:
        yield remark(f"With the present {listed(list(map(name_symbol, curve.held_in_tex)))} put in.")


def _equilibria(name: _Name, one: EquilibriumFormula) -> Iterator[Component]:
    return _block(name.label, name.words, [*filter(None, (one.tex, one.jacobian, one.trace, one.determinant))])


def _point(point: PointFormula) -> Iterator[Component]:
    words = "at the present values of the other parameters"
    if point.a is not None:
        words += ", with the normal form u′ = v, v′ = a u² + b u v"
    yield from _block(_title(point.kind), words, [point.tex])
    if point.series:
        yield from _block("The curves beside it", "as series", point.series)
    if point.resummed:
        yield from _block("The same, resummed", "as Padé approximants, which reach further", point.resummed)


def _recorded(job: Job) -> list[Component]:
    blocks = [part for form in job.model.closed_forms for part in _block(f"{_title(form.kind)}.", form.note, form.tex)]
    return [html.Details([html.Summary("The catalogue's own closed forms"), *blocks])] if blocks else []
