"""What a portrait asks of a field that jumps, or has resets.

The smooth kind does most of the work, since the system's orbits cross jumps and slide by themselves.
"""

from dataclasses import replace

import numpy as np

from dynamics.flow.general.motion import without_collapse
from dynamics.flow.system import System
from dynamics.kinds.kind import Features, SmoothPortraits
from dynamics.kinds.switching.reset_search import search_resets
from dynamics.kinds.switching.resets import before_resets, fates_with_resets
from dynamics.kinds.switching.resting import END_OF_REST, meetings_of
from dynamics.kinds.switching.sliding_cycles import with_sliding_cycles
from dynamics.kinds.switching.thresholds import lines_of
from dynamics.methods.drawing.background import Background
from dynamics.methods.drawing.census import Census, census_of
from dynamics.methods.drawing.fates import Fates
from dynamics.methods.drawing.journeys import past_of, traced
from dynamics.methods.drawing.orbits import OrbitPlan
from dynamics.methods.drawing.outcomes import Outcome, Way, at_point, by_ways_out
from dynamics.methods.drawing.ways_out import WaysOut
from dynamics.methods.equilibria.search import Meetings
from dynamics.model.model import Box, Point
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import Cycle, EquilibriumCurve, Orbit, Path, PseudoEquilibrium


class SwitchingPortraits:
    def __init__(self, smooth: SmoothPortraits) -> None:
        self._smooth = smooth

    def meetings(self, system: System, ledger: Ledger) -> Meetings:
        return meetings_of(system, ledger)

    def features(self, system: System, meetings: Meetings, view: Box, ledger: Ledger) -> tuple[Features, WaysOut]:
        features, ways_out = self.of_field(system, meetings, view, ledger)
        if not system.resets:
            return features, ways_out
        (period_map, found), pen = search_resets(system, features, ledger, is_thorough=True), self._smooth.pen
        cycles = (period_map.cycle_of(one, pen, view) for one in sorted(found.periodic, key=lambda one: one.period))
        families = (period_map.cycle_of(one, pen, view) for one in found.family)
        found.ways_out.rests_on_jump = ways_out.rests_on_jump
        features = replace(
            features,
            cycles=(*features.cycles, *cycles),
            closed_families=(*features.closed_families, *(Path(cycle.x, cycle.y) for cycle in families)),
            aperiodic_attractors=tuple(cloud.as_attractor(system.domain) for cloud in found.clouds),
        )
        return features, found.ways_out

    def of_field(self, system: System, meetings: Meetings, view: Box, ledger: Ledger) -> tuple[Features, WaysOut]:
        """Without the orbits that are reset."""
        features, ways_out = self._smooth.features(system, meetings, view, ledger)
        on_jumps = [point for point in features.singular_points if isinstance(point, PseudoEquilibrium)]
        cycles = list(map(_with_slide, features.cycles)) if system.domain.dimension > 1 else list(features.cycles)
        if system.jumps and system.domain.dimension > 1:
            cycles = with_sliding_cycles(system, cycles, view)
            ways_out.rests_on_jump = (
                any(one.attracts for one in lines_of(system, system.domain.frame).at_rest)
                if any(point.kind == END_OF_REST for point in on_jumps)
                else False
            )
        features = replace(
            features,
            cycles=tuple(cycles),
            singular_points=tuple(point for point in features.singular_points if point not in on_jumps),
            pseudo_equilibria=tuple(point for point in on_jumps if point.kind != END_OF_REST),
        )
        return before_resets(system, features) if system.resets else features, ways_out

    def natural_time(self, system: System, features: Features) -> float:
        return self._smooth.natural_time(system, features)

    def background(self, plan: OrbitPlan, meetings: Meetings, ledger: Ledger) -> Background:
        background, lines = self._smooth.background(plan, meetings, ledger), lines_of(plan.system, plan.view)
        at_rest = (
            EquilibriumCurve(one.x, one.y, np.full_like(one.x, 1 if one.attracts else -1)) for one in lines.at_rest
        )
        curves = (*background.equilibrium_curves, *at_rest)
        return background._replace(
            equilibrium_curves=curves, thresholds=tuple(lines.thresholds), sliding=tuple(lines.sliding)
        )

    def orbit(self, plan: OrbitPlan, start: Point) -> Orbit:
        has_past = plan.system.domain.dimension > 1 and not plan.system.resets
        return replace(traced(plan, start, self._smooth.pen), backward=past_of(plan, start) if has_past else None)

    def fates(self, system: System, meetings: Meetings, view: Box, ledger: Ledger) -> Fates:
        if not system.resets:
            return self._smooth.fates(system, meetings, view, ledger)
        features, _ = self.of_field(system, meetings, view, ledger)
        period_map, found = search_resets(system, features, ledger, is_thorough=True)
        return fates_with_resets(period_map, features, found)

    def census(self, system: System, meetings: Meetings, ledger: Ledger) -> Census | None:
        """Patterns of several resets come and go at curves that crowd together, so they are not counted."""
        features, ways_out = self.of_field(system, meetings, system.domain.frame, ledger)
        cycles = [(cycle.stable, cycle.winding) for cycle in features.cycles]
        # With resets, an orbit that the field alone would carry off is brought back.
        own_ways = WaysOut(rests_on_jump=ways_out.rests_on_jump) if system.resets else ways_out
        census = census_of(system, features.equilibria, features.singular_points, cycles, own_ways)
        rests = features.pseudo_equilibria
        census = census._replace(
            inside=tuple(sorted((*census.inside, *(one.kind for one in rests)))),
            attractors=tuple(sorted((*census.attractors, *(at_point(system, one) for one in rests if one.attracts)))),
        )
        if not system.resets:
            return census
        _, found = search_resets(system, features, ledger, is_thorough=False)
        simple = (one for one in found.periodic if one.order == 1)
        sorts = ("stable cycle" if one.attracts else "unstable cycle" for one in simple)
        census = census._replace(cycles=tuple(sorted((*census.cycles, *sorts)))).having_seen(
            by_ways_out(found.ways_out)
        )
        keeps_resetting = found.stays_unsettled or any(one.attracts for one in found.periodic)
        return census.having_seen([Outcome(Way.RESETS)]) if keeps_resetting else census


def _with_slide(cycle: Cycle) -> Cycle:
    exponent = without_collapse(cycle.log_multiplier)
    return replace(cycle, log_multiplier=exponent, slides=exponent != cycle.log_multiplier)
