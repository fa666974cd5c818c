"""What exists in a portrait, counted in the terms that only a bifurcation changes."""

from typing import NamedTuple

from dynamics.deadline import Deadline
from dynamics.delay.classify import classify_delayed
from dynamics.delay.history import Delayed
from dynamics.flow.old.system import System
from dynamics.portrait.equilibria.search import find_meetings
from dynamics.portrait.results import Equilibrium
from dynamics.portrait.summary import counted, listed
from dynamics.portrait.survey import survey


class Census(NamedTuple):
    description: str
    cycles: int
    generic: bool  # no cycle is semistable and none is in doubt, so this is inside a region


def census(system: System, deadline: Deadline) -> Census:
    if system.delay is not None:
        # Cycles double and collapse on curves that are not computed, so only equilibria can name a region.
        meetings = find_meetings(system, deadline)
        points = [classify_delayed(Delayed(system), root, 1.0).equilibrium for root in meetings.equilibria]
        return Census(_description(system, points, []), 0, True)
    found = survey(system, deadline)
    cycles = ["stable cycle" if cycle.stable else "unstable cycle" for cycle in found.search.cycles]
    generic = not found.search.unresolved and not any(cycle.semistable for cycle in found.search.cycles)
    return Census(_description(system, [site.equilibrium for site in found.sites], cycles), len(cycles), generic)


def _noun(point: Equilibrium) -> str:
    if point.kind == "center":
        return "centre"
    if point.codimension != 0:
        return f"{'attracting ' if point.attracts else ''}degenerate point"
    return (
        "saddle"
        if point.kind == "saddle"
        else "sink"
        if point.attracts
        else "unstable equilibrium"
        if point.jacobian is None
        else "source"
    )


def _description(system: System, points: list[Equilibrium], cycles: list[str]) -> str:
    on_axis = [point for point in points if system.quadrant and min(point.x, point.y) == 0]
    inside = counted(sorted(_noun(point) for point in points if point not in on_axis)) + counted(sorted(cycles))
    words = listed(inside) if inside else "no equilibrium inside" if system.quadrant else "no equilibrium"
    return f"{words}; on the axes {listed(counted(sorted(map(_noun, on_axis))))}" if on_axis else words
