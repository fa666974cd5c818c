"""Roots at which the Jacobian is singular, or nearly so.

One equation is solved for one variable, which leaves a polynomial in the other (Lyapunov-Schmidt reduction).
A cluster of its roots is one multiple root if a change no larger than the rounding error makes it one.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from dynamics.arrays import Floats
from dynamics.flow.jet import DEGREES, ORDER, expand, on_curve, zero_curve
from dynamics.flow.old.system import System
from dynamics.flow.tape import values_at
from dynamics.model.derivative import with_jacobian
from dynamics.model.expression import Expr
from dynamics.portrait.equilibria.isolate import enclose

ROUNDING_MARGIN = 8  # times the bound on the rounding error


class Root(NamedTuple):
    x: float
    y: float
    error_x: float
    error_y: float
    multiple: bool = False


def resolve_cluster(system: System, pair: tuple[Expr, Expr], centre: Floats, radius: Floats) -> list[Root]:
    """The roots within a few radii of the centre. There may be none."""
    scale = np.minimum(np.maximum(np.abs(centre), 1e-4 * np.array(system.scale)), system.scale)
    jets = expand(pair, system.values, centre.tolist(), np.diag(scale))
    if not np.isfinite(jets).all():
        return []
    reach = 4 * float((radius / scale).max())
    sizes = np.array([np.abs(jet[DEGREES > 0]).max() for jet in jets]) + 1e-300
    slopes = np.abs(np.array([jets[:, 1, 0], jets[:, 0, 1]]).T) / sizes[:, None]
    if slopes.max() < 4 * reach and (flat := _flat_root(system, pair, centre, scale, reach)):
        return flat
    if slopes.max() == 0:
        return []
    row, column = np.unravel_index(slopes.argmax(), slopes.shape)
    solved, other = (jet if column == 1 else jet.T for jet in (jets[row], jets[1 - row]))
    curve = zero_curve(solved)
    reduced = on_curve(other, curve)
    if not np.isfinite(reduced).all() or abs(curve[0]) > 10 * reach:
        return []
    widths = np.diff(enclose(system.tape(with_jacobian(pair)), centre[0], centre[1], 0.0, 0.0))[:, 0]
    # Moving the origin to the root rounds too, which is all the noise there is for a root at zero.
    shifting = 1e-15 * polynomial.polyval(reach, np.abs(reduced))
    noise = ROUNDING_MARGIN * (widths[1 - row] + abs(other[0, 1] / solved[0, 1]) * widths[row]) + shifting
    roots = []
    for u, error, multiple in _roots_near_zero(reduced, noise, reach):
        offset = np.array([u, polynomial.polyval(u, curve)])
        x, y = centre + scale * (offset if column == 1 else offset[::-1])
        roots.append(Root(x, y, (error + 1e-15) * scale[0], (error + 1e-15) * scale[1], multiple))
    return roots


def _roots_near_zero(series: Floats, noise: float, reach: float) -> list[tuple[float, float, bool]]:
    for order in range(ORDER - 1, 1, -1):
        # A root of this order is a simple root of the derivative of one order less.
        deflated, u = polynomial.polyder(series, order - 1), 0.0
        slope = polynomial.polyder(deflated)
        if slope[0] == 0 or abs(deflated[0] / slope[0]) > 1e-2:
            continue
        for _ in range(8):
            u -= polynomial.polyval(u, deflated) / polynomial.polyval(u, slope)
        shifted = np.abs(polynomial.Polynomial(series)(polynomial.Polynomial([u, 1])).coef)
        if len(shifted) > order and shifted[order] > 0:
            blur = (noise / shifted[order]) ** (1 / order)
            if blur < 3e-2 and abs(u) < reach + 3 * blur and polynomial.polyval(blur, shifted[:order]) <= noise:
                return [(u, 1e-13, True)]
    scaled = series * reach ** np.arange(len(series))
    candidates = polynomial.polyroots(polynomial.polytrim(scaled, 1e-15 * np.abs(scaled).max()))
    found = [float(u.real) * reach for u in candidates if u.imag == 0 and abs(u) < 2]
    return [(u, noise / ROUNDING_MARGIN / abs(polynomial.polyval(u, polynomial.polyder(series))), False) for u in found]


def _flat_root(system: System, pair: tuple[Expr, Expr], centre: Floats, scale: Floats, reach: float) -> list[Root]:
    """Where both gradients vanish, they locate the root better than the equations do."""
    tape = system.tape(with_jacobian(with_jacobian(pair)))
    point = centre
    for _ in range(80):
        values = values_at(tape, point)
        step = np.linalg.lstsq(values[10:].reshape(4, 2) * scale, -values[2:6], rcond=None)[0]
        point = point + step * scale
        if np.abs(step).max() < 1e-16 or np.abs((point - centre) / scale).max() > 10 * reach:
            break
    low, high = enclose(tape, *point, *1e-13 * scale)[:6].T
    is_root = (np.abs(low + high) <= ROUNDING_MARGIN * (high - low)).all()
    return [Root(point[0], point[1], 1e-13 * scale[0], 1e-13 * scale[1], True)] if is_root else []
