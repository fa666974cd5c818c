"""What a portrait asks of equations that depend on the time. With periodic forcing it is the stroboscopic map."""

import math

import numpy as np

from dynamics.flow.system import System
from dynamics.kinds.forced.manifolds import manifolds_of
from dynamics.kinds.forced.rest import curves_of_rest, factors_of_rest
from dynamics.kinds.forced.strobe import StroboscopicMap
from dynamics.kinds.kind import Features, SmoothPortraits
from dynamics.methods.drawing.background import Background
from dynamics.methods.drawing.census import Census
from dynamics.methods.drawing.fates import COMMON_FATES, Fates
from dynamics.methods.drawing.journeys import marks_of, traced
from dynamics.methods.drawing.nouns import noun_of
from dynamics.methods.drawing.orbits import USUAL_PERIOD, OrbitPlan
from dynamics.methods.drawing.outcomes import Outcome, Way, by_ways_out
from dynamics.methods.drawing.ways_out import WaysOut
from dynamics.methods.equilibria.search import Meetings
from dynamics.methods.maps.basins import follower, trap_on, trap_round
from dynamics.methods.maps.periodic import Periodic
from dynamics.methods.maps.search import MapSearch
from dynamics.model.derivative import differentiate, has_constant_jacobian
from dynamics.model.expression import TIME, ZERO, evaluate
from dynamics.model.forcing import timed_nodes
from dynamics.model.model import Box, Point
from dynamics.model.natural_scales import natural_scales
from dynamics.results.doubts import Trouble
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import Fate, Orbit, Path
from dynamics.results.sentences import place_in_words

_FINEST_BASINS = 2  # cells, since their edges are often fractal
_STILL = 1e-6  # in scales: the size of a periodic orbit that is only a point
_PAST_LAST = 1.5  # times the last time that the equations name, for which orbits run
# By the number of variables. One is drawn against the time, where more would crowd.
_PERIODS_SHOWN = {1: 5, 2: 60}  # of the forcing
_TURNS_AFTER_DRIVE = {1: 1, 2: 3}


class ForcedPortraits:
    def __init__(self, frozen_in_time: SmoothPortraits) -> None:
        """That kind draws the field at one time."""
        self._frozen = frozen_in_time

    def meetings(self, system: System, ledger: Ledger) -> Meetings:
        return Meetings([], [], False)

    def features(self, system: System, meetings: Meetings, view: Box, ledger: Ledger) -> tuple[Features, WaysOut]:
        at = system.values[TIME]
        if system.period is None:
            return Features(at=at), WaysOut()
        period_map = StroboscopicMap(system)
        found = MapSearch(period_map, ledger).run()
        periodic = sorted(found.periodic, key=_simplest_first)
        saddles = {place: one for place, one in enumerate(periodic) if one.is_saddle}
        saddles = {place: one for place, one in saddles.items() if one.order == 1 or not found.clouds}
        families = [period_map.cycle_of(one, self._frozen.pen, view) for one in found.family]
        if factors_of_rest(system):  # those that stand still are drawn as a curve of equilibria
            families = [one for one in families if system.domain.distance((np.ptp(one.x), np.ptp(one.y))) > _STILL]
        features = Features(
            separatrices=tuple(manifolds_of(period_map, saddles, view, ledger)),
            cycles=tuple(period_map.cycle_of(one, self._frozen.pen, view) for one in periodic),
            closed_families=tuple(Path(cycle.x, cycle.y) for cycle in families),
            aperiodic_attractors=tuple(cloud.as_attractor(system.domain) for cloud in found.clouds),
            at=at,
            forcing_period=period_map.period,
        )
        return features, found.ways_out

    def natural_time(self, system: System, features: Features) -> float:
        if system.period is None:
            return _time_of_drive(system.at({TIME: 0.0}))
        return _PERIODS_SHOWN[system.domain.dimension] * evaluate(system.period, system.values)

    def background(self, plan: OrbitPlan, meetings: Meetings, ledger: Ledger) -> Background:
        """At one instant the field may well be zero, so only what is at rest at all times is an equilibrium."""
        if not marks_of(plan.system, plan.time).is_complete:
            ledger.report(Trouble.PULSES_BUDGET)
        curves = () if plan.system.period is None else curves_of_rest(plan.system, plan.view, ledger.draft())
        if curves:
            ledger.report(Trouble.CURVE_OF_EQUILIBRIA)
        return self._frozen.background(plan, meetings, ledger.draft())._replace(equilibrium_curves=curves)

    def orbit(self, plan: OrbitPlan, start: Point) -> Orbit:
        return traced(plan, start, self._frozen.pen)

    def fates(self, system: System, meetings: Meetings, view: Box, ledger: Ledger) -> Fates:
        fates, traps = list(COMMON_FATES), []
        if system.period is None:
            return Fates(lambda starts: np.zeros(starts.shape[1], int), fates, [])
        period_map = StroboscopicMap(system)
        found = MapSearch(period_map, ledger).run()
        for one in (one for one in sorted(found.periodic, key=_simplest_first) if one.attracts):
            traps.append(trap_round(period_map, one, len(fates)))
            place = place_in_words(
                system.domain.wrapped(*system.domain.in_plane(one.point))[: system.domain.dimension], 3
            )
            fates.append(
                Fate("cycle", f"the {noun_of(period_map.cycle_of(one, self._frozen.pen, view))} through {place}")
            )
        for cloud in found.clouds:
            traps.append(trap_on(period_map.space, cloud, len(fates)))
            fates.append(
                Fate("attractor", "the attractor" if cloud.kind == "undecided" else f"the {cloud.kind} attractor")
            )
        return Fates(follower(period_map, traps), fates, [], _FINEST_BASINS)

    def census(self, system: System, meetings: Meetings, ledger: Ledger) -> Census | None:
        """Subharmonics come and go at curves that crowd together, so they count only on a circle."""
        period_map = StroboscopicMap(system)
        found = MapSearch(period_map, ledger, is_thorough=False).run()
        is_circle = period_map.space.is_circle
        counted = [one for one in found.periodic if one.order == 1 or is_circle]
        census = Census((), (), tuple(sorted(map(_sort_of, counted))), (), frozenset(), "no periodic response")
        if counted and not is_circle and has_constant_jacobian(system.rates):
            # In a linear system every orbit has the stability of the one response.
            return census._replace(
                attractors=(Outcome(Way.STABLE if counted[0].log_multiplier <= 0 else Way.RESONANCE),)
            )
        attractors = tuple(sorted(_outcome_on(one) for one in counted if one.attracts))
        census = census._replace(attractors=attractors).having_seen(by_ways_out(found.ways_out))
        if attractors:
            return census
        if is_circle:
            return census.having_seen([Outcome(Way.DRIFT)])
        if found.family or any(one.log_multiplier == 0 for one in counted):
            return census.having_seen([Outcome(Way.BOUNDED)])
        stays = found.stays_unsettled or any(one.attracts for one in found.periodic)
        return census.having_seen([Outcome(Way.IRREGULAR)]) if stays else census


def _time_of_drive(system: System) -> float:
    """Past the last time that the equations name, such as the end of a pulse."""
    *_, own = natural_scales(system.true_rates, system.values, [*system.domain.scale, 1.0], TIME)
    clocks = [node.args[-1] - node.args[0] if node.op == "less" else node for node in timed_nodes(system.formulas)]
    roots = [
        evaluate(-clock / slope, {**system.values, TIME: 0.0})
        for clock, slope in zip(clocks, differentiate(clocks, TIME), strict=True)
        if not clock.varies and slope is not ZERO and not timed_nodes([slope])
    ]
    last = max((root for root in roots if 0 < root < math.inf), default=0.0)
    settling = USUAL_PERIOD / system.pace * _TURNS_AFTER_DRIVE[system.domain.dimension]
    return max(_PAST_LAST * last, last + settling) if last else max(math.pi * own, settling)


def _outcome_on(periodic: Periodic) -> Outcome:
    if any(periodic.winding) or periodic.order > 1:
        return Outcome(Way.LOCKING, (sum(periodic.winding), periodic.order))
    return Outcome(Way.RESPONSE)


def _simplest_first(periodic: Periodic) -> tuple[float, ...]:
    x, *others = periodic.point
    return periodic.order, round(x, 9), *others


def _sort_of(periodic: Periodic) -> str:
    exponent = periodic.log_multiplier
    stability = (
        "stable" if exponent < 0 else "neutral" if exponent == 0 else "saddle" if periodic.is_saddle else "unstable"
    )
    if any(periodic.winding) or periodic.order > 1:
        return f"{stability} {sum(periodic.winding)}:{periodic.order} locking"
    return f"{stability} response"
