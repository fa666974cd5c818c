"""Coordinates in which an orbit is round, of radius about 1, however thin and slanted it really is."""

import math
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.events import Section
from dynamics.flow.field import Flow
from dynamics.flow.outline import Outline
from dynamics.kinds.planar.shooting.shots import Course
from dynamics.kinds.planar.shooting.whitening import measure
from dynamics.methods.continuation.family import Family
from dynamics.methods.equilibria.linear import Matrix
from dynamics.model.increments import BASE

FAR = 300.0  # in scales: a shot that goes further has missed

# Where the flow nearly conserves area, as near a BT point, a gap is small for all parameters, and needs more digits.
_TOLERANCE, _DIFFERENCE = 1e-9, 2e-5  # for a flow that changes areas e-fold
_LEAST_DISSIPATION = 1e-4


class Precision(NamedTuple):
    tolerance: float  # of integration
    difference: float  # the step of differences


class Frame(NamedTuple):
    outline: Outline
    whiten: Floats  # the matrix that takes an offset to these coordinates
    centre: Floats
    size: Floats  # the outline's width and height
    spread: Floats  # for each sample, the logarithm of the distance to a neighbouring orbit
    headings: Floats  # of the flow at each sample, in these coordinates, of unit length
    speeds: Floats

    def distances(self, point: Floats) -> Floats:
        """Of each sample."""
        return np.hypot(*self.whiten @ (self.outline.points - point[:, None]))

    def unwhitened(self, u: float, v: float) -> Floats:
        matrix = Matrix.of(self.whiten)
        return np.array([matrix.d * u - matrix.b * v, matrix.a * v - matrix.c * u]) / matrix.determinant

    def section(self, index: int, origin: Floats, half_width: float) -> Section:
        """Across the flow at a sample, which is given relative to `origin`."""
        (a, b, c, d), (u, v), (width, height) = Matrix.of(self.whiten), self.headings[:, index].tolist(), self.size
        across, up = self.unwhitened(-v, u).tolist()
        # A ruler that reads one coordinate alone keeps its precision beside an axis.
        ruler_x, ruler_y = (1 / across, 0.0) if abs(across) * height > abs(up) * width else (0.0, 1 / up)
        x, y = (self.outline.point(index) - origin).tolist()
        return Section(x, y, a * u + c * v, b * u + d * v, ruler_x, ruler_y, -half_width, half_width)

    def precision(self) -> Precision:
        divergence = self.outline.divergence
        dissipation = min(max(float(divergence.max() - divergence.min()), _LEAST_DISSIPATION), 1.0)
        return Precision(_TOLERANCE * dissipation, _DIFFERENCE / math.sqrt(dissipation))


def course_for(family: Family, in_offsets: bool, unknowns_between: int = 0) -> Course:
    """For a problem with so many unknowns between its equilibrium and its parameters."""
    if not in_offsets:
        return Course(family.system.flow.with_own_slots(), family.slots, False)
    slots = family.offsets.native.slots_of([*BASE, *[None] * unknowns_between, *family.free])
    return Course(family.offsets.flow.with_own_slots(), slots, True)


def frame_of(flow: Flow, outline: Outline, is_closed: bool = True) -> Frame:
    return Frame(outline, *measure(flow, outline.table, is_closed))
