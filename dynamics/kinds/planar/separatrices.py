"""Separatrices, and the loops that they form when the parameters lie on a homoclinic or heteroclinic curve."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.flow.events import Ending, Section, Stop, as_sections
from dynamics.flow.outline import Outline
from dynamics.flow.steps import Steps
from dynamics.flow.system import System
from dynamics.flow.tape import values_over
from dynamics.kinds.planar.cycles.return_map import TIGHT
from dynamics.kinds.planar.landmarks import Landmarks
from dynamics.methods.drawing.orbits import SEPARATRIX_POINTS, path_of, report_cut_separatrix
from dynamics.methods.equilibria.newton import newton
from dynamics.methods.equilibria.site import Departure, Site
from dynamics.methods.lines import nearest_on
from dynamics.model.domain import Domain
from dynamics.model.model import Box, Point
from dynamics.results.doubts import Trouble
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import Loop, Path, Separatrix, loop_attracts

_TURNS = 10  # enough to show where a spiral leads, without inking the picture in
_LAPS = 5.0  # likewise, round a circle
_FAR = 30  # times the reach of the view
_DRAWN_ERROR = 1e-6  # the tolerance, as a share of the view or the clearance
_LOOSEST = 1e-8  # and at the most

# Connections. Lengths are shares of the clearance of the saddle that the orbit reaches.
_MEETING_DISTANCE = 0.3  # from that saddle to where two separatrices are compared
_CANDIDATE_GAP = 5e-3  # as drawn; those that are closer are followed again at full precision
_SECTION_WIDTH = 0.01  # narrow, so that other turns miss it
_TIGHT_STEPS = 5  # times the usual budget, which full precision needs
_LOOP_GAP = 1e-8  # the accuracy to which parameters can be put on a loop
_ROUNDING_GAP = 1e-13  # in scales; it is magnified beside a close pair of equilibria
_CLEAR_OF_ENDS = 0.1  # of the room round the two saddles: there a connection is between them
_AT_SADDLE = 1e-3  # likewise: so near, a slow point is another saddle
_CONVERGED = 1e-6  # in scales
_SAMPLES_PER_STEP = 3  # enough to see where two come near each other


class _Branch(NamedTuple):
    place: int  # of its equilibrium
    site: Site
    start: Departure
    steps: Steps


class _Connection(NamedTuple):
    leaving: int  # places in the list of branches
    arriving: int
    halves: list[Steps]  # of each, up to where they meet
    shift: Point  # to the copy of the second half that the first one meets


def trace_separatrices(
    system: System, sites: list[Site], landmarks: Landmarks, view: Box, ledger: Ledger
) -> tuple[list[Separatrix], list[Loop]]:
    domain, branches = system.domain, []
    for place, site in enumerate(sites):
        tolerance = min(max(_DRAWN_ERROR * min(domain.share_of(view), site.clearance), TIGHT), _LOOSEST)
        for start in site.departures:
            if not domain.contains(start.x, start.y) or ledger.out_of_time():
                continue
            time, far = start.direction * math.inf, _FAR * domain.reach_of(view)
            limits = system.limits(
                time=time, tolerance=tolerance, far=far, steps=budgets.SEPARATRIX_STEPS, turns=_TURNS, laps=_LAPS
            )
            targets = landmarks.targets[start.direction]
            end, steps = system.follow((start.x, start.y), limits, targets=targets)
            report_cut_separatrix(end, domain, view, [other for other in sites if other is not site], ledger)
            if len(steps):
                branches.append(_Branch(place, site, start, steps))

    paths, loops = [_drawn(domain, branch.site, branch.steps, view) for branch in branches], []
    for leaving, arriving, (first_half, second_half), (across, up) in _connections(system, branches, ledger):
        source, goal = branches[leaving].site, branches[arriving].site
        first, second = _drawn(domain, source, first_half, view), _drawn(domain, goal, second_half, view)
        x, y = np.append(first.x, second.x[::-1] + across), np.append(first.y, second.y[::-1] + up)
        paths[leaving], paths[arriving] = Path(x, y), Path(x[::-1] - across, y[::-1] - up)
        if source is goal:
            loops.append(Loop(x, y, "homoclinic", loop_attracts(source.equilibrium)))
        else:
            loops.append(Loop(x, y, "heteroclinic"))
    drawn = zip(paths, branches, strict=True)
    return [Separatrix(path.x, path.y, branch.start.stable, branch.place) for path, branch in drawn], loops


def _drawn(domain: Domain, site: Site, steps: Steps, view: Box) -> Path:
    path = path_of(domain, steps, view, SEPARATRIX_POINTS)
    path.x[0], path.y[0] = site.at
    return path


def _connections(system: System, branches: list[_Branch], ledger: Ledger) -> list[_Connection]:
    """Pairs of an unstable and a stable separatrix that are one orbit."""
    scales = system.domain.scales
    lines = {
        index: np.ascontiguousarray(Outline.of(branch.steps, _SAMPLES_PER_STEP).points.T / scales)
        for index, branch in enumerate(branches)
        # Connections along an invariant axis are there for all parameters, and are no event.
        if branch.site.equilibrium.kind == "saddle" and branch.start.x != 0 and branch.start.y != 0
    }
    meeting_points = {}
    for index in (index for index in lines if branches[index].start.stable):
        line = lines[index]
        is_clear = np.abs(line - line[0]).max(axis=1) > _MEETING_DISTANCE * branches[index].site.clearance
        if is_clear.any():
            meeting_points[index] = line[is_clear.argmax()]
    found = []
    for arriving, leaving in product(meeting_points, (index for index in lines if not branches[index].start.stable)):
        point, stable = meeting_points[arriving], branches[arriving]
        for shift in _shifts_along(system.domain, lines[leaving] - point):
            gap = nearest_on(lines[leaving], point + shift / scales).distance
            if gap < _CANDIDATE_GAP * stable.site.clearance and not ledger.out_of_time():
                halves = _meet(system, branches[leaving], stable, point * scales, shift, ledger)
                found += [_Connection(leaving, arriving, halves, shift)] if halves else []
                break
    return found


def _shifts_along(domain: Domain, offsets: Floats) -> list[Point]:
    """To the copies of a point that a line passes, in order, from its offsets in scales."""
    if not domain.angles:
        return [(0.0, 0.0)]
    laps = np.round(offsets * np.isfinite(domain.periods)).astype(int)
    return [domain.shift(winding) for winding in dict.fromkeys(map(tuple, laps.tolist()))]


def _meet(
    system: System, unstable: _Branch, stable: _Branch, point: Floats, shift: Point, ledger: Ledger
) -> list[Steps]:
    """The two halves, if they join at a section through the point. The unstable one comes to a copy of that."""
    scales, room = system.domain.scales, stable.site.clearance
    heading = system.rates_at(point) / scales
    heading /= np.hypot(*heading)
    (normal_x, normal_y), (ruler_x, ruler_y) = heading / scales, heading[::-1] * [-1, 1] / scales
    width = _SECTION_WIDTH * room
    ends: list[Ending] = []
    halves = []
    steps_allowed = _TIGHT_STEPS * budgets.SEPARATRIX_STEPS
    for start, (x, y) in ((unstable.start, point + shift), (stable.start, point)):
        time, size = start.direction * math.inf, room * scales
        limits = system.limits(time=time, tolerance=TIGHT, size=size, steps=steps_allowed, turns=_TURNS, laps=_LAPS)
        sections = as_sections([Section(x, y, normal_x, normal_y, ruler_x, ruler_y, -width, width)])
        end, steps = system.follow((start.x, start.y), limits, sections)
        if end.stop == Stop.BUDGET:
            ledger.report(Trouble.UNDECIDED_CONNECTION, state=point)
        if end.stop != Stop.CROSSED:
            return []
        ends.append(end)
        halves.append(steps)
    is_joined = abs(ends[0].place - ends[1].place) < _LOOP_GAP * room + _ROUNDING_GAP / room
    goal = stable.start._replace(x=stable.start.x + shift[0], y=stable.start.y + shift[1])
    return halves if is_joined and not _passes_saddle(system, halves[0], goal, room) else []


def _passes_saddle(system: System, steps: Steps, goal: Departure, room: float) -> bool:
    """An orbit that all but stops on the way is a chain of two connections, each of which is found by itself."""
    outline, scales = Outline.of(steps, 1), system.domain.scales[:, None]
    ends = (outline.point(0)[:, None], np.array([[goal.x], [goal.y]]))
    is_clear = np.all([np.abs((outline.points - end) / scales).max(axis=0) > _CLEAR_OF_ENDS * room for end in ends], 0)
    speeds = np.hypot(*values_over(system.tape(system.rates), outline.points) / scales)
    slowest = outline.point(np.where(is_clear, speeds, np.inf).argmin())
    x, y, converged = newton(system.linearisation, *slowest, *_CONVERGED * system.domain.scales)
    return bool(is_clear.any() and converged and system.domain.distance((x, y), slowest) < _AT_SADDLE * room)
