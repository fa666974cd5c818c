"""Reading cycles, families of closed orbits and traps from the samples of a return map."""

from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

import numpy as np

from dynamics.flow.events import Section, Stop
from dynamics.flow.outline import FINELY_SAMPLED, Extent, Outline
from dynamics.flow.steps import Steps
from dynamics.flow.winding import extent_on, same_orbit_on
from dynamics.kinds.planar.cycles.drift import Drift
from dynamics.kinds.planar.cycles.ray_scan import GENTLE_GAIN, Scan, hyperbolic_sign
from dynamics.kinds.planar.cycles.return_map import ReturnMap, Sample
from dynamics.kinds.planar.landmarks import FORWARD
from dynamics.model.domain import Winding

_CLEAR_OF_NOISE = 5  # a run of one sign must somewhere reach so many times the noise
_SAMPLES_PER_STEP = 8  # enough for an extent that tells cycles apart
_SAMPLES_PER_STEP_ROUND = 32  # a rotation is nearly straight, so its steps are long
_FAMILY_ORBITS = 4  # that are drawn
_FAMILY_WIDTH = 0.5  # in scales, over which they are spread at the most
_LEAST_TRAP = 1e-4  # of a cycle's place, on each side
INWARD, OUTWARD = -1, 1


class ClosedOrbit(NamedTuple):
    steps: Steps  # over one turn, in the direction of time in which it attracts
    outline: Outline  # of those steps
    direction: int
    period: float
    log_multiplier: float
    stable: bool
    semistable: bool
    winding: Winding  # in forward time
    extent: Extent


class Trap(NamedTuple):
    """A section from which every orbit tends to one equilibrium, or to one closed orbit."""

    section: Section
    site: int | None
    cycle: int | None


class _Root(NamedTuple):
    sample: Sample
    stable: bool
    semistable: bool


@dataclass
class Findings:
    cycles: list[ClosedOrbit] = field(default_factory=list)
    families: dict[int, list[Steps]] = field(default_factory=dict)  # sample orbits, by the place of their centre
    outermost: dict[int, tuple[ReturnMap, Sample]] = field(default_factory=dict)  # that was seen of each family
    inner_signs: dict[int, int] = field(default_factory=dict)  # how orbits spiral next to each centre
    spirals_out: bool = False  # the outermost orbits that were tried, so that no cycle holds them
    traps: list[Trap] = field(default_factory=list)
    drift: Drift | None = None  # on a torus with no cycle that goes round it

    def read(self, scan: Scan, centre: int) -> None:
        samples = scan.samples
        _silence_noise(samples)
        for closes, neighbours in groupby(range(len(samples)), lambda index: samples[index].sign == 0):
            first, *others = neighbours
            after = first + 1 + len(others)
            if closes:
                self._read_closed(scan, centre, samples[:first][::-1], samples[first:after], samples[after:])

    def read_innermost(self, scan: Scan, centre: int, may_attract: bool) -> None:
        """After `read`, of the stretch that starts at an equilibrium."""
        if not scan.samples:
            return
        spirals = [index for index, sample in enumerate(scan.samples) if sample.sign != 0]
        self.inner_signs[centre] = (scan.samples[spirals[0]].sign or 0) if spirals else 0
        if self.inner_signs[centre] == INWARD and may_attract:
            high = _gentle_run(scan.samples[spirals[0] :], INWARD, 0.0)
            self.traps.append(Trap(scan.map.section._replace(low=0.0, high=high), centre, None))

    def _read_closed(
        self, scan: Scan, centre: int, inner: list[Sample], closed: list[Sample], outer: list[Sample]
    ) -> None:
        """Of a run of closed orbits. The samples on each side are in order from the run."""
        inside, outside = (side[0].sign if side else None for side in (inner, outer))
        roots = [_Root(sample, sign < 0, False) for sample in closed if (sign := hyperbolic_sign(sample))]
        if not roots and inside and outside:
            flattest = min(closed, key=lambda sample: abs(sample.image.divergence))
            roots = [_Root(flattest, inside > outside, inside == outside)]
        elif not roots and len(closed) > 1 and not inside and not outside:
            self.families.setdefault(centre, []).extend(_family(scan.map, closed))
            self.outermost[centre] = scan.map, closed[-1]
        for root in roots:
            cycle, place = self._add_cycle(scan, root), root.sample.place
            if cycle is not None and (root.stable or root.semistable):
                low, high = place * (1 - _LEAST_TRAP), place * (1 + _LEAST_TRAP)
                low = min(low, _gentle_run(inner, OUTWARD, low)) if inside == OUTWARD or root.stable else place
                high = max(high, _gentle_run(outer, INWARD, high)) if outside == INWARD or root.stable else place
                self.traps.append(Trap(scan.map.section._replace(low=low, high=high), None, cycle))

    def _add_cycle(self, scan: Scan, root: _Root) -> int | None:
        """Its place in the list, if it belongs there."""
        sample, direction = root.sample, root.sample.direction
        polished = sample.place - (sample.image.gain / sample.image.slope if hyperbolic_sign(sample) else 0.0)
        end, steps = scan.map.turn(polished, direction)
        if end.stop != Stop.CROSSED:
            scan.unresolved.append(sample.place)
            return None
        domain, period, winding = scan.map.system.domain, abs(end.t), scan.map.winding
        outline = Outline.of(steps, _SAMPLES_PER_STEP_ROUND if any(winding) else _SAMPLES_PER_STEP)
        if not domain.searches(outline.x, outline.y).any() or not scan.map.owns(outline):
            return None
        extent = extent_on(domain, outline)
        for index, other in enumerate(self.cycles):
            is_same = same_orbit_on(domain, extent, other.extent, FINELY_SAMPLED, (period, other.period))
            if is_same and (other.stable, other.winding) == (root.stable, winding):
                return index
        stability = direction * end.divergence, root.stable, root.semistable
        self.cycles.append(ClosedOrbit(steps, outline, direction, period, *stability, winding, extent))
        return len(self.cycles) - 1


def _silence_noise(samples: list[Sample]) -> None:
    for run in [list(group) for sign, group in groupby(samples, lambda sample: sample.sign) if sign]:
        if all(abs(sample.image.gain) < _CLEAR_OF_NOISE * sample.noise for sample in run):
            for sample in run:
                sample.sign = 0


def _gentle_run(samples: list[Sample], sign: int, place: float) -> float:
    """How far the samples go on spiralling slowly one way. A faster orbit needs no trap to find its fate."""
    for sample in samples:
        if sample.sign != sign or sample.destinations or abs(sample.image.gain) > GENTLE_GAIN:
            break
        place = sample.place
    return place


def _family(return_map: ReturnMap, members: list[Sample]) -> list[Steps]:
    low, high = members[0].place, min(members[-1].place, members[0].place + _FAMILY_WIDTH)
    turns = [return_map.turn(place, FORWARD) for place in np.linspace(low, high, _FAMILY_ORBITS + 1)[1:].tolist()]
    return [steps for end, steps in turns if end.stop == Stop.CROSSED]
