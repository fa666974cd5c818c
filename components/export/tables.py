"""Results as CSV, at full precision."""

import csv
import io
import math
from collections.abc import Callable, Iterable, Iterator
from itertools import zip_longest
from typing import Any

from components.job import Job
from components.page.plane_view import plane_view
from dynamics.figures import wording
from dynamics.figures.plane import mu_definition
from dynamics.figures.text import as_code

Rows = Iterator[Iterable[Any]]
_ALL_DIGITS = 17


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return repr(float(value)) if math.isfinite(value) else ""
    # A spreadsheet would run such a text as a formula.
    return f"'{value}" if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")) else value


def csv_text(rows: Rows) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _orbits(job: Job) -> Rows:
    yield "orbit", "t", *job.model.variables, "end"
    for number, orbit in enumerate(job.portrait().orbits, 1):
        if past := orbit.backward:
            yield from (
                (number, *row, past.end) for row in zip(past.t[:0:-1], past.x[:0:-1], past.y[:0:-1], strict=True)
            )
        yield from ((number, *row, orbit.end) for row in zip(orbit.t, orbit.x, orbit.y, strict=True))


def _equilibria(job: Job) -> Rows:
    yield *job.model.variables, "kind", "attracts", "codimension", "re1", "im1", "re2", "im2"
    for point in job.portrait().equilibria:
        parts = [part for root in point.eigenvalues[:2] for part in (root.real, root.imag)]
        yield point.x, point.y, point.kind, point.attracts, point.codimension, *parts, *[None] * (4 - len(parts))


def _cycles(job: Job) -> Rows:
    yield "cycle", "stability", "period", "log_multiplier", "t", *job.model.variables
    for number, cycle in enumerate(job.portrait().cycles, 1):
        facts = number, wording.cycle_stability(cycle), cycle.period, cycle.log_multiplier
        yield from ((*facts, *row) for row in zip(cycle.t, cycle.x, cycle.y, strict=True))


def _curves(job: Job) -> Rows:
    """In the model's own parameters. A special point is a curve of one row.

    In (μ1, μ2) each row has those too, and a last column whose first two cells define them.
    """
    axes = plane_view(job).axes
    diagram, unfolding = axes.diagram, axes.diagram.unfolding
    places = [
        (number, curve.kind, curve.asymptotic, curve.criticality, at)
        for number, curve in enumerate(diagram.curves, 1)
        for at in zip(curve.p1, curve.p2, strict=True)
    ]
    places += [
        (number, point.kind, False, None, (point.p[0], point.p[1]))
        for number, point in enumerate(diagram.points, len(diagram.curves) + 1)
    ]
    heads = "curve", "kind", "asymptotic", "criticality", *diagram.plane
    if unfolding is None:
        yield heads
        yield from ((*facts, *at) for *facts, at in places)
        return
    # The model may have parameters of these names.
    mu1, mu2 = ("mu1", "mu2") if not {"mu1", "mu2"} & set(job.model.names) else ("normal_mu1", "normal_mu2")
    definitions = map(as_code, mu_definition(unfolding, diagram.plane, _ALL_DIGITS, (mu1, mu2)))
    yield *heads, mu1, mu2, "definition"
    for (*facts, at), definition in zip_longest(places, list(definitions)[: len(places)]):
        yield *facts, *axes.to_parameters(*at), *at, definition


def _branches(job: Job) -> Rows:
    """An equilibrium's least and greatest values are the same."""
    branches = job.branches()
    ranges = [f"{variable}_{end}" for variable in job.model.variables for end in ("min", "max")]
    yield "branch", "kind", "stability", branches.vary, *ranges, "period"
    for number, one in enumerate(branches.equilibria, 1):
        columns = zip(one.p, one.x, one.x, one.y, one.y, strict=True)
        yield from ((number, "equilibrium", one.stability, *row, None) for row in columns)
    for number, cycle in enumerate(branches.cycles, len(branches.equilibria) + 1):
        rows = zip(cycle.p, cycle.x_min, cycle.x_max, cycle.y_min, cycle.y_max, cycle.period, strict=True)
        yield from ((number, "cycle", "stable" if cycle.stable else "unstable", *row) for row in rows)
    for point in branches.points:
        yield None, point.kind, None, point.p[0], point.x, point.x, point.y, point.y, None


TABLES: dict[str, Callable[[Job], Rows]] = {
    "orbits": _orbits,
    "equilibria": _equilibria,
    "cycles": _cycles,
    "curves": _curves,
    "branches": _branches,
}
