"""What exists in a portrait, and what its orbits do, in the terms that only a bifurcation changes."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from dynamics.flow.system import System
from dynamics.methods.drawing.nouns import counted, words_for
from dynamics.methods.drawing.outcomes import Outcome, Way, at_point, by_ways_out, on_cycle
from dynamics.methods.drawing.ways_out import WaysOut
from dynamics.model.domain import Domain, Winding
from dynamics.results.portrait import Equilibrium, SingularPoint
from dynamics.results.sentences import listed


class Census(NamedTuple):
    """Two portraits of one region have equal censuses, but for what was `seen`."""

    inside: tuple[str, ...]  # the sort of each equilibrium, in order
    on_edges: tuple[str, ...]
    cycles: tuple[str, ...]  # likewise
    attractors: tuple[Outcome, ...]  # one for each of those that attracts, in order
    seen: frozenset[Outcome]  # what other orbits were seen to do. A sample of orbits can miss some of it
    nothing: str = ""  # what to say if there is no equilibrium or cycle

    @property
    def certain(self) -> "Census":
        """The part that does not depend on which orbits were tried."""
        return self._replace(seen=frozenset())

    @property
    def outcomes(self) -> list[Outcome]:
        return [*self.attractors, *self.seen.difference(self.attractors)]

    def having_seen(self, outcomes: Iterable[Outcome]) -> "Census":
        return self._replace(seen=self.seen.union(outcomes))

    def described(self, domain: Domain) -> str:
        inside = counted(self.inside) + counted(self.cycles)
        if Outcome(Way.IRREGULAR) in self.seen:  # cycles of several turns come and go too often to be counted
            inside.append("an attractor of several turns")
        nothing = self.nothing or ("no equilibrium inside" if domain.has_edges else "no equilibrium")
        words = listed(inside) if inside else nothing
        edge = words_for(domain.dimension).edges
        return f"{words}; {edge} {listed(counted(self.on_edges))}" if self.on_edges else words


def census_of(
    system: System,
    points: Sequence[Equilibrium],
    singular: Iterable[SingularPoint],
    cycles: Sequence[tuple[bool, Winding]],
    ways_out: WaysOut,
    repeller: str = "source",
) -> Census:
    """Each cycle is given by whether it is stable, and its winding. `repeller` names a hyperbolic source."""
    domain = system.domain
    inside: list[str] = []
    on_edges: list[str] = []
    for point in points:
        sort = words_for(domain.dimension).sort_of(point, repeller)
        (inside if domain.is_interior(point.x, point.y) else on_edges).append(sort)
    sorts = (f"{'stable' if stable else 'unstable'} {_sort_of_cycle(domain, winding)}" for stable, winding in cycles)
    attractors = [at_point(system, point) for point in points if point.attracts]
    attractors += [on_cycle(winding) for stable, winding in cycles if stable]
    # No curve marks where a singular point starts to attract.
    seen = by_ways_out(ways_out).union(at_point(system, point) for point in singular if point.attracts)
    return Census(tuple(sorted(inside)), tuple(sorted(on_edges)), tuple(sorted(sorts)), tuple(sorted(attractors)), seen)


def _sort_of_cycle(domain: Domain, winding: Winding) -> str:
    if not any(winding):
        return "cycle"
    if domain.angles[1:]:
        return "{}:{} rotation".format(*winding)
    return "rotation" if sum(winding) > 0 else "backward rotation"
