"""The diagram along one parameter, in one call."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

import numpy as np

from dynamics.arrays import Floats
from dynamics.bifurcation.engine.arc import Arc
from dynamics.bifurcation.engine.family import Family
from dynamics.bifurcation.local.coefficients import hopf_at
from dynamics.bifurcation.local.equilibrium_branches import (
    DETERMINANT,
    TRACE,
    Equilibria,
    Event,
    find_equilibrium_branches,
    spread,
)
from dynamics.bifurcation.orbits.cycle_branches import CycleFinder, Cycles, cycles_of
from dynamics.bifurcation.results import Branches, CycleBranch, EquilibriumBranch, SpecialPoint
from dynamics.bifurcation.setting import Parameters, make_family, varied_name
from dynamics.deadline import DEFAULT_SECONDS
from dynamics.delay.cycle_branches import attracting_branches
from dynamics.delay.homoclinic import find_loops
from dynamics.delay.hopf import unstable_counts
from dynamics.model.model import Model
from dynamics.portrait.equilibria.blow_up import blow_up

_ROOT_SAMPLES, _CYCLE_SAMPLES, _GAP_SAMPLES = 61, 7, 41


def compute_branches(
    model: Model,
    parameters: Parameters = None,
    *,
    vary: str | None = None,
    range: Sequence[float] | None = None,
    view: Sequence[float] | None = None,
    seconds: float = DEFAULT_SECONDS,
) -> Branches:
    """Every branch of equilibria and of cycles as one parameter runs over `range`, with its bifurcations.

    No starting point is needed. Typed equations are searched in `view`. The other arguments are those of
    compute_portrait.
    """
    name = varied_name(model, vary)
    range = model.range if range is None and name == model.vary else range
    family = make_family(model, parameters, [name], range, view, seconds)
    with np.errstate(all="ignore"):
        equilibria = find_equilibrium_branches(family, _ROOT_SAMPLES)
        cycles = _find_cycles(family, equilibria)
        points = [_local_point(family, event, cycles) for event in equilibria.events] + _global_points(cycles)
        if family.system.delay is not None:
            loops = find_loops(family, equilibria, _GAP_SAMPLES)
            points += [SpecialPoint("HL", (float(p),), float(x), float(y)) for _, (x, y, p) in loops]
        stretches = [piece for arc, cuts in equilibria.arcs for piece in _stretches(family, arc.cut(cuts))]
    return Branches(
        name,
        (float(family.low[0]), float(family.high[0])),
        tuple(stretches),
        tuple(piece for line in cycles.lines for piece in _cycle_stretches(line)),
        tuple(sorted(points, key=lambda point: point.p)),
        (*model.warnings, *family.warnings, *family.deadline.warnings()),
    )


def _find_cycles(family: Family, equilibria: Equilibria) -> Cycles:
    if family.system.delay is not None:
        return Cycles(attracting_branches(family, equilibria))
    finder = CycleFinder(family, equilibria)
    finder.from_hopf_points()
    # Whole portraits show the cycles that no Hopf point in the range gives rise to.
    low, high = family.low[0], family.high[0]
    events = sorted(event.point[-1] for event in equilibria.events)[:12]
    between = [(a + b) / 2 for a, b in pairwise([low, *events, high]) if b - a > 1e-5 * (high - low)]
    for value in [*spread(low, high, _CYCLE_SAMPLES).tolist(), *between]:
        finder.from_cycles(cycles_of(family.at([value]), family.deadline), value)
    finder.from_connections(_GAP_SAMPLES)
    return finder.found


def _local_point(family: Family, event: Event, cycles: Cycles) -> SpecialPoint:
    point, coefficients = event.point, {}
    if event.kind == "H":
        omega, l1, _ = hopf_at(family, point[None])
        coefficients = {"omega": float(omega[0]), "l1": float(l1[0])}
    kind = "SNIC" if any(point is snic for snic in cycles.snics) else event.kind
    return SpecialPoint(kind, (float(point[-1]),), float(point[0]), float(point[1]), coefficients)


def _global_points(cycles: Cycles) -> list[SpecialPoint]:
    """A loop is marked at its saddle, and a fold of cycles at the cycle's largest x."""
    points = [SpecialPoint(loop.kind, (float(loop.point[2]),), *loop.point[:2].tolist()) for loop in cycles.connections]
    for fold in cycles.folds:
        x, y = fold.outline[:2, fold.outline[0].argmax()].tolist()
        period = float(fold.outline[3, -1] - fold.outline[3, 0])
        points.append(SpecialPoint("LPC", (float(fold.point[3]),), x, y, {"period": period}))
    return points


def _stretches(family: Family, pieces: list[Arc]) -> Iterator[EquilibriumBranch]:
    for piece in pieces:
        row = piece.between((len(piece.rows) - 1) // 2, 0.5)
        row = piece.rows[len(piece.rows) // 2] if row is None else row
        if family.holds(row[:3]):
            x, y, p = piece.dense.T.copy()
            x, y = (np.maximum(x, 0), np.maximum(y, 0)) if family.system.quadrant else (x, y)
            yield EquilibriumBranch(p, x, y, _stability(family, row))  # type: ignore[arg-type]


def _stability(family: Family, row: Floats) -> str:
    determinant, trace = row[DETERMINANT], row[7 + TRACE]
    if family.system.delay is not None:
        unstable = unstable_counts(family, row[None, :3])[0][0]
        return "neutral" if unstable < 0 else "stable" if not unstable else "saddle" if unstable % 2 else "unstable"
    if determinant < -1e-12:
        return "saddle"
    if determinant > 1e-12 and abs(trace) > 1e-12:
        return "stable" if trace < 0 else "unstable"
    if determinant == 0 == trace:
        attracts = blow_up(family.at(row[2:3]), row[0], row[1], 0.01).attracts
        return "neutral" if attracts is None else "stable" if attracts else "unstable"
    return "neutral"


def _cycle_stretches(line: Floats) -> Iterator[CycleBranch]:
    stable_steps = (line[1:, 5] + line[:-1, 5] < 0).tolist()
    first = 0
    for stable, run in groupby(stable_steps):
        last = first + len(list(run))
        x_min, x_max, y_min, y_max, p, _, period = line[first : last + 1].T.copy()
        yield CycleBranch(p, x_min, x_max, y_min, y_max, period, stable)
        first = last
