"""What resets add to the portrait of a field, and what they take from it."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from dynamics.arrays import Floats, Ints
from dynamics.flow.events import Stop
from dynamics.flow.system import System
from dynamics.flow.tape import values_over
from dynamics.kinds.kind import Features
from dynamics.kinds.switching.event_maps import ResetMap
from dynamics.methods.drawing.fates import COMMON_FATES, UNDECIDED, Fates, cycle_fate, fate_of
from dynamics.methods.lines import nearest_on
from dynamics.methods.maps.basins import follower, trap_on, trap_round
from dynamics.methods.maps.periodic import Images
from dynamics.methods.maps.search import Found
from dynamics.results.portrait import Fate, Path

AnyPath = TypeVar("AnyPath", bound=Path)

_ON_CYCLE = 0.02  # in scales
_FINEST_BASINS = 2  # cells


def before_resets(system: System, features: Features) -> Features:
    """Of the features of the field alone, what no reset interrupts."""

    def is_whole(path: Path) -> bool:
        return _first_reset(system, path) is None

    return replace(
        features,
        cycles=tuple(filter(is_whole, features.cycles)),
        loops=tuple(filter(is_whole, features.loops)),
        closed_families=tuple(filter(is_whole, features.closed_families)),
        separatrices=tuple(_up_to_reset(system, path) for path in features.separatrices),
    )


def fates_with_resets(period_map: ResetMap, features: Features, found: Found) -> Fates:
    domain, sinks = period_map.domain, features.sinks
    fates, traps = [*COMMON_FATES, *(fate_of(point, domain.dimension) for point in sinks)], []
    smooth = {}
    for cycle in (cycle for cycle in features.cycles if cycle.stable):
        smooth[len(fates)] = np.column_stack([cycle.x, cycle.y]) / domain.scales
        fates.append(cycle_fate(cycle.period))
    for one in (one for one in found.periodic if one.attracts):
        traps.append(trap_round(period_map, one, len(fates)))
        fates.append(cycle_fate(one.period))
    for cloud in found.clouds:
        traps.append(trap_on(period_map.space, cloud, len(fates)))
        fates.append(Fate("attractor", "resets with no period"))
    fates.append(Fate("attractor", "infinitely many resets"))

    def otherwise(lasts: Images) -> Ints:
        labels = np.where(lasts.stops == Stop.ARRIVED.value, len(COMMON_FATES) + lasts.targets, UNDECIDED)
        labels[lasts.stops == Stop.ENDLESS_RESETS.value] = len(fates) - 1
        for place in np.flatnonzero(np.isin(lasts.stops, (Stop.TURNED, Stop.BUDGET))):
            point = domain.in_plane(lasts.stopped_at[place]) / domain.scales
            near = (fate for fate, line in smooth.items() if nearest_on(line, point).distance < _ON_CYCLE)
            labels[place] = next(near, UNDECIDED)
        return labels

    return Fates(follower(period_map, traps, otherwise), fates, [], _FINEST_BASINS)


def _conditions(system: System, path: Path) -> Floats:
    y = path.y if system.domain.dimension > 1 else 0 * path.x
    return values_over(system.tape(reset.condition for reset in system.resets), np.array([path.x, y]))


def _first_reset(system: System, path: Path, *, is_backward: bool = False) -> int | None:
    """The first point at which it lies beyond a wall, or has crossed a threshold the way that fires."""
    values = _conditions(system, path)
    is_wall = np.array([[reset.is_wall] for reset in system.resets])
    fires = np.diff((values > 0).astype(int), axis=1, prepend=values[:, :1] > 0) == (-1 if is_backward else 1)
    places = np.flatnonzero((fires | (is_wall & (values > 0))).any(axis=0))
    return int(places[0]) if len(places) else None


def _up_to_reset(system: System, path: AnyPath) -> AnyPath:
    last = _first_reset(system, path, is_backward=getattr(path, "stable", False))
    if not last:
        return path
    before, after = _conditions(system, Path(path.x[last - 1 : last + 1], path.y[last - 1 : last + 1])).T
    share = np.where(before * after <= 0, before / (before - after), 1.0).min()
    x, y = (np.append(line[:last], line[last - 1] + share * (line[last] - line[last - 1])) for line in (path.x, path.y))
    return replace(path, x=x, y=y)
