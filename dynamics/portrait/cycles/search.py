"""Every limit cycle surrounds a point of positive index, so it crosses a ray from that point."""

import math
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.deadline import Deadline
from dynamics.flow.old.integrate import CROSSED, NO_TARGETS, integrate
from dynamics.flow.old.steps import sample_steps
from dynamics.flow.old.system import System, uses
from dynamics.model.derivative import with_jacobian
from dynamics.model.factors import factors
from dynamics.portrait.cycles.ray_scan import Scan, hyperbolic_sign, scan_ray
from dynamics.portrait.cycles.rays import REACH, innermost_place, sections_along_ray, thinness
from dynamics.portrait.cycles.return_map import TIGHT, ReturnMap, Sample
from dynamics.portrait.equilibria.classify import Site
from dynamics.portrait.equilibria.isolate import enclose
from dynamics.portrait.landmarks import Landmarks
from dynamics.portrait.results import Vector


class ClosedOrbit(NamedTuple):
    steps: Floats  # over one turn, in the direction of time in which it attracts
    direction: int
    period: float
    log_multiplier: float
    stable: bool
    semistable: bool
    extent: tuple[float, float, float, float]


class Trap(NamedTuple):
    """A section from which every orbit tends to one equilibrium, or to one closed orbit."""

    section: Floats
    site: int | None
    cycle: int | None


@dataclass
class CycleSearch:
    cycles: list[ClosedOrbit] = field(default_factory=list)
    families: dict[int, list[Floats]] = field(default_factory=dict)  # steps of sample orbits, by their centre
    inner_signs: dict[int, int] = field(default_factory=dict)  # how orbits spiral next to each centre
    traps: list[Trap] = field(default_factory=list)
    cut_short: bool = False
    unresolved: bool = False


def find_cycles(system: System, sites: list[Site], landmarks: Landmarks, deadline: Deadline) -> CycleSearch:
    search = CycleSearch()
    if not landmarks.centres or _is_dissipative(system):
        return search
    edge = (system.search[1] - system.search[0]) / system.scale[0]
    for place, centre in landmarks.centres:
        site = sites[place] if place < len(sites) else None
        start = innermost_place(system, site, centre)
        for order, section in enumerate([] if deadline.passed() else sections_along_ray(system, centre, start)):
            return_map = ReturnMap(system, centre, section, thinness(system, site), landmarks)
            low, high = section[0, 6:].tolist()
            scan = scan_ray(return_map, max(low * 1.001, start), min(high * 0.999, REACH), edge, deadline)
            _collect(search, scan, place, site if order == 0 else None)
            if scan.escaped or not scan.samples or scan.samples[-1].place >= edge:
                break
    return search


def _is_dissipative(system: System) -> bool:
    """Bendixson's criterion: there is no cycle if the divergence has one sign all over the domain."""
    _, _, a, _, _, d = with_jacobian(system.rates)
    if uses(system.rates, ("less", "floor")) or any(factors(rate).poles for rate in system.rates):
        return False
    reach = np.array(system.scale) * 1e9
    ((low, high),) = enclose(system.tape([a + d]), *reach * system.quadrant, *reach)
    return bool(low > 0 or high < 0)


def _collect(search: CycleSearch, scan: Scan, place: int, site: Site | None) -> None:
    """Reads cycles, families and traps from the samples. `site` is given for the stretch that starts at it."""
    search.cut_short |= scan.cut_short
    search.unresolved |= scan.unresolved
    samples = scan.samples
    for run in [list(group) for sign, group in groupby(samples, lambda sample: sample.sign) if sign]:
        if all(
            abs(sample.best()[1].gain) < 5 * sample.noise for sample in run
        ):  # a sign that never gets clear of noise
            for sample in run:
                sample.sign = 0
    if site is not None and samples:
        inner = next((sample.sign for sample in samples if sample.sign != 0), None)
        search.inner_signs[place] = inner or 0
        if inner == -1 and site.equilibrium.attracts is not False:
            first = next(index for index, sample in enumerate(samples) if sample.sign)
            search.traps.append(Trap(_window(scan, 0.0, _gentle_run(samples[first:], -1, 0.0)), place, None))
    for closes, neighbours in groupby(range(len(samples)), lambda index: samples[index].sign == 0):
        indices = list(neighbours)
        if not closes:
            continue
        before, after = samples[: indices[0]][::-1], samples[indices[-1] + 1 :]
        inside, outside = (side[0].sign if side else None for side in (before, after))
        members = [samples[index] for index in indices]
        roots = [(sample, hyperbolic_sign(sample) < 0, False) for sample in members if hyperbolic_sign(sample)]
        if not roots and inside and outside:
            flattest = min(members, key=lambda sample: abs(sample.best()[1].divergence))
            roots = [(flattest, inside > outside, inside == outside)]
        elif not roots and len(members) > 1 and not inside and not outside:
            search.families.setdefault(place, []).extend(_family(scan.map, members))
        for sample, stable, semistable in roots:
            cycle = _add_cycle(search, scan.map, sample, stable, semistable)
            if cycle is not None and (stable or semistable):
                low = _gentle_run(before, 1, sample.place * (1 - 1e-4))
                high = _gentle_run(after, -1, sample.place * (1 + 1e-4))
                low = min(low, sample.place * (1 - 1e-4)) if inside == 1 or stable else sample.place
                high = max(high, sample.place * (1 + 1e-4)) if outside == -1 or stable else sample.place
                search.traps.append(Trap(_window(scan, low, high), None, cycle))


def encloses(outline: Floats, point: Vector) -> bool:
    """Whether a closed curve, given as rows x and y, winds round a point."""
    offsets = (outline[0] - point[0]) + 1j * (outline[1] - point[1])
    return bool(abs(np.angle(offsets[1:] * offsets[:-1].conj()).sum()) > np.pi)


def _gentle_run(samples: list[Sample], sign: int, place: float) -> float:
    """How far the samples go on spiralling slowly one way. A faster orbit needs no trap to find its fate."""
    for sample in samples:
        if sample.sign != sign or sample.fates or abs(sample.best()[1].gain) > 0.3:
            break
        place = sample.place
    return place


def _window(scan: Scan, low: float, high: float) -> Floats:
    return np.append(scan.map.section[0, :6], [low, high])


def _turn(return_map: ReturnMap, place: float, direction: int) -> tuple[float, float, Floats] | None:
    limits = return_map.limits(place, direction, TIGHT)
    end, steps = integrate(
        return_map.system.flow, *return_map.point(place), limits, return_map.section, NO_TARGETS, True
    )
    return (abs(end.t), direction * end.divergence, steps) if end.status == CROSSED else None


def _family(return_map: ReturnMap, members: list[Sample]) -> list[Floats]:
    low, high = members[0].place, min(members[-1].place, members[0].place + 0.5)
    turns = [_turn(return_map, place, 1) for place in np.linspace(low, high, 5)[1:].tolist()]
    return [turn[2] for turn in turns if turn is not None]


def _add_cycle(
    search: CycleSearch, return_map: ReturnMap, sample: Sample, stable: bool, semistable: bool
) -> int | None:
    direction, image = sample.best()
    polished = sample.place - (image.gain / image.slope if hyperbolic_sign(sample) else 0.0)
    turn = _turn(return_map, polished, direction)
    if turn is None:
        search.unresolved = True
        return None
    period, log_multiplier, steps = turn
    x, y = outline = sample_steps(steps, 8)[:2]
    left, right, bottom, top = return_map.system.search
    in_box = ((left <= x) & (x <= right) & (bottom <= y) & (y <= top)).any()
    if not in_box or not encloses(outline, return_map.centre):
        return None  # a cycle round another point is found from that point's own ray
    extent = (float(x.min()), float(x.max()), float(y.min()), float(y.max()))
    for index, other in enumerate(search.cycles):
        slack = 2e-3 * np.repeat([extent[1] - extent[0], extent[3] - extent[2]], 2)
        alike = other.stable == stable and math.isclose(other.period, period, rel_tol=1e-4)
        if alike and (np.abs(np.subtract(other.extent, extent)) <= slack).all():
            return index
    search.cycles.append(ClosedOrbit(steps, direction, period, log_multiplier, stable, semistable, extent))
    return len(search.cycles) - 1
