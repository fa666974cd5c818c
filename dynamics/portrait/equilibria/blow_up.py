"""Points with a zero or undefined Jacobian, seen in polar coordinates on shrinking circles.

Orbits arrive along the directions in which the field is radial. An open set of them arrives where it points
inward and neighbouring directions turn toward that one: a stable node of the blown-up field.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.old.system import System
from dynamics.flow.tape import values_over
from dynamics.portrait.equilibria.isolate import enclose

# Sectors beside an axis can be parabolically thin, so the angles crowd toward each axis.
_EIGHTH = np.concatenate([np.geomspace(1e-12, 0.02, 16), np.linspace(0.03, math.pi / 4, 40, endpoint=False)])
_QUARTER = np.concatenate([_EIGHTH, math.pi / 2 - _EIGHTH[::-1]])
_ANGLES = np.concatenate([_QUARTER + turn * math.pi / 2 for turn in range(4)])
_COS, _SIN = np.cos(_ANGLES), np.sin(_ANGLES)


@dataclass(frozen=True)
class BlowUp:
    attracts: bool | None
    index: int | None
    reason: str


def blow_up(system: System, x: float, y: float, clearance: float) -> BlowUp:
    """`clearance` is the distance to the nearest other equilibrium, in scales."""
    tape = system.tape(system.rates)
    noise = np.nan_to_num(np.diff(enclose(tape, x, y, 0.0, 0.0))[:, 0], posinf=0.0) / system.scale
    in_domain = np.ones(len(_ANGLES), bool)
    if system.quadrant:
        in_domain = ((x > 0) | (_COS > 0)) & ((y > 0) | (_SIN > 0))
    # The arc inside the domain, in one piece.
    order = np.roll(np.arange(len(_ANGLES)), -int(np.argmin(in_domain)))
    cos, sin = _COS[order[in_domain[order]]], _SIN[order[in_domain[order]]]
    verdicts: list[BlowUp] = []
    for radius in clearance * np.array([1e-6, 1e-5, 1e-4, 1e-3, 1e-2]):

        def field(u: Floats, v: Floats, radius: float = radius) -> Floats:
            circle = np.array([x + radius * system.scale[0] * u, y + radius * system.scale[1] * v])
            return values_over(tape, circle) / np.array(system.scale)[:, None]

        f, g = field(cos, sin)
        speed = np.hypot(f, g)
        if np.isfinite(speed).any() and np.nanmin(speed) >= 1e3 * noise.max():
            verdicts.append(_on_circle(field, cos, sin, bool(in_domain.all())))
        if len(verdicts) == 2 and verdicts[0].attracts == verdicts[1].attracts:
            return verdicts[0]
    return BlowUp(None, None, "Blowing the point up does not settle whether it attracts.")


def _on_circle(field: Callable[[Floats, Floats], Floats], cos: Floats, sin: Floats, whole: bool) -> BlowUp:
    f, g = field(cos, sin)
    radial, angular = f * cos + g * sin, g * cos - f * sin

    def radial_at(place: int) -> float:
        """Where the angular part vanishes after this angle. There the radial part may be of a higher order."""
        pair = [place, (place + 1) % len(cos)]
        if (
            angular[pair[0]] * angular[pair[1]] > 0
            or radial[pair[0]] * radial[pair[1]] > 0
            or (not whole and not pair[1])
        ):
            return float(radial[place])
        u, v = cos[pair], sin[pair]
        for _ in range(3):
            u, v = np.linspace(u[0], u[1], 60), np.linspace(v[0], v[1], 60)
            p, q = field(u, v)
            outward, turning = p * u + q * v, q * u - p * v
            after = max(int(np.argmax(turning <= 0)), 1)
            u, v = u[after - 1 : after + 1], v[after - 1 : after + 1]
        return float(np.interp(0.0, turning[[after, after - 1]], outward[[after, after - 1]]))

    index = None
    if whole and np.isfinite(radial).all():
        heading = np.unwrap(np.arctan2(np.append(g, g[0]), np.append(f, f[0])))
        index = round((heading[-1] - heading[0]) / (2 * math.pi))
    if (radial[np.isfinite(radial)] < 0).all() and np.abs(radial / np.hypot(f, g)).mean() > 1e-3:
        return BlowUp(True, index, "Blown up, it shows the field pointing inward from every direction.")
    following = np.roll(angular, -1)
    if not whole:
        following[-1] = np.nan
    converging = (angular > 0) & (following <= 0)
    if not whole:  # directions that turn toward an invariant edge of the domain
        converging[[0, -1]] |= (np.array([-1, 1]) * angular[[0, -1]] > 0) & (
            np.abs(angular[[0, -1]]) < 1e-3 * np.abs(radial[[0, -1]])
        )
    if any(radial_at(place) < 0 for place in np.flatnonzero(converging).tolist()):
        return BlowUp(True, index, "Blown up, it shows a direction along which a whole sector of orbits arrives.")
    if whole and (np.abs(angular) > 0).all() and abs(np.sign(angular).sum()) == len(angular):
        drift = radial / np.abs(angular)
        turn = float(np.trapezoid(drift, _ANGLES))
        if abs(turn) < 1e-3 * (1 + float(np.trapezoid(np.abs(drift), _ANGLES))):
            return BlowUp(None, index, "Orbits circle it, and blowing it up does not tell whether they spiral in.")
        return BlowUp(turn < 0, index, f"Blown up, it shows orbits spiralling {'in' if turn < 0 else 'out'}.")
    return BlowUp(False, index, "Blown up, it shows no sector of orbits that arrives.")
