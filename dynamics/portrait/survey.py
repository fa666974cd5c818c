"""The part of a portrait that no view changes: equilibria and cycles, checked against each other."""

from dataclasses import dataclass, replace

from dynamics.deadline import Deadline
from dynamics.flow.old.steps import sample_steps
from dynamics.flow.old.system import System, uses
from dynamics.portrait.cycles.search import CycleSearch, encloses, find_cycles
from dynamics.portrait.equilibria.blow_up import blow_up
from dynamics.portrait.equilibria.classify import Site, classify
from dynamics.portrait.equilibria.multiple_roots import Root
from dynamics.portrait.equilibria.search import Meetings, find_meetings
from dynamics.portrait.landmarks import Landmarks, landmarks_of
from dynamics.portrait.results import SingularPoint


@dataclass(frozen=True)
class Survey:
    meetings: Meetings
    sites: list[Site]
    singular: list[SingularPoint]
    landmarks: Landmarks
    search: CycleSearch


def clearance(system: System, root: Root, meetings: Meetings) -> float:
    others = [other for other in meetings.equilibria + meetings.singular if other is not root]
    return min([1.0, *(system.distance(root[:2], other[:2]) for other in others)])


def survey(system: System, deadline: Deadline, meetings: Meetings | None = None) -> Survey:
    meetings = meetings or find_meetings(system, deadline)
    sites = [classify(system, root, clearance(system, root, meetings), deadline) for root in meetings.equilibria]
    singular = []
    for root in meetings.singular:
        verdict = blow_up(system, root.x, root.y, clearance(system, root, meetings))
        reason = f"The field is undefined or jumps here. {verdict.reason}"
        singular.append(SingularPoint(root.x, root.y, verdict.attracts, reason))
    landmarks = landmarks_of(system, sites, singular)
    search = find_cycles(system, sites, landmarks, deadline)
    sites = [_with_return_map(site, place, search) for place, site in enumerate(sites)]
    return Survey(meetings, sites, singular, landmarks, search)


def _with_return_map(site: Site, place: int, search: CycleSearch) -> Site:
    """A finite Taylor series cannot tell a centre from a very weak focus, but the return map can."""
    point, sign = site.equilibrium, search.inner_signs.get(place, 0)
    undecided = point.attracts is None and point.index == 1
    if undecided and place in search.families and not sign:
        point = replace(point, kind="center", attracts=False, reason=f"{point.reason} Orbits nearby close.")
    elif undecided and sign:
        point = replace(point, attracts=sign < 0, reason=f"{point.reason} Orbits spiral {'in' if sign < 0 else 'out'}.")
    elif point.kind == "center" and sign:
        reason = f"Three Lyapunov coefficients are zero, but orbits nearby spiral {'in' if sign < 0 else 'out'}."
        point = replace(point, kind="weak focus", attracts=sign < 0, reason=reason)
    return replace(site, equilibrium=point)


def doubts(system: System, found: Survey, has_loop: bool) -> list[str]:
    """What the searches left open, and what index theory or Poincaré and Bendixson say is missing."""
    warnings = []
    if found.search.cut_short:
        warnings.append("The search for cycles ran out of its budget, so a cycle may be missing.")
    if found.search.unresolved and not has_loop:
        warnings.append(
            "Orbits spiral toward a closed curve that could not be resolved: by the Poincaré-Bendixson theorem it is "
            "a cycle, or a loop through a saddle."
        )
    for cycle in found.search.cycles:
        outline = sample_steps(cycle.steps, 8)
        left, right, bottom, top = cycle.extent
        near = [site for site in found.sites if left < site.at[0] < right and bottom < site.at[1] < top]
        indices = [site.equilibrium.index for site in near if encloses(outline, site.at)]
        known = None not in indices and not any(encloses(outline, (p.x, p.y)) for p in found.singular)
        if known and sum(index or 0 for index in indices) != 1:
            warnings.append(
                f"The indices inside the cycle of period {cycle.period:.4g} do not add up to 1, "
                "so it surrounds an equilibrium that is not listed."
            )
    if any(site.equilibrium.attracts is None for site in found.sites):
        warnings.append("Whether one of the equilibria attracts could not be decided.")
    if uses(system.rates, ("less", "floor")):
        warnings.append(
            "The field is defined piecewise. Where it jumps, sliding is not followed, and multipliers omit the jump."
        )
    return warnings
