"""The search for cycles that are reset."""

import numpy as np

from dynamics.arrays import Flags, Floats
from dynamics.flow.events import Stop, Target, as_targets
from dynamics.flow.general.motion import Itinerary
from dynamics.flow.system import System
from dynamics.flow.tape import values_over
from dynamics.kinds.kind import Features
from dynamics.kinds.switching.event_maps import ResetMap
from dynamics.methods.maps.flow_map import ALONG_STEP
from dynamics.methods.maps.periodic import Images, Periodic
from dynamics.methods.maps.search import Found, MapSearch
from dynamics.methods.maps.seeds import MARGIN, Grid, within_reach
from dynamics.results.ledger import Ledger

_AT_SINK = 1e-4  # in scales
_USUAL_TURNS = 30  # after so many with no reset an orbit is left, unless it is seen to be nearing one
_THINNER = 3  # for a diagram, times fewer starts, since a reset soon brings them all together
_ALONG_RESETS = 30  # points of the grid
_PILING_UP = 0.03  # of the first time between resets
_INSTANT = 1e-7  # of the natural time: where resets pile up, their map has a fixed point that is no cycle

# Whether an orbit that goes round and round is nearing a reset
_LOOKS = 3  # at how near it comes, which is enough to extrapolate
_TURNS_IN_LOOK = 2  # so that it holds a whole one
_STEPS_IN_LOOK = 300  # for an orbit that crawls, and does not turn
_LOOK_TOLERANCE = 1e-8  # far below the change that is looked for
_CLEAR_APPROACH = 1e-4  # of the swing of the reset's condition; less may be the error of its sampled peak


def search_resets(system: System, features: Features, ledger: Ledger, *, is_thorough: bool) -> tuple[ResetMap, Found]:
    """`features` are those of the field alone, at whose sinks orbits end."""
    sinks = as_targets(Target(one.x, one.y, *_AT_SINK * system.domain.scales) for one in features.sinks)
    period_map, draft = ResetMap(system), ledger.draft()
    period_map.targets, patient = sinks, period_map.limits
    period_map.limits = patient._replace(turns=_USUAL_TURNS)
    search = _ResetSearch(period_map, draft, is_thorough=is_thorough)
    found = search.run()
    if not search.needs_more_turns:
        ledger.adopt(draft.concerns)
        return period_map, found
    period_map.limits = patient
    return period_map, _ResetSearch(period_map, ledger, is_thorough=is_thorough).run()


class _ResetSearch(MapSearch):
    """A reset puts every orbit on one curve, wherever it started, so only that curve is searched."""

    map: ResetMap
    extra_iterates = 1
    needs_more_turns = False

    def starts(self) -> Floats:
        return super().starts()[:: 1 if self.is_thorough else _THINNER]

    def lasting(self, images: Images) -> Floats:
        """Without those whose resets come ever faster."""
        times = images.times[:, 1:]
        is_piling_up = (np.diff(times) < 0).all(axis=1) & (times[:, -1] < _PILING_UP * times[:, 0])
        is_piling_up = (is_piling_up | (times.sum(axis=1) * self.map.system.pace < _INSTANT)) & images.is_whole
        self.found.ways_out.resets_endlessly |= bool(is_piling_up.any())
        return images.points[images.is_whole & ~is_piling_up]

    def visited(self, images: Images, lasting: Floats) -> Floats:
        return np.vstack([*images.points[:, :2], *lasting])

    def grid(self, visited: Floats, fineness: float) -> Grid:
        """Along the curve on which orbits have been seen to land."""
        space, landings, count = self.space, within_reach(self.space, visited), round(fineness * _ALONG_RESETS)
        if not len(landings):
            return Grid(landings, np.empty(0))
        along = int(np.ptp(landings / space.scales, axis=0).argmax())
        landings = landings[np.argsort(landings[:, along])]
        low, high = landings[[0, -1], along]
        places = np.linspace(low - MARGIN * (high - low), high + MARGIN * (high - low), count if high > low else 1)
        points = np.column_stack([np.interp(places, landings[:, along], column) for column in landings.T])
        points[:, along] = places
        points = points[space.contains(points)]
        return Grid(points, np.full(len(points), max((high - low) / space.scales[along], MARGIN) / count))

    def are_cut_short(self, lasts: Images) -> Flags:
        """An orbit that winds onto a cycle of the field, or into a focus, is never reset, however long it runs."""
        has_turned, is_open = lasts.stops == Stop.TURNED.value, np.isin(lasts.stops, (Stop.TURNED, Stop.BUDGET))
        if is_open.any():
            is_open[is_open] = _are_nearing_reset(self.map, lasts.stopped_at[is_open])
        self.needs_more_turns |= bool((is_open & has_turned).any())
        return is_open

    def keeps_volumes(self, images: Images) -> bool:
        return False

    def searches(self, points: Floats) -> Flags:
        """A cycle is shown wherever its resets land."""
        return np.ones(len(points), bool)

    def is_wanted(self, periodic: Periodic) -> bool:
        return periodic.period * self.map.system.pace >= _INSTANT


def _are_nearing_reset(period_map: ResetMap, states: Floats) -> Flags:
    """In the plane a spiral's turns are nested, so how near each comes to a threshold is a monotone sequence.

    It is nearing one if that sequence falls, and Aitken's estimate of its limit is not clear of zero.
    """
    system, points = period_map.system, period_map.domain.in_plane(states)
    conditions, gaps = system.tape(reset.condition for reset in system.resets), []
    limits = period_map.limits._replace(tolerance=_LOOK_TOLERANCE, turns=_TURNS_IN_LOOK, steps=_STEPS_IN_LOOK)
    is_reset = np.zeros(len(states), bool)
    for _ in range(_LOOKS):
        journey = period_map.motion.travel(points, limits, Itinerary(goes_on=Stop.JUMPED, records=True))
        ends, steps = journey.ends[:, 0], journey.steps
        is_reset |= ends["stop"] == Stop.JUMPED.value
        (firsts,) = np.nonzero(steps["start"] == 0)
        if len(firsts) != len(states):  # one could not take a step, so nothing is known of it
            return np.ones(len(states), bool)
        samples = np.array([(steps[name] @ ALONG_STEP).ravel() for name in "xy"])
        values, firsts = np.abs(values_over(conditions, samples)), firsts * ALONG_STEP.shape[1]
        gaps.append(np.minimum.reduceat(values, firsts, axis=1))
        swings = np.maximum.reduceat(values, firsts, axis=1) - gaps[-1]
        points = np.column_stack([ends["x"], ends["y"]])
    first, second = gaps[0] - gaps[1], gaps[1] - gaps[2]
    is_falling = (np.minimum(first, second) > 0) & (first + second > _CLEAR_APPROACH * swings)
    gets_there = (second >= first) | (second**2 / (first - second) > gaps[2] / 2)
    return np.asarray(is_reset | (is_falling & gets_there).any(axis=0))
