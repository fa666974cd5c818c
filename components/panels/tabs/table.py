"""The table of equilibria and cycles. A row zooms to its object, and opens to say how it was decided."""

from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
from dash import html
from dash.development.base_component import Component

from components.dashboard.controls import button, remark, scrolling, sets, toggles
from components.dashboard.panel import Filling, host, panel
from components.job import Job
from components.page.closeup import PORTRAIT_KEYS, PORTRAIT_READS, closeup_keys, framed_portrait
from components.panels import reasons
from components.panels.tabs import tab
from dynamics import Model
from dynamics.figures import wording
from dynamics.figures.framing import Framing, point_framing
from dynamics.figures.sight import framing_round
from dynamics.methods.drawing.nouns import noun_of, words_of
from dynamics.model.domain import NO_WINDING
from dynamics.results.portrait import Attractor, Cycle, Equilibrium, EquilibriumCurve, Path, Portrait, PseudoEquilibrium

_STILL = 1e-12
_MOST_ROWS = 60  # of each sort
_HEADS = ("Name", "Kind", "Place", "Eigenvalues or period", "Reason")
_HEAD_ROW = html.Thead(html.Tr([html.Th(head) for head in _HEADS]), className="for-readers")


class _Finding(NamedTuple):
    label: str
    kind: str
    place: str
    numbers: str
    framing: Framing
    reason: Callable[[], Any]


@tab("tab", "table", "Equilibria and cycles")
def layout() -> Component:
    return host("table", scrolling("Equilibria and cycles", id="findings"), className="figure")


# Nobody reads a table that changes twenty times a second, and laying it out would slow the drag.
@panel("table", "findings.children", keys=(*PORTRAIT_KEYS, "ui.why"), reads=PORTRAIT_READS, live=500)
def fill(job: Job) -> Filling:
    _, portrait = framed_portrait(job)
    rows = [row for finding in _findings(job.model, portrait) for row in _rows(job, finding)]
    if not rows:
        verb = "was found" if portrait.was_searched else "is sought"
        return {"findings.children": [remark(f"No equilibrium or cycle {verb}.")]}
    count = len(portrait.equilibria)
    children: list[Component] = [html.Table([_HEAD_ROW, html.Tbody(rows)])]
    if count > _MOST_ROWS:
        children.append(remark(f"Only {_MOST_ROWS} of {count} equilibria are listed. Export gives them all."))
    return {"findings.children": children}


def _rows(job: Job, finding: _Finding) -> Iterator[Component]:
    label, kind, is_open = finding.label, finding.kind, finding.label in job.words("ui.why")
    name, words, why = _fixed_cells(label, kind, is_open)
    cells = [name, words, html.Td(finding.place), html.Td(finding.numbers), why]
    yield html.Tr(cells, title="Zoom to it", **sets(closeup_keys(finding.framing)))
    if is_open:
        yield html.Tr(html.Td(html.Div(finding.reason()), colSpan=len(_HEADS)), className="why")


@lru_cache(maxsize=256)
def _fixed_cells(label: str, kind: str, is_open: bool) -> tuple[Component, Component, Component]:
    """They stay the same as a parameter moves, and components are slow to make."""
    named = {"aria_expanded": str(is_open).lower(), "aria_label": f"Why {label} is {kind}"}
    return (
        html.Th(button(label, className="plain", aria_label=f"Zoom to {label}, {kind}"), scope="row"),
        html.Td(kind),
        html.Td(button("why", className="plain", title="How this was decided", **named, **toggles("ui.why", label))),
    )


def _findings(model: Model, portrait: Portrait) -> Iterator[_Finding]:
    def of_path(letter: str, place: int, path: Path, kind: str, numbers: str, reason: Callable[[], Any]) -> _Finding:
        framing = framing_round(model, portrait, path)
        return _Finding(wording.numbered(letter, place), kind, _span(model, path), numbers, framing, reason)

    for place, cycle in enumerate(portrait.cycles[:_MOST_ROWS]):
        numbers = f"period {wording.number(cycle.period)}"
        if portrait.graph is None or cycle.strobe is not None:
            numbers += f", {wording.multipliers(cycle)}"
        yield of_path("Γ", place, cycle, noun_of(cycle), numbers, partial(reasons.of_cycle, cycle))
    clouds = [one for one in portrait.aperiodic_attractors if isinstance(one, Attractor)]
    for place, cloud in enumerate(clouds):
        exponent = f"Lyapunov exponent {wording.number(cloud.lyapunov, 2)}"
        yield of_path("A", place, cloud, wording.ATTRACTORS[cloud.kind], exponent, partial(reasons.of_cloud, cloud))
    others: tuple[tuple[tuple[Any, ...], str, str, str], ...] = (
        (portrait.loops, "L", "", "A separatrix that leaves a saddle arrives at one."),
        (
            () if clouds else portrait.aperiodic_attractors,
            "A",
            "attractor, not periodic",
            "Orbits stay near it, but no period was found.",
        ),
        (portrait.equilibrium_curves, "K", "curve of equilibria", "Orbits rest at each of its points."),
    )
    for paths, letter, kind, words in others:
        for place, path in enumerate(paths[:_MOST_ROWS]):
            yield of_path(letter, place, path, kind or f"{path.kind} orbit", "", partial(html.P, words))
    digits, dimension = wording.digits_to_part(portrait.equilibria), len(model.variables)
    named = words_of(model).before_place(model)
    for place, point in _seen_first(portrait)[:_MOST_ROWS]:
        kind = wording.equilibrium_kind(point, dimension)
        yield _Finding(
            wording.numbered("E", place),
            f"{kind}, codim. {point.codimension}" if point.codimension else kind,
            named + wording.place(point, dimension, digits),
            f"λ = {wording.eigenvalues(point.eigenvalues)}" if point.eigenvalues else "",
            point_framing(portrait, point.x, point.y),
            partial(reasons.of_equilibrium, point, dimension, portrait.delayed),
        )
    for letter, points in (("P", portrait.pseudo_equilibria), ("U", portrait.singular_points)):
        for place, other in enumerate(points[:_MOST_ROWS]):
            yield _Finding(
                wording.numbered(letter, place),
                other.kind if isinstance(other, PseudoEquilibrium) else "field undefined",
                named + wording.place(other, dimension),
                {True: "attracts", False: "does not attract", None: "undecided"}[other.attracts],
                point_framing(portrait, other.x, other.y),
                partial(reasons.of_point, other),
            )


def _span(model: Model, path: Path) -> str:
    across, up = path.winding if isinstance(path, Cycle) else NO_WINDING
    if across and up:
        return f"turns {across}:{up}"
    if isinstance(path, EquilibriumCurve) and not words_of(model).curve_has_ends:
        return "as drawn"
    if across and words_of(model).one_lap:
        return words_of(model).one_lap
    if not across and np.ptp(path.x) <= _STILL * np.abs(path.x).max():
        return f"{model.symbols[0]} = {wording.number(path.x[0])}"
    return f"{model.symbols[bool(across)]} from {wording.interval(path.y if across else path.x)}"


def _seen_first(portrait: Portrait) -> list[tuple[int, Equilibrium]]:
    """The equilibria with their places in the portrait, those in its view before the others."""
    left, right, bottom, top = portrait.view
    numbered = enumerate(portrait.equilibria)
    return sorted(numbered, key=lambda item: not (left <= item[1].x <= right and bottom <= item[1].y <= top))
