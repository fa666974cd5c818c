"""Points with a zero or undefined Jacobian, seen in polar coordinates on shrinking circles.

Orbits arrive along the directions in which the field is radial. An open set of them arrives where it points
inward and neighbouring directions turn toward that one: a stable node of the blown-up field.
"""

import math
from dataclasses import dataclass

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.system import System
from dynamics.flow.tape import values_over
from dynamics.lazy import cached_property
from dynamics.methods.equilibria.enclosure import enclose
from dynamics.model.model import Point

# Sectors beside an axis can be parabolically thin, so the angles crowd toward each axis.
_EIGHTH = np.concatenate([np.geomspace(1e-12, 0.02, 16), np.linspace(0.03, math.pi / 4, 40, endpoint=False)])
_QUARTER = np.concatenate([_EIGHTH, math.pi / 2 - _EIGHTH[::-1]])
_ANGLES = np.concatenate([_QUARTER + turn * math.pi / 2 for turn in range(4)])
_DIRECTIONS = np.array([np.cos(_ANGLES), np.sin(_ANGLES)])

_RADII = (1e-6, 1e-5, 1e-4, 1e-3, 1e-2)  # of the clearance; the two smallest that are clear of noise must agree
_CLEAR_OF_NOISE = 1e3  # times the rounding error of the field at the point
_NEGLIGIBLE = 1e-3  # of one part of the field beside the other; it may be a term of higher order
_REFINEMENTS = 3  # of an arc of the circle
_REFINED_ANGLES = 60  # in each


@dataclass(frozen=True)
class BlowUp:
    attracts: bool | None
    index: int | None
    reason: str


def blow_up(system: System, point: Point, clearance: float) -> BlowUp:
    """`clearance` is the distance to the nearest other equilibrium, in scales."""
    domain = system.domain
    noise = np.nan_to_num(enclose(system.tape(system.rates), point).widths, posinf=0.0) / domain.scales
    (margin_x, margin_y), (cos, sin) = domain.margins(point), _DIRECTIONS
    inside = ((margin_x > 0) | (cos > 0)) & ((margin_y > 0) | (sin > 0))
    in_one_piece = np.roll(np.arange(len(_ANGLES)), -int(np.argmin(inside)))
    directions = _DIRECTIONS[:, in_one_piece[inside[in_one_piece]]]
    verdicts: list[BlowUp] = []
    for radius in _RADII:
        circle = _Circle(system, point, clearance * radius, directions)
        if np.isfinite(circle.speed).any() and np.nanmin(circle.speed) >= _CLEAR_OF_NOISE * noise.max():
            verdicts.append(_verdict_on(circle))
        if len(verdicts) > 1:
            break
    if len(verdicts) > 1 and verdicts[0].attracts == verdicts[1].attracts:
        return verdicts[0]
    return BlowUp(None, None, "Blowing the point up does not settle whether it attracts.")


@dataclass(frozen=True)
class _Circle:
    """The field on a circle, or on the arc of it that lies in the domain. Everything is in scales."""

    system: System
    centre: Point
    radius: float
    directions: Floats  # rows cos and sin

    @property
    def is_whole(self) -> bool:
        return self.directions.shape == _DIRECTIONS.shape

    @cached_property
    def field(self) -> Floats:
        scales = self.system.domain.scales[:, None]
        points = np.array(self.centre)[:, None] + self.radius * scales * self.directions
        return values_over(self.system.tape(self.system.rates), np.ascontiguousarray(points)) / scales

    @cached_property
    def speed(self) -> Floats:
        return np.hypot(*self.field)

    @cached_property
    def radial(self) -> Floats:
        return (self.field * self.directions).sum(axis=0)

    @cached_property
    def angular(self) -> Floats:
        (f, g), (cos, sin) = self.field, self.directions
        return g * cos - f * sin

    def index(self) -> int | None:
        if not (self.is_whole and np.isfinite(self.radial).all()):
            return None
        f, g = self.field
        heading = np.unwrap(np.arctan2(np.append(g, g[0]), np.append(f, f[0])))
        return round((heading[-1] - heading[0]) / (2 * math.pi))

    def converging(self) -> list[int]:
        """The angles after which the directions on both sides turn toward one."""
        angular, following = self.angular, np.roll(self.angular, -1)
        if self.is_whole:
            return np.flatnonzero((angular > 0) & (following <= 0)).tolist()
        following[-1] = np.nan
        found = (angular > 0) & (following <= 0)
        for end, outward in ((0, -1), (-1, 1)):  # directions that turn toward an invariant edge of the domain
            found[end] |= outward * angular[end] > 0 and abs(angular[end]) < _NEGLIGIBLE * abs(self.radial[end])
        return np.flatnonzero(found).tolist()

    def radial_after(self, place: int) -> float:
        """Where the angular part vanishes after this angle. There the radial part may be of a higher order."""
        after = (place + 1) % len(self.radial)
        is_plain = self.angular[place] * self.angular[after] > 0 or self.radial[place] * self.radial[after] > 0
        if is_plain or (not self.is_whole and after == 0):
            return float(self.radial[place])
        arc, pair = self, [place, after]
        for _ in range(_REFINEMENTS):
            first, last = arc.directions[:, pair].T
            arc = _Circle(self.system, self.centre, self.radius, np.linspace(first, last, _REFINED_ANGLES).T)
            after = max(int(np.argmax(arc.angular <= 0)), 1)
            pair = [after - 1, after]
        return float(np.interp(0.0, arc.angular[pair[::-1]], arc.radial[pair[::-1]]))


def _verdict_on(circle: _Circle) -> BlowUp:
    radial, angular, index = circle.radial, circle.angular, circle.index()
    if (radial[np.isfinite(radial)] < 0).all() and np.abs(radial / circle.speed).mean() > _NEGLIGIBLE:
        return BlowUp(True, index, "Blown up, it shows the field pointing inward from every direction.")
    if any(circle.radial_after(place) < 0 for place in circle.converging()):
        return BlowUp(True, index, "Blown up, it shows a direction along which a whole sector of orbits arrives.")
    if circle.is_whole and ((angular > 0).all() or (angular < 0).all()):
        drift = radial / np.abs(angular)
        turn = float(np.trapezoid(drift, _ANGLES))
        if abs(turn) < _NEGLIGIBLE * (1 + float(np.trapezoid(np.abs(drift), _ANGLES))):
            return BlowUp(None, index, "Orbits circle it, and blowing it up does not tell whether they spiral in.")
        return BlowUp(turn < 0, index, f"Blown up, it shows orbits spiralling {'in' if turn < 0 else 'out'}.")
    return BlowUp(False, index, "Blown up, it shows no sector of orbits that arrives.")
