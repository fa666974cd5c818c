"""Cycles that go round a cylinder or a torus: the fixed points of the map from a meridian to a copy of it."""

from dynamics.flow.events import Ending, Section, Stop, as_sections
from dynamics.flow.outline import Outline
from dynamics.flow.system import LAPS, System
from dynamics.kinds.planar.cycles.drift import drift_of
from dynamics.kinds.planar.cycles.findings import Findings
from dynamics.kinds.planar.cycles.meridians import FIRST_PLACE, Stretch, best_meridian, stretches_of
from dynamics.kinds.planar.cycles.ray_scan import Scan, refined
from dynamics.kinds.planar.cycles.rays import length_of_rays
from dynamics.kinds.planar.cycles.return_map import ReturnMap, Sample
from dynamics.kinds.planar.landmarks import BACKWARD, FORWARD, Destination, Elsewhere, Landmarks
from dynamics.model.domain import Winding
from dynamics.model.model import Point
from dynamics.results.doubts import Trouble
from dynamics.results.ledger import Ledger

ROUND_CIRCLE = -1  # in place of the centre of a family of closed orbits

# A torus with equilibria is searched for these, even if no orbit was seen to go round it.
_SIMPLEST: tuple[Winding, ...] = ((1, 0), (0, 1), (1, 1), (1, -1), (-1, 0), (0, -1), (-1, -1), (-1, 1))
_RUNG = 0.08  # in scales, between samples
_EVEN_RUNGS_TO = FIRST_PLACE + 1.0  # up to this place
_FAR_RUNGS = 1.7  # the ratio of neighbouring places beyond that
_ERROR_OF_LAP = 10.0  # as a thinness: errors are relative to the angles, which grow with each lap
_FAMILY_RUNGS = 4  # closed orbits in a row, beyond the even rungs, show a family that goes on


class RotationMap(ReturnMap):
    """On a cylinder a rotation parts the two ends, as a cycle in the plane parts its inside from its outside."""

    # Angles move steadily, so steps are long, and now and then the estimate of a step's error is far too small.
    unclear_gain = 1e-3

    def __init__(self, system: System, section: Section, winding: Winding, landmarks: Landmarks) -> None:
        self.winding, (across, up), laps = winding, system.domain.shift(winding), max(map(abs, winding))
        super().__init__(system, section, _ERROR_OF_LAP * laps, landmarks)
        self._sections = {
            way: as_sections([section._replace(x=section.x + way * across, y=section.y + way * up)])
            for way in (FORWARD, BACKWARD)
        }
        self._targets, self._lines = landmarks.targets, []  # a rotation may run along an invariant line
        self._usual = self._usual._replace(turns=laps * self._usual.turns, laps=laps + LAPS - 1)

    def owns(self, cycle: Outline) -> bool:
        return True

    def _destination(self, end: Ending, direction: int) -> Destination:
        if end.stop == Stop.LAPPED:
            return Elsewhere.UNKNOWN
        section, found = self.section, super()._destination(end, direction)
        place = section.ruler_x * (end.x - section.x) + section.ruler_y * (end.y - section.y)
        return Elsewhere.BEHIND if found == Elsewhere.OUTSIDE and place < FIRST_PLACE else found

    def _copy(self, place: Destination, point: Point, end: Ending) -> Destination:
        """On a cylinder all copies of a point lie on one side of a rotation. On a torus they do not."""
        return super()._copy(place, point, end) if self.system.domain.angles[1:] else place


def find_rotations(system: System, points: list[Point], landmarks: Landmarks, found: Findings, ledger: Ledger) -> None:
    """Adds to what has been found. `points` are the equilibria."""
    first, *second = system.domain.angles
    if not second:
        _search(system, points, [(0, way) if first else (way, 0) for way in (1, -1)], landmarks, found, ledger)
        return
    drift = drift_of(system, landmarks, ledger)
    for across, up in drift.windings() if drift else _SIMPLEST if points else ():
        windings = [(across, up), (-across, -up)] if drift else [(across, up)]
        _search(system, points, windings, landmarks, found, ledger)
        if drift and _has_rotation(found):
            break
    if drift and not any(any(cycle.winding) for cycle in found.cycles):
        found.drift = drift


def _has_rotation(found: Findings) -> bool:
    return ROUND_CIRCLE in found.families or any(any(cycle.winding) for cycle in found.cycles)


def _search(
    system: System, points: list[Point], windings: list[Winding], landmarks: Landmarks, found: Findings, ledger: Ledger
) -> None:
    """The windings are one, and perhaps its reverse."""
    lines = [best_meridian(system, angle, points) for angle in (0, 1) if windings[0][angle]]
    line = min(lines, key=lambda line: (line.tangencies, abs(windings[0][line.angle])))
    for stretch in ledger.while_in_time(stretches_of(system, line)):
        for winding in (winding for winding in windings if winding[line.angle] * stretch.way > 0):
            scan = Scan(RotationMap(system, stretch.section, winding, landmarks))
            refined(scan, _ladder(scan, stretch, _RUNG / abs(winding[line.angle]), ledger), ledger)
            found.read(scan, ROUND_CIRCLE)
            if scan.cut_short:
                ledger.report(Trouble.ROTATIONS_BUDGET)
            for place in scan.unresolved:
                ledger.report(Trouble.UNRESOLVED_CYCLE, state=system.domain.wrapped(*scan.map.point(place)))


def _ladder(scan: Scan, stretch: Stretch, rung: float, ledger: Ledger) -> list[Sample]:
    domain, place, ladder = scan.map.system.domain, FIRST_PLACE, list[Sample]()
    last = min(stretch.last_place, length_of_rays(domain) if domain.is_whole else FIRST_PLACE + 2 * domain.search_width)
    while not ledger.out_of_time():
        ladder.append(sample := scan.map.sample(place))
        in_family = place > _EVEN_RUNGS_TO and [one.sign for one in ladder[-_FAMILY_RUNGS:]] == [0] * _FAMILY_RUNGS
        if place >= last or in_family or Elsewhere.OUTSIDE in sample.destinations.values():
            break
        place = min(max(place + rung if place < _EVEN_RUNGS_TO else place * _FAR_RUNGS, sample.high), last)
    return ladder
