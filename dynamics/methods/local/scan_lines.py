"""Lines across a plane, each searched as a one-parameter problem. Whatever they meet starts a curve."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.methods.continuation.arc import axis
from dynamics.methods.continuation.family import Family, Held, spread
from dynamics.methods.local.branch_events import Event
from dynamics.methods.local.equilibrium_branches import Equilibria, find_equilibrium_branches
from dynamics.methods.local.theory import LocalTheory

LINES = 5  # each way; every other one is searched for cycles and loops too
GAP_SAMPLES = 12  # along one of those, of the gaps between separatrices
_ROOT_SAMPLES = 6  # along each line. They are few, since the lines check one another


class Seed(NamedTuple):
    event: Event  # with the plane's unknowns
    across: Floats  # the direction in the plane along which it was met


class ScanLine(NamedTuple):
    family: Family
    held: Held
    equilibria: Equilibria

    def in_plane(self, unknowns: Floats) -> Floats:
        """A list of the line's unknowns, with the held parameter put in."""
        return np.append(unknowns[:-1], self.family.in_diagram(unknowns))

    def seeds(self) -> list[Seed]:
        across = axis(2, 1 - self.held.which)
        events = (event for event in self.equilibria.events if event.kind != "BT")  # the fold curves find those
        return [Seed(replace(event, point=self.in_plane(event.point)), across) for event in events]


def search_lines(family: Family, theory: LocalTheory, count: int = LINES) -> list[ScanLine]:
    lines = []
    for which in (1, 0):
        for value in spread(family.low[which], family.high[which], count).tolist():
            line = family.line(Held(which, value))
            lines.append(ScanLine(line, Held(which, value), find_equilibrium_branches(line, theory, _ROOT_SAMPLES)))
    return lines


def every_other(lines: list[ScanLine]) -> list[ScanLine]:
    return [*lines[:LINES:2], *lines[LINES::2]]
