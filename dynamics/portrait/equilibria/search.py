"""Where the nullclines meet: every pair of a factor of x' and a factor of y' is searched on its own."""

from dataclasses import dataclass, field

import numpy as np

from dynamics.arrays import Flags, Floats
from dynamics.deadline import Deadline
from dynamics.flow.old.system import System
from dynamics.flow.tape import Tape, values_at, values_over
from dynamics.model.derivative import with_jacobian
from dynamics.model.expression import ZERO, Expr
from dynamics.model.factors import factors, meeting_pairs
from dynamics.portrait.equilibria.isolate import NOT_SMOOTH, SIMPLE, UNFINISHED, enclose, isolate, newton
from dynamics.portrait.equilibria.multiple_roots import ROUNDING_MARGIN, Root, resolve_cluster

MAX_EQUILIBRIA = 60
_SEARCH_WORK = 3_000_000  # boxes times operations, for one pair of factors
_MAX_CLUSTERS = 40


@dataclass
class Meetings:
    equilibria: list[Root] = field(default_factory=list)
    singular: list[Root] = field(default_factory=list)  # the field is undefined or jumps there
    not_isolated: bool = False  # there may be a curve of equilibria
    incomplete: bool = False


def find_meetings(system: System, deadline: Deadline) -> Meetings:
    meetings = Meetings()
    first, second = (factors(rate).zeros for rate in system.rates)
    shared = [factor for factor in first + second if factor in first and factor in second]
    meetings.not_isolated = bool(shared) or ZERO in first + second
    roots: list[Root] = []
    for pair in meeting_pairs(system.rates):
        if deadline.passed():
            meetings.incomplete = True
        else:
            roots += _pair_roots(system, pair, meetings, deadline)
    for factor in dict.fromkeys(shared):
        # A shared factor with no change of sign, such as x² + y², can vanish at an isolated point.
        _, slope_x, slope_y = with_jacobian((factor,))
        if slope_x.varies and slope_y.varies:
            extrema = _pair_roots(system, (slope_x, slope_y), Meetings(), deadline)
            roots += [root for root in extrema if _vanishing(system.tape([factor]), root).all()]
    poles = tuple(pole for rate in system.rates for pole in factors(rate).poles)
    pole_tape = system.tape(poles) if poles else None
    jumps, meetings.singular = meetings.singular, []
    for root in _distinct(system, roots):
        defined = np.isfinite(values_at(system.linearisation, np.array(root[:2]))[:2]).all()
        at_pole = pole_tape is not None and _vanishing(pole_tape, root).any()
        (meetings.equilibria if defined and not at_pole else meetings.singular).append(root)
    known = meetings.equilibria + meetings.singular
    meetings.singular += [jump for jump in _distinct(system, jumps) if not any(_same(jump, root) for root in known)]
    if len(meetings.equilibria) > MAX_EQUILIBRIA:
        middle = (system.frame[0] + system.frame[1]) / 2, (system.frame[2] + system.frame[3]) / 2
        meetings.equilibria.sort(key=lambda root: system.distance(root[:2], middle))
        meetings.equilibria, meetings.incomplete = sorted(meetings.equilibria[:MAX_EQUILIBRIA]), True
    return meetings


def _pair_roots(system: System, pair: tuple[Expr, Expr], meetings: Meetings, deadline: Deadline) -> list[Root]:
    tape = system.tape(with_jacobian(pair))
    (sx, sy), (left, right, bottom, top) = system.scale, system.search
    box = (left - 1e-7 * sx, right + 1e-7 * sx, bottom - 1e-7 * sy, top + 1e-7 * sy)
    found = isolate(tape, box, system.scale, max(min(_SEARCH_WORK // (len(tape.code) + 1), 30_000), 300))
    roots, doubtful, unfinished = [], found[(found[:, 4] != SIMPLE) & (found[:, 4] != UNFINISHED)], found[:0]
    starts = found[found[:, 4] == SIMPLE][: 4 * MAX_EQUILIBRIA]
    if len(found) and found[-1, 4] == UNFINISHED:
        meetings.not_isolated = meetings.incomplete = True
        unfinished = found[found[:, 4] == UNFINISHED]
        unfinished = unfinished[:: len(unfinished) // 100 + 1]
    for x, y, _, _, verdict in [*starts.tolist(), *unfinished.tolist()]:
        root = _simple_root(system, tape, x, y)
        worst = 1e-11 if verdict == SIMPLE else 1e-8
        if root is not None and root.error_x <= worst * (sx + abs(x)) and root.error_y <= worst * (sy + abs(y)):
            roots.append(root)
        elif verdict == SIMPLE:
            doubtful = np.vstack(
                [doubtful, [x, y, 1e-6 * min(sx, abs(x) + 1e-4 * sx), 1e-6 * min(sy, abs(y) + 1e-4 * sy), SIMPLE]]
            )
    for count, cluster in enumerate(_clusters(doubtful)):
        if count == _MAX_CLUSTERS or deadline.passed():
            meetings.not_isolated = meetings.incomplete = True
            break
        low, high = (cluster[:, :2] - cluster[:, 2:4]).min(axis=0), (cluster[:, :2] + cluster[:, 2:4]).max(axis=0)
        centre, radius = (low + high) / 2, (high - low) / 2
        if (cluster[:, 4] != NOT_SMOOTH).all():
            roots += resolve_cluster(system, pair, centre, radius)
        elif root := _corner_root(system, tape, centre, radius):
            roots.append(root)
        elif not _is_pole(tape, centre, radius):
            meetings.singular.append(Root(*centre, *radius))
    return roots


def _simple_root(system: System, tape: Tape, x: float, y: float) -> Root | None:
    x, y, converged = newton(tape, x, y, 1e-6 * (system.scale[0] + abs(x)), 1e-6 * (system.scale[1] + abs(y)))
    (f0, f1), (g0, g1), (a, _), (b, _), (c, _), (d, _) = enclose(tape, x, y, 0.0, 0.0).tolist()
    size, f, g = abs(a * d - b * c), max(f1, -f0, f1 - f0), max(g1, -g0, g1 - g0)
    if not converged or not 1e-14 * abs(a * d) < size < np.inf:
        return None
    return Root(x, y, (abs(d) * f + abs(b) * g) / size, (abs(c) * f + abs(a) * g) / size)


def _corner_root(system: System, tape: Tape, centre: Floats, radius: Floats) -> Root | None:
    """A root on a kink, or on the edge of where the equations are defined."""
    x, y = np.where(np.abs(centre) <= radius, 0.0, centre)
    x, y, converged = newton(tape, x, y, *1e-3 * radius)
    near = (np.abs([x, y] - centre) <= 2 * radius).all()
    return Root(x, y, *1e-7 * radius) if converged and near else None


def _is_pole(tape: Tape, centre: Floats, radius: Floats) -> bool:
    """Whether an equation grows toward the point, and so changes sign through infinity."""
    corners = radius[:, None] * np.array([[1, 1, -1, -1], [1, -1, 1, -1]])
    near, far = (
        np.nan_to_num(np.abs(values_over(tape, centre[:, None] + k * corners)[:2])).max(axis=1) for k in (1, 1e3)
    )
    return bool((near > 1.2 * far).any())


def _clusters(boxes: Floats) -> list[Floats]:
    """Groups of boxes that nearly touch, up to one more than is ever examined."""
    clusters: list[Floats] = []
    while len(boxes) and len(clusters) <= _MAX_CLUSTERS:
        inside = np.arange(len(boxes)) == 0
        for _ in range(50):
            reach = 20 * boxes[inside, 2:4].max(axis=0) + np.ptp(boxes[inside, :2], axis=0)
            grown = (np.abs(boxes[:, :2] - boxes[inside, :2].mean(axis=0)) <= reach).all(axis=1)
            if not (grown & ~inside).any():
                break
            inside |= grown
        clusters.append(boxes[inside])
        boxes = boxes[~inside]
    return clusters


def _vanishing(tape: Tape, root: Root) -> Flags:
    low, high = enclose(tape, root.x, root.y, root.error_x, root.error_y).T
    return np.abs(low + high) <= ROUNDING_MARGIN * (high - low)


def _same(a: Root, b: Root) -> bool:
    same_x = abs(a.x - b.x) <= ROUNDING_MARGIN * (a.error_x + b.error_x)
    return same_x and abs(a.y - b.y) <= ROUNDING_MARGIN * (a.error_y + b.error_y)


def _distinct(system: System, roots: list[Root]) -> list[Root]:
    """Each root once, inside the box that is searched, and exactly on an axis if it may be."""
    kept: list[Root] = []
    for root in sorted(roots, key=lambda root: (not root.multiple, root.error_x + root.error_y)):
        error_x, error_y = root.error_x + 1e-18 * system.scale[0], root.error_y + 1e-18 * system.scale[1]
        x = 0.0 if abs(root.x) <= ROUNDING_MARGIN * error_x else float(root.x)
        y = 0.0 if abs(root.y) <= ROUNDING_MARGIN * error_y else float(root.y)
        root = Root(x, y, float(error_x), float(error_y), root.multiple)
        twin = next((index for index, other in enumerate(kept) if _same(root, other)), None)
        if twin is not None:  # found from two pairs, so each coordinate keeps the wider error
            other = kept[twin]
            kept[twin] = other._replace(error_x=max(error_x, other.error_x), error_y=max(error_y, other.error_y))
        elif _nearly_inside(system, root):
            kept.append(root)
    return sorted(kept)


def _nearly_inside(system: System, root: Root) -> bool:
    left, right, bottom, top = system.search
    return (
        left - root.error_x <= root.x <= right + root.error_x and bottom - root.error_y <= root.y <= top + root.error_y
    )
