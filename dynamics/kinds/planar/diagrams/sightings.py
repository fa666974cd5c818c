"""The cycles of one whole portrait, which start branches and check the diagram."""

from typing import NamedTuple

from dynamics.flow.outline import Outline
from dynamics.kinds.planar.cycles.findings import ClosedOrbit
from dynamics.kinds.planar.shooting.shots import SAMPLES_PER_STEP
from dynamics.kinds.planar.survey import survey
from dynamics.methods.continuation.family import Family
from dynamics.methods.equilibria.search import find_meetings
from dynamics.model.domain import Coordinates


class Sighting(NamedTuple):
    """What one whole portrait shows."""

    cycles: list[Outline]  # in the order of time
    equilibria: int
    is_sure: bool

    def contradicts(self, other: "Sighting") -> bool:
        """If no bifurcation lies between them. An equilibrium that leaves a bounded search takes its cycles along."""
        ours, theirs = (sorted(cycle.log_multiplier < 0 for cycle in one.cycles) for one in (self, other))
        return self.is_sure and other.is_sure and self.equilibria == other.equilibria and ours != theirs


def sighting_of(family: Family, parameters: Coordinates) -> Sighting:
    system, ledger = family.at(parameters), family.ledger_at(parameters)
    draft, cycles = ledger.draft(), list[ClosedOrbit]()
    meetings = find_meetings(system, draft)
    points = meetings.equilibria + meetings.singular
    if system.domain.angles or any(system.domain.is_interior(*root.at) for root in points):
        cycles = survey(system, meetings, draft).closed.cycles
    ledger.adopt(draft.concerns)
    outlines = [(Outline.of(one.steps, SAMPLES_PER_STEP), one.direction) for one in cycles if not one.semistable]
    return Sighting(
        [outline if direction > 0 else outline.reversed() for outline, direction in outlines],
        len(meetings.equilibria),
        not draft.concerns and not ledger.out_of_time() and len(outlines) == len(cycles),
    )
