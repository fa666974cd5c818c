"""The smooth pieces of a field, and the borders at which two of them meet."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.flow.system import System
from dynamics.flow.tape import values_over
from dynamics.model.derivative import along, with_jacobian
from dynamics.model.expression import Expr, X, Y
from dynamics.model.structure import Rates
from dynamics.model.switches import Frozen, Guard, Piece, modes_as_formulas, piece_of

_SAMPLES = np.random.default_rng(0).uniform(-0.05, 1.05, (2, 4000))  # shares of the frame
_MOST_ENUMERATED = 4  # switches, for every combination of their modes to be tried


class Border(NamedTuple):
    value: Expr  # zero on it, and rising from the lower piece to the upper one
    below: Rates
    above: Rates
    guards: tuple[Expr, ...]  # of the other switches
    switch: int

    @property
    def approaches(self) -> tuple[Expr, Expr]:
        """The rate of its value under each field. Orbits slide where the first is positive and the second negative."""
        return _change(self.value, self.below), _change(self.value, self.above)

    @property
    def wedge(self) -> Expr:
        """Zero where the two fields are parallel, so that a slide stops."""
        return self.below[0] * self.above[1] - self.below[1] * self.above[0]


def pieces_of(system: System, field: Frozen | None) -> list[Piece] | None:
    """Every one, or if that would be many, those that are seen in the frame. None if even those are too many."""
    if field is None:
        return None
    if len(field.switches) <= _MOST_ENUMERATED and not any(switch.is_floor for switch in field.switches):
        modes = list(product((0, 1), repeat=len(field.switches)))
    else:
        points = np.array(system.domain.in_frame(*_SAMPLES))
        table = values_over(system.tape(modes_as_formulas(field).values()), points)
        modes = list(map(tuple, np.unique(table[:, np.isfinite(table).all(axis=0)], axis=1).T.astype(int).tolist()))
    return [piece_of(field, one) for one in modes] if len(modes) <= budgets.PIECES else None


def rates_of(piece: Piece) -> Rates:
    return piece.roots[0], piece.roots[1]


def borders_of(pieces: list[Piece]) -> Iterator[Border]:
    known = {piece.modes: piece for piece in pieces}
    for piece in pieces:
        for guard in piece.guards:
            upper = known.get(piece.beyond(guard)) if guard.way > 0 else None
            if upper is not None and upper.roots != piece.roots and guard.value.varies:
                others = tuple(other.value for other in piece.guards if other.switch != guard.switch)
                yield Border(-guard.value, rates_of(piece), rates_of(upper), others, guard.switch)


def jumps_in(system: System) -> Iterator[Border]:
    return borders_of(pieces_of(system, system.jumps) or [])


def margins(system: System, guards: Sequence[Expr], points: Floats) -> Floats:
    """How far each point lies inside them all, in scales, to first order. `points` has rows x and y."""
    if not guards:
        return np.full(points.shape[1], math.inf)
    table = values_over(system.tape(with_jacobian(tuple(guards))), np.ascontiguousarray(points))
    values, slopes = table[: len(guards)], table[len(guards) :].reshape(len(guards), 2, -1)
    sizes = (np.abs(slopes) * system.domain.scales[:, None]).sum(axis=1)
    return np.where(values == 0, 0.0, values / sizes).min(axis=0)


def values_of_guards(guards: tuple[Guard, ...]) -> tuple[Expr, ...]:
    return tuple(guard.value for guard in guards)


@lru_cache(maxsize=512)
def _change(value: Expr, rates: Rates) -> Expr:
    return along([value], dict(zip((X, Y), rates, strict=True)))[0]
