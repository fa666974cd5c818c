"""Orbits on a cylinder or a torus. They are followed in the covering plane, where each has many copies."""

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.outline import Extent, Outline, extent_of, same_closed_orbit
from dynamics.flow.polyline import polyline
from dynamics.flow.steps import Steps
from dynamics.model.domain import Domain, Winding
from dynamics.model.model import Box

_THICKNESS = 0.02  # in scales, given to a rotation on each side, since it may be flat
_MOST_LAPS_RESOLVED = 400  # of more, no lap can be told from the next
_MOST_CROSSINGS = 20_000  # of the seam that are drawn; a line with more is only broken there


def winding_of(domain: Domain, outline: Outline) -> Winding:
    """Of a closed orbit or a loop, in the order of its samples."""
    return domain.winding(outline.point(0), outline.point(-1))


def extent_on(domain: Domain, outline: Outline) -> Extent:
    """Likewise."""
    return (
        extent_of(outline.x, outline.y, domain.shift(winding_of(domain, outline))) if domain.angles else outline.extent
    )


def same_orbit_on(
    domain: Domain, first: Extent, second: Extent, slack: float, periods: tuple[float, float] | None = None
) -> bool:
    """As `same_closed_orbit`, for any copy of the first."""
    if not domain.angles:
        return same_closed_orbit(first, second, slack, periods)
    spacing, offset = np.array(domain.spacing(first.size[0])), np.subtract(second, first)[::2]
    shift = np.where(np.isfinite(spacing), spacing, 0.0) * np.round(offset / spacing)
    is_rotation = (first.size >= np.multiply(domain.periods, 1 - slack)).any()
    pad = is_rotation * _THICKNESS * np.repeat(domain.scales, 2) * [-1, 1, -1, 1]
    return same_closed_orbit(Extent(*first + np.repeat(shift, 2) + pad), Extent(*second + pad), slack, periods)


def line_on(domain: Domain, steps: Steps, view: Box, most_points: int) -> Floats:
    """As `polyline`, and as smooth in every lap as in the one that the view shows. It is not wrapped."""
    if not domain.angles:
        return polyline(steps, view, most_points)
    left, right, bottom, top = view
    periods = np.array([[period if period < np.inf else 0.0] for period in domain.periods])
    offsets = np.array([steps["x"][:, 0] - (left + right) / 2, steps["y"][:, 0] - (bottom + top) / 2])
    shifts = periods * np.round(offsets / np.array(domain.periods)[:, None])
    firsts = np.append(0, np.flatnonzero(np.diff(shifts).any(axis=0)) + 1)
    if len(firsts) > _MOST_LAPS_RESOLVED:
        return polyline(steps, view, most_points)
    lines = []
    for first, lap in zip(firsts, np.split(steps, firsts[1:]), strict=True):
        across, up = shifts[:, first].tolist()
        line = polyline(lap, (left + across, right + across, bottom + up, top + up), most_points // len(firsts))
        lines.append(line[:, bool(first) :])
    return np.hstack(lines)


def wrapped_line(domain: Domain, x: Floats, y: Floats, *others: Floats) -> list[Floats]:
    """Within one period, with a break wherever it crosses the seam. The other rows go along with x and y."""
    rows = np.array([x, y, *others])
    for place in domain.angles:
        rows = _cut(domain, rows, place)
    return list(rows)


def _cut(domain: Domain, rows: Floats, place: int) -> Floats:
    period, angles = domain.periods[place], rows[place].copy()
    laps = domain.laps_of(place, angles)
    jumps = np.nan_to_num(np.diff(laps))
    rows[place] = np.minimum(angles - period * laps, period / 2)
    if np.abs(jumps).sum() > _MOST_CROSSINGS:
        return np.insert(rows, np.flatnonzero(jumps) + 1, np.nan, axis=1)
    counts = np.abs(jumps).astype(int)
    chord = np.repeat(np.arange(len(counts)), counts)
    way, nth = np.sign(jumps[chord]), np.arange(len(chord)) - np.repeat(np.cumsum(counts) - counts, counts)
    share = ((laps[chord] + way * (nth + 0.5)) * period - angles[chord]) / (angles[chord + 1] - angles[chord])
    leaving = rows[:, chord] + np.clip(share, 0, 1) * (rows[:, chord + 1] - rows[:, chord])
    entering = leaving.copy()
    leaving[place], entering[place] = way * period / 2, -way * period / 2
    added = np.stack([leaving, np.full_like(leaving, np.nan), entering], axis=2).reshape(len(rows), -1)
    return np.insert(rows, np.repeat(chord + 1, 3), added, axis=1)
