"""Saddle connections along one parameter, found as changes of sign in the gap between two separatrices."""

from dataclasses import dataclass
from itertools import permutations, product

import numpy as np

from dynamics.arrays import Floats, Ints
from dynamics.bifurcation.engine.arc import Arc, corrected
from dynamics.bifurcation.engine.family import Family
from dynamics.bifurcation.local.defining import axis
from dynamics.bifurcation.local.equilibrium_branches import DETERMINANT, Equilibria, spread
from dynamics.bifurcation.orbits.loop_problem import LoopProblem, loop_along, loop_problem, separatrix_to
from dynamics.bifurcation.orbits.shooting import equilibrium_near, saddle_direction, same_extent, set_parameters
from dynamics.flow.old.integrate import CROSSED, UNRECORDED, Flow, Limits
from dynamics.kernel import inner_kernel, kernel

_MAX_SHEETS = 10
_SHORT_OF_TARGET = 0.3
# A row of a scan: the parameter, both equilibria, the section (8), the two directions (4), and the size (2).
_SECTION, _LEAVING, _ARRIVING, _SIZE, _COLUMNS = 5, 13, 15, 17, 19


@dataclass(frozen=True)
class Connection:
    problem: LoopProblem
    point: Floats  # the saddle and the parameters of the family, then a dummy if it has only one
    outline: Floats

    @property
    def kind(self) -> str:
        return "HL" if self.problem.homoclinic else "HET"

    def same_as(self, other: "Connection", family: Family) -> bool:
        alike = same_extent(self.outline, other.outline)
        same_way = self.problem.leaving / self.problem.size**2 @ other.problem.leaving > 0
        return bool(alike and same_way and abs(self.point[2] - other.point[2]) < 1e-5 * family.span[0])


def connection_near(family: Family, problem: LoopProblem, guess: Floats) -> Connection | None:
    """Solves for the parameter twice: with the given section, and then with the one that suits the orbit."""
    plane, point = family.with_dummy(), np.append(guess, 0.0)
    problem = problem._replace(slots=plane.slots, metric=np.append(problem.size, plane.span))
    for last in (False, True):
        row = corrected(problem, point, axis(4, 3), problem.rules(plane), 1e-11 if last else 1e-6)
        outline = np.empty(0) if row is None else problem.outline(row[:4])
        if row is None or not outline.size:
            return None
        point = row[:4]
        problem = problem if last else loop_along(plane, outline, point, problem.homoclinic).sharpened()
    in_domain = not family.system.quadrant or (outline[:2].min(axis=1) > -1e-7 * problem.size).all()
    return Connection(problem, point, outline) if family.holds(point[:3]) and in_domain else None


def scan_for_connections(family: Family, equilibria: Equilibria, known: list[Connection], samples: int) -> None:
    """Adds to `known`. A loop surrounds an equilibrium, so it crosses the ray from there away from its saddle."""
    sheets = equilibrium_sheets(family, equilibria)[:_MAX_SHEETS]
    for (source, is_saddle), (other, other_is_saddle) in permutations(sheets, 2):
        low, high = max(source[0, 2], other[0, 2]), min(source[-1, 2], other[-1, 2])
        on_axis = family.system.quadrant and any((np.abs(s[:, :2]).max(axis=0) < 1e-12).any() for s in (source, other))
        if is_saddle and high - low > 1e-6 * family.span[0] and (other_is_saddle or not on_axis):
            _scan_pair(family, (source, other), other_is_saddle, spread(low, high, samples), known, 2)


def equilibrium_sheets(family: Family, equilibria: Equilibria) -> list[tuple[Floats, bool]]:
    """The stretches between folds and crossings, as rows (x, y, parameter) in rising order, and if they are saddles."""
    sheets = []
    for arc, cuts in equilibria.arcs:
        piece: Arc
        for piece in arc.cut([cut for cut in cuts if abs(cut[1][DETERMINANT]) < 1e-3]):
            middle = piece.rows[len(piece.rows) // 2] + piece.rows[(len(piece.rows) - 1) // 2]
            if family.holds(middle[:3] / 2) and abs(middle[DETERMINANT]) > 1e-11:
                sheets.append((piece.dense[np.argsort(piece.dense[:, 2])], bool(middle[DETERMINANT] < 0)))
    return sheets


def _scan_pair(
    family: Family,
    sheets: tuple[Floats, Floats],
    heteroclinic: bool,
    values: Floats,
    known: list[Connection],
    depth: int,
) -> None:
    if family.deadline.passed():
        return
    system = family.system
    rows = np.zeros((len(values), _COLUMNS))
    rows[:, :5] = np.array([values, *(np.interp(values, s[:, 2], s[:, k]) for s in sheets for k in (0, 1))]).T
    flow = family.own_flow()
    ways, places = _crossings(
        flow, system.limits(tolerance=3e-6, far=300.0, steps=200, turns=3), family.slots, rows, heteroclinic
    )
    # A separatrix that stops reaching the section may have swept across another on its way.
    reaches = np.isfinite(places)
    partners = np.repeat(
        [(reaches[1:, side] & reaches[:-1, side]).any(axis=1) for side in (slice(2, 4), slice(2))], 2, axis=0
    ).T
    closer = set(np.flatnonzero(((reaches[1:] != reaches[:-1]) & partners).any(axis=1)).tolist() if depth else [])
    for leaving, arriving in product((0, 1), (2, 3)):
        gaps = np.where(ways[:, leaving] == ways[:, arriving], places[:, leaving] - places[:, arriving], np.nan)
        gaps[np.abs(gaps) < 1e-5] = np.nan  # a connection that persists, as along an invariant line
        for index in np.flatnonzero((gaps[1:] * gaps[:-1] < 0) & (ways[1:, leaving] == ways[:-1, leaving])):
            low, high = values[index : index + 2]
            row = rows[index]
            if any(low <= c.point[2] <= high and _starts_like(c, row, leaving, arriving, heteroclinic) for c in known):
                continue
            if depth:
                closer.add(int(index))
                continue
            section = row[_SECTION:_LEAVING].copy()
            section[:2] -= row[1:3]
            section[2:4] *= 1 - 2 * ways[index, leaving]
            directions = row[_LEAVING:_ARRIVING] * (1 - 2 * leaving), row[_ARRIVING:_SIZE] * (5 - 2 * arriving)
            problem = loop_problem(family, *directions, row[3:5] if heteroclinic else None, section, row[_SIZE:])
            found = connection_near(family, problem, row[[1, 2, 0]])
            if found is not None and not any(found.same_as(other, family) for other in known):
                known.append(found)
    for gap in sorted(closer)[:4]:
        _scan_pair(family, sheets, heteroclinic, np.linspace(values[gap], values[gap + 1], 6), known, depth - 1)


def _starts_like(known: Connection, row: Floats, leaving: int, arriving: int, heteroclinic: bool) -> bool:
    weights = 1 / known.problem.size**2
    return bool(
        known.problem.homoclinic != heteroclinic
        and (np.abs(known.point[:2] - row[1:3]) < known.problem.size).all()
        and known.problem.leaving * weights @ row[_LEAVING:_ARRIVING] * (1 - 2 * leaving) > 0
        and known.problem.arriving * weights @ row[_ARRIVING:_SIZE] * (5 - 2 * arriving) > 0
    )


@inner_kernel
def _slow_time(trace: float, determinant: float) -> float:
    return (abs(trace) + np.sqrt(abs(determinant))) / abs(determinant)


@kernel
def _crossings(flow: Flow, limits: Limits, slots: Ints, rows: Floats, heteroclinic: bool) -> tuple[Ints, Floats]:
    """Which way and where the two unstable and two stable separatrices first cross the section. Fills in the rows."""
    ways, places = np.zeros((len(rows), 4), np.int64), np.full((len(rows), 4), np.nan)
    sections, likes = np.empty((2, 8)), np.ones(4)
    for index in range(len(rows)):
        row = rows[index]
        set_parameters(flow, slots, row[:1])
        row[1], row[2], trace, determinant = equilibrium_near(flow, row[1], row[2])
        row[3], row[4], other_trace, other_determinant = equilibrium_near(flow, row[3], row[4])
        time = 200 * max(_slow_time(trace, determinant), _slow_time(other_trace, other_determinant))
        patient = Limits(time, limits.tolerance, limits.size_x, limits.size_y, limits.far, limits.steps, limits.turns)
        u, v = (row[3] - row[1]) / flow.scale_x, (row[4] - row[2]) / flow.scale_y
        square = u * u + v * v
        row[_SIZE], row[_SIZE + 1] = np.sqrt(square) * flow.scale_x, np.sqrt(square) * flow.scale_y
        if heteroclinic:  # across the line between the saddles, nearer to the second
            x, y = row[3] + _SHORT_OF_TARGET * (row[1] - row[3]), row[4] + _SHORT_OF_TARGET * (row[2] - row[4])
            line = (x, y, u, v, -v / square, u / square, -np.inf, np.inf)
        else:
            line = (row[3], row[4], -v, u, u / square, v / square, 0.0, np.inf)
        for column in range(8):
            unit = 1.0 if column < 2 or column > 5 else flow.scale_y if column % 2 else flow.scale_x
            row[_SECTION + column] = sections[0, column] = sections[1, column] = line[column] / unit
        sections[1, 2], sections[1, 3] = -sections[0, 2], -sections[0, 3]
        for stable in range(2):
            saddle = (row[3], row[4]) if heteroclinic and stable else (row[1], row[2])
            sign, like = 1.0 - 2 * stable, likes[2 * stable : 2 * stable + 2]
            dx, dy = saddle_direction(flow, saddle[0], saddle[1], sign, like, row[_SIZE:])
            if not (np.isfinite(dx + dy) and square > 1e-16):
                continue
            like[0], like[1] = row[_LEAVING + 2 * stable], row[_LEAVING + 2 * stable + 1] = dx, dy
            for side in range(2):
                direction = (dx * (1 - 2 * side), dy * (1 - 2 * side))
                if (
                    flow.quadrant
                    and min(
                        saddle[0] / flow.scale_x + 1e-6 * direction[0] / row[_SIZE],
                        saddle[1] / flow.scale_y + 1e-6 * direction[1] / row[_SIZE + 1],
                    )
                    < 1e-13
                ):
                    continue  # it runs along an axis, or leaves the domain
                end, _ = separatrix_to(flow, patient, saddle, direction, sign, sections, UNRECORDED)
                if end.status == CROSSED:
                    ways[index, 2 * stable + side], places[index, 2 * stable + side] = end.which, end.place
    return ways, places
