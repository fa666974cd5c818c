"""The cycles and loops that meet no jump and no reset. The smooth kind follows those by its own means."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import product

import numpy as np

from dynamics.flow.tape import bind, values_over
from dynamics.kinds.kind import CycleBranches, DiagramKind
from dynamics.methods.continuation.family import Family
from dynamics.methods.local.equilibrium_branches import Equilibria
from dynamics.model.expression import X, Y

_SHARES_OF_BOX = tuple(product(np.linspace(0, 1, 5).tolist(), repeat=2))


def untouched_cycles(smooth: DiagramKind, family: Family, equilibria: Equilibria) -> tuple[CycleBranches, bool]:
    """Of a field that does not jump; and whether they are all that it has. If so, its doubts are the family's."""
    draft = replace(family, ledger=family.ledger.draft())
    found = smooth.cycle_branches(draft, equilibria)
    lines = [line for line in found.lines if _keep_clear(family, (cycle.features for cycle in line))]
    boxes = zip(found.points, found.extents, strict=True)
    points = [point for point, extent in boxes if _keep_clear(family, [(*extent, *point.p)])]
    if len(lines) < len(found.lines):
        return CycleBranches(lines, points), False
    family.ledger.adopt(draft.ledger.concerns)
    return CycleBranches(lines, points, found.snics, found.closed_families), True


def cycles_within_pieces(smooth: DiagramKind, family: Family, equilibria: Equilibria) -> CycleBranches:
    """Of a field that jumps. A piece with no equilibrium of its own has no cycle to itself."""
    merged = CycleBranches([], [])
    for part in dict.fromkeys(branch.family.part for branch in equilibria.branches):
        piece = family.within(part)
        branches = [branch for branch in equilibria.branches if branch.family.part == part]
        if part is None or part.slides or not any(piece.holds(point) for one in branches for point in one.arc.points):
            continue
        piece = replace(piece, system=replace(piece.system, resets=family.system.resets))
        events = [event for event in equilibria.events if event.kind != "BE" and piece.applies_at(event.point)]
        found, _ = untouched_cycles(smooth, piece, Equilibria(piece, branches, events))
        merged = merged.joined(found)
    return merged


def _keep_clear(family: Family, cycles: Iterable[tuple[float, ...]]) -> bool:
    """Whether the box round each lies in the family's piece, and on one side of each reset: the false side of a wall.

    A cycle is given by its extent and its parameter.
    """
    resets, guards = family.system.resets, family.part.guards if family.part else ()
    left, right, bottom, top, parameter = np.array(list(cycles)).T
    tape = bind(
        (*(reset.condition for reset in resets), *(-guard for guard in guards)), (X, Y, *family.free), family.values
    )
    places = (np.array([left + a * (right - left), bottom + b * (top - bottom), parameter]) for a, b in _SHARES_OF_BOX)
    is_true = np.array([values_over(tape, place) > 0 for place in places])
    may_be_true = np.array([not reset.is_wall for reset in resets] + [False] * len(guards))
    return bool((~is_true.any(axis=0) | (is_true.all(axis=0) & may_be_true[:, None])).all())
