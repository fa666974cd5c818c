"""Results as CSV, at full precision."""

import csv
import io
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import Any, TypeVar

from components.job import Job
from components.page.keys import has_phase_line
from components.page.plane_view import plane_view
from dynamics.arrays import Floats
from dynamics.figures.plane import mu_definition
from dynamics.figures.series import in_time, series_names
from dynamics.figures.text import as_code
from dynamics.methods.drawing.nouns import stability_of
from dynamics.model.model import NO_ANGLES
from dynamics.results.portrait import Path

Item = TypeVar("Item")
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


def _shown(job: Job, x: Item, y: Item) -> tuple[Item, ...]:
    """A single equation has no second column."""
    return (x, y)[: len(job.model.variables)]


def _unbroken(*columns: Floats) -> Iterator[tuple[float, ...]]:
    """The rows, without the breaks where an angle is wrapped."""
    return (row for row in zip(*columns, strict=True) if not math.isnan(row[0]))


def _orbits(job: Job) -> Rows:
    yield "orbit", "t", *job.model.variables, "end"
    for number, orbit in enumerate(job.portrait().orbits, 1):
        if past := orbit.backward:
            yield from ((number, *row, past.end) for row in _unbroken(past.t[:0:-1], past.x[:0:-1], past.y[:0:-1]))
        yield from ((number, *row, orbit.end) for row in _unbroken(orbit.t, *_shown(job, orbit.x, orbit.y)))


def _series(job: Job) -> Rows:
    """Every variable of the whole system, and every quantity."""
    names = series_names(job.model)
    yield "orbit", "t", *names
    for number, (t, values) in enumerate((in_time(job.model, orbit) for orbit in job.portrait().orbits), 1):
        yield from ((number, *row) for row in _unbroken(t, *(values.get(name, t * math.nan) for name in names)))


def _equilibria(job: Job) -> Rows:
    roots = 1 if has_phase_line(job.model) else 2
    heads = ("re1", "im1", "re2", "im2")[: 2 * roots]
    yield *job.model.variables, "kind", "attracts", "codimension", *heads
    portrait = job.portrait()
    for point in portrait.equilibria:
        parts = [part for root in point.eigenvalues[:roots] for part in (root.real, root.imag)]
        facts = point.kind, point.attracts, point.codimension
        yield *_shown(job, point.x, point.y), *facts, *parts, *[None] * (len(heads) - len(parts))
    for rest in portrait.pseudo_equilibria:
        yield *_shown(job, rest.x, rest.y), rest.kind, rest.attracts, None, *[None] * len(heads)


def _strobe(job: Job) -> Rows:
    """A point for each period of the forcing."""
    portrait = job.portrait()
    yield "of", "number", *job.model.variables
    groups: dict[str, Sequence[Path | None]] = {
        "cycle": [cycle.strobe for cycle in portrait.cycles],
        "attractor": portrait.aperiodic_attractors,
        "orbit": [orbit.strobe for orbit in portrait.orbits],
    }
    for name, paths in groups.items():
        for number, path in enumerate(paths, 1):
            yield from ((name, number, *row) for row in (_unbroken(*_shown(job, path.x, path.y)) if path else ()))


def _turns_heads(job: Job) -> list[str]:
    return [f"{name}_turns" for name in job.model.variables] if job.model.periods != NO_ANGLES else []


def _cycles(job: Job) -> Rows:
    turns = _turns_heads(job)
    yield "cycle", "stability", "period", "log_multiplier", "t", *job.model.variables, *turns
    for number, cycle in enumerate(job.portrait().cycles, 1):
        facts = number, stability_of(cycle), cycle.period, cycle.log_multiplier
        rows = _unbroken(cycle.t, *_shown(job, cycle.x, cycle.y))
        yield from ((*facts, *row, *cycle.winding[: len(turns)]) for row in rows)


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
    branches, turns = job.branches(), _turns_heads(job)
    ranges = [f"{variable}_{end}" for variable in job.model.variables for end in ("min", "max")]
    no_cycle = [None] * (1 + len(turns))
    yield "branch", "kind", "stability", branches.vary, *ranges, "period", *turns
    for number, one in enumerate(branches.equilibria, 1):
        columns = _unbroken(one.p, *(one.x, one.x, one.y, one.y)[: len(ranges)])
        kind = "pseudo-equilibrium" if one.sliding else "equilibrium"
        yield from ((number, kind, one.stability, *row, *no_cycle) for row in columns)
    for number, cycle in enumerate(branches.cycles, len(branches.equilibria) + 1):
        rows = _unbroken(cycle.p, *(cycle.x_min, cycle.x_max, cycle.y_min, cycle.y_max)[: len(ranges)], cycle.period)
        stability = "stable" if cycle.stable else "unstable"
        yield from ((number, "cycle", stability, *row, *cycle.winding[: len(turns)]) for row in rows)
    for point in branches.points:
        yield None, point.kind, None, point.p[0], *(point.x, point.x, point.y, point.y)[: len(ranges)], *no_cycle


TABLES: dict[str, Callable[[Job], Rows]] = {
    "orbits": _orbits,
    "series": _series,
    "equilibria": _equilibria,
    "cycles": _cycles,
    "strobe": _strobe,
    "curves": _curves,
    "branches": _branches,
}
