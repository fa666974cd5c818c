"""The whole portrait, in one call."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from dynamics.entry.arguments import checked_starts, open_ledger
from dynamics.entry.choice import kind_of
from dynamics.entry.setting import SEARCH_ALL, system_for
from dynamics.flow.events import Stop
from dynamics.kinds.kind import PortraitKind
from dynamics.methods.drawing.background import draw_background
from dynamics.methods.drawing.orbits import OrbitPlan, natural_time, report_early_end, unmoved
from dynamics.methods.drawing.summary import summarise
from dynamics.methods.equilibria.search import find_meetings
from dynamics.model.model import Model, Point
from dynamics.results.deadline import DEFAULT_SECONDS
from dynamics.results.doubts import Trouble
from dynamics.results.drawable import Request
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import Orbit, Portrait
from dynamics.results.sentences import doubts_of


def compute_portrait(
    model: Model,
    parameters: Mapping[str, float | str] | None = None,
    *,
    view: Sequence[float] | None = None,
    search: Sequence[float] | str | None = None,
    orbits: Sequence[Sequence[float]] = (),
    time: float | None = None,
    seconds: float = DEFAULT_SECONDS,
) -> Portrait:
    """Every equilibrium, nullcline, separatrix and cycle of a model, and the orbits from some starting points.

    Parameters are numbers or exact text such as "49/3"; those left out keep the model's defaults. Curves are
    resolved for `view`, which is (xmin, xmax, ymin, ymax). Typed equations are searched in `search`, which is such a
    box or "all"; without it, in the view if one is given, and else everywhere, as a catalogue model always is.
    After `seconds` the call returns what it has,
    with a warning. Bad input raises InputError.
    """
    ledger = open_ledger(model, seconds)
    system, box = system_for(model, parameters, view, search, ledger)
    searched = system.domain.search
    kind, starts = kind_of(system).portraits(), checked_starts(orbits, time)
    with np.errstate(all="ignore"):
        meetings = find_meetings(system, ledger)
        system = meetings.reached_by(system)
        features, ways_out = kind.features(system, meetings, box, ledger)
        background = draw_background(system, box, meetings.may_be_curve, ledger)
        duration = (
            time or model.time or natural_time(system, features.equilibria, (cycle.period for cycle in features.cycles))
        )
        plan = OrbitPlan(system, box, duration, time is not None, len(starts))
        traced = tuple(_orbit(kind, plan, start, number, ledger) for number, start in enumerate(starts, 1))
    for point in features.equilibria:
        if point.attracts is None:
            ledger.report(Trouble.UNDECIDED_STABILITY, state=(point.x, point.y))
    parts = {**vars(features), **background._asdict()}
    request = Request(model, parameters, SEARCH_ALL if system.domain.is_whole else searched)
    portrait = Portrait(view=box, orbits=traced, summary="", doubts=doubts_of(ledger), request=request, **parts)
    return replace(portrait, summary=summarise(model, system.domain, portrait, ways_out))


def _orbit(kind: PortraitKind, plan: OrbitPlan, start: Point, number: int, ledger: Ledger) -> Orbit:
    if not plan.system.domain.contains(*start):
        return unmoved(start, Stop.EXTINCTION)
    if ledger.out_of_time():
        return unmoved(start, Stop.BUDGET)
    orbit = kind.orbit(plan, start)
    report_early_end(orbit, number, plan.view, ledger)
    return orbit
