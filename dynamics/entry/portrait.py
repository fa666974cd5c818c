"""The whole portrait, in one call."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from dynamics.entry.arguments import Starts, checked_starts, open_ledger
from dynamics.entry.choice import kind_of
from dynamics.entry.framing import view_holding_orbits
from dynamics.entry.setting import SEARCH_ALL, system_for
from dynamics.entry.user_orbits import UserOrbits, running_time
from dynamics.entry.whole_orbits import whole_orbits
from dynamics.entry.wrapping import wrapped_features
from dynamics.methods.drawing.orbits import OrbitPlan
from dynamics.methods.drawing.summary import fates_elsewhere, summarise
from dynamics.model.model import Model
from dynamics.model.shapes.totals import bounds_of
from dynamics.model.values import parameter_values
from dynamics.results.deadline import DEFAULT_SECONDS
from dynamics.results.doubts import Trouble
from dynamics.results.drawable import Request
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import Portrait
from dynamics.results.sentences import doubts_of


def compute_portrait(
    model: Model,
    parameters: Mapping[str, float | str] | None = None,
    *,
    view: Sequence[float] | None = None,
    search: Sequence[float] | str | None = None,
    orbits: Starts = (),
    time: float | None = None,
    at: float = 0.0,
    seconds: float = DEFAULT_SECONDS,
) -> Portrait:
    """Every equilibrium, nullcline, separatrix and cycle of a model, and the orbits from some starting points.

    Parameters are numbers or exact text such as "49/3"; those left out keep the model's defaults. Curves are
    resolved for `view`, which is (xmin, xmax, ymin, ymax). Typed equations are searched in `search`, which is such a
    box or "all"; without it, in the view if one is given, and else everywhere, as a catalogue model always is.
    A field that depends on the time is drawn, and strobed, at the time `at`; orbits start at 0.
    With one variable, an orbit's start is one number, and a box may be two. After `seconds` the call returns what
    it has, with a warning. Bad input raises InputError.
    """
    ledger = open_ledger(model, seconds)
    portrait = _portrait(model, parameters, view, search, orbits, time, at, ledger)
    if view is None and model.view is None and (wider := view_holding_orbits(model, portrait)) != portrait.view:
        assert portrait.request
        ledger = open_ledger(model, max(ledger.deadline.seconds_left(), seconds / 2))
        return _portrait(model, parameters, wider, portrait.request.search, orbits, time, at, ledger)
    return portrait


def _portrait(
    model: Model,
    parameters: Mapping[str, float | str] | None,
    view: Sequence[float] | None,
    search: Sequence[float] | str | None,
    orbits: Starts,
    time: float | None,
    at: float,
    ledger: Ledger,
) -> Portrait:
    system, box = system_for(model, parameters, view, search, ledger, at)
    searched, values = system.domain.search, parameter_values(model, parameters)
    kind, starts = kind_of(system).portraits(), checked_starts(model, orbits, time)
    with np.errstate(all="ignore"):
        meetings = kind.meetings(system, ledger)
        system = meetings.reached_by(system)
        features, ways_out = kind.features(system, meetings, box, ledger)
        ways_out.note_edges(system, bounds_of(model, values))
        duration = float(time or running_time(model, system, features))
        plan = OrbitPlan(system, box, duration, time is not None, len(starts))
        background = kind.background(plan, meetings, ledger)
        tracer = UserOrbits(model, kind, plan, features, ledger)
        traced = [tracer.traced(start, number) for number, start in enumerate(starts, 1)]
    for place, whole in enumerate(whole_orbits(model, values, starts, time, ledger)):
        traced[place] = replace(traced[place], whole=whole)
    for point in features.equilibria:
        if point.attracts is None:
            ledger.report(Trouble.UNDECIDED_STABILITY, state=(point.x, point.y))
    parts = {**vars(wrapped_features(system.domain, features)), **background._asdict()}
    request = Request(model, parameters, SEARCH_ALL if system.domain.is_whole else searched, time)
    portrait = Portrait(view=box, orbits=tuple(traced), summary="", doubts=doubts_of(ledger), request=request, **parts)
    portrait = replace(portrait, other_fates=tuple(fates_elsewhere(model, portrait, ways_out, system.domain.is_whole)))
    return replace(
        portrait, summary=summarise(model, values, system.domain, portrait, keeps_areas=ways_out.keeps_areas)
    )
