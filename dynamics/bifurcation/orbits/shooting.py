"""What the defining systems of loops and cycles share: the field's parameters, its equilibria, and outlines.

An outline is an orbit as rows x, y, integral of the divergence and t, in the order of forward time.
"""

import math
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats, Ints
from dynamics.flow.native import call_jacobian, call_rates
from dynamics.flow.old.integrate import Flow, slots_address
from dynamics.flow.old.steps import sample_steps
from dynamics.kernel import inner_kernel, kernel


class Frame(NamedTuple):
    """Coordinates in which an outline is round, of radius about 1, however thin and slanted it really is."""

    whiten: Floats
    centre: Floats
    size: Floats  # the outline's width and height
    spread: Floats  # for each point, the logarithm of the distance to a neighbouring orbit
    headings: Floats  # of the flow at each point, in these coordinates, of unit length
    speeds: Floats

    def distances(self, outline: Floats, point: Floats) -> Floats:
        return np.hypot(*self.whiten @ (outline[:2] - point[:, None]))

    def section(self, outline: Floats, index: int, origin: Floats, half_width: float) -> Floats:
        """Across the flow at a point of the outline, with that point given relative to `origin`."""
        (a, b), (c, d) = self.whiten.tolist()
        u, v = self.headings[:, index].tolist()
        across = np.array([-d * v - b * u, c * v + a * u]) / (a * d - b * c)
        # A ruler that reads one coordinate alone keeps its precision beside an axis.
        ruler = (
            [1 / across[0], 0.0]
            if abs(across[0]) * self.size[1] > abs(across[1]) * self.size[0]
            else [0.0, 1 / across[1]]
        )
        return np.array([*(outline[:2, index] - origin), a * u + c * v, b * u + d * v, *ruler, -half_width, half_width])


def frame_of(flow: Flow, outline: Floats, closed: bool = True) -> Frame:
    return Frame(*_measure(flow, outline, closed))


@kernel
def _measure(flow: Flow, outline: Floats, closed: bool) -> tuple[Floats, Floats, Floats, Floats, Floats, Floats]:
    """Whitens by the second moments of the enclosed area, which an affine map carries along."""
    count = outline.shape[1]
    whiten, centre, size = np.zeros((2, 2)), np.empty(2), np.empty(2)
    size[0], size[1] = outline[0].max() - outline[0].min(), outline[1].max() - outline[1].min()
    area = mx = my = xx = xy = yy = 0.0
    for index in range(1, count - 1):
        x0, y0 = outline[0, index] - outline[0, 0], outline[1, index] - outline[1, 0]
        x1, y1 = outline[0, index + 1] - outline[0, 0], outline[1, index + 1] - outline[1, 0]
        part = (x0 * y1 - x1 * y0) / 2
        area, mx, my = area + part, mx + part * (x0 + x1) / 3, my + part * (y0 + y1) / 3
        xx, yy = xx + part * (x0 * x0 + x0 * x1 + x1 * x1) / 6, yy + part * (y0 * y0 + y0 * y1 + y1 * y1) / 6
        xy += part * (2 * x0 * y0 + x0 * y1 + x1 * y0 + 2 * x1 * y1) / 12
    mx, my = mx / area, my / area
    xx, xy, yy = xx / area - mx * mx, xy / area - mx * my, yy / area - my * my
    centre[0], centre[1] = outline[0, 0] + mx, outline[1, 0] + my
    if closed and xx > 0 and xx * yy > xy * xy:
        rest = 2 * math.sqrt(yy - xy * xy / xx)
        whiten[0, 0], whiten[1, 0], whiten[1, 1] = 0.5 / math.sqrt(xx), -xy / xx / rest, 1 / rest
    else:
        length = max(size[0] / flow.scale_x, size[1] / flow.scale_y)
        size[0], size[1] = length * flow.scale_x, length * flow.scale_y
        whiten[0, 0], whiten[1, 1] = 2 / size[0], 2 / size[1]
    spread, headings, speeds = np.empty(count), np.empty((2, count)), np.empty(count)
    for index in range(count):
        f, g, _ = call_rates(flow.rates, slots_address(flow), outline[0, index], outline[1, index])
        u, v = whiten[0, 0] * f, whiten[1, 0] * f + whiten[1, 1] * g
        speeds[index] = math.sqrt(u * u + v * v) + 1e-300
        headings[0, index], headings[1, index] = u / speeds[index], v / speeds[index]
        spread[index] = outline[2, index] - math.log(speeds[index])  # Liouville's formula
    return whiten, centre, size, spread, headings, speeds


@kernel
def set_parameters(flow: Flow, slots: Ints, unknowns: Floats) -> None:
    for index in range(len(slots)):
        if slots[index] >= 0:
            flow.slots[slots[index]] = unknowns[len(unknowns) - len(slots) + index]


@kernel
def equilibrium_near(flow: Flow, x: float, y: float) -> tuple[float, float, float, float]:
    """By Newton's method: x, y, the trace and the determinant, or NaN."""
    slots, last = slots_address(flow), np.inf
    for _ in range(25):
        f, g, _ = call_rates(flow.rates, slots, x, y)
        a, b, c, d = call_jacobian(flow.jacobian, slots, x, y)
        dx, dy = (b * g - d * f) / (a * d - b * c), (c * f - a * g) / (a * d - b * c)
        change = abs(dx) / flow.scale_x + abs(dy) / flow.scale_y
        x, y = x + dx, y + dy
        if change < 1e-14 or last <= change < 1e-9:
            return x, y, a + d, a * d - b * c
        last = change
    return np.nan, np.nan, np.nan, np.nan


@kernel
def saddle_direction(flow: Flow, x: float, y: float, sign: float, like: Floats, size: Floats) -> tuple[float, float]:
    """The eigenvector whose eigenvalue has this sign, on the side of `like`, of unit length in units of `size`."""
    a, b, c, d = call_jacobian(flow.jacobian, slots_address(flow), x, y)
    if not a * d - b * c < 0:
        return np.nan, np.nan
    value = (a + d) / 2 + sign * math.sqrt(((a - d) / 2) ** 2 + b * c)
    u, v = b / size[0], (value - a) / size[1]
    if abs(value - d) > abs(value - a):
        u, v = (value - d) / size[0], c / size[1]
    length = math.copysign(math.sqrt(u * u + v * v), u * like[0] / size[0] + v * like[1] / size[1])
    return u / length * size[0], v / length * size[1]


@inner_kernel
def joined(forward: Floats, backward: Floats) -> Floats:
    """The outline made of a forward orbit and then, reversed, the backward one that meets it."""
    first = sample_steps(forward, 4) if len(forward) else np.empty((4, 0))
    second = sample_steps(backward, 4) if len(backward) else np.empty((4, 0))
    count = first.shape[1]
    outline = np.empty((4, count + second.shape[1]))
    for row in range(4):
        for index in range(count):
            outline[row, index] = first[row, index]
        shift = (first[row, -1] if count else 0.0) - second[row, -1] if row > 1 and len(backward) else 0.0
        for index in range(second.shape[1]):
            outline[row, count + index] = second[row, -1 - index] + shift
    return outline


@kernel
def extent_of(outline: Floats) -> tuple[float, float, float, float]:
    if outline.shape[1] == 0:
        return np.nan, np.nan, np.nan, np.nan
    return outline[0].min(), outline[0].max(), outline[1].min(), outline[1].max()


def same_extent(outline: Floats, other: Floats) -> bool:
    extent = np.array(extent_of(outline))
    return bool((np.abs(extent - extent_of(other)) < 0.02 * np.repeat(extent[1::2] - extent[::2], 2)).all())
