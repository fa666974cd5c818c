"""The maps of a field that does not depend on the time: from one reset to the next, and back to a section."""

import copy
import math
from typing import NamedTuple, Self

import numpy as np

from dynamics.arrays import Flags, Floats
from dynamics.flow.events import Section, Stop
from dynamics.flow.steps import DEGREE
from dynamics.flow.system import System
from dynamics.methods.maps.flow_map import FOR_DRAWING, FlowMap, Shot
from dynamics.methods.maps.period_map import TIGHT
from dynamics.methods.maps.periodic import Link, Periodic
from dynamics.model.domain import Domain, Winding
from dynamics.model.expression import TIME

_LONGER = 20  # times its period, for which a cycle's neighbours are followed
_WIDTH_OF_SECTION = 0.4  # of the cycle's size, on each side
_CLEAR_OF_EDGE = 2e-3  # in scales; along an edge an orbit may well be slow
_STANDSTILL = 1e-8  # of the typical speed
_AT_MIDDLE = 0.5 ** np.arange(DEGREE + 1)  # of a step, which is clear of the jump at which one may end
_SLOPE_AT_MIDDLE = 2 * np.arange(DEGREE + 1) * _AT_MIDDLE


class Midpoints(NamedTuple):
    """Of an orbit in forward time, at the middle of each step."""

    points: Floats
    headings: Floats  # the velocity
    log_widths: Floats  # of a thin band of orbits round it, but for a constant
    is_lost: Flags  # there it slides, or is about to be reset, so it cannot be followed back through there


class EventMap(FlowMap):
    """An iterate takes as long as it must. A cut is a Section."""

    def __init__(self, system: System) -> None:
        super().__init__(system)
        self.rank -= 1
        self.longest = math.inf  # time of an iterate

    def fitted_to(self, orbit: Periodic) -> Self:
        own = copy.copy(self)
        own.longest = _LONGER * orbit.period
        return own

    def cuts(self, start: Floats, link: Link, direction: int, count: int) -> list[Section]:
        points, headings, _, is_lost = self._midpoints(start, link, direction)
        (places,) = np.nonzero(~is_lost & headings.any(axis=1))
        if len(places) <= 1:
            return []
        size = min(self.domain.distance(np.ptp(points, axis=0)), 1.0)
        chosen = places[np.unique(np.arange(1, count) * len(places) // count)]
        return [section_through(self.domain, points[place], headings[place], size) for place in chosen]

    def two_turns(self, orbit: Periodic) -> Midpoints:
        direction, starts = orbit.chart.direction, orbit.nodes[orbit.chart.shots[0]]
        parts = [self._midpoints(start, link, direction) for start, link in zip(starts, orbit.chart.links, strict=True)]
        parts, shift = [part for part in parts if len(part.points)], np.array(self.domain.shift(orbit.winding))
        parts += [part._replace(points=part.points + shift) for part in parts]
        for place in range(1, len(parts)):  # each band starts as wide as the last one ended
            widths = parts[place].log_widths
            parts[place] = parts[place]._replace(log_widths=widths - widths[0] + parts[place - 1].log_widths[-1])
        return Midpoints(*map(np.concatenate, zip(*parts, strict=True)))

    def _midpoints(self, start: Floats, link: Link, direction: int) -> Midpoints:
        journey = self.journey(start[None], 1, FOR_DRAWING, direction, link)
        steps = journey.steps
        polynomials = np.stack([steps["x"], steps["y"]], axis=1)
        points, headings = polynomials @ _AT_MIDDLE, polynomials @ _SLOPE_AT_MIDDLE / steps["length"][:, None]
        # By Liouville's formula, a band's width times its speed grows as areas do.
        log_widths = steps["divergence"] @ _AT_MIDDLE - np.log(np.hypot(*(headings / self.domain.scales).T))
        is_lost = (
            journey.slides | np.append(journey.follows_reset[1:], journey.ending.stop == Stop.JUMPED)[: len(steps)]
        )
        return Midpoints(points[::direction], headings[::direction], log_widths[::direction], is_lost[::direction])

    def is_doubtful(self, orbit: Periodic) -> bool:
        """Beside a jump, an orbit that all but stops can be carried across it by rounding alone."""
        if not self.system.jumps:
            return False
        steps = self.steps_of(orbit, TIGHT)
        is_clear = self.domain.edge_distance((steps["x"][:, 0].min(), steps["y"][:, 0].min())) > _CLEAR_OF_EDGE
        speeds = np.hypot(*np.array([steps["x"][:, 1], steps["y"][:, 1]]) / self.domain.scales[:, None])
        return is_clear and bool((speeds < _STANDSTILL * self.system.pace * np.abs(steps["length"])).any())


class ResetMap(EventMap):
    """From the state just after one reset to that just after the next."""

    def shot(self, link: Link, direction: int) -> Shot:
        return Shot(self.values[TIME], self.longest, Stop.JUMPED, link.begin, link.end)


class SectionMap(EventMap):
    """Poincaré's map, from a section across one cycle back to it."""

    is_local = True
    is_invertible = True  # near an unstable cycle, which cannot slide

    def __init__(self, system: System, section: Section, size: float, period: float, winding: Winding) -> None:
        """The last three are those of the cycle."""
        super().__init__(system)
        self.section, self.size, self.longest, self._winding = section, size, _LONGER * period, winding

    def of_field(self, system: System) -> "SectionMap":
        """The same section, in another field."""
        return SectionMap(system, self.section, self.size, self.longest / _LONGER, self._winding)

    def shot(self, link: Link, direction: int) -> Shot:
        own, (across, up) = self.section, self.domain.shift(self._winding)
        ends = link.begin or own, link.end or own._replace(x=own.x + across, y=own.y + up)
        return Shot(self.values[TIME], self.longest, Stop.CROSSED, *ends[::direction])

    def fitted_to(self, orbit: Periodic) -> Self:
        """Its section passes through the same point, across the flow that is there now."""
        own, point = super().fitted_to(orbit), self.domain.in_plane(orbit.point)
        own.size = min(self.domain.distance(self.extent(orbit).size), 1.0)
        own.section = section_through(self.domain, point, self.system.at(self.values).rates_at(point), own.size)
        return own


def section_through(domain: Domain, point: Floats, heading: Floats, size: float) -> Section:
    """At right angles to the heading, in scales. `size` is that of the orbit."""
    scales, width = domain.scales, _WIDTH_OF_SECTION * size
    along = heading / scales / np.hypot(*heading / scales)
    (x, y), (normal_x, normal_y) = point.tolist(), (along / scales).tolist()
    ruler_x, ruler_y = (along[::-1] * (-1, 1) / scales).tolist()
    return Section(x, y, normal_x, normal_y, ruler_x, ruler_y, -width, width)
