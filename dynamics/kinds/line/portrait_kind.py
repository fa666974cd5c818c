"""What a portrait asks of a single equation."""

import numpy as np

from dynamics.flow.system import System
from dynamics.kinds.kind import Features
from dynamics.kinds.line.background import draw_background
from dynamics.kinds.line.fates import fates_of, ways_out_of
from dynamics.kinds.line.phase_line import PhaseLine, phase_line, singular_roots
from dynamics.kinds.line.rotation import rotation_of
from dynamics.kinds.line.solutions import LinePen, solution
from dynamics.methods.drawing.background import Background
from dynamics.methods.drawing.census import Census, census_of
from dynamics.methods.drawing.fates import COMMON_FATES, Fates, cycle_fate
from dynamics.methods.drawing.journeys import Pen
from dynamics.methods.drawing.orbits import OrbitPlan, rates_of
from dynamics.methods.drawing.ways_out import WaysOut
from dynamics.methods.equilibria.search import Meetings, find_meetings
from dynamics.model.model import Box, Point
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import Cycle, Orbit

_SETTLING = 8.0  # e-folding times of the slowest equilibrium, for which orbits run
_LONGEST_SETTLING = 60.0  # times to cross the frame, at the most
_LAPS_SHOWN = 3.0  # round a circle


class LinePortraits:
    pen: Pen = LinePen()

    def meetings(self, system: System, ledger: Ledger) -> Meetings:
        return find_meetings(system, ledger)

    def features(self, system: System, meetings: Meetings, view: Box, ledger: Ledger) -> tuple[Features, WaysOut]:
        line = phase_line(system, meetings, ledger)
        return Features(line.equilibria, line.singular, cycles=_cycles(line, ledger)), ways_out_of(line)

    def natural_time(self, system: System, features: Features) -> float:
        if features.cycles:
            return _LAPS_SHOWN * max(features.periods)
        slowest = min(rates_of(features.equilibria), default=system.pace)
        return _SETTLING / max(slowest, _SETTLING / _LONGEST_SETTLING * system.pace)

    def background(self, plan: OrbitPlan, meetings: Meetings, ledger: Ledger) -> Background:
        singular = singular_roots(plan.system, meetings, ledger.draft())  # `features` has reported its doubts
        return draw_background(plan, meetings.equilibria, singular, ledger)

    def orbit(self, plan: OrbitPlan, start: Point) -> Orbit:
        return solution(plan, start[0])

    def fates(self, system: System, meetings: Meetings, view: Box, ledger: Ledger) -> Fates:
        line = phase_line(system, meetings, ledger)
        for cycle in _cycles(line, ledger):
            fates = [*COMMON_FATES, cycle_fate(cycle.period, cycle.winding)]
            return Fates(lambda starts: np.full(starts.shape[1], len(COMMON_FATES)), fates, [])
        return fates_of(line)

    def census(self, system: System, meetings: Meetings, ledger: Ledger) -> Census | None:
        line = phase_line(system, meetings, ledger)
        cycles = [(True, one.winding) for one in _cycles(line, ledger)]
        return census_of(system, line.equilibria, line.singular, cycles, ways_out_of(line))


def _cycles(line: PhaseLine, ledger: Ledger) -> tuple[Cycle, ...]:
    rotation = None if line.points else rotation_of(line.system, ledger)
    return () if rotation is None else (rotation,)
