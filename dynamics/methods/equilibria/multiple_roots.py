"""Roots at which the Jacobian is singular, or nearly so.

One equation is solved for one variable, which leaves a polynomial in the other (Lyapunov-Schmidt reduction).
A cluster of its roots is one multiple root if a change no larger than the rounding error makes it one.
Lengths here are relative to the size of each coordinate.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from dynamics.arrays import Floats
from dynamics.flow.jet import expand
from dynamics.flow.series import DEGREES, ORDER, on_curve, shifted_series, zero_curve
from dynamics.flow.system import System
from dynamics.flow.tape import values_at
from dynamics.methods.equilibria.enclosure import ROUNDING_MARGIN, enclose
from dynamics.methods.equilibria.isolate import LEAST_COORDINATE
from dynamics.methods.equilibria.roots import Root
from dynamics.model.derivative import with_jacobian
from dynamics.model.structure import Rates

_REACH = 4  # radii of the cluster, within which roots are sought
_ASTRAY = 10  # reaches: a curve or an iterate that lies so far off has nothing to do with the cluster
_ROUNDING = 1e-15  # of a coefficient
_MULTIPLE_ROOT_ERROR = 1e-13  # it is located as a simple root of a derivative

# A multiple root of a series
_LONGEST_SHIFT = 1e-2  # to it, since the series is truncated
_WIDEST_BLUR = 3e-2  # over which rounding may smear it; a wider one means that its leading term is noise
_BLURS_OF_SLACK = 3  # by so many it may lie outside the cluster
_NEWTON_STEPS = 8  # on the derivative of which it is a simple root

_FLAT_SERIES = 1e-9  # of the equation's own terms: the root's order is beyond that of the series
_FLAT_ITERATIONS = 80  # the convergence is only linear where the second derivatives vanish too


class _SeriesRoot(NamedTuple):
    place: float
    error: float
    multiple: bool


def resolve_cluster(system: System, pair: Rates, centre: Floats, radius: Floats) -> list[Root] | None:
    """The roots within a few radii of the centre, of which there may be none. None if that cannot be decided."""
    scales = system.domain.scales
    unit = np.minimum(np.maximum(np.abs(centre), LEAST_COORDINATE * scales), scales)
    jets = expand(pair, system.values, centre.tolist(), np.diag(unit))
    if not np.isfinite(jets).all():
        return None
    reach = _REACH * float((radius / unit).max())
    sizes = np.array([np.abs(jet[DEGREES > 0]).max() for jet in jets]) + np.finfo(float).tiny
    slopes = np.abs(np.array([jets[:, 1, 0], jets[:, 0, 1]]).T) / sizes[:, None]
    if slopes.max() < _REACH * reach and (flat := _flat_root(system, pair, centre, unit, reach)):
        return [flat]
    if slopes.max() == 0:
        return None

    equation, variable = np.unravel_index(slopes.argmax(), slopes.shape)
    solves_y = variable == 1
    solved, other = (jet if solves_y else jet.T.copy() for jet in (jets[equation], jets[1 - equation]))
    curve = zero_curve(solved)
    reduced = on_curve(other, curve)
    if not np.isfinite(reduced).all():
        return None
    if abs(curve[0]) > _ASTRAY * reach:
        return []
    widths = enclose(system.tape(with_jacobian(pair)), centre).widths
    rounding = widths[1 - equation] + abs(other[0, 1] / solved[0, 1]) * widths[equation]
    if not (np.abs(reduced[1:]) > _FLAT_SERIES * sizes[1 - equation]).any():
        return _root_beyond_series(system, pair, centre, radius)
    # Moving the origin to the root rounds too, which is all the noise there is for a root at zero.
    shifting = _ROUNDING * polynomial.polyval(reach, np.abs(reduced))
    roots = []
    for root in _roots_near_zero(reduced, ROUNDING_MARGIN * rounding + shifting, reach):
        offset = np.array([root.place, polynomial.polyval(root.place, curve)])
        x, y = centre + unit * (offset if solves_y else offset[::-1])
        error_x, error_y = (root.error + _ROUNDING) * unit
        roots.append(Root(x, y, error_x, error_y, root.multiple))
    return roots


def _roots_near_zero(series: Floats, noise: float, reach: float) -> list[_SeriesRoot]:
    for order in range(ORDER - 1, 1, -1):
        if (place := _root_of_order(series, order, noise, reach)) is not None:
            return [_SeriesRoot(place, _MULTIPLE_ROOT_ERROR, True)]
    scaled = series * reach ** np.arange(len(series))
    candidates = polynomial.polyroots(polynomial.polytrim(scaled, _ROUNDING * np.abs(scaled).max())) * reach
    places = [float(u.real) for u in candidates if u.imag == 0 and abs(u) < 2 * reach]
    slope = polynomial.polyder(series)
    return [_SeriesRoot(u, noise / ROUNDING_MARGIN / abs(polynomial.polyval(u, slope)), False) for u in places]


def _root_of_order(series: Floats, order: int, noise: float, reach: float) -> float | None:
    """A root of this order is a simple root of the derivative of one order less."""
    place, shifted = 0.0, series
    if series[order] == 0 or abs(series[order - 1] / (order * series[order])) > _LONGEST_SHIFT:
        return None
    for _ in range(_NEWTON_STEPS):
        place -= shifted[order - 1] / (order * shifted[order])
        shifted = shifted_series(series, place)
    if not abs(shifted[order]) > 0:
        return None
    blur = (noise / abs(shifted[order])) ** (1 / order)
    is_near = blur < _WIDEST_BLUR and abs(place) < reach + _BLURS_OF_SLACK * blur
    return place if is_near and polynomial.polyval(blur, np.abs(shifted[:order])) <= noise else None


def _root_beyond_series(system: System, pair: Rates, centre: Floats, radius: Floats) -> list[Root] | None:
    """The cluster is all that is known of its place."""
    x, y = np.where(np.abs(centre) <= radius, 0.0, centre).tolist()
    is_root = enclose(system.tape(pair), (x, y), radius).may_vanish.all()
    return [Root(x, y, radius[0], radius[1], True)] if is_root else None


def _flat_root(system: System, pair: Rates, centre: Floats, unit: Floats, reach: float) -> Root | None:
    """Where both gradients vanish, they locate the root better than the equations do."""
    gradients = with_jacobian(pair)[len(pair) :]
    tape, point = system.tape(with_jacobian(gradients)), centre
    for _ in range(_FLAT_ITERATIONS):
        values, hessians = np.split(values_at(tape, point), [len(gradients)])
        step = np.linalg.lstsq(hessians.reshape(-1, 2) * unit, -values, rcond=None)[0]
        point = point + step * unit
        if np.abs(step).max() < _ROUNDING / 10 or np.abs((point - centre) / unit).max() > _ASTRAY * reach:
            break
    error = _MULTIPLE_ROOT_ERROR * unit
    is_root = enclose(system.tape(with_jacobian(pair)), point, error).may_vanish.all()
    return Root(point[0], point[1], error[0], error[1], True) if is_root else None
