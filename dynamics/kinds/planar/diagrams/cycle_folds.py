"""The folds on a branch of cycles, where its multiplier passes 1."""

from collections.abc import Iterator

import numpy as np

from dynamics.flow.outline import Outline
from dynamics.flow.winding import extent_on, winding_of
from dynamics.kinds.planar.shooting.chart import outline_of
from dynamics.kinds.planar.shooting.cycle_starts import UNSIGNED_MULTIPLIER
from dynamics.kinds.planar.shooting.shots import DIVERGENCE
from dynamics.methods.continuation.arc import Arc
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.interpolation import sign_changes
from dynamics.methods.cycles.branch_finder import CycleEvent
from dynamics.methods.cycles.cycle_lines import CyclePoint
from dynamics.model.domain import Domain
from dynamics.results.doubts import Trouble

_WEAK = 1e-3  # the sign of a smaller log multiplier is checked at full precision, even on a rough branch


def folds_on(family: Family, arc: Arc) -> Iterator[tuple[int, CycleEvent[Outline]]]:
    """Each with its step."""
    values = arc.monitors[:, DIVERGENCE]
    for step in sign_changes(np.where(np.abs(values) > UNSIGNED_MULTIPLIER, values, 0)):
        if arc.orientations[step] != arc.orientations[step + 1]:
            continue  # two branches cross, as where a family of closed orbits is passed
        piece: Arc | None = arc.through(slice(step, step + 2))
        if not family.is_rough or np.abs(values[step : step + 2]).min() < _WEAK:
            piece = _sharpened_step(arc, step)
        if piece is not None and piece.monitors[:, DIVERGENCE].prod() > 0:
            continue  # the change of sign was an error of integration
        row = None if piece is None else piece.locate(0, lambda row: row.monitors[DIVERGENCE])
        outline = None if row is None else outline_of(arc.problem, row.point)
        if row is None or outline is None:
            family.report(Trouble.POINT_NOT_LOCATED, arc.points[step], "LPC")
        else:
            yield step, _fold(family.domain, outline, float(row.point[-1]))


def _fold(domain: Domain, outline: Outline, value: float) -> CycleEvent[Outline]:
    """It is marked at the cycle's largest x."""
    cycle = CyclePoint(extent_on(domain, outline), value, 0.0, outline.duration, winding_of(domain, outline))
    x, y = outline.point(outline.x.argmax()).tolist()
    return CycleEvent("LPC", cycle, (x, y), outline)


def _sharpened_step(arc: Arc, step: int) -> Arc | None:
    sharp = arc.sharpened()
    first, last = sharp.between(step, 0.0), sharp.between(step, 1.0)
    return None if first is None or last is None else sharp.through(first, last)
