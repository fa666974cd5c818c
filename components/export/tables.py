"""Results as CSV, at full precision."""

import csv
import io
import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from components import wording
from components.job import Job
from components.plane_view import plane_view

Rows = Iterator[Iterable[Any]]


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
    """In the model's own parameters, whichever coordinates are on screen. A special point is a curve of one row."""
    view = plane_view(job)
    yield "curve", "kind", "asymptotic", "criticality", *view.diagram.plane
    for number, curve in enumerate(view.diagram.curves, 1):
        facts = number, curve.kind, curve.asymptotic, curve.criticality
        yield from ((*facts, *view.to_parameters(*row)) for row in zip(curve.p1, curve.p2, strict=True))
    for number, point in enumerate(view.diagram.points, len(view.diagram.curves) + 1):
        yield number, point.kind, False, None, *view.to_parameters(*point.p)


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
