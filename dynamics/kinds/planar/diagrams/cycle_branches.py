"""Everything along one parameter that needs orbits."""

from itertools import pairwise

from dynamics.kinds.kind import CycleBranches
from dynamics.kinds.planar.diagrams.closed_families import closed_families
from dynamics.kinds.planar.diagrams.connection import Connection
from dynamics.kinds.planar.diagrams.cycle_tracer import PlanarTracer
from dynamics.kinds.planar.diagrams.sightings import Sighting, sighting_of
from dynamics.kinds.planar.diagrams.tongues import locked_values
from dynamics.methods.continuation.family import Family
from dynamics.methods.cycles.branch_finder import BranchFinder, values_for_portraits
from dynamics.methods.local.equilibrium_branches import Equilibria
from dynamics.results.diagrams import special_point
from dynamics.results.doubts import Trouble

_PORTRAITS = 7  # along the range, whose cycles start branches
_GAP_SAMPLES = 41  # along the range, in the scan for connections
_CLOSER_LOOKS = 5  # halvings, between two portraits that differ for no known reason
_NARROWEST = 1e-5  # of the range: between events that are closer, no portrait is taken


def all_cycle_branches(family: Family, equilibria: Equilibria) -> CycleBranches:
    tracer = PlanarTracer(family, equilibria)
    finder, sightings = BranchFinder(tracer), dict[float, Sighting]()

    def look(value: float) -> None:
        sightings[value] = sighting_of(family, [value])
        finder.add_through(tracer.seeds(sightings[value].cycles, value))

    def unexplained_changes() -> list[float]:
        known = [event.point[-1] for event in equilibria.events]
        known += [one.parameter for one in tracer.connections] + [one.parameter for one in finder.events]
        known += [point.parameter for line in finder.lines for point in (line[0], line[-1])]
        return _changes_between(sightings, known)

    finder.add_from_hopf_points()
    # Whole portraits show the cycles that no Hopf point in the range gives rise to.
    for value in [*values_for_portraits(equilibria, _PORTRAITS, _NARROWEST), *locked_values(family)]:
        look(value)
    finder.add_through(tracer.seeds_beside_loops(finder.trails, _GAP_SAMPLES))
    for _ in range(_CLOSER_LOOKS):
        for value in unexplained_changes():
            look(value)
    for value in unexplained_changes():
        family.report(Trouble.UNEXPLAINED_CHANGE, [value])
    finder.report_unreached_hopf_points()
    loops = _events(tracer.connections)
    return CycleBranches(
        lines=finder.lines,
        points=[special_point(loop.kind, loop.point[-1:], loop.point) for loop in loops] + finder.points(),
        snics=tracer.snics,
        closed_families=list(closed_families(family, tracer.hopf_points)),
        extents=[loop.extent for loop in loops] + [fold.cycle.extent for fold in finder.events],
    )


def _changes_between(sightings: dict[float, Sighting], known: list[float]) -> list[float]:
    """Midway between neighbouring portraits that have other cycles, with none of the known values between them."""
    return [
        (low + high) / 2
        for low, high in pairwise(sorted(sightings))
        if sightings[low].contradicts(sightings[high]) and not any(low <= value <= high for value in known)
    ]


def _events(connections: list[Connection]) -> list[Connection]:
    """The two loops of a figure-eight are one event."""
    kept: list[Connection] = []
    for connection in connections:
        if not any(map(connection.coincides_with, kept)):
            kept.append(connection)
    return kept
