"""What exists in a portrait, counted in the terms that only a bifurcation changes."""

from collections.abc import Iterable
from typing import NamedTuple

from dynamics.methods.drawing.summary import counted
from dynamics.model.domain import Domain
from dynamics.results.portrait import Equilibrium
from dynamics.results.sentences import listed


class Census(NamedTuple):
    """Two portraits of one region have equal censuses."""

    inside: tuple[str, ...]  # the sort of each equilibrium, in order
    on_edges: tuple[str, ...]
    cycles: tuple[bool, ...]  # whether each is stable

    def described(self, domain: Domain) -> str:
        cycles = sorted("stable cycle" if stable else "unstable cycle" for stable in self.cycles)
        inside = counted(self.inside) + counted(cycles)
        words = listed(inside) if inside else "no equilibrium inside" if domain.has_edges else "no equilibrium"
        return f"{words}; on the axes {listed(counted(self.on_edges))}" if self.on_edges else words


def census_of(domain: Domain, points: Iterable[Equilibrium], cycles: Iterable[bool], repeller: str) -> Census:
    """`repeller` names a hyperbolic point that is no sink and no saddle."""
    inside: list[str] = []
    on_edges: list[str] = []
    for point in points:
        (inside if domain.is_interior(point.x, point.y) else on_edges).append(_sort_of(point, repeller))
    return Census(tuple(sorted(inside)), tuple(sorted(on_edges)), tuple(sorted(cycles)))


def _sort_of(point: Equilibrium, repeller: str) -> str:
    if point.kind == "center":
        return "centre"
    if point.codimension != 0:
        return f"{'attracting ' if point.attracts else ''}degenerate point"
    if point.kind == "saddle":
        return "saddle"
    return "sink" if point.attracts else repeller
