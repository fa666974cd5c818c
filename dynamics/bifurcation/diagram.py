"""The diagram in a plane of two parameters, in one call.

Lines across the window are searched as one-parameter problems. Whatever they meet starts a curve, as does each
point of codimension 2 on those curves.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.bifurcation.engine.coverage import lies_on, without_copies
from dynamics.bifurcation.engine.family import Family
from dynamics.bifurcation.local.bogdanov_takens import MU, asymptotic_curves, in_unfolding_coordinates
from dynamics.bifurcation.local.curves import LocalCurves, as_curve, end_name, follow_local_curves
from dynamics.bifurcation.local.equilibrium_branches import Equilibria, Event, find_equilibrium_branches, spread
from dynamics.bifurcation.orbits.cycle_branches import CycleFinder, cycles_of
from dynamics.bifurcation.orbits.cycle_fold_curves import CycleFoldCurves
from dynamics.bifurcation.orbits.loop_curves import LoopCurves
from dynamics.bifurcation.orbits.snic import snic_stretches
from dynamics.bifurcation.results import LOST, Curve, Diagram, SpecialPoint, Unfolding
from dynamics.bifurcation.setting import Parameters, make_family, plane_names
from dynamics.deadline import DEFAULT_SECONDS
from dynamics.delay.homoclinic import delayed_loop_curves, find_loops
from dynamics.model.model import Model

_LINES = 5  # each way; every other one is searched for cycles and loops too
_ROOT_SAMPLES, _GAP_SAMPLES = 6, 12


class Line(NamedTuple):
    family: Family
    varied: int
    held: float
    equilibria: Equilibria

    def in_plane(self, value: float) -> Floats:
        return np.array([self.held, value] if self.varied else [value, self.held])


def compute_diagram(
    model: Model,
    parameters: Parameters = None,
    *,
    plane: Sequence[str] | None = None,
    window: Sequence[float] | None = None,
    view: Sequence[float] | None = None,
    quick: bool = False,
    unfolding: Unfolding | None = None,
    seconds: float = DEFAULT_SECONDS,
) -> Diagram:
    """Every bifurcation curve in a window (min1, max1, min2, max2) of two parameters, with its special points.

    No starting point is needed. `quick` leaves out the curves that need orbits: loops and folds of cycles.
    With the `unfolding` of a BT point, the window and the results are in its (μ1, μ2). Typed equations are
    searched in `view`. The other arguments are those of compute_portrait.
    """
    names = plane_names(model, plane)
    family = plane_family(model, parameters, names, window, view, unfolding, seconds)
    with np.errstate(all="ignore"):
        lines = [
            _search_line(family, varied, held) for varied in (0, 1) for held in _held_values(family, 1 - varied, _LINES)
        ]
        seeds = [(_in_plane(line, event), np.eye(2)[line.varied]) for line in lines for event in line.equilibria.events]
        local = follow_local_curves(family, seeds)
        curves, points = list(local.curves), list(local.points)
        if not quick:
            add = _add_global if family.system.delay is None else _add_delayed_loops
            add(family, [*lines[:_LINES:2], *lines[_LINES::2]], local, curves, points)
        curves = without_copies(family, curves)
    for curve in curves:
        for end in (end for end in (0, -1) if curve.ends[end] == LOST):
            place = family.place(np.array([curve.p1[end], curve.p2[end]]))
            family.warn(f"A curve of {curve.kind} points could not be followed beyond {place}.")
    if unfolding is None:
        curves += [c for point in points if point.unfolding for c in asymptotic_curves(family, point.unfolding, False)]
    else:
        curves += asymptotic_curves(family, unfolding, True)
        at_origin = [point.kind == "BT" and (np.abs(point.p) < 1e-4 * family.span).all() for point in points]
        points = [
            replace(point, unfolding=unfolding if own else None) for point, own in zip(points, at_origin, strict=True)
        ]
    (left, bottom), (right, top) = family.low.tolist(), family.high.tolist()
    warnings = (*model.warnings, *family.warnings, *family.deadline.warnings())
    return Diagram(names, (left, right, bottom, top), tuple(curves), tuple(points), warnings, unfolding)


def plane_family(
    model: Model,
    parameters: Parameters,
    names: tuple[str, str],
    window: Sequence[float] | None,
    view: Sequence[float] | None,
    unfolding: Unfolding | None,
    seconds: float,
) -> Family:
    if unfolding is None:
        return make_family(model, parameters, names, window, view, seconds)
    family = make_family(model, parameters, names, None, view, seconds)
    return family.within(
        unfolding.window if window is None else window,
        MU,
        in_unfolding_coordinates(family.system, family.free, unfolding),
    )


def _held_values(family: Family, which: int, count: int) -> list[float]:
    return list(spread(family.low[which], family.high[which], count).tolist())


def _search_line(family: Family, varied: int, held: float) -> Line:
    # What a line fails to follow is only a lost seed, and its place would mean nothing in the plane.
    line = replace(family.line(varied, held), warnings=[], rough=True)
    return Line(line, varied, held, find_equilibrium_branches(line, _ROOT_SAMPLES))


def _in_plane(line: Line, event: Event) -> Event:
    return replace(event, point=np.concatenate([event.point[:-1], line.in_plane(event.point[-1])]))


def _add_delayed_loops(
    family: Family, lines: list[Line], local: LocalCurves, curves: list[Curve], points: list[SpecialPoint]
) -> None:
    seeds = [
        (loop, np.array([*point[:2], *line.in_plane(point[2])]), 1 - line.varied)
        for line in lines
        for loop, point in find_loops(line.family, line.equilibria, _GAP_SAMPLES)
    ]
    curves += delayed_loop_curves(family, [point for point in local.points if point.kind == "BT"], seeds)


def _add_global(
    family: Family, lines: list[Line], local: LocalCurves, curves: list[Curve], points: list[SpecialPoint]
) -> None:
    loops = LoopCurves(family, [point for point in points if point.kind == "BT"])
    folds = CycleFoldCurves(family, [point for point in points if point.kind == "GH"], loops)
    loops.from_bt_points()

    @cache
    def cycles_at(p1: float, p2: float) -> list[Floats]:
        return cycles_of(family.at([p1, p2]), family.deadline)

    found = []
    for line in lines:
        finder = CycleFinder(line.family, line.equilibria)
        finder.from_hopf_points()
        for value in _held_values(family, line.varied, _LINES)[::2]:
            finder.from_cycles(cycles_at(*line.in_plane(value).tolist()), value)
        finder.from_connections(_GAP_SAMPLES)
        found.append((line, finder.found))
        for loop in finder.found.connections:
            loops.from_connection(loop, line.in_plane(loop.point[2]), 1 - line.varied)
    folds.from_gh_points()
    for line, cycles in found:
        for fold in cycles.folds:
            folds.from_fold(fold.outline, line.in_plane(fold.point[3]), 1 - line.varied)
    folds.from_neutral_saddles()
    for piece in (piece for fold in local.folds for piece in snic_stretches(family, fold)):
        first, last = (
            end_name(family, end[2:], points, 1e-3) or "the circle breaks into a loop" for end in piece.points[[0, -1]]
        )
        curves.append(replace(as_curve(family, "SNIC", piece), ends=(first, last)))
    for subject, tracer in (("saddle connections", loops), ("folds of cycles", folds)):
        for start in (start for start in tracer.failed_starts if not lies_on(family, tracer.curves, start, 0.01)):
            family.warn(f"A curve of {subject} should start at {family.place(start)}, but could not be followed.")
    curves += loops.curves + folds.curves
    points += loops.points
