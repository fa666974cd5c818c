"""Where an equilibrium crosses the edge of the box that is searched. It is no bifurcation, but it parts regions."""

from itertools import product

import numpy as np

from dynamics.arrays import Floats
from dynamics.methods.continuation.arc import FIRST, LAST, axis, trace_both_ways
from dynamics.methods.continuation.coverage import DENSE_CURVES, Coverage
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.snap import PLANE
from dynamics.methods.local.defining import pinned_system
from dynamics.methods.local.scan_lines import search_lines
from dynamics.methods.local.theory import LocalTheory
from dynamics.results.doubts import Trouble

_LINES = 4  # each way. They are few, since an exit only parts regions
_ON_EDGE = 1e-9  # in scales


def exits(family: Family, theory: LocalTheory) -> list[Floats]:
    """Each as a row of the parameters for every point."""
    domain = family.domain
    if domain.is_whole or not theory.has_equilibria:
        return []
    found, coverage = [], Coverage(domain, family.span, DENSE_CURVES)
    sides = list(zip((0, 0, 1, 1), domain.bounds, strict=True))
    for line in search_lines(family, theory, _LINES):
        for (arc, _, own), side, (variable, edge) in product(line.equilibria.branches, (FIRST, LAST), sides):
            start, part = line.in_plane(arc.points[side]), family.within(own.part)
            is_on_edge = abs(start[variable] - edge) < _ON_EDGE * domain.scale[variable]
            if is_on_edge and part.applies_at(start) and not coverage.has(start):
                problem = pinned_system(part, part.system.rates, variable, edge)
                curve = trace_both_ways(problem, start, axis(len(start), line.held.which - 2), family.algebraic_rules())
                if curve is not None and len(curve) > 1:
                    coverage.add(curve.dense)
                    applies = (part.guards_at(curve.dense) > -_ON_EDGE).all(axis=0) if part.part else True
                    found.append(np.where(applies, curve.dense[:, PLANE].T, np.nan).T)
                elif domain.is_interior(*start[:2]):
                    family.report(Trouble.CURVE_NOT_STARTED, start, "exit")
    return found
