"""The fate of every starting point on a grid.

A coarse grid is followed in full. A finer point is followed only where its neighbours disagree, or where a stable
separatrix or an unstable cycle passes, and otherwise shares their fate.
"""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from dynamics.arrays import Flags, Floats, Ints
from dynamics.deadline import DEFAULT_SECONDS, Deadline
from dynamics.delay.portrait import delayed_fates
from dynamics.flow.old.integrate import ARRIVED, CROSSED, ESCAPE, EXTINCTION, UNRECORDED, Flow, Limits, integrate
from dynamics.flow.old.steps import polyline
from dynamics.flow.old.system import System
from dynamics.kernel import kernel
from dynamics.model.model import Box, Model
from dynamics.portrait.compute import system_for
from dynamics.portrait.fates import COMMON_FATES, ESCAPED, EXTINCT, UNDECIDED, Fates, cycle_fate, fate_of
from dynamics.portrait.raster import cells_on
from dynamics.portrait.results import Basins, Equilibrium, Path, SingularPoint
from dynamics.portrait.separatrices import trace_separatrices
from dynamics.portrait.survey import survey

_COARSEST = 8
_BATCH = 16  # orbits between looks at the clock


def compute_basins(
    model: Model,
    parameters: Mapping[str, float | str] | None = None,
    *,
    view: Sequence[float] | None = None,
    search: Sequence[float] | None = None,
    size: int = 200,
    seconds: float = DEFAULT_SECONDS,
) -> Basins:
    """The arguments are those of compute_portrait. The grid has `size` cells each way."""
    deadline = Deadline(seconds)
    system, box = system_for(model, parameters, view, search)
    centres = (np.arange(size) + 0.5) / size
    x, y = box[0] + (box[1] - box[0]) * centres, box[2] + (box[3] - box[2]) * centres
    with np.errstate(all="ignore"):
        follow, fates, edges = (
            _ordinary_fates(system, box, deadline) if system.delay is None else delayed_fates(system, deadline)
        )
        grid = _refined_grid(
            follow, x, y, cells_on([(edge.x, edge.y) for edge in edges], box, size), system.quadrant, deadline
        )
    used, places = np.unique(np.append(grid, -1), return_inverse=True)
    warnings = deadline.warnings()
    if (grid == UNDECIDED).mean() > 0.02:
        warnings.append("Some orbits reached no known attractor within their budget, and are shown as undecided.")
    return Basins(x, y, places[:-1].reshape(grid.shape) - 1, tuple(fates[k] for k in used[1:]), tuple(warnings))


def _ordinary_fates(system: System, view: Box, deadline: Deadline) -> Fates:
    found = survey(system, deadline)
    points: list[Equilibrium | SingularPoint] = [*(site.equilibrium for site in found.sites), *found.singular]
    rooms = [*(site.clearance for site in found.sites), *[1.0] * len(found.singular)]
    fates = [*COMMON_FATES, *map(fate_of, points)]
    cycles = found.search.cycles
    traps = found.search.traps
    trap_fates = [3 + trap.site if trap.site is not None else len(fates) + (trap.cycle or 0) for trap in traps]
    fates += [cycle_fate(cycle.period) for cycle in cycles]
    attracting = [place for place, point in enumerate(points) if point.attracts]
    # With no cycle about, nothing small can part a sink from the points round it.
    near = 1e-6 if cycles else 1e-3
    targets = np.array([(points[k].x, points[k].y, *near * rooms[k] * np.array(system.scale)) for k in attracting])
    sections = np.array([trap.section for trap in traps]).reshape(-1, 8)
    # The last entry serves the orbits that name no section or target.
    by_section, by_target = np.array([*trap_fates, 0]), np.array([*(3 + k for k in attracting), 0])
    zoom = min((view[1] - view[0]) / system.scale[0], (view[3] - view[2]) / system.scale[1], 1.0)
    far = 1e3 * max(1.0, system.distance((view[0], view[2])), system.distance((view[1], view[3])))
    limits = system.limits(tolerance=max(1e-6 * zoom**1.5, 1e-12), far=far, steps=4000)

    def follow(starts: Floats) -> Ints:
        status, which = endings(system.flow, starts, limits, sections, targets.reshape(-1, 4))
        labels = np.select([status == EXTINCTION, status == ESCAPE], [EXTINCT, ESCAPED], UNDECIDED)
        labels[status == CROSSED] = by_section[which[status == CROSSED]]
        labels[status == ARRIVED] = by_target[which[status == ARRIVED]]
        return labels

    separatrices, _ = trace_separatrices(system, found.sites, found.landmarks, view, deadline)
    edges: list[Path] = [line for line in separatrices if line.stable]
    edges += [Path(*polyline(cycle.steps, view, 4000)[1:]) for cycle in cycles if not cycle.stable]
    return Fates(follow, fates, edges)


def _refined_grid(
    follow: Callable[[Floats], Ints], x: Floats, y: Floats, marked: Flags, quadrant: bool, deadline: Deadline
) -> Ints:
    size = len(x)
    grid = np.full((size, size), UNDECIDED)
    outside = quadrant & ((x < 0)[None, :] | (y < 0)[:, None])
    grid[outside] = -1
    followed = outside.copy()
    rows, columns = np.indices(grid.shape)
    stride = _COARSEST
    doubtful = np.ones_like(outside)
    while stride:
        # The last row and column stand in for the lattice points beyond the grid.
        lattice = ((rows % stride == 0) | (rows == size - 1)) & ((columns % stride == 0) | (columns == size - 1))
        row, column = np.nonzero(lattice & doubtful & ~followed)
        for start in range(0, len(row), _BATCH):
            batch = row[start : start + _BATCH], column[start : start + _BATCH]
            grid[batch] = UNDECIDED if deadline.passed() else follow(np.array([x[batch[1]], y[batch[0]]]))
        followed[row, column] = True
        below, left = rows - rows % stride, columns - columns % stride
        above, right = np.minimum(below + stride, size - 1), np.minimum(left + stride, size - 1)
        corner = grid[below, left]
        block_marks = np.zeros_like(marked)
        block_marks[below[marked], left[marked]] = True
        doubtful = (corner != grid[below, right]) | (corner != grid[above, left]) | (corner != grid[above, right])
        doubtful |= block_marks[below, left]
        grid = np.where(followed | lattice, grid, corner)
        stride //= 2
    return grid


@kernel
def endings(flow: Flow, starts: Floats, limits: Limits, sections: Floats, targets: Floats) -> Ints:
    """Rows: how each orbit ends, and at which section or target."""
    result = np.empty((2, starts.shape[1]), np.int64)
    for index in range(starts.shape[1]):
        end, _ = integrate(flow, starts[0, index], starts[1, index], limits, sections, targets, UNRECORDED)
        result[0, index], result[1, index] = end.status, end.which
    return result
