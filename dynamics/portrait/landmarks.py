"""The points at which orbits can end, and those that cycles can surround."""

from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.old.system import System
from dynamics.portrait.equilibria.classify import SINKS, SOURCES, Site
from dynamics.portrait.results import SingularPoint, Vector

OUTSIDE, UNKNOWN, CUT_SHORT = -1, -2, -3  # other fates are the place of an equilibrium in the list


class Landmarks(NamedTuple):
    """Where orbits can end. Each row of `targets[direction]` is an ellipse, with its fate in `fates[direction]`."""

    targets: dict[int, Floats]
    fates: dict[int, list[int]]
    centres: list[tuple[int, Vector]]


def landmarks_of(system: System, sites: list[Site], singular: list[SingularPoint]) -> Landmarks:
    rows: dict[int, list[tuple[float, ...]]] = {1: [], -1: []}
    fates: dict[int, list[int]] = {1: [], -1: []}
    centres = []
    points = [
        (site.at, site.clearance, site.equilibrium.attracts, site.equilibrium.kind, site.equilibrium.index)
        for site in sites
    ]
    points += [((point.x, point.y), 1.0, point.attracts, "singular", None) for point in singular]
    for place, ((x, y), clearance, attracts, kind, index) in enumerate(points):
        on_edge = system.quadrant and (x == 0 or y == 0)
        radius = clearance * (1e-6 if kind in SINKS + SOURCES else 1e-7)
        repels = kind in SOURCES or kind in ("singular", "degenerate") or (kind == "saddle-node" and not attracts)
        for direction in [1] * bool(attracts) + [-1] * repels:
            # A cycle can pass exponentially close to a corner that does not attract from every side.
            near = radius if kind in SINKS + SOURCES or attracts else 1e-12
            rows[direction].append((x, y, near * system.scale[0], near * system.scale[1]))
            fates[direction].append(OUTSIDE if on_edge else place)
        if not on_edge and (index is None or index > 0):
            centres.append((place, (x, y)))
    return Landmarks({key: np.array(value).reshape(-1, 4) for key, value in rows.items()}, fates, centres)
