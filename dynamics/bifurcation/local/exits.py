"""Where an equilibrium crosses the edge of the box that is searched. It is no bifurcation, but it parts regions."""

from dataclasses import replace

import numpy as np

from dynamics.arrays import Floats
from dynamics.bifurcation.engine.arc import trace_both_ways
from dynamics.bifurcation.engine.coverage import Coverage
from dynamics.bifurcation.engine.family import Family
from dynamics.bifurcation.local.defining import algebraic, axis
from dynamics.bifurcation.local.equilibrium_branches import find_equilibrium_branches, spread
from dynamics.model.expression import X, Y, symbol

_EDGE = symbol("#edge")
_LINES, _SAMPLES = 4, 5


def exits(family: Family) -> list[tuple[Floats, Floats]]:
    system = family.system
    if system.search[1] - system.search[0] > 10 * system.scale[0]:
        return []
    found, coverage = [], Coverage(family)
    for varied in (0, 1):
        for held in spread(family.low[1 - varied], family.high[1 - varied], _LINES):
            line = replace(family.line(varied, held), warnings=[])
            ends = [end for arc, _ in find_equilibrium_branches(line, _SAMPLES).arcs for end in arc.points[[0, -1]]]
            for end, (side, edge) in ((end, side) for end in ends for side in enumerate(system.search)):
                start = np.array([*end[:2], *(end[2], held)[:: 1 - 2 * varied]])
                if abs(end[side // 2] - edge) < 1e-9 * system.scale[side // 2] and coverage.lacks(start[None])[0]:
                    problem = algebraic(family, (*system.rates, (X, Y)[side // 2] - _EDGE), borders={_EDGE: edge})
                    arc = trace_both_ways(problem, start, axis(4, 3 - varied), family.algebraic_rules())
                    if arc is not None and len(arc.rows) > 1:
                        coverage.add(arc.dense)
                        found.append((arc.dense[:, 2], arc.dense[:, 3]))
    return found
