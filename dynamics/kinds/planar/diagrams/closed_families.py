"""Families of closed orbits, which exist at one value of a parameter. They are neutral, and have no folds."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from dynamics.flow.events import Stop
from dynamics.flow.outline import Extent, Outline
from dynamics.kinds.planar.landmarks import FORWARD
from dynamics.kinds.planar.shooting.shots import SAMPLES_PER_STEP
from dynamics.kinds.planar.survey import survey
from dynamics.methods.continuation.family import Family
from dynamics.methods.cycles.cycle_lines import CyclePoint, HopfPoint
from dynamics.methods.equilibria.search import find_meetings
from dynamics.results.diagrams import ClosedFamily

_AT_CENTRE = 1e-5  # of the range
_BESIDE_CENTRE = 1e-3  # likewise
_NEUTRAL = 1e-2  # a log multiplier
_SAME_STATE = 1e-6  # in scales


def closed_families(family: Family, hopf_points: list[HopfPoint]) -> Iterator[ClosedFamily]:
    """Round each Hopf point that is a centre. Nothing is claimed where none is seen, so doubts are dropped."""
    for hopf in (hopf for hopf in hopf_points if hopf.l1 == 0):
        (value,) = family.with_exact_zeros([hopf.parameter]).tolist()
        system, draft = family.at([value]), family.ledger.draft()
        found = survey(system, find_meetings(system, draft), draft)
        for place, site in enumerate(found.sites):
            if place in found.closed.outermost and family.domain.gap(site.at, hopf.unknowns) < _SAME_STATE:
                return_map, sample = found.closed.outermost[place]
                end, steps = return_map.turn(sample.place, FORWARD)
                if end.stop == Stop.CROSSED:
                    yield ClosedFamily(value, *map(float, Outline.of(steps, SAMPLES_PER_STEP).extent))


def is_at_centre(family: Family, hopf_points: list[HopfPoint], parameter: float) -> bool:
    return any(hopf.l1 == 0 and family.apart([parameter], [hopf.parameter]) < _AT_CENTRE for hopf in hopf_points)


def cut_at_families(family: Family, hopf_points: list[HopfPoint], line: list[CyclePoint]) -> list[list[CyclePoint]]:
    """A branch changes its stability where it crosses a family, and may have strayed along it. Each part ends there."""
    parts = [line]
    for centre in (hopf.parameter for hopf in hopf_points if hopf.l1 == 0):
        parts = [piece for part in parts for piece in _cut_at(family, centre, part)]
    return parts


def _cut_at(family: Family, centre: float, line: list[CyclePoint]) -> Iterator[list[CyclePoint]]:
    def is_member(point: CyclePoint) -> bool:
        return abs(point.log_multiplier) < _NEUTRAL and family.apart([point.parameter], [centre]) < _BESIDE_CENTRE

    def on_family(point: CyclePoint) -> CyclePoint:
        return point._replace(parameter=centre, log_multiplier=0.0)

    part = [] if is_member(line[0]) else line[:1]
    for before, point in pairwise(line):
        offsets = before.parameter - centre, point.parameter - centre
        if is_member(point):
            if part:
                yield [*part, on_family(point)]
            part = []
        elif is_member(before):
            part = [on_family(before), point]
        elif offsets[0] * offsets[1] < 0 and before.log_multiplier * point.log_multiplier < 0:
            share = offsets[0] / (offsets[0] - offsets[1])
            extent = Extent(*np.add(before.extent, share * np.subtract(point.extent, before.extent)).tolist())
            crossing = on_family(before._replace(extent=extent))
            yield [*part, crossing]
            part = [crossing, point]
        else:
            part.append(point)
    if len(part) > 1:
        yield part
