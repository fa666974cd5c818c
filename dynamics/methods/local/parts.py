"""A piecewise field's diagram of equilibria is made of those of its parts, each kept where it applies.

A part is a smooth piece, or a stretch of a jump along which orbits slide.
"""

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.tape import values_at
from dynamics.methods.continuation.arc import Row
from dynamics.methods.continuation.family import Family, Part
from dynamics.methods.local.defining import DETERMINANT
from dynamics.methods.local.theory import LocalTheory, WithoutHopfPoints
from dynamics.methods.pieces.borders import borders_of, pieces_of, rates_of, values_of_guards
from dynamics.model.derivative import with_jacobian
from dynamics.model.expression import Expr
from dynamics.model.switches import frozen
from dynamics.results.diagrams import Stability
from dynamics.results.doubts import Trouble

_BESIDE = 1e-9  # in scales, on each side of a border
_SMOOTH = 1e-6  # of the Jacobian, and of the field's pace


def parts_of(family: Family) -> list[Part]:
    """There are none for a smooth field, and for one whose borders are not followed."""
    system = family.system
    if family.part or system.domain.is_polar:
        return []
    field, walls = frozen(system.rates), tuple(-reset.condition for reset in system.resets if reset.is_wall)
    pieces = pieces_of(family.at(family.low + family.span / 2), field)
    if not field or not pieces:
        family.ledger.report(Trouble.BORDERS)
        return []
    if not field.switches and not walls:
        return []
    parts = [Part(rates_of(piece), values_of_guards(piece.guards) + walls) for piece in pieces]
    jumping = system.jumping_nodes
    for border in borders_of(pieces):
        rising, falling = border.approaches
        if not set(field.switches[border.switch].nodes).isdisjoint(jumping):
            rates, guards = (border.value, border.wedge), border.guards + walls
            parts += [Part(rates, (*guards, rising, -falling), 1), Part(rates, (*guards, -rising, falling), -1)]
    return parts


def theory_of(part: Part | None, smooth: LocalTheory) -> LocalTheory:
    return _SlidingTheory(smooth) if part and part.slides else smooth


def is_felt(whole: Family, guard: Expr, point: Floats) -> bool:
    """Whether the field or its slope changes at this point of a border. Parts of a smooth formula can be pieces."""
    system = whole.at(point)
    normal = system.tape(with_jacobian((guard,)))
    step = values_at(normal, point[:2].copy())[1:] * system.domain.scales
    step = _BESIDE * system.domain.scales * step / np.abs(step).max()
    before, after = (values_at(system.linearisation, point[:2] + side * step) for side in (-1, 1))
    scales = system.domain.scales
    changes = np.abs(after - before) * np.append(1 / scales, (scales / scales[:, None]).ravel())
    return not changes.max() < _SMOOTH * system.pace or any(guard is -one.condition for one in system.resets)


class _SlidingTheory(WithoutHopfPoints):
    def __init__(self, smooth: LocalTheory) -> None:
        self._smooth = smooth

    def stability(self, family: Family, row: Row) -> Stability:
        assert family.part
        return self._smooth.stability_on_jump(row.monitors[DETERMINANT], jump_attracts=family.part.slides > 0)

    def higher_coefficients(self, family: Family, kind: str, point: Floats) -> dict[str, float]:
        return {}
