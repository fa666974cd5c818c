"""The common zeros of two expressions: from the cells that bisection leaves, to roots with their errors."""

from dataclasses import dataclass, field, replace

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.flow.system import System
from dynamics.flow.tape import Tape, values_over
from dynamics.methods.equilibria.enclosure import enclose
from dynamics.methods.equilibria.isolate import CELL, Cells, Verdict, isolate, least_radius
from dynamics.methods.equilibria.multiple_roots import resolve_cluster
from dynamics.methods.equilibria.newton import newton
from dynamics.methods.equilibria.roots import Root
from dynamics.model.derivative import with_jacobian
from dynamics.model.elimination import easier_pair
from dynamics.model.model import Point
from dynamics.model.structure import Rates
from dynamics.results.doubts import Trouble
from dynamics.results.ledger import Ledger

_SEARCH_MARGIN = 1e-7  # in scales, so that a root on the border of the search lies inside it
_BOX_WORK = 100  # operations that a box may cost; a larger field gets fewer boxes
_FEWEST_BOXES = 0.01  # of the budget
_HINT_SHARE = 0.05  # likewise
_SECOND_SEARCHES = (1.0, 30.0, 1e3)  # their sizes, in scales
_SPARE_ROOTS = 4  # times the number that can be listed, since some are poles and the most central are kept
_UNFINISHED_STARTS = 100  # Newton's method tries so many of the cells that the budget left

# Simple roots. Errors are relative to the scale plus the coordinate.
_CONVERGED = 1e-6
_PROVED_ERROR = 1e-11  # a root that is less exact may be one of a close pair, which the series settle better
_UNPROVED_ERROR = 1e-8  # for a root that no cell proves to be alone
_LEAST_DETERMINANT = 1e-14  # of its first term

# Clusters
_LINK = 20  # radii within which two cells belong together
_GROWTH_ROUNDS = 50  # ample, since its reach grows with its own size
_CORNER_CONVERGED = 1e-3  # of the cluster's radius: Newton's last move at a kink
_CORNER_ERROR = 1e-7  # likewise: the error that is claimed
_POLE_PROBES = np.array([[1, 0.61, -1, -0.61], [0.61, -1, -0.61, 1]])  # on no axis or diagonal
_POLE_ZOOM = 1e3  # times nearer, at which the field is compared
_POLE_GROWTH = 1.2  # over that zoom; even a logarithm grows by more


@dataclass
class PairRoots:
    roots: list[Root] = field(default_factory=list)
    jumps: list[Root] = field(default_factory=list)  # both change sign there, and neither has a value
    may_be_curve: bool = False


def isolate_in_domain(system: System, tape: Tape, boxes: int) -> Cells:
    affordable = boxes * _BOX_WORK // (len(tape.code) + 1)
    budget = max(min(affordable, boxes), int(_FEWEST_BOXES * boxes), 1)
    return isolate(tape, system.domain.widened_search(_SEARCH_MARGIN), system.domain.scale, budget)


def quick_roots(system: System, pair: Rates) -> list[Point]:
    """Some simple roots, for a hint. Nothing is claimed of the rest."""
    cells = quick_cells(system, easier_pair(pair))
    return [(x, y) for x, y, _, _, verdict in cells.tolist() if verdict == Verdict.SIMPLE]


def quick_cells(system: System, pair: Rates) -> Cells:
    return isolate_in_domain(system, system.tape(with_jacobian(pair)), int(_HINT_SHARE * budgets.ROOT_BOXES))


def pair_roots(system: System, pair: Rates, ledger: Ledger) -> PairRoots:
    cells = isolate_in_domain(system, system.tape(with_jacobian(easier_pair(pair))), budgets.ROOT_BOXES)
    found, domain = roots_in_cells(system, pair, cells, ledger), system.domain
    # The far field may have used up the budget. That doubt stands, but smaller boxes may still show some roots.
    for zoom in _SECOND_SEARCHES if found.may_be_curve and domain.is_whole and not ledger.out_of_time() else ():
        box = domain.widened((zoom, zoom))
        near = replace(system, domain=replace(box, search=box.frame))
        found.roots += roots_in_cells(near, pair, quick_cells(near, pair), ledger.draft()).roots
    return found


def roots_in_cells(system: System, pair: Rates, cells: Cells, ledger: Ledger) -> PairRoots:
    tape, found = system.tape(with_jacobian(pair)), PairRoots()
    is_simple = cells["verdict"] == Verdict.SIMPLE.value
    simple, doubtful = cells[is_simple], cells[~is_simple]
    if len(simple) > _SPARE_ROOTS * budgets.EQUILIBRIA:
        ledger.report(Trouble.TOO_MANY_EQUILIBRIA, count=budgets.EQUILIBRIA)
    for x, y, *_ in simple[: _SPARE_ROOTS * budgets.EQUILIBRIA].tolist():
        if root := _simple_root(system, tape, x, y, _PROVED_ERROR):
            found.roots.append(root)
        else:
            radii = (2 * least_radius(at, scale) for at, scale in zip((x, y), system.domain.scale, strict=True))
            doubtful = np.append(doubtful, np.array((x, y, *radii, Verdict.UNRESOLVED), CELL))
    if len(doubtful):
        _settle(system, pair, doubtful, found, ledger)
    return found


def _settle(system: System, pair: Rates, cells: Cells, found: PairRoots, ledger: Ledger) -> None:
    tape, is_unfinished = system.tape(with_jacobian(pair)), cells["verdict"] == Verdict.UNFINISHED.value
    unfinished, clusters = cells[is_unfinished], _clusters(cells[~is_unfinished])
    if len(unfinished) or len(clusters) > budgets.ROOT_CLUSTERS:
        found.may_be_curve = True
        ledger.report(Trouble.EQUILIBRIA_BUDGET)
    for x, y, *_ in unfinished[:: len(unfinished) // _UNFINISHED_STARTS + 1].tolist():
        if root := _simple_root(system, tape, x, y, _UNPROVED_ERROR):
            found.roots.append(root)
    for cluster in clusters[: budgets.ROOT_CLUSTERS]:
        if not ledger.out_of_time():
            _settle_cluster(system, pair, cluster, found, ledger)


def _settle_cluster(system: System, pair: Rates, cluster: Cells, found: PairRoots, ledger: Ledger) -> None:
    middles, radii = _middles_and_radii(cluster)
    low, high = (middles - radii).min(axis=0), (middles + radii).max(axis=0)
    centre, radius = (low + high) / 2, (high - low) / 2
    tape = system.tape(with_jacobian(pair))
    if (cluster["verdict"] != Verdict.NOT_SMOOTH.value).all():
        roots = resolve_cluster(system, pair, centre, radius)
    elif corner := _corner_root(tape, centre, radius):
        roots = [corner]
    else:
        growing = _grows_toward(tape, centre, radius)
        roots = [] if growing.all(axis=1).any() or not growing.any() else None
        found.jumps += [] if growing.any() else [Root(*centre, *radius)]
    if roots is not None:
        found.roots += roots
    elif not found.may_be_curve:  # or else the list is already in doubt
        ledger.report(Trouble.UNRESOLVED_ROOT, state=centre)


def _simple_root(system: System, tape: Tape, x: float, y: float, worst_error: float) -> Root | None:
    scale_x, scale_y = system.domain.scale
    size_x, size_y = scale_x + abs(x), scale_y + abs(y)
    x, y, converged = newton(tape, x, y, _CONVERGED * size_x, _CONVERGED * size_y)
    bounds = enclose(tape, (x, y))
    (f_low, g_low, a, b, c, d), (f_high, g_high, *_) = bounds.low.tolist(), bounds.high.tolist()
    size = abs(a * d - b * c)
    if not converged or not _LEAST_DETERMINANT * abs(a * d) < size < np.inf:
        return None
    f, g = max(f_high, -f_low, f_high - f_low), max(g_high, -g_low, g_high - g_low)
    root = Root(x, y, (abs(d) * f + abs(b) * g) / size, (abs(c) * f + abs(a) * g) / size)
    return root if root.error_x <= worst_error * size_x and root.error_y <= worst_error * size_y else None


def _corner_root(tape: Tape, centre: Floats, radius: Floats) -> Root | None:
    """A root on a kink, or on the edge of where the equations are defined."""
    x, y = np.where(np.abs(centre) <= radius, 0.0, centre)
    x, y, converged = newton(tape, x, y, *_CORNER_CONVERGED * radius)
    is_near = (np.abs([x, y] - centre) <= 2 * radius).all()
    return Root(x, y, *_CORNER_ERROR * radius) if converged and is_near else None


def _grows_toward(tape: Tape, centre: Floats, radius: Floats) -> np.ndarray:
    """For each equation and each probe, whether it grows toward the point. At a pole one does from every side."""
    near, far = (
        np.abs(values_over(tape, centre[:, None] + zoom * radius[:, None] * _POLE_PROBES)[:2])
        for zoom in (1, _POLE_ZOOM)
    )
    grows = near > _POLE_GROWTH * np.nan_to_num(far).max(axis=1, keepdims=True)
    return grows | (np.isnan(near) & grows.any(axis=1, keepdims=True))


def _middles_and_radii(cells: Cells) -> tuple[Floats, Floats]:
    return np.column_stack([cells["x"], cells["y"]]), np.column_stack([cells["radius_x"], cells["radius_y"]])


def _clusters(cells: Cells) -> list[Cells]:
    """Groups of cells that nearly touch, up to one more than the budget allows."""
    clusters: list[Cells] = []
    while len(cells) and len(clusters) <= budgets.ROOT_CLUSTERS:
        middles, radii = _middles_and_radii(cells)
        inside = np.arange(len(cells)) == 0
        for _ in range(_GROWTH_ROUNDS):
            reach = _LINK * radii[inside].max(axis=0) + np.ptp(middles[inside], axis=0)
            grown = (np.abs(middles - middles[inside].mean(axis=0)) <= reach).all(axis=1)
            if not (grown & ~inside).any():
                break
            inside |= grown
        clusters.append(cells[inside])
        cells = cells[~inside]
    return clusters
