"""The portrait of a delay equation, which is a projection of its orbits."""

from functools import cache

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats, Ints
from dynamics.flow.events import Stop
from dynamics.flow.polyline import polyline
from dynamics.flow.steps import Steps
from dynamics.flow.system import System
from dynamics.kinds.delay.attractors import Attractors, Owner
from dynamics.kinds.delay.closed_orbits import closed_orbits
from dynamics.kinds.delay.delayed import Delayed
from dynamics.kinds.delay.periodic import Periodic
from dynamics.kinds.delay.projection import background_of, projected
from dynamics.kinds.delay.unstable_manifold import CLOSE_RETURN, first_return
from dynamics.kinds.delay.unstable_manifold import FAR as FAR_FROM_SADDLE
from dynamics.kinds.kind import Features
from dynamics.methods.drawing.background import Background
from dynamics.methods.drawing.census import Census, census_of
from dynamics.methods.drawing.fates import COMMON_FATES, FAR, FATE_OF_STOP, UNDECIDED, Fates, cycle_fate, fate_of
from dynamics.methods.drawing.orbits import (
    ATTRACTOR_POINTS,
    CYCLE_POINTS,
    SEPARATRIX_POINTS,
    OrbitPlan,
    path_of,
    report_cut_separatrix,
    time_of_turns,
)
from dynamics.methods.drawing.outcomes import Outcome, Way
from dynamics.methods.drawing.ways_out import WaysOut
from dynamics.methods.equilibria.search import Meetings, find_meetings
from dynamics.model.domain import NO_WINDING
from dynamics.model.model import Box, Point
from dynamics.results.doubts import Trouble
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import Cycle, Fate, Loop, Orbit, Path, Separatrix, SingularPoint, loop_attracts

_SEPARATRIX_START = 1e-6  # of the clearance
_SEPARATRIX_TURNS = 10  # enough to show where a spiral leads
_LOOP_GAP = 1e-7  # a separatrix that comes back so near is a loop
_LOOP_TOLERANCE = 1e-12  # of integration, for that gap
_BASIN_TOLERANCE = 1e-5  # of integration. A cell is far coarser
_APERIODIC_FATE = Fate("attractor", "an attractor with no period")


class DelayPortraits:
    def meetings(self, system: System, ledger: Ledger) -> Meetings:
        return find_meetings(system, ledger)

    def features(self, system: System, meetings: Meetings, view: Box, ledger: Ledger) -> tuple[Features, WaysOut]:
        found, cycles = closed_orbits(system, meetings, ledger)
        if found.aperiodic:
            ledger.report(Trouble.APERIODIC)
        if system.jumps:
            ledger.report(Trouble.JUMPS)
        separatrices, loops = _unstable_manifolds(found, view, ledger)
        reason = "The field is undefined or jumps here."
        features = Features(
            equilibria=tuple(site.equilibrium for site in found.sites),
            singular_points=tuple(SingularPoint(root.x, root.y, None, reason) for root in meetings.singular),
            separatrices=tuple(separatrices),
            loops=tuple(loops),
            cycles=tuple(_drawn(found.delayed, cycle, view) for cycle in cycles),
            aperiodic_attractors=tuple(
                _path(found.delayed, steps, view, ATTRACTOR_POINTS) for steps in found.aperiodic
            ),
            delayed=True,
        )
        return features, found.ways_out

    def natural_time(self, system: System, features: Features) -> float:
        return time_of_turns(system, features.equilibria, features.periods)

    def background(self, plan: OrbitPlan, meetings: Meetings, ledger: Ledger) -> Background:
        return background_of(plan.system, plan.view, meetings.may_be_curve, ledger)

    def orbit(self, plan: OrbitPlan, start: Point) -> Orbit:
        delayed = Delayed(plan.system)
        history = delayed.constant(start)
        end, steps = delayed.run(history, plan.limits(start))
        return plan.drawn(start, end.stop, projected(delayed, steps, steps[len(history) :]))

    def fates(self, system: System, meetings: Meetings, view: Box, ledger: Ledger) -> Fates:
        """Over constant histories."""
        found = closed_orbits(system, meetings, ledger).attractors
        delayed, dimension = found.delayed, system.domain.dimension
        points = (site.equilibrium for site in found.sites)
        fates = {Owner("equilibrium", place): fate_of(point, dimension) for place, point in enumerate(points)}
        fates |= {Owner("cycle", place): cycle_fate(cycle.period) for place, cycle in enumerate(found.cycles)}
        fates |= {Owner("attractor", place): _APERIODIC_FATE for place in range(len(found.aperiodic))}
        labels = [len(COMMON_FATES) + list(fates).index(owner) for owner in found.owners]
        limits = system.limits(tolerance=_BASIN_TOLERANCE, far=FAR, steps=budgets.BASIN_STEPS)
        history = delayed.constant((0.0, 0.0))
        constant_x, constant_y = history["x"][:, 0], history["y"][:, 0]

        @cache
        def label(x: float, y: float) -> int:
            constant_x[:], constant_y[:] = x, y
            end, _ = delayed.run(history, limits, found.targets)
            return labels[end.which] if end.stop == Stop.ARRIVED else FATE_OF_STOP.get(end.stop, UNDECIDED)

        def follow(starts: Floats) -> Ints:
            return np.array(list(map(label, starts[0], starts[dimension - 1])))

        return Fates(follow, [*COMMON_FATES, *fates.values()], [], remarks=("Basins are those of constant histories.",))

    def census(self, system: System, meetings: Meetings, ledger: Ledger) -> Census | None:
        """Doubled periods go on for ever within a sliver, so only the cycles of one turn name a region."""
        found = closed_orbits(system, meetings, ledger, of_one_turn=True)
        if any(cycle.semistable for cycle in found.cycles):
            return None
        attractors = found.attractors
        points = [site.equilibrium for site in attractors.sites]
        cycles = [(cycle.attracts, NO_WINDING) for cycle in found.cycles]
        census = census_of(system, points, (), cycles, attractors.ways_out, "unstable equilibrium")
        has_longer_cycle = any(all(one is not other for other in found.cycles) for one in attractors.cycles)
        if has_longer_cycle or attractors.aperiodic or attractors.stays_by_unstable_cycle:
            return census.having_seen([Outcome(Way.IRREGULAR)])
        return census


def _path(delayed: Delayed, steps: Steps, view: Box, most_points: int) -> Path:
    return path_of(delayed.system.domain, projected(delayed, steps, steps), view, most_points)


def _drawn(delayed: Delayed, cycle: Periodic, view: Box) -> Cycle:
    t, x, y = polyline(projected(delayed, cycle.steps, cycle.turn), view, CYCLE_POINTS)
    return Cycle(x, y, t, cycle.attracts, cycle.period, cycle.log_multiplier, cycle.semistable)


def _unstable_manifolds(found: Attractors, view: Box, ledger: Ledger) -> tuple[list[Separatrix], list[Loop]]:
    """Of each saddle with one unstable root. Its stable manifold has infinite dimension, and is not drawn."""
    delayed, domain, lines, loops = found.delayed, found.delayed.system.domain, [], []
    limits = delayed.system.limits(far=FAR_FROM_SADDLE, steps=budgets.SEPARATRIX_STEPS, turns=_SEPARATRIX_TURNS)
    for place, site in enumerate(found.sites):
        unstable = [root.real for root in site.equilibrium.eigenvalues if root.real > 0]
        if len(unstable) != 1 or ledger.out_of_time():
            continue
        vector, _ = delayed.linearised(site.at).eigenvectors(unstable[0], domain.scales)
        for start in (side * _SEPARATRIX_START * site.clearance * vector.real for side in (1, -1)):
            if not domain.contains(*(site.at + start)):
                continue
            back = first_return(delayed, np.array(site.at), start, site.clearance, _LOOP_TOLERANCE)
            if back is not None and abs(back.gap) < _LOOP_GAP and back.nearness < CLOSE_RETURN:
                path = _path(delayed, back.steps, view, SEPARATRIX_POINTS)
                loops.append(Loop(path.x, path.y, "homoclinic", loop_attracts(site.equilibrium)))
            else:
                end, steps = delayed.run(delayed.along_mode(site.at, unstable[0], start), limits)
                report_cut_separatrix(end, domain, view, [other for other in found.sites if other is not site], ledger)
                path = _path(delayed, steps, view, SEPARATRIX_POINTS)
            lines.append(Separatrix(path.x, path.y, False, place))
    return lines, loops
