"""The points at which orbits can end, and those that cycles can surround."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from dynamics.flow.events import Target, Targets, as_targets
from dynamics.flow.system import System
from dynamics.kinds.planar.classify import SINKS, SOURCES
from dynamics.methods.equilibria.site import Site
from dynamics.model.domain import Winding
from dynamics.model.model import Point
from dynamics.results.portrait import SingularPoint

FORWARD, BACKWARD = 1, -1

# An orbit has arrived within these shares of a point's clearance.
_NODE_RADIUS = 1e-6
_DEGENERATE_RADIUS = 1e-7  # a degenerate point is approached too slowly to wait for less
_CORNER_RADIUS = 1e-12  # in scales: a cycle can pass exponentially close to a point that repels only on some sides


class Elsewhere(Enum):
    """Where an orbit went, if not to a point of the portrait."""

    OUTSIDE = auto()  # to infinity, or to an edge of the domain
    BEHIND = auto()  # likewise, but at the end of a cylinder from which the search has come
    ON_LINE = auto()  # onto or over an invariant line, which only rounding lets it reach
    UNKNOWN = auto()
    CUT_SHORT = auto()  # by its budget


# A number is a place in the list of equilibria and then singular points. With a winding it is a copy of that point.
Destination = int | tuple[int, Winding] | Elsewhere


class Centre(NamedTuple):
    place: int
    at: Point


@dataclass(frozen=True)
class Landmarks:
    """The dictionaries are by the direction of time."""

    targets: dict[int, Targets]
    destinations: dict[int, list[Destination]]  # one for each target
    centres: list[Centre]


class _Point(NamedTuple):
    at: Point
    radii: dict[int, float]  # for each direction of time in which orbits can end there
    may_be_circled: bool


def landmarks_of(system: System, sites: list[Site], singular: list[SingularPoint]) -> Landmarks:
    domain = system.domain
    points = [*map(_equilibrium, sites), *map(_singular, singular)]
    targets: dict[int, list[Target]] = {FORWARD: [], BACKWARD: []}
    destinations: dict[int, list[Destination]] = {FORWARD: [], BACKWARD: []}
    centres, (scale_x, scale_y) = [], domain.scale
    for place, point in enumerate(points):
        is_inside = domain.is_interior(*point.at)
        for direction, radius in point.radii.items():
            targets[direction].append(Target(*point.at, radius * scale_x, radius * scale_y))
            destinations[direction].append(place if is_inside else Elsewhere.OUTSIDE)
        is_on_barrier = any(is_bound and at == 0 for is_bound, at in zip(system.invariant_axes, point.at, strict=True))
        if is_inside and point.may_be_circled and not is_on_barrier:
            centres.append(Centre(place, point.at))
    return Landmarks({direction: as_targets(found) for direction, found in targets.items()}, destinations, centres)


def _equilibrium(site: Site) -> _Point:
    point = site.equilibrium
    if point.kind in SINKS + SOURCES:
        radius = _NODE_RADIUS * site.clearance
    else:
        radius = _DEGENERATE_RADIUS * site.clearance if point.attracts else _CORNER_RADIUS
    may_repel = point.kind in (*SOURCES, "degenerate") or (point.kind == "saddle-node" and not point.attracts)
    directions = [FORWARD] if point.attracts else []
    if may_repel:
        directions.append(BACKWARD)
    return _Point(site.at, dict.fromkeys(directions, radius), point.index is None or point.index > 0)


def _singular(point: SingularPoint) -> _Point:
    radii = dict.fromkeys((FORWARD, BACKWARD), _DEGENERATE_RADIUS) if point.attracts else {BACKWARD: _CORNER_RADIUS}
    return _Point((point.x, point.y), radii, True)
