"""Everything along one parameter that needs orbits."""

from itertools import pairwise

from dynamics.kinds.kind import CycleBranches
from dynamics.kinds.planar.diagrams.closed_families import closed_families
from dynamics.kinds.planar.diagrams.connection import Connection
from dynamics.kinds.planar.diagrams.cycle_finder import CycleFinder, Sighting, sighting_of
from dynamics.kinds.planar.diagrams.tongues import locked_values
from dynamics.methods.continuation.family import Family, spread
from dynamics.methods.local.equilibrium_branches import Equilibria
from dynamics.results.diagrams import special_point
from dynamics.results.doubts import Trouble

_PORTRAITS = 7  # along the range, whose cycles start branches
_GAP_SAMPLES = 41  # along the range, in the scan for connections
_CLOSER_LOOKS = 5
_NARROWEST = 1e-5  # of the range: between events that are closer, no portrait is taken


def all_cycle_branches(family: Family, equilibria: Equilibria) -> CycleBranches:
    finder, (low,), (high,) = CycleFinder(family, equilibria), family.low, family.high
    finder.from_hopf_points()
    # Whole portraits show the cycles that no Hopf point in the range gives rise to.
    events = sorted(event.point[-1] for event in equilibria.events)
    between = [(a + b) / 2 for a, b in pairwise([low, *events, high]) if b - a > _NARROWEST * (high - low)]
    sightings: dict[float, Sighting] = {}

    def look(value: float) -> None:
        sightings[value] = sighting_of(family, [value])
        finder.from_cycles(sightings[value].cycles, value)

    for value in [*spread(low, high, _PORTRAITS).tolist(), *between, *locked_values(family)]:
        look(value)
    finder.from_connections(_GAP_SAMPLES)
    for _ in range(_CLOSER_LOOKS):
        for value in _unexplained_changes(finder, events, sightings):
            look(value)
    for value in _unexplained_changes(finder, events, sightings):
        family.report(Trouble.UNEXPLAINED_CHANGE, [value])
    finder.report_what_is_left()
    loops = [special_point(loop.kind, loop.point[-1:], loop.point) for loop in _events(finder.connections)]
    points = loops + [fold.special_point for fold in finder.folds]
    return CycleBranches(finder.lines, points, finder.snics, list(closed_families(family, finder.hopf_points)))


def _unexplained_changes(finder: CycleFinder, events: list[float], sightings: dict[float, Sighting]) -> list[float]:
    """Midway between neighbouring portraits that have other cycles, with no point and no end of a branch between."""
    known = [*events, *(one.parameter for one in finder.connections), *(one.parameter for one in finder.folds)]
    known += [point.parameter for line in finder.lines for point in (line[0], line[-1])]
    return [
        (low + high) / 2
        for low, high in pairwise(sorted(sightings))
        if sightings[low].contradicts(sightings[high]) and not any(low <= value <= high for value in known)
    ]


def _events(connections: list[Connection]) -> list[Connection]:
    """The two loops of a figure-eight are one event."""
    kept: list[Connection] = []
    for connection in connections:
        kept += [] if any(map(connection.coincides_with, kept)) else [connection]
    return kept
