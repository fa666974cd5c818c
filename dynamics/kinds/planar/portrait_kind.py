"""What a portrait asks of an ordinary planar equation."""

from dynamics.flow.system import System
from dynamics.kinds.kind import Features
from dynamics.kinds.planar.basins import fates_of
from dynamics.kinds.planar.portrait import features_of, trace_orbit, ways_out_of
from dynamics.kinds.planar.survey import survey
from dynamics.methods.drawing.background import Background, draw_background
from dynamics.methods.drawing.census import Census, census_of
from dynamics.methods.drawing.fates import Fates
from dynamics.methods.drawing.journeys import Pen
from dynamics.methods.drawing.nullclines import equilibrium_curves, find_nullclines
from dynamics.methods.drawing.orbits import OrbitPlan, time_of_turns
from dynamics.methods.drawing.outcomes import Outcome, Way
from dynamics.methods.drawing.ways_out import WaysOut
from dynamics.methods.equilibria.search import Meetings, find_meetings
from dynamics.model.model import Box, Point
from dynamics.results.doubts import Trouble
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import Orbit


class PlanarPortraits:
    pen = Pen()

    def meetings(self, system: System, ledger: Ledger) -> Meetings:
        return find_meetings(system, ledger)

    def features(self, system: System, meetings: Meetings, view: Box, ledger: Ledger) -> tuple[Features, WaysOut]:
        found = survey(system, meetings, ledger)
        return features_of(found, view, ledger), ways_out_of(found, ledger)

    def natural_time(self, system: System, features: Features) -> float:
        return time_of_turns(system, features.equilibria, features.periods)

    def background(self, plan: OrbitPlan, meetings: Meetings, ledger: Ledger) -> Background:
        return draw_background(plan.system, plan.view, meetings.may_be_curve, ledger)

    def orbit(self, plan: OrbitPlan, start: Point) -> Orbit:
        return trace_orbit(plan, start)

    def fates(self, system: System, meetings: Meetings, view: Box, ledger: Ledger) -> Fates:
        return fates_of(survey(system, meetings, ledger), view, ledger)

    def census(self, system: System, meetings: Meetings, ledger: Ledger) -> Census | None:
        draft = ledger.draft()
        found = survey(system, meetings, draft)
        if draft.has(Trouble.UNRESOLVED_CYCLE) or any(cycle.semistable for cycle in found.closed.cycles):
            return None
        ledger.adopt(draft.concerns)
        points, ways_out = [site.equilibrium for site in found.sites], ways_out_of(found, ledger)
        cycles = [(cycle.stable, cycle.winding) for cycle in found.closed.cycles]
        curves, frame = [], system.domain.frame
        if meetings.may_be_curve:
            curves = equilibrium_curves(system, frame, find_nullclines(system, frame, ledger))
            ways_out.rests_on_curve = any(curve.attracts_somewhere for curve in curves)
        census = census_of(system, points, found.singular, cycles, ways_out)
        if curves:
            census = census._replace(nothing="a curve of equilibria")
        if found.closed.drift:
            return census.having_seen([Outcome(Way.DRIFT)])
        return census.having_seen([Outcome(Way.CLOSED)]) if found.closed.families else census
